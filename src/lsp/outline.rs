//! The paragraphs of a document, with their fields. One with a syntax error in its body is still listed.

use serde_json::{Value, json};

use super::Answer;
use super::workspace::Workspace;
use crate::source::{Span, printable};
use crate::syntax::{Kind, NodeId};

/// The `SymbolKind`s of the protocol.
const CLASS: u8 = 5;
const FIELD: u8 = 8;
const ENUM: u8 = 10;
const FUNCTION: u8 = 12;
const CONSTANT: u8 = 14;
const BOOLEAN: u8 = 17;
const ENUM_MEMBER: u8 = 22;
const EVENT: u8 = 24;

pub fn outline(workspace: &Workspace, params: &Value) -> Answer {
    let (project, file) = workspace.file(params)?;
    let client = &workspace.client;
    let model = &*project.model;
    let ast = &model.ast;
    let mut found = Vec::new();
    let symbol = |name: &str, kind: u8, node: NodeId, at: Span, children: &[Value]| {
        json!({
            "name": printable(name),
            "kind": if client.can.knows_symbol_kind(kind) { kind } else { CONSTANT },
            "range": client.range(&model.sources, ast[node].span),
            "selectionRange": client.range(&model.sources, at),
            "children": children,
        })
    };
    let declared = |node: NodeId, kind: u8, children: &[Value]| {
        Vec::from_iter(model.declared_by(node).iter().map(|name| symbol(&name.text, kind, node, name.span, children)))
    };
    for node in model.paragraphs().filter(|&node| ast[node].span.file == file) {
        let titled = |word: &str, kind: u8| {
            let (name, span) = (format!("{word} {}", model.paragraph_name(node)), ast[node].span);
            symbol(name.trim_end(), kind, node, Span { end: span.start, ..span }, &[])
        };
        match &ast[node].kind {
            Kind::Sig(_) => {
                let fields = Vec::from_iter(ast[node].children.iter().flat_map(|&field| declared(field, FIELD, &[])));
                found.extend(declared(node, CLASS, &fields));
            }
            Kind::Enum(decl) => {
                found.push(symbol(&decl.name.text, ENUM, node, decl.name.span, &declared(node, ENUM_MEMBER, &[])[1..]))
            }
            Kind::Func(_) | Kind::Macro(_) => found.extend(declared(node, FUNCTION, &[]).into_iter().take(1)),
            Kind::Fact(_) => found.push(titled("fact", BOOLEAN)),
            Kind::Assert(_) => found.push(titled("assert", BOOLEAN)),
            Kind::Command(decl) => found.push(titled(if decl.is_check { "check" } else { "run" }, EVENT)),
            _ => {}
        }
    }
    if client.can.nested_symbols {
        return Ok(found.into());
    }
    Ok(flattened(&found, &params["textDocument"]["uri"]).into())
}

/// `DocumentSymbol`s as `SymbolInformation`.
fn flattened(symbols: &[Value], uri: &Value) -> Vec<Value> {
    let flat = |symbol: &Value| {
        let location = json!({"uri": uri, "range": symbol["range"]});
        json!({"name": symbol["name"], "kind": symbol["kind"], "location": location})
    };
    let mut all = Vec::new();
    for symbol in symbols {
        all.push(flat(symbol));
        for mut child in symbol["children"].as_array().into_iter().flatten().map(flat) {
            child["containerName"] = symbol["name"].clone();
            all.push(child);
        }
    }
    all
}
