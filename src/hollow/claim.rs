//! The outline of what a check claims: for all of these, if that, then this.

use crate::logic::Role;
use crate::model::{Model, Op, TermId};
use crate::suite::Suite;
use crate::syntax::{Binary, NodeId, Quantifier, Unary, deeper};

/// The formula that a check asserts. That of a `run` is its goal.
pub fn of(suite: &Suite, test: usize) -> TermId {
    let goal = suite.command(test).goal;
    if suite.tests[test].is_check { suite.model[goal].operands[0] } else { goal }
}

/// The conjuncts of a formula.
pub fn lines(model: &Model, formula: TermId) -> Vec<TermId> {
    match model[formula].op {
        Op::And => deeper(|| model[formula].operands.iter().flat_map(|&part| lines(model, part)).collect()),
        _ => vec![formula],
    }
}

/// The formula that another demands throughout: the body of `all`, `always` or `let`, or of the predicate called.
pub fn body(model: &Model, formula: TermId) -> Option<TermId> {
    match model[formula].op {
        Op::Quantified(Quantifier::All, _) | Op::Let(_) | Op::Unary(Unary::Always) => {
            model[formula].operands.last().copied()
        }
        _ => model.own_callee(formula).filter(|&func| !model.is_recursive(func)).map(|func| model[func].body),
    }
}

/// The premises that must hold at times, and the quantifiers that must have a binding, for a check to say something.
///
/// Those inside a conclusion are left out, and so are those of a predicate that has several lines or is applied to one
/// state. In `init implies safe`, it is no fault that a part of `safe` has nothing to speak of yet.
pub fn conditions(suite: &Suite, test: usize) -> Vec<(NodeId, Role)> {
    let model = &*suite.model;
    let is_static = suite.tests[test].scopes.as_ref().is_ok_and(|scopes| scopes.steps.is_none());
    let mut found = Vec::new();
    // Each with whether it is claimed of every state.
    let mut pending = vec![(of(suite, test), is_static)];
    while let Some((formula, is_of_every_state)) = pending.pop() {
        let term = &model[formula];
        let mut next = Vec::from_iter(body(model, formula));
        match term.op {
            Op::And => next.extend(&term.operands),
            Op::Quantified(Quantifier::All | Quantifier::No, _) => found.push((term.node, Role::Binds)),
            Op::Binary(Binary::Implies) => {
                found.push((model[term.operands[0]].node, Role::Is(true)));
                next.extend(Some(term.operands[1]).filter(|&conclusion| model[conclusion].op == term.op));
            }
            Op::Call(_) => {
                let is_general = term.operands.iter().all(|&argument| matches!(model[argument].op, Op::Variable(_)));
                next.retain(|&body| is_of_every_state && is_general && lines(model, body).len() == 1);
            }
            _ => {}
        }
        let is_of_every_state = is_of_every_state || term.op == Op::Unary(Unary::Always);
        pending.extend(next.into_iter().map(|part| (part, is_of_every_state)));
    }
    found
}
