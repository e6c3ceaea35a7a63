//! [`Cube`]: splits a formula, or imports another tool's cubes, into a new job folder.

use std::path::PathBuf;

use qedsat_cubes::{Job, Plan, Reading, Rules, is_refuted_by_symmetry};
use qedsat_formats::lidrup::Call;
use qedsat_formats::{Formula, Incremental, Lit, Query, read_incremental};
use qedsat_solver::Options;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::event::Event;
use crate::files::Guard;
use crate::monitor::Monitor;
use crate::settings::Settings;
use crate::source::{self, FormulaInput, Reader, Source, Tolerance};
use crate::supervisor::Supervisor;

/// Splits a formula into cubes, in a new job folder. [`Conquer`](super::Conquer) then solves them.
///
/// ```
/// use qedsat_requests::{Context, Cube};
///
/// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
/// # let folder = tempfile::tempdir()?;
/// # let job = folder.path().join("job");
/// let cubes = Cube::new("examples/pigeons.cnf", &job).cubes(8).run(&Context::new())?;
/// assert_eq!(cubes, 8);
/// assert!(job.join("manifest.json").is_file());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Cube {
    formula: FormulaInput,
    job: PathBuf,
    tolerance: Tolerance,
    cubes: Option<usize>,
    import: Option<PathBuf>,
    plan: Plan,
    settings: Settings,
    threads: Option<usize>,
}

impl Cube {
    /// How many cubes are made, unless another number is given.
    pub const CUBES: usize = 1024;

    /// A split of `formula` into the folder `job`. A `p inccnf` file brings its own cubes.
    pub fn new(formula: impl Into<FormulaInput>, job: impl Into<PathBuf>) -> Cube {
        let (formula, job) = (formula.into(), job.into());
        let (tolerance, cubes, import, plan, settings, threads) = Default::default();
        Cube { formula, job, tolerance, cubes, import, plan, settings, threads }
    }

    setters! {
        /// How many cubes to make.
        cubes(some usize) => cubes;
        /// Takes the cubes from the `a` lines of a file instead.
        import(path) => import;
        /// The conflicts after which a cube is split again.
        budget(u64) => plan.budget;
        /// The rules that the certificates may use.
        rules(Rules) => plan.rules;
        /// How many threads to use. By default, one for each core.
        threads(some usize) => threads;
        /// Reads the whole clauses of a formula that looks cut short or has no header.
        relaxed(bool) => tolerance.relaxed;
        /// Refuses a file that the kernel's proved reader does not take.
        strict(bool) => tolerance.strict;
    }

    /// Sets one of the solver's options by its name, for every cube.
    pub fn set(mut self, name: impl Into<String>, value: impl ToString) -> Cube {
        self.settings.push(name, value);
        self
    }

    /// Makes the job, and returns the number of its cubes.
    ///
    /// # Errors
    /// If the folder is not empty, an input is malformed, a write fails, or a limit is reached.
    pub fn run(&self, context: &Context) -> Result<usize> {
        let supervisor = Supervisor::new(context);
        let mut guard = Guard::new(false);
        guard.read("formula", self.formula.path());
        guard.read("cubes", self.import.as_deref());
        guard.settle()?;
        let plan = self.plan()?;
        Job::ensure_vacant(&self.job)?;
        supervisor.monitor.tell(Event::Started { stdout_is_taken: false });
        let request = self.clone();
        supervisor.finish(move |monitor| request.create(plan, monitor))
    }

    fn plan(&self) -> Result<Plan> {
        if self.cubes == Some(0) || self.plan.budget == 0 {
            return Err(Error::usage("--cubes and --budget are at least 1"));
        }
        self.settings.apply(Options::default())?;
        let set =
            self.settings.0.iter().map(|(name, value)| (name.replace('-', "_"), value.clone()));
        Ok(Plan { set: set.collect(), ..self.plan.clone() })
    }

    fn create(&self, plan: Plan, monitor: &Monitor) -> Result<usize> {
        // As `check` will read it.
        let reader = Reader { takes_queries: true, ..Reader::for_verdict(self.tolerance, false) };
        let source = reader.read(&self.formula, monitor)?;
        let reading = Reading::new(source.is_proved, monitor.warnings());
        let cubes = self.split(&source, &plan, monitor)?;
        if monitor.is_stopped() {
            return Err(Error::not_finished("the split was stopped"));
        }
        Job::create_with_reading(&self.job, &source.formula, &cubes, plan, reading)?;
        Ok(cubes.len())
    }

    fn split(&self, source: &Source, plan: &Plan, monitor: &Monitor) -> Result<Vec<Vec<Lit>>> {
        let Source { name, formula, .. } = source;
        if let Some(queries) = &source.queries {
            if self.cubes.is_some() || self.import.is_some() {
                let why = format!("{name} has its own cubes; --cubes and --import need DIMACS");
                return Err(Error::usage(why));
            }
            admit_late_clauses(source, queries, monitor)?;
            let query =
                |it: &Call| Query { clauses: it.clauses, assumptions: it.assumptions.clone() };
            let file = Incremental {
                formula: Formula::default(),
                queries: queries.iter().map(query).collect(),
            };
            return import(name, &file, formula, monitor);
        }
        if let Some(path) = &self.import {
            let mut input = source::open(path, monitor)?;
            let file = read_incremental(&mut input)?;
            return import(input.name(), &file, formula, monitor);
        }
        if is_refuted_by_symmetry(formula, plan, monitor.memory_limit, &monitor.stop) {
            monitor.comment("breaking symmetries refutes the formula whole, so it is not split");
            return Ok(vec![Vec::new()]);
        }
        let (count, threads) = (self.cubes.unwrap_or(Cube::CUBES), self.threads.unwrap_or(0));
        let cubes = qedsat_cubes::split(formula, count, threads, &monitor.stop)?;
        if cubes.len() < count {
            monitor.comment("the look-ahead has settled every cube, so there are no more");
        }
        Ok(cubes)
    }
}

/// A query sees only the clauses before it, but a cube is one of the whole formula.
fn admit_late_clauses(source: &Source, queries: &[Call], monitor: &Monitor) -> Result<()> {
    let Source { name, formula, .. } = source;
    let early = queries.first().map_or(formula.len(), |query| query.clauses);
    if let Some(index) = formula.clauses().skip(early).position(<[_]>::is_empty) {
        return Err(Error::input(format_args!(
            "{name}: clause {} is a lone 0 after a cube, and would refute the formula: remove it",
            early + index + 1
        )));
    }
    if early < formula.len() {
        let late = formula.len() - early;
        monitor.warn(format_args!(
            "{name}: clauses after the first cube, which count for all: {late}"
        ));
    }
    Ok(())
}

fn import(
    name: &str,
    file: &Incremental,
    formula: &Formula,
    monitor: &Monitor,
) -> Result<Vec<Vec<Lit>>> {
    let import = qedsat_cubes::import(name, file, formula)?;
    if import.has_other_clauses {
        monitor.warn(format_args!("{name}: its clauses are not the formula's, and are ignored"));
    }
    if import.contradictory > 0 {
        let count = import.contradictory;
        monitor
            .warn(format_args!("{name}: cubes left out, as they contradict themselves: {count}"));
    }
    Ok(import.cubes)
}
