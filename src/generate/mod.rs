//! Tests that kill mutants, and questions whose answers become tests.

mod answers;
mod calls;
mod cover;
mod finder;
mod questions;
mod script;
mod search;
#[cfg(test)]
mod tests;
mod verify;
mod vocabulary;
mod walks;

pub use answers::{Answers, DEFAULT_COMMAND, with_default_command};
pub use calls::Preference;
pub use finder::Finder;
pub use questions::{Question, Questioner};
pub use script::{Call, Scenario, Script};
pub use search::{Fate, Generated, Job, generate};
pub use verify::judge;
pub use vocabulary::{TestNames, Vocabulary};

use crate::logic::Stop;
use crate::model::Rejection;
use crate::suite::Cancelled;

/// How large the instances may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    /// The number in `for 3`.
    pub scope: u32,
    /// The most states of a trace, if the model has `var`.
    pub steps: u32,
}

impl Default for Size {
    fn default() -> Size {
        Size { scope: 3, steps: 5 }
    }
}

#[derive(Debug)]
pub enum Failure {
    Stopped(Stop),
    /// The tests do not compile beside the model that is to judge them.
    Rejected(Box<Rejection>),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Failure {
        Failure::Stopped(Stop::Cancelled)
    }
}

impl From<Box<Rejection>> for Failure {
    fn from(rejection: Box<Rejection>) -> Failure {
        Failure::Rejected(rejection)
    }
}
