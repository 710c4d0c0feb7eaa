//! An action's guards as Alloy text, since Alloy has no word for "enabled".

use crate::model::machine::Lookahead;
use crate::model::{Model, Op, TermId};
use crate::syntax::{Kind, Quantifier, deeper};

/// What a formula demands of the present state, as far as its text shows; `None` if it demands nothing.
/// The formula implies it. The converse may fail, since an effect can be impossible too.
pub(super) fn guards(model: &Model, id: TermId, slots: &[Lookahead]) -> Option<String> {
    let term = &model[id];
    let text = |id: TermId| model.sources.text(model.view().span(id));
    let within = |id: TermId, slots: &[Lookahead]| deeper(|| guards(model, id, slots));
    let is_present = |id: TermId, slots: &[Lookahead]| model.view().lookahead(id, slots) == Lookahead::NONE;
    match (term.op, &term.operands[..]) {
        (Op::And, parts) => {
            let parts: Vec<String> = parts.iter().filter_map(|&part| within(part, slots)).collect();
            Some(parts.join(" and ")).filter(|_| !parts.is_empty())
        }
        (op, _) if is_present(id, slots) => {
            let binds_tightly =
                matches!(op, Op::Call(_) | Op::Unary(_) | Op::Binary(crate::syntax::Binary::Compare(..)));
            Some(if binds_tightly { text(id).to_owned() } else { format!("({})", text(id)) })
        }
        (Op::Or, parts) => {
            let parts: Option<Vec<String>> = parts.iter().map(|&part| within(part, slots)).collect();
            Some(format!("({})", parts?.join(" or ")))
        }
        (Op::Quantified(Quantifier::Some, _), [decls @ .., body]) if decls.iter().all(|&it| is_present(it, slots)) => {
            let decls: Vec<&str> = decls.iter().map(|&decl| text(decl)).collect();
            let body = within(*body, slots).unwrap_or_else(|| "no none".to_owned());
            Some(format!("(some {} | {body})", decls.join(", ")))
        }
        (Op::Let(first), [values @ .., body]) => {
            let names = model.ast[term.node].children.iter().filter_map(|&child| match &model.ast[child].kind {
                Kind::Binding(name) => Some(name.text.as_str()),
                _ => None,
            });
            let mut inner = slots.to_vec();
            inner.resize(first.into(), Lookahead::NONE);
            let mut bindings = Vec::new();
            for (name, &value) in names.zip(values) {
                if is_present(value, &inner) {
                    bindings.push(format!("{name} = {}", text(value)));
                }
                inner.push(model.view().lookahead(value, &inner));
            }
            Some(bound(&bindings, within(*body, &inner)?))
        }
        (Op::Call(func), arguments) if model.own_callee(id).is_some() && !model.is_recursive(func) => {
            let inner: Vec<Lookahead> = arguments.iter().map(|&it| model.view().lookahead(it, slots)).collect();
            let passed = model[func].parameters.iter().zip(arguments);
            let renamed =
                passed.filter(|((name, _), argument)| is_present(**argument, slots) && name != text(**argument));
            let bindings: Vec<String> =
                renamed.map(|((name, _), &argument)| format!("{name} = {}", text(argument))).collect();
            Some(bound(&bindings, within(model[func].body, &inner)?))
        }
        _ => None,
    }
}

fn bound(bindings: &[String], body: String) -> String {
    if bindings.is_empty() { body } else { format!("(let {} | {body})", bindings.join(", ")) }
}
