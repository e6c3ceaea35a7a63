//! The threads of one pass. A crew of one is the caller's own thread.

use std::error::Error;
use std::ops::ControlFlow::{self, Continue};
use std::sync::{Mutex, MutexGuard};
use std::{io, mem};

use rayon::prelude::*;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::error::CheckError;
use crate::threads::{diagnose_spawn, lock};

#[derive(Clone, Copy)]
pub(crate) struct Crew<'a>(Option<&'a ThreadPool>);

impl Crew<'_> {
    pub(crate) const ALONE: Crew<'static> = Crew(None);

    /// Calls `work` with a crew of that many `threads`, which have all ended on return.
    pub(crate) fn with<T>(
        threads: usize,
        work: impl FnOnce(Crew<'_>) -> Result<T, CheckError>,
    ) -> Result<T, CheckError> {
        if threads <= 1 {
            return work(Crew::ALONE);
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads);
        let pool = pool.thread_name(|_| "checker".into());
        pool.build_scoped(ThreadBuilder::run, |pool| work(Crew(Some(pool)))).map_err(|error| {
            let cause = error.source().map_or_else(|| error.to_string(), ToString::to_string);
            CheckError::Threads(diagnose_spawn(io::Error::other(cause)).to_string())
        })?
    }

    pub(crate) fn size(self) -> usize {
        self.0.map_or(1, ThreadPool::current_num_threads)
    }

    /// The number of this thread in its crew, from 0.
    pub(crate) fn member() -> usize {
        rayon::current_thread_index().unwrap_or(0)
    }

    /// Calls `work` on each of the `items`, in any order and side by side.
    pub(crate) fn for_each<T: Send>(self, items: &mut [T], work: impl Fn(&mut T) + Sync) {
        match self.0 {
            Some(pool) if items.len() > 1 => {
                pool.install(|| items.par_iter_mut().with_max_len(1).for_each(&work));
            }
            _ => items.iter_mut().for_each(work),
        }
    }

    /// Has `consume` take each round that `produce` has filled, while that fills the next. It ends when
    /// `consume` breaks, or has had the round on which `produce` did. Returns how each stands then.
    pub(crate) fn pipeline<R: Default + Send, P: Send, C: Send>(
        self,
        mut produce: impl FnMut(&mut R) -> ControlFlow<P> + Send,
        mut consume: impl FnMut(&mut R) -> ControlFlow<C> + Send,
    ) -> (ControlFlow<P>, ControlFlow<C>) {
        let Some(pool) = self.0 else { return in_turn(produce, consume) };
        pool.install(|| {
            let (mut full, mut next) = <(R, R)>::default();
            let (mut produced, mut consumed) = (produce(&mut full), Continue(()));
            while produced.is_continue() && consumed.is_continue() {
                (consumed, produced) = rayon::join(|| consume(&mut full), || produce(&mut next));
                mem::swap(&mut full, &mut next);
            }
            (produced, if consumed.is_continue() { consume(&mut full) } else { consumed })
        })
    }
}

/// As [`Crew::pipeline`], with both on this thread.
pub(crate) fn in_turn<R: Default, P, C>(
    mut produce: impl FnMut(&mut R) -> ControlFlow<P>,
    mut consume: impl FnMut(&mut R) -> ControlFlow<C>,
) -> (ControlFlow<P>, ControlFlow<C>) {
    let mut round = R::default();
    loop {
        let (produced, consumed) = (produce(&mut round), consume(&mut round));
        if produced.is_break() || consumed.is_break() {
            return (produced, consumed);
        }
    }
}

/// Scratch state for each thread of a crew.
pub(crate) struct PerThread<T>(Vec<Apart<T>>);

/// On cache lines of its own.
#[repr(align(128))]
struct Apart<T>(Mutex<T>);

impl<T> PerThread<T> {
    pub(crate) fn new(crew: Crew<'_>, make: impl Fn() -> T) -> PerThread<T> {
        PerThread((0..crew.size()).map(|_| Apart(Mutex::new(make()))).collect())
    }

    /// That of this thread, which must not call on the crew while it has it.
    pub(crate) fn get(&self) -> MutexGuard<'_, T> {
        lock(&self.0[Crew::member() % self.0.len()].0)
    }
}
