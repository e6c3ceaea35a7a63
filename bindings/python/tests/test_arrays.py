"""Clauses from arrays."""

import array

import numpy as np
import pytest

import qedsat
from qedsat import Solver

CLAUSES = [[1, 2, 3], [-1], [-2, 1]]
FLAT = [1, 2, 3, 0, -1, 0, -2, 1, 0]
PADDED = [[1, 2, 3], [-1, 0, 0], [-2, 1, 0]]


@pytest.mark.parametrize(
    "formula",
    [
        *(np.array(it, dtype=kind) for it in [FLAT, PADDED] for kind in ["i1", "i4", ">i2", "i8"]),
        np.asfortranarray(PADDED),
        np.repeat(FLAT, 2)[::2],
        array.array("i", FLAT),
        [np.array(clause) for clause in CLAUSES],
    ],
)
def test_flat_and_padded_arrays_are_their_clauses(formula):
    solver = Solver(formula)
    assert (solver.nof_clauses(), solver.solve(np.array([3], "u1"))) == (3, True)
    assert solver.get_model() == qedsat.solve(formula).model == [-1, -2, 3]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ([1, 0, 2], "index 1: it has no closing 0"),
        ([1, 0, 0], "index 1: it has only zeros"),
        ([[1, 2], [0, 0]], "index 1: it has only zeros"),
        ([[0, 2]], "index 0: 0 is no literal"),
        ([1, 2**40, 0], "entry 1: 1099511627776 is too large"),
    ],
)
def test_an_array_that_could_be_misread_is_refused(formula, message):
    with pytest.raises(ValueError, match=message):
        Solver(np.array(formula))


def test_an_array_of_floats_is_refused():
    with pytest.raises(TypeError, match="an integer"):
        Solver(np.array(PADDED, float))


def test_the_values_under_a_mask_are_not_read():
    with pytest.raises(TypeError):
        Solver(np.ma.array([[1, 2], [-1, 2]], mask=[[0, 1], [0, 1]]))
