//! Operators that bind otherwise than the layout suggests.

use super::{Misreading, quote, with_replaced};
use crate::model::{Model, shorten};
use crate::mutate::Site;
use crate::syntax::build::{list, unary};
use crate::syntax::{Binary, Draft, Kind, List, NodeId, Unary};

const KIND: &str = "precedence";

/// `always a implies b`.
pub fn temporal_prefix(site: &Site) -> Vec<Misreading> {
    use Unary::{After, Always, Before, Eventually, Historically, Once};
    let model = site.model;
    let ast = &site.model.ast;
    let &Kind::Unary(op @ (Always | Eventually | After | Historically | Once | Before)) = site.kind else {
        return Vec::new();
    };
    let operand = site.children[0];
    let mut all = Vec::new();
    for (inner, outer) in ast.ancestors(site.node).zip(ast.ancestors(site.node).skip(1)) {
        let around = Site::new(model, outer);
        let place = ast[outer].children.iter().position(|&child| child == inner);
        let Some((front, [_, next, ..])) = place.map(|place| around.children.split_at(place)) else { break };
        if !is_infix(around.kind) && *around.kind != Kind::IfElse || is_bracketed(model, inner) {
            break;
        }
        // Whoever brackets the operand, or starts a new line for the next conjunct, knows where the operator ends.
        let is_deliberate = is_bracketed(model, operand) || line(model, inner) < line(model, *next);
        if is_deliberate && matches!(around.kind, Kind::List(_)) {
            break;
        }
        let Draft::New(_, mut parts) = with_replaced(model, outer, site.node, Draft::Keep(operand)) else { break };
        let wide = unary(op, over(around.kind, parts.split_off(front.len())));
        let draft = if parts.is_empty() { wide } else { over(around.kind, [parts, vec![wide]].concat()) };
        let lesson =
            format!("`{}` binds tightly, so this reads as `{}`", op.symbol(), bracketed(model, outer, site.node));
        let misreading = Misreading::new(KIND, outer, lesson, draft);
        all.push(if is_deliberate { misreading.common() } else { misreading });
        if !front.is_empty() {
            break;
        }
    }
    all.reverse();
    all
}

/// `all t: Task | p[t] and q`, where `q` has nothing to do with `t`.
pub fn long_quantifier(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let Kind::Quantified(quantifier) = site.kind else { return Vec::new() };
    let body = site.child(site.children.len() - 1);
    if !is_infix(body.kind) || !body.is_formula() || is_bracketed(model, body.node) {
        return Vec::new();
    }
    // An ending that uses the variables does not type-check outside, and is not tried.
    let end_at = |cut: usize| {
        let (inside, outside) = body.children.split_at(cut);
        let shorter = with_replaced(model, site.node, body.node, over(body.kind, kept(inside)));
        let word = quantifier.symbol();
        let rest = quote(model, outside[0]);
        let lesson = format!("the body of `{word}` runs as far right as it can, so it takes in `{rest}`");
        Misreading::new(KIND, site.node, lesson, over(body.kind, [vec![shorter], kept(outside)].concat()))
            .advising("a bracket that ends the quantifier before that")
            .common()
    };
    (1..body.children.len()).map(end_at).collect()
}

/// `a implies b or c`, `a + b & c`, and any two operators where the line breaks at the tighter one.
pub fn mixed_operators(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let mut all = Vec::new();
    for place in (0..site.children.len()).filter(|_| is_infix(site.kind)) {
        let inner = site.child(place);
        if !is_infix(inner.kind) || inner.kind == site.kind || is_bracketed(model, inner.node) {
            continue;
        }
        let is_confusing = matches!(
            (site.kind, inner.kind),
            (Kind::List(List::Or), Kind::Binary(Binary::Implies | Binary::Iff) | Kind::List(List::And))
                | (Kind::Binary(Binary::Union | Binary::Difference), Kind::Binary(Binary::Intersection))
        );
        if inner.is_formula() != site.is_formula() || breaks_line(site) || !is_confusing && !breaks_line(&inner) {
            continue;
        }
        let before = kept(&site.children[..place]);
        let after = kept(&site.children[place + 1..]);
        let parts = kept(inner.children);
        let last = inner.children.len() - 1;
        let mut drafts = Vec::new();
        if !after.is_empty() {
            let tail = over(site.kind, [&parts[last..], &after].concat());
            drafts.push(over(
                site.kind,
                [before.clone(), vec![over(inner.kind, [&parts[..last], &[tail]].concat())]].concat(),
            ));
        }
        if !before.is_empty() {
            let head = over(site.kind, [&before, &parts[..1]].concat());
            drafts.push(over(site.kind, [vec![over(inner.kind, [&[head], &parts[1..]].concat())], after].concat()));
        }
        let lesson = format!("without brackets this reads as `{}`", bracketed(model, site.node, inner.node));
        all.extend(drafts.into_iter().map(|draft| Misreading::new(KIND, site.node, lesson.clone(), draft).common()));
    }
    all
}

/// A line that is indented as if it belonged to the `implies` above it.
pub fn indented_line(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let ast = &site.model.ast;
    if !matches!(site.kind, Kind::Body | Kind::List(List::Block)) {
        return Vec::new();
    }
    let column = |node: NodeId| model.sources.position(ast[node].span).column;
    let adopt = |place: usize| {
        let above = site.children[place];
        let rest = &site.children[place + 1..];
        let is_under = |&&node: &&NodeId| line(model, node) > line(model, above) && column(node) > column(above);
        let strays: Vec<NodeId> = rest.iter().take_while(is_under).copied().collect();
        let last_child = |&node: &NodeId| ast[node].children.last().copied().filter(|&last| !is_bracketed(model, last));
        let implies =
            std::iter::successors(Some(above), last_child).find(|&it| ast[it].kind == Kind::Binary(Binary::Implies))?;
        let conclusion = ast[implies].children[1];
        let first = *strays.first()?;
        let block = Draft::New(Kind::List(List::Block), kept(&[&[conclusion], &strays[..]].concat()));
        let longer = with_replaced(model, above, conclusion, block);
        let lines = [kept(&site.children[..place]), vec![longer], kept(&rest[strays.len()..])].concat();
        let lesson = format!("`implies` takes one formula, so `{}` holds whatever the premise", quote(model, first));
        let misreading = Misreading::new(KIND, site.node, lesson, Draft::New(site.kind.clone(), lines));
        Some(Misreading { node: first, ..misreading }.advising("a pair of braces around the indented lines"))
    };
    (0..site.children.len()).filter_map(adopt).collect()
}

fn is_infix(kind: &Kind) -> bool {
    match kind {
        Kind::Binary(op) => !matches!(op, Binary::Compare(..) | Binary::Join | Binary::Sequence),
        kind => matches!(kind, Kind::List(List::And | List::Or)),
    }
}

fn kept(nodes: &[NodeId]) -> Vec<Draft> {
    nodes.iter().copied().map(Draft::Keep).collect()
}

/// An operator over operands. One operand stands for itself.
fn over(kind: &Kind, operands: Vec<Draft>) -> Draft {
    if operands.len() == 1 { list(List::And, operands) } else { Draft::New(kind.clone(), operands) }
}

fn line(model: &Model, node: NodeId) -> usize {
    model.sources.position(model.ast[node].span).line
}

fn breaks_line(site: &Site) -> bool {
    let model = site.model;
    let span = |node: NodeId| site.model.ast[node].span;
    let between = |pair: &[NodeId]| {
        model.sources[span(pair[0]).file].code().get(span(pair[0]).end as usize..span(pair[1]).start as usize)
    };
    site.children.windows(2).filter_map(between).any(|gap| gap.contains(['\n', '\r']))
}

fn is_bracketed(model: &Model, node: NodeId) -> bool {
    crate::syntax::is_bracketed(&model.ast, &model.sources, node)
}

/// The text of `outer`, with the brackets that Alloy takes to be around `inner`.
fn bracketed(model: &Model, outer: NodeId, inner: NodeId) -> String {
    let whole = model.ast[outer].span.range();
    let part = model.ast[inner].span.range();
    let text = model.sources[model.ast[outer].span.file].code();
    let [before, inside, after] =
        [whole.start..part.start, part.clone(), part.end..whole.end].map(|it| shorten(&text[it]));
    format!("{before} ({inside}) {after}").trim().to_owned()
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn always_binds_tightly() {
        let model = |command: &str| format!("var sig A, B {{}} fact {{ always some A implies some B }} {command}");
        assert_hint(
            &model("check { always (some A implies some B) } for 2 but 3 steps"),
            "precedence",
            "binds tightly",
        );
        assert_no_hint(&model("check { always some B } for 2 but 3 steps"), "precedence");
    }

    #[test]
    fn implies_takes_one_line() {
        let model =
            |command: &str| format!("sig A, B, C {{}} fact {{\n  some A implies some B\n    some C\n}} {command}");
        assert_hint(&model("run { no C }"), "precedence", "takes one formula");
        assert_no_hint(&model("run { some A and no B }"), "precedence");
    }
}
