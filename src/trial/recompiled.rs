//! The trial of an edit that no overlay can make. The text is compiled afresh, and shares nothing with other trials.

use std::sync::Arc;

use super::{Effect, Trials};
use crate::logic::Budget;
use crate::source::Edit;
use crate::suite::{Cancelled, Results, Runner, Settings, Suite};

/// A question starts from nothing here, so it gets this many times the usual allowance.
const FROM_SCRATCH: u64 = 4;

/// The tests of the model with its text edited. It is `None` unless that has the same tests and no more warnings.
pub fn recompile(results: &Results, edits: &[Edit], settings: Settings) -> Option<Suite> {
    let old = &*results.suite;
    let overlap = |pair: &[Edit]| pair[0].span.file == pair[1].span.file && pair[0].span.end >= pair[1].span.start;
    if edits.windows(2).any(overlap) {
        return None;
    }
    let new = Suite::new(Arc::new(old.model.edited(edits).ok()?), settings);
    let is_comparable = new.tests.len() == old.tests.len() && new.model.warnings().len() <= old.model.warnings().len();
    is_comparable.then_some(new)
}

pub(super) fn judge(trials: &mut Trials, edits: &[Edit]) -> Result<Option<Effect>, Cancelled> {
    let results = trials.results;
    if !trials.may_solve() {
        return Ok(None);
    }
    // Pinned tests cost no work on lanes, so they run there whichever engine was asked for.
    let settings = Settings { solver_only: false, ..results.suite.settings.clone() };
    let Some(suite) = recompile(results, edits, settings) else { return Ok(None) };
    let allowance = trials.runner.budget.allowance.map(|usual| FROM_SCRATCH * usual);
    let mut runner = Runner::new(&suite, Budget { allowance, ..trials.runner.budget.clone() });
    let effect = run_tests(trials, &mut runner);
    trials.charge(runner.budget.spent.read());
    effect.map(Some)
}

fn run_tests(trials: &mut Trials, runner: &mut Runner) -> Result<Effect, Cancelled> {
    let results = trials.results;
    let suite = runner.suite;
    let pinned = runner.pinned_verdicts(suite.model.view())?;
    let mut passes = |test: usize| {
        let verdict = match pinned[test] {
            Some(verdict) => verdict,
            None => runner.solve(test)?.verdict,
        };
        Ok(suite.tests[test].passes(verdict))
    };
    let mut effect = Effect::default();
    for test in results.failing() {
        match passes(test)? {
            Some(true) => effect.mends.push(test),
            Some(false) => {}
            None => effect.undecided.push(test),
        }
    }
    trials.gave_up |= !effect.undecided.is_empty();
    if effect.mends.is_empty() {
        return Ok(effect);
    }
    for test in results.passing() {
        match passes(test)? {
            Some(true) => {}
            Some(false) => effect.breaks.push(test),
            None => effect.undecided.push(test),
        }
    }
    effect.undecided.sort_unstable();
    effect.health = Some(trials.baseline()?.compare_recompiled(&results.suite.model, runner)?);
    effect.is_complete = true;
    Ok(effect)
}
