//! The examples from which the order of surprises is learnt. A model loses one line, and each surprise of what is left
//! is labelled by whether the author's own model rules it out.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::arena::Arena;
use super::features::{self, Features};
use super::survey::Status;
use super::{order, sensible_shapes, violation};
use crate::conjecture::Shape;
use crate::hints::written_scope;
use crate::logic::{Budget, Stop};
use crate::model::{Model, Role};
use crate::source::Edit;
use crate::suite::{Cancelled, Suite, answered};
use crate::syntax::build::copy;
use crate::syntax::{Kind, NodeId};

/// The lines of facts that are left out of one model, at most. They are spread evenly.
const MOST_LINES: usize = 12;

/// A line that is left out, and all that the model then allows.
#[derive(Serialize)]
pub struct Omission {
    pub line: String,
    pub surprises: Vec<Example>,
}

#[derive(Serialize)]
pub struct Example {
    pub kind: String,
    pub sentence: String,
    pub features: Features,
    pub is_unwanted: bool,
}

pub fn omissions(suite: &Arc<Suite>, budget: &Budget) -> Result<Vec<Omission>, Cancelled> {
    let mut omissions = Vec::new();
    let Some(whole) = without_tests(suite, budget)? else { return Ok(omissions) };
    let Some(arena) = Arena::choose(&whole, budget)? else { return Ok(omissions) };
    let model = &*whole.model;
    let mut author = Author { arena, statuses: FxHashMap::default() };
    let lines = lines_of_facts(model);
    for &line in lines.iter().step_by(lines.len().div_ceil(MOST_LINES).max(1)) {
        omissions.extend(answered(author.leave_out(line))?.flatten());
    }
    Ok(omissions)
}

/// The model as one would have it who only looks at instances: its one command is an empty `run`.
fn without_tests(suite: &Arc<Suite>, budget: &Budget) -> Result<Option<Arc<Suite>>, Cancelled> {
    let model = &*suite.model;
    let Some(arena) = Arena::choose(suite, budget)? else { return Ok(None) };
    let kept = suite.command(arena.test);
    let scope = if kept.scope == Default::default() { String::new() } else { written_scope(model, &kept.scope) };
    let edit = |node: NodeId| Edit {
        span: model.ast[node].span,
        replacement: if node == kept.node { format!("run {{}} {scope}") } else { String::new() },
    };
    Ok(edited(suite, &Vec::from_iter(model.commands.iter().map(|command| edit(command.node)))))
}

fn edited(suite: &Suite, edits: &[Edit]) -> Option<Arc<Suite>> {
    let model = suite.model.edited(edits).ok()?;
    Some(Arc::new(Suite::new(Arc::new(model), suite.settings.clone())))
}

fn lines_of_facts(model: &Model) -> Vec<NodeId> {
    let is_own_fact = |&node: &NodeId| {
        matches!(model.ast[node].kind, Kind::Fact(_) | Kind::SigFact)
            && model.role(model.ast[node].span.file) == Role::Model
    };
    let bodies = model.paragraphs().filter(is_own_fact).map(|fact| model.body_of(fact));
    bodies.flat_map(|body| model.ast[body].children.iter().copied()).collect()
}

/// The whole model, which says what was meant.
struct Author<'a> {
    arena: Arena<'a>,
    /// By the text of a shape's formula.
    statuses: FxHashMap<String, Status>,
}

impl Author<'_> {
    fn statuses_of(&mut self, shapes: &[Shape]) -> Result<Vec<Status>, Stop> {
        let model = &*self.arena.suite.model;
        let text = |shape: &Shape| violation::text(model, shape);
        let new: Vec<Shape> =
            shapes.iter().filter(|shape| !self.statuses.contains_key(&text(shape))).cloned().collect();
        if !new.is_empty() {
            let found = self.arena.survey(&new, |survey| survey.statuses())?;
            self.statuses.extend(new.iter().map(text).zip(found));
        }
        Ok(shapes.iter().map(|shape| self.statuses[&text(shape)]).collect())
    }

    /// `None` if the rest of the model implies the line.
    fn leave_out(&mut self, line: NodeId) -> Result<Option<Omission>, Stop> {
        let whole = self.arena.suite;
        let span = whole.model.ast[line].span;
        let Some(rest) = edited(whole, &[Edit { span, replacement: "{}".to_owned() }]) else { return Ok(None) };
        let Some(mut arena) = Arena::choose(&rest, self.arena.budget).map_err(|Cancelled| Stop::Cancelled)? else {
            return Ok(None);
        };
        let model = &*rest.model;
        let mut shapes = sensible_shapes(model);
        shapes.retain(|shape| !shape.is_about_steps());
        let meant = self.statuses_of(&shapes)?;

        // With a line less, most of what the solver has said of the whole model stands.
        let stands = |status: Status| {
            matches!(status, Status::Declared | Status::Unknown | Status::Surprise { leaves_room: true })
        };
        let doubtful: Vec<usize> = (0..shapes.len()).filter(|&index| !stands(meant[index])).collect();
        let asked: Vec<Shape> = doubtful.iter().map(|&index| shapes[index].clone()).collect();
        let paragraph = &whole.model.ast[whole.model.paragraph_of(line)].kind;
        let answers = arena.survey(&asked, |survey| {
            let is_closed = matches!(paragraph, Kind::Fact(_));
            let is_implied = is_closed && survey.implies_formula(&copy(&whole.model.ast, line))?;
            if is_implied { Ok(None) } else { survey.statuses().map(Some) }
        })?;
        let Some(answers) = answers else { return Ok(None) };
        let mut statuses = meant.clone();
        for (index, answer) in doubtful.into_iter().zip(answers) {
            statuses[index] = answer;
        }

        let features = features::of_all(model, &shapes, &statuses);
        let example = |(index, features): (usize, Features)| Example {
            kind: order::key(shapes[index].kind),
            sentence: shapes[index].allowed(),
            features,
            is_unwanted: meant[index] == Status::Enforced,
        };
        let is_surprise = |(index, _): &(usize, Features)| matches!(statuses[*index], Status::Surprise { .. });
        Ok(Some(Omission {
            line: whole.model.excerpt(span),
            surprises: features.into_iter().enumerate().filter(is_surprise).map(example).collect(),
        }))
    }
}
