//! The algebra of many known instances at once: bit `i` of a word is the truth in instance `i`.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::{Algebra, Bit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lane<const WORDS: usize = 2>([u64; WORDS]);

impl<const WORDS: usize> Lane<WORDS> {
    /// The number of instances.
    pub const WIDTH: usize = 64 * WORDS;

    pub fn only(index: usize) -> Self {
        let mut words = [0; WORDS];
        words[index / 64] = 1 << (index % 64);
        Lane(words)
    }

    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn get(self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }
}

impl<const WORDS: usize> Bit for Lane<WORDS> {
    const TRUE: Self = Lane([u64::MAX; WORDS]);
    const FALSE: Self = Lane([0; WORDS]);
}

impl<const WORDS: usize> Not for Lane<WORDS> {
    type Output = Self;

    fn not(self) -> Self {
        Lane(self.0.map(Not::not))
    }
}

macro_rules! wordwise {
    ($($name:ident $method:ident),*) => {$(
        impl<const WORDS: usize> $name for Lane<WORDS> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Lane(std::array::from_fn(|word| self.0[word].$method(other.0[word])))
            }
        }
    )*};
}

wordwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

#[derive(Clone, Copy, Default)]
pub struct Lanes<const WORDS: usize = 2>;

impl<const WORDS: usize> Algebra for Lanes<WORDS> {
    type Bit = Lane<WORDS>;

    fn and(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit {
        a & b
    }

    fn all(&mut self, bits: impl IntoIterator<Item = Self::Bit>) -> Self::Bit {
        bits.into_iter().fold(Lane::TRUE, BitAnd::bitand)
    }

    fn choose(&mut self, condition: Self::Bit, then: Self::Bit, otherwise: Self::Bit) -> Self::Bit {
        condition & then | !condition & otherwise
    }

    fn unknown(&mut self) -> Option<Self::Bit> {
        None
    }

    fn size(&self) -> usize {
        0
    }

    fn never_two(&mut self, bits: impl IntoIterator<Item = Self::Bit>) -> bool {
        self.at_most_one(bits) == Lane::TRUE
    }

    fn at_most_one(&mut self, bits: impl IntoIterator<Item = Self::Bit>) -> Self::Bit {
        let step = |(seen, twice), bit| (seen | bit, twice | seen & bit);
        !bits.into_iter().fold((Lane::FALSE, Lane::FALSE), step).1
    }
}
