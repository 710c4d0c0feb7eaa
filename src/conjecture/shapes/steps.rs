//! What the steps of a state machine are taken not to do: change a relation unasked, get stuck, or undo what only grows.

use super::{Shape, ShapeKind, Verb};
use crate::conjecture::frames::{Extent, missing};
use crate::model::machine::{Action, Idiom, Line, Purpose, StateMachine};
use crate::model::{FuncId, Model, ModuleId, Op, Relation, Traits};
use crate::mutate::Site;
use crate::syntax::build::{IN, binary, copy, list, name, unary};
use crate::syntax::{Binary, Draft, Kind, List, Quantifier, Unary};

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

/// Every action that does something, if all can be called by name and the machine has primes and traces.
fn effective_calls<'a>(model: &'a Model, machine: &'a StateMachine) -> Option<Vec<Call<'a>>> {
    let effective = machine.actions.iter().filter(|action| !action.is_idle());
    let calls: Vec<Call> = effective.map(|action| Call::of(model, action)).collect::<Option<_>>()?;
    (machine.idiom == Idiom::Primes && !machine.transitions.is_empty() && !calls.is_empty()).then_some(calls)
}

fn not_stuck(model: &Model, machine: &StateMachine) -> Option<Shape> {
    let enabled = effective_calls(model, machine)?.iter().map(Call::is_enabled).collect::<Option<_>>()?;
    let words = (
        "the system".to_owned(),
        Verb::Reach,
        "a state in which no action that changes anything is enabled".to_owned(),
    );
    let paragraph = model.paragraph_of(model[machine.transitions[0].formula].node);
    let formula = unary(Unary::Always, list(List::Or, enabled));
    Some(Shape::about(ShapeKind::NotStuck, formula, Vec::new(), Some(paragraph), words))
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

    /// A formula about the parameters, closed by a quantifier over them.
    fn quantified(&self, quantifier: Quantifier, body: Draft) -> Draft {
        let model = self.model;
        let mut parts: Vec<Draft> =
            model[self.func].declarations.iter().map(|&decl| copy(&model.ast, model[decl].node)).collect();
        if parts.is_empty() {
            return body;
        }
        parts.push(body);
        Draft::New(Kind::Quantified(quantifier), parts)
    }

    /// That every such step has a property.
    fn entails(&self, machine: &StateMachine, property: Draft) -> Draft {
        let formula = self.quantified(Quantifier::All, binary(Binary::Implies, self.draft(), property));
        if machine.idiom == Idiom::Primes { unary(Unary::Always, formula) } else { formula }
    }

    /// That its guards hold for some arguments. A guard that uses a variable of its own is left out, so this may hold
    /// where the action cannot be taken, but not the reverse. `None` if no guard is left.
    fn is_enabled(&self) -> Option<Draft> {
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
        (!guards.is_empty()).then(|| self.quantified(Quantifier::Some, list(List::And, guards)))
    }

    fn shape(&self, kind: ShapeKind, formula: Draft, rest: String) -> Shape {
        let words = (format!("`{}`", self.name()), Verb::Change, rest);
        Shape::about(kind, formula, Vec::new(), Some(self.model[self.func].node), words)
    }

    fn frames(&self, machine: &StateMachine) -> Vec<Shape> {
        let model = self.model;
        let mut shapes = Vec::new();
        for frame in missing(&Site::new(model, model.body_of(model[self.func].node))) {
            let variable = frame.variable.name(model);
            let rest = match &frame.extent {
                Extent::Except(atom) => format!("`{variable}` for atoms other than `{atom}`"),
                _ => format!("`{variable}`, though it does not say to"),
            };
            let shape = self.shape(ShapeKind::Frame, self.entails(machine, frame.condition), rest);
            shapes.push(with_subject(shape, frame.variable));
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
        let others: Vec<Vec<Op>> =
            machine.actions.iter().filter(|other| other.func != Some(self.func)).flat_map(effects).collect();
        if machine.idiom != Idiom::Primes
            || own.is_empty()
            || own.iter().any(removes)
            || others.is_empty()
            || !others.iter().all(adds)
        {
            return None;
        }
        let relation = || name(variable.name(model));
        let grows = binary(IN, relation(), unary(Unary::Prime, relation()));
        let rest =
            format!("`{}` so that it loses something, though the other actions only add to it", variable.name(model));
        Some(with_subject(self.shape(ShapeKind::OnlyGrows, self.entails(machine, grows), rest), variable))
    }
}

fn with_subject(shape: Shape, variable: Relation) -> Shape {
    match variable {
        Relation::Field(field) => Shape { fields: vec![field], ..shape },
        Relation::Sig(sig) => Shape { sigs: vec![sig], ..shape },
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
