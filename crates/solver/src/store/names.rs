//! What each variable is called outside the solver.
//!
//! A variable has three numbers: its current one; its *origin*, the dense number that it was given
//! when it first appeared and that the extension stack uses; and its number in files.

use qedsat_formats as file;

use crate::base::{Lit, Renumbering, Table, Var};

#[derive(Default)]
pub(super) struct Names {
    /// The positive literal of each variable, as files write it.
    external: Table<Var, file::Lit>,
    /// Ascending.
    origins: Table<Var, Var>,
    /// The number in files of each origin.
    by_origin: Table<Var, u32>,
    /// The largest variable of the input, and the largest that the proof has named.
    last_input: u32,
    last: u32,
}

impl Names {
    pub(super) fn after(last_input: u32) -> Names {
        Names { last_input, last: last_input, ..Names::default() }
    }

    pub(super) fn add(&mut self, variable: u32) -> Var {
        self.origins.push(self.by_origin.push(variable));
        self.external.push(file::Lit::new(variable as i32).expect("files count from 1"))
    }

    /// Adds a variable that no file has named, if there is a number left for one.
    pub(super) fn add_fresh(&mut self) -> Option<Var> {
        (self.last < file::Lit::MAX_VARIABLE && self.by_origin.len() < Var::LIMIT).then(|| {
            self.last += 1;
            self.add(self.last)
        })
    }

    #[inline]
    pub(super) fn external(&self, lit: Lit) -> file::Lit {
        let positive = self.external[lit.var()];
        if lit.is_negative() { !positive } else { positive }
    }

    #[inline]
    pub(super) fn origin(&self, lit: Lit) -> Lit {
        self.origins[lit.var()].positive() ^ lit.is_negative()
    }

    /// How many variables have an origin before `origin`.
    pub(super) fn count_before(&self, origin: Var) -> usize {
        self.origins.entries().partition_point(|&other| other < origin)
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
