//! Formulas as plain numbers, with a brute-force oracle that shares nothing with the product.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;

use fastrand::Rng;
use qedsat::formats::{Input, read_dimacs};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cnf {
    pub variables: i32,
    pub clauses: Vec<Vec<i32>>,
}

impl Cnf {
    pub fn read(path: &Path) -> Cnf {
        let formula =
            read_dimacs(&mut Input::open(path).unwrap(), Default::default()).unwrap().formula;
        let clauses = formula.clauses().map(|it| qedsat::Lit::as_dimacs(it).to_vec()).collect();
        Cnf { variables: formula.variables() as i32, clauses }
    }

    pub fn random(rng: &mut Rng, variables: i32, clauses: usize) -> Cnf {
        let mut literal = || rng.i32(1..=variables) * if rng.bool() { 1 } else { -1 };
        Cnf {
            variables,
            clauses: (0..clauses).map(|_| vec![literal(), literal(), literal()]).collect(),
        }
    }

    /// One more pigeon than `holes`: unsatisfiable, and satisfiable without any one clause.
    pub fn pigeonhole(holes: i32) -> Cnf {
        let sits = |pigeon, hole| pigeon * holes + hole + 1;
        let mut clauses = Vec::new();
        for pigeon in 0..=holes {
            clauses.push((0..holes).map(|hole| sits(pigeon, hole)).collect());
            for other in 0..pigeon {
                clauses
                    .extend((0..holes).map(|hole| vec![-sits(other, hole), -sits(pigeon, hole)]));
            }
        }
        Cnf { variables: (holes + 1) * holes, clauses }
    }

    /// Far beyond any solver: random clauses, at a density where they are unsatisfiable.
    pub fn endless() -> Cnf {
        Cnf::random(&mut Rng::with_seed(1), 2000, 10_000)
    }

    /// As satisfiable as this formula, with no unit and no repeated literal.
    pub fn without_units(&self) -> Cnf {
        let extra = self.variables + 1;
        let widen = |clause: &Vec<i32>| {
            let mut clause = clause.clone();
            clause.sort_unstable();
            clause.dedup();
            if let [unit] = clause[..] {
                vec![vec![unit, extra], vec![unit, -extra]]
            } else {
                vec![clause]
            }
        };
        Cnf { variables: extra, clauses: self.clauses.iter().flat_map(widen).collect() }
    }

    /// The same formula over the variables that occur, numbered from 1.
    pub fn renumbered(mut self) -> Cnf {
        let mut numbers = HashMap::new();
        for literal in self.clauses.iter_mut().flatten() {
            let next = numbers.len() as i32 + 1;
            *literal = literal.signum() * *numbers.entry(literal.abs()).or_insert(next);
        }
        Cnf { variables: numbers.len() as i32, ..self }
    }

    pub fn holds(&self, value: impl Fn(i32) -> bool) -> bool {
        self.clauses.iter().all(|clause| clause.iter().any(|&it| value(it.abs()) == (it > 0)))
    }

    pub fn is_satisfiable(&self) -> bool {
        (0..1u32 << self.variables).any(|row| self.holds(|variable| row >> (variable - 1) & 1 == 1))
    }
}

impl fmt::Display for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "p cnf {} {}", self.variables, self.clauses.len())?;
        for clause in &self.clauses {
            clause.iter().try_for_each(|literal| write!(f, "{literal} "))?;
            writeln!(f, "0")?;
        }
        Ok(())
    }
}
