//! What time does to facts and commands.

use super::Misreading;
use crate::model::{Flags, Func, Model, Op, TermId};
use crate::mutate::Site;
use crate::syntax::build::{EQUAL, binary, fact, name, unary};
use crate::syntax::{Binary, Draft, Kind, List, NodeId, Quantifier, Unary};

/// A fact without `always`, or a `run` without `eventually`.
pub fn first_state(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let (operator, lesson) = match (site.kind, site.parent()) {
        (Kind::Body, Some(Kind::Fact(_))) => {
            (Unary::Always, "a fact holds only in the first state, unless it says `always`")
        }
        (Kind::Body, Some(Kind::Command(command))) if !command.is_check => {
            (Unary::Eventually, "a command speaks of the first state, unless it says `eventually`")
        }
        _ => return Vec::new(),
    };
    let is_of_one_state = |&line: &NodeId| {
        let line = Site::new(model, line);
        line.varies() && line.term.is_some_and(|term| !model.spans_trace(term))
    };
    let lines: Vec<NodeId> = site.children.iter().copied().filter(is_of_one_state).collect();
    let wrapped = |line: NodeId| Misreading::new("first-state", line, lesson, unary(operator, Draft::Keep(line)));
    let mut all: Vec<Misreading> = lines.iter().map(|&line| wrapped(line).common()).collect();
    if lines.len() > 1 && lines.len() == site.children.len() {
        let block = unary(operator, Draft::rekind(&model.ast, site.node, Kind::List(List::Block)));
        let whole = Misreading::new("first-state", site.node, lesson, Draft::New(Kind::Body, vec![block]));
        all.push(whole.common().advising(format!("`{}` around all its lines", operator.symbol())));
    }
    all
}

/// A fact about every state, which leaves a `run` no way to get where it wants. It was meant of the first state.
pub fn every_state(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let is_line_of_fact =
        site.parent() == Some(&Kind::Body) && matches!(model.ast[model.paragraph_of(site.node)].kind, Kind::Fact(_));
    let Some(term) = site.checked().filter(|_| is_line_of_fact) else { return Vec::new() };
    let all = match (site.kind, &term.operands[..]) {
        (Kind::Unary(Unary::Always), &[body])
            if !model.view().traits(body).flags.contains(Flags::TEMPORAL_OPERATOR) =>
        {
            let lesson = "a fact with `always` holds in every state, so no action can make it false";
            vec![
                Misreading::new("every-state", site.node, lesson, Draft::Keep(site.children[0]))
                    .advising("dropping `always`"),
            ]
        }
        (Kind::Quantified(Quantifier::All), &[declaration, body]) => {
            of_every_moment(model, declaration, body).unwrap_or_default()
        }
        _ => Vec::new(),
    };
    all.into_iter().map(|misreading| Misreading { only_forbids: true, ..misreading.common() }).collect()
}

/// `all t: Time | rule[t]`: for each line of `rule`, or for the body if it is no such call.
fn of_every_moment(model: &Model, declaration: TermId, body: TermId) -> Option<Vec<Misreading>> {
    let range = *model[model[declaration].operands[0]].operands.first()?;
    let ordering = model.orderings.iter().find(|ordering| model[range].op == Op::Sig(ordering.element))?;
    let [variable] = model.declared_by(model[declaration].node)[..] else { return None };
    let takes_steps =
        model.subterms(body).any(|part| matches!(part.op, Op::Call(func) if model.is_step_of_ordering(func)));
    if takes_steps || model[ordering.element].is_enum {
        return None;
    }
    let (moment, lines) = match (model.own_callee(body), &model[body].operands[..]) {
        (Some(func), &[argument]) if matches!(model[argument].op, Op::Variable(_)) => {
            (&model[func].parameters[0].0, model.ast[model.body_of(model[func].node)].children.to_vec())
        }
        // An ordered signature need not stand for time.
        _ if model.state_machines().iter().all(|machine| machine.idiom.state_sig() != Some(ordering.element)) => {
            return None;
        }
        _ => (&variable.text, vec![model[body].node]),
    };
    let lesson = format!(
        "the fact on line {} says this of every `{}`, so no step can make it false",
        model.sources.position(variable.span).line,
        model[ordering.element].name
    );
    let misreading = |line: NodeId| {
        let is_first = binary(EQUAL, name(moment.clone()), name(model.function_of(ordering, "first")));
        let draft = binary(Binary::Implies, is_first, Draft::Keep(line));
        Misreading::new("every-state", line, &lesson, draft).advising("saying it of the first alone")
    };
    Some(lines.into_iter().map(misreading).collect())
}

/// A predicate that says what the steps are, and that nothing calls. It is looked for beside each failing command.
pub fn uncalled_steps(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let Kind::Command(_) = site.kind else { return Vec::new() };
    let homes = Vec::from_iter(model.transition_paragraphs());
    let idle = model.func_ids().filter(|&func| homes.contains(&model[func].node) && model.only_commands_call(func));
    let as_fact = |func: &Func| {
        let lesson = format!("a predicate holds only where it is called, and no fact calls `{}`", func.name);
        Misreading::new("uncalled", func.node, lesson, fact(name(func.name.clone())))
            .advising(format!("adding `fact {{ {} }}`", func.name))
    };
    idle.map(|func| &model[func]).filter(|func| func.parameters.is_empty()).map(as_fact).collect()
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn a_fact_about_all_states_is_no_initial_condition() {
        let model = |goal: &str| {
            format!(
                "open util/ordering[Day] sig Box {{}} sig Day {{ full: set Box }} pred fresh[d: Day] {{ no d.full }}
                fact {{ all d: Day | fresh[d] }} run {{ {goal} }}"
            )
        };
        assert_hint(&model("some last.full"), "every-state", "of every `Day`");
        assert_no_hint(&model("some first.full"), "every-state");
        assert_hint("var sig A {} fact { always no A } run { eventually some A }", "every-state", "dropping `always`");
    }

    #[test]
    fn a_fact_speaks_of_the_first_state() {
        let model = |command: &str| format!("var sig Owner {{}} fact {{ lone Owner }} {command}");
        assert_hint(&model("check { always lone Owner } for 2 but 3 steps"), "first-state", "only in the first state");
        assert_no_hint(&model("check { no Owner } for 2 but 3 steps"), "first-state");
    }

    #[test]
    fn a_predicate_holds_only_where_it_is_called() {
        let model = |command: &str| {
            format!(
                "var sig A {{}} pred grow {{ A in A' }} pred wait {{ A' = A }} pred traces {{ always (grow or wait) }} {command}"
            )
        };
        assert_hint(&model("check { always A in A' } for 2 but 3 steps"), "uncalled", "no fact calls `traces`");
        assert_no_hint(&model("check { always no A } for 2 but 3 steps"), "uncalled");
    }
}
