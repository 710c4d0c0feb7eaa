//! Every candidate for a model with its features, and whether it is the author's own correction. The weights of the
//! features are fitted on these.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use crate::diagnose::theories;
use crate::generate::{Finder, Preference, Size, Vocabulary};
use crate::locate::{Evidence, Method, Technique};
use crate::logic::Cancel;
use crate::model::{Model, Overlay};
use crate::search::Candidate;
use crate::session::{Work, gather};
use crate::suite::{Cancelled, Settings, Suite, answered};
use crate::syntax::build::copy;
use crate::syntax::{Draft, Kind, NodeId, print};
use crate::trial::QUICK;

/// The likeliest fixes that are compared with the correct model.
const MOST_COMPARED: usize = 40;

#[derive(Serialize)]
pub struct Choice {
    /// Those that are not 0.
    features: BTreeMap<&'static str, f64>,
    /// Candidates with the same number would give the same diagnosis.
    theory: usize,
    cause: String,
    origin: &'static str,
    /// What it blames in the model's own file: the first byte and the end, the first line and the last.
    places: Vec<[usize; 4]>,
    /// The line that a diagnosis would point at.
    line: usize,
    is_fix: bool,
    is_doubted: bool,
    can_be_sure: bool,
    /// It means what the correct model does.
    is_meant: bool,
    text: String,
}

pub fn choices(
    model: &Arc<Model>,
    correct: Option<&Model>,
    settings: &Settings,
    jobs: usize,
) -> Result<Vec<Choice>, Cancelled> {
    let suite = Arc::new(Suite::new(model.clone(), settings.clone()));
    let evidence = &gather(suite, Work::for_techniques(&[Technique::Fx]), jobs, &Cancel::default())?;
    let method = Method::default();
    let chances = method.chances(evidence);
    let failing: Vec<usize> = evidence.failing().collect();
    let mut meant = Vec::new();
    for fix in chances.all.iter().filter(|one| one.candidate.may_be_fix(evidence)).take(MOST_COMPARED) {
        if correct.map(|correct| is_meant(evidence, &fix.candidate, correct)).transpose()? == Some(true) {
            meant.push(fix.id);
        }
    }
    let mut choices = Vec::new();
    for (number, theory) in theories(&chances, model).iter().enumerate() {
        for chance in &theory.chances {
            let candidate = &*chance.candidate;
            let Some(features) = chance.features(evidence, &failing, method.formula) else { continue };
            choices.push(Choice {
                features: features.named().collect(),
                theory: number,
                cause: format!("{:?}", candidate.cause),
                origin: candidate.origin.code(),
                places: candidate.places.iter().filter_map(|&place| extent(model, place)).collect(),
                line: extent(model, candidate.place()).map_or(0, |[.., line, _]| line),
                is_fix: candidate.may_be_fix(evidence),
                is_doubted: !candidate.doubts(model).is_empty(),
                can_be_sure: candidate.can_be_sure(evidence),
                is_meant: meant.contains(&chance.id),
                text: candidate.action(model),
            });
        }
    }
    Ok(choices)
}

fn extent(model: &Model, node: NodeId) -> Option<[usize; 4]> {
    let span = Some(model.ast[node].span).filter(|span| span.file == model.files[0].id)?;
    let line = |offset: usize| model.sources[span.file].position(offset).line;
    let bytes = span.range();
    Some([bytes.start, bytes.end, line(bytes.start), line(bytes.end)])
}

/// Whether the model with an edit has the correct one's declarations and assertions, and facts and predicates that mean
/// the same in the scope of a failing test.
fn is_meant(evidence: &Evidence, candidate: &Candidate, correct: &Model) -> Result<bool, Cancelled> {
    let suite = &*evidence.suite;
    let Ok(edited) = suite.model.edited(&candidate.rewrite.edits(&suite.model)) else { return Ok(false) };
    let Some(changes) = towards(&edited, correct) else { return Ok(false) };
    if changes.is_empty() {
        return Ok(true);
    }
    let Ok(overlay) = Overlay::new(&edited, changes.iter().map(|(node, draft)| (*node, draft))) else {
        return Ok(false);
    };
    let test = evidence.failing().next().unwrap_or(0);
    let Some(command) = edited.commands.get(suite.tests[test].command) else { return Ok(false) };
    let vocabulary = Vocabulary::new(&edited);
    let mut finder = Finder::new(&edited, &vocabulary, Size::default(), suite.settings.semantics);
    let clock = suite.settings.budget(&Cancel::default()).allowing(QUICK).start();
    let views = [edited.view(), edited.under(&overlay)];
    if let Ok(Some(_)) = finder.distinguish(views, changes[0].0, None, Preference::Smallest, &clock) {
        return Ok(false);
    }
    let mut scope = command.scope.clone();
    scope.steps = edited.has_var().then_some(crate::model::Steps { least: 1, most: Some(Size::default().steps + 2) });
    let clock = suite.settings.budget(&Cancel::default()).allowing(5 * QUICK).start();
    let difference = finder.within(scope).distinguish(views, changes[0].0, None, Preference::Smallest, &clock);
    Ok(matches!(answered(difference)?, Some(None)))
}

/// The changes that make one model of another. It is `None` if they differ in more than facts, commands and the
/// bodies of predicates and functions.
fn towards(from: &Model, to: &Model) -> Option<Vec<(NodeId, Draft)>> {
    let paragraphs = |model: &Model| -> Vec<(NodeId, String)> {
        let own = model.ast[model.files[0].root].children.iter().copied();
        let kept = own.filter(|&node| !matches!(model.ast[node].kind, Kind::Command(_)));
        kept.map(|node| (node, print(&model.ast, node))).collect()
    };
    let old = paragraphs(from);
    let new = paragraphs(to);
    let lacks = |all: &[(NodeId, String)], text: &str| all.iter().all(|(_, other)| other != text);
    let mut changes = Vec::new();
    for &(node, _) in old.iter().filter(|(_, text)| lacks(&new, text)) {
        let body = match from.ast[node].kind {
            Kind::Fact(_) | Kind::SigFact => Draft::New(Kind::Body, Vec::new()),
            Kind::Func(_) => {
                let twin = new.iter().find(|&&(other, _)| to.ast[other].kind == from.ast[node].kind)?;
                copy(&to.ast, to.body_of(twin.0))
            }
            _ => return None,
        };
        changes.push((from.body_of(node), body));
    }
    for &(node, _) in new.iter().filter(|(_, text)| lacks(&old, text)) {
        match to.ast[node].kind {
            Kind::Fact(_) => {
                changes.push((from.files[0].root, Draft::New(Kind::Fact(None), vec![copy(&to.ast, to.body_of(node))])))
            }
            Kind::SigFact => {
                let twin = old.iter().find(|&&(other, _)| {
                    from.ast[other].kind == Kind::SigFact && from.paragraph_name(other) == to.paragraph_name(node)
                })?;
                let change = changes.iter_mut().find(|(body, _)| *body == from.body_of(twin.0))?;
                change.1 = copy(&to.ast, to.body_of(node));
            }
            Kind::Func(_) if old.iter().any(|&(other, _)| from.ast[other].kind == to.ast[node].kind) => {}
            _ => return None,
        }
    }
    Some(changes)
}
