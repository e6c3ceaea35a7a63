//! The backward pass: finds hints for the lemmas that the refutation needs, on many threads.
//!
//! Every worker walks the whole proof from its end, with clauses and watches of its own, and checks
//! the marked lemmas that it is the first to claim. Nothing here is trusted: the kernel checks the
//! hints afterwards.

mod candidates;
mod coverage;
mod hints;
mod marks;
mod prover;
mod worker;

use std::io;

pub(crate) use self::coverage::Coverages;
pub(crate) use self::hints::Derivation;
use self::hints::HintStack;
pub(crate) use self::marks::Marks;
use self::marks::WorkerId;
pub(crate) use self::prover::Failure;
use self::worker::{Harvest, Pass};
use crate::CheckError;
use crate::monitor::Monitor;
use crate::proof::{ClauseIndex, Proof};

/// The most workers that one pass starts.
pub(crate) const MAX_THREADS: usize = 1024;

/// The needed clauses, and the hints of the needed lemmas.
pub(crate) struct Elaboration {
    pub(crate) marks: Marks,
    pub(crate) coverages: Coverages,
    /// By worker.
    stacks: Vec<HintStack>,
}

impl Elaboration {
    /// How a marked lemma was proved. Lemmas must be asked for in order.
    pub(crate) fn derivation(&mut self, lemma: ClauseIndex) -> io::Result<Derivation<'_>> {
        self.stacks[usize::from(self.marks.owner(lemma)) - 1].pop_to(lemma)
    }

    pub(crate) fn spilled_bytes(&self) -> u64 {
        self.stacks.iter().map(HintStack::spilled_bytes).sum()
    }
}

/// Finds hints for the last lemma and all that it needs, or with `all_steps` for every lemma.
pub(crate) fn elaborate(
    proof: &Proof,
    all_steps: bool,
    threads: usize,
    monitor: Monitor<'_>,
) -> Result<Result<Elaboration, Failure>, CheckError> {
    let marks = Marks::new(proof, all_steps);
    let pass = Pass::new(proof, &marks, all_steps, threads, monitor);
    let mut all = Harvest::default();
    if threads == 1 {
        all = pass.run(1, &Coverages::new())?;
    } else {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| CheckError::Threads(error.to_string()))?;
        let run = |worker: usize| pass.run(worker as WorkerId + 1, &Coverages::new());
        for harvest in pool.broadcast(|context| run(context.index())) {
            all.merge(harvest?);
        }
        if !all_steps && all.failure.is_none() {
            pass.settle(&mut all)?;
        }
        if !all_steps && all.failure.is_some() {
            // Which lemmas are needed depends on the schedule. A refusal must not.
            drop((all, pass));
            drop(marks);
            return elaborate(proof, false, 1, monitor);
        }
    }
    let Harvest { stacks, coverages, failure } = all;
    Ok(failure.map_or(Ok(Elaboration { marks, coverages, stacks }), Err))
}
