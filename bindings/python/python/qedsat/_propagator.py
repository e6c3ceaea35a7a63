"""What an external propagator is."""


class Propagator:
    """A theory beside the clauses, with the methods of PySAT's `Propagator`, which serves as well.

    It sees the variables that the solver has been told to `observe`, and may use only those. Its
    clauses and reasons are believed. Each search starts and ends at level 0. Of its solver, a
    method may call only `observe`, `is_decision` and those that enable or disable it.

    An exception, or a breach of what is said below, ends the search and leaves the solver unusable.
    """

    is_lazy: bool = False
    """Whether it only checks models, and is told of no assignment."""

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        """Take note that `lit` is true: on the last level that was opened, or for good."""

    def on_new_level(self) -> None:
        """Take note that a decision level opens."""

    def on_backtrack(self, to: int) -> None:
        """Take note that the levels above `to` are gone, with their literals."""

    def decide(self) -> int:
        """Return the next decision, or 0 to leave it to the solver."""
        return 0

    def propagate(self) -> list[int]:
        """Return literals that the assignment implies. A false one is a conflict."""
        return []

    def provide_reason(self, lit: int) -> list[int]:
        """Return the clause that implied `lit`: that, and literals that were false by then."""
        raise NotImplementedError("a propagator that propagates needs a method provide_reason")

    def check_model(self, model: list[int]) -> bool:
        """Return whether these values of the observed variables will do. This must be written.

        If not, `add_clause` must rule them out.
        """
        raise NotImplementedError("a propagator needs a method check_model")

    def add_clause(self) -> list[int]:
        """Return a clause to add, or an empty list for none.

        If there is a method `has_clause`, that is asked first, and an empty list is the empty
        clause.
        """
        return []
