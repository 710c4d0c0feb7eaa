//! `assay generate`, `assay mutants` and `assay eval`, run as a user runs them.

mod analyzer;
mod corpus;
mod eval;
mod mutants;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Folder;

pub const LIST: &str = "sig Node { link: lone Node }\npred acyclic { no n: Node | n in n.^link }\n";

/// Our models of what is hard to write a test for.
pub fn awkward_models() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/generate/models");
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// Generates `m.tests.als` for a copy of the model, `m.als`, and returns the report of `assay mutants` on them.
pub fn generate_and_mutate(model: &Path, size: &str) -> (Folder, Value) {
    let folder = Folder::with(&[("m.als", &fs::read_to_string(model).unwrap())]);
    let generated = folder.assay(&format!("generate m.als {size} --output m.tests.als"));
    assert_eq!(generated.status, 0, "{}: {}", model.display(), generated.err);
    let run = folder.assay(&format!("mutants m.als {size} --only test* --format json"));
    assert_eq!((run.status, &run.json()["score"]), (0, &Value::from(1.0)), "{}", model.display());
    (folder, run.json())
}

#[test]
fn a_generated_suite_kills_every_mutant_that_is_not_equivalent_under_either_engine() {
    for model in awkward_models() {
        let (folder, lanes) = generate_and_mutate(&model, "--steps 3");
        let solver = folder.assay("mutants m.als --steps 3 --only test* --format json --engine sat").json();
        assert!(lanes["mutants"] == solver["mutants"], "{}", model.display());
    }
}

#[test]
fn an_existing_file_is_replaced_only_on_request_and_the_model_never() {
    let folder = Folder::with(&[("m.als", LIST), ("m.tests.als", "not Alloy")]);
    folder.assay("generate m.als --output m.tests.als").is_refused_with("exists already");
    assert_eq!(folder.read("m.tests.als"), "not Alloy");
    assert_eq!(folder.assay("generate m.als --output m.tests.als --force").status, 0);
    assert!(folder.read("m.tests.als").contains("run test1 for 3 expect"));
    folder.assay("generate m.als --output ./m.als --force").is_refused_with("part of the model");
    assert_eq!(folder.read("m.als"), LIST);
    folder.assay("generate m.als --output nowhere/t.als").is_refused_with("no such file or folder");
}

#[test]
fn an_oracle_gives_tests_that_locate_the_fault() {
    let folder = Folder::with(&[("m.als", &LIST.replace('^', "*")), ("right.als", LIST), ("other.als", "sig A {}")]);
    assert!(folder.assay("generate m.als --oracle right.als --output t.als").err.contains("The model fails"));
    assert_eq!(folder.assay("test right.als --tests t.als").status, 0);
    assert_eq!(folder.assay("locate m.als --tests t.als --format json").json()["ranking"][0]["text"], "*link");
    folder.assay("generate m.als --oracle other.als").is_refused_with("an oracle must declare");
    folder.assay("generate m.als --oracle gone.als").is_refused_with("no such file");
}

#[test]
fn opened_modules_are_mutated_and_named() {
    let part = "module part\nsig Piece { next: lone Piece }\npred looped { some p: Piece | p = p.next }";
    let folder = Folder::with(&[("m.als", "open part as p\nsig Box { next: set Piece }"), ("part.als", part)]);
    assert_eq!(folder.assay("generate m.als --output m.tests.als").status, 0);
    assert!(folder.read("m.tests.als").contains("looped"));
    assert_eq!(folder.assay("mutants m.als --format json").json()["score"], 1.0);
}

#[test]
fn a_scope_that_cannot_be_run_is_refused() {
    let folder = Folder::with(&[("m.als", LIST)]);
    folder.assay("generate m.als --scope 0").is_refused_with("--scope");
    folder.assay("generate m.als --scope 4000000000").is_refused_with("past the limit");
}

#[test]
fn answers_typed_in_become_tests() {
    let folder = Folder::with(&[("m.als", LIST)]);
    let mut assay = assert_cmd::cargo::cargo_bin_cmd!("assay");
    assay.current_dir(folder.path("")).args(["generate", "m.als", "--ask", "9", "--output", "t.als"]);
    let asked = assay.write_stdin("y\nwhat\ns\nNo\nq\ny\n").output().unwrap().stderr;
    assert_eq!(String::from_utf8(asked).unwrap().matches("Should this instance be allowed").count(), 4);
    let tests = folder.assay("test m.als --tests t.als --format json").json()["tests"].clone();
    assert_eq!([&tests[0]["expected"], &tests[1]["expected"]], ["sat", "unsat"]);
    assert!(tests[2].is_null());
}
