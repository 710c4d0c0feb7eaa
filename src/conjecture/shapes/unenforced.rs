//! Constraints that the author has written, and that nothing enforces: predicates that no fact calls, and assertions
//! that no command checks.

use super::{Maker, Shape, ShapeKind, Verb};
use crate::conjecture::points::{declare, top_names};
use crate::model::{Flags, FuncId, Model, ModuleId, Op, Role, SigId, TermId};
use crate::reading::notes::parameter_bounds;
use crate::syntax::build::{copy, list, name, size, unary};
use crate::syntax::{Draft, Kind, List, Mult, Quantifier, Unary};

const MOST_PARAMETERS: usize = 3;
/// A larger assertion is no short formula.
const MOST_NODES: usize = 30;

pub fn shapes(model: &Model) -> Vec<Shape> {
    let maker = Maker { model, shapes: Vec::new() };
    let roots = model.facts.iter().map(|fact| fact.formula).chain(model.commands.iter().map(|command| command.goal));
    let in_use = model.called_by(roots);
    let is_action = |func: FuncId| {
        model.state_machines().iter().flat_map(|machine| &machine.actions).any(|action| action.func == Some(func))
    };
    let is_idle = |&func: &FuncId| {
        let own = &model[func];
        own.result.is_none()
            && own.module == ModuleId::ROOT
            && model.role(model.ast[own.node].span.file) == Role::Model
            && !model.view().traits(own.body).flags.contains(Flags::TEMPORAL_OPERATOR)
            && !in_use.contains(&func)
            && !is_action(func)
            && model.commands.iter().all(|command| command.target != Some(own.node))
    };
    let predicates = model.func_ids().filter(is_idle).flat_map(|func| maker.of_predicate(func));
    predicates.chain(assertions(model)).collect()
}

impl Maker<'_> {
    fn of_predicate(&self, func: FuncId) -> Vec<Shape> {
        let model = self.model;
        let one_atom_of =
            |bound: TermId| match (model[bound].op, model[bound].operands.first().map(|&set| model[set].op)) {
                (Op::Mult(Mult::One), Some(Op::Sig(sig))) if !sig.is_builtin() => Some(sig),
                _ => None,
            };
        let sigs: Option<Vec<SigId>> = parameter_bounds(model, func).into_iter().map(one_atom_of).collect();
        // Two atoms of one signature make an operation or a relation between them, and no rule.
        let are_distinct = |sigs: &Vec<SigId>| sigs.iter().enumerate().all(|(index, sig)| !sigs[..index].contains(sig));
        let Some(sigs) = sigs.filter(|sigs| sigs.len() <= MOST_PARAMETERS).filter(are_distinct) else {
            return Vec::new();
        };
        let names = top_names(model, &sigs);
        let variable = |index: usize| declare(model, &names[index..=index], sigs[index]);
        let head = name(model[func].name.clone());
        let call = match &names[..] {
            [] => head,
            _ => Draft::New(Kind::Apply, [head].into_iter().chain(names.iter().cloned().map(name)).collect()),
        };
        let quantified = |quantifier, variables: Vec<Draft>, body: Draft| match variables.is_empty() {
            true => body,
            false => Draft::New(Kind::Quantified(quantifier), [variables, vec![body]].concat()),
        };
        let shape = |kind, formula: Draft, of_what: String| {
            let varies = model.view().traits(model[func].body).flags.contains(Flags::VARYING);
            let formula = if varies { unary(Unary::Always, formula) } else { formula };
            let words = (format!("`{}`, which no fact calls,", model[func].name), Verb::Be, format!("false{of_what}"));
            Shape::about(kind, formula, sigs.clone(), Some(model[func].node), words)
        };
        let atoms: Vec<String> = sigs.iter().map(|&sig| self.one_of(sig)).collect();
        let of_all = if atoms.is_empty() { String::new() } else { format!(" of {}", atoms.join(" and ")) };
        let everywhere = quantified(Quantifier::All, (0..sigs.len()).map(variable).collect(), call.clone());
        let mut shapes = vec![shape(ShapeKind::Predicate, everywhere, of_all)];
        if let [_, second] = sigs[..] {
            let inner = quantified(Quantifier::Some, vec![variable(1)], call);
            let of_what = format!(" of {} with every `{}`", atoms[0], model[second].name);
            shapes.push(shape(
                ShapeKind::PredicateOfSome,
                quantified(Quantifier::All, vec![variable(0)], inner),
                of_what,
            ));
        }
        shapes
    }
}

fn assertions(model: &Model) -> impl Iterator<Item = Shape> {
    model.assertions.iter().filter_map(|assertion| {
        let is_checked = model.commands.iter().any(|command| command.target == Some(assertion.node));
        let lines = &model.ast[model.body_of(assertion.node)].children;
        if is_checked || lines.is_empty() || model.ast[assertion.node].span.file != model.files[0].id {
            return None;
        }
        let formula = list(List::And, lines.iter().map(|&line| copy(&model.ast, line)).collect());
        let subject = match assertion.name.as_str() {
            "" => "an assertion without a name".to_owned(),
            name => format!("the assertion `{name}`, which no command checks,"),
        };
        let words = (subject, Verb::Be, "false".to_owned());
        (size(&formula) <= MOST_NODES)
            .then(|| Shape::about(ShapeKind::Assertion, formula, Vec::new(), Some(assertion.node), words))
    })
}
