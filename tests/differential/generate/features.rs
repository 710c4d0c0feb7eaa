//! The parts of the language that a model may or may not use.

use std::fmt;

bitflags::bitflags! {
    /// With none, a model has plain signatures and fields, set operators, joins and first-order logic.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Features: u32 {
        /// `extends`, `abstract` and signature multiplicities.
        const HIERARCHY = 1;
        /// Signatures declared with `in` or `=`.
        const SUBSETS = 1 << 1;
        const ENUMS = 1 << 2;
        /// Multiplicities on arrows.
        const ARROWS = 1 << 3;
        const DISJ = 1 << 4;
        /// Field bounds that mention `this` or other fields.
        const DEPENDENT = 1 << 5;
        const APPENDED = 1 << 6;
        const OVERLOADING = 1 << 7;
        /// Predicates, functions and receivers.
        const CALLS = 1 << 8;
        const MACROS = 1 << 9;
        const LET = 1 << 10;
        const COMPREHENSIONS = 1 << 11;
        const CONDITIONALS = 1 << 12;
        const HIGHER_ORDER = 1 << 13;
        const CLOSURES = 1 << 14;
        /// `<:`, `:>` and `++`.
        const RESTRICTIONS = 1 << 15;
        /// `univ`, `iden` and sets of mixed types.
        const UNIVERSE = 1 << 16;
        /// `Int`, literals, comparisons, `#` and bit widths.
        const INTEGERS = 1 << 17;
        /// Arithmetic, shifts and `sum`. Needs `INTEGERS`.
        const ARITHMETIC = 1 << 18;
        const SEQ = 1 << 19;
        const STRINGS = 1 << 20;
        const ORDERING = 1 << 21;
        /// The other `util` modules.
        const LIBRARY = 1 << 22;
        /// `var`, primes, future operators and `steps`.
        const TEMPORAL = 1 << 23;
        /// Needs `TEMPORAL`.
        const PAST = 1 << 24;
        /// Scopes for single signatures.
        const SCOPES = 1 << 25;
        /// Commands that fix every signature and field, as unit tests do.
        const PINNED = 1 << 26;
        /// No parentheses but those that precedence requires.
        const PRECEDENCE = 1 << 27;
    }
}

impl Features {
    /// A feature is absent from many models, so that a fault in one does not hide the others.
    pub(super) fn draw(rng: &mut fastrand::Rng, allowed: Features) -> Features {
        let odds = |feature| match feature {
            Features::SEQ | Features::STRINGS | Features::ENUMS | Features::TEMPORAL | Features::LIBRARY => 30,
            Features::HIERARCHY | Features::ARITHMETIC | Features::PAST | Features::SCOPES => 70,
            _ => 50,
        };
        let mut drawn = allowed & Features::all().iter().filter(|&feature| rng.u32(..100) < odds(feature)).collect();
        for (feature, needed) in [(Features::ARITHMETIC, Features::INTEGERS), (Features::PAST, Features::TEMPORAL)] {
            if !drawn.contains(needed) {
                drawn -= feature;
            }
        }
        drawn
    }
}

impl fmt::Display for Features {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.iter_names().map(|(name, _)| name.to_lowercase()).collect::<Vec<_>>().join(","))
    }
}
