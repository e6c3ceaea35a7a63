//! Classes of equivalent literals, as a union-find structure whose links are clauses.
//!
//! The smaller class joins the larger, so paths are short without being compressed, which would take
//! a new lemma for each shortcut.

use crate::base::{Key, Lit, Table, Var};
use crate::store::ClauseRef;

#[derive(Clone, Copy)]
struct Node {
    /// What the variable's positive literal is equivalent to: itself, in a root.
    parent: Lit,
    size: u32,
    /// The two binary clauses that say so.
    links: [ClauseRef; 2],
}

pub(super) struct Classes(Table<Var, Node>);

impl Classes {
    pub(super) fn new(variables: usize) -> Classes {
        let node = |index| Node {
            parent: Var::from_index(index).positive(),
            size: 1,
            links: Default::default(),
        };
        Classes((0..variables).map(node).collect())
    }

    #[inline]
    fn parent(&self, lit: Lit) -> Option<Lit> {
        Some(self.0[lit.var()].parent ^ lit.is_negative()).filter(|&parent| parent != lit)
    }

    #[inline]
    pub(super) fn root(&self, mut lit: Lit) -> Lit {
        while let Some(parent) = self.parent(lit) {
            lit = parent;
        }
        lit
    }

    /// The clauses that make `lit` equivalent to its root.
    pub(super) fn links(&self, lit: Lit) -> impl Iterator<Item = ClauseRef> {
        let path = std::iter::successors(Some(lit), |&lit| self.parent(lit));
        path.filter(|&lit| self.parent(lit).is_some()).flat_map(|lit| self.0[lit.var()].links)
    }

    /// Joins the classes of two roots. Returns the one that is a root no more, and the other.
    pub(super) fn unite(&mut self, a: Lit, b: Lit, links: [ClauseRef; 2]) -> (Var, Var) {
        let (child, root) =
            if self.0[a.var()].size <= self.0[b.var()].size { (a, b) } else { (b, a) };
        let size = self.0[child.var()].size;
        self.0[child.var()] = Node { parent: root ^ child.is_negative(), size, links };
        self.0[root.var()].size += size;
        (child.var(), root.var())
    }
}
