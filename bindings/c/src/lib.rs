//! qedsat as a C library. `include/ipasir.h` and `include/qedsat.h` state the interface.
//!
//! Every function goes through `Handle::enter`, so no panic reaches the caller, and a solver that
//! has met an error gives no further answer.
//!
//! # Safety
//! All functions share one contract. A solver is null, or comes from [`ipasir_init`] and has not
//! been released. A text is null or ends in a zero byte. A callback may be called with its data
//! until it is replaced, and returns normally. A clause that it returns ends in 0. A context is that of
//! the running callback.

#![expect(clippy::missing_safety_doc, reason = "the contract is stated once, above")]

mod callback;
mod handle;
mod propagator;
mod session;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::ptr;

use qedsat::{Limits, Status};

use callback::{Callback, Learn, Terminate};
pub use handle::Handle;
pub use propagator::*;
use session::{Fault, Session};

/// The name and version of the solver.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_signature() -> *const c_char {
    concat!("qedsat-", env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A solver without clauses.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_init() -> *mut Handle {
    panic::catch_unwind(|| Box::into_raw(Box::new(Handle::new(Session::new()))))
        .unwrap_or(ptr::null_mut())
}

/// Frees the solver, unless a call on it is still running.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_release(solver: *mut Handle) {
    // SAFETY: the solver is null or live.
    if unsafe { solver.as_ref() }.is_some_and(Handle::is_idle) {
        // SAFETY: it comes from `Box::into_raw`, no call is using it, and the caller gives it up.
        let solver = unsafe { Box::from_raw(solver) };
        let _ = panic::catch_unwind(AssertUnwindSafe(|| drop(solver)));
    }
}

/// Adds a literal to the open clause or, with 0, closes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_add(solver: Option<&Handle>, literal: i32) {
    Handle::enter(solver, "ipasir_add", |session| session.add(literal))
}

/// Assumes a literal in the next search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_assume(solver: Option<&Handle>, literal: i32) {
    Handle::enter(solver, "ipasir_assume", |session| session.assume(literal))
}

/// Returns 10 for satisfiable, 20 for unsatisfiable, and 0 for no answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_solve(solver: Option<&Handle>) -> c_int {
    Handle::enter(solver, "ipasir_solve", |session| {
        Ok(match session.solve()? {
            Status::Satisfiable => 10,
            Status::Unsatisfiable => 20,
            Status::Unknown => 0,
        })
    })
}

/// Whichever of the literal and its negation is true in the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_val(solver: Option<&Handle>, literal: i32) -> i32 {
    Handle::enter(solver, "ipasir_val", |session| {
        Ok(if session.solver().value(literal)? { literal } else { -literal })
    })
}

/// Whether the refutation used this assumption.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_failed(solver: Option<&Handle>, literal: i32) -> c_int {
    Handle::enter(solver, "ipasir_failed", |session| {
        Ok(session.solver().is_failed(literal)?.into())
    })
}

/// Has the search ask `function` whether to stop.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_set_terminate(
    solver: Option<&Handle>,
    data: *mut c_void,
    function: Option<Terminate>,
) {
    Handle::enter(solver, "ipasir_set_terminate", |session| {
        // SAFETY: the callback may be called with its data until it is replaced.
        let callback = function.map(|function| unsafe { Callback::new(function, data) });
        session.solver().set_terminate(callback.map(Callback::into_terminate));
        Ok(())
    })
}

/// Has the search show `function` its learned clauses of at most `max_length` literals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_set_learn(
    solver: Option<&Handle>,
    data: *mut c_void,
    max_length: c_int,
    function: Option<Learn>,
) {
    Handle::enter(solver, "ipasir_set_learn", |session| {
        // SAFETY: the callback may be called with its data until it is replaced.
        let callback = function.map(|function| unsafe { Callback::new(function, data) });
        let max_length = max_length.try_into().unwrap_or(0);
        session.solver().set_learn(max_length, callback.map(Callback::into_learn));
        Ok(())
    })
}

/// Has the kernel check every answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_certify(solver: Option<&Handle>) {
    Handle::enter(solver, "qedsat_certify", |session| session.certify())
}

/// Whether the kernel checks every answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_is_certifying(solver: Option<&Handle>) -> c_int {
    Handle::enter(solver, "qedsat_is_certifying", |session| Ok(session.is_certifying().into()))
}

/// Sets one of the solver's options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_set_option(
    solver: Option<&Handle>,
    name: *const c_char,
    value: u64,
) {
    Handle::enter(solver, "qedsat_set_option", |session| {
        // SAFETY: the name is null or ends in a zero byte.
        session.set_option(unsafe { text(name) }?, value)
    })
}

/// Has that many threads work on the solver's single search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_use_threads(solver: Option<&Handle>, threads: u32) {
    Handle::enter(solver, "qedsat_use_threads", |session| session.use_threads(threads as usize))
}

/// Writes the proof of the solver's single search to a file, or of all searches if that is named LIDRUP.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_write_proof(solver: Option<&Handle>, path: *const c_char) {
    Handle::enter(solver, "qedsat_write_proof", |session| {
        // SAFETY: the path is null or ends in a zero byte.
        session.write_proof(unsafe { text(path) }?.as_ref())
    })
}

/// Writes one LIDRUP proof of all searches, and the interaction file unless that path is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_write_lidrup(
    solver: Option<&Handle>,
    proof: *const c_char,
    interactions: *const c_char,
) {
    Handle::enter(solver, "qedsat_write_lidrup", |session| {
        // SAFETY: each path is null or ends in a zero byte.
        let path = |pointer: *const c_char| unsafe { text(pointer) }.map(Path::new);
        let interactions = (!interactions.is_null()).then(|| path(interactions)).transpose()?;
        session.write_lidrup(path(proof)?, interactions)
    })
}

/// Completes that proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_finish_proof(solver: Option<&Handle>) {
    Handle::enter(solver, "qedsat_finish_proof", |session| Ok(session.solver().finish_proof()?))
}

/// Adds a literal to the clause that holds in the next search alone or, with 0, closes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_constrain(solver: Option<&Handle>, literal: i32) {
    Handle::enter(solver, "qedsat_constrain", |session| session.constrain(literal))
}

/// Whether the refutation used that clause.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_constraint_failed(solver: Option<&Handle>) -> c_int {
    Handle::enter(solver, "qedsat_constraint_failed", |session| {
        Ok(session.solver().has_constraint_failed()?.into())
    })
}

/// Propagates the assumptions, and lists the literals that this assigns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_propagate(
    solver: Option<&Handle>,
    has_conflict: Option<&mut MaybeUninit<c_int>>,
) -> *const i32 {
    let result = Handle::enter(solver, "qedsat_propagate", |session| session.propagate());
    has_conflict
        .into_iter()
        .for_each(|it| _ = it.write(result.is_some_and(|(holds, _)| !holds).into()));
    result.map_or(ptr::null(), |(_, literals)| literals)
}

/// Lists the literals that are known to be true in every model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_fixed(solver: Option<&Handle>) -> *const i32 {
    Handle::enter(solver, "qedsat_fixed", |session| session.fixed().map(Some))
        .unwrap_or(ptr::null())
}

/// A new solver with the same clauses, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_copy(solver: Option<&Handle>) -> *mut Handle {
    let copy = Handle::enter(solver, "qedsat_copy", |session| session.copy().map(Some));
    copy.map_or(ptr::null_mut(), |copy| Box::into_raw(Box::new(Handle::new(copy))))
}

/// Connects a propagator or, with null, disconnects it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_connect(solver: Option<&Handle>, callbacks: Option<&Callbacks>) {
    Handle::enter(solver, "qedsat_connect", |session| {
        // SAFETY: the callbacks may be called with their data until they are replaced.
        Ok(match callbacks.map(|&callbacks| unsafe { Connected::new(callbacks) }) {
            Some(propagator) => session.solver().connect(Box::new(propagator)),
            None => session.solver().disconnect().map(drop),
        }?)
    })
}

/// Keeps a variable from being simplified away.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_freeze(solver: Option<&Handle>, literal: i32) {
    Handle::enter(solver, "qedsat_freeze", |session| Ok(session.solver().freeze(literal)?))
}

/// Lets the propagator see a variable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_observe(solver: Option<&Handle>, literal: i32) {
    Handle::enter(solver, "qedsat_observe", |session| Ok(session.solver().observe(literal)?))
}

/// Takes that back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_unobserve(solver: Option<&Handle>, literal: i32) {
    Handle::enter(solver, "qedsat_unobserve", |session| Ok(session.solver().unobserve(literal)?))
}

/// How many clauses have been taken on a propagator's word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_trusted_clauses(solver: Option<&Handle>) -> u64 {
    Handle::enter(solver, "qedsat_trusted_clauses", |session| {
        Ok(session.solver().trusted_clauses())
    })
}

/// Limits the conflicts of each later search. A negative number lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_limit_conflicts(solver: Option<&Handle>, conflicts: i64) {
    Handle::enter(solver, "qedsat_limit_conflicts", |session| {
        let conflicts = conflicts.try_into().ok();
        session.solver().set_limits(Limits { conflicts, ..Limits::default() });
        Ok(())
    })
}

/// Limits the solver's own memory. 0 lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_set_memory_limit(solver: Option<&Handle>, megabytes: u64) {
    Handle::enter(solver, "qedsat_set_memory_limit", |session| {
        session.set_memory_limit((megabytes > 0).then(|| megabytes.saturating_mul(1 << 20)));
        Ok(())
    })
}

/// Whether the last search gave up at the memory limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_is_out_of_memory(solver: Option<&Handle>) -> c_int {
    Handle::enter(solver, "qedsat_is_out_of_memory", |session| {
        Ok(session.is_out_of_memory().into())
    })
}

/// The solver's first error, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_error(solver: Option<&Handle>) -> *const c_char {
    solver.map_or(Some(c"the solver is null"), Handle::error).map_or(ptr::null(), CStr::as_ptr)
}

/// # Safety
/// `pointer` is null, or its bytes end in a zero and outlive the result.
unsafe fn text<'a>(pointer: *const c_char) -> Result<&'a str, Fault> {
    // SAFETY: as the caller promises.
    let bytes = (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) });
    bytes.and_then(|bytes| bytes.to_str().ok()).ok_or(Fault::BadText)
}
