//! `assay read` on generated models. The solver proves that what it prints means what the model does.

use serde_json::Value;

use crate::generate::{Features, generate};
use crate::settings::Settings;
use crate::tools::{Overflow, Tools, Verdict};

const SEEDS: std::ops::Range<u64> = 0..30;

fn assay(arguments: &[&str], model: &str) -> String {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_assay"));
    let output = command.args(arguments).arg("-").write_stdin(model).output().unwrap();
    assert_ne!(output.status.code(), Some(2), "{}\n{model}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn verdicts(model: &str, flags: &[&str]) -> Vec<String> {
    let report: Value = serde_json::from_str(&assay(&[&["test", "--format", "json"], flags].concat(), model)).unwrap();
    report["tests"].as_array().unwrap().iter().map(|test| test["verdict"].as_str().unwrap().to_owned()).collect()
}

/// A paragraph starts at the start of a line, outside any braces. Its comments come before it.
struct Paragraph {
    comments: String,
    code: String,
}

impl Paragraph {
    fn all(model: &str) -> Vec<Paragraph> {
        let mut paragraphs: Vec<Paragraph> = Vec::new();
        let mut comments = String::new();
        let mut depth = 0;
        for line in model.lines().filter(|line| !line.is_empty()) {
            if line.trim_start().starts_with("//") {
                comments.extend((depth == 0).then_some(line));
                continue;
            }
            if depth == 0 {
                paragraphs.push(Paragraph { comments: std::mem::take(&mut comments), code: String::new() });
            }
            paragraphs.last_mut().unwrap().code.extend([line, "\n"]);
            depth = depth + line.matches('{').count() - line.matches('}').count();
        }
        paragraphs
    }

    fn is_command(&self) -> bool {
        self.code.split_whitespace().take(2).any(|word| matches!(word, "run" | "check"))
    }

    /// The formula of a fact, an assertion or a command, with its braces.
    fn formula(&self) -> Option<&str> {
        let has_formula = self.is_command() || self.code.starts_with("fact") || self.code.starts_with("assert");
        Some(&self.code[self.code.find('{')?..=self.code.rfind('}')?]).filter(|_| has_formula)
    }

    /// It spells out a declaration, or the block after one.
    fn is_of_signature(&self) -> bool {
        self.comments.contains("The declaration asserts") || self.comments.contains("The block after")
    }
}

/// The declarations of `model`, with a check that each formula of `reading` says what the model's own does.
fn proof_obligations(model: &str, reading: &str) -> String {
    let own = Paragraph::all(model);
    let (of_signatures, others): (Vec<_>, Vec<_>) =
        Paragraph::all(reading).into_iter().partition(Paragraph::is_of_signature);
    let mut claims: Vec<String> = of_signatures.iter().filter_map(Paragraph::formula).map(str::to_owned).collect();
    let written: Vec<&str> = own.iter().filter_map(Paragraph::formula).collect();
    let read: Vec<&str> = others.iter().filter_map(Paragraph::formula).collect();
    assert_eq!(written.len(), read.len(), "{reading}");
    claims.extend(written.iter().zip(read).map(|(written, read)| format!("always ({written} iff {read})")));
    let kept = own.iter().filter(|paragraph| paragraph.formula().is_none() && !paragraph.is_command());
    let checks = claims.iter().map(|claim| format!("check {{ {claim} }} for 2 but 3 steps\n"));
    kept.map(|paragraph| paragraph.code.clone()).chain(checks).collect()
}

#[test]
fn the_explicit_form_means_the_same() {
    let mut proved = 0;
    for seed in SEEDS {
        let model = generate(seed, Features::all()).whole().to_string();
        let reading = assay(&["read"], &model);
        assert_eq!(verdicts(&reading, &[]), verdicts(&model, &[]), "seed {seed}:\n{reading}");
        // With overflow prevented a formula and its negation can both fail, so `iff` would prove nothing.
        let proofs = verdicts(&proof_obligations(&model, &reading), &["--allow-overflow"]);
        assert!(!proofs.contains(&"sat".to_owned()), "seed {seed}: {proofs:?}\n{reading}");
        // A quantifier over relations cannot stand under `iff`.
        proved += proofs.iter().filter(|verdict| *verdict == "unsat").count();
    }
    assert!(proved > 15 * SEEDS.count(), "{proved}");
}

#[test]
#[ignore = "needs ASSAY_ORACLE"]
fn the_analyzer_gives_the_explicit_form_the_same_verdicts() {
    let settings = Settings::from_environment();
    let tools = Tools::new(&settings);
    let models =
        Vec::from_iter(settings.seeds.iter().map(|&seed| generate(seed, settings.features).whole().to_string()));
    let readings = Vec::from_iter(models.iter().map(|model| assay(&["read"], model)));
    let ask = |texts: &[String]| tools.analyzer(&Vec::from_iter(texts.iter().map(String::as_str)), Overflow::Allowed);
    for ((written, read), seed) in ask(&models).into_iter().zip(ask(&readings)).zip(&settings.seeds) {
        let Ok(written) = written else { continue };
        for (written, read) in written.iter().zip(read.unwrap_or_else(|reason| panic!("seed {seed}: {reason}"))) {
            let is_late = [written, &read].iter().any(|outcome| outcome.verdict == Verdict::Timeout);
            assert!(is_late || written.verdict == read.verdict, "seed {seed}: {written:?} {read:?}");
        }
    }
}
