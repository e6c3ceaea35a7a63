//! The kernel's pass: the needed clauses go to it in order, each to be deleted after its last use.
//!
//! The inputs come from the formula itself, not from the checker's copy.

use qedsat_formats::{Formula, Lit};
use qedsat_kernel::{Kernel, Refusal};

use crate::backward::Elaboration;
use crate::code::Code;
use crate::export::Export;
use crate::forward::Loaded;
use crate::monitor::Monitor;
use crate::names::Names;
use crate::proof::{ClauseIndex, Proof};
use crate::{CheckError, Phase, Statistics};

/// Lemmas between two reports of progress.
const REPORT_INTERVAL: u64 = 1 << 12;

/// What the kernel made of the hints.
pub(crate) enum Judgement {
    Refuted,
    /// It accepted every lemma, and none was empty.
    Unrefuted,
    Refused(ClauseIndex, Refusal),
}

/// A lemma as the kernel and the writers take it.
#[derive(Default)]
pub(crate) struct Spelled {
    /// The pivot first.
    pub(crate) literals: Vec<Lit>,
    /// Empty unless it needs a witness.
    pub(crate) true_literals: Vec<Lit>,
    pub(crate) pairs: Vec<Lit>,
}

impl Spelled {
    fn read(&mut self, proof: &Proof, names: &Names, lemma: ClauseIndex, pivot: Option<Code>) {
        self.literals.clear();
        self.true_literals.clear();
        self.pairs.clear();
        let codes = proof.clause(lemma);
        self.literals.extend(names.literals(codes));
        if let Some(position) = pivot.and_then(|pivot| codes.iter().position(|&c| c == pivot)) {
            self.literals.swap(0, position);
            if let Some(witness) = proof.witnesses.get(&lemma) {
                self.true_literals.extend(names.literals(&witness.true_literals));
                self.pairs.extend(names.literals(&witness.pairs));
            }
        }
    }

    fn add_to(&self, kernel: &mut Kernel, slot: u32, hints: &[i32]) -> Result<(), Refusal> {
        let [literals, true_literals, pairs] =
            [&self.literals, &self.true_literals, &self.pairs].map(|part| Lit::as_dimacs(part));
        match true_literals {
            [] => kernel.add_lemma(slot, literals, hints),
            _ => kernel.add_witnessed(slot, literals, true_literals, pairs, hints),
        }
    }
}

/// The kernel's slot of each live clause. Freed slots are used again, which keeps its tables small.
struct Slots {
    by_clause: Vec<u32>,
    free: Vec<u32>,
    largest: u32,
}

impl Slots {
    fn place(&mut self, clause: ClauseIndex) -> u32 {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.largest += 1;
            self.largest
        });
        self.by_clause[clause.get()] = slot;
        slot
    }

    fn vacate(&mut self, clause: ClauseIndex) -> u32 {
        let slot = std::mem::take(&mut self.by_clause[clause.get()]);
        self.free.push(slot);
        slot
    }

    #[inline]
    fn translate(&self, hint: i32) -> i32 {
        self.by_clause[hint.unsigned_abs() as usize] as i32 * hint.signum()
    }
}

/// Has the kernel check the marked lemmas, and hands each step that it accepts to `export`.
pub(crate) fn replay(
    formula: &Formula,
    Loaded { proof, names, .. }: &Loaded,
    elaboration: &mut Elaboration,
    export: &mut Export<'_, '_>,
    statistics: &mut Statistics,
    monitor: Monitor<'_>,
) -> Result<Judgement, CheckError> {
    let mut kernel = Kernel::one_shot();
    kernel.expect_variables(formula.literals().len().min(formula.variables() as usize));
    let mut slots = Slots { by_clause: vec![0; proof.end().get()], free: Vec::new(), largest: 0 };
    for (input, literals) in proof.clauses().zip(formula.clauses()) {
        if elaboration.marks.is_marked(input) {
            statistics.core_clauses += 1;
            let added = kernel.add_input(slots.place(input), Lit::as_dimacs(literals));
            added.map_err(|_| CheckError::TooLarge)?;
        }
    }
    export.start(formula, elaboration)?;

    let departures = elaboration.marks.by_last_use(proof);
    let total = departures.len() as u64 - statistics.core_clauses;
    let mut departures = departures.into_iter().peekable();
    let (mut spelled, mut hints) = (Spelled::default(), Vec::new());
    for lemma in proof.lemmas() {
        if !elaboration.marks.is_marked(lemma) {
            continue;
        }
        monitor.poll()?;
        if statistics.checked_lemmas.is_multiple_of(REPORT_INTERVAL) {
            monitor.report(Phase::Replaying, statistics.checked_lemmas, Some(total));
        }
        while let Some((_, clause)) = departures.next_if(|&(last_use, _)| last_use < lemma) {
            kernel.delete(slots.vacate(clause));
            export.delete(clause)?;
        }
        let derivation = elaboration.derivation(lemma).map_err(CheckError::Spill)?;
        spelled.read(proof, names, lemma, derivation.pivot);
        let slot = slots.place(lemma);
        hints.clear();
        hints.extend(derivation.hints.iter().map(|&hint| slots.translate(hint)));
        match spelled.add_to(&mut kernel, slot, &hints) {
            Ok(()) => export.add(lemma, &spelled, derivation.hints)?,
            Err(Refusal::TooLarge) => return Err(CheckError::TooLarge),
            Err(refusal) => return Ok(Judgement::Refused(lemma, refusal)),
        }
        statistics.checked_lemmas += 1;
        statistics.rat_lemmas += u64::from(derivation.pivot.is_some());
        statistics.hints += hints.len() as u64;
    }
    Ok(if kernel.is_refuted() { Judgement::Refuted } else { Judgement::Unrefuted })
}
