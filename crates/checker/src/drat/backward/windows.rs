//! What the workers know of each window of lemmas, so that lanes are run on it only once.
//!
//! Lanes find hints for all lemmas of a window, marked or not. A worker that lags may yet mark more of
//! them, and then finds their hints here. Invariant: a worker passes over a window only while another
//! is running lanes on it, and that one looks at its marks afterwards.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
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

/// The bytes of hints that may wait for workers that lag, for each worker.
const BYTES_PER_WORKER: usize = 4 << 20;

pub(super) struct Windows {
    /// By window, its state and how many workers have yet to come to it.
    windows: Vec<Mutex<(State, usize)>>,
    /// The bytes of the hints that wait, and how many they may be.
    bytes: AtomicUsize,
    most_bytes: usize,
}

impl Windows {
    pub(super) fn new(count: usize, workers: usize) -> Windows {
        let windows = (0..count).map(|_| Mutex::new((State::Untried, workers))).collect();
        Windows { windows, bytes: AtomicUsize::new(0), most_bytes: BYTES_PER_WORKER * workers }
    }

    /// Whether the hints of another window may wait.
    fn have_room(&self) -> bool {
        self.bytes.load(Relaxed) < self.most_bytes
    }

    /// The state of a window, for a worker that comes to it. If it is untried and there is a way to
    /// `run` lanes, it is done on return. The hints go once every worker has come.
    pub(super) fn visit(&self, index: usize, run: Option<impl FnOnce() -> WindowHints>) -> State {
        let (mut window, mut own) = (lock(&self.windows[index]), None);
        if let (State::Untried, Some(run)) = (&window.0, run) {
            window.0 = State::Running;
            drop(window);
            let hints = Arc::new(run());
            window = lock(&self.windows[index]);
            // Without room, whoever comes later has to find its own hints.
            if self.have_room() {
                self.bytes.fetch_add(hints.bytes(), Relaxed);
                window.0 = State::Done(Arc::clone(&hints));
            } else {
                window.0 = State::Untried;
            }
            own = Some(State::Done(hints));
        }
        let (state, awaited) = &mut *window;
        let found = own.unwrap_or_else(|| state.clone());
        *awaited = awaited.saturating_sub(1);
        if *awaited == 0
            && let State::Done(hints) = std::mem::take(state)
        {
            self.bytes.fetch_sub(hints.bytes(), Relaxed);
        }
        found
    }
}
