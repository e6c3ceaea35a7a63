//! When a search splits into cubes, and what that is worth in ticks.

use qedsat_formats::Formula;
use qedsat_solver::{Answer, Limits, RuleSet, Solver, Statistics};

use crate::support::{formula, options, random_ternary};

const EARLY: &str = "split_interval=2000 fork_delay=0 share_interval=50000";

fn run(formula: &Formula, settings: &str, conflicts: u64) -> (Answer, Statistics) {
    let mut solver = Solver::new(options(&format!("{EARLY} {settings}")), RuleSet::Rup);
    solver.control().set_limits(Limits { conflicts: Some(conflicts), ..Limits::default() });
    (solver.solve(formula).unwrap(), solver.statistics().clone())
}

fn refute(settings: &str) -> Statistics {
    let (answer, statistics) = run(&formula(&random_ternary(280, 1260, 1)), settings, u64::MAX);
    assert_eq!(answer, Answer::Unsatisfiable);
    statistics
}

#[test]
fn a_tree_of_cases_takes_fewer_ticks_in_cubes() {
    let (split, whole) = (refute(""), refute("split=0"));
    assert!(split.refuted_cubes > 50 && whole.splits == 0, "{split:?}");
    assert!(split.search_ticks < whole.search_ticks, "{split:?} {whole:?}");
}

#[test]
fn a_tree_that_is_too_large_is_tried_only_now_and_then() {
    let (_, statistics) = run(&formula(&random_ternary(2000, 10_000, 1)), "", 20_000);
    assert!((3..=5).contains(&statistics.abandoned_trees), "{statistics:?}");
    assert!(statistics.splits <= 15 * (statistics.abandoned_trees + 1), "{statistics:?}");
}

#[test]
fn threads_divide_the_cubes_among_them() {
    let (one, four) = (refute(""), refute("threads=4"));
    assert!(four.shared_splits >= 3, "{four:?}");
    assert!(
        2 * four.longest_path_ticks < one.search_ticks + one.simplify_ticks,
        "{one:?} {four:?}"
    );
}
