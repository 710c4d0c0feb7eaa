//! Recognises state machines by shape and type, never by name: their variables, initial condition and actions.

mod actions;
mod freedom;
mod reading;
#[cfg(test)]
mod tests;
mod time;

use std::collections::BTreeSet;

use super::{FieldId, Flags, FuncId, Model, Relation, SigId, TermId};
use crate::syntax::NodeId;
use actions::Search;
pub use freedom::Freedom;
pub use time::Lookahead;

/// How a model speaks of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Idiom {
    /// `var` and primes.
    Primes,
    /// An ordered signature whose fields are the state.
    OrderedStates(SigId),
    /// An ordered signature that is a later column of other signatures' fields.
    TimeColumn(SigId),
    /// Predicates on a state before and a state after, with no trace.
    Operations(SigId),
}

impl Idiom {
    /// The signature whose atoms are the states.
    pub fn state_sig(self) -> Option<SigId> {
        match self {
            Idiom::Primes => None,
            Idiom::OrderedStates(sig) | Idiom::TimeColumn(sig) | Idiom::Operations(sig) => Some(sig),
        }
    }
}

pub type Relations = BTreeSet<Relation>;

#[derive(Clone, Debug)]
pub struct StateMachine {
    pub idiom: Idiom,
    /// What can differ from state to state.
    pub variables: Relations,
    /// The variables that a fact gives a value in every state, so that no action need speak of them.
    pub derived: Relations,
    /// The lines that speak of the first state only. Each `writes` what it constrains there.
    pub initial: Vec<Line>,
    pub transitions: Vec<Transition>,
    pub actions: Vec<Action>,
}

/// A formula that says what may happen at every step: an `always`, or an `all` over the states.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    pub formula: TermId,
    /// For an `all`: the slot of its state variable, and whether that is the state after the step.
    pub state: Option<(usize, bool)>,
}

#[derive(Clone, Debug)]
pub struct Action {
    /// `None` for an alternative that is written out in a transition.
    pub func: Option<FuncId>,
    /// The predicate's body, or that alternative.
    pub formula: TermId,
    /// The premise, if the action stands as `premise implies action`.
    pub case: Option<TermId>,
    /// The positions of the parameters for the states before and after, if it has such.
    pub states: Option<(usize, usize)>,
    /// Its conjuncts, looking through `let` and `some` but not into calls.
    pub lines: Vec<Line>,
    /// What the variables in its scope stand for.
    slots: Vec<reading::Reading>,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub formula: TermId,
    pub purpose: Purpose,
    /// The variables that it mentions in the state after the step.
    pub writes: Relations,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It says nothing of the next state.
    Guard,
    Effect,
    /// It says only that something stays as it is.
    Frame,
}

impl Action {
    /// Whether it is all frames and guards, as a stuttering step is.
    pub fn is_idle(&self) -> bool {
        let has = |purpose| self.lines.iter().any(|line| line.purpose == purpose);
        has(Purpose::Frame) && !has(Purpose::Effect)
    }
}

impl Model {
    pub(super) fn find_state_machines(&self) -> Vec<StateMachine> {
        let ordered = || self.orderings.iter().map(|ordering| ordering.element).filter(|&sig| !self[sig].is_enum);
        let pairs = self.funcs.iter().filter(|func| func.result.is_none() && !self.is_library(func.node));
        let paired = pairs.flat_map(|func| {
            let twice = |ty| func.parameters.iter().filter(|(_, other)| other == ty).count() == 2;
            func.parameters.iter().filter(move |(_, ty)| twice(ty)).flat_map(|(_, ty)| ty.tuples())
        });
        let paired = paired.filter_map(|row| if let &[sig] = row { Some(sig) } else { None });
        let sigs: BTreeSet<SigId> = ordered().chain(paired).filter(|sig| !sig.is_builtin()).collect();
        let candidates = self.has_var().then_some(None).into_iter().chain(sigs.into_iter().map(Some));
        let mut machines: Vec<StateMachine> = candidates.filter_map(|sig| Search::new(self, sig).machine()).collect();
        machines.sort_by_key(|machine| (machine.idiom != Idiom::Primes, machine.transitions.is_empty()));
        machines
    }

    /// The paragraphs that say what the steps are.
    pub fn transition_paragraphs(&self) -> impl Iterator<Item = NodeId> {
        let transitions = self.state_machines().iter().flat_map(|machine| &machine.transitions);
        transitions.map(|transition| self.paragraph_of(self[transition.formula].node))
    }

    /// Whether a formula looks further than the next state.
    pub fn spans_trace(&self, formula: TermId) -> bool {
        self.view().reach([formula], Flags::TEMPORAL_OPERATOR).any(|term| term.op.spans_states())
    }

    /// Whether a formula looks at the next state, and no further.
    pub fn is_of_one_step(&self, formula: TermId) -> bool {
        self.view().traits(formula).flags.contains(Flags::TEMPORAL_OPERATOR) && !self.spans_trace(formula)
    }

    /// The signature of a name, if its atoms can be taken for moments, and otherwise why not.
    pub fn projectable(&self, name: &str) -> Result<SigId, String> {
        match self.sig_ids().find(|&sig| self[sig].name == name || self.sig_name(sig) == name) {
            None => Err(format!("there is no signature `{name}`")),
            Some(_) if self.has_var() => {
                Err("the model has `var`, so its moments are the states of its trace".to_owned())
            }
            Some(sig) if self.field_ids().any(|field| self.column_of(field, sig).is_some()) => Ok(sig),
            Some(_) => Err(format!("no field has a value for each `{name}`")),
        }
    }

    /// The one column in which a field has atoms of a signature, if the field is a value for each of those atoms.
    /// A field that merely points at one, as an event does at its time, has none.
    pub fn column_of(&self, field: FieldId, sig: SigId) -> Option<usize> {
        let (own, hierarchy) = (&self[field], self.hierarchy());
        let has = |&column: &usize| {
            let is_related = |other| other != SigId::UNIV && hierarchy.meet(other, sig) != SigId::NONE;
            own.ty.has_tuples() && own.ty.tuples().all(|row| is_related(row[column]))
        };
        let is_order = self.orderings.iter().any(|ordering| [ordering.first, ordering.next].contains(&field));
        match Vec::from_iter((0..own.ty.arity()).filter(has))[..] {
            [column] if !own.meta && !is_order && (column == 0 || !self.view().is_lone(field)) => Some(column),
            _ => None,
        }
    }
}
