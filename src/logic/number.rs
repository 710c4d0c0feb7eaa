//! Two's-complement arithmetic on bits, least significant first. Each operation also says when it overflows.

use smallvec::SmallVec;

use super::matrix::Cell;
use super::{Algebra, Bit, Bits};
use crate::syntax::Arithmetic;

pub type Digits<B> = SmallVec<[B; 6]>;

/// A result, wrapped to the width of the operands, and whether wrapping changed it.
pub type Wrapped<B> = (Digits<B>, B);

/// `value` where `present`, else 0.
pub fn constant<B: Bit>(value: i64, width: usize, present: B) -> Digits<B> {
    (0..width).map(|place| if value >> place.min(63) & 1 == 1 { present } else { B::FALSE }).collect()
}

fn sign<B: Bit>(a: &[B]) -> B {
    a.last().copied().unwrap_or(B::FALSE)
}

fn extend<B: Bit>(a: &[B], width: usize, filler: B) -> Digits<B> {
    a.iter().copied().chain(std::iter::repeat(filler)).take(width).collect()
}

pub trait Numbers: Algebra + Sized {
    fn add_with_carry(&mut self, a: &[Self::Bit], b: &[Self::Bit], mut carry: Self::Bit) -> Digits<Self::Bit> {
        let digit = |(&x, &y)| {
            let differ = self.xor(x, y);
            let sum = self.xor(differ, carry);
            carry = self.choose(differ, carry, x);
            sum
        };
        a.iter().zip(b).map(digit).collect()
    }

    /// `a + b`, or `a - b`.
    fn add(&mut self, a: &[Self::Bit], b: &[Self::Bit], subtract: bool) -> Wrapped<Self::Bit> {
        let b: Digits<_> = b.iter().map(|&bit| if subtract { !bit } else { bit }).collect();
        let sum = self.add_with_carry(a, &b, Self::Bit::constant(subtract));
        let (above, below) = (self.all([!sign(a), !sign(&b), sign(&sum)]), self.all([sign(a), sign(&b), !sign(&sum)]));
        let overflow = self.or(above, below);
        (sum, overflow)
    }

    fn truncate(&mut self, wide: &[Self::Bit], width: usize) -> Wrapped<Self::Bit> {
        let narrow = extend(wide, width, sign(wide));
        let lost: Bits<_> = wide.iter().skip(width).map(|&bit| self.xor(bit, sign(&narrow))).collect();
        (narrow, self.any(lost))
    }

    /// The exact sum, added as a balanced tree. Each level is one digit wider.
    fn total(&mut self, terms: &[Digits<Self::Bit>], signed: bool) -> Digits<Self::Bit> {
        if terms.len() < 2 {
            return terms.first().cloned().unwrap_or_default();
        }
        let halves = terms.split_at(terms.len() / 2);
        let (a, b) = (self.total(halves.0, signed), self.total(halves.1, signed));
        let widen =
            |x: &[Self::Bit]| extend(x, a.len().max(b.len()) + 1, if signed { sign(x) } else { Self::Bit::FALSE });
        self.add_with_carry(&widen(&a), &widen(&b), Self::Bit::FALSE)
    }

    fn count(&mut self, bits: impl Iterator<Item = Self::Bit>, width: usize) -> Wrapped<Self::Bit> {
        let ones: Vec<Digits<_>> = bits.map(|bit| Digits::from_elem(bit, 1)).collect();
        let total = self.total(&ones, false);
        let too_large = total.iter().skip(width.saturating_sub(1)).copied();
        (extend(&total, width, Self::Bit::FALSE), self.any(too_large))
    }

    /// The sum of a set whose cells are the integers from the least up, within one aligned block of `span` of them.
    /// As in the Analyzer, the halves of the range are summed apart, and a partial sum can overflow.
    fn sum_of_set(&mut self, cells: &[Cell<Self::Bit>], span: u64, width: usize) -> Wrapped<Self::Bit> {
        let least = -(1 << width) / 2;
        match *cells {
            [] => (constant(0, width, Self::Bit::FALSE), Self::Bit::FALSE),
            [(atom, bit)] => (constant(least + atom as i64, width, bit), Self::Bit::FALSE),
            _ => {
                let (low, high) = cells.split_at(cells.partition_point(|&(atom, _)| atom & (span / 2) == 0));
                let ((a, a_over), (b, b_over)) =
                    (self.sum_of_set(low, span / 2, width), self.sum_of_set(high, span / 2, width));
                let (sum, over) = self.add(&a, &b, false);
                (sum, self.any([a_over, b_over, over]))
            }
        }
    }

    /// The member of a set of integers that has at most one, or 0.
    fn member_of_set(&mut self, cells: &[Cell<Self::Bit>], width: usize) -> Digits<Self::Bit> {
        let least = -(1 << width) / 2;
        let digit =
            |place| self.any(cells.iter().filter(|cell| (least + cell.0 as i64) >> place & 1 == 1).map(|cell| cell.1));
        (0..width).map(digit).collect()
    }

    /// The number as a set, in the numbering of [`sum_of_set`](Self::sum_of_set); empty unless `present`.
    fn to_set(&mut self, a: &[Self::Bit], present: Self::Bit) -> Vec<Cell<Self::Bit>> {
        let mut cells = if a.is_empty() { Vec::new() } else { vec![(0, present)] };
        for (place, &digit) in a.iter().enumerate().rev() {
            let digit = if place + 1 == a.len() { !digit } else { digit };
            let halves =
                |(prefix, bit): Cell<_>| [(2 * prefix, self.and(bit, !digit)), (2 * prefix + 1, self.and(bit, digit))];
            cells = cells.into_iter().flat_map(halves).filter(|cell| cell.1 != Self::Bit::FALSE).collect();
        }
        cells
    }

    fn same(&mut self, a: &[Self::Bit], b: &[Self::Bit]) -> Self::Bit {
        let each: Bits<_> = a.iter().zip(b).map(|(&x, &y)| self.iff(x, y)).collect();
        self.all(each)
    }

    fn less(&mut self, a: &[Self::Bit], b: &[Self::Bit]) -> Self::Bit {
        a.iter().zip(b).enumerate().fold(Self::Bit::FALSE, |below, (place, (&x, &y))| {
            let differ = self.xor(x, y);
            self.choose(differ, if place + 1 == a.len() { x } else { y }, below)
        })
    }

    fn pick(&mut self, condition: Self::Bit, a: &[Self::Bit], b: &[Self::Bit]) -> Digits<Self::Bit> {
        a.iter().zip(b).map(|(&x, &y)| self.choose(condition, x, y)).collect()
    }

    fn negate_if(&mut self, condition: Self::Bit, a: &[Self::Bit]) -> Digits<Self::Bit> {
        let flipped: Digits<_> = a.iter().map(|&bit| self.xor(bit, condition)).collect();
        self.add_with_carry(&flipped, &constant(0, a.len(), Self::Bit::FALSE), condition)
    }

    fn multiply(&mut self, a: &[Self::Bit], b: &[Self::Bit]) -> Wrapped<Self::Bit> {
        let wide = extend(a, 2 * a.len(), sign(a));
        let mut product = constant(0, wide.len(), Self::Bit::FALSE);
        for (place, &digit) in b.iter().enumerate() {
            let shifted = std::iter::repeat_n(Self::Bit::FALSE, place).chain(wide.iter().copied()).take(wide.len());
            let partial: Digits<_> = shifted.map(|bit| self.and(bit, digit)).collect();
            product = self.add(&product, &partial, place + 1 == b.len()).0;
        }
        self.truncate(&product, a.len())
    }

    /// Rounds towards zero. Where overflow is allowed, `a / 0` is minus the sign of `a` and leaves the remainder `a`.
    fn divide(&mut self, a: &[Self::Bit], b: &[Self::Bit], want_remainder: bool) -> Wrapped<Self::Bit> {
        let width = a.len();
        let (dividend, divisor) = (self.negate_if(sign(a), a), self.negate_if(sign(b), b));
        let divisor = extend(&divisor, width + 1, Self::Bit::FALSE);
        let (mut remainder, mut quotient) = (constant(0, width + 1, Self::Bit::FALSE), Digits::new());
        for &digit in dividend.iter().rev() {
            remainder.pop();
            remainder.insert(0, digit);
            let reduced = self.add(&remainder, &divisor, true).0;
            quotient.insert(0, !sign(&reduced));
            remainder = self.pick(sign(&reduced), &remainder, &reduced);
        }
        let by_zero = !self.any(b.iter().copied());
        if want_remainder {
            return (self.negate_if(sign(a), &remainder[..width]), by_zero);
        }
        let (negative, nonzero) = (self.xor(sign(a), sign(b)), self.any(a.iter().copied()));
        let quotient: Digits<_> =
            self.negate_if(negative, &quotient).into_iter().map(|bit| self.and(bit, nonzero)).collect();
        let least_by_minus_one = self.all([sign(a), sign(b), sign(&quotient)]);
        (quotient, self.or(by_zero, least_by_minus_one))
    }

    /// Shifts by the low digits of `amount`, as many as it takes to count the places of `a`.
    fn shift(&mut self, a: &[Self::Bit], amount: &[Self::Bit], op: Arithmetic) -> Wrapped<Self::Bit> {
        let (width, mut shifted, mut lost) = (a.len(), Digits::from_slice(a), Bits::new());
        let filler = if op == Arithmetic::ShiftRightSigned { sign(a) } else { Self::Bit::FALSE };
        for (place, &digit) in amount.iter().enumerate() {
            let distance = (1 << place).min(width);
            let (moved, overflow) = if op == Arithmetic::ShiftLeft {
                let wide: Digits<_> =
                    std::iter::repeat_n(Self::Bit::FALSE, distance).chain(shifted.iter().copied()).collect();
                self.truncate(&wide, width)
            } else {
                (extend(&shifted[distance..], width, filler), Self::Bit::FALSE)
            };
            lost.push(self.and(digit, overflow));
            if distance < width {
                shifted = self.pick(digit, &moved, &shifted);
            }
        }
        (shifted, self.any(lost))
    }

    fn calculate(&mut self, op: Arithmetic, a: &[Self::Bit], b: &[Self::Bit]) -> Wrapped<Self::Bit> {
        match op {
            Arithmetic::Add | Arithmetic::Subtract => self.add(a, b, op == Arithmetic::Subtract),
            Arithmetic::Multiply => self.multiply(a, b),
            Arithmetic::Divide | Arithmetic::Remainder => self.divide(a, b, op == Arithmetic::Remainder),
            Arithmetic::ShiftLeft | Arithmetic::ShiftRightSigned | Arithmetic::ShiftRightUnsigned => {
                self.shift(a, b, op)
            }
        }
    }
}

impl<A: Algebra> Numbers for A {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{Lane, Lanes};

    fn read((digits, overflow): Wrapped<Lane>) -> (i64, bool) {
        let unsigned: i64 = digits.iter().enumerate().map(|(place, bit)| i64::from(bit.get(0)) << place).sum();
        (unsigned << (64 - digits.len()) >> (64 - digits.len()), overflow.get(0))
    }

    #[test]
    fn arithmetic_agrees_with_the_machine_on_every_pair() {
        for width in 1..=5 {
            let range = -(1i64 << (width - 1))..1 << (width - 1);
            let wrap = |exact: i64| (exact << (64 - width) >> (64 - width), !range.contains(&exact));
            for (a, b) in range.clone().flat_map(|a| range.clone().map(move |b| (a, b))) {
                let (x, y) = (constant(a, width, Lane::TRUE), constant(b, width, Lane::TRUE));
                let run = |op| read(Lanes.calculate(op, &x, &y));
                assert_eq!(run(Arithmetic::Add), wrap(a + b), "{a} + {b}");
                assert_eq!(run(Arithmetic::Subtract), wrap(a - b), "{a} - {b}");
                assert_eq!(run(Arithmetic::Multiply), wrap(a * b), "{a} * {b}");
                assert_eq!(
                    run(Arithmetic::Divide),
                    if b == 0 { (wrap(-a.signum()).0, true) } else { wrap(a / b) },
                    "{a} / {b}"
                );
                assert_eq!(run(Arithmetic::Remainder), if b == 0 { (a, true) } else { wrap(a % b) }, "{a} % {b}");
                assert_eq!(Lanes.less(&x, &y).get(0), a < b, "{a} < {b}");
                if (0..width as i64).contains(&b) {
                    assert_eq!(run(Arithmetic::ShiftLeft), wrap(a << b), "{a} << {b}");
                    assert_eq!(run(Arithmetic::ShiftRightSigned), wrap(a >> b), "{a} >> {b}");
                }
            }
        }
    }

    #[test]
    fn a_count_overflows_past_the_largest_integer() {
        let count = |n| read(Lanes::<2>.count(std::iter::repeat_n(Lane::TRUE, n), 4));
        assert_eq!([count(0), count(7), count(8), count(17)], [(0, false), (7, false), (-8, true), (1, true)]);
    }
}
