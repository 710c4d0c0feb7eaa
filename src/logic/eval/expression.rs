//! The meaning of each operator: relational ones here, the others by delegation.

use super::{Context, Env, Eval, Outcome, Overflow, Value, check};
use crate::logic::forecast::Usage;
use crate::logic::{Algebra, Bit, Matrix, Relations};
use crate::model::{FieldId, FuncId, Op, Term, TermId};
use crate::syntax::{Binary, Quantifier, Unary};

impl<A: Algebra> Eval<'_, A> {
    pub(super) fn compute(&mut self, term: &Term, env: &mut Env, context: Context) -> Outcome<Value<A::Bit>> {
        if self.monitor.is_some()
            && let Some(value) = self.by_monitor(term, env, context)?
        {
            return Ok(value);
        }
        let exact = |matrix| Ok(Value::Relation(matrix, Overflow::NONE));
        match (term.op, &term.operands[..]) {
            (Op::Call(func), _) => self.call(func, term, env, context),

            (Op::Let(first), _) => {
                let body = self.enter_let(term, env, context)?;
                let value = self.value(body, env, context.uncached());
                env.0.truncate(first.into());
                value
            }
            _ if term.ty.is_formula() => self.truth(term, env, context).map(Value::Truth),
            (Op::Field(field), _) => {
                let field = self.view.field(field);
                let owner = self.frame().states[0].sigs[field.owner.index()].clone();
                let (value, _) = self.relation(field.bound, &mut Env::default(), context.uncached())?;
                exact(self.relations().product(&owner, &value)?)
            }
            (Op::Text(index), _) => {
                let (frame, text) = (self.frame(), self.view.string(index));
                let atom = frame.scopes.strings.iter().zip(frame.universe.strings()).find(|(other, _)| *other == text);
                exact(Matrix::new(1, atom.map(|(_, atom)| (atom.into(), A::Bit::TRUE))))
            }
            (Op::Iden, _) => exact(self.iden(context)),
            (Op::IntNext, _) => exact(self.successors()),
            (Op::Mult(_) | Op::Exactly, &[operand]) => self.value(operand, env, context),
            (Op::Unary(Unary::Prime), &[operand]) => self.next_relation(operand, env, context),
            (Op::Unary(op @ (Unary::Transpose | Unary::Closure | Unary::ReflexiveClosure)), &[operand]) => {
                let (matrix, overflow) = self.relation(operand, env, context)?;
                let is_iden = op == Unary::ReflexiveClosure && overflow.bit != A::Bit::FALSE && self.is_void(operand);
                let overflow = if is_iden { Overflow::NONE } else { overflow };
                Ok(Value::Relation(self.unary_relation(op, &matrix, context)?, overflow))
            }
            (Op::Comprehension(_), _) => exact(self.comprehension(term, env, context)?),
            (Op::IfElse, &[condition, then, otherwise]) => self.conditional(condition, then, otherwise, env, context),
            (Op::Number(_) | Op::IntMin | Op::IntMax | Op::Quantified(Quantifier::Sum, _), _)
            | (Op::Unary(_) | Op::Binary(Binary::Arithmetic(_)), _) => self.arithmetic(term, env, context),
            (op, &[left, right]) => {
                if let Some(least) = self.least_integer(term) {
                    return Ok(least);
                }
                let mut operand = |id: TermId| match op {
                    Op::Binary(Binary::Union | Binary::Difference) => {
                        let value = self.uncast(id, env, context)?;
                        self.as_relation(value).ok_or_else(|| self.refuse(id, "a set or a relation belongs here"))
                    }
                    _ => self.relation(id, env, context),
                };
                let ((a, a_overflow), (b, b_overflow)) = (operand(left)?, operand(right)?);
                Ok(Value::Relation(self.binary_relation(op, &a, &b)?, self.combined(term, a_overflow, b_overflow)))
            }
            (op, _) => unreachable!("a checked model has no {op:?} to evaluate"),
        }
    }

    pub(super) fn iden(&self, context: Context) -> Matrix<A::Bit> {
        self.frame().states[usize::from(context.time.state)].iden.clone()
    }

    fn unary_relation(&mut self, op: Unary, matrix: &Matrix<A::Bit>, context: Context) -> Outcome<Matrix<A::Bit>> {
        if op == Unary::Transpose {
            return Ok(self.relations().rotate(matrix, 1));
        }
        let closure = self.closure(matrix)?;
        if op == Unary::Closure {
            return Ok(closure);
        }
        let iden = self.iden(context);
        Ok(self.relations().union(&closure, &iden))
    }

    pub(super) fn closure(&mut self, matrix: &Matrix<A::Bit>) -> Outcome<Matrix<A::Bit>> {
        let check = |relations: &Relations<A>| {
            check(Usage::new(relations.algebra.size(), 0, 0), relations.next_need(), self.clock)
        };
        self.interpreter.relations.closure(matrix, check)
    }

    fn binary_relation(&mut self, op: Op, a: &Matrix<A::Bit>, b: &Matrix<A::Bit>) -> Outcome<Matrix<A::Bit>> {
        let relations = self.relations();
        Ok(match op {
            Op::Binary(Binary::Join) => relations.join(a, b)?,
            Op::Binary(Binary::Union) => relations.union(a, b),
            Op::Binary(Binary::Difference) => relations.difference(a, b),
            Op::Binary(Binary::Intersection) => relations.intersection(a, b),
            Op::Binary(Binary::Override) => relations.override_with(a, b),
            Op::Binary(Binary::DomainRestriction) => relations.restrict_domain(a, b),
            Op::Binary(Binary::RangeRestriction) => relations.restrict_range(a, b),
            Op::Arrow(..) | Op::Sequence => relations.product(a, b)?,
            _ => unreachable!("{op:?} is not a relational operator"),
        })
    }

    fn call(&mut self, id: FuncId, call: &Term, env: &mut Env, context: Context) -> Outcome<Value<A::Bit>> {
        let func = &self.view.model[id];
        match (self.enter_call(id, call, env, context)?, func.result) {
            (Some((mut arguments, context)), _) => self.value(func.body, &mut arguments, context),
            (None, None) => Ok(Value::Truth(A::Bit::FALSE)),
            (None, Some(result)) if self.view.term(result).ty.is_int() => Ok(self.literal(0)),
            (None, Some(_)) => {
                Ok(Value::Relation(Matrix::empty(self.relations().arity(call.ty.arity())?), Overflow::NONE))
            }
        }
    }

    fn conditional(
        &mut self,
        condition: TermId,
        then: TermId,
        otherwise: TermId,
        env: &mut Env,
        context: Context,
    ) -> Outcome<Value<A::Bit>> {
        let condition = self.formula(condition, env, context.opaque())?;
        if self.is_computed_integer(then) {
            let ((a, a_overflow), (b, b_overflow)) =
                (self.integer(then, env, context)?, self.integer(otherwise, env, context)?);
            let digits = a.iter().zip(&*b).map(|(&x, &y)| self.algebra().choose(condition, x, y)).collect();
            return Ok(Value::Integer(digits, self.chosen(condition, a_overflow, b_overflow)));
        }
        let ((a, a_overflow), (b, b_overflow)) =
            (self.relation(then, env, context)?, self.relation(otherwise, env, context)?);
        let matrix = self.relations().zip(&a, &b, |algebra, x, y| algebra.choose(condition, x, y));
        Ok(Value::Relation(matrix, Overflow { rank: 0, ..self.chosen(condition, a_overflow, b_overflow) }))
    }

    /// The tuples that a field's bound lets it hold in a state, sorted.
    pub fn possible_tuples(&mut self, field: FieldId, state: usize) -> Outcome<Vec<u64>> {
        let field = self.view.field(field);
        let mut tuples = Vec::new();
        for &(owner, _) in self.frame().states[state].sigs[field.owner.index()].clone().cells() {
            let mut env = Env::default();
            self.bind(&mut env, Matrix::singleton(1, owner));
            let bound = self.relation_at(field.bound, &mut env, state)?;
            let width = self.relations().width(bound.arity);
            tuples.extend(bound.cells().iter().map(|&(tuple, _)| owner << width | tuple));
            self.relations().has_room(tuples.len())?;
        }
        Ok(tuples)
    }
}
