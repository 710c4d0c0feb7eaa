//! Runs of `&&` or `||`, and the lines of a block.

use super::{Draft, Operator, Site};
use crate::syntax::{Kind, List};

pub const LOR: Operator = Operator { name: "LOR", summary: "swaps `and` and `or`", drafts: replace };
pub const LOD: Operator = Operator { name: "LOD", summary: "deletes an operand of a list", drafts: delete };

fn replace(site: &Site) -> Vec<Draft> {
    match site.kind {
        _ if !site.is_list() => Vec::new(),
        Kind::List(List::Or) => vec![site.rekind(Kind::List(List::And))],
        Kind::Body => vec![Draft::New(Kind::Body, vec![site.rekind(Kind::List(List::Or))])],
        _ => vec![site.rekind(Kind::List(List::Or))],
    }
}

fn delete(site: &Site) -> Vec<Draft> {
    let without = |&gone: &_| match site.children {
        &[a, b] if *site.kind != Kind::Body => Draft::Keep(if a == gone { b } else { a }),
        all => site.with_children(all.iter().copied().filter(|&child| child != gone)),
    };
    site.children.iter().filter(|_| site.is_list()).map(without).collect()
}
