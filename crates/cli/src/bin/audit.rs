//! `qedsat audit`: checks again what a record says, and takes none of it on trust.

use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result};

use crate::args::{self, Verbosity};
use crate::check::{Effort, Examination};
use crate::console::Console;
use crate::files::{self, Fingerprint, Guard, Purpose, Source};
use crate::outcome::{Claim, Exit, Failure, Outcome, Reporter, Verdict};
use crate::record::{Artifact, Statement};
use crate::supervisor::{Stop, Supervisor};

#[derive(clap::Args)]
#[command(after_help = "Exit codes: 0 verified, 1 not verified, 2 error or not finished.")]
pub struct Args {
    /// A record, as --record and `qedsat batch` write them
    record: PathBuf,

    /// Where the formula is, if not where the record says
    #[arg(long, value_name = "PATH")]
    formula: Option<PathBuf>,

    /// Where the certificate is, if not where the record says
    #[arg(long, value_name = "PATH")]
    certificate: Option<PathBuf>,

    #[command(flatten)]
    effort: Effort,

    /// Exit with 0 only for a record of this answer
    #[arg(long, value_name = "ANSWER")]
    expect: Option<Claim>,

    /// Write the verdict, statistics, times, warnings and any failing step as JSON
    #[arg(long, value_name = "PATH")]
    json: Option<PathBuf>,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: &Args) -> Result<Exit> {
    let mut guard = Guard::new(false);
    guard.read("record", &args.record)?;
    let plan = Statement::read(&args.record).and_then(|it| Audit::plan(it, args, &mut guard));
    guard.write("report", args.json.as_deref())?;

    let console = Console::new(args.verbosity, guard.stdout_is_taken());
    let reporter = Reporter::start("audit", &console, args.json.as_deref(), args.expect);
    let result = plan.and_then(|audit| {
        let console = console.clone();
        Supervisor::with_signals()?.finish(args.effort.time, move |stop| audit.run(&console, stop))
    });
    let result = result.or_else(|error| {
        let objection: Objection = error.downcast()?;
        Ok(Outcome { failure: Some(Failure::new(objection)), ..Outcome::new(Verdict::NotVerified) })
    });
    reporter.finish(result, None)
}

/// A reason why the record does not hold. Any other error leaves that open.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Objection(String);

fn object<T>(why: impl Into<String>) -> Result<T> {
    Err(Objection(why.into()).into())
}

struct Audit {
    formula: Exhibit,
    certificate: Exhibit,
    examination: Examination,
}

impl Audit {
    fn plan(statement: Statement, args: &Args, guard: &mut Guard) -> Result<Audit> {
        let subjects_agree = statement.subjects_agree();
        let record = statement.predicate;
        let folder = files::folder_of(&files::resolve(&args.record)).to_owned();
        // Both are claimed before any objection, which the report must not be written over.
        let mut find = |role, artifact, given: &Option<PathBuf>| {
            let exhibit = Exhibit::find(role, artifact, given.as_deref(), &folder)?;
            guard.read(role, &exhibit.path)?;
            Ok::<_, Error>(exhibit)
        };
        let formula = find("formula", record.formula, &args.formula);
        let certificate = (record.certificate)
            .map(|it| (find("certificate", it.artifact, &args.certificate), it.form));

        if !subjects_agree {
            return object("the record's subjects are not the files that its predicate names");
        }
        let agrees = |&claim: &Claim| {
            [Verdict::Solved(claim), Verdict::Verified(claim)]
                .iter()
                .any(|it| it.status() == record.verdict)
        };
        let Some(claim) = record.answer.filter(agrees) else {
            return object(format!("the record's verdict, {}, backs no answer", record.verdict));
        };
        let Some((certificate, form)) = certificate else {
            return object("the record was made without a kept certificate");
        };
        let (formula, certificate) = (formula?, certificate?);

        let mut examination = Examination {
            semantics: record.semantics,
            threads: args.effort.threads,
            wants_fingerprint: true,
            ..Examination::new(certificate.path.clone(), claim)
        };
        match (claim, form.format == "model") {
            (Claim::Sat, true) => {}
            (Claim::Unsat, false) => {
                let context = "cannot read the record's certificate";
                examination.format =
                    Some(form.format.parse().map_err(Error::msg).context(context)?);
                let encoding = args::encoding(&form.encoding);
                examination.encoding = Some(encoding.map_err(Error::msg).context(context)?);
            }
            _ => {
                return object(format!("no {} shows a formula {}", form.format, claim.adjective()));
            }
        }
        Ok(Audit { formula, certificate, examination })
    }

    fn run(&self, console: &Console, stop: &Stop) -> Result<Outcome> {
        // First by themselves, so that a changed file is told as such, and before a long check.
        for exhibit in [&self.formula, &self.certificate] {
            exhibit.compare(Some(&Fingerprint::of_file(&exhibit.path)?))?;
        }
        let source = Source::read(
            &self.formula.path,
            Purpose::Verdict,
            self.examination.dimacs_options(),
            true,
            console,
        )?;
        let examined = self.examination.run(&source, console, stop)?;
        // And again on the bytes that were checked.
        self.formula.compare(source.fingerprint.as_ref())?;
        self.certificate.compare(examined.fingerprint.as_ref())?;
        console.comment("the digests are the record's");
        Ok(examined.outcome)
    }
}

/// A file that the record speaks of.
struct Exhibit {
    role: &'static str,
    path: PathBuf,
    recorded: Fingerprint,
}

impl Exhibit {
    fn find(
        role: &'static str,
        artifact: Artifact,
        given: Option<&Path>,
        folder: &Path,
    ) -> Result<Exhibit> {
        let Some(path) = given.map(Path::to_owned).or(artifact.path.map(|path| folder.join(path)))
        else {
            return object(format!(
                "the record was made without a kept {role}; --{role} can name a copy"
            ));
        };
        if !files::is_kept(&path) {
            return object(format!(
                "the {role} is not at {}; --{role} can say where it is",
                path.display()
            ));
        }
        Ok(Exhibit { role, path, recorded: artifact.fingerprint })
    }

    fn compare(&self, found: Option<&Fingerprint>) -> Result<()> {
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
