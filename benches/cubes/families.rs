//! Hard combinatorial formulas, each named by its parameters.

use std::fmt::Write;

use anyhow::{Result, bail};
use fastrand::Rng;

type Clauses = Vec<Vec<i32>>;

pub const NAMES: &str =
    "waerden-J-K-N, schur-STRICT-WEAK-N, rado-COLOURS-SHIFT-N or random-VARIABLES-SEED";

/// The DIMACS text of a formula that is named as in [`NAMES`].
pub fn generate(name: &str) -> Result<String> {
    let (family, numbers) = name.split_once('-').unwrap_or((name, ""));
    let numbers: Result<Vec<i32>, _> = numbers.split('-').map(str::parse).collect();
    let (variables, clauses) = match (family, numbers.as_deref()) {
        ("waerden", Ok(&[j @ 2..=99, k @ 2..=99, n])) => (n, waerden(j, k, n)),
        ("schur", Ok(&[strict, weak, n])) => ((strict + weak) * n, schur(strict, weak, 0, n)),
        ("rado", Ok(&[colours, shift, n])) => (colours * n, schur(colours, 0, shift, n)),
        ("random", Ok(&[n @ 3..=100_000, seed])) => (n, random(n, seed as u64)),
        _ => bail!("{name}: expected {NAMES}"),
    };
    let mut text = format!("p cnf {variables} {}\n", clauses.len());
    for clause in clauses {
        clause.iter().try_for_each(|literal| write!(text, "{literal} "))?;
        text.push_str("0\n");
    }
    Ok(text)
}

/// The numbers up to `n` in two colours, with no `j` equally spaced in one and no `k` in the other.
fn waerden(j: i32, k: i32, n: i32) -> Clauses {
    let progressions = |length: i32, sign: i32| {
        (1..=n).flat_map(move |first| {
            (1..=(n - first) / (length - 1))
                .map(move |step| (0..length).map(|term| sign * (first + term * step)).collect())
        })
    };
    progressions(j, 1).chain(progressions(k, -1)).collect()
}

/// The numbers up to `n` in some colours, with no `a + b + shift = c` in one of them. A weak colour
/// allows that where `a = b`. Colours of one kind make their first appearances in order, which is the
/// usual way to break their symmetry.
fn schur(strict: i32, weak: i32, shift: i32, n: i32) -> Clauses {
    let colours = strict + weak;
    let has = |number, colour| (number - 1) * colours + colour;
    let mut clauses: Clauses =
        (1..=n).map(|number| (1..=colours).map(|colour| has(number, colour)).collect()).collect();
    for (a, b) in (1..=n).flat_map(|a| (a..=n - a - shift).map(move |b| (a, b))) {
        for colour in 1..=if a == b { strict } else { colours } {
            let mut clause = Vec::from([a + b + shift, b, a].map(|number| -has(number, colour)));
            clause.dedup();
            clauses.push(clause);
        }
    }
    for number in 1..=n {
        for colour in (2..=colours).filter(|&colour| colour != strict + 1) {
            let earlier = (1..number).map(|earlier| has(earlier, colour - 1));
            clauses.push([-has(number, colour)].into_iter().chain(earlier).collect());
        }
    }
    clauses
}

/// Uniform 3-SAT with 4.4 clauses a variable: just past the threshold, so nearly always refutable.
fn random(variables: i32, seed: u64) -> Clauses {
    let mut rng = Rng::with_seed(seed);
    let mut clause = || {
        let mut clause: Vec<i32> = Vec::new();
        while clause.len() < 3 {
            let variable = rng.i32(1..=variables);
            if clause.iter().all(|literal| literal.abs() != variable) {
                clause.push(if rng.bool() { variable } else { -variable });
            }
        }
        clause
    };
    (0..variables * 44 / 10).map(|_| clause()).collect()
}
