//! Every core is unsatisfiable, and satisfiable without any one member.

use super::{corpus, random, suite, verdicts};
use crate::logic::Budget;
use crate::solve::Core;
use crate::suite::{Settings, Suite, Verdict};

/// The core of each test that has no instance, checked with a second solver. The other tests must have none.
fn checked_cores(suite: &Suite) -> Vec<Core> {
    let budget = &Budget::default();
    let mut found = Vec::new();
    for (test, verdict) in verdicts(suite).into_iter().enumerate() {
        let context = || format!("test {test} of\n{}", suite.model.sources[suite.model.files[0].id].text());
        let core = suite.cores(test, budget).unwrap().core(&[], budget).unwrap();
        assert_eq!(core.is_some(), verdict == Verdict::Unsat, "{}", context());
        let (Some(core), mut second) = (core, suite.cores(test, budget).unwrap()) else { continue };
        let members = || core.members.iter().map(|member| member.index);
        assert!(second.instance_of(members(), budget).unwrap().is_none(), "{}", context());
        for dropped in members() {
            assert!(
                second.instance_of(members().filter(|&index| index != dropped), budget).unwrap().is_some(),
                "{}",
                context()
            );
        }
        found.push(core);
    }
    found
}

/// The members of the only test's core, as text with their cases.
fn members(text: &str) -> Vec<String> {
    let suite = suite(text, Settings::default());
    let member = |member: &crate::solve::Member| {
        format!("{} {}", suite.model.excerpt(suite.model.ast[member.node].span), member.case())
    };
    checked_cores(&suite)[0].members.iter().map(|found| member(found).trim_end().to_owned()).collect()
}

#[test]
fn a_member_is_one_case_of_one_conjunct() {
    let text = "sig N { e: set N } pred ok[n: N] { lone n.e  n !in n.e } fact { all n: N | ok[n] }
        run { some disj a, b: N { N = a + b  e = b->b } }";
    assert_eq!(members(text), ["n !in n.e n = b", "e = b->b"]);
}

#[test]
fn declarations_are_members() {
    assert_eq!(members("one sig T {} run { #T = 2 }"), ["one sig T {}", "#T = 2"]);
    assert_eq!(members("abstract sig T {} sig U extends T {} run { some T - U }"), ["abstract sig T {}", "some T - U"]);
    assert_eq!(members("sig T { f: lone T } run { some t: T | #t.f = 2 } for 2")[0], "f: lone T this = T0");
    assert_eq!(members("sig T { disj f, g: set T } run { some f & g }"), ["disj f, g: set T", "some f & g"]);
}

#[test]
fn a_conjunct_that_folds_to_false_is_the_core() {
    assert_eq!(members("sig T {} fact { lone T  1 > 2 } run {}"), ["1 > 2"]);
}

#[test]
fn a_temporal_member_has_a_state() {
    assert_eq!(
        members("var sig T {} fact { always no T } run { after some T } for 3 steps")[..2],
        ["no T state 1", "some T state 1"]
    );
}

#[test]
fn random_cores_are_minimal() {
    let cores =
        (0..60).map(|seed| checked_cores(&suite(&random::model(seed, seed % 3 == 0), Settings::default())).len());
    assert!(cores.sum::<usize>() > 200);
}

#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn corpus_cores_are_minimal() {
    let only = globset::GlobSet::new([globset::Glob::new("test*").unwrap()]).ok();
    let cores = corpus("faults.jsonl")
        .map(|model| checked_cores(&Suite::new(model, Settings { only: only.clone(), ..Settings::default() })).len());
    assert!(cores.sum::<usize>() > 1000);
}
