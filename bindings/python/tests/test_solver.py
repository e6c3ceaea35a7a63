"""The solver by itself: its conventions, its errors, and the package around it."""

import doctest
import importlib.metadata
import importlib.resources
import re
import runpy
from pathlib import Path

import pytest

import qedsat
from qedsat import Solver

PACKAGE = Path(__file__).parent.parent


def test_the_wheel_is_installed_with_its_types():
    assert PACKAGE / "python" not in Path(qedsat.__file__).parents
    assert qedsat.__version__ == importlib.metadata.version("qedsat")
    for name in ["py.typed", "_native.pyi"]:
        assert importlib.resources.files(qedsat).joinpath(name).is_file()


def test_the_examples_run(capsys, tmp_path, monkeypatch):
    runpy.run_path(str(PACKAGE / "examples/cover.py"))
    assert re.fullmatch(r"6 vertices suffice: .*\n5 do not: verified\n", capsys.readouterr().out)
    monkeypatch.chdir(tmp_path)
    manual = str(PACKAGE / "../../docs/python.md")
    for result in [doctest.testmod(qedsat), doctest.testfile(manual, module_relative=False)]:
        assert result.failed == 0 < result.attempted


def test_an_answer_lasts_until_the_next_search():
    solver = Solver([[1], [-1, -2]])
    assert (solver.get_status(), solver.get_model(), solver.get_core()) == (None, None, None)
    assert solver.solve() is True
    solver.add_clause([2, 3])
    assert (solver.get_status(), solver.get_model(), solver.get_core()) == (True, [1, -2], None)
    assert solver.solve([4, -3]) is False
    solver.add_clause([])
    assert (solver.get_status(), solver.get_model(), solver.get_core()) == (False, None, [-3])
    assert solver.solve() is False
    assert solver.get_core() is None
    assert (solver.nof_vars(), solver.nof_clauses()) == (4, 4)
    assert 0 < solver.time() < solver.time_accum()


def test_any_iterable_of_integers_is_a_clause():
    class Three:
        def __index__(self):
            return 3

    solver = Solver(iter([(-1,), {-2}, range(1, 4)]))
    solver.append_formula([-solver.nof_vars(), 4] for _ in range(1))
    assert solver.solve(literal for literal in [Three()])
    assert solver.get_model() == [-1, -2, 3, 4]


def test_the_formula_without_variables_has_one_model():
    assert list(Solver().enum_models()) == [[]]


def test_phases_choose_among_the_models():
    solver = Solver([[1, 2, 3]])
    for model in [[1, -2, 3], [-1, 2, -3]]:
        solver.set_phases(model)
        assert solver.solve()
        assert solver.get_model() == model


@pytest.mark.parametrize("budget", ["conf_budget", "prop_budget"])
def test_a_budget_binds_limited_searches_alone(budget, random_clauses):
    for search in ["solve", "solve_limited"]:
        solver = Solver(random_clauses(1, 150, 800))
        getattr(solver, budget)(5)
        assert solver.solve_limited() is None
        assert solver.get_status() is None
        if search == "solve_limited":
            getattr(solver, budget)(-1)
        assert getattr(solver, search)() is False


def test_options_reach_the_search(random_clauses):
    def restarts(**options):
        solver = Solver(random_clauses(1, 150, 800), options=options)
        solver.solve()
        return solver.accum_stats()["restarts"]

    assert restarts(restart=False) == 0 < restarts()
    with pytest.raises(ValueError, match="no option `speed`"):
        restarts(speed=11)
    with pytest.raises(ValueError, match="from 0 to 1, not `-1`"):
        restarts(restart=-1)


@pytest.mark.parametrize(
    ("literal", "error"),
    [
        (0, ValueError),
        (2**30, ValueError),
        (-(2**31), ValueError),
        (2**32 + 1, ValueError),
        (1.0, TypeError),
        ("1", TypeError),
        (None, TypeError),
    ],
)
def test_a_bad_literal_is_named_and_changes_nothing(literal, error):
    solver = Solver()
    for method in [solver.add_clause, solver.solve, solver.set_phases]:
        with pytest.raises(error, match=re.escape(repr(literal))):
            method([-1, literal])
    with pytest.raises(error, match="the clause at index 1: "):
        solver.append_formula([[1], [-1, literal]])
    assert solver.solve()
    assert (solver.get_model(), solver.nof_clauses()) == ([1], 1)


def test_the_name_of_a_solver_is_no_formula():
    with pytest.raises(TypeError, match="not a name: 'g4'"):
        Solver("g4")


def test_a_deleted_solver_gives_no_answer():
    with Solver() as solver:
        pass
    solver.delete()
    solver.interrupt()
    with pytest.raises(qedsat.Error, match="deleted"):
        solver.solve()


def test_propagation_fixed_literals_and_a_copy():
    solver = Solver([[-1, 2], [-2, 3], [4], [-4, 5]], certify=True)
    assert solver.propagate([1]) == (True, [1, 2, 3])
    assert solver.get_fixed() == [4, 5]
    twin = solver.copy()
    assert twin.add_clause([-3], no_return=False) is True
    assert (twin.solve([1]), twin.get_fixed()) == (False, [-1, -2, -3, 4, 5])
    assert (solver.solve([1]), solver.nof_clauses(), twin.nof_clauses()) == (True, 4, 5)
