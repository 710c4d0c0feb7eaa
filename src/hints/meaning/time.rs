//! What time does to facts, commands and primes.

use super::{Misreading, Rewrite, quote};
use crate::model::{Func, Op};
use crate::mutate::Site;
use crate::syntax::build::{fact, name, unary};
use crate::syntax::{Decl, Draft, Kind, List, NodeId, SigDecl, Unary};

/// `members'`, where `members` is not `var`.
pub fn prime_on_static(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let Some(term) = site.checked() else { return Vec::new() };
    if term.op != Op::Unary(Unary::Prime) || site.child(0).varies() {
        return Vec::new();
    }
    let declaration = |op: Op| {
        let (name, node) = match op {
            Op::Field(field) => (&model[field].name, model[field].node),
            Op::Sig(sig) => (&model[sig].name, model[sig].node),
            _ => return None,
        };
        let kind = match &model.ast[node].kind {
            _ if model.is_library(node) => return None,
            Kind::Decl(decl) => Kind::Decl(Box::new(Decl { var: true, ..(**decl).clone() })),
            Kind::Sig(decl) => Kind::Sig(Box::new(SigDecl { var: true, ..(**decl).clone() })),
            _ => return None,
        };
        let primed = quote(model, site.node);
        let line = model.sources.position(model.ast[site.node].span).line;
        let lesson = format!(
            "`{name}` is not `var`, so it never changes, and the prime of `{primed}` on line {line} has no effect"
        );
        let misreading = Misreading::new("prime", node, lesson, Draft::rekind(&model.ast, node, kind));
        Some(misreading.advising("declaring it `var`"))
    };
    let mut all: Vec<Misreading> = model.subterms(term.operands[0]).filter_map(|part| declaration(part.op)).collect();
    // An action often primes several relations, and works only once all of them can change.
    let is_idle_prime = |other: &Site| *other.kind == Kind::Unary(Unary::Prime) && !other.child(0).varies();
    let others =
        model.paragraphs().flat_map(|paragraph| model.ast.subtree(paragraph)).map(|node| Site::new(model, node));
    let primed = others.filter(is_idle_prime).filter_map(|other| other.child(0).term);
    let last_names = primed.filter_map(|term| model.subterms(term).find_map(|part| declaration(part.op)));
    let mut changes: Vec<_> =
        last_names.flat_map(|it| if let Rewrite::Tree(it) = it.edit { it } else { Vec::new() }).collect();
    changes.sort_by_key(|change| change.0);
    changes.dedup();
    let together = model.subterms(term.operands[0]).find_map(|part| declaration(part.op)).filter(|_| changes.len() > 1);
    all.extend(together.map(|first| {
        Misreading { edit: Rewrite::Tree(changes), ..first }.advising("declaring it and the other primed names `var`")
    }));
    all
}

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
    fn a_prime_on_what_is_not_var() {
        let model = |command: &str| {
            format!("sig C {{ members: set C }} pred join[c: C] {{ c not in c.members and c in c.members' }} {command}")
        };
        assert_hint(&model("run join"), "prime", "is not `var`");
        assert_no_hint(&model("run { some c: C | join[c] and no c }"), "prime");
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
