//! `cadical [--lrat | --frat=1 | --lidrup] [--no-binary] FORMULA PROOF`, for machines without the real command.
//!
//! Through its library CaDiCaL cannot reserve ids for the input, so they go by position only if
//! loading derives nothing: the formula must have no units and no repeated literals.

use std::process::ExitCode;
use std::{env, fs};

use anyhow::{Result, bail};
use rustsat::solvers::{Solve, SolverResult};
use rustsat::types::Lit;
use rustsat_cadical::{CaDiCaL, ProofFormat};

fn main() -> Result<ExitCode> {
    let (flags, paths): (Vec<_>, Vec<_>) = env::args().skip(1).partition(|it| it.starts_with('-'));
    let has = |flag| flags.iter().any(|it| it == flag);
    let [formula, proof] = &paths[..] else { bail!("expected a formula and a proof") };
    let binary = !has("--no-binary");
    let format = if has("--lrat") {
        ProofFormat::Lrat { binary }
    } else if has("--frat=1") {
        ProofFormat::Frat { binary, drat: false }
    } else if has("--lidrup") {
        ProofFormat::Lidrup { binary }
    } else {
        ProofFormat::Drat { binary }
    };

    let mut solver = CaDiCaL::default();
    solver.trace_proof(proof, format)?;
    let mut clause = Vec::new();
    for line in fs::read_to_string(formula)?.lines().filter(|line| !line.starts_with(['c', 'p'])) {
        for word in line.split_whitespace() {
            match word.parse()? {
                0 => solver.add_clause(clause.drain(..).collect())?,
                number => clause.push(Lit::from_ipasir(number)?),
            }
        }
    }
    Ok(ExitCode::from(match solver.solve()? {
        SolverResult::Sat => 10,
        SolverResult::Unsat => 20,
        SolverResult::Interrupted => 0,
    }))
}
