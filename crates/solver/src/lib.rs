//! The CDCL solver of qedsat: search and simplification.
//!
//! ```
//! use qedsat_formats::{Formula, Lit};
//! use qedsat_solver::{Answer, Options, RuleSet, Solver};
//!
//! let [a, b] = [1, 2].map(|variable| Lit::new(variable).unwrap());
//! let mut formula = Formula::default();
//! formula.push(&[a, b]);
//! formula.push(&[!a]);
//!
//! let answer = Solver::new(Options::default(), RuleSet::Rup).solve(&formula)?;
//! assert!(matches!(answer, Answer::Satisfiable(model) if model.satisfies(b)));
//! # Ok::<(), qedsat_solver::SolveError>(())
//! ```
//!
//! [`Solver`] takes a whole formula, and [`Incremental`] clauses and assumptions call by call,
//! with a [`Propagator`] if the caller has one.
//! `search` and `simplify` stand on `store`, which knows neither; `scheduler` decides whose turn it
//! is, and `parallel` runs several schedulers on one formula.
//!
//! The design, and many heuristics and defaults, follow Kissat and CaDiCaL by Armin Biere and his
//! co-authors. Each module says what it takes from them, and names its papers.

mod base;
mod control;
mod incremental;
mod options;
mod parallel;
mod propagator;
mod scheduler;
mod search;
mod simplify;
mod solver;
mod statistics;
mod store;

pub use control::{Control, Learn, Limits, Terminate};
pub use incremental::{Incremental, Reply};
pub use options::{OptionError, OptionInfo, Options};
pub use propagator::{Context, Propagator, Retention};
pub use solver::{Answer, RuleSet, SolveError, Solver};
pub use statistics::{Progress, Statistics};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
