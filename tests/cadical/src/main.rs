//! `cadical [--lrat | --frat=1 | --lidrup] [--no-binary] FORMULA PROOF`, for machines without the real command.
//! The queries of an iCNF file are solved after all its clauses, up to the first satisfiable one.
//!
//! Through its library CaDiCaL cannot reserve ids for the input, so they go by position only if
//! loading derives nothing: the formula must have no units and no repeated literals.

use std::process::ExitCode;
use std::{env, fs};

use anyhow::{Result, bail};
use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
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
    let (mut literals, mut queries) = (Vec::new(), Vec::new());
    for line in fs::read_to_string(formula)?.lines().filter(|line| !line.starts_with(['c', 'p'])) {
        let query = line.strip_prefix('a');
        for word in query.unwrap_or(line).split_whitespace() {
            match word.parse()? {
                0 if query.is_some() => queries.push(std::mem::take(&mut literals)),
                0 => solver.add_clause(literals.drain(..).collect())?,
                number => literals.push(Lit::from_ipasir(number)?),
            }
        }
    }
    let mut result = if queries.is_empty() { solver.solve()? } else { SolverResult::Unsat };
    for assumptions in queries {
        if result == SolverResult::Unsat {
            result = solver.solve_assumps(&assumptions)?;
        }
    }
    Ok(ExitCode::from(match result {
        SolverResult::Sat => 10,
        SolverResult::Unsat => 20,
        SolverResult::Interrupted => 0,
    }))
}
