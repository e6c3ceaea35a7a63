"""qedsat as one of PySAT's solvers. Only `register_with_pysat` and native constraints import it."""

from __future__ import annotations

import functools
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._solver import Formula, Literals, Solver

_NAME = "qedsat"

# PySAT's `Solver` hands these only to solvers of its own, or drops some of their arguments.
_FORWARDED = [
    "activate_atmost",
    "configure",
    "connect_propagator",
    "disable_propagator",
    "disconnect_propagator",
    "enable_propagator",
    "enum_models",
    "ignore",
    "is_decision",
    "observe",
    "propagator_active",
    "reset_observed",
]

# Options of CaDiCaL and Glucose that have another name here.
_OPTIONS = {
    "chrono": "chronological",
    "decompose": "substitute",
    "elim": "eliminate",
    "inprocessing": "simplify",
    "phase": "initial_phase",
    "rnd-seed": "seed",
    "stabilize": "stable",
}

_arguments: dict[str, Any] = {}


def register_with_pysat(
    *, certify: bool = False, options: Mapping[str, int] | None = None, memory: int | None = None
) -> None:
    """Make "qedsat" a solver name in PySAT, so that its algorithms can run on it.

    The arguments are those of `Solver`, for each solver that is made under that name from now on.
    """
    from pysat import solvers

    Solver(options=options, memory=memory).delete()
    _arguments.update(certify=certify, options=dict(options or {}), memory=memory)
    if hasattr(solvers.SolverNames, _NAME):
        return
    solvers.SolverNames.qedsat = (_NAME,)
    # The algorithms look there for a solver that keeps to its phases, and takes a propagator.
    solvers.SolverNames.cadical195 += (_NAME,)
    solvers.Solver.new = _making(solvers.Solver.new)
    for name in _FORWARDED:
        if hasattr(solvers.Solver, name):
            setattr(solvers.Solver, name, _forwarding(getattr(solvers.Solver, name)))


def _making(new: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(new)
    def make(self: Any, name: str = "m22", *arguments: Any, **keywords: Any) -> None:
        if name.lower() != _NAME:
            new(self, name, *arguments, **keywords)
        elif not self.solver:
            self.solver = _Backend(*arguments, **keywords)

    return make


def _forwarding(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def forward(self: Any, *arguments: Any, **keywords: Any) -> Any:
        if isinstance(self.solver, _Backend):
            return getattr(self.solver, method.__name__)(*arguments, **keywords)
        return method(self, *arguments, **keywords)

    return forward


class _Backend(Solver):
    """A `Solver` with PySAT's meanings where ours differ.

    `incr` and `warm_start` change nothing: each search goes on from the last one's trail.
    """

    def __init__(
        self,
        bootstrap_with: Formula | None = None,
        use_timer: bool = False,
        incr: bool = False,
        with_proof: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
        sync_with: object = None,
    ) -> None:
        super().__init__(with_proof=with_proof, **_arguments)
        self._engine: Any = None
        if native_card and getattr(bootstrap_with, "atmosts", None):
            self.activate_atmost()
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def start_mode(self, warm: bool = False) -> None:
        pass

    def configure(self, parameters: Mapping[str, int]) -> None:
        for name, value in parameters.items():
            try:
                super().configure({_OPTIONS.get(name, name): int(value)})
            except ValueError as error:
                warnings.warn(f"{error}, so the setting has no effect", stacklevel=3)

    def set_phases(self, literals: Literals = ()) -> None:
        literals = list(literals)
        super().set_phases(literals)
        self.freeze(literals)

    def dec_budget(self, budget: int) -> None:
        raise NotImplementedError("qedsat has no limit on decisions")

    def get_proof(self) -> list[str] | None:
        return super().get_proof() or self._solver.proof()

    def _search(self, *arguments: Any, **keywords: Any) -> bool | None:
        try:
            return super()._search(*arguments, **keywords)
        finally:
            self._conflicts = self._propagations = None

    def activate_atmost(self) -> None:
        from pysat.engines import BooleanEngine

        if self._engine is not None:
            raise ValueError("another propagator is connected")
        engine = BooleanEngine(adaptive=True)
        self.connect_propagator(engine)
        engine.setup_observe(self)

    def connect_propagator(self, propagator: object) -> None:
        super().connect_propagator(propagator)
        self._engine = propagator

    def supports_atmost(self) -> bool:
        return hasattr(self._engine, "add_constraint")

    def add_atmost(
        self, lits: Sequence[int], k: int, weights: Sequence[int] = (), no_return: bool = True
    ) -> bool | None:
        if not self.supports_atmost():
            raise NotImplementedError("native constraints need activate_atmost()")
        self._engine.add_constraint(("linear", [lits, k, list(weights)]))
        return None if no_return else True

    def add_xor_clause(self, lits: Sequence[int], value: bool = True) -> None:
        raise NotImplementedError("qedsat finds XORs in their clauses, and takes no others")

    def append_formula(self, formula: Any, no_return: bool = True) -> bool | None:
        atmosts = getattr(formula, "atmosts", None)
        for constraint in atmosts or ():
            self.add_atmost(*constraint)
        return super().append_formula(formula.clauses if atmosts else formula, no_return)
