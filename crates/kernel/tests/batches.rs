//! Lemmas that are staged, and checked in runs.

use qedsat_kernel::{Batcher, Inspector, Kernel, Receipt, Refusal};

/// The satisfiable clauses `1 2`, `1 -2` and `-1 2`, with these lemmas staged from slot 4 on.
fn staged(lemmas: &[&[i32]]) -> Batcher {
    let mut kernel = Kernel::one_shot();
    for (slot, clause) in (1..).zip([[1, 2], [1, -2], [-1, 2]]) {
        kernel.add_input(slot, &clause).unwrap();
    }
    let mut batcher = Batcher::open(kernel);
    (4..).zip(lemmas).for_each(|(slot, lemma)| batcher.stage(slot, lemma).unwrap());
    batcher
}

fn inspect(batcher: &Batcher, index: usize, hints: &[i32]) -> Result<Receipt, Refusal> {
    let mut inspector = Inspector::idle();
    inspector.start(batcher, index);
    inspector.inspect(batcher, hints).map(|()| inspector.receipt())
}

#[test]
fn a_lemma_may_cite_only_those_staged_before_it() {
    let batcher = staged(&[&[-1], &[-1], &[-1]]);
    assert!(inspect(&batcher, 1, &[4]).is_ok());
    for hint in [5, 6] {
        assert_eq!(inspect(&batcher, 1, &[hint]).unwrap_err(), Refusal::AbsentHint { position: 0 });
    }
    assert_eq!(inspect(&batcher, 0, &[3]).unwrap_err(), Refusal::NoConflict);
    assert_eq!(inspect(&batcher, 3, &[4]).unwrap_err(), Refusal::BadSlot);
}

#[test]
fn a_run_after_a_gap_is_not_accepted() {
    let mut batcher = staged(&[&[-1], &[-1]]);
    assert_eq!(batcher.accept(inspect(&batcher, 1, &[4]).unwrap()), Err(Refusal::BadSlot));
}

#[test]
fn only_the_accepted_lemmas_outlast_their_batch() {
    let mut batcher = staged(&[&[1], &[-1]]);
    batcher.accept(inspect(&batcher, 0, &[1, 2]).unwrap()).unwrap();
    let refusal = batcher.add_witnessed(6, &[], &[], &[], &[4, 5]);
    assert_eq!(refusal, Err(Refusal::AbsentHint { position: 1 }));
    assert_eq!((batcher.clause(4), batcher.clause(5)), (vec![1], vec![]));
}

#[test]
fn a_lemma_that_takes_the_slot_of_an_accepted_one_is_not_accepted_with_it() {
    let mut batcher = staged(&[&[1]]);
    batcher.accept(inspect(&batcher, 0, &[1, 2]).unwrap()).unwrap();
    batcher.stage(4, &[-1]).unwrap();
    batcher.settle();
    assert_eq!(batcher.clause(4), []);
}

#[test]
fn the_empty_clause_cannot_be_staged() {
    let mut batcher = staged(&[]);
    assert_eq!(batcher.stage(4, &[]), Err(Refusal::NoConflict));
    assert!(!batcher.is_refuted());
}

#[test]
fn a_receipt_for_an_earlier_batch_is_not_accepted() {
    let mut batcher = staged(&[&[1]]);
    let receipt = inspect(&batcher, 0, &[1, 2]).unwrap();
    batcher.settle();
    batcher.stage(4, &[-1]).unwrap();
    assert_eq!(batcher.accept(receipt), Err(Refusal::BadSlot));
}
