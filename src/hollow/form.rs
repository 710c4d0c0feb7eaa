//! Assertions that are true by their form.
//!
//! Holding without the facts is not enough. `init and always step implies safe` does so, and says much about the
//! predicates in it. So an assertion is true by its form only if it also does not matter what those mean.

use super::{Hollow, Reason, claim};
use crate::logic::Stop;
use crate::model::{Model, Op, Overlay, TermId, View};
use crate::solve::{Query, Question, Space};
use crate::suite::{Cancelled, answered};
use crate::syntax::build::constant;
use crate::syntax::{Binary, Comparison, Unary, deeper};
use crate::trial::Trials;

/// The tests check the same assertion.
pub fn tautology(trials: &mut Trials, tests: &[usize]) -> Result<Option<Hollow>, Cancelled> {
    let suite = &*trials.results.suite;
    let model = &*suite.model;
    let claim = claim::of(suite, tests[0]);
    let message = if claim::lines(model, claim).is_empty() {
        Some("the assertion is empty")
    } else if is_evident(model, claim) {
        Some(BY_FORM)
    } else {
        without_facts(trials, tests, claim)?
    };
    let paragraph = suite.command(tests[0]).target.unwrap_or(suite.command(tests[0]).node);
    Ok(message.map(|message| Hollow {
        reason: Reason::Tautology,
        tests: tests.to_vec(),
        span: model.ast[paragraph].span,
        message: message.to_owned(),
        core: Vec::new(),
    }))
}

const BY_FORM: &str = "the assertion is true by its form, whatever the model says";

/// Such as `p and q implies p`, `p or not p` and `f[x] = f[x]`.
fn is_evident(model: &Model, formula: TermId) -> bool {
    let evident = |&part: &TermId| deeper(|| is_evident(model, part));
    let is_among = |part: TermId, others: &[TermId]| others.iter().any(|&other| model.are_same(part, other));
    match (model[formula].op, &model[formula].operands[..]) {
        (Op::And, parts) => parts.iter().all(evident),
        (Op::Or, parts) => parts.iter().any(|part| {
            evident(part) || model[*part].op == Op::Unary(Unary::Not) && is_among(model[*part].operands[0], parts)
        }),
        (Op::Binary(Binary::Implies), &[premise, conclusion]) => {
            let given = claim::lines(model, premise);
            claim::lines(model, conclusion).iter().all(|line| is_among(*line, &given) || evident(line))
        }
        (Op::Binary(Binary::Iff | Binary::Compare(Comparison::Equal | Comparison::In, false)), &[left, right]) => {
            model.are_same(left, right)
        }
        _ => claim::body(model, formula).as_ref().is_some_and(evident),
    }
}

/// The premises of a claim, and what it concludes from them.
#[derive(Default)]
struct Parts {
    premises: Vec<TermId>,
    conclusions: Vec<TermId>,
}

fn parts(model: &Model, claim: TermId) -> Parts {
    let mut parts = Parts::default();
    let mut pending = vec![claim];
    while let Some(formula) = pending.pop() {
        let operands = &model[formula].operands;
        match (model[formula].op, claim::body(model, formula)) {
            (Op::And, _) => pending.extend(operands),
            (Op::Binary(Binary::Implies), _) => {
                parts.premises.push(operands[0]);
                pending.push(operands[1]);
            }
            // A range, a value or an argument that calls a function makes the formula speak of that function.
            (_, Some(body)) if !operands.iter().any(|&other| other != body && has_call(model, other)) => {
                pending.push(body);
            }
            _ => parts.conclusions.push(formula),
        }
    }
    parts
}

fn has_call(model: &Model, term: TermId) -> bool {
    !model.called_by([term]).is_empty()
}

/// One comparison or multiplicity, such as `one a.f`.
fn is_plain(model: &Model, formula: TermId) -> bool {
    matches!(
        model[formula].op,
        Op::Binary(Binary::Compare(..)) | Op::Unary(Unary::Some | Unary::One | Unary::Lone | Unary::No)
    )
}

/// Asks the solver whether the claim holds with no facts, and without the premises that call something.
fn without_facts(trials: &mut Trials, tests: &[usize], claim: TermId) -> Result<Option<&'static str>, Cancelled> {
    let model = &*trials.results.suite.model;
    let Parts { premises, conclusions } = parts(model, claim);
    if conclusions.iter().any(|&conclusion| has_call(model, conclusion)) {
        return Ok(None);
    }
    let truth = constant(true);
    let (calling, kept): (Vec<TermId>, Vec<TermId>) = premises.iter().partition(|&&premise| has_call(model, premise));
    let Ok(overlay) = Overlay::new(model, calling.iter().map(|&premise| (model[premise].node, &truth))) else {
        return Ok(None);
    };
    let view = model.under(&overlay);
    if !holds_in_all(trials, view, tests, Given::Fields)? {
        return Ok(None);
    }
    if holds_in_all(trials, view, tests, Given::Signatures)? {
        return Ok(Some("the assertion follows from the signatures and the scope alone"));
    }
    // What takes some reasoning from the multiplicities is a theorem about the model.
    let is_repetition = kept.is_empty() && conclusions.iter().all(|&conclusion| is_plain(model, conclusion));
    Ok(is_repetition.then_some("the assertion only repeats the declarations"))
}

/// How much of the model is in force. The library's facts always are.
#[derive(Clone, Copy, PartialEq)]
enum Given {
    Signatures,
    /// With their types and multiplicities.
    Fields,
}

fn holds_in_all(trials: &mut Trials, view: View, tests: &[usize], given: Given) -> Result<bool, Cancelled> {
    for &test in tests {
        // What holds in short traces may still depend on the facts in longer ones.
        if trials.results.suite.tests[test].is_unbounded {
            return Ok(false);
        }
        let answer = answered(has_counterexample(trials, view, test, given))?;
        trials.gave_up |= answer.is_none();
        if answer != Some(false) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn has_counterexample(trials: &mut Trials, view: View, test: usize, given: Given) -> Result<bool, Stop> {
    let model = view.model;
    let question = Question { view, ..trials.results.suite.question(test)? };
    let in_force =
        model.facts.iter().filter(|fact| model.is_library(fact.node) || given == Given::Fields && fact.field.is_some());
    let formulas: Vec<TermId> = in_force.map(|fact| fact.formula).chain([question.goal]).collect();
    let clock = &trials.runner.budget.start();
    for length in question.lengths(1) {
        let search = |space: &mut Space| {
            let query = space.build(view, clock, |eval| Query::of(eval, formulas.iter().copied()))?;
            space.decide(&query, clock)
        };
        if trials.runner.engine.within(question, length, clock, search)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
