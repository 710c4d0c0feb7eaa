//! A set holds each integer once, so its sum counts equal values once.

use super::{Misreading, fresh_name, quote};
use crate::model::Op;
use crate::mutate::Site;
use crate::syntax::build::{binary, declaration, name};
use crate::syntax::{Binary, Comparison, Draft, Kind, Mult, Quantifier, Unary};

/// `sum items.weight`, and `items.weight` wherever a number is wanted.
pub fn of_equal_values(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let Some(join) = site.term.filter(|_| site.is_int()) else { return Vec::new() };
    let Kind::Binary(Binary::Join) = site.kind else {
        return Vec::new();
    };
    let Op::Binary(Binary::Join) = model[join].op else {
        return Vec::new();
    };
    let &[items, _] = &model[join].operands[..] else {
        return Vec::new();
    };
    if model[items].ty.arity() != 1 || matches!(model.size(items), Mult::One | Mult::Lone) {
        return Vec::new();
    }
    let whole = match (site.parent(), model.ast[site.node].parent) {
        (Some(Kind::Unary(Unary::Sum)), Some(parent)) => parent,
        (
            Some(Kind::Unary(_) | Kind::Decl(_) | Kind::Binary(Binary::Compare(Comparison::In | Comparison::Equal, _))),
            _,
        ) => return Vec::new(),
        _ => site.node,
    };
    let variable = fresh_name(model, site.node, items);
    let each = declaration(std::slice::from_ref(&variable), Draft::Keep(site.children[0]), model.ast[site.node].span);
    let value = binary(Binary::Join, name(variable), Draft::Keep(site.children[1]));
    let lesson = format!("`{}` is a set, so equal values are added only once", quote(model, site.node));
    let misreading =
        Misreading::new("sum", whole, lesson, Draft::New(Kind::Quantified(Quantifier::Sum), vec![each, value]));
    vec![misreading.showing(join, move |seen, join, place| {
        let atoms = seen.tuples(items, place)?;
        let values = seen.tuples(join, place)?;
        let shown = seen.named.set(&values);
        let when = seen.circumstances(join, place);
        Ok((values.len() < atoms.len()).then(|| format!("it is {shown}{when}, from {} atoms", atoms.len())))
    })]
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn equal_values_are_added_once() {
        let model = |command: &str| {
            format!("sig I {{ w: Int }} fact {{ I.w in 1 + 2 }} fun total: Int {{ sum I.w }} {command}")
        };
        assert_hint(&model("check { #I = 2 implies total >= 2 }"), "sum", "added only once");
        assert_no_hint(&model("check { total = 1 }"), "sum");
        // `=` compares sets, and adds nothing up.
        assert_no_hint(&model("run { I.w = 3 }"), "sum");
    }
}
