//! One formula of a batch: solve, trim the proof, check the file that is kept, and record that.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use qedsat::formats::{DimacsOptions, Encoding, ProofFormat, write_values};
use qedsat::{Formula, Model};

use super::Args;
use crate::check::{Examination, Examined, Trim};
use crate::console::{Console, write_answer};
use crate::files::{self, Destination, Guard, Purpose, Source, Target};
use crate::outcome::{Claim, Verdict};
use crate::record::{Evidence, Semantics};
use crate::solve::{ProofFile, Search, Searched};
use crate::supervisor::{Ending, Interruption, Stop, Supervisor};

pub struct Case<'a> {
    /// The formula's path from the batch's folder.
    pub name: &'a Path,
    pub args: &'a Args,
    pub search: &'a Search,
    /// Holds every formula of the batch.
    pub formulas: &'a Guard,
}

/// The files that the formula `name` may yield, each with its role. The formula's whole name stays
/// in front, so that no two formulas share an output.
pub fn outputs(args: &Args, name: &Path) -> [(&'static str, PathBuf); 3] {
    [("proof", "lrat"), ("model", "model"), ("record", "record.json")]
        .map(|(role, suffix)| (role, args.out.join(name).with_added_extension(suffix)))
}

pub struct Finished {
    pub name: PathBuf,
    pub conclusion: Conclusion,
    pub warnings: Vec<String>,
    pub time: Duration,
}

pub enum Conclusion {
    Passed(Claim),
    /// No certified answer, or not the expected one.
    Failed(String),
    /// A file could not be read or written.
    Error(String),
    /// The batch was interrupted first.
    Skipped,
}

impl Case<'_> {
    pub fn run(&self, supervisor: &Supervisor) -> Finished {
        let (start, console) = (Instant::now(), Console::silent());
        let conclusion = if supervisor.is_signalled() {
            Conclusion::Skipped
        } else {
            let result = self.certify(supervisor, &console);
            result.unwrap_or_else(|error| Conclusion::Error(format!("{error:#}")))
        };
        let warnings = console.warnings();
        Finished { name: self.name.to_owned(), conclusion, warnings, time: start.elapsed() }
    }

    fn certify(&self, supervisor: &Supervisor, console: &Console) -> Result<Conclusion> {
        let formula = self.args.folder.join(self.name);
        let outputs = outputs(self.args, self.name);
        let [proof, model, record] = outputs.clone().map(|(_, path)| path);
        ensure!(formula.is_file(), "{} is not a file that can be read", formula.display());
        let folder = files::folder_of(&record);
        fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        let mut guard = Guard::new(false);
        for (role, path) in &outputs {
            self.formulas.admit(role, path)?;
            guard.stream(role, Some(path))?;
        }

        let untrimmed = Destination::new(&proof)?;
        let (trimmed, written_model) = (Destination::new(&proof)?, Destination::new(&model)?);
        let mut search = self.search.clone();
        search.proof =
            Some(ProofFile::new(untrimmed.target(), ProofFormat::Lrat, Encoding::Binary));
        let semantics = Semantics { relaxed: self.args.relaxed, ..Semantics::default() };
        let job = Job {
            formula: formula.clone(),
            semantics,
            search,
            untrimmed: untrimmed.target(),
            trimmed: trimmed.target(),
            model: written_model.target(),
            console: console.clone(),
        };
        let (source, examined) = match supervisor.run(
            Instant::now(),
            Some(self.args.time),
            move |stop| job.run(stop),
        )? {
            Ending::InTime(result) => result?,
            Ending::Interrupted(Interruption::Signal, _) => return Ok(Conclusion::Skipped),
            Ending::Interrupted(why, _) => return Ok(Conclusion::Failed(why.to_string())),
        };

        let Examined { outcome, fingerprint, .. } = examined;
        let (true, Some(claim)) = (outcome.certified, outcome.verdict.claim()) else {
            let why = outcome.failure.map(|failure| failure.message);
            return Ok(Conclusion::Failed(why.unwrap_or("the conflict limit is reached".into())));
        };
        let (certificate, path) = match claim {
            Claim::Sat => (written_model, &model),
            Claim::Unsat => (trimmed, &proof),
        };
        certificate.commit()?;
        let evidence = Evidence {
            command: "batch",
            options: self.search.describe(),
            semantics,
            outcome: &outcome,
            formula: (&formula, source.fingerprint.context("the formula has no digest")?),
            certificate: fingerprint.map(|fingerprint| (&**path, fingerprint)),
        };
        evidence.write_record(&record, console)?;
        Ok(match self.args.expect {
            Some(expected) if expected != claim => {
                let (expected, found) = (expected.adjective(), claim.adjective());
                Conclusion::Failed(format!("expected {expected}, found {found}"))
            }
            _ => Conclusion::Passed(claim),
        })
    }
}

/// The part of a case that runs against the clock.
struct Job {
    formula: PathBuf,
    semantics: Semantics,
    search: Search,
    untrimmed: Target,
    trimmed: Target,
    model: Target,
    console: Console,
}

impl Job {
    fn run(&self, stop: &Stop) -> Result<(Source, Examined)> {
        let relaxed = self.semantics.relaxed;
        let options = DimacsOptions { require_header: !relaxed, relaxed };
        let source = Source::read(&self.formula, Purpose::Verdict, options, true, &self.console)?;
        let Searched { outcome, model, solver } = self.search.run(&source, &self.console, stop)?;
        drop(solver);

        let examination = |target: &Target, claim| Examination {
            format: Some(ProofFormat::Lrat),
            encoding: Some(Encoding::Binary),
            semantics: self.semantics,
            threads: Some(1),
            ..Examination::new(target.path().to_owned(), claim)
        };
        let kept = match outcome.verdict.claim() {
            None => return Ok((source, Examined { outcome, core: None, fingerprint: None })),
            Some(Claim::Sat) => {
                let model = model.context("the solver gave no model")?;
                self.model.write(|out| write_certificate(out, &source.formula, &model))?;
                examination(&self.model, Claim::Sat)
            }
            Some(Claim::Unsat) => {
                let target = self.trimmed.clone();
                let trims = vec![Trim { target, has_hints: true, encoding: Encoding::Binary }];
                let trimming = Examination { trims, ..examination(&self.untrimmed, Claim::Unsat) };
                let examined = trimming.run(&source, &self.console, stop)?;
                if !examined.outcome.certified {
                    return Ok((source, examined));
                }
                examination(&self.trimmed, Claim::Unsat)
            }
        };
        let kept = Examination { wants_fingerprint: true, ..kept };
        let examined = kept.run(&source, &self.console, stop)?;
        Ok((source, examined))
    }
}

/// Writes `model` in space that follows what `formula` holds, whatever its header claims.
fn write_certificate(out: &mut impl Write, formula: &Formula, model: &Model) -> io::Result<()> {
    let status = Verdict::Solved(Claim::Sat).status();
    if model.variables() as usize <= formula.literals().len() {
        return write_answer(out, status, Some(model));
    }
    let mut occurring = formula.literals().to_vec();
    occurring.sort_unstable_by_key(|lit| lit.variable());
    occurring.dedup_by_key(|lit| lit.variable());
    write_answer(out, status, None)?;
    write_values(
        out,
        occurring.into_iter().map(|lit| if model.satisfies(lit) { lit } else { !lit }),
    )
}
