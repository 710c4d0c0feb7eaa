//! A circuit written into another, with gates in the place of some of its unknowns.

use rustc_hash::FxHashMap;

use crate::logic::{Algebra, Bit, Circuit, Gate, Shape};

/// The new gate for each node.
pub struct Copied(Vec<Gate>);

impl Copied {
    /// An unknown that is not `given` gets a new one.
    pub fn new(original: &Circuit, given: &FxHashMap<Gate, Gate>, circuit: &mut Circuit) -> Copied {
        let mut copy = Copied(Vec::with_capacity(original.size()));
        for gate in (0..original.size()).map(Gate::of_node) {
            let new = match original.shape(gate) {
                Shape::Unknown => given.get(&gate).copied().or_else(|| circuit.unknown()).unwrap_or(Gate::FALSE),
                Shape::And(inputs) => circuit.all(inputs.iter().map(|&input| copy.of(input))),
                Shape::Choice(test, then, otherwise) => {
                    circuit.choose(copy.of(test), copy.of(then), copy.of(otherwise))
                }
            };
            copy.0.push(new);
        }
        copy
    }

    pub fn of(&self, gate: Gate) -> Gate {
        if gate.is_negated() { !self.0[gate.node()] } else { self.0[gate.node()] }
    }
}
