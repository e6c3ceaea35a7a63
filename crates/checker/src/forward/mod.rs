//! The forward pass: reads a proof into memory, up to the first conflict under no assumption.
//!
//! It checks no lemma. It settles which clause each deletion names, which deletions are ignored,
//! and which literals are true at each time, so that all workers see one and the same proof.

mod builder;
mod matcher;
mod root;

use std::ops::ControlFlow::{self, Break, Continue};

use hashbrown::HashMap;
use qedsat_formats::{ClauseId, Formula, Lemma, Position, ProofFormat, ProofReader, Step};

use self::builder::Builder;
pub(crate) use self::builder::Loaded;
use crate::hinted::Replay;
use crate::monitor::Monitor;
use crate::proof::ClauseIndex;
use crate::{Cause, CheckError, Refusal};

/// Steps between two reports of progress.
const REPORT_INTERVAL: u64 = 1 << 12;

/// Reads the proof up to its empty clause.
pub(crate) fn load(
    formula: &Formula,
    mut reader: ProofReader<'_>,
    unit_deletions: bool,
    monitor: Monitor<'_>,
) -> Result<Loaded, CheckError> {
    let mut loader = Loader::new(formula, reader.format(), unit_deletions, monitor)?;
    for count in 0u64.. {
        monitor.poll()?;
        if count % REPORT_INTERVAL == 0 {
            monitor.report_reading();
        }
        if loader.replay.as_ref().is_some_and(Replay::is_refuted) {
            break;
        }
        let flow = match reader.next_step_at() {
            Ok(Some((step, position))) => loader.step(step, position)?,
            Ok(None) if loader.replay.is_none() => break,
            Ok(None) => {
                Break(Some(Box::new(Refusal::new(Cause::NoRefutation { all_steps_valid: true }))))
            }
            Err(error) => Break(Some(Box::new(Refusal::of_read(error)?))),
        };
        if let Break(refusal) = flow {
            return loader.builder.finish(refusal.map(|refusal| *refusal));
        }
    }
    loader.builder.finish(None)
}

/// Whether a step ends the proof, and if so whether it is refused.
type Flow = ControlFlow<Option<Box<Refusal>>>;

/// Turns the steps of each format into additions and deletions.
struct Loader {
    builder: Builder,
    /// The live clauses by id, in the formats that have ids.
    ids: Option<HashMap<ClauseId, ClauseIndex>>,
    /// Holds LRAT and LSR to their own hints, so that asking for outputs changes no verdict.
    replay: Option<Replay>,
    antecedents: Vec<ClauseIndex>,
}

impl Loader {
    fn new(
        formula: &Formula,
        format: ProofFormat,
        unit_deletions: bool,
        monitor: Monitor<'_>,
    ) -> Result<Loader, CheckError> {
        let (mut ids, mut replay) = (None, None);
        let is_hinted = format.has_hints();
        let builder = Builder::new(formula, format, unit_deletions || is_hinted, monitor)?;
        if is_hinted {
            let inputs = (1..=formula.len() as u32).map(ClauseIndex);
            ids = Some(inputs.map(|input| (input.id(), input)).collect());
            replay = Some(Replay::new(formula).map_err(|_| CheckError::TooLarge)?);
        } else if format == ProofFormat::Frat {
            ids = Some(HashMap::new());
        }
        Ok(Loader { builder, ids, replay, antecedents: Vec::new() })
    }

    #[inline]
    fn step(&mut self, step: Step<'_>, position: Position) -> Result<Flow, CheckError> {
        match step {
            Step::Add(lemma) => return self.add(lemma, position),
            Step::Delete { literals, .. } if self.ids.is_none() => {
                self.builder.delete_matching(literals)?;
            }
            Step::Delete { id, .. } => self.delete(id)?,
            Step::DeleteIds(ids) => ids.iter().try_for_each(|&id| self.delete(id))?,
            Step::Original { id, literals } => {
                let Some(input) = self.builder.take_matching(literals) else {
                    let why = format!("the original clause {id} is not in the formula");
                    let refusal = Refusal::new(Cause::Malformed(why));
                    return Ok(Break(Some(Box::new(Refusal {
                        position: Some(position),
                        ..refusal
                    }))));
                };
                self.ids.get_or_insert_default().insert(id, input);
            }
            Step::Relocate(pairs) => {
                let ids = self.ids.get_or_insert_default();
                let moved = pairs.chunks_exact(2).filter_map(|p| Some((p[1], ids.remove(&p[0])?)));
                let moved: Vec<_> = moved.collect();
                ids.extend(moved);
            }
            Step::Finalize { .. } => {}
        }
        Ok(Continue(()))
    }

    #[inline]
    fn add(&mut self, lemma: Lemma<'_>, position: Position) -> Result<Flow, CheckError> {
        self.antecedents.clear();
        if let Some(ids) = &mut self.ids {
            let leading = lemma.hints.iter().map_while(|hint| u64::try_from(hint.0).ok());
            self.antecedents.extend(leading.filter_map(|id| ids.get(&ClauseId(id))));
        }
        if let Some(replay) = &mut self.replay {
            let Lemma { id, literals, witness, substitution, hints } = lemma;
            let outcome = match witness {
                [] => replay.add(id, literals, hints),
                _ => replay.add_witnessed(id, literals, witness, substitution, hints),
            };
            if let Err(error) = outcome {
                return Ok(Break(Some(Box::new(Refusal::of_step(position, *error)?))));
            }
        }
        let added = self.builder.add(lemma, position, &self.antecedents)?;
        if lemma.literals.is_empty() {
            return Ok(Break(self.builder.no_conflict(position).map(Box::new)));
        }
        let Some(clause) = added else { return Ok(Continue(())) };
        if let Some(replaced) = self.ids.as_mut().and_then(|ids| ids.insert(lemma.id, clause)) {
            self.builder.delete(Some(replaced))?;
        }
        Ok(Continue(()))
    }

    fn delete(&mut self, id: ClauseId) -> Result<(), CheckError> {
        if let Some(replay) = &mut self.replay {
            replay.delete(id);
        }
        self.builder.delete(self.ids.as_mut().and_then(|ids| ids.remove(&id)))
    }
}
