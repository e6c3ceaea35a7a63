//! Whether each RAT or witnessed lemma was checked against all its candidates.
//!
//! The candidates are the marked clauses only, and a worker that lags may mark one after another
//! has checked the lemma. Marks only grow, so it is enough to count them again.

use std::collections::BTreeMap;

use crate::drat::code::{ByCode, Code};
use crate::drat::marks::Marks;
use crate::drat::proof::{ClauseIndex, Proof};

/// The candidates that the check of one lemma saw.
pub(crate) struct Coverage {
    /// The literals that make a clause a candidate.
    pub(crate) touched: Vec<Code>,
    /// How often they occurred in the clauses that are needed at the lemma.
    pub(super) occurrences: usize,
}

/// By lemma, for those that are not RUP.
pub(crate) type Coverages = BTreeMap<ClauseIndex, Coverage>;

/// The last lemma that has gained a candidate since its check.
pub(super) fn last_stale(proof: &Proof, marks: &Marks, seen: &Coverages) -> Option<ClauseIndex> {
    if seen.is_empty() {
        return None;
    }
    let mut occurrences = ByCode::<usize>::new(proof.codes);
    let mut additions = marks.marked(proof).peekable();
    let mut deletions = marks.by_last_use(proof).into_iter().peekable();
    let mut stale = None;
    for (&lemma, coverage) in seen {
        while let Some(clause) = additions.next_if(|&clause| clause < lemma) {
            proof.clause(clause).iter().for_each(|&code| occurrences[code] += 1);
        }
        while let Some((_, clause)) = deletions.next_if(|&(last_use, _)| last_use < lemma) {
            proof.clause(clause).iter().for_each(|&code| occurrences[code] -= 1);
        }
        let count: usize = coverage.touched.iter().map(|&code| occurrences[code]).sum();
        if count != coverage.occurrences {
            stale = Some(lemma);
        }
    }
    stale
}
