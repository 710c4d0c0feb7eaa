//! Typed expressions by size, each evaluated at many points at once. Of those with equal values only the first is kept.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::points::{Value, World, declare, top_names};
use crate::logic::{Budget, Env, Lanes, Relations};
use crate::model::{Model, Op, SigId, Type};
use crate::mutate::names::{Meaning, Named, globals};
use crate::suite::{Cancelled, in_time};
use crate::syntax::build::{binary, builtin, name, unary};
use crate::syntax::{Binary, Builtin, Draft, Kind, Unary};

/// The cells that the expressions may hold, which bounds its memory.
const MOST_CELLS: usize = 1_500_000;

/// Operations tried for each expression that is wanted.
const TRIES: usize = 12;

const LARGEST: usize = 14;

enum Make {
    Leaf(Draft),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    Product(usize, usize),
}

pub struct Expression {
    make: Make,
    pub ty: Type,
    /// The type with each signature widened to its top-level one.
    sort: Type,
    pub value: Value,
    pub size: usize,
    /// It is a variable for one atom.
    pub is_atom: bool,
}

pub struct Expressions<'a> {
    model: &'a Model,
    relations: Relations<Lanes<8>>,
    iden: Value,
    /// Smallest first.
    pub all: Vec<Expression>,
    /// Leaves that count as more than one node, with their sizes.
    later: Vec<(usize, Draft, Type, Value)>,
    seen: FxHashSet<Value>,
    cells: usize,
}

impl<'a> Expressions<'a> {
    /// In a model with `var`, the world's second state gives the next values.
    pub fn new(model: &'a Model, world: &mut World, variables: Vec<(Named, Value)>) -> Expressions<'a> {
        let mut known = Expressions {
            model,
            relations: Relations::new(Lanes, world.frame.universe.atom_bits),
            iden: world.frame.states[0].iden.clone(),
            all: Vec::new(),
            later: Vec::new(),
            seen: FxHashSet::default(),
            cells: 0,
        };
        let mut names = globals(model);
        names.retain(|global| variables.iter().all(|(variable, _)| variable.name != global.name));
        for (variable, value) in variables {
            known.add(Make::Leaf(name(variable.name)), variable.ty, value, 1, variable.meaning == Meaning::Atom);
        }
        for Named { name: text, ty, meaning } in names {
            let mut value = |state: usize| match meaning {
                Meaning::Global(Op::Sig(sig)) => Some(world.frame.states.get(state)?.sigs[sig.index()].clone()),
                Meaning::Global(Op::Field(field)) => Some(world.frame.states.get(state)?.fields[field.index()].clone()),
                Meaning::Global(Op::Call(func)) => world
                    .eval(model.view(), &Default::default())
                    .relation_at(model[func].body, &mut Env::default(), 0)
                    .ok(),
                _ => None,
            };
            let Some(now) = value(0) else { continue };
            if let Some(next) = value(1).filter(|_| model.has_var()) {
                known.later.push((2, unary(Unary::Prime, name(text.clone())), ty.clone(), next));
            }
            known.add_ends(name(text.clone()), &ty, &now);
            known.add(Make::Leaf(name(text)), ty, now, 1, false);
        }
        known.later.push((2, builtin(Builtin::Iden), Type::of(&[SigId::UNIV; 2]), known.iden.clone()));
        known
    }

    /// A ternary relation without its middle column, which no operator gives, so that it can be closed.
    fn add_ends(&mut self, relation: Draft, ty: &Type, value: &Value) {
        let model = self.model;
        let bits = self.relations.atom_bits;
        let Some(&[first, _, last]) = ty.tuples().next() else { return };
        if model.hierarchy().meet(first, last) == SigId::NONE {
            return;
        }
        let names = top_names(model, &[first, last]);
        let mut parts: Vec<Draft> = names
            .iter()
            .zip([first, last])
            .map(|(text, sig)| declare(model, std::slice::from_ref(text), sig))
            .collect();
        let path = binary(Binary::Join, binary(Binary::Join, name(names[0].clone()), relation), name(names[1].clone()));
        parts.push(unary(Unary::Some, path));
        let ends =
            value.cells().iter().map(|&(tuple, bit)| (tuple >> (2 * bits) << bits | tuple & ((1 << bits) - 1), bit));
        let ends = self.relations.collect(2, ends);
        self.later.push((3, Draft::New(Kind::Comprehension, parts), Type::of(&[first, last]), ends));
    }

    fn add(&mut self, make: Make, ty: Type, value: Value, size: usize, is_atom: bool) {
        if !value.cells().is_empty() && self.seen.insert(value.clone()) {
            let types = self.model.hierarchy();
            let mut sort = Type::default();
            for row in ty.tuples() {
                let tops: Vec<SigId> = row.iter().map(|&sig| types.top(sig)).collect();
                types.add(&mut sort, &tops);
            }
            self.cells += value.cells().len();
            self.all.push(Expression { make, ty, sort, value, size, is_atom });
        }
    }

    pub fn may_overlap(&self, a: &Expression, b: &Expression) -> bool {
        a.value.arity == b.value.arity && self.model.hierarchy().overlap(&a.ty, &b.ty)
    }

    pub fn of_size(&self, size: usize) -> Range<usize> {
        self.all.partition_point(|one| one.size < size)..self.all.partition_point(|one| one.size <= size)
    }

    /// Adds expressions until there are about `wanted`.
    pub fn grow(&mut self, wanted: usize, budget: &Budget) -> Result<(), Cancelled> {
        let mut tries = 0;
        for size in 2..=LARGEST {
            for (_, draft, ty, value) in self.later.extract_if(.., |leaf| leaf.0 == size).collect::<Vec<_>>() {
                self.add(Make::Leaf(draft), ty, value, size, false);
            }
            self.of_size(size - 1).for_each(|operand| self.apply_unary(operand, size));
            // Relations are more numerous than sets and less often meant, so an operator that makes one counts twice.
            for (cost, left_size) in
                [1, 2].into_iter().flat_map(|cost| (1..size.saturating_sub(cost)).map(move |left| (cost, left)))
            {
                for left in self.of_size(left_size) {
                    in_time(budget)?;
                    for right in self.of_size(size - cost - left_size) {
                        tries += self.apply_binary(left, right, size, cost == 2);
                        if self.all.len() >= wanted || tries >= TRIES * wanted || self.cells >= MOST_CELLS {
                            return Ok(());
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn apply_unary(&mut self, operand: usize, size: usize) {
        let types = self.model.hierarchy();
        let Expression { ty, value, make, .. } = &self.all[operand];
        if value.arity != 2 || matches!(make, Make::Product(..)) {
            return;
        }
        let ty = ty.clone();
        let value = value.clone();
        let turned = self.relations.rotate(&value, 1);
        self.add(Make::Unary(Unary::Transpose, operand), ty.transpose(), turned, size, false);
        if types.join(&ty, &ty).has_tuples()
            && let Ok(closure) = self.relations.closure(&value, |_| Ok(()))
        {
            let reflexive = self.relations.union(&closure, &self.iden);
            self.add(Make::Unary(Unary::Closure, operand), types.closure(&ty), closure, size, false);
            self.add(
                Make::Unary(Unary::ReflexiveClosure, operand),
                Type::of(&[SigId::UNIV; 2]),
                reflexive,
                size,
                false,
            );
        }
    }

    /// Makes the sets, or else the relations, that two operands give. Returns how many it tried.
    fn apply_binary(&mut self, left: usize, right: usize, size: usize, relations: bool) -> usize {
        use Binary::{Difference, DomainRestriction, Intersection, Join, RangeRestriction, Union};
        let types = self.model.hierarchy();
        let mut tries = 0;
        for op in [Join, Intersection, Union, Difference, DomainRestriction, RangeRestriction] {
            let a = &self.all[left];
            let b = &self.all[right];
            let (arity, fits) = match (op, a.value.arity, b.value.arity) {
                (Join, m, n) => (m + n - 2, true),
                (DomainRestriction, 1, n) => (n, n > 1 && b.size == 1),
                (RangeRestriction, m, 1) => (m, m > 1 && a.size == 1),
                (Union | Intersection | Difference, m, n) => (m, m == n && (op == Difference || left > right)),
                _ => continue,
            };
            if !fits || arity != 1 + u8::from(relations) {
                continue;
            }
            // A union of unrelated sorts, and anything taken from one, is never what was meant.
            let (value, ty): (_, &dyn Fn() -> Type) = match op {
                Join if types.join(&a.ty, &b.ty).has_tuples() => {
                    (self.relations.join(&a.value, &b.value).ok(), &|| types.join(&a.ty, &b.ty))
                }
                Union if a.sort == b.sort => {
                    (Some(self.relations.union(&a.value, &b.value)), &|| types.union(&a.ty, &b.ty))
                }
                Intersection if types.overlap(&a.ty, &b.ty) => {
                    (Some(self.relations.intersection(&a.value, &b.value)), &|| types.intersection(&a.ty, &b.ty))
                }
                Difference if types.overlap(&a.ty, &b.ty) => {
                    (Some(self.relations.difference(&a.value, &b.value)), &|| a.ty.clone())
                }
                DomainRestriction => {
                    (Some(self.relations.restrict_domain(&a.value, &b.value)), &|| types.restrict(&b.ty, &a.ty, false))
                }
                RangeRestriction => {
                    (Some(self.relations.restrict_range(&a.value, &b.value)), &|| types.restrict(&a.ty, &b.ty, true))
                }
                _ => continue,
            };
            tries += 1;
            if let Some(value) = value.filter(|value| !value.cells().is_empty() && !self.seen.contains(value)) {
                let (left, right) = if matches!(op, Union | Intersection) { (right, left) } else { (left, right) };
                self.add(Make::Binary(op, left, right), ty(), value, size, false);
            }
        }
        let a = &self.all[left];
        let b = &self.all[right];
        if relations
            && (a.size, b.size, a.value.arity, b.value.arity) == (1, 1, 1, 1)
            && a.is_atom == b.is_atom
            && let Ok(value) = self.relations.product(&a.value, &b.value)
        {
            self.add(Make::Product(left, right), types.product(&a.ty, &b.ty), value, size, false);
        }
        tries
    }

    pub fn draft(&self, index: usize) -> Draft {
        match &self.all[index].make {
            Make::Leaf(draft) => draft.clone(),
            &Make::Unary(op, operand) => unary(op, self.draft(operand)),
            &Make::Binary(op, left, right) => binary(op, self.draft(left), self.draft(right)),
            &Make::Product(left, right) => {
                Draft::New(Kind::Arrow(None, None), vec![self.draft(left), self.draft(right)])
            }
        }
    }
}
