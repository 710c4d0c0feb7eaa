//! Temporal operators on one step from any state, by a tableau (Clarke, Grumberg and Hamaguchi).
//!
//! What a formula needs to know of the past or of the further future becomes part of the state: a latch, with a value
//! now and a value next. Constraints on each step, and conditions that must come about again and again, then leave
//! each latch just one course along any endless trace.

use rustc_hash::FxHashMap;

use super::{Context, Env, Eval, Key, Outcome, Overflow, Value};
use crate::logic::{Algebra, Bit, Matrix};
use crate::model::{Flags, Op, Term, TermId};
use crate::syntax::{Binary, Unary};

/// A bit of the state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Latch<B> {
    pub now: B,
    pub next: B,
}

pub struct Monitor<B> {
    /// It holds in the first state of the trace, and in no other.
    pub is_first: B,
    pub latches: Vec<Latch<B>>,
    /// They hold of every step.
    pub constraints: Vec<B>,
    /// Each holds of infinitely many steps.
    pub fairness: Vec<B>,
    /// The values of temporal terms, by their operator and their last operand.
    known: FxHashMap<(Op, Key), Value<B>>,
}

/// Whether each of some formulas holds now, and the monitor that this rests on.
type Monitored<B> = (Vec<B>, Monitor<B>);

impl<B> Monitor<B> {
    pub fn new(is_first: B) -> Self {
        Monitor {
            is_first,
            latches: Vec::new(),
            constraints: Vec::new(),
            fairness: Vec::new(),
            known: FxHashMap::default(),
        }
    }
}

impl<A: Algebra> Eval<'_, A> {
    /// Whether each formula holds now, in a frame of two states, given all that is added to the monitor.
    pub fn monitored(&mut self, formulas: &[TermId], monitor: Monitor<A::Bit>) -> Outcome<Monitored<A::Bit>> {
        self.monitor = Some(monitor);
        let each: Outcome<Vec<A::Bit>> =
            formulas.iter().map(|&formula| self.holds(formula, &mut Env::default())).collect();
        Ok((each?, self.monitor.take().expect("only this function takes it")))
    }

    /// The value of a term whose operator is temporal, if a monitor is being built.
    pub(super) fn by_monitor(
        &mut self,
        term: &Term,
        env: &mut Env,
        context: Context,
    ) -> Outcome<Option<Value<A::Bit>>> {
        let is_temporal = term.op.spans_states() || matches!(term.op, Op::Unary(Unary::Prime | Unary::After));
        let Some(monitor) = self.monitor.as_ref().filter(|_| is_temporal) else { return Ok(None) };
        let last = term.binder().1;
        let mut free = 0;
        let mut flags = Flags::empty();
        for &operand in &term.operands {
            let own = self.dependence(operand, env);
            free |= own.free;
            flags |= own.flags;
        }
        let inner = context.at(0, 0);
        match term.op {
            Op::Invariant if !flags.contains(Flags::VARYING) => return self.value(last, env, context).map(Some),
            Op::Unary(Unary::Prime | Unary::After) if !flags.contains(Flags::TEMPORAL_OPERATOR) => {
                return self.value(last, env, context.at(1, 0)).map(Some);
            }
            _ if flags.contains(Flags::CHOSEN) => {
                let why = "with no bound on the steps, a variable over sets or relations can be read only in its own \
                    state and the next";
                return Err(self.refuse(last, why));
            }
            _ => {}
        }
        let stance = inner.key(flags, self.is_sensitive(flags));
        let key = (term.op, Key { term: last, context: stance, bindings: env.used(free).collect() });
        if let Some(known) = monitor.known.get(&key) {
            return Ok(Some(known.clone()));
        }
        let value = match term.op {
            Op::Unary(Unary::Prime | Unary::After) => {
                let now = self.value(last, env, inner)?;
                self.next_value(now)
            }
            _ => Value::Truth(self.over_time(term, env, inner)?),
        };
        self.monitor().known.insert(key, value.clone());
        Ok(Some(value))
    }

    fn monitor(&mut self) -> &mut Monitor<A::Bit> {
        self.monitor.as_mut().expect("a monitor is being built")
    }

    fn latch(&mut self) -> Latch<A::Bit> {
        let now = self.algebra().unknown().unwrap_or(A::Bit::FALSE);
        let next = self.algebra().unknown().unwrap_or(A::Bit::FALSE);
        self.monitor().latches.push(Latch { now, next });
        Latch { now, next }
    }

    fn equate(&mut self, one: A::Bit, other: A::Bit) {
        let equal = self.algebra().iff(one, other);
        self.monitor().constraints.push(equal);
    }

    /// A guess at what a bit will be, to which the next step is held.
    fn next_bit(&mut self, bit: A::Bit) -> A::Bit {
        if bit == A::Bit::TRUE || bit == A::Bit::FALSE {
            return bit;
        }
        let latch = self.latch();
        self.equate(latch.now, bit);
        latch.next
    }

    fn next_value(&mut self, value: Value<A::Bit>) -> Value<A::Bit> {
        match value {
            Value::Truth(bit) => Value::Truth(self.next_bit(bit)),
            Value::Relation(matrix, overflow) => {
                let cells: Vec<_> = matrix.cells().iter().map(|&(tuple, bit)| (tuple, self.next_bit(bit))).collect();
                Value::Relation(
                    Matrix::new(matrix.arity, cells),
                    Overflow { bit: self.next_bit(overflow.bit), ..overflow },
                )
            }
            Value::Integer(digits, overflow) => {
                let digits = digits.iter().map(|&digit| self.next_bit(digit)).collect();
                Value::Integer(digits, Overflow { bit: self.next_bit(overflow.bit), ..overflow })
            }
        }
    }

    /// Every operator but `before` is `until` or `since`, or the dual of one.
    fn over_time(&mut self, term: &Term, env: &mut Env, context: Context) -> Outcome<A::Bit> {
        let is_dual = matches!(
            term.op,
            Op::Invariant
                | Op::Unary(Unary::Always | Unary::Historically)
                | Op::Binary(Binary::Releases | Binary::Triggered)
        );
        let flip = |bit: A::Bit| if is_dual { !bit } else { bit };
        let goal = flip(self.formula(term.binder().1, env, context)?);
        let hold = match term.operands[..] {
            [hold, _] => flip(self.formula(hold, env, context)?),
            _ => A::Bit::TRUE,
        };
        let latch = self.latch();
        let looks_ahead = matches!(
            term.op,
            Op::Invariant | Op::Unary(Unary::Always | Unary::Eventually) | Op::Binary(Binary::Until | Binary::Releases)
        );
        if looks_ahead {
            let goes_on = self.algebra().and(hold, latch.next);
            let truth = self.algebra().or(goal, goes_on);
            self.equate(latch.now, truth);
            // The wait may not go on for ever.
            let is_over = self.algebra().implies(latch.now, goal);
            self.monitor().fairness.push(is_over);
            return Ok(flip(latch.now));
        }
        let is_first = self.monitor().is_first;
        let earlier = self.algebra().and(!is_first, latch.now);
        if term.op == Op::Unary(Unary::Before) {
            self.equate(latch.next, goal);
            return Ok(earlier);
        }
        let goes_on = self.algebra().and(hold, earlier);
        let truth = self.algebra().or(goal, goes_on);
        self.equate(latch.next, truth);
        Ok(flip(truth))
    }
}
