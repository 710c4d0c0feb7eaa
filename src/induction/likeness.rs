//! Whether two formulas say the same, of one state or of a state and the next. Only their shape is looked at.

use crate::model::{Flags, Op, SigId, TermId, View};
use crate::syntax::{Unary, deeper};

/// A formula in its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Part {
    pub term: TermId,
    /// The number of variables in reach there.
    pub slots: usize,
}

impl Part {
    pub fn closed(term: TermId) -> Part {
        Part { term, slots: 0 }
    }

    /// Another term in the same place.
    pub fn with(self, term: TermId) -> Part {
        Part { term, ..self }
    }
}

/// The signature of states that a term is one of, in a model without `var`.
pub fn state_sig(view: View, term: TermId) -> Option<SigId> {
    let model = view.model;
    let mut sigs = model.state_machines().iter().filter_map(|machine| machine.idiom.state_sig());
    sigs.find(|&sig| !model.has_var() && view.term(term).ty == model[sig].ty)
}

/// Whether they differ at most in their free variables, and in the state that they are about.
pub fn are_alike(view: View, one: Part, other: Part) -> bool {
    Comparison::new(view, one, other, Demand::Alike).holds(one.term, other.term, true)
}

/// Whether `later` says of the next state what `earlier` says of this one, by `after` or by primes.
/// `is_under_after` says that an `after` above it has been passed.
pub fn is_primed(view: View, earlier: Part, later: Part, is_under_after: bool) -> bool {
    let looks_ahead = is_under_after || view.lookahead(later.term, &[]).is_of_steps();
    looks_ahead && Comparison::new(view, earlier, later, Demand::Later).holds(earlier.term, later.term, is_under_after)
}

/// The two states, if `later` says of one atom of a signature of states what `earlier` says of another.
pub fn two_states(view: View, earlier: Part, later: Part) -> Option<[Part; 2]> {
    let mut comparison = Comparison::new(view, earlier, later, Demand::Later);
    let holds = comparison.holds(earlier.term, later.term, true);
    comparison.states.filter(|_| holds)
}

/// Whether two expressions in one paragraph are the same.
pub fn are_same(view: View, one: Part, other: Part) -> bool {
    Comparison::new(view, one, other, Demand::Same).holds(one.term, other.term, true)
}

#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Same,
    Alike,
    Later,
}

struct Comparison<'a> {
    view: View<'a>,
    left: Part,
    right: Part,
    demand: Demand,
    /// The state that the left is about, and that of the right.
    states: Option<[Part; 2]>,
}

impl<'a> Comparison<'a> {
    fn new(view: View<'a>, left: Part, right: Part, demand: Demand) -> Comparison<'a> {
        Comparison { view, left, right, demand, states: None }
    }

    /// `is_aligned` says that the right is read in the state in which it should be.
    fn holds(&mut self, left: TermId, right: TermId, is_aligned: bool) -> bool {
        let view = self.view;
        let one = view.term(left);
        let other = view.term(right);
        if let (Op::And, &[only]) = (one.op, &one.operands[..]) {
            return deeper(|| self.holds(only, right, is_aligned));
        }
        match (other.op, &other.operands[..]) {
            (Op::And, &[only]) => return deeper(|| self.holds(left, only, is_aligned)),
            (Op::Unary(Unary::After | Unary::Prime), &[only]) if !is_aligned => {
                return deeper(|| self.holds(left, only, true));
            }
            _ => {}
        }
        let are_states = state_sig(view, left).is_some() && state_sig(view, right).is_some();
        if are_states && self.demand != Demand::Same {
            return self.demand == Demand::Alike || self.note_states(left, right);
        }
        let mut pairs = one.operands.iter().zip(&other.operands);
        self.is_same_operator(one.op, other.op)
            && (is_aligned || !varies_by_itself(view, one.op))
            && one.operands.len() == other.operands.len()
            && pairs.all(|(&left, &right)| deeper(|| self.holds(left, right, is_aligned)))
    }

    fn is_same_operator(&self, left: Op, right: Op) -> bool {
        match (left, right) {
            (Op::Variable(left), Op::Variable(right)) => {
                let inner_left = usize::from(left).checked_sub(self.left.slots);
                let inner_right = usize::from(right).checked_sub(self.right.slots);
                inner_left == inner_right && (inner_left.is_some() || left == right || self.demand == Demand::Alike)
            }
            (Op::Quantified(left, _), Op::Quantified(right, _)) => left == right,
            (Op::Let(_), Op::Let(_)) | (Op::Comprehension(_), Op::Comprehension(_)) => true,
            _ => left == right,
        }
    }

    /// Whether the two differ, and are the same two as everywhere else.
    fn note_states(&mut self, left: TermId, right: TermId) -> bool {
        let left = self.left.with(left);
        let right = self.right.with(right);
        let [before, after] = *self.states.get_or_insert([left, right]);
        !are_same(self.view, left, right) && are_same(self.view, before, left) && are_same(self.view, after, right)
    }
}

/// Whether an operator reads the state, whatever its operands do.
fn varies_by_itself(view: View, op: Op) -> bool {
    let model = view.model;
    match op {
        Op::Sig(sig) => model[sig].var,
        Op::Field(field) => model[field].var,
        Op::Call(func) => view.traits(model[func].body).flags.contains(Flags::VARYING),
        _ => false,
    }
}
