//! Constraints that the author has written, and that nothing enforces: predicates that no fact calls, and assertions
//! that no command checks.

use super::maker::Maker;
use super::{Shape, ShapeKind, Verb, words};
use crate::conjecture::points::{declare, top_names};
use crate::model::{Assertion, Flags, FuncId, Model, ModuleId, Op, Relation, Role, SigId, TermId};
use crate::reading::notes::parameter_bounds;
use crate::syntax::build::{copy, list, name, size, unary};
use crate::syntax::{Draft, Kind, List, Mult, Quantifier, Unary};

const MOST_PARAMETERS: usize = 3;
/// A larger assertion is no short formula.
const MOST_NODES: usize = 30;
const MOST_PARAGRAPHS: usize = 60;

impl Maker<'_> {
    pub fn of_unenforced_paragraphs(&mut self) {
        let model = self.model;
        let roots =
            model.facts.iter().map(|fact| fact.formula).chain(model.commands.iter().map(|command| command.goal));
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
        for func in model.func_ids().filter(is_idle).take(MOST_PARAGRAPHS) {
            self.of_predicate(func);
        }
        self.shapes.extend(model.assertions.iter().filter_map(|own| of_assertion(model, own)).take(MOST_PARAGRAPHS));
    }

    fn of_predicate(&mut self, func: FuncId) {
        let model = self.model;
        let Some(sigs) = signatures_of_parameters(model, func) else { return };
        let names = top_names(model, &sigs);
        let variable = |index: usize| declare(model, &names[index..=index], sigs[index]);
        let call = |arguments: Vec<Draft>| match arguments.is_empty() {
            true => name(model[func].name.clone()),
            false => Draft::New(Kind::Apply, [vec![name(model[func].name.clone())], arguments].concat()),
        };
        let quantified = |quantifier, variables: Vec<Draft>, body: Draft| match variables.is_empty() {
            true => body,
            false => Draft::New(Kind::Quantified(quantifier), [variables, vec![body]].concat()),
        };
        let of_variables = || call(names.iter().cloned().map(name).collect());
        let atoms: Vec<String> = sigs.iter().map(|&sig| self.one_of(sig)).collect();
        let of_all = if atoms.is_empty() { String::new() } else { format!(" of {}", atoms.join(" and ")) };
        let everywhere = quantified(Quantifier::All, (0..sigs.len()).map(variable).collect(), of_variables());
        self.add_predicate(ShapeKind::Predicate, func, everywhere, of_all);
        match sigs[..] {
            [_, second] => {
                let inner = quantified(Quantifier::Some, vec![variable(1)], of_variables());
                let formula = quantified(Quantifier::All, vec![variable(0)], inner);
                let of_what = format!(" of {} with every `{}`", atoms[0], model[second].name);
                self.add_predicate(ShapeKind::PredicateOfSome, func, formula, of_what);
            }
            [only] => {
                let ordering = model.orderings.iter().find(|ordering| ordering.element == only);
                if let Some(ordering) = ordering.filter(|_| !model[only].is_enum) {
                    let formula = call(vec![name(model.function_of(ordering, "first"))]);
                    let of_what = format!(" of the first `{}`", model[only].name);
                    self.add_predicate(ShapeKind::PredicateOfFirst, func, formula, of_what);
                }
            }
            _ => {}
        }
    }

    fn add_predicate(&mut self, kind: ShapeKind, func: FuncId, formula: Draft, of_what: String) {
        let model = self.model;
        let own = &model[func];
        let varies = model.view().traits(own.body).flags.contains(Flags::VARYING);
        let formula = if varies { unary(Unary::Always, formula) } else { formula };
        let words = words(format!("`{}`, which no fact calls,", own.name), Verb::Be, format!("false{of_what}"));
        let parameters = signatures_of_parameters(model, func).into_iter().flatten().map(Relation::Sig);
        self.shapes.push(Shape::new(kind, formula, words).about(parameters).of_paragraph(own.node));
    }
}

/// If the parameters are few, and each is one atom of another signature. Two atoms of one signature make an operation
/// or a relation between them, and no rule.
fn signatures_of_parameters(model: &Model, func: FuncId) -> Option<Vec<SigId>> {
    let one_atom_of = |bound: TermId| match (model[bound].op, model[bound].operands.first().map(|&set| model[set].op)) {
        (Op::Mult(Mult::One), Some(Op::Sig(sig))) if !sig.is_builtin() => Some(sig),
        _ => None,
    };
    let sigs: Vec<SigId> = parameter_bounds(model, func).into_iter().map(one_atom_of).collect::<Option<_>>()?;
    let are_distinct = sigs.iter().enumerate().all(|(index, sig)| !sigs[..index].contains(sig));
    (are_distinct && sigs.len() <= MOST_PARAMETERS).then_some(sigs)
}

fn of_assertion(model: &Model, assertion: &Assertion) -> Option<Shape> {
    let is_checked = model.commands.iter().any(|command| command.target == Some(assertion.node));
    let lines = &model.ast[model.body_of(assertion.node)].children;
    if is_checked || lines.is_empty() || model.ast[assertion.node].span.file != model.files[0].id {
        return None;
    }
    let formula = list(List::And, lines.iter().map(|&line| copy(&model.ast, line)).collect());
    if size(&formula) > MOST_NODES {
        return None;
    }
    let subject = match assertion.name.as_str() {
        "" => "an assertion without a name".to_owned(),
        name => format!("the assertion `{name}`, which no command checks,"),
    };
    Some(Shape::new(ShapeKind::Assertion, formula, words(subject, Verb::Be, "false")).of_paragraph(assertion.node))
}
