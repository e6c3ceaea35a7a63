//! The built binary, driven as a user drives it.
//!
//! A test that needs a peer or the corpus says so when it skips. `QEDSAT_REQUIRE`, a list such as
//! `rate,cadical,corpus`, names those whose absence is a failure instead.

mod audit;
mod batch;
mod bundles;
mod cases;
mod check;
mod check_debugging;
mod check_growth;
mod circuits;
mod clients;
mod corpus;
mod cubes;
mod damage;
mod drop_in;
mod dsr;
mod engines;
mod growth;
#[cfg(unix)]
mod interruptions;
mod lean;
mod lidrup;
mod outputs;
mod peers;
mod queries;
mod reasoning;
mod reported;
mod reports;
mod robustness;
#[cfg(unix)]
mod sbatch;
mod solve;
mod stand_in;
mod support;
mod symmetry;
mod threads;
#[cfg(unix)]
mod tutorial;
mod verify;
