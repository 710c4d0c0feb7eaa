//! `fx`: a node's score is the probability that it is at fault, which is the sum over the search's candidates there.

use std::collections::BTreeMap;

use super::techniques::Scores;
use super::{Evidence, Method};
use crate::model::Model;
use crate::search::{Chance, Chances};
use crate::source::FileId;
use crate::suite::Results;
use crate::syntax::NodeId;

/// A node is listed if it has this probability.
const LEAST: f64 = 0.02;

/// The first few need only enough not to be shown as 0.00. Where no one edit could mend every test, so do all others,
/// since there are then several faults, and each further one shows more faintly.
const FIRST_FEW: usize = 3;
const FAINTEST: f64 = 0.005;

/// A node, and the candidates that count for it, the likeliest first.
pub struct Place<'a> {
    pub node: NodeId,
    pub probability: f64,
    pub chances: Vec<&'a Chance>,
}

pub fn line_of(model: &Model, node: NodeId) -> (FileId, usize) {
    let span = model.ast[node].span;
    (span.file, model.sources.position(span).line)
}

/// The likeliest first. One entry for one cause: a line where a candidate explains every failure has only that one's node.
pub fn places<'a>(chances: &'a Chances, results: &Results) -> Vec<Place<'a>> {
    let model = &*results.suite.model;
    let mut by_node = BTreeMap::<NodeId, Place>::new();
    let mut first_on_line = BTreeMap::new();
    for chance in &chances.all {
        let explains_all = results.failing().all(|test| chance.candidate.worth_to(test) >= 1.0);
        for &own in &chance.candidate.places {
            let stands_for_line = *first_on_line.entry(line_of(model, own)).or_insert(explains_all.then_some(own));
            let node = stands_for_line.unwrap_or(own);
            let place = by_node.entry(node).or_insert(Place { node, probability: 0.0, chances: Vec::new() });
            place.probability = f64::min(place.probability + chance.probability, 1.0);
            place.chances.push(chance);
        }
    }
    let mut places: Vec<Place> = by_node.into_values().collect();
    places.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    places
}

pub(super) fn scores(evidence: &Evidence, method: &Method) -> Scores {
    let results = method.counted(evidence);
    let chances = method.chances(evidence);
    let has_one_cause = !chances.shortlist(&results).is_empty();
    let is_supported = |(rank, place): &(usize, Place)| {
        place.probability >= if has_one_cause && *rank >= FIRST_FEW { LEAST } else { FAINTEST }
    };
    let listed = places(&chances, &results).into_iter().enumerate().filter(is_supported);
    listed.map(|(_, place)| (place.node, place.probability)).collect()
}

/// What to show beside each node that `fx` scores.
pub struct Reasons {
    /// Without the tests that do not count.
    pub results: Results,
    best: BTreeMap<NodeId, Chance>,
}

impl Reasons {
    pub fn new(evidence: &Evidence, method: &Method) -> Reasons {
        let results = method.counted(evidence);
        let chances = method.chances(evidence);
        let shortlist = chances.shortlist(&results);
        let mut best = BTreeMap::new();
        for place in places(&chances, &results) {
            let is_offered = |one: &&&Chance| shortlist.iter().any(|listed| listed.id == one.id);
            // An edit that would pass but is too unlikely to be offered is not shown here either.
            let is_no_fix = |one: &&&Chance| !one.candidate.may_be_fix(&results);
            let shown = place.chances.iter().find(is_offered).or_else(|| place.chances.iter().find(is_no_fix));
            best.extend(shown.map(|&chance| (place.node, chance.clone())));
        }
        Reasons { results, best }
    }

    pub fn of(&self, node: NodeId) -> Option<&Chance> {
        self.best.get(&node)
    }

    /// It quotes the model, so it is not yet printable.
    pub fn sentence(&self, node: NodeId) -> Option<String> {
        self.of(node).map(|chance| chance.candidate.sentence(&self.results))
    }
}
