"""Times PySAT's algorithms, and the example's propagator, on qedsat and on PySAT's CaDiCaL.

    race.py [--limit SECONDS] [--solvers NAME,...] RUN...

A run is `rc2:FILE`, `musx:FILE` or `lbx:FILE`, with a CNF or WCNF file whose clauses are soft
unless it says otherwise; `knight:SIDE`, `petersen:N` or `cubic:N` ask for a Hamiltonian cycle. Each
has a process of its own, and is timed by CPU from when its input has been read. All solvers must
find the same optimum, and each subset is checked.
"""

import argparse
import math
import multiprocessing
import random
import resource
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from pysat.examples.lbx import LBX
from pysat.examples.musx import MUSX
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

import qedsat

sys.path.append(str(Path(__file__).parents[2] / "bindings/python/examples"))
import tour

# The work for a solver's name, and what all solvers must agree on in its result.
Work = tuple[Callable[[str], Any], Callable[[Any], object]]


def weighted(path: str) -> WCNF:
    return WCNF(from_file=path) if ".wcnf" in path else CNF(from_file=path).weighted()


def is_satisfiable(formula: WCNF, soft: set[int]) -> bool:
    clauses = formula.hard + [formula.soft[number - 1] for number in soft]
    with Solver("cadical195", clauses) as solver:
        return bool(solver.solve())


def optimum(formula: WCNF, name: str) -> int:
    with RC2(formula, solver=name, adapt=True, exhaust=True, minz=True) as search:
        search.compute()
        return int(search.cost)


def petersen(n: int) -> list[tour.Edge]:
    """It has no Hamiltonian cycle just if n is 5 modulo 6."""
    return [e for i in range(n) for e in [(i, (i + 1) % n), (i, n + i), (n + i, n + (i + 2) % n)]]


def cubic(n: int) -> list[tour.Edge]:
    """A cycle and a random matching, in random order."""
    rng = random.Random(n)
    ring, ends = rng.sample(range(n), n), rng.sample(range(n), n)
    pairs = [*zip(ring, ring[1:] + ring[:1], strict=True), *zip(ends[::2], ends[1::2], strict=True)]
    return sorted({(min(pair), max(pair)) for pair in pairs})


def prepare(run: str) -> Work:
    kind, argument = run.split(":", 1)
    graphs = {"knight": tour.knight_moves, "petersen": petersen, "cubic": cubic}
    if kind in graphs:
        edges = graphs[kind](int(argument))
        return lambda name: tour.hamiltonian_cycle(edges, name), lambda it: it and len(it)
    formula, copy = weighted(argument), weighted(argument)
    everything = set(range(1, len(formula.soft) + 1))
    works: dict[str, Work] = {
        "rc2": (lambda name: optimum(copy, name), lambda cost: cost),
        "musx": (
            lambda name: MUSX(copy, solver=name, verbosity=0).compute(),
            lambda subset: subset is None or is_satisfiable(formula, set(subset)),
        ),
        "lbx": (
            lambda name: LBX(copy, solver_name=name, use_cld=True).compute(),
            lambda dropped: is_satisfiable(formula, everything - set(dropped)),
        ),
    }
    return works[kind]


def measure(work: Work, name: str, limit: int, results: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (limit, resource.RLIM_INFINITY))
    start = time.process_time()
    result = work[0](name)
    seconds = time.process_time() - start
    resource.setrlimit(resource.RLIMIT_CPU, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
    results.send((seconds, work[1](result)))


def timed(work: Work, name: str, limit: int) -> tuple[float, object] | None:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=measure, args=(work, name, limit, sender))
    process.start()
    process.join()
    return receiver.recv() if receiver.poll() else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=int, default=60)
    parser.add_argument("--solvers", default="qedsat,cadical195,cadical300")
    parser.add_argument("runs", nargs="+")
    arguments = parser.parse_args()
    qedsat.register_with_pysat()
    names, rows = arguments.solvers.split(","), []
    print("| run |", " | ".join(names), "|\n|", " --- |" * (len(names) + 1))
    for run in arguments.runs:
        work = prepare(run)
        results = [timed(work, name, arguments.limit) for name in names]
        if len({result[1] for result in results if result}) > 1:
            sys.exit(f"{run}: the results differ: {results}")
        rows.append([result[0] if result else 2.0 * arguments.limit for result in results])
        label = run.split(":")[0] + " " + Path(run.split(":", 1)[1]).name
        print(f"| {label} |", " | ".join(f"{it:.2f}" for it in rows[-1]), "|", flush=True)
    for column, name in list(enumerate(names))[1:]:
        ratio = math.exp(
            sum(math.log((it[0] + 0.1) / (it[column] + 0.1)) for it in rows) / len(rows)
        )
        sums = [sum(row[index] for row in rows) for index in (0, column)]
        print(f"{names[0]} to {name}: time ratio {ratio:.2f}, PAR-2 {sums[0]:.1f} to {sums[1]:.1f}")


if __name__ == "__main__":
    main()
