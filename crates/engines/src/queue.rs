//! Decisions: variable move-to-front (VMTF), with saved phases.
//!
//! Invariant: all variables form a ring through variable 0, in the order of their stamps, and those
//! after `cursor` are assigned.

use crate::codes::NONE;
use crate::sorter::Sorter;
use crate::trail::{Trail, UNASSIGNED};

#[derive(Clone, Debug)]
pub(crate) struct Queue {
    earlier: Vec<u32>,
    later: Vec<u32>,
    /// When each variable last moved to the front.
    stamps: Vec<usize>,
    clock: usize,
    cursor: u32,
    /// The last bit of each variable's last true code.
    phases: Vec<u8>,
    bumped: Sorter,
}

impl Queue {
    //@ requires is_code_count codes
    //@ ensures queue_ok result codes /\ is_rewound result
    pub(crate) fn new(codes: usize) -> Queue {
        let mut queue = Queue {
            earlier: vec![0; codes / 2],
            later: vec![0; codes / 2],
            stamps: vec![0; codes / 2],
            clock: 0,
            cursor: 0,
            phases: vec![0; codes / 2],
            bumped: Sorter::new(),
        };
        queue.reset();
        queue
    }

    /// Orders the variables by their numbers, with the last in front.
    //@ requires has_tables self (reach self)
    //@ ensures queue_ok self (old (reach self)) /\ is_rewound self /\ self.clock < MOST_CODES
    #[cold]
    fn reset(&mut self) {
        let last = self.stamps.len() - 1;
        //@ invariant has_tables self (old (reach self)) /\ is_numbered self variable
        for variable in 0..last + 1 {
            self.earlier[variable] = if variable == 0 { last as u32 } else { variable as u32 - 1 };
            self.later[variable] = if variable == last { 0 } else { variable as u32 + 1 };
            self.stamps[variable] = variable;
        }
        self.clock = last;
        self.cursor = last as u32;
    }

    /// Moves the variables of `codes`, which are false, to the front, and keeps their order.
    //@ requires queue_ok self (reach self) /\ are_codes codes (reach self)
    //@ ensures queue_ok self (old (reach self)) /\ still_tracks self (old self) codes
    pub(crate) fn bump(&mut self, codes: &[u32]) {
        self.bumped.clear();
        //@ invariant len self.bumped.items = len self.bumped.ranks /\ is_subset self.bumped.items codes
        for &code in codes {
            self.bumped.add(code, self.stamps[code as usize / 2]);
        }
        self.bumped.sort();
        //@ invariant queue_ok self (old (reach self)) /\ still_tracks self (old self) codes
        for index in 0..self.bumped.items.len() {
            if self.clock == usize::MAX {
                self.reset();
            }
            let code = self.bumped.items[index];
            //@ assert contains codes code /\ div (neg code) 2 = div code 2
            self.move_to_front(code / 2);
        }
    }

    /// Saves the phases of the levels above `level`, which are about to be taken back.
    //@ requires tracks self trail.values /\ trail_ok trail /\ level < len trail.ends
    //@ ensures tracks self trail.values
    //@ ensures forall c [origin_of trail.origins c]. is_assigned trail.values c
    //@   -> (origin_of trail.origins c).level > level -> is_waiting self c
    pub(crate) fn release(&mut self, trail: &Trail, level: usize) {
        let start = trail.ends[level];
        let mut latest = self.stamps[self.cursor as usize];
        //@ invariant tracks self trail.values /\ latest = self.stamps[self.cursor]
        //@ invariant forall c [origin_of trail.origins c]. is_assigned trail.values c
        //@   -> start <= (origin_of trail.origins c).position < position -> is_waiting self c
        for position in start..trail.order.len() {
            let code = trail.order[position];
            let variable = code as usize / 2;
            //@ assert origin_of trail.origins (neg code) = origin_of trail.origins code
            self.phases[variable] = (code % 2) as u8;
            if self.stamps[variable] > latest {
                latest = self.stamps[variable];
                self.cursor = code / 2;
            }
        }
    }

    /// The foremost unassigned variable in its saved phase, or `NONE` if all are assigned.
    //@ requires tracks self trail.values /\ trail_ok trail
    //@ ensures tracks self trail.values
    //@ ensures if result = NONE then is_complete trail.values else is_set trail.values result UNASSIGNED
    pub(crate) fn next(&mut self, trail: &Trail) -> u32 {
        //@ invariant tracks self trail.values
        //@ variant self.stamps[self.cursor]
        while self.cursor != 0 {
            let code = 2 * self.cursor;
            //@ assert neg code = code + 1
            if trail.value(code) == UNASSIGNED {
                return if self.phases[self.cursor as usize] == 0 { code } else { code + 1 };
            }
            self.cursor = self.earlier[self.cursor as usize];
        }
        NONE
    }

    /// How many levels a restart would only build again, with `code` as the next decision.
    //@ requires queue_ok self (len trail.values) /\ trail_ok trail /\ code < len trail.values
    pub(crate) fn reusable_levels(&self, trail: &Trail, code: u32) -> usize {
        let limit = self.stamps[code as usize / 2];
        for level in 0..trail.ends.len() {
            if self.stamps[trail.order[trail.ends[level]] as usize / 2] < limit {
                return level;
            }
        }
        trail.ends.len()
    }

    //@ requires queue_ok self (reach self) /\ 0 < variable < len self.stamps /\ self.clock < usize_max
    //@ ensures queue_ok self (old (reach self)) /\ restamps self.stamps (old self.stamps) variable (old self.clock + 1)
    #[inline]
    fn move_to_front(&mut self, variable: u32) {
        let before = self.earlier[variable as usize];
        let after = self.later[variable as usize];
        //@ assert self.later[before] = variable /\ self.earlier[after] = variable
        //@ assert self.earlier[self.later[0]] = 0 /\ self.later[self.earlier[0]] = 0
        self.later[before as usize] = after;
        self.earlier[after as usize] = before;
        let front = self.earlier[0];
        self.earlier[variable as usize] = front;
        self.later[variable as usize] = 0;
        self.later[front as usize] = variable;
        self.earlier[0] = variable;
        self.clock += 1;
        self.stamps[variable as usize] = self.clock;
        //@ assert are_linked self.earlier self.later
        //@ assert are_stamped self.stamps self.clock
        //@ assert is_ordered self.earlier self.stamps
    }
}
