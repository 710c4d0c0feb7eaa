//! How far ahead a formula looks, and what a claim about a machine takes for granted.

use rustc_hash::FxHashSet;

use crate::model::{Flags, Model, Op, TermId, View};
use crate::syntax::{Binary, Unary, deeper};

/// How many states after the present one a term reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lookahead {
    Steps(usize),
    Unbounded,
}

impl Lookahead {
    pub const NONE: Lookahead = Lookahead::Steps(0);

    /// Whether it reads a later state, but not all of them.
    pub fn is_of_steps(self) -> bool {
        self != Lookahead::NONE && self != Lookahead::Unbounded
    }

    fn map(self, change: impl Fn(usize) -> usize) -> Lookahead {
        match self {
            Lookahead::Steps(steps) => Lookahead::Steps(change(steps)),
            Lookahead::Unbounded => Lookahead::Unbounded,
        }
    }
}

impl View<'_> {
    /// `slots` has the lookahead of each variable in reach, since an argument or a `let` may have a prime in it.
    pub fn lookahead(self, id: TermId, slots: &[Lookahead]) -> Lookahead {
        let term = self.term(id);
        if !self.traits(id).flags.contains(Flags::VARYING) && slots.iter().all(|&slot| slot == Lookahead::NONE) {
            return Lookahead::NONE;
        }
        let of = |operand: TermId, slots: &[Lookahead]| deeper(|| self.lookahead(operand, slots));
        let furthest = || term.operands.iter().map(|&operand| of(operand, slots)).max().unwrap_or(Lookahead::NONE);
        match term.op {
            Op::Variable(slot) => slots.get(usize::from(slot)).copied().unwrap_or(Lookahead::NONE),
            Op::Unary(Unary::Prime | Unary::After) => furthest().map(|steps| steps + 1),
            Op::Unary(Unary::Before) => furthest().map(|steps| steps.saturating_sub(1)),
            Op::Invariant
            | Op::Unary(Unary::Always | Unary::Eventually)
            | Op::Binary(Binary::Until | Binary::Releases) => Lookahead::Unbounded,
            Op::Call(func) if self.model.is_recursive(func) => {
                let is_temporal = self.traits(id).flags.contains(Flags::TEMPORAL_OPERATOR);
                if is_temporal { Lookahead::Unbounded } else { furthest() }
            }
            Op::Call(func) => {
                let arguments: Vec<Lookahead> = term.operands.iter().map(|&argument| of(argument, slots)).collect();
                of(self.model[func].body, &arguments)
            }
            Op::Let(first) => {
                let (values, body) = term.binder();
                let mut inner = slots.to_vec();
                inner.resize(first.into(), Lookahead::NONE);
                for &value in values {
                    inner.push(of(value, &inner));
                }
                of(body, &inner)
            }
            _ => furthest(),
        }
    }
}

impl Model {
    /// The terms that `roots` use, directly or through the user's own calls.
    pub fn reachable(&self, roots: impl IntoIterator<Item = TermId>) -> FxHashSet<TermId> {
        let mut stack: Vec<TermId> = roots.into_iter().collect();
        let mut seen = FxHashSet::default();
        while let Some(id) = stack.pop() {
            if seen.insert(id) {
                stack.extend(&self[id].operands);
                stack.extend(self.own_callee(id).map(|func| self[func].body));
            }
        }
        seen
    }

    /// Those of the terms that `roots` use which use one of `targets`, or are one.
    pub fn leading_to(&self, roots: &[TermId], targets: &[TermId]) -> FxHashSet<TermId> {
        let reachable = self.reachable(roots.iter().copied());
        let mut stack = targets.to_vec();
        let mut leading = FxHashSet::default();
        while let Some(id) = stack.pop() {
            if reachable.contains(&id) && leading.insert(id) {
                stack.extend(self.dependents.of(id));
            }
        }
        leading
    }

    /// Whether a formula says what the steps of some machine are.
    pub fn has_transition(&self, formula: TermId) -> bool {
        let reachable = self.reachable([formula]);
        let mut transitions = self.state_machines().iter().flat_map(|machine| &machine.transitions);
        transitions.any(|transition| reachable.contains(&transition.formula))
    }

    /// Whether a formula waits for something, so that no beginning of a trace need settle it.
    pub fn has_eventuality(&self, formula: TermId) -> bool {
        let waits = |id: &TermId| matches!(self[*id].op, Op::Unary(Unary::Eventually) | Op::Binary(Binary::Until));
        self.reachable([formula]).iter().any(waits)
    }

    /// A closed formula of the form `premise implies conclusion` in its two parts. Any other is all conclusion.
    pub fn premise_and_conclusion(&self, claim: TermId) -> (Option<TermId>, TermId) {
        let mut inner = claim;
        loop {
            inner = match (self[inner].op, &self[inner].operands[..]) {
                (Op::And, &[only]) => only,
                (Op::Call(func), []) if !self.is_recursive(func) => self[func].body,
                (Op::Binary(Binary::Implies), &[premise, conclusion]) => return (Some(premise), conclusion),
                _ => return (None, claim),
            };
        }
    }

    /// Whether a formula speaks of a step: by a prime, or by a call that is passed two states of some machine.
    pub fn is_about_a_step(&self, formula: TermId) -> bool {
        let is_state = |argument: &&TermId| {
            let mut sigs = self.state_machines().iter().filter_map(|machine| machine.idiom.state_sig());
            sigs.any(|sig| self[**argument].ty == self[sig].ty)
        };
        let takes_two_states =
            |&id: &TermId| self.own_callee(id).is_some() && self[id].operands.iter().filter(is_state).count() == 2;
        match self.has_var() {
            true => self.view().lookahead(formula, &[]).is_of_steps(),
            false => self.reachable([formula]).iter().any(takes_two_states),
        }
    }
}
