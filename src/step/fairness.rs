//! What is enabled in a counterexample's loop and never taken, and the weakest fairness that leaves no counterexample.
//!
//! Fairness is assumed of each action that a counterexample starves, until none is left. Then each assumption is
//! dropped or weakened, as far as the check still passes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::guards::guards;
use super::{Call, Cause, CauseKind, Rules, Walk, exhaustion};
use crate::inspect::{NamedInstance, Scope, Typed, reasons, timeline, with_evaluator};
use crate::logic::{Bit, Budget, Gate, Instance, Stop};
use crate::model::{Flags, Op, Overlay, Relation};
use crate::solve::{Engine, Query, Question, Symmetry};
use crate::source::listed;
use crate::syntax::Mult;
use crate::syntax::build::fact;

/// The counterexamples that are looked at.
const ROUNDS: usize = 8;

/// The propagations for one question.
const WORK: u64 = 30_000_000;

/// The calls that a sentence names.
const LISTED: usize = 3;

/// From the one that demands least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fairness {
    /// If some call stays enabled, some call is taken.
    WeakForSome,
    /// Each call that stays enabled is taken.
    WeakForEach,
    /// If some call is enabled again and again, some call is taken.
    StrongForSome,
    StrongForEach,
}

/// By the index of the action.
type Assumptions = BTreeMap<usize, Fairness>;

/// A call that the loop never takes, though it could and that would change something.
struct Starved {
    action: usize,
    text: String,
    /// It is enabled in every state of the loop, and not just in some.
    is_always_enabled: bool,
}

pub(super) fn cause(rules: &Arc<Rules>, shown: NamedInstance, budget: &Budget) -> Result<Option<Cause>, Stop> {
    let model = rules.model();
    let budget = &budget.allowing(WORK);
    let first = starved(rules, &shown, budget)?;
    let reason = reasons(&shown, &budget.start())?;
    let Some((waiting, awaited)) = reason.awaited(model) else { return Ok(None) };
    let awaited = model.excerpt(model.view().span(awaited));
    let stuck = |message: String| Ok(Some(Cause { kind: CauseKind::Stuck, node: waiting.node, message }));
    if first.is_empty() {
        return stuck(format!(
            "The loop takes every call that it can, and never gets to `{awaited}`. Fairness of the actions would not help."
        ));
    }
    let mut assumptions = Assumptions::new();
    let mut latest: Option<NamedInstance> = None;
    for _ in 0..ROUNDS {
        let counterexample = latest.as_ref().unwrap_or(&shown);
        if !assume_more(rules, counterexample, &mut assumptions, budget)? {
            if let Some(cause) = latest.map(|fair| exhaustion::cause(rules, &fair, budget)).transpose()?.flatten() {
                let message =
                    cause.message.replacen("The counterexample", "Even with fair actions, a counterexample", 1);
                return Ok(Some(Cause { message, ..cause }));
            }
            break;
        }
        match find_counterexample(rules, &assumptions, budget)? {
            Some(instance) => latest = Some(shown.with_instance(instance.into())),
            None => {
                weaken(rules, &mut assumptions, budget)?;
                if !has_fair_trace(rules, &assumptions, &shown, budget)? {
                    break;
                }
                return Ok(mended(rules, &assumptions, &first));
            }
        }
    }
    let all: Vec<&Starved> = first.iter().collect();
    stuck(format!("{} No fairness of the actions was found that makes the check pass.", never_taken(&all)))
}

fn mended(rules: &Rules, assumptions: &Assumptions, starved: &[Starved]) -> Option<Cause> {
    let model = rules.model();
    let actions = &rules.machine().actions;
    let blamed: Vec<&Starved> = starved.iter().filter(|call| assumptions.contains_key(&call.action)).collect();
    let formulas = texts(rules, assumptions);
    let kind = |(&action, &fairness): (&usize, &Fairness)| {
        let strength = if fairness <= Fairness::WeakForEach { "weak" } else { "strong" };
        format!("{strength} fairness for `{}`", rules.action_name(&actions[action]))
    };
    let quoted: Vec<String> = formulas.iter().map(|text| format!("`{}`", one_line(text))).collect();
    let message = format!(
        "{} The check passes if it assumes {}: {}.",
        never_taken(&if blamed.is_empty() { starved.iter().collect() } else { blamed }),
        listed(&assumptions.iter().map(kind).collect::<Vec<_>>()),
        listed(&quoted)
    );
    // The place for it is beside the fairness that the check has already, or else in the assertion.
    let beside = rules.premises.iter().copied().filter(|&premise| model.has_eventuality(premise));
    let beside = beside.filter_map(|premise| model.own_callee(premise)).map(|func| model[func].node).next();
    let command = rules.suite.command(rules.test);
    let node = beside.or(command.target).unwrap_or(command.node);
    (!formulas.is_empty()).then_some(Cause { kind: CauseKind::Fairness(formulas), node, message })
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn never_taken(calls: &[&Starved]) -> String {
    let is_always = calls.iter().any(|call| call.is_always_enabled);
    let calls = calls.iter().filter(|call| call.is_always_enabled == is_always);
    let mut texts: Vec<String> = calls.map(|call| format!("`{}`", call.text)).collect();
    let verb = if texts.len() == 1 { "is" } else { "are" };
    if texts.len() > LISTED {
        let more = texts.len() - LISTED;
        texts.truncate(LISTED);
        texts.push(format!("{more} more"));
    }
    let when = if is_always { "throughout the loop" } else { "again and again in the loop" };
    format!("{} {verb} enabled {when}, and never taken.", listed(&texts))
}

/// For each state of the loop, the calls that can be taken there, each with whether it can change something.
fn enabled_in_loop(rules: &Arc<Rules>, named: &NamedInstance, budget: &Budget) -> Result<Vec<Vec<(Call, bool)>>, Stop> {
    let clock = budget.start();
    let enabled = |state: usize| {
        let walk = Walk::from_story(rules.clone(), named, state, &clock)?;
        let choices = walk.enabled_on(&mut walk.stage(1, &clock)?, 1)?;
        Ok(choices.enabled.iter().map(|enabled| (enabled.call.clone(), enabled.can_change_something())).collect())
    };
    (named.instance.loop_start..named.instance.states.len()).map(enabled).collect()
}

fn starved(rules: &Arc<Rules>, named: &NamedInstance, budget: &Budget) -> Result<Vec<Starved>, Stop> {
    let steps = timeline(named, &budget.start())?;
    let taken: Vec<&str> =
        steps[named.instance.loop_start..].iter().flat_map(|step| &step.actions).map(|it| it.text.as_str()).collect();
    let enabled = enabled_in_loop(rules, named, budget)?;
    let mut calls: Vec<&Call> = enabled.iter().flatten().filter(|it| it.1).map(|it| &it.0).collect();
    calls.sort();
    calls.dedup();
    let starved = |call: &Call| {
        let text = Some(call.text(rules, named)).filter(|text| !taken.contains(&text.as_str()))?;
        let is_always_enabled = enabled.iter().all(|state| state.iter().any(|it| it.0 == *call));
        Some(Starved { action: call.action?, text, is_always_enabled })
    };
    Ok(calls.into_iter().filter_map(starved).collect())
}

/// Adds what rules a counterexample out, weak fairness if that is enough. Says whether there was anything to add.
fn assume_more(
    rules: &Arc<Rules>,
    named: &NamedInstance,
    assumptions: &mut Assumptions,
    budget: &Budget,
) -> Result<bool, Stop> {
    let enabled = enabled_in_loop(rules, named, budget)?;
    let mut wanted = Vec::new();
    for call in starved(rules, named, budget)? {
        let fairness = if call.is_always_enabled { Fairness::WeakForEach } else { Fairness::StrongForEach };
        if assumptions.get(&call.action) < Some(&fairness)
            && guards_are_exact(rules, call.action, named, &enabled, budget)?
        {
            wanted.push((call.action, fairness));
        }
    }
    let Some(weakest) = wanted.iter().map(|it| it.1).min() else { return Ok(false) };
    assumptions.extend(wanted.into_iter().filter(|it| it.1 == weakest));
    Ok(true)
}

/// Whether each call of an action whose guards hold in the loop is enabled there. If not, an assumption that is
/// written with the guards would do more than fairness: it would forbid the states in which the action is stuck.
fn guards_are_exact(
    rules: &Rules,
    action: usize,
    named: &NamedInstance,
    enabled: &[Vec<(Call, bool)>],
    budget: &Budget,
) -> Result<bool, Stop> {
    let model = rules.model();
    let Some(func) =
        rules.machine().actions[action].func.filter(|_| text(rules, action, Fairness::WeakForEach).is_some())
    else {
        return Ok(false);
    };
    let guards = guards(model, model[func].body, &[]).unwrap_or_else(|| "no none".to_owned());
    let draft = Typed::draft(model, &guards)?;
    let Ok((overlay, term)) = Overlay::expression(model, &draft, &model[func].parameters) else { return Ok(false) };
    with_evaluator(named, model.under(&overlay), &budget.start(), |evaluator| {
        let parameters = evaluator.variables(&model[func].declarations);
        for (state, enabled) in (named.instance.loop_start..).zip(enabled) {
            let is_exact = evaluator.each_binding(&parameters, &Scope::at(state), false, &mut |evaluator, scope| {
                let arguments = scope.slots.iter().map(|slot| slot.value.clone()).collect();
                let call = Call { action: Some(action), arguments };
                Ok(evaluator.truth(term, scope)? == Some(false) || enabled.iter().any(|it| it.0 == call))
            })?;
            if !is_exact {
                return Ok(false);
            }
        }
        Ok(true)
    })
}

/// `None` for an action that has no name, or takes a set.
fn text(rules: &Rules, action: usize, fairness: Fairness) -> Option<String> {
    let model = rules.model();
    let func = &model[rules.machine().actions[action].func?];
    if func.declarations.iter().any(|&decl| model[model[decl].operands[0]].op != Op::Mult(Mult::One)) {
        return None;
    }
    let decls: Vec<&str> = func.declarations.iter().map(|&decl| model.sources.text(model.view().span(decl))).collect();
    let decls = decls.join(", ");
    let names: Vec<&str> = func.parameters.iter().map(|(name, _)| name.as_str()).collect();
    let call = if names.is_empty() { func.name.to_string() } else { format!("{}[{}]", func.name, names.join(", ")) };
    let is_for_each = matches!(fairness, Fairness::WeakForEach | Fairness::StrongForEach) && !names.is_empty();
    let some = if is_for_each || names.is_empty() { String::new() } else { format!("some {decls} | ") };
    let often = if fairness <= Fairness::WeakForEach { "eventually always" } else { "always eventually" };
    let taken =
        if some.is_empty() { format!("always eventually {call}") } else { format!("always eventually ({some}{call})") };
    let formula = match guards(model, func.body, &[]) {
        Some(guards) => format!("({often} ({some}{guards})) implies {taken}"),
        None => taken,
    };
    let varies = func.declarations.iter().any(|&decl| model.view().traits(decl).flags.contains(Flags::VARYING));
    Some(match is_for_each {
        true if varies => format!("always (all {decls} | {formula})"),
        true => format!("all {decls} | {formula}"),
        false => formula,
    })
}

fn texts(rules: &Rules, assumptions: &Assumptions) -> Vec<String> {
    assumptions.iter().filter_map(|(&action, &fairness)| text(rules, action, fairness)).collect()
}

/// The model with the assumptions as facts.
fn assuming(rules: &Rules, assumptions: &Assumptions) -> Result<Overlay, Stop> {
    let model = rules.model();
    let facts = texts(rules, assumptions).into_iter().map(|text| Typed::draft(model, &text).map(fact));
    let facts: Vec<_> = facts.collect::<Result<_, _>>()?;
    Ok(Overlay::new(model, facts.iter().map(|draft| (model.files[0].root, draft)))?)
}

fn find_counterexample(rules: &Rules, assumptions: &Assumptions, budget: &Budget) -> Result<Option<Instance>, Stop> {
    let overlay = assuming(rules, assumptions)?;
    let question = Question { view: rules.model().under(&overlay), ..rules.suite.question(rules.test)? };
    let semantics = rules.suite.settings.semantics;
    match rules.suite.tests[rules.test].is_unbounded {
        true => crate::prove::decide(question, semantics, budget, &mut |_| Ok(())),
        false => Engine::new(semantics).find(question, &budget.start()),
    }
}

fn weaken(rules: &Rules, assumptions: &mut Assumptions, budget: &Budget) -> Result<(), Stop> {
    let passes = |assumptions: &Assumptions| match find_counterexample(rules, assumptions, budget) {
        Err(Stop::Cancelled) => Err(Stop::Cancelled),
        found => Ok(found == Ok(None)),
    };
    for action in Vec::from_iter(assumptions.keys().copied()) {
        let mut fewer = assumptions.clone();
        fewer.remove(&action);
        if !fewer.is_empty() && passes(&fewer)? {
            *assumptions = fewer;
        }
    }
    for (action, known) in assumptions.clone() {
        let weaker = [Fairness::WeakForSome, Fairness::WeakForEach, Fairness::StrongForSome];
        for fairness in weaker.into_iter().filter(|&fairness| fairness < known) {
            let mut weaker = assumptions.clone();
            weaker.insert(action, fairness);
            if texts(rules, &weaker) == texts(rules, assumptions) || passes(&weaker)? {
                *assumptions = weaker;
                break;
            }
        }
    }
    Ok(())
}

/// Whether the assumptions leave the counterexample's configuration a trace. If not, the check would pass for want
/// of one.
fn has_fair_trace(
    rules: &Rules,
    assumptions: &Assumptions,
    shown: &NamedInstance,
    budget: &Budget,
) -> Result<bool, Stop> {
    let model = rules.model();
    let overlay = assuming(rules, assumptions)?;
    let question = Question { view: model.under(&overlay), ..rules.suite.question(rules.test)? };
    let clock = &budget.start();
    let formulas = model.facts.iter().map(|fact| fact.formula).chain(rules.premises.iter().copied());
    Engine::new(rules.suite.settings.semantics).within(question, question.scopes.most_states(), clock, |space| {
        let mut query = space.build(question.view, clock, |eval| Query::of(eval, formulas))?;
        for relation in Relation::all(model).filter(|relation| !relation.is_var(model.view())) {
            let frame = space.frame();
            let matrix = frame.value(relation, 0);
            let had = shown.instance.states[0].tuples(relation);
            for &(tuple, gate) in matrix.cells().iter().filter(|cell| cell.1 != Gate::TRUE) {
                let was_there = had.contains(&frame.universe.unpack(tuple, matrix.arity));
                query.conjuncts.push(if was_there { gate } else { !gate });
            }
        }
        Ok(space.nearest(&query, &[], Symmetry::Kept, clock)?.is_some())
    })
}
