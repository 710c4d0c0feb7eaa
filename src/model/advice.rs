//! How to write what was meant, where Alloy refuses what was written.

use super::{FuncId, Model, ModuleId, Op, Role, TermId, View};
use crate::syntax::{Binary, Kind, NodeId, Quantifier, Unary};

impl View<'_> {
    /// For the declaration of a variable that ranges over sets or relations.
    pub fn advice_on_higher_order(self, declaration: TermId) -> Vec<String> {
        let model = self.model;
        let node = self.term(declaration).node;
        let Some(quantified) = (node.index() < model.ast.len()).then(|| model.ast[node].parent).flatten() else {
            return Vec::new();
        };
        let (Kind::Quantified(quantifier), Some(name)) = (&model.ast[quantified].kind, model.declared_by(node).pop())
        else {
            return Vec::new();
        };
        let bound = model.ast[node].children[0];
        let name = &name.text;
        let text = model.excerpt(model.ast[bound].span);
        let mut advice = Vec::new();
        match &model.ast[bound].kind {
            Kind::Unary(Unary::Set | Unary::Some | Unary::Lone) => {
                advice.push(format!("`{name}` ranges over sets of atoms; if one atom is meant, leave out the multiplicity"));
            }
            Kind::Arrow(..) | Kind::Unary(Unary::Seq) => {}
            _ => advice.push(format!(
                "`{text}` is a relation, so `{name}` ranges over all its subsets; for its tuples, declare a variable for \
                 each column, as in `all a: A, b: a.r`"
            )),
        }
        let opposite = match quantifier {
            Quantifier::No => format!("`some {name}: {text} | …`"),
            Quantifier::All => format!("`some {name}: {text} | not (…)`"),
            _ => format!("`some {name}: {text} | …`, outside any negation,"),
        };
        advice.push(format!(
            "the solver can look for one such value, but cannot try them all; to show that there is none, \
             run {opposite} as a command of its own, with `expect 0`"
        ));
        advice
    }
}

impl Model {
    /// For a predicate or function that calls itself.
    pub fn advice_on_recursion(&self, func: FuncId) -> String {
        let followed = self.subterms(self[func].body).find_map(|term| match (term.op, &term.operands[..]) {
            (Op::Binary(Binary::Join), &[left, right]) => match (self[left].op, self[right].op) {
                (Op::Variable(slot), Op::Field(field))
                    if self.hierarchy().join(&self[field].ty, &self[field].ty).has_tuples() =>
                {
                    Some((&self[func].parameters.get(usize::from(slot))?.0, &self[field].name))
                }
                _ => None,
            },
            _ => None,
        });
        let (start, field) = followed.map_or(("x", "r"), |(start, field)| (start.as_str(), field.as_str()));
        match self[func].result {
            Some(_) => format!(
                "a closure follows a relation to any depth: `{start}.^{field}` is all that `{start}` reaches, and \
                 `{start}.*{field}` includes `{start}`; a value for each atom can also be a field that a fact defines"
            ),
            None => format!("a closure follows a relation to any depth, as in `all y: {start}.*{field} | …`"),
        }
    }

    /// For a term of the wrong kind at a node, if that is because a function's body is written as a formula.
    pub(super) fn advice_on_function_body(&self, node: NodeId, is_formula: bool) -> Option<String> {
        let paragraph = (node.index() < self.ast.len()).then(|| self.paragraph_of(node))?;
        let Kind::Func(func) = &self.ast[paragraph].kind else { return None };
        let body = self.body_of(paragraph);
        // Conditions and the formulas of comprehensions are formulas in any function.
        let is_value = |pair: &[NodeId]| match self.ast[pair[1]].kind {
            Kind::IfElse => self.ast[pair[1]].children[0] != pair[0],
            Kind::Comprehension => false,
            _ => true,
        };
        let path: Vec<NodeId> = self.ast.ancestors(node).take_while(|&above| above != paragraph).collect();
        if func.is_pred || path.last() != Some(&body) || !path.windows(2).all(is_value) {
            return None;
        }
        let is_quantifier =
            |&&above: &&NodeId| matches!(self.ast[above].kind, Kind::Quantified(word) if word != Quantifier::Sum);
        let is_implication = |&above: &NodeId| self.ast[above].kind == Kind::Binary(Binary::Implies);
        match path.iter().rfind(is_quantifier) {
            Some(&quantified) => {
                let variables = self.excerpt(self.ast[self.ast[quantified].children[0]].span);
                Some(format!(
                    "a function's body is an expression, but a quantifier is only true or false, and picks no value; \
                     the atoms with a property are `{{ {variables} | … }}`"
                ))
            }
            None if path.iter().any(is_implication) => {
                Some("a function's body is an expression, so each `implies` needs an `else` with a value".to_owned())
            }
            None if is_formula => Some(format!(
                "a function's body is an expression, and is not assigned to anything; if `{}` is true or false, make it a `pred`",
                func.name.text
            )),
            None => None,
        }
    }

    /// For a name that a module uses, and that only some other module declares.
    pub(super) fn advice_on_foreign_name(&self, from: ModuleId, name: &str) -> Option<String> {
        let (index, module) = self.modules.iter().enumerate().find(|(_, module)| module.items.contains_key(name))?;
        if self.role(module.file) == Role::Library {
            return None;
        }
        let file = self.sources[module.file].name();
        Some(if self.modules[from.index()].nameable.contains(&ModuleId(index as u16)) {
            format!("`{name}` is private to {file}")
        } else if module.nameable.contains(&from) {
            format!(
                "a module cannot see what the file that opens it declares, and `{name}` is declared in {file}; pass a \
                 signature as a parameter of the module, and a field as an argument of one of its predicates"
            )
        } else {
            format!("`{name}` is declared in {file}, which this module does not open")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn notes(text: &str) -> String {
        Model::from_text(text).err().unwrap().errors[0].notes.join("\n")
    }

    #[test]
    fn a_function_with_a_formula_for_its_body_is_told_what_to_write() {
        let function = |body: &str| notes(&format!("sig A {{ r: set A }} fun f[a: A]: set A {{ {body} }}"));
        assert!(function("some b: A | b in a.r implies b").contains("`{ b: A | … }`"));
        assert!(function("some a.r implies a.r").contains("needs an `else`"));
        assert!(function("a = a.r").contains("make it a `pred`"));
        for elsewhere in ["{ b: A | b.r }", "a.r implies a else A"] {
            assert!(!function(elsewhere).contains("function's body"), "{elsewhere}");
        }
    }

    #[test]
    fn recursion_is_answered_with_the_closure_of_the_field_that_it_follows() {
        let model =
            Model::from_text("sig A { up: lone A } fun top[a: A]: A { no a.up implies a else top[a.up] }").unwrap();
        let top = model.func_ids().find(|&func| model[func].name == "top").unwrap();
        assert!(model.advice_on_recursion(top).contains("`a.^up`"));
    }

    #[test]
    fn a_quantifier_over_relations_is_answered_with_its_opposite() {
        let advice = |formula: &str| {
            let model = Model::from_text(&format!("sig A {{ r: set A }} run {{ {formula} }}")).unwrap();
            let quantified = &model[model[model.commands[0].goal].operands[0]];
            model.view().advice_on_higher_order(quantified.operands[0]).join("\n")
        };
        assert!(
            advice("no f: A -> A | f = r")
                .contains("run `some f: A -> A | …` as a command of its own, with `expect 0`")
        );
        assert!(advice("all s: set A | some s").contains("if one atom is meant"));
        assert!(advice("all p: r | some p").contains("a variable for each column"));
    }
}
