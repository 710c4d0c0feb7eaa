//! What an edit takes away that health does not see: one action right after another.
//!
//! Health asks whether each action can still happen. So it lets through an edit with which a lease expires only while
//! nobody uses it.

use super::{Candidate, Subject};
use crate::logic::{Bit, Env, Lane};
use crate::model::machine::{Idiom, StateMachine};
use crate::model::{Func, Model, Overlay};
use crate::suite::{Cancelled, answered};
use crate::syntax::build::{copy, fact, list, name, unary};
use crate::syntax::{Draft, Kind, List, Quantifier, Unary};
use crate::trial::{Rewrite, Trials};

/// The most actions that are paired, and the most pairs that are put to the solver for one edit.
const MOST_ACTIONS: usize = 12;
const MOST_QUESTIONS: usize = 6;

/// A pair of actions that some trace shows which no test has anything against, and that no trace shows with the edit.
pub fn lost(trials: &mut Trials, candidate: &Candidate) -> Result<Option<String>, Cancelled> {
    let results = trials.results;
    let suite = &*results.suite;
    let model = &*suite.model;
    let machine = model.state_machines().iter().find(|machine| is_whole(model, machine));
    let test = results.failing().find(|&test| suite.tests[test].pin.is_none() && results.instance(test).is_some());
    let overlay = candidate.rewrite.overlay(model).filter(|_| candidate.subject == Subject::Model);
    let (Some(machine), Some(test), Some(overlay)) = (machine, test, overlay) else { return Ok(None) };
    let Ok(scopes) = &suite.tests[test].scopes else { return Ok(None) };
    let clock = &trials.runner.budget.start();
    let Some(page) = trials.pool.pages(scopes).next() else { return Ok(None) };
    let Some([allowed, refuting]) = answered(page.run(suite, model.view(), test, clock))?.flatten() else {
        return Ok(None);
    };
    let Some([kept, _]) = answered(page.run(suite, model.under(&overlay), test, clock))?.flatten() else {
        return Ok(None);
    };

    let named = machine.actions.iter().filter(|action| !action.is_idle()).filter_map(|action| action.func);
    let actions: Vec<&Func> = named.map(|func| &model[func]).take(MOST_ACTIONS).collect();
    let mut in_doubt = Vec::new();
    for first in &actions {
        for second in &actions {
            let then = unary(Unary::After, happens(model, second));
            let scenario = unary(Unary::Eventually, list(List::And, vec![happens(model, first), then]));
            let Ok((question, term)) = Overlay::expression(model, &scenario, &[]) else { continue };
            let shown = page.evaluate(suite, (model.under(&question), test), clock, |eval, _| {
                eval.holds(term, &mut Env::default())
            });
            let shown = answered(shown)?.flatten().unwrap_or(Lane::FALSE) & allowed & !refuting;
            if shown != Lane::FALSE && shown & kept == Lane::FALSE {
                in_doubt.push((first, second, scenario));
            }
        }
    }
    for (first, second, scenario) in in_doubt.into_iter().take(MOST_QUESTIONS) {
        let demand = Rewrite::of(model.files[0].root, fact(scenario));
        let Some(both) = candidate.rewrite.and(&demand, model).overlay(model) else { continue };
        let Some(any_fact) = model.facts.first() else { break };
        if trials.find(model.under(&both), scopes, any_fact.formula)? == Some(None) {
            return Ok(Some(format!("`{}` can no longer come right after `{}`", second.name, first.name)));
        }
    }
    Ok(None)
}

/// Whether facts say what its steps are, and no action has forgotten a variable.
pub fn is_whole(model: &Model, machine: &StateMachine) -> bool {
    let in_force = model.called_by(model.facts.iter().map(|fact| fact.formula));
    machine.idiom == Idiom::Primes
        && machine.actions.iter().any(|action| action.func.is_some_and(|func| in_force.contains(&func)))
        && machine
            .actions
            .iter()
            .all(|action| machine.left_free(model.view(), action).iter().all(|&(_, free)| free < 0.5))
}

/// `some parameters | action[parameters]`.
fn happens(model: &Model, action: &Func) -> Draft {
    let mut call = Vec::from_iter(action.parameters.iter().map(|(parameter, _)| name(parameter.clone())));
    if call.is_empty() {
        return name(action.name.clone());
    }
    call.insert(0, name(action.name.clone()));
    let declarations =
        model.ast[action.node].children.iter().filter(|&&child| matches!(model.ast[child].kind, Kind::Decl(_)));
    let parts = declarations.map(|&declaration| copy(&model.ast, declaration)).chain([Draft::New(Kind::Apply, call)]);
    Draft::New(Kind::Quantified(Quantifier::Some), parts.collect())
}
