//! From a command to its request, and from the report to lines and an exit code.

use std::time::Instant;

use qedsat_requests as request;

use super::session::{Session, program};
use super::{generate, options, peer};
use crate::error::{Error, Result};
use crate::flags::solve::{Args, EquivArgs};
use crate::flags::{self, Command, Memory, Verbosity};
use crate::{allocator, console};

const SUCCESS: u8 = 0;

/// Returns the exit code.
pub fn run(command: Command) -> Result<u8> {
    match command {
        Command::Solve(Args { flags, .. }) | Command::Equiv(EquivArgs { flags, .. })
            if flags.list_options =>
        {
            options::list().map_err(Error::stdout).map(|()| SUCCESS)
        }
        Command::Solve(args) => solve(&args.flags, &args.request()),
        Command::Equiv(args) => solve(&args.flags, &args.request()),
        Command::Check(args) => check(&args),
        Command::Audit(args) => audit(&args),
        Command::Batch(args) => batch(&args),
        Command::Cube(args) => cube(&args),
        Command::Conquer(args) => conquer(&args),
        Command::Status(args) => status(&args),
        Command::Convert(args) => convert(&args),
        Command::Generate(args) => generate::run(&args).map(|()| SUCCESS),
        Command::As(args) => peer::run(args.name, args.words),
        Command::Worker => work(),
    }
}

fn work() -> Result<u8> {
    // Lists of processes would otherwise call it `exe`, after the link that it was started by.
    let _ = std::fs::write("/proc/self/comm", "qedsat");
    Ok(request::serve().map(|()| SUCCESS)?)
}

fn solve(args: &flags::solve::Flags, request: &request::Solve) -> Result<u8> {
    allocator::return_large_blocks(args.memory.given());
    let session = Session::new(args.verbosity, args.time, args.memory)?;
    let session = session.single_thread(args.single_thread);
    let report = session.run(|context| request.run(context))?;
    console::conclude(&session.console, &report, !args.no_model)
}

fn check(args: &flags::check::Args) -> Result<u8> {
    allocator::prepare_for_check(args.effort.threads, args.effort.memory.limit());
    let session = Session::new(args.verbosity, args.effort.time, args.effort.memory)?;
    let report = session.run(|context| args.request().run(context))?;
    console::conclude(&session.console, &report, false)
}

fn audit(args: &flags::audit::Args) -> Result<u8> {
    allocator::prepare_for_check(args.effort.threads, args.effort.memory.limit());
    let session = Session::new(args.verbosity, args.effort.time, args.effort.memory)?;
    let report = session.run(|context| args.request().run(context))?;
    console::conclude(&session.console, &report, false)
}

fn batch(args: &flags::batch::Args) -> Result<u8> {
    let session =
        Session::new(args.verbosity, None, args.memory)?.without_banner().with_workers()?;
    let report = session.run(|context| args.request().run(context))?;
    if let Some(bytes) = report.peak_memory() {
        session.console.comment(format_args!("peak memory for one formula: {} MB", bytes >> 20));
    }
    let (passed, all, junit) = (report.passed(), report.cases.len(), report.junit.display());
    session.console.comment(format_args!("{passed} of {all} passed; see {junit}"));
    Ok(report.exit_code())
}

fn cube(args: &flags::job::CubeArgs) -> Result<u8> {
    let start = Instant::now();
    let session = Session::new(args.verbosity, args.effort.time, args.effort.memory)?;
    let count = session.run(|context| args.request().run(context))?;
    if let Some(bytes) = qedsat::memory::peak() {
        session.console.comment(format_args!("peak memory: {} MB", bytes >> 20));
    }
    let (job, seconds) = (args.job.display(), start.elapsed().as_secs_f64());
    session.console.comment(format_args!("{job}: {count} cubes, in {seconds:.3} s"));
    Ok(SUCCESS)
}

fn conquer(args: &flags::job::ConquerArgs) -> Result<u8> {
    let session = Session::new(args.verbosity, args.effort.time, args.effort.memory)?;
    let (session, request) = (session.with_workers()?, args.request(&program()?));
    let report = session.run(|context| request.run(context))?;
    console::conclude(&session.console, &report, !args.no_model)
}

fn status(args: &flags::job::StatusArgs) -> Result<u8> {
    let verbosity = Verbosity { verbose: args.verbose, ..Verbosity::default() };
    let session = Session::new(verbosity, None, Memory::default())?.without_banner();
    let status = session.run(|context| args.request().run(context))?;
    console::status(&session.console, &status).map(|()| SUCCESS)
}

fn convert(args: &flags::convert::Args) -> Result<u8> {
    let session = Session::new(args.verbosity, None, Memory::default())?.without_banner();
    let conversion = session.run(|context| args.request().run(context))?;
    let request::Conversion { steps, format, written, from, to, .. } = conversion;
    let to = if written == format { to.to_string() } else { format!("{to} {written}") };
    session.console.comment(format_args!("{steps} steps of {format}, from {from} to {to}"));
    Ok(SUCCESS)
}
