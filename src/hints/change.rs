//! A test that passed before the last change: which hunks of that change broke it.

use std::sync::Arc;

use similar::TextDiff;

use super::{Hint, pare};
use crate::model::Model;
use crate::source::{Edit, Span};
use crate::suite::{Cancelled, Runner, Suite};
use crate::trial::Trials;

/// With more hunks than this, the earlier text is another model.
const MOST_HUNKS: usize = 40;

/// The failing tests that are looked into.
const MOST_TESTS: usize = 4;

/// The model as it was before the last change.
#[derive(Clone)]
pub struct Earlier(pub Arc<Model>);

impl std::fmt::Debug for Earlier {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_tuple("Earlier").field(&self.0.inputs).finish()
    }
}

pub const KIND: &str = "change";

pub(super) fn find(trials: &mut Trials, Earlier(earlier): &Earlier) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let model = &*results.suite.model;
    let hunks = undoings(model, earlier);
    // The hunks that must be undone, each time with the tests that need just those.
    let mut causes: Vec<(Vec<Edit>, Vec<usize>)> = Vec::new();
    for test in results.failing().filter(|_| (1..=MOST_HUNKS).contains(&hunks.len())).take(MOST_TESTS) {
        if !passes(trials, earlier.clone(), test)? {
            continue;
        }
        let mut mends = |edits: &[Edit]| match model.edited(edits) {
            Ok(edited) => passes(trials, Arc::new(edited), test),
            Err(_) => Ok(false),
        };
        let mut needed = None;
        for hunk in &hunks {
            if needed.is_none() && mends(std::slice::from_ref(hunk))? {
                needed = Some(vec![hunk.clone()]);
            }
        }
        let needed = match needed {
            Some(needed) => needed,
            None if mends(&hunks)? => pare(hunks.clone(), mends)?,
            None => continue,
        };
        match causes.iter_mut().find(|(known, _)| *known == needed) {
            Some((_, tests)) => tests.push(test),
            None => causes.push((needed, vec![test])),
        }
    }
    let hint = |(edits, tests): (Vec<Edit>, Vec<usize>)| {
        let lines = Vec::from_iter(edits.iter().map(|edit| model.sources.position(edit.span).line.to_string()));
        let what = match &lines[..] {
            [front @ .., last] if !front.is_empty() => format!("the changes at lines {} and {last}", front.join(", ")),
            _ if edits[0].span.range().is_empty() => {
                format!("`{}` was deleted here", crate::model::shorten(edits[0].replacement.trim()))
            }
            _ => "this change".to_owned(),
        };
        let (it, them) = if tests.len() == 1 { ("it", "passes") } else { ("they", "pass") };
        let message =
            format!("{} passed before {what}; with just that undone, {it} {them} again", results.name(&tests));
        let span = trimmed(model, edits[0].span);
        Hint { edits, ..Hint::new(KIND, span, tests, message) }
    };
    Ok(causes.into_iter().map(hint).collect())
}

/// For each run of changed lines, the edit that undoes it.
fn undoings(model: &Model, earlier: &Model) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (id, file) in model.sources.iter() {
        let Some((_, old)) = earlier.sources.iter().find(|(_, old)| old.path() == file.path()) else { continue };
        let lines: Vec<&str> = file.text().split_inclusive('\n').collect();
        let old_lines: Vec<&str> = old.text().split_inclusive('\n').collect();
        let offset = |line: usize| lines[..line].iter().map(|line| line.len()).sum::<usize>();
        for group in TextDiff::from_slices(&lines, &old_lines).grouped_ops(0) {
            let (Some(first), Some(last)) = (group.first(), group.last()) else { continue };
            let span = Span::new(id, offset(first.old_range().start)..offset(last.old_range().end));
            edits.push(Edit { span, replacement: old_lines[first.new_range().start..last.new_range().end].concat() });
        }
    }
    edits
}

/// Whether a test of the same name, and as many places after its namesakes, passes in another text.
fn passes(trials: &mut Trials, other: Arc<Model>, test: usize) -> Result<bool, Cancelled> {
    let own = &*trials.results.suite;
    let name = &own.tests[test].name;
    let place = own.tests[..test].iter().filter(|before| before.name == *name).count();
    let suite = Suite::new(other, own.settings.clone());
    let Some(twin) = (0..suite.tests.len()).filter(|&index| suite.tests[index].name == *name).nth(place) else {
        return Ok(false);
    };
    // It passed once, so it is worth what it took then.
    let budget = crate::logic::Budget { allowance: Some(100 * crate::trial::QUICK), ..trials.runner.budget.clone() };
    let passes = suite.tests[twin].passes(Runner::new(&suite, budget).solve(twin)?.verdict);
    trials.gave_up |= passes.is_none();
    Ok(passes == Some(true))
}

/// Without the white space at its ends.
fn trimmed(model: &Model, span: Span) -> Span {
    let text = model.sources.text(span);
    let start = span.range().start + text.len() - text.trim_start().len();
    if text.trim().is_empty() {
        Span { end: span.start, ..span }
    } else {
        Span::new(span.file, start..start + text.trim().len())
    }
}
