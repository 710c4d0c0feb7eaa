//! Does it hold in traces of every length?
//!
//! A question becomes a [system](system) whose fair paths are its instances. A fair path completes a round of all its
//! fairness conditions again and again, so a bound on the rounds of any path is a proof that there is none
//! (k-liveness, by Claessen and Sörensson). [IC3](ic3) looks for such a bound. Each time that it finds a path with
//! more rounds, lassos of about that length are searched for an instance, in the usual way.

mod cases;
mod certificate;
mod copy;
mod ic3;
mod prover;
mod system;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::logic::{Budget, Clock, Env, Gate, Instance, Interpreter, Lanes, Scopes, Semantics, Stop};
use crate::solve::{Engine, Question};
use crate::source::limits::MAX_STEPS;
pub use copy::Copied;
use prover::Arrival;
pub use prover::{Progress, Watcher};
pub use system::{System, latches, reads_only};

/// The propagations for a first look at short traces, and for each later search for each round so far.
const FIRST_LOOK: u64 = 2_000_000;
const SEARCH_WORK: u64 = 10_000_000;

/// An instance of any length, or `None` for a proof that there is none. The instance's scopes have room for it.
/// The bound on steps in the question's own scopes only says where to look first.
pub fn decide(
    question: Question,
    semantics: Semantics,
    budget: &Budget,
    watcher: Watcher,
) -> Result<Option<Instance>, Stop> {
    let _span = tracing::info_span!("prove").entered();
    let clock = &budget.start();
    let mut lassos = Lassos { question, semantics, budget, clock, searched: 0, given_up: Vec::new() };
    if let Some(instance) = lassos.search(question.scopes.most_states(), FIRST_LOOK)? {
        return Ok(Some(instance));
    }
    let (system, round_ends) = System::new(question, semantics, clock)?;
    // A loop may take many rounds to close, so the search runs further and further ahead.
    let mut find_lasso =
        |Arrival { target: rounds, steps }| lassos.search(steps * (12 + rounds) / 8, SEARCH_WORK * (rounds as u64 + 1));
    prover::search(&system, &round_ends, &mut find_lasso, watcher, clock)
}

/// The steps of some path that ends with a `bad` one, or `None` for a proof that there is no such path.
pub fn steps_to(system: &System, bad: Gate, clock: &Clock) -> Result<Option<usize>, Stop> {
    prover::search(system, &[bad], &mut |arrival| Ok(Some(arrival.steps)), &mut |_| Ok(()), clock)
}

struct Lassos<'a> {
    question: Question<'a>,
    semantics: Semantics,
    budget: &'a Budget,
    clock: &'a Clock,
    /// No lasso of up to this many states is an instance.
    searched: usize,
    /// The states and the work of each search that was too hard.
    given_up: Vec<(u32, u64)>,
}

impl Lassos<'_> {
    /// Among the lassos of up to `states` states, as far as the work goes.
    fn search(&mut self, states: usize, work: u64) -> Result<Option<Instance>, Stop> {
        let least = self.question.scopes.steps.map_or(1, |(least, _)| least);
        let most = (states as u32).min(MAX_STEPS).max(self.question.scopes.most_states() as u32);
        let is_hopeless = self.given_up.iter().any(|&(shorter, more)| shorter <= most && more >= work);
        if is_hopeless || most as usize <= self.searched + self.searched / 4 {
            return Ok(None);
        }
        let scopes = &Arc::new(Scopes { steps: Some((least, most)), ..(**self.question.scopes).clone() });
        let allowance = Some(work.min(self.clock.work_left().unwrap_or(u64::MAX)));
        let own = Budget { allowance, deadline: self.clock.deadline, ..self.budget.clone() }.start();
        match Engine::new(self.semantics).find(Question { scopes, ..self.question }, &own) {
            Ok(Some(instance)) if self.satisfies(&instance)? => return Ok(Some(instance)),
            Ok(Some(_)) => return Err(Stop::TooHard),
            Ok(None) => self.searched = most as usize,
            Err(Stop::TooHard) => self.given_up.push((most, work)),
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
