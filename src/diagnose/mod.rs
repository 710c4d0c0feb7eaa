//! What kind of trouble is this, and how sure are we?
//!
//! A diagnosis is a pure function of the evidence. The search's candidates are summed into theories, each of one kind
//! of trouble in one place, and the likeliest is put into words.

mod clash;
mod design;
mod machine;
#[cfg(test)]
mod tests;
mod theory;
mod words;

pub use clash::{Clash, clashing_test};
pub use theory::{Theory, theories};

use crate::hints::{CHANGE, Hint};
use crate::locate::{Evidence, Method};
use crate::search::{Cause, Origin, SURE};
use crate::source::Span;

/// With less than this probability for its likeliest theory, Assay cannot tell.
const LEAST: f64 = 0.2;

/// The same while the search goes on, since a guess that is soon overturned only misleads.
const LEAST_MEANWHILE: f64 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    /// A formula or a declaration says something else than was meant, or forbids too much.
    Slip,
    /// Nothing forbids the counterexample.
    Missing,
    /// The assertion or the command asks the wrong thing.
    Assertion,
    /// The outcome comes from a scope, a bit width or the number of steps.
    Scope,
    /// A proof by induction fails only from states that cannot be reached.
    Invariant,
    /// A check of liveness fails because something that could happen never does.
    Fairness,
    /// Each step of the counterexample looks meant, and every mend found takes real behaviour away.
    Design,
    Unknown,
}

impl Trouble {
    /// As JSON and the manual have it.
    pub fn name(self) -> &'static str {
        match self {
            Trouble::Slip => "slip",
            Trouble::Missing => "missing",
            Trouble::Assertion => "assertion",
            Trouble::Scope => "scope",
            Trouble::Invariant => "invariant",
            Trouble::Fairness => "fairness",
            Trouble::Design => "design",
            Trouble::Unknown => "unknown",
        }
    }

    pub fn of(cause: Cause) -> Trouble {
        match cause {
            Cause::Slip => Trouble::Slip,
            Cause::MissingLine | Cause::MissingFact => Trouble::Missing,
            Cause::Assertion => Trouble::Assertion,
            Cause::Scope => Trouble::Scope,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Diagnosis {
    pub kind: Trouble,
    /// Where to look.
    pub span: Option<Span>,
    pub is_confident: bool,
    /// A sentence or two. It quotes the model, so it is not yet printable.
    pub message: String,
    /// The failing test that shows the trouble best.
    pub test: usize,
    /// For a test that finds no instance.
    pub clash: Option<Clash>,
}

impl Diagnosis {
    /// Whether its message is that of a hint, which then need not be shown again.
    pub fn tells(&self, hint: &Hint) -> bool {
        self.span == Some(hint.span) && self.message == words::sentence(&hint.message)
    }

    /// "missing, not sure".
    pub fn heading(&self) -> String {
        match self.kind {
            Trouble::Unknown => self.kind.name().to_owned(),
            kind => format!("{}, {}", kind.name(), if self.is_confident { "sure" } else { "not sure" }),
        }
    }
}

/// `None` if no test that counts fails.
pub fn diagnose(evidence: &Evidence, method: &Method) -> Option<Diagnosis> {
    let results = &method.counted(evidence);
    let first_failing = results.failing().next()?;
    let chances = method.chances(evidence);
    let theories = theories(&chances, &results.suite.model);
    let clash = Clash::of(evidence, results);
    let unknown = |kind, message| Diagnosis {
        kind,
        span: None,
        is_confident: false,
        message,
        test: first_failing,
        clash: clash.clone(),
    };

    // That a test passed before a change is no guess, so it leads whatever the odds are.
    let is_change = |theory: &&Theory| {
        theory.chances.iter().any(|one| matches!(one.candidate.origin, Origin::Hint { kind: CHANGE, .. }))
    };
    let changed = theories.iter().find(is_change);
    if let Some(diagnosis) = machine::diagnose(evidence, results, &theories).filter(|_| changed.is_none()) {
        return Some(diagnosis);
    }
    if changed.is_none() && design::is_flawed(evidence, results, &theories) {
        return Some(unknown(Trouble::Design, words::design(results, &chances)));
    }
    let least = if evidence.progress.is_some_and(|done| done < 1.0) { LEAST_MEANWHILE } else { LEAST };
    let Some(theory) = changed.or(theories.first().filter(|best| best.probability >= least)) else {
        return Some(unknown(Trouble::Unknown, words::unknown(evidence, &theories, clash.as_ref())));
    };
    let leader = theory.leader();
    Some(Diagnosis {
        kind: Trouble::of(theory.cause),
        span: Some(words::place(evidence, theory)),
        // Without the search, a hint has had no rival.
        is_confident: theory.probability >= SURE
            && leader.candidate.can_be_sure(results)
            && evidence.progress.is_some(),
        message: words::of_theory(results, &chances, theory, clash.as_ref()),
        test: results.failing().find(|&test| leader.candidate.worth_to(test) > 0.0).unwrap_or(first_failing),
        clash,
    })
}
