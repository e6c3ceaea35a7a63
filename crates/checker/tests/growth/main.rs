//! Proofs on which a careless checker is quadratic. On each, eight times the size may cost at most
//! twelve times the work and the memory. The factor is a power of two, because tables double.

mod allocator;

use qedsat_checker::{Checker, Statistics, Verdict, check_model};
use qedsat_formats::ProofFormat::{self, Dpr, Drat, Dsr, Frat, Lrat};
use qedsat_formats::{ClauseId, Encoding, Formula, Input, Lit};
use qedsat_formats::{ProofOptions, ProofReader, ProofSink, ProofWriter};

use allocator::measure;

const SIZES: [i32; 2] = [2_000, 16_000];
const MOST_GROWTH: i64 = 12;

/// A formula and the text of a proof. Unless that says otherwise, the formula is unsatisfiable by
/// the variables 1 and 2, and the proof ends by showing that.
struct Shape {
    formula: Formula,
    proof: String,
}

impl Shape {
    fn input(&mut self, clause: impl IntoIterator<Item = i32>) {
        self.formula.push(&Vec::from_iter(clause.into_iter().map(|it| Lit::new(it).unwrap())));
    }

    fn step(&mut self, prefix: &str, numbers: impl IntoIterator<Item = i32>) {
        self.proof += prefix;
        self.proof.extend(numbers.into_iter().map(|number| format!("{number} ")));
        self.proof += "0\n";
    }

    fn add(&mut self, lemma: impl IntoIterator<Item = i32>) {
        self.step("", lemma);
    }

    fn delete(&mut self, clause: impl IntoIterator<Item = i32>) {
        self.step("d ", clause);
    }

    /// Makes the variables 1 and 2 contradictory once the `others` are false.
    fn square(&mut self, others: impl IntoIterator<Item = i32>) {
        self.input(others.into_iter().chain([1, 2]));
        [[1, -2], [-1, 2], [-1, -2]].into_iter().for_each(|clause| self.input(clause));
    }
}

#[derive(Clone, Copy)]
struct Mode {
    format: ProofFormat,
    all_steps: bool,
    unit_deletions: bool,
    trims: bool,
    is_valid: bool,
    memory: Option<u64>,
}

const NEEDED: Mode = Mode {
    format: Drat,
    all_steps: false,
    unit_deletions: false,
    trims: true,
    is_valid: true,
    memory: None,
};
const ALL: Mode = Mode { all_steps: true, ..NEEDED };
const HONOURED: Mode = Mode { unit_deletions: true, ..ALL };

/// `size` variables that no shape uses otherwise.
fn many(size: i32) -> std::ops::Range<i32> {
    10..10 + size
}

#[track_caller]
fn assert_linear(modes: &[Mode], build: impl Fn(&mut Shape, i32)) {
    for (index, mode) in modes.iter().enumerate() {
        let [small, large] = SIZES.map(|size| {
            let mut shape = Shape { formula: Formula::default(), proof: String::new() };
            build(&mut shape, size);
            if matches!(mode.format, Drat | Dpr | Dsr) {
                shape.proof += "1 0\n0\n";
            }
            cost(&shape, mode)
        });
        let is_linear = small.iter().zip(large).all(|(small, large)| large <= MOST_GROWTH * small);
        assert!(is_linear, "mode {index}: work, peak, total bytes: {small:?}, then {large:?}");
    }
}

/// The work of the search and of the kernel, the peak of memory, and all memory asked for.
fn cost(Shape { formula, proof }: &Shape, mode: &Mode) -> [i64; 3] {
    let mut input = Input::from_bytes("proof", proof.as_str());
    let options = ProofOptions { format: Some(mode.format), ..Default::default() };
    let reader = ProofReader::new(&mut input, options).unwrap();
    let mut sink = ProofWriter::new(std::io::sink(), ProofFormat::Lsr, Encoding::Binary);
    // The sink's buffer grows to its full size here, so that it does not count as the checker's.
    sink.add(ClauseId(1), &Vec::from_iter((1..1 << 18).filter_map(Lit::new)), &[]).unwrap();
    let checker = Checker::new(formula).threads(1).memory_target(mode.memory);
    let checker = checker.all_steps(mode.all_steps).unit_deletions(mode.unit_deletions);
    let checker = if mode.trims { checker.write_trimmed_to(&mut sink) } else { checker };
    let (report, usage) = measure(|| checker.check(reader).unwrap());
    assert_eq!(report.verdict == Verdict::Verified, mode.is_valid, "{:?}", report.verdict);
    let Statistics { ticks, hints, candidate_literals, .. } = report.statistics;
    [(ticks + hints + candidate_literals) as i64, usage.peak, usage.total]
}

#[test]
fn units_that_follow_through_a_hub_and_falsify_a_long_clause_cost_linear_work() {
    assert_linear(&[NEEDED, ALL, HONOURED], |shape, size| {
        shape.square(many(size));
        for x in many(size) {
            shape.input([-x, 3]);
            shape.input([-x, -3]);
            shape.add([-x]);
        }
    });
}

#[test]
fn lemmas_that_share_a_hub_cost_linear_work() {
    assert_linear(&[ALL], |shape, size| {
        shape.square([]);
        for x in many(size) {
            shape.input([3, x, 4]);
            shape.input([3, x, -4]);
            shape.add([3, x]);
        }
    });
}

#[test]
fn deleting_units_in_either_order_costs_linear_work() {
    for sign in [1, -1] {
        assert_linear(&[Mode { all_steps: false, ..HONOURED }], |shape, size| {
            shape.square([]);
            many(size).for_each(|x| shape.input([x]));
            (0..size).for_each(|it| shape.delete([10 + (sign * it).rem_euclid(size)]));
        });
    }
}

#[test]
fn deleting_the_units_that_falsify_a_long_clause_costs_linear_work() {
    for sign in [1, -1] {
        assert_linear(&[HONOURED], |shape, size| {
            shape.square([]);
            shape.input(many(size).chain([3, 4]));
            many(size).for_each(|x| shape.input([-x]));
            for index in 0..size {
                shape.delete([-10 - (sign * index).rem_euclid(size)]);
                shape.add([5, 1]);
                shape.delete([5, 1]);
            }
        });
    }
}

#[test]
fn a_pivot_that_comes_after_hubs_costs_linear_work() {
    for hub_candidates in [false, true] {
        assert_linear(&[ALL], |shape, size| {
            shape.square([]);
            shape.input([-3, 6]);
            shape.input([-4, 7]);
            many(size).filter(|_| hub_candidates).for_each(|x| shape.input([-3, size + x]));
            many(size).for_each(|x| shape.add([3, 4, x]));
        });
    }
}

#[test]
fn a_chain_of_definitions_costs_linear_work_wherever_its_pivots_stand() {
    type Link = fn(i32, i32) -> Vec<Vec<i32>>;
    let links: [Link; 4] = [
        |x, old| vec![vec![x, -old], vec![-x, old]],
        |x, old| vec![vec![-old, x], vec![old, -x]],
        |x, old| vec![vec![old, -x], vec![8, -x], vec![-old, -8, x]],
        // With implied lemmas in between.
        |x, old| vec![vec![x, -old], vec![x, -old, 7], vec![-x, old], vec![-x, old, 7]],
    ];
    for link in links {
        assert_linear(&[ALL], |shape, size| {
            shape.square([]);
            shape.input([7, 8, 9]);
            many(size).flat_map(|x| link(x, x - 1)).for_each(|lemma| shape.add(lemma));
        });
    }
}

#[test]
fn many_candidates_that_each_meet_a_hub_cost_linear_work() {
    assert_linear(&[ALL], |shape, size| {
        shape.square([]);
        for x in many(size) {
            [[-5, -x], [-x, -3], [-x, 3]].into_iter().for_each(|clause| shape.input(clause));
        }
        shape.add([5]);
    });
}

#[test]
fn a_long_lemma_whose_pivot_is_last_costs_linear_work() {
    assert_linear(&[ALL], |shape, size| {
        shape.square([]);
        many(size).for_each(|x| shape.input([-x, size + x]));
        shape.add(many(size).chain([3]));
    });
}

/// The numbers from 0 to `size`, in an order that no remembered position can follow.
fn scattered(size: i32) -> impl Iterator<Item = i32> {
    (0..size).map(move |index| index * 7919 % size)
}

#[test]
fn gates_whose_long_clauses_come_first_cost_linear_work() {
    // The variables 5 and 6 are both defined as the conjunction of many others.
    assert_linear(&[ALL, HONOURED], |shape, size| {
        shape.square([]);
        shape.input(many(size));
        shape.add([5].into_iter().chain(many(size).map(|x| -x)));
        shape.add([6].into_iter().chain(many(size).rev().map(|x| -x)));
        for index in scattered(size) {
            shape.add([-5, 10 + index]);
            shape.add([-6, 10 + index]);
        }
    });
}

#[test]
fn a_long_candidate_costs_the_kernel_linear_work_with_or_without_hints() {
    let hinted = Mode { format: Lrat, ..NEEDED };
    assert_linear(&[hinted, Mode { trims: false, ..hinted }], |shape, size| {
        shape.square([]);
        many(size).for_each(|x| shape.input([-x, size + x]));
        let gate = 5 + size;
        shape.add([gate, 5].into_iter().chain(many(size).map(|x| -x)).chain([0]));
        for (id, index) in (gate + 1..).step_by(3).zip(scattered(size)) {
            let (input, output, link) = (10 + index, size + 10 + index, 5 + index);
            shape.add([id, -5, input, 0, -gate]);
            shape.add([id + 1, -5, output, 0, link, -gate]);
            shape.add([id + 2, -5, output, 0, -gate, link]);
        }
        shape.add([10 * size, 1, 0, 1, 2]);
        shape.add([10 * size + 1, 0, 10 * size, 3, 4]);
    });
}

#[test]
fn lemmas_that_each_need_a_long_clause_that_units_have_falsified_cost_linear_work() {
    for are_inputs in [false, true] {
        assert_linear(&[ALL], |shape, size| {
            shape.square([]);
            shape.input(many(size).chain([3, 4, 5]));
            shape.input([-5, 4]);
            for x in many(size) {
                if are_inputs {
                    shape.input([-x]);
                } else {
                    shape.input([-x, size + x]);
                    shape.input([-x, -size - x]);
                    shape.add([-x]);
                }
            }
            for x in many(size) {
                shape.add([3, 4, 2 * size + x]);
                shape.delete([3, 4, 2 * size + x]);
            }
        });
    }
}

#[test]
fn conflicts_far_behind_a_hub_cost_linear_work() {
    const DISTANCE: i32 = 50;
    assert_linear(&[ALL], |shape, size| {
        let far = 10 + 9 * size;
        shape.square([]);
        many(8 * size).for_each(|x| shape.input([3, size + x]));
        (far..far + DISTANCE).for_each(|x| shape.input([-x, x + 1]));
        shape.input([-far - DISTANCE, 4]);
        shape.input([-far - DISTANCE, -4]);
        for x in many(size).step_by(8) {
            shape.input([x, far]);
            shape.add([3, x]);
        }
    });
}

#[test]
fn a_unit_that_implies_many_and_changes_its_reason_often_costs_linear_work() {
    assert_linear(&[HONOURED], |shape, size| {
        shape.square([]);
        many(size).for_each(|x| shape.input([x]));
        many(size).for_each(|x| shape.input([-x, 3]));
        many(size).for_each(|x| shape.input([-3, size + x]));
        many(size).take(1).chain(many(size).skip(1).rev()).for_each(|x| shape.delete([-x, 3]));
    });
}

#[test]
fn a_rotation_whose_candidates_need_each_other_costs_linear_work() {
    // The witness makes 3 true and turns a ring of clauses. The end of the proof needs one of them.
    assert_linear(&[Mode { format: Dsr, ..NEEDED }], |shape, size| {
        let next = |x: i32| 10 + (x - 9) % size;
        shape.square([-4]);
        [[-3, 5], [5, 6], [5, -6]].into_iter().for_each(|clause| shape.input(clause));
        for x in many(size) {
            shape.input([x, next(x), 4]);
            shape.input([-5, -x]);
        }
        shape.add([3, 3, 3].into_iter().chain(many(size).flat_map(|x| [x, next(x)])));
    });
}

#[test]
fn a_long_chain_of_root_units_is_not_derived_for_each_lemma() {
    assert_linear(&[ALL, HONOURED, Mode { format: Dpr, ..ALL }], |shape, size| {
        shape.input([10]);
        many(size).for_each(|x| shape.input([-x, x + 1]));
        shape.square([-10 - size]);
        many(size).for_each(|x| shape.add([1, 2, size + x + 1]));
    });
}

#[test]
fn many_wrong_lemmas_among_many_root_units_cost_linear_work() {
    assert_linear(&[Mode { is_valid: false, ..ALL }], |shape, size| {
        shape.square([]);
        for x in many(size) {
            shape.input([size + x]);
            shape.input([-x, 2 * size + x]);
            shape.input([-x, 3 * size + x, 4 * size + x]);
            shape.add([x, -size - x]);
        }
    });
}

#[test]
fn copies_of_one_clause_cost_linear_work() {
    assert_linear(&[NEEDED, ALL, HONOURED], |shape, size| {
        shape.square([]);
        many(size).for_each(|_| shape.input([3, 4, 5]));
        many(size).for_each(|_| shape.add([3, 4, 5, 6]));
        many(size).for_each(|_| shape.delete([5, 4, 3]));
    });
}

#[test]
fn a_chain_of_lemmas_with_sparse_ids_and_variables_costs_linear_work() {
    let hinted = Mode { format: Lrat, ..NEEDED };
    assert_linear(&[hinted, Mode { trims: false, ..hinted }], |shape, size| {
        shape.square([]);
        let mut last = 1;
        for x in many(size) {
            let (id, variable) = (100_000 * x, i32::MAX - 65_536 * x);
            shape.add([id, 1, 2, 0, last]);
            shape.add([id + 1, variable, -1, 0]);
            last = id;
        }
        shape.add([5, 1, 0, last, 2]);
        shape.add([6, 0, 5, 3, 4]);
    });
}

#[test]
fn frat_that_moves_each_clause_costs_linear_work() {
    assert_linear(&[Mode { format: Frat, ..ALL }], |shape, size| {
        shape.square([]);
        shape.proof += "o 1 1 2 0\no 2 1 -2 0\no 3 -1 2 0\no 4 -1 -2 0\n";
        for x in many(size) {
            shape.proof += &format!("a {x} 1 2 {x} 0 l 1 0\nr {x} {} 0\n", 100_000 * x);
        }
        shape.proof += "a 5 1 0\na 6 0\n";
    });
}

#[test]
fn memory_follows_the_live_clauses_and_work_stays_linear_under_any_limit() {
    for limit in [0, 1 << 18] {
        let [small, large] = SIZES.map(|size| {
            let mut shape = Shape { formula: Formula::default(), proof: String::new() };
            shape.square([]);
            // Each lemma is needed for the next.
            for _ in 0..size {
                shape.add([1, 2, 3]);
                shape.add([1, 2, -3]);
                shape.delete([1, 2]);
                shape.add([1, 2]);
                shape.delete([1, 2, 3]);
                shape.delete([1, 2, -3]);
            }
            many(50).for_each(|x| shape.input([x, x + 1]));
            shape.proof += "1 0\n0\n";
            cost(&shape, &Mode { memory: Some(limit), ..NEEDED })
        });
        assert!(large[0] <= MOST_GROWTH * small[0], "work: {small:?}, then {large:?}");
        assert!(limit == 0 || large[1] <= small[1] * 5 / 4, "peak: {small:?}, then {large:?}");
    }
}

#[test]
fn a_model_of_huge_variables_costs_linear_memory() {
    let [small, large] = SIZES.map(|size| {
        let mut shape = Shape { formula: Formula::default(), proof: String::new() };
        many(size).for_each(|x| shape.input([i32::MAX - 65_536 * x]));
        let literals = shape.formula.literals().iter().copied();
        measure(|| check_model(&shape.formula, literals).unwrap()).1.total
    });
    assert!(large <= MOST_GROWTH * small, "{small}, then {large}");
}

/// Among more than two threads, short inputs are in lists that all share.
#[test]
fn a_hub_in_short_clauses_that_are_not_needed_costs_many_threads_linear_work() {
    const LENGTH: i32 = 40;
    let [small, large] = SIZES.map(|size| {
        let mut shape = Shape { formula: Formula::default(), proof: String::new() };
        shape.square([]);
        many(size).for_each(|x| shape.input([3, size + x, 2 * size + x]));
        for index in 0..size / 8 {
            let first = 10 + 3 * size + (LENGTH + 1) * index;
            let own = first..first + LENGTH;
            [own.end, -own.end].into_iter().for_each(|last| shape.input(own.clone().chain([last])));
            shape.add([3].into_iter().chain(own));
        }
        let mut input = Input::from_bytes("proof", shape.proof + "1 0\n0\n");
        let reader = ProofReader::new(&mut input, Default::default()).unwrap();
        let checker = Checker::new(&shape.formula).threads(3).all_steps(true);
        // The limit rules out lanes, and not three threads.
        let report = checker.memory_target(Some(128 << 20)).check(reader).unwrap();
        assert_eq!((report.verdict, report.statistics.threads), (Verdict::Verified, 3));
        report.statistics.ticks
    });
    // One to three threads may get to work.
    assert!(large <= 3 * MOST_GROWTH as u64 * small, "{small}, then {large}");
}

#[test]
fn lemmas_that_each_have_very_many_hints_are_not_all_held_at_once() {
    let mut shape = Shape { formula: Formula::default(), proof: String::new() };
    shape.square([]);
    many(10_000).for_each(|x| shape.input([-3, x]));
    shape.input(many(10_000).map(|x| -x));
    many(1200).for_each(|x| shape.add([-3, 10_000 + x]));
    shape.proof += "1 0\n0\n";
    let [_, peak, _] = cost(&shape, &Mode { memory: Some(64 << 20), trims: false, ..ALL });
    assert!(peak < 48 << 20, "{peak}");
}
