//! The verdict above each command.

use serde_json::{Value, json};

use super::Answer;
use super::commands::explain_command;
use super::workspace::Workspace;
use crate::source::Span;

pub fn lenses(workspace: &Workspace, params: &Value) -> Answer {
    let (project, file) = workspace.file(params)?;
    let client = &workspace.client;
    let Some(evidence) = project.evidence() else { return Ok(json!([])) };
    let suite = &evidence.suite;
    let model = &suite.model;
    let lens = |(index, test): (usize, &crate::suite::Test)| {
        let span = Some(model.ast[suite.command(index).node].span).filter(|span| span.file == file)?;
        let title = evidence.outcomes[index].as_ref().map_or("running…".to_owned(), |outcome| {
            let verdict = test
                .passes(outcome.verdict)
                .map_or("? no verdict", |passes| if passes { "✓ passes" } else { "✗ fails" });
            format!("{verdict}: {}", test.explain(outcome))
        });
        let range = client.range(&model.sources, Span { end: span.start, ..span });
        Some(json!({"range": range, "command": explain_command(client, project, file, index, &title)}))
    };
    Ok(suite.tests.iter().enumerate().filter_map(lens).collect())
}
