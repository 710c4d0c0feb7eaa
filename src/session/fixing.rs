//! Searches for fixes, and searches again after each answer to a question.

use std::sync::{Mutex, PoisonError};

use super::gather::find_clash;
use super::{Request, conclude};
use crate::generate::Question;
use crate::locate::{Evidence, Method};
use crate::logic::{Budget, Cancel};
use crate::repair::{Ending, Limits, Outcome, find_fixes};

/// `ask` says whether the instance of a question should be possible, or `None` to stop. Each answer joins the request
/// as a test. `evidence` is that of the request as it is at first.
pub fn fix_with_questions(
    request: &mut Request,
    mut evidence: Evidence,
    limits: Limits,
    ask: &mut dyn FnMut(&Question) -> Option<bool>,
) -> Outcome {
    loop {
        let outcome = fix(&evidence, limits);
        let Some(question) = outcome.question.as_deref() else { return outcome };
        let Some(is_allowed) = ask(question) else { return outcome };
        request.answers.add(&question.script, is_allowed);
        match conclude(request, &|_| ()) {
            Ok(next) => evidence = next,
            Err(_) => return outcome,
        }
    }
}

/// With the clash that a diagnosis shows, if there is time left for it.
fn fix(evidence: &Evidence, limits: Limits) -> Outcome {
    let cancel = Cancel::default();
    let deadline = std::time::Instant::now().checked_add(limits.time);
    let Ok(outcome) = find_fixes(evidence, &Method::default(), limits, &cancel, &|_| ()) else {
        return Outcome::without_fix(Ending::OutOfTime, evidence.clone());
    };
    let known = Mutex::new(outcome.evidence);
    let budget = Budget { deadline, ..evidence.suite.settings.budget(&cancel) };
    let _ = find_clash(evidence, &budget, &|core| known.lock().unwrap_or_else(PoisonError::into_inner).add(core));
    Outcome { evidence: known.into_inner().unwrap_or_else(PoisonError::into_inner), ..outcome }
}
