//! Conflict analysis on a short trail, where a clause is a set of trail positions in a few vectors.
//!
//! It takes the steps of [resolution](super::analyze), [shrinking](super::shrink) and
//! [minimization](super::minimize), but a step is a few operations on sets, and not a branch for each
//! literal. The antecedents of a literal are kept for as long as it stays on the trail. Reasons are not
//! strengthened on the fly, and minimization needs no limit on its depth.
//!
//! The trail must be in order, with no unexplained literal.

use super::Usage;
use super::analyze::Analyzer;
use crate::Options;
use crate::base::{Block, Descent, Key, Level, Set, Vector, Vectorized, memory, vectorized};
use crate::store::{ClauseRef, Store, Trail};

/// A longer trail takes so many vectors that the sets gain nothing.
const MOST_BLOCKS: usize = Trail::SHORT / Block::BITS;

/// The implication graph, as far as analysis has needed it.
#[derive(Default)]
pub(super) struct Graph {
    /// By trail position.
    antecedents: Vec<[Block; MOST_BLOCKS]>,
    /// The positions for which that is up to date.
    known: [Block; MOST_BLOCKS],
}

impl Analyzer {
    #[inline]
    pub(super) fn is_short(trail: &Trail) -> bool {
        trail.literals().len() <= Trail::SHORT
            && trail.level().index() < Block::BITS
            && trail.is_in_order()
    }

    /// Derives the shortened clause from `conflict`, which has two or more literals of the current level,
    /// and lists the variables to bump.
    pub(super) fn analyze_bitwise(
        &mut self,
        store: &mut Store,
        conflict: ClauseRef,
        usage: &mut Usage,
        options: &Options,
        with_reason_side: bool,
    ) {
        self.begin(store);
        let len = store.trail().literals().len();
        if let Some(more) = len.checked_sub(self.graph.antecedents.len()) {
            memory::reserve(&mut self.graph.antecedents, more);
            self.graph.antecedents.resize(len, Default::default());
        }
        let work = Work { analyzer: self, store, conflict, usage, options, with_reason_side };
        match len.div_ceil(Block::BITS) {
            1 => vectorized(InBlocks::<1>(work)),
            _ => vectorized(InBlocks::<MOST_BLOCKS>(work)),
        }
    }
}

struct Work<'a> {
    analyzer: &'a mut Analyzer,
    store: &'a mut Store,
    conflict: ClauseRef,
    usage: &'a mut Usage,
    options: &'a Options,
    with_reason_side: bool,
}

struct InBlocks<'a, const N: usize>(Work<'a>);

impl<const N: usize> Vectorized for InBlocks<'_, N> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Work { analyzer, store, conflict, usage, options, with_reason_side } = self.0;
        let unchanged = Set::<V, MOST_BLOCKS>::below(store.take_analyzed() as u32);
        (Set::load(&analyzer.graph.known) & unchanged).store(&mut analyzer.graph.known);
        let root = Set::below(store.trail().start_of(Level::ROOT.above()));
        let [analyzed, hopeful, cited] = [Set::empty(); 3];
        let mut analysis =
            Analysis::<V, N> { analyzer, root, analyzed, implied: root, hopeful, cited };
        let lower = analysis.resolve(store, conflict, usage);
        let clause = analysis.shorten(store, lower, options);
        if with_reason_side {
            analysis.add_reason_side(store, clause);
        }
        analysis.finish(store, clause);
    }
}

/// One analysis. All its sets are of trail positions.
struct Analysis<'a, V, const N: usize> {
    analyzer: &'a mut Analyzer,
    root: Set<V, N>,
    /// Those that are or were in the resolvent.
    analyzed: Set<V, N>,
    /// Those that hold whenever the learned clause is false.
    implied: Set<V, N>,
    /// Those that may yet be found to. Each comes after a literal of the clause on its level.
    hopeful: Set<V, N>,
    /// Those in the reasons that the derivation cites.
    cited: Set<V, N>,
}

impl<V: Vector, const N: usize> Analysis<'_, V, N> {
    /// Resolves up to the implication point, which becomes the clause's first literal. Returns the others.
    #[inline(always)]
    fn resolve(&mut self, store: &mut Store, conflict: ClauseRef, usage: &mut Usage) -> Set<V, N> {
        let start = store.trail().start_of(store.trail().level());
        let mut open = Descent::new(self.read(store, conflict, 0, usage), start);
        self.analyzer.resolved.push(conflict);
        loop {
            let pivot = store.trail().at(open.pop());
            if open.is_empty() {
                self.analyzer.clause.push(!pivot);
                (self.analyzed, self.cited) = (open.all - self.root, open.all);
                return self.analyzed & Set::below(start);
            }
            let reason =
                store.trail().reason_of(pivot).expect("only the first of a level is a decision");
            self.analyzer.resolved.push(reason.clause());
            match reason.binary_antecedent() {
                Some(&antecedent) => open.insert(store.trail().position_of(antecedent)),
                None => open.add(self.read(store, reason.clause(), 1, usage)),
            }
        }
    }

    /// The positions of the literals of `clause` after the first `from`. Notes its use.
    #[inline(always)]
    fn read(
        &self,
        store: &mut Store,
        clause: ClauseRef,
        from: usize,
        usage: &mut Usage,
    ) -> Set<V, N> {
        let (trail, mut positions, mut levels) =
            (store.trail(), Set::empty(), Set::<V, 1>::empty());
        for &lit in &store.literals(clause)[from..] {
            positions |= Set::single(trail.position_of(lit));
            levels |= Set::single(trail.level_of(lit).max(self.analyzer.assumed).index() as u32);
        }
        store.ticks += 1;
        if store.is_redundant(clause) {
            usage.note(store.header_mut(clause), levels.len());
        }
        positions
    }

    /// Shrinks or minimizes the literals of each level, from the lowest up.
    #[inline(always)]
    fn shorten(&mut self, store: &mut Store, literals: Set<V, N>, options: &Options) -> Set<V, N> {
        let trail = store.trail();
        let (mut rest, mut clause, mut shrunken) = (literals, Set::empty(), Set::empty());
        self.implied |= literals;
        while let Some(first) = rest.first() {
            let level = trail.level_of(trail.at(first));
            let up_to_end = Set::below(trail.start_of(level.above()));
            let (block, mut earliest) = (rest & up_to_end, first);
            rest -= up_to_end;
            self.analyzer.levels.push(level);
            let others = block - Set::single(first);
            let point = match options.shrink && !others.is_empty() {
                true => self.shrink(store, block, trail.start_of(level)),
                false => None,
            };
            if let Some(point) = point {
                (earliest, shrunken) = (point, shrunken | others);
            }
            clause |= Set::single(earliest);
            if options.minimize {
                self.hopeful |= up_to_end - Set::below(earliest);
            }
            if point.is_none() {
                others.for_each(
                    #[inline(always)]
                    |position| {
                        if !(options.minimize && self.follows(store, position)) {
                            clause |= Set::single(position);
                        }
                    },
                );
            }
        }
        store.statistics.shrunken += shrunken.len() as u64;
        store.statistics.minimized += (literals.len() - shrunken.len() - clause.len()) as u64;
        clause
    }

    /// The implication point of `block`, if that brings in no literal from before `start`, where its level does.
    #[inline(always)]
    fn shrink(&mut self, store: &Store, block: Set<V, N>, start: u32) -> Option<u32> {
        let (mut open, lower) = (Descent::new(block, start), Set::below(start));
        loop {
            let pivot = open.pop();
            if open.is_empty() {
                self.analyzed |= Set::single(pivot);
                self.implied |= open.all;
                self.cited |= open.all;
                if self.analyzer.derivation.wanted {
                    (open.all - Set::below(pivot + 1))
                        .for_each(|position| self.cite(store, position));
                }
                return Some(pivot);
            }
            let antecedents = self.antecedents(store, pivot);
            open.add(antecedents);
            loop {
                let missing = (antecedents & lower) - self.implied;
                if missing.is_empty() {
                    break;
                } else if !((missing - self.hopeful).is_empty()
                    && self.follows(store, missing.last()?))
                {
                    return None;
                }
            }
        }
    }

    /// Whether the antecedents at `position` are all implied. If so, its reason is cited.
    #[inline(always)]
    fn follows(&mut self, store: &Store, mut position: u32) -> bool {
        let mut path = Set::empty();
        loop {
            let antecedents = self.antecedents(store, position);
            let missing = antecedents - self.implied;
            if !(missing - self.hopeful).is_empty() {
                self.hopeful -= path | Set::single(position);
                return false;
            }
            if let Some(antecedent) = missing.last() {
                (path, position) = (path | Set::single(position), antecedent);
                continue;
            }
            self.implied |= Set::single(position);
            self.cited |= antecedents;
            self.cite(store, position);
            // Positions fall along the path, so the least is the last.
            let Some(parent) = path.first() else { return true };
            (path, position) = (path - Set::single(parent), parent);
        }
    }

    /// A decision has none. It is never asked to follow, since no literal of its level comes before it.
    #[inline(always)]
    fn antecedents(&mut self, store: &Store, position: u32) -> Set<V, N> {
        let (trail, stored) =
            (store.trail(), &mut self.analyzer.graph.antecedents[position as usize]);
        let known = &mut self.analyzer.graph.known[position as usize / Block::BITS % N];
        if !known.get(position as usize) {
            let mut antecedents = Set::<V, N>::empty();
            if let Some(reason) = trail.reason_of(trail.at(position)) {
                for &lit in store.antecedents(&reason) {
                    antecedents |= Set::single(trail.position_of(lit));
                }
            }
            antecedents.store(stored);
            known.set(position as usize, true);
        }
        Set::load(stored)
    }

    #[inline(always)]
    fn cite(&mut self, store: &Store, position: u32) {
        if self.analyzer.derivation.wanted {
            let reason = store.trail().reason_of(store.trail().at(position));
            self.analyzer
                .derivation
                .cite(reason.expect("a decision follows from nothing").clause());
        }
    }

    /// As [`Analyzer::add_reason_side`].
    #[inline(always)]
    fn add_reason_side(&mut self, store: &mut Store, clause: Set<V, N>) {
        let trail = store.trail();
        let point = Set::single(trail.position_of(self.analyzer.clause[0]));
        let (assumed, mut side) =
            (Set::below(trail.start_of(self.analyzer.assumed.above())), Set::empty());
        ((clause | point) - assumed).for_each(
            #[inline(always)]
            |position| side |= self.antecedents(store, position),
        );
        let all = self.analyzed | (side - assumed);
        if all.len() <= 10 * self.analyzed.len() {
            self.analyzed = all;
            store.statistics.reason_bumps += 1;
        }
    }

    /// Hands the results to the analyzer, with a literal of the second highest level second.
    #[inline(always)]
    fn finish(self, store: &mut Store, clause: Set<V, N>) {
        let (trail, analyzer) = (store.trail(), self.analyzer);
        clause.for_each(|position| analyzer.clause.push(!trail.at(position)));
        analyzer.clause[1..].reverse();
        self.analyzed.for_each(|position| analyzer.analyzed.push(trail.at(position).var()));
        if analyzer.derivation.wanted {
            let units = &mut analyzer.derivation.units;
            (self.cited & self.root).for_each(|position| units.push(trail.at(position).var()));
        }
        store.statistics.bitwise_analyses += 1;
    }
}
