//! Bounded variable elimination: replace the clauses of a variable by their resolvents, if those
//! are not many more (Eén and Biere, "Effective Preprocessing in SAT through Variable and Clause
//! Elimination", 2005). The limits and the kinds of gates follow Kissat's.
//!
//! The bound on added clauses starts at 0, and doubles whenever nothing is left to do under it
//! (Nabeshima, Iwanuma and Inoue, "GlueMiniSat 2.2.10", 2015).

mod gates;

use super::Budget;
use super::occurrences::Occurrences;
use crate::Options;
use crate::base::{Heap, Lit, Table, Var};
use crate::store::{Change, ClauseRef, Exit, Store};
use gates::{Gate, GateFinder};

#[derive(Default)]
pub(super) struct Eliminator {
    bound: usize,
    /// Whether the last run tried every candidate, and eliminated hardly any.
    is_exhausted: bool,
    /// The variables that had been substituted by the end of the last round.
    substituted: u64,
}

impl Eliminator {
    pub(super) fn with_bound(bound: usize) -> Eliminator {
        Eliminator { bound, ..Eliminator::default() }
    }

    /// How many clauses an elimination may add at present.
    pub(super) fn bound(&self) -> usize {
        self.bound
    }

    pub(super) fn run(
        &mut self,
        store: &mut Store,
        options: &Options,
        budget: Budget,
    ) -> Result<bool, Exit> {
        let before = store.statistics.eliminated;
        let is_complete = !store.vars().any(|var| is_candidate(store, var))
            || Round::new(store, options, self.bound)?.run(store, budget)?;
        let eliminated = (store.statistics.eliminated - before) as usize;
        self.is_exhausted = is_complete && eliminated <= store.active_variables() / 100;
        Ok(eliminated > 0)
    }

    /// Raises the bound if nothing is left to do under it. That waits while equivalences keep being
    /// found, since a higher bound destroys the gates in which they show.
    pub(super) fn end_round(&mut self, store: &mut Store, options: &Options) {
        let substituted = store.statistics.substituted;
        let recently = substituted - std::mem::replace(&mut self.substituted, substituted);
        let is_settled = 50 * recently <= store.active_variables() as u64;
        let bound = (2 * self.bound).max(1).min(options.eliminate_bound as usize);
        if std::mem::take(&mut self.is_exhausted) && is_settled && bound > self.bound {
            self.bound = bound;
            store.vars().for_each(|var| store.set_changed(var, Change::Elimination, true));
        }
    }
}

fn is_candidate(store: &Store, var: Var) -> bool {
    store.has_changed(var, Change::Elimination) && store.is_active(var) && !store.is_frozen(var)
}

/// The clauses that hold one literal of the pivot. Those of its definition, if any, come first.
#[derive(Default)]
struct Side {
    pivot: Lit,
    clauses: Vec<ClauseRef>,
    defining: usize,
}

struct Round<'a> {
    options: &'a Options,
    bound: usize,
    occurrences: Occurrences,
    sides: [Side; 2],
    gates: GateFinder,
    present: Table<Lit, bool>,
    /// The resolvents' literals, end to end; and for each, its end and its antecedents.
    literals: Vec<Lit>,
    resolvents: Vec<(usize, [ClauseRef; 2])>,
}

impl<'a> Round<'a> {
    fn new(store: &mut Store, options: &'a Options, bound: usize) -> Result<Self, Exit> {
        Ok(Round {
            options,
            bound,
            occurrences: Occurrences::new(store)?,
            sides: Default::default(),
            gates: GateFinder::new(store.variables()),
            present: Table::new(2 * store.variables(), false),
            literals: Vec::new(),
            resolvents: Vec::new(),
        })
    }

    /// Tries the candidates, the cheapest first. Returns whether it got through them all.
    fn run(&mut self, store: &mut Store, budget: Budget) -> Result<bool, Exit> {
        let mut schedule = Heap::new(store.variables());
        for var in store.vars().rev().filter(|&var| is_candidate(store, var)) {
            schedule.set(var, self.cheapness(var));
        }
        while let Some(var) = schedule.pop() {
            if budget.is_spent(store) || self.occurrences.is_full() {
                return Ok(false);
            }
            store.set_changed(var, Change::Elimination, false);
            if store.is_active(var) {
                self.try_to_eliminate(store, var)?;
            }
            while let Some(var) = self.occurrences.next_touched() {
                if is_candidate(store, var) {
                    schedule.set(var, self.cheapness(var));
                }
            }
        }
        Ok(true)
    }

    fn cheapness(&self, var: Var) -> u64 {
        let [positive, negative] = var.literals().map(|lit| self.occurrences.count(lit) as u64);
        ((1u64 << Heap::PRIORITY_BITS) - 1)
            .saturating_sub(positive * negative + positive + negative)
    }

    fn try_to_eliminate(&mut self, store: &mut Store, var: Var) -> Result<(), Exit> {
        let mut pivots = var.literals();
        pivots.sort_by_key(|&lit| self.occurrences.count(lit));
        let [fewer, more] = pivots.map(|lit| self.occurrences.count(lit));
        if fewer > 0 && fewer + more > self.options.eliminate_occurrences as usize {
            return Ok(());
        }
        for (side, pivot) in self.sides.iter_mut().zip(pivots) {
            (side.pivot, side.defining) = (pivot, 0);
            side.clauses.clear();
            side.clauses.extend_from_slice(self.occurrences.of(store, pivot));
        }
        store.ticks += 2 + (fewer + more) as u64;
        let gate = (self.options.gates && fewer > 0)
            .then(|| self.gates.find(store, &mut self.occurrences.meter, &mut self.sides));
        if !self.resolve_all(store, fewer + more + self.bound) {
            return Ok(());
        }

        let mut start = 0;
        for &(end, antecedents) in &self.resolvents {
            self.occurrences.add(store, &self.literals[start..end], &antecedents)?;
            start = end;
        }
        // With the smaller side on the extension stack, the larger is true by default. Only a
        // variable that may return needs both.
        let [smaller, larger] = &self.sides;
        smaller.clauses.iter().for_each(|&c| self.occurrences.weaken(store, c, smaller.pivot));
        for &clause in &larger.clauses {
            match store.is_incremental() {
                true => self.occurrences.weaken(store, clause, larger.pivot),
                false => self.occurrences.delete(store, clause),
            }
        }
        store.eliminate(larger.pivot);
        self.occurrences.release(var);
        count(store, gate.flatten());
        self.occurrences.propagate(store)
    }

    /// Collects the resolvents, unless they are over `limit` or one is too long. Under a definition,
    /// those between a defining clause and another imply the rest.
    fn resolve_all(&mut self, store: &mut Store, limit: usize) -> bool {
        self.literals.clear();
        self.resolvents.clear();
        let Round { sides: [outer, inner], present, literals, resolvents, .. } = self;
        let longest = self.options.eliminate_size as usize;
        let (mut ticks, mut steps) = (0, 0);
        let within_limits = outer.clauses.iter().enumerate().all(|(index, &first)| {
            let partners = match index < outer.defining {
                true => &inner.clauses[inner.defining..],
                false if outer.defining > 0 => &inner.clauses[..inner.defining],
                false => &inner.clauses[..],
            };
            let base = store.literals(first).iter().copied().filter(|&lit| lit != outer.pivot);
            base.clone().for_each(|lit| present[lit] = true);
            steps += 2 * store.header(first).len();
            let within_limits = partners.iter().all(|&second| {
                let others = store.literals(second);
                ticks += 1 + others.len() as u64 / 16;
                if others.iter().any(|&lit| present[!lit]) {
                    return true;
                }
                let start = literals.len();
                literals.extend(base.clone());
                literals.extend(others.iter().filter(|&&lit| lit != inner.pivot && !present[lit]));
                resolvents.push((literals.len(), [first, second]));
                resolvents.len() <= limit && literals.len() - start <= longest
            });
            base.for_each(|lit| present[lit] = false);
            within_limits
        });
        store.ticks += ticks;
        self.occurrences.meter.count(store, steps + self.literals.len());
        within_limits
    }
}

fn count(store: &mut Store, gate: Option<Gate>) {
    let statistics = &mut store.statistics;
    statistics.eliminated += 1;
    match gate {
        Some(Gate::Equivalence) => statistics.equivalence_gates += 1,
        Some(Gate::And) => statistics.and_gates += 1,
        Some(Gate::Xor) => statistics.xor_gates += 1,
        Some(Gate::IfThenElse) => statistics.ite_gates += 1,
        None => {}
    }
}
