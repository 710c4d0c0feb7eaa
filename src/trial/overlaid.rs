//! The trial of an edit that is laid over the model, and so shares the pool and the solver with all the others.

use std::sync::Arc;

use super::{Depth, Eased, Effect, Trials};
use crate::health::Difference;
use crate::logic::{Bit, Instance, Lane};
use crate::model::Overlay;
use crate::suite::{Cancelled, Effort, Page, Results, Verdict, answered};
use crate::syntax::NodeId;

pub(super) struct Trial<'t, 'a> {
    trials: &'t mut Trials<'a>,
    results: &'a Results,
    overlay: Overlay,
    edited: Vec<NodeId>,
    /// For each test, its verdict with the edit, once that has been looked for.
    verdicts: Vec<Option<Verdict>>,
    /// For each test, whether the pool has been run.
    recalled: Vec<bool>,
    /// For tests that have an instance with the edit, one of them.
    instances: Vec<(usize, Arc<Instance>)>,
    eases: Vec<Eased>,
    loses: f64,
    health: Option<Difference>,
    is_complete: bool,
}

impl<'t, 'a> Trial<'t, 'a> {
    /// Settles the pinned tests, and those that the edit does not reach.
    pub fn new(trials: &'t mut Trials<'a>, overlay: Overlay, edited: Vec<NodeId>) -> Result<Self, Cancelled> {
        let results = trials.results;
        let view = results.suite.model.under(&overlay);
        let mut verdicts = trials.runner.pinned_verdicts(view)?;
        for (test, verdict) in verdicts.iter_mut().enumerate().filter(|(_, verdict)| verdict.is_none()) {
            // A test that had no answer is not asked again.
            let stays = |old: &Verdict| old.satisfiable().is_none() || !trials.runner.may_change(view, test);
            *verdict = results.verdict(test).filter(stays);
        }
        Ok(Trial {
            trials,
            results,
            overlay,
            edited,
            recalled: vec![false; verdicts.len()],
            verdicts,
            instances: Vec::new(),
            eases: Vec::new(),
            loses: 0.0,
            health: None,
            is_complete: false,
        })
    }

    pub fn judge(mut self, depth: Depth) -> Result<Effect, Cancelled> {
        match depth {
            Depth::Glance => self.run_own_counterexamples()?,
            Depth::Pool => self.run_pool()?,
            Depth::Instances => {
                self.run_pool()?;
                for test in self.results.failing_unsatisfiable() {
                    self.decide(test, Effort::Search)?;
                }
            }
            Depth::Harm => {
                self.run_pool()?;
                if self.keeps_instances()? {
                    self.weigh()?;
                }
            }
            Depth::Search => self.decide_all(self.smallest_failing(), Effort::Search)?,
            Depth::Proof => self.decide_all(self.results.failing().collect(), Effort::Proof)?,
        }
        Ok(self.effect(depth))
    }

    /// Every test's verdict. It gives up, in place of asking the solver about others, if none of `first` changes.
    pub fn verdicts_if(mut self, first: &[usize]) -> Result<Option<Vec<Verdict>>, Cancelled> {
        let mut goes_on = first.is_empty();
        for &test in first {
            let verdict = self.decide(test, Effort::Proof)?;
            goes_on |= self.results.verdict(test).is_some_and(|before| before.differs_from(verdict));
        }
        if !goes_on && self.verdicts.iter().any(Option::is_none) {
            return Ok(None);
        }
        (0..self.verdicts.len()).map(|test| self.decide(test, Effort::Proof)).collect::<Result<_, _>>().map(Some)
    }

    /// Whether a test passes with the edit, as far as that is known.
    fn passes(&self, test: usize) -> Option<bool> {
        self.results.suite.tests[test].passes(self.verdicts[test]?)
    }

    /// The failing tests, with each assertion in just the smallest scope in which it fails.
    fn smallest_failing(&self) -> Vec<usize> {
        self.results.failing().filter(|&test| self.results.smallest_twin(test) == test).collect()
    }

    fn run_own_counterexamples(&mut self) -> Result<(), Cancelled> {
        let suite = &*self.results.suite;
        for test in
            self.smallest_failing().into_iter().filter(|&test| self.verdicts[test].is_none()).collect::<Vec<_>>()
        {
            let Some(own) = self.results.instance(test) else { continue };
            let Ok(scopes) = &suite.tests[test].scopes else { continue };
            let clock = &self.trials.runner.budget.start();
            let page = self.trials.own_counterexamples.entry(test).or_insert_with(|| Page::new(scopes, [own.clone()]));
            let survives = page.is_still_witnessed(suite, suite.model.under(&self.overlay), test, clock);
            if answered(survives)? == Some(true) {
                self.verdicts[test] = Some(Verdict::Sat);
            }
        }
        Ok(())
    }

    fn run_pool(&mut self) -> Result<(), Cancelled> {
        self.smallest_failing().into_iter().try_for_each(|test| self.recall(test))
    }

    /// Runs the pool's instances. They can show that a test has an instance, but never that it has none.
    fn recall(&mut self, test: usize) -> Result<(), Cancelled> {
        let suite = &*self.results.suite;
        let is_known = std::mem::replace(&mut self.recalled[test], true) || self.verdicts[test].is_some();
        let Some(scopes) = suite.tests[test].scopes.as_ref().ok().filter(|_| !is_known) else { return Ok(()) };
        let clock = &self.trials.runner.budget.start();
        let view = suite.model.under(&self.overlay);
        for (number, page) in self.trials.pool.pages(scopes).enumerate() {
            let Some([allowed, found]) = answered(page.run(suite, view, test, clock))?.flatten() else { break };
            // The first page has the samples, and is the same for every edit.
            if number == 0
                && self.results.passes(test) == Some(false)
                && let Some([was_allowed, was_found]) =
                    answered(page.run(suite, suite.model.view(), test, clock))?.flatten()
            {
                let excluded = share(!found, was_found);
                if excluded > 0.0 {
                    self.eases.push(Eased { test, share: excluded, left: found & was_found });
                }
                let spoilt = if suite.tests[test].expects_instance { !allowed } else { !allowed | found };
                self.loses = self.loses.max(share(spoilt, was_allowed & !was_found));
            }
            if found != Lane::FALSE {
                self.verdicts[test] = Some(Verdict::Sat);
                self.instances.extend(page.first_of(found).map(|instance| (test, instance.clone())));
                break;
            }
        }
        Ok(())
    }

    /// A test's verdict with the edit, from the solver if nothing cheaper tells.
    fn decide(&mut self, test: usize, effort: Effort) -> Result<Verdict, Cancelled> {
        self.recall(test)?;
        if let Some(verdict) = self.verdicts[test] {
            return Ok(verdict);
        }
        let own = &self.results.suite.tests[test];
        if !self.trials.may_solve() {
            return Ok(Verdict::Timeout);
        }
        let view = self.results.suite.model.under(&self.overlay);
        let (verdict, instance) = self.trials.runner.by_solver(view, test, effort)?;
        // A search is not meant to prove anything, so it falls short only where it misses an instance that would mend.
        let may_mend = own.expects_instance && self.results.passes(test) == Some(false);
        self.trials.gave_up |= verdict == Verdict::Timeout && (effort == Effort::Proof || may_mend);
        if let (Some(instance), Ok(scopes)) = (instance, &own.scopes) {
            if own.pin.is_none() && !self.overlay.changes_declarations() {
                self.trials.pool.add(scopes, instance.clone());
            }
            self.instances.push((test, instance));
        }
        self.verdicts[test] = Some(verdict);
        Ok(verdict)
    }

    /// Decides `failing`. If that settles any, it goes on to the runs that pass, to health, and to the checks that pass.
    fn decide_all(&mut self, failing: Vec<usize>, effort: Effort) -> Result<(), Cancelled> {
        for test in failing {
            self.decide(test, effort)?;
        }
        if !self.results.failing().any(|test| self.passes(test) == Some(true) || self.is_unrefuted(test)) {
            return Ok(());
        }
        // One that breaks a pinned test is weighed all the same, since it may mend one of several faults.
        let breaks_pinned = self.results.passing().any(|test| self.passes(test) == Some(false));
        if !breaks_pinned && !self.keeps_instances()? {
            return Ok(());
        }
        self.weigh()?;
        if self.health.as_ref().is_some_and(|health| health.kills(&self.results.suite.model).is_some()) {
            return Ok(());
        }
        self.decide_passing_checks()
    }

    /// Looks for a passing test that loses its instance, which is how most harmful edits show.
    fn keeps_instances(&mut self) -> Result<bool, Cancelled> {
        let results = self.results;
        for test in results.passing().filter(|&test| results.suite.tests[test].expects_instance) {
            self.decide(test, Effort::Search)?;
            if self.passes(test) == Some(false) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The solver gets each assertion in its smallest scope, and the larger ones get only the pool.
    fn decide_passing_checks(&mut self) -> Result<(), Cancelled> {
        let suite = &*self.results.suite;
        for test in self.results.failing() {
            self.recall(test)?;
        }
        let mut checks: Vec<usize> =
            self.results.passing().filter(|&test| !suite.tests[test].expects_instance).collect();
        checks.sort_by_key(|&test| suite.tests[test].size());
        for &test in &checks {
            self.recall(test)?;
        }
        for (place, &test) in checks.iter().enumerate() {
            if checks.iter().any(|&test| self.passes(test) == Some(false)) {
                return Ok(());
            }
            let target = suite.command(test).target;
            let has_smaller_twin =
                target.is_some() && checks[..place].iter().any(|&other| suite.command(other).target == target);
            if !has_smaller_twin {
                self.decide(test, Effort::Search)?;
            }
        }
        self.is_complete = self.trials.may_solve();
        Ok(())
    }

    /// The health that the edit gains and loses.
    fn weigh(&mut self) -> Result<(), Cancelled> {
        if !self.trials.may_solve() {
            return Ok(());
        }
        self.trials.baseline()?;
        if let Trials { pool, runner, baseline: Some(baseline), .. } = &mut *self.trials {
            let view = self.results.suite.model.under(&self.overlay);
            self.health = Some(baseline.compare(view, &self.edited, Effort::Search, runner, pool)?);
        }
        Ok(())
    }

    /// Whether the solver has looked for a counterexample to a failing check, at least in its smallest scope, and has
    /// found none, though it has no proof either.
    fn is_unrefuted(&self, test: usize) -> bool {
        let smallest = self.verdicts[self.results.smallest_twin(test)];
        !self.results.suite.tests[test].expects_instance
            && self.passes(test).is_none()
            && matches!(smallest, Some(Verdict::Unsat | Verdict::Timeout))
    }

    /// Whether a failing test is known to fail still, in its own scope or in a smaller one.
    fn still_fails(&self, test: usize) -> bool {
        self.passes(test) == Some(false) || self.passes(self.results.smallest_twin(test)) == Some(false)
    }

    fn refutation(&self) -> Option<(usize, Arc<Instance>)> {
        let results = self.results;
        let test = results.failing().chain(results.passing()).find(|&test| self.passes(test) == Some(false))?;
        let found = self.instances.iter().find(|(own, _)| *own == test).map(|(_, instance)| instance);
        let unchanged = results.instance(test).filter(|_| self.verdicts[test] == Some(Verdict::Sat));
        Some((test, found.or(results.suite.pinned_instance(test)).or(unchanged)?.clone()))
    }

    fn effect(self, depth: Depth) -> Effect {
        let results = self.results;
        let mut effect = Effect { loses: self.loses, ..Effect::default() };
        for test in results.failing() {
            if self.passes(test) == Some(true) {
                effect.mends.push(test);
            } else if self.is_unrefuted(test) {
                effect.unrefuted.push(test);
            } else {
                let twin = results.smallest_twin(test);
                let eased = self.eases.iter().find(|eased| eased.test == twin);
                effect.eases.extend(eased.map(|eased| Eased { test, ..*eased }));
            }
            if self.passes(test).is_none() && !self.still_fails(test) {
                effect.undecided.push(test);
            }
        }
        if effect.helps() || !effect.undecided.is_empty() {
            effect.breaks = results.passing().filter(|&test| self.passes(test) == Some(false)).collect();
            effect.undecided.extend(results.passing().filter(|&test| self.passes(test).is_none()));
            effect.undecided.sort_unstable();
        }
        // Where every test is pinned, lanes have said all that there is to say.
        let is_pinned = |test: usize| results.suite.tests[test].pin.is_some();
        effect.is_complete = self.is_complete || effect.undecided.is_empty() && effect.settles().all(is_pinned);
        if depth >= Depth::Search {
            effect.refutation = self.refutation();
        }
        Effect { health: self.health, ..effect }
    }
}

/// The share of `all` that is in `part`.
fn share(part: Lane, all: Lane) -> f64 {
    f64::from((part & all).count()) / f64::from(all.count().max(1))
}
