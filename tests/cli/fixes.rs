//! `fx`, hints and `assay fix`.

use serde_json::{Value, json};

use crate::{FAULTY, Folder, assay, assay_on, column, project};

fn replacements(model: &str, flags: &str) -> Vec<String> {
    let report = assay_on(&[("m.als", model)], &format!("fix m.als --format json {flags}")).json();
    let edits = report["fixes"].as_array().unwrap().iter().flat_map(|fix| column(&fix["edits"], "replacement"));
    edits.map(str::to_owned).collect()
}

fn mistake(name: &str) -> Value {
    assay(&format!("locate tests/models/mistakes/{name}.als --format json")).json()
}

#[test]
fn the_fault_of_each_demo_comes_first_and_can_be_fixed() {
    let faults = [
        ("lockers", "some l.content"),
        ("library", "Member"),
        ("folders", "^parent"),
        ("timetable", "a.room"),
        ("canal", "closeGate"),
    ];
    for (demo, fault) in faults {
        let folder = Folder::with(&[]);
        let report = folder.assay(&format!("demo {demo} --into . --technique fx"));
        assert!(report.out.lines().any(|line| line.contains(": #1 (") && line.contains(fault)), "{}", report.out);
        assert_eq!(folder.assay(&format!("fix {demo}.als --apply --budget 300")).status, 0, "{demo}");
        assert_eq!(folder.assay(&format!("test {demo}.als")).status, 0, "{demo}");
    }
}

#[test]
fn a_suspect_comes_with_its_line_and_its_reason() {
    let out = assay("locate demo/library.als").out;
    let lines = Vec::from_iter(out.lines().skip_while(|line| !line.contains("library.als:39:14: #1 (")).skip(1));
    assert_eq!(lines[0].find("Member.loans"), lines[1].find("^^^^^^"), "{out}");
    assert!(lines[2].starts_with("    writing `m` here mends 4 of 4 failing tests and breaks none"), "{out}");
}

#[test]
fn fx_depends_on_neither_threads_nor_engine_nor_comments() {
    let scores = |model: &str, flags: &str| {
        let report = assay_on(&[("m.als", model)], &format!("locate m.als --format json {flags}")).json();
        Vec::from_iter(report["ranking"].as_array().unwrap().iter().map(|one| json!([one["score"], one["text"]])))
    };
    let commented = FAULTY.replace("}\nfact", "} // The fault is here.\nfact");
    assert_eq!(scores(FAULTY, "--jobs 1"), scores(&commented, "--jobs 3 --engine sat"));
}

#[test]
fn each_kind_of_hint_is_given() {
    let kinds = [
        ("scope-too-small", "scope"),
        ("bit-width", "bitwidth"),
        ("vacuous-check", "vacuous"),
        ("union-for-sum", "arithmetic"),
        ("missing-frame", "frame"),
    ];
    for (name, kind) in kinds {
        assert!(column(&mistake(name)["hints"], "kind").contains(&kind), "{name}");
    }
    assert_ne!(mistake("vacuous-check")["hints"][0]["core"], json!([]));
}

#[test]
fn a_mended_mistake_raises_no_alarm() {
    let names = std::fs::read_dir(project("tests/models/mistakes")).unwrap().map(|entry| entry.unwrap().file_name());
    let mended: Vec<String> =
        names.filter_map(|name| Some(name.to_str()?.strip_suffix(".fixed.als")?.into())).collect();
    assert!(!mended.is_empty());
    for name in mended {
        let (before, after) = (mistake(&name), mistake(&format!("{name}.fixed")));
        assert_ne!(json!([before["hints"], before["ranking"]]), json!([[], []]), "{name}");
        assert_eq!(json!([after["hints"], after["ranking"]]), json!([[], []]), "{name}");
    }
}

#[test]
fn nothing_is_written_unasked_and_the_diff_applies() {
    let folder = Folder::with(&[("m.als", FAULTY)]);
    let run = folder.assay("fix m.als");
    assert!(run.status == 1 && run.out.contains("in these scopes, and no more"), "{}", run.out);
    let diff = folder.assay("fix m.als --format diff").out;
    assert!(diff.starts_with("--- m.als\n+++ m.als\n") && diff.contains("+fact { all n: Node | n not in n.^link }"));
    assert_eq!(folder.read("m.als"), FAULTY);
}

#[test]
fn a_fix_edits_no_test_and_no_trusted_paragraph() {
    let model = "sig A {} fact none_ { no A } pred testSome { some A } run testSome";
    assert!(replacements(model, "--suspect testSome").is_empty());
    assert!(replacements(model, "--trust none_ --trust A").is_empty());
    assert!(!replacements(model, "--trust A").is_empty());
}

#[test]
fn a_fix_leaves_a_check_something_to_check() {
    let folder = Folder::with(&[("m.als", "sig A { f: set A } fact { some f } check { no f & iden }")]);
    assert_eq!(folder.assay("fix m.als --apply --budget 300").status, 0);
    folder.write("m.tests.als", "run { some f }");
    assert_eq!(folder.assay("test m.als").status, 0, "{}", folder.read("m.als"));
}

#[test]
fn what_a_test_compares_with_is_a_black_box() {
    let model =
        "sig A { f: set A } pred mine { some f } pred theirs { no (f & f) & ~(f & f) } check { mine iff theirs }";
    let found = replacements(model, "--suspect mine --budget 300");
    assert!(
        !found.is_empty() && found.iter().all(|text| !text.contains("theirs") && !text.contains("(f & f)")),
        "{found:?}"
    );
}

#[test]
fn no_fix_switches_a_formula_off_in_disguise() {
    // By the fact, `some a.f & E` never holds. With it in place of `some a.f`, the check would pass.
    let model = "sig A { f, g: set A } sig E in A {} fact { no A.f & E }
        pred mine { all a: A | some a.g and a not in a.^g implies some a.f }
        pred theirs { all a: A | no a.g or a in a.^g }
        check { mine iff theirs }";
    let found = replacements(model, "--suspect mine --budget 300");
    assert!(!found.is_empty() && found.iter().all(|text| !text.contains('E')), "{found:?}");
}
