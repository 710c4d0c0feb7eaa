//! The kind of trouble, and the change that brought it.

use crate::{FAULTY, Folder};

#[test]
fn a_diagnosis_comes_before_the_suspects_and_agrees_with_the_first_fix() {
    let folder = Folder::with(&[("m.als", FAULTY)]);
    let text = folder.assay("locate m.als").out;
    assert!(text.find("diagnosis (slip").is_some_and(|at| Some(at) < text.find("Suspects")), "{text}");
    let located = folder.assay("locate m.als --format json").json();
    assert_eq!(located["diagnosis"]["kind"], "slip");
    assert_eq!(located["diagnosis"]["line"], 2);
    let fixed = folder.assay("fix m.als --format json").json();
    assert_eq!(fixed["diagnosis"]["line"], 2);
    assert!(fixed["fixes"][0]["diff"].as_str().unwrap().contains("n.^link"), "{fixed}");
}

#[test]
fn a_model_that_passes_has_no_diagnosis() {
    let folder = Folder::with(&[("m.als", &FAULTY.replace("*link", "^link"))]);
    assert!(folder.assay("locate m.als --format json").json()["diagnosis"].is_null());
}

#[test]
fn since_names_the_hunk_that_broke_a_test_and_not_the_harmless_one() {
    let before = "sig Node { link: lone Node }\n\nsig Label {}\n\n\
        fact { no n: Node | n in n.^link }\n\ncheck loopless { no ^link & iden }\n";
    let after = before.replace("sig Label", "lone sig Label").replace("n.^link", "n.link.link");
    let folder = Folder::with(&[("before.als", before), ("m.als", &after)]);
    let report = folder.assay("locate m.als --since before.als --format json").json();
    assert_eq!(report["hints"][0]["kind"], "change", "{report}");
    assert_eq!(report["diagnosis"]["line"], 5);
    let without = folder.assay("locate m.als --format json").json();
    assert!(without["hints"].as_array().unwrap().iter().all(|hint| hint["kind"] != "change"));
}

#[test]
fn since_refuses_what_is_neither_a_file_nor_a_revision() {
    Folder::with(&[("m.als", FAULTY)]).assay("locate m.als --since nowhere").is_refused_with("nowhere");
}

#[test]
fn eval_prints_the_candidates_that_weights_are_fitted_on() {
    let manifest = r#"{"model": "m.als", "correct": "right.als", "lines": [[2, 2]]}"#;
    let right = FAULTY.replace("*link", "^link");
    let folder = Folder::with(&[("m.als", FAULTY), ("right.als", &right), ("faults.jsonl", manifest)]);
    let line = folder.assay("eval faults.jsonl --candidates").json();
    let meant = line["candidates"].as_array().unwrap().iter().find(|candidate| candidate["is_meant"] == true).unwrap();
    assert_eq!(meant["line"], 2);
    assert!(!meant["features"].as_object().unwrap().is_empty());
}
