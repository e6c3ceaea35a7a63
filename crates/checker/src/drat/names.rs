//! Renames variables densely, so that one large variable costs no more than a small one.

use std::collections::HashMap;

use qedsat_formats::Lit;

use crate::drat::code::Code;

/// The two-way map between literals and codes.
pub(crate) struct Names {
    /// The positive literal of each variable of codes, but for the constants.
    literals: Vec<Lit>,
    /// The positive code of each small variable, or [`Code::FALSE`].
    direct: Vec<Code>,
    /// How long `direct` may grow beyond what the variables in use pay for.
    allowance: usize,
    /// The positive codes of the variables that were too large for `direct`.
    sparse: HashMap<u32, Code>,
}

impl Names {
    /// Names for a formula of `literals` literals in all.
    pub(crate) fn new(literals: usize) -> Names {
        let allowance = literals.saturating_add(1 << 16);
        Names { literals: Vec::new(), direct: Vec::new(), allowance, sparse: HashMap::new() }
    }

    /// One more than the largest code given out.
    #[inline]
    pub(crate) fn codes(&self) -> usize {
        2 * (self.literals.len() + 1)
    }

    /// The literal that `code`, which is no constant, stands for.
    #[inline]
    pub(crate) fn literal(&self, code: Code) -> Lit {
        let positive = self.literals[code.variable() - 1];
        std::hint::select_unpredictable(code.0 & 1 == 0, positive, !positive)
    }

    /// The literals that `codes` stand for.
    pub(crate) fn literals(&self, codes: &[Code]) -> impl Iterator<Item = Lit> {
        codes.iter().map(|&code| self.literal(code))
    }

    /// The code of `literal`, if it has one.
    #[inline]
    pub(crate) fn known_code(&self, literal: Lit) -> Option<Code> {
        let positive = match self.direct.get(literal.variable() as usize) {
            Some(&code) if code != Code::FALSE => code,
            _ if self.sparse.is_empty() => return None,
            _ => *self.sparse.get(&literal.variable())?,
        };
        Some(Code(positive.0 | u32::from(literal.is_negative())))
    }

    /// Gives `literal` a code, unless it has one.
    #[inline]
    pub(crate) fn add(&mut self, literal: Lit) {
        if self.known_code(literal).is_some() {
            return;
        }
        let variable = literal.variable();
        self.literals.push(if literal.is_negative() { !literal } else { literal });
        // There are under 2^31 variables.
        let code = Code(2 * self.literals.len() as u32);
        let index = variable as usize;
        if index < self.allowance.saturating_add(4 * self.codes()) {
            self.direct.resize(self.direct.len().max(index + 1), Code::FALSE);
            self.direct[index] = code;
        } else {
            self.sparse.insert(variable, code);
        }
    }
}
