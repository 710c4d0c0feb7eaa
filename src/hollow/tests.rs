use super::{Hollows, Reason};
use crate::logic::Budget;
use crate::suite::tests::suite;
use crate::suite::{Results, Settings};

const GRAPH: &str = "sig A { r: set A, f: one A } fact { no ^r & iden }
    pred empty { no r } pred small { lone r } fun below[a: A]: set A { a.^r }";

const MACHINE: &str = "sig A {} var sig On in A {}
    pred init { no On } pred step { On in On' } pred lit { all a: On | a in On' }
    fact { init and always step }";

fn hollows(text: &str) -> Hollows {
    let results = Results::of(suite(text, Settings::default()).into(), &Budget::default()).unwrap();
    assert_eq!(results.passing().count(), results.outcomes.len(), "a test does not pass in {text}");
    Hollows::find(&results, &Budget::default())
}

#[track_caller]
fn assert_hollow(model: &str, tests: &str, reason: Reason, words: &str) {
    let found = hollows(&format!("{model}\n{tests}")).found;
    assert!(matches!(&found[..], [one] if one.reason == reason && one.message.contains(words)), "{tests}: {found:?}");
}

#[track_caller]
fn assert_sound(model: &str, tests: &str) {
    let hollows = hollows(&format!("{model}\n{tests}"));
    assert!(hollows.found.is_empty() && hollows.undecided.is_empty(), "{tests}: {hollows:?}");
}

#[test]
fn facts_that_contradict_each_other() {
    let broken = "sig A {}\nfact { some A }\nfact { no A }";
    assert_hollow(broken, "check { lone A } check { #A = 2 } for 4", Reason::Contradiction, "lines 2 and 3");
    assert_hollow(broken, "run { one A } expect 0", Reason::Contradiction, "no instance");
    let only_empty = "sig A { f: one A } fact { no ^f & iden }";
    assert_hollow(only_empty, "run {}", Reason::Contradiction, "the empty one");
    assert_hollow(only_empty, "check { lone f }", Reason::Contradiction, "`A` is always empty");
}

#[test]
fn a_scope_too_small_for_the_facts_spoils_only_its_own_checks() {
    let found = hollows("sig A {} fact { #A = 4 } run {} for 4 check { #A > 2 } for 3 check { #A > 2 } for 5").found;
    assert_eq!(Vec::from_iter(found.iter().map(|hollow| &hollow.tests[..])), [[1]]);
}

#[test]
fn a_contradiction_may_be_what_a_run_is_to_show() {
    assert_sound("sig A {} fact { #A = 4 }", "run {} for 3 expect 0");
    assert_sound("sig A {} fact { #A = 4 }", "run { some A } for 3 expect 0 run {} for 4");
    assert_sound("sig A {}", "run {} for 0");
    assert_sound("sig A {} sig B {} fact { no B }", "run { no A }");
}

#[test]
fn premises_that_never_hold() {
    assert_hollow(GRAPH, "check { all a: A | a in a.r implies no a.r }", Reason::Premise, "`a in a.r` never holds");
    assert_hollow(GRAPH, "check { all a: A.(r & iden) | no a.r }", Reason::Premise, "ranges over nothing");
    assert_hollow(GRAPH, "check { empty implies (some r implies one A) }", Reason::Premise, "`some r`");
    assert_hollow(GRAPH, "pred p { some r & iden implies no A } check { p }", Reason::Premise, "never holds");
    assert_hollow(MACHINE, "check { always (some On - On' implies no On) } for 3 steps", Reason::Premise, "never");
    // The author forgot `always`.
    assert_hollow(MACHINE, "check { all a: On | after a in On } for 3 steps", Reason::Premise, "nothing");
}

#[test]
fn a_premise_need_hold_only_at_times() {
    assert_sound(GRAPH, "check { all a, b: A | a in b.r implies b not in a.r }");
    assert_sound(GRAPH, "assert p { all disj a, b: A | a in b.r implies b !in a.r } check p for 1 check p for 2");
    assert_sound(MACHINE, "check { always lit } for 3 steps");
}

#[test]
fn an_invariant_may_have_nothing_to_speak_of_at_the_start() {
    assert_sound(MACHINE, "check { lit } for 3 steps");
    assert_sound(MACHINE, "check { init implies lit } for 3 steps");
    assert_sound(MACHINE, "check { init implies all a: On | a in On' } for 3 steps");
}

#[test]
fn assertions_that_are_true_by_their_form() {
    let claims = [
        "",
        "all a: A | a.r = a.r",
        "some r or no r",
        "#A >= 0",
        "all a: A | a in a.*r",
        "all a: A | a.r in A",
        "all a: A | one a.f",
        "r & f in r",
        "empty implies empty",
        "empty and small implies small",
        "empty or not empty",
        "small iff small",
        "all a: A | below[a] in below[a]",
        "small implies (some r or no r)",
    ];
    for claim in claims {
        assert_hollow(GRAPH, &format!("check {{ {claim} }}"), Reason::Tautology, "the assertion");
    }
    let stub = "pred safe { some On or no On } check { always safe } for 3 steps";
    assert_hollow(MACHINE, stub, Reason::Tautology, "the signatures and the scope alone");
}

#[test]
fn a_theorem_about_predicates_or_declarations_needs_no_fact() {
    let claims = [
        "empty implies small",
        "empty implies no r",
        "empty iff no r",
        "all a: A | a.r in below[a]",
        "all a: A, b: below[a] | b in a.^r",
        "some A implies some a: A | a in a.^f",
        "no r & iden",
        "no ^r & iden",
        "no r & iden and r = r",
    ];
    for claim in claims {
        assert_sound(GRAPH, &format!("check {{ {claim} }}"));
    }
}

#[test]
fn a_model_with_no_command() {
    assert_hollow(GRAPH, "assert unchecked { no r }", Reason::NoCommand, "no command");
}
