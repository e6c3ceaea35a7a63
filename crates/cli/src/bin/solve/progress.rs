//! The progress lines of a search.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use qedsat::solver::Progress;

use crate::console::Console;
use crate::supervisor::Stop;

const HEADER: &str =
    "    seconds    mode   conflicts   restarts  variables irredundant    learned   glue   level";
const LINES_PER_HEADER: u64 = 20;

/// An observer that prints every event when verbose, and otherwise fewer as the run grows long.
pub fn table(console: Console, stop: Stop) -> impl FnMut(&Progress) + Send {
    let start = Instant::now();
    let mut due = Duration::ZERO;
    let mut printed = 0;
    move |progress| {
        let elapsed = start.elapsed();
        if elapsed < due && !console.is_verbose() {
            return;
        }
        due = elapsed + (elapsed / 10).clamp(Duration::from_millis(500), Duration::from_secs(30));
        if printed % LINES_PER_HEADER == 0 {
            console.comment("");
            console.comment(HEADER);
        }
        printed += 1;
        if console.try_comment(line(elapsed, progress)).is_err() {
            // Nobody is left to read the answer.
            stop.store(true, Relaxed);
        }
    }
}

fn line(elapsed: Duration, progress: &Progress) -> String {
    let Progress { event, conflicts, restarts, variables, irredundant, learned, .. } = progress;
    let Progress { glue, level, .. } = progress;
    let mode = if progress.stable { "stable" } else { "focused" };
    format!(
        "{event} {:>9.2} {mode:>7} {conflicts:>11} {restarts:>10} {variables:>10} \
         {irredundant:>11} {learned:>10} {glue:>6.1} {level:>7.1}",
        elapsed.as_secs_f64()
    )
}
