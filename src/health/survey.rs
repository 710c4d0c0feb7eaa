//! Looks for an instance that shows each check: among the known ones on lanes, and then with the solver.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::checks::{Check, Setting, conditions};
use crate::logic::{Algebra, Bit, Budget, Clock, Env, Eval, Gate, Instance, Lane, Stop};
use crate::model::{Flags, Model, View};
use crate::solve::{Query, Question, Solution, Space};
use crate::suite::{Cancelled, Pool, Runner, SEARCH_WORK, Suite, answered};
use crate::syntax::NodeId;

/// Most of what can happen at all can happen in a trace of this many states, so that length is tried first.
const SHORT_TRACE: usize = 4;

/// It pays to ask for one instance that shows this many checks at once.
const LEAST_GROUP: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Shown,
    /// No instance of the scope shows it.
    Impossible,
    /// No short trace shows it, and the longer ones were not decided.
    NotSoon,
    Unknown,
}

pub type Statuses = BTreeMap<Check, Status>;

/// Checks to be looked into, in the scope of one test.
#[derive(Clone, Copy)]
pub struct Survey<'a> {
    pub view: View<'a>,
    pub test: usize,
    /// Either just [`Setting::Alone`], or any others.
    pub settings: &'a [Setting],
    /// `None` for all that there are.
    pub wanted: Option<&'a FxHashSet<Check>>,
    /// The paragraphs that are looked at alone; `None` for all.
    pub paragraphs: Option<&'a [NodeId]>,
    /// The checks to decide.
    pub is_due: &'a dyn Fn(Check) -> bool,
    /// Tests whose counterexamples show nothing.
    pub avoiding: &'a [usize],
    /// Longer traces are not searched.
    pub most_states: usize,
    /// The work that it may take, if not the runner's allowance.
    pub allowance: Option<u64>,
    /// The scopes are the test's own, even if the view leaves out a string or the only temporal operator.
    pub keeps_scopes: bool,
}

impl<'a> Survey<'a> {
    /// Of every check, with traces of any length.
    pub fn new(view: View<'a>, test: usize, settings: &'a [Setting]) -> Survey<'a> {
        Survey {
            view,
            test,
            settings,
            wanted: None,
            paragraphs: None,
            is_due: &|_| true,
            avoiding: &[],
            most_states: usize::MAX,
            allowance: None,
            keeps_scopes: false,
        }
    }

    /// The status of each check that the model has under the view, and whether the solver gave up on none.
    /// Instances that show a check join the pool.
    pub fn run(self, runner: &mut Runner, pool: &mut Pool) -> Result<(Statuses, bool), Cancelled> {
        let allowance = self.allowance.or(runner.budget.allowance);
        let suite = runner.suite;
        let clock = &Budget { allowance, ..runner.budget.clone() }.start();
        let scopes = suite.scopes_under(if self.keeps_scopes { suite.model.view() } else { self.view }, self.test);
        let (Ok(own), Ok(scopes)) = (&suite.tests[self.test].scopes, &scopes) else {
            return Ok((Statuses::new(), false));
        };
        let mut statuses = Statuses::new();
        for page in pool.pages(own).filter(|_| !self.is_alone()) {
            let open = self.open(&statuses);
            if open.as_ref().is_some_and(FxHashSet::is_empty) {
                break;
            }
            let shown = page.evaluate(suite, (self.view, self.test), clock, |eval, allowed| {
                let allowed = allowed & self.is_no_counterexample(eval, suite)?;
                let settings = if allowed == Lane::FALSE { &[] } else { self.settings };
                let mut all = conditions(eval, (suite, self.view), settings, open.as_ref(), self.paragraphs)?;
                all.retain(|&(check, lanes)| (self.is_due)(check) && lanes & allowed != Lane::FALSE);
                Ok(all)
            });
            statuses.extend(answered(shown)?.flatten().into_iter().flatten().map(|(check, _)| (check, Status::Shown)));
        }
        let question = Question { view: self.view, scopes, goal: suite.command(self.test).goal };
        let longest = question.lengths(SHORT_TRACE).next().unwrap_or(1).max(self.most_states);
        for length in question.lengths(SHORT_TRACE).map(|length| length.min(longest)) {
            if self.open(&statuses).is_some_and(|open| open.is_empty()) {
                break;
            }
            let search = |space: &mut Space| {
                self.search(space, suite, &mut statuses, clock, &mut |instance| pool.add(own, instance))
            };
            if answered(runner.engine.within(question, length, clock, search))?.is_none() {
                return Ok((statuses, false));
            }
            let status = if length == scopes.most_states() { Status::Impossible } else { Status::NotSoon };
            statuses.values_mut().filter(|old| **old != Status::Shown).for_each(|old| *old = status);
            if length >= self.most_states || statuses.values().all(|&status| status == Status::Shown) {
                break;
            }
        }
        Ok((statuses, true))
    }

    fn is_alone(self) -> bool {
        self.settings == [Setting::Alone]
    }

    /// A goal that quantifies over relations cannot be negated, and is passed over.
    fn is_no_counterexample<A: Algebra>(self, eval: &mut Eval<A>, suite: &Suite) -> Result<A::Bit, Stop> {
        let goals = self.avoiding.iter().map(|&test| suite.command(test).goal);
        let goals = goals.filter(|&goal| !self.view.traits(goal).flags.contains(Flags::HIGHER_ORDER));
        let each: Vec<A::Bit> = goals.map(|goal| eval.fails(goal, &mut Env::default())).collect::<Result<_, _>>()?;
        Ok(eval.algebra().all(each))
    }

    /// The wanted checks that no instance has shown yet.
    fn open(self, statuses: &Statuses) -> Option<FxHashSet<Check>> {
        let is_open = |check: &&Check| statuses.get(check) != Some(&Status::Shown);
        self.wanted.map(|wanted| wanted.iter().filter(is_open).copied().collect())
    }

    /// Asks for an instance that shows any check that is left, until there is none.
    fn search(
        self,
        space: &mut Space,
        suite: &Suite,
        statuses: &mut Statuses,
        clock: &Clock,
        found: &mut dyn FnMut(Arc<Instance>),
    ) -> Result<(), Stop> {
        let model = self.view.model;
        let open = self.open(statuses);
        let in_force =
            model.facts.iter().filter(|fact| !self.is_alone() || fact.field.is_some() || model.is_library(fact.node));
        let (facts, mut left) = space.build(self.view, clock, |eval| {
            let facts =
                Query::of(eval, in_force.map(|fact| fact.formula))?.and(self.is_no_counterexample(eval, suite)?);
            Ok((facts, conditions(eval, (suite, self.view), self.settings, open.as_ref(), self.paragraphs)?))
        })?;
        left.retain(|&(check, _)| {
            (self.is_due)(check) && *statuses.entry(check).or_insert(Status::Unknown) != Status::Shown
        });
        let mut group = left.len();
        loop {
            let mut solution = showing_many(space, model, &facts, &left, &mut group, clock)?;
            if solution.is_none() {
                let any = space.circuit().any(left.iter().map(|&(_, gate)| gate));
                solution = if any == Gate::FALSE { None } else { space.decide(&facts.and(any), clock)? };
            }
            let Some(solution) = solution else { return Ok(()) };
            let shown = left.extract_if(.., |(_, gate)| solution.holds(*gate));
            statuses.extend(shown.map(|(check, _)| (check, Status::Shown)));
            if !self.is_alone() && !self.view.changes_declarations() {
                found(Arc::new(space.instance(&solution, &[])));
            }
        }
    }
}

/// A solution that shows one check of each of many paragraphs, if that is quick to find. In a model of many independent
/// parts, that takes a few questions in place of one for each check. `group` is the most to ask for, and is halved at
/// each failure.
fn showing_many(
    space: &mut Space,
    model: &Model,
    facts: &Query,
    checks: &[(Check, Gate)],
    group: &mut usize,
    clock: &Clock,
) -> Result<Option<Solution>, Stop> {
    while *group >= LEAST_GROUP {
        let mut paragraphs = FxHashSet::default();
        let mut is_first = |check: Check| paragraphs.insert(check.node(model).map(|node| model.paragraph_of(node)));
        let possible = checks.iter().filter(|&&(check, gate)| gate != Gate::FALSE && is_first(check));
        let gates = Vec::from_iter(possible.map(|&(_, gate)| gate).take(*group));
        if gates.len() < LEAST_GROUP {
            *group = 0;
            break;
        }
        let all = space.circuit().all(gates.iter().copied());
        match clock.within(SEARCH_WORK, |clock| space.decide(&facts.and(all), clock)) {
            Ok(None) | Err(Stop::TooHard) => *group = gates.len() / 2,
            outcome => return outcome,
        }
    }
    Ok(None)
}
