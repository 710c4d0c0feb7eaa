//! Failures of liveness, of refinement and of induction. A cause that has been shown comes before guesses.

use super::{Diagnosis, Theory, Trouble, words};
use crate::hints::{FAIRNESS, Hint, OUT_OF_ATOMS, REFINEMENT};
use crate::induction::{INVARIANT, UNDECIDED};
use crate::locate::Evidence;
use crate::search::{Origin, SURE};
use crate::suite::Results;

fn trouble(hint: &Hint) -> Option<Trouble> {
    match hint.kind {
        INVARIANT => Some(Trouble::Invariant),
        UNDECIDED => Some(Trouble::Unknown),
        FAIRNESS => Some(Trouble::Fairness),
        OUT_OF_ATOMS => Some(Trouble::Scope),
        REFINEMENT => Some(Trouble::Slip),
        _ => None,
    }
}

/// `None` unless every failing test has such a cause. Otherwise one fault may well be behind them all.
pub fn diagnose(evidence: &Evidence, results: &Results, theories: &[Theory]) -> Option<Diagnosis> {
    let of_test =
        |test: usize| evidence.hints.iter().find(|hint| trouble(hint).is_some() && hint.tests.contains(&test));
    let hints: Vec<&Hint> = results.failing().map(of_test).collect::<Option<_>>()?;
    let hint = *hints.first()?;
    let kind = trouble(hint)?;
    let is_its_own = |theory: &Theory| {
        theory.chances.iter().any(|one| matches!(one.candidate.origin, Origin::Hint { kind, .. } if kind == hint.kind))
    };
    let has_rival = theories.iter().any(|theory| theory.probability >= SURE && !is_its_own(theory));
    // The false line of an abstract step may be right, and the concrete step wrong.
    if has_rival && [REFINEMENT, UNDECIDED].contains(&hint.kind) {
        return None;
    }
    let is_proved = hints.iter().all(|hint| hint.kind == INVARIANT);
    Some(Diagnosis {
        kind,
        span: Some(hint.span),
        is_confident: is_proved || kind == Trouble::Fairness && !has_rival && evidence.progress.is_some(),
        message: words::sentence(&hint.message),
        test: results.failing().next()?,
        clash: None,
    })
}
