"""PySAT's formulas, encoders and algorithms on this solver, with PySAT's solvers as the oracle."""

import math
import random

import pytest
from pysat.card import CardEnc, EncType
from pysat.examples import hitman, lbx, musx, optux, rc2
from pysat.examples.genhard import PHP
from pysat.formula import CNF, WCNF, Atom, CNFPlus
from pysat.solvers import Glucose4, Minisat22
from pysat.solvers import Solver as ByName

import qedsat
from qedsat import Solver

both_modes = pytest.mark.parametrize("certify", [False, True])


@both_modes
@pytest.mark.parametrize("seed", range(10))
def test_answers_models_and_cores_agree_with_minisat(seed, certify, random_clauses):
    rng = random.Random(seed)
    clauses = random_clauses(seed, 60, 300)
    answers = set()
    with Solver(certify=certify) as ours, Minisat22() as theirs:
        for end in range(10, len(clauses) + 1, 10):
            for solver in ours, theirs:
                solver.append_formula(CNF(from_clauses=clauses[end - 10 : end]))
            assumptions = [rng.choice([-v, v]) for v in rng.sample(range(1, 61), 5)]
            answer = ours.solve(assumptions=assumptions)
            answers.add(answer)
            assert answer is theirs.solve(assumptions=assumptions)
            if answer:
                model = ours.get_model()
                assert [abs(literal) for literal in model] == list(range(1, ours.nof_vars() + 1))
                assert set(assumptions) <= set(model)
                assert all(set(clause) & set(model) for clause in clauses[:end])
            else:
                core = ours.get_core() or []
                assert set(core) <= set(assumptions)
                assert theirs.solve(assumptions=core) is False
    assert answers == {False, True}


@both_modes
def test_the_same_models_are_enumerated(certify, random_clauses):
    clauses = random_clauses(3, 12, 25)
    ours, theirs = (
        sorted(solver.enum_models(assumptions=[-1]))
        for solver in [Solver(clauses, certify=certify), Glucose4(clauses)]
    )
    assert ours == theirs != []


def test_a_script_for_pysat_sees_the_same_values():
    def script(make):
        with make(bootstrap_with=[[-1, 2], [-2, 3]], use_timer=True) as solver:
            yield solver.get_status(), solver.get_model(), solver.get_core()
            yield solver.solve(assumptions=[1]), solver.get_model(), solver.get_core()
            yield solver.solve(assumptions=[1, -3]), solver.get_model(), sorted(solver.get_core())
            yield solver.nof_vars(), solver.nof_clauses(), solver.supports_atmost()
            yield solver.add_clause([1]), solver.append_formula([[-3]])
            yield solver.solve_limited(), solver.get_status(), solver.get_core()
            yield {"conflicts", "decisions", "propagations", "restarts"} <= {*solver.accum_stats()}

    assert list(script(Solver)) == list(script(Minisat22))


@pytest.mark.parametrize("encoding", ["seqcounter", "sortnetwrk", "totalizer", "kmtotalizer"])
def test_cardinality_encodings_have_their_number_of_models(encoding):
    formula = CardEnc.equals(list(range(1, 9)), bound=3, encoding=getattr(EncType, encoding))
    count = 0
    with Solver(formula, certify=True) as solver:
        while solver.solve():
            solver.add_clause(-literal for literal in solver.get_model()[:8])
            count += 1
    assert count == math.comb(8, 3)


def test_formulas_of_pysat_are_taken_whole_or_refused():
    assert Solver(PHP(5), certify=True).solve() is False
    x, y = Atom("x"), Atom("y")
    assert Solver((x | y) & (x >> y)).solve() is True
    assert Solver((x | y) & (x >> y) & ~y).solve() is False

    native = CNFPlus()
    native.append([[1, 2], 1], is_atmost=True)
    with pytest.raises(ValueError, match="CardEnc"):
        Solver(native)


@pytest.fixture
def weighted(random_clauses):
    formula = WCNF()
    formula.extend(random_clauses(5, 25, 40))
    for index, clause in enumerate(random_clauses(6, 25, 70)):
        formula.append(clause[:2], weight=1 + index % 4)
    return formula


@pytest.fixture
def made(monkeypatch):
    """Registers the name, with certifying. Holds the native solvers that are then made."""
    qedsat.register_with_pysat(certify=True)
    made, native = [], qedsat._native.Solver

    def make(options, certify, *others):
        assert certify
        made.append(native(options, certify, *others))
        return made[-1]

    monkeypatch.setattr(qedsat._native, "Solver", make)
    return made


@pytest.mark.parametrize("search", [rc2.RC2, rc2.RC2Stratified])
def test_rc2_finds_the_same_optimum(search, weighted, made):
    def optimum(name):
        with search(weighted.copy(), name, adapt=True, exhaust=True, minz=True, trim=2) as it:
            it.compute()
            return it.cost

    assert optimum("qedsat") == optimum("g3") > 0
    assert made


def test_optux_finds_the_same_smallest_subsets(made, random_clauses):
    formula = CNF(from_clauses=[clause[:2] for clause in random_clauses(2, 4, 20)]).weighted()

    def subsets(name):
        with optux.OptUx(formula.copy(), solver=name, adapt=True) as search:
            return sorted(map(sorted, search.enumerate()))

    assert subsets("qedsat") == subsets("g3") != []
    assert made


@pytest.mark.parametrize("kind", ["sorted", "lbx", "mcsls", "sat"])
def test_hitman_finds_the_same_minimal_hitting_sets(kind, made):
    rng = random.Random(1)
    sets = [rng.sample(range(14), 4) for _ in range(12)]

    def hitting_sets(name):
        with hitman.Hitman(bootstrap_with=sets, solver=name, htype=kind) as search:
            return sorted(map(sorted, search.enumerate()))

    assert hitting_sets("qedsat") == hitting_sets("mgh")
    assert made


def test_a_script_sees_under_our_name_what_it_sees_under_that_of_cadical(made):
    def script(name):
        with ByName(name, PHP(6)) as solver:
            solver.configure({"inprocessing": 0})
            solver.conf_budget(5)
            yield solver.solve_limited(), solver.solve_limited()
        with ByName(name, [[-1, 2], [-2, 3]], with_proof=True) as solver:
            solver.configure({"elim": 0})
            yield solver.propagate([1]), solver.propagate([1, -3])[0]
            solver.set_phases([-1, 2, -3])
            yield solver.solve(), solver.get_model()[0], type(solver.get_proof())
            yield solver.solve([4, 1, -3]), sorted(solver.get_core())
            yield solver.add_clause([1], no_return=False), solver.solve(), solver.get_model()[:3]
        native = CNFPlus()
        native.extend([[1, 2], [3, 4]])
        native.append([[1, 2, 3, 4], 2], is_atmost=True)
        with ByName(name, native, native_card=True) as solver:
            yield bool(solver.supports_atmost()), sorted(solver.enum_models())

    assert list(script("qedsat")) == list(script("cadical195"))


def test_under_our_name_the_arguments_of_other_solvers_are_taken(made):
    with ByName("qedsat", [[1, 2, 3]], incr=True, warm_start=True) as solver:
        with pytest.warns(UserWarning, match="no option `restartint`"):
            solver.configure({"restartint": 5, "rnd-seed": 3})
        solver.start_mode(warm=True)
        assert sorted(solver.enum_models([-3], project=[2, 4])) == [
            [-2, -4],
            [-2, 4],
            [2, -4],
            [2, 4],
        ]
        assert solver.append_formula([[-3], [3]], no_return=False) is False
        with pytest.raises(qedsat.Error, match="before the first search"):
            solver.configure({"seed": 1})


def test_without_that_name_a_budget_lasts():
    solver = Solver(PHP(7), options={"simplify": 0})
    solver.conf_budget(5)
    assert [solver.solve_limited(), solver.solve_limited()] == [None, None]


def is_satisfiable(formula, soft_ids):
    return Minisat22(formula.hard + [formula.soft[id - 1] for id in soft_ids]).solve()


def test_musx_finds_a_minimal_unsatisfiable_subset(weighted, made):
    subset = set(musx.MUSX(weighted.copy(), "qedsat", verbosity=0).compute())
    assert made
    assert not is_satisfiable(weighted, subset)
    assert all(is_satisfiable(weighted, subset - {id}) for id in subset)


def test_lbx_finds_a_minimal_correction(weighted, made):
    dropped = set(lbx.LBX(weighted.copy(), solver_name="qedsat").compute())
    kept = set(range(1, len(weighted.soft) + 1)) - dropped
    assert made
    assert is_satisfiable(weighted, kept)
    assert not any(is_satisfiable(weighted, kept | {id}) for id in dropped)
