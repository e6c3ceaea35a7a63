//! Types and containers that know nothing of clauses. All of the crate's unchecked indexing is here,
//! in the clause arena and in the slabs of the matrix.

mod bits;
mod heap;
mod interval;
mod lists;
mod literal;
pub(crate) mod memory;
mod permutation;
mod queue;
mod random;
mod table;
mod vector;

pub(crate) use bits::Bits;
pub(crate) use heap::Heap;
pub(crate) use interval::{Growth, Interval, log10};
pub(crate) use lists::{Lists, Sorted};
pub(crate) use literal::{Level, Lit, Value, Var};
pub(crate) use permutation::Permutation;
pub(crate) use queue::Queue;
pub(crate) use random::Random;
pub(crate) use table::{Key, Renumbering, Table};
pub(crate) use vector::{Block, Descent, Set, Vector, Vectorized, ones, vectorized};
