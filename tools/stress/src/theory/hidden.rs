//! A propagator that stands for some clauses, and behaves in any way that the contract allows.
//!
//! It also holds the solver to its side of the contract, and panics if that is broken.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use qedsat::{Context, Propagator, Retention};

use crate::Clauses;
use crate::circuit::signed;

pub(super) struct Hidden {
    pub(super) clauses: Clauses,
    pub(super) observed: BTreeSet<i32>,
    random: Rng,
    is_lazy: bool,
    forgets_reasons: bool,
    /// How often, of 100, it looks for an implied literal, offers a clause, and makes a decision.
    propagating: u8,
    offering: u8,
    deciding: u8,
    /// The literals that it has been told, and where each level starts.
    trail: Vec<i32>,
    starts: Vec<usize>,
    is_true: BTreeSet<i32>,
    reasons: BTreeMap<i32, usize>,
    pending: Vec<usize>,
    backtracks_left: u8,
}

impl Hidden {
    pub(super) fn new(mut random: Rng) -> Hidden {
        let mut rate = || [0, 5, 50, 100, 100][random.usize(..5)];
        let (propagating, offering, deciding) = (rate(), rate() / 4, rate() / 2);
        let (clauses, observed, trail, starts, is_true, reasons, pending) = Default::default();
        Hidden {
            is_lazy: random.u8(0..5) == 0,
            forgets_reasons: random.bool(),
            backtracks_left: 20,
            random,
            propagating,
            offering,
            deciding,
            clauses,
            observed,
            trail,
            starts,
            is_true,
            reasons,
            pending,
        }
    }

    pub(super) fn is_at_root(&self) -> bool {
        self.starts.is_empty()
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(0..100) < percent
    }

    fn observe(&mut self, context: &mut Context, index: usize) {
        let variables = self.clauses[index].iter().map(|lit| lit.abs());
        variables.filter(|&it| self.observed.insert(it)).for_each(|it| context.observe(it));
    }

    /// A clause all of whose literals but one are false, and that one.
    fn find_unit(&mut self) -> Option<(usize, i32)> {
        let (count, start) = (self.clauses.len(), self.random.usize(..=self.clauses.len()));
        (start..count).chain(0..start).find_map(|index| {
            let clause = &self.clauses[index];
            let mut open = clause.iter().filter(|&&lit| !self.is_true.contains(&-lit));
            let &lit = open.next().or(clause.first())?;
            let is_unit = open.all(|&other| other == lit) && !self.is_true.contains(&lit);
            (is_unit && self.observed.contains(&lit.abs())).then_some((index, lit))
        })
    }

    /// The clause, shuffled and perhaps with a literal repeated.
    fn spell(&mut self, index: usize, clause: &mut Vec<i32>) {
        clause.extend(&self.clauses[index]);
        if self.chance(10) {
            clause.extend(self.random.choice(&self.clauses[index]));
        }
        self.random.shuffle(clause);
    }
}

impl Propagator for Hidden {
    fn is_lazy(&self) -> bool {
        self.is_lazy
    }

    fn are_reasons_forgettable(&self) -> bool {
        self.forgets_reasons
    }

    fn notify_assignments(&mut self, context: &mut Context, literals: &[i32]) {
        for &lit in literals {
            assert!(!self.is_lazy && self.observed.contains(&lit.abs()));
            assert_eq!(context.value(lit), Some(true));
            assert!(
                !self.is_true.contains(&-lit) && self.is_true.insert(lit),
                "{lit} is told twice"
            );
            assert!(!context.is_decision(lit) || self.starts.last() == Some(&self.trail.len()));
            self.trail.push(lit);
        }
    }

    fn notify_new_level(&mut self, _: &mut Context) {
        self.starts.push(self.trail.len());
    }

    fn notify_backtrack(&mut self, _: &mut Context, level: usize) {
        self.trail.drain(self.starts[level]..).for_each(|lit| _ = self.is_true.remove(&lit));
        self.starts.truncate(level);
    }

    fn decide(&mut self, context: &mut Context) -> Option<i32> {
        assert_eq!(context.level(), self.starts.len());
        if self.backtracks_left > 0 && self.chance(3) {
            self.backtracks_left -= 1;
            context.force_backtrack(self.random.usize(..=self.starts.len()));
        }
        let variable = *self.random.choice(&self.observed)?;
        self.chance(self.deciding).then(|| signed(&mut self.random, variable))
    }

    fn propagate(&mut self, context: &mut Context) -> Option<i32> {
        let is_told = |&var: &i32| {
            context.value(var).is_none_or(|is| self.is_true.contains(&if is { var } else { -var }))
        };
        assert!(self.observed.iter().all(is_told), "an assignment has not been told");
        if self.chance(2) {
            return self.random.choice(&self.trail).copied();
        }
        let (index, lit) = self.chance(self.propagating).then(|| self.find_unit())??;
        self.reasons.insert(lit, index);
        Some(lit)
    }

    fn explain(&mut self, _: &mut Context, literal: i32, reason: &mut Vec<i32>) {
        self.spell(self.reasons[&literal], reason);
    }

    fn next_clause(&mut self, context: &mut Context, clause: &mut Vec<i32>) -> Option<Retention> {
        if self.pending.is_empty() && !self.clauses.is_empty() && self.chance(self.offering) {
            let any = self.random.usize(..self.clauses.len());
            let index =
                self.random.bool().then(|| self.find_unit()).flatten().map_or(any, |it| it.0);
            self.pending.push(index);
        }
        let index = self.pending.pop()?;
        self.observe(context, index);
        self.spell(index, clause);
        Some(if self.random.bool() { Retention::Lasting } else { Retention::Forgettable })
    }

    fn check_model(&mut self, context: &mut Context, model: &[i32]) -> bool {
        assert!(model.iter().map(|lit| lit.abs()).eq(self.observed.iter().copied()));
        assert!(self.is_lazy || model.iter().all(|lit| self.is_true.contains(lit)));
        let is_true = |lit: &i32| {
            model.binary_search_by_key(&lit.abs(), |it| it.abs()).is_ok_and(|at| model[at] == *lit)
        };
        let open =
            (0..self.clauses.len()).filter(|&index| !self.clauses[index].iter().any(is_true));
        let open = Vec::from_iter(open.take(self.random.usize(1..=5)));
        let Some(&first) = open.first() else { return true };
        let known = self.observed.len();
        if self.random.bool() {
            self.observe(context, first);
        }
        if self.observed.len() == known {
            self.pending = open;
        }
        false
    }
}
