use std::sync::Arc;

use crate::logic::Budget;
use crate::step::{Cause, CauseKind, cause};
use crate::suite::tests::suite;
use crate::suite::{Results, Settings};

const JOBS: &str = "sig Job {}
var sig Running, Done in Job {}
pred begin[j: Job] { j not in Running + Done and Running' = Running + j and Done' = Done }
pred finish[j: Job] { j in Running and Running' = Running - j and Done' = Done + j }
pred wait { Running' = Running and Done' = Done }
fact { no Running + Done and always (wait or some j: Job | begin[j] or finish[j]) }
";

const BEGINS: &str = "(eventually always some Job - Running - Done) implies always eventually some j: Job | begin[j]";

fn cause_in(text: &str) -> Option<Cause> {
    let results = Results::of(Arc::new(suite(text, Settings::default())), &Budget::default()).unwrap();
    assert_eq!(results.passes(0), Some(false), "{text}");
    cause(&results, 0, &Budget::default()).unwrap()
}

fn assumptions(text: &str) -> Vec<String> {
    let cause = cause_in(text).unwrap();
    let CauseKind::Fairness(formulas) = cause.kind else { panic!("{}", cause.message) };
    let facts: String = formulas.iter().map(|formula| format!("\nfact {{ {formula} }}")).collect();
    let results =
        Results::of(Arc::new(suite(&format!("{text}{facts}"), Settings::default())), &Budget::default()).unwrap();
    assert_eq!(results.passes(0), Some(true));
    formulas
}

#[test]
fn only_the_fairness_that_is_missing_is_offered() {
    let check = format!("{JOBS}check {{ ({BEGINS}) implies eventually Done = Job }} for 2");
    let weak = "(eventually always (some j: Job | j in Running)) implies always eventually (some j: Job | finish[j])";
    assert_eq!(assumptions(&check), [weak]);
    assert!(
        cause_in(&check)
            .unwrap()
            .message
            .starts_with("`finish[Job0]` is enabled throughout the loop, and never taken.")
    );
    assert_eq!(assumptions(&format!("{JOBS}check {{ eventually Done = Job }} for 2")).len(), 2);
}

#[test]
fn an_action_that_is_enabled_only_now_and_then_needs_strong_fairness() {
    let text = "var lone sig Open, Through {}
        pred flip { (no Open iff some Open') and Through' = Through }
        pred pass { some Open and some Through' and Open' = Open }
        fact { no Open + Through and always (flip or pass) }
        check { eventually some Through }";
    assert_eq!(assumptions(text), ["(always eventually (some Open)) implies always eventually pass"]);
}

#[test]
fn a_trace_that_runs_out_of_atoms_is_not_called_unfair() {
    let text = "open util/ordering[Round] sig Round {} one sig Clock { var round: Round } var lone sig Rung {}
        pred tick { some Clock.round.next and Clock.round' = Clock.round.next and some Rung' }
        pred hush { some Rung and no Rung' and round' = round }
        pred wait { round' = round and Rung' = Rung }
        fact { Clock.round = first and no Rung and always (tick or hush or wait) }
        check { always eventually some Rung } for 2";
    let cause = cause_in(text).unwrap();
    assert!(cause.kind == CauseKind::Scope && cause.message.contains("a `Round` after the last"), "{}", cause.message);
}

#[test]
fn a_real_deadlock_is_neither_unfair_nor_short_of_atoms() {
    let stuck = JOBS.replace("j in Running and", "j in Running and lone Running and");
    let cause = cause_in(&format!("{stuck}check {{ always all j: Running | eventually j in Done }} for 2")).unwrap();
    assert_eq!(cause.kind, CauseKind::Stuck, "{}", cause.message);
}

#[test]
fn a_broken_invariant_has_none_of_these_causes() {
    assert!(cause_in(&format!("{JOBS}check {{ always (no Done or no Running) }} for 2")).is_none());
}

#[test]
fn a_step_that_refines_nothing_is_told_by_the_nearest_alternative() {
    let text = format!(
        "{JOBS}pred complete[j: Job] {{ j not in Done\nno Running\nDone' = Done + j }}
        pred undo[j: Job] {{ j in Done and Done' = Done - j }}
        check {{ always (Done' = Done or some j: Job | undo[j] or complete[j]) }} for 2"
    );
    let expected = "The step `finish[Job0]` from state 1 matches none of the alternatives. \
        The nearest is `complete[j]`, where `no Running` is false: `Running` is Job0.";
    assert_eq!(cause_in(&text).unwrap().message, expected);
}
