//! Makes each request of two solvers, one of which certifies, and keeps the plain list of clauses
//! against which their answers are judged.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};

use qedsat::{Answer, Config, Error, Formula, Limits, Lit, Options, Solver, Status};

use super::{Request, Tally};
use crate::lidrup::Transcript;
use crate::{Clauses, oracle};

/// With restarts and reductions at every few conflicts, even a tiny formula can take very long.
const MOST_CONFLICTS: u64 = 300;
const LONGEST_SHARED: usize = 4;

type Verdict = Result<(), Box<dyn std::error::Error>>;

pub(super) struct Referee {
    /// The second certifies.
    solvers: [Solver; 2],
    /// That of the first, if they write proofs.
    transcript: Option<Transcript>,
    /// For each, how often its terminate callback will be asked before it says yes, plus one.
    fuses: [Arc<AtomicU64>; 2],
    learned: mpsc::Receiver<Vec<i32>>,
    clauses: Clauses,
    frozen: BTreeMap<i32, u32>,
    limits: Limits,
    is_interrupted: bool,
    /// The answer that can be read at present.
    status: Option<Status>,
    /// Assumptions that the oracle has shown to fail. More clauses cannot change that.
    failures: Clauses,
    tally: Tally,
}

fn require(holds: bool, otherwise: &str) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

impl Referee {
    pub(super) fn new(options: &Options, writes_lidrup: bool) -> Referee {
        let config = |certify| Config { options: options.clone(), certify, ..Config::default() };
        let transcripts = [(); 2].map(|()| writes_lidrup.then(Transcript::default));
        let mut solvers = [false, true].map(|certify| match &transcripts[usize::from(certify)] {
            Some(it) => {
                Solver::with_events(config(certify), it.sink()).expect("the calls are many")
            }
            None => Solver::with_config(config(certify)),
        });
        let [transcript, _] = transcripts;
        let fuses: [Arc<AtomicU64>; 2] = Default::default();
        for (solver, fuse) in solvers.iter_mut().zip(fuses.clone()) {
            let burn = move || fuse.swap(fuse.load(Relaxed).saturating_sub(1), Relaxed) == 1;
            solver.set_terminate(Some(Box::new(burn)));
        }
        let (sender, learned) = mpsc::channel();
        let learn = move |clause: &[i32]| drop(sender.send(clause.to_vec()));
        solvers[0].set_learn(LONGEST_SHARED, Some(Box::new(learn)));
        let (clauses, frozen, limits, is_interrupted, status, failures, tally) = Default::default();
        Referee {
            solvers,
            transcript,
            fuses,
            learned,
            clauses,
            frozen,
            limits,
            is_interrupted,
            status,
            failures,
            tally,
        }
    }

    pub(super) fn into_tally(mut self) -> Result<Tally, Box<dyn std::error::Error>> {
        self.tally.extend(self.solvers[0].statistics().iter());
        if let Some(transcript) = &self.transcript {
            self.solvers[0].finish_proof()?;
            transcript.check(&mut self.tally)?;
        }
        Ok(self.tally)
    }

    pub(super) fn make(&mut self, request: &Request) -> Verdict {
        match *request {
            Request::Add(ref clause) => self.add(clause.clone())?,
            Request::Solve { ref assumptions, ref peeks } => self.solve(assumptions, peeks)?,
            Request::Bar(ref literals) => {
                let falsified =
                    |&lit: &i32| Ok(if self.solvers[0].value(lit)? { -lit } else { lit });
                if let Ok(clause) = literals.iter().map(falsified).collect::<Result<_, Error>>() {
                    self.add(clause)?;
                }
            }
            Request::Freeze(lit) => {
                *self.frozen.entry(lit.abs()).or_default() += 1;
                self.both(|solver| solver.freeze(lit))?;
            }
            Request::Melt(lit) => {
                let count = self.frozen.entry(lit.abs()).or_default();
                let was_frozen = std::mem::replace(count, count.saturating_sub(1)) > 0;
                let is_melted = self.both(|solver| solver.melt(lit)).is_ok();
                require(is_melted == was_frozen, "melting does not follow freezing")?;
            }
            Request::SetPhase(lit) => self.both(|solver| solver.set_phase(lit))?,
            Request::ClearPhase(lit) => self.both(|solver| solver.clear_phase(lit))?,
            Request::Limit(limits) => self.limits = limits,
            Request::TerminateAfter(polls) => {
                self.fuses.iter().for_each(|fuse| fuse.store(polls + 1, Relaxed));
            }
            Request::Interrupt => {
                self.is_interrupted = true;
                self.solvers.iter().for_each(|solver| solver.interrupter().interrupt());
            }
            Request::Misuse(number) => {
                for solver in &mut self.solvers {
                    let refusals = [
                        solver.add_clause(&[1, number]),
                        solver.solve_assuming(&[number]).map(drop),
                    ];
                    let is_refused = |result| matches!(result, &Err(Error::BadLiteral(_)));
                    require(refusals.iter().all(is_refused), "a bad literal is taken")?;
                }
            }
        }
        for solver in &self.solvers {
            let readable = (solver.value(1).is_ok(), solver.failed().is_ok());
            let is = |status| self.status == Some(status);
            let expected = (is(Status::Satisfiable), is(Status::Unsatisfiable));
            require(readable == expected, "what can be read does not fit the last answer")?;
        }
        Ok(())
    }

    /// Makes a request of both solvers, which must do the same.
    fn both<T: PartialEq>(
        &mut self,
        request: impl Fn(&mut Solver) -> Result<T, Error>,
    ) -> Result<T, Box<dyn std::error::Error>> {
        let [plain, certified] = self.solvers.each_mut().map(request);
        let (certified, plain) = (certified?, plain?);
        require(plain == certified, "certifying changed an answer")?;
        Ok(plain)
    }

    fn add(&mut self, clause: Vec<i32>) -> Verdict {
        self.both(|solver| solver.add_clause(&clause))?;
        self.clauses.push(clause);
        self.status = None;
        Ok(())
    }

    fn solve(&mut self, assumptions: &[i32], peeks: &[i32]) -> Verdict {
        let conflicts = self.limits.conflicts.unwrap_or(MOST_CONFLICTS);
        let limits = Limits { conflicts: Some(conflicts), ..self.limits };
        let (before, fuse) = (self.solvers[0].statistics().clone(), self.fuses[0].load(Relaxed));
        let status = self.both(|solver| {
            solver.set_limits(limits);
            solver.solve_assuming(assumptions)
        })?;
        self.status = Some(status);
        let after = self.both(|solver| Ok(solver.statistics().clone()))?;
        let spent = after.conflicts - before.conflicts;
        require(spent <= conflicts, "the limit on conflicts is passed")?;
        let is_interrupted = std::mem::take(&mut self.is_interrupted);
        require(!is_interrupted || spent == 0, "an interruption is ignored")?;
        match status {
            Status::Satisfiable => self.judge_model(assumptions, peeks)?,
            Status::Unsatisfiable => self.judge_failure(assumptions)?,
            Status::Unknown => {
                let propagations = after.propagations - before.propagations;
                let is_terminated = fuse > 0 && self.fuses[0].load(Relaxed) == 0;
                let is_limited = limits.propagations.is_some_and(|most| propagations >= most);
                let has_cause = is_interrupted || is_terminated || is_limited || spent == conflicts;
                require(has_cause, "a call gave up for no reason")?;
                self.count("unknown", true);
                self.count(
                    "stopped after simplifying",
                    after.simplify_ticks > before.simplify_ticks,
                );
            }
        }
        self.count("answers after restoring", status != Status::Unknown && after.restored > 0);
        self.count(
            "restoring after factoring",
            before.factored > 0 && after.restored > before.restored,
        );
        self.count(
            "restoring after blocking",
            before.blocked > 0 && after.restored > before.restored,
        );
        self.count(
            "eliminating after restoring",
            before.restored > 0 && after.eliminated > before.eliminated,
        );
        self.judge_learned()
    }

    fn judge_model(&mut self, assumptions: &[i32], peeks: &[i32]) -> Verdict {
        let peeked = self.both(|solver| {
            peeks.iter().map(|&lit| solver.value(lit)).collect::<Result<Vec<_>, _>>()
        })?;
        let model = self.both(|solver| solver.model().cloned())?;
        let holds = |&lit: &i32| Lit::new(lit).is_some_and(|lit| model.satisfies(lit));
        require(peeks.iter().map(holds).eq(peeked), "a value differs from the model's")?;
        require(model.variables() == self.solvers[0].variables(), "the model has another size")?;
        require(assumptions.iter().all(holds), "the model falsifies an assumption")?;
        let is_model = self.clauses.iter().all(|clause| clause.iter().any(holds));
        self.count("satisfiable", true);
        require(is_model, "the model falsifies a clause")
    }

    fn judge_failure(&mut self, assumptions: &[i32]) -> Verdict {
        let failed = self.both(|solver| solver.failed().map(<[i32]>::to_vec))?;
        require(failed.iter().all(|lit| assumptions.contains(lit)), "what failed was not assumed")?;
        self.count("refuted", failed.is_empty());
        self.count("some assumptions failed", (1..assumptions.len()).contains(&failed.len()));
        require(self.fails(failed)?, "the failed assumptions can all hold")
    }

    /// All must be short and the caller's. The oracle sees the last, which rests on the most.
    fn judge_learned(&mut self) -> Verdict {
        let (mut learned, last): (Clauses, _) =
            (self.learned.try_iter().collect(), self.solvers[0].variables());
        let is_fit = |clause: &Vec<i32>| {
            clause.len() <= LONGEST_SHARED && clause.iter().all(|lit| lit.unsigned_abs() <= last)
        };
        require(learned.iter().all(is_fit), "a learned clause is too long, or not the caller's")?;
        let Some(clause) = learned.pop() else { return Ok(()) };
        self.count("learned clauses checked", true);
        require(self.fails(clause.iter().map(|lit| -lit).collect())?, "a learned clause is false")
    }

    /// Whether no model makes all `assumptions` true: by the oracle, or if the formula is too hard
    /// for that, by a certified run from scratch.
    fn fails(&mut self, assumptions: Vec<i32>) -> Result<bool, Box<dyn std::error::Error>> {
        if self.failures.iter().any(|known| known.iter().all(|lit| assumptions.contains(lit))) {
            return Ok(true);
        }
        let mut clauses = self.clauses.clone();
        clauses.extend(assumptions.iter().map(|&lit| vec![lit]));
        let verdict = oracle::is_satisfiable(&clauses);
        self.count("confirmed by the oracle", verdict.is_some());
        let fails = match verdict {
            Some(is_satisfiable) => !is_satisfiable,
            None => {
                let mut formula = Formula::default();
                for clause in clauses {
                    formula.push(&clause.into_iter().filter_map(Lit::new).collect::<Vec<_>>());
                }
                qedsat::solve(formula)? == Answer::Unsatisfiable
            }
        };
        self.failures.extend(fails.then_some(assumptions));
        Ok(fails)
    }

    fn count(&mut self, what: &'static str, has_happened: bool) {
        *self.tally.entry(what).or_default() += u64::from(has_happened);
    }
}
