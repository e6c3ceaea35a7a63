//! Clauses from an array of integers, such as NumPy's, in one copy and with no loop in Python.
//!
//! A flat array has a 0 after each clause. A matrix has a clause in each row, padded with zeros. Neither can
//! hold the empty clause, since a stray 0 or a row of padding would make any formula unsatisfiable.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyMemoryView, PyTuple};

pub struct Array {
    numbers: Vec<i32>,
    /// That of a row, if it is a matrix.
    width: Option<usize>,
}

impl Array {
    /// The array that `object` is, if it has one or two dimensions and holds integers.
    pub fn of(object: &Bound<'_, PyAny>) -> PyResult<Option<Array>> {
        let is_other = object.is_instance_of::<PyList>()
            || object.is_instance_of::<PyTuple>()
            || object.is_instance_of::<PyBytes>()
            || object.is_instance_of::<PyByteArray>();
        let Some(view) = (!is_other).then(|| PyMemoryView::from(object).ok()).flatten() else {
            return Ok(None);
        };
        // The buffer of a masked array holds the values under its mask too.
        if object.hasattr("mask")? {
            return Ok(None);
        }
        let format: String = view.getattr("format")?.extract()?;
        let shape: Vec<usize> = view.getattr("shape")?.extract()?;
        let (code, size) = (
            format.trim_start_matches(['@', '=', '<', '>', '!']),
            view.getattr("itemsize")?.extract()?,
        );
        if code.len() != 1 || !"bhilqnBHILQN".contains(code) || !(1..=2).contains(&shape.len()) {
            return Ok(None);
        }
        let is_big_endian = format.starts_with(['>', '!'])
            || cfg!(target_endian = "big") && !format.starts_with('<');
        let is_signed = code.bytes().all(|letter| letter.is_ascii_lowercase());
        let bytes = view.call_method0("tobytes")?;
        let number = |(index, bytes): (usize, &[u8])| {
            let value = decode(bytes, is_big_endian, is_signed);
            i32::try_from(value).map_err(|_| {
                PyValueError::new_err(format!(
                    "the array's entry {index}: {value} is too large for a literal"
                ))
            })
        };
        let numbers =
            bytes.cast::<PyBytes>()?.as_bytes().chunks_exact(size).enumerate().map(number);
        let width = shape.get(1).copied();
        if width == Some(0) && shape[0] > 0 {
            return Err(PyValueError::new_err("the array's rows have no literals"));
        }
        Ok(Some(Array { numbers: numbers.collect::<PyResult<_>>()?, width }))
    }

    /// The entries of a flat array.
    pub fn into_flat(self) -> Option<Vec<i32>> {
        self.width.is_none().then_some(self.numbers)
    }

    pub fn clauses(&self) -> Box<dyn Iterator<Item = PyResult<&[i32]>> + '_> {
        match self.width {
            None => Box::new(self.numbers.split_inclusive(|&number| number == 0).map(|run| {
                let clause = run
                    .strip_suffix(&[0])
                    .ok_or_else(|| PyValueError::new_err("it has no closing 0"));
                clause.and_then(with_literals)
            })),
            Some(width) => Box::new(self.numbers.chunks_exact(width.max(1)).map(|row| {
                with_literals(
                    &row[..row.iter().rposition(|&number| number != 0).map_or(0, |last| last + 1)],
                )
            })),
        }
    }
}

fn with_literals(clause: &[i32]) -> PyResult<&[i32]> {
    let why = "it has only zeros; to add the empty clause, pass an empty list";
    if clause.is_empty() { Err(PyValueError::new_err(why)) } else { Ok(clause) }
}

#[inline]
fn decode(bytes: &[u8], is_big_endian: bool, is_signed: bool) -> i128 {
    let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
    let value =
        if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) };
    let spare = 64 - 8 * bytes.len();
    if is_signed { ((value << spare) as i64 >> spare).into() } else { value.into() }
}
