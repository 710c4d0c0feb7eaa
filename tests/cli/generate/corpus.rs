//! The published models and faults.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::eval::row;
use super::{Folder, generate_and_mutate};

fn corpus() -> PathBuf {
    fs::canonicalize(std::env::var_os("ASSAY_CORPUS").unwrap()).unwrap()
}

fn lines(manifest: &Path) -> Vec<Value> {
    fs::read_to_string(manifest).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Each with its scope.
pub fn correct_models(corpus: &Path) -> Vec<(PathBuf, u64)> {
    let model = |line: &Value| (corpus.join(line["model"].as_str().unwrap()), line["scope"].as_u64().unwrap());
    lines(&corpus.join("models.jsonl")).iter().map(model).collect()
}

fn eval(manifest: &str, options: &str) -> Value {
    let manifest = corpus().join(manifest);
    let run = Folder::with(&[])
        .run(["eval", manifest.to_str().unwrap(), "--format", "json"].into_iter().chain(options.split(' ')));
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    run.json()
}

/// The published suites are a second opinion on which mutants are equivalent.
#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn generated_suites_kill_all_that_can_be_killed() {
    for ((model, scope), line) in correct_models(&corpus()).into_iter().zip(lines(&corpus().join("models.jsonl"))) {
        let (folder, ours) = generate_and_mutate(&model, &format!("--scope {scope}"));
        fs::copy(corpus().join(line["tests"].as_str().unwrap()), folder.path("m.tests.als")).unwrap();
        let theirs = folder.assay("mutants m.als --only test* --format json").json();
        for (ours, theirs) in ours["mutants"].as_array().unwrap().iter().zip(theirs["mutants"].as_array().unwrap()) {
            assert!(ours["status"] == "killed" || theirs["status"] != "killed", "{}: {theirs}", model.display());
        }
    }
}

#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn mutation_comes_closer_to_the_real_faults_than_coverage() {
    let report = eval("faults.jsonl", "--technique co --technique hy");
    let [co, hy] = ["co", "hy"].map(|technique| row(&report, technique, "ochiai")["nnud1"].as_f64().unwrap());
    assert!(2.0 * hy < co, "{hy} against {co}");
    // The corpus gives these for the ranking that it records.
    let recorded = row(&report, "alloyfl", "ochiai");
    assert_eq!([&recorded["faults1"], &recorded["faults5"]], [19.0, 27.0]);
}

#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn every_second_order_mutant_compiles_and_fails_a_test() {
    let report = eval("models.jsonl", "--second-order 15 --technique co");
    assert!(report["models"].as_array().unwrap().iter().all(|model| model["cases"] == 15));
}

/// Only the very node that is labelled counts, though `fx` lists just one node of a line that has a fix.
/// A quarter of the work keeps it short.
#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn ten_questions_find_half_of_the_real_faults() {
    assert!(eval("faults.jsonl", "--questions --shard 1/4")["median_questions"].as_f64().unwrap() <= 10.0);
}
