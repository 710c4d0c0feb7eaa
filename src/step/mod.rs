//! What can happen next, and why not this?
//!
//! A [`Walk`] is the beginning of a trace. Each question about it is put to a [`Path`](crate::solve::Path) that has the
//! walk's states as constants, and as many unknown ones after them as the question needs. The machine's actions only
//! name the steps: whether a step can be taken is up to the facts.

mod cause;
mod choices;
mod claims;
mod exhaustion;
mod fairness;
mod guards;
mod position;
mod record;
mod refinement;
mod route;
mod rules;
mod stage;
mod start;
#[cfg(test)]
mod tests;
mod walk;
mod why_not;
mod written;

pub use cause::{Cause, CauseKind, cause, cause_in_trace};
pub use choices::{Call, Choices, Disabled, Enabled, Outcome};
pub use claims::Claim;
pub use position::Position;
pub use record::Record;
pub use route::Goal;
pub use rules::Rules;
pub use walk::Walk;
