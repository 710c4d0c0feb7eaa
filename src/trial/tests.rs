//! Every shortcut against the plain way: lanes against gates, and overlays against edited text solved afresh.

use std::sync::Arc;

use super::{Depth, MutantRun, Rewrite, Trials};
use crate::logic::{Budget, Semantics};
use crate::mutate::{mutants, published};
use crate::suite::tests::{corpus, random, suite, verdicts};
use crate::suite::{Results, Runner, Settings, Suite, Verdict, suspects};

/// Checks `most` mutants, evenly spread, and returns how many of those some test kills.
fn check_mutants(suite: Suite, most: usize) -> usize {
    let suite = &Arc::new(suite);
    let model = &suite.model;
    let plain = Settings { solver_only: true, ..suite.settings.clone() };
    let by_solver = Arc::new(Suite::new(model.clone(), plain.clone()));
    let before = verdicts(suite);
    let text = model.sources[model.files[0].id].text();
    assert_eq!(before, verdicts(&by_solver), "{text}");
    let results = [suite.clone(), by_solver].map(|suite| Results::of(suite, &Budget::default()).unwrap());
    let mut engines = results.each_ref().map(|results| Trials::new(results, &Budget::default()));
    engines[0].sample_failures(8).unwrap();
    let all = mutants(model, &suspects(suite), &published());
    let mut killed = 0;
    for mutant in all.iter().step_by(all.len().div_ceil(most).max(1)) {
        let context = format!("{} {:?} in\n{text}", mutant.operator.name, mutant.before_and_after(model));
        let edited = model.edited(&[mutant.edit(model)]);
        if mutant.overlay(model).is_none() {
            assert!(edited.is_err(), "only the text type-checks: {context}");
            continue;
        }
        let edited = edited.unwrap_or_else(|rejection| panic!("{rejection:?} for {context}"));
        let afresh = verdicts(&Suite::new(Arc::new(edited), plain.clone()));
        let expected: Vec<Verdict> =
            before.iter().zip(afresh).map(|(&old, new)| if old.satisfiable().is_some() { new } else { old }).collect();
        let rewrite = Rewrite::of(mutant.node, mutant.draft.clone());
        for trials in &mut engines {
            assert_eq!(trials.run_mutant(&rewrite, &[]).unwrap(), MutantRun::Ran(expected.clone()), "{context}");
        }
        // A shallow trial may see nothing, but is never wrong.
        let passes = |test: usize| suite.tests[test].passes(expected[test]);
        for depth in [Depth::Glance, Depth::Pool, Depth::Instances] {
            let effect = engines[0].judge(&rewrite, depth).unwrap().unwrap();
            assert!(effect.mends.iter().all(|&test| passes(test) == Some(true)), "{depth:?} {context}");
            assert!(effect.breaks.iter().all(|&test| passes(test) == Some(false)), "{depth:?} {context}");
            let is_open = |test: &usize| effect.is_settling(*test) || effect.undecided.contains(test);
            let mut still_failing = results[0].failing().filter(|test| !is_open(test));
            assert!(still_failing.all(|test| passes(test) == Some(false)), "{depth:?} {context}");
        }
        killed += usize::from(expected != before);
    }
    killed
}

fn check_random(seeds: std::ops::Range<u64>, temporal: bool) {
    let mut killed = 0;
    for seed in seeds.clone() {
        let semantics = Semantics { allow_overflow: seed % 4 == 3, ..Semantics::default() };
        let suite = suite(&random::model(seed, temporal), Settings { semantics, ..Settings::default() });
        assert!(temporal || (0..12).all(|test| suite.is_pinned(test)));
        killed += check_mutants(suite, 40);
    }
    assert!(killed > 3 * seeds.count(), "too few mutants are killed to tell anything: {killed}");
}

const RING: &str = "sig N { link: lone N }\nfact { all n: N | n != n.link }
    run { some link }  check { no n: N | n in n.^link }";

/// The effect of replacing some of the text, with the results that it is about.
fn judge_text(old: &str, new: &str) -> (super::Effect, Results) {
    let results = Results::of(Arc::new(suite(RING, Settings::default())), &Budget::default()).unwrap();
    let start = RING.find(old).unwrap();
    let span = crate::source::Span::new(results.suite.model.files[0].id, start..start + old.len());
    let rewrite = Rewrite::Text(vec![crate::source::Edit { span, replacement: new.to_owned() }]);
    let effect = Trials::new(&results, &Budget::default()).judge(&rewrite, Depth::Proof).unwrap().unwrap();
    (effect, results)
}

#[test]
fn an_edit_of_the_text_is_judged_on_every_test_and_on_health() {
    let (effect, results) = judge_text("n != n.link", "n not in n.^link");
    assert!(effect.works(&results));
    let (effect, results) = judge_text("n != n.link", "no n.link");
    assert_eq!(effect.breaks, [0]);
    assert!(effect.kills(&results.suite.model) && !effect.works(&results));
}

#[test]
fn a_question_that_was_never_asked_mends_nothing() {
    let results = Results::of(Arc::new(suite(RING, Settings::default())), &Budget::default()).unwrap();
    let model = &results.suite.model;
    let body = model.body_of(model.paragraphs().nth(1).unwrap());
    let never =
        Rewrite::of(body, crate::syntax::build::in_place_of(&model.ast, body, crate::syntax::build::constant(false)));
    let mut trials = Trials { allowance: 0, ..Trials::new(&results, &Budget::default()) };
    let effect = trials.judge(&never, Depth::Search).unwrap().unwrap();
    assert!(effect.settles().next().is_none() && trials.gave_up);
}

#[test]
fn random_formulas_agree_on_random_instances() {
    check_random(0..30, false);
}

#[test]
fn random_temporal_models_agree() {
    check_random(100..130, true);
}

#[test]
fn mutants_of_macros_strings_and_appended_facts_agree() {
    let text = r#"let linked[a, r] = some a.r or no r
        let pairs = N -> N
        sig N { name: String, disj e, f: set N } { name = "a" or e in f }
        fact { linked[N, e] and f in pairs - iden  N.name in "a" + "b" or #String = 1 }
        run { some n: N { N = n  name = n->"a"  no e  no f } }
        run { some disj m, n: N { N = m + n  name = m->"a" + n->"c"  e = m->n  f = n->m } }
        check { #String = 2 }  check { all n: N | linked[n, f] }"#;
    assert!(check_mutants(suite(text, Settings::default()), usize::MAX) > 10);
}

#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn corpus_mutants_have_the_verdicts_of_their_text() {
    let mut killed = 0;
    for model in corpus("verdicts.jsonl") {
        // One command a model, and a quick one: the verdicts of the rest are checked elsewhere.
        let Some(first) = model.commands.first() else { continue };
        let only = globset::GlobSet::new([globset::Glob::new(&globset::escape(&first.name)).unwrap()]).ok();
        let timeout = Some(std::time::Duration::from_millis(30));
        let trial = Suite::new(model.clone(), Settings { only: only.clone(), timeout, ..Settings::default() });
        let outcomes = Runner::new(&trial, trial.settings.budget(&Default::default())).outcomes().unwrap();
        if outcomes.iter().all(|outcome| outcome.verdict != Verdict::Timeout) {
            killed += check_mutants(Suite::new(model, Settings { only, ..Settings::default() }), 12);
        }
    }
    assert!(killed > 100, "{killed}");
}
