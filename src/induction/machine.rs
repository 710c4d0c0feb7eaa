//! The machine of a proof as gates, over one step from any state in one scope.

use std::sync::Arc;

use smol_str::SmolStr;

use super::likeness::{Part, state_sig};
use super::proof::Proof;
use super::shape::{Claim, Condition, Consecution, Implication, MOST_LINES, own_predicate, slots_of};
use super::states::{self, AFTER, BEFORE};
use crate::logic::{Algebra, Atom, Bit, Circuit, Clock, Env, Eval, Gate, Latch, Matrix, Scopes, Stop, Value};
use crate::model::{FuncId, Op, Overlay, TermId, Traits, Type, View};
use crate::solve::{Path, Solution};
use crate::syntax::{Draft, NodeId, Unary, deeper};

/// The value of each latch.
pub type State = Vec<bool>;

pub struct Machine<'a> {
    pub proof: &'a Proof<'a>,
    pub path: Path,
    pub latches: Vec<Latch<Gate>>,
    /// The declarations and the facts. They hold of every step, and the other gates take them for granted.
    pub background: Gate,
    pub start: Gate,
    pub step: Gate,
    /// A step, or an operation that may be one.
    pub possible_step: Gate,
    /// Before the step and after it. What is claimed for some atom at a time is left out.
    pub invariant: Latch<Gate>,
    /// A failing test has a counterexample that starts in this state.
    pub bad: Gate,
    /// The ways in which it can have.
    pub breaches: Vec<Breach>,
}

/// A line that a failing test claims, and that is false.
pub struct Breach {
    pub line: NodeId,
    pub gate: Gate,
    /// It is false after a step, and not already.
    pub takes_step: bool,
}

/// That the step is a call of a predicate.
pub struct Call {
    pub func: FuncId,
    pub gate: Gate,
    /// But for the states.
    pub arguments: Vec<Matrix<Gate>>,
}

impl<'a> Machine<'a> {
    /// Where states are atoms, `scopes` must have exactly two of them.
    pub fn new(proof: &'a Proof, start: &Condition, scopes: &Arc<Scopes>, clock: &Clock) -> Result<Machine<'a>, Stop> {
        let model = proof.model;
        let view = model.view();
        let length = if proof.state_sig().is_some() { 1 } else { 2 };
        let mut path = Path::new(view, scopes, length, &|_, _, _| None, proof.suite.settings.semantics, clock)?;
        let latches = match proof.state_sig() {
            Some(sig) => states::latches(model, path.frame(), path.gates(), sig)?,
            None => crate::prove::latches(path.frame(), path.gates())?,
        };
        let symmetry = if length == 2 { path.break_symmetries_of_configuration(view) } else { Gate::TRUE };
        let mut builder = Builder::new(proof, &mut path, clock);
        let facts = builder.background(scopes)?;
        let background = builder.eval.algebra().and(facts, symmetry);
        let start = builder.bind(start)?.holds;
        let step = builder.any(&proof.steps())?;
        let doubtful = builder.any(&proof.doubtful_steps())?;
        let possible_step = builder.eval.algebra().or(step, doubtful);
        let invariant = builder.invariant(proof)?;
        let mut breaches = Vec::new();
        let mut failures = Vec::new();
        for goal in &proof.goals {
            failures.push(builder.failure(goal, &mut breaches)?);
        }
        let bad = builder.eval.algebra().any(failures);
        if proof.state_sig().is_some() {
            states::check_apart(&mut builder.eval, model, &latches, &[start, invariant.now, invariant.next])?;
        }
        Ok(Machine { proof, path, latches, background, start, step, possible_step, invariant, bad, breaches })
    }

    /// The named actions, with idle ones last.
    pub fn calls(&mut self, clock: &Clock) -> Result<Vec<Call>, Stop> {
        let proof = self.proof;
        let mut actions = Vec::from_iter(&proof.machine.actions);
        actions.sort_by_key(|action| action.is_idle());
        let mut builder = Builder::new(proof, &mut self.path, clock);
        let mut calls = Vec::new();
        for action in actions {
            if let (Some(func), Some(condition)) = (action.func, proof.condition_of(action)) {
                let bound = builder.bind(&condition)?;
                calls.push(Call { func, gate: bound.holds, arguments: bound.arguments });
            }
        }
        Ok(calls)
    }

    /// Whether a formula about one state holds, in `state` and for each binding of `variables` to atoms. Where states
    /// are atoms, the first variable is for the state, and the bindings leave it out. `None` if it is ill-typed.
    pub fn truths(
        &mut self,
        formula: &Draft,
        variables: &[(SmolStr, Type)],
        bindings: &[Vec<Atom>],
        state: u32,
        clock: &Clock,
    ) -> Result<Option<Vec<Gate>>, Stop> {
        let model = self.proof.model;
        let Ok((overlay, term)) = Overlay::expression(model, formula, variables) else { return Ok(None) };
        let state_atom = self.proof.state_sig().map(|sig| Atom::Of(sig, state));
        let time = if state_atom.is_some() { 0 } else { state as usize };
        let before = self.path.gates().requests();
        let mut eval = self.path.eval(model.under(&overlay), clock);
        let mut truths = Vec::new();
        for binding in bindings {
            let mut env = Env::default();
            for &atom in state_atom.iter().chain(binding) {
                bind_atom(&mut eval, &mut env, atom);
            }
            match eval.value_at(term, &mut env, time) {
                Ok(Value::Truth(truth)) => truths.push(truth),
                Ok(_) | Err(Stop::Error(_)) => return Ok(None),
                Err(stop) => return Err(stop),
            }
        }
        clock.spend((self.path.gates().requests() - before + 10 * bindings.len()) as u64);
        Ok(Some(truths))
    }

    /// A step in which all of `gates` hold.
    pub fn solve(&mut self, gates: &[Gate], clock: &Clock) -> Result<Option<Solution>, Stop> {
        // A solution gives every gate its value, which for a small question takes longer than finding it.
        clock.spend(self.path.gates().size() as u64 / 8);
        self.path.solve(&[&[self.background], gates].concat(), clock)
    }

    pub fn state_before(&self, solution: &Solution) -> State {
        self.latches.iter().map(|latch| solution.holds(latch.now)).collect()
    }

    pub fn state_after(&self, solution: &Solution) -> State {
        self.latches.iter().map(|latch| solution.holds(latch.next)).collect()
    }

    /// That a step starts in a state.
    pub fn leaves(&self, state: &State) -> Vec<Gate> {
        self.latches.iter().zip(state).map(|(latch, &value)| if value { latch.now } else { !latch.now }).collect()
    }

    pub fn enters(&self, state: &State) -> Vec<Gate> {
        self.latches.iter().zip(state).map(|(latch, &value)| if value { latch.next } else { !latch.next }).collect()
    }
}

fn bind_atom(eval: &mut Eval<Circuit>, env: &mut Env, atom: Atom) {
    let tuple = eval.frame().universe.pack(&[atom]);
    eval.bind(env, Matrix::singleton(1, tuple));
}

struct Builder<'e> {
    view: View<'e>,
    eval: Eval<'e, Circuit>,
    /// The last state of the frame.
    last: usize,
}

/// A condition, with values for its variables that the solver chooses.
struct Bound {
    /// By the number of slots that they have.
    envs: Vec<Option<Env>>,
    /// The values, but for those of states and of `let`s.
    arguments: Vec<Matrix<Gate>>,
    holds: Gate,
}

impl Bound {
    fn env(&self, part: Part) -> Result<Env, Stop> {
        self.envs
            .get(part.slots)
            .cloned()
            .flatten()
            .ok_or_else(|| Stop::error("a formula is out of its variables' reach"))
    }
}

impl<'e> Builder<'e> {
    fn new(proof: &'e Proof, path: &'e mut Path, clock: &'e Clock) -> Builder<'e> {
        let view = proof.model.view();
        let last = path.frame().states.len() - 1;
        Builder { view, eval: path.eval(view, clock), last }
    }

    fn background(&mut self, scopes: &Scopes) -> Result<Gate, Stop> {
        let mut each: Vec<Gate> = self.eval.declarations(scopes)?.iter().map(|conjunct| conjunct.bit).collect();
        for fact in &self.view.model.facts {
            each.push(self.eval.may_be(fact.formula, true, &Env::default(), 0, self.last)?);
        }
        Ok(self.eval.algebra().all(each))
    }

    fn any(&mut self, conditions: &[Condition]) -> Result<Gate, Stop> {
        let mut each = Vec::new();
        for condition in conditions {
            each.push(self.bind(condition)?.holds);
        }
        Ok(self.eval.algebra().any(each))
    }

    fn bind(&mut self, condition: &Condition) -> Result<Bound, Stop> {
        let mut bound = Bound { envs: vec![Some(Env::default())], arguments: Vec::new(), holds: Gate::TRUE };
        let mut env = Env::default();
        let mut each = Vec::new();
        let mut states = Vec::new();
        for &binder in &condition.binders {
            let term = self.view.term(binder);
            let slot = bound.envs.len() - 1;
            let of_states = term.operands.first().and_then(|&bound| state_sig(self.view, bound));
            match (term.op, of_states) {
                (Op::Decl { count, .. }, Some(sig)) => {
                    for slot in slot..slot + usize::from(count) {
                        let state = if condition.after == Some(slot) { AFTER } else { BEFORE };
                        if states.contains(&state) {
                            return Err(Stop::error("a formula has variables for more than two states"));
                        }
                        states.push(state);
                        bind_atom(&mut self.eval, &mut env, Atom::Of(sig, state));
                    }
                }
                (Op::Decl { .. }, None) => each.push(self.eval.bind_any(binder, &mut env, &mut bound.arguments)?),
                _ => {
                    let mut outer = env.clone();
                    self.eval.bind_term(&mut env, binder, &mut outer)?;
                }
            }
            bound.envs.resize(slot + slots_of(self.view, binder), None);
            bound.envs.push(Some(env.clone()));
        }
        for &part in &condition.parts {
            each.push(self.eval.may_be(part.term, true, &bound.env(part)?, 0, self.last)?);
        }
        bound.holds = self.eval.algebra().all(each);
        Ok(bound)
    }

    fn invariant(&mut self, proof: &Proof) -> Result<Latch<Gate>, Stop> {
        let mut before = Vec::new();
        let mut after = Vec::new();
        for consecution in proof.all_consecutions() {
            let bound = self.bind(&Condition { parts: Vec::new(), ..consecution.step.clone() })?;
            self.check_states(consecution, &bound)?;
            let free = |part: Part| self.view.traits(part.term).free & Traits::slots_below(part.slots);
            let of_states = consecution.states.map_or(0, |[before, after]| free(before) | free(after));
            let closed = Vec::from_iter(consecution.kept.iter().filter(|kept| free(kept.before) & !of_states == 0));
            for kept in closed {
                let state = usize::from(kept.is_under_after);
                before.push(self.eval.may_be(kept.before.term, true, &bound.env(kept.before)?, 0, self.last)?);
                after.push(self.eval.may_be(kept.after.term, true, &bound.env(kept.after)?, state, self.last)?);
            }
        }
        Ok(Latch { now: self.eval.algebra().all(before), next: self.eval.algebra().all(after) })
    }

    /// Expressions such as `s.next` must come out as the two atoms that are taken for the states.
    fn check_states(&mut self, consecution: &Consecution, bound: &Bound) -> Result<(), Stop> {
        let (Some(parts), Some(sig)) = (consecution.states, consecution.state_sig(self.view)) else { return Ok(()) };
        for (part, state) in parts.into_iter().zip([BEFORE, AFTER]) {
            let atom = self.eval.frame().universe.pack(&[Atom::Of(sig, state)]);
            if self.eval.relation_at(part.term, &mut bound.env(part)?, 0)? != Matrix::singleton(1, atom) {
                return Err(Stop::error("the check is not about one state and the next"));
            }
        }
        Ok(())
    }

    fn failure(&mut self, goal: &Claim, breaches: &mut Vec<Breach>) -> Result<Gate, Stop> {
        let Implication { premise, conclusion } = match goal {
            Claim::Consecution(consecution) => &consecution.implication,
            Claim::Other(implication) => implication,
        };
        let bound = self.bind(premise)?;
        let mut false_lines = Vec::new();
        self.false_lines(conclusion.term, &bound.env(*conclusion)?, 0, &mut false_lines)?;
        let mut each = Vec::new();
        for (line, is_false) in false_lines {
            let gate = self.eval.algebra().and(bound.holds, is_false);
            breaches.push(Breach { line, gate, takes_step: goal.consecution().is_some() });
            each.push(gate);
        }
        Ok(self.eval.algebra().any(each))
    }

    /// The innermost lines of a formula, each with the condition that it is false.
    fn false_lines(
        &mut self,
        id: TermId,
        env: &Env,
        state: usize,
        found: &mut Vec<(NodeId, Gate)>,
    ) -> Result<(), Stop> {
        let term = self.view.term(id);
        match (term.op, own_predicate(self.view, id)) {
            _ if found.len() > MOST_LINES => {}
            (Op::And, _) => {
                return term.operands.iter().try_for_each(|&line| deeper(|| self.false_lines(line, env, state, found)));
            }
            (Op::Unary(Unary::After), _) if state < self.last => {
                return deeper(|| self.false_lines(term.operands[0], env, state + 1, found));
            }
            (_, Some(func)) => {
                let mut arguments = Env::default();
                for &argument in &term.operands {
                    self.eval.bind_term(&mut arguments, argument, &mut env.clone())?;
                }
                return deeper(|| self.false_lines(self.view.model[func].body, &arguments, state, found));
            }
            _ => {}
        }
        found.push((term.node, self.eval.may_be(id, false, env, state, self.last)?));
        Ok(())
    }
}
