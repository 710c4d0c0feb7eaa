//! The assertions of the model, on a walk so far.

use super::Walk;
use crate::logic::{Clock, Env, Gate, Stop};
use crate::model::TermId;

use super::stage::Stage;

pub struct Claim {
    /// The first test that checks it.
    pub test: usize,
    /// It is false in every trace that begins with the walk. Otherwise it holds so far.
    pub is_broken: bool,
}

impl Walk {
    /// One for each assertion that the beginning of a trace can tell something about.
    pub fn claims(&self, clock: &Clock) -> Result<Vec<Claim>, Stop> {
        let suite = &*self.rules.suite;
        let model = &*suite.model;
        let mut stage = self.stage(0, clock)?;
        let mut seen = Vec::new();
        let mut claims = Vec::new();
        for test in (0..suite.tests.len()).filter(|&test| suite.tests[test].is_check && suite.tests[test].pin.is_none())
        {
            let assertion = model[suite.command(test).goal].operands[0];
            let (premise, conclusion) = match model.premise_and_conclusion(assertion) {
                (Some(premise), conclusion) if model.has_transition(premise) => (Some(premise), conclusion),
                _ => (None, assertion),
            };
            if seen.contains(&assertion) || self.rules.speaks_of_the_end(conclusion) {
                continue;
            }
            seen.push(assertion);
            match is_broken(&mut stage, premise, conclusion) {
                Ok(is_broken) => claims.push(Claim { test, is_broken }),
                // It quantifies over relations.
                Err(Stop::Error(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(claims)
    }
}

/// A premise that holds so far is taken to hold, since a machine's could always be broken later.
fn is_broken(stage: &mut Stage, premise: Option<TermId>, conclusion: TermId) -> Result<bool, Stop> {
    let last = stage.path.frame().states.len() - 1;
    let mut may_be = |formula: TermId, value: bool| {
        let view = stage.rules.model().view();
        let gate: Gate = stage.path.eval(view, stage.clock).may_be(formula, value, &Env::default(), 0, last)?;
        Ok::<_, Stop>(stage.solve(&[gate])?.is_some())
    };
    if let Some(premise) = premise
        && !may_be(premise, true)?
    {
        return Ok(false);
    }
    // After an overflow a formula can be neither true nor false, and is then no counterexample.
    Ok(!may_be(conclusion, true)? && may_be(conclusion, false)?)
}
