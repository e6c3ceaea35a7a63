//! For each code, the clauses that hold it: how the kernel knows that a step misses no candidate.
//!
//! A proof without witnesses pays nothing, and one that only defines fresh variables pays little:
//! the lists are built when first asked for, and at first only for the newest codes. Invariant:
//! each live clause is listed, with its slot's stamp, under each of its codes from `floor` up.

use crate::store::Store;

/// The floor while there are no lists.
const UNBUILT: usize = usize::MAX;
/// The floor once there are lists for all codes but the constants.
const LOWEST: usize = 2;

#[derive(Clone, Copy, Debug)]
struct Occurrence {
    slot: u32,
    stamp: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Occurrences {
    lists: Vec<Vec<Occurrence>>,
    floor: usize,
    /// By slot, a number that tells its clause from those that it held before.
    stamps: Vec<u32>,
    /// The number of codes seen since the lists were built.
    seen: usize,
}

impl Occurrences {
    //@ ensures result.floor = UNBUILT
    pub(crate) fn new() -> Occurrences {
        Occurrences { lists: Vec::new(), floor: UNBUILT, stamps: Vec::new(), seen: 0 }
    }

    /// Lists the clause that has just been put in `slot`, or drops lists that are mostly stale.
    //@ requires store_ok store /\ slot < slots store
    //@ requires self.floor >= LOWEST /\ covers_but self store slot
    //@ ensures covers self store
    #[inline]
    pub(crate) fn update(&mut self, store: &Store, slot: usize) {
        if self.floor == UNBUILT {
            return;
        }
        if self.seen / 4 > store.size() + self.lists.len() {
            self.forget();
        } else {
            self.record(store, slot);
        }
    }

    /// The slots of the live clauses that hold `code`. Forgets the deleted ones on the way.
    //@ requires store_ok store /\ covers self store /\ LOWEST <= code <= u32_max
    //@ ensures covers self store /\ forall slot. has store slot code -> contains result slot
    pub(crate) fn slots_with(&mut self, store: &Store, code: usize) -> Vec<u32> {
        if code < self.floor {
            self.build(store, code);
        }
        let mut slots: Vec<u32> = Vec::new();
        if code < self.lists.len() {
            let mut live: Vec<Occurrence> = Vec::new();
            //@ let list = OccurrenceVecVec.nth self.lists code
            //@ invariant forall slot [has store slot code]. has store slot code
            //@   -> occurs list occurrence_index self.stamps slot
            //@   -> occurs live (OccurrenceVec.len live) self.stamps slot /\ contains slots slot
            for &occurrence in &self.lists[code] {
                if self.is_current(store, occurrence) {
                    live.push(occurrence);
                    slots.push(occurrence.slot);
                }
            }
            self.lists[code] = live;
        }
        slots
    }

    //@ requires store_ok store
    //@ ensures forall code. has store occurrence.slot code
    //@   -> is_stamped occurrence self.stamps -> result
    fn is_current(&self, store: &Store, occurrence: Occurrence) -> bool {
        let slot = occurrence.slot as usize;
        slot < self.stamps.len()
            && self.stamps[slot] == occurrence.stamp
            && !store.clause(slot).is_empty()
    }

    //@ ensures self.floor = UNBUILT
    fn forget(&mut self) {
        self.floor = UNBUILT;
        self.lists.clear();
        self.stamps.clear();
        self.seen = 0;
    }

    /// Builds lists that reach down to `code`. The second time it builds them all, so there is no
    /// third.
    //@ requires store_ok store /\ LOWEST <= code
    //@ ensures covers self store /\ self.floor <= code
    fn build(&mut self, store: &Store, code: usize) {
        let floor = if self.floor == UNBUILT { code - code % 2 } else { LOWEST };
        self.forget();
        self.floor = floor;
        //@ invariant forall s c. has store s c -> s < slot -> c >= floor -> listed self s c
        for slot in 0..store.slots() {
            self.record(store, slot);
        }
    }

    //@ requires store_ok store /\ slot < slots store
    //@ ensures forall c. has store slot c -> c >= self.floor -> listed self slot c
    //@ ensures keeps_but self (old self) slot
    fn record(&mut self, store: &Store, slot: usize) {
        let stamp = self.restamp(slot);
        let clause = store.clause(slot);
        self.seen = self.seen.saturating_add(clause.len());
        //@ invariant keeps_but self (old self) slot
        //@ invariant forall i. 0 <= i < code_index -> clause[i] >= self.floor
        //@   -> listed self slot clause[i]
        for &code in clause {
            if code as usize >= self.floor {
                self.append(code as usize, Occurrence { slot: slot as u32, stamp });
            }
        }
    }

    //@ requires slot <= u32_max
    //@ ensures slot < len self.stamps /\ self.stamps[slot] = result
    //@ ensures keeps_but self (old self) slot
    fn restamp(&mut self, slot: usize) -> u32 {
        if self.stamps.len() <= slot {
            self.stamps.resize(slot + 1, 0);
        }
        self.stamps[slot] = self.stamps[slot].saturating_add(1);
        self.stamps[slot]
    }

    //@ requires code <= u32_max /\ is_stamped occurrence self.stamps
    //@ ensures listed self occurrence.slot code
    //@ ensures forall s c [listed (old self) s c]. listed (old self) s c -> listed self s c
    fn append(&mut self, code: usize, occurrence: Occurrence) {
        if self.lists.len() <= code {
            self.lists.resize(code + 1, Vec::new());
        }
        self.lists[code].push(occurrence);
    }
}
