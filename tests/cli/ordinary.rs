//! A model with only its author's commands: its story, its fix, the questions, and `assay eval` by lines.

use serde_json::json;

use crate::{Folder, Run, assay, assay_on, column, project};

/// Several edits mend it, and only the author knows which is meant.
const OPEN: &str = "sig A { f: set A }\nfact { some f }\ncheck { no f & iden }\n";

fn lockers() -> String {
    std::fs::read_to_string(project("demo/lockers.als")).unwrap()
}

#[test]
fn a_story_has_actions_changes_and_a_culprit() {
    let run = assay("explain demo/lockers.als --format json");
    let story = &run.json()["explanations"][0];
    let action = |step: &serde_json::Value| step["actions"][0].as_str().unwrap().split('[').next().unwrap().to_owned();
    let actions = Vec::from_iter(story["steps"].as_array().unwrap().iter().map(action));
    assert_eq!((run.status, &actions[..4]), (1, &["deliver", "sendBack", "deliver", "collect"].map(String::from)[..]));
    assert!(story["steps"][0]["changes"][0].as_str().unwrap().contains(".content + Parcel"), "{story}");
    assert_eq!(
        json!([story["culprits"][0]["text"], story["culprits"][0]["state"]]),
        json!(["who.holds.addressee in who", 4])
    );
}

#[test]
fn a_run_with_no_instance_is_told_by_its_core() {
    let model = "sig A { f: set A }\nfact { all a: A | no a.f }\nrun { some f } for 4";
    let report = assay_on(&[("m.als", model)], "explain m.als --format json").json();
    assert_eq!(column(&report["explanations"][0]["core"], "text"), ["no a.f", "some f"]);
}

#[test]
fn an_omission_is_told_with_the_variable_that_it_leaves_free() {
    let out = assay("locate demo/lockers.als").out;
    assert!(out.contains("nothing here says what happens to `code`"), "{out}");
}

#[test]
fn the_first_fix_of_the_demo_is_the_one_that_was_meant() {
    let folder = Folder::with(&[("m.als", &lockers())]);
    assert_eq!(folder.assay("fix m.als --apply --budget 300").status, 0);
    assert_eq!(folder.read("m.als").matches("code' = code - l->Person").count(), 2);
}

#[test]
fn a_doubtful_fix_is_applied_with_a_warning() {
    let run = assay_on(&[("m.als", OPEN)], "fix m.als --apply --budget 300");
    assert!(run.status == 0 && run.out.contains("(not sure)") && run.err.contains("does not single"), "{}", run.out);
}

#[test]
fn an_answer_comes_back_as_a_test_and_rules_fixes_out() {
    let folder = Folder::with(&[("m.als", OPEN)]);
    let before = folder.assay("fix m.als --format json --budget 300").json();
    let question = before["question"]["test"].as_str().unwrap();
    let firsts = [0, 1].map(|answer| {
        folder.write("answers.als", format!("{question} expect {answer}"));
        let after = folder.assay("fix m.als --tests answers.als --format json --budget 300").json();
        assert_eq!(after["tests"].as_array().unwrap().len(), 2);
        after["fixes"][0]["diff"].clone()
    });
    assert_ne!(firsts[0], firsts[1]);
}

#[test]
fn asking_ends_with_the_input_and_saves_only_if_told_to() {
    let folder = Folder::with(&[("m.als", OPEN)]);
    let run = Run::of(folder.command().args(["fix", "m.als", "--ask", "--budget", "300"]).write_stdin("y\n"));
    assert!(run.err.contains("[y]es, [n]o") && run.out.contains("2 tests"), "{}{}", run.out, run.err);
    assert!(!folder.path("m.tests.als").exists());
}

#[test]
fn eval_reads_a_manifest_with_lines() {
    let line = lockers().lines().position(|line| line.starts_with("pred sendBack")).unwrap() + 1;
    let case = |first: usize, last: usize| json!({"model": "m.als", "lines": [[first, last]]});
    let folder =
        Folder::with(&[("m.als", &lockers()), ("all.jsonl", &format!("{}\n{}", case(line, line + 4), case(1, 2)))]);
    let out = folder.assay("eval all.jsonl").out;
    assert!(out.contains("2 faults: 1 first, 1 among the first three, 1 with a passing edit"), "{out}");
    folder.write("bad.jsonl", case(3, 999).to_string());
    folder.assay("eval bad.jsonl").is_refused_with("bad.jsonl:1: [3, 999] is not a range of the model's lines");
}

/// The demo without its fault.
fn mended_lockers() -> String {
    lockers().replace("l->Parcel\n  holds' = holds\n", "l->Parcel\n  code' = code - l->Person\n  holds' = holds\n")
}

fn first_fix(model: &str) -> String {
    let report = assay_on(&[("m.als", model)], "fix m.als --format json --budget 300").json();
    column(&report["fixes"][0]["edits"], "replacement").concat().trim().to_owned()
}

#[test]
fn an_action_that_no_step_takes_is_added_to_the_transition() {
    let model = mended_lockers().replace("or (some who: Person | collect[who, l])", "");
    let fix = first_fix(&model);
    assert!(fix.contains("p: Person | collect[p, l]"), "{fix}");
}

#[test]
fn steps_that_are_a_predicate_and_no_fact_get_a_hint_and_its_fix() {
    let model = mended_lockers().replace("fact behaviour", "pred behaviour");
    let report = assay_on(&[("m.als", &model)], "locate m.als --format json").json();
    assert_eq!(report["hints"][0]["kind"], "uncalled");
    assert_eq!(first_fix(&model), "fact { behaviour }");
}

#[test]
fn the_story_and_the_evaluator_speak_of_one_instance() {
    let story = assay("explain demo/lockers.als --format json").json();
    let who = story["explanations"][0]["culprits"][0]["bindings"]["who"].as_str().unwrap().to_owned();
    let values =
        assay(&format!("instance demo/lockers.als --evaluate {who}.holds.addressee={who} --evaluate #Parcel")).out;
    assert!(values.contains("in state 4 is false") && values.contains("in state 0 is 1"), "{values}");
}

#[test]
fn a_one_signature_keeps_its_name_in_a_question_and_a_core() {
    let model = "one sig Lock { f: set A } sig A {}\nfact { some f }\ncheck { lone f }\n";
    let question = assay_on(&[("m.als", model)], "fix m.als --ask --budget 300").err;
    assert!(question.contains("[y]es") && !question.contains("Lock0"), "{question}");
    let model = "one sig Lock { f: set A } sig A {}\nfact { all l: Lock | no l.f }\nrun { some f }\n";
    let core = assay_on(&[("m.als", model)], "core m.als").out;
    assert!(core.contains("[l = Lock") && !core.contains("Lock0") && !core.contains("Lock$"), "{core}");
}

#[test]
fn where_every_instance_is_a_counterexample_nothing_is_called_empty() {
    let model = "enum Gear { Low, High } one sig Car { var gear: Gear }
        fact { Car.gear = Low and always Car.gear' = High } check { always eventually Car.gear = Low }";
    let out = assay_on(&[("m.als", model)], "locate m.als").out;
    assert!(!out.contains("always empty"), "{out}");
}
