//! What Assay writes or ships loads in the Analyzer 6.2 with no warning.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use crate::{Folder, manual, project};

/// The Analyzer's report on each file, with its warnings.
pub fn reports(files: &[PathBuf]) -> Vec<Value> {
    let output = Command::new(std::env::var_os("ASSAY_ORACLE").unwrap()).args(files).output().unwrap();
    let lines = String::from_utf8(output.stdout).unwrap();
    assert_eq!(lines.lines().count(), files.len(), "{}", String::from_utf8_lossy(&output.stderr));
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[track_caller]
fn assert_no_warning(files: &[PathBuf]) {
    let has_none = |report: &Value| report["warnings"].as_array().is_some_and(Vec::is_empty);
    let mut reports = reports(files);
    reports.retain(|report| !has_none(report));
    let remarks =
        Vec::from_iter(reports.iter().map(|report| (&report["model"], &report["rejected"], &report["warnings"])));
    assert!(remarks.is_empty(), "{remarks:#?}");
}

fn models_in(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.to_str().is_some_and(|name| name.ends_with(".als") && !name.ends_with(".tests.als")));
    paths
}

/// The `alloy` blocks of the manual that are whole models, but for those that are there to show errors.
fn examples_of_the_manual() -> Vec<String> {
    let pages = manual::pages().into_iter().filter(|page| !page.ends_with("errors.md"));
    let blocks = pages.flat_map(|page| manual::blocks(&page));
    blocks.filter(|block| block.language == "alloy" && block.text.contains("sig ")).map(|block| block.text).collect()
}

/// Each demo with its tests appended, and each example of the manual.
fn shipped(folder: &Folder) -> Vec<PathBuf> {
    let with_tests = |demo: PathBuf| {
        let tests = fs::read_to_string(demo.with_extension("tests.als")).unwrap_or_default();
        fs::read_to_string(demo).unwrap() + &tests
    };
    let texts = models_in("demo").into_iter().map(with_tests).chain(examples_of_the_manual());
    let write = |(index, text): (usize, String)| {
        folder.write(&format!("shipped{index}.als"), text);
        folder.path(&format!("shipped{index}.als"))
    };
    texts.enumerate().map(write).collect()
}

#[test]
fn assay_has_no_warning_about_what_it_ships() {
    let folder = Folder::with(&[]);
    for model in shipped(&folder) {
        let name = model.file_name().unwrap().to_str().unwrap();
        assert_eq!(folder.assay(&format!("test {name} --only none")).err, "", "{}", folder.read(name));
    }
}

#[test]
#[ignore = "needs ASSAY_ORACLE"]
fn nor_has_the_analyzer() {
    let folder = Folder::with(&[]);
    assert_no_warning(&[shipped(&folder), models_in("src/model/util")].concat());
}

#[test]
#[ignore = "needs ASSAY_ORACLE"]
fn fixes_and_generated_tests_bring_no_warning() {
    let folder = Folder::with(&[]);
    let mut files = Vec::new();
    let faulty =
        models_in("tests/models/mistakes").into_iter().filter(|path| !path.to_str().unwrap().contains(".fixed"));
    for model in faulty.chain(models_in("demo")) {
        let name = model.file_name().unwrap().to_str().unwrap();
        let tests = fs::read_to_string(model.with_extension("tests.als")).unwrap_or_default();
        folder.write(name, fs::read_to_string(&model).unwrap() + &tests);
        if folder.assay(&format!("fix {name} --apply")).status == 0 {
            let generated = folder.assay(&format!("generate {name} --scope 2 --steps 3")).out;
            folder.write(name, format!("{}\n{generated}", folder.read(name)));
            files.push(folder.path(name));
        }
    }
    assert!(files.len() > 8, "{files:?}");
    assert_no_warning(&files);
}

#[test]
#[ignore = "needs ASSAY_ORACLE"]
fn both_warn_of_the_same_conjunctions_and_comparisons() {
    let formulas = [
        "some r  some s",
        "some r  some\ns",
        "some r\nsome s",
        "(some r\n)  some s",
        "{ some r\n}  some s",
        "some r  (\nsome s)",
        "some r ; some s",
        "r = r",
        "r !in (r)",
        "all a: A | a.r = r[a]",
        "#r = #r",
        "#r >= #r",
        "r + s = s + r",
        "r' = r",
        "{ a: A | no a.r } = { a: A | no a.r }",
    ];
    let folder = Folder::with(&[]);
    let mut files = Vec::new();
    for (index, formula) in formulas.iter().enumerate() {
        folder.write(&format!("m{index}.als"), format!("sig A {{ r, s: set A }}\nrun {{ {formula} }}"));
        files.push(folder.path(&format!("m{index}.als")));
    }
    for (index, report) in reports(&files).iter().enumerate() {
        let ours = folder.assay(&format!("test m{index}.als")).err.matches("warning:").count();
        assert_eq!(Some(ours), report["warnings"].as_array().map(Vec::len), "{}", formulas[index]);
    }
}
