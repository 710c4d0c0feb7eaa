//! Answers many similar queries on one problem, most of them without the solver.
//!
//! Both shortcuts work on gates, not on formulas, so they hold whatever a mutant does to domains or overflow: a
//! query is satisfiable if a known solution makes its gates true, and unsatisfiable if it contains a known conflict.

use rustc_hash::FxHashSet;

use super::cnf::Cnf;
use super::problem::{Problem, Query};
use super::solver::Usage;
use crate::logic::{Bit, Clock, Gate, Stop};

/// A solver is replaced once the gates of past mutants have given it this many times its first variables...
const GROWTH: usize = 2;
/// ...and this many more.
const SLACK: usize = 5_000;

const KEPT_CONFLICTS: usize = 256;

#[derive(Default)]
pub struct Incremental {
    /// With the number of variables that it had after its first query.
    solver: Option<(Cnf, usize)>,
    /// For each node of the circuit, its value in each of 64 solutions.
    solutions: Vec<u64>,
    /// For each of those, the query that last found it useful.
    last_useful: Vec<u64>,
    queries: u64,
    /// The most recently useful first.
    conflicts: Vec<Vec<Gate>>,
}

impl Incremental {
    pub fn is_satisfiable(&mut self, problem: &mut Problem, query: Query, clock: &Clock) -> Result<bool, Stop> {
        self.queries += 1;
        let Query { mut conjuncts, witnesses } = query;
        if conjuncts.contains(&Gate::FALSE) {
            return Ok(false);
        }
        if self.has_solution(problem, &conjuncts) {
            return Ok(true);
        }
        conjuncts.push(problem.symmetry(&witnesses));
        let present: FxHashSet<Gate> = conjuncts.iter().copied().collect();
        if let Some(index) =
            self.conflicts.iter().position(|conflict| conflict.iter().all(|gate| present.contains(gate)))
        {
            self.conflicts[..=index].rotate_right(1);
            return Ok(false);
        }
        let (mut cnf, first_size) = match self.solver.take() {
            Some((cnf, first)) if cnf.variables() <= GROWTH * first + SLACK => (cnf, Some(first)),
            _ => (problem.clauses(&[], Usage::Incremental, clock)?, None),
        };
        let selectors = cnf.selectors(problem.circuit(), &conjuncts, clock)?;
        let satisfiable = cnf.solve(&selectors, clock)?;
        if satisfiable {
            self.keep_solution(problem, &cnf);
        } else {
            let blamed: FxHashSet<_> = cnf.conflict().into_iter().collect();
            let conflict = conjuncts.iter().zip(&selectors).filter(|(_, selector)| blamed.contains(selector));
            self.conflicts.insert(0, conflict.map(|(&gate, _)| gate).collect());
            self.conflicts.truncate(KEPT_CONFLICTS);
        }
        let first_size = first_size.unwrap_or(cnf.variables());
        self.solver = Some((cnf, first_size));
        Ok(satisfiable)
    }

    fn has_solution(&mut self, problem: &Problem, conjuncts: &[Gate]) -> bool {
        let known = self.solutions.len();
        problem.circuit().simulate(&mut self.solutions, known, |_, _| 0);
        let lanes = problem
            .declarations
            .iter()
            .chain(conjuncts)
            .fold(u64::MAX, |lanes, gate| lanes & gate.read(&self.solutions));
        if let Some(last) = self.last_useful.get_mut(lanes.trailing_zeros() as usize) {
            *last = self.queries;
        }
        lanes != 0
    }

    fn keep_solution(&mut self, problem: &Problem, cnf: &Cnf) {
        self.last_useful.resize(64, 0);
        let lane = (0..64).min_by_key(|&lane| self.last_useful[lane]).unwrap_or(0);
        self.last_useful[lane] = self.queries;
        problem.circuit().simulate(&mut self.solutions, 0, |unknown, old| {
            old & !(1 << lane) | u64::from(cnf.value(unknown)) << lane
        });
    }
}
