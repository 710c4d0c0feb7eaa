//! States that can be reached, found by taking steps at random.

use rustc_hash::FxHashSet;

use super::machine::{Machine, State};
use crate::logic::{Algebra, Bit, Clock, Gate, Stop};
use crate::solve::{Answer, Clauses};

/// A walk that has come to this many known states in a row is given up.
const MOST_KNOWN: usize = 4;

const LONGEST_WALK: usize = 25;

/// One walk in this many begins in a new first state, and the others in a state that is known.
const NEW_START: usize = 3;

/// The tuples of a first state that are chosen at random, at most.
const CHOICES: usize = 32;

/// For each latch, that the step changes it.
pub fn changes(machine: &mut Machine) -> Vec<Gate> {
    let circuit = machine.path.circuit();
    let each = machine.latches.iter().map(|latch| circuit.xor(latch.now, latch.next));
    each.filter(|&gate| gate != Gate::FALSE).collect()
}

pub struct Wanderer<'a> {
    machine: &'a Machine<'a>,
    changes: Vec<Gate>,
    solver: Clauses<'a>,
    random: fastrand::Rng,
}

impl<'a> Wanderer<'a> {
    pub fn new(machine: &'a Machine, changes: Vec<Gate>, clock: &Clock) -> Result<Wanderer<'a>, Stop> {
        let solver = Clauses::new(machine.path.gates(), &[machine.background], clock)?;
        Ok(Wanderer { machine, changes, solver, random: fastrand::Rng::with_seed(0) })
    }

    /// The different states that about this many steps come to, from first states and from some that are known.
    pub fn explore(&mut self, known: &[State], steps: usize, clock: &Clock) -> Result<Vec<State>, Stop> {
        let mut visited = Visited::default();
        while visited.steps < steps {
            let from = match known.is_empty() || self.random.usize(..NEW_START) == 0 {
                true => self.first_state(clock)?,
                // The later ones are the deeper.
                false => self.random.choice(&known[known.len() / 2..]).cloned(),
            };
            let Some(from) = from else { break };
            self.walk(from, steps.min(visited.steps + LONGEST_WALK), &mut visited, clock)?;
        }
        Ok(visited.states)
    }

    /// A state, and some that come after it.
    pub fn go_on(&mut self, from: State, steps: usize, clock: &Clock) -> Result<Vec<State>, Stop> {
        let mut visited = Visited::default();
        self.walk(from, steps, &mut visited, clock)?;
        Ok(visited.states)
    }

    fn walk(&mut self, from: State, steps: usize, visited: &mut Visited, clock: &Clock) -> Result<(), Stop> {
        let mut state = from;
        let mut known_in_a_row = 0;
        loop {
            known_in_a_row = if visited.add(&state) { 0 } else { known_in_a_row + 1 };
            if known_in_a_row == MOST_KNOWN || visited.steps >= steps {
                return Ok(());
            }
            match self.next_state(&state, clock)? {
                Some(next) => state = next,
                None => return Ok(()),
            }
        }
    }

    /// Assumes tuples at random, and lets go of those that conflict.
    fn first_state(&mut self, clock: &Clock) -> Result<Option<State>, Stop> {
        let density = 0.4 + 0.6 * self.random.f64();
        let mut wishes = self.random.choose_multiple(self.machine.latches.iter().map(|latch| latch.now), CHOICES);
        self.random.shuffle(&mut wishes);
        for wish in &mut wishes {
            if self.random.f64() > density {
                *wish = !*wish;
            }
        }
        loop {
            match self.solver.solve(&[], &[&[self.machine.start], &wishes[..]].concat(), clock)? {
                Answer::Yes => {
                    return Ok(Some(self.machine.latches.iter().map(|it| self.solver.value(it.now)).collect()));
                }
                Answer::No(blamed) => match wishes.iter().rposition(|wish| blamed.contains(wish)) {
                    Some(last) => drop(wishes.remove(last)),
                    None => return Ok(None),
                },
            }
        }
    }

    /// By a step that changes one of a few latches that are drawn at random, or else one of more and more.
    fn next_state(&mut self, state: &State, clock: &Clock) -> Result<Option<State>, Stop> {
        let step = [self.machine.leaves(state), vec![self.machine.possible_step]].concat();
        self.random.shuffle(&mut self.changes);
        let mut drawn = self.changes.len().div_ceil(12);
        let mut tried = 0;
        while tried < self.changes.len() {
            let some_change = self.solver.switch();
            self.solver.add(some_change, &self.changes[tried..drawn], clock)?;
            let next = match self.solver.solve(&[some_change], &step, clock)? {
                Answer::Yes => Some(self.machine.latches.iter().map(|latch| self.solver.value(latch.next)).collect()),
                Answer::No(_) => None,
            };
            self.solver.discard(some_change);
            if next.is_some() {
                return Ok(next);
            }
            tried = drawn;
            drawn = self.changes.len().min(3 * drawn);
        }
        Ok(None)
    }
}

#[derive(Default)]
struct Visited {
    states: Vec<State>,
    known: FxHashSet<State>,
    steps: usize,
}

impl Visited {
    /// Whether the state is new.
    fn add(&mut self, state: &State) -> bool {
        self.steps += 1;
        let is_new = self.known.insert(state.clone());
        if is_new {
            self.states.push(state.clone());
        }
        is_new
    }
}
