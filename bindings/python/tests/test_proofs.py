"""Proofs that are written, and proofs that are checked."""

import os
import subprocess
import sys

import pytest
from pysat.examples.genhard import PHP
from pysat.solvers import Glucose4, Minisat22

import qedsat
from qedsat import Solver, check

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize(
    ("name", "format"),
    [
        ("proof", "drat"),
        ("p.lrat", "lrat"),
        ("p.lrat.gz", "lrat"),
        ("p.dsr", "dsr"),
        ("p.lsr", "lsr"),
    ],
)
def test_a_proof_file_is_whole_when_the_search_returns(name, format, certify, tmp_path):
    formula, path = PHP(5), tmp_path / name
    formula.to_file(str(tmp_path / "in.cnf"))
    with Solver(formula, proof=path, certify=certify) as solver:
        assert solver.solve() is False
        assert solver.get_proof() is None
        assert check(tmp_path / "in.cnf", path)
    assert check(formula, str(path), threads=1)
    assert check(formula.clauses, path.read_bytes(), format=format)
    assert not check(formula.clauses[1:], path)


def test_an_outside_checker_accepts_the_lines_of_a_proof(tmp_path):
    formula = PHP(5)
    formula.to_file(str(tmp_path / "in.cnf"))
    solver = Solver(formula, with_proof=True)
    assert solver.get_proof() is None
    assert solver.solve() is False
    (tmp_path / "proof").write_text("\n".join(solver.get_proof()) + "\n")
    run = subprocess.run(["rate", "in.cnf", "proof"], cwd=tmp_path, capture_output=True, text=True)
    assert "s VERIFIED" in run.stdout.splitlines()
    with open(tmp_path / "proof") as lines:
        assert check(formula, lines)


def test_the_proof_of_a_pysat_solver_is_checked():
    with Glucose4(PHP(5), with_proof=True) as solver:
        assert solver.solve() is False
        assert check(PHP(5), solver.get_proof())
        assert not check(PHP(5), solver.get_proof()[:10])


def test_a_proof_in_memory_covers_many_searches_and_the_core_is_the_real_one():
    solver = Solver(SQUARE[:2], with_proof=True)
    assert (solver.solve([5, -1]), solver.get_core()) == (False, [-1])
    assert check([*SQUARE[:2], [-1]], solver.get_proof())
    assert not check(SQUARE[:2], solver.get_proof())
    assert (solver.solve(), solver.get_proof()) == (True, None)
    solver.append_formula(SQUARE[2:])
    assert solver.solve() is False
    assert check(SQUARE, solver.get_proof())


def test_the_variables_of_such_a_proof_come_just_after_those_of_later_clauses():
    later = [[1, 500]]
    solver = Solver(PHP(12), with_proof=True)
    assert solver.solve() is False
    solver.append_formula(later)
    assert solver.solve() is False
    named = {abs(int(word)) for line in solver.get_proof() for word in line.lstrip("d").split()}
    assert min(variable for variable in named if variable > 156) == 501
    assert check(PHP(12).clauses + later, solver.get_proof())


def test_a_proof_file_other_than_lidrup_covers_one_search(tmp_path):
    solver = Solver(SQUARE[:2], proof=tmp_path / "p.lrat")
    assert solver.solve([-1]) is False
    assert check([*SQUARE[:2], [-1]], tmp_path / "p.lrat")
    with pytest.raises(qedsat.Error, match="single call"):
        solver.solve()
    assert solver.get_status() is False


@pytest.mark.parametrize("certify", [False, True])
def test_a_lidrup_proof_is_whole_after_each_search(certify, tmp_path):
    proof, calls = tmp_path / "p.lidrup", tmp_path / "calls.icnf"
    solver = Solver(SQUARE[:3], proof=proof, interactions=calls, certify=certify)
    assert solver.solve([-2]) is False
    with pytest.warns(UserWarning, match="every query fails"):
        assert check(calls, proof).report.queries == ["unsat"]
    assert (solver.solve(constraint=[-1, -2]), solver.constraint_failed()) == (False, True)
    assert solver.solve() is True
    solver.finish_proof()
    assert check(calls, proof).report.queries == ["unsat", "unsat", "unsat", "sat"]
    with pytest.raises(qedsat.Error, match="finished"):
        solver.solve()
    assert solver.get_model() == [1, 2]


def test_the_core_is_unsatisfiable():
    clauses = [[3, 4], *SQUARE, [-3, 5]]
    assert check(clauses, ["1 0", "0"]).core is None
    core = check(clauses, ["1 0", "0"], core=True).core
    assert core == [1, 2, 3, 4]
    assert not Minisat22([clauses[index] for index in core]).solve()


@pytest.mark.parametrize(
    ("proof", "reason"),
    [(["d 1 2 0", "1 0", "0"], "line 2"), (["1 x 0"], "line 1"), ([], "refut"), (b"a\x02", "cut")],
)
def test_a_bad_proof_gets_a_false_verdict_with_its_reason(proof, reason):
    verdict = check(SQUARE, proof, core=True)
    assert (bool(verdict), verdict.verified, verdict.core) == (False, False, None)
    assert reason in verdict.reason


def test_a_bad_formula_or_a_missing_file_gets_no_verdict(tmp_path):
    proof = tmp_path / "proof.drat"
    proof.write_text("1 0\n0\n")
    with pytest.raises(ValueError, match="no `p cnf` header"):
        check(proof, proof)
    with pytest.raises(ValueError, match="index 1: 0 is not a literal"):
        check([[1], [0]], proof)
    with pytest.raises(ValueError, match="`pdf` is not a proof format"):
        check(SQUARE, proof, format="pdf")
    with pytest.raises(ValueError, match="at least 1"):
        check(SQUARE, proof, threads=0)
    for arguments in [(tmp_path / "absent", proof), (SQUARE, tmp_path / "absent")]:
        with pytest.raises(FileNotFoundError, match="absent"):
            check(*arguments)


def test_an_odd_formula_is_a_warning(tmp_path):
    (tmp_path / "in.cnf").write_text("p cnf 1 1\n1 0\n-1 0\n")
    with pytest.warns(UserWarning, match="declares 1 clauses"):
        assert check(tmp_path / "in.cnf", ["0"])


def test_a_proof_that_cannot_be_written_is_an_error(tmp_path):
    formula = tmp_path / "in.cnf"
    formula.write_text("p cnf 0 0\n")
    with pytest.raises(FileExistsError, match="is a formula"):
        Solver(proof=formula)
    assert formula.read_text() == "p cnf 0 0\n"
    with pytest.raises(FileNotFoundError, match=r"cannot write .*absent"):
        Solver(proof=tmp_path / "absent" / "proof")
    with pytest.raises(ValueError, match="not both"):
        Solver(proof=os.devnull, with_proof=True)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("certify", [False, True])
def test_a_full_disk_is_an_error_and_no_answer(certify):
    solver = Solver(SQUARE, proof="/dev/full", certify=certify)
    with pytest.raises(OSError, match="No space left"):
        solver.solve()
    assert solver.get_status() is None
