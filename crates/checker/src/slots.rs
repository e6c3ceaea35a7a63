//! The map from a proof's clause ids to the kernel's slots.
//!
//! Producers count ids upward, so the recent ones sit in a window that one load reads. Ids that the
//! window has left behind, or that leap far ahead of it, go to a hash table. Invariant: an id is in
//! at most one of the two, and the window's length is bounded by the number of slots.

use foldhash::HashMap;
use qedsat_formats::{ClauseId, Hint};

/// The slot of an id that names no clause. The kernel keeps it empty.
pub(crate) const ABSENT: u32 = 0;

/// The window may always be this long...
const LEAST_WINDOW: usize = if cfg!(test) { 64 } else { 1 << 22 };
/// ...and this many times as long as there are slots.
const WINDOW_PER_SLOT: usize = 8;
/// How many unused ids each clause pays for the window to cover.
const GAP_PER_CLAUSE: usize = 64;
/// How many emptied slots may wait.
const MOST_RETIRED: usize = 1 << 13;

/// A lemma's id, its slot, and what is lost in the translation of its hints.
#[derive(Debug)]
pub(crate) struct Placement {
    pub(crate) id: ClauseId,
    pub(crate) slot: u32,
    /// The hints that name no clause, each with its position.
    pub(crate) absent: Vec<(usize, ClauseId)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Slots {
    /// The slots of the ids from `base` on.
    window: Vec<u32>,
    base: u64,
    /// By how many entries the window may grow, so that sparse ids cost no more time than dense.
    credit: usize,
    outliers: HashMap<u64, u32>,
    free: Vec<u32>,
    /// If slots are [recycled rarely](Slots::recycle_rarely), those that wait for it.
    retired: Option<Vec<u32>>,
    recyclings: u64,
    /// The largest slot given out.
    last: u32,
}

impl Slots {
    /// What the window grows to in any long proof.
    pub(crate) const LEAST_BYTES: usize = LEAST_WINDOW * size_of::<u32>();

    /// The map in which the ids from 1 to `inputs` are their own slots.
    pub(crate) fn new(inputs: usize) -> Slots {
        // The kernel refuses a formula that has more clauses than it has slots.
        let last = inputs.min(i32::MAX as usize) as u32;
        let window = (0..last + 1).collect();
        let outliers = HashMap::default();
        Slots {
            window,
            base: 0,
            credit: LEAST_WINDOW / 16,
            outliers,
            free: Vec::new(),
            retired: None,
            recyclings: 0,
            last,
        }
    }

    /// How many slots have been given out, free ones included.
    pub(crate) fn count(&self) -> usize {
        self.last as usize
    }

    /// Gives the lemma `id` a slot, and appends its `hints` to `translated` as slots.
    #[inline]
    pub(crate) fn place(
        &mut self,
        id: ClauseId,
        hints: &[Hint],
        translated: &mut Vec<i32>,
    ) -> Placement {
        let slot = match self.get(id.0) {
            ABSENT => self.insert(id.0),
            slot => slot,
        };
        let start = translated.len();
        let mut all_in_window = true;
        translated.extend(hints.iter().map(|hint| {
            // A negative hint turns into an id that no window reaches.
            let slot = self.in_window(hint.0 as u64);
            all_in_window &= slot != ABSENT;
            slot as i32
        }));
        let absent =
            if all_in_window { Vec::new() } else { self.complete(hints, &mut translated[start..]) };
        Placement { id, slot, absent }
    }

    /// Translates the groups and the outliers among `hints`. Returns the hints that remain absent.
    fn complete(&self, hints: &[Hint], translated: &mut [i32]) -> Vec<(usize, ClauseId)> {
        let mut absent = Vec::new();
        for (position, (hint, entry)) in hints.iter().zip(translated).enumerate() {
            if *entry != ABSENT as i32 {
                continue;
            }
            let id = hint.0.unsigned_abs();
            match (self.get(id), hint.0 < 0) {
                (ABSENT, false) => absent.push((position, ClauseId(id))),
                // It must still end the group before it, so it opens one that no clause has.
                (ABSENT, true) => *entry = i32::MIN,
                (slot, false) => *entry = slot as i32,
                (slot, true) => *entry = (slot as i32).wrapping_neg(),
            }
        }
        absent
    }

    /// Forgets `id`. Returns the slot that it had.
    #[inline]
    pub(crate) fn remove(&mut self, id: ClauseId) -> u32 {
        let slot = match self.in_window(id.0) {
            ABSENT => self.outliers.remove(&id.0).unwrap_or(ABSENT),
            _ => std::mem::replace(&mut self.window[(id.0 - self.base) as usize], ABSENT),
        };
        match &mut self.retired {
            _ if slot == ABSENT => {}
            None => self.free.push(slot),
            Some(retired) if retired.len() < MOST_RETIRED => retired.push(slot),
            Some(retired) => {
                self.free.extend(retired.drain(..).chain([slot]));
                self.recyclings += 1;
            }
        }
        slot
    }

    /// Whether emptied slots come free only now and then, many at a time. Between two such times, the
    /// kernel may put off its deletions. It must not be so once a lemma has been refused: the kernel takes
    /// no later slot before it has had that lemma's.
    pub(crate) fn recycle_rarely(&mut self, is_rare: bool) {
        self.free.extend(
            std::mem::replace(&mut self.retired, is_rare.then(Vec::new)).unwrap_or_default(),
        );
    }

    /// How many such times there have been.
    pub(crate) fn recyclings(&self) -> u64 {
        self.recyclings
    }

    #[inline]
    fn offset(&self, id: u64) -> usize {
        usize::try_from(id.wrapping_sub(self.base)).unwrap_or(usize::MAX)
    }

    #[inline]
    fn in_window(&self, id: u64) -> u32 {
        self.window.get(self.offset(id)).copied().unwrap_or(ABSENT)
    }

    /// The slot of `id`.
    #[inline]
    pub(crate) fn get(&self, id: u64) -> u32 {
        match self.in_window(id) {
            ABSENT => self.outliers.get(&id).copied().unwrap_or(ABSENT),
            slot => slot,
        }
    }

    fn insert(&mut self, id: u64) -> u32 {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.last += 1;
            self.last
        });
        let longest = LEAST_WINDOW.max(WINDOW_PER_SLOT * self.last as usize);
        if self.window.len() >= longest {
            self.slide();
        }
        self.credit = longest.min(self.credit + GAP_PER_CLAUSE);
        let offset = self.offset(id);
        let growth = offset.saturating_add(1).saturating_sub(self.window.len());
        if id < self.base || growth > self.credit {
            self.outliers.insert(id, slot);
        } else {
            self.credit -= growth;
            self.window.resize(self.window.len() + growth, ABSENT);
            self.window[offset] = slot;
        }
        slot
    }

    /// Moves the older half of the window to the hash table.
    #[cold]
    fn slide(&mut self) {
        let half = self.window.len() / 2;
        let older = (self.base..).zip(self.window.drain(..half));
        self.outliers.extend(older.filter(|&(_, slot)| slot != ABSENT));
        self.base += half as u64;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn place(slots: &mut Slots, id: u64) -> u32 {
        slots.place(ClauseId(id), &[], &mut Vec::new()).slot
    }

    #[test]
    fn hints_become_slots_and_absent_ones_keep_their_ids() {
        let mut slots = Slots::new(3);
        slots.remove(ClauseId(2));
        place(&mut slots, 1 << 50);
        let hints = [3, 1 << 50, 2, -3, -2, -9, i64::MIN].map(Hint);
        let mut translated = vec![77];
        let placement = slots.place(ClauseId(9), &hints, &mut translated);
        assert_eq!(translated, [77, 3, 2, 0, -3, i32::MIN, -4, i32::MIN]);
        assert_eq!((placement.slot, placement.absent), (4, vec![(2, ClauseId(2))]));
    }

    #[test]
    fn memory_follows_the_live_clauses_whatever_the_stride_of_the_ids() {
        for stride in [1, 7, 63, 1000, 1 << 40] {
            let mut slots = Slots::new(5);
            for step in 10..10_000 {
                place(&mut slots, step * stride);
                slots.remove(ClauseId((step - 4) * stride));
                assert!(slots.last <= 10 && slots.outliers.len() <= 10);
                assert!(slots.window.len() <= 2 * WINDOW_PER_SLOT * 10);
            }
            assert_eq!(slots.get(5), 5);
        }
    }

    #[test]
    fn random_use_agrees_with_an_ordered_map() {
        for seed in 0..50 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut slots = Slots::new(3);
            let mut expected = BTreeMap::from([(1, 1), (2, 2), (3, 3)]);
            let mut next = 3;
            for _ in 0..2000 {
                next += random.u64(1..=1 + seed);
                let id = [next, random.u64(..next), next + 500, u64::MAX][random.usize(..4)];
                let slot = place(&mut slots, id);
                assert!(expected.iter().all(|(&other, &held)| (other == id) == (held == slot)));
                expected.insert(id, slot);
                while expected.len() > 12 {
                    let id = *random.choice(expected.keys()).unwrap();
                    assert_eq!(Some(slots.remove(ClauseId(id))), expected.remove(&id));
                    assert_eq!(slots.remove(ClauseId(id)), ABSENT);
                }
                assert!(expected.iter().all(|(&id, &slot)| slots.get(id) == slot));
            }
        }
    }
}
