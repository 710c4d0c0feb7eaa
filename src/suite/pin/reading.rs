//! Takes a test's goal apart into existential variables and conjuncts.

use smallvec::SmallVec;

use crate::model::{Model, Op, SigId, TermId};
use crate::syntax::{Binary, Mult, Quantifier, Unary, deeper};

/// For each slot, an index into the variables.
pub type Slots = SmallVec<[u32; 16]>;

/// Variables declared together over `sig - excluded - ...`.
pub struct Group {
    pub decl: TermId,
    pub sig: SigId,
    pub excluded: Vec<SigId>,
    pub count: u16,
    pub disjoint: bool,
}

#[derive(Clone, Copy)]
pub struct Conjunct {
    pub term: TermId,
    pub holds: bool,
    /// An index into the reading's `slots`.
    pub slots: usize,
}

#[derive(Default)]
pub struct Reading {
    pub groups: Vec<Group>,
    /// Each variable's group and its position there.
    pub variables: Vec<(usize, u16)>,
    pub slots: Vec<Slots>,
    pub conjuncts: Vec<Conjunct>,
    pub structure: Vec<TermId>,
}

impl Reading {
    pub fn of(model: &Model, goal: TermId) -> Reading {
        let mut reading = Reading { slots: vec![Slots::new()], ..Reading::default() };
        reading.take_apart(model, Conjunct { term: goal, holds: true, slots: 0 });
        reading
    }

    fn take_apart(&mut self, model: &Model, conjunct: Conjunct) {
        self.structure.push(conjunct.term);
        let (term, holds) = (&model[conjunct.term], conjunct.holds);
        let part =
            |this: &mut Self, term, holds, slots| deeper(|| this.take_apart(model, Conjunct { term, holds, slots }));
        match (term.op, &term.operands[..]) {
            (Op::And, operands) if holds || operands.len() == 1 => {
                operands.iter().for_each(|&operand| part(self, operand, holds, conjunct.slots));
            }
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
                part(self, model[func].body, holds, 0);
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
    Some(Group { decl, sig: declared(set)?, excluded, count, disjoint })
}
