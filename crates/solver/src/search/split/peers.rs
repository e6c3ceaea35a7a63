//! Parallel searches in one tree.
//!
//! Each tells the others its path, and none is in charge. A search that finds another inside its own cube
//! takes the other side of that one's next branch, as with the guiding paths of PSATO (Zhang, Bonacina and
//! Hsiang, 1996). So one that has refuted its part moves into the rest, and takes half of it. Where two
//! have split one cube on different variables, the one with the higher number gives way.
//!
//! The news is late, so now and then two search the same cube for a while. That costs only time.

use super::tree::{Branch, Headway, Tree};
use crate::base::{Level, Lit, Value};
use crate::store::Store;

/// Where a search is in the tree. The variables have their shared names.
#[derive(Clone, Default)]
pub(crate) struct Position {
    path: Vec<Branch>,
    headway: Headway,
}

impl Position {
    pub(super) fn of(tree: &Tree, store: &Store) -> Position {
        let path = rename(&tree.path, |lit| store.shared_name(lit)).collect();
        Position { path, headway: tree.headway() }
    }
}

/// The last position of each search, by its number. That of this one stays empty.
#[derive(Default)]
pub(super) struct Peers {
    own: usize,
    positions: Vec<Position>,
}

/// Another search whose cube overlaps with this one's, and does not hold all of it.
struct Rival {
    number: usize,
    /// In this store's literals.
    path: Vec<Branch>,
}

impl Rival {
    fn has(&self, literal: Lit) -> bool {
        self.path.iter().any(|branch| branch.literal == literal)
    }
}

impl Peers {
    pub(super) fn new(own: usize, searches: usize) -> Peers {
        Peers { own, positions: vec![Position::default(); searches] }
    }

    /// This one included.
    pub(super) fn count(&self) -> u64 {
        self.positions.len().max(1) as u64
    }

    pub(super) fn update(&mut self, number: usize, position: &Position) {
        self.positions[number].clone_from(position);
    }

    pub(super) fn headway(&self) -> Headway {
        self.positions.iter().map(|position| position.headway).sum()
    }

    /// How much of `path` may stay, if its cube must be split at once to get out of another's way. The cube
    /// must be decided, up to `floor`.
    pub(super) fn clash(&self, path: &[Branch], store: &Store, floor: Level) -> Option<usize> {
        self.rivals(store, floor).find_map(|rival| {
            let common = path.iter().take_while(|branch| rival.has(branch.literal)).count();
            (rival.number < self.own || common == path.len()).then_some(common)
        })
    }

    /// The side with fewer searches of the next split that another has made in the cube on the trail.
    pub(super) fn free_branch(&self, store: &Store) -> Option<Branch> {
        let rivals: Vec<Rival> = self.rivals(store, store.trail().level()).collect();
        let is_open = |branch: &&Branch| store.value(branch.literal) == Value::Unassigned;
        let &branch = rivals.first()?.path.iter().find(is_open)?;
        let sides = [branch.sibling(), branch];
        let mut crowds =
            sides.map(|side| rivals.iter().filter(|rival| rival.has(side.literal)).count());
        let emptier = |crowds: [usize; 2]| usize::from(crowds[1] < crowds[0]);
        // Those on neither side are about to choose too, and the lower numbers go first.
        let is_undecided = |rival: &&Rival| !sides.iter().any(|&side| rival.has(side.literal));
        for _ in rivals.iter().take_while(|rival| rival.number < self.own).filter(is_undecided) {
            crowds[emptier(crowds)] += 1;
        }
        Some(sides[emptier(crowds)])
    }

    /// The rivals for the cube that is decided up to `floor`, by their numbers.
    fn rivals(&self, store: &Store, floor: Level) -> impl Iterator<Item = Rival> {
        let holds =
            move |lit| store.value(lit) == Value::True && store.trail().level_of(lit) <= floor;
        self.positions.iter().enumerate().filter_map(move |(number, position)| {
            let path = rename(&position.path, |name| store.find_shared(name));
            let is_rival = !path.clone().any(|branch| holds(!branch.literal))
                && !path.clone().all(|branch| holds(branch.literal));
            is_rival.then(|| Rival { number, path: path.collect() })
        })
    }
}

/// Leaves out the branches that have no new name.
pub(super) fn rename(
    path: &[Branch],
    name: impl Fn(Lit) -> Option<Lit> + Clone,
) -> impl Iterator<Item = Branch> + Clone {
    path.iter().filter_map(move |&branch| Some(branch.renamed(name(branch.literal)?)))
}
