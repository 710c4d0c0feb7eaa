//! How a variable of a state machine is written at a node, before a step and after it, in any idiom.

use smol_str::SmolStr;

use crate::model::machine::{Action, Idiom, StateMachine};
use crate::model::{Model, Relation, Type};
use crate::mutate::Site;
use crate::mutate::names::{Meaning, Named, variables};
use crate::syntax::build::{EQUAL, IN, binary, copy, name, size, unary};
use crate::syntax::{Binary, Draft, Kind, NodeId, Unary};

/// A place that speaks of a step, or of the first state.
pub struct Step<'a> {
    model: &'a Model,
    pub machine: &'a StateMachine,
    /// The action that the place is in, if it is not in a helper.
    pub action: Option<&'a Action>,
    /// The names of the states before and after, in the idioms that have such.
    states: Option<[SmolStr; 2]>,
    /// The variables in scope that stand for one atom, and not for a state.
    pub atoms: Vec<Named>,
}

/// A variable, or its part at one atom.
pub struct Target {
    pub variable: Relation,
    pub owner: Option<SmolStr>,
    pub now: Draft,
    pub next: Draft,
    pub ty: Type,
}

impl<'a> Step<'a> {
    pub fn at(site: &Site<'a>) -> Option<Step<'a>> {
        let model = site.model;
        let scope = variables(model, site.node);
        model.state_machines().iter().find_map(|machine| {
            let is_around =
                |action: &&Action| model.ast.ancestors(site.node).any(|above| above == model[action.formula].node);
            let action = machine.actions.iter().find(is_around);
            let (states, atoms) = split(model, machine, &scope);
            let states = match (action.and_then(|action| action.func.zip(action.states)), &states[..]) {
                _ if machine.idiom == Idiom::Primes => {
                    let steps = site.term.is_some_and(|term| model.is_of_one_step(term));
                    return (action.is_some() || steps).then_some(Step { model, machine, action, states: None, atoms });
                }
                (Some((func, (before, after))), _) => {
                    [before, after].map(|slot| model[func].parameters[slot].0.clone())
                }
                (None, [before, after]) => [before.clone(), after.clone()],
                _ => return None,
            };
            Some(Step { model, machine, action, states: Some(states), atoms })
        })
    }

    /// Within the initial condition, where `now` is the first state.
    pub fn first_at(site: &Site<'a>) -> Option<Step<'a>> {
        let model = site.model;
        let paragraph = model.paragraph_of(site.node);
        let machine = model
            .state_machines()
            .iter()
            .find(|machine| machine.initial_paragraphs(model.view()).contains(&paragraph))?;
        let (states, atoms) = split(model, machine, &variables(model, site.node));
        let first = states.first().cloned().unwrap_or(SmolStr::new_static("first"));
        Some(Step {
            model,
            machine,
            action: None,
            states: machine.idiom.state_sig().map(|_| [first.clone(), first]),
            atoms,
        })
    }

    /// The variables that the action around the place does not settle. In a helper they are all that there are.
    pub fn free(&self) -> Vec<Relation> {
        match self.action {
            Some(action) => {
                self.machine.left_free(self.model.view(), action).into_iter().map(|(variable, _)| variable).collect()
            }
            None => self.machine.variables.difference(&self.machine.derived).copied().collect(),
        }
    }

    /// A variable as a whole, and at each atom in scope.
    pub fn targets(&self, variable: Relation) -> Vec<Target> {
        let owners = [None].into_iter().chain(self.atoms.iter().map(Some));
        owners.filter_map(|owner| self.target(variable, owner)).collect()
    }

    pub fn target(&self, variable: Relation, owner: Option<&Named>) -> Option<Target> {
        let model = self.model;
        let types = model.hierarchy();
        let whole = name(variable.name(model));
        let mut ty = variable.ty(model).clone();
        let join = |left, right| binary(Binary::Join, left, right);
        let of_owner =
            |value: Draft| owner.into_iter().fold(value, |value, owner| join(name(owner.name.clone()), value));
        let [now, next] = match (variable, self.machine.idiom.state_sig().zip(self.states.clone())) {
            (_, None) => [of_owner(whole.clone()), of_owner(unary(Unary::Prime, whole))],
            (Relation::Field(field), Some((sig, states))) => match model.column_of(field, sig)? {
                0 => {
                    ty = types.join(&model[sig].ty, &ty);
                    let at_owner = |value| {
                        owner
                            .into_iter()
                            .fold(value, |value, owner| Draft::New(Kind::Apply, vec![value, name(owner.name.clone())]))
                    };
                    states.map(|state| at_owner(join(name(state), whole.clone())))
                }
                last if last + 1 == ty.arity() => {
                    ty = types.join(&ty, &model[sig].ty);
                    states.map(|state| join(of_owner(whole.clone()), name(state)))
                }
                _ => return None,
            },
            _ => return None,
        };
        if let Some(owner) = owner {
            ty = (ty.arity() > 1).then(|| types.join(&owner.ty, &ty))?;
        }
        ty.has_tuples().then(|| Target { variable, owner: owner.map(|owner| owner.name.clone()), now, next, ty })
    }
}

/// The variables for one atom: the names of those that are states, and the others.
fn split(model: &Model, machine: &StateMachine, scope: &[Named]) -> (Vec<SmolStr>, Vec<Named>) {
    let is_state = |variable: &Named| {
        machine.idiom.state_sig().is_some_and(|sig| model.hierarchy().overlap(&variable.ty, &model[sig].ty))
    };
    let (states, atoms): (Vec<Named>, _) = scope
        .iter()
        .filter(|variable| variable.meaning == Meaning::Atom || is_state(variable))
        .cloned()
        .partition(is_state);
    (states.into_iter().map(|state| state.name).collect(), atoms)
}

/// Whether a line within the site has this on the left of `=` or `in` already. Then it is that line which is to be changed.
pub fn is_set(site: &Site, value: &Draft) -> bool {
    let ast = &site.model.ast;
    let is_line = |&node: &NodeId| {
        matches!(ast[node].kind, Kind::Binary(EQUAL | IN))
            && ast[node].parent.is_some_and(|up| matches!(ast[up].kind, Kind::Body | Kind::List(_)))
    };
    size(value) > 1 && ast.subtree(site.node).filter(is_line).any(|line| copy(ast, ast[line].children[0]) == *value)
}
