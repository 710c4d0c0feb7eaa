//! A command's scopes: in words, as they are written, and as an edit.

use super::{Blame, Hint};
use crate::logic::Scopes;
use crate::model::{Model, ScopeSpec, SigId};
use crate::source::{Edit, Span};
use crate::suite::Suite;
use crate::syntax::{Kind, Mult, keeping_comments, lexemes};

/// What a test's scopes come to, each with where it came from.
pub fn scopes_in_words(suite: &Suite, test: usize) -> Vec<String> {
    let (model, spec, Ok(scopes)) = (&*suite.model, &suite.command(test).scope, &suite.tests[test].scopes) else {
        return Vec::new();
    };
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
    all.extend(
        (half > 0).then(|| format!("integers from {} to {}{}", -half, half - 1, by_default(spec.bitwidth.is_some()))),
    );
    all.extend(scopes.steps.map(|(_, most)| match suite.tests[test].is_unbounded {
        true => "traces of any length".to_owned(),
        false => format!("traces of up to {most} states{}", by_default(spec.steps.is_some())),
    }));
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
    let (own, most, written) =
        (&model[sig], limit(model, scopes, sig), spec.sigs.iter().find(|scope| scope.sig == sig));
    let mut origins = Vec::new();
    match (own.parent.filter(|parent| !parent.is_builtin()), written) {
        (_, Some(written)) if written.count == most => {}
        (Some(parent), _) if own.mult != Some(Mult::Lone) && written.is_none_or(|written| written.count > most) => {
            let (name, whole) = (model.sig_name(parent), limit(model, scopes, parent));
            let claim = |other: SigId| {
                spec.sigs
                    .iter()
                    .find(|scope| scope.sig == other && most < whole && written.is_none())
                    .map_or(0, |scope| scope.count)
                    .max(taken(model, scopes, other))
            };
            let siblings = model[parent].children.iter().filter(|&&other| other != sig && claim(other) > 0);
            let siblings: Vec<String> = siblings.map(|&other| format!("`{}`", model.sig_name(other))).collect();
            let crowd = if siblings.is_empty() {
                String::new()
            } else {
                format!(", and {} of those go to {}", whole - most, siblings.join(", "))
            };
            let not = written.map_or(String::new(), |written| format!("not {}: ", written.count));
            origins.push(format!("{not}its parent `{name}` has at most {whole}{crowd}"));
        }
        _ if own.mult == Some(Mult::Lone) => origins.push("it is `lone`".to_owned()),
        (_, None) if spec.overall == Some(most) => origins.push(format!("from `for {most}`")),
        (_, None) if own.children.is_empty() || spec.overall.is_none() && spec.sigs.is_empty() && most == 3 => {
            origins.push("the default".to_owned())
        }
        _ => origins.push("from its children".to_owned()),
    }
    origins.extend((own.forced_exact && !own.is_enum).then(|| "an ordering makes it exact".to_owned()));
    let origins = if origins.is_empty() { String::new() } else { format!(" ({})", origins.join("; ")) };
    format!("{} {most} {}{origins}", if scopes.exact[sig.index()] { "exactly" } else { "at most" }, model.sig_name(sig))
}

/// As it is written after a command.
pub(super) fn written(model: &Model, spec: &ScopeSpec) -> String {
    let exactly = |exactly| if exactly { "exactly " } else { "" };
    let sigs = spec.sigs.iter().map(|of| format!("{}{} {}", exactly(of.exactly), of.count, model.sig_name(of.sig)));
    let steps = spec.steps.map(|steps| match (steps.least, steps.most) {
        (0 | 1, Some(most)) => format!("{most} steps"),
        (least, most) => format!("{least}..{} steps", most.map_or(String::new(), |most| most.to_string())),
    });
    let (bits, sequence) = (spec.bitwidth.map(|n| format!("{n} Int")), spec.sequence.map(|n| format!("{n} seq")));
    let parts = sigs.chain(bits).chain(sequence).chain(steps).collect::<Vec<_>>().join(", ");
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
    let (model, command) = (&*suite.model, &suite.model.ast[suite.command(test).node]);
    let (span, text) = (command.span, written(model, spec));
    let body_end = command
        .children
        .last()
        .filter(|&&body| model.ast[body].kind == Kind::Body)
        .map(|&body| model.ast[body].span.end);
    let words: Vec<_> =
        lexemes(model.sources[span.file].code(), body_end.unwrap_or(span.start) as usize..span.end as usize).collect();
    let words = &words[..words.iter().position(|(_, word)| *word == "expect").unwrap_or(words.len())];
    let end = words.last().map_or(body_end.unwrap_or(span.end) as usize, |(range, _)| range.end);
    let edit = match words.iter().find(|(_, word)| *word == "for") {
        Some((range, _)) => Edit { span: Span::new(span.file, range.start..end), replacement: text },
        None => Edit { span: Span::new(span.file, end..end), replacement: format!(" {text}") },
    };
    keeping_comments(&model.sources[span.file], edit)
}
