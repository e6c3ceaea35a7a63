//! The live clauses. A short one lies in its slot, where one load finds it. The long ones lie end to
//! end in an arena that is compacted once enough of it is garbage.
//!
//! Invariant: every clause is padded with `FALSE` to whole blocks. A free slot holds a long clause
//! of no length: the empty clause ends a proof, and is never a hint.

use crate::names::{FALSE, TRUE};
use crate::refusal::Refusal;

/// The number of codes that propagation takes at once, and that a slot holds.
pub(crate) const BLOCK: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Store {
    /// By slot, a short clause or `[TRUE, start, stop, _]`.
    heads: Vec<[u32; BLOCK]>,
    arena: Vec<u32>,
    /// The number of words in the arena that no clause covers.
    garbage: usize,
    /// The memory that the last compaction left, for the next: fresh pages cost more than the copying.
    spare_heads: Vec<[u32; BLOCK]>,
    spare_arena: Vec<u32>,
}

impl Store {
    //@ ensures store_ok result /\ forall slot code. not has result slot code
    pub(crate) fn new() -> Store {
        Store {
            heads: vec![[TRUE, 0, 0, 0]; 1],
            arena: Vec::new(),
            garbage: 0,
            spare_heads: Vec::new(),
            spare_arena: Vec::new(),
        }
    }

    //@ ensures result = self
    pub(crate) fn copy(&self) -> Store {
        Store {
            heads: self.heads.clone(),
            arena: self.arena.clone(),
            garbage: self.garbage,
            spare_heads: self.spare_heads.clone(),
            spare_arena: self.spare_arena.clone(),
        }
    }

    /// One more than the largest slot used so far.
    //@ ensures result = slots self
    pub(crate) fn slots(&self) -> usize {
        self.heads.len()
    }

    /// The number of words in use.
    //@ requires store_ok self
    //@ ensures result <= 4 * u32_max
    pub(crate) fn size(&self) -> usize {
        BLOCK * self.heads.len() + self.arena.len()
    }

    /// The padded codes of the clause in `slot`; none if it is free.
    //@ requires store_ok self
    //@ ensures is_clause result self slot /\ is_padded result
    #[inline]
    pub(crate) fn clause(&self, slot: usize) -> &[u32] {
        if slot >= self.heads.len() {
            return &self.arena[0..0];
        }
        let head = &self.heads[slot];
        if head[0] == TRUE { &self.arena[head[1] as usize..head[2] as usize] } else { head }
    }

    /// The arena from the clause in `slot` on; all of it, if that clause is short.
    //@ requires store_ok self
    #[inline]
    pub(crate) fn tail(&self, slot: usize) -> &[u32] {
        if slot >= self.heads.len() {
            return &self.arena[0..0];
        }
        let head = self.heads[slot];
        let start = std::hint::select_unpredictable(head[0] == TRUE, head[1], 0);
        &self.arena[start as usize..self.arena.len()]
    }

    /// Puts `clause` in `slot`, in place of what is there.
    //@ requires store_ok self
    //@ refuses self = old self /\ has_no_room self slot (len clause)
    //@ ensures store_ok self /\ adds self (old self) slot clause /\ retains self (old self) slot
    //@ ensures slots self = (if slot < old (slots self) then old (slots self) else slot + 1)
    //@ ensures forall i [nth clause i]. 0 <= i < len clause -> has self slot clause[i]
    //@ ensures same_but self (old self) slot
    #[inline]
    pub(crate) fn insert(&mut self, slot: usize, clause: &[u32]) -> Result<(), Refusal> {
        if slot == 0 || slot > self.heads.len() || slot > i32::MAX as usize {
            return Err(Refusal::BadSlot);
        }
        if clause.is_empty() || clause.len() > BLOCK || clause[0] == TRUE {
            let head = self.append(clause)?;
            self.replace(slot, head);
        } else {
            self.replace(slot, short_head(clause));
        }
        //@ assert same_but self (old self) slot
        Ok(())
    }

    //@ requires store_ok self
    //@ ensures store_ok self /\ is_part self (old self) /\ retains self (old self) slot
    //@ ensures same_but self (old self) slot /\ forall code. not has self slot code
    #[inline]
    pub(crate) fn remove(&mut self, slot: usize) {
        if slot < self.heads.len() {
            self.replace(slot, [TRUE, 0, 0, 0]);
        }
    }

    /// Whether the garbage pays for a compaction.
    //@ requires store_ok self
    pub(crate) fn is_wasteful(&self) -> bool {
        self.garbage > self.arena.len() / 2 + self.heads.len()
    }

    /// Frees the room of the deleted clauses. If the copy found no room, the store would stay as it is.
    //@ requires store_ok self
    //@ ensures store_ok self /\ is_part self (old self) /\ retains self (old self) 0
    #[inline(never)]
    pub(crate) fn compact(&mut self) {
        let mut packed = Store::new();
        packed.heads = std::mem::take(&mut self.spare_heads);
        packed.arena = std::mem::take(&mut self.spare_arena);
        //@ assert forall slot code. has self slot code <-> has (old self) slot code
        //@ assert is_part self (old self)
        packed.heads.reserve(self.heads.len());
        packed.arena.reserve(self.arena.len());
        packed.heads.push([TRUE, 0, 0, 0]);
        //@ invariant store_ok packed /\ is_part packed self /\ slots packed = slot
        //@ invariant forall other code [has self other code]. 1 <= other < slot -> has self other code -> has packed other code
        for slot in 1..self.heads.len() {
            let fits = packed.insert(slot, self.clause(slot)).is_ok();
            if !fits {
                return;
            }
        }
        self.spare_heads = std::mem::take(&mut self.heads);
        self.spare_arena = std::mem::take(&mut self.arena);
        self.spare_heads.clear();
        self.spare_arena.clear();
        self.heads = packed.heads;
        self.arena = packed.arena;
        self.garbage = 0;
        //@ assert forall slot code. has self slot code <-> has packed slot code
        //@ assert forall v. models v packed -> models v self
    }

    /// Copies `clause` to the arena, and returns its head.
    //@ requires store_ok self
    //@ refuses self = old self /\ len self.arena + len clause + BLOCK - 1 > u32_max
    //@ ensures store_ok self /\ forall slot code. has self slot code <-> has (old self) slot code
    //@ ensures head_ok result (len self.arena) /\ is_head_of result self.arena clause
    #[inline]
    fn append(&mut self, clause: &[u32]) -> Result<[u32; BLOCK], Refusal> {
        let start = self.arena.len();
        let stop = start + (clause.len() + BLOCK - 1) / BLOCK * BLOCK;
        if stop > u32::MAX as usize {
            return Err(Refusal::TooLarge);
        }
        self.arena.extend_from_slice(clause);
        //@ assert forall code. contains clause code
        //@   <-> within self.arena start (start + len clause) code
        //@ assert forall i. 0 <= i < len clause -> contains clause clause[i]
        // A whole block and a cut need no branch on the length, as `resize` does.
        self.arena.extend_from_slice(&[FALSE, FALSE, FALSE, FALSE]);
        self.arena.truncate(stop);
        //@ assert is_prefix (old self.arena) self.arena
        Ok([TRUE, start as u32, stop as u32, 0])
    }

    //@ requires store_ok self /\ head_ok head (len self.arena) /\ slot <= slots self
    //@ requires slot <= i32_max
    //@ ensures store_ok self /\ same_but self (old self) slot
    //@ ensures slots self = (if slot < old (slots self) then old (slots self) else slot + 1)
    //@ ensures forall code. has self slot code <-> head_has head self.arena code
    #[inline]
    fn replace(&mut self, slot: usize, head: [u32; BLOCK]) {
        if slot == self.heads.len() {
            self.heads.push(head);
            return;
        }
        let before = self.heads[slot];
        let words = if before[0] == TRUE { before[2] - before[1] } else { 0 };
        self.garbage = self.garbage.saturating_add(words as usize);
        self.heads[slot] = head;
    }
}

//@ requires 0 < len clause <= BLOCK /\ clause[0] <> TRUE
//@ ensures len result = BLOCK /\ result[0] <> TRUE /\ is_prefix clause result
//@ ensures forall i. len clause <= i < BLOCK -> result[i] = FALSE
#[inline]
fn short_head(clause: &[u32]) -> [u32; BLOCK] {
    [clause[0], padded(clause, 1), padded(clause, 2), padded(clause, 3)]
}

//@ ensures result = if index < len clause then clause[index] else FALSE
#[inline]
fn padded(clause: &[u32], index: usize) -> u32 {
    if index < clause.len() { clause[index] } else { FALSE }
}
