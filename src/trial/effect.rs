//! What a trial has found out.

use std::sync::Arc;

use crate::health::Difference;
use crate::logic::{Bit, Instance, Lane};
use crate::model::Model;
use crate::suite::Results;

/// Lists of tests are sorted.
#[derive(Clone, Debug, Default)]
pub struct Effect {
    /// Failing tests that are proved to pass with the edit.
    pub mends: Vec<usize>,
    /// Failing checks for which a brief search found no counterexample, or a smaller scope has none. That is no proof.
    pub unrefuted: Vec<usize>,
    /// Passing tests that fail with it. They are looked for only if it helps.
    pub breaks: Vec<usize>,
    /// Failing tests that it is not shown to mend, though it excludes some of their counterexamples.
    pub eases: Vec<Eased>,
    /// Tests whose verdict with the edit is not known. The passing ones are listed only if it helps.
    pub undecided: Vec<usize>,
    /// The share that it excludes of the known instances that a failing test has nothing against.
    pub loses: f64,
    /// Once it has been weighed.
    pub health: Option<Difference>,
    /// Every passing test has been tried, each assertion at least in its smallest scope.
    pub is_complete: bool,
    /// A test that does not pass with it, and an instance that shows why.
    pub refutation: Option<(usize, Arc<Instance>)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Eased {
    pub test: usize,
    /// Of the counterexamples that were drawn for the test, the share that are excluded.
    pub share: f64,
    /// Those that are left, by their lanes in the pool.
    pub left: Lane,
}

impl Effect {
    /// Of something that has not been tried, and has nothing against it.
    pub fn may_mend(tests: Vec<usize>) -> Effect {
        let eases = tests.iter().map(|&test| Eased { test, share: 1.0, left: Lane::FALSE }).collect();
        Effect { eases, undecided: tests, ..Effect::default() }
    }

    pub fn helps(&self) -> bool {
        self.settles().next().is_some() || !self.eases.is_empty()
    }

    /// The failing tests that pass with it, as far as that has been looked into.
    pub fn settles(&self) -> impl Iterator<Item = usize> {
        self.mends.iter().chain(&self.unrefuted).copied()
    }

    pub fn is_settling(&self, test: usize) -> bool {
        self.mends.contains(&test) || self.unrefuted.contains(&test)
    }

    pub fn eased(&self, test: usize) -> Option<&Eased> {
        self.eases.iter().find(|eased| eased.test == test)
    }

    /// Whether it leaves a part of the model dead.
    pub fn kills(&self, model: &Model) -> bool {
        self.health.as_ref().is_some_and(|health| health.kills(model).is_some())
    }

    /// Whether nothing is known against it: no passing test breaks, and no part of the model dies.
    pub fn is_harmless(&self, results: &Results) -> bool {
        let breaks_a_test = self.breaks.iter().any(|&test| results.passes(test) == Some(true));
        !breaks_a_test && !self.kills(&results.suite.model)
    }

    /// The one meaning of "this edit works": it settles every failing test, and has been through the rest unharmed.
    pub fn works(&self, results: &Results) -> bool {
        self.is_complete && self.is_harmless(results) && results.failing().all(|test| self.is_settling(test))
    }

    /// The tests that it is proved to mend, or none if it does harm.
    pub fn mends_safely(&self, results: &Results) -> Vec<usize> {
        if self.is_harmless(results) { self.mends.clone() } else { Vec::new() }
    }

    /// Roughly how many tests are known to fail with it. One with counterexamples counts by the share of the known
    /// instances that it gets wrong.
    pub fn errors(&self, results: &Results) -> f64 {
        let still_fails = |test: &usize| !self.is_settling(*test) && !self.undecided.contains(test);
        let error = |test: usize| {
            let own = &results.suite.tests[test];
            if own.pin.is_some() || own.expects_instance {
                return 1.0;
            }
            let left = 1.0 - self.eased(test).map_or(0.0, |eased| eased.share);
            f64::max((left + self.loses) / 2.0, 0.01)
        };
        self.breaks.len() as f64 + results.failing().filter(still_fails).map(error).sum::<f64>()
    }
}
