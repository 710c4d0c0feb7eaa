//! What does an edit do to the tests, and to the model's health?
//!
//! This is the one place where an edit is tried. The cheapest means come first: whether the edit reaches a test at
//! all, pinned tests and known instances on lanes, and then the solver, whose instances join the pool.

mod effect;
mod overlaid;
mod recompiled;
mod rewrite;
mod sampling;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use effect::{Eased, Effect};
use overlaid::Trial;
pub use recompiled::recompile;
pub use rewrite::{Change, Rewrite, is_new_fact};

use crate::health::{self, Baseline, Check, Defect, Examination};
use crate::induction::Proofs;
use crate::logic::{Budget, Instance, Scopes, Semantics, Stop};
use crate::model::{Model, Overlay, ScopeSpec, TermId, View};
use crate::solve::{Engine, Question};
use crate::suite::{Cancelled, Page, Pool, PoolContents, Results, Runner, Verdict, answered, in_time};

/// How far a trial goes. An edit of the text always goes all the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// The pinned tests, and each failing test's own counterexample, which most edits leave as it is.
    Glance,
    /// The pinned tests, and all known instances of the failing ones.
    Pool,
    /// The pool, and a brief search for an instance of each test that fails for want of one.
    Instances,
    /// The pool, the runs that pass, and health: what an edit costs that mends no test by itself.
    Harm,
    /// A brief search on each failing test. If that settles any, the same on the passing ones, and health.
    Search,
    /// The same, with a proof for each failing test in its own scope.
    Proof,
}

/// How a mutant fared.
#[derive(Clone, Debug, PartialEq)]
pub enum MutantRun {
    /// It does not type-check.
    Invalid,
    /// None of the tests that were run first kills it, so the solver was spared the others.
    Idle,
    /// Each test's verdict.
    Ran(Vec<Verdict>),
}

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
    /// Once they have been looked for.
    proofs: Option<Proofs>,
    /// For a failing test, its own counterexample alone, since so small a page is quick.
    own_counterexamples: FxHashMap<usize, Page>,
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
            proofs: None,
            own_counterexamples: FxHashMap::default(),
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

    /// Counts work that was done elsewhere against the allowance.
    pub fn charge(&mut self, work: u64) {
        self.runner.budget.start().spend(work);
    }

    /// What an edit does, as far as `depth` tells. It is `None` if the edit does not compile.
    pub fn judge(&mut self, rewrite: &Rewrite, depth: Depth) -> Result<Option<Effect>, Cancelled> {
        in_time(&self.runner.budget)?;
        let before = self.spent();
        let effect = match rewrite {
            Rewrite::Tree(_) => self.start(rewrite)?.map(|trial| trial.judge(depth)).transpose()?,
            Rewrite::Text(edits) => recompiled::judge(self, edits)?,
        };
        if let Some(effect) = effect.as_ref().filter(|_| depth >= Depth::Harm) {
            let model = &*self.results.suite.model;
            tracing::debug!(
                ?depth,
                edits = ?Vec::from_iter(rewrite.edits(model).iter().map(|edit| edit.replacement.clone())),
                settles = effect.settles().count(),
                proved = effect.mends.len(),
                works = effect.works(self.results),
                work = self.spent() - before,
                "tried"
            );
        }
        Ok(effect)
    }

    /// Every test's verdict on a mutant, as AlloyFL's techniques need them.
    pub fn run_mutant(&mut self, mutant: &Rewrite, first: &[usize]) -> Result<MutantRun, Cancelled> {
        let Some(overlay) = mutant.overlay(&self.results.suite.model) else { return Ok(MutantRun::Invalid) };
        let trial = self.start_with(mutant, overlay)?;
        Ok(trial.verdicts_if(first)?.map_or(MutantRun::Idle, MutantRun::Ran))
    }

    /// An edit that makes a proof by induction circular is like one that does not compile, and gets no trial.
    fn start<'t>(&'t mut self, rewrite: &Rewrite) -> Result<Option<Trial<'t, 'a>>, Cancelled> {
        let suite = &*self.results.suite;
        let Some(overlay) = rewrite.overlay(&suite.model) else { return Ok(None) };
        let proofs = self.proofs.get_or_insert_with(|| Proofs::of(suite));
        if proofs.are_spoilt_by(rewrite.changes(), suite.model.under(&overlay)) {
            return Ok(None);
        }
        self.start_with(rewrite, overlay).map(Some)
    }

    fn start_with<'t>(&'t mut self, rewrite: &Rewrite, overlay: Overlay) -> Result<Trial<'t, 'a>, Cancelled> {
        let edited = rewrite.changes().iter().map(|(node, _)| *node).collect();
        Trial::new(self, overlay, edited)
    }

    /// An instance of a test in another scope, or under another semantics. The outer `None` is for "unknown".
    pub fn instance_within(
        &mut self,
        test: usize,
        spec: &ScopeSpec,
        semantics: Semantics,
    ) -> Result<Option<Option<Instance>>, Cancelled> {
        let suite = &*self.results.suite;
        let goal = suite.command(test).goal;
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
        Ok(match self.run_mutant(&Rewrite::Tree(changes.to_vec()), &[])? {
            MutantRun::Ran(verdicts) => self.results.changed_by(&verdicts).collect(),
            MutantRun::Invalid | MutantRun::Idle => Vec::new(),
        })
    }

    /// An instance of the facts and any goal, in any scope. The outer `None` is for "unknown".
    pub fn find(
        &mut self,
        view: View,
        scopes: &Arc<Scopes>,
        goal: TermId,
    ) -> Result<Option<Option<Instance>>, Cancelled> {
        in_time(&self.runner.budget)?;
        let left = self.allowance.saturating_sub(self.spent());
        let allowance = self.runner.budget.allowance.map(|usual| usual.min(left));
        let question = Question { view, scopes, goal };
        let clock = &Budget { allowance, ..self.runner.budget.clone() }.start();
        let answer = if self.may_solve() { self.runner.engine.find(question, clock) } else { Err(Stop::TooHard) };
        self.gave_up |= matches!(answer, Err(Stop::TooHard | Stop::TimedOut));
        answered(answer)
    }
}

/// Every defect of the model as it is, in source order, and whether some check was given up.
pub fn examine(results: &Results, budget: &Budget) -> Result<(Vec<Defect>, bool), Cancelled> {
    let mut trials = Trials { allowance: HEALTH_WORK, ..Trials::new(results, &budget.allowing(HEALTH_WORK / 4)) };
    let mut defects = trials.defects(|check, model| check.kind(model).is_some())?;
    defects.extend(health::unused(&results.suite.model));
    defects.extend(health::circular(&results.suite));
    defects.sort_by_key(|defect| defect.span);
    Ok((defects, trials.gave_up))
}
