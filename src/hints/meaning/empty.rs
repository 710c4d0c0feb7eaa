//! Comparisons with an empty set: it is in everything, and as a number it is 0.

use super::{Misreading, quote};
use crate::model::Op;
use crate::mutate::Site;
use crate::syntax::build::{list, unary};
use crate::syntax::{Binary, Comparison, Draft, Kind, List, Mult, Unary};

/// `v.badge in Staff`, where `v` may have no badge.
pub fn left_side(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let &Kind::Binary(Binary::Compare(comparison, negated)) = site.kind else {
        return Vec::new();
    };
    let left = site.child(0);
    let Some(term) = site.child(0).term else { return Vec::new() };
    let is_of_one_atom = model[term].op == Op::Binary(Binary::Join) && model.size(model[term].operands[0]) == Mult::One;
    let may_be_empty = match model.size(term) {
        Mult::Lone => true,
        Mult::Set => comparison == Comparison::In && is_of_one_atom,
        _ => false,
    };
    let text = quote(model, left.node);
    let lesson = match comparison {
        _ if !may_be_empty || model[term].ty.arity() != 1 => return Vec::new(),
        Comparison::Equal => return Vec::new(),
        Comparison::In => {
            format!("the empty set is a subset of anything, so this is {} where `{text}` is empty", !negated)
        }
        _ => format!("where `{text}` is empty, it counts as 0 here"),
    };
    let (connective, test) = if negated { (List::Or, Unary::No) } else { (List::And, Unary::Some) };
    let draft = list(connective, vec![unary(test, Draft::Keep(left.node)), Draft::Keep(site.node)]);
    let misreading = Misreading::new("empty", site.node, lesson, draft).common();
    vec![misreading.showing(term, |seen, left, place| {
        Ok(seen.tuples(left, place)?.is_empty().then(|| format!("it is empty{}", seen.circumstances(left, place))))
    })]
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn the_empty_set_is_in_anything() {
        let model = |command: &str| {
            format!(
                "sig B {{}} sig Staff in B {{}} sig V {{ badge: lone B }} fact {{ all v: V | v.badge in Staff }} {command}"
            )
        };
        assert_hint(&model("check { all v: V | some v.badge }"), "empty", "subset of anything");
        assert_no_hint(&model("check { lone V }"), "empty");
    }
}
