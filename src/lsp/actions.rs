//! Quick fixes for errors, hints and failing tests. The client makes the edits.

use std::time::{Duration, Instant};

use lsp_server::ResponseError;
use serde_json::{Value, json};

use super::lenses::explain_command;
use super::positions::Range;
use super::project::Project;
use super::workspace::{Client, Workspace};
use super::{Later, parameter};
use crate::logic::Budget;
use crate::source::{Edit, FileId, Sources, Span, instruction, printable};
use crate::typos::suggestions;

/// For all the errors of one request, since a menu is waiting.
const PATIENCE: Duration = Duration::from_secs(2);

fn quick_fix(client: &Client, sources: &Sources, edits: &[Edit], purpose: &str, is_confident: bool) -> Value {
    let title = format!("{}{}{purpose}", if is_confident { "Fix: " } else { "Guess: " }, instruction(sources, edits));
    let edit = client.edit(edits.iter().map(|edit| (sources, edit)));
    json!({"title": printable(&title), "kind": "quickfix", "isPreferred": is_confident, "edit": edit})
}

/// Those for whatever is marked on the lines of the request.
pub fn actions(workspace: &Workspace, params: &Value) -> Result<Later, ResponseError> {
    let ((project, file), lines) = (workspace.file(params)?, parameter::<Range>(params, "/range")?);
    let only: Option<Vec<String>> = parameter(params, "/context/only")?;
    if only.is_some_and(|kinds| !kinds.iter().any(|kind| kind == "quickfix")) {
        return Ok(Box::new(|_| Ok(json!([]))));
    }
    let (client, settings) = (workspace.client.clone(), project.request.settings.clone());
    let (mut found, rejection) = (for_tests(&client, project, file, lines), project.rejection.clone());
    Ok(Box::new(move |cancel| {
        let budget = Budget { deadline: Instant::now().checked_add(PATIENCE), ..settings.budget(cancel) };
        for (rejection, sources) in rejection.iter().map(|rejection| (rejection, &rejection.sources)) {
            let is_here =
                |span: Span| span.file == file && client.encoding.range(sources, span).shares_a_line_with(lines);
            for error in (0..rejection.errors.len()).filter(|&error| rejection.errors[error].span.is_some_and(is_here))
            {
                for fix in suggestions(rejection, error, &settings, &budget).unwrap_or_default() {
                    let purpose = format!(" ({})", fix.reasons.join("; "));
                    let action = quick_fix(&client, sources, &fix.edits, &purpose, fix.is_confident);
                    if found.iter().all(|known| known["edit"] != action["edit"]) {
                        found.push(action);
                    }
                }
            }
        }
        Ok(found.into())
    }))
}

fn for_tests(client: &Client, project: &Project, file: FileId, lines: Range) -> Vec<Value> {
    let Some((run, evidence)) = project.run.as_ref().zip(project.evidence()) else { return Vec::new() };
    let (model, mut found) = (&evidence.suite.model, Vec::new());
    let is_here =
        |span: Span| span.file == file && client.encoding.range(&model.sources, span).shares_a_line_with(lines);
    let is_at = |node| is_here(model.ast[node].span);
    let failing = Vec::from_iter(evidence.failing().filter(|&test| is_at(evidence.suite.command(test).node)));
    let is_marked = !failing.is_empty() || run.suspects.iter().any(|suspect| is_at(suspect.node));
    let fixes =
        Vec::from_iter(run.fixes.iter().filter(|fix| is_marked || fix.edits.iter().any(|edit| is_here(edit.span))));
    let line = |edits: &[Edit]| edits.first().map_or(0, |edit| model.sources.position(edit.span).line);
    for fix in &fixes {
        let purpose = format!(" on line {} (every test then passes)", line(&fix.edits));
        found.push(quick_fix(client, &model.sources, &fix.edits, &purpose, fix.is_confident));
    }
    for hint in
        evidence.hints.iter().filter(|hint| is_here(hint.span) || hint.tests.iter().any(|test| failing.contains(test)))
    {
        if !hint.edits.is_empty() && fixes.iter().all(|fix| fix.edits != hint.edits) {
            let purpose = format!(" on line {} (mends {})", line(&hint.edits), evidence.name(&hint.tests));
            // A hint's edit is known to mend its own tests, and no more.
            found.push(quick_fix(client, &model.sources, &hint.edits, &purpose, false));
        }
    }
    for test in failing {
        let title = format!("Explain why {} fails", printable(&evidence.name(&[test])));
        found.push(json!({"title": title, "command": explain_command(client, project, file, test, &title)}));
    }
    found
}
