//! Unary operators that are not temporal.

use super::{Draft, Operator, Site};
use crate::model::Op;
use crate::syntax::{Kind, Unary};

pub const UOR: Operator = Operator { name: "UOR", summary: "changes a unary operator", drafts: replace };
pub const UOI: Operator = Operator { name: "UOI", summary: "inserts `~`, `^` or `*`", drafts: insert };
pub const UOD: Operator = Operator { name: "UOD", summary: "deletes a unary operator", drafts: delete };

const RELATIONAL: [Unary; 3] = [Unary::Transpose, Unary::Closure, Unary::ReflexiveClosure];

fn replace(site: &Site) -> Vec<Draft> {
    let Some(term) = site.checked() else { return Vec::new() };
    match term.op {
        Op::Mult(_) => site.within_family([Unary::Set, Unary::One, Unary::Lone, Unary::Some].map(Kind::Unary)),
        // A field of one column is `one` without saying so.
        _ if term.ty.arity() == 1 && is_bound_of_field(site) => {
            [Unary::Set, Unary::Lone, Unary::Some].map(|mult| Draft::around(Kind::Unary(mult), site.node)).into()
        }
        _ if site.is_formula() => {
            site.within_family([Unary::No, Unary::Some, Unary::One, Unary::Lone].map(Kind::Unary))
        }
        _ => site.within_family([Unary::Closure, Unary::ReflexiveClosure].map(Kind::Unary)),
    }
}

fn is_bound_of_field(site: &Site) -> bool {
    let declares = matches!(site.parent(), Some(Kind::Decl(decl)) if !decl.defined);
    declares
        && site.model.ast[site.node].parent.is_some_and(|parent| Site::new(site.model, parent).is_field_declaration())
}

fn insert(site: &Site) -> Vec<Draft> {
    let types = site.model.hierarchy();
    let loops = site.ty().is_some_and(|ty| ty.arity() == 2 && types.join(ty, ty).has_tuples());
    if !loops || matches!(site.kind, Kind::Body | Kind::Decl(_)) {
        return Vec::new();
    }
    RELATIONAL.map(|op| Draft::around(Kind::Unary(op), site.node)).into()
}

fn delete(site: &Site) -> Vec<Draft> {
    match site.kind {
        Kind::Unary(op) if *op == Unary::Not || RELATIONAL.contains(op) => vec![Draft::Keep(site.children[0])],
        _ => Vec::new(),
    }
}
