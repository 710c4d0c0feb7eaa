//! Connectives, negation and guards.

use crate::model::Op;
use crate::mutate::names::{Meaning, variables};
use crate::mutate::{Operator, Site};
use crate::syntax::build::{EQUAL, IN, UNEQUAL, binary, list, name, unary};
use crate::syntax::{Binary, Comparison, Draft, Kind, List, NodeId, Quantifier, Unary, print};

pub const CON: Operator = Operator { name: "CON", summary: "changes a connective", drafts: connective };
pub const NEG: Operator = Operator { name: "NEG", summary: "negates a formula", drafts: negate };
pub const OVL: Operator = Operator { name: "OVL", summary: "swaps inclusion and overlap", drafts: overlap };
pub const GRD: Operator =
    Operator { name: "GRD", summary: "guards against an empty set or equal atoms", drafts: guard };

fn connective(site: &Site) -> Vec<Draft> {
    let kinds = match (site.kind, site.children.len()) {
        (Kind::Binary(Binary::Implies | Binary::Iff), _) => [Kind::List(List::And), Kind::List(List::Or)],
        (Kind::List(List::And | List::Or), 2) => [Kind::Binary(Binary::Implies), Kind::Binary(Binary::Iff)],
        (Kind::List(op @ (List::And | List::Or)), length) => {
            return (1..length).map(|cut| with_other_connective(site, *op, cut)).collect();
        }
        _ => return Vec::new(),
    };
    kinds.map(|kind| site.rekind(kind)).into()
}

/// A run of `and` or of `or` as it reads with the other word before one operand. `and` binds more tightly.
fn with_other_connective(site: &Site, op: List, cut: usize) -> Draft {
    let kept = |nodes: &[NodeId]| Vec::from_iter(nodes.iter().copied().map(Draft::Keep));
    let (all, both) = (site.children, |nodes: &[NodeId]| list(List::And, kept(nodes)));
    match op {
        List::Or => list(op, [kept(&all[..cut - 1]), vec![both(&all[cut - 1..=cut])], kept(&all[cut + 1..])].concat()),
        _ => list(List::Or, vec![both(&all[..cut]), both(&all[cut..])]),
    }
}

/// Not where another operator negates by changing one word.
fn negate(site: &Site) -> Vec<Draft> {
    let has_opposite = matches!(
        site.kind,
        Kind::Body
            | Kind::Decl(_)
            | Kind::Binary(Binary::Compare(..))
            | Kind::Unary(Unary::Not | Unary::No | Unary::Some)
    );
    let fits = site.is_formula() && !has_opposite && site.parent() != Some(&Kind::Unary(Unary::Not));
    fits.then(|| unary(Unary::Not, Draft::Keep(site.node))).into_iter().collect()
}

fn overlap(site: &Site) -> Vec<Draft> {
    match site.kind {
        Kind::Binary(Binary::Compare(Comparison::In | Comparison::Equal, negated)) if !site.child(0).is_int() => {
            let both = site.rekind(Kind::Binary(Binary::Intersection));
            vec![unary(if *negated { Unary::No } else { Unary::Some }, both)]
        }
        Kind::Unary(Unary::Some) if *site.child(0).kind == Kind::Binary(Binary::Intersection) => {
            let sides = site.child(0).children;
            [(0, 1), (1, 0)].map(|(a, b)| binary(IN, Draft::Keep(sides[a]), Draft::Keep(sides[b]))).into()
        }
        // Some of a signature's atoms, where all of them were meant.
        Kind::Unary(Unary::Some) if site.is_formula() => {
            let rows = Vec::from_iter(site.child(0).ty().into_iter().flat_map(|ty| ty.tuples()));
            let [&[sig]] = rows[..] else { return Vec::new() };
            let whole = name(site.model.sig_name(sig));
            let is_whole_already = *site.child(0).kind == Kind::Name(site.model.sig_name(sig).into());
            let all = binary(EQUAL, Draft::Keep(site.children[0]), whole);
            if sig.is_builtin() || is_whole_already { Vec::new() } else { vec![all] }
        }
        _ => Vec::new(),
    }
}

fn guard(site: &Site) -> Vec<Draft> {
    let keep = || Draft::Keep(site.node);
    let mut drafts = Vec::new();
    if site.is_formula() && matches!(site.kind, Kind::Binary(Binary::Compare(..)) | Kind::Unary(Unary::One)) {
        for set in joins(site) {
            let some = || unary(Unary::Some, Draft::Keep(set));
            drafts.extend([binary(Binary::Implies, some(), keep()), list(List::And, vec![some(), keep()])]);
        }
    }
    if let (Kind::Quantified(Quantifier::Some | Quantifier::One), &[declaration, _]) = (site.kind, site.children) {
        let bound = Site::new(site.model, declaration).child(0);
        let is_set = bound.checked().is_some_and(|term| !matches!(term.op, Op::Mult(_)));
        drafts.extend(is_set.then(|| binary(Binary::Implies, unary(Unary::Some, Draft::Keep(bound.node)), keep())));
    }
    if site.is_formula() && matches!(site.parent(), Some(Kind::Quantified(_))) && !matches!(site.kind, Kind::Decl(_)) {
        let mut atoms = variables(site.model, site.node);
        atoms.retain(|variable| variable.meaning == Meaning::Atom);
        if let Some((last, earlier)) = atoms.split_last() {
            for other in earlier.iter().filter(|other| site.model.hierarchy().overlap(&other.ty, &last.ty)) {
                let differ = || binary(UNEQUAL, name(other.name.clone()), name(last.name.clone()));
                drafts.extend([binary(Binary::Implies, differ(), keep()), list(List::And, vec![differ(), keep()])]);
            }
        }
    }
    drafts
}

/// The different joins in a comparison, outside any binder.
fn joins(site: &Site) -> Vec<NodeId> {
    let (ast, mut found, mut texts) = (&site.model.ast, Vec::new(), Vec::new());
    let mut stack = site.children.to_vec();
    while let Some(node) = stack.pop().filter(|_| found.len() < 6) {
        if matches!(ast[node].kind, Kind::Quantified(_) | Kind::Comprehension | Kind::Let) {
            continue;
        }
        stack.extend(&ast[node].children);
        if Site::new(site.model, node).checked().is_some_and(|term| term.op == Op::Binary(Binary::Join)) {
            let text = print(ast, node);
            if !texts.contains(&text) {
                texts.push(text);
                found.push(node);
            }
        }
    }
    found
}
