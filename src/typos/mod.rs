//! What did the author of a model that does not compile mean to type?
//!
//! `names`, `grammar` and `types` guess at edits from the kind of error. `search` compiles each guess. Of those that
//! are rid of the error, `objections` rules some out, and `oddities` and the tests choose among the rest.

mod confusions;
mod grammar;
mod names;
mod objections;
mod oddities;
mod search;
mod site;
#[cfg(test)]
mod tests;
mod types;

use std::sync::Arc;

use self::search::{Cure, rebased, search};
use crate::logic::Budget;
use crate::model::{Model, Rejection};
use crate::source::{Diagnostic, Edit};
use crate::suite::{Cancelled, Results, Settings, Suite, Verdict};

/// How unlikely an edit is to be the one that was meant: 10 for an everyday slip, 30 for a guess.
type Cost = u32;

/// The best is confident if it costs no more than this, and leads by [`CLEAR_LEAD`].
const PLAUSIBLE: Cost = 22;
const CLEAR_LEAD: Cost = 10;
/// Those further behind the best are not shown.
const FAR_BEHIND: Cost = 15;
/// For failing more tests than a rival does.
const FAILS_TESTS: Cost = 20;

/// The work, in propagations, for each question that is asked to choose among rival edits.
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
    let budget = &budget.allowing(TEST_ALLOWANCE);
    let mut found: Vec<Cure> = Vec::new();
    for cure in search(rejection, error, budget)? {
        let is_out_of_reach = found.first().is_some_and(|best| cure.score > best.score + FAILS_TESTS + FAR_BEHIND);
        if found.len() == 2 * MOST_SUGGESTIONS || is_out_of_reach {
            break;
        }
        if !cure.is_constant(settings, budget)? {
            found.push(cure);
        }
    }
    if found.len() > 1 {
        found = weighed_by_tests(found, rejection, settings, budget)?;
    }
    let Some(best) = found.first().map(|cure| cure.score) else { return Ok(Vec::new()) };
    let leads = found.get(1).is_none_or(|second| second.score >= best + CLEAR_LEAD);
    let near = found.into_iter().take_while(|cure| cure.score <= best + FAR_BEHIND).take(MOST_SUGGESTIONS);
    let suggestion = |cure: Cure| Suggestion {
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

/// Drops the cures after which more is refused than after a rival, and puts back those that fail more tests.
fn weighed_by_tests(
    cures: Vec<Cure>,
    rejection: &Rejection,
    settings: &Settings,
    budget: &Budget,
) -> Result<Vec<Cure>, Cancelled> {
    let mut tallies = Vec::new();
    for cure in &cures {
        tallies.push(tally(rejection, &cure.edits, settings, budget)?);
    }
    let fewest_refused = tallies.iter().flatten().map(|tally| tally.refused).min();
    let mut kept: Vec<(Cure, Option<Tally>)> = cures.into_iter().zip(tallies).collect();
    kept.retain(|(_, tally)| tally.is_none_or(|tally| Some(tally.refused) == fewest_refused));
    let fewest_failing = kept.iter().filter_map(|(_, tally)| tally.as_ref()?.failing).min();
    let mut cures = Vec::new();
    for (mut cure, tally) in kept {
        if tally.and_then(|tally| tally.failing) > fewest_failing {
            cure.score += FAILS_TESTS;
        }
        cures.push(cure);
    }
    cures.sort_by_key(|cure| cure.score);
    Ok(cures)
}

/// How the whole model fares after some edits.
#[derive(Clone, Copy)]
struct Tally {
    /// The commands that cannot be run, and the places that the Analyzer refuses.
    refused: usize,
    /// `None` if some test has no quick verdict.
    failing: Option<usize>,
}

/// `None` while other errors remain.
fn tally(
    rejection: &Rejection,
    edits: &[Edit],
    settings: &Settings,
    budget: &Budget,
) -> Result<Option<Tally>, Cancelled> {
    let Ok(model) = compile(rejection, edits) else { return Ok(None) };
    let refusals = model.refusals().len();
    let suite = Suite::new(Arc::new(model), settings.clone());
    let results = Results::of(Arc::new(suite), budget)?;
    let errors = results.finished().filter(|(_, _, outcome)| outcome.verdict == Verdict::Error).count();
    let failing = results.failing().count();
    let is_decided = failing + results.passing().count() == results.outcomes.len();
    Ok(Some(Tally { refused: refusals + errors, failing: is_decided.then_some(failing) }))
}
