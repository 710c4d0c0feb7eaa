//! A test that passed before the last change: which hunks of that change broke it.

use std::sync::Arc;

use similar::group_diff_ops;

use super::{Hint, pare};
use crate::logic::Budget;
use crate::model::{Model, shorten};
use crate::source::{Edit, Span, differences};
use crate::suite::{Cancelled, Results, Runner, Suite};
use crate::trial::{QUICK, Trials};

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

/// The edits that undo some hunks, and the tests that need just those undone.
struct Cause {
    edits: Vec<Edit>,
    tests: Vec<usize>,
}

pub(super) fn find(trials: &mut Trials, Earlier(earlier): &Earlier) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let hunks = undoings(&results.suite.model, earlier);
    if hunks.is_empty() || hunks.len() > MOST_HUNKS {
        return Ok(Vec::new());
    }
    let mut causes: Vec<Cause> = Vec::new();
    for test in results.failing().take(MOST_TESTS) {
        if !passes(trials, earlier.clone(), test)? {
            continue;
        }
        let Some(edits) = fewest_that_mend(trials, &hunks, test)? else { continue };
        match causes.iter_mut().find(|cause| cause.edits == edits) {
            Some(cause) => cause.tests.push(test),
            None => causes.push(Cause { edits, tests: vec![test] }),
        }
    }
    Ok(causes.into_iter().map(|cause| hint(results, cause)).collect())
}

fn fewest_that_mend(trials: &mut Trials, hunks: &[Edit], test: usize) -> Result<Option<Vec<Edit>>, Cancelled> {
    let model = &*trials.results.suite.model;
    let mut mends = |edits: &[Edit]| match model.edited(edits) {
        Ok(edited) => passes(trials, Arc::new(edited), test),
        Err(_) => Ok(false),
    };
    for alone in hunks.chunks(1) {
        if mends(alone)? {
            return Ok(Some(alone.to_vec()));
        }
    }
    if mends(hunks)? { pare(hunks.to_vec(), mends).map(Some) } else { Ok(None) }
}

fn hint(results: &Results, Cause { edits, tests }: Cause) -> Hint {
    let model = &*results.suite.model;
    let lines = Vec::from_iter(edits.iter().map(|edit| model.sources.position(edit.span).line.to_string()));
    let what = match &lines[..] {
        [front @ .., last] if !front.is_empty() => format!("the changes at lines {} and {last}", front.join(", ")),
        _ if edits[0].span.range().is_empty() => format!("`{}` was deleted here", shorten(edits[0].replacement.trim())),
        _ => "this change".to_owned(),
    };
    let pass = if tests.len() == 1 { "it passes" } else { "they pass" };
    let message = format!("{} passed before {what}; with just that undone, {pass} again", results.name(&tests));
    let span = trimmed(model, edits[0].span);
    Hint { edits, ..Hint::new(KIND, span, tests, message) }
}

/// For each run of changed lines, the edit that undoes it.
fn undoings(model: &Model, earlier: &Model) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (id, file) in model.sources.iter() {
        let Some((_, old)) = earlier.sources.iter().find(|(_, old)| old.path() == file.path()) else { continue };
        let lines: Vec<&str> = file.text().split_inclusive('\n').collect();
        let old_lines: Vec<&str> = old.text().split_inclusive('\n').collect();
        let offset = |line: usize| lines[..line].iter().map(|line| line.len()).sum::<usize>();
        for group in group_diff_ops(differences(&lines, &old_lines), 0) {
            let Some((first, last)) = group.first().zip(group.last()) else { continue };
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
    let budget = Budget { allowance: Some(100 * QUICK), ..trials.runner.budget.clone() };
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
