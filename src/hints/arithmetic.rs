//! `+` and `-` on integers, which are union and difference.

use super::{Hint, Leads, mended, pare, reached};
use crate::model::{Op, Type};
use crate::mutate::Site;
use crate::suite::Cancelled;
use crate::syntax::build::name;
use crate::syntax::{Binary, Draft, Kind, NodeId};
use crate::trial::{Rewrite, Trials};

pub(super) fn find(trials: &mut Trials, _: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let mut hints = Vec::<Hint>::new();
    let model = &*results.suite.model;
    let sums: Vec<NodeId> = reached(results)
        .filter(|&node| matches!(model.ast[node].kind, Kind::Binary(Binary::Union | Binary::Difference)))
        .filter(|&node| is_on_numbers(&Site::new(model, node)))
        .collect();
    if sums.is_empty() {
        return Ok(hints);
    }
    let function = |node: NodeId| if model.ast[node].kind == Kind::Binary(Binary::Union) { "plus" } else { "minus" };
    let call = |&node: &NodeId| {
        let operands = model.ast[node].children.iter().copied().map(Draft::Keep);
        (node, Draft::New(Kind::Apply, [name(function(node))].into_iter().chain(operands).collect()))
    };
    // Which of `tests` pass with calls in the place of `nodes`.
    let mut mended = |nodes: &[NodeId], tests: &[usize]| {
        let mut mended = mended(trials, &Rewrite::Tree(nodes.iter().map(call).collect()))?;
        mended.retain(|test| tests.contains(test));
        Ok::<_, Cancelled>(mended)
    };
    // One at a time; then all at once, for the tests that need several.
    let mut failing: Vec<usize> = results.failing().collect();
    let mut found = Vec::new();
    for &node in &sums {
        found.push((vec![node], mended(&[node], &failing)?));
    }
    failing.retain(|test| found.iter().all(|(_, tests)| !tests.contains(test)));
    let tests = if sums.len() > 1 { mended(&sums, &failing)? } else { Vec::new() };
    if !tests.is_empty() {
        found.push((pare(sums, |fewer| Ok(mended(fewer, &tests)? == tests))?, tests));
    }
    for (nodes, tests) in found.into_iter().filter(|(_, tests)| !tests.is_empty()) {
        for &node in &nodes {
            let span = model.ast[node].span;
            let function = function(node);
            let meaning = if function == "plus" { "`+` is the union" } else { "`-` is the difference" };
            let elsewhere = if nodes.len() > 1 { " and the like elsewhere" } else { "" };
            let message = format!(
                "{meaning} of sets, even of integers; `{function}[a, b]` here{elsewhere} mends {}",
                results.name(&tests)
            );
            if hints.iter().all(|hint| hint.span != span) {
                hints.push(
                    Hint::new("arithmetic", span, tests.clone(), message)
                        .mended_by(model, nodes.iter().map(call).collect()),
                );
            }
        }
    }
    Ok(hints)
}

/// Both operands hold only integers, and neither is all of `Int`.
fn is_on_numbers(site: &Site) -> bool {
    let is_number = |ty: &Type| ty.is_int() && ty.rows().count() == 1;
    (0..2).all(|index| {
        site.child(index).checked().is_some_and(|term| is_number(&term.ty) && !matches!(term.op, Op::Sig(_)))
    })
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn plus_is_union() {
        let model =
            |command: &str| format!("one sig B {{ a, b, total: Int }} fact {{ B.total = B.a + B.b }} {command}");
        assert_hint(&model("run { B.a = 1 and B.b = 2 and B.total = 3 }"), "arithmetic", "`plus[a, b]` here mends");
        assert_no_hint(&model("run { no B }"), "arithmetic");
    }
}
