"""External propagators: ours, and PySAT's."""

import gc
import itertools
import math
import random
import runpy
import weakref
from pathlib import Path

import pytest
from pysat.card import CardEnc
from pysat.engines import BooleanEngine
from pysat.solvers import Minisat22

import qedsat
from qedsat import Propagator, Solver

both_modes = pytest.mark.parametrize("certify", [False, True])


def with_engine(constraints, adaptive=False, **arguments):
    solver, engine = Solver(**arguments), BooleanEngine(constraints, adaptive=adaptive)
    solver.connect_propagator(engine)
    engine.setup_observe(solver)
    return solver


@both_modes
@pytest.mark.parametrize("adaptive", [False, True])
def test_the_boolean_engine_counts_the_models_of_a_bound(certify, adaptive):
    solver = with_engine([("linear", [list(range(1, 11)), 3])], adaptive, certify=certify)
    models = list(solver.enum_models())
    assert len(models) == len(set(map(tuple, models))) == sum(math.comb(10, k) for k in range(4))


@both_modes
@pytest.mark.parametrize("seed", range(20))
def test_the_boolean_engine_agrees_with_the_encoded_bounds(seed, certify, random_clauses):
    rng, clauses = random.Random(seed), random_clauses(seed, 30, 70)
    bounds = [([rng.choice([-v, v]) for v in rng.sample(range(1, 31), 9)], 3) for _ in range(4)]
    ours = with_engine([("linear", list(it)) for it in bounds], seed % 2 == 0, certify=certify)
    ours.append_formula(clauses)
    theirs = Minisat22(clauses)
    for index, (literals, bound) in enumerate(bounds):
        theirs.append_formula(CardEnc.atmost(literals, bound, top_id=100 * (index + 1)))
    for _ in range(10):
        assumptions = [rng.choice([-v, v]) for v in rng.sample(range(1, 31), 3)]
        assert ours.solve(assumptions) is theirs.solve(assumptions)
        if ours.get_status():
            assert theirs.solve(ours.get_model())
        else:
            assert not theirs.solve(ours.get_core() or [])


def test_the_proof_has_the_clauses_of_the_propagator_as_inputs(tmp_path):
    files = {"proof": tmp_path / "p.lidrup.gz", "interactions": tmp_path / "calls"}
    with with_engine([("linear", [[1, 2, 3, 4], 1])], **files) as solver:
        solver.append_formula([[1, 2], [3, 4]])
        assert solver.solve() is False
        trusted = solver.trusted_clauses()
    verdict = qedsat.check(files["interactions"], files["proof"])
    assert verdict
    assert verdict.report.statistics["propagator_clauses"] == trusted > 0
    assert not qedsat.check([[1, 2], [3, 4]], files["proof"])


class Chooser(Propagator):
    """Decides 1 and 2 to be true, and brings in 3 once it sees a model."""

    def __init__(self, solver):
        self.solver, self.seen, self.clauses = solver, [], []
        solver.connect_propagator(self)
        solver.observe(1)
        solver.observe(2)

    def on_assignment(self, lit, fixed):
        self.seen.append((lit, fixed, self.solver.is_decision(lit)))

    def decide(self):
        return 1

    def check_model(self, model):
        if len(model) == 2:
            self.solver.observe(3)
            self.clauses = [[-2, -3]]
        return len(model) == 3

    def add_clause(self):
        return self.clauses.pop() if self.clauses else []


def test_a_propagator_decides_and_observes_during_the_search():
    solver = Solver([[-1, 2]], certify=True)
    chooser = Chooser(solver)
    assert (solver.solve(), solver.get_model()) == (True, [1, 2, -3])
    assert chooser.seen == [(1, False, True), (2, False, False), (-3, False, False)]
    solver.disconnect_propagator()
    assert (solver.propagator_active(), solver.solve([2, 3])) == (False, False)


@pytest.mark.parametrize(
    ("methods", "error", "message"),
    [
        ({"decide": lambda: 9}, qedsat.Error, "decided 9, which is no observed literal"),
        ({"propagate": lambda: [-1, 1], "provide_reason": lambda _: []}, qedsat.Error, "a reason"),
        ({"check_model": lambda _: False}, qedsat.Error, "gave no clause"),
        ({"add_clause": lambda: [1, 0]}, qedsat.Error, "a clause with 0"),
        ({"add_clause": lambda: ["1"]}, TypeError, "an integer"),
        ({"on_new_level": lambda: 1 / 0}, ZeroDivisionError, "by zero"),
    ],
)
def test_a_breach_or_an_exception_is_raised_and_no_answer_follows(methods, error, message):
    solver = Solver([[1, 2]])
    vars(Chooser(solver)).update(methods)
    with pytest.raises(error, match=message):
        solver.solve()
    with pytest.raises(qedsat.Error, match="cannot be used any more"):
        solver.solve()


def test_a_propagator_cannot_use_its_solver_for_anything_else():
    solver = Solver([[1, 2]])
    Chooser(solver).decide = lambda: solver.add_clause([1])
    with pytest.raises(qedsat.Error, match="busy"):
        solver.solve()


def test_a_propagator_that_holds_its_solver_is_collected():
    chooser = weakref.ref(Chooser(Solver()))
    gc.collect()
    assert chooser() is None


@pytest.mark.parametrize(("side", "length"), [(4, None), (5, None), (6, 36), (12, 144)])
def test_the_example_finds_a_closed_tour_just_where_there_is_one(side, length):
    qedsat.register_with_pysat(certify=True)
    example = runpy.run_path(str(Path(__file__).parents[1] / "examples/tour.py"))
    tour = example["hamiltonian_cycle"](example["knight_moves"](side), "qedsat")
    assert (tour and len(tour)) == length
    if tour:
        assert sorted(itertools.chain(*tour)) == sorted(2 * [*range(length)])
        assert len(example["cycles_of"](tour)) == 1
