//! What does an edit do to the tests, and to the model's health?
//!
//! This is the one place where an edit is tried. The cheapest means come first: whether the edit reaches a test at
//! all, pinned tests and known instances on lanes, and then the solver, whose instances join the pool.

mod effect;
mod sampling;
mod single;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use effect::Effect;
pub use single::Trial;

use crate::health::{self, Baseline, Check, Defect, Examination};
use crate::logic::{Budget, Instance, Scopes, Semantics, Stop};
use crate::model::{Model, Overlay, ScopeSpec, TermId, View};
use crate::solve::{Engine, Question};
use crate::source::Edit;
use crate::suite::{Cancelled, Page, Pool, PoolContents, Results, Runner, Settings, Suite};
use crate::syntax::{Draft, NodeId};

/// A draft in the place of a node.
pub type Change = (NodeId, Draft);

/// The work, in propagations, for a question that is one of many. A hard test gets more; see [`Runner::by_solver`].
pub const QUICK: u64 = 2_000_000;

/// The work for all checks of a model's health together.
const HEALTH_WORK: u64 = 100_000_000;

/// What one thread keeps from trial to trial.
pub struct Trials<'a> {
    /// With every test's outcome.
    pub results: &'a Results,
    pub pool: Pool,
    pub runner: Runner<'a>,
    /// The work for all trials together. Once it is spent, what lanes cannot tell stays undecided.
    pub allowance: u64,
    /// Some question went unanswered, for want of work or of time.
    pub gave_up: bool,
    baseline: Option<Baseline>,
    /// For a failing test, its own counterexample alone. So small a page is quick, and most edits leave it as it is.
    scouts: FxHashMap<usize, Page>,
}

impl<'a> Trials<'a> {
    /// The budget's allowance bounds each question.
    pub fn new(results: &'a Results, budget: &Budget) -> Trials<'a> {
        let mut pool = Pool::default();
        for (test, own, _) in results.finished().filter(|(_, test, _)| test.pin.is_none()) {
            if let (Ok(scopes), Some(instance)) = (&own.scopes, results.instance(test)) {
                pool.add(scopes, instance.clone());
            }
        }
        Trials::with_pool(results, budget, pool)
    }

    /// With the instances that other trials have found.
    pub fn with_pool(results: &'a Results, budget: &Budget, pool: Pool) -> Trials<'a> {
        let runner = Runner::new(&results.suite, budget.clone());
        Trials {
            results,
            pool,
            runner,
            allowance: u64::MAX,
            gave_up: false,
            baseline: None,
            scouts: FxHashMap::default(),
        }
    }

    /// Takes over what other trials have found.
    pub fn adopt(&mut self, instances: &PoolContents, baseline: Option<Baseline>) {
        self.pool.extend(instances);
        self.baseline = self.baseline.take().or(baseline);
    }

    /// The health of the model as it is.
    pub fn baseline(&mut self) -> Result<&Baseline, Cancelled> {
        match &mut self.baseline {
            Some(known) => Ok(known),
            none => Ok(none.insert(Baseline::new(self.results, &mut self.runner, &mut self.pool)?)),
        }
    }

    pub fn known_baseline(&self) -> Option<&Baseline> {
        self.baseline.as_ref()
    }

    /// The solver's work so far.
    pub fn spent(&self) -> u64 {
        self.runner.budget.spent.read()
    }

    /// Whether the solver may still be asked. If not, that counts as giving up.
    fn may_solve(&mut self) -> bool {
        let may = self.spent() < self.allowance;
        self.gave_up |= !may;
        may
    }

    /// Starts on an edit, which is several changes made together; `None` if it does not type-check.
    pub fn start<'t>(&'t mut self, changes: &[Change]) -> Result<Option<Trial<'t, 'a>>, Cancelled> {
        let overlay = Overlay::new(&self.results.suite.model, changes.iter().map(|(node, draft)| (*node, draft)));
        overlay
            .ok()
            .map(|overlay| Trial::new(self, overlay, changes.iter().map(|change| change.0).collect()))
            .transpose()
    }

    /// Those of `tests` that fail now and pass with an edit that kills no part of the model.
    pub fn mends(&mut self, changes: &[Change], tests: &[usize]) -> Result<Vec<usize>, Cancelled> {
        let Some(mut trial) = self.start(changes)? else { return Ok(Vec::new()) };
        tests.iter().try_for_each(|&test| trial.decide(test).map(drop))?;
        let mut mended = trial.effect().mends;
        mended.retain(|test| tests.contains(test));
        Ok(if !mended.is_empty() && trial.weigh()?.kills(&trial.results().suite.model).is_some() {
            Vec::new()
        } else {
            mended
        })
    }

    /// The failing tests that an edit mends, if it breaks none and kills no part of the model.
    pub fn mends_safely(&mut self, changes: &[Change]) -> Result<Vec<usize>, Cancelled> {
        let results = self.results;
        let mended = self.mends(changes, &Vec::from_iter(results.failing()))?;
        let Some(mut trial) = (if mended.is_empty() { None } else { self.start(changes)? }) else {
            return Ok(Vec::new());
        };
        Ok(if trial.first_not_passing(&Vec::from_iter(results.passing()))?.is_none() { mended } else { Vec::new() })
    }

    /// The tests of the model with its text edited and compiled afresh, all put to the solver, for what no overlay can
    /// change. It is `None` unless that has the same tests and no new warning.
    pub fn rewritten(&self, edits: &[Edit]) -> Option<Suite> {
        let (old, model) = (&*self.results.suite, &*self.results.suite.model);
        let overlap = |pair: &[Edit]| pair[0].span.file == pair[1].span.file && pair[0].span.end >= pair[1].span.start;
        let edited = (!edits.windows(2).any(overlap)).then(|| model.edited(edits))?.ok()?;
        let new = Suite::new(Arc::new(edited), Settings { solver_only: true, ..old.settings.clone() });
        (new.tests.len() == old.tests.len() && new.model.warnings().len() <= model.warnings().len()).then_some(new)
    }

    /// Like [`mends_safely`](Self::mends_safely), for an edit of the text. Health is not weighed.
    pub fn text_mends(&mut self, edits: &[Edit]) -> Result<Vec<usize>, Cancelled> {
        let Some(new) = self.rewritten(edits).filter(|_| self.may_solve()) else { return Ok(Vec::new()) };
        let mut runner = Runner::new(&new, self.runner.budget.clone());
        let mut passes = |test: usize| Ok(new.tests[test].passes(runner.solve(test)?.verdict) == Some(true));
        let mut mended = Vec::new();
        for test in self.results.failing() {
            mended.extend(passes(test)?.then_some(test));
        }
        for test in self.results.passing() {
            if mended.is_empty() || !passes(test)? {
                return Ok(Vec::new());
            }
        }
        Ok(mended)
    }

    /// An instance of a test in another scope, or under another semantics. The outer `None` is for "unknown".
    pub fn instance_within(
        &mut self,
        test: usize,
        spec: &ScopeSpec,
        semantics: Semantics,
    ) -> Result<Option<Option<Instance>>, Cancelled> {
        let (suite, goal) = (&*self.results.suite, self.results.suite.command(test).goal);
        if suite.tests[test].is_unbounded {
            // That no short trace is an instance would be no answer.
            return Ok(None);
        }
        let Ok(scopes) = Scopes::new(suite.model.view(), spec, goal) else { return Ok(None) };
        // Other scopes are not asked about again, so their circuits should not push out the ones that are.
        let usual = std::mem::replace(&mut self.runner.engine, Engine::new(semantics));
        let found = self.find(suite.model.view(), &Arc::new(scopes), goal);
        self.runner.engine = usual;
        found
    }

    /// The defects among the checks that are due, within the allowance.
    pub fn defects(&mut self, is_due: fn(Check, &Model) -> bool) -> Result<Vec<Defect>, Cancelled> {
        let Trials { results, pool, runner, allowance, gave_up, .. } = self;
        let mut examination = Examination { results, runner, pool, allowance: *allowance, gave_up: false };
        let defects = examination.defects(is_due)?;
        *gave_up |= examination.gave_up;
        Ok(defects)
    }

    /// The tests whose verdict an edit changes.
    pub fn killers(&mut self, changes: &[Change]) -> Result<Vec<usize>, Cancelled> {
        let verdicts = self.start(changes)?.map(|mut trial| trial.verdicts_if(&[])).transpose()?;
        Ok(self.results.changed_by(&verdicts.flatten().unwrap_or_default()).collect())
    }

    /// An instance of the facts and any goal, in any scope. The outer `None` is for "unknown".
    pub fn find(
        &mut self,
        view: View,
        scopes: &Arc<Scopes>,
        goal: TermId,
    ) -> Result<Option<Option<Instance>>, Cancelled> {
        let allowance =
            self.runner.budget.allowance.map(|usual| usual.min(self.allowance.saturating_sub(self.spent())));
        let (question, clock) =
            (Question { view, scopes, goal }, &Budget { allowance, ..self.runner.budget.clone() }.start());
        let answer = if self.may_solve() { self.runner.engine.find(question, clock) } else { Err(Stop::TooHard) };
        self.gave_up |= matches!(answer, Err(Stop::TooHard | Stop::TimedOut));
        crate::suite::answered(answer)
    }
}

/// Every defect of the model as it is, in source order, and whether some check was given up.
pub fn examine(results: &Results, budget: &Budget) -> Result<(Vec<Defect>, bool), Cancelled> {
    let mut trials = Trials { allowance: HEALTH_WORK, ..Trials::new(results, &budget.allowing(HEALTH_WORK / 4)) };
    let mut defects = trials.defects(|check, model| check.kind(model).is_some())?;
    defects.extend(health::unused(&results.suite.model));
    defects.sort_by_key(|defect| defect.span);
    Ok((defects, trials.gave_up))
}
