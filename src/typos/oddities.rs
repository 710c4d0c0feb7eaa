//! What compiles, but is unlikely to have been meant.

use super::Cost;
use crate::model::{Model, Op, Term};
use crate::source::Span;
use crate::syntax::{Binary, Comparison, Kind, NodeId, Unary, print};

const UNUSED_VARIABLE: Cost = 12;
const ALWAYS_EMPTY: Cost = 25;
const SAYS_NOTHING: Cost = 18;
const REPEATS_ITSELF: Cost = 8;

/// Each oddity of some paragraphs, with its place.
pub fn oddities(model: &Model, paragraphs: &[NodeId]) -> Vec<(Span, Cost)> {
    let symbols = model.symbols();
    let ast = &model.ast;
    let mut found = Vec::new();
    for &paragraph in paragraphs {
        let mentions = symbols.mentions(paragraph);
        for node in ast.subtree(paragraph) {
            let is_local = ast[node].parent.is_some_and(|above| !matches!(ast[above].kind, Kind::File | Kind::Sig(_)));
            for name in model.declared_by(node).into_iter().filter(|_| is_local) {
                if !mentions.iter().any(|mention| mention.declaration == name.span && mention.span != name.span) {
                    found.push((name.span, UNUSED_VARIABLE));
                }
            }
            let worst = symbols.terms(node).iter().filter_map(|term| oddity(model, term)).max();
            found.extend(worst.map(|cost| (ast[node].span, cost)));
        }
    }
    found
}

fn oddity(model: &Model, term: &Term) -> Option<Cost> {
    if model.view().irrelevance(term).is_some() {
        return Some(ALWAYS_EMPTY);
    }
    let operands: Vec<&Term> = term.operands.iter().map(|&operand| &model[operand]).collect();
    let are_same = |a: &Term, b: &Term| a.op == b.op && print(&model.ast, a.node) == print(&model.ast, b.node);
    let is_variable = |term: &Term| matches!(term.op, Op::Variable(_));
    let holds_all_of = |whole: &Term, part: &Term| match whole.op {
        Op::Sig(sig) if !model[sig].is_subset() && !model[sig].var => {
            part.ty.rows().all(|row| matches!(*row, [own] if model.hierarchy().extends(own, sig)))
        }
        _ => false,
    };
    match (term.op, &operands[..]) {
        (Op::Unary(Unary::Some | Unary::No | Unary::One | Unary::Lone), [set]) if is_variable(set) => {
            Some(SAYS_NOTHING)
        }
        (Op::Unary(Unary::Some | Unary::No | Unary::One | Unary::Lone), [set]) if matches!(set.op, Op::Arrow(..)) => {
            Some(SAYS_NOTHING)
        }
        (Op::Binary(Binary::Compare(Comparison::In, _)), [a, b]) if holds_all_of(b, a) => Some(SAYS_NOTHING),
        (Op::Arrow(..), [a, b]) if is_variable(a) && are_same(a, b) => Some(REPEATS_ITSELF),
        (Op::Binary(Binary::Join), _) => None,
        (Op::Binary(_) | Op::And | Op::Or, [a, b]) if a.node != b.node && are_same(a, b) => Some(SAYS_NOTHING),
        _ => None,
    }
}
