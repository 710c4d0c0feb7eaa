//! A call does not check its arguments against the declarations of the parameters.

use crate::hints::misreading::{Misreading, fresh_name, with_replaced};
use crate::model::{FuncId, Model, Op, TermId};
use crate::mutate::Site;
use crate::reading::notes::{self, Misfit, Note};
use crate::syntax::build::{IN, binary, conjoin, declaration, name};
use crate::syntax::{Binary, Draft, Kind, Mult, NodeId, Quantifier};
use crate::trial::Rewrite;

pub fn unchecked(model: &Model, note: &Note, position: usize) -> Vec<Misreading> {
    let call = &model[note.term];
    let Op::Call(func) = call.op else { return Vec::new() };
    let argument = call.operands[position];
    let bound = notes::parameter_bounds(model, func)[position];
    let mut all = Vec::new();
    if notes::misfit(model, argument, bound) == Some(Misfit::Wider) {
        all.extend(wider_argument(model, note, func, position, bound));
    }
    if model[bound].op == Op::Mult(Mult::One) && model.size(argument) != Mult::One {
        all.extend(set_for_one(model, note.term, func, position));
    }
    all
}

/// `usable[Door]`, where `usable` takes one door.
fn set_for_one(model: &Model, call: TermId, func: FuncId, position: usize) -> Vec<Misreading> {
    let argument = model[call].operands[position];
    let place = model[call].node;
    let node = model[argument].node;
    let is_written_here = model.ast.ancestors(node).skip(1).any(|above| above == place);
    let formula = model.ast.ancestors(place).find(|&above| Site::new(model, above).is_formula());
    let Some(formula) = formula.filter(|_| is_written_here) else { return Vec::new() };
    let variable = fresh_name(model, place, argument);
    let each = declaration(std::slice::from_ref(&variable), Draft::Keep(node), model.ast[node].span);
    let parts = vec![each, with_replaced(model, formula, node, name(variable))];
    let parameter = &model[func].parameters[position].0;
    let lesson = format!(
        "a call does not check that the argument `{}` is one atom, so the parameter `{parameter}` of `{}` {}",
        model.excerpt(model.ast[node].span),
        model[func].name,
        if model.size(argument) == Mult::Lone { "may be empty" } else { "stands for all of it at once" }
    );
    let misreading = |quantifier: Quantifier| {
        let draft = Draft::New(Kind::Quantified(quantifier), parts.clone());
        let misreading =
            Misreading::new("argument", formula, &lesson, draft).showing(argument, |seen, argument, place| {
                let atoms = seen.tuples(argument, place)?;
                Ok((atoms.len() != 1)
                    .then(|| format!("it is {}{}", seen.named.set(&atoms), seen.circumstances(argument, place))))
            });
        Misreading { is_common: !matches!(model[argument].op, Op::Sig(_)), ..misreading }
    };
    [Quantifier::All, Quantifier::Some].map(misreading).into()
}

/// The caller's variable ranges over less, or the predicate checks its parameter.
fn wider_argument(model: &Model, note: &Note, func: FuncId, position: usize, bound: TermId) -> Vec<Misreading> {
    let call = &model[note.term];
    let argument = call.operands[position];
    let Op::Mult(_) = model[bound].op else {
        return Vec::new();
    };
    let Op::Sig(sig) = model[model[bound].operands[0]].op else { return Vec::new() };
    let declared = || name(model.sig_name(sig));
    let mut edits = Vec::new();
    let range = model.range_of(argument);
    let is_quantified = |node: NodeId| matches!(model.ast[node].kind, Kind::Quantified(_));
    if range != argument && model.ast.ancestors(model[range].node).any(is_quantified) {
        let narrower = match model[range].op {
            Op::Sig(_) => declared(),
            _ => binary(Binary::Intersection, Draft::Keep(model[range].node), declared()),
        };
        let advice = format!("ranging over only `{}`", model[sig].name);
        edits.push((Rewrite::of(model[range].node, narrower), advice));
    }
    if model[func].result.is_none() {
        let parameter = &model[func].parameters[position].0;
        let body = model.body_of(model[func].node);
        let guard = binary(IN, name(parameter.clone()), declared());
        let advice = format!("the line `{parameter} in {}` in `{}`", model[sig].name, model[func].name);
        edits.push((Rewrite::of(body, conjoin(&model.ast, body, [guard])), advice));
    }
    let misreading = |(edit, advice): (Rewrite, String)| {
        let misreading = Misreading::with_edit("argument", call.node, &note.sentence, edit).advising(advice);
        Misreading { is_common: model[sig].is_subset(), ..misreading }
    };
    edits.into_iter().map(misreading).collect()
}
