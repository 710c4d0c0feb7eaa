//! Go to definition, find references, and rename.

use lsp_server::{ErrorCode, ResponseError};
use serde_json::{Value, json};

use super::client::Origin;
use super::project::Project;
use super::uri::uri_of;
use super::workspace::Workspace;
use super::{Answer, parameter, refusal};
use crate::model::{Mention, Model, Role, Symbols};
use crate::source::{Edit, Span};
use crate::syntax::is_name;

/// The name that the cursor is in, or right behind.
pub fn mention_at(model: &Model, symbols: &Symbols, cursor: Span) -> Option<Mention> {
    let paragraph = model.paragraph_of(model.node_around(cursor)?);
    symbols.mentions(paragraph).into_iter().find(|mention| mention.span.contains(cursor))
}

fn all_mentions(model: &Model) -> Vec<Mention> {
    let symbols = model.symbols();
    model.paragraphs().flat_map(|paragraph| symbols.mentions(paragraph)).collect()
}

/// The mentions of a declaration in each open model that has its file.
fn uses<'a>(workspace: &'a Workspace, home: &Project, declaration: Span) -> Vec<(&'a Project, Vec<Mention>)> {
    let path = home.model.sources[declaration.file].path();
    let within = |project: &'a Project| {
        let own = Span { file: project.file(path)?, ..declaration };
        Some((project, all_mentions(&project.model).into_iter().filter(|mention| mention.declaration == own).collect()))
    };
    workspace.projects.values().filter_map(within).collect()
}

fn location((uri, range): (String, super::positions::Range)) -> Value {
    json!({"uri": uri, "range": range})
}

pub fn definition(workspace: &Workspace, params: &Value) -> Answer {
    let (Project { model, .. }, cursor) = workspace.cursor(params)?;
    let module = || Some(Span::new(model.opened_by(model.node_around(cursor)?)?, 0..0));
    let target = mention_at(model, &model.symbols(), cursor).map(|mention| mention.declaration).or_else(module);
    let Some(target) = target else { return Ok(Value::Null) };
    if let Some(place) = workspace.client.place(&model.sources, target) {
        return Ok(location(place));
    }
    let library = &model.sources[target.file];
    let name = library.path().file_stem().unwrap_or_default().to_string_lossy();
    let copy = workspace.copies.write(&format!("util-{name}"), "als", library.text());
    let copy = copy.map_err(|error| failure(format!("cannot make a copy of `util/{name}` to show: {error}")))?;
    Ok(location((uri_of(&copy), workspace.client.range(&model.sources, target))))
}

pub fn references(workspace: &Workspace, params: &Value) -> Answer {
    let (home, cursor) = workspace.cursor(params)?;
    let Some(Mention { declaration, .. }) = mention_at(&home.model, &home.model.symbols(), cursor) else {
        return Ok(Value::Null);
    };
    let with_declaration = params["context"]["includeDeclaration"] != false;
    let mut places = std::collections::BTreeSet::new();
    for (project, mentions) in uses(workspace, home, declaration) {
        let wanted = mentions.iter().filter(|mention| with_declaration || mention.span != mention.declaration);
        places.extend(wanted.filter_map(|mention| workspace.client.place(&project.model.sources, mention.span)));
    }
    Ok(places.into_iter().map(location).collect())
}

fn failure(why: impl AsRef<str>) -> ResponseError {
    refusal(ErrorCode::RequestFailed, why)
}

/// The name at the cursor, unless no other name could take its place.
fn renamable(workspace: &Workspace, home: &Project, cursor: Span) -> Result<Option<Mention>, ResponseError> {
    let Some(mention) = mention_at(&home.model, &home.model.symbols(), cursor) else { return Ok(None) };
    if home.model.role(mention.declaration.file) == Role::Library {
        return Err(failure("this name belongs to the built-in library"));
    }
    if home.origin == Origin::Copy {
        return Err(failure("this document is a copy, which is only to be read"));
    }
    let users = uses(workspace, home, mention.declaration);
    if let Some((broken, _)) = users.iter().find(|(project, _)| project.has_errors) {
        let model = broken.request.inputs.model.display();
        return Err(failure(format!("{model} has errors, which could hide a use of the name")));
    }
    Ok(Some(mention))
}

pub fn prepare_rename(workspace: &Workspace, params: &Value) -> Answer {
    let (home, cursor) = workspace.cursor(params)?;
    let Some(Mention { span, .. }) = renamable(workspace, home, cursor)? else { return Ok(Value::Null) };
    let sources = &home.model.sources;
    Ok(json!({"range": workspace.client.range(sources, span), "placeholder": sources.text(span)}))
}

/// Refused unless every name means afterwards what it meant before.
pub fn rename(workspace: &Workspace, params: &Value) -> Answer {
    let (home, cursor) = workspace.cursor(params)?;
    let name: &str = parameter(params, "/newName")?;
    let mention = renamable(workspace, home, cursor)?.ok_or_else(|| failure("there is no declared name here"))?;
    if !is_name(name) {
        return Err(failure(format!("`{name}` cannot be a name")));
    }
    let mut all = Vec::new();
    for (project, mentions) in uses(workspace, home, mention.declaration) {
        let model = &project.model;
        let edits =
            Vec::from_iter(mentions.iter().map(|mention| Edit { span: mention.span, replacement: name.into() }));
        if !model.edited(&edits).is_ok_and(|renamed| bindings(&renamed) == bindings(model)) {
            return Err(failure(format!("`{name}` would clash with another name")));
        }
        all.extend(edits.into_iter().map(|edit| (&model.sources, edit)));
    }
    Ok(workspace.client.edit(all.iter().map(|(sources, edit)| (*sources, edit))))
}

/// For each mention, the number of the first with the same declaration. It does not depend on spelling.
fn bindings(model: &Model) -> Vec<usize> {
    let mut firsts = rustc_hash::FxHashMap::default();
    all_mentions(model)
        .iter()
        .enumerate()
        .map(|(index, mention)| *firsts.entry(mention.declaration).or_insert(index))
        .collect()
}
