//! All that a solver does to its clauses, as one stream of events.
//!
//! A [`ProofSink`] takes the lemmas and deletions that refute one formula. An [`EventSink`] also
//! learns of the *interactions*: inputs, queries and their conclusions, and clauses that are
//! weakened and restored. That is what the proof of an incremental solver needs (Fazekas, Pollitt,
//! Fleury and Biere, "Certifying Incremental SAT Solving", 2024).

use std::io;

use crate::{ClauseId, Forks, Lemma, Lit, Model, ProofSink};

/// One thing that a solver has done.
///
/// A clause is *live* from its `Input` or `Lemma` until its `Delete`, except between a `Weaken` and
/// the next `Restore`. Hints name only live clauses. Inputs and lemmas are numbered together from
/// 1, in the order of their events. For a sink that wants no hints, any id may be 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofEvent<'a> {
    /// The caller has added a clause, or during a query its propagator has. A propagator's is never left out.
    Input {
        /// The clause's id.
        id: ClauseId,
        /// The clause, as the caller gave it.
        literals: &'a [Lit],
    },
    /// The solver has derived a clause.
    Lemma(Lemma<'a>),
    /// A live clause is dropped for good.
    Delete {
        /// The clause's id.
        id: ClauseId,
        /// The clause, if the sink wants deleted literals.
        literals: &'a [Lit],
    },
    /// A live clause is set aside, though the others need not imply it. Models still satisfy it.
    /// A solver that can never need the clause again deletes it instead.
    Weaken {
        /// The clause's id.
        id: ClauseId,
        /// The clause, in any order.
        literals: &'a [Lit],
    },
    /// A weakened clause is live again.
    Restore {
        /// The id that the clause had.
        id: ClauseId,
        /// The clause, in any order.
        literals: &'a [Lit],
    },
    /// The caller asks for a model of the inputs so far. One `Conclusion` follows before the next
    /// query.
    Query {
        /// The literals that the model must make true.
        assumptions: &'a [Lit],
    },
    /// The answer to the last query.
    Conclusion(Conclusion<'a>),
}

/// The answer to a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conclusion<'a> {
    /// This model satisfies the inputs and the assumptions.
    Satisfiable(&'a Model),
    /// The inputs have no model in which the `failed` assumptions hold.
    Unsatisfiable {
        /// Some of the assumptions, or none.
        failed: &'a [Lit],
        /// The live lemma that consists of their negations.
        lemma: ClauseId,
    },
    /// The solver has given up.
    Unknown,
}

/// A consumer of proof events. After an error, the producer calls nothing more.
///
/// ```
/// use std::io;
///
/// use qedsat_formats::{EventSink, ProofEvent};
///
/// struct CountQueries(u64);
///
/// impl EventSink for CountQueries {
///     fn wants_hints(&self) -> bool {
///         false
///     }
///
///     fn event(&mut self, event: &ProofEvent) -> io::Result<()> {
///         self.0 += u64::from(matches!(event, ProofEvent::Query { .. }));
///         Ok(())
///     }
/// }
///
/// let mut sink = CountQueries(0);
/// sink.event(&ProofEvent::Query { assumptions: &[] })?;
/// assert_eq!(sink.0, 1);
/// # Ok::<(), io::Error>(())
/// ```
pub trait EventSink {
    /// Whether events need ids and hints. If not, the producer may leave both out.
    fn wants_hints(&self) -> bool;

    /// Whether a deletion needs its literals. If not, the producer may leave them out.
    fn wants_deleted_literals(&self) -> bool {
        true
    }

    /// Whether it needs more than lemmas and deletions. If not, the producer may leave out all
    /// other events, and so need not work out a whole model for each query.
    fn wants_interactions(&self) -> bool {
        true
    }

    /// Whether a lemma may define a fresh variable. If not, an incremental solver keeps to RUP.
    fn takes_definitions(&self) -> bool {
        true
    }

    /// Takes the next event.
    fn event(&mut self, event: &ProofEvent) -> io::Result<()>;

    /// As [`ProofSink::fork`].
    fn fork(&mut self, _count: usize, _memory: usize) -> io::Result<Option<Forks>> {
        Ok(None)
    }

    /// Ends the stream. When this returns `Ok`, every event has reached its destination.
    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Passes the lemmas and deletions of a stream to a [`ProofSink`], for which a weakened clause
/// simply stays live.
#[derive(Debug)]
pub struct SinkAdapter<S: ?Sized>(Box<S>);

impl<S: ProofSink + ?Sized> SinkAdapter<S> {
    /// An adapter in front of `sink`.
    pub fn new(sink: Box<S>) -> SinkAdapter<S> {
        SinkAdapter(sink)
    }
}

impl<S: ProofSink + ?Sized> EventSink for SinkAdapter<S> {
    fn wants_hints(&self) -> bool {
        self.0.wants_hints()
    }

    fn wants_deleted_literals(&self) -> bool {
        self.0.wants_deleted_literals()
    }

    fn wants_interactions(&self) -> bool {
        false
    }

    #[inline]
    fn event(&mut self, event: &ProofEvent) -> io::Result<()> {
        match *event {
            ProofEvent::Lemma(Lemma { id, literals, witness: [], hints, .. }) => {
                self.0.add(id, literals, hints)
            }
            ProofEvent::Lemma(Lemma { id, literals, witness, substitution, hints }) => {
                self.0.add_witnessed(id, literals, witness, substitution, hints)
            }
            ProofEvent::Delete { id, literals } => self.0.delete(id, literals),
            ProofEvent::Input { .. }
            | ProofEvent::Weaken { .. }
            | ProofEvent::Restore { .. }
            | ProofEvent::Query { .. }
            | ProofEvent::Conclusion(_) => Ok(()),
        }
    }

    fn fork(&mut self, count: usize, memory: usize) -> io::Result<Option<Forks>> {
        self.0.fork(count, memory)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.0.finish()
    }
}

/// Hands out clause ids, ascending and without gaps.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClauseIds {
    last: u64,
}

impl ClauseIds {
    /// The ids that follow those of that many clauses.
    pub fn after(clauses: u64) -> ClauseIds {
        ClauseIds { last: clauses }
    }

    /// The id that [`ClauseIds::allocate`] will return next.
    #[inline]
    pub fn peek(&self) -> ClauseId {
        ClauseId(self.last + 1)
    }

    /// Takes the next id.
    #[inline]
    pub fn allocate(&mut self) -> ClauseId {
        self.last += 1;
        ClauseId(self.last)
    }
}

/// Hands out the variables of a range that no input uses, ascending. The default has none.
///
/// ```
/// use qedsat_formats::{FreshVariables, Lit};
///
/// let mut own = FreshVariables::above(Lit::MAX_VARIABLE - 3);
/// let mut other = own.split_off(2);
/// assert_eq!([own.allocate(), own.allocate()], [Some(Lit::MAX_VARIABLE - 2), None]);
/// assert_eq!(other.allocate(), Some(Lit::MAX_VARIABLE - 1));
/// assert_eq!(other.split_off(5).remaining(), 1);
/// assert_eq!(other.allocate(), None);
/// ```
#[derive(Debug, Default, PartialEq, Eq)]
pub struct FreshVariables {
    /// The range is `taken + 1..=last`.
    taken: u32,
    last: u32,
}

impl FreshVariables {
    /// All variables above `variable` that a file may name.
    pub fn above(variable: u32) -> FreshVariables {
        FreshVariables { taken: variable.min(Lit::MAX_VARIABLE), last: Lit::MAX_VARIABLE }
    }

    /// How many are left.
    pub fn remaining(&self) -> u32 {
        self.last - self.taken
    }

    /// Takes the least that is left.
    pub fn allocate(&mut self) -> Option<u32> {
        (self.remaining() > 0).then(|| {
            self.taken += 1;
            self.taken
        })
    }

    /// Gives the greatest `count`, or all if there are fewer, to another producer of the same proof.
    pub fn split_off(&mut self, count: u32) -> FreshVariables {
        let last = self.last;
        self.last -= count.min(self.remaining());
        FreshVariables { taken: self.last, last }
    }
}
