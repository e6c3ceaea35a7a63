//! What is asked of one check of a certificate, against a formula that has been read.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use qedsat_formats::{Encoding, ProofFormat};

use crate::files::{Fingerprint, Target};
use crate::report::{Claim, Report};

/// Where a check finds its certificate. A path or a vector of bytes converts into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CertificateInput {
    /// A file, plain or compressed, or a job folder.
    File(PathBuf),
    /// What such a file would hold.
    Bytes(Arc<[u8]>),
}

impl CertificateInput {
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            CertificateInput::File(path) => Some(path),
            CertificateInput::Bytes(_) => None,
        }
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for CertificateInput {
    fn from(path: &P) -> CertificateInput {
        CertificateInput::File(path.as_ref().to_owned())
    }
}

impl From<PathBuf> for CertificateInput {
    fn from(path: PathBuf) -> CertificateInput {
        CertificateInput::File(path)
    }
}

impl From<Vec<u8>> for CertificateInput {
    fn from(bytes: Vec<u8>) -> CertificateInput {
        CertificateInput::Bytes(bytes.into())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Verification {
    pub(crate) certificate: CertificateInput,
    /// What the certificate is to show. A model passes only if one is asked for.
    pub(crate) claim: Claim,
    pub(crate) format: Option<ProofFormat>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) all_steps: bool,
    pub(crate) unit_deletions: bool,
    pub(crate) rup_only: bool,
    pub(crate) keep_going: bool,
    /// Whether a LIDRUP proof must go on after a satisfiable query.
    pub(crate) all_queries: bool,
    /// If the certificate is still being written, how long it may be quiet.
    pub(crate) follow: Option<Duration>,
    pub(crate) wants_reproduction: bool,
    pub(crate) threads: Option<usize>,
    pub(crate) wants_fingerprint: bool,
    pub(crate) wants_core: bool,
    pub(crate) trims: Vec<Trim>,
    /// Whether the verdict is to be that of `qedsat-verify`.
    pub(crate) isolated: bool,
    /// Where a model's literals are to be written as they were read.
    pub(crate) model_copy: Option<Target>,
}

impl Verification {
    /// A check with every default, and no output.
    pub(crate) fn new(certificate: impl Into<CertificateInput>, claim: Claim) -> Verification {
        Verification {
            certificate: certificate.into(),
            claim,
            format: None,
            encoding: None,
            all_steps: false,
            unit_deletions: false,
            rup_only: false,
            keep_going: false,
            all_queries: false,
            follow: None,
            wants_reproduction: false,
            threads: None,
            wants_fingerprint: false,
            wants_core: false,
            trims: Vec::new(),
            isolated: false,
            model_copy: None,
        }
    }
}

/// The report of a check, and the digests of the very bytes that it read, if they were wanted.
pub(crate) type Checked = (Report, Option<Fingerprint>);

/// A trimmed proof to write.
#[derive(Clone, Debug)]
pub(crate) struct Trim {
    pub(crate) target: Target,
    pub(crate) has_hints: bool,
    pub(crate) encoding: Encoding,
}

impl Trim {
    /// Witnesses in the input need a format that can hold them.
    pub(super) fn format_for(&self, input: ProofFormat) -> ProofFormat {
        match (input.has_witnesses(), self.has_hints) {
            (false, false) => ProofFormat::Drat,
            (false, true) => ProofFormat::Lrat,
            (true, false) => ProofFormat::Dsr,
            (true, true) => ProofFormat::Lsr,
        }
    }
}
