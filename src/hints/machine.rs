//! Checks about a machine that fail for want of fairness or of atoms, or at a step that matches no alternative.

use super::{Blame, Hint, Leads};
use crate::inspect::Typed;
use crate::model::Model;
use crate::step::{Cause, CauseKind, cause};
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
        let found = answered(cause(results, test, &trials.runner.budget))?.flatten();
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
            CauseKind::Stuck => continue,
        });
    }
    Ok(hints)
}

/// A hint starts in lower case, and has no full stop.
fn as_clause(sentences: &str) -> String {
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
