//! Takes a test's goal apart into existential variables and conjuncts.

use smallvec::SmallVec;

use crate::model::{Model, Op, SigId, TermId};
use crate::syntax::{Binary, Mult, Quantifier, Unary, deeper};

/// For each slot, an index into the variables.
pub type Slots = SmallVec<[u32; 16]>;

/// Variables declared together over `sig - excluded - ...`, or over `sig + sig' + ...`.
pub struct Group {
    pub decl: TermId,
    pub sig: SigId,
    pub excluded: Vec<SigId>,
    /// The states in which the bound reads `sig`.
    pub times: SmallVec<[usize; 1]>,
    pub count: u16,
    pub disjoint: bool,
}

#[derive(Clone, Copy)]
pub struct Conjunct {
    pub term: TermId,
    pub holds: bool,
    /// An index into the reading's `slots`.
    pub slots: usize,
    pub when: Option<When>,
}

/// The `after`s and `always` above a conjunct.
#[derive(Clone, Copy)]
pub struct When {
    /// The outermost of them, which holds at the start of the trace.
    pub outermost: TermId,
    pub time: usize,
    /// It holds from then on.
    pub always: bool,
}

#[derive(Default)]
pub struct Reading {
    pub groups: Vec<Group>,
    /// Each variable's group and its position there.
    pub variables: Vec<(usize, u16)>,
    pub slots: Vec<Slots>,
    pub conjuncts: Vec<Conjunct>,
    pub structure: Vec<TermId>,
    opens_late_calls: bool,
    /// Opening late calls would give another reading.
    pub left_a_call: bool,
}

impl Reading {
    pub fn of(model: &Model, goal: TermId, opens_late_calls: bool) -> Reading {
        let mut reading = Reading { slots: vec![Slots::new()], opens_late_calls, ..Reading::default() };
        reading.take_apart(model, Conjunct { term: goal, holds: true, slots: 0, when: None });
        reading
    }

    fn take_apart(&mut self, model: &Model, conjunct: Conjunct) {
        self.structure.push(conjunct.term);
        let (term, holds) = (&model[conjunct.term], conjunct.holds);
        let part = |this: &mut Self, term, holds, slots| {
            deeper(|| this.take_apart(model, Conjunct { term, holds, slots, when: conjunct.when }));
        };
        match (term.op, &term.operands[..]) {
            (Op::And, operands) if holds || operands.len() == 1 => {
                operands.iter().for_each(|&operand| part(self, operand, holds, conjunct.slots));
            }
            (Op::Unary(op @ (Unary::After | Unary::Always)), &[operand]) if holds => {
                let mut when = conjunct.when.unwrap_or(When { outermost: conjunct.term, time: 0, always: false });
                when.time += usize::from(op == Unary::After);
                when.always |= op == Unary::Always;
                deeper(|| self.take_apart(model, Conjunct { term: operand, when: Some(when), ..conjunct }));
            }
            _ if conjunct.when.is_some() => self.conjuncts.push(conjunct),
            (Op::Unary(Unary::Not), &[operand]) => part(self, operand, !holds, conjunct.slots),
            (Op::Quantified(quantifier, _), [decls @ .., body])
                if matches!(
                    (quantifier, holds),
                    (Quantifier::Some, true) | (Quantifier::All | Quantifier::No, false)
                ) =>
            {
                match decls.iter().map(|&decl| group(model, decl)).collect() {
                    Some(groups) => {
                        let slots = self.declare(model, groups, conjunct.slots);
                        part(self, *body, quantifier != Quantifier::All, slots);
                    }
                    None => self.conjuncts.push(conjunct),
                }
            }
            // Outside every quantifier, a call may be the test's valuation under a name. It is opened once at most,
            // since its variables are known by their declarations.
            (Op::Call(func), []) if self.variables.is_empty() && !self.structure.contains(&model[func].body) => {
                if self.opens_late_calls || self.conjuncts.is_empty() {
                    part(self, model[func].body, holds, 0);
                } else {
                    self.left_a_call = true;
                    self.conjuncts.push(conjunct);
                }
            }
            _ => self.conjuncts.push(conjunct),
        }
    }

    fn declare(&mut self, model: &Model, groups: Vec<Group>, outer: usize) -> usize {
        let mut slots = self.slots[outer].clone();
        for group in groups {
            self.structure.push(model[group.decl].operands[0]);
            for position in 0..group.count {
                slots.push(self.variables.len() as u32);
                self.variables.push((self.groups.len(), position));
            }
            self.groups.push(group);
        }
        self.slots.push(slots);
        self.slots.len() - 1
    }
}

fn group(model: &Model, decl: TermId) -> Option<Group> {
    let Op::Decl { count, disjoint } = model[decl].op else { return None };
    let bound = Some(&model[model[decl].operands[0]]).filter(|bound| bound.op == Op::Mult(Mult::One))?;
    let declared =
        |term: TermId| if let Op::Sig(sig) = model[term].op { (!sig.is_builtin()).then_some(sig) } else { None };
    let (mut set, mut excluded) = (bound.operands[0], Vec::new());
    while let (Op::Binary(Binary::Difference), &[left, right]) = (model[set].op, &model[set].operands[..]) {
        excluded.push(declared(right)?);
        set = left;
    }
    let (mut sig, mut times, mut parts) = (None, SmallVec::new(), SmallVec::<[TermId; 4]>::from_elem(set, 1));
    while let Some(part) = parts.pop() {
        if model[part].op == Op::Binary(Binary::Union) {
            parts.extend_from_slice(&model[part].operands);
            continue;
        }
        let (part, time) = unprimed(model, part);
        let part = declared(part)?;
        if *sig.get_or_insert(part) != part || time > 0 && !excluded.is_empty() {
            return None;
        }
        times.push(time);
    }
    Some(Group { decl, sig: sig?, excluded, times, count, disjoint })
}

/// A term without the primes after it, and their number.
pub fn unprimed(model: &Model, mut term: TermId) -> (TermId, usize) {
    let mut primes = 0;
    while model[term].op == Op::Unary(Unary::Prime) {
        (term, primes) = (model[term].operands[0], primes + 1);
    }
    (term, primes)
}
