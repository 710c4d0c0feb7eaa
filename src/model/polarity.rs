//! Which way each formula pulls: whether making it true can only help a goal, can only hinder it, or can do either.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Model, Op, TermId};
use crate::syntax::{Binary, NodeId, Quantifier, Unary};

impl Model {
    /// For each node that the facts or a goal reach: whether it stands negated somewhere, and whether it stands plain.
    pub fn polarities(&self, goal: TermId) -> FxHashMap<NodeId, [bool; 2]> {
        self.polarities_from(self.view().roots(goal), None)
    }

    /// The same for any roots. The node `afresh` counts as plain wherever it stands, as if it were a root.
    pub fn polarities_from(
        &self,
        roots: impl Iterator<Item = TermId>,
        afresh: Option<NodeId>,
    ) -> FxHashMap<NodeId, [bool; 2]> {
        let mut stack: Vec<(TermId, bool)> = roots.map(|root| (root, true)).collect();
        let (mut seen, mut found) = (FxHashSet::default(), FxHashMap::<NodeId, [bool; 2]>::default());
        while let Some((id, is_plain)) = stack.pop() {
            let is_plain = is_plain || afresh == Some(self[id].node);
            if !seen.insert((id, is_plain)) {
                continue;
            }
            let term = &self[id];
            found.entry(term.node).or_default()[usize::from(is_plain)] = true;
            stack.extend(self.own_callee(id).map(|func| (self[func].body, is_plain)));
            for (at, &operand) in term.operands.iter().enumerate() {
                let is_body = at + 1 == term.operands.len();
                let keeps = match term.op {
                    _ if !term.ty.is_formula() || !self[operand].ty.is_formula() => None,
                    Op::Unary(Unary::Not) => Some(false),
                    Op::Binary(Binary::Implies) => Some(is_body),
                    Op::Binary(Binary::Iff) => None,
                    Op::IfElse => (at > 0).then_some(true),
                    Op::Let(_) | Op::Quantified(Quantifier::All | Quantifier::Some, _) => is_body.then_some(true),
                    Op::Quantified(Quantifier::No, _) => is_body.then_some(false),
                    Op::Quantified(..) => None,
                    _ => Some(true),
                };
                stack.extend(
                    [true, false]
                        .into_iter()
                        .filter(|&way| keeps.is_none_or(|keeps| keeps == way))
                        .map(|way| (operand, is_plain == way)),
                );
            }
        }
        found
    }
}
