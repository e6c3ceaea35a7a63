//! The incremental solver with its kernel.
//!
//! Invariant: when certifying, an answer leaves here only after the kernel has accepted it, and a
//! model is the very one that the kernel saw.

use std::any::Any;
use std::io;

use qedsat_checker::{Implied, ImpliedError, ImpliedSink, ModelError};
use qedsat_formats::{EventSink, Lemma, Lit, Model, ProofEvent, ProofSink};
use qedsat_solver::{Incremental, Options, Propagator, Reply, SolveError};

use crate::error::Error;
use crate::vouching::Vouching;

/// Where the events of all calls go.
pub type Events = Box<dyn EventSink + Send>;

pub(crate) struct Many {
    pub(crate) solver: Incremental,
    kernel: Option<Implied>,
    /// By variable, what the changes that the kernel has accepted make true.
    accepted: Vec<bool>,
    changes: Vec<Lit>,
}

impl Many {
    pub(crate) fn new(options: Options, certifies: bool, events: Option<Events>) -> Many {
        let (kernel, sink) = certifies.then(|| Implied::new(Incremental::MAX_VARIABLE)).unzip();
        let solver = match Tee::join(sink, events) {
            Some(events) => Incremental::with_events(options, events),
            None => Incremental::new(options, None),
        };
        Many { solver, kernel, accepted: Vec::new(), changes: Vec::new() }
    }

    pub(crate) fn copy(&self) -> Result<Many, Error> {
        let (kernel, sink) = self.kernel.as_ref().map(Implied::copy).unzip();
        let solver = self.solver.copy(Tee::join(sink, None))?;
        let mut copy =
            Many { solver, kernel, accepted: self.accepted.clone(), changes: Vec::new() };
        copy.keep_forgettable_inputs().map(|()| copy)
    }

    pub(crate) fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        if let Some(kernel) = &mut self.kernel {
            kernel.add_input(self.solver.next_id(), clause)?;
        }
        self.solver.add_clause(clause);
        Ok(())
    }

    /// A model comes with the reply, unless it can be left for later.
    pub(crate) fn solve(&mut self, assumptions: &[Lit]) -> Result<(Reply, Option<Model>), Error> {
        let reply = self.solver.solve(assumptions);
        let reply = self.checked(reply)?;
        let model = match (&reply, &self.kernel) {
            (Reply::Satisfiable, Some(_)) => {
                self.check_model(assumptions).map_err(|refusal| self.blame(refusal))?
            }
            (Reply::Unsatisfiable(failed), Some(kernel)) => {
                kernel.check_failure(failed, assumptions).map(|()| None)?
            }
            _ => None,
        };
        Ok((reply, model))
    }

    /// A refused step shows in the search as a failed write, so the kernel is asked first.
    pub(crate) fn checked<T>(&self, result: Result<T, SolveError>) -> Result<T, Error> {
        self.kernel.as_ref().map_or(Ok(()), Implied::check_steps)?;
        Ok(result?)
    }

    /// Returns the model if the kernel has had to see it whole.
    fn check_model(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, ImpliedError> {
        let Many { solver, kernel: Some(kernel), accepted, changes } = self else {
            return Ok(None);
        };
        if !kernel.can_follow(solver.variables()) {
            let model = solver.model().unwrap_or_else(|| Model::new(0, Vec::new()));
            return kernel.check_model(&model, assumptions).map(|()| Some(model));
        }
        changes.clear();
        solver.model_changes(changes);
        kernel.check_changes(changes, assumptions)?;
        accepted.resize(solver.variables() as usize + 1, false);
        changes.iter().for_each(|lit| accepted[lit.variable() as usize] = !lit.is_negative());
        Ok(None)
    }

    /// A false clause that the solver was free to forget is the propagator's fault.
    fn blame(&mut self, refusal: ImpliedError) -> Error {
        if let ImpliedError::Model(ModelError::Falsified { literals, .. }) = &refusal
            && self.solver.take_forgettable_inputs().clauses().any(|clause| clause == literals)
        {
            let literals = Lit::as_dimacs(literals);
            let why = format!("accepted a model against its own forgettable clause {literals:?}");
            return SolveError::Propagator(why).into();
        }
        refusal.into()
    }

    /// The value in the model of the last call, if that did not come with the reply.
    #[inline]
    pub(crate) fn value(&self, lit: Lit) -> Option<bool> {
        if self.kernel.is_none() {
            return self.solver.value(lit);
        }
        Some((self.accepted.get(lit.variable() as usize) == Some(&true)) != lit.is_negative())
    }

    /// That whole model.
    pub(crate) fn model(&self) -> Option<Model> {
        if self.kernel.is_none() {
            return self.solver.model();
        }
        let raised = (0..).zip(&self.accepted).filter_map(|(variable, &is)| is.then_some(variable));
        Some(Model::new(self.solver.variables(), raised.collect()))
    }

    pub(crate) fn connect(&mut self, propagator: Box<dyn Propagator>) -> Result<(), Error> {
        self.disconnect()?;
        self.solver.connect(match &self.kernel {
            Some(kernel) => Box::new(Vouching { propagator, voucher: kernel.voucher() }),
            None => propagator,
        });
        Ok(())
    }

    pub(crate) fn disconnect(&mut self) -> Result<Option<Box<dyn Propagator>>, Error> {
        self.keep_forgettable_inputs()?;
        let connected = self.solver.disconnect();
        if self.kernel.is_none() {
            return Ok(connected);
        }
        let vouching = connected.and_then(|it| (it as Box<dyn Any>).downcast::<Vouching>().ok());
        Ok(vouching.map(|vouching| vouching.propagator))
    }

    pub(crate) fn propagator(&mut self) -> Option<&mut dyn Propagator> {
        let connected = self.solver.propagator()?;
        if self.kernel.is_none() {
            return Some(connected);
        }
        Some(&mut *(connected as &mut dyn Any).downcast_mut::<Vouching>()?.propagator)
    }

    /// The propagator may no longer see to its forgettable clauses, which the proof has as inputs.
    pub(crate) fn keep_forgettable_inputs(&mut self) -> Result<(), Error> {
        self.solver.take_forgettable_inputs().clauses().try_for_each(|it| self.add_clause(it))
    }

    pub(crate) fn trusted_clauses(&self) -> Option<u64> {
        self.kernel.as_ref().map(Implied::trusted_clauses)
    }
}

/// Hands each event to the kernel, and then to the caller's sink.
struct Tee {
    kernel: ImpliedSink,
    events: Option<Events>,
}

impl Tee {
    fn join(kernel: Option<ImpliedSink>, events: Option<Events>) -> Option<Events> {
        match kernel {
            Some(kernel) => Some(Box::new(Tee { kernel, events })),
            None => events,
        }
    }
}

impl EventSink for Tee {
    fn wants_hints(&self) -> bool {
        true
    }

    fn wants_deleted_literals(&self) -> bool {
        self.events.as_ref().is_some_and(|events| events.wants_deleted_literals())
    }

    fn wants_interactions(&self) -> bool {
        self.events.as_ref().is_some_and(|events| events.wants_interactions())
    }

    fn takes_definitions(&self) -> bool {
        self.events.as_ref().is_none_or(|events| events.takes_definitions())
    }

    fn event(&mut self, event: &ProofEvent) -> io::Result<()> {
        match *event {
            ProofEvent::Input { id, .. } => self.kernel.cite_vouched(id)?,
            ProofEvent::Lemma(Lemma { id, literals, hints, .. }) => {
                self.kernel.add(id, literals, hints)?
            }
            ProofEvent::Delete { id, .. } => self.kernel.delete(id, &[])?,
            _ => {}
        }
        self.events.as_mut().map_or(Ok(()), |events| events.event(event))
    }

    fn finish(&mut self) -> io::Result<()> {
        self.events.take().map_or(Ok(()), |mut events| events.finish())
    }
}
