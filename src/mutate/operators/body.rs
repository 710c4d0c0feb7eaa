//! A paragraph's whole body.

use super::{Draft, Operator, Site};
use crate::syntax::Kind;

pub const PBD: Operator = Operator { name: "PBD", summary: "empties a body", drafts: empty };

fn empty(site: &Site) -> Vec<Draft> {
    let has_formulas = *site.kind == Kind::Body && !site.children.is_empty() && site.child(0).is_formula();
    has_formulas.then(|| site.with_children([])).into_iter().collect()
}
