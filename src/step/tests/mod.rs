mod causes;
mod enumeration;

use std::sync::Arc;

use super::{Goal, Position, Rules, Walk};
use crate::generate::{Script, judge};
use crate::inspect::NamedInstance;
use crate::logic::Budget;
use crate::suite::tests::suite;
use crate::suite::{Results, Settings};

const LAMPS: &str = "sig Lamp {}
var sig Lit, Wired in Lamp {}
pred wire[l: Lamp] { l not in Wired and Wired' = Wired + l and Lit' = Lit }
pred light[l: Lamp] {
  l not in Lit
  l in Wired
  Lit' = Lit + l and Wired' = Wired
}
pred wait { Lit' = Lit and Wired' = Wired }
fact { no Lit + Wired and always (wait or some l: Lamp | wire[l] or light[l]) }
check few { always lone Lit } for 2
";

fn start(text: &str) -> Walk {
    let rules = Rules::new(&Arc::new(suite(text, Settings::default())), None).unwrap();
    Walk::start(rules.into(), &[], None, &Budget::default()).unwrap().unwrap()
}

fn take(mut walk: Walk, calls: &[&str]) -> Walk {
    for call in calls {
        let taken = walk.take_written(call, &Budget::default().start()).unwrap();
        walk = taken.unwrap_or_else(|refusal| panic!("{}", refusal.message));
    }
    walk
}

fn position(walk: Walk) -> Position {
    Position::new(walk, &[], &Budget::default()).unwrap()
}

fn enabled(walk: Walk) -> Vec<String> {
    position(walk).choices.enabled.into_iter().map(|enabled| enabled.text).collect()
}

/// Of the first action that is disabled: the line, and the message.
fn why_not(walk: Walk) -> (usize, String) {
    let Position { walk, mut choices, .. } = position(walk);
    let disabled = choices.disabled.remove(0);
    let model = walk.rules.model();
    (model.sources.position(model.ast[disabled.node].span).line, disabled.message)
}

#[test]
fn a_disabled_action_is_told_by_its_false_guard() {
    let words = "the nearest is light[Lamp0], but `l in Wired` is false for l = Lamp0: `Wired` is empty";
    assert_eq!(why_not(start(LAMPS)), (6, words.to_owned()));
    let walk = take(start(LAMPS), &["wire[Lamp1]"]);
    let refusal = walk.take_written("light[Lamp0]", &Budget::default().start()).unwrap().err().unwrap();
    assert!(refusal.message.contains("`l in Wired` is false for l = Lamp0"), "{}", refusal.message);
}

#[test]
fn an_action_whose_guards_hold_is_told_by_what_forbids_its_effect() {
    let walk = take(start(&format!("{LAMPS}fact {{ always no Lit }}")), &["wire[Lamp0]"]);
    let (line, message) = why_not(walk);
    assert!(line == 7 && message.ends_with("together with `always no Lit` (line 12)"), "{line}: {message}");
}

#[test]
fn a_dead_end_can_be_come_to_and_is_named() {
    let walk = start(&LAMPS.replace("wait or ", "").replace("for 2", "for 1"));
    let position = position(take(walk, &["wire[Lamp0]", "light[Lamp0]"]));
    assert!(position.choices.deadlock().unwrap().contains("no step can be taken"));
    assert_eq!(self::position(start(LAMPS)).choices.deadlock(), None);
}

#[test]
fn facts_about_the_future_forbid_only_what_they_can_already() {
    let walk = |fact: &str| take(start(&format!("{LAMPS}fact {{ {fact} }}")), &["wire[Lamp0]"]);
    let all = ["wait", "wire[Lamp1]", "light[Lamp0]"];
    assert_eq!(enabled(walk("always eventually no Wired")), all);
    assert_eq!(enabled(walk("always (some Wired implies after some Lit)")), ["light[Lamp0]"]);
    assert_eq!(enabled(walk("no Lit until Wired = Lamp")), all[..2]);
    assert_eq!(enabled(walk("always lone Wired''")), ["wait", "light[Lamp0]"]);
}

#[test]
fn the_way_to_an_action_is_the_shortest_and_assertions_are_followed() {
    let walk = start(LAMPS);
    let route = |goal: &str| walk.route(&Goal::of(&walk, goal), &Budget::default()).unwrap();
    assert_eq!(route("light").unwrap().now(), 1);
    assert_eq!(position(route("Lamp1 in Lit").unwrap()).assertions(false), ["few"]);
    assert_eq!(position(route("Lit = Lamp").unwrap()).assertions(true), ["few"]);
    assert_eq!(route("some Lit - Wired").err().unwrap(), "No way of up to 20 steps leads there from here.");
}

#[test]
fn a_story_of_induction_is_walked_on_from_its_own_state() {
    let text = LAMPS.replace("fact { no Lit + Wired and always", "pred init { no Lit + Wired }\npred step {").replace(
        "check few { always lone Lit }",
        "check { (one Lit and step) implies after one Lit } for 2\ncheck { (init and always step) implies always lone Lit }",
    );
    let results = Results::of(Arc::new(suite(&text, Settings::default())), &Budget::default()).unwrap();
    let story = NamedInstance::shown(&results, 0, &Budget::default()).unwrap().unwrap();
    let rules = Rules::new(&results.suite, Some(0)).unwrap();
    let walk = Walk::from_story(rules.into(), &story, 0, &Budget::default().start()).unwrap();
    assert!(!walk.starts_at_first() && enabled(walk).iter().any(|call| call.starts_with("light")));
}

#[test]
fn a_walk_as_a_test_is_made_of_calls_and_survives_a_new_field() {
    let walk = take(start(LAMPS), &["wire[Lamp0]", "light[Lamp0]"]);
    let tests = Script::of_walk(&walk.record(&Budget::default().start()).unwrap(), false).unwrap();
    let expected = "pred t {\n  some disj Lamp0, Lamp1: Lamp {\n    Lamp = Lamp0 + Lamp1\n    (wire[Lamp0];\n     light[Lamp0])\n  }\n}\n\
        run t for 2 but 3 steps";
    assert_eq!((tests[1].0.open_test("t").as_str(), tests[0].1, tests[1].1), (expected, true, false));
    let verdicts = |text: &str| {
        let suite = suite(text, Settings::default());
        Vec::from_iter(
            tests.iter().map(|test| judge(&suite.model, &test.0, &suite.settings, &Budget::default()).unwrap()),
        )
    };
    assert_eq!(verdicts(&LAMPS.replace("sig Lamp {}", "sig Lamp { var twin: one Lamp }")), [Some(true); 2]);
    assert_eq!(verdicts(&LAMPS.replace("  l in Wired\n", "  Wired = Lamp\n")), [Some(true), Some(false)]);
}
