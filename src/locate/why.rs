//! The evidence about one node, in the terms of the technique that ranks it.

pub use super::diff::Diff;
use super::{Counts, Evidence, Method, MutantRun, Technique, fx};
use crate::model::Model;
use crate::search::{Chance, Origin};
use crate::source::plural;
use crate::suite::Results;
use crate::syntax::NodeId;

/// The most candidates that are listed.
const MOST_CANDIDATES: usize = 5;

/// Only the tests that the method counts appear here. The words quote the model, so they are not yet printable.
pub struct Why {
    pub node: NodeId,
    /// What the technique makes of the node, in a sentence.
    pub summary: String,
    /// The failing tests that cover the node's paragraph.
    pub failing: Vec<usize>,
    /// The most helpful first.
    pub changes: Vec<Change>,
    /// Mutants that have not been run yet.
    pub untried: usize,
}

/// A candidate of the search, or one of AlloyFL's mutants, and what it does to the tests.
pub struct Change {
    /// Tells it from the node's other changes.
    pub id: usize,
    pub headline: String,
    /// There are none for a stand-in.
    pub diffs: Vec<Diff>,
    /// What else speaks for it and against it, a sentence each.
    pub remarks: Vec<String>,
    pub mends: Vec<usize>,
    pub breaks: Vec<usize>,
}

pub fn explain(evidence: &Evidence, method: &Method, node: NodeId) -> Why {
    let results = method.counted(evidence);
    let paragraph = results.suite.model.paragraph_of(node);
    let failing = results.failing().filter(|&test| results.covers(test, paragraph)).collect();
    let mut why = Why { node, summary: String::new(), failing, changes: Vec::new(), untried: 0 };
    match method.technique {
        Technique::Fx => add_candidates(&mut why, evidence, method, &results),
        _ => add_figures(&mut why, evidence, method, &results),
    }
    let is_blamed = evidence.suspects().contains(&paragraph) && !method.trusted.contains(&paragraph);
    if !is_blamed && (why.changes.is_empty() || method.trusted.contains(&paragraph)) {
        why.summary = "This is trusted or part of the tests, so it is not blamed.".to_owned();
    }
    why
}

fn add_candidates(why: &mut Why, evidence: &Evidence, method: &Method, results: &Results) {
    let model = &*results.suite.model;
    let chances = method.chances(evidence);
    let shortlist = chances.shortlist(results);
    let is_here = |one: &&Chance| one.candidate.places.contains(&why.node);
    let (probability, mut own) = match fx::places(&chances, results).into_iter().find(|place| place.node == why.node) {
        Some(place) => (place.probability, place.chances),
        None => {
            let own: Vec<&Chance> = chances.all.iter().filter(is_here).collect();
            (own.iter().map(|one| one.probability).sum(), own)
        }
    };
    why.summary = match own.is_empty() {
        true => "No change here that was tried helps a failing test.".to_owned(),
        false => format!("The chance that the fault is here is {}.", percent(probability)),
    };
    // An edit says more than a stand-in for one, and a far less likely edit says nothing.
    let best_edit = own.iter().find(|one| one.candidate.is_edit()).map(|one| one.probability);
    own.retain(|one| best_edit.is_none_or(|best| one.candidate.is_edit() && one.probability >= best / 100.0));
    for chance in own {
        let is_passed_over = chance.candidate.may_be_fix(results) && shortlist.iter().all(|one| one.id != chance.id);
        let change = of_candidate(model, results, chance, is_passed_over);
        let is_told =
            |told: &Change| told.diffs == change.diffs && (!told.diffs.is_empty() || told.headline == change.headline);
        if !why.changes.iter().any(is_told) && why.changes.len() < MOST_CANDIDATES {
            why.changes.push(change);
        }
    }
}

fn of_candidate(model: &Model, results: &Results, chance: &Chance, is_passed_over: bool) -> Change {
    let candidate = &*chance.candidate;
    let edits = if candidate.is_edit() { candidate.rewrite.edits(model) } else { Vec::new() };
    let subject = if edits.is_empty() { capitalized(&candidate.action(model)) } else { "This".to_owned() };
    let mut remarks = Vec::new();
    if let Origin::Hint { .. } = candidate.origin {
        remarks.extend(candidate.lesson.clone());
    } else {
        remarks.extend(candidate.reason(model));
    }
    remarks.extend(candidate.doubts(model).into_iter().map(|doubt| format!("but {doubt}")));
    if is_passed_over {
        remarks.push("it is too unlikely to be offered as a fix".to_owned());
    }
    Change {
        id: chance.id.0,
        headline: format!("{subject} {}.", candidate.outcome(results)),
        diffs: edits.iter().map(|edit| Diff::of_edit(model, edit)).collect(),
        remarks: remarks.iter().map(|remark| format!("{}.", capitalized(remark))).collect(),
        mends: results.failing().filter(|&test| candidate.effect.is_settling(test)).collect(),
        breaks: results.passing().filter(|test| candidate.effect.breaks.contains(test)).collect(),
    }
}

/// The counts that one of AlloyFL's techniques scores by.
fn add_figures(why: &mut Why, evidence: &Evidence, method: &Method, results: &Results) {
    let model = &*results.suite.model;
    let paragraph = model.paragraph_of(why.node);
    let counted = || results.finished().map(|(test, ..)| test);
    let totals = evidence.count(counted());
    let score = |hits: Counts| method.formula.score(hits, totals);
    let covering = evidence.count(counted().filter(|&test| results.covers(test, paragraph)));
    let mut sentences = Vec::new();
    if method.technique != Technique::Un && method.technique != Technique::Mu {
        sentences.push(format!(
            "{} of {} failing and {} of {} passing tests use this paragraph, which scores {:.2}.",
            covering.failing,
            totals.failing,
            covering.passing,
            totals.passing,
            score(covering)
        ));
    }
    if method.technique.needs_cores() {
        let is_within = |inner: NodeId, outer: NodeId| model.ast.ancestors(inner).any(|above| above == outer);
        let cores = Vec::from_iter(results.failing().filter_map(|test| evidence.cores.get(&test)?.as_ref().ok()));
        let touches = |member: NodeId| is_within(why.node, member) || is_within(member, why.node);
        let touching = cores.iter().filter(|core| core.members.iter().any(|member| touches(member.node))).count();
        sentences.push(format!("It is in {touching} of {}.", plural(cores.len(), "core")));
    }
    if method.technique.needs_mutants() {
        let own =
            Vec::from_iter((0..evidence.mutants.len()).filter(|&mutant| evidence.mutants[mutant].node == why.node));
        let has_run = |&&mutant: &&usize| matches!(evidence.runs[mutant], Some(MutantRun::Ran(_)));
        why.changes = own.iter().filter(has_run).map(|&mutant| of_mutant(evidence, results, mutant)).collect();
        why.untried =
            own.iter().filter(|&&mutant| matches!(evidence.runs[mutant], None | Some(MutantRun::Idle))).count();
        let killers =
            |change: &Change| Counts { failing: change.mends.len() as u32, passing: change.breaks.len() as u32 };
        why.changes
            .sort_by(|a, b| score(killers(b)).total_cmp(&score(killers(a))).then(a.breaks.len().cmp(&b.breaks.len())));
        sentences.push(match why.changes.first().filter(|best| !best.mends.is_empty()) {
            Some(best) => format!("Its best mutant scores {:.2}.", score(killers(best))),
            None => "No mutant of it mends a test.".to_owned(),
        });
    }
    why.summary = sentences.join(" ");
}

fn of_mutant(evidence: &Evidence, results: &Results, index: usize) -> Change {
    let model = &*results.suite.model;
    let mutant = &evidence.mutants[index];
    let killers =
        |passes: bool| Vec::from_iter(evidence.killers(index).filter(|&test| results.passes(test) == Some(passes)));
    let mends = killers(false);
    let breaks = killers(true);
    Change {
        id: index,
        headline: format!(
            "This {}. It mends {} of {} and breaks {}.",
            mutant.operator.summary,
            mends.len(),
            results.failing().count(),
            breaks.len()
        ),
        diffs: vec![Diff::of_edit(model, &mutant.edit(model))],
        remarks: Vec::new(),
        mends,
        breaks,
    }
}

/// Never 0% or 100%, since neither is ever known.
pub fn percent(probability: f64) -> String {
    match (100.0 * probability).round() {
        ..1.0 => "under 1%".to_owned(),
        99.5.. => "over 99%".to_owned(),
        rounded => format!("about {rounded}%"),
    }
}

/// With its first letter as at the start of a sentence. A quotation stays as it is.
pub fn capitalized(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().map_or(String::new(), |first| first.to_uppercase().chain(letters).collect())
}
