//! `assay test --strict`, and the page about it.

use serde_json::json;

use crate::manual::{blocks, run_as_typed};
use crate::{Folder, project};

const HOLLOW: &str = "sig A { r: set A }
fact { no ^r & iden }
run chain { some r.r }
check loops { all a: A | a in a.r implies one a.r }
";

const SOUND: &str = "open parts fact { no ^r & iden } run { some r } check { no r & ~r }";

const PARTS: &str = "sig A { r: set A }";

#[test]
fn a_hollow_pass_fails_with_its_reason_in_each_format() {
    let folder = Folder::with(&[("m.als", HOLLOW)]);
    assert_eq!(folder.assay("test m.als").status, 0);
    let reason = "the premise `a in a.r` never holds, because of line 2";

    let text = folder.assay("test m.als --strict");
    assert_eq!(text.status, 1);
    assert!(text.out.contains(&format!("m.als:4:26: hollow (premise): {reason}\n")), "{}", text.out);
    assert!(text.out.ends_with("2 tests: 0 failing, 1 hollow, 1 passing.\n"), "{}", text.out);

    let tests = &folder.assay("test m.als --strict --format json").json()["tests"];
    assert_eq!([&tests[0]["passed"], &tests[0]["hollow"]], [&json!(true), &json!(null)]);
    assert_eq!([&tests[1]["passed"], &tests[1]["hollow"]["message"]], [&json!(false), &json!(reason)]);

    let junit = folder.assay("test m.als --strict --format junit");
    assert!(junit.status == 1 && junit.out.contains("tests=\"2\" failures=\"1\""), "{}", junit.out);
    assert!(junit.out.contains(&format!("<failure type=\"premise\" message=\"hollow: {reason}\">")), "{}", junit.out);
}

#[test]
fn a_file_needs_a_command_unless_a_tested_model_opens_it() {
    let folder = Folder::with(&[("models/parts.als", PARTS), ("models/whole.als", SOUND)]);
    assert_eq!(folder.assay("test models --strict").status, 0);
    assert_eq!(folder.assay("test models --strict --only misspelt").status, 1);
    let alone = folder.assay("test models/parts.als --strict --format json");
    assert_eq!((alone.status, &alone.json()["hollow"]["kind"]), (1, &json!("no-command")));

    folder.write("models/idle.als", "sig B {} assert unchecked { no B }");
    let run = folder.assay("test models --strict");
    assert!(run.out.ends_with("3 models: 2 with every test passing.\nmodels/idle.als: tests nothing\n"), "{}", run.out);
    let junit = folder.assay("test models --strict --format junit").out;
    assert_eq!(junit.matches("<failure type=\"no-command\"").count(), 1, "{junit}");
}

#[test]
fn a_pass_that_cannot_be_judged_says_so() {
    let model = "var sig A {} fact { always no A' and no A } sig B {}
        check { always (some A implies some B) } for 1 but 1.. steps";
    let folder = Folder::with(&[("m.als", model)]);
    let run = folder.assay("test m.als --strict");
    assert!(run.status == 0 && run.out.contains("may be hollow: the solver could not tell"), "{}", run.out);
    assert_eq!(folder.assay("test m.als --strict --format json").json()["tests"][0]["may_be_hollow"], true);
}

#[test]
fn the_job_of_the_manual_fails_on_a_hollow_pass_and_leaves_a_report() {
    let job = blocks(&project("docs/ci.md")).into_iter().find(|block| block.language == "yaml").unwrap().text;
    let step = job.lines().filter_map(|line| line.split_once("run: ")).find(|(_, run)| run.starts_with("assay"));
    let (_, command) = step.unwrap();
    let folder = Folder::with(&[("models/parts.als", PARTS), ("models/whole.als", SOUND)]);
    assert_eq!(run_as_typed(&folder, command).status, 0);
    folder.write("models/hollow.als", HOLLOW);
    assert_eq!(run_as_typed(&folder, command).status, 1);
    assert!(job.contains("path: assay.xml") && folder.read("assay.xml").contains("<failure type=\"premise\""));
}

#[test]
fn each_command_of_the_instructions_for_an_agent_works() {
    let text = blocks(&project("docs/ci.md")).into_iter().find(|block| block.language == "text").unwrap().text;
    let commands: Vec<&str> = text.split('`').filter(|code| code.starts_with("assay ")).collect();
    assert!(commands.len() >= 3, "{commands:?}");
    let folder = Folder::with(&[("models/m.als", crate::FAULTY)]);
    for command in commands {
        let run = run_as_typed(&folder, &command.replace("FILE", "models/m.als"));
        assert!(run.status == 1 && run.out.contains("models/m.als:"), "{command}: {}", run.out);
    }
}
