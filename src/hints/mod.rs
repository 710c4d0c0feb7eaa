//! Has the failure a cause with a name? Each hint is confirmed by solving, or by evaluating an instance.

mod arithmetic;
mod assumed;
mod change;
mod frame;
mod generator;
mod looks;
mod machine;
mod meaning;
mod misreading;
mod ordering;
mod overflow;
mod restated;
mod scope;
mod scope_words;
#[cfg(test)]
mod testing;
mod vacuous;

pub use change::{Earlier, KIND as CHANGE};
pub use machine::{FAIRNESS, OUT_OF_ATOMS, REFINEMENT, of_inductions};
pub use restated::restatements;
pub use scope_words::{scope_of, scopes_in_words, written as written_scope};

use crate::inspect::{Evaluator, Flow, NamedInstance, Origin, Scope, Walk, with_evaluator};
use crate::logic::{Instance, Stop};
use crate::model::{Model, TermId};
use crate::mutate::Site;
use crate::source::{Edit, Span};
use crate::suite::{Cancelled, Results, answered};
use crate::syntax::NodeId;
use crate::trial::{Change, Depth, Rewrite, Trials};

type Finder = fn(&mut Trials, &Leads) -> Result<Vec<Hint>, Cancelled>;

/// The likeliest causes come first, and so do their hints. A new kind takes a file and a place here.
const FINDERS: &[Finder] = &[
    arithmetic::find,
    overflow::find,
    misread,
    generator::find,
    frame::find,
    machine::find,
    ordering::find,
    scope::find,
    vacuous::find,
    restated_in_a_machine,
];

#[derive(Clone, Debug)]
pub struct Hint {
    /// As JSON and the manual have it.
    pub kind: &'static str,
    /// The place to change, or else to look at.
    pub span: Span,
    /// The tests that it explains.
    pub tests: Vec<usize>,
    /// It quotes the model, so it is not yet printable.
    pub message: String,
    /// The formulas that bring it about, in source order.
    pub core: Vec<NodeId>,
    /// The edit that mends those tests, if there is one. It may be to a command or an assertion.
    pub edits: Vec<Edit>,
    /// The same edit, if it can be made in the tree.
    pub changes: Vec<Change>,
    pub blames: Blame,
    /// Many a correct model has the same shape, so only the edit speaks for it.
    pub is_common: bool,
    /// If not, a search has found no counterexample with its edit, and that is all.
    pub is_proved: bool,
}

/// What kind of trouble a hint names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    /// The text says something else than was meant.
    Text,
    Omission,
    Scope,
}

impl Hint {
    fn new(kind: &'static str, span: Span, tests: Vec<usize>, message: String) -> Hint {
        Hint {
            kind,
            span,
            tests,
            message,
            core: Vec::new(),
            edits: Vec::new(),
            changes: Vec::new(),
            blames: Blame::Text,
            is_common: false,
            is_proved: true,
        }
    }

    fn blaming(self, blames: Blame) -> Hint {
        Hint { blames, ..self }
    }

    pub fn rewrite(&self) -> Rewrite {
        if self.changes.is_empty() { Rewrite::Text(self.edits.clone()) } else { Rewrite::Tree(self.changes.clone()) }
    }

    fn mended_by(self, model: &Model, changes: Vec<Change>) -> Hint {
        Hint { edits: Rewrite::Tree(changes.clone()).edits(model), changes, ..self }
    }
}

/// The failing tests that an edit is proved to mend, or none if it breaks a test or kills a part of the model.
fn mended(trials: &mut Trials, rewrite: &Rewrite) -> Result<Vec<usize>, Cancelled> {
    let effect = trials.judge(rewrite, Depth::Proof)?;
    Ok(effect.map(|effect| effect.mends_safely(trials.results)).unwrap_or_default())
}

/// Where a ranking has found the likeliest edits that make every test pass. It keeps a guess at a cause from leading
/// the reader away from a better one.
#[derive(Clone, Debug, Default)]
pub struct Leads {
    /// Best first. It is empty if there is no such edit, or no ranking.
    pub spans: Vec<Span>,
    /// The evidence singles out the first.
    pub is_sure: bool,
    /// The first mends something that no author writes on purpose.
    pub is_plain_slip: bool,
}

impl Leads {
    /// The solver's work for each finder, in propagations. The better the ranking's lead, the less a hint is worth.
    /// An edit that mends a clash is no such lead, since a larger scope may mend it as well.
    fn work(&self, results: &Results) -> u64 {
        let has_clash = results.failing_unsatisfiable().next().is_some();
        match self.spans.is_empty() || has_clash && !self.is_plain_slip {
            true => 6_000_000,
            false if self.is_sure => 600_000,
            false => 2_500_000,
        }
    }

    /// Whether a cause that many a correct model shares may be named at a node.
    fn allow(&self, results: &Results, node: NodeId) -> bool {
        let model = &*results.suite.model;
        let span = model.ast[node].span;
        let is_ranked = results.suspects().contains(&model.paragraph_of(node));
        let touches = |lead: &Span| lead.contains(span) || span.contains(*lead);
        if self.spans.is_empty() {
            return true;
        }
        if is_ranked { self.spans.iter().any(touches) } else { !self.is_sure }
    }
}

/// Finds the hints, best first. Whether some question was given up is left in `trials`.
pub fn hints(
    trials: &mut Trials,
    leads: &Leads,
    earlier: Option<&Earlier>,
    emit: &mut dyn FnMut(Hint),
) -> Result<(), Cancelled> {
    if let Some(earlier) = earlier {
        for hint in change::find(trials, earlier)? {
            emit(hint);
        }
    }
    let mut rescoped: Vec<usize> = Vec::new();
    for find in FINDERS {
        trials.allowance = trials.spent() + leads.work(trials.results);
        for hint in find(trials, leads)? {
            // A larger overall scope lengthens sequences too, but is not what was lacking.
            if hint.kind == "seq" {
                rescoped.extend(&hint.tests);
            }
            if hint.kind != "scope" || !hint.tests.iter().all(|test| rescoped.contains(test)) {
                emit(hint);
            }
        }
    }
    Ok(())
}

/// Text that means something else than its author took it to, or that takes something for granted.
fn misread(trials: &mut Trials, leads: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let model = &*results.suite.model;
    if results.failing().next().is_none() {
        return Ok(Vec::new());
    }
    let sites: Vec<Site> = reached(results).map(|node| Site::new(model, node)).collect();
    let notes = looks::notes_at(&sites);
    let mut all = assumed::misreadings(results, &sites, &notes);
    all.extend(looks::misreadings(model, &notes));
    all.extend(meaning::misreadings(&sites));
    all.extend(assumed::some_atom(results));
    // What no correct model has comes before what many have.
    all.sort_by_key(|misreading| misreading.is_common);
    let hints = misreading::confirmed(trials, leads, all)?;
    if hints.iter().any(|hint| !hint.is_common) {
        return Ok(hints);
    }
    Ok([looks::bare_equations(trials, leads, &notes)?, hints].concat())
}

/// Elsewhere such a check is idle but harmless, and only `review` tells of it.
fn restated_in_a_machine(trials: &mut Trials, _: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let has_steps = results.suite.model.transition_paragraphs().next().is_some();
    Ok(if has_steps && results.failing().next().is_none() { restatements(results) } else { Vec::new() })
}

/// The user's nodes that a failing test depends on, its own text among them unless it only spells out an instance.
fn reached(results: &Results) -> impl Iterator<Item = NodeId> {
    let suite = &*results.suite;
    let mut paragraphs = results.covered_by_failures();
    let unpinned = results.failing().filter(|&test| suite.tests[test].pin.is_none());
    paragraphs.extend(unpinned.flat_map(|test| results.coverage()[test].iter().copied()));
    paragraphs.retain(|&paragraph| !suite.model.is_library(paragraph) && suite.model.ast[paragraph].parent.is_some());
    paragraphs.sort_unstable();
    paragraphs.dedup();
    paragraphs.into_iter().flat_map(|paragraph| suite.model.ast.subtree(paragraph))
}

/// Says what it sees at a term, or `None` to go on.
type Look<'l, T> = &'l dyn Fn(&mut Evaluator, TermId, &Scope) -> Result<Option<T>, Stop>;

/// The first `most` things that `look` sees at wanted terms, in the parts of a test and of the facts that an instance takes.
fn look_through<T>(
    trials: &Trials,
    test: usize,
    instance: &Instance,
    is_wanted: &dyn Fn(TermId) -> bool,
    look: Look<T>,
    most: usize,
) -> Result<Vec<T>, Cancelled> {
    let named = NamedInstance::new(trials.results.suite.clone(), test, instance.clone().into(), Origin::Found);
    let mut seen = Vec::new();
    answered(with_evaluator(&named, named.model().view(), &trials.runner.budget.start(), |evaluator| {
        Walk::taken(is_wanted).all(evaluator, 0, &mut |evaluator, id, scope| {
            seen.extend(look(evaluator, id, scope)?);
            Ok(if seen.len() < most { Flow::Enter } else { Flow::Stop })
        })
    }))?;
    Ok(seen)
}

/// Takes out of `parts` each one without which `suffices` still holds.
fn pare<T: Clone>(
    mut parts: Vec<T>,
    mut suffices: impl FnMut(&[T]) -> Result<bool, Cancelled>,
) -> Result<Vec<T>, Cancelled> {
    for index in (0..parts.len()).rev() {
        let fewer = [&parts[..index], &parts[index + 1..]].concat();
        if !fewer.is_empty() && suffices(&fewer)? {
            parts = fewer;
        }
    }
    Ok(parts)
}
