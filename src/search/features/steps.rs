//! What an edit does to the shape of a state machine.

use rustc_hash::FxHashSet;

use crate::model::machine::{Action, Purpose, StateMachine};
use crate::model::{FuncId, Model, TermId};
use crate::mutate::Family;
use crate::search::{Candidate, Origin};
use crate::syntax::build::{copy, name};
use crate::syntax::{Binary, Draft, Kind, List, NodeId, Unary};
use crate::trial::Change;

pub struct Steps<'a> {
    model: &'a Model,
    /// The predicates that a transition calls on its way to an action.
    choosers: FxHashSet<NodeId>,
    /// The ways to say a whole initial condition: a call of it, or a copy of a line with several parts.
    starts: Vec<Draft>,
}

impl<'a> Steps<'a> {
    pub fn new(model: &'a Model) -> Steps<'a> {
        let mut choosers = FxHashSet::default();
        let mut starts = Vec::new();
        for machine in model.state_machines() {
            for paragraph in machine.initial_paragraphs(model.view()) {
                let lines = model.ast[model.body_of(paragraph)].children.iter();
                let long = lines.filter(|&&line| model.ast[line].kind == Kind::List(List::And));
                starts.extend(long.map(|&line| copy(&model.ast, line)));
                starts.push(name(model.paragraph_name(paragraph)));
            }
            let is_action = |&func: &FuncId| machine.actions.iter().any(|action| action.func == Some(func));
            let called = model.called_by(machine.transitions.iter().map(|transition| transition.formula));
            let chooses = |&func: &FuncId| model.called_by([model[func].body]).iter().any(is_action);
            choosers.extend(called.into_iter().filter(chooses).map(|func| model[func].node));
        }
        Steps { model, choosers, starts }
    }

    fn machines(&self) -> impl Iterator<Item = &'a StateMachine> + use<'a> {
        self.model.state_machines().iter()
    }

    fn holds(&self, term: TermId, node: NodeId) -> bool {
        self.model.ast.ancestors(node).any(|above| above == self.model[term].node)
    }

    fn is_in_action(&self, node: NodeId) -> bool {
        self.machines().flat_map(|machine| &machine.actions).any(|action| self.holds(action.formula, node))
    }

    /// Whether a node is in a transition, where actions are put together, and in no action.
    pub fn is_between_actions(&self, node: NodeId) -> bool {
        let mut transitions = self.machines().flat_map(|machine| &machine.transitions);
        let in_step = transitions.any(|step| self.holds(step.formula, node) && self.model[step.formula].node != node);
        !self.is_in_action(node) && (in_step || self.choosers.contains(&self.model.paragraph_of(node)))
    }

    /// Whether a node is in an action that is put together from others, and so leaves the variables to those.
    pub fn is_composite(&self, node: NodeId) -> bool {
        let actions = || self.machines().flat_map(|machine| &machine.actions);
        let is_of_an_effect = |func: FuncId| actions().any(|action| action.func == Some(func) && !action.is_idle());
        let mut around = actions().filter(|action| self.holds(action.formula, node));
        around.any(|action| self.model.called_by([action.formula]).into_iter().any(is_of_an_effect))
    }

    pub fn is_in_initial_condition(&self, node: NodeId) -> bool {
        self.machines().flat_map(|machine| &machine.initial).any(|line| self.holds(line.formula, node))
    }

    /// The initial condition speaks of one state, and a step of any one and the next. Whether a change goes beyond that.
    pub fn speaks_of_other_times(&self, (node, draft): &Change) -> bool {
        match draft {
            Draft::New(Kind::Unary(Unary::Prime | Unary::After), _) => self.is_in_initial_condition(*node),
            Draft::New(Kind::Unary(Unary::Always | Unary::Eventually | Unary::Historically), _) => {
                self.is_in_action(*node) || self.is_between_actions(*node)
            }
            Draft::New(_, lines) => {
                lines.last().is_some_and(|line| self.starts.contains(line)) && self.is_in_action(*node)
            }
            Draft::Keep(_) => false,
        }
    }

    /// Whether it gives a step its missing effect, or puts to use an action or an initial condition that nothing uses.
    pub fn puts_to_use(&self, candidate: &Candidate) -> bool {
        let (Origin::Operator(operator), [change @ (_, draft)]) = (&candidate.origin, candidate.rewrite.changes())
        else {
            return false;
        };
        let lacks_start = |machine: &StateMachine| machine.initial.is_empty() && !machine.transitions.is_empty();
        match (operator.family(), draft) {
            (Family::Calls, Draft::New(Kind::List(List::Or), _)) => true,
            (Family::Calls, _) => self.machines().next().is_some_and(lacks_start),
            (Family::Longer, _) => self.gives_an_effect(change),
            (Family::Published | Family::Rich, _) => false,
        }
    }

    /// Whether it adds a term to a frame condition, where no step changes that variable or this action changes
    /// nothing.
    fn gives_an_effect(&self, (node, draft): &Change) -> bool {
        let has = |action: &Action, purpose| action.lines.iter().any(|line| line.purpose == purpose);
        let lacks_effect = |machine: &StateMachine, action: &Action| {
            let frame =
                action.lines.iter().find(|line| line.purpose == Purpose::Frame && self.holds(line.formula, *node))?;
            let lines = machine.actions.iter().flat_map(|action| &action.lines);
            let mut effects = lines.filter(|line| line.purpose == Purpose::Effect);
            let is_frozen =
                !machine.transitions.is_empty() && effects.all(|effect| effect.writes.is_disjoint(&frame.writes));
            Some(is_frozen || action.is_idle() && has(action, Purpose::Guard))
        };
        matches!(draft, Draft::New(Kind::Binary(Binary::Union | Binary::Difference), _))
            && self
                .machines()
                .any(|machine| machine.actions.iter().any(|action| lacks_effect(machine, action) == Some(true)))
    }
}
