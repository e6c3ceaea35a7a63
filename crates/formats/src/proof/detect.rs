//! Telling a proof's format from its first bytes.
//!
//! No single byte tells DRAT from LRAT, so each candidate dialect decodes a sample and the one that
//! makes most sense of it wins. A wrong guess can lose a valid proof but never admit an invalid
//! one: whatever steps come out are checked.

use super::decode::{Decoder, Dialect};
use super::format::marker;
use super::{Encoding, ProofFormat, ProofOptions, Step};
use crate::input::{LOOKAHEAD, Window};
use crate::{Cause, ClauseId};

/// How many steps of the sample a candidate decodes.
const STEPS: usize = 256;

pub(super) fn encoding(sample: &[u8]) -> Encoding {
    let binary = match sample {
        [marker::DSR_ADD..=marker::LSR_DELETE, ..] => true,
        // Text never has a zero byte and every binary step ends in one, but a step may be long.
        [b'a' | b'd' | b'o', rest @ ..] => {
            let mut line = rest.iter().take_while(|byte| !b"\n\rcC".contains(byte));
            rest.contains(&0)
                || !matches!(rest.first(), Some(b' ' | b'\t'))
                || line.any(|byte| !b"0123456789+- \tl".contains(byte))
        }
        _ => false,
    };
    if binary { Encoding::Binary } else { Encoding::Text }
}

/// The best dialect for a proof that starts with `sample`, and whose name suggests `named`.
pub(super) fn dialect(
    sample: &[u8],
    encoding: Encoding,
    named: Option<ProofFormat>,
    options: ProofOptions,
) -> Dialect {
    use ProofFormat::{Dpr, Drat, Dsr, Frat, Lpr, Lrat, Lsr};

    // A witness looks like a repeated literal, so only a name or a marker makes it one.
    let formats = match (options.format, named, sample.first()) {
        (Some(format), ..) => vec![format],
        (_, Some(Dsr | Lsr), _) | (_, _, Some(marker::DSR_ADD..=marker::LSR_DELETE)) => {
            vec![Dsr, Lsr]
        }
        (_, Some(Dpr | Lpr), _) => vec![Dpr, Lpr],
        _ => vec![Drat, Lrat, Frat],
    };
    let mut candidates: Vec<_> = formats
        .iter()
        .map(|&format| Dialect { format, encoding, plain_ids: format == Frat })
        .collect();
    if encoding == Encoding::Binary && formats.contains(&Lrat) {
        candidates.push(Dialect { format: Lrat, encoding, plain_ids: true });
    }
    // Reversed, so that the first of equals wins.
    let best = candidates.into_iter().rev().max_by_key(|&candidate| {
        Fit::of(sample, candidate, named == Some(candidate.format), options.input_clauses)
    });
    best.expect("there is always a candidate")
}

/// How well a dialect explains a sample. Earlier fields weigh more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// No step is malformed, and each is as producers write them.
    flawless: bool,
    /// The file's extension names the format.
    named: bool,
    /// The proof ends exactly with the empty clause.
    complete: bool,
    /// How many bytes come before the first flaw.
    flawless_bytes: u64,
    /// How many come before the first malformed step.
    decoded_bytes: u64,
}

impl Fit {
    fn of(sample: &[u8], dialect: Dialect, named: bool, inputs: Option<u64>) -> Fit {
        let mut window = Window::owned(sample.to_vec());
        let mut decoder = Decoder::new(&mut window, dialect);
        let mut customs = Customs { dialect, inputs, latest: None, first: true };
        let mut fit =
            Fit { flawless: true, named, complete: false, flawless_bytes: 0, decoded_bytes: 0 };
        let mut previous_end = None;
        for _ in 0..STEPS {
            let step = match decoder.advance() {
                Ok(Some(kind)) => decoder.step(kind),
                Ok(None) => break,
                Err(cause) => {
                    fit.flawless &= matches!(cause, Cause::CutOff(_)) && sample.len() == LOOKAHEAD;
                    break;
                }
            };
            // FRAT looks ahead for hints, and so has left the line.
            let has_own_line = dialect.encoding == Encoding::Binary
                || dialect.format == ProofFormat::Frat
                || previous_end != Some(decoder.start) && decoder.start == decoder.here();
            previous_end = Some(decoder.here());
            fit.flawless &= has_own_line && customs.allow(step);
            fit.decoded_bytes = decoder.offset();
            if fit.flawless {
                fit.flawless_bytes = fit.decoded_bytes;
            }
            if matches!(step, Step::Add(lemma) if lemma.literals.is_empty()) {
                fit.complete = matches!(decoder.peek(), Ok(None));
                break;
            }
        }
        if fit.flawless {
            (fit.flawless_bytes, fit.decoded_bytes) = (u64::MAX, u64::MAX);
        }
        fit
    }
}

/// What producers do, although the grammar does not make them.
struct Customs {
    dialect: Dialect,
    inputs: Option<u64>,
    latest: Option<ClauseId>,
    first: bool,
}

impl Customs {
    fn allow(&mut self, step: Step) -> bool {
        let first = std::mem::take(&mut self.first);
        match step {
            _ if self.dialect.format == ProofFormat::Frat => {
                !first || matches!(step, Step::Original { .. })
            }
            Step::Add(lemma) if self.dialect.format.has_hints() => {
                let ClauseId(id) = lemma.id;
                let in_order = match (self.latest.replace(lemma.id), self.inputs) {
                    (Some(latest), _) => id > latest.0,
                    (None, Some(inputs)) if self.dialect.plain_ids => id - 1 == inputs,
                    (None, inputs) => id > inputs.unwrap_or(0),
                };
                in_order && lemma.hints.iter().all(|hint| hint.0.unsigned_abs() <= id)
            }
            Step::Delete { literals, .. } => !literals.is_empty(),
            _ => true,
        }
    }
}
