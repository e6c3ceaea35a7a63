//! Checks a solver's steps while it runs: its thread only copies them, and the kernel's does the rest.
//!
//! If the solver forks, so does the kernel, and each search then checks its own steps.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::{io, panic};

use qedsat_formats::{ClauseId, Forks, Formula, Hint, Lit, ProofSink};

use super::packed::Packed;
use super::queue::{self, Consumer, Producer};
use crate::threads;
use crate::trusted::{Family, Lemma, LoadError, StepCause, StepError, VerifierById};

/// How many steps, literals and hints make a batch full: enough to pay for waking a thread.
const BATCH_SIZE: usize = 1 << 15;
/// Batches in flight: the solver need not wait while the kernel loads a large formula.
const QUEUE_LENGTH: usize = 64;
/// A kernel can be forked only if it has named its variables in order. It is told to, unless a lemma
/// skips more than this many.
const MOST_SKIPPED: u32 = 1 << 12;

#[derive(Clone, Copy, Debug)]
enum Step {
    Add(ClauseId),
    /// Its literals are the lemma's `length`, then the `true_literals`, then the pairs.
    AddWitnessed {
        id: ClauseId,
        length: u32,
        true_literals: u32,
    },
    Delete(ClauseId),
    Fork {
        count: usize,
        memory: usize,
    },
}

/// How the kernel's thread has ended.
#[derive(Debug)]
enum Ending {
    /// With whether the formula is refuted.
    Finished(bool),
    Refused(Box<StepError>),
    Forked(Arc<Family>),
}

/// Starts a kernel for `formula` on a thread of its own. Returns the sink for the solver, and the
/// handle for the verdict.
///
/// # Errors
/// If no thread can be started.
pub fn certify(formula: Arc<Formula>) -> io::Result<(CertifySink, Certifier)> {
    let (producer, consumer) = queue::bounded(QUEUE_LENGTH);
    let (send_forks, forks) = mpsc::channel();
    let thread = thread::Builder::new().name("kernel".into());
    let kernel = thread.spawn(move || replay(formula, consumer, &send_forks));
    let sink = CertifySink { batch: Packed::default(), state: State::Open(producer, forks) };
    Ok((sink, Certifier { kernel: kernel.map_err(threads::diagnose_spawn)? }))
}

fn replay(
    formula: Arc<Formula>,
    consumer: Consumer<Step>,
    forks: &Sender<Option<Forks>>,
) -> Ending {
    let mut verifier = match VerifierById::new(&formula, None) {
        Ok(verifier) => verifier,
        Err(LoadError::Stopped) => return Ending::Finished(false),
        Err(LoadError::TooLarge(id, literals)) => {
            let (cause, assignment) = (StepCause::TooLarge, Vec::new());
            return Ending::Refused(Box::new(StepError { id, literals, cause, assignment }));
        }
    };
    let mut expected = formula.literals().len().min(formula.variables() as usize) as u32;
    let input_bytes = size_of_val(formula.literals());
    drop(formula);
    let ending = consumer.drain(|batch| {
        for (&step, literals, hints) in batch.steps(0..batch.len()) {
            let last = literals.iter().map(|lit| lit.variable()).max().unwrap_or(0);
            if last > expected && last - expected <= MOST_SKIPPED {
                verifier.expect_variables(last);
                expected = last;
            }
            let added = match step {
                Step::Add(id) => verifier.add(id, Lemma::plain(literals), hints),
                Step::AddWitnessed { id, length, true_literals } => {
                    let lemma = Lemma::split(literals, length as usize, true_literals as usize);
                    verifier.add(id, lemma, hints)
                }
                Step::Delete(id) => {
                    verifier.delete(id);
                    continue;
                }
                Step::Fork { count, memory } => {
                    let fits = count * (input_bytes + verifier.table_bytes()) <= memory;
                    let forked = fits.then(|| Family::of(&verifier, count));
                    let (family, sinks) = forked.flatten().unzip();
                    // A solver that has gone needs no answer.
                    forks.send(sinks).ok();
                    match family {
                        Some(family) => return ControlFlow::Break(Ending::Forked(family)),
                        None => continue,
                    }
                }
            };
            if let Err(error) = added {
                return ControlFlow::Break(Ending::Refused(error));
            }
        }
        ControlFlow::Continue(())
    });
    ending.break_value().unwrap_or_else(|| Ending::Finished(verifier.is_refuted()))
}

/// The solver's end of [`certify`]. Some time after the kernel has refused a step, its calls fail.
#[derive(Debug)]
pub struct CertifySink {
    batch: Packed<Step>,
    state: State,
}

#[derive(Debug)]
enum State {
    /// The queue, which is dropped to tell the kernel that the proof has ended, and the way back.
    Open(Producer<Step>, Receiver<Option<Forks>>),
    /// The forks have sinks of their own, and steps that still come here are passed over.
    Forked,
    Ended,
}

fn refused() -> io::Error {
    io::Error::other("the kernel refused a step")
}

impl CertifySink {
    #[inline]
    fn push(&mut self, step: Step) -> io::Result<()> {
        self.batch.push(step);
        if self.batch.size() >= BATCH_SIZE { self.send() } else { Ok(()) }
    }

    fn send(&mut self) -> io::Result<()> {
        match &self.state {
            State::Open(producer, _) => {
                producer.send(&mut self.batch).then_some(()).ok_or_else(refused)
            }
            State::Forked => {
                self.batch.clear();
                Ok(())
            }
            State::Ended => Err(io::Error::other("the proof has ended")),
        }
    }
}

impl ProofSink for CertifySink {
    fn wants_hints(&self) -> bool {
        true
    }

    fn wants_deleted_literals(&self) -> bool {
        false
    }

    fn add(&mut self, id: ClauseId, literals: &[Lit], hints: &[Hint]) -> io::Result<()> {
        self.batch.literals.extend_from_slice(literals);
        self.batch.hints.extend_from_slice(hints);
        self.push(Step::Add(id))
    }

    fn add_witnessed(
        &mut self,
        id: ClauseId,
        literals: &[Lit],
        witness: &[Lit],
        substitution: &[Lit],
        hints: &[Hint],
    ) -> io::Result<()> {
        let count = |part: &[Lit]| u32::try_from(part.len()).map_err(io::Error::other);
        let step =
            Step::AddWitnessed { id, length: count(literals)?, true_literals: count(witness)? };
        self.batch.literals.extend(literals.iter().chain(witness).chain(substitution));
        self.batch.hints.extend_from_slice(hints);
        self.push(step)
    }

    fn delete(&mut self, id: ClauseId, _: &[Lit]) -> io::Result<()> {
        self.push(Step::Delete(id))
    }

    /// It waits for the kernel to catch up.
    fn fork(&mut self, count: usize, memory: usize) -> io::Result<Option<Forks>> {
        self.batch.push(Step::Fork { count, memory });
        self.send()?;
        let State::Open(_, answers) = &self.state else {
            return Err(io::Error::other("the proof has been forked before"));
        };
        let forks = answers.recv().map_err(|_| refused())?;
        if forks.is_some() {
            self.state = State::Forked;
        }
        Ok(forks)
    }

    fn finish(&mut self) -> io::Result<()> {
        let result = self.send();
        self.state = State::Ended;
        result
    }
}

/// The kernel's end of [`certify`]. Dropping it does not wait for the kernel.
#[derive(Debug)]
pub struct Certifier {
    kernel: JoinHandle<Ending>,
}

impl Certifier {
    /// Waits until the sink is finished or dropped and the kernel has caught up. Returns whether
    /// the steps refute the formula. After a fork, those are the steps that the forks have taken so far.
    ///
    /// # Errors
    /// The first step that the kernel refused.
    ///
    /// # Panics
    /// If the kernel's thread has panicked.
    pub fn verdict(self) -> Result<bool, Box<StepError>> {
        match self.kernel.join().unwrap_or_else(|panic| panic::resume_unwind(panic)) {
            Ending::Finished(is_refuted) => Ok(is_refuted),
            Ending::Refused(error) => Err(error),
            Ending::Forked(family) => family.verdict(),
        }
    }
}
