//! What the tests of the hints share.

use std::sync::Arc;

use super::{Hint, Leads, hints};
use crate::logic::Budget;
use crate::model::Model;
use crate::suite::{Results, Settings, Suite};
use crate::trial::Trials;

pub fn results(text: &str) -> Results {
    let suite = Suite::new(Arc::new(Model::from_text(text).unwrap()), Settings::default());
    Results::of(Arc::new(suite), &Budget::default()).unwrap()
}

/// With no ranking to hold any back.
fn hints_of(results: &Results) -> Vec<Hint> {
    let mut found = Vec::new();
    hints(&mut Trials::new(results, &Budget::default()), &Leads::default(), None, &mut |hint| found.push(hint))
        .unwrap();
    found
}

#[track_caller]
pub fn assert_hint(text: &str, kind: &str, words: &str) {
    let found = hints_of(&results(text));
    let said = Vec::from_iter(found.iter().map(|hint| (hint.kind, &hint.message)));
    assert!(said.iter().any(|(own, message)| *own == kind && message.contains(words)), "{said:#?}");
}

/// The model has the shape that the hint is about, and fails for another reason.
#[track_caller]
pub fn assert_no_hint(text: &str, kind: &str) {
    let results = results(text);
    assert!(results.failing().next().is_some(), "no test fails, so silence proves nothing");
    let found = hints_of(&results);
    assert!(found.iter().all(|hint| hint.kind != kind), "{found:#?}");
}
