//! Who can run, and how each is called.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Contestants by name and command.
pub type Roster = &'static [(&'static str, &'static str)];

pub const SOLVERS: Roster = &[
    ("kissat-drat", "kissat -q -n --seed={seed} {formula} {proof}.drat"),
    ("qedsat-drat", "qedsat solve -q -n --seed={seed} {formula} --proof {proof}.drat"),
    ("qedsat-lrat", "qedsat solve -q -n --seed={seed} {formula} --proof {proof}.lrat"),
    ("qedsat", "qedsat solve -q -n --seed={seed} {formula}"),
    ("qedsat-fresh", "qedsat solve -q -n --seed={seed} --rules fresh {formula}"),
    ("qedsat-certify", "qedsat solve -q -n --seed={seed} --certify {formula}"),
    ("kissat", "kissat -q -n --seed={seed} {formula}"),
    ("kissat-plain", "kissat -q -n --seed={seed} --simplify=0 --preprocess=0 {formula}"),
    ("qedsat-plain", "qedsat solve -q -n --seed={seed} --set simplify=0 {formula}"),
    ("cadical", "cadical -q -n --seed={seed} {formula}"),
    ("cadical-lrat", "cadical -q -n --seed={seed} --lrat {formula} {proof}.lrat"),
    ("minisat", "minisat -verb=0 {formula}"),
    ("verified-cdcl", "qedsat solve -q -n --engine verified-cdcl {formula}"),
];

pub const PARALLEL_SOLVERS: Roster = &[
    ("one-drat", "qedsat solve -q -n --seed={seed} {formula} --proof {proof}.drat"),
    ("two-drat", "qedsat solve -q -n --seed={seed} --threads 2 {formula} --proof {proof}.drat"),
    ("two", "qedsat solve -q -n --seed={seed} --threads 2 {formula}"),
    ("two-certify", "qedsat solve -q -n --seed={seed} --threads 2 --certify {formula}"),
    ("gimsatul-drat", "gimsatul -q -n --threads=2 {formula} {proof}.drat"),
];

pub const DRAT_CHECKERS: Roster = &[
    ("drat-trim", "drat-trim {formula} {proof} -i -w"),
    ("gratgen-1", "gratgen {formula} {proof} -b --no-progress-bar --no-warnings -j 1"),
    ("gratgen-2", "gratgen {formula} {proof} -b --no-progress-bar --no-warnings -j 2"),
    ("qedsat-1", "qedsat check -q --threads 1 {formula} {proof}"),
    ("qedsat-2", "qedsat check -q --threads 2 {formula} {proof}"),
];

pub const LRAT_CHECKERS: Roster = &[
    ("lrat-trim", "lrat-trim -q -S {formula} {proof}"),
    ("lrat_isa", "lrat_isa {formula} {proof}"),
    ("cake_lpr", "CML_HEAP_SIZE=3000 CML_STACK_SIZE=1000 cake_lpr {formula} {proof}"),
    ("qedsat-1", "qedsat check -q --threads 1 {formula} {proof}"),
    ("qedsat-2", "qedsat check -q --threads 2 {formula} {proof}"),
];

/// Solvers that stop as soon as they are ready to search.
pub const LOADERS: Roster = &[
    ("kissat", "kissat -q -n --conflicts=0 --simplify=0 --preprocess=0 --lucky=0 {formula}"),
    ("qedsat", "qedsat solve -q -n --conflicts=0 --set simplify=0 --set lucky=0 {formula}"),
];

#[derive(Clone)]
pub struct Contestant {
    pub name: String,
    /// Settings `NAME=VALUE` for the environment, then the program and its arguments.
    template: String,
}

impl Contestant {
    pub fn all(roster: Roster) -> Vec<Contestant> {
        let new = |&(name, template): &(&str, &str)| Contestant {
            name: name.into(),
            template: template.into(),
        };
        roster.iter().map(new).collect()
    }

    pub fn solver(name: &str) -> Contestant {
        let mut solvers = Contestant::all(SOLVERS).into_iter();
        solvers.find(|solver| solver.name == name).expect("the solver is on the roster")
    }

    /// The contestant that `NAME=COMMAND` describes.
    pub fn parse(text: &str) -> Result<Contestant> {
        let (name, template) = text.split_once('=').context("--add takes NAME=COMMAND")?;
        ensure!(!name.is_empty() && !name.contains(char::is_control), "{name:?} cannot be a name");
        ensure!(template.contains("{formula}"), "the command of {name} lacks {{formula}}");
        Ok(Contestant { name: name.into(), template: template.into() })
    }

    /// qedsat as it is, and then with each switch flipped: those `named`, or else all.
    pub fn ablations(qedsat: &Path, named: &[String]) -> Result<Vec<Contestant>> {
        let listing = Command::new(qedsat).args(["solve", "--list-options"]).output();
        let listing = String::from_utf8(listing.context("cannot list qedsat's options")?.stdout)?;
        let mut switches: Vec<_> = listing.lines().filter_map(switch).collect();
        for name in named {
            ensure!(switches.iter().any(|switch| switch.0 == name), "{name} is not a switch");
        }
        switches.retain(|switch| named.is_empty() || named.iter().any(|name| name == switch.0));
        ensure!(!switches.is_empty(), "qedsat lists no switches");

        let base = Contestant::solver("qedsat");
        let flipped = switches.iter().map(|&(name, on)| {
            let setting = format!("{name}={}", u8::from(!on));
            Contestant { template: format!("{} --set {setting}", base.template), name: setting }
        });
        Ok([base.clone()].into_iter().chain(flipped).collect())
    }

    /// The extension of the proof that this solver writes.
    pub fn proof_extension(&self) -> Option<&str> {
        self.template.split_whitespace().find_map(|word| word.strip_prefix("{proof}."))
    }

    /// The program's file, if it is installed. The word `qedsat` stands for the one being raced.
    pub fn program(&self, qedsat: &Path) -> Option<PathBuf> {
        match self.template.split_whitespace().find(|word| !word.contains('='))? {
            "qedsat" => Some(qedsat.into()),
            path if path.contains('/') => Some(PathBuf::from(path)).filter(|path| path.is_file()),
            name => env::split_paths(&env::var_os("PATH")?)
                .map(|folder| folder.join(name))
                .find(|path| path.is_file()),
        }
    }

    pub fn command(
        &self,
        qedsat: &Path,
        formula: &Path,
        proof: &Path,
        seed: u32,
    ) -> Result<Command> {
        let program = self.program(qedsat);
        let mut command = Command::new(program.context(format!("{} is not installed", self.name))?);
        let mut words = self.template.split_whitespace();
        // This also passes over the program, the first word that is not a setting.
        command.envs(words.by_ref().map_while(|word| word.split_once('=')));
        command.args(words.map(|word| {
            let word = word.replace("{seed}", &seed.to_string());
            let paths = [("{formula}", formula), ("{proof}", proof)];
            let filled = paths.iter().find_map(|(placeholder, path)| {
                let (before, after) = word.split_once(placeholder)?;
                Some(OsString::from_iter([before.as_ref(), path.as_os_str(), after.as_ref()]))
            });
            filled.unwrap_or_else(|| word.into())
        }));
        Ok(command)
    }
}

/// The name of the switch that `line` of `--list-options` describes, and whether it is on.
fn switch(line: &str) -> Option<(&str, bool)> {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        [_, _, _, "Another", "name", ..] => None,
        [name, default, "0..1", ..] => Some((name, default == "1")),
        _ => None,
    }
}
