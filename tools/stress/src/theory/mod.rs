//! Random propagators. Part of a formula is known only to the propagator, and each answer is compared with
//! that of a solver that has been given all clauses beforehand.

mod hidden;

use std::error::Error;
use std::panic;

use fastrand::Rng;
use qedsat::{Config, Limits, Options, Solver, Status};

use crate::circuit::signed;
use crate::generate::formula;
use crate::lidrup::Transcript;
use crate::{Clauses, Tally};
use hidden::Hidden;

/// With restarts and reductions at every few conflicts, even a tiny formula can take very long.
const MOST_CONFLICTS: u64 = 200;
/// The propagator reads all its clauses at each callback.
const MOST_HIDDEN: usize = 60;

type Verdict = Result<(), Box<dyn Error>>;

/// Runs the script of that seed, and checks everything.
///
/// # Errors
/// Says what went wrong, be it a panic.
pub fn run_with_theory(seed: u64) -> Result<Tally, String> {
    let run = || Run::new(seed).and_then(Run::feed).map_err(|failure| failure.to_string());
    panic::catch_unwind(run).unwrap_or_else(|_| Err("panic".to_owned()))
}

struct Run {
    random: Rng,
    solver: Solver,
    /// It has the default options, certifies, and knows the hidden clauses too.
    reference: Solver,
    clauses: Clauses,
    transcript: Option<Transcript>,
    tally: Tally,
}

fn require(holds: bool, otherwise: &str) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

impl Run {
    fn new(seed: u64) -> Result<Run, Box<dyn Error>> {
        let mut random = Rng::with_seed(seed);
        let options =
            if random.u8(0..16) == 0 { Options::default() } else { Options::random(seed) };
        let config = Config { options, certify: random.bool(), ..Config::default() };
        let transcript = (random.u8(0..3) == 0).then(Transcript::default);
        let mut solver = match &transcript {
            Some(transcript) => Solver::with_events(config, transcript.sink())?,
            None => Solver::with_config(config),
        };
        solver.connect(Box::new(Hidden::new(random.fork())))?;
        solver.set_limits(Limits { conflicts: Some(MOST_CONFLICTS), ..Limits::default() });
        let reference = Solver::with_config(Config { certify: true, ..Config::default() });
        Ok(Run { random, solver, reference, clauses: Vec::new(), transcript, tally: Tally::new() })
    }

    fn feed(mut self) -> Result<Tally, Box<dyn Error>> {
        let mut clauses = formula(&mut self.random);
        clauses.truncate(1000);
        let share = self.random.f32().min(MOST_HIDDEN as f32 / clauses.len() as f32);
        let pieces = [1, 2, 6][self.random.usize(..3)];
        for piece in clauses.chunks(clauses.len() / pieces + 1) {
            for clause in piece {
                let is_hidden = self.random.f32() < share;
                self.add(clause, is_hidden)?;
            }
            (0..self.random.u8(1..4)).try_for_each(|_| self.call())?;
            if self.random.u8(0..8) == 0 {
                self.replace_propagator()?;
            }
        }
        self.tally.extend(self.solver.statistics().iter());
        if let Some(transcript) = &self.transcript {
            self.solver.finish_proof()?;
            transcript.check(&mut self.tally)?;
        }
        Ok(self.tally)
    }

    fn hidden(&mut self) -> &mut Hidden {
        self.solver.propagator().expect("one is connected")
    }

    fn add(&mut self, clause: &[i32], is_hidden: bool) -> Verdict {
        self.reference.add_clause(clause)?;
        self.clauses.push(clause.to_vec());
        if !is_hidden {
            return Ok(self.solver.add_clause(clause)?);
        }
        self.hidden().clauses.push(clause.to_vec());
        // The others are observed during a search, by when they may have been eliminated.
        if self.random.u8(0..4) > 0 {
            self.hidden().observed.extend(clause.iter().map(|lit| lit.abs()));
            clause.iter().try_for_each(|&lit| self.solver.observe(lit))?;
        }
        Ok(())
    }

    /// A new propagator takes over the clauses, and a copy of the solver is given them outright.
    fn replace_propagator(&mut self) -> Verdict {
        let (hidden, mut copy) = (self.hidden().clauses.clone(), self.solver.copy()?);
        hidden.iter().try_for_each(|clause| copy.add_clause(clause))?;
        copy.set_limits(Limits { conflicts: Some(MOST_CONFLICTS), ..Limits::default() });
        std::mem::swap(&mut self.solver, &mut copy);
        let assumptions = self.literals(3);
        let status = self.solver.solve_assuming(&assumptions)?;
        self.judge(status, &assumptions, None)?;
        self.count("answers of a copy", status != Status::Unknown);
        self.solver = copy;

        require(self.solver.disconnect()?.is_some(), "the propagator is lost")?;
        let before = self.solver.solve()?;
        require(
            before != Status::Unsatisfiable || self.fails(&[], None)?,
            "the clauses alone fail",
        )?;
        self.solver.connect(Box::new(Hidden::new(self.random.fork())))?;
        self.hidden().clauses = hidden;
        Ok(())
    }

    fn literals(&mut self, most: usize) -> Vec<i32> {
        let Run { random, clauses, .. } = self;
        let count = random.usize(..=most);
        let pick = |_| {
            let clause = random.choice(&*clauses)?;
            let variable = random.choice(clause)?.abs();
            Some(signed(random, variable))
        };
        (0..count).filter_map(pick).collect()
    }

    fn call(&mut self) -> Verdict {
        let assumptions = self.literals(5);
        if self.random.u8(0..6) == 0 {
            self.judge_propagation(&assumptions)?;
        }
        let constraint = (self.random.u8(0..4) == 0).then(|| self.literals(4));
        let status = match &constraint {
            Some(clause) => self.solver.solve_constrained(&assumptions, clause)?,
            None => self.solver.solve_assuming(&assumptions)?,
        };
        require(self.hidden().is_at_root(), "the call has not ended at level 0")?;
        self.judge(status, &assumptions, constraint.as_deref())?;
        let trusted = self.solver.statistics().propagator_clauses;
        require(self.solver.trusted_clauses() == trusted, "the kernel counts other clauses")
    }

    fn judge(
        &mut self,
        status: Status,
        assumptions: &[i32],
        constraint: Option<&[i32]>,
    ) -> Verdict {
        self.count("satisfiable", status == Status::Satisfiable);
        match status {
            Status::Satisfiable => {
                let holds = |&lit: &i32| self.solver.value(lit).is_ok_and(|is_true| is_true);
                let mut clauses = self.clauses.iter().map(Vec::as_slice).chain(constraint);
                let is_model =
                    assumptions.iter().all(holds) && clauses.all(|it| it.iter().any(holds));
                require(is_model, "the model falsifies a clause or an assumption")
            }
            Status::Unsatisfiable => {
                let (failed, is_needed) =
                    (self.solver.failed()?.to_vec(), self.solver.has_constraint_failed()?);
                require(
                    failed.iter().all(|lit| assumptions.contains(lit)),
                    "what failed was not assumed",
                )?;
                self.count("refuted", failed.is_empty() && !is_needed);
                self.count("some assumptions failed", !failed.is_empty());
                self.count("constraints failed", is_needed);
                let fails = self.fails(&failed, constraint.filter(|_| is_needed))?;
                require(fails, "with all clauses given beforehand, the failed assumptions can hold")
            }
            Status::Unknown => Ok(()),
        }
    }

    /// What propagation assigns must follow from the assumptions, and what is fixed from the clauses.
    fn judge_propagation(&mut self, assumptions: &[i32]) -> Verdict {
        let (holds, assigned) = self.solver.propagate(assumptions)?;
        let fixed = self.solver.fixed()?;
        let negated = |literals: &[i32]| Vec::from_iter(literals.iter().map(|lit| -lit));
        self.count("propagations with a conflict", !holds);
        self.count("fixed literals checked", !fixed.is_empty());
        let is_met = |lit| assigned.contains(lit) || fixed.contains(lit);
        require(!holds || assumptions.iter().all(is_met), "an assumption is not assigned")?;
        require(holds || self.fails(assumptions, None)?, "the conflict is none")?;
        require(self.fails(assumptions, Some(&negated(&assigned)))?, "a literal is not implied")?;
        require(self.fails(&[], Some(&negated(&fixed)))?, "a fixed literal is not implied")
    }

    /// Whether the reference has no model with `assumptions` and `clause`.
    fn fails(
        &mut self,
        assumptions: &[i32],
        clause: Option<&[i32]>,
    ) -> Result<bool, Box<dyn Error>> {
        let selector = 100_000 + self.reference.clauses() as i32;
        self.reference.add_clause(&[clause.unwrap_or(&[selector]), &[-selector]].concat())?;
        Ok(self.reference.solve_assuming(&[assumptions, &[selector]].concat())?
            == Status::Unsatisfiable)
    }

    fn count(&mut self, what: &'static str, has_happened: bool) {
        *self.tally.entry(what).or_default() += u64::from(has_happened);
    }
}
