//! XORs of a few variables that only the proof holds, each as all its clauses, and the steps between them.
//!
//! They are in the variables of files, so nothing that happens to the store changes them.

use qedsat_formats::{self as file, ClauseId, Hint, Lemma, ProofEvent};

use crate::store::Store;

const WIDEST: usize = 4;

/// Says that the sum of some variables is `odd`.
#[derive(Clone, Copy, Default)]
pub(super) struct Relation {
    variables: [u32; WIDEST],
    width: usize,
    odd: bool,
    /// The clause against each wrong assignment, by the values of all variables but the last.
    ids: [ClauseId; 1 << (WIDEST - 1)],
}

impl Relation {
    /// One that is not in the proof yet. Of the `variables`, 0 stands for none, and two that are equal cancel.
    pub(super) fn new(variables: impl IntoIterator<Item = u32>, odd: bool) -> Relation {
        let mut relation = Relation { odd, ..Relation::default() };
        for variable in variables.into_iter().filter(|&it| it != 0) {
            match relation.variables().iter().position(|&it| it == variable) {
                Some(twin) => {
                    relation.variables.copy_within(twin + 1.., twin);
                    relation.width -= 1;
                }
                None => {
                    relation.variables[relation.width] = variable;
                    relation.width += 1;
                }
            }
        }
        relation
    }

    fn variables(&self) -> &[u32] {
        &self.variables[..self.width]
    }

    /// The number of its clauses.
    fn size(&self) -> usize {
        (1 << self.width) / 2
    }

    fn clause(&self, index: usize) -> impl Iterator<Item = file::Lit> {
        let is_last_true = (index.count_ones() % 2 == 1) == self.odd;
        let values = index | usize::from(is_last_true) << (self.width - 1);
        (0..)
            .zip(self.variables())
            .map(move |(at, &variable)| literal(variable, values >> at & 1 == 0))
    }

    /// Has `log` write each of its clauses.
    pub(super) fn logged(mut self, mut log: impl FnMut(&[file::Lit]) -> ClauseId) -> Relation {
        let mut literals = [literal(1, true); WIDEST];
        for index in 0..self.size() {
            literals.iter_mut().zip(self.clause(index)).for_each(|(place, lit)| *place = lit);
            self.ids[index] = log(&literals[..self.width]);
        }
        self
    }

    /// What it says once the `falsified` literals are false.
    pub(super) fn under(&self, falsified: &[file::Lit]) -> Verdict {
        let (mut values, mut open) = (0_usize, None);
        for (at, &variable) in self.variables().iter().enumerate() {
            match falsified.iter().rfind(|lit| lit.variable() == variable) {
                Some(lit) => values |= usize::from(lit.is_negative()) << at,
                None if open.is_some() => return Verdict::Undecided(variable),
                None => open = Some(at),
            }
        }
        let is_right = (values.count_ones() % 2 == 1) == self.odd;
        let against = |values: usize| Hint::antecedent(self.ids[values % self.size()]);
        match open {
            None if is_right => Verdict::Holds,
            None => Verdict::Conflict(against(values)),
            Some(at) => {
                let wrong = literal(self.variables[at], is_right);
                Verdict::Falsifies(wrong, against(values | usize::from(is_right) << at))
            }
        }
    }
}

pub(super) enum Verdict {
    Holds,
    /// It has two open variables, and this is one.
    Undecided(u32),
    Falsifies(file::Lit, Hint),
    Conflict(Hint),
}

pub(super) fn literal(variable: u32, is_positive: bool) -> file::Lit {
    let positive = file::Lit::new(variable as i32).expect("files count from 1");
    if is_positive { positive } else { !positive }
}

impl Store {
    fn log_unstored(&mut self, literals: &[file::Lit], hints: &[Hint]) -> ClauseId {
        let (id, hints) = (self.proof.ids.allocate(), if self.proof.hinted { hints } else { &[] });
        self.log_event(&ProofEvent::Lemma(Lemma { id, literals, hints, ..Lemma::default() }));
        id
    }

    /// A DSR proof keeps what may start with a fresh variable, and every proof its units.
    fn delete_unstored(&mut self, id: ClauseId, literals: &[file::Lit]) {
        if !self.proof.dialect.is_dsr && literals.len() > 1 {
            self.log_event(&ProofEvent::Delete { id, literals });
        }
    }

    pub(super) fn delete_relation(&mut self, relation: &Relation) {
        let mut ids = relation.ids.into_iter();
        relation.logged(|literals| {
            let id = ids.next().unwrap_or_default();
            self.delete_unstored(id, literals);
            id
        });
    }

    /// Defines the fresh variable `sum` as the sum of the `terms`.
    pub(super) fn define_sum(&mut self, sum: u32, terms: [u32; 2]) -> Relation {
        let mut earlier = Vec::<(file::Lit, ClauseId)>::new();
        Relation::new([sum, terms[0], terms[1]], false).logged(|literals| {
            let opposite = earlier.iter().filter(|&&(pivot, _)| pivot != literals[0]);
            let groups = Vec::from_iter(opposite.map(|&(_, id)| Hint::candidate(id)));
            let id = self.log_unstored(literals, &groups);
            earlier.push((literals[0], id));
            id
        })
    }

    /// Proves a `relation` that is the sum of the `premises`.
    pub(super) fn derive_relation(
        &mut self,
        relation: Relation,
        premises: &[&Relation],
    ) -> Relation {
        let mut scratch = std::mem::take(&mut self.proof.unstored_step);
        let derived = relation.logged(|literals| {
            scratch.falsified.clear();
            scratch.falsified.extend_from_slice(literals);
            self.derive_unstored(&mut scratch, premises)
        });
        self.proof.unstored_step = scratch;
        derived
    }

    /// Proves the clause of the falsified literals, after the cases that propagation needs.
    fn derive_unstored(&mut self, step: &mut Step, premises: &[&Relation]) -> ClauseId {
        let length = step.falsified.len();
        let case = step.propagate(premises, None).map(|variable| {
            step.falsified.truncate(length);
            step.falsified.push(literal(variable, true));
            let id = self.derive_unstored(step, premises);
            step.falsified[length] = literal(variable, false);
            let stuck = step.propagate(premises, Some(Hint::antecedent(id)));
            assert!(stuck.is_none(), "one case distinction is enough for one link");
            step.falsified[length] = literal(variable, true);
            id
        });
        let id = self.log_unstored(&step.falsified[..length], &step.hints);
        if let Some(case) = case {
            self.delete_unstored(case, &step.falsified[..=length]);
        }
        step.falsified.truncate(length);
        id
    }
}

/// The lemma at hand, which goes on with the literals that propagation has falsified, and its hints.
#[derive(Default)]
pub(in crate::store) struct Step {
    falsified: Vec<file::Lit>,
    hints: Vec<Hint>,
}

impl Step {
    /// Finds the hints after the `first`. Returns an open variable if they reach no conflict.
    fn propagate(&mut self, premises: &[&Relation], first: Option<Hint>) -> Option<u32> {
        self.hints.clear();
        self.hints.extend(first);
        loop {
            let (before, mut open) = (self.hints.len(), None);
            for premise in premises {
                match premise.under(&self.falsified) {
                    Verdict::Holds => {}
                    Verdict::Undecided(variable) => open = open.or(Some(variable)),
                    Verdict::Falsifies(lit, hint) => {
                        self.falsified.push(lit);
                        self.hints.push(hint);
                    }
                    Verdict::Conflict(hint) => {
                        self.hints.push(hint);
                        return None;
                    }
                }
            }
            if self.hints.len() == before {
                return Some(open.expect("the premises add up to the relation"));
            }
        }
    }
}
