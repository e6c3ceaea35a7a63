//! What a record claims, turned into a check. Each field that the files can confirm is worked out
//! anew, and compared.

use std::path::{Path, PathBuf};

use qedsat_cubes::Job;
use qedsat_formats::Encoding;

use crate::check::{Verification, verify};
use crate::circuit::Framing;
use crate::error::{Error, Result};
use crate::files::{self, Fingerprint, Guard};
use crate::monitor::Monitor;
use crate::record::{Artifact, Predicate, Record, VERSION};
use crate::report::{Claim, Form, Report, Verdict};
use crate::source::{self, FormulaInput, Reader, Tolerance};

/// What the auditor decides, and not the record.
#[derive(Clone, Debug, Default)]
pub(super) struct Leeway {
    pub(super) formula: Option<PathBuf>,
    pub(super) second: Option<PathBuf>,
    pub(super) certificate: Option<PathBuf>,
    pub(super) tolerance: Tolerance,
    pub(super) threads: Option<usize>,
    pub(super) isolated: bool,
}

/// Why an audit does not pass.
pub(super) enum Fault {
    /// The record does not hold.
    Objection(String),
    /// That stays open.
    Error(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Fault {
        Fault::Error(error)
    }
}

fn object<T>(why: impl Into<String>) -> Result<T, Fault> {
    Err(Fault::Objection(why.into()))
}

pub(super) struct Plan {
    formula: RecordedFile,
    /// What was asked, if the formula is a circuit, and the circuit that it was compared with.
    framing: Option<Framing>,
    second: Option<RecordedFile>,
    certificate: RecordedFile,
    attachments: Vec<(PathBuf, Fingerprint)>,
    tolerance: Tolerance,
    /// Whether the proved reader must take the formula, or must not, for the record to be true.
    proved_reader: Option<bool>,
    /// Whether the record says VERIFIED, and yet that the kernel did not accept.
    disowns_verdict: bool,
    claim: Option<Claim>,
    form: Form,
    verification: Verification,
}

impl Plan {
    /// `folder` is the record's. The files that it names are claimed before any objection, which the
    /// report must not be written over.
    pub(super) fn new(
        record: Record,
        folder: &Path,
        leeway: &Leeway,
        guard: &mut Guard,
    ) -> Result<Plan, Fault> {
        let named = [
            ("formula", record.formula_path()),
            ("second circuit", record.second_path()),
            ("certificate", record.certificate_path()),
        ];
        for (role, path) in named {
            path.iter().for_each(|path| guard.spare(role, &folder.join(path)));
        }
        let attachments = record.predicate.attachments.iter().filter_map(|attachment| {
            Some((folder.join(attachment.path.as_ref()?), attachment.fingerprint.clone()))
        });
        let attachments = Vec::from_iter(attachments);
        attachments.iter().for_each(|(path, _)| guard.spare("attachment", path));
        let claim = consistent_claim(&record)?;
        let proved_reader = proved_reader(&record.predicate);
        let Predicate { formula, circuit, certificate, semantics, verdict, certified, .. } =
            record.predicate;
        let disowns_verdict = verdict == Verdict::VerifiedBoth.status() && !certified;
        let Some(certificate) = certificate else {
            return object("the record was made without a kept certificate");
        };
        let tolerance = leeway.tolerance.strict_if(leeway.isolated);
        if semantics.relaxed && !tolerance.relaxed && !tolerance.strict {
            return object(
                "the record's formula may be cut short or have no header; --relaxed accepts that",
            );
        }
        let formula = RecordedFile::find("formula", formula, &leeway.formula, folder)?;
        let framing = circuit.as_ref().map(|circuit| circuit.framing);
        let find = |second| RecordedFile::find("second", second, &leeway.second, folder);
        let second = circuit.and_then(|circuit| circuit.second).map(find).transpose()?;
        if second.is_none() && leeway.second.is_some() {
            return object("the record is about one input, and not about two circuits");
        }
        let (artifact, form) = (certificate.artifact, certificate.form);
        let certificate = RecordedFile::find("certificate", artifact, &leeway.certificate, folder)?;

        let mut verification = Verification {
            all_steps: semantics.all_steps,
            unit_deletions: semantics.unit_deletions,
            all_queries: semantics.all_queries,
            threads: leeway.threads,
            isolated: leeway.isolated,
            wants_fingerprint: true,
            ..Verification::new(&certificate.path, claim.unwrap_or(Claim::Unsat))
        };
        read_as(&form, &mut verification)?;
        let tolerance = Tolerance { relaxed: semantics.relaxed, ..tolerance };
        Ok(Plan {
            formula,
            attachments,
            framing,
            second,
            certificate,
            tolerance,
            proved_reader,
            disowns_verdict,
            claim,
            form,
            verification,
        })
    }

    pub(super) fn use_threads(&mut self, threads: usize) {
        self.verification.threads = Some(threads);
    }

    pub(super) fn run(&self, monitor: &Monitor) -> Result<Report, Fault> {
        // The answer does not rest on an attachment, so an auditor need not have it.
        for (path, recorded) in self.attachments.iter().cloned() {
            if files::is_kept(&path) {
                let found = Fingerprint::of(source::open(&path, monitor)?)?;
                RecordedFile { role: "attachment", path, recorded }.compare(Some(&found))?;
            } else {
                monitor.warn(format_args!(
                    "the attachment {} is not there to compare",
                    path.display()
                ));
            }
        }
        // First by themselves, so that a changed file is told as such, and before a long check.
        // A job has a digest only once it is verified, and its check names what has changed.
        let is_job = Job::is_at(&self.certificate.path);
        for file in [&self.formula]
            .into_iter()
            .chain(&self.second)
            .chain((!is_job).then_some(&self.certificate))
        {
            file.compare(Some(&Fingerprint::of(source::open(&file.path, monitor)?)?))?;
        }
        let reader = Reader { framing: self.framing, ..Reader::for_verdict(self.tolerance, true) }
            .on_threads(self.verification.threads)
            .taking_queries();
        let formula = match (self.formula.path.clone(), &self.second) {
            (first, Some(second)) => FormulaInput::Miter(first, second.path.clone()),
            (path, None) => FormulaInput::File(path),
        };
        let source = reader.read(&formula, monitor)?;
        // And again on the bytes that are checked.
        self.formula.compare(source.fingerprint.as_ref())?;
        if let (Some(second), Some(circuit)) = (&self.second, &source.circuit) {
            second.compare(circuit.second_fingerprint())?;
        }
        if let Some(recorded) = self.proved_reader.filter(|&it| it != source.is_proved) {
            let takes = if source.is_proved { "takes" } else { "does not take" };
            return object(format!(
                "the record's provedReader is {recorded}, but the proved reader {takes} its formula"
            ));
        }
        let (report, fingerprint) = verify(&self.verification, &source, monitor)?;
        if !is_job || report.failure.is_none() {
            self.certificate.compare(fingerprint.as_ref())?;
            monitor.comment("the digests are the record's");
        }
        if report.certified && report.verdict.claim() != self.claim {
            return object("the record's answer is not the one that its proof shows");
        }
        // Any other certificate was read in the recorded form.
        if let Some(found) =
            report.certificate.as_ref().filter(|&it| report.certified && *it != self.form)
            && (found.is_lidrup() || self.form.is_lidrup())
        {
            let Form { format, encoding, .. } = found;
            return object(format!(
                "the certificate is {encoding} {format}, not what the record says"
            ));
        }
        if report.certified && self.disowns_verdict {
            return object(
                "the record's verdict is VERIFIED, but it says that it is not certified",
            );
        }
        source.warn_if_trivial(&report, monitor);
        Ok(report)
    }
}

/// The answer of a record whose fields agree with each other. Only queries can be verified without one.
fn consistent_claim(record: &Record) -> Result<Option<Claim>, Fault> {
    if !record.subjects_agree() {
        return object("the record's subjects are not the files that its predicate names");
    }
    let Predicate { verdict, answer, certificate_kept, certificate, .. } = &record.predicate;
    let is_of_queries = certificate.as_ref().is_some_and(|it| it.form.is_lidrup());
    let open = (answer.is_none() && is_of_queries).then_some(Verdict::VerifiedBoth);
    let verdicts = answer.iter().flat_map(|&it| [Verdict::Solved(it), Verdict::Verified(it)]);
    match verdicts.chain(open).find(|it| it.status() == verdict) {
        Some(_) if *certificate_kept != record.certificate_path().is_some() => {
            object("the record's certificateKept does not agree with its certificate's path")
        }
        Some(verdict) => Ok(verdict.claim()),
        None => object(format!("the record's verdict, {verdict}, backs no answer")),
    }
}

/// A record may understate: a search that is not certified never asks the proved reader, and that of
/// another release may take fewer files than ours.
fn proved_reader(record: &Predicate) -> Option<bool> {
    let asked_our_reader = record.certified && record.tool.version == VERSION;
    record.proved_reader.filter(|&claimed| claimed || asked_our_reader)
}

/// Has the certificate read in the recorded `form`.
fn read_as(form: &Form, verification: &mut Verification) -> Result<(), Fault> {
    let unknown = |why| Error::input(format!("cannot read the record's certificate: {why}"));
    match (verification.claim, form.format == Form::model().format) {
        _ if form.is_lidrup() => {}
        (Claim::Sat, true) => {}
        (Claim::Unsat, false) if form.format == Form::job().format => {}
        (Claim::Unsat, false) => {
            verification.format =
                Some(form.format.parse().map_err(|why| unknown(format!("{why}")))?);
            let mut encodings = [Encoding::Binary, Encoding::Text].into_iter();
            let encoding = encodings.find(|known| known.to_string() == form.encoding);
            let encoding = encoding.ok_or_else(|| unknown("expected `binary` or `text`".into()))?;
            verification.encoding = Some(encoding);
        }
        (claim, _) => {
            return object(format!("no {} shows a formula {}", form.format, claim.adjective()));
        }
    }
    Ok(())
}

/// A file that the record speaks of.
struct RecordedFile {
    role: &'static str,
    path: PathBuf,
    recorded: Fingerprint,
}

impl RecordedFile {
    fn find(
        role: &'static str,
        artifact: Artifact,
        given: &Option<PathBuf>,
        folder: &Path,
    ) -> Result<RecordedFile, Fault> {
        let Some(path) = given.clone().or(artifact.path.map(|path| folder.join(path))) else {
            return object(format!(
                "the record was made without a kept {role}; --{role} can name a copy"
            ));
        };
        if !files::is_kept(&path) && !Job::is_at(&path) {
            return object(format!(
                "the {role} is not at {}; --{role} can say where it is",
                path.display()
            ));
        }
        Ok(RecordedFile { role, path, recorded: artifact.fingerprint })
    }

    fn compare(&self, found: Option<&Fingerprint>) -> Result<(), Fault> {
        let recorded = &self.recorded;
        let difference = match found {
            Some(found) if found == recorded => return Ok(()),
            Some(found) if found.stored != recorded.stored => {
                format!("its SHA-256 is {}, not {}", found.stored.sha256, recorded.stored.sha256)
            }
            _ => format!("the SHA-256 of its content is not {}", recorded.content.sha256),
        };
        object(format!("the {} {} has changed: {difference}", self.role, self.path.display()))
    }
}
