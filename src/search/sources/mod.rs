//! Where candidates come from, and what none of them may touch.

pub mod bodies;
mod claims;
mod declarations;
mod edits;
mod facts;
mod hints;
mod inductions;
mod probes;

pub use claims::claims;

use super::Candidate;
use crate::model::FuncId;
use crate::mutate::Site;
use crate::suite::{Results, compared, disputed};
use crate::syntax::NodeId;

/// Whether the user has narrowed the question to some paragraphs, or to two formulas that should agree. Then the fault
/// is taken to be in those, and not in what the model or a test leaves out.
fn is_narrowed(results: &Results) -> bool {
    results.suite.settings.suspect.is_some() || disputed(results).is_some()
}

/// What a test may compare a paragraph with: all that the tests call and the paragraph does not. No edit may call those.
/// A pinned test with one condition compares nothing.
fn black_boxes(results: &Results, paragraph: NodeId) -> Vec<FuncId> {
    let suite = &*results.suite;
    let model = &*suite.model;
    let compares = |&test: &usize| suite.tests[test].pin.as_ref().is_none_or(|pin| pin.conditions.len() > 1);
    let mut boxes = model.called_by((0..suite.tests.len()).filter(compares).map(|test| suite.command(test).goal));
    let own = model.called_by(Site::new(model, model.body_of(paragraph)).term);
    boxes.retain(|func| !own.contains(func));
    boxes
}

/// Whether a test equates each paragraph that a candidate edits with one that may not be edited. Then every fix there
/// means the same.
pub fn says_what_it_must_mean(results: &Results, candidate: &Candidate) -> bool {
    let model = &*results.suite.model;
    let compared = compared(&results.suite);
    let may_be_edited = |side: &Vec<NodeId>| side.iter().any(|paragraph| results.suspects().contains(paragraph));
    let is_contested = disputed(results).is_some_and(|sides| sides.iter().all(may_be_edited));
    let changes = candidate.rewrite.changes();
    is_narrowed(results)
        && !is_contested
        && !changes.is_empty()
        && changes.iter().all(|(node, _)| compared.contains(&model.paragraph_of(*node)))
}
