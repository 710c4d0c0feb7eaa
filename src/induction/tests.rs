use std::sync::Arc;

use super::{Finding, Proofs, Reach, circles, examine};
use crate::diagnose::{Trouble, diagnose};
use crate::inspect::Typed;
use crate::locate::Method;
use crate::logic::Budget;
use crate::search::tests::evidence;
use crate::suite::tests::suite;
use crate::suite::{Results, Settings};
use crate::syntax::build::{conjoin, fact};
use crate::trial::Rewrite;

const LOCK: &str = "sig Client {}
var sig Granted, Holding in Client {}
var lone sig Free {}
pred init { no Granted + Holding and some Free }
pred grant[c: Client] { some Free and no Free' and Granted' = Granted + c and Holding' = Holding }
pred take[c: Client] { c in Granted and Granted' = Granted - c and Holding' = Holding + c and Free' = Free }
pred drop[c: Client] { c in Holding and Holding' = Holding - c and some Free' and Granted' = Granted }
pred step { some c: Client | grant[c] or take[c] or drop[c] }
pred inv { lone Holding }
";

const PROOF: &str = "check base { init implies inv } for 3 but 1 steps
check keeps { inv and step implies after inv } for 3 but 2 steps
";

const TOKEN: &str = "sig Node {}
sig State { token, busy: set Node }
pred init[s: State] { one s.token and no s.busy }
pred enter[s, t: State, n: Node] { n in s.token and t.busy = s.busy + n and t.token = s.token }
pred pass[s, t: State, n: Node] { no s.busy and t.token = n and t.busy = s.busy }
pred inv[s: State] { lone s.busy }
check { all s: State | init[s] implies inv[s] }
check { all s, t: State, n: Node | inv[s] and (enter[s, t, n] or pass[s, t, n]) implies inv[t] }
";

fn results(text: &str) -> Results {
    Results::of(Arc::new(suite(text, Settings::default())), &Budget::default()).unwrap()
}

fn examined(results: &Results) -> Option<Finding> {
    let test = results.failing().next().expect("no test fails");
    examine(results, test, &Budget::default()).unwrap()
}

#[track_caller]
fn finding(text: &str) -> Finding {
    examined(&results(text)).expect("it is not taken for a proof by induction")
}

/// The text with the conjuncts, with which every test must pass.
#[track_caller]
fn strengthened(text: &str) -> String {
    let before = results(text);
    let finding = examined(&before).expect("it is not taken for a proof by induction");
    let Reach::Unreachable(changes) = finding.reach else { panic!("{}", finding.message) };
    let model = &*before.suite.model;
    let edited = model.sources.edited_text(model.files[0].id, &Rewrite::Tree(changes).edits(model)).unwrap();
    let after = results(&edited);
    assert_eq!(after.passing().count(), after.outcomes.len(), "{edited}");
    assert!(circles(&after.suite).is_empty(), "{edited}");
    edited
}

#[test]
fn a_weak_invariant_gets_conjuncts_and_the_proof_then_notices_a_missing_guard() {
    let mended = strengthened(&format!("{LOCK}{PROOF}"));
    assert!(mended.starts_with(LOCK.split("pred inv").next().unwrap()) && mended.ends_with(PROOF), "{mended}");
    assert_eq!(results(&mended.replace("some Free and no Free'", "no Free'")).passes(1), Some(false));
}

#[test]
fn the_same_proof_is_recognised_however_it_is_written() {
    for checks in [
        "check { init implies inv and inv }\ncheck { always (inv implies (step implies after inv)) } for 3 but 2 steps",
        "check { init implies lone Holding }\ncheck { lone Holding and step implies lone Holding' } for 3 but 2 steps",
        "check {\ninit implies inv\ninv and step implies after inv\n} for 3 but 2 steps",
        "check { inv and step implies after inv } for 3 but 2 steps\nrun { init and always step } for 2 but 3 steps",
        "let keeps[action] { inv and action implies after inv }\ncheck { init implies inv }\ncheck { keeps[step] }",
        "fact { always step }\ncheck { init implies inv } for 3 but 3 steps\ncheck { inv implies after inv } for 3 but 4 steps",
        "pred alone[c: Client] { c in Holding implies Holding = c }\ncheck { all c: Client | init implies alone[c] }
        check { all c: Client | alone[c] and step implies after alone[c] } for 3 but 2 steps",
    ] {
        strengthened(&format!("{LOCK}{checks}"));
    }
}

#[test]
fn conjuncts_are_kept_by_the_actions_that_no_check_is_about() {
    let checks = "check { init implies inv }\ncheck { all c: Client | inv and take[c] implies after inv }\n";
    strengthened(&format!("{LOCK}{checks}"));
    // Nothing says that `grant` is a step, and without it nothing can happen.
    let careless = LOCK.replace("some Free and no Free'", "no Free'").replace("pred step", "-- pred step");
    assert_eq!(finding(&format!("{careless}{checks}")).reach, Reach::Undecided);
}

#[test]
fn what_the_invariant_is_claimed_to_imply_is_part_of_the_proof() {
    let text = format!("{LOCK}{PROOF}check {{ inv implies no Granted & Holding }} for 3 but 1 steps");
    assert_eq!(finding(&text).tests, [1, 2]);
    strengthened(&text);
}

#[test]
fn a_fault_of_the_machine_comes_with_the_shortest_way() {
    let found = finding(&format!("{}{PROOF}", LOCK.replace("some Free and no Free'", "no Free'")));
    assert_eq!(found.reach, Reach::Reachable);
    assert!(found.message.contains("`lone Holding` is false in a state that can be reached"), "{}", found.message);
    let count = |action: &str| found.message.matches(&format!("`{action}[Client")).count();
    assert_eq!([count("grant"), count("take"), count("drop")], [2, 2, 0], "{}", found.message);
}

#[test]
fn a_way_may_be_longer_than_the_first_look() {
    let found = finding(
        "one sig C { var n: Int } pred init { C.n = 0 } pred up { C.n' = plus[C.n, 1] } pred inv { C.n < 14 }
        check { init implies inv } for 5 Int check { inv and up implies after inv } for 5 Int, 2 steps",
    );
    assert_eq!((found.reach, found.message.matches("`up`").count()), (Reach::Reachable, 14));
}

#[test]
fn an_invariant_that_is_false_at_first_is_not_called_weak() {
    let results = results(&format!("{}{PROOF}", LOCK.replace("no Granted + Holding", "no Granted")));
    let found = examine(&results, 1, &Budget::default()).unwrap().unwrap();
    assert!(found.reach == Reach::Reachable && found.message.contains("allows a first state"), "{}", found.message);
}

#[test]
fn without_first_states_there_is_no_verdict() {
    let text = format!("{}check {{ inv and step implies after inv }}", LOCK.replace("pred init", "-- pred init"));
    assert_eq!(finding(&text).reach, Reach::Undefined);
}

#[test]
fn other_checks_are_left_alone() {
    for checks in [
        "check { init and always step implies always no Holding } for 2 but 4 steps",
        "check { inv and step implies after no Granted } for 2 but 2 steps",
        "fact { init and always step }\ncheck { always (no Holding and step implies after no Holding) } for 2 but 4 steps",
    ] {
        assert!(examined(&results(&format!("{LOCK}{checks}"))).is_none(), "{checks}");
    }
}

#[test]
fn states_may_be_atoms() {
    assert!(strengthened(TOKEN).contains("s.busy in s.token"));
    let found = finding(&TOKEN.replace("no s.busy and t.token = n", "t.token = n"));
    assert!(found.reach == Reach::Reachable && found.message.contains("`pass[Node"), "{}", found.message);
    let ordered = TOKEN.replace("s, t: State, n: Node | ", "s: State - last, n: Node | let t = s.next | ");
    strengthened(&format!("open util/ordering[State]\n{ordered}"));
}

#[test]
fn states_that_something_else_ties_together_get_no_verdict() {
    for tie in [
        "fact { lone State.token or some State.busy }",
        "sig Late in State {}",
        "one sig Log { last: lone State }",
        "fact { some s: State | no s.busy }",
    ] {
        let found = finding(&format!("{TOKEN}{tie}"));
        assert_eq!(found.reach, Reach::Undefined, "{tie}: {}", found.message);
    }
}

#[test]
fn the_diagnosis_is_at_the_invariant_and_its_conjuncts_are_the_only_fix() {
    let evidence = evidence(&format!("{LOCK}{PROOF}"));
    let diagnosis = diagnose(&evidence, &Method::default()).unwrap();
    let line = evidence.suite.model.sources.position(diagnosis.span.unwrap()).line;
    assert_eq!((diagnosis.kind, diagnosis.is_confident, line), (Trouble::Invariant, true, 9));
    assert_eq!(Method::default().chances(&evidence).fixes(&evidence).count(), 1);
    assert_eq!(evidence.candidates.len(), 1);
}

#[test]
fn a_fault_of_the_machine_is_not_diagnosed_as_a_weak_invariant() {
    let evidence = evidence(&strengthened(&format!("{LOCK}{PROOF}")).replace("some Free and no Free'", "no Free'"));
    let diagnosis = diagnose(&evidence, &Method::default()).unwrap();
    let line = evidence.suite.model.sources.position(diagnosis.span.unwrap()).line;
    assert!(diagnosis.kind != Trouble::Invariant && line == 5, "{}", diagnosis.message);
}

#[test]
fn circular_proofs_are_told() {
    let proof = format!("{LOCK}{PROOF}");
    let is_circular = |text: &str| !circles(&suite(text, Settings::default())).is_empty();
    for text in [
        proof.replace("{ lone Holding }", "{ always lone Holding }"),
        proof.replace("{ inv and step", "{ always inv and step"),
        proof.replace("Free' = Free }", "Free' = Free and after inv }"),
        proof.replace("2 steps", "1 steps"),
        format!("{proof}fact {{ always inv }}"),
        format!("{TOKEN}fact {{ all s: State | inv[s] }}"),
        TOKEN.replace("t.token = s.token }", "t.token = s.token and inv[t] }"),
    ] {
        assert!(is_circular(&text), "{text}");
    }
    for text in [
        proof.clone(),
        proof.replace("c in Granted and", "inv and c in Granted and"),
        format!("{}fact {{ always lone Granted }}", proof.replace("lone Holding", "lone Holding and lone Granted")),
        TOKEN.replace("n in s.token and", "inv[s] and n in s.token and"),
    ] {
        assert!(!is_circular(&text), "{text}");
    }
}

#[test]
fn an_edit_that_assumes_the_claim_spoils_the_proof() {
    let suite = suite(&format!("{LOCK}{PROOF}"), Settings::default());
    let model = &*suite.model;
    let spoils = |paragraph: &str, line: &str| {
        let line = Typed::draft(model, line).unwrap();
        let rewrite = match model.funcs.iter().find(|func| func.name == paragraph) {
            Some(func) => Rewrite::of(model.body_of(func.node), conjoin(&model.ast, model.body_of(func.node), [line])),
            None => Rewrite::of(model.files[0].root, fact(line)),
        };
        Proofs::of(&suite).are_spoilt_by(rewrite.changes(), model.under(&rewrite.overlay(model).unwrap()))
    };
    assert!(spoils("inv", "always lone Holding") && spoils("inv", "after lone Holding"));
    assert!(spoils("take", "lone Holding'") && spoils("step", "after inv") && spoils("", "always no Granted"));
    assert!(!spoils("inv", "lone Granted") && !spoils("take", "no Holding") && !spoils("", "some Client"));
}
