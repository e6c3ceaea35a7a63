//! The stream of proof events, replayed by a checker that shares no code with the solver.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use qedsat_formats::{Conclusion, EventSink, Lemma, Lit, ProofEvent};
use qedsat_solver::{Answer, Incremental, Limits, Options, Reply, RuleSet, Solver};

use crate::support::*;

type Clause = BTreeSet<i32>;

fn set(literals: &[Lit]) -> Clause {
    literals.iter().map(|lit| lit.to_dimacs()).collect()
}

#[derive(Default)]
struct Replay {
    last_id: u64,
    inputs: Vec<Vec<Lit>>,
    live: BTreeMap<u64, Clause>,
    weakened: BTreeMap<u64, Clause>,
    query: Option<Vec<Lit>>,
    /// A lemma whose first variable is above this may define it.
    last_variable: u32,
    /// The last conclusion.
    reply: Option<Reply>,
    counts: BTreeMap<&'static str, u64>,
}

impl Replay {
    fn with_sink(last_variable: u32) -> (Arc<Mutex<Replay>>, Box<dyn EventSink + Send>) {
        let replay = Arc::new(Mutex::new(Replay { last_variable, ..Replay::default() }));
        let shared = replay.clone();
        let take = move |event: &ProofEvent| {
            let mut replay = shared.lock().unwrap();
            let kind = replay.take(event);
            *replay.counts.entry(kind).or_default() += 1;
            Ok(())
        };
        (replay, sink(take))
    }

    /// Checks an event, and names its kind.
    fn take(&mut self, event: &ProofEvent) -> &'static str {
        match *event {
            ProofEvent::Input { id, literals } => {
                assert!(self.query.is_none(), "an input comes during a query");
                self.inputs.push(literals.to_vec());
                self.add(id.0, literals);
                "input"
            }
            ProofEvent::Lemma(lemma) => {
                let is_implied = self.is_implied(lemma);
                assert!(is_implied || lemma.literals[0].variable() > self.last_variable);
                self.add(lemma.id.0, lemma.literals);
                if is_implied { "lemma" } else { "definition" }
            }
            ProofEvent::Delete { id, literals } => {
                assert_eq!(self.live.remove(&id.0), Some(set(literals)));
                "delete"
            }
            ProofEvent::Weaken { id, literals } => {
                assert_eq!(self.live.remove(&id.0), Some(set(literals)));
                self.weakened.insert(id.0, set(literals));
                "weaken"
            }
            ProofEvent::Restore { id, literals } => {
                assert_eq!(self.weakened.remove(&id.0), Some(set(literals)));
                self.live.insert(id.0, set(literals));
                "restore"
            }
            ProofEvent::Query { assumptions } => {
                assert_eq!(self.query.replace(assumptions.to_vec()), None);
                "query"
            }
            ProofEvent::Conclusion(conclusion) => self.conclude(conclusion),
            _ => panic!("{event:?} is not known"),
        }
    }

    fn add(&mut self, id: u64, literals: &[Lit]) {
        self.last_id += 1;
        assert_eq!(id, self.last_id);
        self.live.insert(id, set(literals));
    }

    /// Whether the hints propagate to a conflict. In any case they must be live.
    fn is_implied(&self, Lemma { literals, hints, .. }: Lemma) -> bool {
        assert!(hints.iter().all(|hint| self.live.contains_key(&hint.0.unsigned_abs())));
        let mut falsified = set(literals);
        if falsified.iter().any(|lit| falsified.contains(&-lit)) {
            return true;
        }
        for hint in hints.iter().take_while(|hint| hint.0 > 0) {
            match self.live[&(hint.0 as u64)].difference(&falsified).collect::<Vec<_>>()[..] {
                [] => return true,
                [&unit] => falsified.insert(-unit),
                _ => panic!("hint {} is no unit", hint.0),
            };
        }
        false
    }

    fn conclude(&mut self, conclusion: Conclusion) -> &'static str {
        let assumptions = self.query.take().expect("a conclusion has a query");
        let (reply, kind) = match conclusion {
            Conclusion::Satisfiable(model) => {
                assert!(assumptions.iter().all(|&lit| model.satisfies(lit)));
                assert!(self.inputs.iter().all(|it| it.iter().any(|&lit| model.satisfies(lit))));
                (Reply::Satisfiable, "model")
            }
            Conclusion::Unsatisfiable { failed, lemma } => {
                assert!(failed.iter().all(|lit| assumptions.contains(lit)));
                assert_eq!(self.live[&lemma.0], set(failed).iter().map(|lit| -lit).collect());
                let kind = if failed.is_empty() { "refutation" } else { "failure" };
                (Reply::Unsatisfiable(failed.to_vec()), kind)
            }
            Conclusion::Unknown => (Reply::Unknown, "unknown"),
            _ => panic!("{conclusion:?} is not known"),
        };
        self.reply = Some(reply);
        kind
    }

    fn add_counts_to(&self, total: &mut BTreeMap<&'static str, u64>) {
        self.counts.iter().for_each(|(kind, count)| *total.entry(kind).or_default() += count);
    }
}

#[test]
fn the_events_of_many_calls_are_coherent_and_end_in_each_reply() {
    let mut total = BTreeMap::new();
    for seed in 0..150 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (replay, sink) = Replay::with_sink(Incremental::MAX_VARIABLE);
        let mut solver = Incremental::with_events(Options::random(seed), sink);
        let clauses = [circuit(40, 50, seed), random_ternary(90, 220, seed)].concat();
        for piece in clauses.chunks(20) {
            for clause in piece {
                let id = solver.next_id();
                solver.add_clause(&lits(clause));
                assert_eq!(replay.lock().unwrap().live[&id.0], set(&lits(clause)));
            }
            let conflicts = Some(random.u64(..60));
            solver.control().set_limits(Limits { conflicts, ..Limits::default() });
            // One run in three meets a memory limit, which moves from call to call.
            let limit = random.u64(115_000..155_000);
            solver.control().set_memory_limit((seed % 3 == 0).then_some(limit));
            let count = random.usize(..6);
            let reply = solver.solve(&lits(&random_literals(random, 90, count))).unwrap();
            assert_eq!(replay.lock().unwrap().reply.take(), Some(reply));
        }
        let replay = replay.lock().unwrap();
        assert_eq!(replay.inputs, clauses.iter().map(|it| lits(it)).collect::<Vec<_>>());
        replay.add_counts_to(&mut total);
        *total.entry("shortage").or_default() += solver.statistics().memory_reductions;
    }
    assert!(total["shortage"] >= 10, "{total:?}");
    for kind in ["weaken", "restore", "delete", "model", "failure", "refutation", "unknown"] {
        assert!(total.get(kind) >= Some(&20), "{kind}: {total:?}");
    }
}

#[test]
fn the_events_of_one_run_are_its_inputs_a_query_its_proof_and_its_answer() {
    let mut total = BTreeMap::new();
    for seed in 0..90 {
        let clauses = match seed % 3 {
            0 => pigeons(5),
            1 => random_ternary(60, 250, seed),
            _ => [circuit(40, 50, seed), random_ternary(90, 130, seed)].concat(),
        };
        let formula = formula(&clauses);
        let (replay, sink) = Replay::with_sink(formula.variables());
        let mut solver = Solver::new(Options::random(seed), RuleSet::FreshVariables);
        solver.write_events_to(sink);
        solver.limit_conflicts(3 * seed);
        let reply = match solver.solve(&formula).unwrap() {
            Answer::Satisfiable(_) => Reply::Satisfiable,
            Answer::Unsatisfiable => Reply::Unsatisfiable(Vec::new()),
            Answer::Unknown => Reply::Unknown,
        };
        let replay = replay.lock().unwrap();
        assert_eq!(replay.reply, Some(reply));
        assert!(replay.inputs.iter().eq(formula.clauses()));
        assert_eq!((replay.counts["query"], replay.counts.get("weaken")), (1, None));
        replay.add_counts_to(&mut total);
    }
    for kind in ["definition", "delete", "model", "refutation", "unknown"] {
        assert!(total.get(kind) >= Some(&3), "{kind}: {total:?}");
    }
}
