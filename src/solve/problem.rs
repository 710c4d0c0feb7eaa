//! All instances of one scope and trace length, as a circuit that any number of questions share.

use std::sync::Arc;

use super::cnf::Cnf;
use super::engine::Question;
use super::solver::Usage;
use crate::logic::{Bit, Circuit, Clock, Gate, Grain, Instance, Layout, Machine, Semantics, Stop, Witness};

/// Propagations spent on the plain clauses. Eliminating variables first pays only where the search is longer.
const QUICK_EFFORT: u32 = 1_000_000;

pub struct Problem {
    pub machine: Machine<Circuit>,
    layout: Layout,
    pub declarations: Vec<Gate>,
}

/// One question as gates, apart from the declarations.
pub struct Query {
    pub conjuncts: Vec<Gate>,
    pub witnesses: Vec<Witness<Gate>>,
}

impl Problem {
    pub fn new(question: Question, length: usize, semantics: Semantics, clock: &Clock) -> Result<Problem, Stop> {
        let Question { view, scopes, .. } = question;
        let layout = Layout::tight(view, scopes);
        let mut machine = Machine::of_layout(view, Arc::clone(scopes), &layout, length, semantics, clock)?;
        let declarations =
            machine.eval(view, clock).declarations(scopes)?.into_iter().map(|conjunct| conjunct.bit).collect();
        Ok(Problem { machine, layout, declarations })
    }

    pub fn circuit(&self) -> &Circuit {
        self.machine.algebra()
    }

    pub fn translate(&mut self, Question { view, goal, .. }: Question, clock: &Clock) -> Result<Query, Stop> {
        let (conjuncts, witnesses) = self.machine.eval(view, clock).split(view.roots(goal), Grain::Coarse)?;
        Ok(Query { conjuncts: conjuncts.into_iter().map(|conjunct| conjunct.bit).collect(), witnesses })
    }

    pub fn symmetry(&mut self, witnesses: &[Witness<Gate>]) -> Gate {
        self.machine.break_symmetries(&self.layout, witnesses)
    }

    /// A solver that has been told the declarations and `gates`.
    pub fn clauses(&self, gates: &[Gate], usage: Usage, clock: &Clock) -> Result<Cnf, Stop> {
        let mut cnf = Cnf::new(self.circuit(), usage);
        cnf.assert(self.circuit(), self.declarations.iter().chain(gates).copied(), clock)?;
        Ok(cnf)
    }

    /// Answers a query with a solver of its own.
    pub fn solve(&mut self, mut query: Query, clock: &Clock) -> Result<Option<Instance>, Stop> {
        if query.conjuncts.contains(&Gate::FALSE) {
            return Ok(None);
        }
        query.conjuncts.push(self.symmetry(&query.witnesses));
        let mut cnf = self.clauses(&query.conjuncts, Usage::Incremental, clock)?;
        let satisfiable = match cnf.try_solve(QUICK_EFFORT, clock)? {
            Some(answer) => answer,
            None => {
                drop(cnf);
                cnf = self.clauses(&query.conjuncts, Usage::Once, clock)?;
                cnf.solve(&[], clock)?
            }
        };
        Ok(satisfiable.then(|| self.instance(&cnf, &query.witnesses)))
    }

    pub fn instance(&self, cnf: &Cnf, witnesses: &[Witness<Gate>]) -> Instance {
        let solution = cnf.solution(self.circuit());
        self.machine.frame.instance(witnesses, |gate| solution.holds(gate))
    }
}
