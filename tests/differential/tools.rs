//! Asks the Analyzer and Assay for their verdicts.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{fmt, fs};

use serde_json::Value;
use tempfile::TempDir;

use crate::settings::Settings;

/// The Analyzer gets less, so that a command that it answers is not one that Assay only just misses.
const ANALYZER_SECONDS: &str = "3";
const ASSAY_SECONDS: &str = "10";
const TIME_PER_MODEL: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    Prevented,
    Allowed,
}

impl Overflow {
    pub const BOTH: [Overflow; 2] = [Overflow::Prevented, Overflow::Allowed];

    pub fn flag(self) -> Option<&'static str> {
        (self == Overflow::Allowed).then_some("--allow-overflow")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Sat,
    Unsat,
    Timeout,
    Error,
}

impl Verdict {
    pub fn is_answer(self) -> bool {
        matches!(self, Verdict::Sat | Verdict::Unsat)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    /// Why there is no answer, if the tool says.
    pub reason: String,
}

/// One outcome for each command, or why the whole model was refused.
pub type Report = Result<Vec<Outcome>, String>;

pub struct Tools<'a> {
    settings: &'a Settings,
    scratch: TempDir,
}

impl Tools<'_> {
    pub fn new(settings: &Settings) -> Tools<'_> {
        Tools { settings, scratch: TempDir::new().expect("a scratch folder") }
    }

    /// Each call starts a JVM, which takes as long as a hundred commands.
    pub fn analyzer(&self, models: &[&str], overflow: Overflow) -> Vec<Report> {
        let files: Vec<PathBuf> = models.iter().enumerate().map(|(index, text)| self.write(index, text)).collect();
        let mut reports = Vec::new();
        while reports.len() < files.len() {
            let output = Command::new(&self.settings.oracle)
                .args(["--timeout", ANALYZER_SECONDS])
                .args(overflow.flag())
                .args(&files[reports.len()..])
                .output()
                .unwrap_or_else(|error| panic!("cannot run {}: {error}", self.settings.oracle.display()));
            reports.extend(String::from_utf8_lossy(&output.stdout).lines().map(analyzer_report));
            if reports.len() < files.len() {
                // A model that kills the JVM ends the batch, but says nothing about the others.
                let errors = String::from_utf8_lossy(&output.stderr);
                assert!(errors.contains("the Analyzer died"), "the oracle failed:\n{errors}");
                reports.push(Err("the Analyzer died".to_owned()));
            }
        }
        reports
    }

    pub fn assay(&self, model: &str, overflow: Overflow) -> Report {
        let file = self.write(0, model);
        let output = assert_cmd::Command::new(&self.settings.binary)
            .arg("test")
            .arg(&file)
            .args(["--format", "json", "--timeout", ASSAY_SECONDS])
            .args(overflow.flag())
            .env("NO_COLOR", "1")
            .timeout(TIME_PER_MODEL)
            .output()
            .unwrap_or_else(|error| panic!("cannot run {}: {error}", self.settings.binary.display()));
        let json: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        match (output.status.code(), json["tests"].as_array()) {
            (Some(0 | 1 | 3), Some(tests)) => Ok(tests.iter().map(outcome).collect()),
            _ => Err(format!("{}: {}", output.status, first_error(&String::from_utf8_lossy(&output.stderr)))),
        }
    }

    fn write(&self, index: usize, text: &str) -> PathBuf {
        let file = self.scratch.path().join(format!("model{index}.als"));
        write(&file, text);
        file
    }
}

pub fn write(file: &Path, text: &str) {
    fs::write(file, text).unwrap_or_else(|error| panic!("cannot write {}: {error}", file.display()));
}

fn analyzer_report(line: &str) -> Report {
    let json: Value = serde_json::from_str(line).expect("the oracle prints JSON Lines");
    match json["commands"].as_array() {
        // The Analyzer makes up a command for a model that has none.
        Some(commands) => Ok(commands.iter().filter(|command| command["name"] != "Default").map(outcome).collect()),
        None => Err(format!("line {}: {}", json["line"], json["rejected"].as_str().unwrap_or_default())),
    }
}

fn outcome(command: &Value) -> Outcome {
    let verdict = match command["verdict"].as_str() {
        Some("sat") => Verdict::Sat,
        Some("unsat") => Verdict::Unsat,
        Some("timeout") => Verdict::Timeout,
        Some("error") => Verdict::Error,
        _ => panic!("no verdict in {command}"),
    };
    let reason = ["error", "reason"].iter().find_map(|key| command[key].as_str());
    Outcome { verdict, reason: reason.unwrap_or_default().to_owned() }
}

/// Warnings may come first.
fn first_error(errors: &str) -> &str {
    let mut lines = errors.lines().filter(|line| !line.trim().is_empty());
    let error = lines.clone().find(|line| line.starts_with("error") || line.contains("panicked"));
    error.or(lines.next()).unwrap_or("no message")
}
