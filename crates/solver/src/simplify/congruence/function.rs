//! A normal form for what a gate computes.
//!
//! Up to three inputs it is a truth table, so that a multiplexer whose branches have become opposite
//! meets an XOR, or one with a constant branch an AND, with no rule for each such case.

use super::Operation;
use crate::base::{Lit, Var};

/// An input of a gate, as far as it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Term {
    Constant(bool),
    Literal(Lit),
}

/// A function that depends on two or three variables, and is false when they all are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TruthTable {
    /// Ascending, and then padded with a variable on which the bits do not depend.
    vars: [Var; 3],
    bits: u8,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Function {
    False,
    Literal(Lit),
    Narrow(TruthTable),
    /// Four or more inputs, ascending.
    WideAnd(Vec<Lit>),
}

/// The truth tables of the first, second and third variable.
const COLUMNS: [u8; 3] = [0b1010_1010, 0b1100_1100, 0b1111_0000];

impl Term {
    fn literal(self) -> Option<Lit> {
        if let Term::Literal(lit) = self { Some(lit) } else { None }
    }
}

impl Function {
    /// The normal form of `operation` on `terms`, and whether it is the negation.
    pub(super) fn of(operation: Operation, terms: &mut Vec<Term>) -> (Function, bool) {
        if terms.len() > 3 {
            terms.retain(|&term| term != Term::Constant(true));
            terms.sort_unstable();
            terms.dedup();
            let inputs: Vec<Lit> = terms.iter().filter_map(|term| term.literal()).collect();
            if inputs.len() < terms.len() || inputs.windows(2).any(|pair| pair[0] == !pair[1]) {
                return (Function::False, false);
            } else if inputs.len() > 3 {
                return (Function::WideAnd(inputs), false);
            }
        }
        loop {
            let (vars, len) = variables(terms);
            let bits = evaluate(operation, terms, &vars[..len]);
            let depends_on = |i: usize| (bits & COLUMNS[i]) >> (1 << i) != bits & !COLUMNS[i];
            if let Some(idle) = (0..len).find(|&index| !depends_on(index)) {
                for term in terms.iter_mut() {
                    if let Some(lit) = term.literal().filter(|lit| lit.var() == vars[idle]) {
                        *term = Term::Constant(lit.is_negative());
                    }
                }
                continue;
            }
            let is_negated = bits & 1 == 1;
            let function = match len {
                0 => Function::False,
                1 => Function::Literal(vars[0].positive()),
                _ => Function::Narrow(TruthTable {
                    vars,
                    bits: if is_negated { !bits } else { bits },
                }),
            };
            return (function, is_negated);
        }
    }
}

/// The distinct variables of up to three terms, ascending, and their number.
fn variables(terms: &[Term]) -> ([Var; 3], usize) {
    let (mut vars, mut len) = ([Var::default(); 3], 0);
    for var in terms.iter().filter_map(|term| term.literal()).map(Lit::var) {
        if !vars[..len].contains(&var) {
            vars[len] = var;
            len += 1;
        }
    }
    vars[..len].sort_unstable();
    (vars, len)
}

fn evaluate(operation: Operation, terms: &[Term], vars: &[Var]) -> u8 {
    let column = |term: &Term| match *term {
        Term::Constant(value) => 0u8.wrapping_sub(value.into()),
        Term::Literal(lit) => {
            let column = COLUMNS[vars.partition_point(|&var| var < lit.var())];
            if lit.is_negative() { !column } else { column }
        }
    };
    match operation {
        Operation::And => terms.iter().map(column).fold(u8::MAX, |a, b| a & b),
        Operation::Xor => terms.iter().map(column).fold(0, |a, b| a ^ b),
        Operation::IfThenElse => {
            let [condition, then, otherwise] = [0, 1, 2].map(|index| column(&terms[index]));
            condition & then | !condition & otherwise
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Key;

    fn of(operation: Operation, inputs: &[Lit]) -> (Function, bool) {
        Function::of(operation, &mut inputs.iter().map(|&lit| Term::Literal(lit)).collect())
    }

    #[test]
    fn degenerate_gates_meet_their_simpler_forms() {
        use Operation::{And, IfThenElse, Xor};
        let [a, b, c] = [3, 5, 8].map(|index| Var::from_index(index).positive());
        assert_eq!(of(IfThenElse, &[a, !b, b]), of(Xor, &[b, a]));
        assert_eq!(of(IfThenElse, &[a, b, a]), of(And, &[b, a, b, a]));
        assert_eq!(of(IfThenElse, &[a, !c, !c]), (Function::Literal(c), true));
        assert_eq!(of(Xor, &[a, b, !a]), (Function::Literal(b), true));
        assert_eq!(of(And, &[a, b, c, !b]), (Function::False, false));
        assert_ne!(of(IfThenElse, &[a, b, c]), of(IfThenElse, &[a, c, b]));
    }
}
