//! The type of what is under the cursor, its declaration, and how its line is bracketed.

use serde_json::{Value, json};

use super::Answer;
use super::navigation::mention_at;
use super::workspace::Workspace;
use crate::model::{Model, Op};
use crate::source::{Span, printable};
use crate::syntax::{Binary, Kind, List, NodeId, Unary, is_bracketed, lexemes};

/// A longer formula is too much to read in a hover, so a part of it is shown.
const MOST_BYTES: usize = 300;

pub fn hover(workspace: &Workspace, params: &Value) -> Answer {
    let (project, cursor) = workspace.cursor(params)?;
    let (model, symbols) = (&*project.model, project.model.symbols());
    let Some(node) = model.node_around(Span { end: cursor.end + 1, ..cursor }) else { return Ok(Value::Null) };
    let (mut lines, mut span) = (Vec::new(), model.ast[node].span);
    let is_expression = is_operator(&model.ast[node].kind)
        || !matches!(model.ast[node].kind, Kind::File | Kind::Body | Kind::Decl(_) | Kind::List(_))
            && model.paragraph_of(node) != node;
    if let Some(term) = symbols.terms(node).iter().find(|term| term.op != Op::Error).filter(|_| is_expression) {
        lines.push(format!("{}: {}", model.excerpt(span), model.hierarchy().describe(&term.ty)));
    }
    if let Some(mention) = mention_at(model, &symbols, cursor).filter(|mention| cursor.end < mention.span.end) {
        lines
            .extend(model.node_around(mention.declaration).map(|node| format!("declared as {}", heading(model, node))));
        span = mention.span;
    }
    let is_readable = |above: &NodeId| model.ast[*above].span.range().len() <= MOST_BYTES;
    let operators = model.ast.ancestors(node).skip_while(|&at| at == node && !is_operator(&model.ast[at].kind));
    let whole = operators.take_while(|&above| is_operator(&model.ast[above].kind)).take_while(is_readable).last();
    lines.extend(whole.and_then(|whole| bracketed(model, whole)).map(|text| format!("read as {text}")));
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

fn is_operator(kind: &Kind) -> bool {
    use Kind::{Arrow, IfElse, Let, Quantified};
    matches!(
        kind,
        Kind::Unary(_) | Kind::Binary(_) | Kind::List(List::And | List::Or) | Arrow(..) | IfElse | Quantified(_) | Let
    )
}

/// Joins and the marks that cling to a name are only bracketed among their like.
fn is_tight(kind: &Kind) -> bool {
    use Unary::{Closure, Prime, ReflexiveClosure, Transpose};
    matches!(kind, Kind::Binary(Binary::Join) | Kind::Unary(Closure | ReflexiveClosure | Transpose | Prime))
}

/// The node's text on one line, with the brackets that precedence implies. `None` if it implies none.
fn bracketed(model: &Model, whole: NodeId) -> Option<String> {
    let (ast, span) = (&model.ast, model.ast[whole].span);
    let needs_brackets = |&node: &NodeId| {
        let (own, above) = (&ast[node].kind, ast[node].parent.map_or(&Kind::File, |parent| &ast[parent].kind));
        is_operator(own)
            && is_operator(above)
            && (!is_tight(own) || is_tight(above))
            && !is_bracketed(ast, &model.sources, node)
    };
    let inner = Vec::from_iter(ast.subtree(whole).skip(1).filter(needs_brackets).map(|node| ast[node].span));
    let (mut text, mut end) = (String::new(), span.start as usize);
    for (at, word) in lexemes(model.sources[span.file].code(), span.range()) {
        text += if at.start > end { " " } else { "" };
        // A prime is read with its name here, so a bracket can fall inside a word.
        for (offset, character) in word.char_indices().map(|(offset, character)| (at.start + offset, character)) {
            text.extend(inner.iter().filter(|span| span.start as usize == offset).map(|_| '('));
            text.push(character);
            text.extend(inner.iter().filter(|span| span.end as usize == offset + character.len_utf8()).map(|_| ')'));
        }
        end = at.end;
    }
    (!inner.is_empty()).then_some(text)
}
