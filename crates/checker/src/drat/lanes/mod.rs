//! Bit-parallel unit propagation: 512 lemmas at once, one in each *lane* of a vector.
//!
//! Watches save work, but nearly every step with them is a branch that cannot be predicted. Here each
//! literal has the set of lanes in which it is false, and a *sweep* evaluates whole clauses on those
//! sets, for all lanes and without branches. Sweeps repeat until each lane has its conflict. That is
//! several times as fast where few clauses are live and implications are shallow, and slower elsewhere.
//! Heule and van Maaren propagate on many assignments at once in local search ("Parallel SAT Solving
//! using Bit-level Operations", 2008).
//!
//! The clauses are in three tiers: those that the last few windows used, the core, and the rest. A lane
//! is given the next tier only when those before it imply nothing more, so the core stays small.

mod assignments;
mod mask;
mod sweep;
mod tier;
mod window;

use self::assignments::Assignments;
use self::mask::Mask;
use self::sweep::Sweep;
use self::tier::Tier;
pub(crate) use self::window::{Window, WindowHints};
use crate::drat::marks::Marks;
use crate::drat::proof::{ClauseIndex, Proof};

/// The evaluations of a literal that take as long as a tick of propagation with watches.
const WORK_PER_TICK: usize = 16;
/// The work of sorting one clause into the tiers of a window.
const WORK_PER_CLAUSE: usize = 6;
/// A clause stays in the first tier for this many windows after its last use.
const WARMTH: u8 = 4;
/// This many lemmas before a window are in its first tier, like its own.
const RECENT: u32 = 32;
/// Sweeps end when the trail is this long.
const LONGEST_TRAIL: usize = 1 << 17;

const HOT: usize = 0;
const CORE: usize = 1;
const REST: usize = 2;

/// One worker's tiers, for windows that go back through one segment.
pub(crate) struct Lanes<'a> {
    proof: &'a Proof,
    marks: &'a Marks,
    tiers: [Tier; 3],
    /// By clause, for how many more windows it is in the first tier.
    warmth: Vec<u8>,
    /// How many of the proof's deletions have not been undone.
    deletions: usize,
    assignments: Assignments,
    /// The work on the window at hand, and the most that it may take.
    work: usize,
    budget: usize,
}

impl<'a> Lanes<'a> {
    /// With more codes, the table of their lanes is too large for any cache.
    pub(crate) const MOST_CODES: usize = 1 << 17;

    pub(crate) fn new(proof: &'a Proof, marks: &'a Marks) -> Lanes<'a> {
        let mut tiers: [Tier; 3] = Default::default();
        proof.survivors().for_each(|clause| tiers[REST].push(proof, clause));
        Lanes {
            proof,
            marks,
            tiers,
            warmth: vec![0; proof.end().get()],
            deletions: proof.deletions().len(),
            assignments: Assignments::default(),
            work: WORK_PER_CLAUSE * (proof.end().get() + proof.codes),
            budget: 0,
        }
    }

    /// Finds hints for those lemmas of `window` that are RUP, or for as many as about `budget` ticks
    /// allow. Returns them, and the ticks taken. Each window must come before the last.
    pub(crate) fn prove(&mut self, window: Window, budget: u64) -> (WindowHints, u64) {
        self.budget = WORK_PER_TICK.saturating_mul(budget as usize);
        let hints = self.run_vectorized(window);
        (hints, (std::mem::take(&mut self.work) / WORK_PER_TICK) as u64)
    }

    /// Runs with the widest vectors that the processor has. The result is the same with any.
    fn run_vectorized(&mut self, window: Window) -> WindowHints {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx512f,bmi1,popcnt")]
            fn avx512(lanes: &mut Lanes<'_>, window: Window) -> WindowHints {
                lanes.run(window)
            }

            #[target_feature(enable = "avx2,bmi1,popcnt")]
            fn avx2(lanes: &mut Lanes<'_>, window: Window) -> WindowHints {
                lanes.run(window)
            }

            if is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("popcnt") {
                if is_x86_feature_detected!("avx512f") {
                    // SAFETY: the processor has the features, as was just checked.
                    return unsafe { avx512(self, window) };
                } else if is_x86_feature_detected!("avx2") {
                    // SAFETY: likewise.
                    return unsafe { avx2(self, window) };
                }
            }
        }
        self.run(window)
    }

    #[inline(always)]
    fn run(&mut self, window: Window) -> WindowHints {
        let proof = self.proof;
        self.rewind(window);
        for group in &mut self.tiers[HOT].groups {
            group.pending.resize(group.clauses.len(), Mask::NONE);
            for (pending, &clause) in group.pending.iter_mut().zip(&group.clauses) {
                *pending = window.life(proof, clause);
            }
        }
        // By tier, the lanes for which it is the first that may have more to say.
        let mut waiting = [self.assignments.assume_false(proof, window), Mask::NONE, Mask::NONE];
        let mut refuted = Mask::NONE;
        while self.work < self.budget
            && self.assignments.trail_length() < LONGEST_TRAIL
            && let Some(tier) = next_tier([0, 1, 2].map(|tier| waiting[tier].count()))
        {
            let (lanes, assignments) = (std::mem::take(&mut waiting[tier]), &mut self.assignments);
            let mut sweep =
                Sweep { proof, window, assignments, lanes, advanced: Mask::NONE, work: 0 };
            match tier {
                HOT => sweep.run::<true>(&mut self.tiers[HOT]),
                _ => sweep.run::<false>(&mut self.tiers[tier]),
            }
            self.work += sweep.work;
            refuted |= lanes & !sweep.lanes;
            waiting[HOT] |= sweep.lanes & sweep.advanced;
            if tier < REST {
                waiting[tier + 1] |= lanes & !sweep.advanced;
            }
        }
        self.assignments.explain((proof, window), refuted, &mut self.work)
    }

    /// Sorts the clauses that are live at some time of `window` into the tiers.
    fn rewind(&mut self, Window { start, end }: Window) {
        let Lanes { proof, marks, tiers: [hot, core, rest], warmth, .. } = self;
        while let Some(&clause) = proof.deletions()[..self.deletions].last()
            && proof.deleted_at(clause) > start
        {
            self.deletions -= 1;
            if clause < end {
                rest.push(proof, clause);
            }
        }
        let first = start.0.saturating_sub(RECENT).max(proof.first_lemma.0);
        let recent = (first..end.0).map(ClauseIndex).filter(|&it| proof.deleted_at(it) > start);
        let used = self.assignments.cited.iter().copied().filter(|&it| marks.is_marked(it));
        for clause in used.filter(|&it| it < end).chain(recent) {
            if std::mem::replace(&mut warmth[clause.get()], WARMTH + 1) == 0 {
                hot.push(proof, clause);
            }
        }
        self.work += WORK_PER_CLAUSE * (hot.len() + core.len() + rest.len());
        hot.retain(|clause| {
            warmth[clause.get()] -= 1;
            clause < end && warmth[clause.get()] > 0
        });
        core.retain(|clause| clause < start);
        rest.retain(|clause| {
            let is_core = marks.is_marked(clause);
            if is_core && clause < start {
                core.push(proof, clause);
            }
            !is_core && clause < start
        });
    }
}

/// The tier to sweep, given how many lanes wait for each. A later tier is larger, so it is swept only
/// when as many wait for it as for all before.
fn next_tier([hot, core, rest]: [u32; 3]) -> Option<usize> {
    match () {
        _ if hot + core + rest == 0 => None,
        _ if rest >= hot + core => Some(REST),
        _ if core >= hot => Some(CORE),
        _ => Some(HOT),
    }
}
