//! What the variables around a term stand for, and how many atoms a set has by its declarations.

use smol_str::SmolStr;

use super::{FuncId, Model, Op, Ordering, SigId, TermId};
use crate::syntax::{Binary, Ident, Kind, Mult, Unary, deeper};

/// A variable of a quantifier, a comprehension or a `let`, or a parameter.
struct Variable {
    name: SmolStr,
    /// Its bound, or the value that a `let` gives it.
    source: TermId,
    is_let: bool,
}

impl Model {
    /// The name of the variable in each slot around a term.
    pub fn variables_of(&self, term: TermId) -> Vec<SmolStr> {
        self.variables(term).into_iter().map(|variable| variable.name).collect()
    }

    fn variables(&self, term: TermId) -> Vec<Variable> {
        let path: Vec<TermId> = std::iter::successors(Some(term), |&inner| self.user_of(inner)).collect();
        let root = path[path.len() - 1];
        let mut variables = Vec::new();
        if let Some(func) = self.funcs.iter().find(|func| func.body == root) {
            variables.extend(func.declarations.iter().flat_map(|&declaration| self.declared_in_term(declaration)));
        }
        for pair in path.windows(2).rev() {
            let inner = pair[0];
            let outer = &self[pair[1]];
            let earlier = outer.operands.iter().copied().take_while(|&operand| operand != inner);
            match outer.op {
                Op::Quantified(..) | Op::Comprehension(_) => {
                    variables.extend(earlier.flat_map(|declaration| self.declared_in_term(declaration)));
                }
                Op::Let(_) => {
                    let names = self.ast[outer.node].children.iter().flat_map(|&binding| self.declared_by(binding));
                    let bind =
                        |(source, name): (TermId, &Ident)| Variable { name: name.text.clone(), source, is_let: true };
                    variables.extend(earlier.zip(names).map(bind));
                }
                _ => {}
            }
        }
        variables
    }

    fn declared_in_term(&self, declaration: TermId) -> Vec<Variable> {
        let term = &self[declaration];
        let variable = |name: SmolStr| Variable { name, source: term.operands[0], is_let: false };
        match &self.ast[term.node].kind {
            Kind::Decl(decl) if self.fields.iter().all(|field| field.node != term.node) => {
                decl.names.iter().map(|name| variable(name.text.clone())).collect()
            }
            _ => vec![variable("this".into())],
        }
    }

    fn variable(&self, term: TermId) -> Option<Variable> {
        let Op::Variable(slot) = self[term].op else { return None };
        self.variables(term).into_iter().nth(slot.into())
    }

    /// The set that a variable ranges over. Any other term stands for itself.
    pub fn range_of(&self, term: TermId) -> TermId {
        match self.variable(term) {
            Some(Variable { source, is_let: true, .. }) => deeper(|| self.range_of(source)),
            Some(Variable { source, .. }) if matches!(self[source].op, Op::Mult(_)) => self[source].operands[0],
            _ => term,
        }
    }

    /// How many tuples the declarations allow a term. `Set` promises nothing.
    pub fn size(&self, id: TermId) -> Mult {
        let term = &self[id];
        let declared = |bound: TermId| if let Op::Mult(mult) = self[bound].op { mult } else { Mult::Set };
        match (term.op, &term.operands[..]) {
            (Op::Variable(_), _) => match self.variable(id) {
                Some(Variable { source, is_let: true, .. }) => deeper(|| self.size(source)),
                Some(Variable { source, .. }) => declared(source),
                None => Mult::One,
            },
            (Op::Sig(sig), _) => self[sig].mult.unwrap_or(Mult::Set),
            (Op::Call(func), _) if self.is_library(self[func].node) && self[self[func].body].op.is_number() => {
                Mult::One
            }
            (Op::Call(func), _) => self[func].result.map_or(Mult::Set, declared),
            (Op::Unary(Unary::Prime), &[operand]) => deeper(|| self.size(operand)),
            (Op::Binary(Binary::Join), &[left, right]) => {
                let right = if self[right].op == Op::Unary(Unary::Prime) { self[right].operands[0] } else { right };
                let of_each = match self[right].op {
                    Op::Field(field) => {
                        let owner = self[field].owner;
                        let is_owner = |row: &[SigId]| self.hierarchy().extends(row[0], owner);
                        let has_field =
                            self[left].ty.tuples().all(is_owner) || self[self.range_of(left)].op == Op::Sig(owner);
                        // An atom of another signature has no value at all.
                        if has_field {
                            declared(self[field].bound)
                        } else {
                            both(declared(self[field].bound), Mult::Lone)
                        }
                    }
                    Op::Call(func) if self.is_step_of_ordering(func) => Mult::Lone,
                    _ => Mult::Set,
                };
                both(deeper(|| self.size(left)), of_each)
            }
            (Op::Text(_) | Op::IntMin | Op::IntMax, _) => Mult::One,
            (op, _) if op.is_number() => Mult::One,
            _ => Mult::Set,
        }
    }

    /// `next` or `prev` of `util/ordering`.
    pub fn is_step_of_ordering(&self, func: FuncId) -> bool {
        let is_its_module = |ordering: &Ordering| self[self[ordering.next].owner].module == self[func].module;
        matches!(&*self[func].name, "next" | "prev") && self.orderings.iter().any(is_its_module)
    }
}

/// The size of a join, from that of its left side and of each atom's image.
fn both(left: Mult, right: Mult) -> Mult {
    match (left, right) {
        (Mult::One, other) | (other, Mult::One) => other,
        _ if left == right => left,
        _ => Mult::Set,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_follow_the_declarations() {
        for (set, expected) in [
            ("a", Mult::One),
            ("s", Mult::Set),
            ("a.must.may", Mult::Lone),
            ("m", Mult::Lone),
            ("a.must.many", Mult::Some),
            ("a.may.many", Mult::Set),
            ("a.own", Mult::Lone),
            ("a.next", Mult::Lone),
            ("s.next", Mult::Set),
        ] {
            let text = format!(
                "open util/ordering[A] sig A {{ must: A, may: lone A, many: some A }} sig B extends A {{ own: A }}
                 pred p[s: set A] {{ all a: A | let m = a.may | no {set} }}"
            );
            let model = Model::from_text(&text).unwrap();
            let func = model.funcs.iter().find(|func| func.name == "p").unwrap();
            let test = model.subterms(func.body).find(|term| term.op == Op::Unary(Unary::No)).unwrap();
            assert_eq!(model.size(test.operands[0]), expected, "{set}");
            assert_eq!(model.variables_of(test.operands[0]), ["s", "a", "m"]);
        }
    }
}
