//! How likely a surprise is to be unwanted: a logistic model, whose weights `scripts/learn-review` fits.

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

/// The examples are facts that were left out, and tell nothing of steps, so these odds are set and not fitted. An action
/// that changes what it does not mention is nearly always a fault, and a machine that ends often is none.
const OF_STEPS: [(ShapeKind, f64); 3] =
    [(ShapeKind::Frame, 9.0), (ShapeKind::OnlyGrows, 4.0), (ShapeKind::NotStuck, 1.5)];

pub fn log_odds(kind: ShapeKind, features: &[&'static str]) -> f64 {
    if let Some(&(_, odds)) = OF_STEPS.iter().find(|(own, _)| *own == kind) {
        return odds;
    }
    let keys = features.iter().flat_map(|&feature| [("*", feature), (kind.name(), feature)]);
    keys.filter_map(|key| WEIGHTS.get(&key)).sum()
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
        let odds = |features: &[&'static str]| log_odds(ShapeKind::Unshared, &[&["always", "one"], features].concat());
        assert!(odds(&["to-value", "named-as-key"]) > odds(&["to-constants"]));
    }
}
