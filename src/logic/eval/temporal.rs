//! Temporal operators on a lasso.

use super::context::Time;
use super::{Context, Env, Eval, Outcome, Overflow, Value};
use crate::logic::{Algebra, Bit, Bits};
use crate::model::{Flags, Op, Term, TermId};
use crate::syntax::{Binary, Unary};

/// The operands of `until` or `since`, or negated those of their duals. Without `hold`, nothing need hold meanwhile.
#[derive(Clone, Copy)]
struct Wait {
    hold: Option<TermId>,
    goal: TermId,
    dual: bool,
}

impl<A: Algebra> Eval<'_, A> {
    pub(super) fn temporal(&mut self, term: &Term, env: &mut Env, context: Context) -> Outcome<A::Bit> {
        let (hold, goal) = match term.operands[..] {
            [hold, goal] => (Some(hold), goal),
            _ => (None, term.operands[0]),
        };
        match term.op {
            Op::Invariant if !self.dependence(goal, env).flags.contains(Flags::VARYING) => {
                self.formula(goal, env, context)
            }
            Op::Invariant | Op::Unary(Unary::Always | Unary::Eventually) => {
                let always = term.op != Op::Unary(Unary::Eventually);
                let mut deciding = Bits::new();
                for (visited, then) in self.future(goal, env, context) {
                    let truth = self.formula(goal, env, then)?;
                    deciding.push(self.algebra().and(visited, if always { !truth } else { truth }));
                }
                Ok(flip(self.algebra().any(deciding), always))
            }
            Op::Unary(Unary::After) => {
                let mut ways = Bits::new();
                for (taken, next) in self.next_points(context) {
                    let truth = self.formula(goal, env, next)?;
                    ways.push(self.algebra().and(taken, truth));
                }
                Ok(self.algebra().any(ways))
            }
            Op::Unary(Unary::Before) => {
                let Time { state, lap, .. } = context.time;
                self.previous(state.into(), lap, |this, state, lap| this.formula(goal, env, context.at(state, lap)))
            }
            Op::Binary(op @ (Binary::Until | Binary::Releases)) => {
                self.until(Wait { hold, goal, dual: op == Binary::Releases }, env, context)
            }
            op => {
                let dual = matches!(op, Op::Unary(Unary::Historically) | Op::Binary(Binary::Triggered));
                self.since(Wait { hold, goal, dual }, env, context)
            }
        }
    }

    /// The points that may come next, each with the condition that it does.
    fn next_points(&self, context: Context) -> Vec<(A::Bit, Context)> {
        let (Time { state, lap, last_lap }, frame) = (context.time, self.frame());
        if usize::from(state) + 1 < frame.states.len() {
            return vec![(A::Bit::TRUE, context.at(usize::from(state) + 1, lap))];
        }
        let lap = lap.saturating_add(1).min(last_lap);
        frame.loop_starts.iter().enumerate().map(|(state, &taken)| (taken, context.at(state, lap))).collect()
    }

    /// The points from now on that `formula` can tell apart, each with the condition that the trace visits it.
    pub(super) fn future(&self, formula: TermId, env: &Env, context: Context) -> Vec<(A::Bit, Context)> {
        let (Time { state: now, lap, last_lap }, in_loop) = (context.time, &self.frame().in_loop);
        let mut points: Vec<_> =
            (usize::from(now)..in_loop.len()).map(|state| (A::Bit::TRUE, context.at(state, lap))).collect();
        if lap < last_lap && self.dependence(formula, env).flags.contains(Flags::PAST) {
            for lap in lap + 1..=last_lap {
                points.extend(in_loop.iter().enumerate().map(|(state, &visited)| (visited, context.at(state, lap))));
            }
        } else {
            points.extend((0..usize::from(now)).map(|state| (in_loop[state], context.at(state, lap))));
        }
        points
    }

    /// What `at` says of the point before; false at the very start.
    fn previous(
        &mut self,
        state: usize,
        lap: u8,
        mut at: impl FnMut(&mut Self, usize, u8) -> Outcome<A::Bit>,
    ) -> Outcome<A::Bit> {
        let in_this_lap = if state == 0 { A::Bit::FALSE } else { at(self, state - 1, lap)? };
        if lap == 0 {
            return Ok(in_this_lap);
        }
        let (last, starts_here) = (self.frame().states.len() - 1, self.frame().loop_starts[state]);
        let in_last_lap = at(self, last, lap - 1)?;
        Ok(self.algebra().choose(starts_here, in_last_lap, in_this_lap))
    }

    /// The goal holds here, or the wait goes on and `further` holds.
    fn step(&mut self, wait: Wait, further: A::Bit, env: &mut Env, context: Context) -> Outcome<A::Bit> {
        let hold = wait.hold.map(|hold| self.formula(hold, env, context)).transpose()?;
        let goal = flip(self.formula(wait.goal, env, context)?, wait.dual);
        let goes_on = self.algebra().and(hold.map_or(A::Bit::TRUE, |hold| flip(hold, wait.dual)), further);
        Ok(self.algebra().or(goal, goes_on))
    }

    /// Works back from the end. One lap more than can be told apart is enough to meet the goal, if it ever comes.
    fn until(&mut self, wait: Wait, env: &mut Env, context: Context) -> Outcome<A::Bit> {
        let (Time { state: now, lap, last_lap }, length) = (context.time, self.frame().states.len());
        let mut further = A::Bit::FALSE;
        for later in std::iter::once(last_lap).chain((lap..last_lap).rev().map(|lap| lap + 1)) {
            let mut entries = Bits::new();
            for state in (0..length).rev() {
                further = self.step(wait, further, env, context.at(state, later))?;
                let starts_here = self.frame().loop_starts[state];
                entries.push(self.algebra().and(starts_here, further));
            }
            further = self.algebra().any(entries);
        }
        for state in (usize::from(now)..length).rev() {
            further = self.step(wait, further, env, context.at(state, lap))?;
        }
        Ok(flip(further, wait.dual))
    }

    /// Works forward from the start.
    fn since(&mut self, wait: Wait, env: &mut Env, context: Context) -> Outcome<A::Bit> {
        let length = self.frame().states.len();
        let mut known: Vec<A::Bit> = Vec::new();
        for point in 0..=usize::from(context.time.lap) * length + usize::from(context.time.state) {
            let (state, lap) = (point % length, (point / length) as u8);
            let earlier = self.previous(state, lap, |_, state, lap| Ok(known[usize::from(lap) * length + state]))?;
            known.push(self.step(wait, earlier, env, context.at(state, lap))?);
        }
        Ok(flip(known[known.len() - 1], wait.dual))
    }

    pub(super) fn next_relation(&mut self, operand: TermId, env: &mut Env, context: Context) -> Outcome<Value<A::Bit>> {
        let points = self.next_points(context);
        if points.len() == 1 || !self.dependence(operand, env).flags.contains(Flags::VARYING) {
            return self.value(operand, env, points[0].1);
        }
        let (mut cells, mut overflow, mut arity) = (Vec::new(), Overflow::NONE, 1);
        for (taken, next) in points {
            let (matrix, own) = self.relation(operand, env, next)?;
            cells.extend(matrix.cells().iter().map(|&(tuple, bit)| (tuple, self.algebra().and(taken, bit))));
            (overflow, arity) = (self.chosen(taken, own, overflow), matrix.arity);
        }
        Ok(Value::Relation(self.relations().collect(arity, cells), overflow))
    }
}

fn flip<B: Bit>(bit: B, negate: bool) -> B {
    if negate { !bit } else { bit }
}
