//! A copy of an incremental store, between two calls.

use super::{Proof, Sink, Store};

impl Store {
    /// The same clauses and fixed literals, with no decision, no watches and no propagator. Its proof goes
    /// on in `sink`, which must know the steps so far.
    pub(crate) fn copy(&self, sink: Option<Sink>) -> Store {
        let mut proof = Proof::new(sink, self.next_id().0 - 1);
        assert!(self.proof.hinted || !proof.hinted, "hints need the ids of the original");
        proof.conclusion = self.proof.conclusion;
        let mut copy = Store {
            arena: self.arena.clone(),
            young: self.young,
            states: self.states.clone(),
            irredundant: self.irredundant,
            redundant: self.redundant,
            removed: self.removed,
            stale: true,
            names: self.names.copy(),
            extension: self.extension.clone(),
            imports: self.imports.clone(),
            external: self.external.clone(),
            proof,
            ..Store::default()
        };
        copy.grow(self.variables());
        for &unit in self.trail.literals().iter().filter(|lit| self.is_fixed(lit.var())) {
            copy.fix_as(unit, self.proof.unit_of(unit.var()));
        }
        self.observed_variables().for_each(|variable| _ = copy.set_observed(variable, false));
        copy
    }
}
