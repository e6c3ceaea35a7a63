//! Delta debugging: drop clauses, literals and settings for as long as a case keeps failing.

use qedsat_solver::Options;

use crate::Case;

/// A case no larger than `case` that `fails` too, and from which no one thing can be dropped.
pub fn shrink(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    let attempt = |case: &mut Case, change: &dyn Fn(&mut Case)| {
        let mut smaller = case.clone();
        change(&mut smaller);
        if fails(&smaller) {
            *case = smaller;
        }
    };
    loop {
        let before = case.to_string();
        for chunk in (0..=case.clauses.len().max(1).ilog2()).rev().map(|power| 1 << power) {
            for start in (0..case.clauses.len()).step_by(chunk).rev() {
                let end = case.clauses.len().min(start + chunk);
                attempt(&mut case, &|case| drop(case.clauses.drain(start..end)));
            }
        }
        for clause in 0..case.clauses.len() {
            for literal in (0..case.clauses[clause].len()).rev() {
                attempt(&mut case, &|case| _ = case.clauses[clause].remove(literal));
            }
        }
        for option in Options::TABLE {
            let plain = if option.max == 1 { 0 } else { option.default }.to_string();
            attempt(&mut case, &|case| {
                case.options.set(option.name, &plain).expect("it is in range")
            });
        }
        if case.to_string() == before {
            return case;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_the_failure_needs_is_left() {
        let mut case = Case::new(1);
        case.clauses.extend([vec![1, 70_001, 2], vec![-70_001, 3]]);
        let holds = |case: &Case, lit| case.clauses.iter().flatten().any(|&other| other == lit);
        let small = shrink(case, |case| holds(case, 70_001) && holds(case, -70_001));
        assert_eq!(small.clauses, [[70_001], [-70_001]]);
    }
}
