//! Temporal connectives.

use super::{Draft, Operator, Site};
use crate::syntax::{Binary, Kind, Unary};

pub const TUR: Operator = Operator { name: "TUR", summary: "changes a unary temporal operator", drafts: replace_unary };
pub const TUI: Operator = Operator { name: "TUI", summary: "inserts a temporal operator", drafts: insert };
pub const TUD: Operator = Operator { name: "TUD", summary: "deletes a temporal operator", drafts: delete };
pub const TBR: Operator =
    Operator { name: "TBR", summary: "changes a binary temporal operator", drafts: replace_binary };

const UNARY: [Unary; 6] =
    [Unary::Always, Unary::Eventually, Unary::After, Unary::Historically, Unary::Once, Unary::Before];

fn replace_unary(site: &Site) -> Vec<Draft> {
    if site.model.has_var() { site.within_family(UNARY.map(Kind::Unary)) } else { Vec::new() }
}

fn replace_binary(site: &Site) -> Vec<Draft> {
    let family = [Binary::Until, Binary::Releases, Binary::Since, Binary::Triggered].map(Kind::Binary);
    if site.model.has_var() { site.within_family(family) } else { Vec::new() }
}

fn insert(site: &Site) -> Vec<Draft> {
    if !site.model.has_var() || !site.is_formula() || !site.varies() || *site.kind == Kind::Body {
        return Vec::new();
    }
    // `always always` and its like say nothing new.
    let repeats = |op: Unary| {
        !matches!(op, Unary::After | Unary::Before)
            && [Some(site.kind), site.parent()].contains(&Some(&Kind::Unary(op)))
    };
    UNARY.into_iter().filter(|&op| !repeats(op)).map(|op| Draft::around(Kind::Unary(op), site.node)).collect()
}

fn delete(site: &Site) -> Vec<Draft> {
    match site.kind {
        Kind::Unary(op) if site.model.has_var() && UNARY.contains(op) => vec![Draft::Keep(site.children[0])],
        _ => Vec::new(),
    }
}
