//! The beginnings of traces: a row of states with no loop after it, and with no symmetry broken.
//!
//! One step from a given state is a path whose first states are known. One step from any state, as induction needs,
//! is a path of two unknown states. Questions are asked under assumptions, and a "no" comes with those to blame.

use std::sync::Arc;

use super::cnf::{Cnf, Solution};
use super::solver::Usage;
use crate::logic::{
    Circuit, Clock, Eval, Frame, Gate, Instance, Interpreter, Known, Layout, Scopes, Semantics, Span, Stop,
};
use crate::model::View;

/// The declarations hold in each of its states. The facts are for the caller to build and assume.
pub struct Path {
    interpreter: Interpreter<Circuit>,
    cnf: Cnf,
}

impl Path {
    pub fn new(
        view: View,
        scopes: &Arc<Scopes>,
        length: usize,
        known: Known,
        semantics: Semantics,
        clock: &Clock,
    ) -> Result<Path, Stop> {
        let layout = Layout::tight(view, scopes);
        let span = Span::Open(length, known);
        let mut interpreter = Interpreter::of_layout(view, Arc::clone(scopes), &layout, span, semantics, clock)?;
        let declarations = interpreter.eval(view, clock).declarations(scopes)?;
        let mut cnf = Cnf::new(interpreter.algebra(), Usage::Incremental);
        cnf.assert(interpreter.algebra(), declarations.iter().map(|conjunct| conjunct.bit), clock)?;
        Ok(Path { interpreter, cnf })
    }

    /// For building gates. A formula that may look past the last state needs [`Eval::may_be`].
    pub fn eval<'a>(&'a mut self, view: View<'a>, clock: &'a Clock) -> Eval<'a, Circuit> {
        self.interpreter.eval(view, clock)
    }

    pub fn frame(&self) -> &Frame<Gate> {
        &self.interpreter.frame
    }

    /// For a path of two states: a gate that some renaming of each solution satisfies, and that reads only what never
    /// changes. It may be assumed in a question that treats all atoms alike.
    pub fn break_symmetries_of_configuration(&mut self, view: View) -> Gate {
        let layout = Layout::tight(view, &self.interpreter.frame.scopes);
        self.interpreter.break_symmetries_of_configuration(&layout)
    }

    pub fn gates(&self) -> &Circuit {
        self.interpreter.algebra()
    }

    pub fn circuit(&mut self) -> &mut Circuit {
        self.interpreter.algebra_mut()
    }

    pub fn solve(&mut self, assumed: &[Gate], clock: &Clock) -> Result<Option<Solution>, Stop> {
        self.nearest(assumed, &[], clock)
    }

    /// A solution that grants each wish in turn if those before it allow. If the budget runs out on the way, it is
    /// the best so far.
    pub fn nearest(&mut self, assumed: &[Gate], wishes: &[Gate], clock: &Clock) -> Result<Option<Solution>, Stop> {
        let circuit = self.interpreter.algebra();
        let assumed = self.cnf.selectors(circuit, assumed, clock)?;
        let selectors = self.cnf.selectors(circuit, wishes, clock)?;
        if !self.cnf.solve(&assumed, clock)? {
            return Ok(None);
        }
        self.cnf.improve(circuit, assumed, wishes.iter().copied().zip(selectors), clock).map(Some)
    }

    /// The positions of some of `assumed` that cannot hold together, though any but one of them can. Later ones are
    /// let go first. `None` if they all can hold.
    pub fn conflict(&mut self, assumed: &[Gate], clock: &Clock) -> Result<Option<Vec<usize>>, Stop> {
        let selectors = self.cnf.selectors(self.interpreter.algebra(), assumed, clock)?;
        if self.cnf.solve(&selectors, clock)? {
            return Ok(None);
        }
        let mut needed: Vec<usize> = (0..assumed.len()).collect();
        for position in (0..assumed.len()).rev() {
            let others = needed.iter().filter(|&&other| other != position).map(|&other| selectors[other]);
            if !self.cnf.solve(&others.collect::<Vec<_>>(), clock)? {
                needed.retain(|&other| other != position);
            }
        }
        Ok(Some(needed))
    }

    /// Its last state is written as if it were followed by itself.
    pub fn instance(&self, solution: &Solution) -> Instance {
        self.frame().instance(&[], |gate| solution.holds(gate))
    }
}
