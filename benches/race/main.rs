//! Races qedsat against the peers on `PATH`. `docs/benchmarks.md` explains its use.

mod contestants;
mod formulas;
mod plot;
mod process;
mod report;
mod runs;
mod score;
mod track;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, ValueEnum};

/// Races qedsat against the peers on PATH
#[derive(Parser)]
#[command(name = "cargo bench --bench race --")]
struct Args {
    /// A folder of formulas named *.cnf, compressed or not
    #[arg(default_value = "../shared/corpus/race")]
    folder: PathBuf,

    /// The races to run
    #[arg(long, value_delimiter = ',', default_value = "solve,drat,lrat")]
    race: Vec<Race>,

    /// Only these contestants; the first is the reference
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    only: Vec<String>,

    /// Another contestant; its command may hold {formula}, {proof} and {seed}
    #[arg(long, value_name = "NAME=COMMAND")]
    add: Vec<String>,

    /// Only formulas whose name contains one of these
    #[arg(long, value_delimiter = ',', value_name = "TEXTS")]
    filter: Vec<String>,

    /// The seeds with which each solver runs
    #[arg(long, value_delimiter = ',', default_value = "0")]
    seeds: Vec<u32>,

    /// The time limit of one run
    #[arg(long, default_value_t = 60, value_name = "SECONDS")]
    limit: u32,

    /// How many formulas to race on at once; above 1, the limit is on CPU time
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    jobs: u16,

    /// Time these checkers on each proof that the solve race writes
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    check: Vec<String>,

    /// Check the files NAME.drat and NAME.lrat in this folder, rather than new proofs
    #[arg(long, value_name = "FOLDER")]
    proofs: Option<PathBuf>,

    /// The switches of the ablation [default: all]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    switches: Vec<String>,

    /// The sizes of the formulas in the load race
    #[arg(long, value_delimiter = ',', default_value = "2000000,20000000")]
    clauses: Vec<u32>,

    /// Where the results go; runs already there are not repeated [default: a new folder in target/]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,

    /// Run nothing: write the tables and plots for the runs in --out
    #[arg(long, requires = "out")]
    report: bool,

    /// The qedsat to race
    #[arg(long, default_value = env!("CARGO_BIN_EXE_qedsat"), hide_default_value = true)]
    qedsat: PathBuf,

    /// See `formulas::plain_copy`.
    #[arg(long, hide = true, num_args = 2)]
    copy: Vec<PathBuf>,

    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Race {
    /// Solvers
    Solve,
    /// Solvers on two threads, by wall time
    Threads,
    /// Checkers, on Kissat's DRAT
    Drat,
    /// Checkers, on CaDiCaL's LRAT
    Lrat,
    /// Reading and loading large generated formulas
    Load,
    /// qedsat against itself, with one switch flipped at a time
    Ablation,
}

fn main() -> Result<ExitCode> {
    // `cargo test --all-targets` runs benchmarks too, without `--bench`.
    if std::env::args_os().len() == 1 {
        return Ok(ExitCode::SUCCESS);
    }
    let args = Args::parse();
    if let [from, to] = args.copy.as_slice() {
        formulas::copy_here(from, to)?;
        return Ok(ExitCode::SUCCESS);
    }
    let out = args.out.clone().unwrap_or_else(new_folder);
    let mut log = runs::Log::open(&out)?;
    eprintln!("results go to {}", out.display());
    if !args.report {
        track::run(&args, &out, &mut log)?;
    }
    print!("{}", report::write(&out, log.runs())?);
    Ok(if score::disputes(log.runs()).is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn new_folder() -> PathBuf {
    let numbered = |number| Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("race-{number}"));
    (1..u32::MAX).map(numbered).find(|folder| !folder.exists()).expect("some number is unused")
}
