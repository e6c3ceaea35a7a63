//! Clauses from Python's iterables. An error names the value, and in a formula the clause.

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use qedsat::{Formula, Lit};

use crate::arrays::Array;

/// The integers in `iterable`, without a check that they are literals.
pub fn numbers(iterable: &Bound<'_, PyAny>) -> PyResult<Vec<i32>> {
    if let Some(numbers) = Array::of(iterable)?.and_then(Array::into_flat) {
        return Ok(numbers);
    }
    let number = |item: Bound<'_, PyAny>| {
        item.extract().map_err(|error: PyErr| {
            if error.is_instance_of::<PyOverflowError>(item.py()) {
                PyValueError::new_err(format!("{item:?} is too large for a literal"))
            } else if error.is_instance_of::<PyTypeError>(item.py()) {
                PyTypeError::new_err(format!("a literal is an integer, not {item:?}"))
            } else {
                error
            }
        })
    };
    iterable.try_iter()?.map(|item| number(item?)).collect()
}

/// Shows `take` each clause of `formula`.
pub fn for_each(
    formula: &Bound<'_, PyAny>,
    mut take: impl FnMut(&[i32]) -> PyResult<()>,
) -> PyResult<()> {
    let py = formula.py();
    // Left out in silence, the constraints of PySAT's CNFPlus would change the answer.
    if formula.getattr_opt("atmosts")?.map_or(Ok(false), |atmosts| atmosts.is_truthy())? {
        return Err(PyValueError::new_err(
            "cardinality constraints must be encoded as clauses, as pysat.card.CardEnc does",
        ));
    }
    if let Some(array) = Array::of(formula)? {
        return array.clauses().enumerate().try_for_each(|(index, clause)| {
            py.check_signals()?;
            clause.and_then(&mut take).map_err(|error| locate(py, error, index))
        });
    }
    for (index, clause) in formula.try_iter()?.enumerate() {
        py.check_signals()?;
        numbers(&clause?).and_then(|clause| take(&clause)).map_err(|e| locate(py, e, index))?;
    }
    Ok(())
}

pub fn collect(clauses: &Bound<'_, PyAny>) -> PyResult<Formula> {
    let literal = |&number: &i32| {
        Lit::new(number).ok_or_else(|| PyValueError::new_err(format!("{number} is not a literal")))
    };
    let mut formula = Formula::default();
    for_each(clauses, |clause| {
        formula.push(&clause.iter().map(literal).collect::<PyResult<Vec<_>>>()?);
        Ok(())
    })?;
    Ok(formula)
}

fn locate(py: Python<'_>, error: PyErr, index: usize) -> PyErr {
    let kind = error.get_type(py);
    if kind.is(py.get_type::<PyValueError>()) || kind.is(py.get_type::<PyTypeError>()) {
        PyErr::from_type(kind, format!("the clause at index {index}: {}", error.value(py)))
    } else {
        error
    }
}
