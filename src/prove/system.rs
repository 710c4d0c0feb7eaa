//! A question as a transition system. Each instance is a path of it on which rounds are completed for ever.
//!
//! The converse can fail: that no atom ever moves between two `var` signatures is demanded only of each single step.
//! That costs no soundness, since instances are not taken from here.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::logic::{
    Algebra, Bit, Circuit, Clock, Frame, Gate, Interpreter, Latch, Layout, Monitor, Semantics, Shape, Span, Stop,
};
use crate::solve::Question;

/// The most rounds that a proof can bound a path by.
const MOST_ROUNDS: usize = 48;

pub struct System {
    pub circuit: Circuit,
    /// It holds in the first state only, and there the latches may have any values that the constraints allow.
    pub is_first: Gate,
    /// Each is an unknown. One that never changes is the same unknown now and next.
    pub latches: Vec<Latch<Gate>>,
    /// They hold of every step.
    pub constraints: Vec<Gate>,
}

impl System {
    /// It comes with a gate for each number: that this step completes a round after at least so many others.
    pub fn new(question: Question, semantics: Semantics, clock: &Clock) -> Result<(System, Vec<Gate>), Stop> {
        let Question { view, scopes, goal } = question;
        let layout = Layout::tight(view, scopes);
        let span = Span::Open(2, &|_, _, _| None);
        let mut interpreter = Interpreter::of_layout(view, Arc::clone(scopes), &layout, span, semantics, clock)?;
        let mut latches = latches(&interpreter.frame, interpreter.algebra())?;
        let fixed: FxHashSet<Gate> = latches.iter().filter(|latch| latch.now == latch.next).map(|it| it.now).collect();
        let is_first = unknown(interpreter.algebra_mut());
        let mut eval = interpreter.eval(view, clock);
        let mut constraints: Vec<Gate> = eval.declarations(scopes)?.iter().map(|conjunct| conjunct.bit).collect();
        let (roots, monitor) = eval.monitored(&Vec::from_iter(view.roots(goal)), Monitor::new(is_first))?;
        constraints.push(interpreter.break_symmetries_of_configuration(&layout));
        let circuit = interpreter.algebra_mut();
        // What the first state says of the configuration is so in every state, and need not be learnt again.
        let is_fixed = reads_only(circuit, &fixed);
        for root in conjuncts(circuit, roots) {
            constraints.push(if is_fixed[root.node()] { root } else { circuit.implies(is_first, root) });
        }
        constraints.extend(monitor.constraints);
        latches.extend(monitor.latches);
        let mut system = System { circuit: std::mem::take(circuit), is_first, latches, constraints };
        let rounds = system.count_rounds(&monitor.fairness);
        Ok((system, rounds))
    }

    /// The unknowns that never change.
    pub fn configuration(&self) -> Vec<Gate> {
        self.latches.iter().filter(|latch| latch.now == latch.next).map(|latch| latch.now).collect()
    }

    /// A new latch that starts false: its value now, and the unknown for its next.
    fn flag(&mut self) -> Latch<Gate> {
        let circuit = &mut self.circuit;
        let latch = Latch { now: unknown(circuit), next: unknown(circuit) };
        self.latches.push(latch);
        Latch { now: circuit.and(!self.is_first, latch.now), next: latch.next }
    }

    fn count_rounds(&mut self, fairness: &[Gate]) -> Vec<Gate> {
        let seen: Vec<Latch<Gate>> = fairness.iter().map(|_| self.flag()).collect();
        let circuit = &mut self.circuit;
        let met: Vec<Gate> = seen.iter().zip(fairness).map(|(seen, &now)| circuit.or(seen.now, now)).collect();
        let mut completes = circuit.all(met.iter().copied());
        let is_round = completes;
        for (seen, met) in seen.iter().zip(met) {
            let stays = circuit.and(met, !is_round);
            self.constraints.push(circuit.iff(seen.next, stays));
        }
        let mut rounds = Vec::new();
        for _ in 0..MOST_ROUNDS {
            rounds.push(completes);
            let has_completed = self.flag();
            let circuit = &mut self.circuit;
            let by_now = circuit.or(has_completed.now, completes);
            self.constraints.push(circuit.iff(has_completed.next, by_now));
            completes = circuit.and(has_completed.now, is_round);
        }
        rounds
    }
}

fn unknown(circuit: &mut Circuit) -> Gate {
    circuit.unknown().unwrap_or(Gate::FALSE)
}

/// A latch for each tuple that is not settled by the bounds or by other tuples.
pub fn latches(frame: &Frame<Gate>, circuit: &Circuit) -> Result<Vec<Latch<Gate>>, Stop> {
    let [now, next] = [0, 1].map(|state| &frame.states[state]);
    let is_unknown = |gate: Gate| matches!(circuit.shape(gate), Shape::Unknown);
    let mut seen = FxHashSet::default();
    let mut latches = Vec::new();
    for (own, later) in now.sigs.iter().zip(&next.sigs).chain(now.fields.iter().zip(&next.fields)) {
        if !own.cells().iter().map(|cell| cell.0).eq(later.cells().iter().map(|cell| cell.0)) {
            return Err(Stop::error("a relation has other bounds in the next state, so no proof can be made"));
        }
        let pairs = own.bits().zip(later.bits()).filter(|&(now, next)| is_unknown(now) && is_unknown(next));
        latches.extend(pairs.filter(|(now, _)| seen.insert(*now)).map(|(now, next)| Latch { now, next }));
    }
    Ok(latches)
}

/// For each node, whether it depends on no unknown but those given.
pub fn reads_only(circuit: &Circuit, unknowns: &FxHashSet<Gate>) -> Vec<bool> {
    let mut each: Vec<bool> = Vec::with_capacity(circuit.size());
    for gate in (0..circuit.size()).map(Gate::of_node) {
        each.push(match circuit.shape(gate) {
            Shape::Unknown => unknowns.contains(&gate),
            Shape::And(inputs) => inputs.iter().all(|input| each[input.node()]),
            Shape::Choice(test, then, otherwise) => [test, then, otherwise].iter().all(|input| each[input.node()]),
        });
    }
    each
}

fn conjuncts(circuit: &Circuit, mut gates: Vec<Gate>) -> Vec<Gate> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(gate) = gates.pop() {
        match circuit.shape(gate) {
            _ if !seen.insert(gate) => {}
            Shape::And(inputs) if !gate.is_negated() => gates.extend(inputs),
            _ => found.push(gate),
        }
    }
    found
}

/// A value of a latch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub latch: usize,
    pub value: bool,
}

/// The states after the first that have all of these values, which are sorted.
pub type Cube = Vec<Literal>;

impl System {
    /// That the next state is in a cube, as gates that must all hold.
    pub fn enters(&self, cube: &[Literal]) -> Vec<Gate> {
        let gate = |literal: &Literal| {
            if literal.value { self.latches[literal.latch].next } else { !self.latches[literal.latch].next }
        };
        cube.iter().map(gate).collect()
    }

    /// That the present state is not in a cube, as gates of which one must hold.
    pub fn is_outside(&self, cube: &[Literal]) -> Vec<Gate> {
        let gate = |literal: &Literal| {
            if literal.value { !self.latches[literal.latch].now } else { self.latches[literal.latch].now }
        };
        cube.iter().map(gate).chain([self.is_first]).collect()
    }
}
