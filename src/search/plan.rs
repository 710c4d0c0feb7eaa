//! Where to try edits. Formulas are forced first, since no edit inside one can do more than forcing it does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::slice::unrelated_paragraphs;
use super::sources::claims;
use crate::model::Model;
use crate::suite::{Results, disputed};
use crate::syntax::{Kind, NodeId};
use crate::trial::Effect;

/// The most that forcing a formula does for some failing test.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Promise {
    Nothing,
    Eases,
    MayMend,
}

#[derive(Clone, Default)]
pub struct Plan {
    /// The paragraphs that may be edited: the suspects that failing tests cover, and then their claims.
    pub paragraphs: Vec<NodeId>,
    /// The assertions and commands among them.
    pub claims: Vec<NodeId>,
    pub unrelated: FxHashSet<NodeId>,
    /// For each node, whether making it false can help some failing test, and whether making it true can.
    helps: FxHashMap<NodeId, [bool; 2]>,
    /// `None` for a formula that pulls both ways in one test, so that forcing it bounds nothing.
    promises: FxHashMap<NodeId, Option<Promise>>,
}

impl Plan {
    pub fn new(results: &Results) -> Plan {
        let suite = &*results.suite;
        let claims = claims(results);
        let mut paragraphs = results.covered_by_failures();
        let unrelated = unrelated_paragraphs(results);
        paragraphs.retain(|paragraph| !unrelated.contains(paragraph));
        // Where the tests compare two formulas, the fault is not in what both use.
        if let Some(sides) = disputed(results) {
            paragraphs.retain(|paragraph| sides.iter().any(|side| side.contains(paragraph)));
        }
        paragraphs.extend(&claims);
        let mut plan = Plan { paragraphs, claims, unrelated, ..Plan::default() };
        for test in results.failing() {
            for (node, [is_negated, is_plain]) in suite.model.polarities(suite.command(test).goal) {
                let [if_false, if_true] = plan.helps.entry(node).or_default();
                let wants_goal = suite.tests[test].expects_instance;
                *if_false |= if wants_goal { is_negated } else { is_plain };
                *if_true |= if wants_goal { is_plain } else { is_negated };
                if is_negated && is_plain {
                    plan.promises.insert(node, None);
                }
            }
        }
        plan
    }

    /// Whether forcing a formula to be so could help, by the way that it pulls.
    pub fn could_help(&self, node: NodeId, truth: bool) -> bool {
        self.helps.get(&node).is_none_or(|helps| helps[usize::from(truth)])
    }

    /// Takes in what forcing a formula has done.
    pub fn learn(&mut self, results: &Results, node: NodeId, effect: &Effect) {
        let may_mend = !effect.mends.is_empty() || results.failing().any(|test| effect.undecided.contains(&test));
        let found = if may_mend {
            Promise::MayMend
        } else if effect.helps() {
            Promise::Eases
        } else {
            Promise::Nothing
        };
        if let Some(known) = self.promises.entry(node).or_insert(Some(found))
            && found > *known
        {
            *known = found;
        }
    }

    /// The most that any change at a node can do, by the formulas around it that have been forced.
    pub fn promise_at(&self, model: &Model, node: NodeId) -> Promise {
        let ast = &model.ast;
        let known = |node: NodeId| self.promises.get(&node).copied();
        for above in ast.ancestors(node) {
            // A body and its only line are forced one way each, so they count together.
            let twin = match is_body_of_one(model, above) {
                true => Some(ast[above].children[0]),
                false => ast[above].parent.filter(|&up| is_body_of_one(model, up)),
            };
            match (known(above), twin.and_then(known)) {
                (Some(None), _) | (_, Some(None)) => return Promise::MayMend,
                (None, None) => {}
                (own, twins) => return if own > twins { own } else { twins }.flatten().unwrap_or(Promise::MayMend),
            }
        }
        Promise::MayMend
    }

    /// Whether a formula lies in one that has been forced in vain.
    pub fn is_futile(&self, model: &Model, node: NodeId) -> bool {
        let around = model.ast[node].parent.filter(|&parent| !is_body_of_one(model, parent));
        let pulls_both_ways = self.promises.get(&node) == Some(&None);
        !pulls_both_ways && around.is_some_and(|around| self.promise_at(model, around) == Promise::Nothing)
    }
}

fn is_body_of_one(model: &Model, node: NodeId) -> bool {
    model.ast[node].kind == Kind::Body && model.ast[node].children.len() == 1
}
