//! A command's scopes: in words, as they are written, and as an edit.

use super::{Blame, Hint};
use crate::logic::Scopes;
use crate::model::{Model, ScopeSpec, SigId};
use crate::source::{Edit, Span};
use crate::suite::Suite;
use crate::syntax::{Kind, Mult, keeping_comments, lexemes};

/// What a test's scopes come to, each with where it came from.
pub fn scopes_in_words(suite: &Suite, test: usize) -> Vec<String> {
    let model = &*suite.model;
    let spec = &suite.command(test).scope;
    let Ok(scopes) = &suite.tests[test].scopes else { return Vec::new() };
    let is_listed = |&sig: &SigId| {
        !model[sig].meta
            && !model.is_library(model[sig].node)
            && !model[sig].is_subset()
            && model[sig].mult != Some(Mult::One)
    };
    let mut all: Vec<String> =
        model.sig_ids().filter(is_listed).map(|sig| limit_in_words(model, spec, scopes, sig)).collect();
    let by_default = |is_written: bool| if is_written { "" } else { " (the default)" };
    let half = (1i64 << scopes.bitwidth) / 2;
    if half > 0 {
        all.push(format!("integers from {} to {}{}", -half, half - 1, by_default(spec.bitwidth.is_some())));
    }
    match scopes.steps {
        Some(_) if suite.tests[test].is_unbounded => all.push("traces of any length".to_owned()),
        Some((_, most)) => all.push(format!("traces of up to {most} states{}", by_default(spec.steps.is_some()))),
        None => {}
    }
    all
}

/// What a test's scopes come to for one signature.
pub fn scope_of(suite: &Suite, test: usize, sig: SigId) -> Option<String> {
    Some(limit_in_words(&suite.model, &suite.command(test).scope, suite.tests[test].scopes.as_ref().ok()?, sig))
}

/// The atoms that a signature has in every instance.
fn taken(model: &Model, scopes: &Scopes, sig: SigId) -> u32 {
    if scopes.exact[sig.index()] {
        scopes.atoms[sig.index()]
    } else {
        model[sig].children.iter().map(|&child| taken(model, scopes, child)).sum()
    }
}

/// The most atoms that a signature can really have, given its parent and its siblings.
pub(super) fn limit(model: &Model, scopes: &Scopes, sig: SigId) -> u32 {
    let Some(parent) = model[sig].parent.filter(|parent| !parent.is_builtin()) else {
        return scopes.atoms[sig.index()];
    };
    let siblings =
        model[parent].children.iter().filter(|&&other| other != sig).map(|&other| taken(model, scopes, other));
    scopes.atoms[sig.index()].min(limit(model, scopes, parent).saturating_sub(siblings.sum()))
}

/// "at most 3 Violin (not 5: its parent `Instrument` has at most 3)".
pub(super) fn limit_in_words(model: &Model, spec: &ScopeSpec, scopes: &Scopes, sig: SigId) -> String {
    let own = &model[sig];
    let mut origins = Vec::from_iter(origin_of_limit(model, spec, scopes, sig));
    if own.forced_exact && !own.is_enum {
        origins.push("an ordering makes it exact".to_owned());
    }
    let bound = if scopes.exact[sig.index()] { "exactly" } else { "at most" };
    let words = format!("{bound} {} {}", limit(model, scopes, sig), model.sig_name(sig));
    if origins.is_empty() { words } else { format!("{words} ({})", origins.join("; ")) }
}

/// The number that a command gives a signature by name.
fn written_count(spec: &ScopeSpec, sig: SigId) -> Option<u32> {
    spec.sigs.iter().find(|scope| scope.sig == sig).map(|scope| scope.count)
}

/// `None` if the command says just that.
fn origin_of_limit(model: &Model, spec: &ScopeSpec, scopes: &Scopes, sig: SigId) -> Option<String> {
    let own = &model[sig];
    let most = limit(model, scopes, sig);
    let written = written_count(spec, sig);
    if written == Some(most) {
        return None;
    }
    if own.mult == Some(Mult::Lone) && most == 1 {
        return Some("it is `lone`".to_owned());
    }
    let parent = own.parent.filter(|parent| !parent.is_builtin());
    if let Some(parent) = parent.filter(|_| written.is_none_or(|count| count > most)) {
        return Some(limit_by_parent(model, spec, scopes, sig, parent));
    }
    let has_default_scope = spec.overall.is_none() && spec.sigs.is_empty() && most == 3;
    Some(match written {
        None if spec.overall == Some(most) => format!("from `for {most}`"),
        None if own.children.is_empty() || has_default_scope => "the default".to_owned(),
        _ => "from its children".to_owned(),
    })
}

/// "not 5: its parent `Pet` has at most 3, and 1 of those go to `Dog`".
fn limit_by_parent(model: &Model, spec: &ScopeSpec, scopes: &Scopes, sig: SigId, parent: SigId) -> String {
    let most = limit(model, scopes, sig);
    let whole = limit(model, scopes, parent);
    let written = written_count(spec, sig);
    let mut words = format!("its parent `{}` has at most {whole}", model.sig_name(parent));
    if let Some(count) = written {
        words = format!("not {count}: {words}");
    }
    // A signature with no scope of its own gets what the scopes of its siblings leave.
    let gets_the_rest = most < whole && written.is_none();
    let takes_atoms = |&&other: &&SigId| {
        let has_scope = written_count(spec, other).is_some_and(|count| count > 0);
        other != sig && (taken(model, scopes, other) > 0 || gets_the_rest && has_scope)
    };
    let siblings = model[parent].children.iter().filter(takes_atoms);
    let siblings: Vec<String> = siblings.map(|&other| format!("`{}`", model.sig_name(other))).collect();
    if !siblings.is_empty() {
        words += &format!(", and {} of those go to {}", whole - most, siblings.join(", "));
    }
    words
}

/// As it is written after a command.
pub fn written(model: &Model, spec: &ScopeSpec) -> String {
    let mut parts = Vec::new();
    for scope in &spec.sigs {
        let exactly = if scope.exactly { "exactly " } else { "" };
        parts.push(format!("{exactly}{} {}", scope.count, model.sig_name(scope.sig)));
    }
    parts.extend(spec.bitwidth.map(|bits| format!("{bits} Int")));
    parts.extend(spec.sequence.map(|length| format!("{length} seq")));
    parts.extend(spec.steps.map(|steps| match (steps.least, steps.most) {
        (0 | 1, Some(most)) => format!("{most} steps"),
        (least, Some(most)) => format!("{least}..{most} steps"),
        (least, None) => format!("{least}.. steps"),
    }));
    let parts = parts.join(", ");
    match spec.overall {
        Some(count) if parts.is_empty() => format!("for {count}"),
        Some(count) => format!("for {count} but {parts}"),
        None => format!("for {parts}"),
    }
}

/// A hint at a test's command, whose edit gives the command another scope.
pub(super) fn rescoping(suite: &Suite, test: usize, spec: &ScopeSpec, kind: &'static str, message: String) -> Hint {
    let span = suite.model.ast[suite.command(test).node].span;
    Hint {
        edits: vec![rescoped(suite, test, spec)],
        ..Hint::new(kind, span, vec![test], message).blaming(Blame::Scope)
    }
}

/// The edit that gives a test's command another scope.
pub(super) fn rescoped(suite: &Suite, test: usize, spec: &ScopeSpec) -> Edit {
    let model = &*suite.model;
    let command = &model.ast[suite.command(test).node];
    let file = command.span.file;
    let body = command.children.last().map(|&body| &model.ast[body]).filter(|body| body.kind == Kind::Body);
    // The scope stands after the body, or the name, and before any `expect`.
    let start = body.map_or(command.span.start, |body| body.span.end) as usize;
    let words = lexemes(model.sources[file].code(), start..command.span.end as usize);
    let words: Vec<_> = words.take_while(|(_, word)| *word != "expect").collect();
    let end = words.last().map_or(start, |(range, _)| range.end);
    let text = written(model, spec);
    let edit = match words.iter().find(|(_, word)| *word == "for") {
        Some((range, _)) => Edit { span: Span::new(file, range.start..end), replacement: text },
        None => Edit { span: Span::new(file, end..end), replacement: format!(" {text}") },
    };
    keeping_comments(&model.sources[file], edit)
}
