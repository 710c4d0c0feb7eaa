//! Several models at once, and the formats that other programs read.

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::{FAULTY, Folder, assay_on, column, project};

const ODD_NAME: &str = "a <&\"'> é.als";

fn class() -> Folder {
    Folder::with(&[
        ("class/ann/m.als", "sig A {}"),
        ("class/ann/m.tests.als", "run beside { some A }"),
        ("class/bo.ALS", "sig A {} fact { no A } run own { some A } run hard { all s: set A | some s }"),
        ("class/cy.als", "sig A { \u{1b}]]> }"),
        ("class/.hidden/m.als", "}"),
        ("class/notes.txt", "}"),
        ("marking.als", "run shared { some A }"),
        (ODD_NAME, FAULTY),
    ])
}

#[track_caller]
pub fn assert_valid(schema: Value, documents: &[Value]) {
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler.add_resource("urn:schema", schema).unwrap();
    let index = compiler.compile("urn:schema", &mut schemas).unwrap();
    for document in documents {
        schemas.validate(document, index).unwrap_or_else(|error| panic!("{error:#}\n{document}"));
    }
}

pub fn read_json(path: PathBuf) -> Value {
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

fn schema(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} names the schema")).into()
}

#[test]
fn a_folder_is_searched_and_one_bad_model_stops_no_other() {
    let run = class().assay("test class --format json");
    assert_eq!(column(&run.json()["models"], "model"), ["class/ann/m.als", "class/bo.ALS", "class/cy.als"]);
    assert_eq!(column(&run.json()["tests"], "name"), ["beside", "own", "hard"]);
    assert_eq!((run.status, &run.json()["models"][2]["errors"][0]["line"]), (2, &json!(1)));
    let run = class().assay("test class/ann class/bo.ALS --tests marking.als");
    assert!(run.status == 1 && run.out.matches("run shared").count() == 2, "{}", run.out);
    assert!(
        run.out.ends_with("2 models: 1 with every test passing.\nclass/bo.ALS: has a failing test\n"),
        "{}",
        run.out
    );
}

#[test]
fn a_run_that_would_test_nothing_is_refused() {
    assay_on(&[("empty/notes.txt", "")], "test empty").is_refused_with("no .als file in empty");
    class().assay("test class --tests -").is_refused_with("must be in a file");
}

#[test]
fn junit_counts_failures_and_errors_and_keeps_text_as_text() {
    let xml = class().run(["test", "class", ODD_NAME, "--format", "junit"]).out;
    assert!(xml.contains(r#"<testsuites name="assay" tests="6" failures="2" errors="2""#), "{xml}");
    assert!(xml.contains(r#"<failure type="unsat" message="expected an instance, found none">class/bo.ALS:1:24"#));
    assert!(xml.contains("a &lt;&amp;&quot;&apos;&gt; é.als") && !xml.contains('\u{1b}') && !xml.contains("]]>"));
    let mut reader = quick_xml::Reader::from_str(&xml);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
}

#[test]
fn junit_cases_have_names_of_their_own() {
    let xml = assay_on(&[("m.als", "pred p {} run p for 1 run p for 2")], "test m.als --format junit").out;
    assert!(xml.contains(r#"<testcase name="p" "#) && xml.contains(r#"<testcase name="p (2)" "#), "{xml}");
}

#[cfg(unix)]
#[test]
fn sarif_uris_have_no_dots() {
    let folder = Folder::with(&[("m.als", FAULTY), ("below/other", "")]);
    let uri = |script: &str| {
        let log = folder.shell(&format!("{script} --format sarif")).json();
        log["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].clone()
    };
    assert_eq!(uri("\"$0\" locate ./below/../m.als"), "m.als");
    let absolute = format!("file://{}", folder.path("m.als").canonicalize().unwrap().display());
    assert_eq!(uri("cd below; \"$0\" locate ../m.als"), absolute);
}

#[test]
fn json_escapes_what_could_steer_a_terminal() {
    let odd = "\u{7f}\u{9b}\u{202e}\u{2028}";
    let folder = Folder::with(&[("m.als", &FAULTY.replace("n.*link", &format!("n.*/*{odd}*/link")))]);
    for command in ["locate", "core", "fix", "mutants"] {
        let run = folder.assay(&format!("{command} m.als --format json"));
        assert!(!run.out.contains(|character| odd.contains(character)), "{command}");
        assert!(run.json().to_string().contains(odd), "{command}");
    }
}

#[test]
fn exported_xml_refers_only_to_signatures_that_it_has() {
    for model in ["sig A { f: set A } run { all x: A$.fields | some x.value }", "var sig A {} run { some A$ }"] {
        let xml = assay_on(&[("m.als", model)], "instance m.als --format xml").out;
        let declared =
            |id: &str| xml.lines().any(|line| line.contains("<sig ") && line.contains(&format!(" ID=\"{id}\"")));
        let used = xml.split("<type ID=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
        assert!(used.clone().count() > 0 && used.into_iter().all(declared), "{xml}");
    }
}

#[test]
#[ignore = "needs ASSAY_JUNIT_SCHEMA and xmllint"]
fn junit_obeys_its_schema() {
    let folder = class();
    folder.write("junit.xsd", std::fs::read(schema("ASSAY_JUNIT_SCHEMA")).unwrap());
    let run = folder.shell("\"$0\" test . --format junit | xmllint --noout --schema junit.xsd -");
    assert_eq!(run.status, 0, "{}", run.err);
}

#[test]
fn sarif_has_the_failures_and_the_suspects_in_place() {
    let results = class().run(["locate", ODD_NAME, "--format", "sarif"]).json()["runs"][0]["results"].take();
    assert_eq!(column(&results, "ruleId")[..5], ["failing-test", "diagnosis", "hint", "hint", "suspect"]);
    let region = json!({"startLine": 2, "startColumn": 33, "endLine": 2, "endColumn": 38});
    let place = json!({"artifactLocation": {"uri": "a%20%3C%26%22%27%3E%20%C3%A9.als"}, "region": region});
    assert_eq!(results[4]["locations"][0]["physicalLocation"], place);
}

#[test]
#[ignore = "needs ASSAY_SARIF_SCHEMA"]
fn sarif_obeys_its_schema() {
    let (folder, hinted) = (class(), project("tests/models/mistakes/bit-width.als"));
    let logs = [ODD_NAME, "class/bo.ALS", "class/ann/m.als", hinted.to_str().unwrap()];
    let logs = logs.map(|model| folder.run(["locate", model, "--format", "sarif"]).json());
    assert_valid(read_json(schema("ASSAY_SARIF_SCHEMA")), &logs);
}

/// The published schema admits fields that later releases add. This one makes sure that it lacks none of today's.
fn closed(schema: &mut Value) {
    if schema["type"] == "object" && schema["properties"].is_object() {
        schema["unevaluatedProperties"] = json!(false);
    }
    schema
        .as_object_mut()
        .into_iter()
        .flat_map(|fields| fields.values_mut())
        .filter(|one| one.is_object())
        .for_each(closed);
}

#[test]
fn every_json_report_obeys_the_documented_schema() {
    let (folder, mut schema) = (class(), read_json(project("docs/report.schema.json")));
    folder.write("m.als", FAULTY);
    folder.write("vacuous.als", "sig A {} fact { some A and no A } check { no A }");
    folder.write("var.als", "var sig A {} fact { always no A } run { eventually some A } for 1 but 2 steps");
    let runs = ["test class", "test class/bo.ALS", "locate m.als", "locate vacuous.als", "fix m.als", "mutants m.als"];
    let runs = runs.into_iter().chain(["core m.als", "core var.als", "core m.als --without 2"]);
    folder.write("lockers.als", std::fs::read(project("demo/lockers.als")).unwrap());
    folder.write("typo.als", "sig Node {} run { some Nod }");
    folder.write("open.als", "sig A { f: set A } fact { some f } check { no f & iden }");
    let runs = runs.chain(["explain lockers.als", "explain m.als", "health m.als", "fix typo.als", "fix open.als"]);
    let runs = runs.chain(["test vacuous.als --strict", "test . --strict", "test class/ann/m.als --strict --only x"]);
    let reports: Vec<Value> = runs.map(|run| folder.assay(&format!("{run} --format json")).json()).collect();
    closed(&mut schema);
    assert_valid(schema, &reports);
}

#[cfg(target_os = "linux")]
#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let folder = Folder::with(&[("m.als", &format!("sig A {{}} check {{ no A }}\n{}", "run { no A }\n".repeat(3000)))]);
    let run = folder.shell("\"$0\" test m.als | head -c 1; exit \"${PIPESTATUS[0]}\"");
    assert_eq!((run.status, run.err.as_str()), (1, ""));
    folder.shell("\"$0\" test m.als > /dev/full").is_refused_with("cannot write the report");
}

#[test]
fn no_progress_bar_goes_into_a_pipe() {
    for command in ["test", "locate", "fix", "mutants"] {
        assert_eq!(assay_on(&[("m.als", FAULTY)], &format!("{command} m.als")).err, "");
    }
}
