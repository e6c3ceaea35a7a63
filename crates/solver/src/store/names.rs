//! What each variable is called outside the solver.
//!
//! A variable has three numbers: its current one; its *origin*, the dense number that it was given
//! when it first appeared and that the extension stack uses; and its number in files. In
//! incremental use a variable that has lost its current number gets a new one when it returns.

use qedsat_formats::{self as file, FreshVariables};
use rustc_hash::FxHashMap;

use crate::base::{Key, Lit, Renumbering, Table, Var, memory};

#[derive(Default)]
pub(super) struct Names {
    /// The positive literal of each variable, as files write it.
    external: Table<Var, file::Lit>,
    /// Ascending, but for variables that have returned.
    origins: Table<Var, Var>,
    /// The number in files of each origin.
    by_origin: Table<Var, u32>,
    /// The largest variable of the input.
    pub(super) last_input: u32,
    fresh: FreshVariables,
    /// The largest fresh variable that only the proof has.
    last_unstored: u32,
    directory: Option<Directory>,
}

/// The way back, from the caller's number to the origin and on to the current one. Only incremental
/// use needs it. Its size follows the variables that occur, and never the largest.
#[derive(Clone, Default)]
struct Directory {
    near: Vec<Option<Var>>,
    /// The variables that were far beyond `near` when they came.
    far: FxHashMap<u32, Var>,
    places: Table<Var, Option<Var>>,
}

impl Names {
    pub(super) fn after(last_input: u32) -> Names {
        Names { last_input, fresh: FreshVariables::above(last_input), ..Names::default() }
    }

    /// Names for a caller who may bring any variable up to `last_variable`, at any time.
    pub(super) fn incremental(last_variable: u32) -> Names {
        let directory = Some(Directory::default());
        Names { fresh: FreshVariables::above(last_variable), directory, ..Names::default() }
    }

    /// The same names for one of `forks`, with its share of the fresh numbers. All forks count theirs
    /// from the same one.
    pub(super) fn fork(&self, forks: usize) -> Names {
        let mut fresh = FreshVariables::above(self.last_named());
        fresh.split_off(fresh.remaining() - self.fresh.remaining() / forks as u32);
        Names {
            external: self.external.clone(),
            origins: self.origins.clone(),
            by_origin: self.by_origin.clone(),
            last_input: self.last_input,
            fresh,
            last_unstored: self.last_unstored,
            directory: None,
        }
    }

    /// The same names, for a store with a proof of its own.
    pub(super) fn copy(&self) -> Names {
        let fresh = FreshVariables::above(file::Lit::MAX_VARIABLE - self.fresh.remaining());
        Names { fresh, directory: self.directory.clone(), ..self.fork(1) }
    }

    /// The largest variable that a formula or its proof has named.
    pub(super) fn last_named(&self) -> u32 {
        let last_stored = self.by_origin.entries().last().copied().unwrap_or(0);
        last_stored.max(self.last_input).max(self.last_unstored)
    }

    /// Takes a fresh number, for no variable of this store.
    pub(super) fn take_fresh(&mut self) -> Option<u32> {
        self.fresh.allocate()
    }

    /// Takes a fresh number, for a variable that only the proof has.
    pub(super) fn take_unstored(&mut self) -> Option<u32> {
        self.last_unstored = self.fresh.allocate()?;
        Some(self.last_unstored)
    }

    pub(super) fn fresh_left(&self) -> u32 {
        self.fresh.remaining()
    }

    /// Makes room for that many more variables.
    pub(super) fn reserve(&mut self, variables: usize) {
        self.external.reserve(variables);
        self.origins.reserve(variables);
        self.by_origin.reserve(variables);
    }

    pub(super) fn add(&mut self, variable: u32) -> Var {
        let origin = self.by_origin.push(variable);
        self.place(origin)
    }

    /// Gives `origin` the next current number.
    pub(super) fn place(&mut self, origin: Var) -> Var {
        let variable = self.by_origin[origin];
        self.external.push(file::Lit::new(variable as i32).expect("files count from 1"));
        let var = self.origins.push(origin);
        if let Some(directory) = &mut self.directory {
            directory.places.grow(origin.index() + 1, None);
            directory.places[origin] = Some(var);
        }
        var
    }

    /// The current number of `origin`, in incremental use.
    #[inline]
    pub(super) fn place_of(&self, origin: Var) -> Option<Var> {
        *self.directory.as_ref()?.places.entries().get(origin.index())?
    }

    /// The current number of `origin`, where no variable has returned.
    pub(super) fn find_unmoved(&self, origin: Var) -> Option<Var> {
        self.origins.entries().binary_search(&origin).ok().map(Var::from_index)
    }

    /// The origin of one of the caller's variables, in incremental use.
    #[inline]
    pub(super) fn find(&self, variable: u32) -> Option<Var> {
        let Directory { near, far, .. } = self.directory.as_ref()?;
        near.get(variable as usize).copied().flatten().or_else(|| far.get(&variable).copied())
    }

    /// As `find`, but a new variable is given an origin. There must be room for one.
    #[inline]
    pub(super) fn introduce(&mut self, variable: u32) -> Var {
        self.find(variable).unwrap_or_else(|| self.add_origin(variable))
    }

    fn add_origin(&mut self, variable: u32) -> Var {
        let directory = self.directory.as_mut().expect("only incremental use adds variables");
        let (origin, index) = (self.by_origin.push(variable), variable as usize);
        self.last_input = self.last_input.max(variable);
        if index < (1 << 12) + 4 * self.by_origin.len() {
            let more = (index + 1).saturating_sub(directory.near.len());
            memory::reserve(&mut directory.near, more);
            directory.near.resize(directory.near.len() + more, None);
            directory.near[index] = Some(origin);
        } else {
            directory.far.insert(variable, origin);
        }
        origin
    }

    /// The origin of a variable, while they are those of a loaded formula.
    pub(super) fn find_loaded(&self, variable: u32) -> Option<Var> {
        self.by_origin.entries().binary_search(&variable).ok().map(Var::from_index)
    }

    pub(super) fn is_callers(&self, var: Var) -> bool {
        self.external[var].variable() <= self.last_input
    }

    /// Adds a variable that no file has named, if there is a number left for one.
    pub(super) fn add_fresh(&mut self) -> Option<Var> {
        let has_room = self.by_origin.len() < Var::LIMIT;
        has_room.then(|| self.fresh.allocate()).flatten().map(|variable| self.add(variable))
    }

    #[inline]
    pub(super) fn external(&self, lit: Lit) -> file::Lit {
        let positive = self.external[lit.var()];
        if lit.is_negative() { !positive } else { positive }
    }

    pub(super) fn external_of_origin(&self, lit: Lit) -> file::Lit {
        let positive =
            file::Lit::new(self.by_origin[lit.var()] as i32).expect("files count from 1");
        if lit.is_negative() { !positive } else { positive }
    }

    #[inline]
    pub(super) fn callers_of_origin(&self, lit: Lit) -> Option<file::Lit> {
        Some(self.external_of_origin(lit)).filter(|lit| lit.variable() <= self.last_input)
    }

    #[inline]
    pub(super) fn origin(&self, lit: Lit) -> Lit {
        self.origins[lit.var()].positive() ^ lit.is_negative()
    }

    /// How many variables come before `origin`, or about where it was.
    pub(super) fn count_before(&self, origin: Var) -> usize {
        let by_order = || self.origins.entries().partition_point(|&other| other < origin);
        self.place_of(origin).map_or_else(by_order, Var::index)
    }

    pub(super) fn origin_count(&self) -> usize {
        self.by_origin.len()
    }

    /// The model of the input's variables, from the value of each origin.
    pub(super) fn model(&self, values: &Table<Var, bool>) -> file::Model {
        let variables = values.keys().filter(|&var| values[var]).map(|var| self.by_origin[var]);
        file::Model::new(self.last_input, variables.filter(|&v| v <= self.last_input).collect())
    }

    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        if let Some(Directory { places, .. }) = &mut self.directory {
            self.origins.keys().for_each(|var| places[self.origins[var]] = renumbering.get(var));
        }
        self.external.renumber(renumbering);
        self.origins.renumber(renumbering);
    }
}

/// A place in the order of the variables that outlasts renumbering.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bookmark(pub(super) Var);

impl super::Store {
    pub(crate) fn bookmark(&self, var: Var) -> Bookmark {
        Bookmark(self.names.origin(var.positive()).var())
    }

    /// All variables, in a circle that starts after `bookmark`.
    pub(crate) fn vars_after(&self, bookmark: Bookmark) -> impl Iterator<Item = Var> + use<> {
        let start = self.names.count_before(bookmark.0) + 1;
        self.vars().skip(start).chain(self.vars().take(start))
    }
}
