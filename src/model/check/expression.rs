//! One case for each kind of expression node.

use super::{Checker, Place};
use crate::model::{Op, SigId, TermId, Terms, Type};
use crate::source::limits::MAX_TERMS;
use crate::syntax::deeper;
use crate::syntax::{Binary, Builtin, Comparison, Kind, List, Mult, NodeId, Unary};

impl Checker<'_> {
    /// The node's term, which may still be unsettled.
    pub(super) fn expression(&mut self, node: NodeId, place: Place) -> TermId {
        if self.exhausted {
            return self.leaf(Op::Error, Type::default(), node);
        }
        if self.model.checked.terms.len() + self.made.terms.len() > MAX_TERMS || place.depth == u16::MAX {
            self.exhausted = true;
            return self.error(node, format!("the model grows past the limit of {MAX_TERMS} expressions here"));
        }
        deeper(|| self.expand_macro(node, place).unwrap_or_else(|| self.plain_expression(node, place)))
    }

    fn plain_expression(&mut self, id: NodeId, place: Place) -> TermId {
        let node = self.tree.node(id);
        match (&node.kind, &node.children[..]) {
            (Kind::Name(name), _) => self.name(name, true, id, place),
            (Kind::At(name), _) => self.name(name, false, id, place),
            (Kind::Number(value), _) => self.make(Op::Number(*value), &[], id),
            (Kind::Text(text), _) => {
                let known = self.model.checked.strings.iter().chain(&self.made.strings).position(|other| other == text);
                let index = known.unwrap_or_else(|| {
                    self.made.strings.push(text.clone());
                    self.model.checked.strings.len() + self.made.strings.len() - 1
                });
                self.make(Op::Text(index as u32), &[], id)
            }
            (Kind::Builtin(builtin), _) => self.builtin(*builtin, id),
            (Kind::Unary(op), &[operand]) => self.unary(*op, operand, id, place),
            (Kind::Binary(op), &[left, right]) => self.binary(*op, left, right, id, place),
            (Kind::Arrow(m, n), &[left, right]) => {
                let operands = [self.expression(left, place), self.expression(right, place)];
                self.make(Op::Arrow(m.unwrap_or(Mult::Set), n.unwrap_or(Mult::Set)), &operands, id)
            }
            // A function's or macro's body is an expression; a formula is wrapped so that the body has a term of its own.
            (Kind::Body, &[only]) if !self.is_formula_body(id) => self.expression(only, place),
            (Kind::Body | Kind::List(_), lines) => {
                let operands: Terms = lines.iter().map(|&line| self.formula(line, place)).collect();
                self.make(if node.kind == Kind::List(List::Or) { Op::Or } else { Op::And }, &operands, id)
            }
            (Kind::IfElse, &[condition, then, otherwise]) => {
                let operands =
                    [self.formula(condition, place), self.expression(then, place), self.expression(otherwise, place)];
                self.make(Op::IfElse, &operands, id)
            }
            (Kind::Quantified(quantifier), [decls @ .., body]) => {
                self.binder(Some(*quantifier), decls, *body, id, place)
            }
            (Kind::Comprehension, [decls @ .., body]) => self.binder(None, decls, *body, id, place),
            (Kind::Let, [bindings @ .., body]) => self.let_expression(bindings, *body, id, place),
            (Kind::Apply, [head, arguments @ ..]) => self.application(*head, arguments, id, place),
            _ => self.error(id, "this is not an expression"),
        }
    }

    fn is_formula_body(&self, body: NodeId) -> bool {
        match self.tree.node(body).parent.map(|paragraph| &self.tree.node(paragraph).kind) {
            Some(Kind::Func(decl)) => decl.is_pred,
            Some(Kind::Macro(_)) => false,
            _ => true,
        }
    }

    fn builtin(&mut self, builtin: Builtin, node: NodeId) -> TermId {
        let op = match builtin {
            Builtin::None => Op::Sig(SigId::NONE),
            Builtin::Univ => Op::Sig(SigId::UNIV),
            Builtin::Int => Op::Sig(SigId::INT),
            Builtin::SeqInt => Op::Sig(SigId::SEQ_INT),
            Builtin::Iden => Op::Iden,
            Builtin::Min => Op::IntMin,
            Builtin::Max => Op::IntMax,
            Builtin::Next => Op::IntNext,
            Builtin::Disjoint | Builtin::TotalOrder => return self.error(node, "this needs arguments in brackets"),
        };
        self.make(op, &[], node)
    }

    fn unary(&mut self, op: Unary, operand: NodeId, node: NodeId, place: Place) -> TermId {
        let operand = match op {
            Unary::Set => return self.error(node, "`set` belongs in a declaration, after the colon"),
            Unary::Seq => {
                let operands = [self.make(Op::Sig(SigId::SEQ_INT), &[], node), self.expression(operand, place)];
                return self.make(Op::Sequence, &operands, node);
            }
            Unary::Transpose | Unary::Closure | Unary::ReflexiveClosure | Unary::Prime => {
                self.expression(operand, place)
            }
            Unary::No | Unary::Some | Unary::Lone | Unary::One | Unary::Cardinality => self.relation(operand, place),
            Unary::Sum => {
                let operand = self.expression(operand, place);
                self.with_arity(operand, 1)
            }
            Unary::Not
            | Unary::Always
            | Unary::Eventually
            | Unary::After
            | Unary::Historically
            | Unary::Once
            | Unary::Before => self.formula(operand, place),
        };
        self.make(Op::Unary(op), &[operand], node)
    }

    fn binary(&mut self, op: Binary, left: NodeId, right: NodeId, node: NodeId, place: Place) -> TermId {
        let operands = match op {
            Binary::Join => {
                let (left, right) = (self.expression(left, place), self.expression(right, place));
                return self.apply(right, left, node);
            }
            Binary::Compare(Comparison::In, false) => {
                let (left, right) = (self.expression(left, place), self.multiplicity_expression(right, place));
                return self.comparison(op, left, right, node);
            }
            Binary::Compare(Comparison::In | Comparison::Equal, _) => {
                let (left, right) = (self.expression(left, place), self.expression(right, place));
                return self.comparison(op, left, right, node);
            }
            Binary::Compare(..) | Binary::Arithmetic(_) => [self.integer(left, place), self.integer(right, place)],
            Binary::Union
            | Binary::Difference
            | Binary::Intersection
            | Binary::Override
            | Binary::DomainRestriction
            | Binary::RangeRestriction => [self.expression(left, place), self.expression(right, place)],
            Binary::Sequence => {
                let (now, later) = (self.formula(left, place), self.formula(right, place));
                let later = self.make(Op::Unary(Unary::After), &[later], node);
                return self.make(Op::And, &[now, later], node);
            }
            Binary::Implies | Binary::Iff | Binary::Until | Binary::Releases | Binary::Since | Binary::Triggered => {
                [self.formula(left, place), self.formula(right, place)]
            }
        };
        self.make(Op::Binary(op), &operands, node)
    }

    /// Each side of `=` and `in` says what is relevant of the other, so a comparison is settled at once.
    fn comparison(&mut self, op: Binary, left: TermId, right: TermId, node: NodeId) -> TermId {
        let term = self.make(Op::Binary(op), &[left, right], node);
        self.settled(term)
    }

    fn application(&mut self, head: NodeId, arguments: &[NodeId], node: NodeId, place: Place) -> TermId {
        let op = match self.tree.node(head).kind {
            Kind::Builtin(Builtin::Disjoint) => Op::Disjoint,
            Kind::Builtin(Builtin::TotalOrder) => Op::TotalOrder,
            _ => {
                let mut term = self.expression(head, place);
                for &argument in arguments {
                    let argument = self.expression(argument, place);
                    term = self.apply(term, argument, node);
                }
                return self.attribute(term, node);
            }
        };
        let operands: Terms = arguments.iter().map(|&argument| self.expression(argument, place)).collect();
        let term = self.make(op, &operands, node);
        self.settled(term)
    }

    /// Makes `p[]` the node of its term, as `p[x]` is.
    fn attribute(&mut self, term: TermId, node: NodeId) -> TermId {
        if self.term(term).node == node {
            return term;
        }
        self.push(crate::model::Term { node, ..self.term(term).clone() })
    }
}
