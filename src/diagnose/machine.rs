//! Failures of liveness and of refinement. Where the counterexample itself shows the cause, that comes before guesses.

use super::{Diagnosis, Theory, Trouble, words};
use crate::hints::{FAIRNESS, Hint, OUT_OF_ATOMS, REFINEMENT};
use crate::locate::Evidence;
use crate::search::{Origin, SURE};
use crate::suite::Results;

fn trouble(hint: &Hint) -> Option<Trouble> {
    match hint.kind {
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
    if has_rival && hint.kind == REFINEMENT {
        return None;
    }
    Some(Diagnosis {
        kind,
        span: Some(hint.span),
        is_confident: kind == Trouble::Fairness && !has_rival && evidence.progress.is_some(),
        message: words::sentence(&hint.message),
        test: results.failing().next()?,
        clash: None,
    })
}
