//! What does the model allow that its author may not expect?
//!
//! [`conjecture`](crate::conjecture) supplies constraints of the shapes that authors write. One is a *surprise* if the
//! solver finds both an instance that breaks it and one that is not trivial and keeps it. `order` tells how likely the
//! author is to have meant it, from what `features` notices.

mod arena;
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
pub use learning::examples;
pub use variety::Variety;

use crate::conjecture::{Shape, ShapeKind, all_shapes};
use crate::generate::{Question, Scenario, Script, Vocabulary};
use crate::inspect::Row;
use crate::logic::{Budget, Stop};
use crate::model::{Model, ScopeSpec, SigId};
use crate::source::Span;
use crate::suite::{Cancelled, Suite, answered};
use crate::syntax::{Kind, lexemes};
use arena::Arena;
use survey::{Status, Survey};

/// How many surprises are listed, unless the user asks for more.
pub const USUAL_COUNT: usize = 10;

/// Each further surprise of one kind counts for this much less, in log-odds. A reader who has passed over two orphans
/// will pass over the third.
const REPETITION: f64 = 0.3;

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
        caveats.extend(
            self.most_atoms
                .map(|most| format!("Instances were searched up to {most} atoms of a signature, or its exact scope.")),
        );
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
    let chosen = answered(arena.survey(&shapes, |survey| choose(survey, model, &shapes, most)))?;
    let mut review = Review { test: Some(arena.test), most_atoms: arena.most_atoms, ..Review::default() };
    let Some(Chosen { indices, gave_up, has_more }) = chosen else { return Ok(Review { gave_up: true, ..review }) };
    review.gave_up = gave_up;
    review.has_more = has_more;
    let vocabulary = Vocabulary::new(model);
    for index in indices {
        match answered(illustrate(&mut arena, &vocabulary, &shapes[index]))?.flatten() {
            Some(surprise) => review.surprises.push(surprise),
            None => review.gave_up = true,
        }
    }
    Ok(review)
}

/// Moments are no things to own or to share, so shapes that would say so are left out.
fn sensible_shapes(model: &Model) -> Vec<Shape> {
    let moments: Vec<SigId> = model.state_machines().iter().filter_map(|machine| machine.idiom.state_sig()).collect();
    let is_about_moments = |shape: &Shape| {
        let is_of_owners = matches!(shape.kind, ShapeKind::Unshared | ShapeKind::NoOrphan | ShapeKind::OneOwner);
        shape.fields.iter().any(|&field| {
            let is_column = model[field].ty.tuples().any(|row| row.len() > 2 && moments.contains(&row[row.len() - 1]));
            is_column || is_of_owners && model[field].ty.arity() == 2 && moments.contains(&model[field].owner)
        })
    };
    let mut shapes = all_shapes(model);
    shapes.retain(|shape| shape.is_about_steps() || !is_about_moments(shape));
    // Nobody would recognise these of a path or a union of fields.
    shapes.retain(|shape| shape.fields.len() < 2 || !matches!(shape.kind, ShapeKind::Symmetric | ShapeKind::Ring));
    shapes
}

struct Chosen {
    indices: Vec<usize>,
    gave_up: bool,
    has_more: bool,
}

/// Takes the likeliest surprise that is left, or a stronger one that overlaps it, until there are enough.
fn choose(survey: &mut Survey, model: &Model, shapes: &[Shape], most: usize) -> Result<Chosen, Stop> {
    let statuses = survey.statuses()?;
    let features = features::of_all(model, shapes, &statuses);
    let is_surprise = |&index: &usize| matches!(statuses[index], Status::Surprise { .. });
    let mut left: Vec<(usize, f64)> = (0..shapes.len())
        .filter(is_surprise)
        .map(|index| (index, order::log_odds(shapes[index].kind, &features[index])))
        .collect();
    let asked = formulas_of_commands(model);
    let (mut settled, mut indices) = (Vec::new(), Vec::new());
    for (index, _) in
        left.extract_if(.., |(index, _)| asked.contains(&tokens(&violation::text(model, &shapes[*index]))))
    {
        settled.push(index);
    }
    while !left.is_empty() && indices.len() <= most {
        left.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let mut best = left.remove(0).0;
        let overlaps = |survey: &mut Survey, stronger: usize, weaker: usize| {
            Ok::<_, Stop>(shapes[stronger].shares_subject_with(&shapes[weaker]) && survey.implies(stronger, weaker)?)
        };
        for &(rival, _) in &left {
            if overlaps(survey, rival, best)? && !survey.implies(best, rival)? {
                best = rival;
            }
        }
        left.retain(|&(index, _)| index != best);
        let mut is_told = false;
        for &earlier in &settled {
            is_told = is_told || overlaps(survey, earlier, best)? || overlaps(survey, best, earlier)?;
        }
        if is_told {
            continue;
        }
        for (_, odds) in left.iter_mut().filter(|(other, _)| shapes[*other].kind == shapes[best].kind) {
            *odds -= REPETITION;
        }
        settled.push(best);
        indices.push(best);
    }
    let has_more = indices.len() > most;
    indices.truncate(most);
    Ok(Chosen { indices, gave_up: survey.gave_up, has_more })
}

/// The formula of each command, or of the predicate that it runs, however it is spaced.
fn formulas_of_commands(model: &Model) -> Vec<Vec<String>> {
    let bodies = model.commands.iter().map(|command| model.body_of(command.target.unwrap_or(command.node)));
    let only_lines = bodies.filter_map(|body| match (&model.ast[body].kind, &model.ast[body].children[..]) {
        (Kind::Body, [_]) => Some(model.sources.text(model.ast[body].span)),
        _ => None,
    });
    only_lines.map(|text| tokens(&text[1..text.len() - 1])).collect()
}

fn tokens(text: &str) -> Vec<String> {
    lexemes(text, 0..text.len()).map(|(_, token)| token.to_owned()).collect()
}

/// `None` if the formula has no instance when it is run as a command, which only overflow brings about.
fn illustrate(arena: &mut Arena, vocabulary: &Vocabulary, shape: &Shape) -> Result<Option<Surprise>, Stop> {
    let suite = arena.suite;
    let model = &*suite.model;
    let Some(instance) = arena.smallest(&violation::of(shape))? else { return Ok(None) };
    let scope: ScopeSpec = suite.command(arena.test).scope.clone();
    let scenario = Scenario { instance, scope, call: None };
    let formula = violation::text(model, shape);
    Ok(Some(Surprise {
        shape: shape.clone(),
        span: model.ast[shape.place(model)].span,
        sentence: capitalised(&shape.allowed()),
        rows: scenario.rows(suite, vocabulary, arena.budget)?,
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
