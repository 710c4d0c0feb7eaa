//! Adding what is there already, or removing what is not, changes nothing.

use super::{Misreading, quote};
use crate::model::Op;
use crate::mutate::Site;
use crate::syntax::build::{EQUAL, binary, conjoin};
use crate::syntax::{Binary, Comparison, Draft, Kind, List, Mult, render};

/// `new.holds = old.holds + t`, with nothing to say that `t` is new.
pub fn idle_update(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let ast = &site.model.ast;
    let in_predicate = matches!(&ast[model.paragraph_of(site.node)].kind, Kind::Func(decl) if decl.is_pred);
    let Kind::Binary(EQUAL) = site.kind else { return Vec::new() };
    if !in_predicate {
        return Vec::new();
    }
    let update = site.child(1);
    let Some(term) = site.child(1).term else { return Vec::new() };
    let Op::Binary(op @ (Binary::Union | Binary::Difference)) = model[term].op else {
        return Vec::new();
    };
    let &[old, part] = &model[term].operands[..] else {
        return Vec::new();
    };
    let is_tuple = model.subterms(part).all(|it| matches!(it.op, Op::Arrow(..) | Op::Variable(_)));
    if !is_tuple || model.size(old) == Mult::One || update.children.len() != 2 {
        return Vec::new();
    }
    let adds = op == Binary::Union;
    let [set, tuple] = [update.children[0], update.children[1]];
    let guard = binary(Binary::Compare(Comparison::In, adds), Draft::Keep(tuple), Draft::Keep(set));
    let advice = format!("the precondition `{}`", render(ast, &model.sources, &guard).replacen("!in", "not in", 1));
    let is = if adds { "is already" } else { "is not" };
    let lesson = format!("this changes nothing if `{}` {is} in `{}`", quote(model, tuple), quote(model, set));
    let is_line = matches!(site.parent(), Some(Kind::Body | Kind::List(List::Block)));
    let target = ast[site.node].parent.filter(|_| is_line).unwrap_or(site.node);
    let misreading = Misreading::new("no-op", target, lesson, conjoin(ast, target, [guard]));
    vec![Misreading { node: site.node, ..misreading }.advising(advice).common().showing(
        term,
        move |seen, update, place| {
            let is_idle = seen.tuples(update, place)? == seen.tuples(old, place)?;
            Ok(is_idle.then(|| format!("that is so{}", seen.circumstances(update, place))))
        },
    )]
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn adding_what_is_there_changes_nothing() {
        let model = |command: &str| {
            format!("sig S {{ has: set S }} pred add[old, new, t: S] {{ new.has = old.has + t }} {command}")
        };
        assert_hint(
            &model("check { all a, b, t: S | add[a, b, t] implies a.has != b.has }"),
            "no-op",
            "changes nothing if `t` is already",
        );
        assert_no_hint(&model("check { all a, b, t: S | add[a, b, t] implies lone b.has }"), "no-op");
    }
}
