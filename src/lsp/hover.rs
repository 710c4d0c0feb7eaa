//! The type of what is under the cursor, its declaration, and how Alloy reads its line.

use serde_json::{Value, json};

use super::Answer;
use super::navigation::mention_at;
use super::workspace::Workspace;
use crate::model::{Model, Op, shorten};
use crate::reading;
use crate::source::{Span, printable};
use crate::syntax::{Kind, List, NodeId, lexemes};

/// A longer reading is too much for a hover, and is cut off.
const MOST_LINES: usize = 24;

pub fn hover(workspace: &Workspace, params: &Value) -> Answer {
    let (project, cursor) = workspace.cursor(params)?;
    let (model, symbols) = (&*project.model, project.model.symbols());
    let Some(node) = model.node_around(Span { end: cursor.end + 1, ..cursor }) else { return Ok(Value::Null) };
    let (mut lines, mut span) = (Vec::new(), model.ast[node].span);
    let is_expression =
        !matches!(model.ast[node].kind, Kind::File | Kind::Body | Kind::Decl(_) | Kind::List(List::Block))
            && model.paragraph_of(node) != node;
    if let Some(term) = symbols.terms(node).iter().find(|term| term.op != Op::Error).filter(|_| is_expression) {
        // The explicit form tells which of several things a name means.
        let own = model.terms_of(node).next_back().filter(|_| project.rejection.is_none());
        let text = own
            .and_then(|own| reading::explicit(model, own))
            .map_or_else(|| model.excerpt(span), |text| shorten(&text));
        lines.push(format!("{text}: {}", model.hierarchy().describe(&term.ty)));
    }
    if let Some(mention) = mention_at(model, &symbols, cursor).filter(|mention| cursor.end < mention.span.end) {
        lines
            .extend(model.node_around(mention.declaration).map(|node| format!("declared as {}", heading(model, node))));
        span = mention.span;
    }
    // A model with errors has no meaning to spell out.
    if project.rejection.is_none() && !matches!(model.ast[node].kind, Kind::File | Kind::Module(_)) {
        let reading = reading::line_around(model, node);
        lines.push("read as".to_owned());
        lines.extend(reading.lines().take(MOST_LINES).map(str::to_owned));
        if reading.lines().count() > MOST_LINES {
            lines.push("… (`assay read` prints the rest)".to_owned());
        }
    }
    if lines.is_empty() {
        return Ok(Value::Null);
    }
    let text = printable(&lines.join("\n")).into_owned();
    let contents = match workspace.client.can.hovers_in_markdown_only {
        // Indented lines are code, whatever is in them.
        true => json!({"kind": "markdown", "value": format!("    {}", text.replace('\n', "\n    "))}),
        false => json!({"kind": "plaintext", "value": text}),
    };
    Ok(json!({"contents": contents, "range": workspace.client.range(&model.sources, span)}))
}

/// A declaration without its body.
pub fn heading(model: &Model, node: NodeId) -> String {
    let span = model.ast[node].span;
    let end = match model.ast[node].kind {
        Kind::Func(_) | Kind::Assert(_) | Kind::Macro(_) => model.ast[model.body_of(node)].span.start,
        Kind::Sig(_) => {
            let brace = lexemes(model.sources[span.file].code(), span.range()).find(|(_, mark)| *mark == "{");
            brace.map_or(span.end, |(at, _)| at.start as u32)
        }
        _ => span.end,
    };
    model.excerpt(Span { end, ..span })
}
