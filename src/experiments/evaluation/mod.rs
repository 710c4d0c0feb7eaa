//! Runs the techniques on models with known faults.

mod interview;
pub mod reading;
mod second_order;
mod tally;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

pub use interview::{MOST_QUESTIONS, TOP};
pub use tally::{Interview, Reading, Row, Tally};

use crate::experiments::metrics::{Faults, node_around};
use crate::generate::{Failure, Size};
use crate::locate::{Evidence, Formula, Method, Technique, rank};
use crate::logic::{Cancel, Stop};
use crate::model::Model;
use crate::session::{Work, gather};
use crate::source::Span;
use crate::suite::{Settings, Suite};
use crate::syntax::NodeId;
use crate::threads::Workers;
use second_order::Pair;

/// The name of the row for the ranking that a manifest records.
pub const RECORDED: &str = "alloyfl";

/// A line of a manifest.
pub struct Entry {
    pub name: String,
    pub model: Arc<Model>,
    /// For each fault, the bytes of the nodes that count as finding it.
    pub faults: Vec<Vec<Range<usize>>>,
    /// For each fault, its first and last line, if the manifest has those in place of spans.
    pub lines: Vec<(usize, usize)>,
    /// Another tool's ranking.
    pub recorded: Option<Vec<Range<usize>>>,
    pub correct: Option<Model>,
    pub size: Size,
}

#[derive(Clone, Copy)]
pub enum Experiment {
    /// Rank each faulty model by its tests.
    Faults,
    /// Find the faulty lines among the hints and suspects, with each of the model's commands a test.
    Lines,
    /// Rank this many killed second-order mutants of each correct model.
    SecondOrder { count: usize, seed: u64 },
    /// Count the questions that each faulty model takes, starting from no tests.
    Questions,
}

/// Of every `of` cases in a row, the one numbered `number`, from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    pub number: usize,
    pub of: usize,
}

pub struct Plan {
    pub experiment: Experiment,
    pub techniques: Vec<Technique>,
    pub settings: Settings,
    pub shard: Shard,
    pub jobs: usize,
}

/// A tally for each entry, or the entry that could not be evaluated and why. `progress` is told how many cases are
/// done, and of how many.
pub fn evaluate(
    entries: &[Entry],
    plan: &Plan,
    cancel: &Cancel,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Vec<Tally>, (usize, Failure)> {
    let cases = cases(entries, plan, cancel)?;
    let own: Vec<_> = cases.iter().skip(plan.shard.number - 1).step_by(plan.shard.of).collect();
    let tallies = Mutex::new(entries.iter().map(|entry| Tally::new(&entry.name)).collect::<Vec<_>>());
    let done = AtomicUsize::new(0);
    progress(0, own.len());
    let run = |(): &mut (), case: usize| {
        let (index, pair) = own[case];
        let tally = run_case(&entries[*index], pair.as_ref(), plan, cancel).map_err(|failure| (*index, failure))?;
        tallies.lock().unwrap_or_else(PoisonError::into_inner)[*index].add(tally);
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, own.len());
        Ok(())
    };
    Workers { jobs: plan.jobs, heavy: true }.run(own.len(), &mut (), || (), run)?;
    Ok(tallies.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// An entry's index, and the second-order mutant of it if there is one.
type Case = (usize, Option<Pair>);

/// The same list in every shard.
fn cases(entries: &[Entry], plan: &Plan, cancel: &Cancel) -> Result<Vec<Case>, (usize, Failure)> {
    let mut cases = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let Experiment::SecondOrder { count, seed } = plan.experiment else {
            cases.push((index, None));
            continue;
        };
        let suite = Arc::new(Suite::new(entry.model.clone(), plan.settings.clone()));
        let pairs = second_order::draw(&suite, count, seed, plan.jobs, cancel).map_err(|failure| (index, failure))?;
        cases.extend(pairs.into_iter().map(|pair| (index, Some(pair))));
    }
    Ok(cases)
}

fn run_case(entry: &Entry, pair: Option<&Pair>, plan: &Plan, cancel: &Cancel) -> Result<Tally, Failure> {
    let mut tally = Tally::new(&entry.name);
    if let Experiment::Questions = plan.experiment {
        tally.interview = Some(interview::conduct(entry, plan, cancel)?);
        tally.cases = 1;
        return Ok(tally);
    }
    if let Experiment::Lines = plan.experiment {
        return reading::tally(entry, plan, cancel);
    }
    let start = Instant::now();
    let model = Arc::new(entry.model.edited(pair.map_or(&[], |pair| &pair.edits))?);
    let suite = Arc::new(Suite::new(model.clone(), plan.settings.clone()));
    let compiled = start.elapsed();
    let faults = match pair {
        Some(pair) => Faults { ast: &model.ast, root: model.files[0].root, faults: pair.nodes(&model) },
        None => known_faults(entry, &model),
    };
    let mut gathered: Vec<(Work, Evidence, Duration)> = Vec::new();
    for &technique in &plan.techniques {
        // Techniques that need the same evidence share it, and each is charged for all of it.
        let work = Work::for_techniques(&[technique]);
        if gathered.iter().all(|(other, ..)| *other != work) {
            let start = Instant::now();
            gathered.push((work, gather(suite.clone(), work, 1, cancel)?, start.elapsed()));
        }
        let Some((_, evidence, elapsed)) = gathered.iter().find(|(other, ..)| *other == work) else { continue };
        if evidence.outcomes.is_empty() {
            return Err(Stop::error("it has no test to rank by").into());
        }
        tally.without_failures = u64::from(evidence.failing().next().is_none());
        let unanswered = (0..evidence.outcomes.len()).any(|test| evidence.passes(test).is_none());
        tally.incomplete |= u64::from(unanswered || evidence.cores.values().any(Result::is_err));
        for formula in Formula::ALL {
            let start = Instant::now();
            let ranking = ranked_nodes(evidence, &Method { technique, formula, ..Method::default() });
            let time = compiled + *elapsed + start.elapsed();
            tally.rows.push(Row::new(technique.name(), formula.name(), faults.measure(&ranking), Some(time)));
        }
    }
    if let Some(spans) = entry.recorded.as_ref().filter(|_| pair.is_none()) {
        tally.rows.push(Row::new(RECORDED, Formula::Ochiai.name(), faults.measure(&nodes(&model, spans)), None));
    }
    tally.cases = 1;
    Ok(tally)
}

fn ranked_nodes(evidence: &Evidence, method: &Method) -> Vec<NodeId> {
    rank(evidence, method).iter().map(|suspect| suspect.node).collect()
}

/// `model` has the entry's text, and may have other tests.
fn known_faults<'a>(entry: &Entry, model: &'a Model) -> Faults<'a> {
    let faults = entry.faults.iter().map(|spans| nodes(model, spans)).collect();
    Faults { ast: &model.ast, root: model.files[0].root, faults }
}

fn nodes(model: &Model, spans: &[Range<usize>]) -> Vec<NodeId> {
    let file = model.files[0];
    spans.iter().map(|span| node_around(&model.ast, file.root, Span::new(file.id, span.clone()))).collect()
}
