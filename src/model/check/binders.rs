//! Declarations, quantifiers, comprehensions and `let`.

use smol_str::SmolStr;

use super::{Checker, Expect, Meaning, Place, Setting};
use crate::model::{ModuleId, Op, SigId, TermId, Terms, Type};
use crate::source::Diagnostic;
use crate::syntax::{Binary, Comparison, Kind, Mult, NodeId, Quantifier, Unary};

/// A function's parameters, their declarations, and its result.
type Header = (Vec<(SmolStr, Type)>, Vec<TermId>, Option<TermId>);

impl Checker<'_> {
    /// An expression in which a leading `set`, `one`, `lone` or `some` is a multiplicity.
    pub(super) fn multiplicity_expression(&mut self, id: NodeId, place: Place) -> TermId {
        let node = self.tree.node(id);
        let mult = match node.kind {
            Kind::Unary(Unary::Set) => Mult::Set,
            Kind::Unary(Unary::One) => Mult::One,
            Kind::Unary(Unary::Lone) => Mult::Lone,
            Kind::Unary(Unary::Some) => Mult::Some,
            _ => return self.expression(id, place),
        };
        let operand = self.expression(node.children[0], place);
        self.make(Op::Mult(mult), &[operand], id)
    }

    /// What follows a colon. A set is `one` unless it says otherwise.
    pub(super) fn bound(&mut self, node: NodeId, place: Place) -> TermId {
        let term = self.multiplicity_expression(node, place);
        let term = self.as_relation(term);
        if self.ty(term).arity() == 1 && !matches!(self.term(term).op, Op::Mult(_)) {
            return self.make(Op::Mult(Mult::One), &[term], node);
        }
        term
    }

    /// Checks a declaration and brings its names into `place`.
    fn declaration(&mut self, id: NodeId, place: &mut Place, anchored: bool) -> TermId {
        let node = self.tree.node(id);
        let Kind::Decl(decl) = &node.kind else { return self.error(id, "a declaration belongs here") };
        let bound = node.children[0];
        let mut bound = if anchored { self.anchored(bound, *place, Expect::Bound) } else { self.bound(bound, *place) };
        let is_macro = self.tree.node(node.children[0]).kind != Kind::Unary(Unary::Set);
        if self.term(bound).op == Op::Mult(Mult::Set) && self.ty(bound).arity() > 1 && is_macro {
            bound = self.term(bound).operands[0];
        }
        if decl.disjoint_values || decl.var || decl.private {
            bound = self.error(id, "only a field can be `var`, `private`, or `disj` after the colon");
        } else if decl.defined {
            bound = self.error(id, "a variable is declared with `:`; use `let` to give it a value");
        }
        for name in &decl.names {
            *place = self.bind(*place, &name.text, self.ty(bound).clone());
        }
        self.make(Op::Decl { count: decl.names.len() as u16, disjoint: decl.disjoint }, &[bound], id)
    }

    pub fn header(&mut self, module: ModuleId, id: NodeId) -> Header {
        let node = self.tree.node(id);
        let Kind::Func(func) = &node.kind else { return Header::default() };
        let mut place = Place { setting: Setting::Header, ..Place::top(module) };
        let (mut declarations, mut result) = (Vec::new(), None);
        if let Some(receiver) = &func.receiver {
            let sig = self.model.find_sig(module, receiver).unwrap_or_else(|error| {
                self.report(error, id);
                SigId::UNIV
            });
            declarations.push(self.one_of(sig, id));
            place = self.with_this(place, sig);
        }
        for &child in &node.children[..node.children.len() - 1] {
            match &self.tree.node(child).kind {
                Kind::Decl(decl) => {
                    let repeated = decl.names.iter().enumerate().find(|(index, name)| {
                        decl.names[..*index].contains(name) || self.local(place, &name.text).is_some()
                    });
                    if let Some((_, name)) = repeated {
                        self.report(
                            Diagnostic::error(name.span, format!("there is already a parameter `{}`", name.text)),
                            id,
                        );
                    }
                    declarations.push(self.declaration(child, &mut place, true));
                }
                _ => result = Some(self.anchored(child, place, Expect::Bound)),
            }
        }
        let mut parameters: Vec<(SmolStr, Type)> = self
            .locals(place)
            .filter_map(|local| match &local.meaning {
                Meaning::Variable(_, ty) => Some((local.name.clone(), ty.clone())),
                _ => None,
            })
            .collect();
        parameters.reverse();
        (parameters, declarations, result)
    }

    /// A quantified formula, a sum, or with no quantifier a comprehension.
    pub(super) fn binder(
        &mut self,
        quantifier: Option<Quantifier>,
        decls: &[NodeId],
        body: NodeId,
        node: NodeId,
        place: Place,
    ) -> TermId {
        let mut inner = place;
        let mut operands: Terms = decls.iter().map(|&decl| self.declaration(decl, &mut inner, false)).collect();
        if let ([decl], None | Some(Quantifier::All | Quantifier::Some)) = (&operands[..], quantifier)
            && let Some(term) = self.over_meta_sigs(quantifier, *decl, body, node, place)
        {
            return term;
        }
        if matches!(quantifier, None | Some(Quantifier::Sum)) {
            for decl in &mut operands {
                let Some(&bound) = self.term(*decl).operands.first() else { continue };
                if !self.ty(bound).is_ill() && self.term(bound).op != Op::Mult(Mult::One) {
                    *decl = self.error(self.term(*decl).node, "each variable here must stand for one atom of a set");
                }
            }
        }
        operands.push(if quantifier == Some(Quantifier::Sum) {
            self.integer(body, inner)
        } else {
            self.formula(body, inner)
        });
        let op =
            quantifier.map_or(Op::Comprehension(place.depth), |quantifier| Op::Quantified(quantifier, place.depth));
        self.make(op, &operands, node)
    }

    /// `f.value` has another type for each meta atom, so a binder over meta atoms is written out case by case.
    fn over_meta_sigs(
        &mut self,
        quantifier: Option<Quantifier>,
        decl: TermId,
        body: NodeId,
        node: NodeId,
        place: Place,
    ) -> Option<TermId> {
        let (model, types) = (self.model, self.types());
        if model.meta_roots.is_empty() {
            return None;
        }
        let Kind::Decl(names) = &self.tree.node(self.term(decl).node).kind else { return None };
        let ([name], &[bound]) = (&names.names[..], &self.term(decl).operands[..]) else { return None };
        let ty = self.ty(bound).clone();
        let is_meta = |row: &[SigId]| model.meta_roots.contains(&types.top(row[0]));
        if self.term(bound).op != Op::Mult(Mult::One) || !ty.has_tuples() || !ty.tuples().all(is_meta) {
            return None;
        }
        let set = self.term(bound).operands[0];
        let atoms = model.meta_roots.iter().flat_map(|&root| &model[root].children);
        let mut cases = Terms::new();
        for &sig in atoms.filter(|&&sig| types.overlap(&model[sig].ty, &ty)) {
            let inner = self.name_locally(place, &name.text, Meaning::Sig(sig));
            let (atom, holds) = (self.make(Op::Sig(sig), &[], node), self.formula(body, inner));
            let member = self.make(Op::Binary(Binary::Compare(Comparison::In, false)), &[atom, set], node);
            let op = if quantifier == Some(Quantifier::All) { Op::Binary(Binary::Implies) } else { Op::And };
            let mut case = self.make(op, &[member, holds], node);
            if quantifier.is_none() {
                let none = self.make(Op::Sig(SigId::NONE), &[], node);
                case = self.make(Op::IfElse, &[case, atom, none], node);
            }
            cases.push(case);
        }
        match quantifier {
            None => cases.into_iter().reduce(|a, b| self.make(Op::Binary(Binary::Union), &[a, b], node)),
            Some(Quantifier::All) => Some(self.make(Op::And, &cases, node)),
            Some(_) => Some(self.make(Op::Or, &cases, node)),
        }
    }

    pub(super) fn let_expression(&mut self, bindings: &[NodeId], body: NodeId, node: NodeId, place: Place) -> TermId {
        let mut inner = place;
        let mut operands = Terms::new();
        for &id in bindings {
            let binding = self.tree.node(id);
            let Kind::Binding(name) = &binding.kind else { return self.error(id, "`name = value` belongs here") };
            let value = self.expression(binding.children[0], inner);
            let value = self.settled(value);
            inner = self.bind(inner, &name.text, self.ty(value).clone());
            operands.push(value);
        }
        operands.push(self.expression(body, inner));
        self.make(Op::Let(place.depth), &operands, node)
    }
}
