//! Primes.

use super::{Draft, Operator, Site};
use crate::model::Op;
use crate::syntax::{Kind, Unary};

pub const PRI: Operator = Operator { name: "PRI", summary: "inserts a prime", drafts: insert };
pub const PRD: Operator = Operator { name: "PRD", summary: "deletes a prime", drafts: delete };

const PRIME: Kind = Kind::Unary(Unary::Prime);

/// On names and calls only: priming a larger expression is priming several of those.
fn insert(site: &Site) -> Vec<Draft> {
    let is_leaf = matches!(site.kind, Kind::Name(_) | Kind::At(_))
        || site.checked().is_some_and(|term| matches!(term.op, Op::Call(_)));
    let fits =
        is_leaf && site.varies() && !site.is_formula() && site.parent() != Some(&PRIME) && *site.kind != Kind::Body;
    fits.then(|| Draft::around(PRIME, site.node)).into_iter().collect()
}

fn delete(site: &Site) -> Vec<Draft> {
    (*site.kind == PRIME && site.model.has_var()).then(|| Draft::Keep(site.children[0])).into_iter().collect()
}
