//! A call does not check its arguments against the declarations of the parameters.

use super::{Misreading, fresh_name, quote, with_replaced};
use crate::model::{Model, Op, TermId};
use crate::mutate::Site;
use crate::syntax::build::{declaration, name};
use crate::syntax::{Draft, Kind, Mult, Quantifier};

/// `usable[Door]`, where `usable` takes one door.
pub fn set_for_one(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let Some(call) = site.checked() else { return Vec::new() };
    let Op::Call(func) = call.op else { return Vec::new() };
    let formula = model.ast.ancestors(site.node).find(|&node| Site::new(model, node).is_formula());
    let Some(formula) = formula else { return Vec::new() };
    if model.is_library(model[func].node) {
        return Vec::new();
    }
    let takes_one = model[func].declarations.iter().flat_map(|&decl| each_is_one(model, decl));
    let mut all = Vec::new();
    for ((&argument, (parameter, _)), is_one) in call.operands.iter().zip(&model[func].parameters).zip(takes_one) {
        let node = model[argument].node;
        let size = model.size(argument);
        if !is_one || size == Mult::One || !model.ast.ancestors(node).skip(1).any(|above| above == site.node) {
            continue;
        }
        let variable = fresh_name(model, site.node, argument);
        let text = quote(model, node);
        let each = declaration(std::slice::from_ref(&variable), Draft::Keep(node), model.ast[node].span);
        let parts = vec![each, with_replaced(model, formula, node, name(variable))];
        let lesson = format!(
            "a call does not check that its argument is one atom, so the parameter `{parameter}` of `{}` stands for all of `{text}` at once",
            model[func].name
        );
        for quantifier in [Quantifier::All, Quantifier::Some] {
            let draft = Draft::New(Kind::Quantified(quantifier), parts.clone());
            let misreading = Misreading::new("argument", formula, lesson.clone(), draft).showing(
                argument,
                |seen, argument, place| {
                    let atoms = seen.tuples(argument, place)?;
                    Ok((atoms.len() != 1)
                        .then(|| format!("it is {}{}", seen.named.set(&atoms), seen.circumstances(argument, place))))
                },
            );
            all.push(if matches!(model[argument].op, Op::Sig(_)) { misreading } else { misreading.common() });
        }
    }
    all
}

/// For each name of a declaration, whether it is declared as one atom.
fn each_is_one(model: &Model, decl: TermId) -> impl Iterator<Item = bool> {
    let count = if let Op::Decl { count, .. } = model[decl].op { count.into() } else { 0 };
    std::iter::repeat_n(model[model[decl].operands[0]].op == Op::Mult(Mult::One), count)
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn a_set_is_passed_for_one_atom() {
        let model = |command: &str| {
            format!("sig D {{ key: lone D }} pred usable[d: D] {{ some d.key }} fact {{ usable[D] }} {command}")
        };
        assert_hint(&model("check { all d: D | some d.key }"), "argument", "stands for all of `D` at once");
        assert_no_hint(&model("check { no key & iden }"), "argument");
    }
}
