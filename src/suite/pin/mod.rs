//! Recognises tests that are instances in disguise: `some disj a, b: Node { Node = a + b  link = a->b  ... }`.
//!
//! A test is pinned only if, up to renaming, just one valuation could satisfy it. That needs every signature and
//! field to be given by an equation, or to follow from the declarations, and the variables in those equations to
//! be provably distinct. Whether the valuation obeys the declarations, the scope and the facts is left to lanes.
//! A model with `var` needs that for each state, and a loop: see [`trace`].

mod equation;
mod reading;
#[cfg(test)]
mod tests;
mod trace;
mod valuation;

use std::sync::Arc;

use crate::logic::{Atom, Instance, Scopes, Tuple};
use crate::model::{Flags, FuncId, Model, Overlay, SigId, TermId};
use crate::solve::Given;
use reading::Reading;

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
        // Without `var`, tests of one scope could differ in whether they are temporal, and so could not share lanes.
        let uniform = scopes.steps.is_some() == model.has_var();
        if !uniform || view.roots(goal).any(|root| view.traits(root).flags.intersects(NEEDS_SOLVER)) {
            return None;
        }
        // A call after the equations is most likely what the test is about, and its mutants should not void the pin.
        let reading = Reading::of(model, goal, false);
        let left_a_call = reading.left_a_call;
        let opening_calls = || left_a_call.then(|| valuation::pin(model, scopes, Reading::of(model, goal, true)))?;
        valuation::pin(model, scopes, reading).or_else(opening_calls)
    }

    pub fn survives(&self, overlay: &Overlay) -> bool {
        overlay.replaced().all(|term| self.structure.binary_search(&term).is_err())
            && !self.relied_on.iter().any(|&sig| overlay.changes_sig(sig))
    }
}
