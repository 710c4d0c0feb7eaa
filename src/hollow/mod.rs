//! Which tests pass, and yet show nothing?
//!
//! Such a pass fails `assay test --strict`, so a false alarm stops somebody's work. Each finding is proved in the
//! scopes of its tests, and what an honest test may well do is left alone.

mod claim;
mod form;
#[cfg(test)]
mod tests;

use crate::health::{Check, Defect, Setting};
use crate::logic::{Budget, Role};
use crate::model::{Model, Relation, SigId};
use crate::source::Span;
use crate::suite::{Cancelled, Results};
use crate::syntax::{Binary, Kind, NodeId};
use crate::trial::Trials;

/// The solver's work for one question about some tests, in propagations.
const WORK: u64 = 50_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The facts have no instance, or only the empty one.
    Contradiction,
    /// A premise never holds, or a quantifier ranges over nothing.
    Premise,
    /// The assertion is true by its form.
    Tautology,
    NoCommand,
}

impl Reason {
    /// As JSON and JUnit have it.
    pub fn name(self) -> &'static str {
        match self {
            Reason::Contradiction => "contradiction",
            Reason::Premise => "premise",
            Reason::Tautology => "tautology",
            Reason::NoCommand => "no-command",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Hollow {
    pub reason: Reason,
    /// Empty if there is no command.
    pub tests: Vec<usize>,
    pub span: Span,
    /// It quotes the model, so it is not yet printable.
    pub message: String,
    /// Lines that are enough to cause it, in source order.
    pub core: Vec<NodeId>,
}

#[derive(Clone, Debug, Default)]
pub struct Hollows {
    /// No test is in two.
    pub found: Vec<Hollow>,
    /// Passing tests about which the solver left a question open.
    pub undecided: Vec<usize>,
}

impl Hollows {
    pub const NONE: &'static Hollows = &Hollows { found: Vec::new(), undecided: Vec::new() };

    pub fn find(results: &Results, budget: &Budget) -> Hollows {
        let suite = &*results.suite;
        let mut hollows = Hollows::default();
        if suite.tests.is_empty() {
            hollows.found.push(no_command(&suite.model));
        }
        let on_facts = results.passing().filter(|&test| counts_on_instances(results, test));
        for tests in grouped(on_facts, |test| suite.tests[test].scopes.as_ref().ok()) {
            hollows.ask(contradiction, results, &tests, budget);
        }
        // People check an assertion in growing scopes. It is enough that it says something in one of them.
        let is_proof = |&test: &usize| suite.tests[test].is_check && !suite.tests[test].expects_instance;
        let proofs = results.passing().filter(is_proof).filter(|&test| hollows.of_test(test).is_none());
        for tests in grouped(proofs, |test| claim::of(suite, test)) {
            let is_refuted = results.failing().any(|test| claim::of(suite, test) == claim::of(suite, tests[0]));
            if !is_refuted && !hollows.ask(form::tautology, results, &tests, budget) {
                hollows.ask(dead_premise, results, &tests, budget);
            }
        }
        hollows.undecided.retain(|test| hollows.found.iter().all(|hollow| !hollow.tests.contains(test)));
        hollows.undecided.sort_unstable();
        hollows.undecided.dedup();
        hollows
    }

    pub fn of_test(&self, test: usize) -> Option<&Hollow> {
        self.found.iter().find(|hollow| hollow.tests.contains(&test))
    }

    /// What is hollow about the model as a whole.
    pub fn of_model(&self) -> Option<&Hollow> {
        self.found.iter().find(|hollow| hollow.tests.is_empty())
    }

    /// Puts a question about some tests as if there were no others. Says whether it finds them hollow.
    fn ask(&mut self, question: Question, all: &Results, tests: &[usize], budget: &Budget) -> bool {
        let results = all.without((0..all.outcomes.len()).filter(|test| !tests.contains(test)));
        let mut trials = Trials::new(&results, &budget.allowing(WORK / 2));
        trials.allowance = WORK;
        let answer = question(&mut trials, tests);
        if trials.gave_up || answer.is_err() {
            self.undecided.extend(tests);
        }
        let Ok(Some(hollow)) = answer else { return false };
        // One cause is told once, whatever the scopes.
        match self.found.iter_mut().find(|known| known.span == hollow.span && known.message == hollow.message) {
            Some(known) => known.tests.extend(tests),
            None => self.found.push(hollow),
        }
        true
    }
}

type Question = fn(&mut Trials, &[usize]) -> Result<Option<Hollow>, Cancelled>;

/// In the order of each group's first test.
fn grouped<K: PartialEq>(tests: impl Iterator<Item = usize>, key: impl Fn(usize) -> K) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for test in tests {
        match groups.iter_mut().find(|group| key(group[0]) == key(test)) {
            Some(group) => group.push(test),
            None => groups.push(vec![test]),
        }
    }
    groups
}

fn no_command(model: &Model) -> Hollow {
    let message = if model.commands.is_empty() { "the model has no command" } else { "no command is selected" };
    Hollow {
        reason: Reason::NoCommand,
        tests: Vec::new(),
        span: Span::new(model.files[0].id, 0..0),
        message: format!("{message}, so nothing is tested"),
        core: Vec::new(),
    }
}

/// Whether a test takes for granted that the facts have instances in its scope. `run ... expect 0` may be there to
/// show that they have none: if it asks for nothing more, or if another test shows that they have some elsewhere.
fn counts_on_instances(results: &Results, test: usize) -> bool {
    let suite = &*results.suite;
    let own = &suite.tests[test];
    let asks_for_nothing = || claim::lines(&suite.model, suite.command(test).goal).is_empty();
    let is_met_elsewhere = || (0..suite.tests.len()).any(|other| results.instance(other).is_some());
    own.is_check || own.expects_instance || !(asks_for_nothing() || is_met_elsewhere())
}

fn hollow(reason: Reason, tests: &[usize], defect: Defect) -> Hollow {
    Hollow { reason, tests: tests.to_vec(), span: defect.span, message: defect.message, core: defect.core }
}

fn top_level(model: &Model) -> impl Iterator<Item = SigId> {
    let is_own = |sig: &SigId| !sig.is_builtin() && !model.is_library(model[*sig].node);
    model[SigId::UNIV].children.iter().copied().filter(is_own)
}

/// The tests share their scopes.
fn contradiction(trials: &mut Trials, tests: &[usize]) -> Result<Option<Hollow>, Cancelled> {
    let suite = &*trials.results.suite;
    let Ok(scopes) = &suite.tests[tests[0]].scopes else { return Ok(None) };
    let defects = trials.defects(|check, model| match check {
        Check::Populated(Relation::Sig(sig)) => top_level(model).any(|top| top == sig),
        check => check == Check::Consistent,
    })?;
    let failed = |check: Check| defects.iter().find(|defect| defect.check == Some(check)).cloned();
    if let Some(mut defect) = failed(Check::Consistent) {
        defect.message = format!("in this scope {}", defect.message);
        return Ok(Some(hollow(Reason::Contradiction, tests, defect)));
    }
    let with_room = top_level(&suite.model).filter(|sig| scopes.atoms[sig.index()] > 0);
    let all_empty: Option<Vec<Defect>> = with_room.map(|sig| failed(Check::Populated(Relation::Sig(sig)))).collect();
    Ok(all_empty.into_iter().flatten().next().map(|mut defect| {
        defect.message = format!("in this scope the only instance is the empty one: {}", defect.message);
        hollow(Reason::Contradiction, tests, defect)
    }))
}

/// The tests check the same assertion.
fn dead_premise(trials: &mut Trials, tests: &[usize]) -> Result<Option<Hollow>, Cancelled> {
    let conditions = claim::conditions(&trials.results.suite, tests[0]);
    if conditions.is_empty() {
        return Ok(None);
    }
    let defects = trials.defects(|check, model| {
        let Check::Plays(Setting::Test(_), node, role) = check else { return false };
        let is_premise = model.ast[node].parent.is_some_and(|up| model.ast[up].kind == Kind::Binary(Binary::Implies));
        role == Role::Binds || role == Role::Is(true) && is_premise
    })?;
    let is_condition = |defect: &Defect| matches!(defect.check, Some(Check::Plays(_, node, role)) if conditions.contains(&(node, role)));
    Ok(defects.into_iter().find(is_condition).map(|defect| hollow(Reason::Premise, tests, defect)))
}
