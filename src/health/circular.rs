//! Proofs by induction that would hold whatever the steps did.

use super::Defect;
use crate::induction::circles;
use crate::suite::Suite;

pub fn circular(suite: &Suite) -> Vec<Defect> {
    let defects = circles(suite).into_iter().map(|circle| Defect {
        kind: "circular",
        span: suite.model.ast[circle.node].span,
        message: circle.message,
        core: Vec::new(),
        check: None,
    });
    defects.collect()
}
