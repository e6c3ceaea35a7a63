//! Formulas, proofs and models, as qedsat reads and writes them.
//!
//! | what | to read | to write |
//! | --- | --- | --- |
//! | DIMACS CNF | [`read_dimacs`], [`read_dimacs_proved`], [`read_dimacs_strict`] | [`write_dimacs`] |
//! | iCNF | [`read_incremental`], [`read_problem`] | |
//! | a proof in any [`ProofFormat`] | [`ProofReader`] | [`ProofWriter`] |
//! | LIDRUP, and its interaction file | [`lidrup::Reader`], [`lidrup::Interactions::read`] | [`lidrup::Writer`] |
//! | AIGER | [`circuit::Circuit::read`] | |
//! | a solver's model | [`read_model`] | [`write_model`] |
//!
//! A [`RatFilter`] writes steps with witnesses in plain RAT.
//!
//! Readers take an [`Input`], which decompresses. An [`Output`] compresses.
//!
//! ```
//! use qedsat_formats::{DimacsOptions, Input, ProofFormat, ProofOptions, ProofReader, read_dimacs};
//!
//! let mut input = Input::from_bytes("units.cnf", "p cnf 1 2\n1 0\n-1 0\n");
//! let formula = read_dimacs(&mut input, DimacsOptions::default())?.formula;
//! assert_eq!(formula.len(), 2);
//!
//! let mut input = Input::from_bytes("proof", "3 0 1 2 0\n");
//! let mut proof = ProofReader::new(&mut input, ProofOptions::default())?;
//! assert_eq!(proof.format(), ProofFormat::Lrat);
//! while let Some(step) = proof.next_step()? {
//!     println!("{step:?}");
//! }
//! # Ok::<(), qedsat_formats::ReadError>(())
//! ```

#[doc(hidden)]
pub mod advice;
pub mod circuit;
mod compression;
mod dimacs;
mod emit;
mod error;
mod events;
mod forks;
mod formula;
mod input;
pub mod lidrup;
mod literal;
mod model;
mod output;
mod proof;
mod scan;
mod sink;
mod solution;

pub use dimacs::{
    Dimacs, DimacsOptions, Incremental, Problem, Query, Warning, has_dimacs_header, read_dimacs,
    read_dimacs_proved, read_dimacs_strict, read_incremental, read_problem, write_dimacs,
};
pub use error::{Cause, Position, ReadError};
pub use events::{ClauseIds, Conclusion, EventSink, FreshVariables, ProofEvent, SinkAdapter};
pub use forks::{ForkSink, Forks};
pub use formula::Formula;
pub use input::{Input, ReadProgress};
pub use literal::{ClauseId, Hint, Lit};
pub use model::Model;
pub use output::Output;
#[doc(hidden)]
pub use proof::ProofPiece;
pub use proof::{
    Encoding, Lemma, ProofFormat, ProofOptions, ProofReader, ProofWriter, RatFilter, Step,
    UnknownFormat,
};
pub use sink::ProofSink;
pub use solution::{read_model, write_model, write_values};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
