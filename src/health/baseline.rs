//! The health that an edit gains and loses.

use rustc_hash::FxHashSet;

use super::checks::{Check, Setting};
use super::survey::{Status, Statuses, Survey};
use crate::logic::{Role, Scopes};
use crate::model::{Model, View};
use crate::suite::{Cancelled, Effort, Pool, Results, Runner, SEARCH_WORK};
use crate::syntax::NodeId;

/// The failing tests, and again the passing ones, whose commands are looked into.
const MOST_TESTS: usize = 3;

/// An edit may put off what it still allows by this many states.
const LEEWAY: usize = 2;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Difference {
    /// What an instance showed before the edit, and none does after it.
    pub lost: Vec<Check>,
    pub gained: Vec<Check>,
    /// What an instance showed before the edit, and the solver gave up on showing after it.
    pub unseen: Vec<Check>,
    /// The share of the model's dead parts that it brings to life.
    pub revival: f64,
    /// Counterexamples were not taken to show anything, so what is gained may have been possible in one.
    pub ignores_counterexamples: bool,
    /// The solver gave up on some check.
    pub is_partial: bool,
}

impl Difference {
    /// The gravest loss, if the edit kills part of the model: all of it, a relation, an action or a check's premise.
    pub fn kills(&self, model: &Model) -> Option<Check> {
        self.lost.iter().copied().find(|check| check.is_vital(model))
    }

    /// What can no longer happen, in words, the gravest first.
    pub fn losses(&self, model: &Model) -> Vec<String> {
        // Where no instance is left, all else is lost with it, and is no news.
        let mut lost = if self.lost.contains(&Check::Consistent) { vec![Check::Consistent] } else { self.lost.clone() };
        lost.sort_by_key(|check| !check.is_vital(model));
        let words = |check: Check| check.defect(model).map(|defect| defect.message).or_else(|| check.weakening(model));
        lost.into_iter().filter_map(words).collect()
    }

    /// What is dead as the model is, and comes to life, in words.
    pub fn gain(&self, model: &Model) -> Option<String> {
        if self.ignores_counterexamples && self.gained.contains(&Check::Consistent) {
            return Some("as it is now, every instance found is a counterexample".to_owned());
        }
        let revived = self.gained.iter().find(|check| check.is_vital(model))?.defect(model)?;
        let aside = if self.ignores_counterexamples { ", and counterexamples aside," } else { "" };
        Some(format!("as it is now{aside} {}", revived.message))
    }
}

/// The health of the model as it is, in the smallest scope in which a test fails.
#[derive(Clone)]
pub struct Baseline {
    test: usize,
    settings: Vec<Setting>,
    /// The failing checks. A fix is meant to make their counterexamples impossible, and with them what only they show.
    avoiding: Vec<usize>,
    statuses: Statuses,
    /// Those whose status is known: the vital ones, and the others.
    compared: [FxHashSet<Check>; 2],
    most_states: usize,
    /// What it took to find out, in propagations.
    work: u64,
}

impl Baseline {
    pub fn new(results: &Results, runner: &mut Runner, pool: &mut Pool) -> Result<Baseline, Cancelled> {
        let suite = &*results.suite;
        let tests = &results.suite.tests;
        let mut failing: Vec<usize> = results.failing().collect();
        failing.sort_by_key(|&test| (tests[test].pin.is_some(), tests[test].size()));
        let test = failing.first().copied().unwrap_or(0);
        let mut seen = FxHashSet::default();
        // A command that wants an instance and has one says all that it can by passing.
        let mut is_telling = |&other: &usize| {
            let alike = |a: &Scopes, b: &Scopes| a.strings == b.strings && a.steps.is_some() == b.steps.is_some();
            matches!((&tests[test].scopes, &tests[other].scopes), (Ok(a), Ok(b)) if alike(a, b))
                && !tests[other].expects_instance
                && tests[other].pin.is_none()
                && seen.insert(suite.command(other).target.unwrap_or(suite.command(other).node))
        };
        let avoiding: Vec<usize> = failing.iter().copied().filter(&mut is_telling).take(MOST_TESTS).collect();
        let mut settings = vec![Setting::Facts];
        settings.extend(avoiding.iter().copied().map(Setting::Test));
        settings.extend(results.passing().filter(&mut is_telling).take(MOST_TESTS).map(Setting::Test));
        let known = results.instance(test).map_or(1, |instance| instance.states.len());
        let view = suite.model.view();
        let most_states = known + LEEWAY;
        // That a conjunct alone can be false takes the longest to refute, and true fixes refute it as often as not.
        let is_due = &|check| !matches!(check, Check::Plays(_, _, Role::Decides(false)));
        let survey = Survey { avoiding: &avoiding, most_states, is_due, ..Survey::new(view, test, &settings) };
        let before = runner.budget.spent.read();
        let (statuses, _) = survey.run(runner, pool)?;
        let known = statuses.iter().filter(|(_, status)| **status != Status::Unknown).map(|(check, _)| *check);
        let (compared, work) =
            (known.partition(|check| check.is_vital(view.model)).into(), runner.budget.spent.read() - before);
        Ok(Baseline { test, settings, avoiding, compared, statuses, most_states, work })
    }

    /// How many parts there are for an edit to restore.
    pub fn dead_parts(&self, model: &Model) -> usize {
        let dead = self.statuses.iter().filter(|(_, status)| matches!(status, Status::Impossible | Status::NotSoon));
        dead.filter(|(check, _)| check.is_vital(model)).count()
    }

    /// The vital health that a model gains and loses whose text was edited and compiled afresh. `runner` runs that one.
    /// Nodes and terms differ between the two, so a part is known by what it would mean for it to be dead.
    pub fn compare_recompiled(&self, model: &Model, runner: &mut Runner) -> Result<Difference, Cancelled> {
        let edited = &*runner.suite.model;
        let is_due = &|check: Check| check.is_vital(edited);
        let survey = Survey {
            avoiding: &self.avoiding,
            most_states: self.most_states,
            is_due,
            ..Survey::new(edited.view(), self.test, &self.settings)
        };
        let (after, is_whole) = survey.run(runner, &mut Pool::default())?;
        let words = |check: Check, model: &Model| check.defect(model).map(|defect| defect.message);
        let mut difference = Difference {
            ignores_counterexamples: !self.avoiding.is_empty(),
            is_partial: !is_whole,
            ..Difference::default()
        };
        for (&check, &before) in self.statuses.iter().filter(|(check, _)| check.is_vital(model)) {
            let twin = after.iter().find(|(other, _)| words(**other, edited) == words(check, model));
            match (before, twin.map(|(_, status)| status)) {
                (Status::Shown, Some(Status::Impossible | Status::NotSoon)) => difference.lost.push(check),
                (Status::Impossible | Status::NotSoon, Some(Status::Shown)) => difference.gained.push(check),
                _ => {}
            }
        }
        difference.revival = difference.gained.len() as f64 / self.dead_parts(model).max(1) as f64;
        Ok(difference)
    }

    /// `edited` are the nodes that the view replaces. Once a vital check is lost, the others are not looked into.
    pub fn compare(
        &self,
        view: View,
        edited: &[NodeId],
        effort: Effort,
        runner: &mut Runner,
        pool: &mut Pool,
    ) -> Result<Difference, Cancelled> {
        let model = view.model;
        let mut difference = Difference { ignores_counterexamples: !self.avoiding.is_empty(), ..Difference::default() };
        // What an edit rewrites need not play its old role, but an action that it deletes can no longer happen.
        let is_rewritten = |check: Check| {
            let is_edited = |node| model.ast.ancestors(node).any(|above| edited.contains(&above));
            matches!(check, Check::Plays(_, node, _) | Check::PlaysAmongSeveral(_, node, _) if is_edited(node))
                && !check.is_of_action(model)
        };
        for wanted in self.compared.iter().filter(|wanted| !wanted.is_empty()) {
            let survey = Survey {
                wanted: Some(wanted),
                avoiding: &self.avoiding,
                most_states: self.most_states,
                allowance: (effort == Effort::Search).then_some(2 * SEARCH_WORK + self.work / 4),
                ..Survey::new(view, self.test, &self.settings)
            };
            let (after, is_whole) = survey.run(runner, pool)?;
            difference.is_partial |= !is_whole;
            for (&check, &before) in self.statuses.iter().filter(|(check, _)| wanted.contains(check)) {
                match (before, after.get(&check)) {
                    (Status::Shown, Some(Status::Impossible | Status::NotSoon)) if is_whole => {
                        difference.lost.push(check)
                    }
                    (Status::Shown, None) if is_whole && !is_rewritten(check) => difference.lost.push(check),
                    (Status::Shown, Some(status)) if *status != Status::Shown => difference.unseen.push(check),
                    (Status::Impossible | Status::NotSoon, Some(Status::Shown)) => difference.gained.push(check),
                    _ => {}
                }
            }
            if difference.kills(model).is_some() {
                break;
            }
        }
        let revived = difference.gained.iter().filter(|check| check.is_vital(model)).count();
        difference.revival = revived as f64 / self.dead_parts(model).max(1) as f64;
        Ok(difference)
    }
}
