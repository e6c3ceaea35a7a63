//! The flags of `solve`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use qedsat::RuleSet;
use qedsat::formats::{Encoding, ProofFormat};
use qedsat_requests::{Engine, FormulaInput, Solve};

use super::proof::{Format, Rules};
use super::shared::{Framing, Maybe, Memory, Pairing, Pipeline, Search, Tolerance, Verbosity};
use super::shared::{certifies_by_default, evidence_folder, seconds};

const EXIT_CODES: &str = "Exit codes: 10 satisfiable, 20 unsatisfiable, 0 unknown, \
                          1 refused by the kernel or not as expected, 2 error.";

#[derive(clap::Args)]
#[command(after_help = EXIT_CODES)]
pub struct Args {
    /// A DIMACS, iCNF or AIGER file, plain or compressed; `-` is standard input
    #[arg(default_value = "-")]
    formula: PathBuf,

    /// The same as --proof
    #[arg(value_name = "PROOF", conflicts_with = "proof")]
    #[arg(conflicts_with = "engine")]
    proof_operand: Option<PathBuf>,

    #[command(flatten)]
    pub flags: Flags,

    #[command(flatten)]
    framing: Framing,
}

const EQUIV_EXIT_CODES: &str = "Exit codes: 10 they differ, 20 they are equivalent, 0 unknown, \
                                1 refused by the kernel or not as expected, 2 error.";

#[derive(clap::Args)]
#[command(after_help = EQUIV_EXIT_CODES)]
pub struct EquivArgs {
    /// A circuit without latches, in AIGER
    first: PathBuf,

    /// The circuit to compare it with
    second: PathBuf,

    #[command(flatten)]
    pub flags: Flags,

    #[command(flatten)]
    pairing: Pairing,
}

#[derive(clap::Args)]
pub struct Flags {
    /// Print an answer only after the kernel has checked it; QEDSAT_CERTIFY=1 does the same
    #[arg(long)]
    certify: bool,

    /// Search with a slower solver whose source is proved. It writes no proof and has no options
    #[arg(long, conflicts_with_all = ["certify", "proof", "format", "text"])]
    #[arg(conflicts_with_all = ["rules", "lrat", "binary", "settings", "seed", "shrink"])]
    #[arg(conflicts_with_all = ["no_factor", "plain"])]
    engine: Option<EngineName>,

    #[command(flatten)]
    tolerance: Tolerance,

    /// Answer every query of an iCNF file, and not only those up to the first satisfiable one
    #[arg(long, conflicts_with = "engine")]
    all_queries: bool,

    /// Print no `v` lines
    #[arg(short = 'n', long, alias = "no-witness")]
    pub no_model: bool,

    #[command(flatten)]
    certificate: CertificateArgs,

    #[command(flatten)]
    search: Search,

    /// How many searches work at once; 0 is one for each core [default: 1]
    #[arg(long, value_name = "N", conflicts_with = "engine")]
    pub threads: Option<usize>,

    /// Give up after this much wall time
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds)]
    pub time: Option<Duration>,

    #[command(flatten)]
    pub memory: Memory,

    /// Start no second thread; a signal then cannot end a wait for a file or a pipe
    #[arg(long, conflicts_with_all = ["certify", "time"])]
    pub single_thread: bool,

    /// List what --set takes, and exit
    #[arg(long)]
    pub list_options: bool,

    #[command(flatten)]
    pipeline: Pipeline,

    #[command(flatten)]
    pub verbosity: Verbosity,

    #[command(flatten)]
    borrowed: Borrowed,

    #[command(flatten)]
    circuit: CircuitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Circuits")]
struct CircuitArgs {
    /// Write the clauses as DIMACS, with the names of the ports
    #[arg(long, value_name = "PATH")]
    write_cnf: Option<PathBuf>,

    /// Write a counterexample as an AIGER witness
    #[arg(long, value_name = "PATH")]
    witness: Option<PathBuf>,

    /// Write a counterexample as a waveform
    #[arg(long, value_name = "PATH")]
    vcd: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Certificates")]
struct CertificateArgs {
    /// Write the proof to a file or a pipe; `-` is standard output
    #[arg(long, value_name = "PATH")]
    proof: Option<PathBuf>,

    /// The proof's format [default: lrat, dsr or lsr if its name ends so, else drat; see also --lidrup]
    #[arg(long)]
    format: Option<Format>,

    /// Write the proof as LIDRUP, which is text, as it is for an iCNF file or a name *.lidrup
    #[arg(long, conflicts_with_all = ["format", "lrat", "engine"])]
    lidrup: bool,

    /// With a LIDRUP proof, write each clause, query, model and core as an interaction file
    #[arg(long, value_name = "PATH", conflicts_with_all = ["format", "lrat", "engine"])]
    interactions: Option<PathBuf>,

    /// Write the proof as text, not binary
    #[arg(long, visible_alias = "no-binary", overrides_with = "binary")]
    text: bool,

    /// The rules that the proof may use [default: fresh for DRAT and LRAT, else substitution]
    #[arg(long)]
    rules: Option<Rules>,

    /// If there is a model, also write it to a file
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,

    /// Let an output replace a formula other than the input
    #[arg(short, long)]
    force: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "For callers of Kissat and CaDiCaL")]
struct Borrowed {
    /// The same as --format lrat --rules rup
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", value_parser = clap::builder::BoolishValueParser::new())]
    #[arg(action = clap::ArgAction::Set, default_value_t = false, conflicts_with = "format")]
    #[arg(hide_default_value = true, hide_possible_values = true)]
    lrat: bool,

    /// Whether the proof is binary
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", value_parser = clap::builder::BoolishValueParser::new())]
    #[arg(overrides_with = "text", hide_possible_values = true)]
    binary: Option<bool>,

    /// With 0, the same as --set shrink=0
    #[arg(long, value_name = "LEVEL")]
    shrink: Option<u8>,

    /// The same as --set factor=0 and, if a proof is written, --rules rup
    #[arg(long)]
    no_factor: bool,

    /// The same as --set simplify=0 and, if a proof is written, --rules rup
    #[arg(long)]
    plain: bool,

    /// Accepted, and without effect
    #[arg(long = "default", visible_aliases = ["sat", "unsat", "statistics", "no-colors"])]
    #[arg(aliases = ["no-color", "no-colours", "no-colour"])]
    _preset: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// DPLL, proved to reach the right answer
    VerifiedDpll,
    /// CDCL, far faster, and proved to reach the right answer too
    VerifiedCdcl,
}

impl Args {
    pub fn request(&self) -> Solve {
        (self.flags.request(self.formula.clone().into(), self.proof_operand.as_ref()))
            .frames(self.framing.frames)
            .ignore_outputs(self.framing.ignore_outputs)
    }
}

impl EquivArgs {
    pub fn request(&self) -> Solve {
        let miter = FormulaInput::Miter(self.first.clone(), self.second.clone());
        self.flags.request(miter, None).by_position(self.pairing.by_position)
    }
}

impl Flags {
    fn request(&self, formula: FormulaInput, proof_operand: Option<&PathBuf>) -> Solve {
        let Flags { certificate, borrowed, pipeline, circuit, .. } = self;
        let proof = certificate.proof.as_ref().or(proof_operand);
        let is_text = certificate.text || borrowed.binary == Some(false);
        let solve = Solve::new(formula)
            .certify(self.certify || certifies_by_default())
            .engine(self.engine.map(|name| match name {
                EngineName::VerifiedDpll => Engine::VerifiedDpll,
                EngineName::VerifiedCdcl => Engine::VerifiedCdcl,
            }))
            .relaxed(self.tolerance.relaxed)
            .strict(self.tolerance.strict.is_asked())
            .maybe(proof, Solve::proof)
            .maybe(circuit.write_cnf.as_ref(), Solve::write_cnf)
            .maybe(circuit.witness.as_ref(), Solve::witness)
            .maybe(circuit.vcd.as_ref(), Solve::vcd)
            .format(self.format())
            .lidrup(certificate.lidrup)
            .maybe(certificate.interactions.as_ref(), Solve::interactions)
            .all_queries(self.all_queries)
            .encoding(if is_text { Encoding::Text } else { Encoding::Binary })
            .rules(self.rules(proof.is_some()))
            .maybe(certificate.model.as_ref(), Solve::model)
            .force(certificate.force)
            .threads(self.threads)
            .conflicts(self.search.conflicts)
            .expect(pipeline.expect)
            .maybe(pipeline.json.as_ref(), Solve::json)
            .maybe(pipeline.record.as_ref(), Solve::record)
            .maybe(evidence_folder(), Solve::evidence);
        let solve = pipeline.notes.add_to(solve, Solve::label, Solve::attach);
        let solve =
            self.search.settings().fold(solve, |solve, (name, value)| solve.set(name, value));
        let is_off = [borrowed.shrink == Some(0), borrowed.no_factor, borrowed.plain];
        let off =
            ["shrink", "factor", "simplify"].into_iter().zip(is_off).filter(|&(_, is_off)| is_off);
        off.fold(solve, |solve, (name, _)| solve.set(name, 0))
    }

    fn format(&self) -> Option<ProofFormat> {
        self.certificate.format.map(Into::into).or(self.borrowed.lrat.then_some(ProofFormat::Lrat))
    }

    fn rules(&self, has_proof: bool) -> Option<RuleSet> {
        match self.certificate.rules {
            Some(rules) => Some(rules.into()),
            // Lean's `bv_decide` passes `--lrat`, and reads no fresh variables. Scripts pass the other
            // two for the same reason.
            None => {
                let Borrowed { lrat, no_factor, plain, .. } = self.borrowed;
                (lrat || ((no_factor || plain) && has_proof)).then_some(RuleSet::Rup)
            }
        }
    }
}

/// `words`, with Kissat's and CaDiCaL's `--switch=VALUE` as our plain switches.
pub fn respell(words: Vec<OsString>) -> Vec<OsString> {
    let mut are_operands = false;
    let respell = |word: OsString| {
        are_operands |= word == "--";
        let switch = word.to_str().filter(|_| !are_operands).and_then(|word| word.split_once('='));
        let is_on = switch.and_then(|(_, value)| match value {
            "true" | "false" => Some(value == "true"),
            _ => value.parse().ok().map(|level: u8| level > 0),
        });
        match (switch, is_on) {
            (Some((name @ ("--quiet" | "--verbose" | "--statistics"), _)), Some(is_on)) => {
                is_on.then(|| name.into())
            }
            (Some(("--factor", _)), Some(is_on)) => (!is_on).then(|| "--no-factor".into()),
            _ => Some(word),
        }
    };
    words.into_iter().filter_map(respell).collect()
}
