//! Operands and branches whose order matters.

use super::{Draft, Operator, Site};
use crate::syntax::{Arithmetic, Binary, Comparison, Kind};

pub const BOE: Operator = Operator { name: "BOE", summary: "swaps two operands", drafts: operands };
pub const IEOE: Operator = Operator { name: "IEOE", summary: "swaps the branches of a conditional", drafts: branches };

fn operands(site: &Site) -> Vec<Draft> {
    let order_matters = match site.kind {
        Kind::Binary(Binary::Union | Binary::Intersection | Binary::Iff | Binary::Compare(Comparison::Equal, _)) => {
            false
        }
        Kind::Binary(Binary::Arithmetic(op)) => !matches!(op, Arithmetic::Add | Arithmetic::Multiply),
        Kind::Binary(Binary::Join) => false,
        kind => matches!(kind, Kind::Binary(_)),
    };
    order_matters.then(|| site.with_children(site.children.iter().rev().copied())).into_iter().collect()
}

fn branches(site: &Site) -> Vec<Draft> {
    match (site.kind, site.children) {
        (Kind::IfElse, &[condition, then, otherwise]) => vec![site.with_children([condition, otherwise, then])],
        _ => Vec::new(),
    }
}
