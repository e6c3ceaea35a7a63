//! What the library does with a propagator that breaks its contract. `tools/stress` has those that keep it.

use qedsat::solver::SolveError;
use qedsat::{Calls, Config, Context, Error, Propagator, Retention, RuleSet, Solver, Status};

/// It observes 1 to 3, and does as its fields say.
#[derive(Default)]
struct Scripted {
    decision: Option<i32>,
    /// Propagated once there is a level.
    implied: Option<i32>,
    reason: Vec<i32>,
    clause: Option<Vec<i32>>,
    repeats_clause: bool,
    rejects: bool,
    observes: Option<i32>,
    panics: bool,
}

impl Propagator for Scripted {
    fn decide(&mut self, _: &mut Context) -> Option<i32> {
        assert!(!self.panics, "out of ideas");
        self.decision
    }

    fn propagate(&mut self, context: &mut Context) -> Option<i32> {
        self.implied.take_if(|_| context.level() > 0)
    }

    fn explain(&mut self, _: &mut Context, _: i32, reason: &mut Vec<i32>) {
        reason.clone_from(&self.reason);
    }

    fn next_clause(&mut self, context: &mut Context, clause: &mut Vec<i32>) -> Option<Retention> {
        self.observes.take().into_iter().for_each(|literal| context.observe(literal));
        *clause = self.clause.take()?;
        Some(Retention::Forgettable)
    }

    fn check_model(&mut self, _: &mut Context, model: &[i32]) -> bool {
        self.clause = self.repeats_clause.then(|| model.to_vec());
        !self.rejects
    }
}

/// Under the decision 1, the literal 2 leads to a conflict.
fn solver_with(propagator: Scripted, certify: bool) -> Solver {
    let mut solver = Solver::with_config(Config { certify, ..Config::default() });
    solver.options_mut().unwrap().set("simplify", "0").unwrap();
    solver.add_clause(&[-1, -2, 3]).unwrap();
    solver.add_clause(&[-1, -2, -3]).unwrap();
    solver.connect(Box::new(propagator)).unwrap();
    (1..=3).for_each(|variable| solver.observe(variable).unwrap());
    solver
}

fn implying(reason: &[i32]) -> Scripted {
    Scripted { decision: Some(1), implied: Some(2), reason: reason.to_vec(), ..Scripted::default() }
}

#[test]
fn each_breach_is_an_error_that_names_it_and_no_answer_follows() {
    for certify in [false, true] {
        let with_clause =
            |clause: &[i32]| Scripted { clause: Some(clause.to_vec()), ..Scripted::default() };
        for (propagator, why) in [
            (
                Scripted { decision: Some(4), ..Scripted::default() },
                "decided 4, which is no observed",
            ),
            (Scripted { implied: Some(i32::MIN), ..Scripted::default() }, "propagated -2147483648"),
            (with_clause(&[1, 0]), "gave a clause with 0"),
            (with_clause(&[1, i32::MAX]), "gave a clause with 2147483647"),
            (Scripted { observes: Some(i32::MAX), ..Scripted::default() }, "observed 2147483647"),
            (implying(&[]), "gave a reason for 2 that does not hold that literal"),
            (implying(&[2, 1]), "holds 1, which was not false by then"),
            (implying(&[2, -2]), "holds -2, which was not false by then"),
            (Scripted { rejects: true, ..Scripted::default() }, "gave no clause against it"),
            (Scripted { panics: true, ..Scripted::default() }, "panicked: out of ideas"),
        ] {
            let mut solver = solver_with(propagator, certify);
            let error = solver.solve().unwrap_err();
            assert!(matches!(error, Error::Solve(SolveError::Propagator(_))), "{error}");
            assert!(error.to_string().contains(why), "{error}");
            assert!(matches!(solver.solve(), Err(Error::Broken)));
        }
    }
}

#[test]
fn a_propagator_that_rejects_a_model_with_a_true_clause_for_ever_is_stopped() {
    let stubborn = Scripted { rejects: true, repeats_clause: true, ..Scripted::default() };
    let error = solver_with(stubborn, false).solve().unwrap_err();
    assert!(error.to_string().contains("true already"), "{error}");
}

#[test]
fn a_reason_is_asked_for_only_if_a_conflict_needs_it() {
    let mut solver = solver_with(implying(&[2, -1]), true);
    assert_eq!(solver.solve().unwrap(), Status::Satisfiable);
    assert_eq!((solver.value(1).unwrap(), solver.trusted_clauses()), (false, 1));

    let harmless = Scripted { implied: Some(3), ..implying(&[]) };
    let mut solver = solver_with(harmless, true);
    assert_eq!(solver.solve().unwrap(), Status::Satisfiable);
    assert_eq!((solver.value(3).unwrap(), solver.trusted_clauses()), (true, 0));
}

#[test]
fn misuse_is_an_error_and_changes_nothing() {
    let mut solver = Solver::new();
    assert!(matches!(solver.observe(1), Err(Error::NoPropagator)));
    assert!(matches!(solver.solve_constrained(&[1], &[0]), Err(Error::BadLiteral(0))));
    assert_eq!((solver.solve().unwrap(), solver.variables()), (Status::Satisfiable, 0));
    assert!(solver.options_mut().is_none());

    let calls = Calls::Single { rules: RuleSet::Rup, proof: None };
    let mut single = Solver::with_config(Config { calls, ..Config::default() });
    let refusals = [
        single.connect(Box::new(Scripted::default())),
        single.propagate(&[]).map(drop),
        single.copy().map(drop),
    ];
    assert!(refusals.iter().all(|it| matches!(it, Err(Error::NeedsManyCalls(_)))));
    assert_eq!(single.solve().unwrap(), Status::Satisfiable);
}
