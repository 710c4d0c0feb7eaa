//! Edits that make the tests pass only by switching a formula off, while they seem to say something.

use super::{Candidate, Sort, says_what_it_must_mean};
use crate::logic::Budget;
use crate::model::Overlay;
use crate::mutate::Site;
use crate::solve::{Engine, Query, Question};
use crate::suite::{Cancelled, Suite, answered, compared};
use crate::syntax::build::{constant, unary};
use crate::syntax::{Draft, Kind, List, NodeId, Quantifier, Unary};
use crate::trial::{Depth, Rewrite, Trials, is_new_fact, recompile};

pub fn is_cheat(trials: &mut Trials, candidate: &Candidate) -> Result<bool, Cancelled> {
    Ok(hides_a_constant(trials, candidate)? || makes_a_body_constant(trials, candidate)?)
}

/// Whether a formula that it edits could as well be true or false outright. That follows from the tests only where
/// they say what the paragraph must mean. A whole body may then be constant.
fn hides_a_constant(trials: &mut Trials, candidate: &Candidate) -> Result<bool, Cancelled> {
    let results = trials.results;
    let model = &*results.suite.model;
    if !says_what_it_must_mean(results, candidate) {
        return Ok(false);
    }
    let changes = candidate.rewrite.changes();
    for (node, _) in changes {
        let body = model.body_of(model.paragraph_of(*node));
        let formula = model.ast.ancestors(*node).find(|&above| Site::new(model, above).is_formula());
        let Some(formula) = formula.filter(|&it| it != body && model.ast[body].children[..] != [it]) else { continue };
        let others = changes.iter().filter(|(other, _)| model.ast.ancestors(*other).all(|above| above != formula));
        for truth in [false, true] {
            let forced = Rewrite::Tree(others.clone().cloned().chain([(formula, constant(truth))]).collect());
            let effect = trials.judge(&forced, Depth::Proof)?;
            let passes = |effect: crate::trial::Effect| effect.breaks.is_empty() && results.failing().eq(effect.mends);
            if effect.is_some_and(passes) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// A body may be emptied, in the open, where a test finds no instance.
fn makes_a_body_constant(trials: &Trials, candidate: &Candidate) -> Result<bool, Cancelled> {
    let results = trials.results;
    let old = &*results.suite;
    let changes = candidate.rewrite.changes();
    // A new fact moves the paragraphs after it.
    if changes.is_empty() || changes.iter().any(|(_, draft)| is_new_fact(draft)) {
        return Ok(false);
    }
    let Some(new) = recompile(results, &candidate.rewrite.edits(&old.model), old.settings.clone()) else {
        return Ok(true);
    };
    let is_edited = |paragraph: NodeId| changes.iter().any(|(node, _)| old.model.paragraph_of(*node) == paragraph);
    let edited = Vec::from_iter(old.model.paragraphs().zip(new.model.paragraphs()).filter(|pair| is_edited(pair.0)));
    let test = results.failing().next().unwrap_or(0);
    let can_be = |suite, paragraph, truth| can_be(suite, paragraph, truth, test, &trials.runner.budget);
    for &(before, after) in &edited {
        let is_compared = edited.len() == 1 && compared(old).contains(&before);
        let body = &new.model.ast[new.model.body_of(after)];
        if body.kind == Kind::Body && body.children.is_empty() {
            let is_deletion = candidate.features.sort == Sort::Deletion && results.instance(test).is_none();
            if is_compared || !is_deletion {
                return Ok(true);
            }
        } else if !is_compared
            && (!can_be(&new, after, false)? || !can_be(&new, after, true)? && can_be(old, before, true)?)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// False only if a predicate or a fact is shown never to have this truth, given the declarations alone.
fn can_be(suite: &Suite, paragraph: NodeId, truth: bool, test: usize, budget: &Budget) -> Result<bool, Cancelled> {
    let model = &*suite.model;
    let written = &model.ast[paragraph];
    let Ok(scopes) = &suite.tests[test].scopes else { return Ok(true) };
    let is_formula = matches!(&written.kind, Kind::Func(decl) if decl.is_pred) || matches!(written.kind, Kind::Fact(_));
    let Some((&body, parameters)) = written.children.split_last().filter(|_| is_formula) else { return Ok(true) };
    let mut goal = Draft::rekind(&model.ast, body, Kind::List(List::Block));
    if !truth {
        goal = unary(Unary::Not, goal);
    }
    if !parameters.is_empty() {
        let parts = parameters.iter().copied().map(Draft::Keep).chain([goal]);
        goal = Draft::New(Kind::Quantified(Quantifier::Some), parts.collect());
    }
    let Ok((overlay, goal)) = Overlay::expression(model, &goal, &[]) else { return Ok(true) };
    let declarations = model.facts.iter().filter(|fact| fact.field.is_some()).map(|fact| fact.formula);
    let formulas: Vec<_> = declarations.chain([goal]).collect();
    let view = model.under(&overlay);
    let clock = &budget.start();
    let question = Question { view, scopes, goal };
    let found = Engine::new(suite.settings.semantics).within(question, scopes.most_states(), clock, |space| {
        let query = space.build(view, clock, |eval| Query::of(eval, formulas))?;
        space.decide(&query, clock)
    });
    Ok(!matches!(answered(found)?, Some(None)))
}
