//! The backward pass: finds hints for the lemmas that the refutation needs, on many threads.
//!
//! It takes one segment at a time, from the last. Every worker walks the whole segment from its end,
//! with watches of its own, and checks the marked lemmas that it is the first to claim,
//! as in gratgen (Lammich, "The GRAT Tool Chain", 2017). Nothing here is trusted: the kernel checks
//! the hints afterwards.

mod allowance;
mod candidates;
mod coverage;
mod credit;
mod hints;
mod long;
mod pass;
mod prover;
mod windows;
mod worker;

use std::io;

use self::coverage::Coverages;
use self::credit::Credit;
pub(crate) use self::hints::Derivation;
use self::hints::HintStack;
use self::pass::{Pass, Results};
pub(crate) use self::prover::Failure;
use crate::crew::Crew;
use crate::drat::forward::Loaded;
use crate::drat::marks::{Marks, StowedMarks};
use crate::drat::memory::Memory;
use crate::drat::proof::ClauseIndex;
use crate::drat::scratch::Scratch;
use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::refusal::Refusal;
use crate::report::Statistics;

/// The most workers that one pass starts.
pub(crate) const MAX_THREADS: usize = 1024;

/// What a backward pass is asked to do.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    /// Whether every lemma is to be checked, and not only what the last one needs.
    pub(crate) all_steps: bool,
    /// Whether, with that, every lemma that fails is to be listed.
    pub(crate) keep_going: bool,
    pub(crate) threads: usize,
    pub(crate) memory: Memory,
    pub(crate) monitor: Monitor<'a>,
}

/// The needed clauses and the hints of the needed lemmas, for the whole proof.
pub(crate) struct Elaboration {
    /// By segment, last first.
    segments: Vec<(StowedMarks, Vec<HintStack>)>,
    scratch: Scratch,
    /// By variable, whether a pivot or a witness changes it.
    pub(crate) is_moved: Vec<bool>,
    pub(crate) needed_lemmas: u64,
}

/// The same for one segment.
pub(crate) struct Derivations<'a> {
    pub(crate) marks: Marks,
    /// By worker.
    stacks: Vec<HintStack>,
    scratch: &'a Scratch,
}

impl Elaboration {
    /// Takes those of the next segment, from the first.
    pub(crate) fn next_segment(&mut self) -> io::Result<Derivations<'_>> {
        let (marks, stacks) = self.segments.pop().ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(Derivations { marks: marks.fetch(&self.scratch)?, stacks, scratch: &self.scratch })
    }

    pub(crate) fn spilled_bytes(&self) -> u64 {
        self.scratch.bytes()
    }
}

impl Derivations<'_> {
    /// How a marked lemma was proved. Lemmas must be asked for in order.
    pub(crate) fn of(&mut self, lemma: ClauseIndex) -> io::Result<Derivation<'_>> {
        self.stacks[usize::from(self.marks.owner(lemma)) - 1].pop_to(lemma, self.scratch)
    }
}

/// Why there is no elaboration.
pub(crate) struct Failed {
    pub(crate) segment: usize,
    /// With `all_steps`, the earliest.
    pub(crate) failure: Failure,
    /// With `keep_going`, all the later ones, in order.
    pub(crate) later: Vec<Refusal>,
}

/// Finds hints for the last lemma and all that it needs, or with `all_steps` for every lemma. Counts
/// its work in `statistics`.
pub(crate) fn elaborate(
    loaded: &Loaded,
    task: Task<'_>,
    statistics: &mut Statistics,
) -> Result<Result<Elaboration, Failed>, CheckError> {
    let lemmas = usize::try_from(loaded.segments.lemmas()).unwrap_or(usize::MAX);
    let elaborated = Crew::with(task.threads.min(lemmas), |crew| {
        walk_segments(loaded, Task { threads: crew.size(), ..task }, crew, statistics)
    })?;
    if elaborated.is_err() && statistics.threads > 1 && !task.all_steps {
        // Which lemmas are needed depends on the schedule. A refusal must not.
        return walk_segments(loaded, Task { threads: 1, ..task }, Crew::ALONE, statistics);
    }
    Ok(elaborated)
}

fn walk_segments(
    loaded: &Loaded,
    task: Task<'_>,
    crew: Crew<'_>,
    statistics: &mut Statistics,
) -> Result<Result<Elaboration, Failed>, CheckError> {
    let whole = loaded.segments.whole();
    let mut elaboration = Elaboration {
        segments: Vec::new(),
        scratch: Scratch::new(crew, whole.map_or(0, |whole| task.memory.hints(whole))),
        is_moved: vec![false; loaded.names.codes() / 2],
        needed_lemmas: 0,
    };
    let (mut earliest, mut refusals) = (None, Vec::new());
    // For each clause that the next segment inherits, whether it is needed there.
    let mut needed_later: Option<Vec<bool>> = None;
    let mut credits = vec![Credit::default(); task.threads];
    let mut progress = 0..loaded.segments.lemmas();
    for segment in (0..loaded.segments.len()).rev() {
        let proof = &*loaded.segments.get(segment, crew)?;
        let marks = Marks::new(proof, task.all_steps, needed_later.as_deref());
        let threads = task.memory.workers(task.threads, proof);
        statistics.threads = statistics.threads.max(threads as u64);
        let scratch = &elaboration.scratch;
        let pass = Pass::new(proof, &marks, Task { threads, ..task }, scratch, progress.clone());
        let mut all = run_workers(&pass, &mut credits[..threads], crew)?;
        if threads > 1 && !task.all_steps && all.failure.is_none() {
            pass.settle(&mut all)?;
        }
        statistics.ticks += all.ticks;
        statistics.lane_lemmas += all.lane_lemmas;
        progress.start += proof.lemmas().len() as u64;

        all.failed.sort_unstable();
        let failed = all.failed.iter().rev();
        refusals
            .extend(failed.map(|&(lemma, candidate)| loaded.refuse_for(proof, lemma, candidate)));
        earliest = all.failure.map(|failure| (segment, failure)).or(earliest);
        if earliest.is_some() && !task.all_steps {
            break;
        }
        for code in all.coverages.values().flat_map(|coverage| &coverage.touched) {
            elaboration.is_moved[code.variable()] = true;
        }
        elaboration.needed_lemmas +=
            proof.lemmas().filter(|&it| marks.is_marked(it)).count() as u64;
        needed_later = Some(proof.inputs().map(|input| marks.is_marked(input)).collect());
        let stowed = match whole {
            Some(_) => Ok(StowedMarks::Kept(marks)),
            None => (all.stacks.iter_mut().try_for_each(|stack| stack.close(scratch)))
                .and_then(|()| marks.write(scratch)),
        };
        elaboration.segments.push((stowed.map_err(CheckError::Spill)?, all.stacks));
    }
    let Some((segment, failure)) = earliest else { return Ok(Ok(elaboration)) };
    Ok(Err(Failed { segment, failure, later: refusals.into_iter().rev().skip(1).collect() }))
}

/// Runs a worker for each of the `credits`. None waits for another.
fn run_workers(
    pass: &Pass<'_>,
    credits: &mut [Credit],
    crew: Crew<'_>,
) -> Result<Results, CheckError> {
    let mut workers = Vec::from_iter((1..).zip(credits).map(|it| (it, Ok(Results::default()))));
    crew.for_each(&mut workers, |((id, credit), results)| {
        *results = pass.run(*id, credit, &Coverages::new());
    });
    workers.into_iter().try_fold(Results::default(), |mut all, (_, next)| {
        all.merge(next?);
        Ok(all)
    })
}
