//! What no author writes on purpose, as far as the text and the types show it.

use crate::model::{Op, SigId, Term, TermId, View};
use crate::syntax::{Binary, Comparison, Kind, NodeId, Quantifier, deeper};

/// How many oddities a paragraph has under a view: variables that nothing reads, operators that do nothing, an empty
/// body, a call with one argument twice, and a quantifier other than `all` over an implication.
pub fn oddities(view: View, paragraph: NodeId) -> usize {
    let mut count = 0;
    for func in view.model.funcs.iter().filter(|func| func.node == paragraph) {
        let users = [&func.declarations[..], &[func.body]].concat();
        count += (0..func.parameters.len()).filter(|&slot| !reads(view, &users, slot)).count().min(2);
    }
    count + terms(view, paragraph).map(|term| unread(view, term) + usize::from(is_idle(view, term))).sum::<usize>()
}

/// How many operators of a paragraph are of no use by their types.
pub fn mistypings(view: View, paragraph: NodeId) -> usize {
    terms(view, paragraph).filter(|term| is_mistyped(view, term)).count()
}

/// Whether an operator is of no use by its types. A name of several fields is read as `none` if none of them fits.
pub fn is_mistyped(view: View, term: &Term) -> bool {
    let ast = &view.model.ast;
    let fits_no_field = |&right: &TermId| {
        let right = view.term(right);
        !right.ty.has_tuples() && right.node.index() < ast.len() && matches!(ast[right.node].kind, Kind::Name(_))
    };
    view.irrelevance(term).is_some()
        || is_join_with_no_field(view, term)
        || term.op == Op::Binary(Binary::Join) && term.operands.last().is_some_and(fits_no_field)
}

/// Whether it is `a.f`, where `a` has none of the fields named `f`, so that the whole join is read as `none`.
pub fn is_join_with_no_field(view: View, term: &Term) -> bool {
    let ast = &view.model.ast;
    term.op == Op::Sig(SigId::NONE)
        && term.node.index() < ast.len()
        && ast[term.node].kind == Kind::Binary(Binary::Join)
}

fn terms(view: View<'_>, paragraph: NodeId) -> impl Iterator<Item = &Term> {
    let model = view.model;
    let mut stack = Vec::from_iter(model.facts.iter().filter(|fact| fact.node == paragraph).map(|fact| fact.formula));
    stack.extend(model.funcs.iter().filter(|func| func.node == paragraph).map(|func| func.body));
    stack.extend(model.assertions.iter().filter(|claim| claim.node == paragraph).map(|claim| claim.formula));
    stack.extend(model.commands.iter().filter(|command| command.node == paragraph).map(|command| command.goal));
    std::iter::from_fn(move || {
        let term = view.term(stack.pop()?);
        stack.extend(&term.operands);
        Some(term)
    })
}

fn reads(view: View, terms: &[TermId], slot: usize) -> bool {
    terms
        .iter()
        .map(|&id| view.term(id))
        .any(|term| term.op == Op::Variable(slot as u16) || deeper(|| reads(view, &term.operands, slot)))
}

fn unread(view: View, term: &Term) -> usize {
    let (Op::Quantified(_, first) | Op::Let(first)) = term.op else { return 0 };
    let counted = |&part: &TermId| match view.term(part).op {
        Op::Decl { count, disjoint } => vec![disjoint; count.into()],
        _ => vec![false],
    };
    let variables = (usize::from(first)..).zip(term.binder().0.iter().flat_map(counted));
    variables.filter(|&(slot, is_counted)| !is_counted && !reads(view, &term.operands, slot)).count()
}

fn is_same(view: View, a: TermId, b: TermId) -> bool {
    let a = view.term(a);
    let b = view.term(b);
    a.op == b.op
        && a.operands.len() == b.operands.len()
        && a.operands.iter().zip(&b.operands).all(|(&a, &b)| deeper(|| is_same(view, a, b)))
}

/// Whether `whole` is a signature that holds every atom of `part`, by their types.
fn covers(view: View, whole: TermId, part: TermId) -> bool {
    let model = view.model;
    let part = &view.term(part).ty;
    let Op::Sig(sig) = view.term(whole).op else { return false };
    !sig.is_builtin()
        && !model[sig].is_subset()
        && part.has_tuples()
        && part.tuples().all(|row| matches!(row, &[own] if model.hierarchy().extends(own, sig)))
}

/// Whether `outer` is `inner` with something added, removed or intersected.
fn is_made_from(view: View, outer: TermId, inner: TermId) -> bool {
    let outer = view.term(outer);
    matches!(outer.op, Op::Binary(Binary::Union | Binary::Difference | Binary::Intersection | Binary::Override))
        && (is_same(view, outer.operands[0], inner) || deeper(|| is_made_from(view, outer.operands[0], inner)))
}

fn is_idle(view: View, term: &Term) -> bool {
    let is_static = |id: TermId| !matches!(view.term(id).op, Op::Sig(sig) if view.sig(sig).var);
    match (term.op, &term.operands[..]) {
        (Op::And, []) => true,
        (Op::Binary(Binary::Join) | Op::Binary(Binary::Arithmetic(_)), _) => false,
        (Op::Binary(_) | Op::And | Op::Or, &[a, b]) if is_same(view, a, b) => true,
        (Op::Binary(Binary::Union), &[a, b]) => covers(view, a, b) || covers(view, b, a),
        (Op::Binary(Binary::Intersection), &[a, b]) => {
            covers(view, a, b) && is_static(a) || covers(view, b, a) && is_static(b)
        }
        (Op::Binary(Binary::Difference), &[a, b]) => covers(view, b, a) && is_static(b),
        (Op::Binary(Binary::Compare(Comparison::In, _)), &[a, b]) => {
            covers(view, b, a) && is_static(b) || is_made_from(view, b, a)
        }
        (Op::Binary(Binary::Compare(Comparison::Equal, _)), &[a, b]) => {
            is_made_from(view, b, a) || is_made_from(view, a, b)
        }
        (Op::Call(func), arguments) if !view.model.is_library(view.model[func].node) => {
            arguments.windows(2).any(|pair| is_same(view, pair[0], pair[1]))
        }
        (Op::Quantified(quantifier, _), [.., body]) => {
            quantifier != Quantifier::All && view.term(*body).op == Op::Binary(Binary::Implies)
        }
        _ => false,
    }
}
