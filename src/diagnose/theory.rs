//! Candidates that would tell the user the same: one kind of trouble, in one place.

use std::collections::BTreeMap;

use crate::hints::CHANGE;
use crate::locate::fx::line_of;
use crate::model::Model;
use crate::search::{Cause, Chance, Chances, Origin};
use crate::source::FileId;
use crate::syntax::NodeId;

pub struct Theory<'a> {
    pub cause: Cause,
    pub probability: f64,
    /// The likeliest first. There is at least one.
    pub chances: Vec<&'a Chance>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Where {
    /// Any fact could have what is missing.
    Facts,
    /// Any line of it could.
    Paragraph(NodeId),
    Line(FileId, usize),
}

impl<'a> Theory<'a> {
    /// The candidate to speak of: a hint if there is one, or else an edit unless it is far less likely than a stand-in.
    pub fn leader(&self) -> &'a Chance {
        let best = self.chances[0];
        let find = |is_wanted: &dyn Fn(&Chance) -> bool| self.chances.iter().copied().find(|one| is_wanted(one));
        let is_near = |one: &Chance| one.probability >= best.probability / 20.0;
        find(&|one| matches!(one.candidate.origin, Origin::Hint { kind: CHANGE, .. }))
            .or_else(|| find(&|one| matches!(one.candidate.origin, Origin::Hint { .. }) && is_near(one)))
            .or_else(|| {
                find(&|one| one.candidate.is_edit() && !matches!(one.candidate.origin, Origin::Copy) && is_near(one))
            })
            .unwrap_or(best)
    }
}

/// The likeliest first.
pub fn theories<'a>(chances: &'a Chances, model: &Model) -> Vec<Theory<'a>> {
    let mut all = BTreeMap::<Where, Theory>::new();
    for chance in &chances.all {
        let cause = chance.candidate.cause;
        let place = chance.candidate.place();
        let key = match cause {
            Cause::MissingFact => Where::Facts,
            Cause::MissingLine => Where::Paragraph(model.paragraph_of(place)),
            _ => {
                let (file, line) = line_of(model, place);
                Where::Line(file, line)
            }
        };
        let theory = all.entry(key).or_insert(Theory { cause, probability: 0.0, chances: Vec::new() });
        theory.probability = f64::min(theory.probability + chance.probability, 1.0);
        theory.chances.push(chance);
    }
    let mut all: Vec<Theory> = all.into_values().collect();
    all.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    all
}
