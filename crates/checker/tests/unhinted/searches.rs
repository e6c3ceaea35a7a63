//! The proof of a real search, long enough for lanes, batches, pieces and segments.

use std::sync::LazyLock;

use fastrand::Rng;
use qedsat_checker::{Checker, Report, Statistics, Verdict};
use qedsat_formats::ProofFormat::{self, Drat, Lrat};
use qedsat_formats::{Encoding, Input, Position, ProofSink, ProofWriter};

use crate::{Clause, formula, line, open, refused, run, trim, verified};

const VARIABLES: i32 = 110;
const THREADS: [usize; 4] = [1, 2, 4, 9];
const LIMITS: [Option<u64>; 3] = [None, Some(1 << 30), Some(1 << 19)];

/// A random formula, and the lines of its refutation by DPLL.
static SEARCH: LazyLock<(Vec<Clause>, Vec<String>)> = LazyLock::new(|| {
    let mut random = Rng::with_seed(1);
    let mut literal = || random.i32(1..=VARIABLES) * [1, -1][random.usize(..2)];
    let clauses = Vec::from_iter((0..520).map(|_| vec![literal(), literal(), literal()]));
    let mut lines = Vec::new();
    refute(&clauses, [0; VARIABLES as usize + 1], &[], &mut lines);
    (clauses, lines)
});

/// Writes the lemma of the negated `decisions`, which are among the `values`.
fn refute(
    clauses: &[Clause],
    mut values: [i32; VARIABLES as usize + 1],
    decisions: &[i32],
    lines: &mut Vec<String>,
) {
    let negated = |path: &[i32]| line(&Vec::from_iter(path.iter().map(|it| -it)));
    loop {
        let before = values;
        for clause in clauses {
            let mut open = clause.iter().filter(|&&it| values[it.unsigned_abs() as usize] != -it);
            match open.next() {
                None => return lines.push(negated(decisions)),
                Some(&unit) if open.all(|&it| it == unit) => {
                    values[unit.unsigned_abs() as usize] = unit
                }
                _ => {}
            }
        }
        if values == before {
            break;
        }
    }
    let variable = (1..=VARIABLES).find(|&it| values[it as usize] == 0).expect("there is no model");
    let paths = [variable, -variable].map(|literal| {
        values[variable as usize] = literal;
        let path = [decisions, &[literal]].concat();
        refute(clauses, values, &path, lines);
        path
    });
    lines.push(negated(decisions));
    lines.extend(paths.map(|path| format!("d {}", negated(&path))));
}

fn binary(format: ProofFormat, text: &str) -> Vec<u8> {
    let mut input = Input::from_bytes("proof", text);
    let mut reader = open(&mut input, format);
    let mut writer = ProofWriter::new(Vec::new(), format, Encoding::Binary);
    while let Some(step) = reader.next_step().unwrap() {
        writer.write_step(step).unwrap();
    }
    writer.finish().unwrap();
    writer.into_inner()
}

fn everywhere(
    clauses: &[Clause],
    format: ProofFormat,
    proof: &[u8],
    all_steps: bool,
) -> Vec<Report> {
    let formula = formula(clauses);
    let check = |threads, limit| {
        let checker = Checker::new(&formula).threads(threads).memory_target(limit);
        let mut input = Input::from_bytes("proof", proof);
        checker.all_steps(all_steps).check(open(&mut input, format)).unwrap()
    };
    Vec::from_iter(
        LIMITS.into_iter().flat_map(|limit| THREADS.map(|threads| check(threads, limit))),
    )
}

#[test]
fn most_lemmas_get_their_hints_from_lanes_and_are_replayed_in_batches() {
    let (clauses, text) = (&SEARCH.0, SEARCH.1.concat());
    for proof in [binary(Drat, &text), text.into_bytes()] {
        let reports = everywhere(clauses, Drat, &proof, false);
        let counts = Vec::from_iter(reports.into_iter().map(|it| verified(it).statistics));
        for (index, &Statistics { checked_lemmas, lane_lemmas, batched_lemmas, .. }) in
            (0..4).zip(&counts)
        {
            // Among several threads, it depends on the schedule which have enough work to try them.
            assert!(THREADS[index] > 1 || 2 * lane_lemmas > checked_lemmas, "{:?}", counts[index]);
            // With so few hints for a lemma, batches do not pay on two threads.
            assert!(THREADS[index] < 9 || 2 * batched_lemmas > checked_lemmas);
            assert!(THREADS[index] > 1 || batched_lemmas == 0);
        }
        assert!(counts[counts.len() - 1].segments > 4);
        assert!(counts.iter().all(|it| (it.lemmas, it.absent_deletions) == (counts[0].lemmas, 0)));
    }
}

#[test]
fn a_damaged_lemma_is_named_alike_at_every_thread_count_and_limit() {
    let (clauses, mut lines) = SEARCH.clone();
    let place = (lines.len() / 2..).find(|&at| !lines[at].starts_with('d')).unwrap();
    lines.insert(place, "111 0\n-111 0\n".into());
    let refusals =
        everywhere(&clauses, Drat, lines.concat().as_bytes(), true).into_iter().map(refused);
    let expected = Some(Position::Line(place as u64 + 2));
    assert!(refusals.into_iter().all(|refusal| refusal.position == expected));
}

#[test]
fn a_weakened_formula_is_refused_at_every_thread_count_and_limit() {
    let weaken =
        |clause: &Clause| [&clause[..], &[111][..usize::from(clause[0].abs() <= 20)]].concat();
    let clauses = Vec::from_iter(SEARCH.0.iter().map(weaken));
    let proof = binary(Drat, &SEARCH.1.concat());
    let refusals =
        Vec::from_iter(everywhere(&clauses, Drat, &proof, false).into_iter().map(refused));
    for alike in refusals.chunks(THREADS.len()) {
        assert!(alike.iter().all(|refusal| *refusal == alike[0]));
    }
}

#[test]
fn a_hinted_proof_gets_one_report_at_every_thread_count_however_it_is_damaged() {
    let (clauses, inputs) = (&SEARCH.0, formula(&SEARCH.0));
    let (_, lrat) = trim(Checker::new(&inputs), Drat, &SEARCH.1.concat(), Lrat);
    let whole = verified(run(Checker::new(&inputs).threads(9), Lrat, &lrat)).statistics;
    assert!(2 * whole.batched_lemmas > whole.checked_lemmas);

    let lines = Vec::from_iter(lrat.lines().map(|line| format!("{line}\n")));
    let is_lemma = |at: &usize| !lines[*at].contains('d');
    let place = (lines.len() / 2..).find(is_lemma).unwrap();
    let (lemma, next) = (&lines[place], &lines[(place + 1..).find(is_lemma).unwrap()]);
    let [id, next_id] = [lemma, next].map(|line| line.split(' ').next().unwrap());
    let (literals, hints) = lemma.split_once(" 0 ").unwrap();
    let hint = hints.split(' ').next().unwrap();
    let cases = [
        // A hint is deleted just before its use, or the lemma just after it is added.
        (format!("1 d {hint} 0\n{lemma}"), false),
        (format!("{lemma}1 d {id} 0\n"), false),
        // It cites itself, the next lemma, or nothing.
        (format!("{literals} 0 {id} 0\n"), false),
        (format!("{literals} 0 {next_id} {hints}"), false),
        (format!("{literals} 0 0\n"), false),
        // Its id is used twice, with or without a deletion in between.
        (lemma.repeat(2), true),
        (format!("{lemma}1 d {id} {id} 0\n{lemma}"), true),
        // A definition, and a hint after the conflict that names nothing.
        (format!("9999999 111 0 0\n{lemma}"), true),
        (lemma.replace(" 0\n", " 9999999 0\n"), true),
    ];
    for (replacement, is_valid) in cases {
        let text = [&lines[..place], std::slice::from_ref(&replacement), &lines[place + 1..]]
            .concat()
            .concat();
        let summary = |Report { verdict, absent_deletions, statistics: it, .. }| {
            (verdict, absent_deletions, [it.lemmas, it.checked_lemmas, it.deletions, it.hints])
        };
        let reports = everywhere(clauses, Lrat, &binary(Lrat, &text), false);
        let reports = Vec::from_iter(reports.into_iter().map(summary));
        assert!(reports.iter().all(|report| *report == reports[0]), "{replacement}");
        assert_eq!(reports[0].0 == Verdict::Verified, is_valid, "{replacement}");
    }
}
