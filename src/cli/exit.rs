//! Exit statuses.

use std::process::ExitCode;

use crate::locate::Evidence;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Passed = 0,
    Failed = 1,
    /// Bad usage, or a model that does not compile.
    Unusable = 2,
    /// Nothing fails, but some test has no verdict.
    Undecided = 3,
}

impl Exit {
    pub fn of(evidence: &Evidence) -> Exit {
        if evidence.failing().next().is_some() {
            Exit::Failed
        } else if (0..evidence.outcomes.len()).any(|test| evidence.passes(test).is_none()) {
            Exit::Undecided
        } else {
            Exit::Passed
        }
    }

    /// Of several models together.
    pub fn worst(each: impl Iterator<Item = Exit>) -> Exit {
        let gravity = |exit: &Exit| [Exit::Undecided, Exit::Failed, Exit::Unusable].iter().position(|one| one == exit);
        each.max_by_key(gravity).unwrap_or(Exit::Passed)
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(exit as u8)
    }
}
