//! How much of the next state each action leaves free, and of the first state the initial condition.

use super::reading::{Moment, Reader, Reading};
use super::{Action, Idiom, Relation, Relations, StateMachine};
use crate::model::{Model, Op, Overlay, View};
use crate::syntax::NodeId;

/// From 0 for a variable that gets its whole value, to 1 for one that is not mentioned.
fn freedom(reading: &Reading, variable: &Relation) -> f64 {
    match [&reading.fixed.whole, &reading.fixed.at_one, &reading.fixed.at_each].map(|set| set.contains(variable)) {
        [true, ..] | [_, true, true] => 0.0,
        [_, true, _] | [.., true] => 0.4,
        _ if reading.next.contains(variable) => 0.8,
        _ => 1.0,
    }
}

impl StateMachine {
    /// Those that actions should settle. A field of a state that no action mentions is most likely defined by the others.
    fn open_variables(&self) -> impl Iterator<Item = &Relation> {
        let is_written = |variable: &&Relation| {
            self.actions.iter().flat_map(|action| &action.lines).any(|line| line.writes.contains(variable))
        };
        self.variables
            .difference(&self.derived)
            .filter(move |variable| self.idiom == Idiom::Primes || self.actions.len() < 2 || is_written(variable))
    }

    /// The variables that an action does not give a whole value, each with how free it is.
    pub fn left_free(&self, view: View, action: &Action) -> Vec<(Relation, f64)> {
        let reading = Reader::new(view, self.idiom.state_sig()).read(action.formula, &action.slots);
        self.open_variables()
            .map(|variable| (*variable, freedom(&reading, variable)))
            .filter(|&(_, free)| free > 0.0)
            .collect()
    }

    /// The paragraphs that hold the initial condition.
    pub fn initial_paragraphs(&self, view: View) -> Vec<NodeId> {
        let mut paragraphs: Vec<NodeId> =
            self.initial.iter().map(|line| view.model.paragraph_of(view.model[line.formula].node)).collect();
        paragraphs.dedup();
        paragraphs
    }

    /// Like [`left_free`](Self::left_free), for the initial condition.
    pub fn left_free_at_first(&self, view: View) -> Vec<(Relation, f64)> {
        let model = view.model;
        let paragraphs = self.initial_paragraphs(view);
        let reader = Reader { takes_first_for_next: true, ..Reader::new(view, self.idiom.state_sig()) };
        let facts = model
            .facts
            .iter()
            .filter(|fact| paragraphs.contains(&fact.node))
            .map(|fact| reader.read(fact.formula, &[]));
        let predicates = model.funcs.iter().filter(|func| paragraphs.contains(&func.node)).map(|func| {
            let slot = |(name, ty): &(_, _)| {
                if reader.is_state(ty) { Reading::state(Moment::Next) } else { Reading::variable(name) }
            };
            reader.read(func.body, &Vec::from_iter(func.parameters.iter().map(slot)))
        });
        let reading = Reading::of_all(Op::And, &Vec::from_iter(facts.chain(predicates)));
        let free = self.open_variables().map(|variable| (*variable, freedom(&reading, variable)));
        free.filter(|&(_, free)| free > 0.0 && !paragraphs.is_empty()).collect()
    }

    /// The variables that an action does not mention in the next state, though most of its siblings do.
    pub fn forgotten_by(&self, action: &Action) -> Relations {
        let writes =
            |action: &Action, variable: &Relation| action.lines.iter().any(|line| line.writes.contains(variable));
        let is_usual = |variable: &Relation| {
            2 * self.actions.iter().filter(|other| writes(other, variable)).count() >= self.actions.len() - 1
        };
        self.open_variables().filter(|variable| !writes(action, variable) && is_usual(variable)).copied().collect()
    }
}

impl Model {
    /// The variables that the action whose formula is at a node has [forgotten](StateMachine::forgotten_by).
    pub fn forgotten_at(&self, node: NodeId) -> Relations {
        let mut forgotten = Relations::new();
        for machine in self.state_machines() {
            let here = machine.actions.iter().filter(|action| self[action.formula].node == node);
            forgotten.extend(here.flat_map(|action| machine.forgotten_by(action)));
        }
        forgotten
    }
}

/// How much a machine leaves free as it is, in whole variables, for comparing edits with.
pub struct Freedom<'a> {
    machine: &'a StateMachine,
    in_actions: Vec<f64>,
    at_first: f64,
    /// The paragraphs of the actions and the initial condition that leave something free, and all that those call.
    loose: Vec<NodeId>,
}

fn total(free: Vec<(Relation, f64)>) -> f64 {
    free.iter().map(|(_, free)| free).sum()
}

impl<'a> Freedom<'a> {
    pub fn new(machine: &'a StateMachine, view: View) -> Freedom<'a> {
        let model = view.model;
        let in_actions: Vec<f64> =
            machine.actions.iter().map(|action| total(machine.left_free(view, action))).collect();
        let at_first = total(machine.left_free_at_first(view));
        let actions = machine.actions.iter().zip(&in_actions).filter(|&(_, &free)| free > 0.0);
        let mut roots = Vec::from_iter(actions.map(|(action, _)| action.formula));
        if at_first > 0.0 {
            roots.extend(machine.initial.iter().map(|line| line.formula));
        }
        let mut loose = Vec::from_iter(roots.iter().map(|&root| model.paragraph_of(model[root].node)));
        loose.extend(model.called_by(roots).into_iter().map(|func| model[func].node));
        Freedom { machine, in_actions, at_first, loose }
    }

    /// Whether an edit of a paragraph could leave less free.
    pub fn is_loose(&self, paragraph: NodeId) -> bool {
        self.loose.contains(&paragraph)
    }

    /// How much more is left free under a view.
    pub fn added(&self, view: View) -> f64 {
        let machine = self.machine;
        let model = view.model;
        let changed = machine.actions.iter().zip(&self.in_actions).filter(|(action, _)| view.changes(action.formula));
        let in_actions: f64 = changed.map(|(action, before)| total(machine.left_free(view, action)) - before).sum();
        let initial = machine.initial_paragraphs(view);
        let mut replaced = view.overlay.into_iter().flat_map(Overlay::replaced);
        let starts_otherwise = machine.initial.iter().any(|line| view.changes(line.formula))
            || replaced.any(|term| initial.contains(&model.paragraph_of(model[term].node)));
        in_actions + if starts_otherwise { total(machine.left_free_at_first(view)) - self.at_first } else { 0.0 }
    }
}
