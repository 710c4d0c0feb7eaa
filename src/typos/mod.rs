//! What did the author of a model that does not compile mean to type?
//!
//! `names`, `grammar`, `types`, `notation` and `declarations` guess at edits from the kind of error. `search` compiles each guess. Of those that
//! are rid of the error, `objections` rules some out, and `oddities` and the tests choose among the rest.

mod confusions;
mod declarations;
mod grammar;
mod names;
mod notation;
mod objections;
mod oddities;
mod search;
mod site;
#[cfg(test)]
mod tests;
mod types;
mod whole;

use std::sync::Arc;

use self::search::{Cure, Depth, Found, Step, search};
pub use self::whole::fixes;
use crate::logic::Budget;
use crate::model::{Model, Rejection};
use crate::source::Edit;
use crate::suite::{Cancelled, Results, Settings, Suite, Verdict};

/// How unlikely an edit is to be the one that was meant: 10 for an everyday slip, 30 for a guess.
type Cost = u32;

const EVERYDAY: Cost = 10;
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

#[derive(Clone, Debug)]
pub struct Suggestion {
    /// In source order, and apart from each other.
    pub edits: Vec<Edit>,
    /// The misunderstanding behind each correction. They quote the model, so they are not yet printable.
    pub reasons: Vec<String>,
    pub is_confident: bool,
}

/// Edits after which one of the errors is gone and its paragraph has no new one, the likeliest first. Failing any such,
/// they are everyday edits after which the paragraph can be read further.
pub fn suggestions(
    rejection: &Rejection,
    error: usize,
    settings: &Settings,
    budget: &Budget,
) -> Result<Vec<Suggestion>, Cancelled> {
    suggestions_at(Depth::Deep, rejection, error, settings, budget)
}

fn suggestions_at(
    depth: Depth,
    rejection: &Rejection,
    error: usize,
    settings: &Settings,
    budget: &Budget,
) -> Result<Vec<Suggestion>, Cancelled> {
    let Found { cures, steps } = search(rejection, error, depth, budget)?;
    // Where a paragraph has several errors, a far-fetched edit may swallow them all.
    let lead = if depth == Depth::Deep { PLAUSIBLE } else { 0 };
    let step_leads = match (steps.first(), cures.first()) {
        (Some(step), Some(cure)) => step.cost + lead < cure.doubt && !cure.edits.contains(&step.edits[0]),
        _ => false,
    };
    let cures = choose(cures, rejection, settings, budget)?;
    let suggestion =
        |step: Step| Suggestion { is_confident: step.cost < EVERYDAY, edits: step.edits, reasons: vec![step.reason] };
    let steps: Vec<Suggestion> = steps.into_iter().map(suggestion).collect();
    Ok(match cures.is_empty() || step_leads {
        true => {
            steps.into_iter().chain(cures.into_iter().map(|cure| Suggestion { is_confident: false, ..cure })).collect()
        }
        false => cures,
    })
}

fn choose(
    cures: Vec<Cure>,
    rejection: &Rejection,
    settings: &Settings,
    budget: &Budget,
) -> Result<Vec<Suggestion>, Cancelled> {
    let budget = &budget.allowing(TEST_ALLOWANCE);
    let mut found: Vec<Cure> = Vec::new();
    let mut constant: Vec<Cure> = Vec::new();
    for cure in cures {
        let is_out_of_reach = found.first().is_some_and(|best| cure.score > best.score + FAILS_TESTS + FAR_BEHIND);
        if found.len() == 2 * MOST_SUGGESTIONS || is_out_of_reach {
            break;
        }
        if !cure.is_constant(settings, budget)? {
            found.push(cure);
        } else if cure.cost <= EVERYDAY {
            constant.push(cure);
        }
    }
    // A misspelt name or a missing bracket makes no formula constant. The author has written it so, as in an assertion.
    if found.first().is_none_or(|best| best.doubt > PLAUSIBLE) && !constant.is_empty() {
        found = constant;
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
