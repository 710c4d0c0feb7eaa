//! `fx`: ranks a node by the failing tests that changing it mends, against the passing tests that this breaks.

mod plan;
mod reason;
mod score;
mod trial;

use std::sync::Arc;

pub use plan::{Plan, SOLVER_WORK};
pub use reason::{Reason, reasons};
pub use score::{Weights, doubts, scores};
pub use trial::{Bench, Screened};

use crate::mutate::Mutant;

/// What a change does to the tests. Lists of tests are sorted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Effect {
    /// Failing tests that pass with it.
    pub mends: Vec<usize>,
    /// Passing tests that fail with it. They are looked for only if it mends something.
    pub breaks: Vec<usize>,
    /// Failing tests that it is not shown to mend, each with the share of its sampled counterexamples that it excludes.
    pub eases: Vec<(usize, f64)>,
    /// The share that it excludes of the sampled instances that the model should keep.
    pub loses: f64,
    /// The solver left some passing test without an answer.
    pub unsure: bool,
}

/// The evidence of `fx`.
#[derive(Clone, Default)]
pub struct Changes {
    /// The edits that will be tried, and the probes that [`is_probe`] tells from them.
    pub edits: Arc<[Mutant]>,
    /// For each of those, once it has been tried.
    pub effects: Vec<Option<Effect>>,
}

/// Whether a change only forces a formula to be true or false, to learn if any other formula there could help.
pub fn is_probe(change: &Mutant) -> bool {
    change.operator.name == plan::PROBE.name
}
