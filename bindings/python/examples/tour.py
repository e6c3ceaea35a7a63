"""A closed knight's tour, with subtours cut on demand by a propagator.

The clauses only say that each square has two moves. Whenever a model falls into several cycles, the
propagator adds for each that some move must leave it.

Needs the packages qedsat and python-sat. Usage: tour.py [SIDE [SOLVER]], with PySAT's solver names.
"""

import itertools
import sys
from collections import defaultdict

from pysat.solvers import Solver

import qedsat

Edge = tuple[int, int]


class Subtours(qedsat.Propagator):
    """Rejects each choice of edges that is not one cycle. Edge number i is the variable i + 1."""

    is_lazy = True

    def __init__(self, edges: list[Edge]) -> None:
        self.edges = edges
        self.incident = incident_variables(edges)
        self.cuts: list[list[int]] = []

    def check_model(self, model: list[int]) -> bool:
        cycles = cycles_of([self.edges[literal - 1] for literal in model if literal > 0])
        if len(cycles) > 1:
            self.cuts = [self.leaving(cycle) for cycle in cycles]
        return len(cycles) == 1

    def leaving(self, cycle: set[int]) -> list[int]:
        touching = (variable for vertex in cycle for variable in self.incident[vertex])
        return [variable for variable in touching if not cycle.issuperset(self.edges[variable - 1])]

    def has_clause(self) -> bool:
        return bool(self.cuts)

    def add_clause(self) -> list[int]:
        return self.cuts.pop()


def incident_variables(edges: list[Edge]) -> dict[int, list[int]]:
    incident = defaultdict(list)
    for variable, edge in enumerate(edges, 1):
        for vertex in edge:
            incident[vertex].append(variable)
    return incident


def cycles_of(edges: list[Edge]) -> list[set[int]]:
    neighbours = defaultdict(list)
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    cycles = []
    while neighbours:
        start, (vertex, _) = neighbours.popitem()
        cycle, last = {start}, start
        while vertex != start:
            cycle.add(vertex)
            a, b = neighbours.pop(vertex)
            last, vertex = vertex, (b if a == last else a)
        cycles.append(cycle)
    return cycles


def hamiltonian_cycle(edges: list[Edge], solver_name: str) -> list[Edge] | None:
    """Return the edges of a cycle through all vertices, if there is one."""
    subtours = Subtours(edges)
    with Solver(name=solver_name) as solver:
        for variables in subtours.incident.values():
            for all_but_one in itertools.combinations(variables, len(variables) - 1):
                solver.add_clause(all_but_one)
            for three in itertools.combinations(variables, 3):
                solver.add_clause([-variable for variable in three])
        solver.connect_propagator(subtours)
        for variable in range(1, len(edges) + 1):
            solver.observe(variable)
        if not solver.solve():
            return None
        return [edges[literal - 1] for literal in solver.get_model() if literal > 0]


def knight_moves(side: int) -> list[Edge]:
    return [
        (row * side + column, (row + down) * side + column + right)
        for row, column in itertools.product(range(side), repeat=2)
        for down, right in [(1, 2), (1, -2), (2, 1), (2, -1)]
        if row + down < side and 0 <= column + right < side
    ]


if __name__ == "__main__":
    qedsat.register_with_pysat(certify=True)
    side = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    tour = hamiltonian_cycle(knight_moves(side), sys.argv[2] if len(sys.argv) > 2 else "qedsat")
    print("there is no closed tour" if tour is None else f"a closed tour of {len(tour)} moves")
