//! What signatures and scopes demand of an instance. The bounds of fields are facts, and are not here.

use super::{Conjunct, Eval, Outcome};
use crate::logic::layout::is_relaxable;
use crate::logic::matrix::BYTES_PER_GATE;
use crate::logic::memory::ensure_memory;
use crate::logic::{Algebra, Bit, Matrix, Scopes, Stop};
use crate::model::{FieldId, SigId};
use crate::source::limits::MAX_GATES;
use crate::syntax::{Mult, NodeId};

impl<A: Algebra> Eval<'_, A> {
    /// Conjuncts without a node are the shape of any instance, which no core could do without.
    pub fn declarations(&mut self, scopes: &Scopes) -> Outcome<Vec<Conjunct<A::Bit>>> {
        let model = self.view.model;
        let loop_starts = self.frame().loop_starts.clone();
        let mut all = vec![Conjunct::whole(self.has(Mult::One, loop_starts.into_iter()), None)];
        let mut add =
            |bit: A::Bit, node: Option<NodeId>| all.extend((bit != A::Bit::TRUE).then(|| Conjunct::whole(bit, node)));
        for id in model.sig_ids() {
            let node = self.view.sig(id).node;
            let blamed = (!self.view.sig(id).meta && !model.is_library(node)).then_some(node);
            let (mut shape, mut declared) = (vec![self.keeps_its_atoms(id)], Vec::new());
            for state in 0..self.frame().states.len() {
                shape.push(self.holds_its_children(id, state));
                declared.push(self.as_declared(id, state));
            }
            let in_scope = self.in_scope(id, scopes)?;
            if is_relaxable(self.view, id) && scopes.atoms[id.index()] > 0 { &mut declared } else { &mut shape }
                .push(in_scope);
            add(self.algebra().all(shape), None);
            add(self.algebra().all(declared), blamed);
        }
        for id in model.field_ids().filter(|&id| !model[id].meta) {
            for state in 0..self.frame().states.len() {
                self.interpreter.check(self.clock)?;
                add(self.belongs_to_its_owner(id, state), None);
            }
            let disjoint: Vec<_> = (0..self.frame().states.len()).map(|state| self.is_disjoint(id, state)).collect();
            add(self.algebra().all(disjoint), Some(model[id].node));
        }
        for ordering in model.orderings.iter().filter(|ordering| model[ordering.element].is_enum) {
            let members: Vec<_> =
                model[ordering.element].children.iter().map(|&member| self.sig_at(member, 0)).collect();
            let next = self.frame().states[0].fields[ordering.next.index()].clone();
            let owner = self.sig_at(model[ordering.next].owner, 0);
            let pairs = self.relations().join(&owner, &next)?;
            for pair in members.windows(2) {
                let step = self.relations().product(&pair[0], &pair[1])?;
                add(self.relations().subset(&step, &pairs), None);
            }
        }
        Ok(all)
    }

    fn sig_at(&self, sig: SigId, state: usize) -> Matrix<A::Bit> {
        self.frame().states[state].sigs[sig.index()].clone()
    }

    fn sigs_at(&self, sigs: &[SigId], state: usize) -> Vec<Matrix<A::Bit>> {
        sigs.iter().map(|&sig| self.sig_at(sig, state)).collect()
    }

    fn union_of(&mut self, sets: &[Matrix<A::Bit>]) -> Matrix<A::Bit> {
        self.relations().collect(1, sets.iter().flat_map(|set| set.cells().iter().copied()))
    }

    /// The atoms that a signature has in any state.
    pub(super) fn ever(&mut self, sig: SigId) -> Matrix<A::Bit> {
        let values: Vec<_> = (0..self.frame().states.len()).map(|state| self.sig_at(sig, state)).collect();
        self.union_of(&values)
    }

    fn holds_its_children(&mut self, id: SigId, state: usize) -> A::Bit {
        let (whole, children) = (self.sig_at(id, state), self.sigs_at(&self.view.sig(id).children, state));
        let mut each: Vec<_> = children.iter().map(|child| self.relations().subset(child, &whole)).collect();
        each.push(self.relations().disjoint(&children));
        self.algebra().all(each)
    }

    /// A signature that is not `var` never changes, and no atom moves between the parts of a signature.
    fn keeps_its_atoms(&mut self, id: SigId) -> A::Bit {
        let (sig, length) = (self.view.sig(id), self.frame().states.len());
        let mut each = Vec::new();
        if length > 1 && sig.children.iter().any(|&child| self.view.sig(child).var) {
            let mut parts: Vec<_> = sig.children.iter().map(|&child| self.ever(child)).collect();
            let mut remainders = Vec::new();
            for state in 0..length {
                let (whole, taken) = (self.sig_at(id, state), self.union_of(&self.sigs_at(&sig.children, state)));
                remainders.push(self.relations().difference(&whole, &taken));
            }
            parts.push(self.union_of(&remainders));
            each.push(self.relations().disjoint(&parts));
        }
        for state in (1..length).filter(|_| !sig.var && !sig.equals_supersets) {
            let (first, later) = (self.sig_at(id, 0), self.sig_at(id, state));
            each.push(self.relations().equal(&first, &later));
        }
        self.algebra().all(each)
    }

    /// Its multiplicity, `abstract`, `in` and `=`.
    fn as_declared(&mut self, id: SigId, state: usize) -> A::Bit {
        let (sig, value) = (self.view.sig(id), self.sig_at(id, state));
        let mut each = vec![self.has(sig.mult.unwrap_or(Mult::Set), value.bits())];
        if sig.is_covered() || sig.is_subset() {
            let cover =
                self.union_of(&self.sigs_at(if sig.is_subset() { &sig.supersets } else { &sig.children }, state));
            each.push(if sig.equals_supersets {
                self.relations().equal(&value, &cover)
            } else {
                self.relations().subset(&value, &cover)
            });
        }
        self.algebra().all(each)
    }

    fn in_scope(&mut self, id: SigId, scopes: &Scopes) -> Outcome<A::Bit> {
        if self.view.sig(id).is_subset() {
            return Ok(A::Bit::TRUE);
        }
        let (atoms, most) = (self.ever(id), scopes.atoms[id.index()] as usize);
        let open = atoms.bits().filter(|&bit| bit != A::Bit::TRUE).count();
        if most.min(open.saturating_sub(most)) * open > MAX_GATES {
            return Err(Stop::too_large("gates in a circuit", MAX_GATES));
        }
        ensure_memory(most.min(open.saturating_sub(most)) * open * 4 * BYTES_PER_GATE)?;
        let too_many = self.algebra().at_least(most + 1, atoms.bits());
        let enough = self.algebra().at_least(if scopes.exact[id.index()] { most } else { 0 }, atoms.bits());
        Ok(self.algebra().and(enough, !too_many))
    }

    /// Its tuples start with atoms of its signature and, unless it is `var`, never change.
    fn belongs_to_its_owner(&mut self, id: FieldId, state: usize) -> A::Bit {
        let (field, states) = (self.view.field(id), &self.interpreter.frame.states);
        let (value, owner) = (&states[state].fields[id.index()], &states[state].sigs[field.owner.index()]);
        let relations = &mut self.interpreter.relations;
        let rest = relations.width(value.arity - 1);
        let mut each: Vec<_> = value
            .cells()
            .iter()
            .map(|&(tuple, bit)| relations.algebra.implies(bit, owner.get(tuple >> rest)))
            .collect();
        if state > 0 && !field.var {
            each.push(relations.equal(value, &states[0].fields[id.index()]));
        }
        relations.algebra.all(each)
    }

    /// Both kinds of `disj`. The first field of a declaration speaks for all.
    fn is_disjoint(&mut self, id: FieldId, state: usize) -> A::Bit {
        let (field, model) = (self.view.field(id), self.view.model);
        let (values, relations) = (&self.interpreter.frame.states[state].fields, &mut self.interpreter.relations);
        let mut each = Vec::new();
        if field.disjoint {
            let together: Vec<_> = model
                .field_ids()
                .filter(|&other| (model[other].node, model[other].owner) == (field.node, field.owner))
                .collect();
            if together[0] == id {
                each.push(relations.disjoint(together.iter().map(|other| &values[other.index()])));
            }
        }
        if field.disjoint_values {
            let value = &values[id.index()];
            let (owner_last, owner_bits) = (relations.rotate(value, value.arity - 1), relations.atom_bits);
            for owners in owner_last.cells().chunk_by(|a, b| a.0 >> owner_bits == b.0 >> owner_bits) {
                each.push(relations.algebra.at_most_one(owners.iter().map(|cell| cell.1)));
            }
        }
        relations.algebra.all(each)
    }
}
