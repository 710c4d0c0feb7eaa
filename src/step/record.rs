//! What a test has to say to stand for a walk: its calls, and the values that the calls leave open.

use super::Walk;
use super::stage::{Past, Stage};
use crate::logic::{Algebra, Clock, Gate, Stop};
use crate::model::Relation;

pub struct Record {
    pub walk: Walk,
    /// For each moment, the variables that could have had another value there.
    pub open: Vec<Vec<Relation>>,
}

impl Walk {
    pub fn record(&self, clock: &Clock) -> Result<Record, Stop> {
        if !self.starts_at_first() {
            return Err(Stop::error("the walk does not start in a first state of the machine"));
        }
        let open = (0..=self.now()).map(|moment| self.open_at(moment, clock)).collect::<Result<_, _>>()?;
        Ok(Record { walk: self.clone(), open })
    }

    fn open_at(&self, moment: usize, clock: &Clock) -> Result<Vec<Relation>, Stop> {
        let rules = &*self.rules;
        let variables = rules.machine().variables.iter().copied();
        let call = moment.checked_sub(1).map(|step| &self.calls[step]);
        let can_be_named = match call {
            Some(call) => call.action.is_some_and(|action| rules.machine().actions[action].func.is_some()),
            // The first state of a machine of operations comes from a predicate that no fact calls.
            None => rules.has_steps(),
        };
        if !can_be_named {
            return Ok(variables.collect());
        }
        let mut stage = Stage::new(rules, Past { moments: moment, ..self.past() }, moment + 1, clock)?;
        let demands: Vec<Gate> = call.map(|call| stage.is_call(moment - 1, call)).transpose()?.into_iter().collect();
        let Some(solution) = stage.solve(&demands)? else { return Ok(variables.collect()) };
        let mut open = Vec::new();
        for variable in variables {
            let is_same = stage.is_as_in(&solution, moment, Some(variable));
            let differs = stage.path.circuit().all(demands.iter().copied().chain([!is_same]));
            if stage.solve(&[differs])?.is_some() {
                open.push(variable);
            }
        }
        Ok(open)
    }
}
