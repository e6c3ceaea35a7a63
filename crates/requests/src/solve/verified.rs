//! A search by one of the solvers whose source is proved.
//!
//! This file is trusted to hand the solver the formula's clauses and no others, and to pass on its
//! answer. A model is believed only once the kernel has checked it.

use std::time::Instant;

use qedsat_checker::check_solution;
use qedsat_engines::{Cdcl, Dpll, Fault};
use qedsat_formats::{Formula, Lit, Model};
use serde::Serialize;

use super::search::Searched;
use crate::error::{Error, ErrorKind, Result};
use crate::monitor::Monitor;
use crate::report::{Claim, Failure, Verdict};
use crate::source::Source;

/// Where no other thread watches the memory, it is measured after this many clauses and steps.
const STEPS_PER_MEASUREMENT: u64 = 1 << 14;

/// A solver whose source is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Engine {
    /// DPLL, proved to reach the right answer.
    VerifiedDpll,
    /// CDCL, proved to reach the right answer within its limit on clauses.
    VerifiedCdcl,
}

/// How a search ended.
enum Finding {
    Refutation,
    Literals(Vec<i32>),
    Nothing,
}

/// Runs either solver, as they have the same methods but, being in the provable subset, no trait.
macro_rules! search {
    ($solver:ident = $new:expr, $step:expr, $formula:expr, $goes_on:expr) => {{
        let mut $solver = $new;
        for clause in $formula.clauses() {
            if !$goes_on(None) {
                return Ok((Finding::Nothing, Box::new($solver)));
            }
            $solver.add_clause(Lit::as_dimacs(clause))?;
        }
        while $goes_on(Some($solver.conflicts())) && !$solver.is_finished() {
            $step;
        }
        let finding = match ($solver.is_refuted(), $solver.is_finished()) {
            (true, _) => Finding::Refutation,
            (false, true) => Finding::Literals($solver.model()),
            (false, false) => Finding::Nothing,
        };
        Ok((finding, Box::new($solver)))
    }};
}

impl Engine {
    pub(super) fn run(
        self,
        source: &Source,
        limit: Option<u64>,
        monitor: &Monitor,
    ) -> Result<Searched> {
        let start = Instant::now();
        let formula = &source.formula;
        let variables = last_variable(formula)?;
        let tables = u64::from(variables) * self.bytes_per_variable();
        if monitor.memory_limit.is_some_and(|limit| tables > limit) {
            monitor.foresee_lack_of_memory();
            return Ok((source.report(Verdict::Unknown), Box::new(())));
        }
        let (mut conflicts, mut steps) = (0, 0_u64);
        let searched = self.search(formula, variables, |so_far| {
            steps += 1;
            if monitor.is_unwatched && steps.is_multiple_of(STEPS_PER_MEASUREMENT) {
                monitor.measure_memory();
            }
            conflicts = so_far.unwrap_or(0) as u64;
            so_far.and(limit).is_none_or(|limit| conflicts < limit) && !monitor.is_stopped()
        });

        let mut report = source.report(Verdict::Unknown);
        let (finding, solver) = match searched {
            Ok(searched) => searched,
            Err(fault @ Fault::TooLarge) => return Err(Error::new(ErrorKind::TooLarge, fault)),
            Err(fault) => {
                report.failure = Some(Failure::bug(fault));
                (Finding::Nothing, Box::new(()) as Box<dyn Send>)
            }
        };
        match finding {
            Finding::Refutation => report.verdict = Verdict::Solved(Claim::Unsat),
            Finding::Literals(literals) => {
                let trues = literals.into_iter().filter_map(|literal| literal.try_into().ok());
                let model = Model::new(formula.variables(), trues.collect());
                if let Err(error) = check_solution(formula, &model) {
                    report.failure = Some(Failure::bug(error));
                } else {
                    (report.verdict, report.certified) = (Verdict::Solved(Claim::Sat), true);
                    report.model = Some(model.into());
                }
            }
            Finding::Nothing => {}
        }
        report.statistics.push(("conflicts", conflicts));
        report.times.push(("search", start.elapsed()));
        Ok((report, solver))
    }

    /// What its tables take before the first clause, at one stroke that no measurement can interrupt.
    fn bytes_per_variable(self) -> u64 {
        match self {
            Engine::VerifiedDpll => 48,
            Engine::VerifiedCdcl => 88,
        }
    }

    /// Works for as long as `goes_on` says, which is told the conflicts once the clauses are loaded.
    fn search(
        self,
        formula: &Formula,
        variables: u32,
        mut goes_on: impl FnMut(Option<usize>) -> bool,
    ) -> Result<(Finding, Box<dyn Send>), Fault> {
        match self {
            Engine::VerifiedDpll => {
                search!(solver = Dpll::new(variables)?, solver.step(), formula, goes_on)
            }
            Engine::VerifiedCdcl => {
                search!(solver = Cdcl::new(variables)?, solver.step()?, formula, goes_on)
            }
        }
    }
}

/// The largest variable in use, if tables up to it are in proportion to the formula.
fn last_variable(formula: &Formula) -> Result<u32> {
    let last = formula.literals().iter().map(|lit| lit.variable()).max().unwrap_or(0);
    if last as usize > (1 << 20) + 16 * formula.literals().len() {
        return Err(Error::input(format_args!(
            "variable {last} is too large for a verified engine, which sets memory aside for \
             every smaller one: number the variables without wide gaps, or leave out --engine"
        )));
    }
    Ok(last)
}
