//! What the real calls of a predicate may pass to it.
//!
//! Alloy does not hold an argument to its parameter's declaration: `p[n.next]` may pass the empty set for `n: Node`.
//! An argument is also read afresh in each state, so `s' != s` can hold of a parameter `s`.

use crate::model::{Flags, FuncId, Model, Op, SigId, TermId, Type};
use crate::syntax::{Mult, deeper};

/// For one predicate or function.
#[derive(Clone, Default, PartialEq)]
pub struct Arguments {
    /// For each declaration that some call may disobey, a type that holds all that is declared or passed.
    pub unchecked: Vec<Option<Type>>,
    /// Some argument may differ from state to state.
    pub may_vary: bool,
}

/// What is certain of the value of a variable or an argument.
#[derive(Clone, Copy, Default)]
struct Known {
    is_one_atom: bool,
    may_vary: bool,
    /// It is a parameter, and may have tuples outside its own type.
    may_stray: bool,
}

/// By the index of each function.
pub fn arguments(model: &Model) -> Vec<Arguments> {
    let as_declared =
        |func: FuncId| Arguments { unchecked: vec![None; model[func].declarations.len()], may_vary: false };
    let mut calls = Calls { model, found: model.func_ids().map(as_declared).collect() };
    // What one function is passed, it may pass on.
    loop {
        let before = calls.found.clone();
        let facts = model.facts.iter().map(|fact| fact.formula);
        let assertions = model.assertions.iter().map(|assertion| assertion.formula);
        let goals = model.commands.iter().map(|command| command.goal);
        for root in facts.chain(assertions).chain(goals) {
            calls.visit(root, &mut Vec::new());
        }
        for func in model.func_ids().filter(|&func| !model.is_library(model[func].node)) {
            let mut slots = calls.parameters(func);
            calls.visit(model[func].body, &mut slots);
        }
        if calls.found == before {
            return calls.found;
        }
    }
}

struct Calls<'a> {
    model: &'a Model,
    found: Vec<Arguments>,
}

impl Calls<'_> {
    fn parameters(&self, func: FuncId) -> Vec<Known> {
        let own = &self.found[func.index()];
        let mut slots = Vec::new();
        for (&decl, unchecked) in self.model[func].declarations.iter().zip(&own.unchecked) {
            let known = Known {
                is_one_atom: unchecked.is_none() && self.declares_one_atom(decl),
                may_vary: own.may_vary,
                may_stray: unchecked.is_some(),
            };
            slots.extend(std::iter::repeat_n(known, self.count(decl)));
        }
        slots
    }

    fn count(&self, decl: TermId) -> usize {
        if let Op::Decl { count, .. } = self.model[decl].op { count.into() } else { 0 }
    }

    fn declares_one_atom(&self, decl: TermId) -> bool {
        self.model[self.model[decl].operands[0]].op == Op::Mult(Mult::One)
    }

    fn visit(&mut self, id: TermId, slots: &mut Vec<Known>) {
        let model = self.model;
        let outer = slots.len();
        let is_let = matches!(model[id].op, Op::Let(_));
        for &operand in &model[id].operands {
            deeper(|| self.visit(operand, slots));
            if matches!(model[operand].op, Op::Decl { .. }) {
                let may_stray = self.known(operand, slots).may_stray;
                let variable = Known { is_one_atom: self.declares_one_atom(operand), may_vary: false, may_stray };
                slots.extend(std::iter::repeat_n(variable, self.count(operand)));
            } else if is_let {
                slots.push(self.known(operand, slots));
            }
        }
        slots.truncate(outer);
        if let Some(func) = model.own_callee(id) {
            self.note_call(func, &model[id].operands, slots);
        }
    }

    fn known(&self, id: TermId, slots: &[Known]) -> Known {
        let model = self.model;
        if let Op::Variable(slot) = model[id].op {
            return slots.get(usize::from(slot)).copied().unwrap_or_default();
        }
        let traits = model.view().traits(id);
        let is_read = |slot: usize| traits.free & crate::model::Traits::slot_bit(slot) != 0;
        let read: Vec<Known> = (0..slots.len()).filter(|&slot| is_read(slot)).map(|slot| slots[slot]).collect();
        Known {
            is_one_atom: matches!(model[id].op, Op::Sig(sig) if model[sig].mult == Some(Mult::One)),
            may_vary: traits.flags.contains(Flags::VARYING) || read.iter().any(|known| known.may_vary),
            may_stray: read.iter().any(|known| known.may_stray),
        }
    }

    fn note_call(&mut self, func: FuncId, arguments: &[TermId], slots: &[Known]) {
        let model = self.model;
        let mut arguments = arguments.iter().copied();
        for (index, &decl) in model[func].declarations.iter().enumerate() {
            let declared = &model[model[decl].operands[0]].ty;
            for argument in arguments.by_ref().take(self.count(decl)) {
                let known = self.known(argument, slots);
                let obeys = self.obeys(&model[argument].ty, known, decl);
                let own = &mut self.found[func.index()];
                own.may_vary |= known.may_vary;
                if !obeys {
                    let passed = match known.may_stray {
                        true => Type::of(&vec![SigId::UNIV; declared.arity()]),
                        false => model[argument].ty.clone(),
                    };
                    let so_far = own.unchecked[index].as_ref().unwrap_or(declared);
                    if own.unchecked[index].is_none() || !is_within(model, &passed, so_far) {
                        own.unchecked[index] = Some(model.hierarchy().merge(so_far, &passed));
                    }
                }
            }
        }
    }

    /// Only a bound that is a whole signature with fixed atoms can be seen from the types to be obeyed.
    fn obeys(&self, ty: &Type, known: Known, decl: TermId) -> bool {
        let model = self.model;
        let bound = &model[model[decl].operands[0]];
        let (Op::Mult(mult), &[set]) = (bound.op, &bound.operands[..]) else { return false };
        let Op::Sig(sig) = model[set].op else { return false };
        let is_fixed = !model[sig].is_subset() && !model.view().traits(set).flags.contains(Flags::VARYING);
        let is_disjoint = matches!(model[decl].op, Op::Decl { disjoint: true, .. });
        let has_size = mult == Mult::Set || known.is_one_atom;
        is_fixed && !is_disjoint && has_size && !known.may_stray && is_within(model, ty, &bound.ty)
    }
}

fn is_within(model: &Model, part: &Type, whole: &Type) -> bool {
    let fits = |row: &[SigId], other: &[SigId]| {
        row.len() == other.len() && row.iter().zip(other).all(|(&sig, &above)| model.hierarchy().extends(sig, above))
    };
    part.tuples().all(|row| whole.tuples().any(|other| fits(row, other)))
}
