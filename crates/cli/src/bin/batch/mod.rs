//! `qedsat batch`: every formula in a folder, one to a core.

mod case;
mod junit;

use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use qedsat::formats::Output;
use walkdir::WalkDir;

use self::case::{Case, Conclusion, Finished};
use crate::args::{Verbosity, seconds};
use crate::console::{Console, lock};
use crate::files::{self, Guard};
use crate::outcome::{Claim, Exit};
use crate::solve::{Rules, Search, SearchArgs, honest};
use crate::supervisor::Supervisor;

#[derive(clap::Args)]
#[command(
    after_help = "Exit codes: 0 if every formula has a certified answer that is as expected, \
                        1 if not, 2 error."
)]
pub struct Args {
    /// Searched, with its subfolders, for *.cnf and *.dimacs, plain or compressed
    folder: PathBuf,

    /// The folder for trimmed proofs, models and records
    #[arg(short, long, value_name = "FOLDER", default_value = "qedsat-results")]
    out: PathBuf,

    /// Where the JUnit XML report goes [default: junit.xml in that folder]
    #[arg(long, value_name = "PATH")]
    junit: Option<PathBuf>,

    /// The wall time for each formula, checking included
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds, default_value = "300")]
    time: Duration,

    /// How many formulas to work on at once [default: one for each core]
    #[arg(short, long, visible_alias = "threads", value_name = "N")]
    jobs: Option<NonZero<usize>>,

    /// Count any other answer as a failure
    #[arg(long, value_name = "ANSWER")]
    expect: Option<Claim>,

    /// Read the whole clauses of a formula that looks cut short or has no header
    #[arg(long)]
    relaxed: bool,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: &Args) -> Result<Exit> {
    let supervisor = &Supervisor::with_signals()?;
    let start = Instant::now();
    let search = Search {
        engine: honest,
        options: args.search.options()?,
        rules: Rules::Fresh,
        conflicts: args.search.conflicts,
        // The kernel checks the files that are kept instead.
        certify: false,
        proof: None,
    };
    let names = formulas_in(&args.folder)?;
    fs::create_dir_all(&args.out).with_context(|| format!("cannot make {}", args.out.display()))?;
    let junit = args.junit.clone().unwrap_or_else(|| args.out.join("junit.xml"));
    let (mut guard, mut formulas) = (Guard::new(false), Guard::new(false));
    for name in &names {
        let formula = args.folder.join(name);
        formulas.spare("formula", &formula);
        guard.spare("formula", &formula);
        case::outputs(args, name).iter().for_each(|(role, path)| guard.spare(role, path));
    }
    guard.write("report", Some(&junit))?;
    let console = Console::new(args.verbosity, guard.stdout_is_taken());

    let queue = Mutex::new(names.iter());
    let finished = Mutex::new(Vec::new());
    let work = || {
        while let Some(name) = { lock(&queue).next() } {
            let case = Case { name, args, search: &search, formulas: &formulas }.run(supervisor);
            announce(&case, &console);
            lock(&finished).push(case);
        }
    };
    let jobs = args.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZero::get);
    thread::scope(|scope| (0..jobs.min(names.len())).for_each(|_| drop(scope.spawn(work))));

    let mut finished = lock(&finished);
    finished.sort_by(|a, b| a.name.cmp(&b.name));
    let suite = args.folder.to_string_lossy();
    supervisor.write_small(&junit, || {
        files::write_whole(&junit, |out| junit::write(out, &suite, &finished, start.elapsed()))
    })?;
    supervisor.release_signals();
    if supervisor.is_signalled() {
        bail!("not finished: interrupted by a signal");
    }
    let passed = finished.iter().filter(|case| matches!(case.conclusion, Conclusion::Passed(_)));
    let (passed, all) = (passed.count(), finished.len());
    console.comment(format_args!("{passed} of {all} passed; see {}", junit.display()));
    Ok(if passed == all { Exit::Success } else { Exit::Refused })
}

fn announce(case: &Finished, console: &Console) {
    let name = case.name.display();
    case.warnings.iter().for_each(|warning| console.warn(warning));
    let line = |label: &str| format!("{label:<13} {:>8.2} s  {name}", case.time.as_secs_f64());
    // A failure is told even when quiet. The report has it too, so a broken stream loses nothing.
    let _ = match &case.conclusion {
        Conclusion::Passed(claim) => console.try_comment(line(claim.adjective())),
        Conclusion::Failed(why) => console.explain(format_args!("{}: {why}", line("FAILED"))),
        Conclusion::Error(why) => console.explain(format_args!("{}: {why}", line("ERROR"))),
        Conclusion::Skipped => Ok(()),
    };
}

/// The formulas' paths from `folder`, sorted. A subfolder that cannot be read, or a link to
/// nothing, is listed too, so that it shows as an error instead of hiding its formulas.
fn formulas_in(folder: &Path) -> Result<Vec<PathBuf>> {
    fs::read_dir(folder).with_context(|| format!("cannot read the folder {}", folder.display()))?;
    let mut names = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).min_depth(1).sort_by_file_name() {
        let path = match &entry {
            Ok(entry) if entry.file_type().is_dir() || !is_formula(entry.path()) => continue,
            Ok(entry) => entry.path(),
            // A link back to a folder that is being searched hides nothing.
            Err(error) if error.loop_ancestor().is_some() => continue,
            Err(error) => error.path().unwrap_or(folder),
        };
        names.push(path.strip_prefix(folder)?.to_owned());
    }
    ensure!(!names.is_empty(), "{} holds no *.cnf or *.dimacs file", folder.display());
    Ok(names)
}

fn is_formula(path: &Path) -> bool {
    let plain = if Output::compresses(path) { path.file_stem() } else { path.file_name() };
    let plain = plain.unwrap_or_default().to_string_lossy().to_lowercase();
    [".cnf", ".dimacs"].iter().any(|suffix| plain.ends_with(suffix))
}
