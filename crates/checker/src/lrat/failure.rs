//! More on a hinted proof that has been refused. The verdict stands, so nothing here can change it.

use hashbrown::HashMap;
use qedsat_formats::{ClauseId, Formula, Hint, Lemma, Lit, ProofReader, Step};

use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::refusal::{Cause, Refusal};
use crate::reproduction::Reproduction;
use crate::trusted::{self, VerifierById};

/// The live clauses that `lemma` cites or has failed for, under new ids, and the lemma itself.
pub(crate) fn reproduce(
    verifier: &VerifierById,
    lemma: Lemma<'_>,
    refusal: &Refusal,
) -> Option<Reproduction> {
    let candidate = match refusal.cause {
        Cause::Candidate { id, .. } => id,
        _ => None,
    };
    let (mut formula, mut ids) = (Formula::default(), HashMap::new());
    for id in
        candidate.into_iter().chain(lemma.hints.iter().map(|it| ClauseId(it.0.unsigned_abs())))
    {
        if !ids.contains_key(&id.0)
            && let Some(clause) = verifier.clause(id)
        {
            formula.push(&clause);
            ids.insert(id.0, formula.len() as i64);
        }
    }
    let (own, absent) = (formula.len() as i64 + 1, formula.len() as i64 + 2);
    ids.insert(lemma.id.0, own);
    let renumber =
        |hint: &Hint| ids.get(&hint.0.unsigned_abs()).unwrap_or(&absent) * hint.0.signum();
    let hints: Vec<Hint> = lemma.hints.iter().map(renumber).map(Hint).collect();
    let lemma = Lemma { id: ClauseId(own as u64), hints: &hints, ..lemma };
    Reproduction::of(refusal, formula, [].into_iter(), lemma)
}

/// The steps that fail after the `first`, if each that fails is taken to hold.
///
/// The kernel takes nothing on trust. But it takes any clause with a fresh literal, the *guard*. So
/// every lemma from here on gets that literal too, and is checked as if the guard were false.
pub(crate) fn later_refusals(
    verifier: &mut VerifierById,
    first: &Refusal,
    reader: &mut ProofReader<'_>,
    monitor: Monitor<'_>,
) -> Result<Vec<Refusal>, CheckError> {
    let guard = Lit::new(Lit::MAX_VARIABLE as i32).expect("it is a variable");
    let mut refusals = Vec::new();
    let mut goes_on = grant(verifier, first, guard);
    while goes_on {
        monitor.poll()?;
        let (lemma, position) = match reader.next_step_at() {
            Ok(Some((Step::Add(lemma), position))) => (lemma, position),
            Ok(Some((Step::DeleteIds(ids), _))) => {
                ids.iter().for_each(|&id| verifier.delete(id));
                continue;
            }
            Ok(_) => break,
            Err(error) => {
                refusals.push(Refusal::of_read(error)?);
                break;
            }
        };
        let (literals, witnessed) = (&[lemma.literals, &[guard]].concat(), verifier.witnessed());
        let guarded =
            trusted::Lemma { literals, true_literals: lemma.witness, pairs: lemma.substitution };
        let mut cause = match verifier.add(lemma.id, guarded, lemma.hints) {
            Err(error) => Refusal::of_step(Some(position), *error)?.cause,
            // The guard has been its pivot.
            Ok(()) if lemma.literals.is_empty() && verifier.witnessed() > witnessed => {
                Cause::NoConflict
            }
            Ok(()) => {
                goes_on = !lemma.literals.is_empty();
                continue;
            }
        };
        if let Cause::Candidate { clause, .. } | Cause::HintNotUnit { clause, .. } = &mut cause {
            clause.retain(|&literal| literal != guard);
        }
        let (position, id, clause) =
            (Some(position), Some(lemma.id), Some(lemma.literals.to_vec()));
        let refusal = Refusal { position, id, clause, ..Refusal::new(cause) };
        goes_on = grant(verifier, &refusal, guard);
        refusals.push(refusal);
    }
    Ok(refusals)
}

/// Adds the lemma of `refusal` behind the `guard`. Returns whether later steps can be checked.
fn grant(verifier: &mut VerifierById, refusal: &Refusal, guard: Lit) -> bool {
    let (Some(id), Some(clause @ [_, ..])) = (refusal.id, refusal.clause.as_deref()) else {
        return false;
    };
    verifier.add(id, trusted::Lemma::plain(&[&[guard], clause].concat()), &[]).is_ok()
}
