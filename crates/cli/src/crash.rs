//! The end of a process that cannot go on: it still says why, leaves true reports, and exits with 2.
//!
//! Memory runs out in three ways. An allocation of ours fails; or the standard library panics, since
//! it cannot start a thread; or it or the C library aborts, since they cannot set one up.

use std::backtrace::Backtrace;
use std::io::{self, ErrorKind, Write};
use std::sync::OnceLock;
use std::{env, panic};

use qedsat_requests::Context;

use crate::allocator::{self, Allocator};
use crate::error::ERROR;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator { on_failure: out_of_memory };

static CONTEXT: OnceLock<Context> = OnceLock::new();

/// Installs the handlers. It must be called before any thread is started.
pub fn prepare() {
    system::prepare();
    let (report_panic, wants_backtrace) = (panic::take_hook(), take_wish_for_backtraces());
    panic::set_hook(Box::new(move |panic| {
        end_if_memory_was_refused();
        report_panic(panic);
        if wants_backtrace {
            let _ = write!(io::stderr(), "{}", Backtrace::force_capture());
        }
    }));
}

/// The standard library would print one before it aborts too, and so lose the system's last error.
fn take_wish_for_backtraces() -> bool {
    const WISH: &str = "RUST_BACKTRACE";
    let is_wished = env::var_os(WISH).is_some_and(|value| value != "0");
    if is_wished {
        // SAFETY: no other thread has been started.
        unsafe { env::remove_var(WISH) };
    }
    is_wished
}

/// Makes `context` the one whose report must tell of a sudden end.
pub fn watch(context: &Context) {
    let _ = CONTEXT.set(context.clone());
}

/// Makes the report tell of the error `why`, and removes the outputs that are not finished.
pub fn retract(why: &str) {
    CONTEXT.get().inspect(|context| context.abandon(why));
}

fn end_if_memory_was_refused() {
    if io::Error::last_os_error().kind() == ErrorKind::OutOfMemory {
        out_of_memory();
    }
}

fn out_of_memory() -> ! {
    if allocator::take_over() {
        system::complain(b"qedsat: error: out of memory\n");
        system::exit_soon();
        // If this fails too, the report still says "not finished".
        retract("out of memory");
    }
    system::exit()
}

#[cfg(unix)]
mod system {
    use std::ffi::c_int;

    /// How long the last reports may take, in seconds. They may wait for a lock of a halted thread.
    const PATIENCE: u32 = 5;

    pub fn prepare() {
        extern "C" fn on_abort(_: c_int) {
            super::end_if_memory_was_refused();
            // SAFETY: both may be called at any time. The signal arrives when this handler returns.
            unsafe {
                libc::signal(libc::SIGABRT, libc::SIG_DFL);
                libc::raise(libc::SIGABRT);
            }
        }
        // SAFETY: the handler ends the process, or passes the signal on to the default action.
        unsafe { libc::signal(libc::SIGABRT, on_abort as extern "C" fn(c_int) as usize) };
        save_address_space();
    }

    /// glibc sets 64 MB of addresses aside for each thread, all of which count under `ulimit -v`.
    fn save_address_space() {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: the call fills a plain struct.
        unsafe {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
            libc::getrlimit(libc::RLIMIT_AS, &mut limit);
            if limit.rlim_cur < 4 << 30 {
                crate::allocator::use_one_heap();
            }
        }
    }

    /// Writes to standard error without its lock.
    pub fn complain(line: &[u8]) {
        // SAFETY: the pointer and the length are those of a slice.
        unsafe { libc::write(libc::STDERR_FILENO, line.as_ptr().cast(), line.len()) };
    }

    pub fn exit_soon() {
        extern "C" fn on_alarm(_: c_int) {
            exit()
        }
        // SAFETY: the handler only ends the process.
        unsafe {
            libc::signal(libc::SIGALRM, on_alarm as extern "C" fn(c_int) as usize);
            libc::alarm(PATIENCE);
        }
    }

    /// Ends the process without running anything that might allocate or wait.
    pub fn exit() -> ! {
        // SAFETY: this may be called at any time.
        unsafe { libc::_exit(super::ERROR.into()) }
    }
}

#[cfg(not(unix))]
mod system {
    use std::io::{self, Write};

    pub fn prepare() {}

    pub fn complain(line: &[u8]) {
        let _ = io::stderr().write_all(line);
    }

    pub fn exit_soon() {}

    pub fn exit() -> ! {
        std::process::exit(super::ERROR.into())
    }
}
