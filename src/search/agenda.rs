//! The edits that await the solver, the likeliest first. One that could not change the odds is never sent there.

use std::collections::VecDeque;

use super::{Candidate, CandidateId, Candidates, Feature, Origin, Unlisted};
use crate::suite::{Formula, Results};

/// An edit that lanes have left open.
#[derive(Clone)]
pub struct Waiting {
    pub id: CandidateId,
    pub candidate: Candidate,
    /// The most weight that it can come to have.
    hope: f64,
}

impl Waiting {
    /// `can_revive` is whether the model has a dead part.
    pub fn new(id: CandidateId, candidate: Candidate, can_revive: bool) -> Waiting {
        let mut at_best = candidate.features.clone();
        at_best[Feature::Revival] = f64::from(can_revive);
        Waiting { id, hope: at_best.weight().max(candidate.features.weight()), candidate }
    }
}

/// For each failing test, the weight of all that is known to explain it.
#[derive(Clone, Default)]
pub struct Explained {
    tests: Vec<Explanation>,
}

#[derive(Clone, Copy)]
struct Explanation {
    test: usize,
    total: f64,
    /// Without "none of these" and the stand-ins for unlisted edits in some place.
    definite: f64,
}

impl Explained {
    pub fn new(results: &Results, candidates: &Candidates) -> Explained {
        let tests = results.failing().map(|test| Explanation { test, total: 1.0, definite: 0.0 }).collect();
        let mut explained = Explained { tests };
        for candidate in candidates.values() {
            explained.learn(results, candidate);
        }
        explained
    }

    pub fn learn(&mut self, results: &Results, candidate: &Candidate) {
        let is_definite = !matches!(candidate.origin, Origin::Unlisted(unlisted) if unlisted != Unlisted::Fact);
        let explains = |test: usize| candidate.worth_to(test) >= 1.0;
        let own: Vec<usize> = self.tests.iter().map(|one| one.test).filter(|&test| explains(test)).collect();
        let weight = candidate.weight(results, &own, Formula::default());
        for one in self.tests.iter_mut().filter(|one| explains(one.test)) {
            one.total += weight;
            if is_definite {
                one.definite += weight;
            }
        }
    }

    /// Whether something definite is the likelier explanation of a test.
    pub fn is_plain(&self, test: usize) -> bool {
        self.tests.iter().any(|one| one.test == test && 2.0 * one.definite >= one.total)
    }

    /// Whether an edit could come to have this share of the weight of some test.
    pub fn has_room_for(&self, waiting: &Waiting, share: f64) -> bool {
        let effect = &waiting.candidate.effect;
        let may_mend = |test: usize| effect.is_settling(test) || effect.undecided.contains(&test);
        self.tests.iter().any(|one| may_mend(one.test) && waiting.hope >= share * one.total)
    }
}

#[derive(Clone, Default)]
pub struct Agenda {
    waiting: VecDeque<Waiting>,
}

impl Agenda {
    pub fn extend(&mut self, more: impl IntoIterator<Item = Waiting>) {
        self.waiting.extend(more);
        self.waiting.make_contiguous().sort_by(|a, b| b.hope.total_cmp(&a.hope).then(a.id.cmp(&b.id)));
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.waiting.len()
    }

    /// How many could come to have this share of the weight.
    pub fn count(&self, explained: &Explained, share: f64) -> usize {
        self.waiting.iter().filter(|waiting| explained.has_room_for(waiting, share)).count()
    }

    /// Takes the first `count` of those for each of two workers, in turn.
    pub fn deal(&mut self, explained: &Explained, share: f64, count: usize) -> [Vec<Waiting>; 2] {
        let mut hands = [Vec::new(), Vec::new()];
        let mut passed_over = Vec::new();
        for turn in 0..2 * count {
            while let Some(waiting) = self.waiting.pop_front() {
                if explained.has_room_for(&waiting, share) {
                    hands[turn % 2].push(waiting);
                    break;
                }
                passed_over.push(waiting);
            }
        }
        for waiting in passed_over.into_iter().rev() {
            self.waiting.push_front(waiting);
        }
        hands
    }
}
