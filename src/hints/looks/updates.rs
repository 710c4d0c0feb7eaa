//! Updates that change nothing: an equation taken for an assignment, a prime on what is not `var`, and `++` with nothing.

use crate::hints::misreading::{Misreading, with_replaced};
use crate::hints::{Hint, Leads};
use crate::model::{Model, Op, Relation, TermId};
use crate::reading::notes::{Note, Topic, overriding_pairs};
use crate::suite::Cancelled;
use crate::syntax::build::{binary, builtin, constant, copy, name, unary};
use crate::syntax::{Binary, Builtin, Decl, Draft, Kind, SigDecl, Unary};
use crate::trial::{Depth, Rewrite, Trials};

/// The left side of `a = a + b` was meant in the next state: with a prime, or with another variable for the state.
pub fn equation(model: &Model, note: &Note) -> Vec<Misreading> {
    let term = &model[note.term];
    let Some(&left) = model.ast[term.node].children.first() else { return Vec::new() };
    let mut drafts = Vec::new();
    for part in model.subterms(term.operands[0]).filter(|part| model.ast[left].span.contains(model.ast[part.node].span))
    {
        let is_var = matches!(part.op, Op::Field(field) if model[field].var)
            || matches!(part.op, Op::Sig(sig) if model[sig].var);
        if is_var {
            drafts.push((part.node, unary(Unary::Prime, Draft::Keep(part.node))));
        } else if let (Op::Variable(_), Kind::Name(own)) = (part.op, &model.ast[part.node].kind) {
            let others = model.variables_of(note.term).into_iter().filter(|other| other != own);
            drafts.extend(others.map(|other| (part.node, name(other))));
        }
    }
    let misreading = |(inner, draft)| {
        Misreading::new("assignment", term.node, &note.sentence, with_replaced(model, term.node, inner, draft))
    };
    drafts.into_iter().map(misreading).collect()
}

/// `a = a + b` that no small edit mends. Nobody writes it on purpose, so it is enough that a failure hangs on it.
pub fn bare_equations(trials: &mut Trials, leads: &Leads, notes: &[Note]) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let model = &*results.suite.model;
    let mut hints = Vec::new();
    for note in notes.iter().filter(|note| note.topic == Topic::EquationWithItself && !leads.is_sure) {
        if !is_update(model, note.term) {
            continue;
        }
        let node = model[note.term].node;
        let mut tests = Vec::new();
        for truth in [true, false] {
            let Some(effect) = trials.judge(&Rewrite::of(node, constant(truth)), Depth::Search)? else { continue };
            // Without it a `run` finds its instance, and no counterexample gets past it.
            tests.extend(effect.settles().filter(|&test| results.suite.tests[test].expects_instance == truth));
        }
        if !tests.is_empty() {
            tests.sort_unstable();
            let message = format!(
                "{}, so this updates nothing, and {} fails through it; relate the value after the step to the value before it",
                note.sentence,
                results.name(&tests)
            );
            hints.push(Hint::new("assignment", model.ast[node].span, tests, message));
        }
    }
    Ok(hints)
}

/// `r = r + ~r` is a way to say that `r` is symmetric. An update adds or removes the values of variables.
fn is_update(model: &Model, equation: TermId) -> bool {
    let change = model[model[equation].operands[1]].operands.last();
    change.is_some_and(|&change| model.subterms(change).any(|part| matches!(part.op, Op::Variable(_) | Op::Number(_))))
}

/// `members'` where `members` is not `var`, or `c'.members` for `c.members'`.
pub fn idle_prime(model: &Model, note: &Note) -> Vec<Misreading> {
    let relations = model.subterms(note.term).filter_map(|part| Relation::of(part.op));
    let declared_var = relations.filter_map(|relation| declared_var(model, note, relation));
    prime_moved(model, note).into_iter().chain(declared_var).collect()
}

fn declared_var(model: &Model, note: &Note, relation: Relation) -> Option<Misreading> {
    let node = relation.node(model);
    let kind = match &model.ast[node].kind {
        _ if model.is_library(node) => return None,
        Kind::Decl(decl) => Kind::Decl(Box::new(Decl { var: true, ..(**decl).clone() })),
        Kind::Sig(decl) => Kind::Sig(Box::new(SigDecl { var: true, ..(**decl).clone() })),
        _ => return None,
    };
    let line = model.sources.position(model.ast[model[note.term].node].span).line;
    let lesson = format!("on line {line}, {}", note.sentence);
    let misreading = Misreading::new("prime", node, lesson, Draft::rekind(&model.ast, node, kind));
    Some(misreading.advising(format!("declaring `{}` `var`", relation.name(model))))
}

fn prime_moved(model: &Model, note: &Note) -> Option<Misreading> {
    let primed = model[note.term].node;
    let join = &model[model.user_of(note.term)?];
    let &[left, field] = &model.ast[join.node].children[..] else { return None };
    let is_of_var = matches!(model[*join.operands.last()?].op, Op::Field(field) if model[field].var);
    if model.ast[join.node].kind != Kind::Binary(Binary::Join) || left != primed || !is_of_var {
        return None;
    }
    let atom = Draft::Keep(*model.ast[primed].children.first()?);
    let draft = binary(Binary::Join, atom, unary(Unary::Prime, Draft::Keep(field)));
    Some(Misreading::new("prime", join.node, &note.sentence, draft))
}

/// `r ++ a -> v` was meant to replace what `a` has, even by nothing.
pub fn empty_override(model: &Model, note: &Note) -> Option<Misreading> {
    let term = &model[note.term];
    let &[old, new] = &model.ast[term.node].children[..] else { return None };
    let pairs = overriding_pairs(model, term.operands[1]);
    let mut columns = model[term.operands[0]].ty.tuples().filter_map(|row| row.last());
    let everything = match (columns.next(), columns.next()) {
        _ if pairs.iter().any(|&[_, values]| model[values].ty.arity() != 1) => return None,
        (Some(&sig), None) => name(model.sig_name(sig)),
        _ => builtin(Builtin::Univ),
    };
    let keys = pairs.iter().map(|&[keys, _]| copy(&model.ast, model[keys].node));
    let keys = keys.reduce(|a, b| binary(Binary::Union, a, b))?;
    let cleared =
        binary(Binary::Difference, Draft::Keep(old), Draft::New(Kind::Arrow(None, None), vec![keys, everything]));
    if pairs.iter().all(|&[_, values]| !model[values].ty.has_tuples()) {
        return Some(Misreading::new("override", term.node, &note.sentence, cleared));
    }
    Some(
        Misreading::new("override", term.node, &note.sentence, binary(Binary::Union, cleared, Draft::Keep(new)))
            .common(),
    )
}
