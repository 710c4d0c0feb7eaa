//! The loop of a pinned trace.
//!
//! `after always { A'' = A  f'' = f }` says that from state 1 on, each state comes back two steps later. If it speaks
//! of every `var` signature and field, the first three states settle the whole endless trace.

use super::equation::{Subject, subject};
use super::reading::{Conjunct, unprimed};
use crate::logic::Instance;
use crate::model::{Model, Op, TermId};
use crate::syntax::{Binary, Comparison};

#[derive(Clone, Copy, PartialEq)]
pub struct Lasso {
    pub loop_start: usize,
    pub length: usize,
}

impl Lasso {
    /// The lasso that the conjuncts force on every `var`, and the conjuncts that it does not account for.
    pub fn among(model: &Model, conjuncts: &[Conjunct], structure: &mut Vec<TermId>) -> Option<(Lasso, Vec<Conjunct>)> {
        let mut rest = conjuncts.to_vec();
        if !model.has_var() {
            return Some((Lasso { loop_start: 0, length: 1 }, rest));
        }
        let sigs = model.sig_ids().filter(|&sig| model[sig].var).map(Subject::Sig);
        let fields = model.field_ids().filter(|&field| model[field].var && !model[field].meta).map(Subject::Field);
        let (mut open, mut lasso): (Vec<Subject>, _) = (sigs.chain(fields).collect(), None);
        rest.retain(|&conjunct| {
            let Some((subject, own)) = repetition(model, conjunct, structure) else { return true };
            let position = open.iter().position(|&other| other == subject);
            position.filter(|_| *lasso.get_or_insert(own) == own).map(|position| open.swap_remove(position)).is_none()
        });
        Some((lasso.filter(|_| open.is_empty())?, rest))
    }
}

/// `always subject'' = subject`, either way round.
fn repetition(model: &Model, conjunct: Conjunct, structure: &mut Vec<TermId>) -> Option<(Subject, Lasso)> {
    let (when, term) = (conjunct.when.filter(|when| when.always)?, &model[conjunct.term]);
    let (Op::Binary(Binary::Compare(Comparison::Equal, false)), &[left, right]) = (term.op, &term.operands[..]) else {
        return None;
    };
    let ((left, left_primes), (right, right_primes)) = (unprimed(model, left), unprimed(model, right));
    let repeated = subject(model, left, structure).filter(|&left| subject(model, right, structure) == Some(left))?;
    let (loop_start, length) = (when.time + left_primes.min(right_primes), when.time + left_primes.max(right_primes));
    (loop_start < length).then_some((repeated, Lasso { loop_start, length }))
}

/// Leaves the fewest states that make the same endless trace. Those are what a command's `steps` must allow.
pub fn shorten(instance: &mut Instance) {
    let Instance { states, loop_start, .. } = instance;
    let cycle = &states[*loop_start..];
    let repeats = |&period: &usize| cycle.len() % period == 0 && cycle[period..] == cycle[..cycle.len() - period];
    let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
    states.truncate(*loop_start + period);
    while *loop_start > 0 && states.last() == states.get(*loop_start - 1) {
        states.pop();
        *loop_start -= 1;
    }
}
