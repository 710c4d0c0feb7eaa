//! Binary operators that are not temporal.

use super::{Draft, Operator, Site};
use crate::model::Op;
use crate::syntax::Arithmetic::{
    Add, Divide, Multiply, Remainder, ShiftLeft, ShiftRightSigned, ShiftRightUnsigned, Subtract,
};
use crate::syntax::Comparison::{AtLeast, AtMost, Equal, Greater, In, Less};
use crate::syntax::{Binary, Kind, NodeId};

pub const BOR: Operator = Operator { name: "BOR", summary: "changes a binary operator", drafts: replace };

/// The functions of `util/integer` that stand for arithmetic operators, each with its other name if it has one.
const ARITHMETIC: [[&str; 2]; 5] = [["plus", "add"], ["minus", "sub"], ["mul"; 2], ["div"; 2], ["rem"; 2]];

fn replace(site: &Site) -> Vec<Draft> {
    if let Some(drafts) = replace_arithmetic_call(site) {
        return drafts;
    }
    let Kind::Binary(op) = *site.kind else { return Vec::new() };
    let on_integers = || site.child(0).is_int() && site.child(1).is_int();
    let equalities = [Binary::Compare(Equal, false), Binary::Compare(Equal, true)];
    let memberships = [Binary::Compare(In, false), Binary::Compare(In, true)];
    let orders = [Less, Greater, AtMost, AtLeast].map(|order| Binary::Compare(order, false));
    let family: Vec<Binary> = match op {
        Binary::Union | Binary::Difference | Binary::Intersection => {
            vec![Binary::Union, Binary::Difference, Binary::Intersection]
        }
        Binary::Compare(Equal, _) if on_integers() => [&equalities[..], &memberships, &orders].concat(),
        Binary::Compare(In | Equal, _) => [equalities, memberships].concat(),
        Binary::Compare(..) => [&equalities[..], &orders].concat(),
        Binary::Implies | Binary::Iff => vec![Binary::Implies, Binary::Iff],
        Binary::Arithmetic(ShiftLeft | ShiftRightSigned | ShiftRightUnsigned) => {
            [ShiftLeft, ShiftRightSigned, ShiftRightUnsigned].map(Binary::Arithmetic).into()
        }
        Binary::Arithmetic(_) => [Add, Subtract, Multiply, Divide, Remainder].map(Binary::Arithmetic).into(),
        _ => Vec::new(),
    };
    let mut drafts: Vec<Draft> =
        family.into_iter().filter(|&other| other != op).map(|other| site.rekind(Kind::Binary(other))).collect();
    if matches!(op, Binary::Union | Binary::Difference) && on_integers() {
        let function = Draft::New(Kind::Name(if op == Binary::Union { "plus" } else { "minus" }.into()), Vec::new());
        drafts.push(Draft::New(
            Kind::Apply,
            vec![function, Draft::Keep(site.children[0]), Draft::Keep(site.children[1])],
        ));
    }
    drafts
}

/// `plus[a, b]` and `a.plus[b]` are how arithmetic is usually written.
fn replace_arithmetic_call(site: &Site) -> Option<Vec<Draft>> {
    let Op::Call(func) = site.checked()?.op else { return None };
    let func = Some(&site.model[func]).filter(|func| site.model.is_library(func.node) && site.is_int())?;
    let own = ARITHMETIC.iter().position(|names| names.contains(&func.name.as_str()))?;
    let others = ARITHMETIC.iter().enumerate().filter(|(index, _)| *index != own);
    others.map(|(_, [name, _])| renamed(site, site.node, name)).collect()
}

/// The call at `node` with another name at its head.
fn renamed(site: &Site, node: NodeId, name: &str) -> Option<Draft> {
    let node = &site.model.ast[node];
    let head = match &node.kind {
        Kind::Name(old) => {
            let qualifier = &old[..old.rfind('/').map_or(0, |slash| slash + 1)];
            return Some(Draft::New(Kind::Name(format!("{qualifier}{name}").into()), Vec::new()));
        }
        Kind::Apply => 0,
        Kind::Binary(Binary::Join) => 1,
        _ => return None,
    };
    let mut children: Vec<Draft> = node.children.iter().copied().map(Draft::Keep).collect();
    children[head] = renamed(site, node.children[head], name)?;
    Some(Draft::New(node.kind.clone(), children))
}
