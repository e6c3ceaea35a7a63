//! Shrinks an unsatisfiable core until no clause can be dropped.
//!
//! Each clause is left out in turn. If the others still have no model, it goes, and so do all that
//! the refutation did not use. If they have one, it stays; and flipping a variable of that model
//! often shows another clause to be necessary, with no search. This is known as model rotation.
//!
//! A proof by counting or symmetry may have a core that is far harder for this search than the whole
//! formula is. So while a clause is hard to settle, the search also tries to find a core of its own.
//!
//! The search is not trusted. The kernel checks each model, and a refutation of the result.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use qedsat_checker::check_model;
use qedsat_formats::{ClauseId, Formula, Lit};
use qedsat_library::{Calls, Config, Solver, Status};
use qedsat_solver::{Limits, RuleSet};

use super::core;
use crate::error::{Error, ErrorKind, Result};
use crate::monitor::Monitor;

/// The conflicts of the first try to settle a clause. Each later try has twice as many as the last.
const FIRST_TRY: u64 = 1 << 13;
/// After a try that fails, the whole formula gets one part in this many of its conflicts.
const WHOLE_SHARE: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Open,
    Necessary,
    Dropped,
}

/// A part of `formula` that has no model, but has one without any of its clauses. It is a part of `core`,
/// which has no model, unless another core turns out to be easier.
pub(super) fn minimize(
    formula: &Formula,
    core: &[ClauseId],
    monitor: &Monitor,
) -> Result<Vec<ClauseId>> {
    shrink(formula, core, core.len() < formula.len(), monitor)
}

fn shrink(
    formula: &Formula,
    core: &[ClauseId],
    may_switch: bool,
    monitor: &Monitor,
) -> Result<Vec<ClauseId>> {
    let clauses = core::clauses(formula, core);
    let (mut search, mut whole) = (Search::new(&clauses, monitor)?, None);
    for clause in 0..clauses.len() {
        let mut conflicts = may_switch.then_some(FIRST_TRY);
        while search.standings[clause] == Standing::Open {
            search.settle(clause, conflicts)?;
            if let (Standing::Open, Some(spent)) = (search.standings[clause], conflicts) {
                let whole = match &mut whole {
                    Some(whole) => whole,
                    None => whole.insert(Search::new(&Vec::from_iter(formula.clauses()), monitor)?),
                };
                if let Some(other) = whole.refute(spent / WHOLE_SHARE)? {
                    return shrink(formula, &other, false, monitor);
                }
                conflicts = Some(spent.saturating_mul(2));
            }
        }
    }
    let is_kept = |index: &usize| search.standings[*index] == Standing::Necessary;
    let kept: Vec<usize> = (0..clauses.len()).filter(is_kept).collect();

    let calls = Calls::Single { rules: RuleSet::Substitutions, proof: None };
    let mut solver = solver(Config { certify: true, calls, ..Config::default() }, monitor);
    for &index in &kept {
        solver.add_clause(&search.clauses[index]).map_err(of_solver)?;
    }
    match solver.solve().map_err(of_solver)? {
        Status::Unsatisfiable => Ok(kept.into_iter().map(|index| core[index]).collect()),
        Status::Satisfiable => Err(bug("the minimal core has a model")),
        Status::Unknown => Err(stopped()),
    }
}

fn solver(config: Config, monitor: &Monitor) -> Solver {
    let (mut solver, stop) = (Solver::with_config(config), Arc::clone(&monitor.stop));
    solver.set_terminate(Some(Box::new(move || stop.load(Relaxed))));
    solver.set_memory_target(monitor.memory_limit);
    solver
}

fn of_solver(error: qedsat_library::Error) -> Error {
    match error {
        qedsat_library::Error::Solve(error) => error.into(),
        qedsat_library::Error::BadLiteral(_) => too_large(),
        _ => Error::new(ErrorKind::Bug, error),
    }
}

fn too_large() -> Error {
    Error::new(ErrorKind::TooLarge, "the core is too large to be made minimal")
}

fn bug(why: &str) -> Error {
    Error::new(ErrorKind::Bug, format_args!("a bug in the solver, please report it: {why}"))
}

fn stopped() -> Error {
    Error::not_finished("the proof holds, but the core was not yet minimal")
}

struct Search<'a> {
    /// With the variables renamed from 1 without gaps.
    clauses: Vec<Vec<i32>>,
    variables: usize,
    standings: Vec<Standing>,
    /// By literal, the clauses that hold it.
    occurrences: HashMap<i32, Vec<usize>>,
    /// Each clause with a variable of its own, its *escape*, that satisfies it.
    escaped: Formula,
    /// It holds the same.
    solver: Solver,
    /// By variable, its literal that is true in the model at hand.
    model: Vec<i32>,
    monitor: &'a Monitor,
}

impl<'a> Search<'a> {
    fn new(given: &[&[Lit]], monitor: &'a Monitor) -> Result<Search<'a>> {
        let mut names = HashMap::new();
        let mut rename = |literal: &Lit| {
            let next = names.len() as i32 + 1;
            *names.entry(literal.variable()).or_insert(next) * literal.to_dimacs().signum()
        };
        let clauses =
            Vec::from_iter(given.iter().map(|it| Vec::from_iter(it.iter().map(&mut rename))));
        if names.len() + clauses.len() > Solver::MAX_VARIABLE as usize {
            return Err(too_large());
        }
        let mut search = Search {
            standings: vec![Standing::Open; clauses.len()],
            clauses,
            variables: names.len(),
            occurrences: HashMap::new(),
            escaped: Formula::default(),
            solver: solver(Config::default(), monitor),
            model: Vec::new(),
            monitor,
        };
        for (index, clause) in search.clauses.iter().enumerate() {
            let escaped = [clause, &[search.escape(index)][..]].concat();
            search.escaped.push(&Vec::from_iter(escaped.iter().copied().filter_map(Lit::new)));
            search.solver.add_clause(&escaped).map_err(of_solver)?;
            search.solver.freeze(search.escape(index)).map_err(of_solver)?;
            for &literal in clause {
                let holders = search.occurrences.entry(literal).or_default();
                holders.extend((holders.last() != Some(&index)).then_some(index));
            }
        }
        Ok(search)
    }

    fn escape(&self, clause: usize) -> i32 {
        (self.variables + 1 + clause) as i32
    }

    fn with(&self, standing: Standing) -> impl Iterator<Item = usize> {
        (0..self.clauses.len()).filter(move |&clause| self.standings[clause] == standing)
    }

    fn decide(&mut self, clause: usize, standing: Standing) -> Result<()> {
        self.standings[clause] = standing;
        let sign = if standing == Standing::Dropped { 1 } else { -1 };
        self.solver.add_clause(&[sign * self.escape(clause)]).map_err(of_solver)
    }

    /// It is unknown only if it needs more `conflicts`.
    fn solve(&mut self, assumptions: &[i32], conflicts: Option<u64>) -> Result<Status> {
        self.solver.set_limits(Limits { conflicts, ..Limits::default() });
        let before = self.solver.statistics().conflicts;
        let status = self.solver.solve_assuming(assumptions).map_err(of_solver)?;
        let is_spent =
            conflicts.is_some_and(|it| self.solver.statistics().conflicts - before >= it);
        if status == Status::Unknown && !is_spent { Err(stopped()) } else { Ok(status) }
    }

    /// The clauses that a refutation of all uses, counted from 1, if it takes no more `conflicts`.
    fn refute(&mut self, conflicts: u64) -> Result<Option<Vec<ClauseId>>> {
        let assumptions = Vec::from_iter((0..self.clauses.len()).map(|it| -self.escape(it)));
        match self.solve(&assumptions, Some(conflicts))? {
            Status::Unknown => Ok(None),
            Status::Satisfiable => Err(bug("a refuted formula has a model")),
            Status::Unsatisfiable => {
                let failed = self.solver.failed().map_err(of_solver)?;
                let is_used = |&(_, it): &(u64, i32)| failed.binary_search(&it).is_ok();
                Ok(Some(
                    (1..).zip(assumptions).filter(is_used).map(|(id, _)| ClauseId(id)).collect(),
                ))
            }
        }
    }

    /// Finds out whether an open `clause` is necessary, if that takes no more `conflicts`.
    fn settle(&mut self, clause: usize, conflicts: Option<u64>) -> Result<()> {
        let others: Vec<usize> =
            self.with(Standing::Open).filter(|&other| other != clause).collect();
        // A model of the others must make the clause false, and it helps the search to be told.
        let negation: Vec<i32> = self.clauses[clause].iter().map(|literal| -literal).collect();
        let mut assumptions: Vec<i32> = others.iter().map(|&other| -self.escape(other)).collect();
        assumptions.extend(&negation);
        match self.solve(&assumptions, conflicts)? {
            Status::Unknown => Ok(()),
            Status::Satisfiable => {
                let value =
                    |it| self.solver.value(it).map(|is_true| if is_true { it } else { -it });
                let model = (1..=self.variables as i32).map(value).collect::<Result<_, _>>();
                self.model = model.map_err(of_solver)?;
                self.rotate(clause)
            }
            Status::Unsatisfiable => {
                let failed = self.solver.failed().map_err(of_solver)?.to_vec();
                let has_failed = |literal: &i32| failed.binary_search(literal).is_ok();
                let rests_on_negation = negation.iter().any(has_failed);
                for other in others.into_iter().filter(|_| !rests_on_negation) {
                    if !has_failed(&-self.escape(other)) {
                        self.decide(other, Standing::Dropped)?;
                    }
                }
                self.decide(clause, Standing::Dropped)
            }
        }
    }

    /// Keeps `clause`, the only one that the model makes false, and all that flips of the model lead to.
    fn rotate(&mut self, clause: usize) -> Result<()> {
        self.keep(clause)?;
        // Each clause on the way, and how many of its literals have been tried. The last is still flipped.
        let mut path = vec![(clause, 0usize)];
        while let Some((clause, tried)) = path.pop() {
            if let Some(last) = tried.checked_sub(1) {
                self.make_true(-self.clauses[clause][last]);
            }
            let Some(&literal) = self.clauses[clause].get(tried) else { continue };
            self.make_true(literal);
            path.push((clause, tried + 1));
            if let Some(next) = self.only_false_with(-literal)
                && self.standings[next] == Standing::Open
            {
                self.keep(next)?;
                path.push((next, 0));
            }
        }
        Ok(())
    }

    fn make_true(&mut self, literal: i32) {
        self.model[literal.unsigned_abs() as usize - 1] = literal;
    }

    /// The false clause that holds `literal` and has not been dropped, if there is just one.
    fn only_false_with(&self, literal: i32) -> Option<usize> {
        let is_false = |&literal: &i32| self.model[literal.unsigned_abs() as usize - 1] != literal;
        let mut false_clauses = self.occurrences.get(&literal)?.iter().copied().filter(|&clause| {
            self.standings[clause] != Standing::Dropped && self.clauses[clause].iter().all(is_false)
        });
        false_clauses.next().filter(|_| false_clauses.next().is_none())
    }

    /// Keeps `clause`, once the kernel has seen the model satisfy all others that have not been dropped.
    fn keep(&mut self, clause: usize) -> Result<()> {
        if self.monitor.is_stopped() {
            return Err(stopped());
        }
        let is_exempt =
            |&other: &usize| other == clause || self.standings[other] == Standing::Dropped;
        let escapes = (0..self.clauses.len()).filter(is_exempt).map(|other| self.escape(other));
        let literals = self.model.iter().copied().chain(escapes).filter_map(Lit::new);
        check_model(&self.escaped, literals).map_err(|error| bug(&error.to_string()))?;
        self.decide(clause, Standing::Necessary)
    }
}
