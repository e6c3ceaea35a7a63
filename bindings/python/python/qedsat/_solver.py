"""The incremental solver, with the names and conventions of PySAT's solvers."""

from __future__ import annotations

import copy
import operator
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from typing import TYPE_CHECKING, SupportsIndex

from . import _native
from ._run import settings

if TYPE_CHECKING:
    from typing_extensions import Self

Literals = Iterable[SupportsIndex]
Formula = Iterable[Literals] | Literals


class Solver:
    """An incremental SAT solver over DIMACS literals.

    A search releases the GIL, and Ctrl-C ends it with `KeyboardInterrupt` and leaves the solver
    usable, unless it lands in a propagator. While it runs, other threads may only call `interrupt`
    and `clear_interrupt`.

    Args:
        bootstrap_with: The first clauses, as for `append_formula`.
        use_timer: Without effect, since searches are always timed.
        certify: Answer only what the kernel has checked, and raise `Error` if it refuses.
        with_proof: Keep a DRAT proof for `get_proof`.
        proof: Write a proof here: LIDRUP, LRAT, DSR or LSR if the name ends so, else DRAT.
        interactions: Make that proof LIDRUP, and write its interaction file here.
        options: Values for the options that `qedsat --list-options` names.
        memory: As for `set_memory_limit`.
        threads: Search on this many threads. 0 is one for each core.

    With several threads, or a `proof` other than LIDRUP, the solver takes a single search, whose
    assumptions count as unit clauses after the others.
    """

    def __init__(
        self,
        bootstrap_with: Formula | None = None,
        use_timer: bool = False,
        *,
        certify: bool = False,
        with_proof: bool = False,
        proof: str | PathLike[str] | None = None,
        interactions: str | PathLike[str] | None = None,
        options: Mapping[str, int] | None = None,
        memory: int | None = None,
        threads: int | None = None,
    ) -> None:
        if isinstance(bootstrap_with, str):
            raise TypeError(f"the first argument holds clauses, not a name: {bootstrap_with!r}")
        if with_proof and proof is not None:
            raise ValueError("a proof goes to memory (with_proof) or to a file (proof), not both")
        if interactions is not None and proof is None:
            raise ValueError("an interaction file goes with a proof")
        self._live: _native.Solver | None = _native.Solver(
            settings(options),
            bool(certify),
            (proof, interactions),
            bool(with_proof),
            memory,
            threads,
        )
        self._conflicts: int | None = None
        self._propagations: int | None = None
        self._time = self._total_time = 0.0
        self._observed: set[int] = set()
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Free the solver now. That completes a compressed LIDRUP proof."""
        self._live = None

    def finish_proof(self) -> None:
        """Complete a LIDRUP proof, with an error if that fails. No clause or search may follow."""
        self._solver.finish_proof()

    def copy(self) -> Self:
        """Return a solver with the same options and clauses, which certifies if this one does.

        It has no answer, propagator, proof or memory limit of its own.
        """
        twin = copy.copy(self)
        twin._live, twin._observed = self._solver.copy(), set()
        twin._time = twin._total_time = 0.0
        return twin

    def configure(self, parameters: Mapping[str, int]) -> None:
        """Change options, before the first search."""
        self._solver.configure(settings(parameters))

    def add_clause(self, clause: Literals, no_return: bool = True) -> bool | None:
        """Add a clause for good. One that is refused changes nothing.

        Unless `no_return`, return whether unit propagation still finds no conflict.
        """
        self._solver.add_clause(clause)
        return None if no_return else self.propagate()[0]

    def append_formula(self, formula: Formula, no_return: bool = True) -> bool | None:
        """Add each clause of a list, or of a PySAT formula. Those before a refused one stay.

        An array, such as NumPy's, has a 0 after each clause, or rows that are padded with zeros.
        """
        self._solver.add_clauses(formula)
        return None if no_return else self.propagate()[0]

    def set_phases(self, literals: Literals = ()) -> None:
        """Make these literals true whenever the search decides their variables."""
        self._solver.set_phases(literals)

    def solve(self, assumptions: Literals = (), *, constraint: Literals | None = None) -> bool:
        """Return whether the clauses have a model in which the assumptions hold.

        A `constraint` is one more clause, for this search alone.

        Raises:
            MemoryError: The search gave up at the memory limit.
        """
        status = self._search(assumptions, constraint, None)
        if status is None and self.is_out_of_memory():
            raise MemoryError("out of memory: the solver has reached its memory limit")
        if status is None:
            raise _native.Error("a bug in qedsat, please report it: the search gave up")
        return status

    def solve_limited(
        self,
        assumptions: Literals = (),
        expect_interrupt: bool = False,
        *,
        constraint: Literals | None = None,
    ) -> bool | None:
        """Like `solve`, but return None at a budget or the memory limit, or after `interrupt`.

        `expect_interrupt` is without effect, since both `interrupt` and Ctrl-C always work.
        """
        return self._search(assumptions, constraint, (self._conflicts, self._propagations))

    def propagate(
        self, assumptions: Literals = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Make the assumptions true with unit propagation alone.

        Return whether that meets no conflict, and the literals that it assigns. Fixed ones are left
        out, and so may be those that a search has simplified away. Phases are always saved.
        """
        return self._solver.propagate(assumptions)

    def get_fixed(self) -> list[int]:
        """Return the literals that are known by now to be true in every model."""
        return self._solver.fixed()

    def conf_budget(self, budget: int = -1) -> None:
        """Limit the conflicts of each later `solve_limited`. 0 or less lifts the limit."""
        self._conflicts = budget if budget > 0 else None

    def prop_budget(self, budget: int = -1) -> None:
        """Limit the propagations of each later `solve_limited`. 0 or less lifts the limit."""
        self._propagations = budget if budget > 0 else None

    def set_memory_limit(self, memory: int | None) -> None:
        """Limit this solver's own memory, with its kernel's, to so many MB.

        Near the limit it forgets learned clauses and skips costly techniques, and at the limit a
        search gives up. 0 is no limit. None is 90% of the container's limit, if there is one.
        """
        self._solver.set_memory_limit(memory)

    def is_out_of_memory(self) -> bool:
        """Return whether the last search gave up at the memory limit."""
        return self._solver.is_out_of_memory()

    def interrupt(self) -> None:
        """From any thread, end the running `solve_limited`, and others until `clear_interrupt`."""
        # A timer may fire after the solver is gone.
        if (solver := self._live) is not None:
            solver.set_interrupted(True)

    def clear_interrupt(self) -> None:
        """Let `solve_limited` search again."""
        self._solver.set_interrupted(False)

    def freeze(self, variables: Literals) -> None:
        """Keep these variables from being simplified away, so that `propagate` reports them."""
        self._solver.freeze(variables)

    def enum_models(
        self, assumptions: Literals = (), project: Literals | None = None
    ) -> Iterator[list[int]]:
        """Yield each model in which the assumptions hold, and exclude it for good.

        With `project`, a model has just the values of those variables, in that order.
        """
        assumptions = list(assumptions)
        variables = None if project is None else [abs(operator.index(it)) for it in project]
        if variables is not None:
            self.freeze(variables)
        while self.solve(assumptions):
            model = self.get_model()
            assert model is not None
            if variables is not None:
                model = [model[variable - 1] for variable in variables]
            self.add_clause([-literal for literal in model])
            yield model

    def connect_propagator(self, propagator: object) -> None:
        """Have a `Propagator`, ours or PySAT's, take part in each later search."""
        self._solver.connect(propagator)
        self._observed.clear()

    def disconnect_propagator(self) -> None:
        """Let go of the propagator. Its clauses stay, and no variable is observed any more."""
        self.connect_propagator(None)

    def observe(self, var: int) -> None:
        """Let the propagator see and use a variable. It may call this during a search."""
        self._solver.observe(var)
        self._observed.add(abs(var))

    def ignore(self, var: int) -> None:
        """Take back `observe`, between two searches."""
        self._solver.unobserve(var)
        self._observed.discard(abs(var))

    def reset_observed(self) -> None:
        """Ignore all variables."""
        for var in sorted(self._observed):
            self.ignore(var)

    def is_decision(self, lit: int) -> bool:
        """Return whether the propagator has been told of a decision on the variable of `lit`."""
        return self._solver.is_decision(lit)

    def disable_propagator(self) -> None:
        """From the next time at level 0, have the propagator only check models."""
        self._solver.set_passive(True)

    def enable_propagator(self) -> None:
        """Take back `disable_propagator`."""
        self._solver.set_passive(False)

    def propagator_active(self) -> bool:
        """Return whether there is a propagator, and it is not disabled."""
        return self._solver.is_active()

    def trusted_clauses(self) -> int:
        """Return how many clauses and reasons have been taken on a propagator's word."""
        return self._solver.trusted_clauses()

    def get_status(self) -> bool | None:
        """Return the answer of the last search, if it had one."""
        return self._solver.status()

    def get_model(self) -> list[int] | None:
        """Return the true literal of each variable in order, if the last search found a model."""
        return self._solver.model()

    def get_core(self) -> list[int] | None:
        """Return assumptions that cannot all hold, if the last search refuted any."""
        core = self._solver.core()
        return None if core is None else core[0] or None

    def constraint_failed(self) -> bool:
        """Return whether the last search was unsatisfiable, and needed its constraint for that."""
        core = self._solver.core()
        return core is not None and core[1]

    def get_proof(self) -> list[str] | None:
        """Return the lines of a DRAT proof, under `with_proof` and after a refutation.

        It refutes all clauses so far, together with the last search's constraint, its core as unit
        clauses, and whatever a propagator has given.
        """
        lines = self._solver.proof() if self.get_status() is False else None
        return lines if lines is None or lines[-1:] == ["0"] else [*lines, "0"]

    def nof_vars(self) -> int:
        """Return the largest variable so far."""
        return self._solver.variables()

    def nof_clauses(self) -> int:
        """Return the number of clauses added."""
        return self._solver.clauses()

    def accum_stats(self) -> dict[str, int]:
        """Return counts over all searches: conflicts, decisions, propagations, restarts, more."""
        return dict(self._solver.statistics())

    def time(self) -> float:
        """Return the wall time of the last search, in seconds."""
        return self._time

    def time_accum(self) -> float:
        """Return the wall time of all searches, in seconds."""
        return self._total_time

    def supports_atmost(self) -> bool:
        """Return False: cardinality constraints must be encoded as clauses."""
        return False

    @property
    def _solver(self) -> _native.Solver:
        if self._live is None:
            raise _native.Error("the solver has been deleted")
        return self._live

    def _search(
        self,
        assumptions: Literals,
        constraint: Literals | None,
        budgets: tuple[int | None, int | None] | None,
    ) -> bool | None:
        on_main_thread = threading.current_thread() is threading.main_thread()
        start = time.perf_counter()
        try:
            return self._solver.solve(assumptions, constraint, budgets, on_main_thread)
        finally:
            self._time = time.perf_counter() - start
            self._total_time += self._time
