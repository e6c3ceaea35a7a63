//! The map from a proof's clause ids to the kernel's slots, in memory that follows the live clauses.
//!
//! The low bits of an id choose a bucket. Each bucket is a digital search tree on the other bits, so no
//! choice of ids makes a path longer than 64. Nothing but safety is proved: a wrong slot is a wrong hint.

use crate::refusal::Refusal;

/// There are at least this many buckets for each slot.
const SPREAD: usize = 4;
const DEEPEST: usize = 64;

#[derive(Debug)]
pub(crate) struct Slots {
    /// The id in each slot, or 0. Slot 0 stands for "none".
    ids: Vec<usize>,
    /// The slot at the root of each bucket, and then the two children of each slot.
    links: Vec<u32>,
    /// A power of two.
    buckets: usize,
    vacant: Vec<u32>,
}

impl Slots {
    /// With room for that many `clauses`.
    //@ ensures slots_ok result
    pub(crate) fn new(clauses: usize) -> Slots {
        let mut buckets: usize = 1024;
        //@ invariant 0 < buckets <= 2 * u32_max
        //@ variant u32_max - buckets
        while buckets / SPREAD < clauses && buckets < u32::MAX as usize {
            buckets += buckets;
        }
        Slots { ids: vec![0; 1], links: vec![0; buckets + 2], buckets, vacant: Vec::new() }
    }

    /// The slot of `id`, or 0.
    //@ requires slots_ok self
    //@ ensures result <= i32_max
    #[inline]
    pub(crate) fn find(&self, id: usize) -> u32 {
        let root = self.links[id & (self.buckets - 1)];
        if self.ids[root as usize] == id { root } else { self.links[self.link_below(id)] }
    }

    /// Gives `id` a slot unless it has one: a vacant one, or else one past the largest.
    //@ requires slots_ok self
    //@ always slots_ok self
    pub(crate) fn insert(&mut self, id: usize) -> Result<(), Refusal> {
        if SPREAD * self.ids.len() > self.buckets {
            self.double();
        }
        let link = self.link_to(id);
        if self.links[link] == 0 {
            let slot = self.take_vacant()?;
            self.ids[slot as usize] = id;
            self.links[link] = slot;
        }
        Ok(())
    }

    /// Forgets `id`. Returns the slot that it had, or 0.
    //@ requires slots_ok self
    //@ ensures slots_ok self
    pub(crate) fn remove(&mut self, id: usize) -> u32 {
        let link = self.link_to(id);
        let slot = self.links[link];
        if slot == 0 {
            return 0;
        }
        // Any leaf below can take its place.
        let link_to_leaf = self.link_to_leaf(link);
        let leaf = self.links[link_to_leaf];
        self.links[link] = leaf;
        self.links[link_to_leaf] = 0;
        if leaf != slot {
            self.move_link(self.child(slot, 0), self.child(leaf, 0));
            self.move_link(self.child(slot, 1), self.child(leaf, 1));
        }
        self.ids[slot as usize] = 0;
        self.vacant.push(slot);
        slot
    }

    //@ requires slots_ok self
    //@ always slots_ok self /\ len self.links >= old (len self.links)
    //@ ensures result < len self.ids
    fn take_vacant(&mut self) -> Result<u32, Refusal> {
        if !self.vacant.is_empty() {
            let slot = self.vacant[self.vacant.len() - 1];
            self.vacant.truncate(self.vacant.len() - 1);
            return Ok(slot);
        }
        if self.ids.len() > i32::MAX as usize {
            return Err(Refusal::BadSlot);
        }
        self.ids.push(0);
        self.links.resize(self.links.len() + 2, 0);
        Ok((self.ids.len() - 1) as u32)
    }

    //@ requires slots_ok self /\ self.buckets < SPREAD * len self.ids
    //@ ensures slots_ok self
    #[cold]
    fn double(&mut self) {
        self.buckets += self.buckets;
        self.links = vec![0; self.buckets + 2 * self.ids.len()];
        //@ invariant slots_ok self
        for slot in 1..self.ids.len() {
            if self.ids[slot] != 0 {
                let link = self.link_to(self.ids[slot]);
                self.links[link] = slot as u32;
            }
        }
    }

    /// Where in `links` the id is, or belongs.
    //@ requires slots_ok self
    //@ ensures result < len self.links
    #[inline]
    fn link_to(&self, id: usize) -> usize {
        let link = id & (self.buckets - 1);
        let root = self.links[link];
        if root == 0 || self.ids[root as usize] == id { link } else { self.link_below(id) }
    }

    //@ requires slots_ok self
    //@ ensures result < len self.links
    #[inline(never)]
    fn link_below(&self, id: usize) -> usize {
        let mut link = id & (self.buckets - 1);
        let mut path = id / self.buckets;
        let mut depth: usize = 0;
        //@ invariant 0 <= link < len self.links
        //@ variant DEEPEST - depth
        while depth < DEEPEST && self.links[link] != 0 && self.ids[self.links[link] as usize] != id
        {
            link = self.child(self.links[link], path % 2);
            path /= 2;
            depth += 1;
        }
        link
    }

    //@ requires slots_ok self /\ start < len self.links
    //@ ensures result < len self.links
    fn link_to_leaf(&self, start: usize) -> usize {
        let mut link = start;
        let mut depth: usize = 0;
        //@ invariant 0 <= link < len self.links
        //@ variant DEEPEST - depth
        while depth < DEEPEST {
            let left = self.child(self.links[link], 0);
            let below = if self.links[left] != 0 { left } else { left + 1 };
            if self.links[below] == 0 {
                break;
            }
            link = below;
            depth += 1;
        }
        link
    }

    //@ requires slots_ok self /\ slot < len self.ids /\ side <= 1
    //@ ensures result = self.buckets + 2 * slot + side
    #[inline]
    fn child(&self, slot: u32, side: usize) -> usize {
        self.buckets + 2 * slot as usize + side
    }

    //@ requires slots_ok self /\ from < len self.links /\ into < len self.links
    //@ ensures slots_ok self
    fn move_link(&mut self, from: usize, into: usize) {
        self.links[into] = self.links[from];
        self.links[from] = 0;
    }
}
