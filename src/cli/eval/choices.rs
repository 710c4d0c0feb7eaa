//! `assay eval --candidates`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;

use crate::cli::exit::Exit;
use crate::cli::output::{complain, print, tell};
use crate::experiments::choices::choices;
use crate::model::{Inputs, Model};
use crate::source::{Sources, printable};
use crate::suite::Settings;

#[derive(Deserialize)]
struct Line {
    model: PathBuf,
    tests: Option<PathBuf>,
    correct: Option<PathBuf>,
}

/// Prints a line of JSON for each model of a manifest that compiles.
pub fn run(path: &Path, settings: &Settings, jobs: usize) -> io::Result<Exit> {
    let manifest = match super::read(path) {
        Ok(manifest) => manifest,
        Err(message) => return Ok(complain(&message)),
    };
    let folder = path.parent().unwrap_or(Path::new(""));
    let compile = |model: &Path, tests: Option<&PathBuf>| {
        let tests = tests.iter().map(|tests| folder.join(tests)).collect();
        Model::compile(Sources::default(), &Inputs { model: folder.join(model), tests, dialect: None }).ok()
    };
    for (line, number) in manifest.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
        let place = format!("{}:{number}", path.display());
        let line: Line = match serde_json::from_str(line) {
            Ok(line) => line,
            Err(error) => return Ok(complain(&printable(&format!("error: {place}: {error}")))),
        };
        let Some(model) = compile(&line.model, line.tests.as_ref()) else {
            tell(&printable(&format!("warning: {place}: the model does not compile, and is left out")));
            continue;
        };
        let correct = line.correct.and_then(|correct| compile(&correct, None));
        let candidates = choices(&Arc::new(model), correct.as_ref(), settings, jobs).unwrap_or_default();
        let report = json!({"model": line.model.to_string_lossy(), "candidates": candidates}).to_string();
        print(Exit::Passed, |out: &mut dyn Write| crate::cli::report::write_json(&report, out))?;
    }
    Ok(Exit::Passed)
}
