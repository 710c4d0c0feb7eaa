//! The Analyzer's verdicts on generated tests.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use super::{Folder, awkward_models};

/// Generates tests for each model at its scope, and has the Analyzer confirm every expectation.
fn confirm(models: impl IntoIterator<Item = (PathBuf, u64)>) {
    let (folder, mut by_dialect) = (Folder::with(&[]), [Vec::new(), Vec::new()]);
    for (path, scope) in models {
        let text = fs::read_to_string(&path).unwrap();
        // The model's own commands are not in question, and some take long.
        let is_command = |line: &str| ["run ", "check "].iter().any(|verb| line.trim_start().starts_with(verb));
        let text: String = text.split_inclusive('\n').filter(|line| !is_command(line)).collect();
        let name = path.file_name().unwrap().to_str().unwrap();
        fs::write(folder.path(name), &text).unwrap();
        let tests = folder.assay(&format!("generate {name} --scope {scope}")).out;
        fs::write(folder.path(name), format!("{text}\n{tests}")).unwrap();
        let is_legacy = folder.assay(&format!("test {name} --format json")).json()["dialect"] == 5;
        by_dialect[usize::from(is_legacy)].push(folder.path(name));
    }
    for (files, flag) in by_dialect.iter().zip([None, Some("--legacy")]) {
        let output = Command::new(std::env::var_os("ASSAY_ORACLE").unwrap()).args(flag).args(files).output().unwrap();
        let lines = String::from_utf8(output.stdout).unwrap();
        assert_eq!(lines.lines().count(), files.len(), "{}", String::from_utf8_lossy(&output.stderr));
        for report in lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
            let commands = report["commands"].as_array().unwrap_or_else(|| panic!("{report}"));
            assert!(!commands.is_empty(), "{report}");
            for command in commands {
                let expected = if command["expect"] == 1 { "sat" } else { "unsat" };
                assert_eq!(command["verdict"], expected, "{}: {command}", report["model"]);
            }
        }
    }
}

/// With the 18 correct models too, if ASSAY_CORPUS says where they are.
#[test]
#[ignore = "needs ASSAY_ORACLE"]
fn the_analyzer_confirms_every_expectation() {
    let published = std::env::var_os("ASSAY_CORPUS").map(|folder| super::corpus::correct_models(Path::new(&folder)));
    confirm(awkward_models().into_iter().map(|model| (model, 3)).chain(published.into_iter().flatten()));
}
