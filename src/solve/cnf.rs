//! Turns gates into clauses, as they are needed.
//!
//! A literal only implies its gate (Plaisted-Greenbaum), so a gate read one way gets half the clauses. A gate with one reader
//! gets no variable: it is merged into the clauses of that reader.

use super::solver::{Backend, Literal, Solver, Usage};
use crate::logic::{Algebra, Circuit, Clock, Gate, Shape, Stop, has_memory, out_of_memory};

/// Gates encoded between two looks at the clock.
const POLL_INTERVAL: usize = 1 << 14;

#[derive(Clone, Copy, Default)]
struct Encoded {
    literal: Option<Literal>,
    /// Whether the literal implies the node, and whether its negation implies the node's.
    implies: [bool; 2],
}

pub struct Cnf {
    solver: Backend,
    nodes: Vec<Encoded>,
    variables: usize,
    /// Gates that must hold where a literal does, or everywhere.
    owed: Vec<(Option<Literal>, Gate)>,
    clause: Vec<Literal>,
    disjuncts: Vec<Gate>,
}

impl Cnf {
    pub fn new(circuit: &Circuit, usage: Usage) -> Cnf {
        let nodes = vec![Encoded::default(); circuit.size()];
        let mut cnf = Cnf {
            solver: Backend::new(usage),
            nodes,
            variables: 0,
            owed: Vec::new(),
            clause: Vec::new(),
            disjuncts: Vec::new(),
        };
        // Until conflicts say otherwise, the solver decides variables in the order made: tuples before gates.
        for &unknown in circuit.unknowns() {
            cnf.leaf(unknown);
        }
        cnf
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn assert(
        &mut self,
        circuit: &Circuit,
        gates: impl IntoIterator<Item = Gate>,
        clock: &Clock,
    ) -> Result<(), Stop> {
        self.owed.extend(gates.into_iter().map(|gate| (None, gate)));
        self.owed.reverse();
        self.pay(circuit, clock)
    }

    /// For each gate, a literal to assume in its place.
    pub fn selectors(&mut self, circuit: &Circuit, gates: &[Gate], clock: &Clock) -> Result<Vec<Literal>, Stop> {
        self.nodes.resize(circuit.size(), Encoded::default());
        let literals = gates.iter().map(|&gate| self.leaf(gate)).collect();
        self.pay(circuit, clock).map(|()| literals)
    }

    /// A variable that stands for no gate.
    pub fn free_literal(&mut self) -> Literal {
        self.variables += 1;
        self.solver.new_variable()
    }

    pub fn add_literals(&mut self, clause: &[Literal]) {
        self.solver.add_clause(clause);
    }

    pub fn solve(&mut self, assumptions: &[Literal], clock: &Clock) -> Result<bool, Stop> {
        self.search(assumptions, None, clock)?.ok_or(Stop::Cancelled)
    }

    /// `None` if the answer takes more than `effort` propagations.
    pub fn try_assuming(&mut self, assumptions: &[Literal], effort: u32, clock: &Clock) -> Result<Option<bool>, Stop> {
        self.search(assumptions, Some(effort), clock)
    }

    /// Every search comes through here, so that each is charged to its clock and ends with the clock's allowance.
    fn search(&mut self, assumptions: &[Literal], effort: Option<u32>, clock: &Clock) -> Result<Option<bool>, Stop> {
        let left = clock.work_left().map(|left| left.min(i32::MAX as u64) as u32);
        let (before, limit) = (self.solver.work(), effort.into_iter().chain(left).min());
        let answer = if left == Some(0) { None } else { self.solver.solve(assumptions, limit, clock)? };
        clock.spend(self.solver.work().wrapping_sub(before).into());
        if answer.is_none() && left.is_some() && limit == left { Err(Stop::TooHard) } else { Ok(answer) }
    }

    pub fn conflict(&self) -> Vec<Literal> {
        self.solver.conflict()
    }

    /// An unknown's value in the solution just found; false if no clause mentions it.
    pub fn value(&self, unknown: Gate) -> bool {
        self.nodes.get(unknown.node()).and_then(|node| node.literal).is_some_and(|literal| self.solver.value(literal))
    }

    /// The value of every node in the solution just found.
    pub fn solution(&self, circuit: &Circuit) -> Solution {
        let mut words = Vec::new();
        circuit.simulate(&mut words, 0, |unknown, _| u64::from(self.value(unknown)));
        Solution(words)
    }

    /// From the solution just found to one that has the `granted` literals, and each wish in turn if those before it
    /// allow. A wish comes with its selector. If the budget runs out on the way, it is the best so far.
    pub fn improve(
        &mut self,
        circuit: &Circuit,
        mut granted: Vec<Literal>,
        wishes: impl Iterator<Item = (Gate, Literal)>,
        clock: &Clock,
    ) -> Result<Solution, Stop> {
        let mut best = self.solution(circuit);
        for (wish, selector) in wishes {
            granted.push(selector);
            if best.holds(wish) {
                continue;
            }
            match self.solve(&granted, clock) {
                Ok(true) => best = self.solution(circuit),
                Ok(false) => drop(granted.pop()),
                Err(Stop::TimedOut | Stop::TooHard) => break,
                Err(stop) => return Err(stop),
            }
        }
        Ok(best)
    }

    /// A literal that will imply the gate once what is owed has been paid.
    fn leaf(&mut self, gate: Gate) -> Literal {
        let node = &mut self.nodes[gate.node()];
        let literal = *node.literal.get_or_insert_with(|| {
            self.variables += 1;
            self.solver.new_variable()
        });
        let literal = if gate.is_negated() { !literal } else { literal };
        if !std::mem::replace(&mut node.implies[usize::from(gate.is_negated())], true) {
            self.owed.push((Some(literal), gate));
        }
        literal
    }

    fn is_mergeable(&self, circuit: &Circuit, gate: Gate) -> bool {
        !circuit.is_shared(gate) && self.nodes[gate.node()].literal.is_none()
    }

    fn pay(&mut self, circuit: &Circuit, clock: &Clock) -> Result<(), Stop> {
        self.nodes.resize(circuit.size(), Encoded::default());
        for paid in 1.. {
            if paid % POLL_INTERVAL == 0 {
                clock.check()?;
                has_memory(0).then_some(()).ok_or_else(out_of_memory)?;
            }
            let Some((condition, gate)) = self.owed.pop() else { break };
            match circuit.shape(gate) {
                Shape::Unknown if condition.is_some() => {}
                Shape::And(conjuncts) if !gate.is_negated() => {
                    for &conjunct in conjuncts.iter().rev() {
                        if self.is_mergeable(circuit, conjunct) && !matches!(circuit.shape(conjunct), Shape::Unknown) {
                            self.owed.push((condition, conjunct));
                        } else {
                            self.add_clause(circuit, condition, [conjunct]);
                        }
                    }
                }
                Shape::And(conjuncts) => {
                    self.add_clause(circuit, condition, conjuncts.iter().map(|&conjunct| !conjunct))
                }
                Shape::Unknown => self.add_clause(circuit, None, [gate]),
                Shape::Choice(test, then, otherwise) => {
                    let (then, otherwise) = if gate.is_negated() { (!then, !otherwise) } else { (then, otherwise) };
                    self.add_clause(circuit, condition, [!test, then]);
                    self.add_clause(circuit, condition, [test, otherwise]);
                    // It follows from those two, but lets the solver see the result before the test is decided.
                    if then != !otherwise {
                        self.add_clause(circuit, condition, [then, otherwise]);
                    }
                }
            }
        }
        Ok(())
    }

    fn add_clause(&mut self, circuit: &Circuit, condition: Option<Literal>, disjuncts: impl IntoIterator<Item = Gate>) {
        self.clause.clear();
        self.clause.extend(condition.map(|condition| !condition));
        self.disjuncts.extend(disjuncts);
        while let Some(gate) = self.disjuncts.pop() {
            match circuit.shape(gate) {
                Shape::And(conjuncts) if gate.is_negated() && self.is_mergeable(circuit, gate) => {
                    self.disjuncts.extend(conjuncts.iter().map(|&conjunct| !conjunct));
                }
                _ => {
                    let literal = self.leaf(gate);
                    self.clause.push(literal);
                }
            }
        }
        self.solver.add_clause(&self.clause);
    }
}

/// The value of every gate in one instance: the lowest bit of a word for each node.
pub struct Solution(pub(super) Vec<u64>);

impl Solution {
    pub fn holds(&self, gate: Gate) -> bool {
        gate.read(&self.0) & 1 == 1
    }
}
