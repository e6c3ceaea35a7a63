//! Whole runs under a model checker. It finds a deadlock or a lost wake-up, since no wait times out there.

use std::io;
use std::sync::{Arc, Mutex, OnceLock};

use qedsat_formats::{EventSink, Formula, Lit, ProofEvent};
use shuttle::scheduler::{PctScheduler, RandomScheduler};
use shuttle::{Config, MaxSteps, Runner};

use crate::{Answer, Options, RuleSet, SolveError, Solver, Statistics};

/// Keeps the steps as text, and fails once it has `room` of them.
struct Transcript {
    steps: Arc<Mutex<Vec<String>>>,
    room: usize,
}

impl EventSink for Transcript {
    fn wants_hints(&self) -> bool {
        true
    }

    fn event(&mut self, event: &ProofEvent) -> io::Result<()> {
        let mut steps = self.steps.lock().unwrap();
        steps.push(format!("{event:?}"));
        if steps.len() < self.room { Ok(()) } else { Err(io::ErrorKind::StorageFull.into()) }
    }
}

fn random_formula(clauses: usize) -> Formula {
    let (mut random, mut formula) = (fastrand::Rng::with_seed(3), Formula::default());
    let mut lit = || Lit::new(random.i32(1..=90) * [1, -1][random.usize(..2)]).unwrap();
    (0..clauses).for_each(|_| formula.push(&[lit(), lit(), lit()]));
    formula
}

type Run = (Result<Answer, SolveError>, Statistics, Vec<String>);

fn solve(formula: &Formula, threads: u64, share_delay: u64, room: usize) -> Run {
    let options = Options { threads, share_delay, ..Options::default() };
    let options = Options { fork_delay: 0, share_interval: 1000, simplify: false, ..options };
    let options = Options { split_interval: 20, ..options };
    let (mut solver, steps) = (Solver::new(options, RuleSet::Rup), Arc::default());
    solver.write_events_to(Box::new(Transcript { steps: Arc::clone(&steps), room }));
    let answer = solver.solve(formula);
    let steps = std::mem::take(&mut *steps.lock().unwrap());
    (answer, solver.statistics().clone(), steps)
}

/// Runs `test` under random schedules, and under ones that starve a thread for long.
fn under_many_schedules(test: impl Fn() + Clone + Send + Sync + 'static) {
    let mut config = Config::new();
    (config.stack_size, config.max_steps, config.silence_warnings) =
        (1 << 20, MaxSteps::None, true);
    Runner::new(RandomScheduler::new_from_seed(1, 40), config.clone()).run(test.clone());
    Runner::new(PctScheduler::new_from_seed(1, 5, 40), config).run(test);
}

#[test]
fn every_schedule_gives_the_same_answer_counts_and_proof() {
    for (clauses, threads, delay) in [(420, 2, 0), (420, 3, 2), (370, 4, 1)] {
        let (formula, first) = (random_formula(clauses), Arc::new(OnceLock::new()));
        under_many_schedules(move || {
            let (answer, statistics, steps) = solve(&formula, threads, delay, usize::MAX);
            assert!(statistics.imported > 0 && statistics.searches == threads);
            assert!(statistics.splits > 0);
            let run = (answer.unwrap(), statistics, steps);
            assert!(*first.get_or_init(|| run.clone()) == run);
        });
    }
}

#[test]
fn a_failed_write_ends_all_threads_under_every_schedule() {
    let formula = random_formula(420);
    under_many_schedules(move || {
        let (answer, statistics, _) = solve(&formula, 3, 1, formula.len() + 100);
        assert!(matches!(answer, Err(SolveError::Proof(_))) && statistics.searches == 3);
    });
}
