use serde_json::Value;

use super::{Folder, LIST};

fn mutant<'a>(report: &'a Value, mutated: &str) -> &'a Value {
    report["mutants"].as_array().unwrap().iter().find(|mutant| mutant["mutated"] == mutated).unwrap()
}

#[test]
fn a_survivor_comes_with_a_diff_and_a_test_that_kills_it() {
    let folder = Folder::with(&[("m.als", &format!("{LIST}run cyclic {{ not acyclic }}\n"))]);
    let report = folder.assay("mutants m.als --format json").json();
    assert_eq!(mutant(&report, "{ }")["status"], "killed");
    assert_eq!(mutant(&report, "~^link")["status"], "equivalent");
    let survivor = mutant(&report, "link");
    assert_eq!(survivor["status"], "survived");
    let diff = "- pred acyclic { no n: Node | n in n.^link }\n+ pred acyclic { no n: Node | n in n.link }\n";
    assert_eq!(survivor["diff"], diff);
    let [killed, survived] = ["killed", "survived"].map(|status| report[status].as_f64().unwrap());
    assert_eq!(report["score"], killed / (killed + survived));
    assert!(folder.assay("mutants m.als").out.contains("This test would kill it:"));

    std::fs::write(folder.path("m.tests.als"), survivor["killer"].as_str().unwrap()).unwrap();
    assert_eq!(mutant(&folder.assay("mutants m.als --format json").json(), "link")["status"], "killed");
}

#[test]
fn equivalence_is_within_the_scope() {
    let folder = Folder::with(&[("m.als", LIST)]);
    assert_eq!(mutant(&folder.assay("mutants m.als --scope 1 --format json").json(), "link")["status"], "equivalent");
}

#[test]
fn a_mutant_that_a_test_has_no_time_for_has_not_survived() {
    let model = "sig A { f: set A } pred p { some f } run p for 12";
    let report = Folder::with(&[("m.als", model)]).assay("mutants m.als --timeout 0.000000001 --format json").json();
    assert_eq!(mutant(&report, "no f")["status"], "timeout");
}

#[test]
fn a_mutant_of_an_assertion_is_not_called_equivalent() {
    let folder = Folder::with(&[("m.als", "sig A {} assert few { lone A } check few expect 1")]);
    let report = folder.assay("mutants m.als --suspect few --format json").json();
    assert_eq!(mutant(&report, "one A")["status"], "survived");
    assert!(mutant(&report, "one A")["undecided"].as_str().unwrap().contains("assertion"));
}
