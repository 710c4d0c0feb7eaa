//! One fix for all the errors of a model: a suggestion for one error, then for one of those that remain, and so on.

use super::search::Depth;
use super::site::Site;
use super::{Suggestion, compile, suggestions_at};
use crate::logic::Budget;
use crate::model::Rejection;
use crate::source::{Diagnostic, Edit, Sources, Span};
use crate::suite::{Cancelled, Settings};

/// The edits that may be tried for all fixes together: some, and some more for each error that is known at the start.
const ROUNDS: usize = 16;
const ROUNDS_PER_ERROR: usize = 4;
/// With so many, there is no time to search deeply for each, and an everyday edit is taken if there is one.
const MANY_ERRORS: usize = 3;
/// Where the most urgent error has no suggestion, this many others are tried. Correcting one may correct it too.
const MOST_DETOURS: usize = 3;
/// Bounds on the work for all fixes together.
const MOST_DEAD_ENDS: usize = 4;
const MOST_DEEP_SEARCHES: usize = 8;

/// Edits after which the whole model compiles, the likeliest first. They differ in how they correct the first error.
pub fn fixes(rejection: &Rejection, settings: &Settings, budget: &Budget) -> Result<Vec<Suggestion>, Cancelled> {
    let mut mender = Mender {
        original: rejection,
        settings,
        budget,
        rounds_left: ROUNDS + ROUNDS_PER_ERROR * rejection.errors.len(),
        dead_ends: 0,
        deep_searches: 0,
    };
    let mut found: Vec<Suggestion> = Vec::new();
    for first in mender.next_steps(rejection, 0)? {
        let Some(fix) = mender.complete(first, 1)? else { continue };
        // With many errors, rivals that differ in one place are too much to read, and take long to find.
        let is_long = fix.reasons.len() > MANY_ERRORS;
        if found.iter().all(|known| known.edits != fix.edits) {
            found.push(fix);
        }
        if is_long {
            break;
        }
    }
    Ok(found)
}

struct Mender<'a> {
    original: &'a Rejection,
    settings: &'a Settings,
    budget: &'a Budget,
    rounds_left: usize,
    dead_ends: usize,
    deep_searches: usize,
}

impl Mender<'_> {
    /// Goes on from some edits until the model compiles. If a suggestion leads nowhere, its rival is tried.
    fn complete(&mut self, fix: Suggestion, corrected: usize) -> Result<Option<Suggestion>, Cancelled> {
        let Err(rest) = compile(self.original, &fix.edits) else { return Ok(Some(fix)) };
        if self.rounds_left == 0 || self.dead_ends >= MOST_DEAD_ENDS || self.budget.start().check().is_err() {
            return Ok(None);
        }
        self.rounds_left -= 1;
        let steps = self.next_steps(&rest, corrected)?;
        self.dead_ends += usize::from(steps.is_empty());
        for next in steps {
            let Some(edits) = composed(&self.original.sources, &fix.edits, &rest.sources, &next.edits) else {
                continue;
            };
            let mut reasons = fix.reasons.clone();
            reasons.extend(next.reasons.into_iter().filter(|reason| !fix.reasons.contains(reason)));
            let longer = Suggestion { edits, reasons, is_confident: fix.is_confident && next.is_confident };
            if let Some(whole) = self.complete(longer, corrected + 1)? {
                return Ok(Some(whole));
            }
            if self.dead_ends >= MOST_DEAD_ENDS {
                break;
            }
        }
        Ok(None)
    }

    /// The suggestions for the first error that has any. Those in signatures come first, and syntax errors before
    /// others, since what they hide is needed to correct the rest.
    fn next_steps(&mut self, rejection: &Rejection, corrected: usize) -> Result<Vec<Suggestion>, Cancelled> {
        let is_syntax = |error: &Diagnostic| rejection.broken.iter().any(|broken| broken.error == *error);
        let mut errors: Vec<usize> = (0..rejection.errors.len()).collect();
        errors.sort_by_key(|&error| (!is_in_signature(rejection, error), !is_syntax(&rejection.errors[error])));
        let has_many = corrected + errors.len() >= MANY_ERRORS;
        for &error in errors.iter().take(if has_many { 1 + MOST_DETOURS } else { 0 }) {
            let found = suggestions_at(Depth::Shallow, rejection, error, self.settings, self.budget)?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        for &error in errors.iter().take(2) {
            if self.deep_searches == MOST_DEEP_SEARCHES {
                break;
            }
            self.deep_searches += 1;
            let found = suggestions_at(Depth::Deep, rejection, error, self.settings, self.budget)?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Ok(Vec::new())
    }
}

fn is_in_signature(rejection: &Rejection, error: usize) -> bool {
    Site::new(rejection, error).is_some_and(|site| site.is_in_signature())
}

/// `first`, which is sorted and leads from `original` to `later`, and `then`, which applies there, as edits of the
/// original. Edits that overlap or meet become one. `None` if `then` is in a file that only `later` has read.
fn composed(original: &Sources, first: &[Edit], later: &Sources, then: &[Edit]) -> Option<Vec<Edit>> {
    let mut all = first.to_vec();
    let mut then = then.to_vec();
    // From the end of the text to its start, so that no edit moves the next.
    then.sort_by_key(|edit| std::cmp::Reverse(edit.span));
    for edit in then {
        // A new `open` changes the order in which files are read, and so their ids.
        let (file, source) = original.iter().find(|(_, own)| own.path() == later[edit.span.file].path())?;
        let current = original.edited_text(file, &all).unwrap_or_else(|| source.text().to_owned());
        let wanted = edit.span.range();
        // The stretch that the edit and those which it meets take up, in the current text.
        let mut stretch = wanted.clone();
        let mut growth_before = 0;
        let mut growth = 0;
        all.retain(|earlier| {
            if earlier.span.file != file {
                return true;
            }
            let length = source.with_own_line_ends(&earlier.replacement).len();
            let start = earlier.span.range().start.saturating_add_signed(growth);
            if start > wanted.end {
                return true;
            }
            growth += length as isize - earlier.span.range().len() as isize;
            if start + length < wanted.start {
                growth_before = growth;
                return true;
            }
            stretch = stretch.start.min(start)..stretch.end.max(start + length);
            false
        });
        let replacement =
            [&current[stretch.start..wanted.start], &edit.replacement, &current[wanted.end..stretch.end]].concat();
        let range = stretch.start.saturating_add_signed(-growth_before)..stretch.end.saturating_add_signed(-growth);
        all.push(Edit { span: Span::new(file, range), replacement });
        all.sort_by_key(|edit| edit.span);
    }
    Some(all)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::FileId;

    #[test]
    fn composed_edits_do_what_one_round_after_the_other_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut edits_of = |text: &str| {
            let mut cuts = random.choose_multiple(0..=text.len(), 4);
            cuts.sort_unstable();
            let edit = |pair: &[usize]| {
                let end = if random.bool() { pair[0] } else { pair[1] };
                Edit { span: Span::new(FileId(0), pair[0]..end), replacement: "XYZ"[..random.usize(..4)].to_owned() }
            };
            Vec::from_iter(cuts.chunks_exact(2).map(edit))
        };
        for _ in 0..500 {
            let [mut original, mut later] = [Sources::default(), Sources::default()];
            let file = original.add("m.als", "abcdefghijklmnopqrstuvwxyz");
            let first = edits_of(original[file].text());
            later.add("m.als", original.edited_text(file, &first).unwrap());
            let then = edits_of(later[file].text());
            let Some(expected) = later.edited_text(file, &then) else { continue };
            let both = composed(&original, &first, &later, &then).unwrap();
            assert_eq!(original.edited_text(file, &both), Some(expected), "{first:?} {then:?}");
        }
    }
}
