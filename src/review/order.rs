//! How likely a surprise is to be unwanted: a linear model, whose weights `scripts/learn-review` fits.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::conjecture::ShapeKind;

/// Rows of a kind, a feature and a weight. The kind `*` stands for every kind.
const TABLE: &str = include_str!("order.tsv");

static WEIGHTS: LazyLock<FxHashMap<(&str, &str), f64>> = LazyLock::new(|| TABLE.lines().filter_map(row).collect());

fn row(line: &str) -> Option<((&str, &str), f64)> {
    let mut cells = line.split('\t');
    Some(((cells.next()?, cells.next()?), cells.next()?.parse().ok()?))
}

fn weight(kind: &str, feature: &str) -> f64 {
    WEIGHTS.get(&(kind, feature)).copied().unwrap_or(0.0)
}

/// As the table has it.
pub fn key(kind: ShapeKind) -> String {
    format!("{kind:?}")
}

pub fn log_odds(kind: ShapeKind, features: &[(&'static str, f64)]) -> f64 {
    let kind = key(kind);
    features.iter().map(|&(feature, value)| value * (weight("*", feature) + weight(&kind, feature))).sum()
}

/// What each listed surprise adds to the others of its kind. A reader who has passed over two orphans will pass over
/// the third.
pub fn repetition() -> f64 {
    weight("*", "repeated")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_of_the_table_is_read() {
        assert_eq!(WEIGHTS.len(), TABLE.lines().filter(|line| !line.starts_with('#')).count());
    }

    #[test]
    fn a_shared_key_is_likelier_unwanted_than_a_shared_constant() {
        let odds = |features: &[&'static str]| {
            log_odds(ShapeKind::Unshared, &Vec::from_iter(features.iter().map(|&feature| (feature, 1.0))))
        };
        assert!(odds(&["to-value", "named-as-key"]) > odds(&["to-constants"]));
    }
}
