use std::sync::Arc;

use super::*;
use crate::logic::Budget;
use crate::model::Model;
use crate::suite::{self, Runner, Settings, Suite};

fn suite_of(text: &str, settings: Settings) -> Suite {
    Suite::new(Arc::new(Model::from_text(text).unwrap()), settings)
}

fn generated(text: &str, oracle: Option<&str>) -> Result<(Arc<Model>, Generated), Failure> {
    let suite = suite_of(text, Settings::default());
    let oracle = oracle.map(|text| Model::from_text(text).unwrap());
    let job = Job {
        model: &suite.model,
        paragraphs: &suite::suspects(&suite),
        wanted: None,
        oracle: oracle.as_ref(),
        size: Size { scope: 3, steps: 3 },
        settings: &suite.settings,
        budget: &Budget::default(),
        progress: &|_, _| (),
    };
    generate(&job).map(|generated| (suite.model.clone(), generated))
}

/// The mutants with a fate, as their new text.
fn with_fate(text: &str, wanted: fn(&Fate) -> bool) -> Vec<String> {
    let (model, Generated { mutants, fates, .. }) = generated(text, None).unwrap();
    let chosen = mutants.iter().zip(&fates).filter(|(_, fate)| wanted(fate));
    chosen.map(|(mutant, _)| mutant.before_and_after(&model).1).collect()
}

#[test]
fn only_equivalent_mutants_are_left() {
    let left = with_fate("sig A {} sig B in A {} pred p { B = A }", |fate| !matches!(fate, Fate::Killed(_)));
    assert_eq!(left, Vec::<String>::new());
    assert_eq!(with_fate("sig A {} sig B in A {} pred p { A in B }", |fate| *fate == Fate::Equivalent), ["A = B"]);
}

#[test]
fn a_caller_may_pass_what_the_parameter_does_not_allow() {
    let callee = "sig A {} pred p[a: A] { one a }";
    assert!(with_fate(callee, |fate| *fate == Fate::Equivalent).contains(&"some a".to_owned()));
    let with_caller = format!("{callee} pred q {{ p[A] }}");
    assert!(!with_fate(&with_caller, |fate| *fate == Fate::Equivalent).contains(&"some a".to_owned()));
}

#[test]
fn a_predicate_is_called_in_a_later_state_if_the_first_tells_nothing() {
    let (model, suite) = generated("var sig A {} fact { no A } pred p { lone A }", None).unwrap();
    assert!(suite.text(&model).contains("after p\n"), "{}", suite.text(&model));
}

#[test]
fn a_higher_order_mutant_is_never_called_equivalent_by_guess() {
    let model = "sig A { f: set A } fact { some s: set A | some s and s.f = s }";
    assert!(with_fate(model, |fate| *fate == Fate::Equivalent).iter().all(|text| text != "{ }"));
    assert!(with_fate(model, |fate| matches!(fate, Fate::Killed(_))).contains(&"{ }".to_owned()));
}

#[test]
fn the_oracle_decides_the_expectations() {
    let faulty = "sig A { f: set A } fact { some f }";
    let correct = "sig A { f: set A } fact { one f }";
    let (model, tests) = generated(faulty, Some(correct)).unwrap();
    assert!(tests.tests.iter().any(|test| test.fails));
    let suite = suite_of(&format!("{correct}\n{}", tests.text(&model)), Settings::default());
    let outcomes = Runner::new(&suite, Budget::default()).outcomes().unwrap();
    assert!(suite.tests.iter().zip(outcomes).all(|(test, outcome)| test.passes(outcome.verdict) == Some(true)));
    assert!(matches!(generated(faulty, Some("sig A {}")), Err(Failure::Rejected(_))));
}

#[test]
fn names_avoid_those_of_the_model() {
    let (model, tests) = generated("some sig A { A0: set A } pred test1 { some A0 } run test1", None).unwrap();
    let text = tests.text(&model);
    assert!(
        text.contains("some disj A1, A2: A") && text.contains("pred test2") && !text.contains("pred test1 "),
        "{text}"
    );
}

#[test]
fn generated_tests_run_on_lanes() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/generate/models")).unwrap() {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let (model, tests) = generated(&text, None).unwrap();
        let suite = suite_of(&format!("{text}\n{}", tests.text(&model)), Settings::default());
        assert_eq!(suite.tests.len(), tests.tests.len());
        for (index, test) in tests.tests.iter().enumerate() {
            // Only a trace that breaks a declaration, to kill a mutant that adds `var`, can have an atom too many.
            let breaks_a_declaration = model.has_var() && test.text.ends_with("expect 0\n");
            assert!(suite.is_pinned(index) || breaks_a_declaration, "{}", test.text);
        }
    }
}

#[test]
fn a_field_is_told_from_a_function_of_the_same_signature_by_its_range() {
    let (model, tests) = generated("open util/ordering[A] sig A { next: lone B } sig B {}", None).unwrap();
    assert!(tests.text(&model).contains("(A <: next) :> B = "), "{}", tests.text(&model));
}

#[test]
fn answers_to_questions_become_tests_that_the_faulty_model_fails() {
    let declarations = "sig Node { link: lone Node }";
    let suite = std::sync::Arc::new(suite_of(
        &format!("{declarations} pred acyclic {{ no n: Node | n in n.link }}"),
        Settings::default(),
    ));
    let correct = Model::from_text(&format!("{declarations} pred acyclic {{ no n: Node | n in n.^link }}")).unwrap();
    let budget = &Budget::default();
    let trusted = &Default::default();
    let mut questioner = Questioner::new(&suite, Size::default(), budget).unwrap();
    let mut answers = Answers::default();
    let mut surprises = 0;
    for _ in 0..6 {
        let question = questioner.next(trusted).unwrap();
        assert!(question.words().starts_with("Should this instance be allowed"));
        let allowed = judge(&correct, &question.script, &suite.settings, budget).unwrap().unwrap();
        surprises += usize::from(allowed != question.allowed_now);
        questioner.answer(&question, Some(allowed));
        answers.add(&question.script, allowed);
    }
    let answered = Suite::new(Arc::new(answers.compile(&suite.model).unwrap()), Settings::default());
    let outcomes = Runner::new(&answered, Budget::default()).outcomes().unwrap();
    let failing = answered.tests.iter().zip(outcomes).filter(|(test, its)| test.passes(its.verdict) == Some(false));
    assert_eq!((answers.count(), failing.count()), (6, surprises));
    assert!(surprises > 0);
    assert!(questioner.next(&suite.model.paragraphs().collect()).is_none());
}

#[test]
fn saving_answers_keeps_the_tests_that_are_there() {
    let folder = tempfile::tempdir().unwrap();
    let inputs = crate::model::Inputs { model: folder.path().join("m.als"), ..Default::default() };
    std::fs::write(&inputs.model, "sig A {} run { some A } for 5 but 2 A, 3 Int").unwrap();
    let suite = Suite::new(Arc::new(Model::compile(Default::default(), &inputs).unwrap()), Settings::default());
    let instance = Runner::new(&suite, Budget::default()).find(suite.model.view(), 0).unwrap().unwrap();
    let scenario = Scenario { instance, scope: suite.command(0).scope.clone(), call: None };
    let mut answers = Answers::default();
    let path = inputs.tests_beside();
    std::fs::write(&path, "pred test1 {} // mine").unwrap();
    for allowed in [true, false] {
        answers.add(&Script::new(&suite.model, &Vocabulary::new(&suite.model), &scenario), allowed);
        answers.save(&suite.model, &path).unwrap();
    }
    let text = std::fs::read_to_string(folder.path().join("m.tests.als")).unwrap();
    assert!(text.starts_with("pred test1 {} // mine\n\npred test2 {"), "{text}");
    assert!(text.ends_with("run test3 for 5 but 2 A, 3 Int expect 0\n"), "{text}");
    let saved = Model::compile(Default::default(), &crate::model::Inputs { tests: vec![path], ..inputs }).unwrap();
    assert_eq!((saved.commands.len(), answers.count()), (3, 0));
}
