//! All that is shown of where a walk stands. The report and the debugger show the same.

use super::{Choices, Claim, Walk};
use crate::inspect::evaluate;
use crate::logic::{Budget, Stop};

/// The outcomes of one call that are listed.
const OUTCOMES: usize = 6;

pub struct Position {
    pub walk: Walk,
    pub choices: Choices,
    pub claims: Vec<Claim>,
    /// Each expression with its value, or with why it has none.
    pub watched: Vec<(String, Result<String, Stop>)>,
}

impl Position {
    pub fn new(walk: Walk, expressions: &[String], budget: &Budget) -> Result<Position, Stop> {
        let choices = walk.choices(OUTCOMES, &budget.start())?;
        let claims = walk.claims(&budget.start())?;
        let watch = |text: &String| {
            let reading = evaluate(&walk.named, walk.state(), text, &budget.cancel);
            (text.clone(), reading.map(|reading| format!("{}{}", reading.value, reading.circumstances(0))))
        };
        let watched = expressions.iter().map(watch).collect();
        Ok(Position { walk, choices, claims, watched })
    }

    /// The names of the assertions that are broken, or else of those that hold so far.
    pub fn assertions(&self, is_broken: bool) -> Vec<&str> {
        let claims = self.claims.iter().filter(|claim| claim.is_broken == is_broken);
        claims.map(|claim| self.walk.rules.suite.tests[claim.test].name.as_str()).collect()
    }
}
