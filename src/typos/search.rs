//! Compiles guesses, cheapest first. Where a guess uncovers a further error, the search goes on from there.

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::objections::Edited;
use super::oddities::oddities;
use super::site::{Guess, Site};
use super::{Cost, compile};
use crate::logic::Budget;
use crate::model::{Model, Rejection};
use crate::source::{Diagnostic, Edit, Span};
use crate::suite::{Cancelled, Settings, answered};
use crate::syntax::{Kind, NodeId, print};

/// Nothing less likely than this is suggested.
const MOST_DOUBT: Cost = 45;
/// For each error that a guess leaves in the paragraph, or brings out in another.
const ERROR_LEFT: Cost = 20;
/// The texts from which guesses are made: the user's, and those that are half corrected.
const MOST_STARTS: usize = 8;
/// The bytes compiled for one error. Unlike time, this is the same on every run.
const MOST_BYTES: usize = 8 << 20;

/// Edits that get rid of an error.
pub struct Cure {
    pub edits: Vec<Edit>,
    pub reasons: Vec<String>,
    /// The cost of the edits, and of the oddities around them.
    pub doubt: Cost,
    /// The same with the rest of the paragraph, for comparing cures.
    pub score: Cost,
    /// The paragraph in a standard layout. Cures that differ only in spelling are one.
    printed: String,
    /// The model after the edits, if it compiles once the other paragraphs are emptied.
    model: Option<Model>,
    /// Where the new text stands in it.
    places: Vec<Span>,
}

impl Cure {
    /// Whether it makes a formula that is always true or always false, though the author wrote neither word.
    pub fn is_constant(&self, settings: &Settings, budget: &Budget) -> Result<bool, Cancelled> {
        let is_meant = |edit: &Edit| matches!(edit.replacement.trim(), "no none" | "some none");
        let Some(model) = self.model.as_ref().filter(|_| !self.edits.iter().any(is_meant)) else { return Ok(false) };
        let edited = Edited { model, paragraphs: &[], places: &self.places };
        Ok(answered(edited.is_constant(settings, budget))?.unwrap_or(false))
    }
}

/// Edits so far, what they leave, and the error to correct next.
struct Start {
    edits: Vec<Edit>,
    reasons: Vec<String>,
    cost: Cost,
    rejection: Box<Rejection>,
    error: usize,
}

/// The best first.
pub fn search(original: &Rejection, error: usize, budget: &Budget) -> Result<Vec<Cure>, Cancelled> {
    let Some(site) = Site::new(original, error) else { return Ok(Vec::new()) };
    let (target, paragraph, cuts) = (&original.errors[error], site.paragraph, cuts(&site));
    let Err(rejection) = compile(original, &cuts) else { return Ok(Vec::new()) };
    let is_same = |new: &Diagnostic, old: &Diagnostic, edits: &[Edit]| {
        let is_same_place = |(new, old): (Span, Span)| new == moved(original, old, edits);
        new.span.zip(old.span).is_some_and(is_same_place) && new.message == old.message
    };
    let Some(error) = rejection.errors.iter().position(|new| is_same(new, target, &cuts)) else {
        return Ok(Vec::new());
    };
    let size: usize = rejection.sources.iter().map(|(_, file)| file.text().len()).sum();
    let mut starts = vec![Start { edits: cuts.clone(), reasons: Vec::new(), cost: 0, rejection, error }];
    let (mut cures, mut tried) = (Vec::<Cure>::new(), FxHashSet::default());
    for _ in 0..MOST_STARTS {
        starts.sort_by_key(|start| std::cmp::Reverse(start.cost));
        let Some(start) = starts.pop() else { break };
        for guess in guesses(original, &start.rejection, start.error) {
            if budget.cancel.is_cancelled() {
                return Err(Cancelled);
            }
            let (cost, best) = (start.cost + guess.cost, cures.iter().map(|cure| cure.score).min());
            let is_spent = tried.len() * size > MOST_BYTES || budget.deadline.is_some_and(|end| Instant::now() > end);
            if cost > MOST_DOUBT || best.is_some_and(|best| cost > best + super::FAILS_TESTS) || is_spent {
                break;
            }
            let Some(edits) = rebased(original, &start.edits, &start.rejection, &guess.edits) else { continue };
            if !tried.insert(edits.clone()) {
                continue;
            }
            let (outcome, place) = (compile(original, &edits), moved(original, paragraph, &edits));
            let (model, errors) =
                outcome.as_ref().map_or_else(|left| (&*left.partial, &left.errors[..]), |model| (model, &[]));
            let is_here = |error: &Diagnostic| error.span.is_some_and(|span| place.contains(span));
            let is_old = |new: &Diagnostic| original.errors.iter().any(|old| is_same(new, old, &edits));
            if errors.iter().any(|new| is_same(new, target, &edits)) {
                continue;
            }
            let reasons = [&start.reasons[..], &[guess.reason]].concat();
            if let Some(error) = errors.iter().position(|error| is_here(error) && !is_old(error)) {
                let last_edit = guess.edits.iter().map(|edit| edit.span.start + edit.replacement.len() as u32).max();
                if let Err(rejection) = outcome
                    && has_come_further(&start.rejection, &rejection, place, last_edit.unwrap_or(0))
                {
                    starts.push(Start { edits, reasons, cost: cost + 4, rejection, error });
                }
                continue;
            }
            let paragraphs = paragraphs_in(model, place);
            let (odd, left) =
                (oddities(model, &paragraphs), errors.iter().filter(|error| is_here(error) || !is_old(error)));
            let is_cut = |edit: &Edit| cuts.binary_search_by_key(&edit.span, |cut| cut.span).is_ok();
            let own: Vec<Edit> = edits.iter().filter(|edit| !is_cut(edit)).cloned().collect();
            let places: Vec<Span> = own.iter().map(|edit| moved(original, edit.span, &edits)).collect();
            if (Edited { model, paragraphs: &paragraphs, places: &places }).offends_analyzer(original) {
                continue;
            }
            let is_near = |span: Span| places.iter().any(|edit| span.start <= edit.end && edit.start <= span.end);
            cures.push(Cure {
                doubt: cost + odd.iter().filter(|(span, _)| is_near(*span)).map(|(_, cost)| cost).sum::<Cost>(),
                score: cost + odd.iter().map(|(_, cost)| cost).sum::<Cost>() + ERROR_LEFT * left.count() as Cost,
                printed: paragraphs.iter().map(|&node| print(&model.ast, node)).collect(),
                edits: own,
                reasons,
                places,
                model: outcome.ok(),
            });
        }
    }
    cures.sort_by_key(|cure| cure.score);
    let mut seen = FxHashSet::default();
    cures.retain(|cure| cure.doubt <= MOST_DOUBT && !cure.printed.is_empty() && seen.insert(cure.printed.clone()));
    Ok(cures)
}

/// The cheapest first.
fn guesses(original: &Rejection, rejection: &Rejection, error: usize) -> Vec<Guess> {
    let Some(mut site) = Site::new(rejection, error) else { return Vec::new() };
    match (site.broken, site.undeclared()) {
        (Some(broken), _) => site.guess_syntax(broken.stop),
        (None, Some(name)) => site.guess_name(name, &original.sources),
        (None, None) => site.guess_types(),
    }
    site.guesses.sort_by_key(|guess| guess.cost);
    site.guesses
}

/// A syntax error is only worth following if it was one before, and now lies past the edit.
fn has_come_further(before: &Rejection, after: &Rejection, paragraph: Span, last_edit: u32) -> bool {
    let stop = |rejection: &Rejection| {
        let here =
            |span: Span| span.file == paragraph.file && span.start <= paragraph.end && paragraph.start <= span.end;
        rejection.broken.iter().find(|broken| here(broken.span)).map(|broken| broken.stop)
    };
    stop(after).is_none_or(|new| stop(before).is_some_and(|old| new > old.max(last_edit) + 2))
}

fn paragraphs_in(model: &Model, place: Span) -> Vec<NodeId> {
    let all = model.paragraphs().map(|node| (node, model.ast[node].span));
    all.filter(|(_, span)| span.file == place.file && span.start < place.end && place.start < span.end)
        .map(|(node, _)| node)
        .collect()
}

/// Edits that empty the bodies of other paragraphs, so that a guess compiles quickly in a model of any size. They stay
/// for an error in a signature, since they show how its fields are used.
fn cuts(site: &Site) -> Vec<Edit> {
    let (model, mut cuts) = (site.model, Vec::new());
    if site.tokens.iter().any(|token| token.text == "sig") {
        return cuts;
    }
    for node in model.paragraphs() {
        let (span, body) = (model.ast[node].span, model.ast[model.body_of(node)].span);
        if span.file == site.file && span.start < site.paragraph.end && site.paragraph.start < span.end {
            continue;
        }
        match &model.ast[node].kind {
            Kind::Fact(_) | Kind::Command(_) => cuts.push(Edit { span, replacement: String::new() }),
            Kind::Assert(_) => cuts.push(Edit { span: body, replacement: "{}".into() }),
            Kind::Func(decl) if decl.is_pred => cuts.push(Edit { span: body, replacement: "{}".into() }),
            _ => {}
        }
    }
    // In Markdown a paragraph may have prose inside it, and the cut would take the fences too.
    cuts.retain(|cut| !site.rejection.sources.text(cut.span).contains("```"));
    cuts.sort_by_key(|cut| cut.span);
    cuts
}

/// How much longer an edit makes its file.
fn growth(original: &Rejection, edit: &Edit) -> i64 {
    original.sources[edit.span.file].with_own_line_ends(&edit.replacement).len() as i64 - edit.span.range().len() as i64
}

/// Where a span lies after some edits. It takes in what is inserted at its ends.
fn moved(original: &Rejection, span: Span, edits: &[Edit]) -> Span {
    let shift = |offset: u32, is_before: &dyn Fn(Span) -> bool| {
        let earlier = edits.iter().filter(|edit| edit.span.file == span.file && is_before(edit.span));
        (i64::from(offset) + earlier.map(|edit| growth(original, edit)).sum::<i64>()).max(0) as u32
    };
    let start = shift(span.start, &|edit| edit.end <= span.start && edit.start < span.start);
    Span { start, end: shift(span.end, &|edit| edit.end <= span.end).max(start), ..span }
}

/// `first`, which is sorted and leads to `later`, and `then`, which applies there, as edits of the original text.
/// `None` if they overlap.
pub fn rebased(original: &Rejection, first: &[Edit], later: &Rejection, then: &[Edit]) -> Option<Vec<Edit>> {
    let mut all = first.to_vec();
    for edit in then {
        // A new `open` changes the order in which files are read, and so their ids.
        let (file, _) = original.sources.iter().find(|(_, own)| own.path() == later.sources[edit.span.file].path())?;
        let (start, end, mut shift) = (i64::from(edit.span.start), i64::from(edit.span.end), 0);
        for earlier in first.iter().filter(|earlier| earlier.span.file == file) {
            if end <= i64::from(earlier.span.start) + shift {
                break;
            }
            shift += growth(original, earlier);
            if start < i64::from(earlier.span.end) + shift {
                return None;
            }
        }
        let span = Span { file, start: (start - shift) as u32, end: (end - shift) as u32 };
        all.push(Edit { span, replacement: edit.replacement.clone() });
    }
    all.sort_by_key(|edit| edit.span);
    let are_apart = |pair: &[Edit]| {
        let (a, b) = (pair[0].span, pair[1].span);
        a.file != b.file || a.end <= b.start && a.start < b.start
    };
    all.windows(2).all(are_apart).then_some(all)
}
