//! What a search for fixes gives.

use std::sync::Arc;

use crate::generate::Question;
use crate::locate::Evidence;
use crate::search::{Candidate, CandidateId, Subject};
use crate::source::Edit;

/// To be shown with any fix.
pub const CAVEAT: &str = "A fix makes these tests pass in these scopes, and no more: read it before you keep it.";

/// Edits that make every test pass, and that kill no part of the model.
#[derive(Clone, Debug)]
pub struct Fix {
    /// In source order, and apart from each other.
    pub edits: Vec<Edit>,
    /// The nodes that it changes.
    pub size: usize,
    pub subject: Subject,
    /// The evidence singles it out.
    pub is_confident: bool,
    /// Why it is offered and what it does, a sentence or a row of an instance each. They are not yet printable.
    pub remarks: Vec<String>,
    pub(super) candidate: Arc<Candidate>,
    /// That candidate, and the others that mean the same.
    pub(super) members: Vec<CandidateId>,
    /// That it, or an edit that means the same, is the one that was meant.
    pub probability: f64,
}

impl Fix {
    /// What follows its number.
    pub fn heading(&self) -> String {
        let what = match self.subject {
            Subject::Model => crate::source::plural(self.size, "node"),
            Subject::Command => "the command, and not the model".to_owned(),
            Subject::Assertion => "what a test says, and not the model".to_owned(),
        };
        format!("({}) changes {what}", if self.is_confident { "sure" } else { "not sure" })
    }
}

pub struct Outcome {
    /// The likeliest first. No two mean the same.
    pub fixes: Vec<Fix>,
    pub ending: Ending,
    /// One whose answer would tell the fixes apart.
    pub question: Option<Arc<Question>>,
    /// With all that the search has added.
    pub evidence: Evidence,
}

impl Outcome {
    /// The fix that may be written without the user having chosen it: the first, unless that changes what a test says.
    pub fn applicable(&self) -> Option<usize> {
        self.fixes.first().is_some_and(|fix| fix.subject != Subject::Assertion).then_some(0)
    }

    pub fn without_fix(ending: Ending, evidence: Evidence) -> Outcome {
        Outcome { fixes: Vec::new(), ending, question: None, evidence }
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Found,
    NothingFails,
    /// Some test has no verdict, so no fix could be confirmed.
    Undecided,
    NothingToEdit,
    Exhausted,
    /// A hint names the cause of every failure, and has no edit. Other edits would only hide it.
    Explained,
    OutOfTime,
}

impl Ending {
    pub fn name(self) -> &'static str {
        match self {
            Ending::Found => "found",
            Ending::NothingFails => "nothing-fails",
            Ending::Undecided => "undecided",
            Ending::NothingToEdit => "nothing-to-edit",
            Ending::Exhausted | Ending::Explained => "exhausted",
            Ending::OutOfTime => "out-of-time",
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Ending::Found => CAVEAT,
            Ending::NothingFails => "No test fails, so there is nothing to fix.",
            Ending::Undecided => "Some test has no verdict, so no fix can be confirmed. Leave it out with --only.",
            Ending::NothingToEdit => "The failing tests use no paragraph that may be edited; a fix never edits a test.",
            Ending::Exhausted => {
                "There is no fix that I trust: no edit that was tried passes every test and leaves the model alive."
            }
            Ending::Explained => {
                "There is no fix that I trust: the hint names the cause, and the remedy is yours to choose."
            }
            Ending::OutOfTime => {
                "No fix was found in time. Try a larger --budget, or narrow the search with --suspect."
            }
        }
    }
}
