//! Facts that may be missing: a constraint of a common shape, or what the failing assertions say.

use std::sync::Arc;

use super::claims::refuted_lines;
use super::is_narrowed;
use crate::conjecture::{self, Shape};
use crate::model::{Model, Op};
use crate::mutate::Site;
use crate::search::{Candidate, Cause, Origin, Search, Unlisted};
use crate::suite::{Cancelled, disputed};
use crate::syntax::build::{conjoin, fact};
use crate::syntax::{Draft, Kind, NodeId};
use crate::trial::{Depth, Effect, Rewrite};

/// How often the copy is made again, with the lines that a new counterexample refutes.
const TRIES: usize = 3;

/// What it is to have left a line out of the block at a node.
pub fn cause_of_omission(model: &Model, node: NodeId) -> Cause {
    let paragraph = model.paragraph_of(node);
    let is_whole_fact =
        matches!(model.ast[paragraph].kind, Kind::Fact(_) | Kind::SigFact) && model.body_of(paragraph) == node;
    let starts_a_machine =
        || model.state_machines().iter().any(|machine| machine.initial_paragraphs(model.view()).contains(&paragraph));
    if is_whole_fact && !starts_a_machine() { Cause::MissingFact } else { Cause::MissingLine }
}

impl Search<'_> {
    /// Each goes into an empty fact, or else one that speaks of its relation, or else a new one after its signature.
    pub(in crate::search) fn shapes(&self) -> Vec<Candidate> {
        let results = self.results;
        let model = &*results.suite.model;
        if results.failing().all(|test| results.instance(test).is_none()) {
            return Vec::new();
        }
        let paragraphs = &self.known.plan.paragraphs;
        let facts = paragraphs.iter().filter(|&&paragraph| matches!(model.ast[paragraph].kind, Kind::Fact(_)));
        let mut homes: Vec<(NodeId, Vec<Op>)> = Vec::new();
        for body in facts.map(|&paragraph| model.body_of(paragraph)) {
            if cause_of_omission(model, body) == Cause::MissingFact {
                let terms = Site::new(model, body).term.into_iter().flat_map(|term| model.subterms(term));
                homes.push((body, terms.map(|term| term.op).filter(|op| matches!(op, Op::Field(_))).collect()));
            }
        }
        let may_add_facts = disputed(results).is_none();
        let candidate = |shape: Shape| {
            let is_empty = |(body, _): &&(NodeId, Vec<Op>)| model.ast[*body].children.is_empty();
            let is_about_it =
                |(_, ops): &&(NodeId, Vec<Op>)| shape.fields.iter().all(|&field| ops.contains(&Op::Field(field)));
            let signature = model.paragraph_of(shape.place(model));
            let (rewrite, place) = match homes.iter().find(is_empty).or_else(|| homes.iter().rfind(is_about_it)) {
                Some(&(body, _)) => (Rewrite::of(body, conjoin(&model.ast, body, [shape.formula.clone()])), body),
                None if may_add_facts
                    && results.suspects().contains(&signature)
                    && is_in_main_file(model, signature) =>
                {
                    (Rewrite::of(signature, fact(shape.formula.clone())), shape.place(model))
                }
                None => return None,
            };
            Some(Candidate {
                cause: Cause::MissingFact,
                ..Candidate::new(rewrite, Origin::Shape(Arc::new(shape)), place)
            })
        };
        let is_related = |shape: &Shape| !self.known.plan.unrelated.contains(&model.paragraph_of(shape.place(model)));
        conjecture::shapes(model).into_iter().filter(is_related).filter_map(candidate).collect()
    }

    /// Adds the refuted lines of the failing assertions as a fact, and a stand-in for any other fact. Every fact that
    /// mends the checks implies that one, and so does at least as much harm. Returns whether there are such lines.
    pub(super) fn try_assertions_as_facts(&mut self) -> Result<bool, Cancelled> {
        let results = self.results;
        let model = &*results.suite.model;
        let is_declaring = |&paragraph: &NodeId| {
            matches!(model.ast[paragraph].kind, Kind::Fact(_) | Kind::Sig(_)) && is_in_main_file(model, paragraph)
        };
        let is_fact = |&paragraph: &NodeId| matches!(model.ast[paragraph].kind, Kind::Fact(_));
        let homes = || results.suspects().iter().copied().filter(is_declaring);
        let Some(home) = homes().rfind(is_fact).or(homes().next_back()).filter(|_| !is_narrowed(results)) else {
            return Ok(false);
        };
        let mut copy: Option<Candidate> = None;
        for _ in 0..TRIES {
            let lines = refuted_lines(&mut self.trials)?;
            let Some(&first) = lines.first() else { break };
            let body = Draft::New(Kind::Body, lines.into_iter().map(Draft::Keep).collect());
            let rewrite = Rewrite::of(home, Draft::New(Kind::Fact(None), vec![body]));
            if copy.as_ref().is_some_and(|copy| copy.rewrite == rewrite) {
                break;
            }
            let effect = self.trials.judge(&rewrite, Depth::Search)?.unwrap_or_default();
            let is_enough = results.failing().all(|test| effect.is_settling(test));
            copy =
                Some(Candidate { effect, cause: Cause::MissingFact, ..Candidate::new(rewrite, Origin::Copy, first) });
            if is_enough {
                break;
            }
        }
        let Some(copy) = copy else { return Ok(false) };
        let refuted: Vec<usize> = results.failing().filter(|&test| results.instance(test).is_some()).collect();
        let effect = Effect {
            breaks: copy.effect.breaks.clone(),
            health: copy.effect.health.clone(),
            loses: copy.effect.loses,
            ..Effect::may_mend(refuted)
        };
        self.add(Candidate { effect, origin: Origin::Unlisted(Unlisted::Fact), ..copy.clone() });
        if copy.effect.settles().next().is_some() {
            self.add(copy);
        }
        Ok(true)
    }
}

fn is_in_main_file(model: &Model, node: NodeId) -> bool {
    model.ast[node].span.file == model.files[0].id
}
