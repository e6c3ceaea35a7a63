//! Justifications, and how each becomes LRAT hints.
//!
//! Invariant: with the lemma false, every hint but the last yields a new unit, and the last is false.

use qedsat_formats::{ClauseId, Hint};

use super::witness::Witness;
use super::{ClauseRef, Row, Store};
use crate::base::{Level, Lit, Table, Value, Var};

/// Why a clause may be added.
#[derive(Clone, Copy)]
pub(crate) enum Because<'a> {
    /// With the lemma false, these root units and then these clauses propagate in order to a conflict.
    Chain { units: &'a [Var], clauses: &'a [ClauseRef] },
    /// Some of these clauses, in some order and with the root units, propagate to a conflict.
    Set(&'a [ClauseRef]),
    /// These few clauses and the root units imply the lemma, which is not empty, perhaps only after
    /// splitting cases.
    Cases(&'a [ClauseRef]),
    /// Following reasons back from this clause ends in the lemma's literals and root units.
    Trail(ClauseRef),
    /// The first literal is on a fresh variable, or pure. Each clause that holds its negation is
    /// listed, oldest first, with a clause that subsumes their resolvent unless that is a tautology.
    Fresh(&'a [(ClauseRef, Option<ClauseRef>)]),
    /// The lemma rules out one wrong assignment to the variables of this row that are not fixed.
    Parity(Row),
    /// A symmetry turns each model that makes the lemma false into one that makes it true.
    Witness(&'a Witness),
    /// The lemma restates the clause with this id, less its repeated literals and perhaps one root
    /// unit. It is for clauses that have no place in the arena.
    Restates(ClauseId, Option<Var>),
}

/// An assignment apart from the trail. It is blank between two lemmas.
#[derive(Default)]
pub(super) struct Scratch {
    is_true: Table<Lit, bool>,
    /// The true literals, with the clauses that implied them.
    steps: Vec<(Lit, Option<ClauseRef>)>,
    is_needed: Table<Var, bool>,
    needed: Vec<Lit>,
    clauses: Vec<ClauseRef>,
}

impl Scratch {
    fn assume_false(&mut self, lemma: &[Lit], variables: usize) {
        self.is_true.grow(2 * variables, false);
        self.is_needed.grow(variables, false);
        lemma.iter().for_each(|&lit| self.assign(!lit, None));
    }

    fn assign(&mut self, lit: Lit, reason: Option<ClauseRef>) {
        self.is_true[lit] = true;
        self.steps.push((lit, reason));
    }

    fn is_assigned(&self, lit: Lit) -> bool {
        self.is_true[lit] || self.is_true[!lit]
    }

    fn need(&mut self, literals: &[Lit]) {
        for &lit in literals {
            if !std::mem::replace(&mut self.is_needed[lit.var()], true) {
                self.needed.push(lit);
            }
        }
    }

    fn clear(&mut self) {
        self.steps.drain(..).for_each(|(lit, _)| self.is_true[lit] = false);
        self.needed.drain(..).for_each(|lit| self.is_needed[lit.var()] = false);
    }
}

/// Most sets propagate in a few passes, but a chain in the wrong order needs one for each link.
const MOST_PASSES: usize = 64;

/// How propagation over a set of clauses ended.
enum Outcome {
    Conflict(ClauseRef),
    /// The lemma holds this root unit.
    Subsumed(Lit),
    /// Nothing more propagates, and this literal of an unsatisfied clause is unassigned.
    Stuck(Lit),
}

impl Store {
    pub(super) fn find_hints(&mut self, lemma: &[Lit], because: Because) {
        self.proof.hints.clear();
        match because {
            Because::Chain { units, clauses } => {
                units.iter().for_each(|&var| self.cite_unit(var));
                let ids = clauses.iter().map(|&clause| Hint::antecedent(self.arena.id(clause)));
                self.proof.hints.extend(ids);
            }
            Because::Set(clauses) | Because::Cases(clauses) => self.cite_set(lemma, clauses),
            Because::Trail(conflict) => self.cite_trail(lemma, conflict),
            Because::Fresh(groups) => {
                for &(candidate, subsuming) in groups {
                    self.proof.hints.push(Hint::candidate(self.arena.id(candidate)));
                    subsuming.into_iter().for_each(|clause| self.cite(clause));
                }
            }
            Because::Parity(row) => self.cite_parity(lemma, row),
            Because::Witness(witness) => self.cite_images(witness),
            Because::Restates(id, unit) => {
                unit.into_iter().for_each(|var| self.cite_unit(var));
                self.proof.hints.push(Hint::antecedent(id));
            }
        }
    }

    fn cite(&mut self, clause: ClauseRef) {
        self.proof.hints.push(Hint::antecedent(self.arena.id(clause)));
    }

    fn cite_unit(&mut self, var: Var) {
        self.proof.hints.push(Hint::antecedent(self.proof.units[var]));
    }

    fn cite_trail(&mut self, lemma: &[Lit], conflict: ClauseRef) {
        let mut scratch = std::mem::take(&mut self.proof.scratch);
        scratch.assume_false(&[], self.variables());
        scratch.need(lemma);
        scratch.need(self.literals(conflict));
        let mut next = lemma.len();
        while let Some(&lit) = scratch.needed.get(next) {
            next += 1;
            if self.trail.level_of(lit) > Level::ROOT {
                let reason = self.trail.reason_of(lit).expect("the lemma holds every decision");
                scratch.need(self.antecedents(&reason));
            }
        }
        let cone = &mut scratch.needed[lemma.len()..];
        cone.sort_unstable_by_key(|&lit| self.trail.position_of(lit));
        for &mut lit in cone {
            match self.trail.reason_of(lit) {
                Some(reason) => self.cite(reason.clause()),
                None => self.cite_unit(lit.var()),
            }
        }
        self.cite(conflict);
        scratch.clear();
        self.proof.scratch = scratch;
    }

    fn cite_set(&mut self, lemma: &[Lit], clauses: &[ClauseRef]) {
        let mut scratch = std::mem::take(&mut self.proof.scratch);
        match self.propagate_set(&mut scratch, lemma, clauses) {
            Outcome::Stuck(_) => unreachable!("the antecedents propagate to a conflict"),
            Outcome::Subsumed(unit) => self.cite_unit(unit.var()),
            Outcome::Conflict(conflict) => {
                self.cite(conflict);
                scratch.need(self.literals(conflict));
                for index in (lemma.len()..scratch.steps.len()).rev() {
                    if let (lit, Some(reason)) = scratch.steps[index]
                        && scratch.is_needed[lit.var()]
                    {
                        self.cite(reason);
                        scratch.need(self.literals(reason));
                    }
                }
                for &lit in scratch.needed.iter().filter(|&&lit| !scratch.is_assigned(lit)) {
                    self.cite_unit(lit.var());
                }
                self.proof.hints.reverse();
            }
        }
        scratch.clear();
        self.proof.scratch = scratch;
    }

    fn propagate_set(&self, scratch: &mut Scratch, lemma: &[Lit], set: &[ClauseRef]) -> Outcome {
        scratch.assume_false(lemma, self.variables());
        if let Some(&unit) = lemma.iter().find(|&&lit| self.trail.root_value(lit) == Value::True) {
            return Outcome::Subsumed(unit);
        }
        scratch.clauses.clear();
        scratch.clauses.extend_from_slice(set);
        let mut passes = 0;
        loop {
            passes += 1;
            if passes == MOST_PASSES {
                self.propagate_by_counters(scratch);
            }
            let (assigned, mut waiting, mut split) = (scratch.steps.len(), 0, None);
            'clauses: for index in 0..scratch.clauses.len() {
                let (clause, mut open, mut last_open) = (scratch.clauses[index], 0, Lit::FIRST);
                for &lit in self.literals(clause).iter().filter(|&&lit| !scratch.is_true[!lit]) {
                    match self.trail.root_value(lit) {
                        Value::False => {}
                        Value::Unassigned if !scratch.is_true[lit] => {
                            (open, last_open) = (open + 1, lit);
                        }
                        _ => continue 'clauses,
                    }
                }
                match open {
                    0 => return Outcome::Conflict(clause),
                    1 => scratch.assign(last_open, Some(clause)),
                    _ => {
                        scratch.clauses[waiting] = clause;
                        waiting += 1;
                        split.get_or_insert(last_open);
                    }
                }
            }
            scratch.clauses.truncate(waiting);
            if scratch.steps.len() == assigned {
                return Outcome::Stuck(split.expect("the antecedents imply the lemma"));
            }
        }
    }

    /// Propagates the waiting clauses to a fixpoint, in time that follows their size whatever their
    /// order. A clause that this makes false is left for the next pass to find.
    #[cold]
    fn propagate_by_counters(&self, scratch: &mut Scratch) {
        let is_false = |scratch: &Scratch, lit: Lit| {
            scratch.is_true[!lit] || self.trail.root_value(lit) == Value::False
        };
        let (mut occurrences, mut counts) = (Vec::new(), Vec::new());
        for (index, &clause) in scratch.clauses.iter().enumerate() {
            let open = self.literals(clause).iter().filter(|&&lit| !is_false(scratch, lit));
            counts.push(open.clone().count());
            occurrences.extend(open.map(|&lit| (lit, index)));
        }
        occurrences.sort_unstable();
        let mut units: Vec<usize> = (0..counts.len()).filter(|&index| counts[index] == 1).collect();
        while let Some(clause) = units.pop().map(|index| scratch.clauses[index]) {
            let open = self.literals(clause).iter().find(|&&lit| !is_false(scratch, lit));
            let Some(&lit) = open else { return };
            if scratch.is_true[lit] || self.trail.root_value(lit) == Value::True {
                continue;
            }
            scratch.assign(lit, Some(clause));
            let rest = &occurrences[occurrences.partition_point(|&(other, _)| other < !lit)..];
            for &(_, index) in rest.iter().take_while(|&&(other, _)| other == !lit) {
                counts[index] -= 1;
                units.extend((counts[index] == 1).then_some(index));
            }
        }
    }

    /// Logs `lemma` after the case distinctions that let propagation prove it from `premises`.
    pub(super) fn log_by_cases(&mut self, lemma: &[Lit], premises: &[ClauseRef]) -> ClauseId {
        if self.open_case(lemma, premises).is_none() {
            return self.log(lemma, Because::Set(premises));
        }
        let mut clauses = premises.to_vec();
        self.split_cases(&mut lemma.to_vec(), &mut clauses);
        let id = self.log(lemma, Because::Set(&clauses));
        clauses[premises.len()..].iter().for_each(|&case| self.discard(case));
        id
    }

    fn split_cases(&mut self, lemma: &mut Vec<Lit>, clauses: &mut Vec<ClauseRef>) {
        while let Some(lit) = self.open_case(lemma, clauses) {
            lemma.push(lit);
            self.split_cases(lemma, clauses);
            let case = self.add_temporary(lemma, Because::Set(clauses));
            clauses.push(case);
            lemma.pop();
        }
    }

    fn open_case(&mut self, lemma: &[Lit], clauses: &[ClauseRef]) -> Option<Lit> {
        let mut scratch = std::mem::take(&mut self.proof.scratch);
        let outcome = self.propagate_set(&mut scratch, lemma, clauses);
        scratch.clear();
        self.proof.scratch = scratch;
        if let Outcome::Stuck(lit) = outcome { Some(lit) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use std::io;

    use qedsat_formats::{self as file, EventSink, Formula, ProofEvent};

    use super::*;
    use crate::Options;
    use crate::base::Key;

    struct Hinted;

    impl EventSink for Hinted {
        fn wants_hints(&self) -> bool {
            true
        }

        fn event(&mut self, _: &ProofEvent) -> io::Result<()> {
            Ok(())
        }
    }

    /// With a pass for each link, this would take ten thousand million steps.
    #[test]
    fn a_long_chain_in_the_wrong_order_is_cited_in_the_right_one() {
        const LINKS: i32 = 150_000;
        let mut formula = Formula::default();
        let mut push =
            |clause: [i32; 2]| formula.push(&clause.map(|it| file::Lit::new(it).unwrap()));
        (1..=LINKS).for_each(|link| push([-link, link + 1]));
        push([-1, -LINKS - 1]);
        let mut store = Store::new(&formula, &Options::default(), Some(Box::new(Hinted)));
        store.control.begin(&store.statistics, &Options::default());
        store.load(&formula).unwrap();

        let mut clauses: Vec<ClauseRef> = store.clauses().collect();
        // The middle comes first, so the chain is in the wrong order from both of its ends.
        clauses[..LINKS as usize / 2].reverse();
        store.find_hints(&[!Var::from_index(0).positive()], Because::Set(&clauses));
        let mut values = vec![None; LINKS as usize + 2];
        values[1] = Some(true);
        let clauses: Vec<&[file::Lit]> = formula.clauses().collect();
        let open_counts = store.proof.hints.iter().map(|hint| {
            let is_open =
                |lit: &&file::Lit| values[lit.variable() as usize] != Some(lit.is_negative());
            let open: Vec<_> = clauses[hint.0 as usize - 1].iter().filter(is_open).collect();
            open.iter().for_each(|lit| values[lit.variable() as usize] = Some(!lit.is_negative()));
            open.len()
        });
        assert!(open_counts.eq((0..LINKS).map(|_| 1).chain([0])));
    }
}
