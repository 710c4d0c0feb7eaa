//! What does the model allow that its author may not expect?
//!
//! [`conjecture`](crate::conjecture) supplies constraints of the shapes that authors write. One is a *surprise* if the
//! solver finds both an instance that breaks it and one that is not trivial and keeps it. `order` tells how likely the
//! author is to have meant it, from what `features` notices.

mod arena;
mod choice;
mod features;
mod findings;
mod forbid;
mod learning;
mod order;
mod survey;
#[cfg(test)]
mod tests;
mod variety;
mod violation;

use std::sync::Arc;

pub use findings::{Findings, findings};
pub use forbid::{Prohibition, forbid};
pub use learning::omissions;
pub use variety::Variety;

use crate::conjecture::{MOST_FIELDS, MOST_SIGS, Shape, ShapeKind, all_shapes, is_moment};
use crate::generate::{Question, Scenario, Script, Vocabulary};
use crate::inspect::Row;
use crate::logic::{Budget, Stop};
use crate::model::{Model, Relation};
use crate::source::Span;
use crate::suite::{Cancelled, Suite, answered};
use crate::syntax::build::list;
use crate::syntax::{Draft, List};
use arena::Arena;
use choice::choose;

/// How many surprises are listed, unless the user asks for more.
pub const USUAL_COUNT: usize = 10;

#[derive(Clone)]
pub struct Surprise {
    /// The constraint that the model lacks.
    shape: Shape,
    /// The declaration that it is most about.
    pub span: Span,
    /// One sentence, with no full stop and with names in backquotes. It is not yet printable.
    pub sentence: String,
    /// A closed formula that holds where the surprise occurs.
    pub formula: String,
    /// An instance that shows it, from which no atom or tuple can go.
    pub scenario: Scenario,
    pub rows: Vec<Row>,
    /// A test of whether it can occur.
    pub script: Script,
}

impl Surprise {
    /// The sentence as plain text.
    pub fn message(&self) -> String {
        self.sentence.replace('`', "")
    }

    /// "Should that be allowed?"
    pub fn question(&self) -> Question {
        Question::about_topic(self.message(), self.scenario.clone(), self.script.clone(), self.rows.clone())
    }

    /// As JSON and the manual have it.
    pub fn kind(&self) -> &'static str {
        self.shape.kind.name()
    }
}

#[derive(Clone, Default)]
pub struct Review {
    /// The likeliest to be unwanted first.
    pub surprises: Vec<Surprise>,
    /// The test in whose scope they occur. `None` if the facts have no instance that could be found.
    pub test: Option<usize>,
    /// The most atoms of a signature that were looked at, if the scope allows more.
    pub most_atoms: Option<u32>,
    /// The model has more fields or signatures than were looked at.
    pub is_too_large: bool,
    /// Some question was too hard for the solver.
    pub gave_up: bool,
    /// More surprises were found than were asked for.
    pub has_more: bool,
}

impl Review {
    /// What a reader should know of the limits of the search.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        if self.test.is_none() {
            caveats.push(
                "No instance of the facts was found in the scope of a command, so there is nothing to review."
                    .to_owned(),
            );
        } else if self.surprises.is_empty() {
            caveats.push("The model allows nothing of the kinds that often surprise an author.".to_owned());
        }
        if let Some(most) = self.most_atoms {
            caveats.push(format!("Instances were searched up to {most} atoms of a signature, or its exact scope."));
        }
        if self.is_too_large {
            caveats.push(format!("Only the first {MOST_FIELDS} fields and {MOST_SIGS} signatures were reviewed."));
        }
        if self.gave_up {
            caveats.push("Some questions were too hard for the solver, so a surprise may be missing.".to_owned());
        }
        caveats
    }
}

/// The first `most` surprises, less those that a command already asks about.
pub fn review(suite: &Arc<Suite>, most: usize, budget: &Budget) -> Result<Review, Cancelled> {
    let Some(mut arena) = Arena::choose(suite, budget)? else { return Ok(Review::default()) };
    let model = &*suite.model;
    let shapes = sensible_shapes(model);
    let fields = Relation::all(model).filter(|relation| matches!(relation, Relation::Field(_))).count();
    let is_too_large = fields > MOST_FIELDS || Relation::all(model).count() - fields > MOST_SIGS;
    let mut review = Review { test: Some(arena.test), most_atoms: arena.most_atoms, is_too_large, ..Review::default() };
    let Some(choice) = answered(arena.survey(&shapes, |survey| choose(survey, model, &shapes, most)))? else {
        return Ok(Review { gave_up: true, ..review });
    };
    review.gave_up = choice.gave_up;
    review.has_more = choice.has_more;
    let vocabulary = Vocabulary::new(model);
    for index in choice.listed {
        match answered(illustrate(&mut arena, &vocabulary, &shapes[index], &review.surprises))?.flatten() {
            Some(surprise) => review.surprises.push(surprise),
            None => review.gave_up = true,
        }
    }
    Ok(review)
}

fn sensible_shapes(model: &Model) -> Vec<Shape> {
    let mut shapes = all_shapes(model);
    // A surprise says one thing. Others say what these do, by halves.
    shapes.retain(|shape| !matches!(shape.kind, ShapeKind::OneOwner | ShapeKind::Inverse));
    // A state owns nothing, so it is no surprise that two have the same value.
    let is_of_owners = |shape: &Shape| {
        matches!(
            shape.kind,
            ShapeKind::Unshared | ShapeKind::NoOrphan | ShapeKind::JointKey | ShapeKind::DisjointValues
        )
    };
    let is_of_states = |shape: &Shape| {
        shape.fields.iter().any(|&field| model[field].ty.arity() == 2 && is_moment(model, model[field].owner))
    };
    shapes.retain(|shape| !(is_of_owners(shape) && is_of_states(shape)));
    shapes
}

/// `None` if the formula has no instance when it is run as a command, which only overflow brings about.
fn illustrate(
    arena: &mut Arena,
    vocabulary: &Vocabulary,
    shape: &Shape,
    earlier: &[Surprise],
) -> Result<Option<Surprise>, Stop> {
    let suite = arena.suite;
    let model = &*suite.model;
    let mut show = |goal: Draft| {
        let Some(instance) = arena.smallest(&goal)? else { return Ok(None) };
        let scenario = Scenario { instance, scope: suite.command(arena.test).scope.clone(), call: None };
        Ok::<_, Stop>(Some((scenario.rows(suite, vocabulary, arena.budget)?, scenario)))
    };
    let Some(mut shown) = show(violation::of(shape))? else { return Ok(None) };
    // An instance that the reader has seen would show two things at once.
    if let Some(twin) = earlier.iter().find(|other| other.rows == shown.0) {
        let alone = list(List::And, vec![violation::of(shape), twin.shape.formula.clone()]);
        shown = show(alone)?.unwrap_or(shown);
    }
    let (rows, scenario) = shown;
    let formula = violation::text(model, shape);
    Ok(Some(Surprise {
        shape: shape.clone(),
        span: model.ast[shape.place(model)].span,
        sentence: capitalised(&shape.allowed()),
        rows,
        script: Script::new(model, vocabulary, &scenario).of_formula(&formula),
        scenario,
        formula,
    }))
}

/// A name keeps its spelling, since it starts with a backquote.
fn capitalised(clause: &str) -> String {
    let mut letters = clause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
