//! `assay fix` on models that do not compile.

use crate::{Folder, assay_on};

const MISSPELT: &str =
    "sig Node { link: lone Node }\nfact { all n: Node | n not in n.^lnik }\nfact { some (Node }\nrun {}\n";

#[test]
fn one_fix_corrects_every_error_and_the_status_stays_2() {
    let folder = Folder::with(&[("m.als", MISSPELT)]);
    let run = folder.assay("fix m.als --format json");
    let fix = &run.json()["fixes"][0];
    assert_eq!((run.status, run.err.matches("error:").count()), (2, 2));
    assert_eq!(crate::column(&fix["edits"], "replacement"), ["link", ")"]);
    assert_eq!(fix["confident"], true);
    assert!(folder.assay("fix m.als --format diff").out.contains("+fact { some (Node) }"));
    assert_eq!(folder.read("m.als"), MISSPELT);
    assert!(folder.assay("fix m.als --apply").out.contains("`lnik` looks like a misspelling of `link`"));
    assert_eq!(folder.assay("test m.als").status, 0);
}

#[test]
fn without_a_whole_fix_there_is_advice_and_an_empty_report() {
    let model = "sig Node {}\nfact { some Nod }\nfact { some zebra.crossing }\n";
    assay_on(&[("m.als", model)], "fix m.als --apply").is_refused_with("m.als:2:13: help: write `Node` for `Nod`");
    let run = assay_on(&[("m.als", model)], "fix m.als --format json --apply");
    assert_eq!(run.status, 2);
    let expected = serde_json::json!({"schema": 1, "tests": [], "fixes": [], "search": "exhausted", "applied": false});
    assert_eq!(run.json(), expected);
}

#[test]
fn modules_test_files_and_markdown_are_corrected() {
    let folder = Folder::with(&[
        ("m.md", "# Prose (\n```alloy\nopen parts\nfact { some Part) }\n```\n"),
        ("parts.als", "sig Part { weight: Int size: Int }\n"),
        ("m.tests.als", "run { some Part.wieght }\n"),
    ]);
    let run = folder.assay("fix m.md --apply");
    assert_eq!(run.err.matches("error:").count(), 3, "{}", run.err);
    assert_eq!(folder.assay("test m.md").status, 0, "{}{}", run.out, run.err);
    assert!(folder.read("m.md").starts_with("# Prose (\n"));
}
