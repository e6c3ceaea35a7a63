//! Conflict analysis: resolve the conflict with reasons, latest first, until one literal of its level
//! is left, the first unique implication point.
//!
//! A table of marks, indexed by variable, stands for the resolvent. Invariant: between two conflicts
//! every mark is clear and every level is empty.
//!
//! Under thousands of assumptions, those make up most of a learned clause, each on a level of its own. They
//! count as one level for the glue, and are neither sorted nor bumped (Audemard, Lagniez and Simon,
//! "Improving Glucose for Incremental SAT Solving with Assumptions", 2013).

use super::Usage;
use super::bitwise::Graph;
use crate::base::{Bits, Key, Level, Lit, Table, Var};
use crate::store::{Because, ClauseRef, Flag, Store, Trail};

/// What analysis knows of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Mark {
    Clear,
    /// Its literal is or was in the resolvent, and it will be bumped.
    Analyzed,
    /// Its literal is false whenever the learned clause is.
    Removable,
    /// Minimization found that it is not removable.
    Poison,
}

/// The literals of the learned clause on one level.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) len: u32,
    /// The trail position of the first of them.
    pub(super) earliest: u32,
    /// The last clause whose glue counted this level.
    stamp: u64,
}

impl Block {
    const EMPTY: Block = Block { len: 0, earliest: u32::MAX, stamp: 0 };
}

/// How the learned clause follows, in the order in which a proof checker propagates.
#[derive(Default)]
pub(super) struct Derivation {
    pub(super) wanted: bool,
    pub(super) units: Vec<Var>,
    pub(super) clauses: Vec<ClauseRef>,
}

impl Derivation {
    #[inline]
    pub(super) fn cite(&mut self, clause: ClauseRef) {
        if self.wanted {
            self.clauses.push(clause);
        }
    }
}

pub(super) struct Analyzer {
    pub(super) marks: Table<Var, Mark>,
    /// The variables to bump, each once.
    pub(super) analyzed: Vec<Var>,
    /// Other variables that may have a mark, beside the derivation's units.
    pub(super) marked: Vec<Var>,
    pub(super) blocks: Table<Level, Block>,
    /// The levels below the conflict's that have a block.
    pub(super) levels: Vec<Level>,
    /// The learned clause. The implication point is first, once it is known.
    pub(super) clause: Vec<Lit>,
    /// The conflict and the reasons resolved with it, in that order.
    pub(super) resolved: Vec<ClauseRef>,
    pub(super) derivation: Derivation,
    /// For minimization, the level and trail position of each literal of the learned clause.
    pub(super) keys: Vec<u64>,
    /// For shrinking, the trail positions of a block's literals that are yet to be resolved, so that
    /// finding the latest takes no walk along the trail; and the literals that have been.
    pub(super) open: Bits,
    pub(super) shrunken: Vec<Lit>,
    /// The highest level whose decision is an assumption, and the learned clause's literals that are alone on
    /// such a level.
    pub(super) assumed: Level,
    pub(super) set_aside: Vec<Lit>,
    pub(super) graph: Graph,
    stamp: u64,
}

/// How resolution ended.
pub(super) enum Resolved {
    /// With one literal of the conflict's level.
    ImplicationPoint,
    /// With a resolvent that is `reason` less its first literal.
    Subsumes { reason: ClauseRef, conflict_too: bool },
}

impl Analyzer {
    pub(super) fn new(variables: usize) -> Analyzer {
        Analyzer {
            marks: Table::new(variables, Mark::Clear),
            analyzed: Vec::new(),
            marked: Vec::new(),
            blocks: Table::default(),
            levels: Vec::new(),
            clause: Vec::new(),
            resolved: Vec::new(),
            derivation: Derivation::default(),
            keys: Vec::new(),
            open: Bits::default(),
            shrunken: Vec::new(),
            assumed: Level::ROOT,
            set_aside: Vec::new(),
            graph: Graph::default(),
            stamp: 0,
        }
    }

    pub(super) fn grow(&mut self, variables: usize) {
        self.marks.grow(variables, Mark::Clear);
    }

    /// The number of levels in the learned clause, beside the conflict's.
    pub(super) fn glue(&self) -> usize {
        if self.assumed == Level::ROOT {
            return self.levels.len();
        }
        let free = self.levels.iter().filter(|&&level| level > self.assumed).count();
        free + usize::from(free < self.levels.len())
    }

    /// The number of clauses that have been resolved, the conflict among them.
    pub(super) fn resolutions(&self) -> usize {
        self.resolved.len()
    }

    #[inline]
    pub(super) fn begin(&mut self, store: &Store) {
        self.blocks.grow(store.trail().level().index() + 1, Block::EMPTY);
        self.derivation.wanted = store.wants_chains();
    }

    /// Resolves `conflict`, which has two or more literals of the current level. With `on_the_fly`,
    /// it stops at a resolvent that subsumes a long reason (Han and Somenzi, "On-the-Fly Clause
    /// Improvement", 2009).
    pub(super) fn resolve(
        &mut self,
        store: &mut Store,
        conflict: ClauseRef,
        usage: &mut Usage,
        on_the_fly: bool,
    ) -> Resolved {
        let level = store.trail().level();
        self.begin(store);
        self.clause.push(Lit::FIRST);
        self.resolved.push(conflict);
        self.note_use(store, conflict, usage);
        let mut open = self.add_all(store.trail(), store.literals(conflict));
        let conflict_len = open + self.clause.len() - 1;
        let mut position = store.trail().literals().len() as u32;
        loop {
            let trail = store.trail();
            let pivot = loop {
                position -= 1;
                let lit = trail.at(position);
                if self.marks[lit.var()] == Mark::Analyzed && trail.level_of(lit) == level {
                    break lit;
                }
            };
            open -= 1;
            if open == 0 {
                self.clause[0] = !pivot;
                return Resolved::ImplicationPoint;
            }
            let reason = trail.reason_of(pivot).expect("only the first of a level is a decision");
            self.resolved.push(reason.clause());
            if let Some(&antecedent) = reason.binary_antecedent() {
                open += self.add(trail, antecedent, level);
                continue;
            }
            self.note_use(store, reason.clause(), usage);
            let antecedents = &store.literals(reason.clause())[1..];
            open += self.add_all(store.trail(), antecedents);
            let len = open + self.clause.len() - 1;
            if len <= antecedents.len()
                && on_the_fly
                && len >= 2
                && self.is_resolvent(store, antecedents, len)
            {
                let conflict_too = self.resolved.len() == 2 && len < conflict_len;
                return Resolved::Subsumes { reason: reason.clause(), conflict_too };
            }
        }
    }

    /// The resolvent holds all `antecedents` that are not fixed, so their number decides.
    #[cold]
    fn is_resolvent(&self, store: &Store, antecedents: &[Lit], len: usize) -> bool {
        antecedents.iter().filter(|&&lit| store.trail().level_of(lit) > Level::ROOT).count() == len
    }

    /// Adds false literals to the resolvent, and counts the new ones of the current level.
    #[inline]
    fn add_all(&mut self, trail: &Trail, literals: &[Lit]) -> usize {
        let level = trail.level();
        literals.iter().map(|&lit| self.add(trail, lit, level)).sum()
    }

    #[inline(always)]
    fn add(&mut self, trail: &Trail, lit: Lit, conflict_level: Level) -> usize {
        if self.marks[lit.var()] != Mark::Clear {
            return 0;
        }
        let level = trail.level_of(lit);
        if level == Level::ROOT {
            self.add_unit(lit.var());
            return 0;
        }
        self.marks[lit.var()] = Mark::Analyzed;
        self.analyzed.push(lit.var());
        if level == conflict_level {
            return 1;
        }
        self.clause.push(lit);
        let block = &mut self.blocks[level];
        if block.len == 0 {
            self.levels.push(level);
        }
        block.len += 1;
        block.earliest = block.earliest.min(trail.position_of(lit));
        0
    }

    #[inline]
    pub(super) fn add_unit(&mut self, var: Var) {
        self.marks[var] = Mark::Removable;
        self.derivation.units.push(var);
    }

    #[inline]
    fn note_use(&mut self, store: &mut Store, clause: ClauseRef, usage: &mut Usage) {
        let header = *store.header(clause);
        store.ticks += 1 + header.reading_ticks();
        if !header.is(Flag::Redundant) {
            return;
        }
        let mut glue = header.glue();
        if glue > 1 {
            glue = self.count_levels(store.trail(), store.literals(clause), glue);
        }
        usage.note(store.header_mut(clause), glue);
    }

    /// The number of levels among `literals`, or `limit` if that is less.
    #[inline]
    fn count_levels(&mut self, trail: &Trail, literals: &[Lit], limit: usize) -> usize {
        self.stamp += 1;
        let mut count = 0;
        for &lit in literals {
            let block = &mut self.blocks[trail.level_of(lit).max(self.assumed)];
            count += usize::from(std::mem::replace(&mut block.stamp, self.stamp) != self.stamp);
            if count == limit {
                break;
            }
        }
        count
    }

    /// Keeps the assumptions from being bumped.
    pub(super) fn spare_assumptions(&mut self, trail: &Trail) {
        if self.assumed > Level::ROOT {
            let is_assumption = |var: &mut Var| {
                let lit = var.positive();
                trail.level_of(lit) <= self.assumed && trail.reason_of(lit).is_none()
            };
            self.marked.extend(self.analyzed.extract_if(.., is_assumption));
        }
    }

    /// Also bumps the variables that imply the learned clause's literals, unless they are ten times
    /// as many as those analyzed (Liang, Ganesh, Poupart and Czarnecki, "Learning Rate Based
    /// Branching Heuristic for SAT Solvers", 2016). Returns whether they were few enough.
    pub(super) fn add_reason_side(&mut self, store: &Store) -> bool {
        let (trail, analyzed) = (store.trail(), self.analyzed.len());
        let free = self.clause.iter().filter(|&&lit| trail.level_of(lit) > self.assumed);
        for reason in free.filter_map(|&lit| trail.reason_of(lit)) {
            for &lit in store.antecedents(&reason) {
                if self.marks[lit.var()] != Mark::Analyzed && trail.level_of(lit) > self.assumed {
                    self.marks[lit.var()] = Mark::Analyzed;
                    self.analyzed.push(lit.var());
                }
            }
            if self.analyzed.len() > 10 * analyzed {
                self.marked.extend(self.analyzed.drain(analyzed..));
                return false;
            }
        }
        true
    }

    /// Completes the derivation with the resolved clauses. Call it once.
    pub(super) fn justify(&mut self) -> (&[Lit], Because<'_>) {
        let Derivation { wanted, units, clauses } = &mut self.derivation;
        if *wanted {
            clauses.extend(self.resolved.iter().rev());
        }
        (&self.clause, Because::Chain { units, clauses })
    }

    pub(super) fn reset(&mut self) {
        for list in [&mut self.analyzed, &mut self.marked, &mut self.derivation.units] {
            list.drain(..).for_each(|var| self.marks[var] = Mark::Clear);
        }
        self.levels.drain(..).for_each(|level| self.blocks[level] = Block::EMPTY);
        self.clause.clear();
        self.resolved.clear();
        self.derivation.clauses.clear();
    }
}
