//! Works out the one valuation that a reading's equations allow.

use std::sync::Arc;

use super::equation::{Subject, equation, is_constant};
use super::reading::{Conjunct, Group, Reading};
use super::trace::{Lasso, shorten};
use super::{Condition, Formula, Pin};
use crate::logic::{Atom, Instance, Scopes, State, Tuple};
use crate::model::{FieldId, Flags, Model, Op, SigId, Term, TermId, Traits};
use crate::syntax::{Binary, Kind, Mult, Unary, deeper};

/// A constant with more tuples is left to the solver, whose limits refuse it if need be.
const LARGEST_PRODUCT: usize = 100_000;

/// What an atom stands for.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Variable(usize),
    /// A `one` signature that no equation gives.
    Sig(SigId),
}

struct Valuation<'a> {
    model: &'a Model,
    scopes: &'a Scopes,
    reading: &'a Reading,
    /// The right of the equation that gives each signature, `None` for `no S`, and the slots that it reads.
    sig_equations: Vec<Option<(Option<TermId>, usize)>>,
    sigs: Vec<Option<Vec<Atom>>>,
    /// Signatures being worked out, to notice equations that go round in a circle.
    pending: Vec<SigId>,
    atoms: Vec<(Origin, Atom)>,
    relied_on: Vec<SigId>,
}

pub fn pin(model: &Model, scopes: &Arc<Scopes>, reading: Reading) -> Option<Pin> {
    let mut valuation = Valuation {
        model,
        scopes,
        reading: &reading,
        sig_equations: vec![None; model.sigs.len()],
        sigs: vec![None; model.sigs.len()],
        pending: Vec::new(),
        atoms: Vec::new(),
        relied_on: Vec::new(),
    };
    let mut structure = reading.structure.clone();
    let (lasso, conjuncts) = Lasso::among(model, &reading.conjuncts, &mut structure)?;
    let (mut states, mut rest) = (Vec::with_capacity(1), conjuncts);
    for time in 0..lasso.length {
        let state = valuation.state(time, states.first(), &mut rest, &mut structure)?;
        states.push(state);
    }
    // What is left under an `after` or an `always` is judged as a whole, from the start of the trace.
    for conjunct in &mut rest {
        conjunct.term = conjunct.when.map_or(conjunct.term, |when| when.outermost);
    }
    rest.dedup_by_key(|conjunct| (conjunct.term, conjunct.holds, conjunct.slots));
    let conditions = rest.into_iter().map(|conjunct| valuation.condition(conjunct)).collect::<Option<_>>()?;
    if !valuation.atoms_are_distinct() {
        return None;
    }
    let given = valuation.given();
    let witness = |(decl, _, name, atom): &crate::solve::Given| {
        (name.clone(), model[*decl].node, vec![Tuple::from_elem(*atom, 1)])
    };
    let witnesses = given.iter().map(witness).collect();
    let mut instance = Instance { scopes: scopes.clone(), states, loop_start: lasso.loop_start, witnesses };
    shorten(&mut instance);
    let possible = instance.states.len() <= scopes.most_states() && valuation.is_possible(&instance);
    structure.sort_unstable();
    Some(Pin { instance: Arc::new(instance), possible, conditions, given, structure, relied_on: valuation.relied_on })
}

impl Valuation<'_> {
    /// Works out the state at `time` from the equations about it, which leave `conjuncts`. What is not `var` keeps the
    /// value that it has in the `first` state.
    fn state(
        &mut self,
        time: usize,
        first: Option<&State>,
        conjuncts: &mut Vec<Conjunct>,
        structure: &mut Vec<TermId>,
    ) -> Option<State> {
        let model = self.model;
        let kept = |var: bool| first.filter(|_| !var);
        if first.is_some() {
            self.sig_equations.fill(None);
            for id in model.sig_ids() {
                let varies = model[id].var || model[id].equals_supersets;
                self.sigs[id.index()] = kept(varies).map(|first| first.sigs[id.index()].clone());
            }
        }
        let mut field_equations = vec![None; model.fields.len()];
        conjuncts.retain(|&conjunct| {
            let is_now = conjunct.when.map_or(time == 0, |when| when.time == time && !when.always);
            match is_now.then(|| equation(model, conjunct, structure)).flatten() {
                Some((Subject::Sig(sig), value))
                    if self.sig_equations[sig.index()].is_none() && self.sigs[sig.index()].is_none() =>
                {
                    self.sig_equations[sig.index()] = Some((value, conjunct.slots));
                }
                Some((subject @ (Subject::Field(field) | Subject::Row(field)), value))
                    if field_equations[field.index()].is_none() && kept(model[field].var).is_none() =>
                {
                    field_equations[field.index()] = Some((subject, value, conjunct.slots));
                }
                _ => return true,
            }
            false
        });
        let mut state = State { sigs: vec![Vec::new(); SigId::NONE.index() + 1], fields: Vec::new() };
        for sig in model.sig_ids() {
            state.sigs.push(self.sig(sig)?);
        }
        for field in model.field_ids() {
            state.fields.push(match kept(model[field].var) {
                Some(first) => first.fields[field.index()].clone(),
                None => self.field(field, field_equations[field.index()])?,
            });
        }
        Some(state)
    }

    fn group(&self, variable: usize) -> &Group {
        &self.reading.groups[self.reading.variables[variable].0]
    }

    fn sig_of(&self, origin: Origin) -> SigId {
        match origin {
            Origin::Variable(variable) => self.group(variable).sig,
            Origin::Sig(sig) => sig,
        }
    }

    fn known_atom(&self, origin: Origin) -> Option<Atom> {
        self.atoms.iter().find(|(other, _)| *other == origin).map(|&(_, atom)| atom)
    }

    /// The origin's atom, which is the next of its pool if it has none yet.
    fn atom(&mut self, origin: Origin) -> Option<Atom> {
        if let Some(atom) = self.known_atom(origin) {
            return Some(atom);
        }
        let mut tops = self.model[self.sig_of(origin)].ty.tuples().map(|row| self.model.hierarchy().top(row[0]));
        let top = tops.next().filter(|&top| !top.is_builtin() && tops.all(|other| other == top))?;
        let atom = Atom::Of(
            top,
            self.atoms.iter().filter(|(_, atom)| matches!(atom, Atom::Of(pool, _) if *pool == top)).count() as u32,
        );
        self.atoms.push((origin, atom));
        Some(atom)
    }

    /// Appends the tuples of a constant, in no order.
    fn collect(&mut self, id: TermId, slots: usize, tuples: &mut Vec<Tuple>) -> Option<()> {
        let term = &self.model[id];
        let half = i64::from((1u32 << self.scopes.bitwidth) / 2);
        let atom = match (term.op, &term.operands[..]) {
            (Op::Variable(slot), _) => {
                self.atom(Origin::Variable(self.reading.slots[slots][usize::from(slot)] as usize))?
            }
            (Op::Number(value), _) if (-half..half).contains(&value) => Atom::Int(value as i32),
            (Op::Text(index), _) => {
                Atom::Text(self.scopes.strings.iter().position(|text| text == self.model.view().string(index))? as u32)
            }
            (Op::Sig(SigId::NONE), _) => return Some(()),
            (Op::Sig(sig), _) => {
                return self
                    .sig(sig)
                    .map(|atoms| tuples.extend(atoms.into_iter().map(|atom| Tuple::from_elem(atom, 1))));
            }
            (Op::Binary(Binary::Union), &[left, right]) => {
                return deeper(|| self.collect(left, slots, tuples).and_then(|()| self.collect(right, slots, tuples)));
            }
            (Op::Arrow(..), &[left, right]) => return deeper(|| self.collect_product(left, right, slots, tuples)),
            _ => return None,
        };
        tuples.push(Tuple::from_elem(atom, 1));
        Some(())
    }

    fn collect_product(&mut self, left: TermId, right: TermId, slots: usize, tuples: &mut Vec<Tuple>) -> Option<()> {
        let start = tuples.len();
        self.collect(left, slots, tuples)?;
        let middle = tuples.len();
        self.collect(right, slots, tuples)?;
        let end = tuples.len();
        if (middle - start).saturating_mul(end - middle) > LARGEST_PRODUCT {
            return None;
        }
        for (a, b) in (start..middle).flat_map(|a| (middle..end).map(move |b| (a, b))) {
            tuples.push(tuples[a].iter().chain(&tuples[b]).copied().collect());
        }
        tuples.drain(start..end);
        Some(())
    }

    fn tuples(&mut self, value: Option<TermId>, slots: usize) -> Option<Vec<Tuple>> {
        let mut tuples = Vec::new();
        value.map_or(Some(()), |value| self.collect(value, slots, &mut tuples))?;
        tuples.sort_unstable();
        tuples.dedup();
        Some(tuples)
    }

    fn sig(&mut self, id: SigId) -> Option<Vec<Atom>> {
        if let Some(atoms) = &self.sigs[id.index()] {
            return Some(atoms.clone());
        }
        if id.is_builtin() || self.pending.contains(&id) {
            return None;
        }
        self.pending.push(id);
        let atoms = deeper(|| match self.sig_equations[id.index()] {
            Some((value, slots)) => Some(self.tuples(value, slots)?.into_iter().map(|tuple| tuple[0]).collect()),
            None => self.implied_sig(id),
        });
        self.pending.pop();
        self.sigs[id.index()].clone_from(&atoms);
        atoms
    }

    fn implied_sig(&mut self, id: SigId) -> Option<Vec<Atom>> {
        let sig = &self.model[id];
        let mut above = std::iter::successors(sig.parent, |&above| self.model[above].parent);
        if above.any(|above| matches!(self.sig_equations[above.index()], Some((None, _)))) {
            return Some(Vec::new());
        }
        self.relied_on.push(id);
        if sig.is_covered() || sig.equals_supersets {
            let parts = sig.children.iter().chain(&sig.supersets).filter(|&&part| part != SigId::NONE);
            let mut atoms: Vec<Atom> = parts.map(|&part| self.sig(part)).collect::<Option<Vec<_>>>()?.concat();
            atoms.sort_unstable();
            atoms.dedup();
            return Some(atoms);
        }
        (sig.mult == Some(Mult::One) && !sig.is_subset() && !sig.var)
            .then(|| self.atom(Origin::Sig(id)))?
            .map(|atom| vec![atom])
    }

    fn field(&mut self, id: FieldId, equation: Option<(Subject, Option<TermId>, usize)>) -> Option<Vec<Tuple>> {
        let (model, owners) = (self.model, self.sig(self.model[id].owner)?);
        let row = |tuples: Vec<Tuple>| {
            let [owner] = owners[..] else { return None };
            Some(tuples.into_iter().map(|tuple| std::iter::once(owner).chain(tuple).collect()).collect())
        };
        match equation {
            Some((Subject::Row(_), value, slots)) => row(self.tuples(value, slots)?),
            Some((_, value, slots)) => self.tuples(value, slots),
            None if model[id].meta || owners.is_empty() => Some(Vec::new()),
            None => {
                let mut orderings = model.orderings.iter().filter(|ordering| model[ordering.element].is_enum);
                let ordering = orderings.find(|ordering| [ordering.first, ordering.next].contains(&id))?;
                let members = model[ordering.element].children.iter().map(|&member| self.sig(member)?.first().copied());
                let members: Vec<Atom> = members.collect::<Option<_>>()?;
                let mut tuples: Vec<Tuple> = match id == ordering.first {
                    true => members.chunks(1).take(1).map(Tuple::from_slice).collect(),
                    false => members.windows(2).map(Tuple::from_slice).collect(),
                };
                tuples.sort_unstable();
                row(tuples)
            }
        }
    }

    /// `None` if it reads a variable that no equation has tied down.
    fn condition(&mut self, Conjunct { term: id, holds, slots, .. }: Conjunct) -> Option<Condition> {
        let (term, free) = (&self.model[id], self.model.view().traits(id).free);
        let mut atoms = Vec::new();
        for (slot, &variable) in self.reading.slots[slots].iter().enumerate() {
            let atom = self.known_atom(Origin::Variable(variable as usize));
            atoms.push(if free & Traits::slot_bit(slot) != 0 { Some(atom?) } else { None });
        }
        // An argument is read in the state of each use.
        let is_rigid = |&argument: &TermId| {
            is_constant(self.model, argument) && !self.model.view().traits(argument).flags.contains(Flags::VARYING)
        };
        // Merged calls take every argument for a witness and for a set. A conditional can tell the first where
        // arithmetic overflows, and `#` tells a number from a set.
        let view = self.model.view();
        let can_tell = |inner: &Term| {
            inner.op == Op::IfElse
                || inner.op == Op::Unary(Unary::Cardinality) && view.term(inner.operands[0]).ty.is_int()
        };
        let can_merge = |body: TermId| {
            term.operands.iter().all(|&argument| view.traits(argument).free != 0)
                || !view.reach([body], Flags::all()).any(can_tell)
        };
        let call = match term.op {
            Op::Call(func) if term.operands.iter().all(is_rigid) && can_merge(self.model[func].body) => {
                let arguments = term.operands.iter().map(|&argument| self.tuples(Some(argument), slots));
                arguments.collect::<Option<_>>().map(|arguments| Formula::Call(func, arguments))
            }
            _ => None,
        };
        Some(Condition { holds, formula: call.unwrap_or(Formula::Term(id, atoms)) })
    }

    fn atoms_are_distinct(&self) -> bool {
        let types = self.model.hierarchy();
        let is_there_at_first = |origin: Origin| match origin {
            Origin::Variable(variable) => self.group(variable).times.iter().all(|&time| time == 0),
            Origin::Sig(_) => true,
        };
        let excludes = |a: Origin, b: Origin| match a {
            Origin::Variable(variable) if is_there_at_first(b) => {
                self.group(variable).excluded.iter().any(|&sig| types.within(self.sig_of(b), sig))
            }
            _ => false,
        };
        let distinct = |a: Origin, b: Origin| match (a, b) {
            (Origin::Variable(x), Origin::Variable(y))
                if self.reading.variables[x].0 == self.reading.variables[y].0 =>
            {
                self.group(x).disjoint
            }
            _ => {
                !types.overlap(&self.model[self.sig_of(a)].ty, &self.model[self.sig_of(b)].ty)
                    || excludes(a, b)
                    || excludes(b, a)
            }
        };
        self.atoms.iter().enumerate().all(|(index, &(a, _))| self.atoms[..index].iter().all(|&(b, _)| distinct(a, b)))
    }

    /// Whether each atom is in its variable's bound and its own pool, and the unused variables find atoms too.
    fn is_possible(&self, instance: &Instance) -> bool {
        let atoms = |sig: SigId, time: usize| &instance.state_at(time).sigs[sig.index()];
        let has = |sig: SigId, time: usize, atom: &Atom| atoms(sig, time).binary_search(atom).is_ok();
        let allows = |group: &Group, atom: &Atom| {
            group.times.iter().any(|&time| has(group.sig, time, atom))
                && !group.excluded.iter().any(|&sig| has(sig, 0, atom))
        };
        let in_bound = |(origin, atom): &(Origin, Atom)| match *origin {
            Origin::Variable(variable) => allows(self.group(variable), atom),
            Origin::Sig(_) => true,
        };
        let has_room = |group: &Group| {
            let new_atoms = |(index, &time): (usize, &usize)| {
                let is_new = |atom: &Atom| !group.times[..index].iter().any(|&other| has(group.sig, other, atom));
                atoms(group.sig, time).iter().filter(|atom| is_new(atom) && allows(group, atom)).count()
            };
            group.times.iter().enumerate().map(new_atoms).sum::<usize>()
                >= if group.disjoint { group.count.into() } else { 1 }
        };
        let in_pool = |sig: SigId| {
            let top = self.model.hierarchy().top(sig);
            let mut ever = instance.states.iter().flat_map(|state| &state.sigs[sig.index()]);
            self.model[sig].is_subset() || ever.all(|atom| matches!(atom, Atom::Of(pool, _) if *pool == top))
        };
        self.atoms.iter().all(in_bound) && self.reading.groups.iter().all(has_room) && self.model.sig_ids().all(in_pool)
    }

    fn given(&self) -> Vec<crate::solve::Given> {
        let given = |&(origin, atom): &(Origin, Atom)| {
            let Origin::Variable(variable) = origin else { return None };
            let (decl, position) = (self.group(variable).decl, self.reading.variables[variable].1);
            let name = match &self.model.ast[self.model[decl].node].kind {
                Kind::Decl(names) => names.names[usize::from(position)].text.clone(),
                _ => "this".into(),
            };
            Some((decl, position, name, atom))
        };
        self.atoms.iter().filter_map(given).collect()
    }
}
