//! The proofs of the rows that the search has used.
//!
//! A row is a *chain*: fresh variables for the sums of its first two, three, .. columns. A new row is proved
//! as the sum of two that have been, in one walk along their columns, as in [`gauss`](crate::simplify). The
//! rows that a search needs are much alike, so most take only one or two such additions.

use rustc_hash::FxHashMap;

use super::matrix::{Bits, members};
use super::relation::Relation;
use crate::store::Store;

/// So many sums stay in the proof. More make additions rarer, but slow a checker that has no hints.
const MOST_SUMS: usize = 2048;

#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The variable for the sum of the columns so far, or 0 after the last.
    pub(super) prefix: u32,
    /// How that is the sum of the prefix before and this column. The first link of several has none.
    pub(super) relation: Relation,
}

#[derive(Clone)]
pub(super) struct Chain {
    pub(super) columns: Bits,
    pub(super) odd: bool,
    /// One for each column.
    pub(super) links: Vec<Link>,
}

#[derive(Clone, Default)]
pub(super) struct Chains {
    /// By the given rows whose sum they are.
    by_terms: FxHashMap<Bits, Chain>,
    /// Those of the given rows, and then of the sums, oldest first.
    order: Vec<Bits>,
    given: usize,
}

impl Chains {
    pub(super) fn push_given(&mut self, chain: Chain) {
        self.insert(1 << self.given, chain);
        self.given += 1;
    }

    fn insert(&mut self, terms: Bits, chain: Chain) {
        self.by_terms.insert(terms, chain);
        self.order.push(terms);
    }

    /// The chains of the given rows alone. The others stay in the proof.
    pub(super) fn fork(&self) -> Chains {
        let mut fork = Chains::default();
        self.order[..self.given].iter().for_each(|it| fork.push_given(self.by_terms[it].clone()));
        fork
    }

    pub(super) fn get(&self, terms: Bits) -> &Chain {
        &self.by_terms[&terms]
    }

    /// Sees to it that the proof has the sum of these `terms`. `names` has the variable of each column.
    pub(super) fn prove(&mut self, store: &mut Store, terms: Bits, names: &[u32]) {
        if self.order.len() > self.given + MOST_SUMS {
            for old in self.order.drain(self.given..self.given + MOST_SUMS / 2) {
                let links = self.by_terms.remove(&old).into_iter().flat_map(|chain| chain.links);
                links.for_each(|link| store.delete_relation(&link.relation));
            }
        }
        self.add_up(store, terms, names);
    }

    fn add_up(&mut self, store: &mut Store, terms: Bits, names: &[u32]) {
        if self.by_terms.contains_key(&terms) {
            return;
        }
        let known = self.order.iter().copied();
        let half = known.clone().find(|it| self.by_terms.contains_key(&(terms ^ it)));
        let nearest = || known.min_by_key(|it| (terms ^ it).count_ones());
        let part = half.or_else(nearest).expect("the given rows are known");
        self.add_up(store, terms ^ part, names);
        let sum = add(store, [self.get(part), self.get(terms ^ part)], names);
        self.insert(terms, sum);
    }
}

/// After each column, a lemma says that the prefixes of the two chains and of their sum add up.
fn add(store: &mut Store, chains @ [a, b]: [&Chain; 2], names: &[u32]) -> Chain {
    let mut sum = Chain { columns: a.columns ^ b.columns, odd: a.odd != b.odd, links: Vec::new() };
    let mut links = chains.map(|chain| chain.links.iter());
    // The sum's last column gets no prefix, and stays in the lemma beside the one before.
    let (mut prefixes, mut odd, mut lemma) = ([0; 4], false, Relation::default());
    for column in members(a.columns | b.columns) {
        let mut premises = [Relation::default(), Relation::default(), Relation::default(), lemma];
        for (side, chain) in chains.into_iter().enumerate() {
            if chain.columns >> column & 1 == 1
                && let Some(link) = links[side].next()
            {
                (prefixes[side], premises[side]) = (link.prefix, link.relation);
                odd ^= link.prefix == 0 && chain.odd;
            }
        }
        match sum.columns >> column {
            rest if rest & 1 == 0 => {}
            1 => prefixes[3] = names[column],
            _ => {
                let before = std::mem::replace(&mut prefixes[2], names[column]);
                if before != 0 {
                    prefixes[2] = store.unstored_variable();
                    premises[2] = store.define_sum(prefixes[2], [before, names[column]]);
                }
                sum.links.push(Link { prefix: prefixes[2], relation: premises[2] });
            }
        }
        lemma = store.derive_relation(Relation::new(prefixes, odd), &premises.each_ref());
        store.delete_relation(&premises[3]);
    }
    sum.links.push(Link { prefix: 0, relation: lemma });
    sum
}
