//! Forking: copies of a store that go on by themselves, while the original keeps the proof and the
//! way back to a model of the input.
//!
//! A fork writes its steps to a sink of its own, with provisional ids and fresh variables. Whoever
//! merges them writes them through the original.

use qedsat_formats::{self as file, ClauseId, ForkSink, Hint, Lemma, ProofEvent};

use super::share::{Outbox, SharedClause};
use super::{Cursor, Fault, Proof, Sink, Store};
use crate::Control;
use crate::base::{Table, Var};

/// What the proof's sink wants of each step.
#[derive(Clone, Copy)]
pub(crate) struct Wants {
    pub(crate) hints: bool,
    pub(crate) deleted_literals: bool,
}

impl Store {
    /// None if no proof is written.
    pub(crate) fn proof_wants(&self) -> Option<Wants> {
        let Proof { hinted, deletes_literals, .. } = self.proof;
        self.proof
            .is_written()
            .then_some(Wants { hints: hinted, deleted_literals: deletes_literals })
    }

    /// Tells the sink that there will be that many `forks`. Returns its sinks for them, if it has any, and
    /// whether it wants their steps merged.
    pub(crate) fn fork_proof(&mut self, forks: usize) -> (Vec<Box<dyn ForkSink>>, bool) {
        // A consumer holds the clauses without their watches, so it is left half as much as the solver.
        let memory = self.control.memory_limit().map_or(usize::MAX, |limit| limit / 2);
        match self.proof.sink.as_mut().map_or(Ok(None), |sink| sink.fork(forks, memory)) {
            Ok(Some(forks)) => return (forks.sinks, forks.wants_merged),
            Ok(None) => {}
            Err(error) => {
                self.proof.sink = None;
                self.adopt_fault(Fault::Proof(error));
            }
        }
        (Vec::new(), true)
    }

    /// One of `forks` copies, unwatched. Its lemmas get the ids after `last_id`. The store must just have
    /// been renumbered.
    pub(crate) fn fork(
        &self,
        forks: usize,
        last_id: u64,
        sink: Option<Sink>,
        control: Control,
    ) -> Store {
        assert!(self.active_variables() == self.variables() && !self.is_incremental());
        let mut proof = Proof::new(sink, last_id);
        proof.dialect = self.proof.dialect.clone();
        let mut fork = Store {
            arena: self.arena.clone(),
            young: self.young,
            blocking_literals: self.blocking_literals,
            position_saving: self.position_saving,
            states: self.states.clone(),
            irredundant: self.irredundant,
            redundant: self.redundant,
            names: self.names.fork(forks),
            external: self.external.clone(),
            parities: self.parities.as_ref().map(|parities| Box::new(parities.fork())),
            outbox: Some(Outbox::new(self.names.origin_count())),
            proof,
            control,
            ..Store::default()
        };
        fork.grow(self.variables());
        fork.adapt_to_memory_limit();
        fork
    }

    /// Frees the clauses, which stay in the proof for the forks.
    pub(crate) fn leave_clauses_to_forks(&mut self) {
        (self.arena, self.young) = (self.arena.sibling(), Cursor::default());
        (self.irredundant, self.redundant) = (0, 0);
    }

    /// Shows `visit` each clause as the proof has it.
    pub(crate) fn visit_in_proof(&self, mut visit: impl FnMut(ClauseId, &[file::Lit])) {
        let mut literals = Vec::new();
        for clause in self.clauses() {
            literals.clear();
            literals.extend(self.literals(clause).iter().map(|&lit| self.names.external(lit)));
            visit(self.arena.id(clause), &literals);
        }
    }

    /// The literals of a clause that the forks share, as the proof has them.
    pub(crate) fn in_proof(&self, clause: SharedClause) -> impl Iterator<Item = file::Lit> {
        clause.literals.iter().map(|&lit| self.names.external_of_origin(lit))
    }

    /// The largest variable that the input or the proof has named.
    pub(crate) fn last_named(&self) -> u32 {
        self.names.last_named()
    }

    /// The proof's name for the next fresh variable of some fork.
    pub(crate) fn name_fresh_variable(&mut self) -> u32 {
        self.names.take_fresh().expect("each fork has only its share of the numbers")
    }

    pub(crate) fn log_forked_lemma(&mut self, literals: &[file::Lit], hints: &[Hint]) -> ClauseId {
        let id = self.proof.ids.allocate();
        if literals.is_empty() {
            self.proof.conclusion = id;
        }
        self.log_event(&ProofEvent::Lemma(Lemma { id, literals, hints, ..Lemma::default() }));
        id
    }

    pub(crate) fn log_forked_deletion(&mut self, id: ClauseId, literals: &[file::Lit]) {
        if !self.withholds_learned(literals) {
            self.log_event(&ProofEvent::Delete { id, literals });
        }
    }

    /// Shows the caller the clauses that a fork has shared, if it wants to see them.
    pub(crate) fn export_shared<'a>(&mut self, clauses: impl Iterator<Item = SharedClause<'a>>) {
        let mut literals = Vec::new();
        for clause in clauses {
            literals.clear();
            literals.extend(clause.literals.iter().filter_map(|&name| self.find_shared(name)));
            self.export_learned(&literals);
        }
    }

    /// Puts on the trail the model of a fork, which gives a value to each origin.
    pub(crate) fn adopt_model(&mut self, values: &Table<Var, bool>) {
        for var in self.vars() {
            self.trail.push_root(var.with_value(values[self.names.origin(var.positive()).var()]));
        }
    }

    pub(crate) fn adopt_fault(&mut self, fault: Fault) {
        self.fault.get_or_insert(fault);
    }
}
