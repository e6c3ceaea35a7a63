//! The assigned literals in order, each with its level and its reason.
//!
//! Invariant: a literal's antecedents come before it, and its level is the highest of theirs. After
//! chronological backtracking a literal may stand among those of higher levels. A root literal has
//! no reason: the proof holds it as a unit clause. Nor has a literal that a propagator or a parity has
//! implied, until that *explains* it.

use super::{ClauseRef, Store, Watch};
use crate::base::{Key, Level, Lit, Renumbering, Table, Value, Var};

/// The clause that implied a literal. A long one has that literal first; of a binary one, the
/// other literal is kept here, so that analysis need not read the clause.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reason(Watch);

impl Reason {
    const NONE: Reason = Reason(Watch::NOWHERE);

    #[inline]
    pub(super) fn binary(clause: ClauseRef, antecedent: Lit) -> Reason {
        Reason(Watch::binary(clause, antecedent))
    }

    #[inline]
    pub(super) fn long(clause: ClauseRef) -> Reason {
        Reason(Watch::long(clause, Lit::default()))
    }

    #[inline]
    pub(crate) fn clause(self) -> ClauseRef {
        self.0.clause()
    }

    #[inline]
    pub(crate) fn binary_antecedent(&self) -> Option<&Lit> {
        self.0.is_binary().then_some(&self.0.blocking_literal)
    }
}

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Assignment {
    level: Level,
    position: u32,
    reason: Reason,
}

impl Assignment {
    const NONE: Assignment = Assignment { level: Level::ROOT, position: 0, reason: Reason::NONE };
}

#[derive(Default)]
pub(crate) struct Trail {
    values: Table<Lit, Value>,
    assignments: Table<Var, Assignment>,
    /// As long as there are variables, so that a push needs no check. Keys are positions.
    literals: Table<Var, Lit>,
    len: usize,
    /// How many literals have had their watches visited.
    pub(super) propagated: usize,
    /// How many literals have stayed in place since `take_unchanged` last asked.
    unchanged: usize,
    /// The same for `take_analyzed`.
    analyzed: usize,
    /// The position of the first literal that stands among those of a higher level.
    misplaced: Option<usize>,
    /// The lowest level that there has been since `take_lowest_level` last asked.
    lowest: Level,
    /// The position of each decision.
    decisions: Vec<u32>,
}

impl Trail {
    /// Up to this length, a set of positions fits two vectors.
    pub(crate) const SHORT: usize = 1024;

    pub(super) fn grow(&mut self, variables: usize) {
        self.values.grow(2 * variables, Value::Unassigned);
        self.assignments.grow(variables, Assignment::NONE);
        self.literals.grow(variables, Lit::default());
    }

    /// Starts afresh with the variables that remain, none of which is assigned.
    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        *self = Trail::default();
        self.grow(renumbering.remaining());
    }

    #[inline(always)]
    pub(crate) fn value(&self, lit: Lit) -> Value {
        self.values[lit]
    }

    /// For each variable, the values of its two literals.
    #[inline]
    pub(crate) fn values(&self) -> &[[Value; 2]] {
        self.values.entries().as_chunks().0
    }

    #[inline]
    pub(crate) fn is_assigned(&self, var: Var) -> bool {
        self.values[var.positive()] != Value::Unassigned
    }

    /// The value that `lit` has whatever is decided.
    #[inline]
    pub(crate) fn root_value(&self, lit: Lit) -> Value {
        match self.values[lit] {
            value if value != Value::Unassigned && self.level_of(lit) == Level::ROOT => value,
            _ => Value::Unassigned,
        }
    }

    /// The number of decisions.
    #[inline]
    pub(crate) fn level(&self) -> Level {
        Level::from_index(self.decisions.len())
    }

    #[inline]
    pub(crate) fn level_of(&self, lit: Lit) -> Level {
        self.assignments[lit.var()].level
    }

    #[inline]
    pub(crate) fn position_of(&self, lit: Lit) -> u32 {
        self.assignments[lit.var()].position
    }

    /// What implied the variable of `lit`, unless it is a decision, fixed or unexplained.
    #[inline]
    pub(crate) fn reason_of(&self, lit: Lit) -> Option<Reason> {
        let reason = self.assignments[lit.var()].reason;
        (!reason.0.is_nowhere()).then_some(reason)
    }

    #[inline]
    pub(crate) fn literals(&self) -> &[Lit] {
        &self.literals.entries()[..self.len]
    }

    #[inline]
    pub(crate) fn at(&self, position: u32) -> Lit {
        debug_assert!((position as usize) < self.len);
        self.literals[Var::from_index(position as usize)]
    }

    /// The position of the decision that opens `level`.
    #[inline]
    pub(crate) fn start_of(&self, level: Level) -> u32 {
        self.decisions[level.index() - 1]
    }

    #[inline]
    pub(crate) fn decision_of(&self, level: Level) -> Lit {
        self.at(self.start_of(level))
    }

    pub(crate) fn is_decision(&self, var: Var) -> bool {
        let level = self.assignments[var].level;
        self.is_assigned(var) && level > Level::ROOT && self.decision_of(level).var() == var
    }

    /// Whether a propagator or a parity has implied the assigned variable of `lit`, and not yet said why.
    #[inline]
    pub(crate) fn is_unexplained(&self, lit: Lit) -> bool {
        self.reason_of(lit).is_none()
            && self.level_of(lit) > Level::ROOT
            && !self.is_decision(lit.var())
    }

    /// Whether every variable has a value.
    #[inline]
    pub(crate) fn is_complete(&self) -> bool {
        self.len == self.assignments.len()
    }

    /// Whether every literal has had its watches visited.
    pub(crate) fn is_propagated(&self) -> bool {
        self.propagated == self.len
    }

    /// Takes the next literal whose watches are to be visited.
    #[inline(always)]
    pub(super) fn next_to_propagate(&mut self) -> Option<Lit> {
        (self.propagated < self.len).then(|| {
            self.propagated += 1;
            self.at(self.propagated as u32 - 1)
        })
    }

    /// Whether the literals of each level stand together.
    #[inline]
    pub(crate) fn is_in_order(&self) -> bool {
        self.misplaced.is_none()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, lit: Lit, level: Level, reason: Reason) {
        if level < self.level() {
            self.misplaced.get_or_insert(self.len);
        }
        self.push_in_order(lit, level, reason);
    }

    /// As `push`, where `level` is the current one.
    #[inline(always)]
    pub(super) fn push_in_order(&mut self, lit: Lit, level: Level, reason: Reason) {
        debug_assert_eq!(self.values[lit], Value::Unassigned);
        self.values[lit] = Value::True;
        self.values[!lit] = Value::False;
        self.assignments[lit.var()] = Assignment { level, position: self.len as u32, reason };
        self.literals[Var::from_index(self.len)] = lit;
        self.len += 1;
    }

    pub(super) fn push_root(&mut self, lit: Lit) {
        self.push(lit, Level::ROOT, Reason::NONE);
    }

    pub(super) fn forget_reason(&mut self, unit: Lit) {
        self.set_reason(unit, Reason::NONE);
    }

    pub(super) fn set_reason(&mut self, lit: Lit, reason: Reason) {
        self.assignments[lit.var()].reason = reason;
    }

    /// Points the reason of `lit` to where its clause has moved.
    pub(super) fn relocate_reason(&mut self, lit: Lit, clause: ClauseRef) {
        self.assignments[lit.var()].reason.0.relocate(clause);
    }

    #[inline]
    fn open_level(&mut self, lit: Lit, reason: Reason) {
        self.decisions.push(self.len as u32);
        self.push_in_order(lit, self.level(), reason);
    }
}

impl Store {
    #[inline]
    pub(crate) fn decide(&mut self, lit: Lit) {
        self.trail.open_level(lit, Reason::NONE);
    }

    /// Assigns `lit` on the current level, which is not the root, and leaves it unexplained.
    pub(crate) fn assign_unexplained(&mut self, lit: Lit) {
        self.trail.push(lit, self.trail.level(), Reason::NONE);
    }

    /// Makes `clause` the reason of its first literal, which is unexplained.
    pub(crate) fn explain_by(&mut self, clause: ClauseRef) {
        self.trail.set_reason(self.literals(clause)[0], self.reason_from(clause));
    }

    /// Opens a level with `lit`, the one literal of a long `clause` that is not false.
    ///
    /// It is retracted as a decision is, and explained as an implied literal is.
    pub(crate) fn decide_because_of(&mut self, lit: Lit, clause: ClauseRef) {
        self.watch_first(clause, lit);
        self.trail.open_level(lit, Reason::long(clause));
    }

    /// Unassigns all literals above `level`, and shows each to `unassigned`.
    #[inline]
    pub(crate) fn backtrack_with(&mut self, level: Level, mut unassigned: impl FnMut(Lit)) {
        let trail = &mut self.trail;
        let Some(&start) = trail.decisions.get(level.index()) else { return };
        if let Some(matrix) = &mut self.matrix {
            matrix.backtrack(level);
        }
        let mut kept = start as usize;
        trail.misplaced.take_if(|&mut position| position >= kept);
        for position in start..trail.len as u32 {
            let lit = trail.at(position);
            if trail.level_of(lit) > level {
                trail.values[lit] = Value::Unassigned;
                trail.values[!lit] = Value::Unassigned;
                unassigned(lit);
            } else {
                if trail.level_of(lit) < level {
                    trail.misplaced.get_or_insert(kept);
                }
                trail.assignments[lit.var()].position = kept as u32;
                trail.literals[Var::from_index(kept)] = lit;
                kept += 1;
            }
        }
        trail.len = kept;
        // What stays is propagated again: it may have passed over clauses that were true until now.
        trail.propagated = trail.propagated.min(start as usize);
        trail.unchanged = trail.unchanged.min(start as usize);
        trail.analyzed = trail.analyzed.min(start as usize);
        trail.lowest = trail.lowest.min(level);
        trail.decisions.truncate(level.index());
    }

    /// The lowest level that there has been since this was last asked.
    #[inline]
    pub(crate) fn take_lowest_level(&mut self) -> Level {
        let level = self.trail.level();
        std::mem::replace(&mut self.trail.lowest, level)
    }

    /// How many literals at the start of the trail have stayed in place since this was last asked.
    #[inline]
    pub(crate) fn take_unchanged(&mut self) -> usize {
        std::mem::replace(&mut self.trail.unchanged, self.trail.len)
    }

    /// As `take_unchanged`, for conflict analysis.
    #[inline]
    pub(crate) fn take_analyzed(&mut self) -> usize {
        std::mem::replace(&mut self.trail.analyzed, self.trail.len)
    }

    /// Backtracks over decisions that the search does not know of.
    pub(crate) fn backtrack(&mut self, level: Level) {
        self.backtrack_with(level, |_| {});
    }

    /// The literal that a long or binary `clause` implies on the trail, if any.
    pub(crate) fn implied_by(&self, clause: ClauseRef) -> Option<Lit> {
        self.literals(clause)[..2].iter().copied().find(|&lit| {
            self.value(lit) == Value::True
                && self.trail.reason_of(lit).is_some_and(|reason| reason.clause() == clause)
        })
    }
}
