//! What comes before the surprises: dead parts of the model, and checks that a fact merely restates.

use crate::health::Defect;
use crate::hints::restatements;
use crate::logic::Budget;
use crate::suite::{Cancelled, Results};
use crate::trial::examine;

#[derive(Clone, Default)]
pub struct Findings {
    /// In source order.
    pub defects: Vec<Defect>,
    /// Some check was left undecided.
    pub gave_up: bool,
}

pub fn findings(results: &Results, budget: &Budget) -> Result<Findings, Cancelled> {
    let (mut defects, gave_up) = examine(results, budget)?;
    for hint in restatements(results) {
        defects.push(Defect { kind: hint.kind, span: hint.span, message: hint.message, core: Vec::new(), check: None });
    }
    defects.sort_by_key(|defect| defect.span);
    Ok(Findings { defects, gave_up })
}
