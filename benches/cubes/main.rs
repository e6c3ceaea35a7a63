//! Measures cube-and-conquer against plain `solve`, and its cost for each of very many cubes.
//!
//! Every time is the wall time of the built binary, from its start to its exit. Every job is checked.

mod families;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, bail, ensure};
use clap::{Parser, Subcommand};
use serde_json::Value;
use tempfile::TempDir;

#[derive(Parser)]
struct Args {
    #[command(subcommand)]
    task: Option<Task>,

    /// The binary to measure
    #[arg(long, global = true, default_value = env!("CARGO_BIN_EXE_qedsat"))]
    qedsat: PathBuf,

    /// Cargo passes this
    #[arg(long, global = true, hide = true)]
    bench: bool,
}

#[derive(Subcommand)]
enum Task {
    /// `cube` and `conquer` against `solve`, which writes no proof
    Speedup {
        #[arg(default_values = FORMULAS, help = families::NAMES)]
        formulas: Vec<String>,

        /// The threads of `cube`, `conquer` and `check`
        #[arg(long, default_value_t = 2)]
        threads: u32,

        /// The seconds after which `solve` is stopped, which makes the ratio an upper bound
        #[arg(long, default_value_t = LIMIT)]
        limit: u32,

        /// More arguments for `cube`
        #[arg(last = true)]
        flags: Vec<String>,
    },
    /// The whole cost of a cube, on one thread, in a job whose cubes need next to no search
    Overhead {
        #[arg(default_value = OVERHEAD_FORMULA)]
        formula: String,

        #[arg(long, default_value_t = OVERHEAD_CUBES)]
        cubes: u32,
    },
    /// Print a formula
    Formula { formula: String },
}

const FORMULAS: [&str; 5] =
    ["waerden-4-7-109", "schur-3-1-90", "schur-2-2-64", "rado-4-2-121", "random-345-1"];
const LIMIT: u32 = 240;
const OVERHEAD_FORMULA: &str = "random-385-1";
const OVERHEAD_CUBES: u32 = 100_000;

fn main() -> Result<()> {
    let args = Args::parse();
    let bench = |formula: &str| Bench::new(args.qedsat.canonicalize()?, formula);
    match &args.task {
        Some(Task::Speedup { formulas, threads, limit, flags }) => formulas
            .iter()
            .try_for_each(|it| bench(it)?.speedup(*threads, *limit, &flags.join(" "))),
        Some(Task::Overhead { formula, cubes }) => bench(formula)?.overhead(*cubes),
        Some(Task::Formula { formula }) => families::generate(formula).map(|text| print!("{text}")),
        None => {
            FORMULAS.iter().try_for_each(|formula| bench(formula)?.speedup(2, LIMIT, ""))?;
            bench(OVERHEAD_FORMULA)?.overhead(OVERHEAD_CUBES)
        }
    }
}

/// A temporary folder with one formula, `f.cnf`.
struct Bench {
    qedsat: PathBuf,
    name: String,
    folder: TempDir,
}

impl Bench {
    fn new(qedsat: PathBuf, name: &str) -> Result<Bench> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("f.cnf"), families::generate(name)?)?;
        Ok(Bench { qedsat, name: name.into(), folder })
    }

    fn speedup(&self, threads: u32, limit: u32, flags: &str) -> Result<()> {
        let (solve, code) = self.run(&format!("solve f.cnf -q --time {limit}"))?;
        let (ending, bound) = match code {
            Some(20) => ("took", ""),
            Some(0) => ("was stopped at", "under "),
            _ => bail!("{}: `solve` ended with the code {code:?}", self.name),
        };
        let [cube, conquer, check] = self.job(threads, flags)?;
        let ratio = (cube + conquer) / solve;
        println!("{}: solve {ending} {solve:.1} s", self.name);
        println!(
            "  {threads} threads: cube {cube:.1} s, conquer {conquer:.1} s: {bound}{ratio:.2} of solve"
        );
        let megabytes = self.number("conquer.json", "/statistics/written_bytes")? / 1e6;
        println!("  check {check:.1} s, on {megabytes:.0} MB of certificates");
        self.predict()
    }

    fn overhead(&self, wanted: u32) -> Result<()> {
        let times = self.job(1, &format!("--cubes {wanted}"))?;
        let cubes = self.number("conquer.json", "/statistics/refuted_cubes")?;
        ensure!(cubes >= wanted.into(), "{}: the look-ahead stops at {cubes} cubes", self.name);
        let conflicts = self.number("conquer.json", "/statistics/conflicts")? / cubes;
        println!("{}: {cubes} cubes, of {conflicts:.0} conflicts in the mean", self.name);
        let [cube, conquer, check] = times.map(|seconds| 1e3 * seconds / cubes);
        println!("  for each: cube {cube:.2} ms, conquer {conquer:.2} ms, check {check:.2} ms");
        println!("  resuming the finished job {:.2} s", self.time("conquer job -q", 20)?);
        self.predict()
    }

    /// The seconds of `cube`, `conquer` and `check`.
    fn job(&self, threads: u32, flags: &str) -> Result<[f64; 3]> {
        Ok([
            self.time(&format!("cube f.cnf job -q --threads {threads} {flags}"), 0)?,
            self.time(&format!("conquer job -q --threads {threads} --json conquer.json"), 20)?,
            self.time(&format!("check f.cnf job -q --threads {threads}"), 0)?,
        ])
    }

    fn predict(&self) -> Result<()> {
        let status = self.time("status job --json status.json", 0)?;
        let speedup = |shards| self.number("status.json", &format!("/predictedSpeedup/{shards}"));
        let (some, many) = (speedup(64)?, speedup(1000)?);
        println!("  status {status:.2} s; it predicts {some:.0}x on 64 shards, {many:.0}x on 1000");
        Ok(())
    }

    /// The seconds of one run, which must exit with `code`.
    fn time(&self, line: &str, code: i32) -> Result<f64> {
        let (seconds, found) = self.run(line)?;
        ensure!(found == Some(code), "{}: `{line}` ended with the code {found:?}", self.name);
        Ok(seconds)
    }

    /// The seconds of one run, and its exit code unless a signal ended it.
    fn run(&self, line: &str) -> Result<(f64, Option<i32>)> {
        let mut command = Command::new(&self.qedsat);
        command.args(line.split_whitespace()).current_dir(&self.folder).stdout(Stdio::null());
        let start = Instant::now();
        let status = command.status()?;
        Ok((start.elapsed().as_secs_f64(), status.code()))
    }

    fn number(&self, report: &str, pointer: &str) -> Result<f64> {
        let json: Value = serde_json::from_slice(&fs::read(self.folder.path().join(report))?)?;
        Ok(serde_json::from_value(json.pointer(pointer).cloned().unwrap_or_default())?)
    }
}
