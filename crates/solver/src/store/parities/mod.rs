//! A dense system of XORs for Gauss-Jordan propagation (Han and Jiang, "When Boolean Satisfiability Meets
//! Gaussian Elimination in a Simplex Way", 2012), and the clauses that its rows stand for.
//!
//! The clauses of the formula still say all that the system does, so it only finds some literals sooner.
//! Invariant: the variables of its columns are frozen, and the proof keeps a chain for each given row.

mod chains;
mod matrix;
mod relation;

use qedsat_formats::{ClauseId, Hint};

use super::{Because, ClauseRef, Store};
use crate::base::{Lit, Renumbering, Value, Var};
use chains::{Chain, Chains, Link};
pub(crate) use matrix::Row;
use matrix::{Bits, Matrix, members};
pub(super) use relation::Step;
use relation::{Relation, Verdict, literal};

/// The rows and columns that one tick pays for.
const WORDS_PER_TICK: usize = 8;
/// The system is left alone once there are fewer numbers for fresh variables, which its proofs may need.
const FEWEST_FRESH: u32 = 1 << 22;

#[derive(Clone, Copy)]
enum Column {
    Stored(Var),
    /// It has lost its number, after this unit clause had given it this value.
    Fixed(bool, ClauseId),
}

#[derive(Clone)]
pub(super) struct Parities {
    columns: Vec<Column>,
    /// The variable of each column, as files write it.
    names: Vec<u32>,
    matrix: Matrix,
    chains: Chains,
}

impl Parities {
    pub(super) fn fork(&self) -> Parities {
        Parities { chains: self.chains.fork(), ..self.clone() }
    }
}

impl Store {
    pub(crate) const MOST_PARITY_COLUMNS: usize = Bits::BITS as usize;

    #[inline]
    pub(crate) fn has_parities(&self) -> bool {
        self.parities.is_some()
    }

    /// Starts a system on these variables, which ascend.
    pub(crate) fn open_parities(&mut self, vars: &[Var]) {
        assert!(vars.len() <= Store::MOST_PARITY_COLUMNS && !self.is_incremental());
        vars.iter().for_each(|&var| self.freeze_column(var));
        self.parities = Some(Box::new(Parities {
            columns: vars.iter().map(|&var| Column::Stored(var)).collect(),
            names: vars.iter().map(|var| self.names.external(var.positive()).variable()).collect(),
            matrix: Matrix::default(),
            chains: Chains::default(),
        }));
    }

    /// Gives the system a row that is independent of its others, and whose sum is `odd`. Each of its `links`
    /// has a column, the sum up to that, and the lemmas that define the sum. The last sum is fixed.
    pub(crate) fn add_parity_row(&mut self, links: &[(Var, Var, &[ClauseRef])], odd: bool) {
        let Some(mut parities) = self.parities.take() else { return };
        let name = |store: &Store, var: Var| store.names.external(var.positive()).variable();
        let mut chain = Chain { columns: 0, odd, links: Vec::new() };
        for (index, &(var, prefix, definition)) in links.iter().enumerate() {
            let column = parities.names.iter().position(|&it| it == name(self, var));
            chain.columns |= 1 << column.expect("the row is on the system's variables");
            let is_last = index + 1 == links.len();
            let before = index.checked_sub(1).map(|it| links[it].1);
            let vars = Vec::from_iter(
                [before, Some(var), (!is_last).then_some(prefix)].into_iter().flatten(),
            );
            let relation = Relation::new(vars.iter().map(|&it| name(self, it)), is_last && odd);
            let relation = relation.logged(|literals| {
                let own =
                    literals.iter().zip(&vars).map(|(lit, var)| var.positive() ^ lit.is_negative());
                self.log(&Vec::from_iter(own), Because::Set(definition))
            });
            chain
                .links
                .push(Link { prefix: if is_last { 0 } else { name(self, prefix) }, relation });
        }
        parities.matrix.push(chain.columns, odd);
        parities.chains.push_given(chain);
        self.parities = Some(parities);
    }

    /// Lists what the system implies under the trail: a row with its one open literal, or a false row.
    pub(crate) fn find_parity_consequences(&mut self, found: &mut Vec<(Row, Option<Lit>)>) {
        found.clear();
        let has_room = self.names.fresh_left() >= FEWEST_FRESH;
        let Some(Parities { columns, matrix, .. }) =
            self.parities.as_deref_mut().filter(|_| has_room)
        else {
            return;
        };
        let (mut open, mut trues): (Bits, Bits) = (0, 0);
        for &column in columns.iter().rev() {
            let value = match column {
                Column::Stored(var) => self.trail.value(var.positive()),
                Column::Fixed(true, _) => Value::True,
                Column::Fixed(false, _) => Value::False,
            };
            open = open << 1 | Bits::from(value == Value::Unassigned);
            trues = trues << 1 | Bits::from(value == Value::True);
        }
        let moved = matrix.reduce(open);
        self.ticks += ((columns.len() + (2 + moved) * matrix.len()) / WORDS_PER_TICK) as u64;
        found.extend(matrix.pressing(open, trues).map(|(row, is_odd)| {
            let implied = members(row.columns & open).find_map(|at| match columns[at] {
                Column::Stored(var) => Some(var.with_value(is_odd != row.odd)),
                Column::Fixed(..) => None,
            });
            (row, implied)
        }));
    }

    /// The variables of `row` that are not fixed.
    pub(crate) fn variables_of(&self, row: Row) -> impl Iterator<Item = Var> {
        let columns = self.parities.as_ref().map_or(&[][..], |parities| &parities.columns);
        members(row.columns).filter_map(move |at| match columns[at] {
            Column::Stored(var) => Some(var).filter(|&var| !self.is_fixed(var)),
            Column::Fixed(..) => None,
        })
    }

    /// Sees to it that the proof has the chain of `row`.
    pub(super) fn prove_parity(&mut self, row: Row) {
        let mut parities = self.parities.take().expect("the row is of this system");
        parities.chains.prove(self, row.terms, &parities.names);
        self.parities = Some(parities);
    }

    /// With the lemma false, the units of the fixed columns and then the links of the chain propagate.
    pub(super) fn cite_parity(&mut self, lemma: &[Lit], row: Row) {
        let Store { parities, proof, trail, names, .. } = self;
        let Parities { columns, names: variables, chains, .. } =
            parities.as_deref().expect("it has rows");
        let mut falsified = Vec::from_iter(lemma.iter().map(|&lit| names.external(lit)));
        for at in members(row.columns) {
            let (value, unit) = match columns[at] {
                Column::Fixed(value, unit) => (value, unit),
                Column::Stored(var) => match trail.root_value(var.positive()) {
                    Value::Unassigned => continue,
                    value => (value == Value::True, proof.unit_of(var)),
                },
            };
            falsified.push(literal(variables[at], !value));
            proof.hints.push(Hint::antecedent(unit));
        }
        for link in &chains.get(row.terms).links {
            match link.relation.under(&falsified) {
                Verdict::Falsifies(lit, hint) => {
                    falsified.push(lit);
                    proof.hints.push(hint);
                }
                Verdict::Conflict(hint) => proof.hints.push(hint),
                Verdict::Holds | Verdict::Undecided(_) => {}
            }
        }
    }

    pub(super) fn unstored_variable(&mut self) -> u32 {
        self.names.take_unstored().expect("the system is left alone before the numbers run out")
    }

    /// Follows a renumbering that is about to take effect.
    pub(super) fn renumber_parities(&mut self, renumbering: &Renumbering) {
        for column in self.parities.iter_mut().flat_map(|parities| &mut parities.columns) {
            if let Column::Stored(var) = *column {
                let is_true = self.trail.value(var.positive()) == Value::True;
                assert!(
                    self.trail.is_assigned(var) || renumbering.get(var).is_some(),
                    "it is frozen"
                );
                let fixed = || Column::Fixed(is_true, self.proof.unit_of(var));
                *column = renumbering.get(var).map_or_else(fixed, Column::Stored);
            }
        }
    }
}
