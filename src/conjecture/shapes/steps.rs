//! What the steps of a state machine are taken not to do: change a relation unasked, get stuck, or undo what only grows.

use smol_str::SmolStr;

use super::{Shape, ShapeKind, Verb, renamed, words};
use crate::conjecture::frames::{Extent, missing};
use crate::conjecture::points::{declare, top_names};
use crate::conjecture::states::Step;
use crate::model::machine::{Action, Idiom, Line, Purpose, StateMachine};
use crate::model::{FuncId, Model, ModuleId, Op, Relation, SigId, Traits};
use crate::mutate::Site;
use crate::syntax::build::{IN, binary, copy, list, name, unary};
use crate::syntax::{Binary, Draft, Kind, List, NodeId, Quantifier, Unary};

pub fn shapes(model: &Model) -> Vec<Shape> {
    let mut shapes = Vec::new();
    for machine in model.state_machines() {
        for call in machine.actions.iter().filter_map(|action| Call::of(model, action)) {
            shapes.extend(call.frames(machine));
            shapes.extend(machine.variables.iter().filter_map(|&variable| call.only_grows(machine, variable)));
        }
        shapes.extend(not_stuck(model, machine));
    }
    shapes
}

/// Some action that does something is enabled in every state of the trace. All of them must be predicates.
fn not_stuck(model: &Model, machine: &StateMachine) -> Option<Shape> {
    let paragraph = model.paragraph_of(model[machine.transitions.first()?.formula].node);
    let state = match machine.idiom.state_sig() {
        Some(sig) => Some((state_name(model, machine, sig)?, sig)),
        None => None,
    };
    let mut enabled = Vec::new();
    for action in machine.actions.iter().filter(|action| !action.is_idle()) {
        enabled.push(Call::of(model, action)?.is_enabled(state.as_ref().map(|(variable, _)| variable))?);
    }
    if enabled.is_empty() {
        return None;
    }
    let some_is_enabled = list(List::Or, enabled);
    let formula = match state {
        Some((variable, sig)) => {
            Draft::New(Kind::Quantified(Quantifier::All), vec![declare(model, &[variable], sig), some_is_enabled])
        }
        None => unary(Unary::Always, some_is_enabled),
    };
    let words = words("the system", Verb::Get, "stuck, with no action enabled that changes anything");
    Some(Shape::new(ShapeKind::NotStuck, formula, words).of_paragraph(paragraph))
}

/// A name for a state that no action uses for anything else.
fn state_name(model: &Model, machine: &StateMachine, sig: SigId) -> Option<SmolStr> {
    let is_taken = |candidate: &SmolStr, action: &Action| {
        let is_its_state = action
            .func
            .zip(action.states)
            .is_some_and(|(func, (before, _))| model[func].parameters[before].0 == *candidate);
        let mut nodes = model.ast.subtree(model[action.formula].node);
        !is_its_state && nodes.any(|node| model.ast[node].kind == Kind::Name(candidate.clone()))
    };
    let mut candidates = top_names(model, &[sig; 4]).into_iter();
    candidates.find(|candidate| !machine.actions.iter().any(|action| is_taken(candidate, action)))
}

/// An action that is a predicate of the model's own file, called with its own parameters.
struct Call<'a> {
    model: &'a Model,
    action: &'a Action,
    func: FuncId,
}

impl<'a> Call<'a> {
    fn of(model: &'a Model, action: &'a Action) -> Option<Call<'a>> {
        let func = action.func?;
        let has_receiver = matches!(&model.ast[model[func].node].kind, Kind::Func(decl) if decl.receiver.is_some());
        (model[func].module == ModuleId::ROOT && !has_receiver).then_some(Call { model, action, func })
    }

    fn name(&self) -> &str {
        &self.model[self.func].name
    }

    fn draft(&self) -> Draft {
        let arguments = self.model[self.func].parameters.iter().map(|(parameter, _)| name(parameter.clone()));
        let mut parts: Vec<Draft> = [name(self.name())].into_iter().chain(arguments).collect();
        if parts.len() == 1 { parts.remove(0) } else { Draft::New(Kind::Apply, parts) }
    }

    fn site(&self) -> Site<'a> {
        Site::new(self.model, self.model.body_of(self.model[self.func].node))
    }

    /// Of its parameters.
    fn declarations(&self) -> Vec<NodeId> {
        self.model[self.func].declarations.iter().map(|&decl| self.model[decl].node).collect()
    }

    fn quantified(&self, quantifier: Quantifier, declarations: &[NodeId], body: Draft) -> Draft {
        if declarations.is_empty() {
            return body;
        }
        let declarations = declarations.iter().map(|&decl| copy(&self.model.ast, decl));
        Draft::New(Kind::Quantified(quantifier), declarations.chain([body]).collect())
    }

    /// That every such step has a property.
    fn entails(&self, machine: &StateMachine, property: Draft) -> Draft {
        let formula =
            self.quantified(Quantifier::All, &self.declarations(), binary(Binary::Implies, self.draft(), property));
        if machine.idiom == Idiom::Primes { unary(Unary::Always, formula) } else { formula }
    }

    /// That its guards hold for some arguments. A guard that uses a variable of its own is left out, so this may hold
    /// where the action cannot be taken, but not the reverse. `None` if no guard is left. `state` names the state
    /// in the idioms that have atoms for states.
    fn is_enabled(&self, state: Option<&SmolStr>) -> Option<Draft> {
        let model = self.model;
        let func = &model[self.func];
        let is_plain_guard = |line: &&Line| {
            line.purpose == Purpose::Guard
                && model.view().traits(line.formula).free & !Traits::slots_below(func.parameters.len()) == 0
                && model.paragraph_of(model[line.formula].node) == func.node
        };
        let guards =
            self.action.lines.iter().filter(is_plain_guard).map(|line| copy(&model.ast, model[line.formula].node));
        let guards: Vec<Draft> = guards.collect();
        if guards.is_empty() {
            return None;
        }
        let guards = list(List::And, guards);
        let Some(state) = state else { return Some(self.quantified(Quantifier::Some, &self.declarations(), guards)) };
        let (before, after) = self.action.states?;
        let states = [before, after].map(|position| &func.parameters[position].0);
        let is_of_states = |&decl: &NodeId| model.declared_by(decl).iter().all(|name| states.contains(&&name.text));
        let others = Vec::from_iter(self.declarations().into_iter().filter(|decl| !is_of_states(decl)));
        Some(renamed(&self.quantified(Quantifier::Some, &others, guards), states[0], state))
    }

    fn shape(&self, kind: ShapeKind, variable: Relation, formula: Draft, verb: Verb, rest: String) -> Shape {
        let words = words(format!("`{}`", self.name()), verb, rest);
        Shape::new(kind, formula, words).about([variable]).of_paragraph(self.model[self.func].node)
    }

    fn frames(&self, machine: &StateMachine) -> Vec<Shape> {
        let model = self.model;
        let mut shapes = Vec::new();
        for frame in missing(&self.site()) {
            let variable = frame.variable.name(model);
            let rest = match &frame.extent {
                Extent::Except(atom) => format!("`{variable}` for atoms other than `{atom}`"),
                _ => format!("`{variable}`, though it does not say to"),
            };
            let formula = self.entails(machine, frame.condition);
            shapes.push(self.shape(ShapeKind::Frame, frame.variable, formula, Verb::Change, rest));
        }
        shapes
    }

    /// This action sets a relation without subtracting from it, and every other that changes it only adds.
    fn only_grows(&self, machine: &StateMachine, variable: Relation) -> Option<Shape> {
        let model = self.model;
        let effects = |action: &Action| -> Vec<Vec<Op>> {
            let lines =
                action.lines.iter().filter(|line| line.purpose == Purpose::Effect && line.writes.contains(&variable));
            lines.map(|line| model.subterms(line.formula).map(|term| term.op).collect()).collect()
        };
        let adds =
            |ops: &Vec<Op>| ops.contains(&Op::Binary(Binary::Union)) && !ops.contains(&Op::Binary(Binary::Difference));
        let removes =
            |ops: &Vec<Op>| ops.contains(&Op::Binary(Binary::Difference)) || ops.contains(&Op::Unary(Unary::No));
        let own = effects(self.action);
        if own.is_empty() || own.iter().any(removes) {
            return None;
        }
        let others: Vec<Vec<Op>> =
            machine.actions.iter().filter(|other| other.func != Some(self.func)).flat_map(effects).collect();
        if others.is_empty() || !others.iter().all(adds) {
            return None;
        }
        let target = Step::at(&self.site())?.target(variable, None)?;
        let formula = self.entails(machine, binary(IN, target.now, target.next));
        let rest = format!("something from `{}`, though the other actions only add to it", variable.name(model));
        Some(self.shape(ShapeKind::OnlyGrows, variable, formula, Verb::Remove, rest))
    }
}

impl Shape {
    /// For a shape about one action, the line that says it within the action.
    pub fn line_of_action(&self) -> Option<&Draft> {
        let mut formula =
            Some(&self.formula).filter(|_| matches!(self.kind, ShapeKind::Frame | ShapeKind::OnlyGrows))?;
        loop {
            let Draft::New(kind, parts) = formula else { return None };
            formula = parts.last()?;
            if *kind == Kind::Binary(Binary::Implies) {
                return Some(formula);
            }
        }
    }

    /// Whether it is about the steps of a state machine.
    pub fn is_about_steps(&self) -> bool {
        matches!(self.kind, ShapeKind::Frame | ShapeKind::NotStuck | ShapeKind::OnlyGrows)
    }
}
