//! The boundary between C and the solver.
//!
//! IPASIR cannot report an error, and a caller that missed one would go on with a formula other
//! than it meant. So the first error is kept, and every later call does nothing and returns 0.

use std::any::Any;
use std::ffi::{CStr, CString};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, OnceLock, TryLockError};

use crate::session::{Fault, Session};

/// What a C caller's `void *` points to.
pub struct Handle {
    /// Never waited for: the lock turns a call from a callback or a second thread into an error.
    session: Mutex<Session>,
    error: OnceLock<CString>,
}

impl Handle {
    pub(crate) fn new(session: Session) -> Handle {
        Handle { session: Mutex::new(session), error: OnceLock::new() }
    }

    /// Runs `call` on behalf of the C function `name`.
    #[inline]
    pub(crate) fn enter<T: Default>(
        handle: Option<&Handle>,
        name: &str,
        call: impl FnOnce(&mut Session) -> Result<T, Fault>,
    ) -> T {
        let Some(handle) = handle.filter(|it| it.error().is_none()) else { return T::default() };
        let result = panic::catch_unwind(AssertUnwindSafe(|| call(&mut *handle.session()?)));
        match result.unwrap_or_else(|payload| Err(Fault::Panic(message(&*payload)))) {
            // A callback may have caused an error meanwhile.
            Ok(value) if handle.error().is_none() => return value,
            Ok(_) => {}
            Err(fault) => handle.fail(name, &fault),
        }
        T::default()
    }

    /// Whether no call is running. If one is, that is the solver's error.
    pub(crate) fn is_idle(&self) -> bool {
        self.session().inspect_err(|fault| self.fail("ipasir_release", fault)).is_ok()
    }

    pub(crate) fn error(&self) -> Option<&CStr> {
        self.error.get().map(CString::as_c_str)
    }

    fn session(&self) -> Result<MutexGuard<'_, Session>, Fault> {
        match self.session.try_lock() {
            Ok(session) => Ok(session),
            Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => Err(Fault::Busy),
        }
    }

    #[cold]
    fn fail(&self, name: &str, fault: &Fault) {
        let text = format!("{name}: {fault}").replace('\0', "\\0");
        self.error.get_or_init(|| CString::new(text).unwrap_or_default());
    }
}

fn message(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic").to_owned()
}

#[cfg(test)]
mod tests {
    use crate::*;

    #[test]
    fn a_panic_becomes_the_error_and_no_answer_follows() {
        extern "C" fn solve_with_a_bug(solver: Option<&Handle>) -> c_int {
            Handle::enter(solver, "solve_with_a_bug", |_| panic!("index {} is\0out", 7))
        }

        let pointer = ipasir_init();
        // SAFETY: the solver is live until the last line.
        unsafe {
            let solver = pointer.as_ref();
            assert_eq!(ipasir_solve(solver), 10);
            assert_eq!(solve_with_a_bug(solver), 0);
            assert_eq!(ipasir_solve(solver), 0);
            assert_eq!(
                CStr::from_ptr(qedsat_error(solver)),
                c"solve_with_a_bug: a bug in qedsat, please report it: index 7 is\\0out"
            );
            ipasir_release(pointer);
        }
    }
}
