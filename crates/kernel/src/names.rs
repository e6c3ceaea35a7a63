//! Renames the caller's literals densely, so that one large variable costs no more than a small one.
//!
//! A *code* is the kernel's name for a literal, and `code ^ 1` names its negation. Codes 0 and 1 are
//! the constants false and true. Invariant: a code stands for one literal, for good.

use crate::refusal::Refusal;

/// The code that is false in every assignment.
pub(crate) const FALSE: u32 = 0;
/// The code that is true in every assignment.
pub(crate) const TRUE: u32 = 1;

#[derive(Clone, Debug)]
pub(crate) struct Names {
    /// The literal of each code.
    literals: Vec<i32>,
    /// The code of each small variable, or 0.
    direct: Vec<u32>,
    /// How long `direct` may grow beyond what the number of codes pays for.
    allowance: usize,
    /// The other variables, as a digital search tree: the children of the node `code` are at
    /// `code` and `code ^ 1`. Unlike a hash table it has no bad inputs: no path is longer than 32.
    children: Vec<u32>,
}

impl Names {
    pub(crate) fn new() -> Names {
        Names { literals: vec![0; 2], direct: Vec::new(), allowance: 4096, children: vec![0; 2] }
    }

    /// The number of codes given out.
    pub(crate) fn count(&self) -> usize {
        self.literals.len()
    }

    /// The literal that `code` stands for, or 0 for a constant.
    pub(crate) fn literal(&self, code: u32) -> i32 {
        self.literals[code as usize]
    }

    /// Lets the fast table reach `variables` further.
    pub(crate) fn allow(&mut self, variables: usize) {
        self.allowance = self.allowance.saturating_add(variables);
    }

    /// The code of `literal`, new if need be.
    #[inline]
    pub(crate) fn code(&mut self, literal: i32) -> Result<u32, Refusal> {
        let variable = literal.unsigned_abs() as usize;
        let mut code = if variable < self.direct.len() { self.direct[variable] } else { FALSE };
        if code == FALSE {
            if literal == 0 || literal == i32::MIN {
                return Err(Refusal::BadLiteral { literal });
            }
            code = self.find_or_add(variable)?;
        }
        Ok(if literal < 0 { code ^ 1 } else { code })
    }

    fn find_or_add(&mut self, variable: usize) -> Result<u32, Refusal> {
        let link = self.link_to(variable);
        let mut code = self.children[link];
        let is_new = self.literals[code as usize] != variable as i32;
        if is_new {
            code = self.add(variable as i32)?;
        }
        if variable < self.allowance.saturating_add(4 * self.literals.len()) {
            while self.direct.len() <= variable {
                self.direct.push(FALSE);
            }
            self.direct[variable] = code;
        } else if is_new {
            self.children[link] = code;
        }
        Ok(code)
    }

    /// Where in `children` the variable is, or belongs.
    fn link_to(&self, variable: usize) -> usize {
        let mut link = variable % 2;
        let mut path = variable / 2;
        for _depth in 0..u32::BITS {
            let node = self.children[link] as usize;
            if node == 0 || self.literals[node] == variable as i32 {
                return link;
            }
            link = if path % 2 == 1 { node ^ 1 } else { node };
            path /= 2;
        }
        link
    }

    fn add(&mut self, variable: i32) -> Result<u32, Refusal> {
        let code = self.literals.len();
        if code >= u32::MAX as usize {
            return Err(Refusal::TooLarge);
        }
        self.literals.push(variable);
        self.literals.push(-variable);
        self.children.push(0);
        self.children.push(0);
        Ok(code as u32)
    }
}
