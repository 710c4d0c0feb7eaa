//! How is a candidate written, confirmed and asked about? It lets the one search go on, and has none of its own.

mod confirm;
mod fix;
mod offers;
mod rivals;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

pub use fix::{CAVEAT, Ending, Fix, Outcome};
use offers::Offers;

use crate::generate::Vocabulary;
use crate::hints::Hint;
use crate::induction::{INDUCTION, UNDECIDED};
use crate::locate::{Evidence, Finding, Method};
use crate::logic::{Budget, Cancel};
use crate::search::{Chances, Origin, Search, Stage, StopReason};
use crate::suite::{Cancelled, Results, compared, in_time};

/// The time for a search, unless the user gives another.
pub const DEFAULT_BUDGET: Duration = Duration::from_secs(10);

/// The shares of the time by which the ranking's stages end, and the search. The rest is for confirming and comparing.
const FOR_RANKING: f64 = 0.6;
const FOR_SEARCH: f64 = 0.875;

/// What a search for fixes may take.
#[derive(Clone, Copy)]
pub struct Limits {
    pub time: Duration,
    /// The most threads to use; 0 for one a processor.
    pub jobs: usize,
}

/// Goes on from the evidence's checkpoint, or from the start if it has only every test's outcome. It hands on each fix
/// as it is confirmed, before it is known how confident that is.
pub fn find_fixes(
    evidence: &Evidence,
    method: &Method,
    limits: Limits,
    cancel: &Cancel,
    emit: &dyn Fn(Fix),
) -> Result<Outcome, Cancelled> {
    let start = Instant::now();
    let after = |share: f64| start.checked_add(limits.time.mul_f64(share));
    let results = &method.counted(evidence);
    if results.failing().next().is_none() {
        return Ok(Outcome::without_fix(Ending::NothingFails, evidence.clone()));
    }
    if results.finished().any(|(test, ..)| results.passes(test).is_none()) {
        return Ok(Outcome::without_fix(Ending::Undecided, evidence.clone()));
    }
    let mut known = evidence.clone();
    if evidence.checkpoint.is_none() {
        known.candidates.clear();
        known.hints.clear();
    }
    let known = Mutex::new(known);
    let lock = || known.lock().unwrap_or_else(PoisonError::into_inner);
    let listener = |news| lock().add(Finding::Search(news));
    let budget = Budget { deadline: start.checked_add(limits.time), ..results.suite.settings.budget(cancel) };
    let focus = method.focus();
    let checkpoint = evidence.checkpoint.as_deref().cloned();
    let mut search =
        Search::new(results, &focus, checkpoint, limits.jobs, &budget, &listener).since(evidence.earlier.as_ref());
    let vocabulary = Vocabulary::new(&results.suite.model);
    let mut offers = Offers::new(results, &vocabulary, &budget, emit);

    let mut reason = search.run(Stage::Finalists, after(FOR_RANKING))?;
    let so_far = lock().clone();
    if is_explained(results, &so_far.hints) && is_led_by_a_hint(&method.chances(&so_far)) {
        return Ok(Outcome::without_fix(Ending::Explained, so_far));
    }
    let searching = Budget { deadline: after(FOR_SEARCH), ..budget.clone() };
    loop {
        offers.confirm_shortlist(&mut search, searching.deadline)?;
        let Some(stage) = search.next_stage() else { break };
        if offers.suffice_before(stage) || in_time(&searching).is_err() {
            break;
        }
        reason = search.run(stage, searching.deadline)?;
    }
    let (fixes, question) = offers.conclude(&search.sum_up(searching.deadline)?)?;
    let may_edit = results.covered_by_failures().iter().any(|paragraph| !method.trusted.contains(paragraph));
    let ending = match reason {
        _ if !fixes.is_empty() => Ending::Found,
        _ if !may_edit => Ending::NothingToEdit,
        StopReason::Exhausted if in_time(&budget).is_ok() => Ending::Exhausted,
        _ => Ending::OutOfTime,
    };
    let evidence = lock().clone();
    Ok(Outcome { fixes, ending, question, evidence })
}

/// Whether a hint names the cause of every failure and none has an edit, so that other edits would only hide it.
fn is_explained(results: &Results, hints: &[Hint]) -> bool {
    // A way to a state that breaks an invariant shows the failure, and leaves its cause open.
    let names_cause = |hint: &Hint| ![INDUCTION, UNDECIDED].contains(&hint.kind);
    let explains_all = |hint: &Hint| names_cause(hint) && results.failing().all(|test| hint.tests.contains(&test));
    hints.iter().any(explains_all)
        && hints.iter().all(|hint| hint.edits.is_empty())
        && compared(&results.suite).is_empty()
}

fn is_led_by_a_hint(chances: &Chances) -> bool {
    chances.all.first().is_none_or(|first| matches!(first.candidate.origin, Origin::Hint { .. }))
}
