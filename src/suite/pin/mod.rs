//! Recognises tests that are instances in disguise: `some disj a, b: Node { Node = a + b  link = a->b  ... }`.
//!
//! A test is pinned only if, up to renaming, just one valuation could satisfy it. That needs every signature and
//! field to be given by an equation, or to follow from the declarations, and the variables in those equations to
//! be provably distinct. Whether the valuation obeys the declarations, the scope and the facts is left to lanes.

mod reading;
mod valuation;

use std::sync::Arc;

use crate::logic::{Atom, Instance, Scopes, Tuple};
use crate::model::{Flags, FuncId, Model, Overlay, SigId, TermId};
use crate::solve::Given;

pub struct Pin {
    pub instance: Arc<Instance>,
    /// False if the test's own declarations rule its valuation out.
    pub possible: bool,
    pub conditions: Vec<Condition>,
    pub given: Vec<Given>,
    /// The formulas that were taken apart, sorted. An edit to one of them voids the pin.
    structure: Vec<TermId>,
    /// Signatures whose qualifiers stood in for an equation.
    relied_on: Vec<SigId>,
}

/// What else the test demands of its valuation.
pub struct Condition {
    /// Whether the formula must hold, or fail.
    pub holds: bool,
    pub formula: Formula,
}

pub enum Formula {
    /// Kept apart so that the calls of one predicate by many tests take one pass.
    Call(FuncId, Vec<Vec<Tuple>>),
    /// With the atom of each slot that it reads.
    Term(TermId, Vec<Option<Atom>>),
}

/// What lanes cannot evaluate, or must leave to the solver to refuse.
pub const NEEDS_SOLVER: Flags = Flags::HIGHER_ORDER.union(Flags::RECURSIVE);

impl Pin {
    pub fn recognise(model: &Model, goal: TermId, scopes: &Arc<Scopes>) -> Option<Pin> {
        let view = model.view();
        if scopes.steps.is_some() || view.roots(goal).any(|root| view.traits(root).flags.intersects(NEEDS_SOLVER)) {
            return None;
        }
        valuation::pin(model, scopes, reading::Reading::of(model, goal))
    }

    pub fn survives(&self, overlay: &Overlay) -> bool {
        overlay.replaced().all(|term| self.structure.binary_search(&term).is_err())
            && !self.relied_on.iter().any(|&sig| overlay.changes_sig(sig))
    }
}
