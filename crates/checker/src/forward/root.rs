//! Unit propagation under no assumption, as clauses come and go.
//!
//! Few literals ever become facts, so the watches are built to be cheap to add rather than to visit:
//! linked lists that drop deleted clauses when they meet them. Invariant, between steps and until a
//! conflict: a live clause that watches a false literal also watches a true one.

use crate::CheckError;
use crate::code::{ByCode, Code};
use crate::pages;
use crate::proof::{Change, ClauseIndex, Fact, Proof};

/// One of a clause's two watches: twice its index, plus 0 or 1. The link 0 ends a list.
type Link = u32;

#[derive(Clone, Copy, Default)]
struct Watch {
    next: Link,
    /// Where the watched literal stands in the clause.
    position: u32,
}

pub(super) struct Root {
    /// Whether each implied literal gets a unit lemma, so that no hints need repeat its derivation.
    states_findings: bool,
    facts: ByCode<Fact>,
    /// By true literal, the clause of the proof's own that implies it.
    reasons: ByCode<ClauseIndex>,
    /// The true literals, by rank.
    trail: Vec<Code>,
    ranks: u32,
    heads: ByCode<Link>,
    watches: Vec<Watch>,
    /// The literals whose watches may break the invariant.
    pending: Vec<Code>,
    retracting: bool,
    conflict: Option<ClauseIndex>,
}

impl Root {
    pub(super) fn new(states_findings: bool) -> Root {
        Root {
            states_findings,
            facts: ByCode::default(),
            reasons: ByCode::default(),
            trail: Vec::new(),
            ranks: 0,
            heads: ByCode::default(),
            watches: Vec::new(),
            pending: Vec::new(),
            retracting: false,
            conflict: None,
        }
    }

    /// Makes room for `codes` codes.
    #[inline]
    pub(super) fn grow(&mut self, codes: usize) {
        self.facts.grow(codes);
        self.reasons.grow(codes);
        self.heads.grow(codes);
    }

    /// A clause that is false, once there is one.
    #[inline]
    pub(super) fn conflict(&self) -> Option<ClauseIndex> {
        self.conflict
    }

    /// The facts, by rank.
    pub(super) fn facts(&self) -> impl Iterator<Item = (Code, Fact)> {
        self.trail.iter().map(|&literal| (literal, self.facts[literal]))
    }

    /// The clause of the proof's own that implies `literal`; none if it is no fact.
    #[inline]
    pub(super) fn reason(&self, literal: Code) -> ClauseIndex {
        self.reasons[literal]
    }

    /// Watches a new clause, and propagates.
    #[inline]
    pub(super) fn add(&mut self, proof: &mut Proof, clause: ClauseIndex) -> Result<(), CheckError> {
        let link = 2 * clause.0;
        if self.watches.len() <= link as usize {
            pages::reserve(&mut self.watches, 2);
            self.watches.resize(link as usize + 2, Watch::default());
        }
        match *proof.clause(clause) {
            [] => self.conflict = Some(clause),
            [unit] => {
                // A unit clause is the better reason: it outlives the others and needs no hints.
                if self.is_true(unit) && proof.clause(self.facts[unit].reason).len() > 1 {
                    self.change(proof, unit, Fact { reason: clause, ..self.facts[unit] });
                }
                if self.is_true(unit) && proof.clause(self.reasons[unit]).len() > 1 {
                    self.reasons[unit] = clause;
                }
                self.repair(proof, link)?;
            }
            _ => {
                self.watches[link as usize + 1].position = 1;
                self.repair(proof, link)?;
                self.repair(proof, link + 1)?;
            }
        }
        self.propagate(proof)
    }

    /// Withdraws `literal`, whose reason has been deleted, and what rests on it. Then propagates.
    pub(super) fn retract(&mut self, proof: &mut Proof, literal: Code) -> Result<(), CheckError> {
        let rank = self.facts[literal].rank;
        let start = self.trail.partition_point(|&other| self.facts[other].rank < rank);
        for other in self.trail.split_off(start) {
            let reason = proof.clause(self.facts[other].reason);
            if other != literal && reason.iter().all(|&code| code == other || self.is_true(!code)) {
                self.trail.push(other);
            } else {
                self.change(proof, other, Fact::default());
                self.reasons[other] = ClauseIndex::NONE;
                self.pending.push(other);
            }
        }
        self.retracting = true;
        self.propagate(proof)?;
        self.retracting = false;
        Ok(())
    }

    #[inline]
    fn is_true(&self, literal: Code) -> bool {
        self.facts[literal].holds()
    }

    fn change(&mut self, proof: &mut Proof, literal: Code, fact: Fact) {
        let before = std::mem::replace(&mut self.facts[literal], fact);
        proof.changes.push(Change { time: proof.end(), literal, before });
    }

    #[inline]
    fn propagate(&mut self, proof: &mut Proof) -> Result<(), CheckError> {
        while let Some(literal) = self.pending.pop() {
            let mut link = std::mem::take(&mut self.heads[literal]);
            while link != 0 && self.conflict.is_none() {
                let next = self.watches[link as usize].next;
                if proof.deleted_at(ClauseIndex(link / 2)) == ClauseIndex::NEVER {
                    self.repair(proof, link)?;
                }
                link = next;
            }
        }
        Ok(())
    }

    /// Puts a watch that is on no list on one, moving it off a false literal if it can, and assigns
    /// what its clause implies.
    #[inline]
    fn repair(&mut self, proof: &mut Proof, link: Link) -> Result<(), CheckError> {
        let clause = ClauseIndex(link / 2);
        let literals = proof.clause(clause);
        let mut own = self.watches[link as usize].position as usize;
        let other = self.watches[link as usize ^ 1].position as usize;
        let is_open = |position: usize| !self.is_true(!literals[position]);
        // Going on from the last position keeps the work on a long clause linear.
        let spare = |own: usize| {
            let start = own.max(other);
            (start..literals.len()).chain(0..start).find(|&p| p != own && p != other && is_open(p))
        };
        let mut implied = None;
        if !self.is_true(literals[other]) {
            if !is_open(own) {
                own = spare(own).unwrap_or(own);
            }
            match (is_open(own), is_open(other)) {
                (false, false) => self.conflict = self.conflict.or(Some(clause)),
                (false, true) => implied = Some(literals[other]),
                (true, true) if own != other => {}
                (true, _) if self.is_true(literals[own]) => {}
                (true, _) if spare(own).is_none() => implied = Some(literals[own]),
                // Only after a retraction can the other watch be false and not due for a visit.
                (true, _) if self.retracting => self.pending.push(literals[other]),
                (true, _) => {}
            }
        }
        let next = std::mem::replace(&mut self.heads[literals[own]], link);
        self.watches[link as usize] = Watch { next, position: own as u32 };
        implied.map_or(Ok(()), |literal| self.assign(proof, literal, clause))
    }

    fn assign(
        &mut self,
        proof: &mut Proof,
        literal: Code,
        clause: ClauseIndex,
    ) -> Result<(), CheckError> {
        let mut reason = clause;
        if self.states_findings && proof.clause(clause).len() > 1 {
            reason = proof.push(&[literal])?;
            proof.findings.push((reason, clause));
        }
        if self.ranks == Fact::MAX_RANK {
            return Err(CheckError::TooLarge);
        }
        self.ranks += 1;
        self.change(proof, literal, Fact { reason, rank: self.ranks });
        self.reasons[literal] = clause;
        self.trail.push(literal);
        self.pending.push(!literal);
        Ok(())
    }
}
