//! `assay review` and `assay read`.

use crate::{Folder, assay_on, column};

const MODEL: &str = "sig Course { prereq: set Course }\nsig Idle {}\nfact { no Idle }\n";

/// The number of the surprise that says so.
fn number_of(folder: &Folder, message: &str) -> Option<usize> {
    let report = folder.assay("review m.als --format json").json();
    column(&report["surprises"], "message").iter().position(|own| *own == message).map(|index| index + 1)
}

#[test]
fn findings_come_first_and_each_surprise_has_its_formula_and_instance() {
    let run = assay_on(&[("m.als", MODEL)], "review m.als");
    assert!(run.out.starts_with("m.als:2:1: always-empty: `Idle` is always empty"), "{}", run.out);
    assert!(
        run.out.contains("A Course can be its own prereq.\n    some c: Course | c in c.prereq\n      "),
        "{}",
        run.out
    );
    assert_eq!(run.status, 0);
    assert_eq!(assay_on(&[("m.als", &format!("{MODEL}run {{ some Idle }}"))], "review m.als --most 1").status, 1);
}

#[test]
fn a_surprise_is_accepted_or_forbidden_by_its_number() {
    let message = "A Course can be its own prereq";
    for (option, file) in [("--accept", "m.tests.als"), ("--apply --forbid", "m.als")] {
        let folder = Folder::with(&[("m.als", MODEL)]);
        let number = number_of(&folder, message).unwrap();
        assert!(folder.assay(&format!("review m.als --forbid {number}")).out.contains("Nothing has been written"));
        assert_eq!(folder.read("m.als"), MODEL);
        assert_eq!(folder.assay(&format!("review m.als {option} {number}")).status, 0);
        assert!(folder.read(file).contains("c: Course | c in c.prereq"), "{option}");
        assert_eq!(number_of(&folder, message), None, "{option}");
    }
    assay_on(&[("m.als", MODEL)], "review m.als --accept 99").is_refused_with("there is no surprise 99");
}

#[test]
fn read_prints_one_paragraph_on_request() {
    let read =
        |options: &str| assay_on(&[("m.als", "sig A {}\n\nfact { no A - A & A }\n")], &format!("read m.als {options}"));
    assert_eq!(read("--line 3").out, "fact {\n  no (A - (A & A))\n}\n");
    read("--line 2").is_refused_with("line 2 of m.als is in no paragraph");
    read("--line 4").is_refused_with("m.als has only 3 lines");
}
