//! How soon a reader comes to a faulty line, taking the diagnosis first, then the hints and then the suspects.

use std::sync::Arc;
use std::time::Instant;

use super::{Entry, Plan, Reading, Tally};
use crate::diagnose::diagnose;
use crate::generate::Failure;
use crate::locate::{Evidence, Method, rank};
use crate::logic::Cancel;
use crate::model::Model;
use crate::search::Chance;
use crate::session::{Work, gather};
use crate::source::Span;
use crate::suite::Suite;

/// A place of more lines than this points only at its first.
const GLANCE: usize = 3;

fn points_at(model: &Model, span: Span, lines: &[(usize, usize)]) -> bool {
    let line = |offset: u32| model.sources[span.file].position(offset as usize).line;
    let (top, bottom) = (line(span.start), line(span.end));
    let reaches = |&(first, last): &(usize, usize)| {
        (first..=last).contains(&top) || (top..=bottom).contains(&first) && bottom - top < GLANCE
    };
    span.file == model.files[0].id && lines.iter().any(reaches)
}

/// From 1.
pub fn rank_of(evidence: &Evidence, method: &Method, lines: &[(usize, usize)]) -> Option<usize> {
    let model = &*evidence.suite.model;
    let diagnosis = diagnose(evidence, method).and_then(|diagnosis| diagnosis.span);
    let remarks = diagnosis.into_iter().chain(evidence.hints.iter().map(|hint| hint.span));
    let remarks = remarks.map(|span| Span { end: span.start, ..span });
    let suspects = rank(evidence, method).into_iter().map(|suspect| model.ast[suspect.node].span);
    let mut read = rustc_hash::FxHashSet::default();
    let mut places =
        remarks.chain(suspects).filter(|&span| read.insert((span.file, model.sources.position(span).line)));
    places.position(|span| points_at(model, span, lines)).map(|index| index + 1)
}

pub(super) fn tally(entry: &Entry, plan: &Plan, cancel: &Cancel) -> Result<Tally, Failure> {
    let method = Method { technique: plan.techniques.first().copied().unwrap_or_default(), ..Method::default() };
    let start = Instant::now();
    let model = &*entry.model;
    let suite = Arc::new(Suite::new(entry.model.clone(), plan.settings.clone()));
    let evidence = gather(suite, Work { hints: true, ..Work::for_techniques(&[method.technique]) }, 1, cancel)?;
    let is_there = |fix: &Chance| points_at(model, model.ast[fix.candidate.place()].span, &entry.lines);
    let reading = Reading {
        rank: rank_of(&evidence, &method, &entry.lines),
        has_passing_edit: method.chances(&evidence).fixes(&evidence).any(is_there),
        microseconds: start.elapsed().as_micros() as u64,
    };
    Ok(Tally {
        cases: 1,
        without_failures: u64::from(evidence.failing().next().is_none()),
        incomplete: u64::from((0..evidence.outcomes.len()).any(|test| evidence.passes(test).is_none())),
        reading: Some(reading),
        ..Tally::new(&entry.name)
    })
}
