//! The two solvers behind a [`Solver`](crate::Solver), each with its kernel.
//!
//! Invariant: when certifying, an answer leaves here only after the kernel has accepted it.

use std::mem;
use std::sync::Arc;

use qedsat_formats::{Formula, Lit, Model};
use qedsat_solver::{self as solver, Answer, Control, Reply, Statistics};

use crate::certify::{Sink, certify};
use crate::config::{Calls, Config};
use crate::error::Error;
use crate::many::Many;

pub(crate) enum Backend {
    Many(Box<Many>),
    Single { solver: Box<solver::Solver>, formula: Formula, proof: Option<Sink>, certifies: bool },
}

impl Backend {
    pub(crate) fn new(Config { options, certify, calls }: Config) -> Backend {
        match calls {
            Calls::Many => Backend::Many(Box::new(Many::new(options, certify, None))),
            Calls::Single { rules, proof } => {
                let solver = Box::new(solver::Solver::new(options, rules));
                Backend::Single { solver, formula: Formula::default(), proof, certifies: certify }
            }
        }
    }

    pub(crate) fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        match self {
            Backend::Many(many) => many.add_clause(clause)?,
            Backend::Single { formula, .. } => formula.push(clause),
        }
        Ok(())
    }

    /// The model of `variables` comes with the reply, unless it can be left for later.
    pub(crate) fn solve(
        &mut self,
        assumptions: &[Lit],
        variables: u32,
    ) -> Result<(Reply, Option<Model>), Error> {
        match self {
            Backend::Many(many) => many.solve(assumptions),
            Backend::Single { solver, formula, proof, certifies } => {
                assumptions.iter().for_each(|&lit| formula.push(&[lit]));
                formula.declare_variables(variables);
                let formula = Arc::new(mem::take(formula));
                let mut search = |proof: Option<Sink>| {
                    proof.into_iter().for_each(|proof| solver.write_proof_to(proof));
                    solver.solve(&formula)
                };
                let answer = match certifies {
                    true => certify(&formula, proof.take(), |proof| search(Some(proof)))?,
                    false => search(proof.take())?,
                };
                Ok(match answer {
                    Answer::Satisfiable(model) => (Reply::Satisfiable, Some(model)),
                    Answer::Unsatisfiable => (Reply::Unsatisfiable(assumptions.to_vec()), None),
                    Answer::Unknown => (Reply::Unknown, None),
                })
            }
        }
    }

    /// The solver for many calls, which `what` needs.
    #[inline]
    pub(crate) fn many(&self, what: &'static str) -> Result<&Many, Error> {
        if let Backend::Many(many) = self { Ok(many) } else { Err(Error::NeedsManyCalls(what)) }
    }

    pub(crate) fn many_mut(&mut self, what: &'static str) -> Result<&mut Many, Error> {
        if let Backend::Many(many) = self { Ok(many) } else { Err(Error::NeedsManyCalls(what)) }
    }

    /// Gives `variable` a value in each later model.
    pub(crate) fn name(&mut self, variable: u32) {
        if let Backend::Many(many) = self {
            many.solver.declare(variable);
        }
    }

    pub(crate) fn set_frozen(&mut self, variable: u32, is_frozen: bool) {
        if let Backend::Many(many) = self {
            many.solver.set_frozen(variable, is_frozen);
        }
    }

    pub(crate) fn set_phase(&mut self, variable: u32, value: Option<bool>) {
        match self {
            Backend::Many(many) => many.solver.set_phase(variable, value),
            Backend::Single { solver, .. } => solver.set_phase(variable, value),
        }
    }

    pub(crate) fn control(&mut self) -> &mut Control {
        match self {
            Backend::Many(many) => many.solver.control(),
            Backend::Single { solver, .. } => solver.control(),
        }
    }

    pub(crate) fn statistics(&self) -> &Statistics {
        match self {
            Backend::Many(many) => many.solver.statistics(),
            Backend::Single { solver, .. } => solver.statistics(),
        }
    }
}
