//! `assay explain`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::{Place, Report, quote, tests};
use crate::inspect::{Explanation, Reason, Step, Story};
use crate::locate::Evidence;
use crate::logic::Stop;
use crate::model::Model;
use crate::source::printable;
use crate::step::Cause;

/// For each failing test.
pub struct Explanations(pub Vec<Explained>);

pub struct Explained {
    pub test: usize,
    pub cause: Option<Cause>,
    pub explanation: Result<Explanation, Stop>,
}

/// The path through the assertion, with the parts beside it.
fn write_tree(model: &Model, reason: &Reason, depth: usize, out: &mut dyn Write) -> io::Result<()> {
    let value = reason.value.map_or("?".to_owned(), |value| value.to_string());
    let case = if reason.case.is_empty() { String::new() } else { format!("{}: ", printable(&reason.case)) };
    writeln!(out, "    {:depth$}{value:5} {case}{}", "", quote(model, model.ast[reason.node].span))?;
    reason.parts.iter().filter(|_| reason.is_on_path).try_for_each(|part| write_tree(model, part, depth + 2, out))
}

impl Report for Explanations {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let model = &evidence.suite.model;
        for Explained { test, cause, explanation } in &self.0 {
            tests::line(evidence, *test, out)?;
            if let Some(cause) = cause {
                writeln!(out, "{}: {}", Place::of(model, model.ast[cause.node].span), printable(&cause.message))?;
            }
            let passages = match explanation {
                Ok(Explanation::Story(story)) => story.passages(),
                Ok(Explanation::Obstacle(obstacle)) => obstacle.passages(model),
                Err(stop) => {
                    writeln!(out, "  It cannot be explained: {}.\n", printable(&stop.to_string()))?;
                    continue;
                }
            };
            for passage in passages {
                writeln!(out, "  {}", printable(&String::from_iter(passage.row.into_iter().map(|cell| cell.0))))?;
            }
            if let Ok(Explanation::Story(story)) = explanation {
                writeln!(out, "  Why:")?;
                write_tree(model, &story.reason, 0, out)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a {
        #[derive(Serialize)]
        struct Json<'a> {
            explanations: Vec<Entry<'a>>,
        }
        let model = &*evidence.suite.model;
        let entry = |Explained { test, cause, explanation }: &Explained| {
            let cause = cause.as_ref().map(|cause| CauseEntry {
                kind: cause.kind.name(),
                place: Place::of(model, model.ast[cause.node].span),
                message: cause.message.clone(),
            });
            let entry = Entry { test: *test, cause, ..Entry::default() };
            match explanation {
                Ok(Explanation::Story(story)) => of_story(model, story, entry),
                Ok(Explanation::Obstacle(obstacle)) => {
                    let member = |(node, cases): &(_, String)| {
                        let span = model.ast[*node].span;
                        Member { place: Place::of(model, span), text: model.sources.text(span), cases: cases.clone() }
                    };
                    let steps = obstacle.stuck.iter().flat_map(|stuck| &stuck.steps).map(StepEntry::of).collect();
                    let stuck_after = obstacle.stuck.as_ref().map(|stuck| stuck.steps.len());
                    let core = obstacle.places.iter().map(member).collect();
                    Entry { core, unfinished: obstacle.is_unfinished, steps, stuck_after, ..entry }
                }
                Err(stop) => Entry { reason: Some(stop.to_string()), ..entry },
            }
        };
        Json { explanations: self.0.iter().map(entry).collect() }
    }
}

#[derive(Default, Serialize)]
struct Entry<'a> {
    test: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<CauseEntry<'a>>,
    steps: Vec<StepEntry>,
    culprits: Vec<Culprit<'a>>,
    near_miss: Vec<String>,
    core: Vec<Member<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unfinished: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    stuck_after: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

#[derive(Serialize)]
struct CauseEntry<'a> {
    kind: &'static str,
    #[serde(flatten)]
    place: Place<'a>,
    message: String,
}

#[derive(Serialize)]
struct StepEntry {
    from: usize,
    to: usize,
    actions: Vec<String>,
    changes: Vec<String>,
    unasked: Vec<String>,
}

#[derive(Serialize)]
struct Culprit<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    text: &'a str,
    state: usize,
    bindings: BTreeMap<String, String>,
    message: String,
}

#[derive(Serialize)]
struct Member<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    text: &'a str,
    cases: String,
}

impl StepEntry {
    fn of(step: &Step) -> StepEntry {
        StepEntry {
            from: step.from,
            to: step.to,
            actions: step.actions.iter().map(|action| action.text.clone()).collect(),
            changes: step.changes.iter().map(|change| change.text.clone()).collect(),
            unasked: step.changes.iter().filter(|change| change.is_unasked).map(|change| change.text.clone()).collect(),
        }
    }
}

fn of_story<'a>(model: &'a Model, story: &Story, entry: Entry<'a>) -> Entry<'a> {
    let culprit = |reason: &Reason| {
        let span = model.ast[reason.node].span;
        Culprit {
            place: Place::of(model, span),
            text: model.sources.text(span),
            state: reason.moment.unwrap_or(0),
            bindings: reason.bindings.iter().map(|(name, value)| (name.to_string(), value.clone())).collect(),
            message: reason.sentence(&story.named),
        }
    };
    let (steps, culprits) =
        (story.steps.iter().map(StepEntry::of).collect(), story.reason.culprits().into_iter().map(culprit).collect());
    Entry { steps, culprits, near_miss: story.near_miss.clone(), ..entry }
}
