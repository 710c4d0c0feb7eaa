//! Errors, warnings, failing tests, hints and suspects, as diagnostics.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::Options;
use super::client::Origin;
use super::project::Project;
use super::workspace::Workspace;
use crate::diagnose::Trouble;
use crate::locate::Evidence;
use crate::locate::fx::Reasons;
use crate::source::{Diagnostic, Span, printable};
use crate::syntax::{Kind, NodeId};

/// The `DiagnosticSeverity`s of the protocol.
const ERROR: u8 = 1;
const WARNING: u8 = 2;
const INFORMATION: u8 = 3;

struct Mark {
    /// Absent for an error about the model as a whole.
    span: Option<Span>,
    severity: u8,
    code: &'static str,
    message: String,
}

/// By URI. A module that several models open gets each mark once.
pub fn all(workspace: &Workspace, options: &Options) -> BTreeMap<String, Vec<Value>> {
    let client = &workspace.client;
    let mut files = BTreeMap::<String, Vec<Value>>::new();
    for (path, project) in workspace.projects.iter().filter(|(_, project)| project.origin != Origin::Copy) {
        let sources = &project.model.sources;
        let written = project.diagnostics.iter().map(|diagnostic| (sources, of_diagnostic(project, diagnostic)));
        let tested = project.evidence().into_iter().flat_map(|evidence| {
            of_tests(project, evidence, options).into_iter().map(|mark| (&evidence.suite.model.sources, mark))
        });
        let mut own = BTreeMap::<String, Vec<Value>>::new();
        for (sources, Mark { span, severity, code, message }) in written.chain(tested) {
            let place = span.and_then(|span| client.place(sources, span));
            let (uri, range) = place.unwrap_or_else(|| (client.uri(path), Default::default()));
            let mark = json!({"range": range, "severity": severity, "code": code, "source": "assay", "message": printable(&message)});
            if !files.get(&uri).is_some_and(|known| known.contains(&mark)) {
                own.entry(uri).or_default().push(mark);
            }
        }
        own.into_iter().for_each(|(uri, marks)| files.entry(uri).or_default().extend(marks));
    }
    files
}

fn of_diagnostic(project: &Project, diagnostic: &Diagnostic) -> Mark {
    if project.origin == Origin::Untitled && diagnostic.span.is_some_and(|span| names_own_module(project, span)) {
        let message = "save this document to have it checked: until then it has no folder to find modules in".into();
        return Mark { span: diagnostic.span, severity: INFORMATION, code: "untitled", message };
    }
    let (severity, code) = if project.has_errors { (ERROR, "error") } else { (WARNING, "warning") };
    let lines = Vec::from_iter(std::iter::once(&diagnostic.message).chain(&diagnostic.notes).map(String::as_str));
    Mark { span: diagnostic.span, severity, code, message: lines.join("\n") }
}

/// Whether this is the path of an `open` line, and not one of the built-in library.
fn names_own_module(project: &Project, span: Span) -> bool {
    let model = &project.model;
    let Some(Kind::Open(open)) = model.node_around(span).map(|node| &model.ast[node].kind) else { return false };
    open.path.span == span && !open.path.text.starts_with("util/")
}

fn of_tests(project: &Project, evidence: &Evidence, options: &Options) -> Vec<Mark> {
    let suite = &evidence.suite;
    let model = &suite.model;
    let mut marks = Vec::new();
    let Some(run) = &project.run else { return marks };
    // A mark on many lines would hide those within it.
    let first_line = |span: Span| {
        let line = model.sources.line(span.file, model.sources.position(span).line);
        Some(Span { end: span.end.min(line.end).max(span.start), ..span })
    };
    for (index, test, outcome) in evidence.finished() {
        let (severity, code) = match test.passes(outcome.verdict) {
            Some(true) => continue,
            Some(false) => (ERROR, "failing-test"),
            None => (WARNING, "no-verdict"),
        };
        let offer = if run.fixes.is_empty() { "" } else { "\nthere is a quick fix" };
        let message = format!("{} {}: {}{offer}", test.kind(), test.name, test.explain(outcome));
        marks.push(Mark { span: first_line(model.ast[suite.command(index).node].span), severity, code, message });
    }
    if let Some(diagnosis) = &run.diagnosis {
        let span = diagnosis.span.unwrap_or(model.ast[suite.command(diagnosis.test).node].span);
        let mut message = format!("{}: {}", diagnosis.heading(), diagnosis.message);
        if diagnosis.kind == Trouble::Design {
            message += " the lens on the command tells the story.";
        }
        if let Some(clash) = &diagnosis.clash {
            let line = |&node: &NodeId| {
                let span = model.ast[node].span;
                format!("line {}: {}", model.sources.position(span).line, model.excerpt(span))
            };
            message.extend(
                clash
                    .members
                    .iter()
                    .map(line)
                    .chain(clash.scopes.iter().cloned())
                    .map(|part| format!("\nin the clash: {part}")),
            );
        }
        marks.push(Mark { span: first_line(span), severity: WARNING, code: "diagnosis", message });
    }
    for hint in
        evidence.hints.iter().filter(|hint| run.diagnosis.as_ref().is_none_or(|diagnosis| !diagnosis.tells(hint)))
    {
        marks.push(Mark {
            span: first_line(hint.span),
            severity: WARNING,
            code: hint.kind,
            message: hint.message.clone(),
        });
    }
    let reasons = (!run.suspects.is_empty()).then(|| Reasons::new(evidence, &options.method));
    for (suspect, place) in run.suspects.iter().zip(1..) {
        let span = model.ast[suspect.node].span;
        let reason = reasons.as_ref().and_then(|reasons| reasons.sentence(suspect.node));
        let reason = reason.map(|reason| format!("; {reason}")).unwrap_or_default();
        let message = format!("suspect #{place}: `{}`{reason}", model.excerpt(span));
        marks.push(Mark { span: first_line(span), severity: INFORMATION, code: "suspect", message });
    }
    marks
}
