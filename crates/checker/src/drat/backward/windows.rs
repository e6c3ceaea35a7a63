//! What the workers know of each window of lemmas, so that lanes are run on it only once.
//!
//! Lanes find hints for all lemmas of a window, marked or not. A worker that lags may yet mark more of
//! them, and then finds their hints here. Invariant: a worker passes over a window only while another
//! is running lanes on it, and that one looks at its marks afterwards.

use std::sync::{Arc, Mutex};

use crate::drat::lanes::WindowHints;
use crate::threads::lock;

#[derive(Clone, Default)]
pub(super) enum State {
    #[default]
    Untried,
    /// Another worker is at it.
    Running,
    Done(Arc<WindowHints>),
}

/// By window, its state and how many workers have yet to come to it.
pub(super) struct Windows(Vec<Mutex<(State, usize)>>);

impl Windows {
    pub(super) fn new(count: usize, workers: usize) -> Windows {
        Windows((0..count).map(|_| Mutex::new((State::Untried, workers))).collect())
    }

    /// The state of a window, for a worker that comes to it. If it is untried and there is a way to
    /// `run` lanes, it is done on return. The hints go once every worker has come.
    pub(super) fn visit(&self, index: usize, run: Option<impl FnOnce() -> WindowHints>) -> State {
        let mut window = lock(&self.0[index]);
        if let (State::Untried, Some(run)) = (&window.0, run) {
            window.0 = State::Running;
            drop(window);
            let hints = Arc::new(run());
            window = lock(&self.0[index]);
            window.0 = State::Done(hints);
        }
        let (state, awaited) = &mut *window;
        *awaited = awaited.saturating_sub(1);
        if *awaited == 0 { std::mem::take(state) } else { state.clone() }
    }
}
