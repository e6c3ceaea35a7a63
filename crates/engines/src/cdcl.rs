//! Conflict-driven clause learning.
//!
//! Invariant: each conflict since the last restart has lowered the trail's potential, which starts
//! within a budget that depends on the variables alone. So restarts stop once their interval has grown
//! beyond that budget, and the search then ends.

use crate::arena::{INPUT, NO_CLAUSE};
use crate::codes::{NONE, code_count, decode, encode};
use crate::database::Database;
use crate::fault::Fault;
use crate::levels::ROOT;
use crate::minimizer::{Minimizer, asserting_clause};
use crate::queue::Queue;
use crate::resolver::Resolver;
use crate::retention::fresh_note;
use crate::schedule::Schedule;

/// A CDCL solver, proved to reach the right answer unless its clauses fill 8 GiB.
#[derive(Clone, Debug)]
pub struct Cdcl {
    database: Database,
    resolver: Resolver,
    minimizer: Minimizer,
    queue: Queue,
    schedule: Schedule,
    has_started: bool,
    is_satisfied: bool,
    /// Set during each change, so that it stays set after one that broke off.
    is_spoiled: bool,
}

impl Cdcl {
    /// A solver for clauses over the variables from 1 to `variables`.
    ///
    /// # Errors
    /// If those are too many.
    //@ ensures cdcl_ok result variables /\ forall m. allows result m
    //@ ensures not result.has_started /\ not result.is_spoiled
    //@ refuses variables >= 0x4000_0000
    pub fn new(variables: u32) -> Result<Cdcl, Fault> {
        let codes = code_count(variables)?;
        let database = Database::new(codes);
        //@ apply starts_in_budget database.propagator.trail
        Ok(Cdcl {
            database,
            resolver: Resolver::new(codes),
            minimizer: Minimizer::new(codes),
            queue: Queue::new(codes),
            schedule: Schedule::new(),
            has_started: false,
            is_satisfied: false,
            is_spoiled: false,
        })
    }

    /// Adds a clause of the formula.
    ///
    /// # Errors
    /// If it holds a number that is no literal, there is no room, or the search has started.
    //@ requires is_usable self
    //@ refuses is_stuck self (old self) \/ (self = old self
    //@   /\ (self.has_started \/ not are_literals_up_to (div (span self.database.propagator) 2 - 1) literals))
    //@ ensures is_usable self /\ span self.database.propagator = old (span self.database.propagator)
    //@ ensures forall m. allows (old self) m -> satisfies m literals -> allows self m
    //@ ensures forall m. accepts self m -> accepts (old self) m /\ satisfies m literals
    pub fn add_clause(&mut self, literals: &[i32]) -> Result<(), Fault> {
        if self.is_spoiled {
            return Err(Fault::Lost);
        }
        if self.has_started {
            return Err(Fault::Started);
        }
        let clause = encode(literals, self.database.propagator.trail.values.len())?;
        self.is_spoiled = true;
        self.resolver.seen.take_once(&clause);
        self.database.admit(&self.resolver.seen.touched, INPUT)?;
        //@ apply starts_in_budget self.database.propagator.trail
        //@ assert parts_ok self
        self.is_spoiled = false;
        Ok(())
    }

    /// Propagates, and then learns from the conflict, restarts or decides; unless the answer is known.
    ///
    /// # Errors
    /// If there is no room for a clause. The solver is of no use after that.
    //@ requires is_usable self
    //@ refuses is_stuck self (old self)
    //@ ensures is_usable self /\ not self.is_spoiled /\ not old self.is_spoiled
    //@ ensures follows self.database (old self.database)
    //@ ensures is_done (old self) \/ is_nearer self (old self)
    pub fn step(&mut self) -> Result<(), Fault> {
        if self.is_spoiled {
            return Err(Fault::Lost);
        }
        self.has_started = true;
        if !self.is_finished() {
            self.is_spoiled = true;
            self.advance()?;
            self.is_spoiled = false;
        }
        Ok(())
    }

    /// Whether the answer is known.
    //@ ensures result <-> not self.is_spoiled /\ is_done self
    pub fn is_finished(&self) -> bool {
        !self.is_spoiled && (self.database.has_empty_clause || self.is_satisfied)
    }

    /// Whether the clauses are known to have no model.
    //@ ensures result <-> not self.is_spoiled /\ self.database.has_empty_clause
    pub fn is_refuted(&self) -> bool {
        !self.is_spoiled && self.database.has_empty_clause
    }

    /// A literal of each variable, in order. They are a model if the search has finished without a
    /// refutation.
    //@ requires is_usable self
    //@ ensures not self.is_spoiled -> 2 * len result + 2 = span self.database.propagator /\ is_total result
    //@ ensures not self.is_spoiled -> self.is_satisfied -> not self.database.has_empty_clause
    //@   -> forall m. all_true m result -> accepts self m
    pub fn model(&self) -> Vec<i32> {
        if self.is_spoiled {
            return Vec::new();
        }
        let literals = decode(&self.database.propagator.trail.values);
        //@ apply if self.is_satisfied then model_meets self.database.propagator literals
        literals
    }

    /// The number of conflicts so far.
    pub fn conflicts(&self) -> usize {
        self.schedule.conflicts
    }

    //@ requires is_searching self /\ not is_done self
    //@ refuses is_full self.database.propagator (old (span self.database.propagator))
    //@ ensures is_searching self /\ follows self.database (old self.database) /\ is_nearer self (old self)
    fn advance(&mut self) -> Result<(), Fault> {
        let conflict = self.database.propagator.propagate();
        //@ assert parts_ok self /\ follows self.database (old self.database)
        if conflict == NO_CLAUSE {
            if self.schedule.starts_anew() {
                return self.restart();
            }
            self.decide();
        } else if self.database.propagator.trail.is_at_root() {
            //@ apply root_implies self.database.propagator.arena.words self.database.propagator.trail conflict NONE
            self.database.has_empty_clause = true;
        } else {
            self.learn(conflict)?;
        }
        Ok(())
    }

    //@ requires parts_ok self /\ not self.is_satisfied /\ is_propagated self.database.propagator
    //@ ensures parts_ok self /\ follows self.database (old self.database)
    //@ ensures potential self.database.propagator.trail <= potential (old self.database.propagator.trail)
    //@ ensures if self.is_satisfied then is_solved self.database.propagator
    //@   else potential self.database.propagator.trail < potential (old self.database.propagator.trail)
    fn decide(&mut self) {
        let code = self.queue.next(&self.database.propagator.trail);
        if code == NONE {
            self.is_satisfied = true;
        } else {
            self.database.propagator.decide(code);
        }
    }

    //@ requires parts_ok self
    //@ refuses is_full self.database.propagator (old (span self.database.propagator))
    //@ ensures parts_ok self /\ follows self.database (old self.database)
    //@ ensures recent self.schedule = old (recent self.schedule) /\ self.schedule.restarts = old self.schedule.restarts
    //@ ensures potential self.database.propagator.trail <= weight (span self.database.propagator)
    fn restart(&mut self) -> Result<(), Fault> {
        if self.schedule.reduces() {
            self.jump(ROOT);
            //@ assert follows self.database (old self.database)
            self.database.reduce()?;
        } else {
            let code = self.queue.next(&self.database.propagator.trail);
            self.jump(self.queue.reusable_levels(&self.database.propagator.trail, code));
        }
        //@ apply starts_in_budget self.database.propagator.trail
        Ok(())
    }

    /// Takes back the levels above `level`, if there are any.
    //@ requires parts_ok self
    //@ ensures parts_ok self /\ keeps self.database.propagator (old self.database.propagator)
    //@ ensures len self.database.propagator.trail.ends <= level
    //@ ensures level < old (len self.database.propagator.trail.ends)
    //@   -> jumps self.database.propagator.trail (old self.database.propagator.trail) level
    fn jump(&mut self, level: usize) {
        if level < self.database.propagator.trail.ends.len() {
            self.queue.release(&self.database.propagator.trail, level);
            self.database.propagator.backtrack(level);
        }
    }

    /// Learns a clause from `conflict`, and jumps back to where it is unit.
    //@ requires parts_ok self /\ has_conflict self.database.propagator conflict
    //@ refuses is_full self.database.propagator (old (span self.database.propagator))
    //@ ensures parts_ok self /\ follows self.database (old self.database)
    //@ ensures recent self.schedule <= old (recent self.schedule) + 1
    //@ ensures potential self.database.propagator.trail < potential (old self.database.propagator.trail)
    fn learn(&mut self, conflict: u32) -> Result<(), Fault> {
        let learned = self.analyze(conflict);
        self.schedule.record(self.minimizer.glue.saturating_add(1));
        self.queue.bump(&self.resolver.seen.touched);
        self.database.renew(&self.resolver.antecedents);
        if learned.len() == 1 {
            self.jump(ROOT);
            self.database.propagator.fix(learned[0]);
            return Ok(());
        }
        self.jump(self.database.propagator.trail.origin(learned[1]).level as usize);
        self.database.propagator.attach_reason(&learned, fresh_note(self.minimizer.glue))
    }

    /// The minimized first-UIP clause of `conflict`.
    //@ requires parts_ok self /\ has_conflict self.database.propagator conflict
    //@ ensures parts_ok self /\ is_asserting result self.database.propagator.trail
    //@ ensures is_analyzing self.resolver self.database.propagator.arena.words self.database.propagator.trail
    //@ ensures forall v [fits v self.database.propagator]. fits v self.database.propagator -> holds v result
    fn analyze(&mut self, conflict: u32) -> Vec<u32> {
        let arena = &self.database.propagator.arena;
        let trail = &self.database.propagator.trail;
        let first = self.resolver.analyze(arena, trail, conflict);
        let rest = self.minimizer.minimize(arena, trail, &self.resolver.resolvent.items);
        asserting_clause(trail, first, &rest)
    }
}
