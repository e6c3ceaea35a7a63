//! Literals as indices. The *code* of `x` is `2x` and that of `-x` is `2x + 1`, so `code ^ 1` negates.

use crate::fault::Fault;

/// The code of no literal.
pub(crate) const NONE: u32 = 0;
/// Every code is below this.
pub(crate) const MOST_CODES: u32 = 0x8000_0000;

/// The length of a table that has an entry for each literal.
//@ ensures result = 2 * variables + 2 /\ is_code_count result
//@ refuses variables >= 0x4000_0000
pub(crate) fn code_count(variables: u32) -> Result<usize, Fault> {
    if variables >= MOST_CODES / 2 {
        return Err(Fault::TooLarge);
    }
    Ok(2 * variables as usize + 2)
}

//@ requires is_code_count codes
//@ ensures are_codes result codes
//@ ensures forall m [coded m]. holds (coded m) result <-> satisfies m literals
//@ refuses not are_literals_up_to (div codes 2 - 1) literals
pub(crate) fn encode(literals: &[i32], codes: usize) -> Result<Vec<u32>, Fault> {
    let mut clause: Vec<u32> = vec![NONE; literals.len()];
    //@ invariant len clause = len literals /\ encodes clause literals index codes
    for index in 0..literals.len() {
        let literal = literals[index];
        let variable = literal.unsigned_abs();
        if variable == 0 || 2 * variable as usize >= codes {
            return Err(Fault::BadLiteral { literal });
        }
        clause[index] = if literal < 0 { 2 * variable + 1 } else { 2 * variable };
    }
    Ok(clause)
}

/// For each variable in order, its positive literal if that has the value 1, else its negative one.
//@ requires is_code_count (len values)
//@ ensures 2 * len result + 2 = len values /\ decodes result values
pub(crate) fn decode(values: &[u8]) -> Vec<i32> {
    let mut literals: Vec<i32> = Vec::new();
    //@ invariant len literals = variable - 1 /\ decodes literals values
    for variable in 1..values.len() / 2 {
        literals.push(if values[2 * variable] == 1 { variable as i32 } else { -(variable as i32) });
    }
    literals
}
