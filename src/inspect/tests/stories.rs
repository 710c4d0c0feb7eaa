//! What a story says is so: on random state machines, the evaluator confirms each action and each culprit.

use std::sync::Arc;

use fastrand::Rng;

use crate::inspect::{Explanation, Story, evaluate, explain};
use crate::logic::{Budget, Cancel};
use crate::suite::tests::suite;
use crate::suite::{Results, Settings};

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

/// With primes, or with a column for time. Some actions lack a frame condition.
fn machine(seed: u64, has_primes: bool) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut text = match has_primes {
        true => "sig N {} one sig G { var a, b: set N }\nfact { no G.a and no G.b }\n",
        false => "open util/ordering[T] sig T {} sig N {} one sig G { a, b: N -> T }\nfact { no G.a.first and no G.b.first }\n",
    }
    .to_owned();
    let (parameters, arguments) = if has_primes { ("", "") } else { ("t, u: T, ", "t, t.next, ") };
    let now = |text: &str| text.replace("@", if has_primes { "" } else { ".t" });
    let next = if has_primes { "'" } else { ".u" };
    for name in ["p", "q", "r"] {
        let (changed, other) = if rng.bool() { ("a", "b") } else { ("b", "a") };
        let guard = now(pick(rng, &["n not in G.a@", "n not in G.b@", "n in G.a@", "lone G.b@", "some n"]));
        let effect = now(&format!("G.{changed}{next} = G.{changed}@ {} n", pick(rng, &["+", "+", "-"])));
        let frame = if rng.u8(..5) == 0 { String::new() } else { now(&format!("G.{other}{next} = G.{other}@")) };
        text += &format!("pred {name}[{parameters}n: N] {{\n{guard}\n{effect}\n{frame}\n}}\n");
    }
    let step = format!("some n: N | p[{arguments}n] or q[{arguments}n] or r[{arguments}n]");
    let claims = ["G.a@ in G.b@", "lone G.a@ + G.b@", "all m: G.b@ | m in G.a@", "no G.a@ & G.b@ and lone G.b@"];
    let claim = now(pick(rng, &claims));
    text + &match has_primes {
        true => format!("fact {{ always ({step}) }}\ncheck {{ always ({claim}) }} for 2 but 5 steps"),
        false => format!("fact {{ all t: T - last | {step} }}\ncheck {{ all t: T | {claim} }} for 2 but 4 T"),
    }
}

fn story(text: &str) -> Option<Box<Story>> {
    let results = Results::of(Arc::new(suite(text, Settings::default())), &Budget::default()).unwrap();
    results.instance(0)?;
    match explain(&results, 0, None, &Budget::default()).unwrap() {
        Explanation::Story(story) => Some(story),
        Explanation::Obstacle(_) => panic!("a counterexample has a story:\n{text}"),
    }
}

#[test]
fn each_named_action_holds_and_each_culprit_is_false() {
    let mut told = 0;
    for (seed, has_primes) in (0..40).flat_map(|seed| [(seed, true), (seed, false)]) {
        let text = machine(seed, has_primes);
        let Some(story) = story(&text) else { continue };
        let (named, model) = (&*story.named, story.named.model());
        let value = |moment: usize, formula: &str| {
            evaluate(named, if has_primes { moment } else { 0 }, formula, &Cancel::default()).unwrap().value
        };
        for step in &story.steps {
            assert!(!step.actions.is_empty(), "step {} has no action in\n{text}", step.from);
            let states = format!("[{}, {}, ", named.moment_name(step.from), named.moment_name(step.to));
            for action in &step.actions {
                let call = if has_primes { action.text.clone() } else { action.text.replacen('[', &states, 1) };
                assert_eq!(value(step.from, &call), "true", "{call} at step {} of\n{text}", step.from);
            }
        }
        let culprits = story.reason.culprits();
        assert!(!culprits.is_empty(), "{text}");
        for culprit in culprits {
            let bindings = culprit.bindings.iter().map(|(name, value)| format!("let {name} = {value} | "));
            let formula = String::from_iter(bindings) + model.sources.text(model.ast[culprit.node].span);
            assert_eq!(value(culprit.moment.unwrap_or(0), &formula), "false", "{formula} in\n{text}");
        }
        told += 1;
    }
    assert!(told > 40, "{told}");
}

#[test]
fn a_change_that_no_action_speaks_of_is_unasked_unless_a_fact_demands_it() {
    let unasked = |fact: &str| {
        let model = "sig P { var f, g: set P } pred add[a, b: P] { f' = f + a->b }
            fact { no f and no g and always some a, b: P | add[a, b] } check { always no g } for 2";
        let story = story(&format!("{model} {fact}")).unwrap();
        let changes = story.steps.iter().flat_map(|step| &step.changes).filter(|change| change.is_unasked);
        Vec::from_iter(changes.map(|change| change.relation.name(story.named.model()).to_owned()))
    };
    assert_eq!(unasked(""), ["g"]);
    assert_eq!(unasked("fact { always f in g }"), [""; 0]);
}

const DOOR: &str = "var lone sig Open, Key {}
    pred fetch { no Key and some Key' and Open' = Open }
    pred unlock { no Open and some Open' and Key' = Key }
    pred wait { Key' = Key and Open' = Open }
    fact { no Open + Key and always (fetch or unlock or wait) }\n";

fn rows(text: &str) -> Vec<String> {
    let words = |passage: crate::inspect::Passage| passage.row.into_iter().map(|cell| cell.0).collect();
    story(text).unwrap().passages().into_iter().map(words).collect()
}

#[test]
fn a_property_of_a_step_is_marked_on_that_step_and_the_loop_is_left_out() {
    let rows = rows(&format!("{DOOR}check {{ always (unlock implies some Key) }}"));
    assert!(rows[rows.len() - 2].starts_with("✗ state 1  unlock"), "{rows:#?}");
    assert!(rows[rows.len() - 1].starts_with("↺ What follows does not matter"), "{rows:#?}");
}

#[test]
fn a_loop_that_matters_is_shown() {
    let rows = rows(&format!("{DOOR}check {{ eventually some Open }}"));
    assert!(rows.iter().any(|row| row.starts_with("↺ state 0  wait")), "{rows:#?}");
}

#[test]
fn a_near_miss_keeps_the_premise_and_a_let_is_spelt_out() {
    let model = "one sig A { f, g: lone A }";
    let kept = rows(&format!("{model} check {{ some A implies let x = A.g | some x }}"));
    assert!(
        kept[0].contains("x = {} (which is `A.g`)") && kept[kept.len() - 1] == "It would hold with A.g + A",
        "{kept:#?}"
    );
    let avoided = rows(&format!("{model} fact {{ no g }} check {{ some f implies some g }}"));
    assert!(avoided.iter().all(|row| !row.contains("It would hold")), "{avoided:#?}");
}
