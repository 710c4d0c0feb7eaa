//! Whether a failing test has a counterexample that starts in a state which can be reached, and by which steps.

use rustc_hash::FxHashMap;

use super::machine::{Call, Machine, State};
use crate::logic::{Algebra, Atom, Bit, Circuit, Clock, Gate, Stop, atom_name};
use crate::prove::{Copied, System, steps_to};
use crate::solve::{Answer, Clauses, Solution};
use crate::syntax::{Mult, NodeId};

/// The most gates for all the steps of a way together.
const MOST_GATES: usize = 1_500_000;

/// From a first state to one in which a claimed line is false.
pub struct Way {
    /// Each as a call, if it is one.
    pub steps: Vec<Option<String>>,
    /// The paragraph of the last action.
    pub last_action: Option<NodeId>,
    pub false_line: NodeId,
}

impl Machine<'_> {
    /// The shortest, if there is one of up to `most_steps`.
    pub fn way(&mut self, most_steps: usize, clock: &Clock) -> Result<Option<Way>, Stop> {
        match self.states_on_the_way(most_steps, clock)? {
            Some(states) => self.tell(&states, clock),
            None => Ok(None),
        }
    }

    /// `None` for a proof that no counterexample starts in a state that can be reached, and otherwise the steps of
    /// some way, which may have doubtful ones among them.
    pub fn steps_of_any_way(mut self, clock: &Clock) -> Result<Option<usize>, Stop> {
        let mut circuit = std::mem::take(self.path.circuit());
        let is_first = circuit.unknown().unwrap_or(Gate::FALSE);
        let constraints =
            vec![self.background, circuit.implies(is_first, self.start), circuit.or(self.possible_step, self.bad)];
        steps_to(&System { circuit, is_first, latches: self.latches, constraints }, self.bad, clock)
    }

    /// Up to the state in which the counterexample starts.
    fn states_on_the_way(&self, most_steps: usize, clock: &Clock) -> Result<Option<Vec<State>>, Stop> {
        let most_steps = most_steps.min(MOST_GATES / self.path.gates().size());
        let mut circuit = Circuit::default();
        let mut copies: Vec<Copied> = Vec::new();
        for _ in 0..most_steps {
            clock.check()?;
            copies.push(self.copy_step(&mut circuit, copies.last()));
        }
        let mut solver = Clauses::new(&circuit, &[], clock)?;
        let mut assumed = Vec::from_iter(copies.first().map(|first| first.of(self.start)));
        for (taken, copy) in copies.iter().enumerate() {
            assumed.push(copy.of(self.background));
            if let Answer::Yes = solver.solve(&[], &[&assumed[..], &[copy.of(self.bad)]].concat(), clock)? {
                let state = |copy: &Copied| self.latches.iter().map(|it| solver.value(copy.of(it.now))).collect();
                return Ok(Some(copies[..=taken].iter().map(state).collect()));
            }
            assumed.push(copy.of(self.step));
        }
        Ok(None)
    }

    /// A step that starts where the `previous` one ends.
    fn copy_step(&self, circuit: &mut Circuit, previous: Option<&Copied>) -> Copied {
        let mut carried: FxHashMap<Gate, Gate> = FxHashMap::default();
        if let Some(previous) = previous {
            carried.extend(self.latches.iter().map(|latch| (latch.now, previous.of(latch.next))));
        }
        Copied::new(self.path.gates(), &carried, circuit)
    }

    /// Each step is solved again by itself, which also checks it.
    fn tell(&mut self, states: &[State], clock: &Clock) -> Result<Option<Way>, Stop> {
        let Some(last) = states.last() else { return Ok(None) };
        let Some(breaking) = self.solve(&[self.leaves(last), vec![self.bad]].concat(), clock)? else { return Ok(None) };
        let Some(breach) = self.breaches.iter().find(|breach| breaking.holds(breach.gate)) else { return Ok(None) };
        let mut way = Way { steps: Vec::new(), last_action: None, false_line: breach.line };
        let mut states = states.to_vec();
        if breach.takes_step {
            states.push(self.state_after(&breaking));
        }
        let calls = self.calls(clock)?;
        for pair in states.windows(2) {
            let step = [self.leaves(&pair[0]), self.enters(&pair[1])].concat();
            let mut named = None;
            for call in &calls {
                if let Some(solution) = self.solve(&[&step[..], &[call.gate]].concat(), clock)? {
                    named = Some((call.func, self.spell(call, &solution)));
                    break;
                }
            }
            way.last_action = named.as_ref().map(|&(func, _)| self.proof.model[func].node);
            way.steps.push(named.map(|(_, text)| text));
        }
        Ok(Some(way))
    }

    /// `acquire[Node0]`. An atom keeps its number in its pool, so that it has one name in every step.
    fn spell(&self, call: &Call, solution: &Solution) -> String {
        let model = self.proof.model;
        let instance = self.path.instance(solution);
        let sigs = instance.atoms(model);
        let names = instance.names(model, "");
        let name = |&atom: &Atom| match (atom, sigs.get(&atom)) {
            (_, Some(&sig)) if model[sig].mult == Some(Mult::One) => atom_name(model, sig, 0),
            (Atom::Of(_, number), Some(&sig)) => atom_name(model, sig, number as usize),
            _ => names.of(atom),
        };
        let arguments = call.arguments.iter().map(|argument| {
            let tuples = self.path.frame().tuples(argument, |gate| solution.holds(gate));
            let tuples = Vec::from_iter(tuples.iter().map(|tuple| Vec::from_iter(tuple.iter().map(name)).join("->")));
            if tuples.is_empty() { "none".to_owned() } else { tuples.join(" + ") }
        });
        match &Vec::from_iter(arguments)[..] {
            [] => model[call.func].name.to_string(),
            arguments => format!("{}[{}]", model[call.func].name, arguments.join(", ")),
        }
    }
}
