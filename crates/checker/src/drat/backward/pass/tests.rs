//! Schedules that threads would meet only now and then.

use qedsat_formats::{Input, ProofReader, read_dimacs};

use super::*;
use crate::crew::Crew;
use crate::drat::forward::{self, Loaded};
use crate::drat::lanes::Lanes;
use crate::monitor::Monitor;
use crate::options::Options;

fn load(cnf: &str, drat: &str) -> Loaded {
    let formula = read_dimacs(&mut Input::from_bytes("cnf", cnf), Default::default());
    let mut input = Input::from_bytes("drat", drat);
    let reader = ProofReader::new(&mut input, Default::default()).unwrap();
    let alone = (Crew::ALONE, Monitor::default());
    forward::load(&formula.unwrap().formula, reader, Options::default(), alone).unwrap()
}

fn for_two<'a>(proof: &'a Proof, marks: &'a Marks, scratch: &'a Scratch) -> Pass<'a> {
    let (memory, monitor) = (Memory::new(None), Monitor::default());
    let task = Task { all_steps: false, keep_going: false, threads: 2, memory, monitor };
    Pass::new(proof, marks, task, scratch, 0..proof.lemmas().len() as u64)
}

fn run(pass: &Pass<'_>, worker: WorkerId) -> Results {
    pass.run(worker, &mut Credit::default(), &Coverages::new()).unwrap()
}

/// Lemma 7 is RAT on 3 as long as only `-3 1 6` is needed after it. A worker that lags then checks
/// lemma 8, which needs `-3 4 5`. That candidate fails, and the pivot must become 7.
#[test]
fn a_candidate_that_is_marked_late_is_checked() {
    let cnf = "p cnf 7 6\n-3 1 6 0\n1 6 2 0\n1 6 -2 0\n-3 4 5 0\n-3 4 -5 0\n-1 -4 -3 0\n";
    let loaded = load(cnf, "3 7 0\n-3 4 0\n");
    let (proof, [redundant, late]) = (loaded.segments.whole().unwrap(), [7, 8].map(ClauseIndex));
    let (marks, scratch) = (Marks::new(proof, false, None), Scratch::new(Crew::ALONE, 0));
    marks.mark(ClauseIndex(1), late);
    marks.mark(redundant, late);
    let pass = for_two(proof, &marks, &scratch);

    assert!(marks.claim(late, 2));
    let mut all = run(&pass, 1);
    assert_eq!(all.coverages[&redundant].occurrences, 1);
    assert_eq!(coverage::last_stale(proof, &marks, &all.coverages), None);
    marks.release(late);
    all.merge(run(&pass, 2));
    assert_eq!(coverage::last_stale(proof, &marks, &all.coverages), Some(redundant));

    pass.settle(&mut all).unwrap();
    assert!(all.failure.is_none());
    assert_eq!(marks.owner(redundant), 3);
    assert_eq!(all.coverages[&redundant].touched, [!proof.clause(redundant)[1]]);
    assert_eq!(coverage::last_stale(proof, &marks, &all.coverages), None);
}

/// Each lemma needs the one before. The last is alone in its window, so the batch that is claimed with it
/// reaches into the first window, on which another worker is running lanes.
#[test]
fn a_worker_with_claims_in_a_window_that_another_is_at_sees_to_what_it_marks_there() {
    let links = String::from_iter((2..=514).map(|x| format!("-{x} {} 0\n", x + 1)));
    let lemmas = String::from_iter((2..=514).map(|x| format!("1 {} 0\nd 1 {x} 0\n", x + 1)));
    let loaded = load(&format!("p cnf 515 514\n1 2 0\n{links}"), &lemmas);
    let proof = loaded.segments.whole().unwrap();
    let (marks, scratch) = (Marks::new(proof, false, None), Scratch::new(Crew::ALONE, 0));
    let (pass, first) = (for_two(proof, &marks, &scratch), Window::all(proof).last().unwrap());
    marks.mark(ClauseIndex(first.end.0 - 1), first.end);
    let run_lanes = || {
        run(&pass, 1);
        Lanes::new(proof, &marks).prove(first, 0).0
    };
    pass.windows.visit(1, Some(run_lanes));
    assert!(proof.lemmas().all(|lemma| marks.owner(lemma) == 1));
}
