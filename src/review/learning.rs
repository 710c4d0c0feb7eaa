//! The examples from which the order of surprises is learnt. A model loses one line of its facts, and each surprise of
//! what is left is labelled by whether the author's own model rules it out.

use std::sync::Arc;

use super::arena::Arena;
use super::features::{self, Features};
use super::survey::Status;
use crate::logic::Budget;
use crate::model::Role;
use crate::source::{Edit, Span};
use crate::suite::{Cancelled, Suite, answered};
use crate::syntax::Kind;

/// The lines that are left out of one model, at most. They are spread evenly.
const MOST_LINES: usize = 8;

pub struct Example {
    /// The line that is left out.
    pub omitted: Span,
    pub kind: &'static str,
    pub features: Features,
    pub is_unwanted: bool,
}

pub fn examples(whole: &Arc<Suite>, budget: &Budget) -> Result<Vec<Example>, Cancelled> {
    let model = &*whole.model;
    let is_own_fact = |&node: &_| {
        matches!(model.ast[node].kind, Kind::Fact(_) | Kind::SigFact)
            && model.role(model.ast[node].span.file) == Role::Model
    };
    let bodies = model.paragraphs().filter(is_own_fact).map(|fact| model.body_of(fact));
    let lines: Vec<Span> =
        bodies.flat_map(|body| &model.ast[body].children).map(|&line| model.ast[line].span).collect();
    let mut examples = Vec::new();
    let Some(mut authors) = Arena::choose(whole, budget)? else { return Ok(examples) };
    for &omitted in lines.iter().step_by(lines.len().div_ceil(MOST_LINES).max(1)) {
        let Ok(rest) = model.edited(&[Edit { span: omitted, replacement: "{}".to_owned() }]) else { continue };
        let suite = Arc::new(Suite::new(Arc::new(rest), whole.settings.clone()));
        let Some(mut arena) = Arena::choose(&suite, budget)? else { continue };
        let mut shapes = super::sensible_shapes(&suite.model);
        shapes.retain(|shape| !shape.is_about_steps());
        let Some(statuses) = answered(arena.survey(&shapes, |survey| survey.statuses()))? else { continue };
        let features = features::of_all(&suite.model, &shapes, &statuses);
        let all = shapes.into_iter().zip(features).zip(statuses);
        let (surprises, features): (Vec<_>, Vec<_>) =
            all.filter(|(_, status)| matches!(status, Status::Surprise { .. })).map(|(surprise, _)| surprise).unzip();
        let answers = authors.survey(&surprises, |survey| {
            (0..surprises.len()).map(|index| survey.can_be_broken(index)).collect::<Result<Vec<_>, _>>()
        });
        for ((shape, features), answer) in surprises.iter().zip(features).zip(answered(answers)?.unwrap_or_default()) {
            let example =
                |is_allowed: bool| Example { omitted, kind: shape.kind.name(), features, is_unwanted: !is_allowed };
            examples.extend(answer.map(example));
        }
    }
    Ok(examples)
}
