//! The half of the forward pass that takes one thread: it applies steps to the segment in memory, and starts the
//! next when that is full. Steps after the first conflict are only counted.

use hashbrown::HashMap;
use qedsat_formats::{ClauseId, Formula, Position, ProofFormat};

use super::Loaded;
use super::batch::{Action, Batch, Details, Entry, is_matched};
use super::decoder::{Decoded, Delivery};
use super::long;
use super::matcher::Ticket;
use super::root::{Root, UnitLemmas};
use super::tickets::Tickets;
use crate::crew::Crew;
use crate::drat::code::Code;
use crate::drat::memory::Memory;
use crate::drat::proof::{ClauseIndex, Proof, Witness};
use crate::drat::segments::Segments;
use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::refusal::{Cause, Deletion, Refusal};
use crate::report::Statistics;

pub(super) struct Builder<'a> {
    crew: Crew<'a>,
    proof: Proof,
    /// Those before `proof`.
    segments: Segments,
    memory: Memory,
    /// The bytes at which `proof` is full. It is not before the last input has come.
    full_size: usize,
    root: Root,
    /// The live clauses, or in FRAT the inputs that have no id yet.
    tickets: Tickets,
    format: ProofFormat,
    /// The live clauses by id, in the formats that have ids.
    ids: Option<HashMap<ClauseId, ClauseIndex>>,
    unit_deletions: bool,
    first_unit_deletion: Option<(usize, ClauseIndex)>,
    /// The first few deletions that named no clause, each with its literals if it has no id.
    absent_deletions: Vec<(Position, Option<ClauseId>, Vec<Code>)>,
    /// Where the empty clause is, once it has come.
    empty_clause: Option<Position>,
    refusal: Option<Refusal>,
    statistics: Statistics,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        formula: &Formula,
        format: ProofFormat,
        options: Options,
        crew: Crew<'a>,
    ) -> Result<Self, CheckError> {
        let proof = Proof::new(formula.len())?;
        let unit_deletions = options.unit_deletions || format.has_hints();
        let inputs = proof.inputs();
        let ids = match format {
            ProofFormat::Frat => Some(HashMap::new()),
            _ if format.has_hints() => Some(inputs.map(|input| (input.id(), input)).collect()),
            _ => None,
        };
        let unit_lemmas = match format {
            _ if format.has_hints() => UnitLemmas::None,
            _ if unit_deletions || format.has_witnesses() => UnitLemmas::Few,
            _ => UnitLemmas::All,
        };
        let shortens = unit_lemmas == UnitLemmas::All && ids.is_none();
        let memory = Memory::new(options.memory);
        Ok(Builder {
            proof,
            crew,
            segments: Segments::new(crew),
            memory,
            full_size: if formula.is_empty() { memory.segment_size(0) } else { usize::MAX },
            root: Root::new(unit_lemmas, unit_deletions, shortens),
            tickets: Tickets::default(),
            format,
            ids,
            unit_deletions,
            first_unit_deletion: None,
            absent_deletions: Vec::new(),
            empty_clause: None,
            refusal: None,
            statistics: Statistics::default(),
        })
    }

    /// Applies the steps of a delivery, and returns whether it wants more.
    pub(super) fn apply(
        &mut self,
        Delivery { round, answers }: &mut Delivery,
        monitor: Monitor<'_>,
    ) -> Result<bool, CheckError> {
        let mut answers = Vec::from_iter(answers.iter().map(|answers| answers.iter().copied()));
        let no_details = Details::default();
        for batch in round.chunks().iter().map(|chunk| &chunk.steps) {
            self.root.grow(batch.known_codes);
            self.proof.codes = batch.known_codes;
            let mut details = batch.details.iter();
            for entry in &batch.entries {
                monitor.poll()?;
                let details = entry.has_details.then(|| details.next()).flatten();
                let answers = &mut answers[usize::from(entry.shard)];
                let ticket =
                    is_matched(self.format, entry.action).then(|| answers.next()).flatten();
                self.step(batch, entry, details.unwrap_or(&no_details), ticket)?;
                if self.refusal.is_some() {
                    return Ok(false);
                }
                if self.proof.bytes() > self.full_size && self.root.conflict().is_none() {
                    self.start_next_segment()?;
                }
            }
        }
        Ok(true)
    }

    #[cold]
    fn start_next_segment(&mut self) -> Result<(), CheckError> {
        self.proof.units = self.root.units().collect();
        self.segments.push(&self.proof, self.crew)?;
        let renumbered = self.proof.start_next();
        self.tickets.renumber(|clause| renumbered[self.root.resolve(clause).get()]);
        if let Some(ids) = &mut self.ids {
            ids.shrink_to(2 * ids.len());
            ids.values_mut().for_each(|clause| *clause = renumbered[clause.get()]);
        }
        self.root.start_next(&mut self.proof, &renumbered)?;
        self.full_size = self.memory.segment_size(self.proof.bytes());
        Ok(())
    }

    #[inline]
    fn step(
        &mut self,
        Batch { codes, ids, .. }: &Batch,
        entry @ &Entry { action, position, .. }: &Entry,
        details @ &Details { id, .. }: &Details,
        ticket: Option<Ticket>,
    ) -> Result<(), CheckError> {
        let (literals, ids) = (&codes[entry.literals.clone()], &ids[details.ids.clone()]);
        match action {
            Action::Input => self.add_input(literals, ticket)?,
            Action::Add => {
                self.statistics.lemmas += 1;
                if literals.is_empty() {
                    self.empty_clause = Some(position);
                } else if self.root.conflict().is_none() {
                    if !details.true_literals.is_empty() || !details.pairs.is_empty() {
                        self.set_witness(Witness {
                            true_literals: codes[details.true_literals.clone()].to_vec(),
                            pairs: codes[details.pairs.clone()].to_vec(),
                        });
                    }
                    self.add_lemma(literals, ticket, id, position, ids)?;
                }
            }
            Action::Delete => match ticket.map(|ticket| self.tickets.redeem(ticket)) {
                Some(Some(clause)) => self.delete(clause, Some(literals), position)?,
                Some(None) => self.miss(position, None, literals),
                None => self.delete_id(id, position)?,
            },
            Action::DeleteIds => ids.iter().try_for_each(|&id| self.delete_id(id, position))?,
            Action::Original => match ticket.and_then(|ticket| self.tickets.redeem(ticket)) {
                Some(input) => _ = self.ids.get_or_insert_default().insert(id, input),
                None => {
                    let why = format!("the original clause {id} is not in the formula");
                    let refusal = Refusal::new(Cause::Malformed(why));
                    self.refusal = Some(Refusal { position: Some(position), ..refusal });
                }
            },
            Action::Relocate => {
                let (live, pairs) = (self.ids.get_or_insert_default(), ids.chunks_exact(2));
                let moved: Vec<_> =
                    pairs.filter_map(|p| Some((p[1], live.remove(&p[0])?))).collect();
                live.extend(moved);
            }
        }
        Ok(())
    }

    /// Gives the next lemma a witness.
    fn set_witness(&mut self, witness: Witness) {
        for &moved in witness.true_literals.iter().chain(witness.pairs.iter().step_by(2)) {
            self.root.delete_unit_lemma(&mut self.proof, moved);
        }
        self.proof.set_witness(witness);
    }

    /// Appends a clause, which has a ticket if it is found by its literals.
    #[inline]
    fn push(
        &mut self,
        literals: &[Code],
        ticket: Option<Ticket>,
    ) -> Result<ClauseIndex, CheckError> {
        let clause = self.proof.push(literals)?;
        match ticket {
            Some(0) => return Err(CheckError::TooLarge),
            Some(ticket) => self.tickets.issue(ticket, clause),
            None => {}
        }
        Ok(clause)
    }

    /// Propagation may add lemmas, so it waits for the last input.
    #[inline]
    fn add_input(&mut self, literals: &[Code], ticket: Option<Ticket>) -> Result<(), CheckError> {
        self.push(literals, ticket)?;
        if self.proof.end() == self.proof.first_lemma {
            for input in self.proof.clauses() {
                if self.root.conflict().is_none() {
                    self.root.add(&mut self.proof, input)?;
                }
            }
            self.root.shorten(&mut self.proof)?;
            self.full_size = self.memory.segment_size(self.proof.bytes());
        }
        Ok(())
    }

    #[inline]
    fn add_lemma(
        &mut self,
        literals: &[Code],
        ticket: Option<Ticket>,
        id: ClauseId,
        position: Position,
        hints: &[ClauseId],
    ) -> Result<(), CheckError> {
        let lemma = self.push(literals, ticket)?;
        self.proof.locate(lemma, position);
        let mut replaced = None;
        if let Some(ids) = &mut self.ids {
            let antecedents: Vec<_> = hints.iter().filter_map(|id| ids.get(id).copied()).collect();
            self.proof.suggest(lemma, &antecedents);
            replaced = ids.insert(id, lemma);
        }
        self.root.add(&mut self.proof, lemma)?;
        self.root.shorten(&mut self.proof)?;
        replaced.map_or(Ok(()), |clause| self.delete(clause, None, position))
    }

    fn delete_id(&mut self, id: ClauseId, position: Position) -> Result<(), CheckError> {
        match self.ids.as_mut().and_then(|ids| ids.remove(&id)) {
            Some(clause) => return self.delete(clause, None, position),
            None => self.miss(position, Some(id), &[]),
        }
        Ok(())
    }

    /// Notes a deletion that named no clause.
    #[cold]
    fn miss(&mut self, position: Position, id: Option<ClauseId>, literals: &[Code]) {
        self.statistics.deletions += 1;
        if self.root.conflict().is_none() {
            self.statistics.absent_deletions += 1;
            if self.absent_deletions.len() < Deletion::MOST_LISTED {
                self.absent_deletions.push((position, id, literals.to_vec()));
            }
        }
    }

    /// Deletes a clause. Having its `literals` at hand saves a cache miss.
    #[inline]
    fn delete(
        &mut self,
        clause: ClauseIndex,
        literals: Option<&[Code]>,
        position: Position,
    ) -> Result<(), CheckError> {
        self.statistics.deletions += 1;
        if self.root.conflict().is_some() {
            return Ok(());
        }
        let clause = self.root.resolve(clause);
        let literals = literals.unwrap_or_else(|| self.proof.clause(clause));
        let implied = literals.iter().copied().find(|&code| self.root.reason(code) == clause);
        if implied.is_some() || literals.len() == 1 {
            self.first_unit_deletion.get_or_insert((self.segments.len(), self.proof.end()));
            if !self.unit_deletions {
                self.statistics.ignored_deletions += 1;
                return Ok(());
            }
        }
        match literals.len() {
            ..long::SHORTEST => self.proof.delete(clause),
            _ => self.root.delete(&mut self.proof, clause),
        }
        self.proof.locate_deletion(position);
        implied.map_or(Ok(()), |literal| self.root.retract(&mut self.proof, literal))
    }

    /// Ends the proof, with the empty clause if that holds. The decoder may have a `refusal`.
    pub(super) fn finish(
        self,
        Decoded { names, refusal, hinted }: Decoded,
    ) -> Result<Loaded, CheckError> {
        let Builder { mut proof, mut segments, root, first_unit_deletion, mut statistics, .. } =
            self;
        statistics.ticks = root.ticks();
        let mut refusal = self.refusal.or(refusal);
        proof.units = root.units().collect();
        proof.codes = names.codes();
        if let Some(conflict) = root.conflict() {
            let empty = proof.push(&[])?;
            proof.unit_lemmas.push((empty, conflict));
        } else if refusal.is_none() {
            let unrefuted = refusal.insert(match self.empty_clause {
                None => Refusal::new(Cause::NoRefutation { all_steps_valid: false }),
                position => Refusal {
                    position,
                    clause: Some(Vec::new()),
                    assignment: proof.units.iter().map(|&(code, _)| names.literal(code)).collect(),
                    ..Refusal::new(Cause::NoConflict)
                },
            });
            // More clauses can only help propagation, so only honoured deletions can matter.
            unrefuted.unit_deletions_matter = self.unit_deletions && first_unit_deletion.is_some();
        }
        drop((root, self.tickets, self.ids));
        segments.push_last(proof, self.crew)?;
        statistics.segments = segments.len() as u64;
        let absent_deletions = (self.absent_deletions.into_iter())
            .map(|(position, id, codes)| match id {
                Some(id) => Deletion::of_id(position, id),
                None => Deletion::of_clause(position, names.literals(&codes).collect()),
            })
            .collect();
        Ok(Loaded {
            segments,
            names,
            refusal,
            first_unit_deletion,
            absent_deletions,
            hinted,
            statistics,
        })
    }
}
