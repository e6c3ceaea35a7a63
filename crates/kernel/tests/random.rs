//! Random calls, judged by truth tables: the kernel takes what a naive checker can justify, and
//! whatever it takes, damaged or not, loses no model.

use std::collections::BTreeMap;

use fastrand::Rng;
use qedsat_kernel::Kernel;

const VARIABLES: usize = 6;
const SLOTS: u32 = 40;
/// Stands for the constant true in the image of a clause.
const TRUE: i32 = 99;

type Clauses = BTreeMap<u32, Vec<i32>>;

/// The assignments that satisfy all of `clauses`, as a truth table.
fn models<'a>(clauses: impl IntoIterator<Item = &'a Vec<i32>>) -> u64 {
    let rows = |&lit: &i32| {
        let holds = |row: &u64| (row >> (lit.abs() - 1) & 1 == 1) == (lit > 0);
        (0..1 << VARIABLES).filter(holds).map(|row| 1 << row).sum::<u64>()
    };
    clauses.into_iter().fold(!0, |all, clause| all & clause.iter().map(rows).fold(0, |a, b| a | b))
}

/// The truth table over the first `variables` variables that `table` can extend.
fn project(table: u64, variables: usize) -> u64 {
    (0..64)
        .filter(|row| table >> row & 1 == 1)
        .fold(0, |all, row| all | 1 << (row % (1 << variables)))
}

/// Makes `clause` false and propagates, noting the hints. Returns whether that conflicts.
fn conflicts(live: &Clauses, clause: &[i32], trail: &mut Vec<i32>, hints: &mut Vec<i32>) -> bool {
    trail.extend(clause.iter().map(|lit| -lit));
    if trail.iter().any(|lit| trail.contains(&-lit)) {
        return true;
    }
    loop {
        let next = live.iter().find_map(|(&slot, clause)| {
            let mut open: Vec<i32> =
                clause.iter().copied().filter(|l| !trail.contains(&-l)).collect();
            open.dedup();
            (open.len() <= 1 && !open.iter().any(|l| trail.contains(l))).then_some((slot, open))
        });
        let Some((slot, open)) = next else { return false };
        hints.push(slot as i32);
        if open.is_empty() {
            return true;
        }
        trail.extend(open);
    }
}

#[derive(Debug, Default)]
struct Step {
    slot: u32,
    literals: Vec<i32>,
    true_literals: Vec<i32>,
    pairs: Vec<i32>,
    hints: Vec<i32>,
}

impl Step {
    fn image(&self, clause: &[i32]) -> Vec<i32> {
        let units = self.true_literals.iter().map(|&lit| (lit, TRUE));
        let map = units.chain(self.pairs.chunks(2).map(|pair| (pair[0], pair[1])));
        let image = |&lit: &i32| {
            let entry = map.clone().rfind(|(from, _)| from.abs() == lit.abs());
            entry.map_or(lit, |(from, to)| if from == lit { to } else { -to })
        };
        clause.iter().map(image).collect()
    }

    /// Finds the hints. Returns whether they justify the step, and whether they need its witness.
    fn justify(&mut self, live: &Clauses) -> (bool, bool) {
        let mut trail = vec![TRUE];
        if conflicts(live, &self.literals, &mut trail, &mut self.hints) {
            return (true, false);
        }
        let mut valid = true;
        let changed = live.iter().filter(|(_, clause)| self.image(clause) != **clause);
        let mut groups: Vec<_> =
            changed.map(|(&slot, clause)| (slot, self.image(clause))).collect();
        groups.push((self.slot, self.image(&self.literals)));
        for (slot, image) in groups {
            self.hints.push(-(slot as i32));
            valid &= conflicts(live, &image, &mut trail.clone(), &mut self.hints);
        }
        (valid, true)
    }

    fn damage(&mut self, random: &mut Rng) {
        let stray = random.i32(-(SLOTS as i32)..=SLOTS as i32);
        let literal = literals(random, 1, VARIABLES)[0];
        let (list, new) = match random.u8(..4) {
            0 => (&mut self.literals, literal),
            1 => (&mut self.true_literals, literal),
            _ => (&mut self.hints, stray),
        };
        if !list.is_empty() && random.bool() {
            list.remove(random.usize(..list.len()));
        } else {
            list.insert(random.usize(..=list.len()), new);
        }
    }
}

fn literals(random: &mut Rng, count: usize, variables: usize) -> Vec<i32> {
    (0..count).map(|_| random.i32(1..=variables as i32) * [1, -1][random.usize(..2)]).collect()
}

fn random_step(random: &mut Rng, slot: u32) -> Step {
    let counts = [random.usize(..4), random.usize(..3) / 2, random.usize(..6) / 4 * 4];
    let [literals, mut true_literals, pairs] = counts.map(|n| literals(random, n, VARIABLES));
    true_literals.extend(literals.first());
    Step { slot, literals, true_literals, pairs, hints: Vec::new() }
}

/// Drives `kernel`, whose witnesses must keep the first `protected` variables. Returns the number
/// of steps that it took by a witness, and whether it refuted the inputs.
fn run(mut kernel: Kernel, protected: usize, random: &mut Rng) -> (usize, bool) {
    let (mut inputs, mut live, mut witnessed) = (Vec::new(), Clauses::new(), 0);
    let first_lemma = random.usize(..25);
    for call in 0..150 {
        let slot = (1..).find(|slot| !live.contains_key(slot)).unwrap();
        if call < first_lemma || (protected > 0 && random.u8(..20) == 0) {
            let length = random.usize(2..=3);
            let clause =
                literals(random, length, if protected > 0 { protected } else { VARIABLES });
            assert_eq!(kernel.add_input(slot, &clause), Ok(()));
            inputs.push(clause.clone());
            live.insert(slot, clause);
        } else if slot >= SLOTS || random.u8(..3) == 0 {
            let slot = random.u32(..=SLOTS);
            kernel.delete(slot);
            live.remove(&slot);
        } else {
            let mut step = random_step(random, slot);
            let (valid, by_witness) = step.justify(&live);
            let moved = step.true_literals.iter().chain(step.pairs.iter().step_by(2));
            let allowed = !by_witness || moved.clone().all(|lit| lit.abs() > protected as i32);
            let damaged = random.u8(..3) == 0;
            if damaged {
                step.damage(random);
            }
            let Step { literals, true_literals, pairs, hints, .. } = &step;
            let result = kernel.add_witnessed(slot, literals, true_literals, pairs, hints);
            assert!(damaged || result.is_ok() == (valid && allowed), "{step:?} after {live:?}");
            if result.is_ok() {
                let before = project(models(live.values()), protected);
                live.insert(slot, step.literals);
                assert_eq!(project(models(live.values()), protected), before);
                witnessed += usize::from(by_witness);
            }
        }
        assert_eq!(kernel.is_refuted(), live.values().any(Vec::is_empty));
        if kernel.is_refuted() {
            assert_eq!(models(&inputs), 0);
            break;
        }
    }
    (witnessed, kernel.is_refuted())
}

fn run_all(kernel: &Kernel, protected: usize) {
    let runs = (0..1000).map(|seed| run(kernel.clone(), protected, &mut Rng::with_seed(seed)));
    let (witnessed, refuted): (Vec<usize>, Vec<bool>) = runs.unzip();
    assert!(witnessed.iter().sum::<usize>() > 1000, "too few steps need their witness");
    assert!(refuted.iter().filter(|&&refuted| refuted).count() > 50, "too few refutations");
}

#[test]
fn one_shot_steps_keep_satisfiability() {
    run_all(&Kernel::one_shot(), 0);
}

#[test]
fn implied_steps_keep_every_model_of_the_callers_variables() {
    run_all(&Kernel::implied(4), 4);
}
