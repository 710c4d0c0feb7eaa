//! How often people need each kind of edit, as counted from students' wrong formulas and their own corrections.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::model::Model;
use crate::mutate::Operator;
use crate::mutate::names::variables;
use crate::syntax::{Draft, Kind, NodeId};
use crate::trial::Change;

/// The row for a correction that only adds conjuncts.
pub const OMISSION: &str = "omission";

/// The row for all edits together.
const ALL: &str = "all";

/// A kind that has been possible this often weighs as much as the wider kind that it belongs to.
const SMOOTHING: f64 = 200.0;

/// For each kind: how often an edit of it was the correction, and how many such edits were possible.
/// `scripts/learn-prior` writes the table.
static COUNTS: LazyLock<FxHashMap<String, (f64, f64)>> = LazyLock::new(|| {
    let mut counts = FxHashMap::<String, (f64, f64)>::default();
    for line in include_str!("prior.tsv").lines().filter(|line| !line.starts_with('#')) {
        let [class, made, possible] = Vec::from_iter(line.split('\t'))[..] else { continue };
        let wider = class.split_once(' ').map(|(operator, _)| operator);
        for key in [class].into_iter().chain(wider).chain((class != OMISSION).then_some(ALL)) {
            let known = counts.entry(key.to_owned()).or_default();
            known.0 += made.parse().unwrap_or(0.0);
            known.1 += possible.parse().unwrap_or(0.0);
        }
    }
    counts
});

/// An edit's operator, and the signs or the sorts of name that it changes: `QOR some all`, `NAM field field`.
pub fn class(model: &Model, operator: &Operator, (node, draft): &Change) -> String {
    let old = &model.ast[*node];
    let operator = operator.name;
    match draft {
        Draft::New(new, parts) if parts.contains(&Draft::Keep(*node)) => format!("{operator} . {}", new.symbol()),
        Draft::New(Kind::Name(new), _) => match &old.kind {
            Kind::Name(old) => format!("{operator} {} {}", sort_of(model, *node, old), sort_of(model, *node, new)),
            _ => format!("{operator} . ."),
        },
        Draft::New(new, _) => format!("{operator} {} {}", old.kind.symbol(), new.symbol()),
        Draft::Keep(_) => format!("{operator} {} .", old.kind.symbol()),
    }
}

/// What a name stands for where an edit is made.
fn sort_of(model: &Model, node: NodeId, name: &str) -> &'static str {
    if variables(model, node).iter().any(|variable| variable.name == name) {
        "variable"
    } else if model.sigs.iter().any(|sig| sig.name == name) {
        "signature"
    } else if model.fields.iter().any(|field| field.name == name) {
        "field"
    } else {
        "function"
    }
}

fn rate(key: &str, wider: f64) -> f64 {
    let (made, possible) = COUNTS.get(key).copied().unwrap_or_default();
    (made + SMOOTHING * wider) / (possible + SMOOTHING)
}

/// The negated logarithm of the chance that this very edit is needed.
pub fn surprise(model: &Model, operator: &Operator, change: &Change) -> f64 {
    let usual = rate(ALL, 0.001);
    -rate(&class(model, operator, change), rate(operator.name, usual)).ln()
}
