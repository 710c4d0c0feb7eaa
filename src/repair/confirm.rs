//! The last word on a fix: its text, compiled afresh, with every test put to the solver. It shares nothing with the search.

use crate::logic::Budget;
use crate::source::Edit;
use crate::suite::{Cancelled, Results, Runner, Settings};
use crate::trial::recompile;

/// Whether every test that counts passes. It is `None` if the time ran out first.
pub fn holds(results: &Results, edits: &[Edit], budget: &Budget) -> Result<Option<bool>, Cancelled> {
    let settings = Settings { solver_only: true, ..results.suite.settings.clone() };
    let Some(edited) = recompile(results, edits, settings) else { return Ok(Some(false)) };
    let mut runner = Runner::new(&edited, budget.clone());
    for test in results.failing().chain(results.passing()) {
        let passes = edited.tests[test].passes(runner.solve(test)?.verdict);
        if passes != Some(true) {
            return Ok(passes);
        }
    }
    Ok(Some(true))
}
