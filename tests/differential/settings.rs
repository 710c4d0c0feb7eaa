//! What the environment asks for.

use std::env;
use std::ops::Range;
use std::path::PathBuf;

use crate::generate::Features;

pub struct Settings {
    pub oracle: PathBuf,
    pub binary: PathBuf,
    pub seeds: Vec<u64>,
    pub features: Features,
    pub most_shrunk: usize,
}

impl Settings {
    pub fn from_environment() -> Settings {
        let text = |name, default: &str| env::var(name).unwrap_or_else(|_| default.to_owned());
        Settings {
            oracle: env::var_os("ASSAY_ORACLE")
                .expect("ASSAY_ORACLE must name the script that runs the Analyzer")
                .into(),
            binary: text("ASSAY_BINARY", env!("CARGO_BIN_EXE_assay")).into(),
            seeds: parse_seeds(&text("ASSAY_SEEDS", "0..50")).expect("ASSAY_SEEDS must be such as 0..50 or 7,12"),
            features: parse_features(&text("ASSAY_FEATURES", "")).unwrap_or_else(|error| panic!("{error}")),
            most_shrunk: text("ASSAY_SHRINK", "10").parse().expect("ASSAY_SHRINK must be a number"),
        }
    }
}

/// Seeds and ranges of them, with commas between.
fn parse_seeds(text: &str) -> Option<Vec<u64>> {
    let part = |part: &str| match part.split_once("..") {
        Some((from, to)) => Some(from.parse().ok()?..to.parse().ok()?).filter(|seeds| !seeds.is_empty()),
        None => part.parse().ok().map(|seed: u64| seed..seed + 1),
    };
    let ranges: Option<Vec<Range<u64>>> = text.split(',').map(part).collect();
    Some(ranges?.into_iter().flatten().collect())
}

/// `a,b` allows only those, `-a,-b` all but those.
fn parse_features(text: &str) -> Result<Features, String> {
    let (mut allowed, mut forbidden) = (None, Features::empty());
    for word in text.split(',').map(str::trim).filter(|word| !word.is_empty()) {
        let name = word.trim_start_matches('-');
        let feature = Features::from_name(&name.to_uppercase())
            .ok_or_else(|| format!("ASSAY_FEATURES: `{name}` is none of {}", Features::all()))?;
        if word.starts_with('-') {
            forbidden |= feature;
        } else {
            *allowed.get_or_insert(Features::empty()) |= feature;
        }
    }
    Ok(allowed.unwrap_or(Features::all()) - forbidden)
}

#[test]
fn seeds_are_listed_or_in_ranges_that_are_not_empty() {
    assert_eq!(parse_seeds("3..5,9"), Some(vec![3, 4, 9]));
    assert_eq!(parse_seeds("7..7"), None);
    assert_eq!(parse_seeds(""), None);
}

#[test]
fn features_are_listed_or_excluded() {
    assert_eq!(parse_features(""), Ok(Features::all()));
    assert_eq!(parse_features("seq, higher_order"), Ok(Features::SEQ | Features::HIGHER_ORDER));
    assert_eq!(parse_features("-seq"), Ok(Features::all() - Features::SEQ));
    assert!(parse_features("sek").unwrap_err().contains("`sek`"));
}
