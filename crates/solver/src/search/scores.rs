//! Exponential VSIDS: each conflict adds to the scores of its variables, and adds more than the last.
//!
//! VSIDS comes from Chaff (Moskewicz, Madigan, Zhao, Zhang and Malik, "Chaff: Engineering an
//! Efficient SAT Solver", 2001), and this form of it from MiniSat (Eén and Sörensson, "An
//! Extensible SAT-solver", 2003), as does the decay of 5%.

use crate::base::{Heap, Key, Renumbering, Table, Value, Var, Vector, Vectorized, vectorized};
use crate::store::Trail;

pub(super) struct Scores {
    scores: Table<Var, f64>,
    increment: f64,
    growth: f64,
    /// The variables on offer.
    heap: Heap,
}

/// So many variables need no heap. It is a power of two.
const FEW: usize = 1024;
/// Scores are scaled down before they can overflow.
const CEILING: f64 = 1e150;

impl Scores {
    /// Scores below 1 that rise along `order`.
    pub(super) fn new(order: &[Var]) -> Scores {
        let mut scores = Table::new(order.len(), 0.0);
        for (place, &var) in order.iter().enumerate() {
            scores[var] = place as f64 / order.len() as f64;
        }
        Scores { scores, increment: 1.0, growth: 1.0, heap: Heap::new(order.len()) }
    }

    /// Has the scores decay by that many thousandths at each conflict.
    pub(super) fn set_decay(&mut self, decay: u64) {
        self.growth = 1000.0 / (1000 - decay) as f64;
    }

    #[inline]
    pub(super) fn of(&self, var: Var) -> f64 {
        self.scores[var]
    }

    /// The leading bits of a positive float order it as they order an integer.
    #[inline]
    fn priority(&self, var: Var) -> u64 {
        self.scores[var].to_bits() >> (63 - Heap::PRIORITY_BITS)
    }

    /// Whether a scan of all scores for each decision is cheaper than a heap, which is then left empty.
    #[inline]
    fn are_few(&self) -> bool {
        self.scores.len() <= FEW
    }

    #[inline]
    pub(super) fn offer(&mut self, var: Var) {
        if !self.are_few() && !self.heap.contains(var) {
            self.heap.set(var, self.priority(var));
        }
    }

    /// The unassigned variable of highest score. It stays on offer.
    #[inline]
    pub(super) fn best(&mut self, trail: &Trail) -> Var {
        if self.are_few() {
            return vectorized(Scan { scores: self.scores.entries(), values: trail.values() });
        }
        loop {
            let var = self.heap.peek().expect("every unassigned variable is on offer");
            if !trail.is_assigned(var) {
                return var;
            }
            self.heap.pop();
        }
    }

    pub(super) fn bump(&mut self, vars: &[Var]) {
        let (increment, has_heap) = (self.increment, !self.are_few());
        for &var in vars {
            self.scores[var] += increment;
            if has_heap && self.heap.contains(var) {
                self.heap.set(var, self.priority(var));
            }
        }
        self.increment *= self.growth;
        if self.increment > CEILING {
            self.rescale();
        }
    }

    #[cold]
    fn rescale(&mut self) {
        self.scores.entries_mut().iter_mut().for_each(|score| *score /= CEILING);
        self.increment /= CEILING;
        let old = std::mem::replace(&mut self.heap, Heap::new(self.scores.len()));
        self.scores.keys().filter(|&var| old.contains(var)).for_each(|var| self.offer(var));
    }

    /// Adds variables of score 0, not on offer, in time that follows their number.
    pub(super) fn extend(&mut self, variables: usize) {
        let (old, were_few) = (self.scores.keys(), self.are_few());
        self.scores.grow(variables, 0.0);
        self.heap.grow(variables);
        if were_few && !self.are_few() {
            old.for_each(|var| self.offer(var));
        }
    }

    /// Adds variables of score 0. None is on offer afterwards.
    pub(super) fn grow(&mut self, variables: usize) {
        self.scores.grow(variables, 0.0);
        self.heap = Heap::new(variables);
    }

    /// None is on offer afterwards.
    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        self.scores.renumber(renumbering);
        self.heap = Heap::new(renumbering.remaining());
    }
}

/// Finds the best of few variables, by the leading bits of its score and then by its number.
struct Scan<'a> {
    scores: &'a [f64],
    /// Those of each variable's two literals.
    values: &'a [[Value; 2]],
}

impl Vectorized for Scan<'_> {
    type Output = Var;

    #[inline(always)]
    fn run<V: Vector>(self) -> Var {
        let mut best = 0;
        for ((score, &[a, b]), index) in self.scores.iter().zip(self.values).zip(0..) {
            let key = (score.to_bits() >> 31) as u32 & !(FEW as u32 - 1) | index;
            let is_unassigned = u16::from_le_bytes([a as u8, b as u8]) == 0;
            best = best.max(if is_unassigned { key } else { 0 });
        }
        Var::from_index(best as usize % FEW)
    }
}
