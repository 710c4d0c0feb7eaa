//! What variables range over, and what quantifiers count.

use super::{Misreading, quote, with_replaced};
use crate::model::Op;
use crate::mutate::Site;
use crate::syntax::build::{list, name, unary};
use crate::syntax::{Binary, Draft, Kind, List, NodeId, Quantifier, Unary};

/// The quantifier, its declarations and its body.
fn parts<'a>(site: &Site<'a>) -> Option<(Quantifier, &'a [NodeId], Site<'a>)> {
    let &Kind::Quantified(quantifier) = site.kind else { return None };
    let [decls @ .., body] = site.children else { return None };
    Some((quantifier, decls, Site::new(site.model, *body)))
}

/// `some a: r | …`, where `r` is a relation.
pub fn over_relation(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let Some((quantifier, decls, body)) = parts(site) else { return Vec::new() };
    let tuples_only = |&decl: &NodeId| {
        let Kind::Decl(written) = &model.ast[decl].kind else {
            return None;
        };
        let bound = Site::new(model, decl).child(0);
        bound.checked().filter(|bound| bound.ty.arity() > 1 && !matches!(bound.op, Op::Mult(_)))?;
        let single = written.names.iter().map(|variable| unary(Unary::One, name(variable.text.clone())));
        let single = list(List::And, single.collect());
        let old = Draft::Keep(body.node);
        let kind = if quantifier == Quantifier::All { Kind::Binary(Binary::Implies) } else { Kind::List(List::And) };
        let draft = with_replaced(model, site.node, body.node, Draft::New(kind, vec![single, old]));
        let first = &written.names[0].text;
        let range = quote(model, bound.node);
        let lesson = format!(
            "`{range}` is a relation, so `{first}` ranges over its subsets, the empty one too, and not over its tuples"
        );
        let misreading = Misreading::new("subsets", site.node, lesson, draft);
        Some(
            misreading.advising(format!(
                "requiring `one {first}`{}",
                if written.names.len() > 1 { " and the like" } else { "" }
            )),
        )
    };
    decls.iter().filter_map(tuples_only).collect()
}

/// `one a: A | one b: B | …` for `one a: A, b: B | …`, and the reverse.
pub fn nested(site: &Site) -> Vec<Misreading> {
    let Some((quantifier @ (Quantifier::One | Quantifier::Lone | Quantifier::No), decls, mut body)) = parts(site)
    else {
        return Vec::new();
    };
    let word = quantifier.symbol();
    let kept = |nodes: &[NodeId]| nodes.iter().copied().map(Draft::Keep).collect::<Vec<_>>();
    while let (Kind::List(List::Block), [_]) = (body.kind, body.children) {
        body = body.child(0);
    }
    if body.kind == site.kind {
        let meaning = match quantifier {
            Quantifier::No => "the two cancel, and say that every first atom has some second one",
            _ => "the outer one counts only the atoms for which the inner one holds, and says nothing of the others",
        };
        let lesson = format!("nested `{word}` quantifiers do not count pairs: {meaning}");
        let merged = Draft::New(site.kind.clone(), kept(&[decls, body.children].concat()));
        return vec![Misreading::new("nesting", site.node, lesson, merged)];
    }
    let [first, rest @ ..] = decls else { return Vec::new() };
    let inner = Draft::New(site.kind.clone(), kept(&site.children[1..]));
    let lesson = format!("`{word}` over several variables counts their combinations, and not each variable apart");
    let split = |outer| {
        Misreading::new(
            "nesting",
            site.node,
            lesson.clone(),
            Draft::New(Kind::Quantified(outer), vec![Draft::Keep(*first), inner.clone()]),
        )
    };
    let outers = [Quantifier::All, quantifier].into_iter().filter(|_| !rest.is_empty() && quantifier != Quantifier::No);
    outers.map(|outer| split(outer).common()).collect()
}

/// `some d: Doctor | a implies b`.
pub fn some_implies(site: &Site) -> Vec<Misreading> {
    let Some((Quantifier::Some, _, body)) =
        parts(site).filter(|(.., body)| *body.kind == Kind::Binary(Binary::Implies))
    else {
        return Vec::new();
    };
    let premise = quote(site.model, body.children[0]);
    let lesson = format!("`some` with `implies` holds as soon as one atom makes the premise `{premise}` false");
    let misreading = Misreading::new("some-implies", body.node, lesson, body.rekind(Kind::List(List::And)));
    vec![misreading.advising("`and` in place of `implies`").common()]
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn some_with_implies_is_easily_true() {
        let model = |command: &str| {
            format!("sig D {{}} sig Open, Lit in D {{}} fact {{ some d: D | d in Open implies d in Lit }} {command}")
        };
        assert_hint(&model("check { some Lit }"), "some-implies", "makes the premise");
        assert_no_hint(&model("check { lone Lit }"), "some-implies");
    }

    #[test]
    fn nested_counts_are_no_pairs() {
        let model = |command: &str| format!("sig A {{ r: set A }} fact {{ one a: A | one b: A | b in a.r }} {command}");
        assert_hint(&model("check { one r }"), "nesting", "do not count pairs");
        assert_no_hint(&model("check { no r & iden }"), "nesting");
    }

    #[test]
    fn a_variable_over_a_relation_takes_subsets() {
        let model = |command: &str| format!("sig A {{ r: set A }} fact {{ some disj a, b: r | a != b }} {command}");
        assert_hint(&model("check { not lone r }"), "subsets", "ranges over its subsets");
        assert_no_hint(&model("check { no r & iden }"), "subsets");
    }
}
