//! Checks about a machine that fail for want of fairness or of atoms, at a step that matches no alternative, or
//! because an invariant is not inductive.

use super::{Blame, Hint, Leads};
use crate::induction::{self, Reach};
use crate::inspect::Typed;
use crate::model::Model;
use crate::step::{Cause, CauseKind, cause_in_trace};
use crate::suite::{Cancelled, answered};
use crate::syntax::build::{binary, conjoin, in_place_of, list};
use crate::syntax::{Binary, Draft, Kind, List, NodeId};
use crate::trial::{Change, Trials};

pub const FAIRNESS: &str = "fairness";
pub const OUT_OF_ATOMS: &str = "exhaustion";
pub const REFINEMENT: &str = "refinement";

/// The failing checks that are looked into.
const MOST_CHECKS: usize = 3;

pub(super) fn find(trials: &mut Trials, _: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let suite = &*results.suite;
    let model = &*suite.model;
    let checks = results.failing().filter(|&test| suite.tests[test].is_check && results.smallest_twin(test) == test);
    let mut hints = Vec::new();
    for test in checks.take(MOST_CHECKS) {
        let found = answered(cause_in_trace(results, test, &trials.runner.budget))?.flatten();
        let Some(Cause { kind, node, message }) = found else { continue };
        let twins = results.failing().filter(|&other| results.smallest_twin(other) == test).collect();
        let hint = Hint::new(REFINEMENT, model.ast[node].span, twins, as_clause(&message));
        hints.push(match kind {
            CauseKind::Fairness(formulas) => {
                let hint = Hint { kind: FAIRNESS, ..hint }.blaming(Blame::Omission);
                hint.mended_by(model, Vec::from_iter(assuming(model, node, &formulas)))
            }
            CauseKind::Scope => Hint { kind: OUT_OF_ATOMS, ..hint }.blaming(Blame::Scope),
            CauseKind::Refinement => hint,
            CauseKind::Stuck | CauseKind::Induction(_) => continue,
        });
    }
    Ok(hints)
}

/// One for each proof by induction that fails. They decide what else is worth looking for, so they come before all others.
pub fn of_inductions(trials: &mut Trials) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let model = &*results.suite.model;
    let mut hints: Vec<Hint> = Vec::new();
    for test in results.failing() {
        if hints.len() == MOST_CHECKS || hints.iter().any(|hint| hint.tests.contains(&test)) {
            continue;
        }
        let Some(finding) = induction::examine(results, test, &trials.runner.budget)? else { continue };
        let span = model.ast[finding.node].span;
        let hint = Hint::new(finding.reach.name(), span, finding.tests, as_clause(&finding.message));
        hints.push(match finding.reach {
            Reach::Unreachable(changes) => hint.blaming(Blame::Omission).mended_by(model, changes),
            // Operations on two states often stand alone, and are meant to keep the invariant from any state.
            Reach::Undefined if !model.has_var() => continue,
            _ => hint,
        });
    }
    Ok(hints)
}

/// A hint starts in lower case, and has no full stop.
fn as_clause(sentences: &str) -> String {
    if sentences.starts_with("I ") {
        return sentences.trim_end_matches('.').to_owned();
    }
    let mut letters = sentences.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

/// The formulas as further lines of a predicate that a check assumes, or as a premise of the check's own text.
fn assuming(model: &Model, paragraph: NodeId, formulas: &[String]) -> Option<Change> {
    let drafts: Vec<Draft> = formulas.iter().map(|text| Typed::draft(model, text).ok()).collect::<Option<_>>()?;
    let body = model.body_of(paragraph);
    if let Kind::Func(_) = model.ast[paragraph].kind {
        return Some((body, conjoin(&model.ast, body, drafts)));
    }
    let claim = list(List::And, model.ast[body].children.iter().copied().map(Draft::Keep).collect());
    Some((body, in_place_of(&model.ast, body, binary(Binary::Implies, list(List::And, drafts), claim))))
}
