//! A predicate that was written and then never put to use, such as an initial condition that no fact calls.

use smol_str::SmolStr;

use crate::model::{Func, FuncId, Model, Op};
use crate::mutate::names::{Meaning, Named, visible};
use crate::mutate::{Operator, Site};
use crate::syntax::build::{conjoin, name, unary};
use crate::syntax::{Draft, Kind, Quantifier, Unary};

pub const CAL: Operator = Operator { name: "CAL", summary: "calls a predicate that nothing uses", drafts: with_a_call };

fn with_a_call(site: &Site) -> Vec<Draft> {
    let lines = if site.has_lines() { calls(site) } else { Vec::new() };
    lines.into_iter().map(|line| conjoin(&site.model.ast, site.node, [line])).collect()
}

fn calls(site: &Site) -> Vec<Draft> {
    let (model, names, mut lines) = (site.model, visible(site), Vec::new());
    let paragraph = model.paragraph_of(site.node);
    let recurs = |func: FuncId| {
        model.called_by([model[func].body]).into_iter().chain([func]).any(|it| model[it].node == paragraph)
    };
    for func in model.func_ids().filter(|&func| is_unused(model, func) && !recurs(func)).map(|func| &model[func]) {
        let Some(arguments) = arguments(model, func, &names) else { continue };
        // Without a variable of this place, it is a statement about the whole model.
        let is_global = arguments.iter().all(|argument| argument.meaning != Meaning::Atom);
        if is_global && (!is_home_of_facts(site) || is_scenario(model, func)) {
            continue;
        }
        let call = call(func, arguments.iter().map(|argument| argument.name.clone()));
        lines.push(call.clone());
        lines.extend((is_global && model.has_var()).then(|| unary(Unary::Always, call)));
    }
    lines
}

pub fn call(func: &Func, arguments: impl Iterator<Item = SmolStr>) -> Draft {
    let mut parts = Vec::from_iter([func.name.clone()].into_iter().chain(arguments).map(name));
    if parts.len() == 1 { parts.remove(0) } else { Draft::New(Kind::Apply, parts) }
}

fn is_unused(model: &Model, func: FuncId) -> bool {
    let node = model[func].node;
    model[func].result.is_none()
        && model.ast[node].span.file == model.files[0].id
        && !model.ast[model.body_of(node)].children.is_empty()
        && !model.is_test_predicate(func)
        && model.callers(func).next().is_none()
        && model.commands.iter().all(|command| command.target != Some(node))
}

/// Whether it asks for something to exist or to happen. Such a one was written for a `run`, and not as a law.
fn is_scenario(model: &Model, func: &Func) -> bool {
    let asks = |kind: &Kind| matches!(kind, Kind::Quantified(Quantifier::Some) | Kind::Unary(Unary::Eventually));
    model.ast[model.body_of(func.node)].children.iter().any(|&line| asks(&model.ast[line].kind))
}

/// For each parameter, the next variable in scope that fits it, or else the first atom of its ordering.
fn arguments<'a>(model: &Model, func: &Func, names: &'a [Named]) -> Option<Vec<&'a Named>> {
    let mut chosen: Vec<&Named> = Vec::new();
    for (_, ty) in &func.parameters {
        chosen.push(names.iter().find(|named| {
            let is_first = matches!(named.meaning, Meaning::Global(Op::Call(_))) && named.name == "first";
            (named.meaning == Meaning::Atom || is_first)
                && model.hierarchy().overlap(&named.ty, ty)
                && !chosen.contains(named)
        })?);
    }
    Some(chosen)
}

/// The body of a fact, or of a predicate without parameters. Where some say what the steps are, only those.
fn is_home_of_facts(site: &Site) -> bool {
    let (model, paragraph) = (site.model, site.model.paragraph_of(site.node));
    let homes = Vec::from_iter(model.transition_paragraphs());
    matches!(model.ast[paragraph].kind, Kind::Fact(_) | Kind::Func(_))
        && model.ast[paragraph].children[..] == [site.node]
        && (homes.is_empty() || homes.contains(&paragraph))
}
