//! Reads the steps of a hinted proof, and turns their ids into slots.
//!
//! That takes one thread, which also decodes the steps while they are in its cache. Only in a large crew
//! would the others wait for it, and there they decode.

use std::ops::ControlFlow::{self, Break, Continue};

use qedsat_formats::{ClauseId, Hint, Lemma, Position, ProofReader, Step};

use super::packed::Packed;
use super::steps::{Addition, CHUNK_SIZE, Entry, SlotSteps};
use crate::chunks::{self, Append, End, Round, Steps};
use crate::crew::Crew;
use crate::monitor::Monitor;
use crate::refusal::Deletion;
use crate::slots::{ABSENT, Slots};
use crate::trusted;

/// Decoding is over a third of the work, so one thread keeps up with a crew of this size at most.
const LARGEST_SERVED: usize = 3;

pub(super) struct Decoder<'a, 'r> {
    reader: ProofReader<'r>,
    decoded: Round<IdSteps>,
    placer: Placer,
    crew: Crew<'a>,
    monitor: Monitor<'a>,
}

impl<'a, 'r> Decoder<'a, 'r> {
    /// For the proof of a formula of that many `inputs`.
    pub(super) fn new(
        reader: ProofReader<'r>,
        inputs: usize,
        crew: Crew<'a>,
        monitor: Monitor<'a>,
    ) -> Self {
        let mut slots = Slots::new(inputs);
        slots.recycle_rarely(true);
        let placer = Placer { slots, absent_deletions: Vec::new() };
        Decoder { reader, decoded: Round::default(), placer, crew, monitor }
    }

    pub(super) fn fill(&mut self, round: &mut Round<SlotSteps>) -> ControlFlow<End> {
        let Decoder { reader, decoded, placer, crew, monitor } = self;
        if crew.size() <= LARGEST_SERVED {
            return round.fill(*crew, |chunk| {
                monitor.report_reading();
                while !chunk.steps.is_full() {
                    if monitor.poll().is_err() {
                        return Break(End::Stopped);
                    }
                    chunks::decode(reader, |step, at| placer.append(step, at, &mut chunk.steps))?;
                }
                Continue(())
            });
        }
        let flow = decoded.read(reader, (*crew, *monitor), |_| {});
        let mut decoded = decoded.chunks().iter();
        let _: ControlFlow<()> = round.fill(*crew, |chunk| {
            let Some(next) = decoded.next() else { return Break(()) };
            next.steps.replay(|step, at| placer.append(step, at, &mut chunk.steps));
            Continue(())
        });
        flow
    }

    /// The first few deletions that have named no clause.
    pub(super) fn into_absent_deletions(self) -> Vec<Deletion> {
        self.placer.absent_deletions
    }
}

struct Placer {
    slots: Slots,
    absent_deletions: Vec<Deletion>,
}

impl Placer {
    #[inline]
    fn append(&mut self, step: Step<'_>, position: Position, steps: &mut SlotSteps) {
        let packed = &mut steps.packed;
        let start = packed.hints.len();
        match step {
            Step::Add(Lemma { id, literals, witness, substitution, hints }) => {
                let is_new = self.slots.get(id.0) == ABSENT;
                let placement = self.slots.place(id, hints, &mut packed.hints);
                packed.literals.extend_from_slice(literals);
                let has_witness = !witness.is_empty() || !substitution.is_empty();
                if has_witness {
                    packed.literals.extend(witness.iter().chain(substitution));
                }
                let signs = packed.hints[start..].iter().fold(0, |signs, hint| signs | hint);
                let (length, true_literals) = (literals.len(), witness.len());
                let addition =
                    Addition { placement, position: Some(position), length, true_literals };
                steps.add(addition, is_new && signs > 0 && !has_witness);
            }
            Step::DeleteIds(ids) => {
                let recyclings = self.slots.recyclings();
                packed.hints.extend(ids.iter().map(|&id| {
                    let slot = self.slots.remove(id);
                    if slot == ABSENT && self.absent_deletions.len() < Deletion::MOST_LISTED {
                        self.absent_deletions.push(Deletion::of_id(position, id));
                    }
                    slot as i32
                }));
                if self.slots.recyclings() > recyclings {
                    steps.special.push(packed.len());
                }
                packed.push(Entry::Delete);
            }
            _ => unreachable!("LRAT and LSR have no other steps"),
        }
    }
}

/// Steps as the proof has them.
#[derive(Default)]
struct IdSteps {
    packed: Packed<(Shape, Position), Hint>,
    deleted: Vec<ClauseId>,
}

enum Shape {
    /// With the lengths of the lemma and of its true literals.
    Add(ClauseId, usize, usize),
    /// That many of the `deleted`.
    Delete(usize),
}

impl IdSteps {
    #[inline]
    fn replay(&self, mut take: impl FnMut(Step<'_>, Position)) {
        let mut deleted = &self.deleted[..];
        for ((shape, position), parts, hints) in self.packed.steps(0..self.packed.len()) {
            let step = match *shape {
                Shape::Add(id, length, true_literals) => {
                    let trusted::Lemma { literals, true_literals: witness, pairs: substitution } =
                        trusted::Lemma::split(parts, length, true_literals);
                    Step::Add(Lemma { id, literals, witness, substitution, hints })
                }
                Shape::Delete(count) => {
                    Step::DeleteIds(deleted.split_off(..count).unwrap_or_default())
                }
            };
            take(step, *position);
        }
    }
}

impl Append for IdSteps {
    #[inline]
    fn append(&mut self, step: Step<'_>, position: Position) {
        let shape = match step {
            Step::Add(Lemma { id, literals, witness, substitution, hints }) => {
                self.packed.literals.extend_from_slice(literals);
                self.packed.literals.extend(witness.iter().chain(substitution));
                self.packed.hints.extend_from_slice(hints);
                Shape::Add(id, literals.len(), witness.len())
            }
            Step::DeleteIds(ids) => {
                self.deleted.extend_from_slice(ids);
                Shape::Delete(ids.len())
            }
            _ => unreachable!("LRAT and LSR have no other steps"),
        };
        self.packed.push((shape, position));
    }
}

impl Steps for IdSteps {
    #[inline]
    fn is_full(&self) -> bool {
        self.packed.size() + self.deleted.len() >= CHUNK_SIZE
    }

    fn clear(&mut self) {
        self.packed.clear();
        self.deleted.clear();
    }
}
