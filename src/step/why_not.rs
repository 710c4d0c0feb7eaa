//! Why an action cannot be taken: a false guard at the nearest arguments, or else lines that cannot hold together.

use super::stage::Stage;
use super::written::is_same_call;
use super::{Call, Disabled, Rules, Walk};
use crate::inspect::{Evaluator, Flow, Guards, Miss, Scope, nearest, reason_for, with_evaluator};
use crate::logic::{Bit, Gate, Stop};
use crate::model::machine::{Action, Lookahead};
use crate::model::{Op, TermId};
use crate::syntax::NodeId;

/// With `written`, it is about that one call, and `None` if the machine never comes to it.
pub(super) fn why_not(
    walk: &Walk,
    stage: &mut Stage,
    index: usize,
    written: Option<&str>,
) -> Result<Option<Disabled>, Stop> {
    let rules = &*walk.rules;
    let action = &rules.machine().actions[index];
    let name = rules.action_name(action);
    // Guards do not read the next state, so any will do.
    let Some(solution) = stage.path.solve(&[], stage.clock)? else {
        let message = "the declarations and the scopes allow no next state".to_owned();
        return Ok(Some(Disabled { action: index, name, node: rules.model()[action.formula].node, message }));
    };
    let named = stage.named(&solution, Some(&walk.named));
    let parameters = action.func.map_or(0, |func| rules.model()[func].parameters.len());
    let call_of = |scope: &Scope| Call {
        action: Some(index),
        arguments: scope.slots.iter().take(parameters).map(|slot| slot.value.clone()).collect(),
    };
    let accepts = |scope: &Scope| written.is_none_or(|text| is_same_call(&call_of(scope).text(rules, &named), text));
    let (call, guard) = with_evaluator(&named, rules.model().view(), stage.clock, |evaluator| {
        let miss = nearest_miss(walk, action, &accepts, evaluator)?.unwrap_or_default();
        let call = miss.call.as_ref().map(call_of);
        let guard = miss.obstacle.map(|(term, scope, value)| in_words(evaluator, term, &scope, value)).transpose()?;
        Ok((call, guard))
    })?;
    if written.is_some() && call.is_none() {
        return Ok(None);
    }
    let (node, reason) = match guard {
        Some(guard) => guard,
        None => conflict(walk, stage, action, call.as_ref())?,
    };
    let message = match call.map(|call| call.text(rules, &named)) {
        Some(text) if text != name && written.is_none() => format!("the nearest is {text}, but {reason}"),
        _ => reason,
    };
    Ok(Some(Disabled { action: index, name, node, message }))
}

/// Whether a term reads the next state, its variables aside.
fn reads_next(rules: &Rules, id: TermId) -> bool {
    let model = rules.model();
    let Some(sig) = rules.state_sig() else { return model.view().lookahead(id, &[]) != Lookahead::NONE };
    let is_of_order = |&id: &TermId| match model[id].op {
        Op::Call(func) if model.own_callee(id).is_none() => {
            let mut columns = model[id].ty.tuples().flatten();
            model[func].name != "first" && columns.any(|&column| column == sig)
        }
        op => op == Op::Sig(sig),
    };
    model.reachable([id]).iter().any(is_of_order)
}

fn nearest_miss(
    walk: &Walk,
    action: &Action,
    accepts: &dyn Fn(&Scope) -> bool,
    evaluator: &mut Evaluator,
) -> Result<Option<Miss>, Stop> {
    let rules = &*walk.rules;
    let model = rules.model();
    let roots = if rules.has_steps() { &rules.formulas[..] } else { &[action.formula] };
    let leading = model.leading_to(roots, &[action.formula]);
    let next = rules.state_atom(walk.now() + 1);
    let guards =
        Guards { action: action.formula, leading: &leading, reads_next: &|id| reads_next(rules, id), accepts, next };
    let mut misses = Vec::new();
    // Tries each binding of `decls` that gives `states` the atoms of these moments.
    let mut try_bindings =
        |evaluator: &mut Evaluator, decls: &[TermId], body, scope: &Scope, states: &[(usize, usize)]| {
            evaluator.each_binding(&evaluator.variables(decls), scope, false, &mut |evaluator, inner| {
                let is_at = |&(slot, moment): &(usize, usize)| {
                    evaluator.named.projection.moment_of(&inner.slots[slot].value) == Some(moment)
                };
                if states.iter().all(is_at) {
                    misses.push(nearest(evaluator, body, inner, Some(&guards))?);
                }
                Ok(true)
            })
        };
    let start = Scope::at(walk.state());
    if let Some(func) = action.func.filter(|_| !rules.has_steps()) {
        let states = action.states.map(|(before, after)| vec![(before, walk.now()), (after, walk.now() + 1)]);
        try_bindings(evaluator, &model[func].declarations, action.formula, &start, &states.unwrap_or_default())?;
    }
    let transition = |id: TermId| rules.machine().transitions.iter().find(|transition| transition.formula == id);
    let is_wanted = |id: TermId| transition(id).is_some() && leading.contains(&id);
    for &formula in rules.formulas.iter().filter(|formula| leading.contains(formula)) {
        crate::inspect::Walk::everywhere(&is_wanted).term(
            evaluator,
            formula,
            &start,
            &mut |evaluator, id, scope| {
                let (decls, body) = model[id].binder();
                let state = transition(id).and_then(|transition| transition.state);
                let state = state.map(|(slot, is_after)| (slot, walk.now() + usize::from(is_after)));
                try_bindings(evaluator, decls, body, scope, state.as_slice())?;
                Ok(Flow::Skip)
            },
        )?;
    }
    Ok(misses.into_iter().min_by_key(Miss::distance))
}

/// A line that has `value`, and is in the way.
fn in_words(evaluator: &mut Evaluator, id: TermId, scope: &Scope, value: bool) -> Result<(NodeId, String), Stop> {
    let named = evaluator.named;
    let model = named.model();
    let quote = |id: TermId| model.excerpt(model.view().span(id));
    if value {
        return Ok((model[id].node, format!("`{}` holds, so another branch is taken", quote(id))));
    }
    if let Op::Quantified(..) = model[id].op {
        let decls = model[id].binder().0;
        for count in 1..=decls.len() {
            let variables = evaluator.variables(&decls[..count]);
            let is_empty = evaluator.each_binding(&variables, scope, false, &mut |_, _| Ok(false))?;
            if is_empty {
                let decl = decls[count - 1];
                return Ok((model[decl].node, format!("`{}` has nothing to choose from", quote(decl))));
            }
        }
    }
    let reason = reason_for(evaluator, id, scope, false)?;
    let sentence = match reason.culprits()[..] {
        [inner] if inner.node != reason.node => format!("`{}` is false, since {}", quote(id), inner.statement(named)),
        _ => reason.statement(named),
    };
    Ok((model[id].node, sentence))
}

/// For an action whose guards hold: its line that cannot hold, and what forbids that.
fn conflict(walk: &Walk, stage: &mut Stage, action: &Action, call: Option<&Call>) -> Result<(NodeId, String), Stop> {
    let model = walk.rules.model();
    let unknown = (model[action.formula].node, "no next state satisfies it and the facts".to_owned());
    let occurrences = stage.occurrences(walk.now())?;
    let mut own = occurrences.iter().filter(|occurrence| occurrence.action == action.formula);
    let is_nearest = |occurrence: &&_| call.is_some_and(|call| stage.has_arguments(occurrence, call) == Gate::TRUE);
    let Some(occurrence) = own.find(is_nearest) else { return Ok(unknown) };
    // The transition comes last, so that it is blamed only if nothing else will do.
    let mut rules = stage.in_force.clone();
    rules.retain(|rule| rule.1 != Gate::TRUE);
    rules.sort_by_key(|rule| walk.rules.has_transition(rule.0));
    let rules = rules.into_iter().map(|(formula, gate)| (model[formula].node, gate));
    let (nodes, gates): (Vec<NodeId>, Vec<Gate>) = occurrence.lines.iter().copied().chain(rules).unzip();
    let blamed = stage.path.conflict(&gates, stage.clock)?.unwrap_or_default();
    let Some((&first, others)) = blamed.split_first().filter(|(first, _)| **first < occurrence.lines.len()) else {
        return Ok(unknown);
    };
    let quote = |node: NodeId| format!("`{}`", model.excerpt(model.ast[node].span));
    let cite = |&other: &usize| {
        format!("{} (line {})", quote(nodes[other]), model.sources.position(model.ast[nodes[other]].span).line)
    };
    let obstacle = match others {
        [] => "in any next state that the declarations and the scopes allow".to_owned(),
        _ => format!("together with {}", others.iter().map(cite).collect::<Vec<_>>().join(" and ")),
    };
    Ok((nodes[first], format!("{} cannot hold {obstacle}", quote(nodes[first]))))
}
