//! The suspiciousness formulas.

/// A number of tests that fail, and that pass, on the model as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub failing: u32,
    pub passing: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[value(rename_all = "lower")]
pub enum Formula {
    Tarantula,
    #[default]
    Ochiai,
    Op2,
    Barinel,
    DStar,
}

impl Formula {
    pub const ALL: [Formula; 5] = [Formula::Tarantula, Formula::Ochiai, Formula::Op2, Formula::Barinel, Formula::DStar];

    pub fn name(self) -> &'static str {
        match self {
            Formula::Tarantula => "tarantula",
            Formula::Ochiai => "ochiai",
            Formula::Op2 => "op2",
            Formula::Barinel => "barinel",
            Formula::DStar => "dstar",
        }
    }

    /// The score of an element that `hits` of all `tests` cover or kill. It is finite, and 0 unless one fails.
    pub fn score(self, hits: Counts, tests: Counts) -> f64 {
        if hits.failing == 0 {
            return 0.0;
        }
        let [f, p, all_f, all_p] = [hits.failing, hits.passing, tests.failing, tests.passing].map(f64::from);
        match self {
            Formula::Tarantula => (f / all_f) / (f / all_f + p / all_p.max(1.0)),
            Formula::Ochiai => f / (all_f * (f + p)).sqrt(),
            Formula::Op2 => f - p / (all_p + 1.0),
            Formula::Barinel => 1.0 - p / (p + f),
            // No other element can score above F squared.
            Formula::DStar if hits.passing == 0 && hits.failing == tests.failing => f * f + 1.0,
            Formula::DStar => f * f / (p + all_f - f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scores(failing: u32, passing: u32, all_failing: u32, all_passing: u32) -> [f64; 5] {
        let tests = Counts { failing: all_failing, passing: all_passing };
        Formula::ALL.map(|formula| (formula.score(Counts { failing, passing }, tests) * 1000.0).round() / 1000.0)
    }

    #[test]
    fn scores_match_those_worked_out_by_hand() {
        assert_eq!(scores(3, 1, 4, 9), [0.871, 0.75, 2.9, 0.75, 4.5]);
    }

    #[test]
    fn zero_denominators_are_defined() {
        assert_eq!(scores(0, 0, 0, 0), [0.0; 5]);
        assert_eq!(scores(0, 5, 2, 5), [0.0; 5]);
        assert_eq!(scores(2, 0, 2, 0), [1.0, 1.0, 2.0, 1.0, 5.0]);
        assert!(scores(3, 0, 3, 4)[4] > scores(3, 1, 3, 4)[4]);
    }
}
