//! Formulas that parity or counting decides, satisfiable and not, and their near misses.

use fastrand::Rng;

use crate::Clauses;
use crate::circuit::{Builder, signed};

/// A parity at each vertex of a graph whose edges are variables. A few edges have three ends.
pub(crate) fn parities(builder: &mut Builder, random: &mut Rng, size: i32) {
    let start = builder.clauses.len();
    let mut vertices: Clauses = vec![Vec::new(); size as usize + 2];
    for _ in 0..vertices.len() * random.usize(3..=5) / 2 {
        let (edge, ends) = (builder.fresh(), if random.u8(0..20) == 0 { 3 } else { 2 });
        random.shuffle(&mut vertices);
        vertices.sort_by_key(|edges| edges.len() / 2);
        vertices[..ends].iter_mut().for_each(|edges| edges.push(edge));
    }
    for edges in vertices.iter().filter(|edges| !edges.is_empty()) {
        builder.parity(edges, random.bool());
    }
    perhaps_spoil(builder, random, start);
}

/// Sums of a few hidden bits, each in a chain of its own. Other clauses speak only of the results.
pub(crate) fn noisy_sums(builder: &mut Builder, random: &mut Rng, size: i32) {
    let start = builder.clauses.len();
    // With more bits and sums, the projection is dense enough for the search to add up its rows.
    let (bits, fewest_spare) = if random.bool() { (size + 3, 1) } else { (size / 2 + 9, 8) };
    let mut hidden: Vec<i32> = (0..bits).map(|_| builder.fresh()).collect();
    let mut results = Vec::new();
    for _ in 0..hidden.len() + random.usize(fewest_spare..=hidden.len()) {
        random.shuffle(&mut hidden);
        let links = hidden[1..random.usize(3..=hidden.len())].chunks(random.usize(1..=2));
        results.push(links.fold(hidden[0], |sum, link| builder.xor(&[link, &[sum]].concat())));
    }
    for _ in 0..results.len() * random.usize(1..=4) {
        random.shuffle(&mut results);
        builder.clauses.push(results[..3].iter().map(|&result| signed(random, result)).collect());
    }
    perhaps_spoil(builder, random, start);
}

/// Each vertex is in exactly one, or each in exactly two, of the chosen edges. Edges have two to five
/// ends, so the number of vertices may leave a remainder.
pub(crate) fn covers(builder: &mut Builder, random: &mut Rng, size: i32) {
    let start = builder.clauses.len();
    let (ends, times) = ([2, 2, 2, 3, 3, 4, 5][random.usize(..7)], 1 + random.usize(..4) / 3);
    let mut vertices: Clauses = vec![Vec::new(); ends + random.usize(1..=size as usize)];
    for _ in 0..(vertices.len() * random.usize(times + 1..=times + 4)).div_ceil(ends) {
        let edge = builder.fresh();
        random.shuffle(&mut vertices);
        vertices.sort_by_key(Vec::len);
        vertices[..ends].iter_mut().for_each(|edges| edges.push(edge));
    }
    for edges in &vertices {
        at_least(builder, edges, times);
        at_most(builder, random, edges, times);
    }
    perhaps_spoil(builder, random, start);
}

/// Demands on one side of a bipartite graph and capacities on the other, which nearly balance.
pub(crate) fn supplies(builder: &mut Builder, random: &mut Rng, size: i32) {
    let start = builder.clauses.len();
    let most = [1, 1, 2, 3][random.usize(..4)];
    let mut suppliers: Vec<(usize, Vec<i32>)> =
        (0..size / 2 + 2).map(|_| (random.usize(1..=most), Vec::new())).collect();
    let mut rest = suppliers.iter().map(|supplier| supplier.0).sum::<usize>() + random.usize(..2);
    let is_exact = [random.u8(0..4) == 0, random.u8(0..4) == 0];
    while rest > 0 {
        let demand = random.usize(1..=most.min(rest).min(suppliers.len() - 1));
        let degree = suppliers.len().min(demand + random.usize(1..=3));
        let edges: Vec<i32> = (0..degree).map(|_| builder.fresh()).collect();
        random.shuffle(&mut suppliers);
        suppliers.sort_by_key(|(_, edges)| edges.len() / 3);
        suppliers.iter_mut().zip(&edges).for_each(|(supplier, &edge)| supplier.1.push(edge));
        at_least(builder, &edges, demand);
        if is_exact[0] {
            at_most(builder, random, &edges, demand);
        }
        rest -= demand;
    }
    for (capacity, edges) in &suppliers {
        at_most(builder, random, edges, *capacity);
        if is_exact[1] && edges.len() > *capacity {
            at_least(builder, edges, *capacity);
        }
    }
    perhaps_spoil(builder, random, start);
}

fn subsets(literals: &[i32], size: usize) -> Clauses {
    let Some(rest) = size.checked_sub(1) else { return vec![Vec::new()] };
    let ending_at = |last: usize| {
        subsets(&literals[..last], rest)
            .into_iter()
            .map(move |s| [s, vec![literals[last]]].concat())
    };
    (0..literals.len()).flat_map(ending_at).collect()
}

fn at_least(builder: &mut Builder, literals: &[i32], least: usize) {
    builder.clauses.extend(subsets(literals, literals.len() + 1 - least));
}

/// By all subsets, or at most one also by a sequence or by the bits of its place.
fn at_most(builder: &mut Builder, random: &mut Rng, literals: &[i32], most: usize) {
    match random.u8(0..8) {
        0 if most == 1 => at_most_one_by_sequence(builder, literals),
        1 if most == 1 => {
            for shift in 0..literals.len().next_power_of_two().ilog2() {
                let bit = builder.fresh();
                let clause =
                    |(place, lit): (usize, &i32)| vec![-lit, [-bit, bit][place >> shift & 1]];
                builder.clauses.extend(literals.iter().enumerate().map(clause));
            }
        }
        _ => {
            let negations: Vec<i32> = literals.iter().map(|lit| -lit).collect();
            builder.clauses.extend(subsets(&negations, most + 1));
        }
    }
}

pub(crate) fn at_most_one_by_sequence(builder: &mut Builder, literals: &[i32]) {
    let mut earlier: Option<i32> = None;
    for &lit in literals {
        let any = builder.fresh();
        builder.clauses.push(vec![-lit, any]);
        builder.clauses.extend(earlier.iter().flat_map(|e| [vec![-e, any], vec![-e, -lit]]));
        earlier = Some(any);
    }
}

/// One time in three, changes one of the clauses from `start` on.
pub(crate) fn perhaps_spoil(builder: &mut Builder, random: &mut Rng, start: usize) {
    let index = random.usize(start..builder.clauses.len());
    let variable = random.i32(1..=builder.variables);
    let clause = &mut builder.clauses[index];
    match (random.u8(0..12), clause.first_mut()) {
        (0, Some(lit)) => *lit = -*lit,
        (1, Some(lit)) => *lit = signed(random, variable),
        (2, _) => clause.push(signed(random, variable)),
        (3, _) => drop(builder.clauses.remove(index)),
        _ => {}
    }
}
