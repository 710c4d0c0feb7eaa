//! All that is told of one test, and the passages that tell it. The report and the debugger show the same ones.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::changes::{Change, changes};
use super::evaluator::with_evaluator;
use super::obstacle::{Obstacle, obstacle};
use super::picture::{Row, Tone, summary};
use super::reasons::{Reason, reasons};
use super::timeline::{Step, timeline};
use super::variants::{Aim, variant};
use super::{NamedInstance, Origin};
use crate::logic::{Budget, Stop};
use crate::model::{Model, Op, SigId};
use crate::solve::Core;
use crate::source::plural;
use crate::suite::{Results, Verdict};
use crate::syntax::{Binary, NodeId};

/// The instances that are tried in the search for one of another kind.
const TRIES: u64 = 12;

/// The differences of a near miss, and the actions of a step, that are listed.
const LISTED: usize = 4;

pub enum Explanation {
    Story(Box<Story>),
    Obstacle(Box<Obstacle>),
}

/// What happens in an instance.
pub struct Story {
    pub named: Arc<NamedInstance>,
    pub steps: Vec<Step>,
    pub reason: Reason,
    /// How a close instance that satisfies the assertion differs.
    pub near_miss: Vec<String>,
    /// The state of a trace by which the assertion is false, whatever comes after it.
    settled_at: Option<usize>,
}

/// A row of text, and what it is about.
pub struct Passage {
    pub row: Row,
    pub node: Option<NodeId>,
    /// The moment that it leads to.
    pub moment: Option<usize>,
}

impl Passage {
    fn of(row: Row) -> Passage {
        Passage { row, node: None, moment: None }
    }
}

/// Of a small instance of the test, or of why it has none. `over` is the signature to take for time, if not the usual.
pub fn explain(results: &Results, test: usize, over: Option<SigId>, budget: &Budget) -> Result<Explanation, Stop> {
    let Some(mut named) = NamedInstance::shown(results, test, budget)?.filter(|named| named.origin == Origin::Found)
    else {
        return match results.verdict(test) {
            Some(Verdict::Unsat) => Ok(Explanation::Obstacle(obstacle(&results.suite, test, budget)?.into())),
            _ => Err(Stop::error("the test has no verdict")),
        };
    };
    if over.is_some() {
        named = named.projected_over(over);
    }
    Ok(Explanation::Story(Story::of(named, budget)?.into()))
}

/// What is only nice to have may run out of work.
fn optional<T>(found: Result<Option<T>, Stop>) -> Result<Option<T>, Stop> {
    found.or_else(|stop| if stop == Stop::Cancelled { Err(stop) } else { Ok(None) })
}

/// Whether the premises on the way to the culprit hold in another instance too. If not, that instance satisfies the
/// assertion only by avoiding what it is about.
fn keeps_premises(reason: &Reason, other: &NamedInstance, budget: &Budget) -> Result<bool, Stop> {
    let model = other.model();
    with_evaluator(other, model.view(), &budget.start(), |evaluator| {
        for part in reason.path() {
            let Some(scope) = evaluator.scope_like(&part.slots, part.state)? else { return Ok(false) };
            let term = &model[part.term];
            if term.op == Op::Binary(Binary::Implies) && evaluator.truth(term.operands[0], &scope)? == Some(false) {
                return Ok(false);
            }
        }
        Ok(true)
    })
}

fn settled_at(named: &NamedInstance, budget: &Budget) -> Result<Option<usize>, Stop> {
    let model = named.model();
    let command = named.suite.command(named.test);
    if !named.is_trace() || !command.is_check {
        return Ok(None);
    }
    let assertion = model[command.goal].operands[0];
    let claim = match model.premise_and_conclusion(assertion) {
        (Some(premise), conclusion) if model.has_transition(premise) && !model.has_eventuality(premise) => conclusion,
        _ => assertion,
    };
    with_evaluator(named, model.view(), &budget.start(), |evaluator| {
        for last in 0..named.instance.states.len() {
            if !evaluator.may_hold(claim, last)? {
                return Ok(Some(last));
            }
        }
        Ok(None)
    })
}

/// The row that gets the `✗`.
#[derive(Clone, Copy, PartialEq)]
enum Failure {
    /// That of this moment.
    At(usize),
    /// That of the step from this moment.
    StepFrom(usize),
}

impl Story {
    pub fn of(named: NamedInstance, budget: &Budget) -> Result<Story, Stop> {
        let mut story = Story::bare(named, budget)?;
        let named = &*story.named;
        let is_due = named.suite.command(named.test).is_check;
        let Some(miss) = optional(if is_due { variant(named, Aim::NearMiss, budget) } else { Ok(None) })? else {
            return Ok(story);
        };
        // An atom that only the near miss has would take another one's name.
        if miss.atoms(named.model()).keys().any(|atom| !named.atoms.contains_key(atom)) {
            return Ok(story);
        }
        let miss = named.with_instance(miss.into());
        if miss.projection.atoms != named.projection.atoms || !keeps_premises(&story.reason, &miss, budget)? {
            return Ok(story);
        }
        let mut seen: Vec<Change> = Vec::new();
        for (moment, (own, other)) in named.projection.moments.iter().zip(&miss.projection.moments).enumerate() {
            for change in changes(named, own, other) {
                let varies = named.projection.varies(named.model(), change.relation);
                let when = if varies { format!(" at {}", named.moment_name(moment)) } else { String::new() };
                story.near_miss.extend((!seen.contains(&change)).then(|| format!("{}{when}", change.text)));
                seen.push(change);
            }
        }
        Ok(story)
    }

    fn bare(named: NamedInstance, budget: &Budget) -> Result<Story, Stop> {
        let (steps, reason) = (timeline(&named, &budget.start())?, reasons(&named, &budget.start())?);
        let settled_at = settled_at(&named, budget)?;
        Ok(Story { named: Arc::new(named), steps, reason, near_miss: Vec::new(), settled_at })
    }

    /// Its actions and its culprits. Stories that agree in these are of one kind.
    fn kind(&self) -> BTreeSet<NodeId> {
        let actions = self.steps.iter().flat_map(|step| &step.actions).map(|action| action.node);
        actions.chain(self.reason.culprits().iter().map(|culprit| culprit.node)).collect()
    }

    /// A story that is none of `seen`, and of another kind if such a one turns up.
    pub fn another(seen: &[Arc<Story>], budget: &Budget) -> Result<Option<Story>, Stop> {
        let (Some(first), mut fallback) = (seen.first(), None) else { return Ok(None) };
        for seed in (TRIES * seen.len() as u64..).take(TRIES as usize) {
            let Some(instance) = optional(variant(&first.named, Aim::Other(seed), budget))? else { continue };
            if seen.iter().any(|old| old.named.instance.states == instance.states) {
                continue;
            }
            let instance = Arc::new(instance);
            let kind = Story::bare(first.named.with_instance(instance.clone()), budget)?.kind();
            let is_new = seen.iter().all(|old| old.kind() != kind);
            fallback = fallback.filter(|_| !is_new).or(Some(instance));
            if is_new {
                break;
            }
        }
        fallback.map(|instance| Story::of(first.named.with_instance(instance), budget)).transpose()
    }

    pub fn varied(&self, aim: Aim, budget: &Budget) -> Result<Option<Story>, Stop> {
        variant(&self.named, aim, budget)?
            .map(|instance| Story::of(self.named.with_instance(instance.into()), budget))
            .transpose()
    }

    /// What is false, the timeline and the near miss.
    pub fn passages(&self) -> Vec<Passage> {
        let (named, culprits) = (&*self.named, self.reason.culprits());
        let verdict = |culprit: &&Reason| Passage {
            row: vec![("✗ ".into(), Tone::Alarm), (culprit.sentence(named), Tone::Heading)],
            node: Some(culprit.node),
            moment: culprit.moment,
        };
        let mut all: Vec<Passage> = culprits.iter().take(LISTED).map(verdict).collect();
        let in_step = culprits.iter().filter_map(|culprit| culprit.step_from).max().map(Failure::StepFrom);
        let in_state = culprits.iter().filter_map(|culprit| culprit.moment).max().map(Failure::At);
        let latest =
            culprits.iter().filter_map(|culprit| culprit.moment.max(culprit.step_from.map(|from| from + 1))).max();
        let matter = self.settled_at.max(latest).filter(|&last| self.settled_at.is_some() && last < self.steps.len());
        all.extend(told(named, &self.steps, matter.unwrap_or(self.steps.len()), in_step.or(in_state)));
        if matter.is_some() {
            let words = "What follows does not matter: it only closes the loop that every trace has.";
            all.push(Passage::of(vec![(format!("↺ {words}"), Tone::Faint)]));
        }
        let mut miss: Vec<String> = self.near_miss.iter().take(LISTED).cloned().collect();
        miss.extend((self.near_miss.len() > LISTED).then(|| format!("and {} more", self.near_miss.len() - LISTED)));
        all.extend(
            (!miss.is_empty()).then(|| {
                Passage::of(vec![("It would hold with ".into(), Tone::Faint), (miss.join("; "), Tone::Plain)])
            }),
        );
        all
    }
}

/// An instance that belongs to no test: its timeline if it has one, and otherwise its tables.
pub fn outline(named: &NamedInstance, width: usize, budget: &Budget) -> Result<Vec<Row>, Stop> {
    let steps = timeline(named, &budget.start())?;
    let is_still = named.projection.moments.len() == 1 && steps.iter().all(|step| step.actions.is_empty());
    Ok(if is_still {
        super::tables(named, 0, width)
    } else {
        told(named, &steps, steps.len(), None).into_iter().map(|passage| passage.row).collect()
    })
}

/// What never changes, the first moment, and a row for each of the first `count` steps.
/// Runs of steps in which nothing happens are folded.
fn told(named: &NamedInstance, steps: &[Step], count: usize, failure: Option<Failure>) -> Vec<Passage> {
    let Some(start) = steps.first().map(|step| step.from) else {
        let moments = if named.projection.moments.len() > 1 { named.projection.moments.len() } else { 0 };
        let each = (0..moments).map(|moment| {
            [vec![(format!("{}  ", named.moment_name(moment)), Tone::Heading)], summary(named, moment, Some(true))]
                .concat()
        });
        return [summary(named, 0, (moments > 0).then_some(false))].into_iter().chain(each).map(Passage::of).collect();
    };
    let width = (0..named.projection.moments.len()).map(|moment| named.moment_name(moment).len()).max().unwrap_or(0);
    let steps = &steps[..count];
    let loops = |step: &Step| named.is_trace() && step.to <= step.from;
    let is_guilty = |step: &Step| match failure {
        Some(Failure::At(moment)) => step.to == moment && !loops(step),
        Some(Failure::StepFrom(moment)) => step.from == moment,
        None => false,
    };
    let label = |moment: usize, sign: &str| {
        let tone = if sign == "✗" { Tone::Alarm } else { Tone::Faint };
        vec![(format!("{sign} "), tone), (format!("{:width$}  ", named.moment_name(moment)), Tone::Heading)]
    };
    let opening = |moment| {
        let label = label(moment, if failure == Some(Failure::At(moment)) { "✗" } else { " " });
        Passage { moment: Some(moment), ..Passage::of([label, summary(named, moment, Some(true))].concat()) }
    };
    let fixed = [vec![(format!("  {:width$}  ", "always"), Tone::Faint)], summary(named, 0, Some(false))].concat();
    let mut all = vec![Passage::of(fixed), opening(start)];
    all.retain(|passage| passage.row.iter().skip(1).any(|cell| !cell.0.is_empty()));
    let mut at = start;
    let is_alike = |a: &Step, b: &Step| {
        a.changes.is_empty()
            && b.changes.is_empty()
            && a.actions == b.actions
            && a.to == b.from
            && !loops(b)
            && !is_guilty(a)
    };
    for run in steps.chunk_by(is_alike) {
        let (step, last) = (&run[0], &run[run.len() - 1]);
        all.extend((std::mem::replace(&mut at, last.to) != step.from).then(|| opening(step.from)));
        let mut row = label(
            last.to,
            if is_guilty(last) {
                "✗"
            } else if loops(step) {
                "↺"
            } else {
                " "
            },
        );
        let more = (step.actions.len() > LISTED).then_some("…");
        let actions: Vec<&str> = step.actions.iter().take(LISTED).map(|action| &*action.text).chain(more).collect();
        row.extend((!actions.is_empty()).then(|| (format!("{}  ", actions.join(", ")), Tone::Changed)));
        for (index, change) in step.changes.iter().enumerate() {
            row.push((if index > 0 { "; " } else { "" }.into(), Tone::Faint));
            row.push(if change.is_unasked {
                (format!("{} (unasked)", change.text), Tone::Alarm)
            } else {
                (change.text.clone(), Tone::Plain)
            });
        }
        let times = if run.len() > 1 { format!(" for {}", plural(run.len(), "step")) } else { String::new() };
        row.extend(step.changes.is_empty().then(|| (format!("nothing changes{times}"), Tone::Faint)));
        row.extend(loops(step).then(|| (", and so on for ever".to_owned(), Tone::Faint)));
        all.push(Passage { row, node: step.actions.first().map(|action| action.node), moment: Some(last.to) });
    }
    if steps.iter().flat_map(|step| &step.changes).any(|change| change.is_unasked) {
        all.push(Passage::of(vec![(
            "Unasked: the action holds with or without this change, so it may lack a line.".into(),
            Tone::Faint,
        )]));
    }
    all
}

impl Obstacle {
    pub fn passages(&self, model: &Model) -> Vec<Passage> {
        let heading =
            if self.places.is_empty() { "The scope alone allows no instance." } else { "These cannot all hold:" };
        let mut all = vec![Passage::of(vec![(heading.into(), Tone::Heading)])];
        for (node, cases) in &self.places {
            let span = model.ast[*node].span;
            let mut row = vec![
                (format!("  line {:<3} ", model.sources.position(span).line), Tone::Faint),
                (model.excerpt(span), Tone::Plain),
            ];
            row.extend((!cases.is_empty()).then(|| (format!("  for {cases}"), Tone::Faint)));
            all.push(Passage { node: Some(*node), ..Passage::of(row) });
        }
        if self.is_unfinished {
            all.push(Passage::of(vec![(Core::CAVEAT.into(), Tone::Faint)]));
        }
        if let Some(stuck) = &self.stuck {
            let words = format!(
                "The facts have no whole trace. The longest gets stuck after {}:",
                plural(stuck.steps.len(), "step")
            );
            all.push(Passage::of(vec![(words, Tone::Heading)]));
            all.extend(match &stuck.steps[..] {
                [] => vec![Passage::of(summary(&stuck.trace, 0, None))],
                steps => told(&stuck.trace, steps, steps.len(), None),
            });
        }
        all
    }
}
