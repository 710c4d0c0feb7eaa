//! Which parts of a model can never matter?
//!
//! Authors write each line for a reason, so "everything written can matter" is a test suite that every model has.
//! The checks are those of vacuity detection (Beer et al.; Kupferman and Vardi).

mod arguments;
mod baseline;
mod cause;
mod checks;
mod circular;
mod defect;
mod examine;
mod stifling;
mod survey;
#[cfg(test)]
mod tests;

pub use baseline::{Baseline, Difference};
pub use checks::{Check, Setting};
pub use circular::circular;
pub use defect::{Defect, because_of};
pub use examine::{Examination, unused};
pub use stifling::emptied_by;

/// To be shown if an examination gave up.
pub const CAVEAT: &str = "Some checks were too hard for the solver, so a finding may be missing or its core too large.";
