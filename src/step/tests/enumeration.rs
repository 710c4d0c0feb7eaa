//! On random machines in every idiom, the calls and outcomes are those that enumeration finds on bit masks.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::start;
use crate::generate::{Script, judge};
use crate::logic::{Budget, Stop};
use crate::model::Relation;
use crate::step::{Goal, Walk};

/// The sets `a` and `b`, with a bit for each of two atoms.
type State = [u8; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Idiom {
    Facts,
    Premise,
    OrderedStates,
    TimeColumn,
    Operations,
}

/// With `A` and `B` for the sets now. It gets the states so far, and the argument.
type Guard = (&'static str, fn(&[State], u8) -> bool);

fn now(states: &[State]) -> State {
    states[states.len() - 1]
}

const GUARDS: [Guard; 6] = [
    ("n not in A", |states, n| now(states)[0] & n == 0),
    ("n not in B", |states, n| now(states)[1] & n == 0),
    ("n in A", |states, n| now(states)[0] & n != 0),
    ("lone B", |states, _| now(states)[1] != 3),
    ("some n", |_, _| true),
    ("once n in B", |states, n| states.iter().any(|state| state[1] & n != 0)),
];

struct Action {
    guard: Guard,
    /// It stands in the transition, before the call.
    outer_guard: Option<Guard>,
    changed: usize,
    adds: bool,
    has_frame: bool,
}

struct Machine {
    idiom: Idiom,
    actions: [Action; 3],
    /// A fact keeps the two sets from being both full.
    has_invariant: bool,
}

const NAMES: [&str; 3] = ["p", "q", "r"];

impl Machine {
    fn new(rng: &mut Rng, idiom: Idiom) -> Machine {
        let guards = if matches!(idiom, Idiom::Facts | Idiom::Premise) { &GUARDS[..] } else { &GUARDS[..5] };
        let actions = std::array::from_fn(|_| Action {
            guard: guards[rng.usize(..guards.len())],
            outer_guard: (rng.u8(..4) == 0 && idiom != Idiom::Operations).then(|| guards[rng.usize(..guards.len())]),
            changed: rng.usize(..2),
            adds: rng.u8(..3) > 0,
            has_frame: rng.u8(..4) > 0,
        });
        Machine { idiom, actions, has_invariant: rng.bool() }
    }

    /// With `A` and `B` in the state `s`, and `C` and `D` for the same sets in the state `t` after it.
    fn spelt(&self, text: &str) -> String {
        let sets = match self.idiom {
            Idiom::Facts | Idiom::Premise => ["G.a", "G.b", "G.a'", "G.b'"],
            Idiom::OrderedStates | Idiom::Operations => ["s.a", "s.b", "t.a", "t.b"],
            Idiom::TimeColumn => ["G.a.s", "G.b.s", "G.a.t", "G.b.t"],
        };
        ["A", "B", "C", "D"]
            .into_iter()
            .zip(sets)
            .fold(text.to_owned(), |text, (letter, set)| text.replace(letter, set))
    }

    fn text(&self) -> String {
        let has_primes = matches!(self.idiom, Idiom::Facts | Idiom::Premise);
        let (parameters, states) = if has_primes { ("", "") } else { ("s, t: S, ", "s, t, ") };
        let mut text = match self.idiom {
            Idiom::Facts | Idiom::Premise => "one sig G { var a, b: set N }\n",
            Idiom::OrderedStates => "open util/ordering[S] sig S { a, b: set N }\n",
            Idiom::TimeColumn => "open util/ordering[S] sig S {} one sig G { a, b: N -> S }\n",
            Idiom::Operations => "sig S { a, b: set N }\n",
        }
        .to_owned();
        text += "sig N {}\n";
        let mut calls = Vec::new();
        for (name, action) in NAMES.into_iter().zip(&self.actions) {
            let sign = if action.adds { "+" } else { "-" };
            let effect = [format!("C = A {sign} n"), format!("D = B {sign} n")][action.changed].clone();
            let frame = if action.has_frame { ["D = B", "C = A"][action.changed] } else { "" };
            text += &format!("pred {name}[{parameters}n: N] {{\n{}\n{effect}\n{frame}\n}}\n", action.guard.0);
            let guard = action.outer_guard.map_or(String::new(), |guard| format!("({}) and ", guard.0));
            calls.push(format!("({guard}{name}[{states}n])"));
        }
        let step = format!("some n: N | {}", calls.join(" or "));
        if self.has_invariant {
            text += &format!("fact {{ {} (A & B != N) }}\n", if has_primes { "always" } else { "all s: S |" });
        }
        text += &match self.idiom {
            Idiom::Facts => format!("fact {{ no A + B and always ({step}) }}\nrun {{}}"),
            Idiom::Premise => format!("check {{ (no A + B and always ({step})) implies always no A & B }}"),
            Idiom::Operations => "pred empty[s: S] { no A + B }\nrun {}".to_owned(),
            _ => format!(
                "fact {{ let s = first | no A + B }}\nfact {{ all s: S - last | let t = s.next | {step} }}\nrun {{}}"
            ),
        };
        self.spelt(&text) + " for 3 but exactly 2 N"
    }

    /// For each call that is enabled, the states that it can lead to.
    fn enabled(&self, states: &[State]) -> BTreeMap<String, BTreeSet<State>> {
        let mut enabled = BTreeMap::<String, BTreeSet<State>>::new();
        let before = now(states);
        for (name, action) in NAMES.into_iter().zip(&self.actions) {
            for (atom, after) in (0..2).flat_map(|atom| (0..16).map(move |bits| (atom, [bits & 3, bits >> 2]))) {
                let n = 1 << atom;
                let old = before[action.changed];
                let holds = [action.guard].iter().chain(&action.outer_guard).all(|guard| guard.1(states, n))
                    && after[action.changed] == if action.adds { old | n } else { old & !n }
                    && (!action.has_frame || after[1 - action.changed] == before[1 - action.changed])
                    && !(self.has_invariant && after == [3, 3]);
                if holds {
                    enabled.entry(format!("{name}[N{atom}]")).or_default().insert(after);
                }
            }
        }
        enabled
    }

    /// The fewest steps to a state in which both sets have an atom, if that takes no more than four.
    fn distance(&self, states: &[State]) -> Option<usize> {
        let mut walks = BTreeSet::from([states.to_vec()]);
        (0..=4).find(|_| {
            let is_there = walks.iter().any(|walk| !now(walk).contains(&0));
            let longer = |walk: &Vec<State>| {
                let next: BTreeSet<State> = self.enabled(walk).into_values().flatten().collect();
                next.into_iter().map(|state| [&walk[..], &[state]].concat()).collect::<Vec<_>>()
            };
            if !is_there {
                walks = walks.iter().flat_map(longer).collect();
            }
            is_there
        })
    }
}

fn states(walk: &Walk) -> Vec<State> {
    let model = walk.rules.model();
    let mask = |state: &crate::logic::State, name: &str| {
        let relation = Relation::all(model).find(|relation| relation.name(model) == name).unwrap();
        let bit = |tuple: &crate::logic::Tuple| if walk.named.names.of(tuple[tuple.len() - 1]) == "N0" { 1 } else { 2 };
        state.tuples(relation).iter().map(bit).sum()
    };
    walk.named.projection.moments.iter().map(|state| [mask(state, "a"), mask(state, "b")]).collect()
}

#[derive(Default)]
struct Seen {
    calls: usize,
    with_several_outcomes: usize,
    disabled: usize,
    dead_ends: usize,
    routes: usize,
}

fn compare(seed: u64, idiom: Idiom, seen: &mut Seen) -> Result<(), Stop> {
    let rng = &mut Rng::with_seed(seed);
    let machine = Machine::new(rng, idiom);
    let text = machine.text();
    let budget = Budget::default();
    let mut walk = start(&text);
    assert_eq!(states(&walk), [[0, 0]], "{text}");
    if let Some(distance) = machine.distance(&[[0, 0]]).filter(|_| idiom != Idiom::Operations) {
        let goal = machine.spelt("some A and some B");
        let goal = if walk.rules.state_sig().is_some() { format!("let s = last | {goal}") } else { goal };
        let there = walk.route(&Goal::Formula(goal), &budget)?.unwrap();
        assert!(there.now() == distance && !now(&states(&there)).contains(&0), "{text}");
        seen.routes += 1;
    }
    for _ in 0..5 {
        let choices = walk.choices(16, &budget.start())?;
        let outcomes =
            |it: &crate::step::Enabled| it.outcomes.iter().map(|to| now(&states(&walk.take(&it.call, to)))).collect();
        let found: BTreeMap<String, BTreeSet<State>> =
            choices.enabled.iter().map(|it| (it.text.clone(), outcomes(it))).collect();
        assert_eq!(found, machine.enabled(&states(&walk)), "after {:?} in\n{text}", states(&walk));
        let disabled = NAMES.into_iter().filter(|name| found.keys().all(|call| !call.starts_with(name)));
        assert_eq!(Vec::from_iter(choices.disabled.iter().map(|it| &it.name)), Vec::from_iter(disabled), "{text}");
        for disabled in &choices.disabled {
            assert!(
                disabled.message.contains("is false") || disabled.message.contains("cannot hold"),
                "{}\n{text}",
                disabled.message
            );
        }
        seen.calls += found.len();
        seen.with_several_outcomes += found.values().filter(|outcomes| outcomes.len() > 1).count();
        seen.disabled += choices.disabled.len();
        let Some(enabled) = rng.choice(&choices.enabled) else {
            seen.dead_ends += 1;
            break;
        };
        walk = walk.take(&enabled.call, &enabled.outcomes[rng.usize(..enabled.outcomes.len())]);
    }
    // A walk with primes needs a loop after it to be a trace, which it may lack.
    if walk.rules.state_sig().is_some() {
        let (script, _) = Script::of_walk(&walk.record(&budget.start())?, true)?.remove(0);
        let suite = &walk.rules.suite;
        let verdict = judge(&suite.model, &script, &suite.settings, &budget).unwrap();
        assert_eq!(verdict, Some(true), "{text}\n{}", script.open_test("walk"));
    }
    Ok(())
}

#[test]
fn calls_and_outcomes_agree_with_enumeration() {
    for idiom in [Idiom::Facts, Idiom::Premise, Idiom::OrderedStates, Idiom::TimeColumn, Idiom::Operations] {
        let mut seen = Seen::default();
        for seed in 0..60 {
            compare(seed, idiom, &mut seen).unwrap();
        }
        let counts = [seen.calls, seen.with_several_outcomes, seen.disabled, seen.dead_ends, seen.routes];
        let is_varied = counts[..3].iter().all(|&count| count > 50) && seen.dead_ends > 0;
        assert!(is_varied && (seen.routes > 10 || idiom == Idiom::Operations), "{idiom:?}: {counts:?}");
    }
}
