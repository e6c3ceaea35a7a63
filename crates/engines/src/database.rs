//! How clauses enter on the root level, and how a reduction forgets learned ones.
//!
//! Invariant: the stored inputs and the root level imply the formula, and all that is stored follows
//! from the formula.

use crate::arena::{Arena, INPUT};
use crate::fault::Fault;
use crate::propagator::Propagator;
use crate::retention::{aged, badness, fresh_note, tolerance};
use crate::trail::{FALSE, TRUE};

#[derive(Clone, Debug)]
pub(crate) struct Database {
    pub(crate) propagator: Propagator,
    pub(crate) has_empty_clause: bool,
    /// The unassigned literals of the clause that is being admitted.
    remains: Vec<u32>,
}

impl Database {
    //@ requires is_code_count codes
    //@ ensures is_rooted result /\ span result.propagator = codes
    //@ ensures forall v [admits v result]. is_consistent v -> admits v result
    pub(crate) fn new(codes: usize) -> Database {
        Database {
            propagator: Propagator::new(codes),
            has_empty_clause: false,
            remains: Vec::new(),
        }
    }

    /// Adds what the root level leaves of `clause`.
    //@ requires is_rooted self /\ are_codes clause (span self.propagator) /\ is_distinct clause
    //@ requires note < MOST_CODES
    //@ refuses is_full self.propagator (old (span self.propagator))
    //@ ensures settles self (old self)
    //@ ensures forall v [admits v (old self)]. admits v (old self) -> holds v clause -> admits v self
    //@ ensures note = INPUT -> forall v [answers v self]. answers v self -> holds v clause
    pub(crate) fn admit(&mut self, clause: &[u32], note: u32) -> Result<(), Fault> {
        if !self.strip(clause) {
            return Ok(());
        }
        if self.remains.is_empty() {
            self.has_empty_clause = true;
        } else if self.remains.len() == 1 {
            self.propagator.fix(self.remains[0]);
        } else {
            self.propagator.attach(&self.remains, note)?;
        }
        Ok(())
    }

    /// Puts the unassigned literals of `clause` in `remains`. Returns false if it has a true one.
    //@ requires is_rooted self /\ are_codes clause (span self.propagator) /\ is_distinct clause
    //@ ensures result -> are_open self.remains self.propagator.trail.values /\ is_distinct self.remains
    //@ ensures forall v [respects v self.propagator.trail.values self.propagator.trail.origins].
    //@   respects v self.propagator.trail.values self.propagator.trail.origins
    //@   -> (holds v clause <-> not result \/ holds v self.remains)
    fn strip(&mut self, clause: &[u32]) -> bool {
        self.remains.clear();
        //@ invariant are_open self.remains self.propagator.trail.values /\ is_distinct self.remains
        //@ invariant is_stripped self.remains clause code_index self.propagator.trail.values
        for &code in clause {
            let value = self.propagator.trail.value(code);
            if value == TRUE {
                //@ assert (origin_of self.propagator.trail.origins code).level = ROOT
                return false;
            }
            if value != FALSE {
                self.remains.push(code);
            }
        }
        //@ assert forall i [nth clause i]. 0 <= i < len clause
        //@   -> contains self.remains clause[i] \/ (origin_of self.propagator.trail.origins clause[i]).level = ROOT
        true
    }

    /// Notes that the `clauses` are in use.
    //@ requires propagator_ok self.propagator /\ are_clauses clauses self.propagator.arena.words
    //@ ensures propagator_ok self.propagator /\ keeps self.propagator (old self.propagator)
    pub(crate) fn renew(&mut self, clauses: &[u32]) {
        //@ invariant propagator_ok self.propagator /\ keeps self.propagator (old self.propagator)
        //@ invariant are_clauses clauses self.propagator.arena.words
        for &clause in clauses {
            let note = self.propagator.arena.note(clause);
            if note != INPUT {
                self.propagator.annotate(clause, fresh_note(note / 4));
            }
        }
    }

    /// Stores anew the clauses that are worth it. Binary ones go first, so that their watches do.
    //@ requires is_rooted self
    //@ refuses is_full self.propagator (old (span self.propagator))
    //@ ensures settles self (old self) /\ forall v [admits v (old self)]. admits v (old self) -> admits v self
    pub(crate) fn reduce(&mut self) -> Result<(), Fault> {
        let limit = tolerance(&self.propagator.arena);
        let former = self.propagator.detach_all();
        //@ assert forall v [admits v (old self)]. admits v (old self) -> admits v self
        self.readmit(&former, limit, 2, 2)?;
        self.readmit(&former, limit, 3, usize::MAX)
    }

    /// Admits the clauses of `former` whose badness and length are within the bounds.
    //@ requires is_rooted self /\ arena_ok former.words /\ codes_below former.words (span self.propagator)
    //@ refuses is_full self.propagator (old (span self.propagator))
    //@ ensures restores self (old self) former.words shortest longest (len former.words)
    fn readmit(
        &mut self,
        former: &Arena,
        limit: usize,
        shortest: usize,
        longest: usize,
    ) -> Result<(), Fault> {
        let extent = former.extent();
        let mut clause: u32 = 0;
        //@ invariant is_boundary former.words clause /\ restores self (old self) former.words shortest longest clause
        //@ variant len former.words - clause
        while clause < extent {
            let literals = former.literals(clause);
            //@ assert forall v [supports v former.words clause | holds v literals].
            //@   supports v former.words clause <-> holds v literals
            let is_wanted = shortest <= literals.len() && literals.len() <= longest;
            if is_wanted && badness(former, clause) <= limit {
                self.admit(literals, aged(former.note(clause)))?;
            }
            clause = former.after(clause);
        }
        Ok(())
    }
}
