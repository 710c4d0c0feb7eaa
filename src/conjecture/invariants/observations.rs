//! The shortest clause that is true of all that has been observed, and false of one more case.
//!
//! Such a clause forbids some of that case's literals to come out so together. Each observation must differ from the
//! case in one of them, so this is a search for the cheapest hitting set.

use rustc_hash::FxHashSet;

use super::Vocabulary;
use crate::logic::Clock;

const WORDS: usize = 8;
pub(super) const MOST_LITERALS: usize = 64 * WORDS;

/// What a variable adds to the cost of a clause.
const VARIABLE_COST: usize = 1;

/// Looking at this many rows takes about as long as one of the solver's propagations.
const ROWS_PER_PROPAGATION: u64 = 16;

/// The truth of each literal, in one state and for one binding of the variables.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Row([u64; WORDS]);

impl Row {
    pub fn of(truths: impl Iterator<Item = bool>) -> Row {
        let mut row = Row::default();
        for (index, truth) in truths.enumerate() {
            row.0[index / 64] |= u64::from(truth) << (index % 64);
        }
        row
    }

    fn has(&self, literal: usize) -> bool {
        self.0[literal / 64] >> (literal % 64) & 1 == 1
    }

    fn combined(mut self, other: &Row, combine: fn(u64, u64) -> u64) -> Row {
        for word in 0..WORDS {
            self.0[word] = combine(self.0[word], other.0[word]);
        }
        self
    }

    fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    fn first(&self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }

    fn remove(&mut self, literal: usize) {
        self.0[literal / 64] &= !(1 << (literal % 64));
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    /// The literals, by their places in a vocabulary, each with a truth. They never have those all together.
    pub forbidden: Vec<(usize, bool)>,
    pub cost: usize,
}

#[derive(Default)]
pub struct Observations {
    rows: Vec<Row>,
    known: FxHashSet<Row>,
}

impl Observations {
    /// Returns whether any of the rows is new.
    pub fn extend(&mut self, rows: impl IntoIterator<Item = Row>) -> bool {
        let before = self.rows.len();
        self.rows.extend(rows.into_iter().filter(|&row| self.known.insert(row)));
        self.rows.len() > before
    }

    /// The cheapest that costs less than `limit`, and has all of the vocabulary's variables.
    pub fn clause_against(
        &self,
        case: Row,
        vocabulary: &Vocabulary,
        most_literals: usize,
        limit: usize,
        clock: &Clock,
    ) -> Option<Clause> {
        if self.known.contains(&case) {
            return None;
        }
        let mut differences: Vec<Row> = self.rows.iter().map(|row| row.combined(&case, |a, b| a ^ b)).collect();
        differences.sort_by_cached_key(Row::count);
        let mut search =
            HittingSets { vocabulary, chosen: Vec::new(), best: None, limit, work: 4 * differences.len() as u64 };
        let cost = VARIABLE_COST * vocabulary.variables.len();
        // The short ones are soon found, and then bound the search for longer ones.
        for literals in 1..=most_literals {
            search.extend(&differences, Row([u64::MAX; WORDS]), literals, cost);
        }
        clock.spend(search.work / ROWS_PER_PROPAGATION);
        let mut literals = search.best?;
        literals.sort_unstable();
        Some(Clause { forbidden: literals.into_iter().map(|it| (it, case.has(it))).collect(), cost: search.limit })
    }
}

struct HittingSets<'a> {
    vocabulary: &'a Vocabulary,
    chosen: Vec<usize>,
    best: Option<Vec<usize>>,
    /// The cost of the best, which another must be under.
    limit: usize,
    /// The rows that have been looked at.
    work: u64,
}

impl HittingSets<'_> {
    /// Adds up to `room` of the `allowed` literals to those that are chosen, which have this cost.
    fn extend(&mut self, differences: &[Row], mut allowed: Row, room: usize, cost: usize) {
        let Some(first) = self.first_missed(differences) else { return self.offer(cost) };
        if room == 0 {
            return;
        }
        let mut choices = allowed.combined(&differences[first], |a, b| a & b);
        let mut rest = &differences[first + 1..];
        // The last literal must hit all that the others have missed.
        while room == 1
            && choices != Row::default()
            && let Some(missed) = self.first_missed(rest)
        {
            choices = choices.combined(&rest[missed], |a, b| a & b);
            rest = &rest[missed + 1..];
        }
        while let Some(literal) = choices.first() {
            let cost = cost + self.vocabulary.literals[literal].cost;
            if cost >= self.limit {
                return;
            }
            choices.remove(literal);
            allowed.remove(literal);
            self.chosen.push(literal);
            self.extend(rest, allowed, room - 1, cost);
            self.chosen.pop();
        }
    }

    fn first_missed(&mut self, differences: &[Row]) -> Option<usize> {
        let missed = differences.iter().position(|row| !self.chosen.iter().any(|&literal| row.has(literal)));
        self.work += 2 + missed.unwrap_or(differences.len()) as u64;
        missed
    }

    fn offer(&mut self, cost: usize) {
        let variables = self.chosen.iter().fold(0, |all, &literal| all | self.vocabulary.literals[literal].variables);
        if !self.chosen.is_empty() && variables.count_ones() as usize == self.vocabulary.variables.len() {
            self.best = Some(self.chosen.clone());
            self.limit = cost;
        }
    }
}
