mod cores;
pub mod random;

use std::path::PathBuf;
use std::sync::Arc;

use super::{Runner, Settings, Suite, Verdict, coverage, suspects};
use crate::logic::Budget;
use crate::model::{Inputs, Model};
use crate::source::Sources;

pub fn suite(text: &str, settings: Settings) -> Suite {
    Suite::new(Arc::new(Model::from_text(text).unwrap_or_else(|rejection| panic!("{text}\n{rejection:?}"))), settings)
}

pub fn verdicts(suite: &Suite) -> Vec<Verdict> {
    Runner::new(suite, Budget::default()).outcomes().unwrap().iter().map(|outcome| outcome.verdict).collect()
}

/// The models of a corpus manifest, with their tests.
pub fn corpus(manifest: &str) -> impl Iterator<Item = Arc<Model>> {
    let folder = PathBuf::from(std::env::var_os("ASSAY_CORPUS").expect("ASSAY_CORPUS names the corpus folder"));
    let lines = std::fs::read_to_string(folder.join(manifest)).unwrap();
    let cases: Vec<serde_json::Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    cases.into_iter().map(move |case| {
        let path = |key: &str| case[key].as_str().map(|path| folder.join(path));
        let inputs =
            Inputs { model: path("model").unwrap(), tests: path("tests").into_iter().collect(), dialect: None };
        Arc::new(Model::compile(Sources::default(), &inputs).unwrap())
    })
}

const LISTS: &str =
    "abstract sig Node { link: lone Node } sig Inner, Leaf extends Node {} one sig List { head: lone Node }";

/// Whether the test is pinned, after checking that lanes and the solver both give `expected`.
#[track_caller]
fn is_pinned(model: &str, test: &str, expected: Verdict) -> bool {
    let text = format!("{model}\n{test}");
    let by_default = suite(&text, Settings::default());
    assert_eq!(verdicts(&by_default), [expected]);
    assert_eq!(verdicts(&suite(&text, Settings { solver_only: true, ..Settings::default() })), [expected]);
    by_default.is_pinned(0)
}

#[test]
fn a_valuation_is_pinned_even_where_it_breaks_a_declaration_or_the_scope() {
    let test = |rest: &str, scope| {
        format!("run {{ some disj a, b: Node {{ Inner = a + b  no Leaf  List.head = a  {rest} }} }} for {scope}")
    };
    assert!(is_pinned(LISTS, &test("link = a->b", 3), Verdict::Sat));
    assert!(is_pinned(LISTS, &test("link = a->b + a->a", 3), Verdict::Unsat));
    assert!(is_pinned(LISTS, &test("link = a->b", 1), Verdict::Unsat));
    assert!(is_pinned(LISTS, &test("no link  some link", 3), Verdict::Unsat));
}

#[test]
fn what_could_be_more_than_one_valuation_is_left_to_the_solver() {
    let aliased = "run { some a, b: Node { Inner = a + b  no Leaf  no head  no link  one Node } }";
    let nested = "run { some a: Inner | some b: Node { Inner = a + b  no Leaf  no head  no link  one Node } }";
    let open_field = "run { some a: Node { Inner = a  no Leaf  no head  some link } }";
    let loose_variable =
        "run { some disj a, b: Node | some c: Node { Inner = a + b  no Leaf  no head  link = b->a  some c.link } }";
    for test in [aliased, nested, open_field, loose_variable] {
        assert!(!is_pinned(LISTS, test, Verdict::Sat), "{test}");
    }
    assert!(!is_pinned(
        "open util/ordering[A] sig A {}",
        "run { some disj a, b: A { A = a + b  b in a.next } } for 2",
        Verdict::Sat
    ));
}

#[test]
fn a_shadowed_variable_only_counts_atoms() {
    let test = |outer: &str| {
        format!("run {{ some disj {outer}: Inner | some disj a, b: Node {{ Inner = a  Leaf = b  no head  no link }} }}")
    };
    assert!(is_pinned(LISTS, &test("b"), Verdict::Sat));
    assert!(is_pinned(LISTS, &test("a, b"), Verdict::Unsat));
}

#[test]
fn orderings_and_enums_can_be_pinned() {
    let model = "open util/ordering[Step] as o enum Light { Off, On } sig Step { light: Light }";
    let test = |scope| {
        format!(
            "run {{ some disj s, t: Step {{ Step = s + t  o/first = t  o/next = t->s  light = s->On + t->Off  lt[t.light, s.light] }} }} for {scope}"
        )
    };
    assert!(is_pinned(model, &test(2), Verdict::Sat));
    assert!(is_pinned(model, &test(3), Verdict::Unsat));
}

#[test]
fn an_unused_variable_covers_nothing() {
    let suite = suite(
        "sig S {} sig T {} sig U {} pred p[s: S] { some s } pred q {} fact f { some U } run r { all s: S, t: T | p[s] }",
        Settings::default(),
    );
    let names: Vec<&str> = coverage(&suite)[0].iter().map(|&paragraph| suite.model.paragraph_name(paragraph)).collect();
    assert_eq!(names, ["S", "U", "p", "f", "r"]);
}

#[test]
fn tests_are_not_suspects_unless_named() {
    let text = "sig A {} pred test1 { testHelper } pred testHelper {} pred show {} assert safe {} run test1 run show check safe";
    let names = |suspect: Option<&str>, trust: Option<&str>| {
        let globs = |glob: &str| globset::GlobSet::new([globset::Glob::new(glob).unwrap()]).unwrap();
        let suite =
            suite(text, Settings { suspect: suspect.map(globs), trust: trust.map(globs), ..Settings::default() });
        suspects(&suite).iter().map(|&paragraph| suite.model.paragraph_name(paragraph).to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(names(None, None), ["A", "testHelper", "show"]);
    assert_eq!(names(None, Some("s*")), ["A", "testHelper"]);
    assert_eq!(names(Some("safe"), None), ["safe"]);
}

#[test]
fn a_command_that_cannot_be_translated_costs_only_its_own_verdict() {
    let text = "var sig A {} pred loops { loops }
        run { all s: set A | lone s }  run loops  run {} for 9999 steps  run {} for 100000  run {} for 30 Int  run { some s: set A | #s = 2 }";
    let suite = suite(text, Settings::default());
    let outcomes = Runner::new(&suite, Budget::default()).outcomes().unwrap();
    let causes = ["skolemized", "`loops` calls itself", "1000 steps", "10000 atoms", "12 bits"];
    for (outcome, cause) in outcomes.iter().zip(causes) {
        assert_eq!(outcome.verdict, Verdict::Error);
        assert!(outcome.reason.as_ref().unwrap().message.contains(cause), "{outcome:?}");
    }
    assert_eq!(outcomes[5].verdict, Verdict::Sat);
}

#[test]
fn recursion_unrolls_as_far_as_allowed() {
    let text = "sig N { next: lone N } pred ends[n: N] { no n.next or ends[n.next] }
        run { some n: N | some n.next.next and ends[n] }";
    let unrolled = |depth| {
        verdicts(&suite(
            text,
            Settings {
                semantics: crate::logic::Semantics { unroll: Some(depth), ..Default::default() },
                ..Settings::default()
            },
        ))
    };
    assert_eq!([unrolled(1), unrolled(2)], [[Verdict::Unsat], [Verdict::Sat]]);
}

#[test]
fn instances_are_enumerated_once_each_up_to_renaming() {
    let suite = suite("sig A {} sig B in A {} run {} for 2", Settings::default());
    let (mut instances, clock) = (suite.instances(0).unwrap(), Budget::default().start());
    let sizes = std::iter::from_fn(|| instances.next(&clock).unwrap())
        .map(|found| (found.states[0].sigs[5].len(), found.states[0].sigs[6].len()));
    let mut sizes: Vec<_> = sizes.collect();
    sizes.sort_unstable();
    assert_eq!(sizes, [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)]);
}
