//! A solver over a finished circuit, to which a caller adds disjunctions of its own that it can switch on and off.

use rustc_hash::FxHashSet;

use super::cnf::Cnf;
use super::solver::{Literal, Usage};
use crate::logic::{Circuit, Clock, Gate, Stop};

/// The disjunctions that are added under it hold in the questions that name it.
#[derive(Clone, Copy)]
pub struct Switch(Literal);

pub struct Clauses<'a> {
    circuit: &'a Circuit,
    cnf: Cnf,
}

pub enum Answer {
    /// [`Clauses::value`] has the solution.
    Yes,
    /// With those of the assumed gates that are to blame.
    No(FxHashSet<Gate>),
}

impl<'a> Clauses<'a> {
    pub fn new(circuit: &'a Circuit, asserted: &[Gate], clock: &Clock) -> Result<Clauses<'a>, Stop> {
        let mut cnf = Cnf::new(circuit, Usage::Incremental);
        cnf.assert(circuit, asserted.iter().copied(), clock)?;
        Ok(Clauses { circuit, cnf })
    }

    pub fn switch(&mut self) -> Switch {
        Switch(self.cnf.free_literal())
    }

    pub fn add(&mut self, switch: Switch, disjuncts: &[Gate], clock: &Clock) -> Result<(), Stop> {
        let mut literals = self.cnf.selectors(self.circuit, disjuncts, clock)?;
        literals.push(!switch.0);
        self.cnf.add_literals(&literals);
        Ok(())
    }

    /// Switches off for good.
    pub fn discard(&mut self, switch: Switch) {
        self.cnf.add_literals(&[!switch.0]);
    }

    pub fn solve(&mut self, switches: &[Switch], assumed: &[Gate], clock: &Clock) -> Result<Answer, Stop> {
        let selectors = self.cnf.selectors(self.circuit, assumed, clock)?;
        let literals: Vec<Literal> = switches.iter().map(|switch| switch.0).chain(selectors.iter().copied()).collect();
        if self.cnf.solve(&literals, clock)? {
            return Ok(Answer::Yes);
        }
        let blamed: FxHashSet<Literal> = self.cnf.conflict().into_iter().collect();
        let gates = assumed.iter().zip(selectors).filter(|(_, selector)| blamed.contains(selector));
        Ok(Answer::No(gates.map(|(&gate, _)| gate).collect()))
    }

    /// The value of an unknown in the solution just found.
    pub fn value(&self, unknown: Gate) -> bool {
        self.cnf.value(unknown)
    }
}
