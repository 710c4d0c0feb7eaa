//! The edits that are yet to be tried, the likeliest first. One that could not change the odds is never tried.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::chances::{Line, line_of};
use super::{Candidate, CandidateId, Candidates, Feature, Origin, Subject, Unlisted};
use crate::suite::{Formula, Results};

/// A fix outdoes an edit of its line unless that could be this many times as likely.
const MARGIN: f64 = 2.0;

/// Missing facts have no line, and together get the room of this many.
const LINES_FOR_FACTS: usize = 3;

/// What is to be done with an edit next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// It has not been type-checked, so its features are the best that it could have.
    Screen,
    /// Lanes have left it open.
    Solve,
}

#[derive(Clone)]
pub struct Waiting {
    pub id: CandidateId,
    pub candidate: Box<Candidate>,
    pub next: Next,
    line: Option<Line>,
    /// The most weight that it can come to have.
    hope: f64,
}

impl Waiting {
    /// `can_revive` is whether the model has a dead part.
    pub fn new(results: &Results, id: CandidateId, candidate: Candidate, next: Next, can_revive: bool) -> Waiting {
        let mut at_best = candidate.features.clone();
        at_best[Feature::Revival] = f64::from(can_revive);
        let hope = at_best.weight().max(candidate.features.weight());
        let line = line_of(&results.suite.model, &candidate);
        Waiting { id, candidate: Box::new(candidate), next, line, hope }
    }

    /// Whether it has less hope than another by more than rounding.
    pub fn is_behind(&self, hope: f64) -> bool {
        self.hope < 0.99 * hope
    }

    pub fn hope(&self) -> f64 {
        self.hope
    }
}

/// The greater is the likelier, and of two that are as likely, the earlier.
impl Ord for Waiting {
    fn cmp(&self, other: &Waiting) -> Ordering {
        self.hope.total_cmp(&other.hope).then(other.id.cmp(&self.id))
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Waiting) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Waiting) -> bool {
        self.id == other.id
    }
}

impl Eq for Waiting {}

/// What an edit must clear to be tried.
#[derive(Clone, Copy)]
pub struct Bar {
    /// It could come to have this share of the weight of some test.
    pub share: f64,
    /// Fewer fixes than this outdo it on its line.
    pub fixes_on_a_line: usize,
}

/// For each failing test, the weight of all that is known to explain it.
#[derive(Clone, Default)]
pub struct Explained {
    tests: Vec<Explanation>,
    /// The weights of each line's fixes.
    fixes: FxHashMap<Option<Line>, Vec<f64>>,
}

#[derive(Clone, Copy)]
struct Explanation {
    test: usize,
    total: f64,
    /// Without "none of these", the stand-ins for unlisted edits in some place, and the edits of assertions.
    definite: f64,
}

impl Explained {
    pub fn new(results: &Results, candidates: &Candidates) -> Explained {
        let tests = results.failing().map(|test| Explanation { test, total: 1.0, definite: 0.0 }).collect();
        let mut explained = Explained { tests, fixes: FxHashMap::default() };
        for candidate in candidates.values() {
            explained.learn(results, candidate);
        }
        explained
    }

    pub fn learn(&mut self, results: &Results, candidate: &Candidate) {
        let is_stand_in = matches!(candidate.origin, Origin::Unlisted(unlisted) if unlisted != Unlisted::Fact);
        let is_definite = !is_stand_in && candidate.subject != Subject::Assertion;
        let explains = |test: usize| candidate.worth_to(test) >= 1.0;
        let own: Vec<usize> = self.tests.iter().map(|one| one.test).filter(|&test| explains(test)).collect();
        let weight = candidate.weight(results, &own, Formula::default());
        for one in self.tests.iter_mut().filter(|one| explains(one.test)) {
            one.total += weight;
            if is_definite {
                one.definite += weight;
            }
        }
        if candidate.may_be_fix(results) {
            self.fixes.entry(line_of(&results.suite.model, candidate)).or_default().push(weight);
        }
    }

    /// Whether something definite is the likelier explanation of a test.
    pub fn is_plain(&self, test: usize) -> bool {
        self.tests.iter().any(|one| one.test == test && 2.0 * one.definite >= one.total)
    }

    pub fn has_room_for(&self, waiting: &Waiting, bar: Bar) -> bool {
        let effect = &waiting.candidate.effect;
        let may_mend = |test: usize| effect.is_settling(test) || effect.undecided.contains(&test);
        let fixes = self.fixes.get(&waiting.line).into_iter().flatten();
        let lines = if waiting.line.is_some() { 1 } else { LINES_FOR_FACTS };
        self.tests.iter().any(|one| may_mend(one.test) && waiting.hope >= bar.share * one.total)
            && fixes.filter(|&&weight| MARGIN * weight >= waiting.hope).count() / lines < bar.fixes_on_a_line
    }

    /// No edit with less hope has room.
    fn least_hope(&self, bar: Bar) -> f64 {
        bar.share * self.tests.iter().map(|one| one.total).fold(f64::INFINITY, f64::min)
    }
}

#[derive(Clone, Default)]
pub struct Agenda {
    waiting: BinaryHeap<Waiting>,
    /// Those that have had no room. Explanations only grow, so they have none until the bar is lowered.
    passed_over: Vec<Waiting>,
}

impl Agenda {
    pub fn extend(&mut self, more: impl IntoIterator<Item = Waiting>) {
        self.waiting.extend(more);
    }

    /// Gives those that were passed over another chance.
    pub fn reopen(&mut self) {
        self.waiting.extend(self.passed_over.drain(..));
    }

    /// In no order.
    #[cfg(test)]
    pub fn all(&self) -> impl Iterator<Item = &Waiting> {
        self.waiting.iter().chain(&self.passed_over)
    }

    pub fn count(&self, explained: &Explained, bar: Bar) -> usize {
        self.waiting.iter().filter(|waiting| explained.has_room_for(waiting, bar)).count()
    }

    /// Takes the first `count` that have room for each of two workers, in turn.
    pub fn deal(&mut self, explained: &Explained, bar: Bar, count: usize) -> [Vec<Waiting>; 2] {
        let least_hope = explained.least_hope(bar);
        let mut hands = [Vec::new(), Vec::new()];
        let mut dealt = 0;
        while dealt < 2 * count
            && self.waiting.peek().is_some_and(|first| first.hope >= least_hope)
            && let Some(first) = self.waiting.pop()
        {
            if explained.has_room_for(&first, bar) {
                hands[dealt % 2].push(first);
                dealt += 1;
            } else {
                self.passed_over.push(first);
            }
        }
        hands
    }
}
