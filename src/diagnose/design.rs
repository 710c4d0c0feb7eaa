//! Whether it is the design that fails: the machine does what it says, and what it says is not enough.

use super::Theory;
use crate::locate::{Evidence, Task};
use crate::search::{Chance, Subject, is_whole};
use crate::suite::Results;

/// A theory with this probability is the better guess, unless its edit is in doubt.
const PLAUSIBLE: f64 = 0.3;

/// No step changes anything unasked, no hint names a cause, and each likely mend takes behaviour away or begs the question.
pub fn is_flawed(evidence: &Evidence, results: &Results, theories: &[Theory]) -> bool {
    let model = &*results.suite.model;
    let is_refuted_by_a_trace = |test: usize| {
        let own = &results.suite.tests[test];
        own.is_check && own.pin.is_none() && results.instance(test).is_some_and(|trace| trace.states.len() > 1)
    };
    // A search that gave up may have missed the very line that is lacking.
    let is_searched = evidence.progress == Some(1.0) && !evidence.unfinished.contains(&Task::Ranking);
    let is_plausible =
        |theory: &Theory| theory.probability >= PLAUSIBLE && theory.leader().candidate.doubts(model).is_empty();
    let is_sound_mend = |chance: &&Chance| {
        let candidate = &chance.candidate;
        candidate.subject == Subject::Model && candidate.may_be_fix(results) && candidate.doubts(model).is_empty()
    };
    let chances = theories.iter().flat_map(|theory| theory.chances.iter().copied());
    let of_sound_mends: f64 = chances.filter(is_sound_mend).map(|chance| chance.probability).sum();
    let is_whole_machine = model.state_machines().iter().any(|machine| is_whole(model, machine));
    is_searched
        && is_whole_machine
        && evidence.hints.is_empty()
        && results.failing().all(is_refuted_by_a_trace)
        && !theories.iter().any(is_plausible)
        && of_sound_mends < PLAUSIBLE
}
