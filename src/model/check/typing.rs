//! The type of a term, from those of its operands.

use smallvec::SmallVec;

use super::Checker;
use crate::model::{FuncId, Op, SigId, Term, TermId, Type};
use crate::source::limits::MAX_TYPE_COLUMNS;
use crate::syntax::{Binary, Comparison, Mult, NodeId, Quantifier, Unary, deeper};

impl Checker<'_> {
    /// Makes a term without complaint: an ill-typed one may be a reading that loses to another.
    pub fn make(&mut self, op: Op, operands: &[TermId], node: NodeId) -> TermId {
        let (mut unsettled, mut weight, mut ill) = (false, 0u8, false);
        let mut types: SmallVec<[&Type; 4]> = SmallVec::new();
        for &operand in operands {
            let operand = self.term(operand);
            unsettled |= operand.unsettled;
            ill |= operand.ty.is_ill();
            weight = weight.saturating_add(operand.weight);
            types.push(&operand.ty);
        }
        let ty = if ill || self.stray_multiplicity(op, operands).is_some() {
            Type::default()
        } else if let Op::Comprehension(_) = op {
            self.comprehension_type(&operands[..operands.len() - 1])
        } else {
            self.result_type(op, &types)
        };
        drop(types);
        if ty.is_past_limit() {
            self.exhausted = true;
            return self.error(node, format!("this expression's type is past the limit of {MAX_TYPE_COLUMNS} columns"));
        }
        let unsettled = unsettled || ty.is_ill();
        self.push(Term { op, operands: operands.into(), ty, node, unsettled, weight })
    }

    /// An operand with a multiplicity, where none means anything.
    pub(super) fn stray_multiplicity(&self, op: Op, operands: &[TermId]) -> Option<TermId> {
        let checked = match op {
            Op::Arrow(..) | Op::Sequence | Op::Decl { .. } | Op::Mult(Mult::Set) => &[],
            Op::Binary(Binary::Compare(Comparison::In, false)) => &operands[..1],
            _ => operands,
        };
        checked.iter().copied().find(|&operand| self.has_multiplicity(operand))
    }

    pub(super) fn has_multiplicity(&self, term: TermId) -> bool {
        let term = self.term(term);
        match term.op {
            Op::Arrow(Mult::Set, Mult::Set) => deeper(|| term.operands.iter().any(|&side| self.has_multiplicity(side))),
            Op::Arrow(..) | Op::Sequence | Op::Mult(_) => true,
            _ => false,
        }
    }

    fn comprehension_type(&self, decls: &[TermId]) -> Type {
        let columns = decls.iter().flat_map(|&decl| {
            let count = if let Op::Decl { count, .. } = self.term(decl).op { count } else { 1 };
            std::iter::repeat_n(self.ty(decl), count.into())
        });
        columns
            .fold(None, |all, column| {
                Some(all.map_or_else(|| column.clone(), |all| self.types().product(&all, column)))
            })
            .unwrap_or_default()
    }

    fn result_type(&self, op: Op, operands: &[&Type]) -> Type {
        let types = self.types();
        let formula_if = |holds: bool| if holds { Type::formula() } else { Type::default() };
        match (op, operands) {
            (Op::Sig(sig), _) => self.model[sig].ty.clone(),
            (Op::Field(field), _) => self.model[field].ty.clone(),
            (Op::Text(_), _) => Type::of(&[SigId::STRING]),
            (Op::Iden, _) => Type::of(&[SigId::UNIV; 2]),
            (Op::IntNext, _) => Type::of(&[SigId::INT; 2]),
            (Op::Number(_) | Op::IntMin | Op::IntMax | Op::Quantified(Quantifier::Sum, _), _)
            | (Op::Unary(Unary::Cardinality | Unary::Sum) | Op::Binary(Binary::Arithmetic(_)), _) => Type::int(),
            (Op::Unary(Unary::Transpose), [a]) => a.transpose(),
            (Op::Unary(Unary::Closure), [a]) => types.closure(a),
            (Op::Unary(Unary::ReflexiveClosure), [a]) if a.has_arity(2) => Type::of(&[SigId::UNIV; 2]),
            (Op::Unary(Unary::ReflexiveClosure), _) => Type::default(),
            (Op::Unary(Unary::Prime) | Op::Mult(Mult::Set) | Op::Exactly, [a]) => a.filter(|row| !row.is_empty()),
            (Op::Mult(_), [a]) => a.filter(|row| row.len() == 1),
            (Op::Binary(Binary::Join), [a, b]) => types.join(a, b),
            (Op::Binary(Binary::Union | Binary::Override), [a, b]) => types.union(a, b),
            (Op::Binary(Binary::Difference), [a, b]) => a.with_arity_of(b),
            (Op::Binary(Binary::Intersection), [a, b]) => types.intersection(a, b),
            (Op::Binary(Binary::DomainRestriction), [a, b]) => types.restrict(b, a, false),
            (Op::Binary(Binary::RangeRestriction), [a, b]) => types.restrict(a, b, true),
            (Op::Binary(Binary::Compare(Comparison::In | Comparison::Equal, _)), [a, b]) => {
                formula_if(a.shares_arity(b))
            }
            (Op::Arrow(..) | Op::Sequence, [a, b]) => types.product(a, b),
            (Op::IfElse, [_, a, b]) if a.is_formula() && b.is_formula() => {
                types.merge(&Type::formula(), &types.union(a, b))
            }
            (Op::IfElse, [_, a, b]) => types.union(a, b),
            (Op::Decl { .. } | Op::Let(_), [.., last]) => (*last).clone(),
            (Op::Call(func), arguments) => self.call_type(func, arguments),
            (Op::Disjoint, all) => formula_if(all.windows(2).all(|pair| pair[0].shares_arity(pair[1]))),
            (Op::TotalOrder, [a, b, c]) => formula_if(a.has_arity(1) && b.has_arity(1) && c.has_arity(2)),
            (Op::TotalOrder | Op::Partial(_) | Op::Error, _) => Type::default(),
            _ => Type::formula(),
        }
    }

    /// A result declared in terms of parameters, like `set s.univ`, gets the types of the arguments.
    fn call_type(&self, func: FuncId, arguments: &[&Type]) -> Type {
        let Some(result) = self.model[func].result else { return Type::formula() };
        let declared = self.ty(result);
        let deduced = self.substituted(result, func, arguments);
        if deduced.has_tuples() && deduced.rows().all(|row| row.len() == declared.arity()) {
            deduced
        } else {
            declared.clone()
        }
    }

    fn substituted(&self, id: TermId, func: FuncId, arguments: &[&Type]) -> Type {
        let term = self.term(id);
        match term.op {
            Op::Variable(slot) if usize::from(slot) < arguments.len() => {
                arguments[usize::from(slot)].with_arity_of(&self.model[func].parameters[usize::from(slot)].1)
            }
            Op::Unary(_) | Op::Binary(_) | Op::Arrow(..) | Op::Sequence | Op::Mult(_) => deeper(|| {
                let operands: Vec<Type> =
                    term.operands.iter().map(|&operand| self.substituted(operand, func, arguments)).collect();
                self.result_type(term.op, &operands.iter().collect::<Vec<_>>())
            }),
            _ => term.ty.clone(),
        }
    }
}
