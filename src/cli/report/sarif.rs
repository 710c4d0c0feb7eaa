//! `assay locate --format sarif`: failing tests, hints and the best suspects, as SARIF 2.1.0.

use std::io::{self, Write};
use std::path::{Component, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::ranking::{Ranking, SHOWN};
use crate::diagnose::diagnose;
use crate::locate::{Evidence, rank};
use crate::model::Model;
use crate::source::{SourceFile, Span, printable};

const RULES: [(&str, &str); 5] = [
    ("failing-test", "A command's verdict is not the one that it expects."),
    ("no-verdict", "A command timed out or cannot be run."),
    ("hint", "A cause that lies outside any one expression, or that has a name."),
    ("suspect", "A part of the model that may explain the failing tests."),
    ("diagnosis", "What kind of trouble the failing tests show."),
];

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Relative if the path is and stays below the working folder, as code scanners want it. SARIF forbids `..`.
fn uri(file: &SourceFile) -> String {
    let mut path: PathBuf = file.path().components().filter(|part| *part != Component::CurDir).collect();
    if path.components().any(|part| part == Component::ParentDir) {
        let below = file.path_from_here().filter(|_| path.is_relative());
        path = below.or_else(|| path.canonicalize().ok()).unwrap_or(path);
    }
    let separator = |byte: &u8| if char::from(*byte) == std::path::MAIN_SEPARATOR { b'/' } else { *byte };
    let bytes: Vec<u8> = path.as_os_str().as_encoded_bytes().iter().map(separator).collect();
    let escaped = percent_encode(&bytes, ESCAPED).to_string();
    if path.is_absolute() { format!("file:///{}", escaped.trim_start_matches('/')) } else { escaped }
}

fn result(model: &Model, (rule, level): (&str, &str), span: Span, message: &str) -> Value {
    let file = &model.sources[span.file];
    let (start, end) = (file.position(span.start as usize), file.position(span.end as usize));
    let region =
        json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column});
    // Single braces would be read as placeholders.
    let text = printable(message).replace('{', "{{").replace('}', "}}");
    json!({
        "ruleId": rule,
        "level": level,
        "message": {"text": text},
        "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri(file)}, "region": region}}],
    })
}

pub fn write(ranking: &Ranking, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
    let (suite, model, mut results) = (&evidence.suite, &*evidence.suite.model, Vec::new());
    for (index, test, outcome) in evidence.finished() {
        let rule = match test.passes(outcome.verdict) {
            Some(true) => continue,
            Some(false) => (RULES[0].0, "error"),
            None => (RULES[1].0, "warning"),
        };
        let message = format!("{} {}: {}", test.kind(), test.name, test.describe(outcome.verdict));
        results.push(result(model, rule, model.ast[suite.command(index).node].span, &message));
    }
    if let Some(diagnosis) = diagnose(evidence, &ranking.0) {
        let span = diagnosis.span.unwrap_or(model.ast[suite.command(diagnosis.test).node].span);
        let message = format!("{}: {}", diagnosis.heading(), diagnosis.message);
        results.push(result(model, (RULES[4].0, "warning"), span, &message));
    }
    for hint in &evidence.hints {
        let message = format!("{}: {}", hint.kind, hint.message);
        results.push(result(model, (RULES[2].0, "warning"), hint.span, &message));
    }
    let reasons = ranking.reasons(evidence);
    for (suspect, place) in rank(evidence, &ranking.0).iter().zip(1..=SHOWN) {
        let (span, level) = (model.ast[suspect.node].span, if place == 1 { "warning" } else { "note" });
        let reason = reasons.as_ref().and_then(|reasons| reasons.sentence(suspect.node));
        let reason = reason.map(|reason| format!("; {reason}")).unwrap_or_default();
        let message = format!("Suspect #{place} ({:.2}): `{}`{reason}", suspect.score, model.excerpt(span));
        let mut result = result(model, (RULES[3].0, level), span, &message);
        result["properties"] = json!({"rank": place, "score": suspect.score});
        results.push(result);
    }
    let rules = RULES.map(|(id, text)| json!({"id": id, "shortDescription": {"text": text}}));
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "Assay", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "results": results,
        }],
    });
    super::write_json(&format!("{log:#}"), out)
}
