//! Audit records: in-toto Statements, as docs/audit.md describes them.
//!
//! Records outlive the program that wrote them. A field of version 1 never changes its meaning.

mod envelope;
mod provenance;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use qedsat_cubes::Job;
use qedsat_formats::Input;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use self::provenance::Build;
pub(crate) use self::provenance::{Notes, Provenance};
use super::circuit::Framing;
use super::error::{Error, Result};
use super::files::{self, Fingerprint, Sha256};
use super::monitor::Monitor;
use super::report::{Claim, Form, Report};

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");
pub(crate) const STATEMENT_TYPE: &str = "https://in-toto.io/Statement/v1";
const PREDICATE_TYPE: &str = "urn:qedsat:record:v1";
/// In bytes, after decompression. A record takes a few thousand.
const LARGEST_RECORD: usize = 1 << 20;
/// The one field of a file that holds the place of a record.
const WITHDRAWN: &str = "error";

/// Says which formula got which answer, on which certificate.
///
/// [`Solve::record`](super::Solve::record) and [`Check::record`](super::Check::record) write one.
/// What it says is only a claim, until an [`Audit`](super::Audit) has checked it.
///
/// ```
/// use qedsat_requests::{Claim, Context, Record, Solve};
///
/// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
/// # let folder = tempfile::tempdir()?;
/// # let [proof, record] = ["p.lrat", "r.json"].map(|name| folder.path().join(name));
/// let _ = Solve::new("examples/pigeons.cnf").proof(proof).record(&record).run(&Context::new())?;
///
/// let record = Record::read(&record)?;
/// assert_eq!(record.answer(), Some(Claim::Unsat));
/// assert_eq!(record.certificate_path(), Some("p.lrat"));
/// assert_eq!(record.formula_sha256().len(), 64);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    #[serde(rename = "_type")]
    kind: String,
    subject: Vec<Subject>,
    predicate_type: String,
    pub(crate) predicate: Predicate,
    /// Whether it was read from inside a signature.
    #[serde(skip)]
    pub(crate) was_signed: bool,
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Subject {
    pub(crate) name: String,
    pub(crate) digest: Sha256,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Predicate {
    pub(crate) verdict: String,
    pub(crate) answer: Option<Claim>,
    pub(crate) certified: bool,
    pub(crate) proved_reader: Option<bool>,
    #[serde(default)]
    pub(crate) isolated: bool,
    pub(crate) certificate_kept: bool,
    pub(crate) formula: Artifact,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) circuit: Option<Circuit>,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) semantics: Semantics,
    pub(crate) tool: Tool,
    time: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    labels: BTreeMap<String, String>,
    /// They are no subjects, since readers of version 1 know which those must be.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) attachments: Vec<Artifact>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Artifact {
    /// From the record's folder, with `/` between the parts. A pipe has none.
    pub(crate) path: Option<String>,
    #[serde(flatten)]
    pub(crate) fingerprint: Fingerprint,
}

/// What was asked, if the formula is a circuit.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Circuit {
    #[serde(flatten)]
    pub(crate) framing: Framing,
    /// The circuit that it was compared with.
    pub(crate) second: Option<Artifact>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Certificate {
    #[serde(flatten)]
    pub(crate) artifact: Artifact,
    #[serde(flatten)]
    pub(crate) form: Form,
}

/// The choices that can change a verdict.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Semantics {
    pub(crate) relaxed: bool,
    pub(crate) unit_deletions: bool,
    pub(crate) all_steps: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) all_queries: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Tool {
    pub(crate) name: String,
    pub(crate) version: String,
    pub(crate) command: String,
    pub(crate) options: Value,
    build: Option<Build>,
}

impl Record {
    /// Reads the record at `path`, which may be compressed, and inside a DSSE envelope or a cosign bundle.
    /// No signature is checked.
    ///
    /// # Errors
    /// If it cannot be read, is longer than 1 MiB, or is no record of a known version.
    pub fn read(path: impl AsRef<Path>) -> Result<Record> {
        let path = path.as_ref();
        Record::parse(Input::open(path)?.peek(LARGEST_RECORD + 1)?)
            .map_err(|why| Error::input(format!("{} is no audit record: {why}", path.display())))
    }

    fn parse(bytes: &[u8]) -> Result<Record, Box<dyn std::error::Error>> {
        if bytes.len() > LARGEST_RECORD {
            Err(format!("it is longer than {LARGEST_RECORD} bytes"))?;
        }
        let (bytes, was_signed) = envelope::unwrap(bytes)?;
        let json: Value = serde_json::from_slice(&bytes)?;
        if let (Some(why), Value::Null) = (json[WITHDRAWN].as_str(), &json["_type"]) {
            Err(why)?;
        }
        if json["predicate"]["inputs"].is_array() {
            Err("it is the manifest of a bundle, whose folder is the one to audit")?;
        }
        for (field, known) in [("_type", STATEMENT_TYPE), ("predicateType", PREDICATE_TYPE)] {
            let found = &json[field];
            if found != known {
                Err(format!("its {field} is {found}, and this qedsat reads \"{known}\""))?;
            }
        }
        // From the bytes again, so that an error names its line and a repeated field is one.
        Ok(Record { was_signed, ..serde_json::from_slice(&bytes)? })
    }

    /// The answer that it claims.
    pub fn answer(&self) -> Option<Claim> {
        self.predicate.answer
    }

    /// The SHA-256 of the formula's file, in hexadecimal.
    pub fn formula_sha256(&self) -> &str {
        &self.predicate.formula.fingerprint.stored.sha256
    }

    /// The way from the record's folder to the formula, if that was kept in a file.
    pub fn formula_path(&self) -> Option<&str> {
        self.predicate.formula.path.as_deref()
    }

    /// The way from the record's folder to the certificate, if that was kept in a file.
    pub fn certificate_path(&self) -> Option<&str> {
        self.predicate.certificate.as_ref()?.artifact.path.as_deref()
    }

    /// The same for the second of two circuits.
    pub(crate) fn second_path(&self) -> Option<&str> {
        self.predicate.circuit.as_ref()?.second.as_ref()?.path.as_deref()
    }

    /// The ways to all files that it names.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &str> {
        let attachments = self.predicate.attachments.iter().map(|it| it.path.as_deref());
        let main = [self.formula_path(), self.second_path(), self.certificate_path()];
        main.into_iter().chain(attachments).flatten()
    }

    pub(crate) fn is_of_batch(&self) -> bool {
        self.predicate.tool.command == "batch"
    }

    /// Whether the files that a signature covers are the ones that the predicate speaks of.
    pub(crate) fn subjects_agree(&self) -> bool {
        self.subject == self.predicate.subjects()
    }
}

impl Predicate {
    /// What a signature on the record is bound to.
    fn subjects(&self) -> Vec<Subject> {
        let certificate = self.certificate.as_ref().map(|it| (&it.artifact, "certificate"));
        let subject = |(artifact, role): (&Artifact, &str)| Subject {
            name: artifact.path.as_deref().unwrap_or(role).into(),
            digest: artifact.fingerprint.stored.clone(),
        };
        let second =
            self.circuit.as_ref().and_then(|it| Some((it.second.as_ref()?, "second circuit")));
        [(&self.formula, "formula")]
            .into_iter()
            .chain(second)
            .chain(certificate)
            .map(subject)
            .collect()
    }
}

/// If an earlier run has left a file at `path`, replaces it with one that says `why` it is no record.
pub(crate) fn withdraw(path: &Path, why: &str) -> Result<()> {
    if files::is_kept(path) { files::write_json(path, &json!({ WITHDRAWN: why })) } else { Ok(()) }
}

/// What a record is made from. A file that has no path came from memory.
pub(crate) struct Evidence<'a> {
    pub(crate) command: &'static str,
    pub(crate) options: Value,
    pub(crate) semantics: Semantics,
    pub(crate) provenance: &'a Provenance,
    pub(crate) report: &'a Report,
    pub(crate) formula: (Option<&'a Path>, Fingerprint),
    pub(crate) certificate: Option<(Option<&'a Path>, Fingerprint)>,
}

impl Evidence<'_> {
    /// Writes the record to `path`, once the certificate that it names is safely on the disk.
    pub(crate) fn write(self, path: &Path, monitor: &Monitor) -> Result<Record> {
        let certificate = self.certificate.as_ref().and_then(|&(path, _)| path);
        certificate.filter(|path| files::is_kept(path)).map_or(Ok(()), files::sync)?;
        let record = self.into_record(path);
        if record.answer().is_some() && record.certificate_path().is_none() {
            monitor.warn("no certificate is kept in a file, so the record cannot pass an audit");
        } else if record.answer().is_some() && record.formula_path().is_none() {
            monitor.warn("the record cannot name the formula's file, so an audit needs --formula");
        }
        files::write_json(path, &record).map(|()| record)
    }

    fn into_record(self, path: &Path) -> Record {
        // A record that goes down a pipe most likely lands in the working folder.
        let place = files::resolve(if files::is_stream(path) { Path::new("record") } else { path });
        let artifact = |(path, fingerprint): (Option<&Path>, Fingerprint)| Artifact {
            path: (path.filter(|path| files::is_kept(path) || Job::is_at(path)))
                .and_then(|path| path_from(files::folder_of(&place), path)),
            fingerprint,
        };
        let certificate = (self.certificate.map(artifact).zip(self.report.certificate.clone()))
            .map(|(artifact, form)| Certificate { artifact, form });
        let circuit = self.report.circuit.as_ref().map(|circuit| {
            let second = circuit.second.as_ref().map(|(path, fingerprint)| {
                artifact((Some(path), fingerprint.clone().expect("a record's files have digests")))
            });
            Circuit { framing: circuit.framing, second }
        });
        let predicate = Predicate {
            verdict: self.report.verdict.status().into(),
            answer: self.report.verdict.claim(),
            certified: self.report.certified,
            proved_reader: Some(self.report.proved_reader),
            isolated: self.report.isolated,
            certificate_kept: certificate.as_ref().is_some_and(|it| it.artifact.path.is_some()),
            formula: artifact(self.formula),
            circuit,
            certificate,
            semantics: self.semantics,
            tool: Tool {
                name: "qedsat".into(),
                version: VERSION.into(),
                command: self.command.into(),
                options: self.options,
                build: Some(Build::own()),
            },
            time: Some(self.provenance.time()),
            labels: self.provenance.labels.clone(),
            attachments: (self.provenance.attachments.iter())
                .map(|(path, fingerprint)| artifact((Some(path), fingerprint.clone())))
                .collect(),
        };
        let (kind, predicate_type) = (STATEMENT_TYPE.into(), PREDICATE_TYPE.into());
        Record { kind, subject: predicate.subjects(), predicate_type, predicate, was_signed: false }
    }
}

/// The way from `folder`, which holds no links, to `file`, if JSON can spell it.
fn path_from(folder: &Path, file: &Path) -> Option<String> {
    // The file may be a link, and keeps its name: its target is often in a cache.
    let file: PathBuf = match file.file_name() {
        Some(name) => files::folder_of(file).canonicalize().ok()?.join(name),
        None => file.canonicalize().ok()?,
    };
    let path = pathdiff::diff_paths(file, folder)?;
    let parts: Option<Vec<_>> = path.components().map(|it| it.as_os_str().to_str()).collect();
    Some(parts?.join("/")).map(|path| if path.is_empty() { ".".into() } else { path })
}
