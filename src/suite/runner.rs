//! Runs tests on the model and on overlays: on lanes where they are pinned, and otherwise by the solver.

use std::sync::Arc;
use std::time::Instant;

use super::batch::Loaded;
use super::pin::NEEDS_SOLVER;
use super::{Outcome, Suite, Verdict};
use crate::logic::{Budget, Instance, Lane, Stop};
use crate::model::View;
use crate::prove::{Progress, decide};
use crate::solve::{Base, Engine, Question};

/// The work is not wanted any more: it was cancelled, or its deadline has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// For loops that would go on after each of their questions has begun to time out.
pub fn in_time(budget: &Budget) -> Result<(), Cancelled> {
    let is_late = budget.deadline.is_some_and(|deadline| Instant::now() >= deadline);
    if is_late || budget.cancel.is_cancelled() { Err(Cancelled) } else { Ok(()) }
}

/// What one thread keeps from question to question.
pub struct Runner<'a> {
    pub suite: &'a Suite,
    pub budget: Budget,
    batches: Vec<Option<Loaded>>,
    pub engine: Engine,
}

/// A question about an edit may take this many times the work of the test as it is, whatever the allowance.
const HARDER: u64 = 8;

/// A search gets this many propagations, besides some in proportion to the work of the test as it is.
pub const SEARCH_WORK: u64 = 100_000;

/// How hard the solver tries a question about an edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Enough to find most instances that there are, which is far less than it takes to prove that there is none.
    Search,
    Proof,
}

/// `None` for a question that ran out of time or of work, or cannot be translated.
pub fn answered<T>(result: Result<T, Stop>) -> Result<Option<T>, Cancelled> {
    match result {
        Err(Stop::Cancelled) => Err(Cancelled),
        result => Ok(result.ok()),
    }
}

fn verdict(answer: Result<bool, Stop>) -> Result<Verdict, Cancelled> {
    match answer {
        Ok(satisfiable) => Ok(Verdict::of(satisfiable)),
        Err(Stop::TimedOut | Stop::TooHard) => Ok(Verdict::Timeout),
        Err(Stop::Error(_)) => Ok(Verdict::Error),
        Err(Stop::Cancelled) => Err(Cancelled),
    }
}

impl<'a> Runner<'a> {
    pub fn new(suite: &'a Suite, budget: Budget) -> Runner<'a> {
        let batches = suite.batches.iter().map(|_| None).collect();
        Runner {
            suite,
            budget: Budget { spent: Default::default(), ..budget },
            batches,
            engine: Engine::new(suite.settings.semantics),
        }
    }

    /// Drops what has been translated.
    pub fn forget(&mut self) {
        self.engine = Engine::new(self.suite.settings.semantics);
    }

    /// The outcome of each test that lanes can answer.
    pub fn pinned_outcomes(&mut self) -> Result<Vec<(usize, Outcome)>, Cancelled> {
        let (start, suite) = (Instant::now(), self.suite);
        let verdicts = self.on_lanes(suite.model.view())?;
        let elapsed = start.elapsed() / verdicts.iter().flatten().count().max(1) as u32;
        let outcome = |(test, verdict): (usize, Option<Verdict>)| {
            let instance = suite.pinned_instance(test).filter(|_| verdict == Some(Verdict::Sat)).cloned();
            Some((test, Outcome { verdict: verdict?, reason: None, instance, elapsed }))
        };
        Ok(verdicts.into_iter().enumerate().filter_map(outcome).collect())
    }

    /// Asks the solver about one test of the model as it is.
    pub fn solve(&mut self, test: usize) -> Result<Outcome, Cancelled> {
        self.solve_telling(test, &|_| ())
    }

    /// The same, with news of a proof that takes long.
    pub fn solve_telling(&mut self, test: usize, tell: &dyn Fn(Progress)) -> Result<Outcome, Cancelled> {
        let start = Instant::now();
        let before = self.budget.spent.read();
        let found = match self.suite.tests[test].is_unbounded {
            true => self.suite.prove(test, &self.budget, tell),
            false => self.find(self.suite.model.view(), test),
        };
        let reason = if let Err(Stop::Error(reason)) = &found { Some(reason.clone()) } else { None };
        let verdict = verdict(found.as_ref().map(Option::is_some).map_err(Stop::clone))?;
        let instance = found.ok().flatten().map(Arc::new);
        if let (Some(_), Ok(scopes)) = (verdict.satisfiable(), &self.suite.tests[test].scopes) {
            let deep = instance.as_ref().filter(|_| self.suite.tests[test].is_unbounded);
            let scopes = deep.map_or(scopes, |instance| &instance.scopes);
            self.suite.solved[test].get_or_init(|| {
                (Base { scopes: scopes.clone(), instance: instance.clone() }, self.budget.spent.read() - before)
            });
        }
        Ok(Outcome { verdict, reason, instance, elapsed: start.elapsed() })
    }

    /// Every test's outcome, on this thread.
    pub fn outcomes(&mut self) -> Result<Vec<Outcome>, Cancelled> {
        let count = self.suite.tests.len();
        let mut pinned = self.pinned_outcomes()?.into_iter().peekable();
        let outcome = |test| {
            pinned.next_if(|(index, _)| *index == test).map_or_else(|| self.solve(test), |(_, outcome)| Ok(outcome))
        };
        (0..count).map(outcome).collect()
    }

    /// An instance of a test under a view, from a solver of its own.
    pub fn find(&mut self, view: View, test: usize) -> Result<Option<Instance>, Stop> {
        let scopes = &self.suite.scopes_under(view, test)?;
        self.engine.find(Question { view, scopes, goal: self.suite.command(test).goal }, &self.budget.start())
    }

    /// Whether anything that the test depends on differs under the view.
    pub fn may_change(&self, view: View, test: usize) -> bool {
        view.changes_declarations() || view.roots(self.suite.command(test).goal).any(|root| view.changes(root))
    }

    /// One test's verdict under one of many overlays, with the instance if there is one.
    pub fn by_solver(
        &mut self,
        view: View,
        test: usize,
        effort: Effort,
    ) -> Result<(Verdict, Option<Arc<Instance>>), Cancelled> {
        let goal = self.suite.command(test).goal;
        let solved = self.suite.solved[test].get();
        let work = self.suite.work(test);
        let was_proved =
            !self.suite.tests[test].expects_instance && solved.is_some_and(|(base, _)| base.instance.is_none());
        let allowance = self.budget.allowance.map(|usual| match effort {
            Effort::Proof => usual.max(HARDER * work),
            Effort::Search if was_proved => SEARCH_WORK + work / 8,
            Effort::Search => SEARCH_WORK + 2 * work,
        });
        let budget = Budget { allowance, ..self.budget.clone() };
        let base = solved.map(|(base, _)| base);
        let scopes = self.suite.scopes_under(view, test);
        let own = &self.suite.tests[test];
        let found = scopes.and_then(|scopes| {
            let question = Question { view, scopes: &scopes, goal };
            match self.engine.decide(question, base, &budget.start())? {
                // An edit may only put a counterexample off, so that no short trace is one proves nothing.
                None if own.is_unbounded && effort == Effort::Proof => {
                    Ok(decide(question, self.suite.settings.semantics, &budget, &mut |_| Ok(()))?.map(Arc::new))
                }
                None if own.is_unbounded && !own.expects_instance => Err(Stop::TooHard),
                found => Ok(found),
            }
        });
        Ok((verdict(found.as_ref().map(Option::is_some).map_err(Stop::clone))?, found.ok().flatten()))
    }

    /// The verdicts of the pinned tests under a view. Where the settings send those to the solver, its work on them
    /// is neither bounded nor counted, so that the choice of engine changes no result.
    pub fn pinned_verdicts(&mut self, view: View) -> Result<Vec<Option<Verdict>>, Cancelled> {
        if !self.suite.settings.solver_only {
            return self.on_lanes(view);
        }
        let free = Budget { allowance: None, spent: Default::default(), ..self.budget.clone() };
        let (usual, tests) = (std::mem::replace(&mut self.budget, free), &self.suite.tests);
        let solve = |test: usize| {
            let is_due = tests[test].pin.is_some() && self.may_change(view, test);
            is_due.then(|| Ok(self.by_solver(view, test, Effort::Proof)?.0)).transpose()
        };
        let verdicts = (0..tests.len()).map(solve).collect();
        self.budget = usual;
        verdicts
    }

    /// The verdict of each test that is still pinned under the view.
    fn on_lanes(&mut self, view: View) -> Result<Vec<Option<Verdict>>, Cancelled> {
        let suite = self.suite;
        let mut verdicts = vec![None; suite.tests.len()];
        if view.changes_mutability() || view.added_flags().intersects(NEEDS_SOLVER) {
            return Ok(verdicts);
        }
        for (index, batch) in suite.batches.iter().enumerate() {
            let satisfied = match self.run_batch(view, index) {
                Ok(Some(satisfied)) => satisfied,
                Err(Stop::Cancelled) => return Err(Cancelled),
                // The solver will say what is wrong, test by test.
                _ => continue,
            };
            for (lane, &test) in batch.tests.iter().enumerate() {
                let survives =
                    view.overlay.zip(suite.tests[test].pin.as_ref()).is_none_or(|(overlay, pin)| pin.survives(overlay));
                let same_strings = || {
                    !suite.model.has_strings()
                        || suite.scopes_under(view, test).is_ok_and(|scopes| scopes.strings == batch.scopes.strings)
                };
                verdicts[test] = (survives && same_strings()).then(|| Verdict::of(satisfied.get(lane)));
            }
        }
        Ok(verdicts)
    }

    fn run_batch(&mut self, view: View, index: usize) -> Result<Option<Lane>, Stop> {
        let (batch, clock) = (&self.suite.batches[index], &self.budget.start());
        clock.check()?;
        let scopes = self.suite.scopes_under(view, batch.tests[0])?;
        if scopes.steps != batch.scopes.steps || scopes.strings != batch.scopes.strings {
            return Ok(None);
        }
        let loaded = match &mut self.batches[index] {
            Some(loaded) => loaded,
            empty => empty.insert(Loaded::new(self.suite, batch, clock)?),
        };
        loaded.satisfied(view, &scopes, clock).map(Some)
    }
}
