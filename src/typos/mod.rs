//! What did the author of a model that does not compile mean to type?
//!
//! `names`, `grammar` and `types` guess at edits from the kind of error. `search` compiles each guess, and `oddities`
//! and the tests choose among those that are rid of the error.

mod confusions;
mod grammar;
mod names;
mod oddities;
mod search;
mod site;
#[cfg(test)]
mod tests;
mod types;

use std::sync::Arc;

use self::search::{rebased, search};
use crate::logic::Budget;
use crate::model::{Model, Rejection};
use crate::source::{Diagnostic, Edit};
use crate::suite::{Cancelled, Results, Settings, Suite};

/// How unlikely an edit is to be the one that was meant: 10 for an everyday slip, 30 for a guess.
type Cost = u32;

/// The best is confident if it costs no more than this, and leads by [`CLEAR_LEAD`].
const PLAUSIBLE: Cost = 22;
const CLEAR_LEAD: Cost = 10;
/// Those further behind the best are not shown.
const FAR_BEHIND: Cost = 15;
/// For failing more tests than a rival does.
const FAILS_TESTS: Cost = 20;

/// The work, in propagations, for each test that is run to choose among rival edits.
const TEST_ALLOWANCE: u64 = 2_000_000;

const MOST_SUGGESTIONS: usize = 4;
/// Where every error is listed, later ones get no suggestions, since each takes a search.
pub const MOST_ADVISED: usize = 10;
/// The errors that one fix of a whole model may correct.
const MOST_ERRORS: usize = 20;

#[derive(Clone, Debug)]
pub struct Suggestion {
    /// In source order, and apart from each other.
    pub edits: Vec<Edit>,
    /// The misunderstanding behind each correction. They quote the model, so they are not yet printable.
    pub reasons: Vec<String>,
    pub is_confident: bool,
}

/// Edits after which one of the errors is gone and its paragraph has no new one, the likeliest first.
pub fn suggestions(
    rejection: &Rejection,
    error: usize,
    settings: &Settings,
    budget: &Budget,
) -> Result<Vec<Suggestion>, Cancelled> {
    let mut found = search(rejection, error, budget)?;
    found.truncate(2 * MOST_SUGGESTIONS);
    if found.len() > 1 {
        let failing = found.iter().map(|cure| failing_tests(rejection, &cure.edits, settings, budget));
        let failing = failing.collect::<Result<Vec<_>, _>>()?;
        let fewest = failing.iter().flatten().min().copied();
        for (cure, count) in found.iter_mut().zip(failing) {
            cure.score += if count > fewest { FAILS_TESTS } else { 0 };
        }
        found.sort_by_key(|cure| cure.score);
    }
    let Some(best) = found.first().map(|cure| cure.score) else { return Ok(Vec::new()) };
    let leads = found.get(1).is_none_or(|second| second.score >= best + CLEAR_LEAD);
    let near = found.into_iter().take_while(|cure| cure.score <= best + FAR_BEHIND).take(MOST_SUGGESTIONS);
    let suggestion = |cure: search::Cure| Suggestion {
        is_confident: leads && cure.score == best && cure.doubt <= PLAUSIBLE,
        edits: cure.edits,
        reasons: cure.reasons,
    };
    Ok(near.map(suggestion).collect())
}

/// Edits after which the whole model compiles, the likeliest first. They differ in how they correct the first error.
pub fn fixes(rejection: &Rejection, settings: &Settings, budget: &Budget) -> Result<Vec<Suggestion>, Cancelled> {
    let mut found = Vec::new();
    for mut fix in suggestions(rejection, most_urgent(rejection), settings, budget)? {
        for _ in 0..MOST_ERRORS {
            let Err(rest) = compile(rejection, &fix.edits) else {
                found.push(fix);
                break;
            };
            let Some(next) = suggestions(&rest, most_urgent(&rest), settings, budget)?.into_iter().next() else {
                break;
            };
            let Some(edits) = rebased(rejection, &fix.edits, &rest, &next.edits) else { break };
            fix.reasons.extend(next.reasons);
            fix = Suggestion { edits, is_confident: fix.is_confident && next.is_confident, ..fix };
        }
    }
    Ok(found)
}

/// Syntax errors come first, since what they hide may be needed to correct the others.
fn most_urgent(rejection: &Rejection) -> usize {
    let is_syntax = |error: &Diagnostic| rejection.broken.iter().any(|broken| broken.error == *error);
    rejection.errors.iter().position(is_syntax).unwrap_or(0)
}

fn compile(rejection: &Rejection, edits: &[Edit]) -> Result<Model, Box<Rejection>> {
    Model::compile(rejection.sources.edited(edits), &rejection.partial.inputs)
}

/// `None` while other errors remain, or if some test has no quick verdict.
fn failing_tests(
    rejection: &Rejection,
    edits: &[Edit],
    settings: &Settings,
    budget: &Budget,
) -> Result<Option<usize>, Cancelled> {
    let Ok(model) = compile(rejection, edits) else { return Ok(None) };
    let suite = Suite::new(Arc::new(model), settings.clone());
    let results = Results::of(Arc::new(suite), &budget.allowing(TEST_ALLOWANCE))?;
    let failing = results.failing().count();
    Ok((failing + results.passing().count() == results.outcomes.len()).then_some(failing))
}
