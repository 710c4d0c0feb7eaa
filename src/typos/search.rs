//! Compiles guesses, cheapest first. Where a guess uncovers a further error, the search goes on from there.

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::objections::Edited;
use super::oddities::oddities;
use super::site::{Guess, Site};
use super::{CLEAR_LEAD, Cost, FAILS_TESTS, PLAUSIBLE, compile};
use crate::logic::Budget;
use crate::model::{Model, Rejection};
use crate::source::{Diagnostic, Edit, Span};
use crate::suite::{Cancelled, Settings, answered};
use crate::syntax::{Kind, NodeId, print};

/// Nothing less likely than this is suggested.
const MOST_DOUBT: Cost = 45;
/// For each error that a guess leaves in the paragraph, or brings out in another.
const ERROR_LEFT: Cost = 20;
/// For each edit after the first.
const FURTHER_EDIT: Cost = 4;
/// For a step after which its paragraph still has a syntax error, or has an error at the very edit.
const NO_BETTER: Cost = 3;
const MOST_STEPS: usize = 2;
/// The texts from which guesses are made: the user's, and those that are half corrected.
const MOST_STARTS: usize = 8;
/// The bytes compiled for one error. Unlike time, this is the same on every run.
const MOST_BYTES: usize = 8 << 20;

/// Edits that get rid of an error.
pub struct Cure {
    pub edits: Vec<Edit>,
    pub reasons: Vec<String>,
    pub cost: Cost,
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

/// An everyday edit that gets rid of an error, and uncovers another in its paragraph.
pub struct Step {
    pub edits: Vec<Edit>,
    pub reason: String,
    pub cost: Cost,
}

/// Each list has the best first.
#[derive(Default)]
pub struct Found {
    pub cures: Vec<Cure>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Single everyday edits, and no further than just behind the best.
    Shallow,
    Deep,
}

pub fn search(original: &Rejection, error: usize, depth: Depth, budget: &Budget) -> Result<Found, Cancelled> {
    let Some(site) = Site::new(original, error) else { return Ok(Found::default()) };
    let cuts = cuts(&site);
    let Err(rejection) = compile(original, &cuts) else { return Ok(Found::default()) };
    let mut searcher = Searcher {
        original,
        target: &original.errors[error],
        paragraph: site.paragraph,
        cuts: cuts.clone(),
        starts: Vec::new(),
        found: Found::default(),
    };
    let Some(error) = rejection.errors.iter().position(|new| searcher.is_same(new, searcher.target, &cuts)) else {
        return Ok(Found::default());
    };
    let size: usize = rejection.sources.iter().map(|(_, file)| file.text().len()).sum();
    searcher.starts.push(Start { edits: cuts, reasons: Vec::new(), cost: 0, rejection, error });
    let mut tried = FxHashSet::default();
    for _ in 0..if depth == Depth::Deep { MOST_STARTS } else { 1 } {
        searcher.starts.sort_by_key(|start| std::cmp::Reverse(start.cost));
        let Some(start) = searcher.starts.pop() else { break };
        for guess in guesses(original, &start) {
            if budget.cancel.is_cancelled() {
                return Err(Cancelled);
            }
            let is_spent = tried.len() * size > MOST_BYTES || budget.deadline.is_some_and(|end| Instant::now() > end);
            if start.cost + guess.cost > searcher.dearest_of_use(depth) || is_spent {
                break;
            }
            let Some(edits) = rebased(original, &start.edits, &start.rejection, &guess.edits) else { continue };
            if tried.insert(edits.clone()) {
                searcher.try_guess(&start, guess, edits);
            }
        }
    }
    let Found { mut cures, mut steps } = searcher.found;
    cures.sort_by_key(|cure| cure.score);
    let mut seen = FxHashSet::default();
    cures.retain(|cure| cure.doubt <= MOST_DOUBT && !cure.printed.is_empty() && seen.insert(cure.printed.clone()));
    steps.sort_by_key(|step| step.cost);
    steps.truncate(MOST_STEPS);
    Ok(Found { cures, steps })
}

struct Searcher<'a> {
    original: &'a Rejection,
    /// The error to be rid of, and its paragraph.
    target: &'a Diagnostic,
    paragraph: Span,
    /// See [`cuts`].
    cuts: Vec<Edit>,
    starts: Vec<Start>,
    found: Found,
}

impl Searcher<'_> {
    /// Whether an error of the text after some edits is one of the original.
    fn is_same(&self, new: &Diagnostic, old: &Diagnostic, edits: &[Edit]) -> bool {
        let is_same_place = |(new, old): (Span, Span)| new == moved(self.original, old, edits);
        new.span.zip(old.span).is_some_and(is_same_place) && new.message == old.message
    }

    /// No guess that costs more could be chosen.
    fn dearest_of_use(&self, depth: Depth) -> Cost {
        let cures = self.found.cures.iter().map(|cure| cure.score);
        match depth {
            Depth::Deep => cures.min().map_or(MOST_DOUBT, |best| MOST_DOUBT.min(best + FAILS_TESTS)),
            Depth::Shallow => {
                let best = cures.chain(self.found.steps.iter().map(|step| step.cost)).min();
                best.map_or(PLAUSIBLE, |best| PLAUSIBLE.min(best + CLEAR_LEAD - 1))
            }
        }
    }

    /// `edits` are those of the start and of the guess together.
    fn try_guess(&mut self, start: &Start, guess: Guess, edits: Vec<Edit>) {
        let original = self.original;
        let outcome = compile(original, &edits);
        let (model, errors) = match &outcome {
            Ok(model) => (model, &[][..]),
            Err(left) => (&*left.partial, &left.errors[..]),
        };
        if errors.iter().any(|new| self.is_same(new, self.target, &edits)) {
            return;
        }
        let place = moved(original, self.paragraph, &edits);
        let is_here = |error: &Diagnostic| error.span.is_some_and(|span| place.contains(span));
        let is_old = |new: &Diagnostic| original.errors.iter().any(|old| self.is_same(new, old, &edits));
        let is_cut = |edit: &Edit| self.cuts.binary_search_by_key(&edit.span, |cut| cut.span).is_ok();
        let own: Vec<Edit> = edits.iter().filter(|edit| !is_cut(edit)).cloned().collect();
        let places: Vec<Span> = own.iter().map(|edit| moved(original, edit.span, &edits)).collect();
        let is_near = |span: Span| places.iter().any(|edit| span.start <= edit.end && edit.start <= span.end);
        let paragraphs = paragraphs_in(model, place);
        let offends =
            Edited { model, paragraphs: &paragraphs, places: &places }.offends_analyzer(original, self.paragraph);
        let cost = start.cost + guess.cost;
        let reasons = [&start.reasons[..], std::slice::from_ref(&guess.reason)].concat();

        if let Some(error) = errors.iter().position(|error| is_here(error) && !is_old(error)) {
            let is_caused = errors.iter().filter(|error| !is_old(error)).filter_map(|error| error.span).any(is_near);
            let first_edit = guess.edits.iter().map(|edit| edit.span.start + edit.replacement.len() as u32).min();
            let Err(rejection) = outcome else { return };
            if !has_come_further(&start.rejection, &rejection, place, first_edit.unwrap_or(0)) {
                return;
            }
            let was_syntax =
                start.rejection.broken.iter().any(|broken| broken.error == start.rejection.errors[start.error]);
            // Trading one type error for another at the same place could go on for ever.
            if start.cost == 0 && cost <= PLAUSIBLE && (was_syntax || !is_caused) && !offends {
                let is_broken = rejection.broken.iter().any(|broken| place.contains(broken.span));
                let cost = cost + if is_broken || is_caused { NO_BETTER } else { 0 };
                self.found.steps.push(Step { edits: own, reason: guess.reason, cost });
            }
            self.starts.push(Start { edits, reasons, cost: cost + FURTHER_EDIT, rejection, error });
            return;
        }
        if offends {
            return;
        }
        let odd = oddities(model, &paragraphs);
        let errors_left = errors.iter().filter(|error| is_here(error) || !is_old(error)).count() as Cost;
        // An edit that removes the paragraph, or changes another one, does not show in the text of this one.
        let is_about_paragraphs =
            own.iter().any(|edit| !self.paragraph.contains(edit.span) || edit.span == self.paragraph);
        let printed = match is_about_paragraphs {
            true => format!("{own:?}"),
            false => paragraphs.iter().map(|&node| print(&model.ast, node)).collect(),
        };
        self.found.cures.push(Cure {
            cost,
            doubt: cost + odd.iter().filter(|(span, _)| is_near(*span)).map(|(_, cost)| cost).sum::<Cost>(),
            score: cost + odd.iter().map(|(_, cost)| cost).sum::<Cost>() + ERROR_LEFT * errors_left,
            printed,
            edits: own,
            reasons,
            places,
            model: outcome.ok(),
        });
    }
}

/// The cheapest first.
fn guesses(original: &Rejection, start: &Start) -> Vec<Guess> {
    let Some(mut site) = Site::new(&start.rejection, start.error) else { return Vec::new() };
    match (site.broken, site.undeclared()) {
        (Some(broken), _) => site.guess_syntax(broken.stop),
        (None, Some(name)) => site.guess_name(name, &original.sources),
        (None, None) => {
            site.declared_twice();
            site.guess_types();
        }
    }
    site.function_for_predicate();
    for guess in site.guesses.iter_mut().filter(|guess| start.reasons.contains(&guess.reason)) {
        // Who has made a slip once makes it again.
        guess.cost /= 2;
    }
    site.guesses.sort_by_key(|guess| guess.cost);
    site.guesses
}

/// A syntax error is only worth following if it was one before, and now lies past the edit.
fn has_come_further(before: &Rejection, after: &Rejection, paragraph: Span, edit_end: u32) -> bool {
    let stop = |rejection: &Rejection| {
        let here =
            |span: Span| span.file == paragraph.file && span.start <= paragraph.end && paragraph.start <= span.end;
        rejection.broken.iter().find(|broken| here(broken.span)).map(|broken| broken.stop)
    };
    // Text that is put in before the stop moves it too.
    let length = |rejection: &Rejection| {
        rejection.sources.iter().find(|(id, _)| *id == paragraph.file).map_or(0, |(_, file)| file.text().len() as u32)
    };
    let growth = length(after).saturating_sub(length(before));
    stop(after).is_none_or(|new| stop(before).is_some_and(|old| new > old.max(edit_end) + 2 && new > old + growth))
}

fn paragraphs_in(model: &Model, place: Span) -> Vec<NodeId> {
    let all = model.paragraphs().map(|node| (node, model.ast[node].span));
    all.filter(|(_, span)| span.file == place.file && span.start < place.end && place.start < span.end)
        .map(|(node, _)| node)
        .collect()
}

/// Edits that empty the bodies of other paragraphs, so that a guess compiles quickly in a model of any size. They stay
/// for a name or a type in a signature, since they show how its fields are used.
fn cuts(site: &Site) -> Vec<Edit> {
    let model = site.model;
    let mut cuts = Vec::new();
    if site.broken.is_none() && site.is_in_signature() {
        return cuts;
    }
    for node in model.paragraphs() {
        let span = model.ast[node].span;
        let body = model.ast[model.body_of(node)].span;
        // A syntax error may be at the first word of the next paragraph.
        let is_own = span.file == site.file && span.start < site.paragraph.end && site.paragraph.start < span.end;
        if is_own || span.contains(site.error) {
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
fn rebased(original: &Rejection, first: &[Edit], later: &Rejection, then: &[Edit]) -> Option<Vec<Edit>> {
    let mut all = first.to_vec();
    for edit in then {
        // A new `open` changes the order in which files are read, and so their ids.
        let (file, _) = original.sources.iter().find(|(_, own)| own.path() == later.sources[edit.span.file].path())?;
        let start = i64::from(edit.span.start);
        let end = i64::from(edit.span.end);
        let mut shift = 0;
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
        // In `^lnik`, the name is corrected right behind a mark that was put in.
        let is_just_before =
            |earlier: &&mut Edit| earlier.span == Span { end: span.start, ..span } && earlier.span != span;
        match all[..first.len()].iter_mut().find(is_just_before) {
            Some(earlier) => {
                *earlier = Edit { span, replacement: format!("{}{}", earlier.replacement, edit.replacement) }
            }
            None => all.push(Edit { span, replacement: edit.replacement.clone() }),
        }
    }
    all.sort_by_key(|edit| edit.span);
    let are_apart = |pair: &[Edit]| {
        let a = pair[0].span;
        let b = pair[1].span;
        a.file != b.file || a.end <= b.start && a.start < b.start
    };
    all.windows(2).all(are_apart).then_some(all)
}
