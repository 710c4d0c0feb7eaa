//! Looks for a step that no path of a system comes to, among several that are ever further away.
//!
//! It is not known beforehand whether a system is easier as a whole or [case by case](super::cases), so the two ways
//! take turns, and the first to finish gives the answer.

use super::cases::Cases;
use super::certificate;
use super::ic3::{Ic3, Outcome};
use super::system::System;
use crate::logic::{Clock, Gate, Stop};

/// The propagations that the whole system gets before cases are begun. After that, cases get this many times as many.
const HEAD_START: u64 = 2_000_000;
const SHARE_OF_CASES: u64 = 2;

/// How far the search for a proof has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    /// The length of the paths that are being looked at.
    pub steps: usize,
    pub lemmas: usize,
    /// The configurations that are proved by themselves.
    pub cases: usize,
}

impl std::fmt::Display for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "at step {}, {}", self.steps, crate::source::plural(self.lemmas, "lemma"))?;
        if self.cases > 0 {
            write!(f, ", {} done", crate::source::plural(self.cases, "case"))?;
        }
        Ok(())
    }
}

/// It is told of progress many times a second, and can stop the search with an error.
pub type Watcher<'a> = &'a mut dyn FnMut(Progress) -> Result<(), Stop>;

/// A path that ends with one of the steps.
pub struct Arrival {
    /// Which of them.
    pub target: usize,
    pub steps: usize,
}

/// It is told of each arrival, and may end the search with what it makes of that.
type Judge<'a, T> = &'a mut dyn FnMut(Arrival) -> Result<Option<T>, Stop>;

/// What `judge` ends the search with, or `None` for a proof that in each configuration some target is never come to.
pub fn search<T>(
    system: &System,
    targets: &[Gate],
    judge: Judge<T>,
    watcher: Watcher,
    clock: &Clock,
) -> Result<Option<T>, Stop> {
    let mut whole = Prover::new(system, targets, clock)?;
    let mut turns = Turns { judge, watcher, clock, work_on_whole: 0, work_on_cases: 0, cases_done: 0 };
    if system.configuration().is_empty() {
        turns.work_on_cases = u64::MAX;
    }
    if let Some(end) = turns.catch_up(&mut whole)? {
        return Ok(end.into_found());
    }
    let mut cases = Cases::new(system, clock)?;
    loop {
        let mut before = clock.spent();
        let Some((case, targets)) = cases.next(targets, clock)? else { return Ok(None) };
        let mut prover = Prover::new(&case, &targets, clock)?;
        loop {
            let end = prover.advance(turns.judge, clock)?;
            turns.work_on_cases += clock.spent() - before;
            if let Some(End::Found(found)) = end {
                return Ok(Some(found));
            }
            if let Some(end) = turns.catch_up(&mut whole)? {
                return Ok(end.into_found());
            }
            if end.is_some() {
                break;
            }
            before = clock.spent();
        }
        turns.cases_done += 1;
    }
}

struct Turns<'a, 'w, T> {
    judge: Judge<'a, T>,
    watcher: Watcher<'w>,
    clock: &'a Clock,
    work_on_whole: u64,
    work_on_cases: u64,
    cases_done: usize,
}

impl<T> Turns<'_, '_, T> {
    /// Goes on with the whole system until it has had its share of the work.
    fn catch_up(&mut self, whole: &mut Prover) -> Result<Option<End<T>>, Stop> {
        loop {
            (self.watcher)(Progress { steps: whole.ic3.steps(), lemmas: whole.ic3.lemmas(), cases: self.cases_done })?;
            if self.work_on_whole > HEAD_START + self.work_on_cases / SHARE_OF_CASES {
                return Ok(None);
            }
            let before = self.clock.spent();
            if let Some(end) = whole.advance(self.judge, self.clock)? {
                return Ok(Some(end));
            }
            self.work_on_whole += self.clock.spent() - before;
        }
    }
}

enum End<T> {
    Proved,
    Found(T),
}

impl<T> End<T> {
    fn into_found(self) -> Option<T> {
        match self {
            End::Proved => None,
            End::Found(found) => Some(found),
        }
    }
}

/// IC3 on one target after another.
struct Prover<'a> {
    system: &'a System,
    targets: &'a [Gate],
    /// The first that no path is known to come to.
    target: usize,
    ic3: Ic3<'a>,
}

impl<'a> Prover<'a> {
    fn new(system: &'a System, targets: &'a [Gate], clock: &'a Clock) -> Result<Prover<'a>, Stop> {
        Ok(Prover { system, targets, target: 0, ic3: Ic3::new(system, clock)? })
    }

    /// Does a little of the work. An invariant that fails its check gives no verdict.
    fn advance<T>(&mut self, judge: Judge<T>, clock: &Clock) -> Result<Option<End<T>>, Stop> {
        let target = self.target;
        let &bad = self.targets.get(target).ok_or(Stop::TooHard)?;
        match self.ic3.advance(bad)? {
            None => Ok(None),
            Some(Outcome::Invariant(lemmas)) => {
                let is_proved = certificate::holds(self.system, &lemmas, bad, clock)?;
                debug_assert!(is_proved, "IC3 found an invariant that is none");
                if is_proved { Ok(Some(End::Proved)) } else { Err(Stop::TooHard) }
            }
            Some(Outcome::Path(steps)) => {
                self.target += 1;
                Ok(judge(Arrival { target, steps })?.map(End::Found))
            }
        }
    }
}
