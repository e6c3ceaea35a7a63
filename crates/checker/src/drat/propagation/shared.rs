//! Occurrence lists of the short clauses that a segment inherits, for all workers at once.
//!
//! Nearly all of a large formula is such clauses. Their lists hold their other literals and never change,
//! so a worker needs neither a copy nor a watch of one, until it has used that clause itself.
//!
//! Invariant: no list is long. Watches move off a literal that is in very many clauses, and these lists cannot.

use crate::drat::bits::ClauseSet;
use crate::drat::code::{ByCode, Code};
use crate::drat::proof::{ClauseIndex, Proof};
use crate::pages;

/// A clause is not shared if one of its literals is in more short ones.
const LONGEST_LIST: usize = 1024;

#[derive(Clone, Copy, Default)]
pub(crate) struct Occurrence {
    /// The second is [`Code::FALSE`] in a binary clause.
    pub(super) others: [Code; 2],
    pub(crate) clause: ClauseIndex,
    deleted_at: ClauseIndex,
}

pub(crate) struct SharedClauses {
    members: ClauseSet,
    /// By literal, where its list starts. That of the next literal is where it ends.
    starts: ByCode<usize>,
    /// In each list, those that live longest come first.
    occurrences: Vec<Occurrence>,
}

impl SharedClauses {
    pub(crate) fn new(proof: &Proof) -> SharedClauses {
        let short = || proof.inputs().filter(|&clause| matches!(proof.clause(clause).len(), 2 | 3));
        let mut counts = ByCode::<usize>::new(proof.codes);
        short().flat_map(|clause| proof.clause(clause)).for_each(|&literal| counts[literal] += 1);
        let (mut members, mut starts) = (ClauseSet::new(proof.end()), ByCode::new(proof.codes + 1));
        for clause in short() {
            let literals = proof.clause(clause);
            if literals.iter().all(|&literal| counts[literal] <= LONGEST_LIST) {
                members.insert(clause);
                literals.iter().for_each(|&literal| starts[literal] += 1);
            }
        }
        let mut total = 0;
        for literal in starts.codes() {
            total += starts[literal];
            starts[literal] = total;
        }
        let mut occurrences = pages::table(total);
        let by_death = proof.deletions().iter().copied().chain(proof.survivors());
        for clause in by_death.filter(|&clause| members.contains(clause)) {
            let (literals, deleted_at) = (proof.clause(clause), proof.deleted_at(clause));
            let [a, b, c] = [literals[0], literals[1], *literals.get(2).unwrap_or(&Code::FALSE)];
            for (&literal, others) in literals.iter().zip([[b, c], [a, c], [a, b]]) {
                starts[literal] -= 1;
                occurrences[starts[literal]] = Occurrence { others, clause, deleted_at };
            }
        }
        SharedClauses { members, starts, occurrences }
    }

    #[inline]
    pub(super) fn contains(&self, clause: ClauseIndex) -> bool {
        self.members.contains(clause)
    }

    /// The clauses that hold `literal`, among dead ones.
    #[inline]
    pub(crate) fn list(&self, literal: Code) -> &[Occurrence] {
        &self.occurrences[self.starts[literal]..self.starts[Code(literal.0 + 1)]]
    }

    /// Those that are live `now`, from the position `first` on.
    #[inline]
    pub(crate) fn live(
        &self,
        literal: Code,
        first: usize,
        now: ClauseIndex,
    ) -> impl Iterator<Item = &Occurrence> {
        self.list(literal)[first..].iter().take_while(move |it| it.deleted_at > now)
    }
}
