//! `value in bound`, where the bound may have multiplicities.

use super::{Context, Env, Eval, Outcome, Overflow};
use crate::logic::matrix::low_bits;
use crate::logic::{Algebra, Bit, Bits, Matrix};
use crate::model::{Op, TermId};
use crate::syntax::{Mult, deeper};

/// An arrow that has a multiplicity somewhere in it.
struct Arrow<B> {
    sides: [Side<B>; 2],
    gapless: bool,
}

struct Side<B> {
    tuples: Matrix<B>,
    mult: Mult,
    inner: Option<Box<Arrow<B>>>,
}

impl<A: Algebra> Eval<'_, A> {
    pub(super) fn has(&mut self, mult: Mult, bits: impl Iterator<Item = A::Bit> + Clone) -> A::Bit {
        let algebra = self.algebra();
        match mult {
            Mult::Set => A::Bit::TRUE,
            Mult::Some => algebra.any(bits),
            Mult::Lone => algebra.at_most_one(bits),
            Mult::One => {
                let (some, lone) = (algebra.any(bits.clone()), algebra.at_most_one(bits));
                algebra.and(some, lone)
            }
        }
    }

    pub(super) fn within(
        &mut self,
        value: &Matrix<A::Bit>,
        overflow: Overflow<A::Bit>,
        bound: TermId,
        env: &mut Env,
        context: Context,
    ) -> Outcome<A::Bit> {
        let (tuples, bound_overflow) = self.relation(bound, env, context)?;
        let truth = self.fits(value, &tuples, bound, env, context)?;
        Ok(self.defined(truth, &[overflow, bound_overflow], context))
    }

    /// Whether a value lies within `tuples`, the value of `bound`, and has the bound's multiplicities.
    pub(super) fn fits(
        &mut self,
        value: &Matrix<A::Bit>,
        tuples: &Matrix<A::Bit>,
        bound: TermId,
        env: &mut Env,
        context: Context,
    ) -> Outcome<A::Bit> {
        let term = self.view.term(bound);
        let mult = match term.op {
            Op::Exactly => return Ok(self.relations().equal(value, tuples)),
            Op::Mult(mult) => mult,
            _ => Mult::Set,
        };
        let side = Side { inner: self.arrow(bound, env, context)?, tuples: tuples.clone(), mult };
        let (contained, shaped) = (self.relations().subset(value, tuples), self.conforms(value, &side)?);
        Ok(self.algebra().and(contained, shaped))
    }

    fn arrow(&mut self, id: TermId, env: &mut Env, context: Context) -> Outcome<Option<Box<Arrow<A::Bit>>>> {
        let term = self.view.term(id);
        let mults = match term.op {
            Op::Arrow(left, right) => [left, right],
            Op::Sequence => [Mult::Set, Mult::Lone],
            _ => return Ok(None),
        };
        let (left, right) = (term.operands[0], term.operands[1]);
        let (left_inner, right_inner) =
            (deeper(|| self.arrow(left, env, context))?, deeper(|| self.arrow(right, env, context))?);
        if mults == [Mult::Set; 2] && left_inner.is_none() && right_inner.is_none() {
            return Ok(None);
        }
        let left = Side { tuples: self.relation(left, env, context)?.0, mult: mults[0], inner: left_inner };
        let right = Side { tuples: self.relation(right, env, context)?.0, mult: mults[1], inner: right_inner };
        Ok(Some(Box::new(Arrow { sides: [left, right], gapless: term.op == Op::Sequence })))
    }

    /// Whether a value that lies within a side has that side's multiplicities.
    fn conforms(&mut self, value: &Matrix<A::Bit>, side: &Side<A::Bit>) -> Outcome<A::Bit> {
        let mut each = Bits::from_elem(self.has(side.mult, value.bits()), 1);
        if let Some(arrow) = &side.inner {
            let [left, right] = &arrow.sides;
            let turned = self.relations().rotate(value, right.tuples.arity);
            each.push(self.each_image_conforms(value, left, right)?);
            each.push(self.each_image_conforms(&turned, right, left)?);
            if arrow.gapless {
                let indices = self.relations().domain(value);
                let zero = u64::from(self.frame().universe.ints().end / 2);
                for &(index, used) in indices.cells().iter().filter(|cell| cell.0 > zero) {
                    each.push(self.algebra().implies(used, indices.get(index - 1)));
                }
            }
        }
        Ok(self.algebra().all(each))
    }

    /// For each tuple of `from`, what follows it in `value` conforms to `to`.
    fn each_image_conforms(
        &mut self,
        value: &Matrix<A::Bit>,
        from: &Side<A::Bit>,
        to: &Side<A::Bit>,
    ) -> Outcome<A::Bit> {
        if to.mult == Mult::Set && to.inner.is_none() {
            return Ok(A::Bit::TRUE);
        }
        let (mut each, width) = (Bits::new(), self.relations().width(to.tuples.arity));
        for &(tuple, mut present) in from.tuples.cells() {
            self.poll()?;
            if from.inner.is_some() {
                // The Analyzer asks whether the tuple alone is `in` its side, multiplicities and all.
                let alone = self.conforms(&Matrix::singleton(from.tuples.arity, tuple), from)?;
                present = self.algebra().and(present, alone);
            }
            let image = value.row(tuple, width).iter().map(|&(whole, bit)| (whole & low_bits(width), bit));
            let conforms = self.conforms(&Matrix::new(to.tuples.arity, image), to)?;
            each.push(self.algebra().implies(present, conforms));
        }
        Ok(self.algebra().all(each))
    }
}
