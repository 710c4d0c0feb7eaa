//! How the tests of a suite fare on the model as it is.

use std::sync::{Arc, OnceLock};

use super::{Cancelled, Outcome, Runner, Suite, Test, Verdict, coverage, suspects};
use crate::logic::{Budget, Instance};
use crate::syntax::NodeId;

#[derive(Clone)]
pub struct Results {
    pub suite: Arc<Suite>,
    /// For each test, once it has been run.
    pub outcomes: Vec<Option<Outcome>>,
    coverage: Arc<OnceLock<Vec<Vec<NodeId>>>>,
    suspects: Arc<OnceLock<Vec<NodeId>>>,
}

impl Results {
    pub fn new(suite: Arc<Suite>) -> Results {
        Results { outcomes: vec![None; suite.tests.len()], suite, coverage: Arc::default(), suspects: Arc::default() }
    }

    /// Runs every test, on this thread.
    pub fn of(suite: Arc<Suite>, budget: &Budget) -> Result<Results, Cancelled> {
        let outcomes = Runner::new(&suite, budget.clone()).outcomes()?.into_iter().map(Some).collect();
        Ok(Results { outcomes, ..Results::new(suite) })
    }

    /// As if some tests had not been run, so that they neither pass nor fail.
    pub fn without(&self, tests: impl IntoIterator<Item = usize>) -> Results {
        let mut fewer = self.clone();
        for test in tests {
            fewer.outcomes[test] = None;
        }
        fewer
    }

    /// For each test, the paragraphs that it covers, sorted. Clones share the work.
    pub fn coverage(&self) -> &[Vec<NodeId>] {
        self.coverage.get_or_init(|| coverage(&self.suite))
    }

    pub fn covers(&self, test: usize, paragraph: NodeId) -> bool {
        self.coverage()[test].binary_search(&paragraph).is_ok()
    }

    /// The paragraphs that may be blamed, in source order.
    pub fn suspects(&self) -> &[NodeId] {
        self.suspects.get_or_init(|| suspects(&self.suite))
    }

    /// The tests that have been run, each with its index and its outcome.
    pub fn finished(&self) -> impl Iterator<Item = (usize, &Test, &Outcome)> {
        let tests = self.suite.tests.iter().zip(&self.outcomes).enumerate();
        tests.filter_map(|(index, (test, outcome))| Some((index, test, outcome.as_ref()?)))
    }

    pub fn verdict(&self, test: usize) -> Option<Verdict> {
        self.outcomes[test].as_ref().map(|outcome| outcome.verdict)
    }

    /// The instance or counterexample that a test found.
    pub fn instance(&self, test: usize) -> Option<&Arc<Instance>> {
        self.outcomes[test].as_ref()?.instance.as_ref()
    }

    /// `None` while the test has no answer.
    pub fn passes(&self, test: usize) -> Option<bool> {
        self.suite.tests[test].passes(self.verdict(test)?)
    }

    pub fn passing(&self) -> impl Iterator<Item = usize> {
        (0..self.outcomes.len()).filter(|&test| self.passes(test) == Some(true))
    }

    pub fn failing(&self) -> impl Iterator<Item = usize> {
        (0..self.outcomes.len()).filter(|&test| self.passes(test) == Some(false))
    }

    /// Of the failing checks of a test's assertion, the one with the smallest scope. Any other test stands for itself.
    pub fn smallest_twin(&self, test: usize) -> usize {
        let (suite, target) = (&*self.suite, self.suite.command(test).target);
        if suite.tests[test].expects_instance || target.is_none() || suite.tests[test].pin.is_some() {
            return test;
        }
        let twins = self
            .failing()
            .filter(|&other| suite.command(other).target == target && !suite.tests[other].expects_instance);
        twins.min_by_key(|&other| suite.tests[other].size()).unwrap_or(test)
    }

    /// The failing tests that have no instance, and so have a core.
    pub fn failing_unsatisfiable(&self) -> impl Iterator<Item = usize> {
        self.failing().filter(|&test| self.verdict(test) == Some(Verdict::Unsat))
    }

    /// The tests that have another answer among `verdicts`.
    pub fn changed_by(&self, verdicts: &[Verdict]) -> impl Iterator<Item = usize> {
        (0..verdicts.len()).filter(|&test| self.verdict(test).is_some_and(|before| before.differs_from(verdicts[test])))
    }

    /// The suspects that some failing test covers.
    pub fn covered_by_failures(&self) -> Vec<NodeId> {
        let failing: Vec<usize> = self.failing().collect();
        let is_covered = |&paragraph: &NodeId| failing.iter().any(|&test| self.covers(test, paragraph));
        self.suspects().iter().copied().filter(is_covered).collect()
    }

    /// The first of some tests by name, and how many more there are.
    pub fn name(&self, tests: &[usize]) -> String {
        let first = tests.first().map_or("", |&test| &self.suite.tests[test].name);
        match tests.len() {
            0 | 1 => format!("`{first}`"),
            2 => format!("`{first}` and 1 other test"),
            count => format!("`{first}` and {} other tests", count - 1),
        }
    }
}
