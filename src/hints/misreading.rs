//! A guess at what an author took some text to mean, and how it is confirmed.
//!
//! A misreading comes with the edit that says what was meant. It becomes a hint only if a trial shows that the edit mends
//! a test, breaks none, and kills no part of the model.

use smol_str::SmolStr;

use super::{Blame, Hint, Leads, look_through};
use crate::inspect::{Evaluator, Scope};
use crate::logic::Stop;
use crate::model::{Model, SigId, TermId, shorten};
use crate::mutate::Site;
use crate::mutate::names::fresh_names;
use crate::suite::Cancelled;
use crate::syntax::build::fact;
use crate::syntax::{Draft, NodeId, render_in_words};
use crate::trial::{Depth, Rewrite, Trials};

/// Where more common shapes than this mend the tests, any damage would, and none of them is evidence.
const MOST_RIVALS: usize = 2;

/// Says what an instance shows of a misreading at a term, in words.
type Look = Box<dyn Fn(&mut Evaluator, TermId, &Scope) -> Result<Option<String>, Stop>>;

pub struct Misreading {
    pub kind: &'static str,
    /// The place to change.
    pub node: NodeId,
    /// What the text means as it stands.
    pub lesson: String,
    pub edit: Rewrite,
    /// The edit in words, where its text would say less.
    pub advice: Option<String>,
    pub blames: Blame,
    /// Correct models have this shape too, so the edit must mend every failing test.
    pub is_common: bool,
    /// It cannot explain a counterexample.
    pub only_forbids: bool,
    /// A counterexample must show it at this term.
    pub symptom: Option<(TermId, Look)>,
}

impl Misreading {
    /// One whose edit puts a draft in the place of its node.
    pub fn new(kind: &'static str, node: NodeId, lesson: impl Into<String>, draft: Draft) -> Misreading {
        Misreading::with_edit(kind, node, lesson, Rewrite::of(node, draft))
    }

    pub fn with_edit(kind: &'static str, node: NodeId, lesson: impl Into<String>, edit: Rewrite) -> Misreading {
        Misreading {
            kind,
            node,
            lesson: lesson.into(),
            edit,
            advice: None,
            blames: Blame::Text,
            is_common: false,
            only_forbids: false,
            symptom: None,
        }
    }

    /// One whose edit is a new fact after a paragraph.
    pub fn assuming(
        model: &Model,
        kind: &'static str,
        paragraph: NodeId,
        lesson: String,
        formula: Draft,
    ) -> Misreading {
        let advice = format!("`fact {{ {} }}`", render_in_words(&model.ast, &model.sources, &formula));
        Misreading::new(kind, paragraph, lesson, fact(formula)).advising(advice).blaming(Blame::Omission)
    }

    pub fn common(self) -> Misreading {
        Misreading { is_common: true, ..self }
    }

    pub fn advising(self, advice: impl Into<String>) -> Misreading {
        Misreading { advice: Some(advice.into()), ..self }
    }

    pub fn blaming(self, blames: Blame) -> Misreading {
        Misreading { blames, ..self }
    }

    pub fn showing(
        self,
        term: TermId,
        look: impl Fn(&mut Evaluator, TermId, &Scope) -> Result<Option<String>, Stop> + 'static,
    ) -> Misreading {
        Misreading { symptom: Some((term, Box::new(look))), ..self }
    }
}

/// The hints that some misreadings come to, the likeliest of which is first. A place gets one hint at most.
pub fn confirmed(
    trials: &mut Trials,
    leads: &Leads,
    misreadings: impl IntoIterator<Item = Misreading>,
) -> Result<Vec<Hint>, Cancelled> {
    let model = &*trials.results.suite.model;
    let mut hints: Vec<Hint> = Vec::new();
    for misreading in misreadings {
        let span = model.ast[misreading.node].span;
        let is_told = hints.iter().any(|hint| hint.span.contains(span) || span.contains(hint.span));
        let has_better = hints.iter().any(|hint| !hint.is_common) || !leads.allow(trials.results, misreading.node);
        let is_outdone = misreading.is_common && has_better;
        if !is_told && !is_outdone {
            hints.extend(confirm(trials, &misreading)?);
        }
    }
    if hints.iter().filter(|hint| hint.is_common).count() > MOST_RIVALS {
        hints.retain(|hint| !hint.is_common);
    }
    Ok(hints)
}

fn confirm(trials: &mut Trials, misreading: &Misreading) -> Result<Option<Hint>, Cancelled> {
    let results = trials.results;
    let model = &*results.suite.model;
    if misreading.only_forbids && results.failing().any(|test| results.instance(test).is_some()) {
        return Ok(None);
    }
    // What no correct model has needs no proof to be worth telling. The search tries for one if it is the first fix.
    let depth = if misreading.is_common { Depth::Proof } else { Depth::Search };
    let effect =
        trials.judge(&misreading.edit, depth)?.filter(|effect| effect.is_harmless(results)).unwrap_or_default();
    let mut tests = if misreading.is_common { effect.mends.clone() } else { effect.settles().collect() };
    tests.sort_unstable();
    let is_proved = tests == effect.mends;
    if tests.is_empty() || misreading.is_common && tests.len() < results.failing().count() {
        return Ok(None);
    }
    let Some(sighting) = sighting(trials, misreading, &tests)? else { return Ok(None) };
    let span = model.ast[misreading.node].span;
    let edits = misreading.edit.edits(model);
    let advice = match (&misreading.advice, edits.first()) {
        (Some(advice), _) => advice.clone(),
        (None, Some(edit)) => format!("`{}`", shorten(&model.sources.before_and_after(span, edit).1)),
        (None, None) => String::new(),
    };
    let verb = if is_proved { "mends" } else { "seems to mend" };
    let message = format!("{}{sighting}; {advice} {verb} {}", misreading.lesson, results.name(&tests));
    let hint = Hint::new(misreading.kind, span, tests, message).blaming(misreading.blames);
    Ok(Some(Hint {
        edits,
        changes: misreading.edit.changes().to_vec(),
        is_common: misreading.is_common,
        is_proved,
        ..hint
    }))
}

/// What a counterexample shows of the symptom, to follow the lesson. `None` if the tests have counterexamples, and none
/// of them shows it.
fn sighting(trials: &Trials, misreading: &Misreading, tests: &[usize]) -> Result<Option<String>, Cancelled> {
    let Some((term, look)) = &misreading.symptom else { return Ok(Some(String::new())) };
    let mut sighting = Some(String::new());
    for &test in tests {
        let Some(instance) = trials.results.instance(test) else { continue };
        match look_through(trials, test, instance, &|id| id == *term, &**look, 1)?.pop() {
            Some(seen) => return Ok(Some(format!(": in the counterexample {seen}"))),
            None => sighting = None,
        }
    }
    Ok(sighting)
}

/// A node's text for a message.
pub fn quote(model: &Model, node: NodeId) -> String {
    model.excerpt(model.ast[node].span)
}

/// A name for a new variable over a term, which hides nothing at `node`.
pub fn fresh_name(model: &Model, node: NodeId, over: TermId) -> SmolStr {
    let sig = model[over].ty.tuples().next().map_or(SigId::UNIV, |row| row[0]);
    fresh_names(&Site::new(model, node), &[sig]).remove(0)
}

/// The tree at `root`, with `draft` in the place of `inner`.
pub fn with_replaced(model: &Model, root: NodeId, inner: NodeId, mut draft: Draft) -> Draft {
    let path = model.ast.ancestors(inner).take_while(|&node| node != root).zip(model.ast.ancestors(inner).skip(1));
    for (child, parent) in path {
        let children = model.ast[parent].children.iter();
        let children = children.map(|&other| if other == child { draft.clone() } else { Draft::Keep(other) });
        draft = Draft::New(model.ast[parent].kind.clone(), children.collect());
    }
    draft
}
