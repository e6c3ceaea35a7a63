//! Checks a LIDRUP proof against the caller's own list of clauses and queries.
//!
//! Invariant: the kernel gets its inputs and assumptions from that list. The proof only gives them ids, and
//! must repeat them in the same order. A weakened clause follows from the inputs, so it simply stays.

use std::iter::Peekable;
use std::time::Instant;

use qedsat_formats::lidrup::{Call, Reader, Reply, Step};
use qedsat_formats::{ClauseId, Formula, Hint, Lit, Position};

use super::calls::{CallVerifier, ImpliedError};
use super::error::Clause;
use super::model::consistent;
use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::refusal::{Cause, Refusal};
use crate::report::{Answer, Report, Statistics, Verdict};

/// No file can name it.
const SPARE: ClauseId = ClauseId(0);
const STEPS_BETWEEN_REPORTS: u64 = 1 << 14;

/// Why the check ends at a step.
enum Objection {
    Kernel(ImpliedError),
    Other(String),
}

impl From<ImpliedError> for Objection {
    fn from(error: ImpliedError) -> Objection {
        Objection::Kernel(error)
    }
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<(), Objection> {
    if holds { Ok(()) } else { Err(Objection::Other(otherwise())) }
}

struct Session<'a, Clauses: Iterator> {
    verifier: CallVerifier,
    clauses: Peekable<Clauses>,
    /// How many of those have been added.
    added: usize,
    calls: &'a [Call],
    /// The query that the proof has asked, and not yet answered.
    open: Option<&'a Call>,
    answers: Vec<Answer>,
    /// The hints of the last answer, if it has failed assumptions that no input has repeated yet.
    failure: Option<Vec<Hint>>,
    statistics: Statistics,
}

/// Checks every step of the proof. If `may_stop`, it may end at the first satisfiable query.
pub(crate) fn check_calls(
    (formula, calls): (&Formula, &[Call]),
    mut proof: Reader<'_>,
    may_stop: bool,
    monitor: Monitor<'_>,
) -> Result<Report, CheckError> {
    let start = Instant::now();
    let mut session = Session {
        verifier: CallVerifier::new(Lit::MAX_VARIABLE),
        clauses: formula.clauses().peekable(),
        added: 0,
        calls,
        open: None,
        answers: Vec::new(),
        failure: None,
        statistics: Statistics::default(),
    };
    let mut steps = 0;
    let verdict = loop {
        monitor.poll()?;
        if steps % STEPS_BETWEEN_REPORTS == 0 {
            monitor.report_reading();
        }
        steps += 1;
        let (position, result) = match proof.next_step() {
            Ok(Some((step, position))) => (Some(position), session.take(step)),
            Ok(None) => (None, session.end(may_stop)),
            Err(error) => break Refusal::of_read(error)?.into(),
        };
        match result {
            Err(objection) => break session.refuse(objection, position)?.into(),
            Ok(()) if position.is_none() => break Verdict::Verified,
            Ok(()) => {}
        }
    };
    let statistics = Statistics { reading: start.elapsed(), ..session.statistics };
    Ok(Report { answers: session.answers, ..Report::new(verdict, statistics) })
}

impl<'a, Clauses: Iterator<Item = &'a [Lit]>> Session<'a, Clauses> {
    #[inline]
    fn take(&mut self, step: Step<'_>) -> Result<(), Objection> {
        match step {
            Step::Input(id, literals) => self.add_input(id, literals)?,
            Step::Lemma(id, literals, hints) => {
                self.statistics.lemmas += 1;
                self.statistics.hints += hints.len() as u64;
                self.verifier.add_lemma(id, literals, hints).map_err(ImpliedError::Step)?;
                self.statistics.checked_lemmas += 1;
            }
            Step::Delete(ids) => {
                self.statistics.deletions += ids.len() as u64;
                ids.iter().for_each(|&id| self.verifier.delete(id));
            }
            Step::Query(assumptions) => self.open_query(assumptions)?,
            Step::Satisfiable(model) => self.check_model(model)?,
            Step::Unsatisfiable(failed, hints) => self.check_failure(failed, hints)?,
            Step::Unknown => {
                let reply = &self.close_query()?.reply;
                require(reply.is_some(), || "the proof has no answer".into())?;
                require(*reply == Some(Reply::Unknown), || differs("has no answer"))?;
                self.answer(Answer::Unknown)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn add_input(&mut self, id: ClauseId, repeated: &[Lit]) -> Result<(), Objection> {
        if let Some(hints) = self.take_failure(repeated) {
            return Ok(self
                .verifier
                .add_lemma(id, repeated, &hints)
                .map_err(ImpliedError::Step)?);
        }
        let (clause, number) = (self.clauses.next(), self.added + 1);
        let Some(clause) = clause else {
            return require(false, || format!("the input {} is not in the file", Clause(repeated)));
        };
        require(is_same_set(clause, repeated), || {
            let has_no_id = clause.first().is_some_and(|it| it.to_dimacs() as u64 == id.0);
            let remark = match has_no_id && clause[1..] == *repeated {
                true => " (this looks like IDRUP, which qedsat does not read)",
                false => "",
            };
            let (repeated, clause) = (Clause(repeated), Clause(clause));
            format!("the input {repeated} is not the file's clause {number}, {clause}{remark}")
        })?;
        self.added = number;
        Ok(self.verifier.add_input(id, clause)?)
    }

    /// CaDiCaL adds the clause of the failed assumptions as an input, which the file lacks. That is a lemma.
    fn take_failure(&mut self, input: &[Lit]) -> Option<Vec<Hint>> {
        let (Some(Answer::Unsatisfiable(failed)), Some(_)) = (self.answers.last(), &self.failure)
        else {
            return None;
        };
        let is_due = self.calls.get(self.answers.len()).is_none_or(|it| self.added < it.clauses);
        let is_in_file = is_due && self.clauses.peek().is_some_and(|it| is_same_set(it, input));
        let negations: Vec<Lit> = failed.iter().map(|&lit| !lit).collect();
        self.failure.take_if(|_| !is_in_file && is_same_set(&negations, input))
    }

    fn open_query(&mut self, repeated: &[Lit]) -> Result<(), Objection> {
        require(self.open.is_none(), || "another query comes before its answer".into())?;
        let Some(call) = self.calls.get(self.answers.len()) else {
            return require(false, || "the proof has more queries than the file".into());
        };
        (self.open, self.failure) = (Some(call), None);
        self.require_inputs(call.clauses)?;
        require(is_same_set(&call.assumptions, repeated), || {
            format!(
                "the proof assumes {}, and the file {}",
                Clause(repeated),
                Clause(&call.assumptions)
            )
        })
    }

    fn close_query(&self) -> Result<&'a Call, Objection> {
        let call = self.open.ok_or_else(|| Objection::Other("an answer has no query".into()))?;
        self.require_inputs(call.clauses + call.late_clauses).map(|()| call)
    }

    fn require_inputs(&self, count: usize) -> Result<(), Objection> {
        let added = self.added;
        require(added == count, || {
            format!("the proof has {added} inputs here, and the file {count}")
        })
    }

    fn check_model(&mut self, model: &[Lit]) -> Result<(), Objection> {
        let Call { assumptions, reply, .. } = self.close_query()?;
        self.verifier.check_literals(model, assumptions)?;
        match reply {
            None => {}
            Some(Reply::Model(told)) if told == model => {}
            Some(Reply::Model(told) | Reply::Values(told)) => {
                let both = consistent(model.iter().chain(told).copied());
                require(both.is_ok(), || differs("has other values"))?;
                if matches!(reply, Some(Reply::Model(_))) {
                    self.verifier.check_literals(told, assumptions)?;
                }
            }
            Some(_) => require(false, || differs("has a model"))?,
        }
        self.answer(Answer::Satisfiable)
    }

    fn check_failure(&mut self, failed: &[Lit], hints: &[Hint]) -> Result<(), Objection> {
        let Call { assumptions, reply, .. } = self.close_query()?;
        self.verifier.check_failure((failed, assumptions), SPARE, hints)?;
        let agrees = match reply {
            None => true,
            Some(Reply::Core(told)) => is_same_set(told, failed),
            Some(Reply::Failed(told)) => {
                let told = sorted(told);
                failed.iter().all(|&lit| told.binary_search(&!lit).is_err())
            }
            Some(_) => false,
        };
        require(agrees, || differs(&format!("has the failed assumptions {}", Clause(failed))))?;
        self.failure = Some(hints.to_vec());
        self.answer(Answer::Unsatisfiable(failed.to_vec()))
    }

    fn answer(&mut self, answer: Answer) -> Result<(), Objection> {
        self.open = None;
        self.answers.push(answer);
        Ok(())
    }

    fn end(&self, may_stop: bool) -> Result<(), Objection> {
        require(self.open.is_none(), || "the proof ends before its answer".into())?;
        let (done, rest) = (self.answers.len(), &self.calls[self.answers.len()..]);
        let first_model = self.answers.iter().position(|it| *it == Answer::Satisfiable);
        let has_stopped = may_stop
            && first_model.is_some_and(|first| first + 1 == done)
            && rest.iter().all(|call| call.reply.is_none());
        let has_answer = self.answers.iter().any(|it| *it != Answer::Unknown);
        require(has_answer, || "the proof answers no query".into())?;
        require(rest.is_empty() || has_stopped, || {
            format!("the proof ends after {done} of the file's {} queries", self.calls.len())
        })
    }

    fn refuse(
        &self,
        objection: Objection,
        position: Option<Position>,
    ) -> Result<Refusal, CheckError> {
        let why = match (objection, position) {
            (Objection::Kernel(ImpliedError::Step(error)), Some(at)) if error.id != SPARE => {
                return Refusal::of_step(Some(at), *error);
            }
            (Objection::Kernel(ImpliedError::Step(error)), _) => {
                format!("the assumptions are not shown to fail: {}", error.cause)
            }
            (Objection::Kernel(ImpliedError::Model(error)), _) => error.to_string(),
            (Objection::Kernel(error), _) => error.to_string(),
            (Objection::Other(why), _) => why,
        };
        let query = self.open.map(|_| format!("query {}: ", self.answers.len() + 1));
        Ok(Refusal { position, ..Refusal::new(Cause::Call(query.unwrap_or_default() + &why)) })
    }
}

fn differs(what: &str) -> String {
    format!("the proof {what}, which is not the reply in the file")
}

fn sorted(literals: &[Lit]) -> Vec<Lit> {
    let mut sorted = literals.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted
}

#[inline]
fn is_same_set(a: &[Lit], b: &[Lit]) -> bool {
    a == b || sorted(a) == sorted(b)
}
