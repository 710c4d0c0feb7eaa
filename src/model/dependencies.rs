//! What the value of a term can depend on. Caches are keyed by these, so they may err only towards more.

use super::{Field, Model, Op, SigId, Term, TermId};
use crate::syntax::{Binary, Comparison, Mult, Quantifier, Unary};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Flags: u16 {
        /// It can differ from state to state.
        const VARYING = 1;
        const TEMPORAL_OPERATOR = 1 << 1;
        /// It can differ from one lap of a trace's loop to the next.
        const PAST = 1 << 2;
        const ARITHMETIC = 1 << 3;
        const FORMULA = 1 << 4;
        /// It quantifies over sets or relations.
        const HIGHER_ORDER = 1 << 5;
        const RECURSIVE = 1 << 6;
        const STRINGS = 1 << 7;
        /// An overlay changes it.
        const CHANGED = 1 << 8;
        /// It reads a skolemized variable. Only bindings bring this in.
        const SKOLEM = 1 << 9;
        /// It reads a set or a relation that a solver chooses anew at each step of a monitor. Only bindings bring this in.
        const CHOSEN = 1 << 10;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    /// A bit for each free variable's slot. The last bit stands for all slots from there up.
    pub free: u64,
    pub flags: Flags,
    /// How deeply past operators nest.
    pub past: u8,
}

impl Traits {
    pub fn slot_bit(slot: usize) -> u64 {
        1 << slot.min(63)
    }

    /// The bits of the first `count` slots.
    pub fn slots_below(count: usize) -> u64 {
        if count > 63 { u64::MAX } else { (1 << count) - 1 }
    }

    /// The traits of a term, given those of its operands and of the bodies that it calls.
    pub(super) fn of<'a>(
        model: &Model,
        term: &Term,
        terms: impl Fn(TermId) -> &'a Term,
        known: impl Fn(TermId) -> Traits,
    ) -> Traits {
        let mut all = Traits::default();
        for operand in term.operands.iter().map(|&operand| known(operand)) {
            all = Traits {
                free: all.free | operand.free,
                flags: all.flags | operand.flags,
                past: all.past.max(operand.past),
            };
        }
        all.flags.set(Flags::FORMULA, all.flags.contains(Flags::FORMULA) || term.ty.is_formula());
        let temporal = Flags::VARYING | Flags::TEMPORAL_OPERATOR;
        match term.op {
            Op::Variable(slot) => all.free = Traits::slot_bit(slot.into()),
            Op::Sig(SigId::UNIV) | Op::Iden | Op::Unary(Unary::ReflexiveClosure) if model.has_var() => {
                all.flags |= Flags::VARYING
            }
            Op::Sig(sig) if model.sig_varies(sig) => all.flags |= Flags::VARYING,
            Op::Field(field) => match &model[field] {
                Field { meta: true, bound, .. } => all.flags |= known(*bound).flags,
                Field { var, .. } => all.flags.set(Flags::VARYING, *var),
            },
            Op::Text(_) => all.flags |= Flags::STRINGS,
            Op::Binary(Binary::Compare(Comparison::In | Comparison::Equal, _)) => {}
            Op::Number(_)
            | Op::Unary(Unary::Cardinality | Unary::Sum)
            | Op::Binary(Binary::Compare(..) | Binary::Arithmetic(_)) => all.flags |= Flags::ARITHMETIC,
            Op::Unary(Unary::Prime | Unary::Always | Unary::Eventually | Unary::After)
            | Op::Binary(Binary::Until | Binary::Releases) => all.flags |= temporal,
            Op::Unary(Unary::Historically | Unary::Once | Unary::Before)
            | Op::Binary(Binary::Since | Binary::Triggered) => {
                all.flags |= temporal | Flags::PAST;
                all.past = all.past.saturating_add(1);
            }
            Op::Quantified(quantifier, first) => {
                all.free &= Traits::slots_below(first.into());
                let first_order = |&decl: &TermId| terms(terms(decl).operands[0]).op == Op::Mult(Mult::One);
                if quantifier == Quantifier::Sum {
                    all.flags |= Flags::ARITHMETIC;
                } else if !term.binder().0.iter().all(first_order) {
                    all.flags |= Flags::HIGHER_ORDER;
                }
            }
            Op::Comprehension(first) => all.free &= Traits::slots_below(first.into()),
            Op::Let(first) => {
                all.free &= Traits::slots_below(first.into());
                all.past = term.operands.iter().fold(0, |past: u8, &operand| past.saturating_add(known(operand).past));
            }
            Op::Call(func) => {
                let body = known(model[func].body);
                all.flags |= body.flags;
                all.past = all.past.saturating_add(body.past);
                if model.recursive[func.index()] {
                    all.flags |= Flags::RECURSIVE;
                }
            }
            _ => {}
        }
        all
    }
}

impl Model {
    fn sig_varies(&self, id: SigId) -> bool {
        self[id].var || self[id].equals_supersets && self.has_var()
    }

    pub(super) fn find_traits(&mut self) {
        self.has_var = self.sigs.iter().any(|sig| sig.var) || self.fields.iter().any(|field| field.var);
        self.recursive = self.find_recursion();
        let mut traits = vec![Traits::default(); self.checked.terms.len()];
        // Operands come before their term, so only calls of later bodies need another pass.
        let mut stale: Vec<TermId> = Vec::new();
        for (index, term) in self.checked.terms.iter().enumerate().filter(|(_, term)| !term.unsettled) {
            traits[index] = Traits::of(self, term, |id| &self[id], |id| traits[id.index()]);
            if matches!(term.op, Op::Call(func) if self[func].body.index() > index) {
                stale.push(TermId(index as u32));
            }
        }
        while let Some(id) = stale.pop() {
            let fresh = Traits::of(self, &self[id], |id| &self[id], |id| traits[id.index()]);
            if std::mem::replace(&mut traits[id.index()], fresh) != fresh {
                stale.extend(self.dependents.of(id));
            }
        }
        self.traits = traits;
    }

    /// For each function, whether it can reach a call of itself: whether its body lies on a cycle of terms.
    ///
    /// This is Kosaraju's algorithm for strongly connected components, without recursion.
    fn find_recursion(&self) -> Vec<bool> {
        let (mut seen, mut finished) = (vec![false; self.checked.terms.len()], Vec::new());
        let mut stack: Vec<(TermId, bool)> = self.funcs.iter().map(|func| (func.body, false)).collect();
        while let Some((id, is_finished)) = stack.pop() {
            if is_finished {
                finished.push(id);
            } else if !std::mem::replace(&mut seen[id.index()], true) {
                stack.push((id, true));
                stack.extend(self.dependents.of(id).iter().map(|&dependent| (dependent, false)));
            }
        }
        let (mut unplaced, mut on_cycle) = (seen, vec![false; self.checked.terms.len()]);
        for &start in finished.iter().rev() {
            let mut stack = Vec::from_iter(std::mem::take(&mut unplaced[start.index()]).then_some(start));
            while let Some(id) = stack.pop() {
                let called = if let Op::Call(func) = self[id].op { Some(self[func].body) } else { None };
                for used in self[id].operands.iter().copied().chain(called) {
                    on_cycle[start.index()] |= used == start;
                    if std::mem::take(&mut unplaced[used.index()]) {
                        on_cycle[used.index()] = true;
                        stack.push(used);
                    }
                }
            }
        }
        self.funcs.iter().map(|func| on_cycle[func.body.index()]).collect()
    }
}
