//! Fills the pool with varied instances, so that lanes can tell more about an edit.

use std::sync::Arc;

use super::Trials;
use crate::logic::{Algebra, Env, Instance, Stop};
use crate::model::View;
use crate::solve::{Query, Question};
use crate::suite::{Cancelled, answered};

/// Larger circuits get fewer instances: each costs about as much as the circuit has gates.
const GATES: usize = 1_000_000;

/// The failing tests that get samples. Further ones make do with the counterexample that they have.
const SAMPLED_TESTS: usize = 4;

impl Trials<'_> {
    /// For the failing tests that are not pinned, draws `count` counterexamples and as many other instances.
    pub fn sample_failures(&mut self, count: usize) -> Result<(), Cancelled> {
        let results = self.results;
        let suite = &*results.suite;
        let mut tests: Vec<usize> = results
            .failing()
            .filter(|&test| suite.tests[test].pin.is_none() && results.smallest_twin(test) == test)
            .collect();
        tests.sort_by_key(|&test| suite.tests[test].size());
        for test in tests.into_iter().take(SAMPLED_TESTS) {
            let found = if results.instance(test).is_some() { count } else { 0 };
            self.sample(suite.model.view(), test, [found, count])?;
        }
        Ok(())
    }

    /// Draws instances of the facts under a view: at most `counts[0]` that a test finds, and `counts[1]` that it does
    /// not. They join the pool.
    pub fn sample(&mut self, view: View, test: usize, counts: [usize; 2]) -> Result<Vec<Arc<Instance>>, Cancelled> {
        let suite = &*self.results.suite;
        let mut drawn = Vec::new();
        let Ok(question @ Question { scopes, goal, .. }) = suite.question(test) else { return Ok(drawn) };
        // A little longer than the trace that is known, so that there is room for variety.
        let known = self.results.instance(test).map_or(1, |instance| instance.states.len());
        let length = question.lengths(known + 2).next().unwrap_or(1);
        let clock = &self.runner.budget.start();
        let outcome = self.runner.engine.within(Question { view, ..question }, length, clock, |space| {
            let (facts, sides) = space.build(view, clock, |eval| {
                let facts = Query::of(eval, view.model.facts.iter().map(|fact| fact.formula))?;
                let holds = Query::of(eval, [goal])?.conjuncts;
                // A goal that quantifies over relations cannot be negated, nor evaluated on lanes.
                Ok((facts, [eval.algebra().all(holds), eval.fails(goal, &mut Env::default())?]))
            })?;
            let most = GATES / space.gates();
            let mut sampler = space.sampler(view, &facts.conjuncts, test as u64, clock)?;
            for (side, count) in sides.into_iter().zip(counts) {
                for _ in 0..count.min(most) {
                    let Some(instance) = sampler.draw(side, clock)? else { break };
                    drawn.push(Arc::new(instance));
                }
            }
            Ok::<_, Stop>(())
        });
        if !view.changes_declarations() {
            for instance in &drawn {
                self.pool.add(scopes, instance.clone());
            }
        }
        answered(outcome).map(|_| drawn)
    }
}
