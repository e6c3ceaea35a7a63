//! The progress bar of a long check.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use qedsat::checker::{Phase, Progress};

use crate::console::lock;

/// A check that is over sooner shows no bar.
const DELAY: Duration = Duration::from_millis(500);

/// One bar for each phase, on standard error. Dropping it clears the line.
pub struct Bars {
    start: Instant,
    current: Mutex<Option<(Phase, ProgressBar)>>,
}

impl Bars {
    pub fn new() -> Bars {
        Bars { start: Instant::now(), current: Mutex::new(None) }
    }

    pub fn show(&self, progress: Progress) {
        if self.start.elapsed() < DELAY {
            return;
        }
        let mut current = lock(&self.current);
        current.take_if(|(phase, _)| *phase != progress.phase);
        let (_, bar) = current.get_or_insert_with(|| (progress.phase, new_bar(progress)));
        if let Some(total) = progress.total {
            bar.set_length(total);
        }
        bar.set_position(progress.done);
    }
}

fn new_bar(progress: Progress) -> ProgressBar {
    let name = match progress.phase {
        Phase::Reading => "reading",
        Phase::Elaborating => "finding hints",
        Phase::Replaying => "checking hints",
    };
    let template = match (progress.total, progress.phase) {
        (Some(_), _) => "{msg:<14} {wide_bar} {percent:>3}%, {eta} left",
        (None, Phase::Reading) => "{msg:<14} {bytes} at {bytes_per_sec}",
        (None, _) => "{msg:<14} {human_pos} lemmas",
    };
    let bar = ProgressBar::no_length()
        .with_style(ProgressStyle::with_template(template).expect("the templates are well formed"))
        .with_message(name)
        .with_position(progress.done)
        .with_finish(ProgressFinish::AndClear);
    // What was done before the bar appeared must not count toward its speed.
    bar.tick();
    bar.reset_eta();
    bar
}
