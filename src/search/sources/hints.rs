//! A hint that explains a failing test is a candidate like any other, with its message as the lesson.

use crate::hints::{Blame, Hint, Leads, hints};
use crate::model::Model;
use crate::search::{Candidate, Cause, Chance, Feature, News, Origin, Search, Subject};
use crate::source::{Edit, Span};
use crate::suite::Cancelled;
use crate::syntax::{Kind, NodeId};
use crate::trial::{Effect, Rewrite, is_new_fact};

/// An edit leads if it has this share of the best one's probability.
const NEAR: f64 = 0.15;

/// A cause that many a correct model shares is named only if it has this probability.
const LEAST_PROBABILITY: f64 = 0.1;

/// With less probability than this, the best edit is no reason to pass over other causes.
const LIKELY: f64 = 0.3;

impl Search<'_> {
    pub(in crate::search) fn find_hints(&mut self) -> Result<(), Cancelled> {
        let leads = self.leads();
        let mut found = Vec::new();
        let outcome = hints(&mut self.trials, &leads, self.earlier, &mut |hint| found.push(hint));
        let has_ranking = !self.known.candidates.is_empty();
        for hint in &found {
            self.add_hint(hint);
        }
        let chances = self.chances();
        let probability = |hint: &Hint| {
            let is_its_own = |one: &&Chance| one.candidate.lesson.as_ref() == Some(&hint.message);
            chances.all.iter().find(is_its_own).map_or(0.0, |one| one.probability)
        };
        for hint in found {
            // That a test passes in another scope is worth knowing, however unlikely it is to be the remedy.
            let is_guess = hint.is_common && self.subject_of(&hint) != Some(Subject::Command);
            if !(has_ranking && is_guess && probability(&hint) < LEAST_PROBABILITY) {
                (self.listener)(News::Hint(hint));
            }
        }
        outcome
    }

    /// Where the likeliest edits of the model are.
    fn leads(&self) -> Leads {
        let model = &*self.results.suite.model;
        let chances = self.chances();
        let is_slip =
            |one: &&Chance| one.candidate.subject == Subject::Model && !matches!(one.candidate.origin, Origin::Copy);
        let fixes: Vec<&Chance> = chances.fixes(self.results).filter(is_slip).collect();
        let Some(best) = fixes.first() else { return Leads::default() };
        let near = fixes.iter().take_while(|one| one.probability >= NEAR * best.probability);
        let spans: Vec<Span> = near.map(|one| model.ast[one.candidate.place()].span).collect();
        let line = |span: &Span| model.sources.position(*span).line;
        let features = &best.candidate.features;
        Leads {
            is_sure: best.probability >= LIKELY && spans.iter().all(|span| line(span) == line(&spans[0])),
            is_plain_slip: features[Feature::Oddity] < 0.0
                || features[Feature::Healing] > 0.0
                || features[Feature::Enabling] > 0.0,
            spans,
        }
    }

    pub(super) fn add_hint(&mut self, hint: &Hint) {
        let results = self.results;
        let model = &*results.suite.model;
        let mends: Vec<usize> = results.failing().filter(|test| hint.tests.contains(test)).collect();
        if mends.is_empty() {
            return;
        }
        let place = node_around(model, hint.span);
        let origin = Origin::Hint { kind: hint.kind, is_common: hint.is_common };
        let mut candidate =
            Candidate { lesson: Some(hint.message.clone()), ..Candidate::new(hint.rewrite(), origin, place) };
        match self.subject_of(hint) {
            Some(subject) => candidate.subject = subject,
            None => candidate.rewrite = Rewrite::none(),
        }
        candidate.cause = hint.cause(model, candidate.subject);
        // Another scope for one command changes no other test.
        candidate.effect = Effect { is_complete: candidate.subject == Subject::Command, ..Effect::default() };
        if hint.is_proved {
            candidate.effect.mends = mends;
        } else {
            candidate.effect.unrefuted = mends;
        }

        let edits = candidate.rewrite.edits(model);
        let is_same = |known: &Candidate| {
            let paragraph = model.paragraph_of(known.place());
            let is_nearby = matches!(known.origin, Origin::Hint { .. }) || paragraph == model.paragraph_of(place);
            known.is_edit() && is_nearby && known.rewrite.edits(model) == edits
        };
        if let Some((&id, same)) = self.known.candidates.iter().find(|(_, known)| is_same(known)) {
            if matches!(same.origin, Origin::Hint { .. }) {
                return;
            }
            candidate.effect = same.effect.clone();
            self.withdraw(id);
        }
        self.add(candidate);
    }

    /// `None` for a hint with no edit, or with one to a paragraph that must stay as it is.
    fn subject_of(&self, hint: &Hint) -> Option<Subject> {
        let results = self.results;
        let model = &*results.suite.model;
        let adds_fact = matches!(&hint.changes[..], [(_, draft)] if is_new_fact(draft));
        let of_edit = |edit: &Edit| {
            let Some(paragraph) = model.paragraphs().find(|&paragraph| model.ast[paragraph].span.contains(edit.span))
            else {
                // An edit across paragraphs, or between them, is the undoing of a change.
                return Some(Subject::Model).filter(|_| results.suite.settings.suspect.is_none());
            };
            let body = model.ast[paragraph].children.last().map(|&body| model.ast[body].span);
            let is_in_body = body.is_some_and(|body| body.contains(edit.span) && body.end > edit.span.start);
            let is_in_a_file = model.sources[edit.span.file].on_disk() || edit.span.file == model.files[0].id;
            match model.ast[paragraph].kind {
                _ if results.suspects().contains(&paragraph) => Some(Subject::Model),
                _ if adds_fact || !is_in_a_file => None,
                Kind::Command(_) if !is_in_body => Some(Subject::Command),
                Kind::Command(_) | Kind::Assert(_) if !super::is_narrowed(results) => Some(Subject::Assertion),
                _ => None,
            }
        };
        hint.edits.iter().map(of_edit).collect::<Option<Vec<_>>>()?.into_iter().max()
    }
}

impl Hint {
    fn cause(&self, model: &Model, subject: Subject) -> Cause {
        let paragraph = model.paragraph_of(node_around(model, self.span));
        let is_in_claim = matches!(model.ast[paragraph].kind, Kind::Assert(_) | Kind::Command(_));
        match self.blames {
            _ if subject == Subject::Command => Cause::Scope,
            Blame::Scope => Cause::Scope,
            _ if subject == Subject::Assertion || is_in_claim && self.edits.is_empty() => Cause::Assertion,
            Blame::Omission => Cause::MissingLine,
            Blame::Text => Cause::Slip,
        }
    }
}

fn node_around(model: &Model, span: Span) -> NodeId {
    let innermost = model.node_around(span).unwrap_or(model.files[0].root);
    // What lies between paragraphs goes to the next one.
    let first = model.paragraphs().find(|&paragraph| model.ast[paragraph].span.end >= span.start);
    if model.ast[innermost].parent.is_some() {
        innermost
    } else {
        first.or(model.paragraphs().last()).unwrap_or(innermost)
    }
}
