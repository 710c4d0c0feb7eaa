//! Connectives and comparisons.

use super::{Context, Env, Eval, Outcome, Value};
use crate::logic::number::Numbers;
use crate::logic::{Algebra, Bit, Bits, Matrix};
use crate::model::{Flags, Op, Term, TermId};
use crate::syntax::{Binary, Comparison, Mult, Unary};

impl<A: Algebra> Eval<'_, A> {
    pub(super) fn truth(&mut self, term: &Term, env: &mut Env, context: Context) -> Outcome<A::Bit> {
        match (term.op, &term.operands[..]) {
            (Op::And | Op::Or, &[only]) => self.formula(only, env, context),
            (Op::And | Op::Or, operands) => self.list(term.op == Op::And, operands, env, context),
            (Op::Unary(Unary::Not), &[operand]) => Ok(!self.formula(operand, env, context.under_not())?),
            (Op::Binary(Binary::Implies), &[left, right]) => {
                let premise = self.formula(left, env, context.premise())?;
                self.given(premise, right, env, context.under_list(false))
            }
            (Op::Binary(Binary::Iff), &[left, right]) => {
                let (a, b) = (self.formula(left, env, context.opaque())?, self.formula(right, env, context.opaque())?);
                Ok(self.algebra().iff(a, b))
            }
            (Op::IfElse, &[condition, then, otherwise]) => {
                let context = Context { top: false, ..context };
                let (holds, fails) = self.branch_conditions(condition, env, context)?;
                let (a, b) = (self.given(holds, then, env, context)?, self.given(fails, otherwise, env, context)?);
                Ok(self.algebra().and(a, b))
            }
            (Op::Binary(Binary::Compare(op, false)), &[left, right]) => {
                self.comparison(op, left, right, env, context.opaque())
            }
            (Op::Binary(Binary::Compare(op, true)), &[left, right]) => {
                Ok(!self.comparison(op, left, right, env, context.under_not().opaque())?)
            }
            (Op::Unary(op @ (Unary::No | Unary::Some | Unary::Lone | Unary::One)), &[operand]) => {
                let (matrix, overflow) = self.relation(operand, env, context.opaque())?;
                // The Analyzer sees that a void relation is `lone` and not `one` before it looks for an overflow.
                if overflow.bit != A::Bit::FALSE && matches!(op, Unary::Lone | Unary::One) && self.is_void(operand) {
                    return Ok(A::Bit::constant(op == Unary::Lone));
                }
                let truth = match op {
                    Unary::No => !self.has(Mult::Some, matrix.bits()),
                    Unary::Some => self.has(Mult::Some, matrix.bits()),
                    Unary::Lone => self.has(Mult::Lone, matrix.bits()),
                    _ => self.has(Mult::One, matrix.bits()),
                };
                Ok(self.defined(truth, &[overflow], context))
            }
            (Op::Quantified(quantifier, _), _) => self.quantified(quantifier, term, env, context),
            (Op::Disjoint | Op::TotalOrder, operands) => {
                let values = operands.iter().map(|&operand| self.relation(operand, env, context.opaque()));
                let (matrices, overflows): (Vec<_>, Vec<_>) = values.collect::<Outcome<_>>()?;
                let truth = match (term.op, &matrices[..]) {
                    (Op::TotalOrder, [all, first, next]) => {
                        self.total_order(all, first, next, self.is_plain_sig(operands[0]))?
                    }
                    (_, [_]) => return Ok(A::Bit::TRUE),
                    _ => self.relations().disjoint(&matrices),
                };
                Ok(self.defined(truth, &overflows, context))
            }
            _ => self.temporal(term, env, context),
        }
    }

    fn list(&mut self, and: bool, operands: &[TermId], env: &mut Env, context: Context) -> Outcome<A::Bit> {
        let mut bits = Bits::new();
        for &operand in operands {
            let bit = self.formula(operand, env, context.under_list(and))?;
            if bit == A::Bit::constant(!and) {
                return Ok(bit);
            }
            bits.push(bit);
        }
        Ok(if and { self.algebra().all(bits) } else { self.algebra().any(bits) })
    }

    /// `premise implies formula`, without evaluating the formula for nothing.
    fn given(&mut self, premise: A::Bit, formula: TermId, env: &mut Env, context: Context) -> Outcome<A::Bit> {
        if premise == A::Bit::FALSE {
            return Ok(A::Bit::TRUE);
        }
        let conclusion = self.formula(formula, env, context)?;
        Ok(self.algebra().implies(premise, conclusion))
    }

    /// When each branch of a conditional formula applies. The Analyzer reads a condition that is `var` or skolemized
    /// twice, as it stands and under `not`, so that after an overflow neither branch may apply.
    pub(super) fn branch_conditions(
        &mut self,
        id: TermId,
        env: &mut Env,
        context: Context,
    ) -> Outcome<(A::Bit, A::Bit)> {
        let holds = self.formula(id, env, context.opaque())?;
        let flags = self.dependence(id, env).flags;
        let twice = flags.intersects(Flags::VARYING | Flags::SKOLEM) && self.is_sensitive(flags);
        Ok((holds, !if twice { self.formula(id, env, context.under_not().opaque().uncached())? } else { holds }))
    }

    fn comparison(
        &mut self,
        op: Comparison,
        left: TermId,
        right: TermId,
        env: &mut Env,
        context: Context,
    ) -> Outcome<A::Bit> {
        if op == Comparison::In {
            let (value, overflow) = self.relation(left, env, context)?;
            // Likewise it sees that a number is not in a void relation.
            if matches!(self.view.term(left).op, Op::Number(_)) && !self.is_void(left) && self.is_void(right) {
                return Ok(A::Bit::FALSE);
            }
            return self.within(&value, overflow, right, env, context);
        }
        if op == Comparison::Equal {
            let (a, b) = (self.uncast(left, env, context)?, self.uncast(right, env, context)?);
            return self.equality(a, b, context).ok_or_else(|| self.refuse(left, "formulas are compared with `iff`"));
        }
        let ((a, a_overflow), (b, b_overflow)) =
            (self.integer(left, env, context)?, self.integer(right, env, context)?);
        let truth = match op {
            Comparison::Less => self.algebra().less(&a, &b),
            Comparison::Greater => self.algebra().less(&b, &a),
            Comparison::AtMost => !self.algebra().less(&b, &a),
            _ => !self.algebra().less(&a, &b),
        };
        Ok(self.defined(truth, &[a_overflow, b_overflow], context))
    }

    fn equality(&mut self, a: Value<A::Bit>, b: Value<A::Bit>, context: Context) -> Option<A::Bit> {
        if let (Value::Integer(a, a_overflow), Value::Integer(b, b_overflow)) = (&a, &b) {
            let truth = self.algebra().same(a, b);
            return Some(self.defined(truth, &[*a_overflow, *b_overflow], context));
        }
        let ((a, a_overflow), (b, b_overflow)) = (self.as_relation(a)?, self.as_relation(b)?);
        let truth = self.relations().equal(&a, &b);
        Some(self.defined(truth, &[a_overflow, b_overflow], context))
    }

    /// The Analyzer demands a first element of an order on such a signature, but lets other sets be empty.
    fn is_plain_sig(&self, term: TermId) -> bool {
        let Op::Sig(mut sig) = self.view.term(term).op else { return false };
        while let (true, &[only]) = (self.view.sig(sig).is_abstract, &self.view.sig(sig).children[..]) {
            sig = only;
        }
        !sig.is_builtin() && self.view.sig(sig).children.is_empty()
    }

    /// `next` leads from `first` through all of `all`, one at a time.
    fn total_order(
        &mut self,
        all: &Matrix<A::Bit>,
        first: &Matrix<A::Bit>,
        next: &Matrix<A::Bit>,
        needs_first: bool,
    ) -> Outcome<A::Bit> {
        let later = self.closure(next)?;
        let relations = self.relations();
        let (width, previous) = (relations.atom_bits, relations.rotate(next, 1));
        let (after_first, before_first) = (relations.join(first, &later)?, relations.join(next, first)?);
        let (reached, followed) = (relations.union(first, &after_first), relations.join(next, all)?);
        let last = relations.difference(all, &followed);
        let mut each = vec![relations.subset(all, &reached), !relations.algebra.any(before_first.bits())];
        for &(atom, present) in all.cells() {
            for (end, neighbours) in [(first, &previous), (&last, next)] {
                let is_end = self.relations().equal(&Matrix::singleton(1, atom), end);
                let has_one = self.has(Mult::One, neighbours.row(atom, width).iter().map(|cell| cell.1));
                each.push(self.algebra().any([!present, is_end, has_one]));
            }
            each.push(!self.algebra().and(present, later.get(atom << width | atom)));
        }
        if needs_first {
            each.push(self.has(Mult::One, first.bits()));
        }
        Ok(self.algebra().all(each))
    }
}
