//! All instances of one scope and trace length, about which any number of queries are asked.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cnf::Solution;
use super::engine::{Base, Question};
use super::incremental::Incremental;
use super::problem::{Problem, Query};
use super::sample::Sampler;
use super::solver::Usage;
use crate::logic::{Algebra, Bit, Circuit, Clock, Eval, Frame, Gate, Instance, Interpreter, Semantics, Stop, Witness};
use crate::model::{TermId, View};

/// A space is made afresh once later queries have added this many gates, and twice as many as it had without them.
const ADDED_GATES: usize = 100_000;

/// Whether the solver may look at just one of several instances that differ only in the names of their atoms.
#[derive(Clone, Copy, PartialEq)]
pub enum Symmetry {
    Broken,
    /// For a query that speaks of particular atoms.
    Kept,
}

/// A caller builds gates over its unknown instance, and asks whether they can hold together with the declarations.
pub struct Space {
    pub(super) problem: Problem,
    known: Incremental,
    /// The goals whose unchanged question has had its answer taken in.
    primed: FxHashSet<TermId>,
    /// The gates that were made for overlays.
    added_gates: usize,
}

impl Space {
    pub(super) fn new(question: Question, length: usize, semantics: Semantics, clock: &Clock) -> Result<Space, Stop> {
        let problem = Problem::new(question, length, semantics, clock)?;
        Ok(Space { problem, known: Incremental::default(), primed: FxHashSet::default(), added_gates: 0 })
    }

    pub fn interpreter(&mut self) -> &mut Interpreter<Circuit> {
        &mut self.problem.interpreter
    }

    pub fn frame(&self) -> &Frame<Gate> {
        &self.problem.interpreter.frame
    }

    pub fn circuit(&mut self) -> &mut Circuit {
        self.problem.interpreter.algebra_mut()
    }

    pub fn gates(&self) -> usize {
        self.problem.circuit().size()
    }

    pub(super) fn is_cluttered(&self) -> bool {
        self.added_gates > ADDED_GATES.max(2 * (self.gates() - self.added_gates))
    }

    /// Builds gates under a view. The work is charged to the clock.
    pub fn build<T>(
        &mut self,
        view: View,
        clock: &Clock,
        work: impl FnOnce(&mut Eval<Circuit>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let before = self.gates();
        let built = self.problem.build(view, clock, work);
        self.added_gates += if view.overlay.is_some() { self.gates() - before } else { 0 };
        built
    }

    /// A solution of the query, if there is one. The query must treat all atoms of a signature alike.
    pub fn decide(&mut self, query: &Query, clock: &Clock) -> Result<Option<Solution>, Stop> {
        self.known.decide(&mut self.problem, query, clock)
    }

    /// A solution that grants each wish in turn if those before it allow. Wishing every tuple away gives an
    /// instance from which none can go. If the budget runs out on the way, it is the best so far.
    pub fn nearest(
        &mut self,
        query: &Query,
        wishes: &[Gate],
        symmetry: Symmetry,
        clock: &Clock,
    ) -> Result<Option<Solution>, Stop> {
        if query.conjuncts.contains(&Gate::FALSE) {
            return Ok(None);
        }
        let symmetry = if symmetry == Symmetry::Broken { self.problem.symmetry(&query.witnesses) } else { Gate::TRUE };
        let circuit = self.problem.circuit();
        let mut cnf = self.problem.clauses(&query.conjuncts, Usage::Incremental, clock)?;
        let selectors = cnf.selectors(circuit, wishes, clock)?;
        // Symmetries are broken only to prove that there is no solution, since wishes name particular atoms.
        let one_of_each_kind = cnf.selectors(circuit, &[symmetry], clock)?;
        if !cnf.solve(&one_of_each_kind, clock)? {
            return Ok(None);
        }
        cnf.improve(circuit, Vec::new(), wishes.iter().copied().zip(selectors), clock).map(Some)
    }

    /// Draws varied instances in which `gates` hold.
    pub fn sampler(&self, view: View, gates: &[Gate], seed: u64, clock: &Clock) -> Result<Sampler<'_>, Stop> {
        Sampler::new(&self.problem, view, gates, seed, clock)
    }

    pub fn instance(&self, solution: &Solution, witnesses: &[Witness<Gate>]) -> Instance {
        self.frame().instance(witnesses, |gate| solution.holds(gate))
    }

    /// Takes in the answer to a question without an overlay, once.
    pub(super) fn prime(&mut self, unchanged: Question, base: &Base, clock: &Clock) -> Result<(), Stop> {
        let fits = base.instance.as_ref().is_none_or(|instance| instance.states.len() == self.frame().states.len());
        if fits && self.primed.insert(unchanged.goal) {
            let query = self.build(unchanged.view, clock, |eval| Query::of(eval, unchanged.formulas()))?;
            self.known.learn(&mut self.problem, &query, base.instance.as_deref());
        }
        Ok(())
    }

    /// The question's view may change declarations, if the bounds have room for that.
    pub(super) fn answer(&mut self, question: Question, clock: &Clock) -> Result<Option<Arc<Instance>>, Stop> {
        let query = self.build(question.view, clock, |eval| {
            let redeclares = question.view.changes_declarations();
            let declarations = if redeclares { eval.declarations(question.scopes)? } else { Vec::new() };
            let mut query = Query::of(eval, question.formulas())?;
            query.conjuncts.extend(declarations.iter().map(|conjunct| conjunct.bit));
            Ok(query)
        })?;
        Ok(self.decide(&query, clock)?.map(|solution| Arc::new(self.instance(&solution, &query.witnesses))))
    }
}
