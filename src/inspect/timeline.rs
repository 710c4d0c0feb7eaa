//! The steps of an instance: which actions hold at each, and what changes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::NamedInstance;
use super::changes::{Change, changes};
use super::evaluator::{Evaluator, Scope, with_evaluator};
use super::walk::{Flow, Walk};
use crate::logic::{Atom, Clock, Instance, Stop, Tuple};
use crate::model::machine::{Action, Idiom, StateMachine};
use crate::model::{Op, Relation, TermId};
use crate::syntax::NodeId;

/// The changes that are taken back one at a time, to see whether an action asks for them.
const MOST_UNDONE: usize = 80;

/// An action with its arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Occurrence {
    /// The predicate's body, or the alternative as it is written.
    pub node: NodeId,
    pub text: String,
    /// Those of its arguments that are single atoms, but for the states.
    pub arguments: Vec<Atom>,
    is_idle: bool,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub from: usize,
    pub to: usize,
    pub actions: Vec<Occurrence>,
    pub changes: Vec<Change>,
}

/// By the moments before and after.
type Occurrences = BTreeMap<(usize, usize), Vec<Occurrence>>;

/// In order. A trace's last step leads back to the start of its loop.
pub fn timeline(named: &NamedInstance, clock: &Clock) -> Result<Vec<Step>, Stop> {
    let (machines, count) = (named.model().state_machines(), named.projection.moments.len());
    let machine = machines.iter().find(|machine| machine.idiom.state_sig() == named.projection.sig);
    let mut found = machine.map(|machine| occurrences(named, machine, None, clock)).transpose()?.unwrap_or_default();
    let pairs: Vec<(usize, usize)> = match machine.map(|machine| machine.idiom) {
        _ if named.is_trace() => (0..count).map(|state| (state, named.instance.successor(state))).collect(),
        Some(Idiom::Operations(_)) => chained(found.keys().copied().collect()),
        _ => (1..count).map(|moment| (moment - 1, moment)).collect(),
    };
    let (moments, mut steps, mut undone) = (&named.projection.moments, Vec::new(), 0);
    for (from, to) in pairs {
        let mut actions = found.remove(&(from, to)).unwrap_or_default();
        let mut changes = changes(named, &moments[from], &moments[to]);
        for change in changes.iter_mut().filter(|_| !actions.is_empty()) {
            let Some(machine) = machine.filter(|machine| !machine.derived.contains(&change.relation)) else { continue };
            if undone == MOST_UNDONE {
                break;
            }
            undone += 1;
            let without = named.with_instance(Arc::new(undo(named, change, to)));
            let still = occurrences(&without, machine, Some(from), clock)?.remove(&(from, to)).unwrap_or_default();
            // What no action speaks of may be the business of some other fact.
            change.is_unasked = actions.iter().all(|action| still.contains(action))
                && (is_set_by_actions(machine, change.relation) || obeys_facts(&without, clock)?);
        }
        if actions.iter().any(|action| !action.is_idle) {
            actions.retain(|action| !action.is_idle);
        }
        steps.push(Step { from, to, actions, changes });
    }
    Ok(steps)
}

fn is_set_by_actions(machine: &StateMachine, relation: Relation) -> bool {
    let mut lines = machine.actions.iter().flat_map(|action| &action.lines);
    lines.any(|line| line.writes.contains(&relation))
}

fn obeys_facts(named: &NamedInstance, clock: &Clock) -> Result<bool, Stop> {
    with_evaluator(named, named.model().view(), clock, |evaluator| {
        for fact in &named.model().facts {
            if evaluator.truth(fact.formula, &Scope::at(0))? != Some(true) {
                return Ok(false);
            }
        }
        Ok(true)
    })
}

/// Steps between any two states, with each one that starts where another ends put after it.
fn chained(mut left: Vec<(usize, usize)>) -> Vec<(usize, usize)> {
    let mut chain: Vec<(usize, usize)> = Vec::new();
    while !left.is_empty() {
        let follows = left.iter().position(|step| chain.last().is_some_and(|last| last.1 == step.0));
        let starts = || left.iter().position(|step| left.iter().all(|other| other == step || other.1 != step.0));
        chain.push(left.remove(follows.or_else(starts).unwrap_or(0)));
    }
    chain
}

/// The instance with one change at a moment taken back.
fn undo(named: &NamedInstance, change: &Change, moment: usize) -> Instance {
    let (mut instance, projection) = ((*named.instance).clone(), &named.projection);
    let state = &mut instance.states[if projection.sig.is_some() { 0 } else { moment }];
    match change.relation {
        Relation::Sig(sig) => {
            let atoms = &mut state.sigs[sig.index()];
            atoms.retain(|&atom| change.gained.iter().all(|tuple| tuple[0] != atom));
            atoms.extend(change.lost.iter().map(|tuple| tuple[0]));
            atoms.sort();
        }
        Relation::Field(field) => {
            let whole = |tuple: &Tuple| {
                let mut tuple = tuple.clone();
                projection.columns[field.index()]
                    .into_iter()
                    .for_each(|column| tuple.insert(column, projection.atoms[moment]));
                tuple
            };
            let tuples = &mut state.fields[field.index()];
            tuples.retain(|tuple| change.gained.iter().all(|gained| whole(gained) != *tuple));
            tuples.extend(change.lost.iter().map(whole));
            tuples.sort();
        }
    }
    instance
}

/// The actions that hold where the test and the facts come to them. With `only`, just those that start at that moment.
fn occurrences(
    named: &NamedInstance,
    machine: &StateMachine,
    only: Option<usize>,
    clock: &Clock,
) -> Result<Occurrences, Stop> {
    let mut search = Search { named, machine, only, found: Occurrences::new() };
    let over_states = |id| machine.transitions.iter().find(|transition| transition.formula == id)?.state;
    let is_action = |id| machine.actions.iter().any(|action| action.formula == id);
    let is_wanted = |id| is_action(id) || over_states(id).is_some();
    with_evaluator(named, named.model().view(), clock, |evaluator| {
        Walk::taken(&is_wanted).all(evaluator, 0, &mut |evaluator, id, scope| {
            let Some((slot, is_after)) = over_states(id) else { return search.note(evaluator, id, scope, None) };
            let (decls, body) = named.model()[id].binder();
            evaluator.each_binding(&evaluator.variables(decls), scope, false, &mut |evaluator, inner| {
                let moment = inner.slots.get(slot).and_then(|slot| named.projection.moment_of(&slot.value));
                let from = moment.and_then(|moment| moment.checked_sub(usize::from(is_after)));
                if from.is_none() || only.is_some_and(|only| Some(only) != from) {
                    return Ok(true);
                }
                Walk::taken(&is_action)
                    .term(evaluator, body, inner, &mut |evaluator, id, scope| search.note(evaluator, id, scope, from))
            })?;
            Ok(Flow::Skip)
        })?;
        search.try_all_arguments(evaluator)
    })?;
    Ok(search.found)
}

struct Search<'s> {
    named: &'s NamedInstance,
    machine: &'s StateMachine,
    only: Option<usize>,
    found: Occurrences,
}

impl Search<'_> {
    /// `from` is the moment that the transition around the action has come to.
    fn note(
        &mut self,
        evaluator: &mut Evaluator,
        id: TermId,
        scope: &Scope,
        from: Option<usize>,
    ) -> Result<Flow, Stop> {
        let Some(action) = self.machine.actions.iter().find(|action| action.formula == id) else {
            return Ok(Flow::Enter);
        };
        let moment = |slot: usize| self.named.projection.moment_of(&scope.slots.get(slot)?.value);
        let step = match action.states {
            _ if self.machine.idiom == Idiom::Primes => Some((scope.state, self.named.instance.successor(scope.state))),
            Some((before, after)) => moment(before).zip(moment(after)),
            None => from.map(|from| (from, from + 1)),
        };
        if let Some(step) = step.filter(|step| self.only.is_none_or(|only| only == step.0))
            && evaluator.truth(id, scope)? == Some(true)
        {
            let (occurrence, known) = (self.occurrence(action, scope), self.found.entry(step).or_default());
            if !known.contains(&occurrence) {
                known.push(occurrence);
            }
        }
        Ok(Flow::Skip)
    }

    fn occurrence(&self, action: &Action, scope: &Scope) -> Occurrence {
        let model = self.named.model();
        let is_state = |slot: usize| action.states.is_some_and(|states| [states.0, states.1].contains(&slot));
        let arguments = scope.slots.iter().enumerate().filter(|&(slot, _)| !is_state(slot));
        let singles = arguments.clone().filter(|(_, slot)| slot.value.len() == 1 && slot.value[0].len() == 1);
        let atoms = singles.map(|(_, slot)| slot.value[0][0]).collect();
        let arguments: Vec<&str> = arguments.map(|(_, slot)| slot.shown.as_str()).collect();
        let text = match action.func {
            Some(func) if arguments.is_empty() => model[func].name.to_string(),
            Some(func) => format!("{}[{}]", model[func].name, arguments.join(", ")),
            None => model.excerpt(model.view().span(action.case.unwrap_or(action.formula))),
        };
        Occurrence { node: model[action.formula].node, text, arguments: atoms, is_idle: action.is_idle() }
    }

    /// For the steps of a trace at which no formula calls an action.
    fn try_all_arguments(&mut self, evaluator: &mut Evaluator) -> Result<(), Stop> {
        let model = self.named.model();
        let states = 0..if self.machine.idiom == Idiom::Primes { self.named.instance.states.len() } else { 0 };
        let is_open = |&state: &usize| {
            self.found.keys().all(|step| step.0 != state) && self.only.is_none_or(|only| only == state)
        };
        for state in states.filter(is_open).collect::<Vec<_>>() {
            for (action, func) in self.machine.actions.iter().filter_map(|action| Some((action, action.func?))) {
                evaluator.each_binding(
                    &evaluator.variables(&model[func].declarations),
                    &Scope::at(state),
                    false,
                    &mut |evaluator, scope| self.note(evaluator, action.formula, scope, None).map(|_| true),
                )?;
            }
        }
        Ok(())
    }
}

/// The disjuncts, conclusions and branches that the instance comes to and never takes.
pub fn untaken(named: &NamedInstance, clock: &Clock) -> Result<Vec<NodeId>, Stop> {
    let model = named.model();
    let (mut met, mut taken) = (BTreeSet::new(), BTreeSet::new());
    let is_choice =
        |id: TermId| matches!(model[id].op, Op::Or | Op::IfElse | Op::Binary(crate::syntax::Binary::Implies));
    let mut walk = Walk::taken(&is_choice);
    with_evaluator(named, model.view(), clock, |evaluator| {
        walk.all(evaluator, 0, &mut |evaluator, id, scope| {
            let (parts, is_or) = (&model[id].operands, model[id].op == Op::Or);
            // A disjunction that fails has no branch to take, and is the very thing to look at.
            let fails = is_or && evaluator.truth(id, scope)? != Some(true);
            for (at, &part) in parts.iter().enumerate().skip(usize::from(!is_or)) {
                let (condition, wanted) = if is_or { (part, true) } else { (parts[0], at == 1) };
                met.insert(model[part].node);
                if fails || evaluator.truth(condition, scope)? != Some(!wanted) {
                    taken.insert(model[part].node);
                }
            }
            Ok(Flow::Enter)
        })
    })?;
    Ok(met.difference(&taken).copied().filter(|_| !walk.is_cut_short()).collect())
}
