//! Does it hold in traces of every length?
//!
//! A question becomes a [system](system) whose fair paths are its instances. A fair path completes a round of all its
//! fairness conditions again and again, so a bound on the rounds of any path is a proof that there is none
//! (k-liveness, by Claessen and Sörensson). [IC3](ic3) looks for such a bound. Each time that it finds a path with
//! more rounds, lassos of about that length are searched for an instance, in the usual way.

mod certificate;
mod ic3;
mod system;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::logic::{Budget, Clock, Env, Instance, Interpreter, Lanes, Scopes, Semantics, Stop};
use crate::solve::{Engine, Question};
use crate::source::limits::MAX_STEPS;
use ic3::{Ic3, Outcome};
use system::System;

/// The propagations for a first look at short traces, and for each later search for each round so far.
const FIRST_LOOK: u64 = 2_000_000;
const SEARCH_WORK: u64 = 10_000_000;

/// An instance of any length, or `None` for a proof that there is none. The instance's scopes have room for it.
/// The bound on steps in the question's own scopes only says where to look first.
pub fn decide(question: Question, semantics: Semantics, budget: &Budget) -> Result<Option<Instance>, Stop> {
    let _span = tracing::info_span!("prove").entered();
    let clock = &budget.start();
    let mut lassos = Lassos { question, semantics, budget, clock, searched: 0 };
    if let Some(instance) = lassos.search(question.scopes.most_states(), FIRST_LOOK)? {
        return Ok(Some(instance));
    }
    let system = System::new(question, semantics, clock)?;
    let mut ic3 = Ic3::new(&system, clock)?;
    for (rounds, &completes_another) in system.rounds.iter().enumerate() {
        match ic3.exclude(completes_another)? {
            Outcome::Invariant(lemmas) => {
                let is_proved = certificate::holds(&system, &lemmas, completes_another, clock)?;
                debug_assert!(is_proved, "IC3 found an invariant that is none");
                return if is_proved { Ok(None) } else { Err(Stop::TooHard) };
            }
            Outcome::Path(steps) => {
                // A loop may take many rounds to close, so the search runs further and further ahead.
                let states = steps * (12 + rounds) / 8;
                if let Some(instance) = lassos.search(states, SEARCH_WORK * (rounds as u64 + 1))? {
                    return Ok(Some(instance));
                }
            }
        }
    }
    Err(Stop::TooHard)
}

struct Lassos<'a> {
    question: Question<'a>,
    semantics: Semantics,
    budget: &'a Budget,
    clock: &'a Clock,
    /// No lasso of up to this many states is an instance.
    searched: usize,
}

impl Lassos<'_> {
    /// Among the lassos of up to `states` states, as far as the work goes.
    fn search(&mut self, states: usize, work: u64) -> Result<Option<Instance>, Stop> {
        let least = self.question.scopes.steps.map_or(1, |(least, _)| least);
        let most = (states as u32).min(MAX_STEPS).max(self.question.scopes.most_states() as u32);
        if most as usize <= self.searched + self.searched / 4 {
            return Ok(None);
        }
        let scopes = &Arc::new(Scopes { steps: Some((least, most)), ..(**self.question.scopes).clone() });
        let allowance = Some(work.min(self.clock.work_left().unwrap_or(u64::MAX)));
        let own = Budget { allowance, deadline: self.clock.deadline, ..self.budget.clone() }.start();
        match Engine::new(self.semantics).find(Question { scopes, ..self.question }, &own) {
            Ok(Some(instance)) if self.satisfies(&instance)? => return Ok(Some(instance)),
            Ok(Some(_)) => return Err(Stop::TooHard),
            Ok(None) => self.searched = most as usize,
            Err(Stop::TooHard) => {}
            Err(stop) => return Err(stop),
        }
        Ok(None)
    }

    /// Evaluates the facts and the goal, but for those that quantify over relations, which only a solver can.
    fn satisfies(&self, instance: &Instance) -> Result<bool, Stop> {
        let Question { view, goal, .. } = self.question;
        let mut interpreter =
            Interpreter::<Lanes<1>>::of_instances(view.model, instance.scopes.clone(), &[instance], self.semantics)?;
        let mut eval = interpreter.eval(view, self.clock);
        for formula in view.roots(goal) {
            match eval.holds(formula, &mut Env::default()) {
                Ok(lane) if !lane.get(0) => return Ok(false),
                Ok(_) | Err(Stop::Error(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(true)
    }
}
