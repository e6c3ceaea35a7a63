//! Finds the live clause that a deletion names by its literals, in whatever order they come.

use std::hash::{BuildHasher, RandomState};

use hashbrown::hash_table::Entry;
use hashbrown::{HashMap, HashTable};

use crate::code::{ByCode, Code};
use crate::names::Names;
use crate::proof::{ClauseIndex, Proof};
use qedsat_formats::Lit;

/// The literals of one step, renamed and without repeats.
pub(super) struct LiteralSet {
    codes: Vec<Code>,
    members: ByCode<bool>,
    /// A sum over the literals, so their order does not count.
    hash: u64,
    /// Random, so that no file can aim at the hash. No result depends on it.
    key: u64,
}

impl LiteralSet {
    pub(super) fn new() -> LiteralSet {
        let key = RandomState::new().hash_one(0);
        LiteralSet { codes: Vec::new(), members: ByCode::default(), hash: 0, key }
    }

    #[inline]
    pub(super) fn codes(&self) -> &[Code] {
        &self.codes
    }

    /// Becomes the set of `literals`.
    #[inline]
    pub(super) fn read(&mut self, names: &mut Names, literals: &[Lit]) {
        self.codes.drain(..).for_each(|code| self.members[code] = false);
        self.codes.extend(literals.iter().map(|&literal| names.code(literal)));
        self.members.grow(names.codes());
        self.codes.retain(|&code| !std::mem::replace(&mut self.members[code], true));
        self.hash = self.codes.iter().fold(0, |sum, code| {
            let product = u128::from(u64::from(code.0) ^ self.key) * 0x9e37_79b9_7f4a_7c15;
            sum.wrapping_add(product as u64 ^ (product >> 64) as u64)
        });
    }

    #[inline]
    fn is(&self, entry: &Copies, proof: &Proof) -> bool {
        entry.hash == self.hash && {
            let clause = proof.clause(entry.newest);
            clause.len() == self.codes.len() && clause.iter().all(|&code| self.members[code])
        }
    }
}

/// The live clauses with one set of literals.
struct Copies {
    hash: u64,
    newest: ClauseIndex,
    has_older: bool,
}

/// The live clauses, by their literals.
#[derive(Default)]
pub(super) struct Matcher {
    table: HashTable<Copies>,
    /// For a clause with an older copy, that copy, and whether it has one in turn.
    older: HashMap<ClauseIndex, (ClauseIndex, bool)>,
}

impl Matcher {
    pub(super) fn reserve(&mut self, clauses: usize) {
        self.table.reserve(clauses, |entry| entry.hash);
    }

    /// Records that `clause` has the literals of `set`.
    #[inline]
    pub(super) fn insert(&mut self, proof: &Proof, set: &LiteralSet, clause: ClauseIndex) {
        match self.table.entry(set.hash, |entry| set.is(entry, proof), |entry| entry.hash) {
            Entry::Vacant(entry) => {
                entry.insert(Copies { hash: set.hash, newest: clause, has_older: false });
            }
            Entry::Occupied(entry) => {
                let entry = entry.into_mut();
                self.older.insert(clause, (entry.newest, entry.has_older));
                (entry.newest, entry.has_older) = (clause, true);
            }
        }
    }

    /// Forgets the newest clause with the literals of `set`, which is the one that would cost the
    /// most to derive.
    #[inline]
    pub(super) fn remove(&mut self, proof: &Proof, set: &LiteralSet) -> Option<ClauseIndex> {
        let mut found = self.table.find_entry(set.hash, |entry| set.is(entry, proof)).ok()?;
        let entry = found.get_mut();
        let clause = entry.newest;
        if entry.has_older {
            (entry.newest, entry.has_older) = self.older.remove(&clause)?;
        } else {
            found.remove();
        }
        Some(clause)
    }
}
