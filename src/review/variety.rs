//! Instances that differ from one another in shape, and not just by a tuple.

use super::arena::{absence, has_tuples};
use super::violation;
use crate::conjecture::shapes;
use crate::logic::{Algebra, Bit, Clock, Env, Gate, Instance, Interpreter, Lanes, Stop};
use crate::model::{Overlay, Relation, TermId};
use crate::solve::{Engine, Query, Question, Space, Symmetry};
use crate::suite::Suite;

/// The shapes of `conjecture` that count, at most.
const MOST_SHAPES: usize = 60;
/// The traits that an instance is asked to have, which are few to keep it small, and those that are tried for that.
const MOST_WISHES: usize = 5;
const MOST_TRIED: usize = 20;

/// An instance's *traits* are which signatures and fields have tuples, and which shapes it breaks.
pub struct Variety<'a> {
    suite: &'a Suite,
    test: usize,
    engine: Engine,
    /// Until its traits have been read.
    first: Option<&'a Instance>,
    states: usize,
    /// The traits of each instance so far.
    seen: Vec<Vec<bool>>,
}

impl<'a> Variety<'a> {
    /// For the instances of a test, of which `first` has been shown.
    pub fn after(suite: &'a Suite, test: usize, first: &'a Instance) -> Variety<'a> {
        /// A trace needs a few states to have a shape.
        const STATES: usize = 4;
        let states = first.states.len().max(STATES.min(first.scopes.most_states()));
        Variety {
            suite,
            test,
            engine: Engine::new(suite.settings.semantics),
            first: Some(first),
            states,
            seen: Vec::new(),
        }
    }

    /// An instance whose traits no earlier one has, and that has as many of the rarest so far as it can.
    pub fn next(&mut self, clock: &Clock) -> Result<Option<Instance>, Stop> {
        let question = self.suite.question(self.test)?;
        if let Some(first) = self.first {
            self.seen.push(traits_of(question, self.suite, first, clock)?);
            self.first = None;
        }
        let seen = &mut self.seen;
        self.engine.within(question, self.states, clock, |space| {
            let traits = traits(question, space, clock)?;
            let mut query =
                space.build(question.view, clock, |eval| Query::of(eval, question.view.roots(question.goal)))?;
            for earlier in seen.iter() {
                let differences = traits.iter().zip(earlier).map(|(&gate, &held)| if held { !gate } else { gate });
                query = query.and(space.circuit().any(differences));
            }
            let mut wishes = Vec::new();
            for wish in rarest_first(&traits, seen).into_iter().take(MOST_TRIED) {
                if wishes.len() < MOST_WISHES && space.decide(&query.and(wish), clock)?.is_some() {
                    wishes.push(wish);
                }
            }
            wishes.extend(absence(space));
            let Some(solution) = space.nearest(&query, &wishes, Symmetry::Broken, clock)? else { return Ok(None) };
            seen.push(traits.iter().map(|&gate| solution.holds(gate)).collect());
            Ok(Some(space.instance(&solution, &query.witnesses)))
        })
    }
}

/// Each trait as it has been seen less often, the rarest first.
fn rarest_first(traits: &[Gate], seen: &[Vec<bool>]) -> Vec<Gate> {
    let mut wishes = Vec::new();
    for (index, &gate) in traits.iter().enumerate().filter(|(_, gate)| ![Gate::TRUE, Gate::FALSE].contains(gate)) {
        let held = seen.iter().filter(|traits| traits[index]).count();
        let failed = seen.len() - held;
        wishes.push(if held <= failed { (held, gate) } else { (failed, !gate) });
    }
    // Neighbours in the list are about one field, and a single tuple would grant them all.
    fastrand::Rng::with_seed(seen.len() as u64).shuffle(&mut wishes);
    wishes.sort_by_key(|&(count, _)| count);
    wishes.into_iter().map(|(_, gate)| gate).collect()
}

fn traits(question: Question, space: &mut Space, clock: &Clock) -> Result<Vec<Gate>, Stop> {
    let model = question.view.model;
    let mut traits: Vec<Gate> = Relation::all(model).map(|relation| has_tuples(space, relation)).collect();
    for (overlay, goal) in broken_shapes(question) {
        traits.push(space.build(model.under(&overlay), clock, |eval| eval.holds(goal, &mut Env::default()))?);
    }
    Ok(traits)
}

fn broken_shapes(question: Question) -> impl Iterator<Item = (Overlay, TermId)> {
    let model = question.view.model;
    let first = shapes(model).into_iter().take(MOST_SHAPES);
    first.filter_map(|shape| Overlay::expression(model, &violation::of(&shape), &[]).ok())
}

/// The same of a known instance, on lanes.
fn traits_of(question: Question, suite: &Suite, instance: &Instance, clock: &Clock) -> Result<Vec<bool>, Stop> {
    let model = question.view.model;
    let has_tuples = |relation: Relation| {
        instance.states.iter().any(|state| match relation {
            Relation::Sig(sig) => !state.sigs[sig.index()].is_empty(),
            Relation::Field(field) => !state.fields[field.index()].is_empty(),
        })
    };
    let mut traits: Vec<bool> = Relation::all(model).map(has_tuples).collect();
    let mut lanes =
        Interpreter::<Lanes<1>>::of_instances(model, instance.scopes.clone(), &[instance], suite.settings.semantics)?;
    for (overlay, goal) in broken_shapes(question) {
        traits.push(lanes.eval(model.under(&overlay), clock).holds(goal, &mut Env::default())?.get(0));
    }
    Ok(traits)
}
