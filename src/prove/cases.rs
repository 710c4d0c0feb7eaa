//! A system, one configuration at a time. A configuration is a value for all that never changes.
//!
//! A lemma about a ring must say which node follows which, so IC3 learns it anew for each ring, and in each frame. With
//! the ring as a constant, much of an invariant is just that some tuples never appear, and that is found at once.

use rustc_hash::FxHashMap;

use super::copy::Copied;
use super::system::System;
use crate::logic::{Algebra, Bit, Circuit, Clock, Gate, Latch, Stop};
use crate::solve::{Answer, Clauses, Switch};

pub struct Cases<'a> {
    system: &'a System,
    /// The unknowns of the configuration.
    fixed: Vec<Gate>,
    /// Its solutions are first steps, in the configurations that have not been given out.
    solver: Clauses<'a>,
    is_new: Switch,
}

impl<'a> Cases<'a> {
    pub fn new(system: &'a System, clock: &Clock) -> Result<Cases<'a>, Stop> {
        let mut solver = Clauses::new(&system.circuit, &system.constraints, clock)?;
        let is_new = solver.switch();
        Ok(Cases { system, fixed: system.configuration(), solver, is_new })
    }

    /// The system in one more configuration, and `gates` in that. `None` once every path is in one of those given.
    pub fn next(&mut self, gates: &[Gate], clock: &Clock) -> Result<Option<(System, Vec<Gate>)>, Stop> {
        let whole = self.system;
        if let Answer::No(_) = self.solver.solve(&[self.is_new], &[whole.is_first], clock)? {
            return Ok(None);
        }
        let values: Vec<(Gate, bool)> = self.fixed.iter().map(|&gate| (gate, self.solver.value(gate))).collect();
        let differences: Vec<Gate> = values.iter().map(|&(gate, value)| if value { !gate } else { gate }).collect();
        self.solver.add(self.is_new, &differences, clock)?;

        let constants: FxHashMap<Gate, Gate> =
            values.iter().map(|&(gate, value)| (gate, Gate::constant(value))).collect();
        let mut circuit = Circuit::default();
        let copy = Copied::new(&whole.circuit, &constants, &mut circuit);
        clock.spend(whole.circuit.size() as u64);
        let changing = whole.latches.iter().filter(|latch| latch.now != latch.next);
        let case = System {
            circuit,
            is_first: copy.of(whole.is_first),
            latches: changing.map(|latch| Latch { now: copy.of(latch.now), next: copy.of(latch.next) }).collect(),
            constraints: whole.constraints.iter().map(|&gate| copy.of(gate)).collect(),
        };
        Ok(Some((case, gates.iter().map(|&gate| copy.of(gate)).collect())))
    }
}
