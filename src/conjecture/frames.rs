//! Frame conditions that an action lacks.

use smol_str::SmolStr;

use super::states::{Step, is_set};
use crate::model::machine::{Action, Line, Purpose};
use crate::model::{Model, Relation};
use crate::mutate::Site;
use crate::mutate::names::{Named, fresh_names};
use crate::syntax::build::{EQUAL, binary, copy, declaration, name};
use crate::syntax::{Binary, Draft, Kind, Quantifier};

/// A variable that is this free, or less, is given a value at some atom.
const PARTLY_FREE: f64 = 0.5;

#[derive(Clone)]
pub struct Frame {
    pub variable: Relation,
    pub extent: Extent,
    pub condition: Draft,
}

#[derive(Clone, PartialEq)]
pub enum Extent {
    Whole,
    At(SmolStr),
    Except(SmolStr),
}

/// For each variable that the step at `site` may leave free: that it stays, as a whole, at an atom, or at all others.
pub(super) fn possible(site: &Site) -> Vec<Frame> {
    let Some(step) = Step::at(site) else { return Vec::new() };
    let mut frames = Vec::new();
    for target in step.free().into_iter().flat_map(|variable| step.targets(variable)) {
        let variable = target.variable;
        let owner = step.atoms.iter().find(|atom| Some(&atom.name) == target.owner.as_ref());
        if !is_set(site, &target.next) {
            let extent = target.owner.map_or(Extent::Whole, Extent::At);
            frames.push(Frame { variable, extent, condition: binary(EQUAL, target.next, target.now) });
        }
        frames.extend(owner.and_then(|owner| at_all_others(site, &step, variable, owner)));
    }
    frames
}

/// `all other: Sig - owner | other.variable' = other.variable`.
fn at_all_others(site: &Site, step: &Step, variable: Relation, owner: &Named) -> Option<Frame> {
    let model = site.model;
    let &[sig] = owner.ty.tuples().next()? else { return None };
    let other = Named { name: fresh_names(site, &[sig]).remove(0), ..owner.clone() };
    let there = step.target(variable, Some(&other))?;
    let rest = binary(Binary::Difference, name(model[sig].name.clone()), name(owner.name.clone()));
    let each = declaration(std::slice::from_ref(&other.name), rest, model.ast[site.node].span);
    let condition = Draft::New(Kind::Quantified(Quantifier::All), vec![each, binary(EQUAL, there.next, there.now)]);
    Some(Frame { variable, extent: Extent::Except(owner.name.clone()), condition })
}

/// One condition for each variable of which the action at `site` says nothing in the next state, or speaks at one atom only.
pub fn missing(site: &Site) -> Vec<Frame> {
    let model = site.model;
    let Some(step) = Some(site).filter(|site| site.has_lines()).and_then(Step::at) else { return Vec::new() };
    let Some(action) = step.action.filter(|_| is_outermost_of_action(site)) else { return Vec::new() };
    let free = step.machine.left_free(model.view(), action);
    let is_missing = |frame: &Frame| {
        let mut lines = action.lines.iter().filter(|line| line.writes.contains(&frame.variable));
        match &frame.extent {
            Extent::Whole => lines.next().is_none(),
            Extent::At(_) => false,
            Extent::Except(atom) => {
                let is_partly_set = free.iter().any(|&(own, free)| own == frame.variable && free < PARTLY_FREE);
                is_partly_set && lines.all(|line| is_about(model, line, atom))
            }
        }
    };
    possible(site).into_iter().filter(is_missing).collect()
}

fn is_outermost_of_action(site: &Site) -> bool {
    let mut around = site.model.ast.ancestors(site.node).skip(1).map(|above| Site::new(site.model, above));
    around.all(|around| !around.has_lines() || Step::at(&around).is_none_or(|outer| outer.action.is_none()))
}

/// Whether a line names a variable, and on the left if it is an equation.
fn is_about(model: &Model, line: &Line, variable: &SmolStr) -> bool {
    let node = model[line.formula].node;
    let subject = if model.ast[node].kind == Kind::Binary(EQUAL) { model.ast[node].children[0] } else { node };
    model.ast.subtree(subject).any(|below| matches!(&model.ast[below].kind, Kind::Name(name) if name == variable))
}

/// Frame conditions as the author would write them: by a call, where a sibling of the action has one for just these.
pub fn written(site: &Site, frames: &[Frame]) -> Vec<Draft> {
    let model = site.model;
    let mut left: Vec<&Frame> = frames.iter().collect();
    let mut calls = Vec::new();
    let actions: &[Action] = Step::at(site).map_or(&[], |step| &step.machine.actions);
    let is_plain_call = |line: &&Line| {
        let callee = model.own_callee(line.formula);
        line.purpose == Purpose::Frame && callee.is_some_and(|func| model[func].parameters.is_empty())
    };
    let mut helpers: Vec<&Line> = actions.iter().flat_map(|action| &action.lines).filter(is_plain_call).collect();
    helpers.sort_by_key(|line| std::cmp::Reverse(line.writes.len()));
    for helper in helpers.into_iter().filter(|line| !line.writes.is_empty()) {
        let is_wanted = |variable| left.iter().any(|frame| frame.variable == variable && frame.extent == Extent::Whole);
        if helper.writes.iter().copied().all(is_wanted) {
            left.retain(|frame| !helper.writes.contains(&frame.variable));
            calls.push(copy(&model.ast, model[helper.formula].node));
        }
    }
    left.into_iter().map(|frame| frame.condition.clone()).chain(calls).collect()
}
