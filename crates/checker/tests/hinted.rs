//! LRAT, LPR and LSR proofs, checked in one pass on one thread and on two.

use std::io::{self, Read};
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use qedsat_checker::{Cause, CheckError, Checker, Refusal, Report, Verdict};
use qedsat_formats::{ClauseId, Formula, Input, Lit, Position, ProofOptions, ProofReader};

const ALL_FOUR: &[&[i32]] = &[&[1, 2], &[1, -2], &[-1, 2], &[-1, -2]];

fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::new(number).unwrap()).collect()
}

fn formula(clauses: &[impl AsRef<[i32]>]) -> Formula {
    let mut formula = Formula::default();
    clauses.iter().for_each(|clause| formula.push(&lits(clause.as_ref())));
    formula
}

fn run(checker: Checker<'_>, format: &str, mut input: Input) -> Result<Report, CheckError> {
    let options = ProofOptions { format: Some(format.parse().unwrap()), ..Default::default() };
    checker.check(ProofReader::new(&mut input, options).unwrap())
}

/// The report of one thread, once two have given the same verdict.
fn check(formula: &Formula, format: &str, proof: impl AsRef<[u8]>) -> Report {
    let [one, two] = [1, 2].map(|threads| {
        let input = Input::from_bytes("proof", proof.as_ref());
        run(Checker::new(formula).threads(threads), format, input).unwrap()
    });
    assert_eq!(one.verdict, two.verdict);
    one
}

fn refusal(proof: impl AsRef<[u8]>) -> Refusal {
    match check(&formula(ALL_FOUR), "lrat", proof).verdict {
        Verdict::NotVerified(refusal) => *refusal,
        Verdict::Verified => panic!("the proof verified"),
    }
}

#[test]
fn a_proof_with_a_rat_step_verifies_and_is_counted() {
    let proof = "5 1 0 -3 1 -4 2 0\n5 d 1 2 9 0\n6 0 5 3 4 0\n";
    let Report { verdict, statistics: counted, .. } = check(&formula(ALL_FOUR), "lrat", proof);
    assert_eq!(verdict, Verdict::Verified);
    assert_eq!((counted.checked_lemmas, counted.rat_lemmas, counted.hints), (2, 1, 7));
    assert_eq!((counted.deletions, counted.absent_deletions), (3, 1));
}

#[test]
fn ids_may_be_huge_fall_and_be_reused() {
    let huge = i64::MAX;
    let proof = format!("{huge} 1 0 1 2 0\n7 2 0 {huge} 3 0\n1 -2 0 {huge} 4 0\n6 0 7 1 0\n");
    assert_eq!(check(&formula(ALL_FOUR), "lrat", proof).verdict, Verdict::Verified);
}

#[test]
fn nothing_after_the_refutation_matters() {
    let proof = "5 1 0 1 2 0\n6 0 5 3 4 0\nnot a step\n";
    assert_eq!(check(&formula(ALL_FOUR), "lrat", proof).verdict, Verdict::Verified);
    assert_eq!(check(&formula(&[[0; 0]]), "lrat", "2 0 7 0\n3 x").verdict, Verdict::Verified);
}

#[test]
fn a_refusal_names_the_line_the_step_and_the_hint() {
    let refusal = refusal("5 1 2 0 1 0\nc note\n6 0 5 0\n");
    assert_eq!((refusal.position, refusal.id), (Some(Position::Line(3)), Some(ClauseId(6))));
    assert_eq!(refusal.cause, Cause::HintNotUnit { hint: ClauseId(5), clause: lits(&[1, 2]) });
}

#[test]
fn a_refusal_in_a_binary_proof_names_the_byte() {
    let refusal = refusal(b"d\x04\0a\x0a\x02\0\x02\x04\0");
    assert_eq!((refusal.position, refusal.clause), (Some(Position::Byte(3)), Some(lits(&[1]))));
    assert_eq!(refusal.cause, Cause::AbsentHint { hint: ClauseId(2) });
}

#[test]
fn a_lemma_cannot_be_its_own_hint() {
    assert_eq!(refusal("5 1 0 5 0\n").cause, Cause::AbsentHint { hint: ClauseId(5) });
}

#[test]
fn a_missing_group_is_named_by_its_candidate() {
    let cause = Cause::Candidate { id: Some(ClauseId(4)), clause: lits(&[-1, -2]) };
    assert_eq!(refusal("5 1 0 -3 1 0\n").cause, cause);
}

#[test]
fn a_wrong_step_is_reported_before_a_later_malformed_one() {
    assert_eq!(refusal("5 1 0 9 0\n6 x\n").cause, Cause::AbsentHint { hint: ClauseId(9) });
    assert!(matches!(refusal("5 1 0 1 2 0\n6 x\n").cause, Cause::Malformed(_)));
}

#[test]
fn valid_steps_without_the_empty_clause_refute_nothing() {
    assert_eq!(refusal("5 1 0 1 2 0\n").cause, Cause::NoRefutation { all_steps_valid: true });
}

#[test]
fn witnesses_and_substitutions_justify_what_a_pivot_cannot() {
    let exactly_one = formula(&[[1, 2], [-1, -2]]);
    let is_valid = |format, proof| match check(&exactly_one, format, proof).verdict {
        Verdict::NotVerified(refusal) => matches!(refusal.cause, Cause::NoRefutation { .. }),
        Verdict::Verified => panic!("a satisfiable formula was refuted"),
    };
    assert!(!is_valid("lpr", "3 1 0 0\n"));
    assert!(is_valid("lpr", "3 1 1 -2 0 0\n"));
    assert!(!is_valid("lpr", "3 1 1 2 0 0\n"));
    assert!(is_valid("lsr", "3 1 1 1 2 -2 0 1 0\n"));
    assert!(!is_valid("lsr", "3 1 1 1 2 -1 0 1 0\n"));
}

/// A pipe that never ends, and only ever deletes.
struct Endless(usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for byte in buffer.iter_mut() {
            *byte = b"9 d 9 0\n"[self.0 % 8];
            self.0 += 1;
        }
        Ok(buffer.len())
    }
}

#[test]
fn a_stream_is_read_no_further_than_its_verdict_or_a_stop() {
    let (formula, stop) = (formula(ALL_FOUR), AtomicBool::new(true));
    for threads in [1, 2] {
        let checker = || Checker::new(&formula).threads(threads);
        let stream =
            |start: &'static str| Input::from_reader("-", start.as_bytes().chain(Endless(0)));
        let verdict = |start| run(checker(), "lrat", stream(start)).unwrap().verdict;
        assert_eq!(verdict("5 1 0 1 2 0\n6 0 5 3 4 0\n"), Verdict::Verified);
        assert_ne!(verdict("5 1 0 0\n"), Verdict::Verified);
        assert!(matches!(
            run(checker().stop_on(&stop), "lrat", stream("")),
            Err(CheckError::Stopped)
        ));
    }
}

const VARIABLES: i32 = 5;

/// The clause that only the assignment `row` to the first `variables` variables makes false.
fn excluding(row: i32, variables: i32) -> Vec<i32> {
    (1..=variables).map(|v| if row >> (v - 1) & 1 == 1 { -v } else { v }).collect()
}

fn falsifies(row: i32, clause: &[i32]) -> bool {
    clause.iter().all(|lit| excluding(row, VARIABLES).contains(lit))
}

/// The refutation by truth table, as lines of numbers. For a row that no clause excludes, it bluffs.
fn by_truth_table(clauses: &[Vec<i32>], random: &mut Rng) -> Vec<Vec<i32>> {
    let id = |row: i32, variables: i32| 1000 * (VARIABLES + 1 - variables) + row;
    let mut lines = Vec::new();
    for variables in (0..=VARIABLES).rev() {
        for row in 0..1 << variables {
            let hints = if variables == VARIABLES {
                let false_clause = clauses.iter().position(|clause| falsifies(row, clause));
                vec![false_clause.unwrap_or(random.usize(..clauses.len())) as i32 + 1]
            } else {
                vec![id(row, variables + 1), id(row + (1 << variables), variables + 1)]
            };
            let literals = excluding(row, variables);
            lines.push([vec![id(row, variables)], literals, vec![0], hints, vec![0]].concat());
        }
    }
    lines
}

fn damage(lines: &mut Vec<Vec<i32>>, random: &mut Rng) {
    let line = random.usize(..lines.len());
    let at = random.usize(..lines[line].len());
    match random.u8(..4) {
        0 => drop(lines.remove(line)),
        1 => drop(lines[line].remove(at)),
        2 => lines[line][at] *= -1,
        _ => lines[line].insert(at, random.i32(-20..=20)),
    }
}

#[test]
fn only_unsatisfiable_formulas_verify_however_the_proof_is_damaged() {
    let mut verdicts = [0; 2];
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let mut literal = || random.i32(1..=VARIABLES) * [1, -1][random.usize(..2)];
        let clauses: Vec<_> = (0..22).map(|_| vec![literal(), literal(), literal()]).collect();
        let is_unsatisfiable =
            (0..1 << VARIABLES).all(|row| clauses.iter().any(|clause| falsifies(row, clause)));
        let verifies = |lines: &[Vec<i32>]| {
            let line = |line: &Vec<i32>| line.iter().map(|n| format!("{n} ")).collect::<String>();
            let text: String = lines.iter().map(|numbers| line(numbers) + "\n").collect();
            check(&formula(&clauses), "lrat", text).verdict == Verdict::Verified
        };
        let mut lines = by_truth_table(&clauses, &mut random);
        assert_eq!(verifies(&lines), is_unsatisfiable, "seed {seed}");
        for _ in 0..8 {
            damage(&mut lines, &mut random);
            assert!(is_unsatisfiable || !verifies(&lines), "seed {seed}");
        }
        verdicts[usize::from(is_unsatisfiable)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}
