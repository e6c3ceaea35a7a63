//! Looks for the deletions without which a lemma that fails would follow by propagation.
//!
//! The lemma is made false, and the live clauses propagate. A deleted clause that is false then is
//! the answer. If there is none, each that is unit is tried alone, and at last all of them together.

use hashbrown::{HashMap, HashSet};
use qedsat_formats::Position;

use super::code::Code;
use super::proof::{ClauseIndex, Proof};
use super::propagation::Propagator;
use super::segments::Segments;
use crate::crew::Crew;
use crate::error::CheckError;
use crate::monitor::Monitor;

/// The most deleted clauses that are tried alone, and the ticks for that for each live literal.
const MOST_TRIED: usize = 1 << 14;
const TICKS_PER_LITERAL: u64 = 64;
/// How often all deleted clauses are gone through, when they are tried together.
const ROUNDS: usize = 8;

/// A clause that a step has deleted.
#[derive(Clone)]
pub(crate) struct Deleted {
    pub(crate) position: Position,
    pub(crate) literals: Vec<Code>,
}

/// The clauses from which the lemma follows. It is empty if none were found.
#[derive(Default)]
pub(crate) struct Diagnosis {
    pub(crate) deleted: Vec<Deleted>,
    pub(crate) live: Vec<ClauseIndex>,
}

/// Where a lemma has failed: at the time `now` of `proof`, which is the segment `segment`.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) segments: &'a Segments,
    pub(crate) segment: usize,
    pub(crate) proof: &'a Proof,
    pub(crate) now: ClauseIndex,
    pub(crate) lemma: &'a [Code],
}

impl Scene<'_> {
    /// Shows `visit` the clauses that steps have deleted, latest first, until it has an answer.
    fn find_deleted<T>(
        self,
        monitor: Monitor<'_>,
        mut visit: impl FnMut(Position, &[Code]) -> Option<T>,
    ) -> Result<Option<T>, CheckError> {
        for segment in (0..=self.segment).rev() {
            let earlier = (segment < self.segment)
                .then(|| self.segments.get(segment, Crew::ALONE))
                .transpose()?;
            let proof = earlier.as_deref().unwrap_or(self.proof);
            for (clause, position) in proof.located_deletions().rev() {
                monitor.poll()?;
                if (earlier.is_some() || proof.deleted_at(clause) <= self.now)
                    && let Some(answer) = visit(position, proof.clause(clause))
                {
                    return Ok(Some(answer));
                }
            }
        }
        Ok(None)
    }
}

pub(crate) fn diagnose(scene: Scene<'_>, monitor: Monitor<'_>) -> Result<Diagnosis, CheckError> {
    let mut propagator = Propagator::new((scene.proof, None), std::iter::empty(), monitor);
    propagator.rewind(scene.now);
    propagator.update_watches()?;
    if propagator.assume_false(scene.lemma).or_else(|| propagator.propagate()).is_some() {
        return Ok(Diagnosis::default());
    }
    let mut search = Search { scene, propagator, restored: HashMap::new() };

    let mut units = Vec::new();
    let false_clause =
        scene.find_deleted(monitor, |position, literals| match search.judge(literals) {
            Judged::False => search.restore(position, literals),
            Judged::Unit(_) if units.len() < MOST_TRIED => {
                units.push(Deleted { position, literals: literals.to_vec() });
                None
            }
            _ => None,
        })?;
    if false_clause.is_some() || units.is_empty() {
        return Ok(false_clause.unwrap_or_default());
    }

    let limit = search.propagator.ticks + TICKS_PER_LITERAL * scene.proof.size() as u64;
    for Deleted { position, literals } in units {
        monitor.poll()?;
        if search.propagator.ticks > limit {
            break;
        }
        if let Some(diagnosis) = search.restore(position, &literals) {
            return Ok(diagnosis);
        }
        search.propagator.backtrack(1);
        search.restored.clear();
    }

    for _ in 0..ROUNDS {
        let restored = search.restored.len();
        let found =
            scene.find_deleted(monitor, |position, literals| search.restore(position, literals))?;
        if found.is_some() || search.restored.len() == restored {
            return Ok(found.unwrap_or_default());
        }
    }
    Ok(Diagnosis::default())
}

enum Judged {
    False,
    Unit(Code),
    /// It is true, or has two open literals.
    Silent,
}

struct Search<'a> {
    scene: Scene<'a>,
    propagator: Propagator<'a>,
    /// The deleted clauses in use, by the literal that each implies.
    restored: HashMap<Code, Deleted>,
}

impl Search<'_> {
    fn judge(&self, literals: &[Code]) -> Judged {
        let mut open = literals.iter().filter(|&&literal| !self.propagator.is_true(!literal));
        match (open.next(), open.next()) {
            (None, _) => Judged::False,
            (Some(&unit), None) if !self.propagator.is_true(unit) => Judged::Unit(unit),
            _ => Judged::Silent,
        }
    }

    /// Lets a deleted clause propagate. Returns the diagnosis if that conflicts.
    fn restore(&mut self, position: Position, literals: &[Code]) -> Option<Diagnosis> {
        let deleted = || Deleted { position, literals: literals.to_vec() };
        let mut diagnosis = Diagnosis::default();
        let conflict = match self.judge(literals) {
            Judged::Silent => return None,
            Judged::False => {
                diagnosis.deleted.push(deleted());
                literals
            }
            Judged::Unit(unit) => {
                self.restored.insert(unit, deleted());
                let propagator = &mut self.propagator;
                let conflict =
                    propagator.assume_false(&[!unit]).or_else(|| propagator.propagate())?;
                diagnosis.live.push(propagator.clause_of(conflict));
                self.scene.proof.clause(diagnosis.live[0])
            }
        };
        let mut seen = HashSet::<Code>::from_iter(self.scene.lemma.iter().map(|it| it.halved()));
        let mut unexplained = conflict.to_vec();
        while let Some(literal) = unexplained.pop() {
            if !seen.insert(literal.halved()) {
                continue;
            }
            if let Some(deleted) = self.restored.get(&!literal) {
                unexplained.extend(&deleted.literals);
                diagnosis.deleted.push(deleted.clone());
            } else {
                let reason = self.propagator.reason_of(literal);
                unexplained.extend(self.scene.proof.clause(reason));
                diagnosis.live.push(reason);
            }
        }
        diagnosis.live.sort_unstable();
        diagnosis.deleted.sort_by_key(|deleted| match deleted.position {
            Position::Line(place) | Position::Byte(place) => place,
        });
        Some(diagnosis)
    }
}
