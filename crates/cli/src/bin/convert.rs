//! `qedsat convert`: the same steps in the other encoding.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use anyhow::{Context, Result};
use qedsat::formats::{
    Encoding, Input, ProofFormat, ProofOptions, ProofReader, ProofSink, ProofWriter,
};

use crate::args::{Verbosity, encoding};
use crate::console::Console;
use crate::files::{Destination, Guard, Target};
use crate::outcome::Exit;
use crate::supervisor::{Stop, Supervisor};

#[derive(clap::Args, Clone)]
#[command(after_help = "Text becomes binary and binary becomes text, unless a flag says which.")]
pub struct Args {
    /// A proof, plain or compressed; `-` is standard input
    input: PathBuf,

    /// Where it goes, compressed if the name ends so; `-` is standard output
    output: PathBuf,

    /// Write text
    #[arg(long, conflicts_with = "binary")]
    text: bool,

    /// Write binary
    #[arg(long)]
    binary: bool,

    /// drat, lrat, dpr, lpr, dsr, lsr or frat [default: by content, then by name]
    #[arg(long)]
    format: Option<ProofFormat>,

    /// The input's encoding, binary or text [default: by content]
    #[arg(long, value_parser = encoding)]
    encoding: Option<Encoding>,

    /// Let the output replace a formula
    #[arg(short, long)]
    force: bool,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: &Args) -> Result<Exit> {
    let supervisor = &Supervisor::with_signals()?;
    let mut guard = Guard::new(args.force);
    guard.read("input", &args.input)?;
    guard.write("output", Some(&args.output))?;
    let console = Console::new(args.verbosity, guard.stdout_is_taken());

    let destination = Destination::new(&args.output)?;
    let (args, target) = (args.clone(), destination.target());
    let summary =
        supervisor.finish(Instant::now(), None, move |stop| convert(&args, &target, stop))?;
    destination.commit()?;
    supervisor.release_signals();
    console.comment(summary);
    Ok(Exit::Success)
}

fn convert(args: &Args, target: &Target, stop: &Stop) -> Result<String> {
    let mut input = Input::open(&args.input)?;
    let options =
        ProofOptions { format: args.format, encoding: args.encoding, input_clauses: None };
    let mut reader = ProofReader::new(&mut input, options)?;
    let (format, from) = (reader.format(), reader.encoding());
    let is_text = args.text || (!args.binary && from == Encoding::Binary);
    let to = if is_text { Encoding::Text } else { Encoding::Binary };

    let mut writer = ProofWriter::new(target.open()?, format, to);
    let mut steps = 0u64;
    while !stop.load(Relaxed)
        && let Some(step) = reader.next_step()?
    {
        writer.write_step(step).with_context(|| target.cannot_write())?;
        steps += 1;
    }
    writer.finish().with_context(|| target.cannot_write())?;
    Ok(format!("{steps} steps of {format}, from {from} to {to}"))
}
