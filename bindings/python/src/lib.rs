//! `qedsat._native`: the library's solver and requests for the Python package in `python/qedsat`,
//! which adds PySAT's conventions and the dataclasses. `_native.pyi` there gives the types.
//!
//! Whatever can take long runs without the GIL, and lets Python's signal handlers run now and then.

#![cfg(feature = "extension")]

mod arguments;
mod arrays;
mod clauses;
mod proof;
mod propagator;
mod reports;
mod requests;
mod run;
mod solver;

use std::io;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How long Ctrl-C may go unnoticed. Each look takes the GIL, which another thread may hold.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

pyo3::create_exception!(
    qedsat,
    Error,
    PyRuntimeError,
    "There is no answer: the kernel refused it, or the solver or the checker could not go on."
);

pyo3::create_exception!(
    qedsat,
    NotFinishedError,
    Error,
    "The limit on time or memory ended work that has no partial answer."
);

/// The subclass of `OSError` that fits `cause`, with a message that names the file.
fn os_error(cause: &io::Error, message: String) -> PyErr {
    io::Error::new(cause.kind(), message).into()
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add("NotFinishedError", module.py().get_type::<NotFinishedError>())?;
    module.add_class::<solver::Solver>()?;
    module.add_function(wrap_pyfunction!(requests::solve, module)?)?;
    module.add_function(wrap_pyfunction!(requests::check, module)?)?;
    module.add_function(wrap_pyfunction!(requests::audit, module)?)?;
    module.add_function(wrap_pyfunction!(requests::read_record, module)?)?;
    module.add_function(wrap_pyfunction!(requests::batch, module)?)?;
    module.add_function(wrap_pyfunction!(requests::convert, module)?)?;
    module.add_function(wrap_pyfunction!(requests::cube, module)?)?;
    module.add_function(wrap_pyfunction!(requests::conquer, module)?)?;
    module.add_function(wrap_pyfunction!(requests::job_status, module)?)?;
    module.add_function(wrap_pyfunction!(requests::serve, module)?)
}
