//! The proof rules as they are defined, with no thought for speed, and truth tables.

use std::collections::BTreeSet;

use crate::{Clause, line};

type Set = BTreeSet<i32>;

#[derive(Clone, Debug)]
pub enum Step {
    Add(Clause),
    /// A lemma, the other literals that its witness makes true, and the pairs that it maps.
    Witnessed(Clause, Vec<i32>, Vec<[i32; 2]>),
    Delete(Clause),
}

pub fn text(steps: &[Step]) -> String {
    let spell = |step: &Step| match step {
        Step::Add(clause) => line(clause),
        Step::Witnessed(clause, others, pairs) => {
            line(&[clause, &clause[..1], others, &clause[..1], pairs.as_flattened()].concat())
        }
        Step::Delete(clause) => format!("d {}", line(clause)),
    };
    steps.iter().map(spell).collect()
}

pub fn is_satisfiable<'a>(clauses: impl Iterator<Item = &'a Clause> + Clone) -> bool {
    let variables = clauses.clone().flatten().map(|literal| literal.abs()).max().unwrap_or(0);
    (0..1u32 << variables).any(|row| {
        let holds = |&literal: &i32| (row >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
        clauses.clone().all(|clause| clause.iter().any(holds))
    })
}

/// The live clauses of a proof.
#[derive(Clone)]
pub struct Clauses {
    pub live: Vec<Clause>,
    /// Without unit deletions, whatever propagation has once found stays as a unit.
    kept_units: Option<Set>,
}

impl Clauses {
    pub fn new(inputs: &[Clause], unit_deletions: bool) -> Clauses {
        let kept_units = (!unit_deletions).then(Set::new);
        let mut clauses = Clauses { live: inputs.to_vec(), kept_units };
        clauses.keep_units();
        clauses
    }

    fn all(&self) -> Vec<Clause> {
        let units = self.kept_units.iter().flatten().map(|&unit| vec![unit]);
        self.live.iter().cloned().chain(units).collect()
    }

    /// The literals that are true once `assumed` are false; none after a conflict.
    fn propagate(&self, assumed: &[i32]) -> Option<Set> {
        let mut truths: Set = assumed.iter().map(|literal| -literal).collect();
        truths.extend(self.kept_units.iter().flatten());
        if truths.iter().any(|literal| truths.contains(&-literal)) {
            return None;
        }
        loop {
            let known = truths.len();
            for clause in &self.live {
                let mut open = clause.iter().filter(|&literal| !truths.contains(&-literal));
                let first = *open.next()?;
                if open.all(|&other| other == first) {
                    truths.insert(first);
                }
            }
            if truths.len() == known {
                return Some(truths);
            }
        }
    }

    fn keep_units(&mut self) {
        if self.kept_units.is_some() {
            self.kept_units = self.propagate(&[]).or(self.kept_units.take());
        }
    }

    pub fn implies(&self, clause: &[i32]) -> bool {
        self.propagate(clause).is_none()
    }

    fn is_redundant(&self, lemma: &[i32], truths: &[i32], pairs: &[[i32; 2]]) -> bool {
        self.all().iter().all(|clause| {
            let image = clause.iter().map(|&literal| {
                let pair = pairs.iter().find(|[from, _]| from.abs() == literal.abs());
                pair.map_or(literal, |&[from, to]| if from == literal { to } else { -to })
            });
            let kept = clause.iter().zip(image).filter(|(literal, _)| !truths.contains(&-*literal));
            let resolvent: Clause = kept.map(|(_, image)| image).chain(lemma.to_vec()).collect();
            clause.iter().any(|literal| truths.contains(literal)) || self.implies(&resolvent)
        })
    }

    pub fn allows(&self, step: &Step) -> bool {
        match step {
            Step::Add(lemma) => {
                self.implies(lemma) || lemma.iter().any(|&p| self.is_redundant(lemma, &[p], &[]))
            }
            Step::Witnessed(lemma, others, pairs) => {
                self.implies(lemma)
                    || self.is_redundant(lemma, &[&lemma[..1], others].concat(), pairs)
            }
            Step::Delete(_) => true,
        }
    }

    pub fn apply(&mut self, step: &Step) {
        match step {
            Step::Add(lemma) | Step::Witnessed(lemma, ..) => {
                self.live.push(lemma.clone());
                self.keep_units();
            }
            Step::Delete(clause) => {
                let set = |clause: &Clause| clause.iter().copied().collect::<Set>();
                if let Some(copy) = self.live.iter().position(|live| set(live) == set(clause)) {
                    self.live.remove(copy);
                }
            }
        }
    }

    /// Whether `steps` reach a conflict; or the line of the first that is wrong.
    pub fn check(mut self, steps: &[Step]) -> Result<bool, u64> {
        for (line, step) in (1..).zip(steps) {
            if self.implies(&[]) {
                break;
            }
            if !self.allows(step) {
                return Err(line);
            }
            self.apply(step);
        }
        Ok(self.implies(&[]))
    }
}
