//! Formulas without connectives over the known expressions, smallest first.

use std::ops::ControlFlow;

use super::expressions::Expressions;
use super::points::{Points, Value};
use crate::logic::{Bit, Budget};
use crate::suite::{Cancelled, in_time};
use crate::syntax::build::{binary, unary};
use crate::syntax::{Binary, Comparison, Draft, Unary};

#[derive(Clone, Copy)]
enum Claim {
    /// Of one expression, or of the intersection of two.
    Count(Unary),
    Compare(Comparison),
}

#[derive(Clone, Copy)]
pub struct Atom {
    claim: Claim,
    negated: bool,
    left: u32,
    right: Option<u32>,
    pub size: u8,
}

impl Atom {
    pub fn negation(self) -> Atom {
        Atom { negated: !self.negated, ..self }
    }

    pub fn draft(self, known: &Expressions) -> Draft {
        let left = known.draft(self.left as usize);
        let right = self.right.map(|index| known.draft(index as usize));
        match (self.claim, right) {
            (Claim::Compare(op), Some(right)) => binary(Binary::Compare(op, self.negated), left, right),
            (Claim::Compare(_), None) => left,
            (Claim::Count(op), right) => {
                let set = right.into_iter().fold(left, |left, right| binary(Binary::Intersection, left, right));
                match (op, self.negated) {
                    (_, false) => unary(op, set),
                    (Unary::Some, true) => unary(Unary::No, set),
                    _ => unary(Unary::Not, unary(op, set)),
                }
            }
        }
    }
}

/// Where a set has a tuple, and where it has two.
fn count(bits: impl Iterator<Item = Points>) -> (Points, Points) {
    bits.fold((Points::FALSE, Points::FALSE), |(once, twice), bit| (once | bit, twice | once & bit))
}

/// Where `a` has a tuple that `b` lacks.
fn exceeds(a: &Value, b: &Value) -> Points {
    a.cells().iter().fold(Points::FALSE, |found, &(tuple, bit)| found | bit & !b.get(tuple))
}

/// Visits atoms, each with the points where it holds, until `pairs` pairs of expressions have been compared.
/// It leaves their negations to the visitor.
pub fn each_atom(
    known: &Expressions,
    mut pairs: usize,
    budget: &Budget,
    mut visit: impl FnMut(Atom, Points) -> ControlFlow<()>,
) -> Result<(), Cancelled> {
    let largest = known.all.last().map_or(0, |last| last.size);
    let mut all = |size: usize, left: usize, right: Option<usize>, claims: &[(Claim, Points)]| {
        let right = right.map(|right| right as u32);
        let atom = |claim| Atom { claim, negated: false, left: left as u32, right, size: size as u8 };
        claims.iter().try_for_each(|&(claim, holds)| visit(atom(claim), holds))
    };
    let counts = |(once, twice): (Points, Points)| {
        [(Unary::Some, once), (Unary::Lone, !twice), (Unary::One, once & !twice)]
            .map(|(op, holds)| (Claim::Count(op), holds))
    };
    for size in 2..=2 * largest + 1 {
        for only in known.of_size(size - 1) {
            if all(size, only, None, &counts(count(known.all[only].value.bits()))).is_break() {
                return Ok(());
            }
        }
        for small in 1..=(size - 1) / 2 {
            for left in known.of_size(small) {
                in_time(budget)?;
                let a = &known.all[left];
                for right in known.of_size(size - 1 - small).filter(|&right| right > left) {
                    let b = &known.all[right];
                    if !known.may_overlap(a, b) {
                        continue;
                    }
                    let within = !exceeds(&a.value, &b.value);
                    let around = !exceeds(&b.value, &a.value);
                    let shared = count(a.value.cells().iter().map(|&(tuple, bit)| bit & b.value.get(tuple)));
                    let inclusion = Claim::Compare(Comparison::In);
                    let equality = Claim::Compare(Comparison::Equal);
                    pairs = pairs.saturating_sub(1);
                    if all(size, left, Some(right), &[(equality, within & around), (inclusion, within)]).is_break()
                        || all(size, right, Some(left), &[(inclusion, around)]).is_break()
                        || all(size + 1, left, Some(right), &counts(shared)).is_break()
                        || pairs == 0
                    {
                        return Ok(());
                    }
                }
            }
        }
    }
    Ok(())
}
