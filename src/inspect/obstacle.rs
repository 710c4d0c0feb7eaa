//! Why a test has no instance: its core with each place once, and how far a trace gets.

use std::collections::BTreeMap;
use std::sync::Arc;

use smol_str::SmolStr;

use super::timeline::{Step, timeline};
use super::{NamedInstance, Origin, Projection};
use crate::logic::{Budget, Instance, Scopes, Stop};
use crate::model::machine::Idiom;
use crate::model::{Overlay, ScopeSpec, SigScope};
use crate::solve::{Core, Cores, Engine, Question};
use crate::suite::Suite;
use crate::syntax::NodeId;
use crate::syntax::build::constant;

/// The values of one variable that are listed.
const VALUES: usize = 4;

/// The propagations for one question about how far a trace gets.
const WORK: u64 = 10_000_000;

pub struct Obstacle {
    /// The nodes of the core in source order, each with its cases in words.
    pub places: Vec<(NodeId, String)>,
    /// The core may be larger than it need be.
    pub is_unfinished: bool,
    /// Present if the facts themselves have no trace of full length.
    pub stuck: Option<Stuck>,
}

pub struct Stuck {
    /// As many as any trace can take.
    pub steps: Vec<Step>,
    /// What it has after those steps means nothing.
    pub trace: NamedInstance,
}

pub fn obstacle(suite: &Arc<Suite>, test: usize, budget: &Budget) -> Result<Obstacle, Stop> {
    let core = suite.cores(test, budget)?.core(&[], budget)?.unwrap_or_default();
    if suite.tests[test].is_unbounded {
        return Ok(Obstacle { places: places(suite, &core), is_unfinished: core.is_unfinished, stuck: None });
    }
    let stuck = match furthest(suite, test, &budget.allowing(WORK)) {
        Err(Stop::Cancelled) => return Err(Stop::Cancelled),
        found => found.ok().flatten(),
    };
    let told = |(count, trace): (usize, Instance)| {
        let trace = NamedInstance::new(suite.clone(), test, trace.into(), Origin::Freed);
        Ok::<_, Stop>(Stuck { steps: timeline(&trace, &budget.start())?.into_iter().take(count).collect(), trace })
    };
    let stuck = stuck.map(told).transpose()?;
    Ok(Obstacle { places: places(suite, &core), is_unfinished: core.is_unfinished, stuck })
}

/// Each node of a core once, with the values that each of its variables takes.
pub fn places(suite: &Suite, core: &Core) -> Vec<(NodeId, String)> {
    let mut by_node: BTreeMap<NodeId, Vec<(SmolStr, Vec<String>)>> = BTreeMap::new();
    for member in &core.members {
        let variables = by_node.entry(member.node).or_default();
        let state = member.state.map(|state| (SmolStr::new_static("state"), state.to_string()));
        for (name, value) in member.bindings.iter().cloned().chain(state) {
            match variables.iter_mut().find(|(known, _)| *known == name) {
                Some((_, values)) if values.contains(&value) => {}
                Some((_, values)) => values.push(value),
                None => variables.push((name, vec![value])),
            }
        }
    }
    let fold = |(name, mut values): (SmolStr, Vec<String>)| {
        values.sort_by_key(|value| (value.len(), value.clone()));
        match values.len() {
            ..=VALUES => format!("{name} = {}", values.join(", ")),
            count => format!("{name} = {} … {} ({count})", values[0], values[count - 1]),
        }
    };
    let mut places: Vec<_> = by_node
        .into_iter()
        .map(|(node, cases)| (node, Vec::from_iter(cases.into_iter().map(fold)).join("; ")))
        .collect();
    places.sort_by_key(|&(node, _)| suite.model.ast[node].span);
    places
}

/// The longest beginning of a trace that the facts allow, if they allow one and no whole trace.
fn furthest(suite: &Suite, test: usize, budget: &Budget) -> Result<Option<(usize, Instance)>, Stop> {
    let (model, semantics, machines) = (&*suite.model, suite.settings.semantics, suite.model.state_machines());
    if machines
        .first()
        .is_none_or(|machine| matches!(machine.idiom, Idiom::Operations(_)) || machine.transitions.is_empty())
    {
        return Ok(None);
    }
    let ((overlay, goal), own) = (Overlay::expression(model, &constant(true), &[])?, suite.question(test)?);
    let (facts, mut engine, mut furthest) =
        (Question { view: model.under(&overlay), goal, ..own }, Engine::new(semantics), None);
    if engine.find(facts, &budget.start())?.is_some() {
        return Ok(None);
    }
    let Some(sig) = Projection::usual_sig(model, None) else {
        let mut cores = Cores::new(facts, &[], semantics, budget)?;
        let states: Vec<_> =
            (0..cores.len()).map(|index| cores.member(index).and_then(|member| member.state)).collect();
        for steps in 0..own.scopes.most_states() {
            let early = (0..states.len()).filter(|&index| states[index] < Some(steps));
            let Some(trace) = cores.instance_of(early, budget)? else { return Ok(furthest) };
            furthest = Some((steps, trace));
        }
        // Every step can be taken, and only the loop cannot be closed.
        return Ok(None);
    };
    for count in 1..own.scopes.atoms[sig.index()] {
        let old = &suite.command(test).scope;
        let spec: ScopeSpec = old.with(SigScope { sig, count, exactly: false });
        let scopes = &Arc::new(Scopes::new(model.view(), &spec, own.goal)?);
        furthest = engine
            .find(Question { scopes, ..facts }, &budget.start())?
            .map(|trace| (count as usize - 1, trace))
            .or(furthest);
    }
    Ok(furthest)
}
