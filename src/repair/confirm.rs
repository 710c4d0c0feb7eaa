//! The last word on a fix: its text, compiled afresh, with every test put to the solver. It shares nothing with the search.

use std::sync::Arc;
use std::time::Instant;

use crate::logic::{Budget, Scopes};
use crate::solve::Question;
use crate::source::Edit;
use crate::suite::{Cancelled, Results, Runner, Settings, Suite, answered};
use crate::trial::recompile;

pub enum Confirmation {
    /// Every test that counts passes. Each check with no bound on its steps that is not proved has a remark.
    Holds(Vec<String>),
    Fails,
    /// The time ran out first.
    Undecided,
}

pub fn confirm(results: &Results, edits: &[Edit], budget: &Budget) -> Result<Confirmation, Cancelled> {
    let settings = Settings { solver_only: true, ..results.suite.settings.clone() };
    let Some(edited) = recompile(results, edits, settings) else { return Ok(Confirmation::Fails) };
    let mut runner = Runner::new(&edited, budget.clone());
    // Each with the states of the longest trace that has been looked at.
    let mut to_prove: Vec<(usize, usize)> = Vec::new();
    for test in results.failing().chain(results.passing()) {
        let own = &edited.tests[test];
        let passes = if own.is_unbounded && !own.expects_instance {
            let states = results.suite.question(test).map_or(1, |question| question.scopes.most_states());
            to_prove.push((test, states));
            has_short_instance(&mut runner, test, states)?.map(|has_one| !has_one)
        } else {
            own.passes(runner.solve(test)?.verdict)
        };
        match passes {
            Some(true) => {}
            Some(false) => return Ok(Confirmation::Fails),
            None => return Ok(Confirmation::Undecided),
        }
    }
    prove(&edited, &to_prove, budget)
}

/// Whether every test that counts passes, and is proved to.
pub fn is_proved(results: &Results, edits: &[Edit], budget: &Budget) -> Result<bool, Cancelled> {
    Ok(matches!(confirm(results, edits, budget)?, Confirmation::Holds(remarks) if remarks.is_empty()))
}

fn has_short_instance(runner: &mut Runner, test: usize, states: usize) -> Result<Option<bool>, Cancelled> {
    let Ok(question) = runner.suite.question(test) else { return Ok(None) };
    let steps = question.scopes.steps.map(|(least, most)| (least, most.max(states as u32)));
    let scopes = &Arc::new(Scopes { steps, ..Scopes::clone(question.scopes) });
    let found = runner.engine.find(Question { scopes, ..question }, &runner.budget.start());
    Ok(answered(found)?.map(|instance| instance.is_some()))
}

/// The proofs get half of the time that is left, so that other fixes can still be confirmed.
fn prove(edited: &Suite, tests: &[(usize, usize)], budget: &Budget) -> Result<Confirmation, Cancelled> {
    let now = Instant::now();
    let deadline = budget.deadline.map(|deadline| now + deadline.saturating_duration_since(now) / 2);
    let mut remarks = Vec::new();
    for &(test, states) in tests {
        match answered(edited.prove(test, &Budget { deadline, ..budget.clone() }, &|_| ()))? {
            Some(None) => {}
            Some(Some(_)) => return Ok(Confirmation::Fails),
            None => remarks.push(format!(
                "but it is not proved: `{}` passes for up to {states} steps, and the time ran out for longer traces",
                edited.tests[test].name
            )),
        }
    }
    Ok(Confirmation::Holds(remarks))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suite::tests::suite;

    #[test]
    fn a_check_that_is_not_proved_in_time_gets_a_remark_and_one_that_fails_later_refutes() {
        let text = "one sig C { var n: Int } fact { C.n = 0 and always (C.n' = C.n or C.n' = plus[C.n, 1]) }
            check low { always C.n < 12 } for 5 Int, 1.. steps";
        let edited = suite(text, Settings::default());
        let late = Budget { deadline: Some(Instant::now()), ..Budget::default() };
        let Ok(Confirmation::Holds(remarks)) = prove(&edited, &[(0, 10)], &late) else { panic!("it has no time") };
        assert!(remarks[0].starts_with("but it is not proved: `low` passes for up to 10 steps"), "{remarks:?}");
        assert!(matches!(prove(&edited, &[(0, 10)], &Budget::default()), Ok(Confirmation::Fails)));
    }
}
