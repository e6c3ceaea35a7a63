//! The flags of `check`.

use std::path::PathBuf;
use std::time::Duration;

use qedsat::formats::{Encoding, ProofFormat};
use qedsat_requests::{Check, FormulaInput};

use super::shared::{
    Effort, Framing, Isolation, Maybe, Pairing, Pipeline, Tolerance, Verbosity, encoding,
};

const EXIT_CODES: &str = "Exit codes: 0 verified, 1 not verified, 2 error or not finished.";

#[derive(clap::Args)]
#[command(after_help = EXIT_CODES)]
pub struct Args {
    /// A DIMACS, iCNF or AIGER file, plain or compressed; `-` is standard input
    formula: PathBuf,

    /// A proof, a job folder or, with --model, a solver's output; `-` is standard input
    #[arg(default_value = "-")]
    certificate: PathBuf,

    /// With three files, the first two are the circuits of `equiv`, and this is the certificate
    #[arg(value_name = "CERTIFICATE_OF_TWO")]
    third: Option<PathBuf>,

    /// Check a model, given as `s` and `v` lines, instead of a refutation
    #[arg(long, conflicts_with_all = PROOF_FLAGS)]
    model: bool,

    /// drat, lrat, dpr, lpr, dsr, lsr or frat [default: by content, then by name]
    #[arg(long)]
    format: Option<ProofFormat>,

    /// binary or text [default: by content]
    #[arg(long, value_parser = encoding)]
    encoding: Option<Encoding>,

    /// Check every lemma, forward, whether or not the refutation needs it
    #[arg(short = 'f', long)]
    all_steps: bool,

    /// Honour deletions of units and reasons, which are otherwise ignored
    #[arg(long)]
    unit_deletions: bool,

    /// Refuse a proof that needs more than unit propagation
    #[arg(short = 'U', long)]
    rup_only: bool,

    /// Check every lemma, and list all that fail
    #[arg(long)]
    keep_going: bool,

    /// Refuse a LIDRUP proof that ends at the first satisfiable query of an iCNF file
    #[arg(long)]
    all_queries: bool,

    /// On a refusal, write a small formula and proof that fail in the same way
    #[arg(long, value_name = "FOLDER")]
    shrink_failure: Option<PathBuf>,

    /// Read the certificate while it is written; if no writer is seen, wait this long for more [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = patience)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "10")]
    follow: Option<Duration>,

    #[command(flatten)]
    tolerance: Tolerance,

    #[command(flatten)]
    isolation: Isolation,

    #[command(flatten)]
    pub effort: Effort,

    #[command(flatten)]
    outputs: Outputs,

    #[command(flatten)]
    pipeline: Pipeline,

    #[command(flatten)]
    pub verbosity: Verbosity,

    #[command(flatten)]
    borrowed: Borrowed,

    #[command(flatten)]
    framing: Framing,

    #[command(flatten)]
    pairing: Pairing,
}

fn patience(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds")
}

const PROOF_FLAGS: [&str; 13] = [
    "format",
    "encoding",
    "all_steps",
    "unit_deletions",
    "rup_only",
    "keep_going",
    "shrink_failure",
    "core",
    "core_ids",
    "trim",
    "lrat",
    "text_trim",
    "text_lrat",
];

#[derive(clap::Args)]
#[command(next_help_heading = "Outputs, written only if the proof is verified")]
#[command(group = clap::ArgGroup::new("cores").multiple(true))]
struct Outputs {
    /// The input clauses that the refutation needs, as DIMACS
    #[arg(short, long, value_name = "PATH", group = "cores")]
    core: Option<PathBuf>,

    /// The numbers of those clauses, one a line
    #[arg(long, value_name = "PATH", group = "cores")]
    core_ids: Option<PathBuf>,

    /// Start the core with the formula's comment lines
    #[arg(long, requires = "core")]
    core_comments: bool,

    /// Shrink the core until no clause can be dropped
    #[arg(long, requires = "cores")]
    minimal_core: bool,

    /// The lemmas that the refutation needs, as DRAT
    #[arg(long, value_name = "PATH")]
    trim: Option<PathBuf>,

    /// The lemmas that the refutation needs, with hints, as LRAT
    #[arg(long, value_name = "PATH")]
    lrat: Option<PathBuf>,

    /// Write these proofs as text, not binary
    #[arg(long)]
    text: bool,

    /// Let an output replace a formula other than the input
    #[arg(long)]
    force: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "For callers of drat-trim")]
struct Borrowed {
    /// The same as --trim, but text unless -C is given
    #[arg(short = 'l', value_name = "PATH", conflicts_with = "trim")]
    text_trim: Option<PathBuf>,

    /// The same as --lrat, but text unless -C is given
    #[arg(short = 'L', value_name = "PATH", conflicts_with = "lrat")]
    text_lrat: Option<PathBuf>,

    /// Make -l and -L write binary
    #[arg(short = 'C', conflicts_with = "text")]
    binary_outputs: bool,

    /// The same as --encoding binary
    #[arg(short = 'i', conflicts_with_all = ["encoding", "text_input"])]
    binary_input: bool,

    /// The same as --encoding text
    #[arg(short = 'I', conflicts_with = "encoding")]
    text_input: bool,
}

impl Args {
    pub fn request(&self) -> Check {
        let Args { outputs, borrowed, pipeline, .. } = self;
        let binary = borrowed.binary_input.then_some(Encoding::Binary);
        let text = borrowed.text_input.then_some(Encoding::Text);
        let (first, second) = (self.formula.clone(), self.certificate.clone());
        let check = match &self.third {
            Some(certificate) => Check::new(FormulaInput::Miter(first, second), certificate),
            None => Check::new(first, second),
        };
        (pipeline.notes.add_to(check, Check::label, Check::attach))
            .frames(self.framing.frames)
            .ignore_outputs(self.framing.ignore_outputs)
            .by_position(self.pairing.by_position)
            .model(self.model)
            .format(self.format)
            .all_queries(self.all_queries)
            .encoding(self.encoding.or(binary).or(text))
            .all_steps(self.all_steps)
            .unit_deletions(self.unit_deletions)
            .rup_only(self.rup_only)
            .keep_going(self.keep_going)
            .follow(self.follow)
            .maybe(self.shrink_failure.as_ref(), Check::shrink_failure)
            .relaxed(self.tolerance.relaxed)
            .strict(self.tolerance.strict.is_asked())
            .isolated(self.isolation.isolated)
            .threads(self.effort.threads)
            .maybe(outputs.core.as_ref(), Check::core)
            .maybe(outputs.core_ids.as_ref(), Check::core_ids)
            .core_comments(outputs.core_comments)
            .minimal_core(outputs.minimal_core)
            .maybe(self.output(&outputs.trim, &borrowed.text_trim), |check, (path, encoding)| {
                check.trim(path, encoding)
            })
            .maybe(self.output(&outputs.lrat, &borrowed.text_lrat), |check, (path, encoding)| {
                check.lrat(path, encoding)
            })
            .force(outputs.force)
            .expect(pipeline.expect)
            .maybe(pipeline.json.as_ref(), Check::json)
            .maybe(pipeline.record.as_ref(), Check::record)
    }

    /// A proof that one of our flags, or one of drat-trim's, asks for.
    fn output(
        &self,
        ours: &Option<PathBuf>,
        theirs: &Option<PathBuf>,
    ) -> Option<(PathBuf, Encoding)> {
        let is_text = self.outputs.text || (theirs.is_some() && !self.borrowed.binary_outputs);
        Some((
            ours.clone().or(theirs.clone())?,
            if is_text { Encoding::Text } else { Encoding::Binary },
        ))
    }
}
