//! The kernel behind an incremental solver, here one that is played by hand and often lies.

use qedsat_checker::{Implied, ImpliedError, ImpliedSink, ModelError};
use qedsat_formats::{ClauseId, Hint, Lit, Model, ProofSink};

fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::new(number).unwrap()).collect()
}

fn lemma(sink: &mut ImpliedSink, id: u64, clause: &[i32], hints: &[i64]) -> bool {
    let hints: Vec<Hint> = hints.iter().copied().map(Hint).collect();
    sink.add(ClauseId(id), &lits(clause), &hints).is_ok()
}

/// 1 implies 2, and 2 implies 3. The variables above 9 are the solver's.
fn chain() -> (Implied, ImpliedSink) {
    let (mut kernel, sink) = Implied::new(9);
    kernel.add_input(ClauseId(1), &lits(&[-1, 2])).unwrap();
    kernel.add_input(ClauseId(2), &lits(&[-2, 3])).unwrap();
    (kernel, sink)
}

#[test]
fn failures_and_a_refutation_pass_as_inputs_keep_coming() {
    let (mut kernel, mut sink) = chain();
    assert!(lemma(&mut sink, 3, &[3, -1], &[1, 2]));
    assert_eq!(kernel.check_failure(&lits(&[1, -3]), &lits(&[5, -3, 1])), Ok(()));
    kernel.add_input(ClauseId(4), &lits(&[1])).unwrap();
    kernel.add_input(ClauseId(5), &lits(&[-3])).unwrap();
    assert!(lemma(&mut sink, 6, &[], &[4, 1, 2, 5]));
    for id in [7, 10] {
        assert_eq!(kernel.check_failure(&[], &[]), Ok(()));
        assert!(lemma(&mut sink, id, &[], &[]) && lemma(&mut sink, id + 1, &[], &[]));
        kernel.add_input(ClauseId(id + 2), &lits(&[4])).unwrap();
    }
}

#[test]
fn a_failure_that_the_latest_lemma_does_not_show_is_refused() {
    for failed in [&[][..], &[1], &[1, 3]] {
        let (kernel, mut sink) = chain();
        let check = || kernel.check_failure(&lits(failed), &lits(&[1, 3, -3]));
        assert!(matches!(check(), Err(ImpliedError::Step(_))));
        assert!(lemma(&mut sink, 3, &[3, -1], &[1, 2]));
        assert!(matches!(check(), Err(ImpliedError::Step(_))));
    }
}

#[test]
fn what_has_failed_must_have_been_assumed() {
    let (kernel, mut sink) = chain();
    assert!(lemma(&mut sink, 3, &[3, -1], &[1, 2]));
    let refusal = kernel.check_failure(&lits(&[1, -3]), &lits(&[1, 3]));
    assert_eq!(refusal, Err(ImpliedError::NotAssumed(lits(&[-3])[0])));
}

#[test]
fn only_the_solvers_variables_can_be_pivots_and_only_the_callers_inputs() {
    let (mut kernel, mut sink) = chain();
    let reserved = |number| Err(ImpliedError::Reserved(lits(&[number])[0]));
    assert!(lemma(&mut sink, 3, &[10], &[]));
    assert_eq!(kernel.check_steps(), Ok(()));
    assert_eq!(kernel.check_failure(&lits(&[-10]), &lits(&[-10])), reserved(-10));
    assert_eq!(kernel.add_input(ClauseId(4), &lits(&[1, -10])), reserved(-10));
    // No clause holds -3, so a kernel for one formula would take this.
    assert!(!lemma(&mut sink, 4, &[3], &[]));
    assert!(matches!(kernel.check_steps(), Err(ImpliedError::Step(step)) if step.id.0 == 4));
}

#[test]
fn a_model_must_satisfy_the_assumptions_and_even_the_deleted_inputs() {
    let (kernel, mut sink) = chain();
    sink.delete(ClauseId(2), &[]).unwrap();
    let check = |true_variables: &[u32], assumptions: &[i32]| {
        kernel.check_model(&Model::new(4, true_variables.to_vec()), &lits(assumptions))
    };
    assert_eq!(check(&[2, 3], &[-1, 2]), Ok(()));
    assert_eq!(check(&[2, 3], &[2, 4]), Err(ImpliedError::Assumption(lits(&[4])[0])));
    let refusal = check(&[2], &[]);
    assert!(matches!(refusal, Err(ImpliedError::Model(ModelError::Falsified { .. }))));
}

#[test]
fn changes_are_checked_against_the_values_before_them_and_against_new_inputs() {
    let (mut kernel, _) = chain();
    let is_falsified = |result| matches!(result, Err(ImpliedError::Model(_)));
    assert!(is_falsified(kernel.check_changes(&lits(&[-1]), &[])));
    assert_eq!(kernel.check_changes(&lits(&[-2]), &lits(&[-1])), Ok(()));
    assert!(is_falsified(kernel.check_changes(&lits(&[1]), &[])));
    assert!(is_falsified(kernel.check_changes(&[], &[])));
    assert_eq!(kernel.check_changes(&lits(&[2, 3]), &[]), Ok(()));
    let unmet = Err(ImpliedError::Assumption(lits(&[-4])[0]));
    assert_eq!(kernel.check_changes(&[], &lits(&[-4])), unmet);
    kernel.add_input(ClauseId(3), &lits(&[-3, -1])).unwrap();
    assert!(is_falsified(kernel.check_changes(&[], &[])));
}

#[test]
fn the_solver_can_cite_only_a_clause_that_was_vouched_for_and_only_once() {
    let (kernel, mut sink) = chain();
    kernel.voucher().vouch_for(lits(&[1]));
    (3..=4).for_each(|id| sink.cite_vouched(ClauseId(id)).unwrap());
    assert!(lemma(&mut sink, 5, &[2], &[3, 1]) && !lemma(&mut sink, 6, &[2], &[4, 1]));
    assert_eq!(kernel.trusted_clauses(), 1);
    assert!(kernel.check_model(&Model::new(3, Vec::new()), &[]).is_err());
}
