//! How long work may go on, and why it stopped.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::memory::Share;
use crate::source::Diagnostic;

/// Why a question got no answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    Cancelled,
    TimedOut,
    /// It needs more work than its [allowance](Budget::allowance).
    TooHard,
    /// It cannot be translated, for this reason.
    Error(Arc<Diagnostic>),
}

impl Stop {
    pub fn error(message: impl Into<String>) -> Stop {
        Diagnostic::general(message).into()
    }

    pub(super) fn too_large(what: &str, limit: usize) -> Stop {
        Diagnostic::general(format!("this scope is past the limit of {limit} {what}"))
            .note("try a smaller scope")
            .into()
    }
}

impl std::fmt::Display for Stop {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Stop::Cancelled => "it was cancelled",
            Stop::TimedOut => "the solver ran out of time",
            Stop::TooHard => "the solver used up its allowance of work",
            Stop::Error(reason) => &reason.message,
        })
    }
}

impl From<Diagnostic> for Stop {
    fn from(reason: Diagnostic) -> Stop {
        Stop::Error(Arc::new(reason))
    }
}

/// A switch that stops work on other threads. Clones share it.
#[derive(Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }
}

#[derive(Clone, Default)]
pub struct Budget {
    pub cancel: Cancel,
    /// For translating and solving one question.
    pub timeout: Option<Duration>,
    /// For all questions together.
    pub deadline: Option<Instant>,
    /// The work that one question may take, in the solver's propagations. Unlike time, it is the same on every run.
    pub allowance: Option<u64>,
    /// The work of all questions so far. Clones share it.
    pub spent: Meter,
}

/// Counts work, in propagations.
#[derive(Clone, Default)]
pub struct Meter(Arc<AtomicU64>);

impl Meter {
    pub fn read(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    fn add(&self, work: u64) {
        self.0.fetch_add(work, Ordering::Relaxed);
    }
}

impl Budget {
    /// The same limits on time, with this allowance for each question and a meter of its own.
    pub fn allowing(&self, allowance: u64) -> Budget {
        Budget { allowance: Some(allowance), spent: Meter::default(), ..self.clone() }
    }

    /// Starts the time of one question.
    pub fn start(&self) -> Clock {
        let own = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let cancel = self.cancel.clone();
        let deadline = own.into_iter().chain(self.deadline).min();
        Clock { cancel, deadline, allowance: self.allowance, all: self.spent.clone(), ..Clock::default() }
    }
}

#[derive(Clone, Default)]
pub struct Clock {
    pub cancel: Cancel,
    pub deadline: Option<Instant>,
    allowance: Option<u64>,
    /// The work on this question, and on all of its budget.
    own: Meter,
    all: Meter,
    share: Share,
}

impl Clock {
    pub fn spend(&self, work: u64) {
        self.own.add(work);
        self.all.add(work);
    }

    /// Counts work for the budget as a whole, and not against this question's allowance.
    pub fn tally(&self, work: u64) {
        self.all.add(work);
    }

    /// Does a part of the question, which may take this much work at most.
    pub fn within<T>(&self, allowance: u64, part: impl FnOnce(&Clock) -> T) -> T {
        let allowance = Some(self.work_left().map_or(allowance, |left| left.min(allowance)));
        let own = Clock { allowance, own: Meter::default(), ..self.clone() };
        let outcome = part(&own);
        self.own.add(own.own.read());
        outcome
    }

    /// The work that the question may still take; `None` if there is no limit.
    pub fn work_left(&self) -> Option<u64> {
        self.allowance.map(|allowance| allowance.saturating_sub(self.own.read()))
    }

    /// Waits until the limits that all threads share have room for this question to grow to `size`.
    pub(super) fn make_room(&self, size: usize) -> Result<(), Stop> {
        self.share.grow_to(size, || self.check())
    }

    /// The work on this question so far.
    pub fn spent(&self) -> u64 {
        self.own.read()
    }

    pub fn check(&self) -> Result<(), Stop> {
        if self.cancel.is_cancelled() {
            Err(Stop::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::TimedOut)
        } else {
            Ok(())
        }
    }
}
