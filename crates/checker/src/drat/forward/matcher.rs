//! Finds the live clause that a deletion names by its literals, in whatever order they come.
//!
//! Clauses are compared by a keyed fingerprint of 96 bits, so a deletion costs one cache miss, and
//! that can be prefetched. A collision would delete the wrong clause, which the kernel could only
//! turn into a refusal; among 10^9 steps and 10^8 live clauses the odds of one are below 10^-11.
//!
//! Each *shard* of the fingerprints has a matcher of its own. A matcher knows a clause only by a *ticket*,
//! so it can run ahead of the builder, which numbers the clauses.

use std::hash::{BuildHasher, RandomState};

use hashbrown::HashMap;

use crate::drat::code::Code;
use crate::pages;

/// Sums over the literals of a clause, so that their order does not count.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(super) struct Fingerprint(u64, u32);

/// A clause that comes or goes.
pub(super) struct Query {
    pub(super) fingerprint: Fingerprint,
    pub(super) is_removal: bool,
}

/// A small number that stands for a live clause, or 0 for none.
pub(super) type Ticket = u32;

/// How many queries ahead the cells are fetched.
const PREFETCH_DISTANCE: usize = 12;

pub(super) struct Key {
    /// Random, so that no file can aim at a collision.
    secret: u64,
    shards: usize,
}

impl Key {
    pub(super) fn random(shards: usize) -> Key {
        Key { secret: RandomState::new().hash_one(0), shards }
    }

    pub(super) fn shards(&self) -> usize {
        self.shards
    }

    /// The shard and the fingerprint of literals without repeats.
    #[inline]
    pub(super) fn fingerprint(&self, literals: &[Code]) -> (u8, Fingerprint) {
        let mix = |word: u64, odd: u64| {
            let product = u128::from(word) * u128::from(odd);
            product as u64 ^ (product >> 64) as u64
        };
        let sums =
            literals.iter().fold(Fingerprint::default(), |Fingerprint(long, short), code| {
                let word = mix(u64::from(code.0) ^ self.secret, 0x9e37_79b9_7f4a_7c15);
                Fingerprint(
                    long.wrapping_add(mix(word, 0xbf58_476d_1ce4_e5b9)),
                    short.wrapping_add(mix(word, 0x94d0_49bb_1331_11eb) as u32),
                )
            });
        (((u64::from(sums.1) * self.shards as u64) >> 32) as u8, sums)
    }
}

/// In a cell's `newest`, the flag that there is an older copy too.
const HAS_OLDER: u32 = 1 << 31;

/// The live clauses with one fingerprint, or none if `newest` is 0.
#[derive(Clone, Copy, Default)]
struct Cell {
    fingerprint: Fingerprint,
    newest: u32,
}

/// A table with linear probing. Invariant: it is at most three quarters full, and there is no empty
/// cell between a fingerprint's home and its place.
pub(super) struct Matcher {
    cells: Vec<Cell>,
    used: usize,
    /// For a copy of a clause, what its cell's `newest` was before it came.
    older: HashMap<Ticket, u32>,
    free: Vec<Ticket>,
    /// The largest ticket given out. The next is larger by the number of `shards`.
    last: Ticket,
    shards: u32,
}

fn cells_for(clauses: usize) -> usize {
    2 * clauses + 1024
}

impl Matcher {
    /// The matcher of one `shard` among `shards`, with room for this many `clauses`.
    pub(super) fn new(shard: usize, shards: usize, clauses: usize) -> Matcher {
        let (cells, older) = (pages::table(cells_for(clauses)), HashMap::new());
        Matcher {
            cells,
            used: 0,
            older,
            free: Vec::new(),
            last: shard as u32,
            shards: shards as u32,
        }
    }

    /// Appends the ticket that each of the `queries` gives out or takes back.
    pub(super) fn answer(&mut self, queries: &[Query], answers: &mut Vec<Ticket>) {
        answers.extend(queries.iter().enumerate().map(|(index, query)| {
            if let Some(ahead) = queries.get(index + PREFETCH_DISTANCE) {
                pages::prefetch(&self.cells, self.home(ahead.fingerprint));
            }
            match query.is_removal {
                true => self.remove(query.fingerprint).unwrap_or(0),
                false => self.insert(query.fingerprint),
            }
        }));
    }

    /// Returns 0 if there are no more tickets.
    #[inline]
    fn insert(&mut self, fingerprint: Fingerprint) -> Ticket {
        let ticket = match self.free.pop() {
            Some(ticket) => ticket,
            None if self.last + self.shards >= HAS_OLDER => return 0,
            None => {
                self.last += self.shards;
                self.last
            }
        };
        if 4 * self.used >= 3 * self.cells.len() {
            self.resize(2 * self.cells.len());
        }
        let place = self.place(fingerprint);
        let mut newest = ticket;
        match self.cells[place].newest {
            0 => self.used += 1,
            older => {
                self.older.insert(ticket, older);
                newest |= HAS_OLDER;
            }
        }
        self.cells[place] = Cell { fingerprint, newest };
        ticket
    }

    /// Forgets the newest copy of a clause, which is the one that would cost the most to derive.
    #[inline]
    fn remove(&mut self, fingerprint: Fingerprint) -> Option<Ticket> {
        let place = self.place(fingerprint);
        let newest = self.cells[place].newest;
        let ticket = newest & !HAS_OLDER;
        match newest {
            0 => return None,
            HAS_OLDER.. => self.cells[place].newest = self.older.remove(&ticket)?,
            _ => self.vacate(place),
        }
        if self.cells.len() > 8 * cells_for(self.used) {
            self.resize(cells_for(self.used));
        }
        self.free.push(ticket);
        Some(ticket)
    }

    #[inline]
    fn home(&self, fingerprint: Fingerprint) -> usize {
        ((u128::from(fingerprint.0) * self.cells.len() as u128) >> 64) as usize
    }

    #[inline]
    fn next(&self, place: usize) -> usize {
        if place + 1 == self.cells.len() { 0 } else { place + 1 }
    }

    /// Where `fingerprint` is, or belongs.
    #[inline]
    fn place(&self, fingerprint: Fingerprint) -> usize {
        let mut place = self.home(fingerprint);
        while self.cells[place].newest != 0 && self.cells[place].fingerprint != fingerprint {
            place = self.next(place);
        }
        place
    }

    /// Empties a cell, and moves back into the gap the cells that it would cut off from home.
    fn vacate(&mut self, mut gap: usize) {
        let mut place = self.next(gap);
        while self.cells[place].newest != 0 {
            let home = self.home(self.cells[place].fingerprint);
            if place.wrapping_sub(home) >= place.wrapping_sub(gap) {
                self.cells[gap] = self.cells[place];
                gap = place;
            }
            place = self.next(place);
        }
        self.cells[gap] = Cell::default();
        self.used -= 1;
    }

    #[cold]
    fn resize(&mut self, cells: usize) {
        for cell in std::mem::replace(&mut self.cells, pages::table(cells)) {
            if cell.newest != 0 {
                let place = self.place(cell.fingerprint);
                self.cells[place] = cell;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_map_of_stacks() {
        let (key, mut rng) = (Key { secret: 1, shards: 1 }, fastrand::Rng::with_seed(1));
        let mut matcher = Matcher::new(2, 3, 0);
        let (mut stacks, mut live) = (HashMap::<_, Vec<_>>::new(), hashbrown::HashSet::new());
        for _ in 0..200_000 {
            let (a, b) = (Code(rng.u32(2..60)), Code(rng.u32(60..120)));
            let stack = stacks.entry((a.0, b.0)).or_default();
            if rng.u8(..9) < 4 {
                let ticket = matcher.insert(key.fingerprint(&[a, b]).1);
                assert!(ticket % 3 == 2 && live.insert(ticket));
                stack.push(ticket);
            } else {
                let ticket = matcher.remove(key.fingerprint(&[b, a]).1);
                assert_eq!(ticket, stack.pop());
                live.remove(&ticket.unwrap_or(0));
            }
        }
    }
}
