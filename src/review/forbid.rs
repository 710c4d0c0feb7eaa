//! The edit that forbids a surprise, and what else it would take away.

use std::sync::Arc;

use super::Surprise;
use crate::conjecture::{Shape, ShapeKind};
use crate::logic::Budget;
use crate::model::{Model, Op};
use crate::source::Edit;
use crate::suite::{Cancelled, Results, Suite};
use crate::syntax::build::{conjoin, fact, unary};
use crate::syntax::{self, Draft, Kind, Mult, NodeId, SigDecl, Unary};
use crate::trial::examine;

#[derive(Clone)]
pub struct Prohibition {
    pub edits: Vec<Edit>,
    /// The tests that would fail and the parts that would be dead, a clause each. They are not yet printable.
    pub losses: Vec<String>,
    /// Some test or check was too hard to decide with the edit.
    pub gave_up: bool,
}

impl Prohibition {
    /// What it would take away, in sentences.
    pub fn consequences(&self) -> Vec<String> {
        let mut sentences: Vec<String> = self.losses.iter().map(|loss| format!("With it, {loss}.")).collect();
        if self.gave_up {
            sentences.push(
                "Some questions were too hard for the solver, so it may take away more than is listed.".to_owned(),
            );
        } else if sentences.is_empty() {
            sentences.push("With it no test starts to fail, and no part of the model dies.".to_owned());
        }
        sentences
    }

    /// The same in a few words, for a menu.
    pub fn summary(&self) -> String {
        match &self.losses[..] {
            [] if self.gave_up => "what else that takes away is not known".to_owned(),
            [] => "no test starts to fail".to_owned(),
            [only] => format!("then {only}"),
            [first, others @ ..] => format!("then {first}, and {} more", others.len()),
        }
    }
}

impl Surprise {
    /// A line of the action, a tighter multiplicity or `abstract` if one says it, and otherwise a fact after the paragraph that it is
    /// about.
    pub fn forbidding_edit(&self, model: &Model) -> Edit {
        let place = self.shape.place(model);
        let body = model.body_of(place);
        let in_action = self.shape.line_of_action().map(|line| (body, conjoin(&model.ast, body, [line.clone()])));
        let (node, draft) = in_action
            .or_else(|| multiplicity(model, &self.shape))
            .or_else(|| made_abstract(model, &self.shape))
            .unwrap_or_else(|| (model.paragraph_of(place), fact(self.shape.formula.clone())));
        syntax::edit(&model.ast, &model.sources, node, &draft)
    }
}

fn multiplicity(model: &Model, shape: &Shape) -> Option<(NodeId, Draft)> {
    let &[field] = &shape.fields[..] else { return None };
    let declaration = &model.ast[model[field].node];
    let tighter = match (shape.kind, model[model[field].bound].op) {
        (ShapeKind::SomeValue, Op::Mult(Mult::Set)) => Unary::Some,
        (ShapeKind::SomeValue, Op::Mult(Mult::Lone)) | (ShapeKind::LoneValue, Op::Mult(Mult::Some)) => Unary::One,
        (ShapeKind::LoneValue, Op::Mult(Mult::Set)) => Unary::Lone,
        _ => return None,
    };
    let is_alone = model.fields.iter().filter(|other| other.node == model[field].node).count() == 1;
    let bound = declaration.children[0];
    let (Kind::Unary(_), &[set]) = (&model.ast[bound].kind, &model.ast[bound].children[..]) else { return None };
    (is_alone && model[field].ty.arity() == 2).then(|| (bound, unary(tighter, Draft::Keep(set))))
}

fn made_abstract(model: &Model, shape: &Shape) -> Option<(NodeId, Draft)> {
    let (&parent, parts) = shape.sigs.split_first().filter(|_| shape.kind == ShapeKind::Covered)?;
    let node = model[parent].node;
    let Kind::Sig(decl) = &model.ast[node].kind else { return None };
    let kind = Kind::Sig(Box::new(SigDecl { is_abstract: true, ..(**decl).clone() }));
    (decl.names.len() == 1 && model[parent].children == parts).then(|| (node, Draft::rekind(&model.ast, node, kind)))
}

/// Compiles the edited text, runs its tests and examines its health. `None` if it does not compile.
pub fn forbid(results: &Results, surprise: &Surprise, budget: &Budget) -> Result<Option<Prohibition>, Cancelled> {
    let suite = &results.suite;
    let edits = vec![surprise.forbidding_edit(&suite.model)];
    let Ok(edited) = suite.model.edited(&edits) else { return Ok(None) };
    let after = Results::of(Arc::new(Suite::new(Arc::new(edited), suite.settings.clone())), budget)?;
    let broken = after.failing().filter(|&test| results.passes(test) == Some(true));
    let mut losses: Vec<String> = broken.map(|test| format!("{} fails", after.name(&[test]))).collect();
    let (old_defects, gave_up_before) = examine(results, budget)?;
    let (new_defects, gave_up_after) = examine(&after, budget)?;
    // The rest of a message gives lines, which the edit moves.
    let claim = |message: &str| message.split(", b").next().unwrap_or_default().to_owned();
    let known: Vec<String> = old_defects.iter().map(|defect| claim(&defect.message)).collect();
    losses.extend(new_defects.iter().map(|defect| claim(&defect.message)).filter(|claim| !known.contains(claim)));
    let is_undecided =
        (0..after.outcomes.len()).any(|test| after.passes(test).is_none() && results.passes(test).is_some());
    Ok(Some(Prohibition { edits, losses, gave_up: gave_up_before || gave_up_after || is_undecided }))
}
