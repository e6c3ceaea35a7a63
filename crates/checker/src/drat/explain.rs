//! Puts a failure of the backward pass, or of the empty clause, in the caller's terms.

use qedsat_formats::{Formula, Lemma, Lit, Step};

use super::backward::Failed;
use super::code::Code;
use super::diagnosis::{Diagnosis, Scene, diagnose};
use super::forward::Loaded;
use super::proof::ClauseIndex;
use crate::crew::Crew;
use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::refusal::{Deletion, Refusal};
use crate::report::{Report, Statistics};
use crate::reproduction::Reproduction;

/// The report on a lemma that has `failed`. With `shrinks` it has a reproduction.
pub(crate) fn lemma(
    loaded: &Loaded,
    Failed { segment, failure, later }: Failed,
    shrinks: bool,
    statistics: Statistics,
    monitor: Monitor<'_>,
) -> Result<Report, CheckError> {
    let (segments, names, now) = (&loaded.segments, &loaded.names, failure.lemma);
    let proof = &*segments.get(segment, Crew::ALONE)?;
    let refusal = Refusal {
        assignment: names
            .literals(&proof.units_at(now))
            .chain(names.literals(&failure.trail))
            .collect(),
        unit_deletions_matter: loaded.first_unit_deletion.is_some_and(|it| it <= (segment, now)),
        ..loaded.refuse_for(proof, now, failure.candidates[0])
    };
    let scene = Scene { segments, segment, proof, now, lemma: proof.clause(now) };
    let report = report(loaded, scene, refusal, &failure.candidates, shrinks, monitor)?;
    Ok(Report { later_refusals: later, statistics, ..report })
}

/// The report on the `refusal` of an empty clause that propagation does not give.
pub(crate) fn empty_clause(
    loaded: &Loaded,
    refusal: Refusal,
    shrinks: bool,
    statistics: Statistics,
    monitor: Monitor<'_>,
) -> Result<Report, CheckError> {
    let (segments, segment) = (&loaded.segments, loaded.segments.len() - 1);
    let proof = &*segments.get(segment, Crew::ALONE)?;
    let scene = Scene { segments, segment, proof, now: proof.end(), lemma: &[] };
    Ok(Report { statistics, ..report(loaded, scene, refusal, &[], shrinks, monitor)? })
}

fn report(
    loaded: &Loaded,
    scene: Scene<'_>,
    mut refusal: Refusal,
    candidates: &[ClauseIndex],
    shrinks: bool,
    monitor: Monitor<'_>,
) -> Result<Report, CheckError> {
    let literals = |codes: &[Code]| Vec::from_iter(loaded.names.literals(codes));
    let Diagnosis { deleted, live } = diagnose(scene, monitor)?;
    let deleted: Vec<_> = deleted.iter().map(|it| (it.position, literals(&it.literals))).collect();
    let mut reproduction = None;
    if shrinks {
        // Fewer clauses imply no more. So the lemma fails wherever each pivot keeps its failing candidate.
        let mut seen = hashbrown::HashSet::<ClauseIndex>::from([scene.now]);
        let mut formula = Formula::default();
        for &clause in candidates.iter().chain(&live).filter(|&&clause| seen.insert(clause)) {
            formula.push(&literals(scene.proof.clause(clause)));
        }
        let witness = scene.proof.witnesses.get(&scene.now).cloned().unwrap_or_default();
        let lemma = Lemma {
            literals: &literals(scene.lemma),
            witness: &literals(&witness.true_literals),
            substitution: &literals(&witness.pairs),
            ..Lemma::default()
        };
        let deleted: Vec<&[Lit]> = deleted.iter().map(|(_, clause)| &clause[..]).collect();
        reproduction = reproduce(&refusal, &formula, &deleted, lemma)
            // With the deleted clauses, the formula may be refuted before the first step.
            .or_else(|| reproduce(&refusal, &formula, &[], lemma));
    }
    refusal.early_deletions =
        deleted.into_iter().map(|(at, it)| Deletion::of_clause(at, it)).collect();
    Ok(Report { reproduction, ..Report::new(refusal.into(), Statistics::default()) })
}

fn reproduce(
    refusal: &Refusal,
    live: &Formula,
    deleted: &[&[Lit]],
    lemma: Lemma<'_>,
) -> Option<Reproduction> {
    let mut formula = live.clone();
    deleted.iter().for_each(|clause| formula.push(clause));
    let deletions =
        deleted.iter().map(|literals| Step::Delete { id: Default::default(), literals });
    Reproduction::of(refusal, formula, deletions, lemma)
}
