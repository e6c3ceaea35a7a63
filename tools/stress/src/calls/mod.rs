//! Random sequences of calls to the incremental solver, each judged against a plain list of clauses.

mod generate;
mod referee;

use std::collections::BTreeMap;
use std::{fmt, panic};

use qedsat::{Limits, Options};

use referee::Referee;

/// One request to a solver.
#[derive(Clone, Debug)]
enum Request {
    Add(Vec<i32>),
    /// If there is a model, the values of `peeks` are read before the whole of it.
    Solve {
        assumptions: Vec<i32>,
        peeks: Vec<i32>,
    },
    /// Bars what the last model says of these variables, if there is one.
    Bar(Vec<i32>),
    Freeze(i32),
    Melt(i32),
    SetPhase(i32),
    ClearPhase(i32),
    Limit(Limits),
    /// The terminate callback says yes, once, after it has been asked that often.
    TerminateAfter(u64),
    Interrupt,
    /// A clause and a call that end in this number, which is no literal.
    Misuse(i32),
}

/// Requests with options. It is displayed one request a line.
#[derive(Clone)]
pub struct Script {
    options: Options,
    writes_lidrup: bool,
    requests: Vec<Request>,
}

/// How often each thing happened in a script that passed: the solver's statistics, and the kinds of
/// answer that were checked.
pub type Tally = BTreeMap<&'static str, u64>;

impl Script {
    /// The script of that seed. One in sixteen has the default options, and one in four writes LIDRUP.
    pub fn new(seed: u64) -> Script {
        let random = &mut fastrand::Rng::with_seed(seed);
        let requests = generate::requests(random);
        let is_default = random.u8(0..16) == 0;
        let options = if is_default { Options::default() } else { Options::random(seed) };
        Script { options, writes_lidrup: random.u8(0..4) == 0, requests }
    }

    /// Runs it on a solver that certifies and on one that does not, and checks everything.
    ///
    /// # Errors
    /// Says what went wrong, be it a panic.
    pub fn run(&self) -> Result<Tally, String> {
        let run = || {
            let mut referee = Referee::new(&self.options, self.writes_lidrup);
            for (index, request) in self.requests.iter().enumerate() {
                referee.make(request).map_err(|failure| format!("request {index}: {failure}"))?;
            }
            referee.into_tally().map_err(|failure| failure.to_string())
        };
        panic::catch_unwind(run).unwrap_or_else(|_| Err("panic".to_owned()))
    }

    /// A script that still fails, from which no run of requests can be dropped.
    pub fn shrink(mut self) -> Script {
        let mut width = self.requests.len();
        while width > 0 {
            let mut start = 0;
            while start < self.requests.len() {
                let mut shorter = self.clone();
                shorter.requests.drain(start..(start + width).min(self.requests.len()));
                if shorter.run().is_err() { self = shorter } else { start += width }
            }
            width /= 2;
        }
        self
    }
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (option, (name, value)) in Options::TABLE.iter().zip(self.options.values()) {
            if value != option.default {
                write!(f, "{name}={value} ")?;
            }
        }
        write!(f, "lidrup={}", self.writes_lidrup)?;
        self.requests.iter().try_for_each(|request| write!(f, "\n{request:?}"))?;
        writeln!(f)
    }
}
