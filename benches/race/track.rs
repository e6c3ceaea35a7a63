//! The order of events: formula by formula, with the contestants taking turns on each.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};
use std::thread;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::contestants::{
    Contestant, DRAT_CHECKERS, LOADERS, LRAT_CHECKERS, PARALLEL_SOLVERS, SOLVERS,
};
use crate::runs::{Entry, Log, Measurement, Outcome, Run};
use crate::{Args, Race, formulas, process, report};

/// Runs whatever `args` ask for that `log` does not hold yet.
pub fn run(args: &Args, out: &Path, log: &mut Log) -> Result<()> {
    let fields = fields(args)?;
    if let Some(other) = log.runs().iter().find(|run| run.result.limit != args.limit) {
        anyhow::bail!("the runs in {} had --limit {}", out.display(), other.result.limit);
    }
    let checkers = checkers_of_solvers(args)?;
    let is_by_cpu = |(race, field): &(Race, Vec<Contestant>)| {
        matches!(race, Race::Solve | Race::Ablation)
            && field.iter().all(|c| c.name != "qedsat-certify")
    };
    ensure!(
        args.jobs == 1 || (checkers.is_empty() && fields.iter().all(is_by_cpu)),
        "--jobs is for solvers of one thread: not for checkers, --certify or loading"
    );
    let log = &Mutex::new(log);
    for (race, field) in &fields {
        let next_round = &AtomicUsize::new(0);
        let lane = || {
            let scratch = tempfile::tempdir_in(out)?;
            let (scratch, checkers) = (scratch.path(), checkers.clone());
            let formula = scratch.join("formula.cnf");
            Track { args, out, log, next_round, scratch, formula, checkers }.race(*race, field)
        };
        thread::scope(|scope| {
            let lanes = Vec::from_iter((0..args.jobs).map(|_| scope.spawn(lane)));
            lanes.into_iter().try_for_each(|lane| lane.join().expect("no lane panics"))
        })?;
    }
    Ok(())
}

/// The contestants of each race: selected, and installed.
fn fields(args: &Args) -> Result<Vec<(Race, Vec<Contestant>)>> {
    let mut fields = Vec::new();
    for &race in &args.race {
        let mut field = match race {
            Race::Solve => Contestant::all(SOLVERS),
            Race::Threads => Contestant::all(PARALLEL_SOLVERS),
            Race::Drat => Contestant::all(DRAT_CHECKERS),
            Race::Lrat => Contestant::all(LRAT_CHECKERS),
            Race::Load => Contestant::all(LOADERS),
            Race::Ablation => Contestant::ablations(&args.qedsat, &args.switches)?,
        };
        if !args.only.is_empty() {
            let named = |name: &String| field.iter().find(|c| c.name == *name).cloned();
            field = args.only.iter().filter_map(named).collect();
        }
        for text in &args.add {
            ensure!(args.race.len() == 1, "--add needs a single --race");
            let added = Contestant::parse(text)?;
            ensure!(field.iter().all(|c| c.name != added.name), "{} is taken", added.name);
            field.push(added);
        }
        fields.push((race, field));
    }
    for name in &args.only {
        let known = fields.iter().flat_map(|(_, field)| field).any(|c| c.name == *name);
        ensure!(known, "{name} is not a contestant in these races");
    }
    for (_, field) in &mut fields {
        for absent in field.extract_if(.., |c| c.program(&args.qedsat).is_none()) {
            eprintln!("skipped: {} is not installed", absent.name);
        }
    }
    Ok(fields)
}

/// The checkers that `--check` names, each with the extension of the proofs that it reads.
fn checkers_of_solvers(args: &Args) -> Result<Vec<(&'static str, Contestant)>> {
    let mut checkers = Vec::new();
    for (extension, roster) in [("drat", DRAT_CHECKERS), ("lrat", LRAT_CHECKERS)] {
        let named = Contestant::all(roster).into_iter().filter(|c| args.check.contains(&c.name));
        checkers.extend(named.map(|checker| (extension, checker)));
    }
    for name in &args.check {
        let found = checkers.iter().find(|(_, checker)| checker.name == *name);
        let program = found.and_then(|(_, checker)| checker.program(&args.qedsat));
        ensure!(program.is_some(), "{name} is not an installed checker");
    }
    Ok(checkers)
}

/// One lane of a race. It runs one program at a time.
struct Track<'a, 'l> {
    args: &'a Args,
    out: &'a Path,
    log: &'a Mutex<&'l mut Log>,
    /// The first round, of one formula and seed, that no lane has taken.
    next_round: &'a AtomicUsize,
    scratch: &'a Path,
    /// The plain copy of the current formula.
    formula: PathBuf,
    checkers: Vec<(&'static str, Contestant)>,
}

impl<'l> Track<'_, 'l> {
    fn log(&self) -> MutexGuard<'_, &'l mut Log> {
        self.log.lock().expect("no lane panics")
    }

    fn race(&mut self, race: Race, field: &[Contestant]) -> Result<()> {
        let name = race.to_possible_value().expect("every race has a name");
        if race == Race::Load {
            return self.loading(name.get_name(), field);
        }
        let checking = matches!(race, Race::Drat | Race::Lrat);
        let seeds = if checking { &[0] } else { self.args.seeds.as_slice() };
        let formulas = formulas::list(&self.args.folder, &self.args.filter)?;
        // Seed by seed, so that an interrupted race has whole rounds.
        let rounds =
            Vec::from_iter(seeds.iter().flat_map(|&s| formulas.iter().map(move |f| (s, f))));
        while let Some(&(seed, (formula, file))) = rounds.get(self.next_round.fetch_add(1, Relaxed))
        {
            let turns = self.turns_left(name.get_name(), formula, seed, field);
            if turns.is_empty() {
                continue;
            }
            if checking {
                self.checking(race, file, turns)?;
            } else {
                formulas::plain_copy(file, &self.formula)?;
                turns.into_iter().try_for_each(|(entry, solver)| self.solving(entry, solver))?;
            }
            report::write(self.out, self.log().runs())?;
        }
        Ok(())
    }

    fn turns_left<'c>(
        &self,
        race: &str,
        formula: &str,
        seed: u32,
        field: &'c [Contestant],
    ) -> Vec<(Entry, &'c Contestant)> {
        let turn = |contestant: &'c Contestant| {
            let name = contestant.name.clone();
            (
                Entry { race: race.into(), formula: formula.into(), seed, contestant: name },
                contestant,
            )
        };
        self.log().arrange(field.iter().map(turn).collect())
    }

    fn solving(&mut self, entry: Entry, solver: &Contestant) -> Result<()> {
        let stem = self.scratch.join("proof");
        let outcome = self.record(entry.clone(), solver, &stem)?;
        let Some(extension) = solver.proof_extension() else { return Ok(()) };
        let proof = stem.with_extension(extension);
        for (reads, checker) in self.checkers.clone() {
            if outcome == Outcome::Unsatisfiable && reads == extension {
                let race = format!("proofs-checked-by-{}", checker.name);
                self.record(Entry { race, ..entry.clone() }, &checker, &proof)?;
            }
        }
        // Left in place, it would cost the next solver the time to truncate it.
        remove(&proof)
    }

    fn checking(
        &mut self,
        race: Race,
        file: &Path,
        turns: Vec<(Entry, &Contestant)>,
    ) -> Result<()> {
        let producer =
            Contestant::solver(if race == Race::Drat { "kissat-drat" } else { "cadical-lrat" });
        let extension = producer.proof_extension().expect("a producer writes a proof");
        let formula = &turns[0].0.formula;
        let stem = self.scratch.join("proof");
        let fresh = stem.with_extension(extension);
        let proof = match &self.args.proofs {
            Some(folder) => {
                Some(folder.join(format!("{formula}.{extension}"))).filter(|p| p.exists())
            }
            None if producer.program(&self.args.qedsat).is_none() => None,
            None => Some(fresh.clone()).filter(|_| !self.is_satisfiable(formula)),
        };
        let Some(proof) = proof else {
            eprintln!("skipped: there is no {extension} proof of {formula}");
            return Ok(());
        };
        formulas::plain_copy(file, &self.formula)?;
        if proof == fresh
            && self.measure(&producer, &stem, 0, Outcome::Failed)?.outcome != Outcome::Unsatisfiable
        {
            eprintln!("skipped: {} does not refute {formula}", producer.name);
        } else {
            // The first checker is not to pay for the disk.
            io::copy(&mut File::open(&proof)?, &mut io::sink())?;
            for (entry, checker) in turns {
                self.record(entry, checker, &proof)?;
            }
        }
        remove(&fresh)
    }

    fn is_satisfiable(&self, formula: &str) -> bool {
        self.log()
            .runs()
            .iter()
            .any(|run| run.entry.formula == formula && run.result.outcome == Outcome::Satisfiable)
    }

    fn loading(&mut self, race: &str, field: &[Contestant]) -> Result<()> {
        for &count in &self.args.clauses {
            formulas::generate(count, &self.formula)?;
            for &seed in &self.args.seeds {
                let race = format!("{race}-{count}-clauses");
                for (entry, solver) in
                    self.turns_left(&race, &format!("gates-{count}"), seed, field)
                {
                    self.record(entry, solver, &self.scratch.join("proof"))?;
                }
            }
        }
        Ok(())
    }

    fn record(&mut self, entry: Entry, contestant: &Contestant, proof: &Path) -> Result<Outcome> {
        let Entry { race, formula, seed, contestant: name } = &entry;
        let quiet_end = if race.starts_with("load") { Outcome::Loaded } else { Outcome::Failed };
        let result = self.measure(contestant, proof, *seed, quiet_end)?;
        let Measurement { outcome, wall, megabytes, .. } = result;
        eprintln!(
            "{race}  {formula}  {name}: {} in {wall:.2} s, {megabytes:.0} MB",
            outcome.name()
        );
        if matches!(outcome, Outcome::Failed | Outcome::Refused) {
            let kept = self.out.join(format!("run-{}.log", self.log().runs().len() + 1));
            fs::rename(self.scratch.join("transcript"), &kept)?;
            eprintln!("its output is in {}", kept.display());
        }
        self.log().append(Run { entry, result })?;
        Ok(outcome)
    }

    fn measure(
        &self,
        contestant: &Contestant,
        proof: &Path,
        seed: u32,
        quiet_end: Outcome,
    ) -> Result<Measurement> {
        let command = contestant.command(&self.args.qedsat, &self.formula, proof, seed)?;
        let measure = if self.args.jobs > 1 { process::measure_cpu } else { process::measure };
        measure(command, self.args.limit, &self.scratch.join("transcript"), quiet_end)
            .with_context(|| format!("cannot run {}", contestant.name))
    }
}

fn remove(path: &Path) -> Result<()> {
    if path.exists() {
        fs::remove_file(path)?;
    }
    Ok(())
}
