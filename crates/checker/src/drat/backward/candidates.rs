//! The clauses that a pivot or a witness changes, and what it makes of them.

use crate::drat::code::{ByCode, Code};
use crate::drat::marks::Marks;
use crate::drat::proof::{ClauseIndex, Proof};
use crate::drat::propagation::{Propagator, SharedClauses};

/// A map from literals to literals and constants that commutes with negation.
#[derive(Default)]
pub(super) struct Substitution {
    /// Each literal's image, exclusive-or the literal, so that 0 is the identity.
    differences: ByCode<u32>,
    moved: Vec<Code>,
}

impl Substitution {
    /// Makes `true_literals` true and maps the first of each pair to the second. Later entries
    /// prevail, as in the kernel.
    pub(super) fn set(&mut self, codes: usize, true_literals: &[Code], pairs: &[Code]) {
        self.differences.grow(codes);
        self.moved.drain(..).for_each(|code| self.differences[code] = 0);
        let constants = true_literals.iter().map(|&literal| (literal, Code::TRUE));
        for (from, to) in constants.chain(pairs.chunks_exact(2).map(|pair| (pair[0], pair[1]))) {
            (self.differences[from], self.differences[!from]) = (from.0 ^ to.0, from.0 ^ to.0);
            self.moved.extend([from, !from]);
        }
        self.moved.sort_unstable();
        self.moved.dedup();
    }

    /// The literals that may differ from their images.
    pub(super) fn moved(&self) -> &[Code] {
        &self.moved
    }

    pub(super) fn image(&self, literal: Code) -> Code {
        Code(literal.0 ^ self.differences[literal])
    }

    /// Whether it neither keeps `literal` nor makes it true.
    pub(super) fn touches(&self, literal: Code) -> bool {
        self.image(literal) != literal && self.image(literal) != Code::TRUE
    }

    /// The literals that it neither keeps nor makes true.
    pub(super) fn touched(&self) -> Vec<Code> {
        self.moved.iter().copied().filter(|&code| self.touches(code)).collect()
    }

    /// Puts the image of `clause` in `image`. Returns false if that is true outright.
    pub(super) fn apply(&self, clause: &[Code], image: &mut Vec<Code>) -> bool {
        image.clear();
        image.extend(clause.iter().map(|&code| self.image(code)).filter(|&c| c != Code::FALSE));
        !image.contains(&Code::TRUE)
    }
}

/// For each literal, the core clauses that hold it. A proof without RAT never builds it.
pub(super) struct Occurrences<'a> {
    /// By literal, its place in `lists`. The first of those stays empty.
    places: ByCode<u32>,
    lists: Vec<Vec<ClauseIndex>>,
    /// The clauses that are not listed here, core or not.
    shared: Option<&'a SharedClauses>,
    /// How many of the propagator's core clauses are listed, and which edition of them.
    listed: usize,
    edition: u64,
}

impl<'a> Occurrences<'a> {
    pub(super) fn new(shared: Option<&'a SharedClauses>) -> Self {
        Occurrences {
            places: ByCode::default(),
            lists: vec![Vec::new()],
            shared,
            listed: 0,
            edition: 0,
        }
    }

    /// Lists the clauses that have joined the core since the last call.
    pub(super) fn update(&mut self, proof: &Proof, propagator: &Propagator<'_>) {
        let (clauses, edition) = propagator.core_clauses();
        if edition != self.edition {
            *self = Occurrences { edition, ..Occurrences::new(self.shared) };
        }
        self.places.grow(proof.codes);
        for &clause in &clauses[self.listed..] {
            for &literal in proof.clause(clause) {
                if self.places[literal] == 0 {
                    self.places[literal] = self.lists.len() as u32;
                    self.lists.push(Vec::new());
                }
                self.lists[self.places[literal] as usize].push(clause);
            }
        }
        self.listed = clauses.len();
    }

    /// The length of the lists of the `touched` literals.
    pub(super) fn count(&self, touched: &[Code]) -> usize {
        let shared = |literal| self.shared.map_or(0, |shared| shared.list(literal).len());
        touched.iter().map(|&it| self.lists[self.places[it] as usize].len() + shared(it)).sum()
    }

    /// The clauses that are needed at `lemma`, once for each of the `touched` literals they hold.
    pub(super) fn candidates(
        &mut self,
        marks: &Marks,
        lemma: ClauseIndex,
        touched: &[Code],
    ) -> Vec<ClauseIndex> {
        let mut candidates = Vec::new();
        for &literal in touched {
            let list = &mut self.lists[self.places[literal] as usize];
            list.retain(|&clause| clause < lemma);
            let shared = self.shared.iter().flat_map(|shared| shared.live(literal, 0, lemma));
            let live = list.iter().copied().chain(shared.map(|it| it.clause));
            candidates.extend(live.filter(|&clause| marks.last_use(clause) >= lemma));
        }
        candidates
    }
}
