//! The conjuncts that give a signature or a field its value.

use super::reading::Conjunct;
use crate::model::{FieldId, Model, Op, SigId, TermId};
use crate::syntax::{Binary, Comparison, Mult, Unary};

/// The left of an equation.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Sig(SigId),
    Field(FieldId),
    /// `Owner.field`, where the field's signature is `one`.
    Row(FieldId),
}

/// `subject = constant`, either way round, or `no subject`.
pub fn equation(model: &Model, conjunct: Conjunct, structure: &mut Vec<TermId>) -> Option<(Subject, Option<TermId>)> {
    let term = &model[conjunct.term];
    match (term.op, &term.operands[..], conjunct.holds) {
        (Op::Unary(Unary::No), &[operand], true) => Some((subject(model, operand, structure)?, None)),
        (Op::Binary(Binary::Compare(Comparison::Equal, false)), &[left, right], true) => {
            [(left, right), (right, left)].into_iter().find_map(|(left, right)| {
                Some((subject(model, left, structure).filter(|_| is_constant(model, right))?, Some(right)))
            })
        }
        _ => None,
    }
}

pub fn subject(model: &Model, id: TermId, structure: &mut Vec<TermId>) -> Option<Subject> {
    let term = &model[id];
    let field_of = |owner: TermId, field: TermId| match (model[owner].op, model[field].op) {
        (Op::Sig(sig), Op::Field(field)) if model[field].owner == sig && !model[field].meta => Some(field),
        _ => None,
    };
    match (term.op, &term.operands[..]) {
        (Op::Sig(sig), _) if !sig.is_builtin() => Some(Subject::Sig(sig)),
        (Op::Field(field), _) if !model[field].meta => Some(Subject::Field(field)),
        (Op::Binary(Binary::DomainRestriction), &[owner, field]) => field_of(owner, field).map(Subject::Field),
        (Op::Binary(Binary::Join), &[owner, field]) => {
            field_of(owner, field).filter(|&field| model[model[field].owner].mult == Some(Mult::One)).map(Subject::Row)
        }
        (Op::Call(func), []) if model.is_library(model[func].node) => {
            structure.push(model[func].body);
            subject(model, model[func].body, structure)
        }
        _ => None,
    }
}

pub fn is_constant(model: &Model, id: TermId) -> bool {
    model.subterms(id).all(|term| {
        matches!(
            term.op,
            Op::Variable(_) | Op::Number(_) | Op::Text(_) | Op::Binary(Binary::Union) | Op::Arrow(Mult::Set, Mult::Set)
        ) || matches!(term.op, Op::Sig(sig) if sig == SigId::NONE || !sig.is_builtin())
    })
}
