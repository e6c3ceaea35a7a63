//! From runs to figures.

use indexmap::{IndexMap, IndexSet};

use crate::runs::{Measurement, Outcome, Run};

/// How a race is timed.
#[derive(Clone, Copy)]
pub struct Clock {
    /// CPU time over all threads, so that a helper thread is not free; or else wall time.
    pub cpu: bool,
    /// Added to both sides of a ratio, so that very short runs do not decide it.
    pub slack: f64,
}

impl Clock {
    pub fn of_race(race: &str) -> Clock {
        let checking = matches!(race, "drat" | "lrat") || race.starts_with("proofs");
        let brief = race == "lrat" || race.starts_with("load");
        Clock { cpu: !checking && race != "threads", slack: if brief { 0.01 } else { 0.1 } }
    }

    /// The time to an answer, if one came within the limit.
    pub fn solved_in(self, result: &Measurement) -> Option<f64> {
        let answered =
            !matches!(result.outcome, Outcome::Timeout | Outcome::Failed | Outcome::Refused);
        let seconds = if self.cpu { result.cpu } else { result.wall };
        (answered && seconds <= result.limit.into()).then_some(seconds)
    }

    /// The time to an answer, or twice the limit.
    pub fn cost(self, result: &Measurement) -> f64 {
        self.solved_in(result).unwrap_or(2.0 * f64::from(result.limit))
    }

    fn ratio(self, ours: f64, theirs: f64) -> f64 {
        (ours + self.slack) / (theirs + self.slack)
    }
}

/// One contestant's results, by formula and seed.
pub type Results<'a> = IndexMap<(&'a str, u32), Measurement>;

/// The results of each contestant in each race, in order of appearance.
///
/// Only what every contestant of a race has run on counts, so that all figures are comparable.
pub fn standings(runs: &[Run]) -> IndexMap<&str, IndexMap<&str, Results<'_>>> {
    let mut races: IndexMap<&str, IndexMap<&str, Results>> = IndexMap::new();
    for Run { entry, result } in runs {
        let results = races.entry(&entry.race).or_default().entry(&entry.contestant).or_default();
        results.insert((&entry.formula, entry.seed), *result);
    }
    for field in races.values_mut() {
        let mut common: IndexSet<_> = field[0].keys().copied().collect();
        common.retain(|key| field.values().all(|results| results.contains_key(key)));
        field.values_mut().for_each(|results| results.retain(|key, _| common.contains(key)));
    }
    races.retain(|_, field| !field[0].is_empty());
    races
}

/// The sum of the costs, averaged over the seeds.
pub fn par2(results: &Results, clock: Clock) -> f64 {
    let seeds: IndexSet<_> = results.keys().map(|(_, seed)| seed).collect();
    results.values().map(|result| clock.cost(result)).sum::<f64>() / seeds.len() as f64
}

/// Two contestants' results on the same formulas and seeds.
pub struct Duel<'a> {
    clock: Clock,
    pairs: Vec<(&'a str, Measurement, Measurement)>,
}

impl<'a> Duel<'a> {
    pub fn new(ours: &Results<'a>, theirs: &Results<'a>, clock: Clock) -> Duel<'a> {
        let pairs = ours.iter().map(|(key, result)| (key.0, *result, theirs[key])).collect();
        Duel { clock, pairs }
    }

    /// The geometric mean of the time ratios, over the runs that cost them at least `seconds`.
    pub fn time_ratio(&self, seconds: f64) -> Option<f64> {
        let costs = self.pairs.iter().map(|(_, a, b)| (self.clock.cost(a), self.clock.cost(b)));
        geometric_mean(costs.filter(|(_, b)| *b >= seconds).map(|(a, b)| self.clock.ratio(a, b)))
    }

    /// The geometric mean of the memory ratios, over the runs where they use at least `megabytes`.
    pub fn memory_ratio(&self, megabytes: f64) -> Option<f64> {
        let large = self.pairs.iter().filter(|(_, _, b)| b.megabytes >= megabytes);
        geometric_mean(large.map(|(_, a, b)| a.megabytes / b.megabytes))
    }

    /// The formula on which we are furthest behind in the median of its seeds, and by what ratio.
    pub fn worst(&self) -> Option<(&'a str, f64)> {
        let mut costs: IndexMap<&str, [Vec<f64>; 2]> = IndexMap::new();
        for (formula, a, b) in &self.pairs {
            let [ours, theirs] = costs.entry(formula).or_default();
            ours.push(self.clock.cost(a));
            theirs.push(self.clock.cost(b));
        }
        let ratios =
            costs.into_iter().map(|(f, [a, b])| (f, self.clock.ratio(median(a), median(b))));
        ratios.max_by(|a, b| a.1.total_cmp(&b.1))
    }
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<_> = values.map(f64::ln).collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// A sentence for each formula that is both satisfied and refuted, and for each refused proof.
pub fn disputes(runs: &[Run]) -> Vec<String> {
    let mut claims: IndexMap<&str, [IndexSet<&str>; 2]> = IndexMap::new();
    let mut refusals = Vec::new();
    for Run { entry, result } in runs {
        let [satisfied, refuted] = claims.entry(&entry.formula).or_default();
        match result.outcome {
            Outcome::Satisfiable => _ = satisfied.insert(&entry.contestant),
            Outcome::Unsatisfiable | Outcome::Verified => _ = refuted.insert(&entry.contestant),
            Outcome::Refused => refusals.push(format!(
                "{}: a proof is refused ({} in {})",
                entry.formula, entry.contestant, entry.race
            )),
            Outcome::Loaded | Outcome::Timeout | Outcome::Failed => {}
        }
    }
    claims.retain(|_, sides| sides.iter().all(|side| !side.is_empty()));
    let contradictions = claims.into_iter().map(|(formula, sides)| {
        let [satisfied, refuted] = sides.map(|side| Vec::from_iter(side).join(", "));
        format!("{formula}: satisfiable for {satisfied}, but not for {refuted}")
    });
    contradictions.chain(refusals).collect()
}
