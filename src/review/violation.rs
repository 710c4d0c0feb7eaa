//! The formula that holds where a constraint is broken.

use crate::conjecture::Shape;
use crate::model::Model;
use crate::syntax::build::{binary, list, unary};
use crate::syntax::{Binary, Comparison, Draft, Kind, List, Quantifier, Unary, render_in_words};

pub fn of(shape: &Shape) -> Draft {
    negated(&shape.formula)
}

pub fn text(model: &Model, shape: &Shape) -> String {
    render_in_words(&model.ast, &model.sources, &of(shape))
}

/// The negation is pushed inwards as far as that makes it easier to read.
fn negated(formula: &Draft) -> Draft {
    let Draft::New(kind, parts) = formula else { return unary(Unary::Not, formula.clone()) };
    let with_body = |quantifier, body: Draft| {
        Draft::New(Kind::Quantified(quantifier), [&parts[..parts.len() - 1], &[body]].concat())
    };
    match (kind, &parts[..]) {
        (Kind::Quantified(Quantifier::All), [.., body]) => with_body(Quantifier::Some, negated(body)),
        (Kind::Quantified(Quantifier::No), [.., body]) => with_body(Quantifier::Some, body.clone()),
        (Kind::Quantified(Quantifier::Some), [.., body]) => with_body(Quantifier::No, body.clone()),
        (Kind::Unary(Unary::Always), [body]) => unary(Unary::Eventually, negated(body)),
        (Kind::Unary(Unary::Not), [body]) => body.clone(),
        (Kind::Unary(Unary::Some), [set]) => unary(Unary::No, set.clone()),
        (Kind::Unary(Unary::No), [set]) => unary(Unary::Some, set.clone()),
        (Kind::Binary(Binary::Implies), [premise, conclusion]) => {
            list(List::And, vec![premise.clone(), negated(conclusion)])
        }
        (Kind::List(List::Or), _) => list(List::And, parts.iter().map(negated).collect()),
        (Kind::Binary(Binary::Compare(comparison, is_negated)), [left, right]) => {
            let opposite = match (comparison, is_negated) {
                (Comparison::AtLeast, false) => Binary::Compare(Comparison::Less, false),
                (Comparison::Less, false) => Binary::Compare(Comparison::AtLeast, false),
                (Comparison::AtMost, false) => Binary::Compare(Comparison::Greater, false),
                (Comparison::Greater, false) => Binary::Compare(Comparison::AtMost, false),
                _ => Binary::Compare(*comparison, !is_negated),
            };
            binary(opposite, left.clone(), right.clone())
        }
        _ => unary(Unary::Not, formula.clone()),
    }
}
