//! What is asked of a session, and what it answers.

use std::sync::Arc;

use crate::generate::Answers;
use crate::hints::Earlier;
use crate::locate::{Evidence, Finding, Technique};
use crate::model::{Inputs, Rejection};
use crate::suite::Settings;

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub inputs: Inputs,
    /// Further tests, which are in no file yet.
    pub answers: Answers,
    /// A model with no command gets an empty one, as in the Analyzer.
    pub default_command: bool,
    /// To find which change since then has broken a test.
    pub earlier: Option<Earlier>,
    pub settings: Settings,
    pub work: Work,
    /// The most threads to use; 0 for one a processor.
    pub jobs: usize,
}

/// The evidence to gather besides the verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Work {
    pub cores: bool,
    pub mutants: Mutation,
    /// The search that `fx` ranks by, which has the hints too.
    pub search: bool,
    /// The hints, even without the search. [`Work::for_techniques`] leaves them out.
    pub hints: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Mutation {
    #[default]
    None,
    /// Of the suspects that a failing test covers, as far as a ranking needs them.
    ForRanking,
    /// The same, and at last every test on those that no failing test kills.
    OfFailures,
    OfAllSuspects,
}

impl Work {
    pub fn for_techniques(techniques: &[Technique]) -> Work {
        let mutants = if techniques.iter().any(|technique| technique.needs_mutants()) {
            Mutation::ForRanking
        } else {
            Mutation::None
        };
        let cores = techniques.iter().any(|technique| technique.needs_cores());
        Work { cores, mutants, search: techniques.contains(&Technique::Fx), hints: false }
    }
}

/// A request is answered by `Rejected`, or by `Compiled`, any number of `Found` and `Done`.
pub enum Event {
    Rejected(Arc<Rejection>),
    /// With no findings yet.
    Compiled(Evidence),
    Found(Finding),
    Done,
}
