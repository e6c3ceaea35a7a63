//! Renames the caller's literals densely, so that one large variable costs no more than a small one.
//!
//! A *code* is the kernel's name for a literal, and `code ^ 1` names its negation. Codes 0 and 1 are
//! the constants false and true. Invariant: a code stands for one literal, for good, and no literal
//! has two.

use crate::refusal::Refusal;

/// The code that is false in every assignment.
pub(crate) const FALSE: u32 = 0;
/// The code that is true in every assignment.
pub(crate) const TRUE: u32 = 1;

/// How long `direct` may grow beyond what the number of codes pays for.
const ALLOWANCE: usize = 4096;

#[derive(Clone, Debug)]
pub(crate) struct Names {
    /// The literal of each code.
    literals: Vec<i32>,
    /// Below this, a variable's code is twice the variable, and no table is read.
    ordered: usize,
    /// The code of each other small variable, or `FALSE`.
    direct: Vec<u32>,
    /// The rest, as a digital search tree: the children of the node `code` are at `code` and
    /// `code ^ 1`. Unlike a hash table it has no bad inputs: no path is longer than 32.
    children: Vec<u32>,
}

impl Names {
    //@ ensures names_ok result /\ len result.literals = 2
    pub(crate) fn new() -> Names {
        Names { literals: vec![0; 2], ordered: 2, direct: Vec::new(), children: vec![FALSE; 2] }
    }

    //@ ensures result = self
    pub(crate) fn copy(&self) -> Names {
        Names {
            literals: self.literals.clone(),
            ordered: self.ordered,
            direct: self.direct.clone(),
            children: self.children.clone(),
        }
    }

    /// The number of codes given out.
    //@ ensures result = len self.literals
    pub(crate) fn count(&self) -> usize {
        self.literals.len()
    }

    /// Whether each variable's code is twice the variable.
    //@ ensures result <-> self.ordered = len self.literals
    pub(crate) fn are_ordered(&self) -> bool {
        self.ordered == self.literals.len()
    }

    /// The literal that `code` stands for, or 0 for a constant.
    //@ requires code < len self.literals
    //@ ensures result = self.literals[code]
    pub(crate) fn literal(&self, code: u32) -> i32 {
        self.literals[code as usize]
    }

    /// Names the variables up to `last` in order, unless some are out of order already.
    //@ requires names_ok self
    //@ ensures names_ok self /\ is_prefix (old self.literals) self.literals
    pub(crate) fn order(&mut self, last: usize) {
        //@ invariant names_ok self /\ is_prefix (old self.literals) self.literals
        //@ variant u32_max - self.ordered
        while self.ordered == self.count() && self.ordered / 2 <= last && self.has_room() {
            self.add((self.ordered / 2) as i32);
            self.ordered += 2;
        }
    }

    /// The code of `literal`, new if need be.
    //@ requires names_ok self
    //@ always names_ok self /\ is_prefix (old self.literals) self.literals
    //@ ensures stands_for self.literals result literal
    //@ refuses literal = 0 \/ literal = i32_min \/ len self.literals >= u32_max
    #[inline]
    pub(crate) fn code(&mut self, literal: i32) -> Result<u32, Refusal> {
        let variable = literal.unsigned_abs() as usize;
        let mut code = FALSE;
        if 2 * variable < self.ordered {
            code = 2 * variable as u32;
        } else if variable < self.direct.len() {
            code = self.direct[variable];
        }
        if code == FALSE {
            if literal == 0 || literal == i32::MIN {
                return Err(Refusal::BadLiteral { literal });
            }
            code = self.find_or_add(variable)?;
        }
        //@ assert stands_for self.literals code variable
        Ok(if literal < 0 { code ^ 1 } else { code })
    }

    /// The codes of `literals`.
    //@ requires names_ok self
    //@ always names_ok self /\ is_prefix (old self.literals) self.literals
    //@ ensures all_below result (len self.literals)
    pub(crate) fn codes(&mut self, literals: &[i32]) -> Result<Vec<u32>, Refusal> {
        let mut codes: Vec<u32> = Vec::new();
        //@ invariant names_ok self /\ is_prefix (old self.literals) self.literals
        //@ invariant all_below codes (len self.literals)
        for &literal in literals {
            let code = self.code(literal)?;
            codes.push(code);
        }
        Ok(codes)
    }

    //@ requires names_ok self /\ 0 < variable <= i32_max /\ not is_quick self variable
    //@ always names_ok self /\ is_prefix (old self.literals) self.literals
    //@ refuses len self.literals >= u32_max
    //@ ensures stands_for self.literals result variable
    #[inline(never)]
    fn find_or_add(&mut self, variable: usize) -> Result<u32, Refusal> {
        //@ let before = self
        let link = self.link_to(variable);
        let mut code = self.children[link];
        let is_new = code == FALSE;
        if is_new {
            if !self.has_room() {
                return Err(Refusal::TooLarge);
            }
            code = self.count() as u32;
            self.add(variable as i32);
        }
        if variable < ALLOWANCE + 4 * self.count() {
            if self.direct.len() <= variable {
                self.direct.resize(variable + 1, FALSE);
            }
            self.direct[variable] = code;
        } else if is_new {
            self.children[link] = code;
        }
        //@ apply searches_stay before.children before.literals self.children self.literals
        //@ assert tables_ok self /\ lookup self variable = code
        //@ assert forall c x [names_variable self.literals c x]. names_variable self.literals c x
        //@   -> (c = code /\ x = variable) \/ names_variable before.literals c x
        Ok(code)
    }

    /// Where in `children` the variable is, or belongs.
    //@ requires names_ok self /\ variable <= i32_max
    //@ ensures result = link_of self.children self.literals variable /\ result < len self.children
    //@ ensures not passes self.children self.literals variable result
    fn link_to(&self, variable: usize) -> usize {
        let mut link = variable % 2;
        // The turns to take, lowest bit first.
        let mut path = variable / 2;
        //@ invariant 0 <= link < len self.children
        //@ invariant descent self.children self.literals variable link path = link_of self.children self.literals variable
        //@ variant len self.children - link
        while self.children[link] != FALSE && self.literal(self.children[link]) != variable as i32 {
            //@ apply one_turn self.children self.literals variable link path
            link = self.children[link] as usize + path % 2;
            path /= 2;
        }
        //@ apply one_turn self.children self.literals variable link path
        link
    }

    //@ ensures result <-> len self.literals < u32_max
    fn has_room(&self) -> bool {
        self.literals.len() < u32::MAX as usize
    }

    //@ requires tables_ok self /\ variable > 0 /\ len self.literals < u32_max
    //@ ensures tables_ok self /\ is_prefix (old self.literals) self.literals
    //@ ensures is_prefix (old self.children) self.children
    //@ ensures len self.literals = old (len self.literals) + 2
    //@ ensures self.literals[old (len self.literals)] = variable
    #[inline]
    fn add(&mut self, variable: i32) {
        self.literals.push(variable);
        self.literals.push(-variable);
        self.children.resize(self.literals.len(), FALSE);
    }
}
