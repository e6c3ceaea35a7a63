//! The one way from a certificate to a verdict, for checks, audits and batches alike.

use super::verification::{Checked, Verification};
use super::{isolated, job, single};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::source::Source;

pub(crate) fn verify(asked: &Verification, source: &Source, monitor: &Monitor) -> Result<Checked> {
    let check = |asked: &Verification| match asked.certificate.path().filter(|it| it.is_dir()) {
        Some(_) if source.queries.is_some() => Err(single::needs_lidrup(source)),
        Some(folder) => job::verify(folder, asked, source, monitor),
        None => single::verify(asked, source, monitor),
    };
    if asked.isolated { isolated::verify(asked, source, monitor, check) } else { check(asked) }
}
