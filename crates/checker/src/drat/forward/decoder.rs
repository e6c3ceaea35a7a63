//! The half of the forward pass that a crew shares out. It decodes and prepares batches side by side, and
//! matches their deletions in shards. Only reading the bytes, and naming new variables, go in order.

use std::ops::ControlFlow::{self, Continue};

use qedsat_formats::{Formula, Lit, ProofReader};

use super::batch::Batch;
use super::hinted::{Ending, Hinted, HintedReader};
use super::matcher::{Key, Matcher, Ticket};
use crate::chunks::{End, Round, Steps};
use crate::crew::{Crew, PerThread};
use crate::drat::code::ByCode;
use crate::drat::names::Names;
use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::refusal::Refusal;

/// Matching is about this small a part of the crew's work.
const THREADS_PER_SHARD: usize = 4;

/// Batches for the builder.
#[derive(Default)]
pub(super) struct Delivery {
    pub(super) round: Round<Batch>,
    /// By shard, the answers to their queries.
    pub(super) answers: Vec<Vec<Ticket>>,
}

/// What is known once the last batch has been delivered.
pub(super) struct Decoded {
    pub(super) names: Names,
    pub(super) refusal: Option<Refusal>,
    pub(super) hinted: Option<Hinted>,
}

pub(super) struct Decoder<'a, 'r> {
    /// The inputs that are still to come.
    inputs: Box<dyn ExactSizeIterator<Item = &'a [Lit]> + Send + 'a>,
    reader: ProofReader<'r>,
    hinted: Option<HintedReader<'a>>,
    names: Names,
    key: Key,
    matchers: Vec<Matcher>,
    seen: PerThread<ByCode<bool>>,
    crew: Crew<'a>,
    monitor: Monitor<'a>,
}

impl<'a, 'r> Decoder<'a, 'r> {
    pub(super) fn new(
        formula: &'a Formula,
        reader: ProofReader<'r>,
        options: Options,
        (crew, monitor): (Crew<'a>, Monitor<'a>),
    ) -> Result<Self, CheckError> {
        let (has_hints, shards) =
            (reader.format().has_hints(), crew.size().div_ceil(THREADS_PER_SHARD));
        let capacity = if has_hints { 0 } else { formula.len() / shards };
        Ok(Decoder {
            inputs: Box::new(formula.clauses()),
            reader,
            hinted: has_hints.then(|| HintedReader::new(formula, options, monitor)).transpose()?,
            names: Names::new(formula.literals().len()),
            key: Key::random(shards),
            matchers: (0..shards).map(|shard| Matcher::new(shard, shards, capacity)).collect(),
            seen: PerThread::new(crew, ByCode::default),
            crew,
            monitor,
        })
    }

    /// Fills `delivery` with the next inputs or steps, up to the empty clause.
    pub(super) fn fill(
        &mut self,
        Delivery { round, answers }: &mut Delivery,
    ) -> ControlFlow<Ending> {
        let Decoder { inputs, reader, hinted, names, key, seen, crew, monitor, .. } = self;
        let format = reader.format();
        let prepare = |batch: &mut Batch, names: &Names| {
            batch.prepare((format, names), key, &mut seen.get());
        };
        let flow = if inputs.len() == 0 && hinted.is_none() {
            let flow = round.read(reader, (*crew, *monitor), |batch| prepare(batch, names));
            flow.map_break(|end| match end {
                End::EmptyClause | End::File => Ok(None),
                End::Error(error) => Refusal::of_read(error).map(Some),
                End::Stopped => Err(CheckError::Stopped),
            })
        } else {
            let flow = round.fill(*crew, |chunk| {
                while !chunk.steps.is_full()
                    && let Some(input) = inputs.next()
                {
                    chunk.steps.push_input(input);
                }
                hinted.as_mut().map_or(Continue(()), |it| it.fill(reader, &mut chunk.steps))
            });
            crew.for_each(round.chunks(), |chunk| prepare(&mut chunk.steps, names));
            flow
        };

        let mut unprepared = Vec::new();
        for batch in round.chunks().iter_mut().map(|chunk| &mut chunk.steps) {
            batch.unnamed.iter().for_each(|&literal| names.add(literal));
            batch.known_codes = names.codes();
            unprepared.extend((!batch.unnamed.is_empty()).then_some(batch));
        }
        crew.for_each(&mut unprepared, |batch| prepare(batch, names));

        answers.resize_with(self.matchers.len(), Vec::new);
        let batches = Vec::from_iter(round.chunks().iter().map(|chunk| &chunk.steps));
        let mut shards = Vec::from_iter(self.matchers.iter_mut().zip(answers).enumerate());
        crew.for_each(&mut shards, |(shard, (matcher, answers))| {
            answers.clear();
            batches.iter().for_each(|batch| matcher.answer(&batch.queries[*shard], answers));
        });
        flow
    }

    /// The last batch has been delivered, and the proof may have a `refusal`.
    pub(super) fn finish(mut self, refusal: Option<Refusal>) -> Result<Decoded, CheckError> {
        let hinted =
            self.hinted.map(|it| it.finish(&mut self.reader, refusal.as_ref())).transpose()?;
        Ok(Decoded { names: self.names, refusal, hinted })
    }
}
