//! Which edit did the author mean? The edits of hints and of `fx` come first, then combinations, then synthesis.

mod atoms;
mod body;
mod clauses;
mod combine;
mod confirm;
mod expressions;
mod fix;
mod holes;
mod limits;
mod offers;
mod rivals;
mod temporal;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

pub use fix::{CAVEAT, Ending, Fix, Outcome, Subject};
use rivals::Rivals;

use crate::generate::Vocabulary;
use crate::hints::{Hint, edits_of};
use crate::locate::Evidence;
use crate::logic::{Budget, Instance, Stop};
use crate::model::Model;
use crate::suite::{Cancelled, Results, Suite, compared, disputed};
use crate::syntax::build::added_and_kept;
use crate::syntax::{Draft, Kind, NodeId};
use crate::trial::{Change, Trials};

const MOST_FIXES: usize = 5;

/// Counterexamples drawn for a failing test, and as many other instances.
const SAMPLES: usize = 40;

/// Each round of synthesis looks at four times as much as the one before.
const ROUNDS: u32 = 5;

/// What a fix from a combination or from synthesis costs, before its size.
const FAR_FETCHED: f64 = 6.0;

/// A fix is confident if the next costs this much more.
const CLEAR_LEAD: f64 = 1.5;

/// No fix that costs more is confident, however far the next is behind.
const DEAREST_SURE: f64 = 4.0;

/// The fixes that come with an instance that they forbid or allow.
const ILLUSTRATED: usize = 2;

/// What becomes of a candidate.
enum Ruling {
    /// Every test passes with it, and not for a cheap reason.
    Passes,
    /// This test does not pass with it, as the instance shows.
    Refuted(usize, Arc<Instance>),
    Rejected,
}

/// Why a search stops early.
enum Halt {
    Cancelled,
    OutOfTime,
}

impl From<Cancelled> for Halt {
    fn from(_: Cancelled) -> Halt {
        Halt::Cancelled
    }
}

fn in_time(budget: &Budget) -> Result<(), Halt> {
    let whole = Budget { timeout: None, ..budget.clone() }.start();
    whole.check().map_err(|stop| if stop == Stop::Cancelled { Halt::Cancelled } else { Halt::OutOfTime })
}

/// The nodes that a change adds or those that it removes, whichever are more.
fn size(model: &Model, (node, draft): &Change) -> usize {
    let (added, kept) = added_and_kept(&model.ast, draft);
    // A new fact goes beside its node, and removes nothing.
    let is_fact = matches!(draft, Draft::New(Kind::Fact(_), _));
    let removed = if is_fact { 0 } else { model.ast.subtree(*node).count().saturating_sub(kept) };
    added.max(removed).max(1)
}

struct Search<'a> {
    model: &'a Model,
    suite: &'a Suite,
    results: &'a Results,
    /// For the whole search.
    budget: &'a Budget,
    /// Its solver gives up early, so that one hard candidate cannot take all the time.
    trials: Trials<'a>,
    /// The paragraphs that may be edited.
    paragraphs: Vec<NodeId>,
    /// A test compares two paragraphs and either may be edited, so nothing says which of them is right.
    is_contested: bool,
    /// The cheapest first.
    found: Vec<Fix>,
    /// How many fixes the later stages have found.
    synthesized: usize,
    rivals: Rivals<'a>,
    emit: &'a dyn Fn(Fix),
}

impl Search<'_> {
    /// Tries a candidate to the end, and hands it on if it is a new fix.
    fn offer(&mut self, changes: &[Change]) -> Result<Ruling, Halt> {
        let ruling = self.rule(changes)?;
        if let Ruling::Passes = ruling {
            let size = changes.iter().map(|change| size(self.model, change)).sum();
            let (edits, cost) = (edits_of(self.model, changes), FAR_FETCHED + 0.2 * size as f64);
            let fix = Fix {
                edits,
                size,
                subject: Subject::Model,
                is_confident: false,
                remarks: Vec::new(),
                changes: changes.to_vec(),
                cost,
            };
            let is_known = self.found.iter().any(|known| known.edits == fix.edits);
            if is_known || limits::adds_oddity(self.model, changes) || !confirm::holds(self, &fix)? {
                return Ok(Ruling::Rejected);
            }
            self.synthesized += 1;
            self.add(fix);
        }
        Ok(ruling)
    }

    fn add(&mut self, fix: Fix) {
        (self.emit)(fix.clone());
        self.found.insert(self.found.partition_point(|known| known.cost <= fix.cost), fix);
    }

    fn rule(&mut self, changes: &[Change]) -> Result<Ruling, Halt> {
        in_time(self.budget)?;
        let Some(mut trial) = self.trials.start(changes)? else { return Ok(Ruling::Rejected) };
        let tests: Vec<usize> = self.results.failing().chain(self.results.passing()).collect();
        if let Some(test) = trial.first_not_passing(&tests)? {
            return Ok(trial
                .instance(test)
                .map_or(Ruling::Rejected, |instance| Ruling::Refuted(test, instance.clone())));
        }
        Ok(if trial.weigh()?.kills(self.model).is_some() { Ruling::Rejected } else { Ruling::Passes })
    }

    /// Roughly how many tests fail. One with known counterexamples counts by the share of instances that it gets wrong.
    fn errors(&mut self, changes: &[Change]) -> Result<Option<f64>, Halt> {
        in_time(self.budget)?;
        let Some(mut trial) = self.trials.start(changes)? else { return Ok(None) };
        for (index, test) in self.suite.tests.iter().enumerate() {
            trial.recall(index)?;
            if test.pin.is_some() || test.expects_instance && self.results.passes(index) == Some(false) {
                trial.decide(index)?;
            }
        }
        let effect = trial.effect();
        let weight = |test: usize| match effect.eases.iter().find(|(eased, _)| *eased == test) {
            _ if self.suite.tests[test].pin.is_some() || self.suite.tests[test].expects_instance => 1.0,
            eased => ((1.0 - eased.map_or(0.0, |(_, share)| *share) + effect.loses) / 2.0).max(0.01),
        };
        Ok(Some((0..self.suite.tests.len()).filter(|&test| trial.passes(test) == Some(false)).map(weight).sum()))
    }

    /// Every instance that is known, whatever it shows.
    fn instances(&self) -> impl Iterator<Item = &Arc<Instance>> {
        self.trials
            .pool
            .instances()
            .chain((0..self.suite.tests.len()).filter_map(|test| self.suite.pinned_instance(test)))
    }

    /// Whether a test says what the paragraph that a fix edits must mean, so that every fix there means that.
    fn is_settled(&self, fix: &Fix) -> bool {
        let compared = compared(self.suite);
        let is_compared = |(node, _): &Change| compared.contains(&self.model.paragraph_of(*node));
        !self.is_contested && !fix.changes.is_empty() && fix.changes.iter().all(is_compared)
    }

    fn has_enough(&self) -> bool {
        self.found.len() >= MOST_FIXES
    }

    fn run(&mut self, evidence: &Evidence) -> Result<(), Halt> {
        offers::of_ranking(self, evidence)?;
        offers::of_hints(self, &evidence.hints)?;
        if self.found.first().is_some_and(|best| best.cost < FAR_FETCHED || self.is_settled(best)) {
            return Ok(());
        }
        if let Some(sides) = disputed(self.results) {
            self.paragraphs.retain(|paragraph| sides.iter().any(|side| side.contains(paragraph)));
        }
        self.trials.sample_failures(SAMPLES)?;
        let mut bodies = body::targets(self)?;
        // A temporal formula is quicker to find whole than by edits, each of which the solver must refute.
        for round in (0..2).filter(|_| self.model.has_var() && !compared(self.suite).is_empty()) {
            bodies.iter_mut().try_for_each(|target| target.synthesize(self, round))?;
            if self.synthesized > 0 {
                return Ok(());
            }
        }
        let singles = combine::singles(self)?;
        if self.synthesized > 0 {
            return Ok(());
        }
        let partial = combine::combinations(self, &singles)?;
        for round in 0..ROUNDS {
            // Where a whole body can be synthesized that is far cheaper than filling holes, so it runs ahead.
            if let Some(round) = if bodies.is_empty() { Some(round) } else { (round % 2 == 0).then_some(round / 2) } {
                holes::fill(self, &[], &singles, round)?;
                if !partial.is_empty() && self.synthesized == 0 {
                    holes::fill(self, &partial, &singles, round)?;
                }
            }
            for target in bodies.iter_mut().filter(|_| round == 0 || self.synthesized == 0).collect::<Vec<_>>() {
                target.synthesize(self, round)?;
            }
            if self.synthesized > 0 {
                break;
            }
        }
        Ok(())
    }

    /// Says how sure the first fix is, what the first ones do, and what to ask.
    fn conclude(mut self) -> Result<Outcome, Cancelled> {
        let (mut fixes, budget) = (std::mem::take(&mut self.found), self.budget);
        let is_settled = fixes.iter().all(|fix| self.is_settled(fix));
        let (best, next) = (fixes[0].cost, fixes.get(1).map_or(f64::INFINITY, |fix| fix.cost));
        tracing::debug!(best, next, "costs of the first two fixes");
        let dearest = if self.is_contested { 0.0 } else { DEAREST_SURE };
        fixes[0].is_confident =
            is_settled || next - best >= CLEAR_LEAD && best <= dearest && fixes[0].subject != Subject::Assertion;
        let mut describe = || {
            let question = if is_settled { None } else { self.rivals.best_question(&fixes, budget)? };
            for fix in fixes.iter_mut().take(ILLUSTRATED).filter(|_| !is_settled) {
                let consequence = self.rivals.consequence(fix, budget)?;
                fix.remarks.extend(consequence);
            }
            Ok(question)
        };
        match describe() {
            Err(Halt::Cancelled) => Err(Cancelled),
            question => Ok(Outcome { question: question.ok().flatten(), fixes, ..Outcome::without_fix(Ending::Found) }),
        }
    }
}

/// Hands on each fix once it is confirmed. `evidence` has every test's outcome, the hints and the changes of `fx`.
/// `budget` has the search's deadline, and `allowed` is the time that it had in all.
pub fn search(
    evidence: &Evidence,
    trusted: &BTreeSet<NodeId>,
    budget: &Budget,
    allowed: Duration,
    emit: &dyn Fn(Fix),
) -> Result<Outcome, Cancelled> {
    let results = &evidence.results;
    if results.failing().next().is_none() {
        return Ok(Outcome::without_fix(Ending::NothingFails));
    }
    if (0..results.outcomes.len()).any(|test| results.passes(test).is_none()) {
        return Ok(Outcome::without_fix(Ending::Undecided));
    }
    let explains = |hint: &Hint| results.failing().all(|test| hint.tests.contains(&test));
    if evidence.hints.iter().any(explains)
        && evidence.hints.iter().all(|hint| hint.edits.is_empty())
        && compared(&results.suite).is_empty()
    {
        return Ok(Outcome::without_fix(Ending::Explained));
    }
    let mut paragraphs = limits::editable(results);
    paragraphs.retain(|paragraph| !trusted.contains(paragraph));
    let (timeout, has_paragraphs) = (budget.timeout.into_iter().chain([allowed / 3]).min(), !paragraphs.is_empty());
    let (suite, trials) = (&*results.suite, Trials::new(results, &Budget { timeout, ..budget.clone() }));
    let is_editable = |side: &Vec<NodeId>| side.iter().any(|paragraph| paragraphs.contains(paragraph));
    let is_contested = disputed(results).is_some_and(|sides| sides.iter().all(is_editable));
    let vocabulary = Vocabulary::new(&suite.model);
    let rivals = Rivals::new(results, &vocabulary);
    // The end of the time is kept for comparing what has been found.
    let searching = Budget { deadline: budget.deadline.and_then(|end| end.checked_sub(allowed / 8)), ..budget.clone() };
    let mut search = Search {
        model: &suite.model,
        suite,
        results,
        budget: &searching,
        trials,
        paragraphs,
        is_contested,
        found: Vec::new(),
        synthesized: 0,
        rivals,
        emit,
    };
    let ending = match search.run(evidence).and_then(|()| in_time(&searching)) {
        Err(Halt::Cancelled) => return Err(Cancelled),
        _ if !search.found.is_empty() => return Search { budget, ..search }.conclude(),
        _ if !has_paragraphs => Ending::NothingToEdit,
        Err(Halt::OutOfTime) => Ending::OutOfTime,
        Ok(()) => Ending::Exhausted,
    };
    Ok(Outcome::without_fix(ending))
}
