//! One function for each of the library's requests. It builds the request from the arguments of
//! the Python function of the same name, and returns the report's fields.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;

use pyo3::exceptions::{PyIsADirectoryError, PyValueError};
use pyo3::prelude::*;
use qedsat::RuleSet;
use qedsat_requests::cubes::{Job, Plan, Proofs, Rules, Shard};
use qedsat_requests::{
    self as request, Audit, Batch, CertificateInput, Check, Conquer, Context, Convert,
};
use qedsat_requests::{Cube, Engine, JobStatus, Record, Slurm, Solve};

use crate::arguments::{Arguments, memory_limit};
use crate::reports::{self, Fields};
use crate::run::{Listener, raise};

const RULES: [(&str, RuleSet); 3] = [
    ("rup", RuleSet::Rup),
    ("fresh", RuleSet::FreshVariables),
    ("substitution", RuleSet::Substitutions),
];

#[pyfunction]
pub fn solve<'py>(given: Arguments<'py>, listener: Listener<'py>) -> PyResult<Fields<'py>> {
    let engines =
        [("verified-dpll", Engine::VerifiedDpll), ("verified-cdcl", Engine::VerifiedCdcl)];
    let solve = Solve::new(given.formula_or_pair()?)
        .frames(given.count::<NonZero<u32>>("frames")?)
        .ignore_outputs(given.flag("ignore_outputs")?)
        .by_position(given.flag("by_position")?)
        .with_options(given.labels()?, Solve::label)
        .with_paths(given.get("attach")?, Solve::attach)
        .with_path(given.get("write_cnf")?, Solve::write_cnf)
        .with_path(given.get("witness")?, Solve::witness)
        .with_path(given.get("vcd")?, Solve::vcd)
        .with_path(given.get("evidence")?, Solve::evidence)
        .certify(given.flag("certify")?)
        .engine(given.choice("engine", &engines)?)
        .rules(given.choice("rules", &RULES)?)
        .format(given.format()?)
        .encoding(given.output_encoding()?)
        .conflicts(given.get::<Option<u64>>("conflicts")?)
        .relaxed(given.flag("relaxed")?)
        .strict(given.flag("strict")?)
        .force(given.flag("force")?)
        .with_path(given.get("proof")?, Solve::proof)
        .with_path(given.get("interactions")?, Solve::interactions)
        .all_queries(given.flag("all_queries")?)
        .with_path(given.get("model_file")?, Solve::model)
        .with_path(given.get("record")?, Solve::record)
        .with_path(given.get("json")?, Solve::json)
        .threads(given.get::<Option<usize>>("threads")?)
        .with_options(given.options()?, Solve::set);
    reports::report(given.py(), &listener.run(limits(&given)?, move |it| solve.run(it))?)
}

#[pyfunction]
pub fn check<'py>(given: Arguments<'py>, listener: Listener<'py>) -> PyResult<Fields<'py>> {
    let (format, threads) = (given.format()?, given.count::<usize>("threads")?);
    let (formula, certificate) = (given.formula_or_pair()?, given.certificate("proof")?);
    if let CertificateInput::File(path) = &certificate
        && path.is_dir()
        && !Job::is_at(path)
    {
        let message = format!("{} is a folder, and holds no job", path.display());
        return Err(PyIsADirectoryError::new_err(message));
    }
    let written = given.output_encoding()?;
    let check = Check::new(formula, certificate)
        .frames(given.count::<NonZero<u32>>("frames")?)
        .ignore_outputs(given.flag("ignore_outputs")?)
        .by_position(given.flag("by_position")?)
        .isolated(given.flag("isolated")?)
        .with_options(given.labels()?, Check::label)
        .with_paths(given.get("attach")?, Check::attach)
        .format(format)
        .encoding(given.encoding("encoding")?)
        .threads(threads)
        .keep_core(given.flag("core")?)
        .model(given.flag("model")?)
        .rup_only(given.flag("rup_only")?)
        .all_steps(given.flag("all_steps")?)
        .all_queries(given.flag("all_queries")?)
        .unit_deletions(given.flag("unit_deletions")?)
        .relaxed(given.flag("relaxed")?)
        .strict(given.flag("strict")?)
        .force(given.flag("force")?)
        .with_path(given.get("core_file")?, Check::core)
        .with_path(given.get("trim")?, |check, path| check.trim(path, written))
        .with_path(given.get("lrat")?, |check, path| check.lrat(path, written))
        .with_path(given.get("record")?, Check::record)
        .with_path(given.get("json")?, Check::json);
    reports::report(given.py(), &listener.run(limits(&given)?, move |it| check.run(it))?)
}

#[pyfunction]
pub fn audit<'py>(given: Arguments<'py>, listener: Listener<'py>) -> PyResult<Fields<'py>> {
    let audit = Audit::new(given.path("record")?)
        .isolated(given.flag("isolated")?)
        .with_path(given.get("against")?, Audit::second)
        .expect(given.expected()?)
        .threads(given.count::<usize>("threads")?)
        .relaxed(given.flag("relaxed")?)
        .strict(given.flag("strict")?)
        .with_path(given.get("formula")?, Audit::formula)
        .with_path(given.get("certificate")?, Audit::certificate)
        .with_path(given.get("json")?, Audit::json);
    reports::report(given.py(), &listener.run(limits(&given)?, move |it| audit.run(it))?)
}

#[pyfunction]
pub fn read_record<'py>(given: Arguments<'py>, listener: Listener<'py>) -> PyResult<Fields<'py>> {
    let path = given.path("path")?;
    reports::record(given.py(), &listener.run(Context::new(), |_| Record::read(path))?)
}

#[pyfunction]
pub fn batch<'py>(given: Arguments<'py>, listener: Listener<'py>) -> PyResult<Fields<'py>> {
    let batch = Batch::new(given.path("folder")?, given.path("out")?)
        .frames(given.count::<NonZero<u32>>("frames")?)
        .ignore_outputs(given.flag("ignore_outputs")?)
        .isolated(given.flag("isolated")?)
        .with_options(given.labels()?, Batch::label)
        .with_paths(given.get("attach")?, Batch::attach)
        .circuits(given.flag("circuits")?)
        .bundle(given.flag("bundle")?)
        .fresh(given.flag("fresh")?)
        .with_path(given.get("expected")?, Batch::expected)
        .format(given.format()?)
        .rules(given.choice("rules", &RULES)?)
        .expect(given.expected()?)
        .jobs(given.count::<NonZero<usize>>("jobs")?)
        .time_each(given.seconds("time_each")?.unwrap_or(Batch::TIME_EACH))
        .conflicts(given.get::<Option<u64>>("conflicts")?)
        .relaxed(given.flag("relaxed")?)
        .strict(given.flag("strict")?)
        .with_path(given.get("junit")?, Batch::junit)
        .with_options(given.options()?, Batch::set);
    reports::batch(given.py(), &listener.run(with_workers(&given)?, move |it| batch.run(it))?)
}

#[pyfunction]
pub fn convert<'py>(given: Arguments<'py>, listener: Listener<'py>) -> PyResult<Fields<'py>> {
    let convert = Convert::new(given.path("input")?, given.path("output")?)
        .to(given.encoding("to")?)
        .format(given.format()?)
        .encoding(given.encoding("encoding")?)
        .force(given.flag("force")?);
    reports::conversion(given.py(), &listener.run(limits(&given)?, move |it| convert.run(it))?)
}

#[pyfunction]
pub fn cube<'py>(given: Arguments<'py>, listener: Listener<'py>) -> PyResult<usize> {
    let rules = given.choice("rules", &[("rup", Rules::Rup), ("fresh", Rules::Fresh)])?;
    let cube = Cube::new(given.formula()?, given.path("job")?)
        .cubes(given.count::<usize>("cubes")?)
        .budget(given.count("budget")?.unwrap_or(Plan::BUDGET))
        .rules(rules.unwrap_or(Plan::default().rules))
        .threads(given.count::<usize>("threads")?)
        .relaxed(given.flag("relaxed")?)
        .strict(given.flag("strict")?)
        .with_path(given.get("cubes_file")?, Cube::import)
        .with_options(given.options()?, Cube::set);
    listener.run(limits(&given)?, move |it| cube.run(it))
}

#[pyfunction]
pub fn conquer<'py>(given: Arguments<'py>, listener: Listener<'py>) -> PyResult<Fields<'py>> {
    let proofs = match (given.flag("discard_proofs")?, given.flag("certify")?) {
        (true, _) => Proofs::Discard,
        (false, true) => Proofs::Certify,
        (false, false) => Proofs::Keep,
    };
    let conquer = Conquer::new(given.path("job")?)
        .proofs(proofs)
        .shard(given.get::<Option<_>>("shard")?.map(shard).transpose()?)
        .slurm(given.get::<Option<_>>("slurm")?.map(slurm).transpose()?)
        .threads(given.count::<usize>("threads")?)
        .strict(given.flag("strict")?)
        .with_path(given.get("json")?, Conquer::json);
    reports::report(given.py(), &listener.run(with_workers(&given)?, move |it| conquer.run(it))?)
}

#[pyfunction]
pub fn job_status<'py>(given: Arguments<'py>, listener: Listener<'py>) -> PyResult<Fields<'py>> {
    let status = JobStatus::new(given.path("job")?).with_path(given.get("json")?, JobStatus::json);
    let context = Context::new().memory(None);
    reports::job_status(given.py(), &listener.run(context, move |it| status.run(it))?)
}

/// The life of a worker process. It takes over standard input and output, and catches signals.
#[pyfunction]
pub fn serve(py: Python<'_>) -> PyResult<()> {
    py.detach(request::serve).map_err(raise)
}

fn limits(given: &Arguments) -> PyResult<Context> {
    Ok(Context::new().time(given.seconds("time")?).memory(memory_limit(given.get("memory")?)?))
}

fn with_workers(given: &Arguments) -> PyResult<Context> {
    let context = limits(given)?;
    Ok(match given.get::<Option<Vec<OsString>>>("worker")? {
        Some(command) => context.worker(command),
        None => context,
    })
}

fn shard((index, count): (u32, u32)) -> PyResult<Shard> {
    format!("{index}/{count}").parse().map_err(|_| {
        let rule = "shard must be (i, n) with i from 1 to n";
        PyValueError::new_err(format!("{rule}, not ({index}, {count})"))
    })
}

fn slurm(given: Arguments) -> PyResult<Slurm> {
    // By default a task follows its own container, and not this one.
    let megabytes = given.get::<Option<i64>>("memory")?.unwrap_or(0);
    Ok(Slurm::new(given.path("program")?)
        .tasks(given.count::<u32>("tasks")?)
        .throttle(given.count::<u32>("throttle")?)
        .memory(memory_limit(Some(megabytes))?)
        .arguments(given.get("arguments")?))
}

/// Lets a builder take what Python may leave out.
trait Builder: Sized {
    fn with_path(self, path: Option<PathBuf>, set: impl FnOnce(Self, PathBuf) -> Self) -> Self {
        match path {
            Some(path) => set(self, path),
            None => self,
        }
    }

    fn with_paths(self, paths: Vec<PathBuf>, add: impl Fn(Self, PathBuf) -> Self) -> Self {
        paths.into_iter().fold(self, add)
    }

    fn with_options(
        self,
        options: Vec<(String, String)>,
        set: impl Fn(Self, String, String) -> Self,
    ) -> Self {
        options.into_iter().fold(self, |builder, (name, value)| set(builder, name, value))
    }
}

impl<T> Builder for T {}
