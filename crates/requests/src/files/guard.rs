//! Checks made before any work starts: no output may replace an input or another output.

use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use qedsat_cubes::Job;
use qedsat_formats::circuit::Circuit;
use qedsat_formats::lidrup::Interactions;
use qedsat_formats::{Input, Output, has_dimacs_header};

use super::destination::Destination;
use super::partial::remove_abandoned;
use super::paths::{Identity, folder_of, is_dash, is_kept, is_stdout, is_stream};
use super::paths::{metadata_of, resolve};
use crate::error::{Error, OrCannot, Result};

/// The files that a request has claimed so far, each with the role that messages call it by.
///
/// A refused claim does not end the claiming, so that the report's file can still tell of it.
/// [`Guard::settle`] gives the first refusal.
#[derive(Default)]
pub(crate) struct Guard {
    force: bool,
    claimed: HashMap<Identity, &'static str>,
    /// Places at and below which no output may lie.
    fenced: Vec<(PathBuf, &'static str)>,
    /// An input that is not there. The run will say so, unless an output is refused first: then
    /// this is the likelier mistake, as in `qedsat slove in.cnf`.
    missing: Option<Error>,
    refusal: Option<Error>,
    reads_stdin: Option<&'static str>,
    writes_stdout: Option<&'static str>,
}

impl Guard {
    /// With `force`, an output may replace a formula that is not an input.
    pub(crate) fn new(force: bool) -> Guard {
        Guard { force, ..Guard::default() }
    }

    pub(crate) fn stdout_is_taken(&self) -> bool {
        self.writes_stdout.is_some()
    }

    /// Fails if a claim was refused.
    pub(crate) fn settle(&mut self) -> Result<()> {
        self.refusal.take().map_or(Ok(()), Err)
    }

    /// Claims an input. Inputs come before outputs.
    pub(crate) fn read(&mut self, role: &'static str, path: Option<&Path>) {
        let Some(path) = path else { return };
        let metadata = if is_dash(path) {
            if let Some(other) = self.reads_stdin.replace(role) {
                let why =
                    format!("the {other} and the {role} cannot both come from standard input");
                self.refusal.get_or_insert(Error::usage(why));
            }
            metadata_of(std::io::stdin())
        } else {
            let found = fs::metadata(path).or_cannot(format!("read the {role} {}", path.display()));
            found.map_err(|error| self.missing = Some(error)).ok()
        };
        if let Some(file) = metadata.filter(Metadata::is_file) {
            self.claimed.entry(Identity::of(path, &file)).or_insert(role);
        }
        self.spare_job(path);
    }

    /// Keeps later outputs off `path`, whether or not there is a file yet.
    pub(crate) fn spare(&mut self, role: &'static str, path: &Path) {
        self.claimed.entry(Identity::at(path)).or_insert(role);
        self.spare_job(path);
    }

    /// If `path` is a job, keeps later outputs off its files.
    pub(crate) fn spare_job(&mut self, path: &Path) {
        if Job::is_at(path) {
            self.fenced.extend(Job::own_paths(path).map(|own| (resolve(&own), "job's own files")));
        }
    }

    /// Keeps later outputs out of `folder`.
    pub(crate) fn fence(&mut self, role: &'static str, folder: &Path) {
        self.fenced.push((fs::canonicalize(folder).unwrap_or_else(|_| resolve(folder)), role));
    }

    /// Makes sure that an output at `path` replaces nothing claimed, without claiming it.
    pub(crate) fn admit(&self, role: &'static str, path: &Path) -> Result<()> {
        self.ensure_free(role, path, &Identity::at(path))
    }

    fn ensure_free(&self, role: &'static str, path: &Path, identity: &Identity) -> Result<()> {
        let fence = self.fenced.iter().find(|(fenced, _)| resolve(path).starts_with(fenced));
        let Some(other) = self.claimed.get(identity).or(fence.map(|(_, role)| role)) else {
            return Ok(());
        };
        Err(Error::usage(format!("the {role} would overwrite the {other}: {}", path.display())))
    }

    /// Claims an output that is written when the work is done, makes sure now that it can be, and
    /// clears what dead runs have left beside it. Returns the path if the claim is granted.
    pub(crate) fn write<'a>(
        &mut self,
        role: &'static str,
        path: Option<&'a Path>,
    ) -> Option<&'a Path> {
        let path = self.stream(role, path)?;
        if !is_stream(path) {
            remove_abandoned(folder_of(&resolve(path)));
        }
        let refuse = |error| _ = self.refusal.get_or_insert(error);
        Destination::new(path).map_err(refuse).ok().map(|_| path)
    }

    /// Like [`Guard::write`], for an output that is a formula and so may replace one.
    pub(crate) fn write_formula(&mut self, role: &'static str, path: Option<&Path>) {
        let force = self.force;
        self.force |= path.is_some_and(|path| is_kept(path) && has_dimacs_header(path));
        self.write(role, path);
        self.force = force;
    }

    /// Like [`Guard::stream`], for an interaction file, which may replace one.
    pub(crate) fn stream_interactions(&mut self, path: Option<&Path>) {
        let force = self.force;
        self.force |= path.is_some_and(Interactions::is_in);
        self.stream("interaction file", path);
        self.force = force;
    }

    /// Claims an output that is written in place. Returns the path if the claim is granted.
    pub(crate) fn stream<'a>(
        &mut self,
        role: &'static str,
        path: Option<&'a Path>,
    ) -> Option<&'a Path> {
        let Err(error) = self.claim(role, path?) else { return path };
        let error = self.missing.take().unwrap_or(error);
        self.refusal.get_or_insert(error);
        None
    }

    fn claim(&mut self, role: &'static str, path: &Path) -> Result<()> {
        let name = path.display();
        let refuse = |why: String| Err(Error::usage(why));
        if is_stdout(path)
            && let Some(other) = self.writes_stdout.replace(role)
        {
            return refuse(format!("the {other} and the {role} cannot both go to standard output"));
        }
        if let Some(format) = Output::refusal(path) {
            return refuse(format!(
                "cannot write the {role} to {name}: the name says {format}, which qedsat does not \
                 write; it writes .gz, .xz, .lzma, .bz2 and .zst"
            ));
        }
        let metadata =
            if is_dash(path) { metadata_of(std::io::stdout()) } else { fs::metadata(path).ok() };
        let identity = match metadata {
            Some(metadata) if metadata.is_dir() => {
                return refuse(format!("cannot write the {role} to {name}: it is a folder"));
            }
            Some(metadata) if metadata.is_file() => Identity::of(path, &metadata),
            _ if is_stream(path) => return Ok(()),
            _ => Identity::Path(resolve(path)),
        };
        self.ensure_free(role, path, &identity)?;
        let is_circuit =
            || Input::open(path).and_then(|mut it| Circuit::is_next_in(&mut it)).unwrap_or(false);
        if !self.force && is_kept(path) && (has_dimacs_header(path) || is_circuit()) {
            return refuse(format!(
                "{name} holds a formula; to replace it with the {role}, add --force"
            ));
        }
        self.claimed.insert(identity, role);
        Ok(())
    }
}
