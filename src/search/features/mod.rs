//! What speaks for and against a candidate: its sort, and some numbers with one meaning each.

mod context;
mod likeness;
mod oddities;
mod prior;
mod steps;
mod subjects;

use std::ops::{Index, IndexMut};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use context::Context;
pub use oddities::{is_join_with_no_field, is_mistyped, oddities};
pub use prior::{OMISSION, class};

/// Declares an enum whose variants the table of weights knows by their names.
macro_rules! weighted {
    ($(#[$doc:meta])* $name:ident { $($(#[$own:meta])* $variant:ident,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($(#[$own])* $variant,)+
        }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant,)+];

            pub fn name(self) -> &'static str {
                match self {
                    $($name::$variant => stringify!($variant),)+
                }
            }
        }
    };
}

weighted! {
    /// The sort of correction that a candidate is. Its weight says how often authors need one.
    Sort {
        /// An operator's edit within a formula.
        Token,
        /// Of a line, or of all the lines of a body.
        Deletion,
        /// Lines become the operands of an `or`.
        Alternatives,
        /// An operator's edit of a multiplicity or a qualifier.
        Declaration,
        Retyping,
        NewLine,
        NewFact,
        Copy,
        Premise,
        Scope,
        Hint,
        CommonHint,
        Several,
        Looser,
        Stricter,
        MissingLine,
        MissingFact,
        OtherDeclaration,
    }
}

weighted! {
    Feature {
        /// How seldom people need this very edit: the negated logarithm of its chance among its sort.
        Surprise,
        /// 1 if it writes what no author does on purpose, and -1 if it removes such a thing.
        Oddity,
        /// How many operators it gives a use that have none by their types, as a logarithm.
        Healing,
        /// It puts to use a part of a state machine that nothing uses.
        Enabling,
        /// From -1 to 1: how much more of the next state, or of the first, it leaves free.
        Freedom,
        /// 1 if it makes a formula unlike its siblings, and -1 if it makes the odd one out like them.
        Unlikeness,
        /// It throws away part of a formula that the author wrote.
        Discard,
        /// It edits an assertion or a command.
        OfClaim,
        /// It changes what is being checked, or starts the machine in its goal.
        Begging,
        /// Its line by itself leaves a relation empty.
        Stifling,
        /// From 0 to 1: how far its line speaks of the same relations as the failing assertions.
        Relevance,
        /// It is a fact, and the failing assertions are about what steps do.
        Behavioural,
        /// It is a fact. The share of the passing checks that speak of just what some fact does.
        Habit,
        /// It is a fact. How many different assertions fail, as a logarithm.
        Failing,
        /// It is where actions are put together, and in none of them.
        BetweenActions,
        /// It does not mend every failing test, or breaks another.
        Shortfall,
        /// How far it falls short, times the evidence of so many tests.
        Misfit,
        /// It breaks a test.
        Breaks,
        /// The share that it excludes of the instances that no test has anything against.
        Loss,
        /// It leaves a part of the model dead.
        Kill,
        /// It leaves a part with no effect, or possible only in tiny instances.
        Weakening,
        /// How many checks of health it makes fail, as a logarithm.
        Harm,
        /// The share of the dead parts that it brings to life, unless that is what mending a `run` takes.
        Revival,
        /// How many edits of its line mend every test, as a logarithm. Where nearly any does, none says much.
        Crowding,
    }
}

/// By the name of a feature, a sort or a source. `scripts/fit-weights.py` writes the table.
static TABLE: LazyLock<FxHashMap<&str, f64>> = LazyLock::new(|| {
    let rows = include_str!("weights.tsv").lines().filter_map(|line| line.split_once('\t'));
    rows.filter_map(|(name, weight)| Some((name, weight.parse().ok()?))).collect()
});

/// What the table lacks has no weight.
fn weight_of(name: &str) -> f64 {
    TABLE.get(name).copied().unwrap_or(0.0)
}

static WEIGHTS: LazyLock<Vec<f64>> = LazyLock::new(|| Feature::ALL.iter().map(|it| weight_of(it.name())).collect());

#[derive(Clone, Debug, PartialEq)]
pub struct Features {
    pub sort: Sort,
    /// The code of the operator or the form that made it. Its weight corrects that of the sort.
    pub source: &'static str,
    values: [f64; Feature::ALL.len()],
}

impl Features {
    pub fn new(sort: Sort, source: &'static str) -> Features {
        Features { sort, source, values: [0.0; Feature::ALL.len()] }
    }

    /// Against "none of these", which has the weight 1.
    pub fn weight(&self) -> f64 {
        let weighed: f64 = self.values.iter().zip(&*WEIGHTS).map(|(value, weight)| value * weight).sum();
        (weight_of(self.sort.name()) + weight_of(self.source) + weighed).exp()
    }

    /// Of two edits that are made together.
    pub fn joined(&self, other: &Features) -> Features {
        let values = std::array::from_fn(|index| (self.values[index] + other.values[index]) / 2.0);
        Features { values, ..Features::new(Sort::Several, "") }
    }

    /// Those that are not 0, by their names in the table of weights.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let numbers = Feature::ALL.iter().map(|&feature| (feature.name(), self[feature]));
        let all = [(self.sort.name(), 1.0), (self.source, 1.0)].into_iter().chain(numbers);
        all.filter(|&(name, value)| !name.is_empty() && value != 0.0)
    }
}

impl Index<Feature> for Features {
    type Output = f64;

    fn index(&self, feature: Feature) -> &f64 {
        &self.values[feature as usize]
    }
}

impl IndexMut<Feature> for Features {
    fn index_mut(&mut self, feature: Feature) -> &mut f64 {
        &mut self.values[feature as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_a_weight_for_each_feature_and_sort_and_for_nothing_else_but_sources() {
        let names = Vec::from_iter(Feature::ALL.iter().map(|it| it.name()).chain(Sort::ALL.iter().map(|it| it.name())));
        assert!(names.iter().all(|name| TABLE.contains_key(name)), "{names:?}");
        assert!(
            TABLE.keys().all(|name| names.contains(name) || name.chars().all(|letter| letter.is_ascii_uppercase()))
        );
    }
}
