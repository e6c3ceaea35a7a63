//! The clauses of the DPLL solver, and where each literal occurs.
//!
//! Invariant: a code's list names a clause as often as that clause holds the code.

use crate::codes::code_count;
use crate::fault::Fault;

#[derive(Clone, Debug)]
pub(crate) struct Clauses {
    /// The codes of each clause.
    pub(crate) members: Vec<Vec<u32>>,
    /// For each code, the indices of its clauses.
    pub(crate) occurrences: Vec<Vec<usize>>,
}

impl Clauses {
    //@ ensures clauses_ok result /\ width result = 2 * variables + 2 /\ size result = 0
    //@ refuses variables >= 0x4000_0000
    pub(crate) fn new(variables: u32) -> Result<Clauses, Fault> {
        let codes = code_count(variables)?;
        Ok(Clauses { members: Vec::new(), occurrences: vec![Vec::new(); codes] })
    }

    //@ requires clauses_ok self /\ are_codes clause (width self)
    //@ ensures clauses_ok self /\ width self = old (width self) /\ size self = old (size self) + 1
    //@ ensures IntVecVec.is_prefix (old self.members) self.members
    //@ ensures IntVecVec.nth self.members (old (size self)) = clause
    pub(crate) fn add(&mut self, clause: Vec<u32>) {
        let index = self.members.len();
        //@ invariant width self = old (width self) /\ lists_below self.occurrences (index + 1)
        //@ invariant lists_gain self.occurrences (old self.occurrences) index clause code_index
        for &code in &clause {
            //@ let before = IntVecVec.nth self.occurrences code
            self.occurrences[code as usize].push(index);
            //@ apply one_more_time before index (IntVecVec.nth self.occurrences code)
        }
        self.members.push(clause);
    }
}
