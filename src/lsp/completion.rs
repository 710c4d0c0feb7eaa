//! The names in scope at the cursor, and the keywords. The editor narrows them to what has been typed.

use serde_json::{Value, json};

use super::Answer;
use super::workspace::Workspace;
use crate::model::SymbolKind;
use crate::syntax::{KEYWORDS, lexemes};

/// The `CompletionItemKind` for a client that does not know a better one.
const VALUE: u8 = 12;

/// A `CompletionItemKind` of the protocol, and the kind in Alloy's words.
fn kind(kind: Option<SymbolKind>) -> (u8, &'static str) {
    match kind {
        Some(SymbolKind::Variable) => (6, "variable"),
        Some(SymbolKind::Field) => (5, "field"),
        Some(SymbolKind::Signature) => (7, "signature"),
        Some(SymbolKind::Predicate) => (3, "predicate"),
        Some(SymbolKind::Function) => (3, "function"),
        Some(SymbolKind::Macro) => (3, "macro"),
        Some(SymbolKind::Assertion) => (21, "assertion"),
        None => (14, "keyword"),
    }
}

pub fn completion(workspace: &Workspace, params: &Value) -> Answer {
    let (project, cursor) = workspace.cursor(params)?;
    let model = &*project.model;
    let sources = project.rejection.as_ref().map_or(&model.sources, |rejection| &rejection.sources);
    let (file, offset) = (&sources[cursor.file], cursor.start as usize);
    let last = lexemes(file.code(), 0..offset).last().map_or(0..0, |(at, _)| at);
    // Only a comment or Markdown prose can lie between the last token and the cursor.
    let line = file.text().get(last.end..offset).and_then(|gap| gap.rsplit(['\n', '\r']).next());
    if line.is_some_and(|line| !line.trim().is_empty()) {
        return Ok(json!([]));
    }
    // A word that is about to be typed belongs with the token before it.
    let place = crate::source::Span::new(cursor.file, last.end..last.end);
    let variables = match &project.rejection {
        Some(rejection) => rejection.variables_at(place),
        None => model.variables_around(place),
    };
    let is_after_dot = file.code()[..offset].trim_end_matches(char::is_alphanumeric).ends_with('.');
    let variables = variables.into_iter().map(|name| (name, SymbolKind::Variable));
    let names = variables.chain(model.names_in(cursor.file)).map(|(name, kind)| (name, Some(kind)));
    let item = |(name, own): (&str, Option<SymbolKind>)| {
        let order = own.map_or(9, |own| if is_after_dot && own == SymbolKind::Field { 0 } else { own as u8 + 1 });
        let (number, detail) = kind(own);
        let number = if workspace.client.can.knows_completion_kind(number) { number } else { VALUE };
        json!({"label": name, "kind": number, "detail": detail, "sortText": format!("{order}{name}")})
    };
    Ok(names.chain(KEYWORDS.iter().filter(|_| !is_after_dot).map(|&word| (word, None))).map(item).collect())
}
