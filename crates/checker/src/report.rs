//! What a check found, and how much work that took.

use std::time::Duration;

use qedsat_formats::{ClauseId, Lit};

use crate::refusal::{Deletion, Refusal};
use crate::reproduction::Reproduction;

/// The outcome of a check that ran to its end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whether the kernel accepted the certificate.
    pub verdict: Verdict,
    /// The input clauses that the refutation uses, ascending, if they were asked for.
    pub core: Option<Vec<ClauseId>>,
    /// If the check was to [keep going](crate::Checker::keep_going), the steps that fail after the
    /// one in the verdict, in order. They have no assignment and no early deletions.
    pub later_refusals: Vec<Refusal>,
    /// The first 1,000 deletions of clauses that were not there.
    pub absent_deletions: Vec<Deletion>,
    /// If a lemma was refused and was to be [shrunk](crate::Checker::shrink_failure), the result.
    pub reproduction: Option<Reproduction>,
    /// In the proof of [many calls](crate::Checker::check_calls), the answers that have been accepted.
    pub answers: Vec<Answer>,
    /// Counts and times.
    pub statistics: Statistics,
}

impl Report {
    pub(crate) fn new(verdict: Verdict, statistics: Statistics) -> Report {
        Report {
            verdict,
            core: None,
            later_refusals: Vec::new(),
            absent_deletions: Vec::new(),
            reproduction: None,
            answers: Vec::new(),
            statistics,
        }
    }
}

/// What the proof of many calls shows of one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// The clauses so far have a model in which the assumptions hold.
    Satisfiable,
    /// They have none in which these assumptions hold.
    Unsatisfiable(Vec<Lit>),
    /// Nothing, as the caller's file says too.
    Unknown,
}

/// Whether a certificate holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The kernel accepted it.
    Verified,
    /// It is malformed, wrong or incomplete.
    NotVerified(Box<Refusal>),
}

impl From<Refusal> for Verdict {
    fn from(refusal: Refusal) -> Verdict {
        Verdict::NotVerified(Box::new(refusal))
    }
}

/// Counts and times of a check. What a kind of check does not do stays 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Lemmas read.
    pub lemmas: u64,
    /// Deletions read.
    pub deletions: u64,
    /// Deletions of units and reasons that were ignored.
    pub ignored_deletions: u64,
    /// Deletions of clauses that were not there.
    pub absent_deletions: u64,
    /// Lemmas that the kernel accepted.
    pub checked_lemmas: u64,
    /// Those of them that it checked in batches, on several threads.
    pub batched_lemmas: u64,
    /// Lemmas that needed a pivot or a witness in the pass that settled the verdict.
    pub rat_lemmas: u64,
    /// Lemmas whose hints bit-parallel propagation has found.
    pub lane_lemmas: u64,
    /// Hints that the kernel was given.
    pub hints: u64,
    /// Literals of RAT and witness candidates that the kernel read or looked up.
    pub candidate_literals: u64,
    /// Input clauses that the refutation uses.
    pub core_clauses: u64,
    /// Parts into which the proof was cut, of which one at a time was in memory.
    pub segments: u64,
    /// Bytes of hints and segments that went to temporary files.
    pub spilled_bytes: u64,
    /// Threads that searched for hints.
    pub threads: u64,
    /// The work of finding hints, over all threads: about one for each watch, clause or literal
    /// visited. With one thread it is the same on every run.
    pub ticks: u64,
    /// Wall time of [`Phase::Reading`].
    pub reading: Duration,
    /// Wall time of [`Phase::Elaborating`].
    pub elaborating: Duration,
    /// Wall time of [`Phase::Replaying`].
    pub replaying: Duration,
}

impl Statistics {
    /// The counts, by name.
    pub fn counts(&self) -> impl Iterator<Item = (&'static str, u64)> {
        [
            ("lemmas", self.lemmas),
            ("deletions", self.deletions),
            ("ignored_deletions", self.ignored_deletions),
            ("absent_deletions", self.absent_deletions),
            ("checked_lemmas", self.checked_lemmas),
            ("rat_lemmas", self.rat_lemmas),
            ("hints", self.hints),
            ("core_clauses", self.core_clauses),
            ("spilled_bytes", self.spilled_bytes),
            ("threads", self.threads),
            ("ticks", self.ticks),
            ("candidate_literals", self.candidate_literals),
            ("segments", self.segments),
            ("lane_lemmas", self.lane_lemmas),
            ("batched_lemmas", self.batched_lemmas),
        ]
        .into_iter()
    }

    /// The wall times, by name.
    pub fn times(&self) -> impl Iterator<Item = (&'static str, Duration)> {
        [
            ("reading", self.reading),
            ("elaborating", self.elaborating),
            ("replaying", self.replaying),
        ]
        .into_iter()
    }
}

/// A part of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The proof is read, in bytes. A hinted proof is checked on the way, and has no other phase.
    Reading,
    /// Hints are found, in lemmas.
    Elaborating,
    /// The kernel checks the hints, in lemmas.
    Replaying,
}

/// How far a check has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// What it is doing.
    pub phase: Phase,
    /// How much of that is done.
    pub done: u64,
    /// How much there is, unless the proof is a stream.
    pub total: Option<u64>,
}
