use std::cell::OnceCell;
use std::sync::Arc;

use super::points::{Points, world};
use super::time::Time;
use super::{Examples, Filler, Form, Ruling, Separator, Setting, lines, shapes};
use crate::logic::{Budget, Env, Instance, Semantics, Value};
use crate::model::{Model, Overlay};
use crate::mutate::Site;
use crate::suite::tests::suite;
use crate::suite::{Settings, Suite};
use crate::syntax::build::{list, name, unary};
use crate::syntax::{Binary, Draft, Kind, List, Unary, render};

const SIGS: &str = "sig A { r, s: set A, var v: set A } var sig C {}\n";

fn text(model: &Model, draft: &Draft) -> String {
    render(&model.ast, &model.sources, draft)
}

/// What may be missing from the body of the last paragraph.
fn missing_lines(source: &str, form: Form) -> Vec<String> {
    let model = Model::from_text(source).unwrap();
    let paragraphs = Vec::from_iter(model.paragraphs());
    let pieces = OnceCell::new();
    let site = Site::new(&model, model.body_of(*paragraphs.last().unwrap())).drawing_on(&paragraphs, &pieces);
    let of_form = lines(&site).into_iter().filter(|conjecture| conjecture.form == form);
    of_form
        .map(|conjecture| Vec::from_iter(conjecture.lines.iter().map(|line| text(&model, line))).join("; "))
        .collect()
}

/// Some of the instances of a test.
fn instances(suite: &Suite, test: usize, most: usize) -> Vec<Arc<Instance>> {
    let mut all = suite.instances(test).unwrap();
    std::iter::from_fn(|| all.next(&Budget::default().start()).unwrap()).take(most).map(Arc::new).collect()
}

#[test]
fn each_form_of_line_is_made() {
    let cases = [
        (Form::Frame, "pred step { no C' }", "v' = v"),
        (Form::Guard, "pred step[a: A] { no C' }", "some a.v"),
        (Form::Guard, "fun Idle: set A { A - A.v } pred step[a: A] { no C' }", "a in Idle"),
        (Form::Effect, "pred step[a: A] { no C' }", "a.v' = a.v + a"),
        (Form::Borrowed, "pred p[a, b: A] { a.r != b.r }", "a.s != b.s"),
    ];
    for (form, paragraph, line) in cases {
        let made = missing_lines(&format!("{SIGS}{paragraph}"), form);
        assert!(made.iter().any(|made| made == line), "{line} is not among {made:#?}");
    }
}

#[test]
fn a_variable_that_has_its_value_gets_no_other() {
    let source = format!("{SIGS}pred step {{ no C' and v' = v }}");
    assert!(missing_lines(&source, Form::Frame).iter().all(|line| !line.contains("v'")));
    assert!(missing_lines(&source, Form::Effect).iter().all(|line| !line.starts_with("v' =")));
}

#[test]
fn several_frame_conditions_come_at_once_and_by_a_call_where_a_sibling_has_one() {
    let source = "var sig A, B, C, D {}  pred same { A' = A and B' = B }
        fact { always (first or second) }
        pred first { no C' and no D' and same }
        pred second { no C' }";
    assert_eq!(missing_lines(source, Form::Frame)[0], "D' = D; same");
}

#[test]
fn every_shape_type_checks_and_says_what_it_forbids() {
    let source = "sig Course { prereq: set Course, credits: Int, by: lone Teacher } one sig Intro extends Course {}
        sig Teacher { teaches: set Course } sig Grade { by: Teacher, course: Course }";
    let model = Model::from_text(source).unwrap();
    let all = shapes(&model);
    for shape in &all {
        assert!(Overlay::expression(&model, &shape.formula, &[]).is_ok(), "{}", text(&model, &shape.formula));
    }
    let said = |formula: &str| all.iter().find(|shape| text(&model, &shape.formula) == formula).unwrap();
    assert_eq!(said("no c: Course | c in c.prereq").allowed(), "a `Course` can be its own `prereq`");
    assert_eq!(
        said("all c: Course | c.credits >= 0").unstopped(),
        "Nothing stops a `Course` from having negative `credits`"
    );
}

#[test]
fn a_field_that_must_have_a_value_is_not_said_to_lack_one() {
    let model = Model::from_text("sig A { f: B } sig B {}").unwrap();
    assert!(shapes(&model).iter().all(|shape| !shape.allowed().contains("have no `f`")));
}

#[test]
fn formulas_in_a_predicate_use_its_parameters_and_no_two_agree() {
    let suite = suite("sig N { e: set N } pred p[n: N] {} run {} for 3", Settings::default());
    let model = &*suite.model;
    let setting = Setting { model, semantics: Semantics::default(), budget: &Budget::default() };
    let mut filler = Filler::new(setting, &instances(&suite, 0, 60), 80).unwrap();
    let body = model.body_of(model.paragraphs().nth(1).unwrap());
    let made = Vec::from_iter(filler.formulas(body).unwrap().iter().map(|formula| text(model, formula)));
    assert!(made.contains(&"some n.e".to_owned()), "{made:#?}");
    assert!(!made.contains(&"some n".to_owned()) || !made.contains(&"some N".to_owned()), "{made:#?}");
}

#[test]
fn a_separator_learns_from_the_examples_that_refute_it() {
    let source = "sig N { e: set N } run { no iden & ^e } for 3  run { some iden & ^e } for 3";
    let suite = suite(source, Settings::default());
    let model = &*suite.model;
    let budget = Budget::default();
    let setting = Setting { model, semantics: Semantics::default(), budget: &budget };
    let known = [(instances(&suite, 0, 200), true), (instances(&suite, 1, 200), false)];
    let mut examples = Examples::default();
    for (instances, must_hold) in &known {
        examples.add(&instances[0], *must_hold);
    }
    let mut refutations = 0;
    let mut accepted = 0;
    let mut referee = |lines: Vec<Draft>, examples: &mut Examples| {
        let (overlay, term) = Overlay::expression(model, &list(List::And, lines), &[]).unwrap();
        let holds = |instance: &Instance| {
            let mut world = world(setting, &[instance]).unwrap();
            world.eval(model.under(&overlay), &budget.start()).holds(term, &mut Env::default()).unwrap().get(0)
        };
        for (instances, must_hold) in &known {
            if let Some(wrong) = instances.iter().find(|instance| holds(instance) != *must_hold) {
                examples.add(wrong, *must_hold);
                refutations += 1;
                return Ok(Ruling::Refuted);
            }
        }
        accepted += 1;
        Ok(Ruling::Accepted)
    };
    Separator::new(examples, Vec::new()).guess(setting, 0, &mut referee).unwrap();
    assert!(refutations > 0 && accepted > 0, "{refutations} refuted, {accepted} accepted");
}

#[test]
fn an_operator_on_known_truths_agrees_with_the_whole_formula() {
    let suite = suite("var lone sig P, Q {} run {} for 4 steps", Settings::default());
    let model = &*suite.model;
    let budget = Budget::default();
    let traces = instances(&suite, 0, 400);
    let setting = Setting { model, semantics: Semantics::default(), budget: &budget };
    let mut world = world(setting, &Vec::from_iter(traces.iter().map(|trace| &**trace))).unwrap();
    assert!(world.frame.states.len() > 2);
    let mut time = Time::like(&world).unwrap();
    let mut truths = |draft: &Draft| -> Vec<Points> {
        let (overlay, term) = Overlay::expression(model, draft, &[]).unwrap();
        let states = world.frame.states.len();
        let clock = budget.start();
        let mut eval = world.eval(model.under(&overlay), &clock);
        let truth = |state| match eval.value_at(term, &mut Env::default(), state) {
            Ok(Value::Truth(holds)) => holds,
            _ => panic!("it is a formula"),
        };
        (0..states).map(truth).collect()
    };
    let unary_kinds = [Unary::Always, Unary::Eventually, Unary::After, Unary::Once, Unary::Before].map(Kind::Unary);
    let binary_kinds = [Binary::Until, Binary::Releases, Binary::Since].map(Kind::Binary);
    for names in [["P", "Q"], ["Q", "P"]] {
        let operands = names.map(|sig| unary(Unary::Some, name(sig)));
        let values = [truths(&operands[0]), truths(&operands[1])];
        for (kinds, count) in [(&unary_kinds[..], 1), (&binary_kinds[..], 2)] {
            for kind in kinds {
                let whole = truths(&Draft::New(kind.clone(), operands[..count].to_vec()));
                assert_eq!(time.apply(kind, &Vec::from_iter(&values[..count])), Some(whole), "{kind:?}");
            }
        }
    }
}
