//! The atoms and tuples of an instance that give a formula its value (its provenance, as databases say).
//!
//! A tuple that is missing cannot be pointed at, so a formula that is false for want of one has only its atoms.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::NamedInstance;
use super::evaluator::{Evaluator, Scope, with_evaluator};
use crate::logic::{Atom, Clock, Stop, Tuple};
use crate::model::{Op, Relation, TermId};
use crate::syntax::{Binary, Comparison, Quantifier, Unary, deeper};

/// The terms that are looked at, at most.
const MOST_VISITS: usize = 2_000;

/// Nobody wants more tuples of one expression pointed out, and finding how they came about is slow.
const MOST_TUPLES: usize = 200;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grounds {
    pub atoms: BTreeSet<Atom>,
    pub tuples: BTreeSet<(Relation, Tuple)>,
    /// The state of the last formula that was followed, which for an implication is in its conclusion.
    pub state: usize,
}

/// Of a closed formula of the model, in the first state.
pub fn grounds(named: &NamedInstance, formula: TermId, clock: &Clock) -> Result<Grounds, Stop> {
    with_evaluator(named, named.model().view(), clock, |evaluator| {
        let mut search = Search { evaluator, found: Grounds::default(), visits: 0, demands: Vec::new() };
        match search.formula(formula, &Scope::at(0), true) {
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            // What has been found so far is still true.
            _ => Ok(search.found),
        }
    })
}

struct Search<'s, 'a> {
    evaluator: &'s mut Evaluator<'a>,
    found: Grounds,
    visits: usize,
    /// The tuples that have been wanted of variables, by their slots.
    demands: Vec<(usize, Vec<Tuple>)>,
}

impl Search<'_, '_> {
    fn is_spent(&mut self) -> bool {
        self.visits += 1;
        self.visits > MOST_VISITS
    }

    /// Follows a formula if it has this value, and says whether it has.
    fn formula(&mut self, id: TermId, scope: &Scope, value: bool) -> Result<bool, Stop> {
        if self.is_spent() || self.evaluator.truth(id, scope)? == Some(!value) {
            return Ok(false);
        }
        deeper(|| self.parts(id, scope, value))?;
        Ok(true)
    }

    /// Follows the first of these that has its value.
    fn first(&mut self, cases: impl IntoIterator<Item = (TermId, Scope, bool)>) -> Result<(), Stop> {
        for (term, scope, value) in cases {
            if self.formula(term, &scope, value)? {
                break;
            }
        }
        Ok(())
    }

    fn parts(&mut self, id: TermId, scope: &Scope, value: bool) -> Result<(), Stop> {
        let model = self.evaluator.view.model;
        let instance = &self.evaluator.named.instance;
        self.found.state = scope.state;
        match (model[id].op, &model[id].operands[..]) {
            (Op::Unary(Unary::Not), &[operand]) => self.formula(operand, scope, !value).map(drop),
            (op @ (Op::And | Op::Or), parts) if value == (op == Op::Or) => {
                self.first(parts.iter().map(|&part| (part, scope.clone(), value)))
            }
            (Op::And | Op::Or, parts) => parts.iter().try_for_each(|&part| self.formula(part, scope, value).map(drop)),
            (Op::Binary(Binary::Implies), &[left, right]) if value => {
                self.first([(left, scope.clone(), false), (right, scope.clone(), true)])
            }
            (Op::Binary(Binary::Implies | Binary::Iff), &[left, right]) => {
                self.first([true, false].map(|value| (left, scope.clone(), value)))?;
                self.first([true, false].map(|value| (right, scope.clone(), value)))
            }
            (Op::IfElse, &[condition, then, otherwise]) => {
                let taken = if self.formula(condition, scope, true)? { then } else { otherwise };
                self.formula(taken, scope, value).map(drop)
            }
            (Op::Let(_) | Op::Call(_) | Op::Unary(Unary::After), _) => {
                self.through(id, scope, |search, body, inner| search.formula(body, inner, value).map(drop))
            }
            (Op::Unary(op @ (Unary::Always | Unary::Eventually)), &[operand]) if value == (op == Unary::Eventually) => {
                let states = (scope.state..instance.states.len()).chain(instance.loop_start..scope.state);
                self.first(states.map(|state| (operand, scope.moved_to(state), value)))
            }
            (Op::Unary(op @ (Unary::Historically | Unary::Once)), &[operand]) if value == (op == Unary::Once) => {
                self.first((0..=scope.state).rev().map(|state| (operand, scope.moved_to(state), value)))
            }
            (Op::Quantified(quantifier, _), _) => self.quantified(id, quantifier, scope, value),
            (Op::Unary(Unary::Some | Unary::No | Unary::Lone | Unary::One), &[operand]) => self.whole(operand, scope),
            (Op::Binary(Binary::Compare(comparison, is_negated)), &[left, right]) => {
                self.compared(comparison, [left, right], scope, value != is_negated)
            }
            _ => Ok(()),
        }
    }

    /// Follows the term that this one stands for, and then the arguments or values as far as that has used them.
    fn through(
        &mut self,
        id: TermId,
        scope: &Scope,
        follow: impl FnOnce(&mut Self, TermId, &Scope) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let model = self.evaluator.view.model;
        let operands = &model[id].operands;
        let earlier = self.demands.len();
        match model[id].op {
            Op::Let(first) => {
                let (values, body) = model[id].binder();
                let scopes = self.evaluator.inside_let(id, scope)?;
                deeper(|| follow(self, body, &scopes[values.len()]))?;
                for (index, &value) in values.iter().enumerate().rev() {
                    let own = self.demands.extract_if(earlier.., |demand| demand.0 == usize::from(first) + index);
                    let wanted: Vec<Tuple> = own.flat_map(|demand| demand.1).collect();
                    self.expression(value, &scopes[index], &wanted)?;
                }
            }
            Op::Call(func) if model.own_callee(id).is_some() && !model.is_recursive(func) => {
                let inner = self.evaluator.inside_call(func, id, scope)?;
                deeper(|| follow(self, model[func].body, &inner))?;
                for (slot, wanted) in self.demands.split_off(earlier) {
                    if let Some(&argument) = operands.get(slot) {
                        self.expression(argument, scope, &wanted)?;
                    }
                }
            }
            // The library's predicates, such as `lt`, speak of all that they are given.
            Op::Call(_) => operands.iter().try_for_each(|&argument| deeper(|| self.whole(argument, scope)))?,
            _ => {
                let next = scope.moved_to(self.evaluator.named.instance.successor(scope.state));
                deeper(|| follow(self, operands[0], &next))?;
            }
        }
        Ok(())
    }

    /// Follows the bindings that settle the value, if any do.
    fn quantified(&mut self, id: TermId, quantifier: Quantifier, scope: &Scope, value: bool) -> Result<(), Stop> {
        let (wanted, count) = match (quantifier, value) {
            (Quantifier::All, false) => (false, 1),
            (Quantifier::Some | Quantifier::One, true) | (Quantifier::No, false) => (true, 1),
            (Quantifier::One | Quantifier::Lone, false) => (true, 2),
            _ => return Ok(()),
        };
        let (declarations, body) = self.evaluator.view.model[id].binder();
        let variables = self.evaluator.variables(declarations);
        let earlier = self.demands.len();
        let mut bindings = Vec::new();
        self.evaluator.each_binding(&variables, scope, true, &mut |evaluator, inner| {
            if evaluator.truth(body, inner)? != Some(!wanted) {
                bindings.push(inner.clone());
            }
            Ok(bindings.len() < count)
        })?;
        for inner in bindings {
            let mut outer = scope.slots.len();
            for &declaration in declarations {
                let term = self.evaluator.view.term(declaration);
                let Op::Decl { count, .. } = term.op else { continue };
                let slots = &inner.slots[outer..outer + usize::from(count)];
                let chosen: Vec<Tuple> = slots.iter().flat_map(|slot| slot.value.iter().cloned()).collect();
                self.found.atoms.extend(chosen.iter().flatten());
                self.expression(term.operands[0], &inner, &chosen)?;
                outer += usize::from(count);
            }
            self.formula(body, &inner, wanted)?;
        }
        // Another binder may have these slots next.
        let own = self.demands.split_off(earlier);
        self.demands.extend(own.into_iter().filter(|demand| demand.0 < scope.slots.len()));
        Ok(())
    }

    fn compared(&mut self, comparison: Comparison, sides: [TermId; 2], scope: &Scope, holds: bool) -> Result<(), Stop> {
        let model = self.evaluator.view.model;
        let [left, right] = sides;
        if model[left].ty.is_int() || !matches!(comparison, Comparison::In | Comparison::Equal) {
            return sides.into_iter().try_for_each(|side| self.whole(side, scope));
        }
        let lefts = self.evaluator.tuples(left, scope)?;
        if holds {
            return sides.into_iter().try_for_each(|side| self.expression(side, scope, &lefts));
        }
        let rights = self.evaluator.tuples(right, scope)?;
        let mut extras = vec![(left, without(&lefts, &rights))];
        if comparison == Comparison::Equal {
            extras.push((right, without(&rights, &lefts)));
        }
        for (side, extra) in extras {
            self.found.atoms.extend(extra.iter().flatten());
            self.expression(side, scope, &extra)?;
        }
        Ok(())
    }

    /// Follows all that an expression has.
    fn whole(&mut self, id: TermId, scope: &Scope) -> Result<(), Stop> {
        let term = self.evaluator.view.term(id);
        if term.op.is_number() && !matches!(term.op, Op::Quantified(..)) {
            return term.operands.iter().try_for_each(|&operand| deeper(|| self.whole(operand, scope)));
        }
        let tuples = self.evaluator.tuples(id, scope)?;
        self.found.atoms.extend(tuples.iter().flatten());
        self.expression(id, scope, &tuples)
    }

    /// Finds how an expression comes by those of the `wanted` tuples that it has.
    fn expression(&mut self, id: TermId, scope: &Scope, wanted: &[Tuple]) -> Result<(), Stop> {
        if wanted.is_empty() || wanted.len() > MOST_TUPLES || self.is_spent() {
            return Ok(());
        }
        let model = self.evaluator.view.model;
        let operands = &model[id].operands[..];
        if let (Op::Mult(_), &[operand]) = (model[id].op, operands) {
            return self.expression(operand, scope, wanted);
        }
        let own = self.evaluator.tuples(id, scope)?;
        let wanted: Vec<Tuple> = wanted.iter().filter(|tuple| own.contains(tuple)).cloned().collect();
        if let Op::Variable(slot) = model[id].op {
            self.demands.push((slot.into(), wanted));
            return Ok(());
        }
        if let Some(relation) = Relation::of(model[id].op) {
            self.found.tuples.extend(wanted.into_iter().map(|tuple| (relation, tuple)));
            return Ok(());
        }
        if matches!(model[id].op, Op::Let(_) | Op::Call(_) | Op::Unary(Unary::Prime)) {
            return self.through(id, scope, |search, body, inner| search.expression(body, inner, &wanted));
        }
        let parts = match (model[id].op, operands) {
            (Op::Binary(Binary::Union | Binary::Intersection | Binary::Override), &[left, right]) => {
                vec![(left, wanted.clone()), (right, wanted)]
            }
            (Op::Binary(Binary::Difference | Binary::RangeRestriction), &[kept, _])
            | (Op::Binary(Binary::DomainRestriction), &[_, kept]) => {
                vec![(kept, wanted)]
            }
            (Op::Unary(Unary::Transpose), &[operand]) => {
                vec![(operand, wanted.iter().map(|tuple| tuple.iter().rev().copied().collect()).collect())]
            }
            (Op::Unary(op @ (Unary::Closure | Unary::ReflexiveClosure)), &[operand]) => {
                let pairs = self.evaluator.tuples(operand, scope)?;
                let far = wanted.iter().filter(|pair| op == Unary::Closure || pair[0] != pair[1]);
                vec![(operand, far.flat_map(|pair| shortest_path(&pairs, pair[0], pair[1])).collect())]
            }
            (Op::Binary(Binary::Join), &[left, right]) => {
                let lefts = self.evaluator.tuples(left, scope)?;
                let rights = self.evaluator.tuples(right, scope)?;
                let (heads, tails) = wanted.iter().filter_map(|tuple| halves(&lefts, &rights, tuple)).unzip();
                vec![(left, heads), (right, tails)]
            }
            _ => Vec::new(),
        };
        parts.into_iter().try_for_each(|(part, wanted)| deeper(|| self.expression(part, scope, &wanted)))
    }
}

fn without(all: &[Tuple], unwanted: &[Tuple]) -> Vec<Tuple> {
    let unwanted: BTreeSet<&Tuple> = unwanted.iter().collect();
    all.iter().filter(|tuple| !unwanted.contains(tuple)).cloned().collect()
}

/// Two tuples whose join is this one.
fn halves(lefts: &[Tuple], rights: &[Tuple], joined: &Tuple) -> Option<(Tuple, Tuple)> {
    lefts.iter().find_map(|left| {
        let (link, head) = left.split_last()?;
        let right: Tuple = std::iter::once(link).chain(joined.strip_prefix(head)?).copied().collect();
        rights.contains(&right).then(|| (left.clone(), right))
    })
}

/// Of at least one step, so that it finds a cycle too.
fn shortest_path(pairs: &[Tuple], from: Atom, to: Atom) -> Vec<Tuple> {
    let mut reached_by: BTreeMap<Atom, &Tuple> = BTreeMap::new();
    let mut queue = VecDeque::from([from]);
    while let Some(atom) = queue.pop_front() {
        for pair in pairs.iter().filter(|pair| pair[0] == atom) {
            reached_by.entry(pair[1]).or_insert_with(|| {
                queue.push_back(pair[1]);
                pair
            });
        }
    }
    let earlier = |pair: &&Tuple| reached_by.get(&pair[0]).copied().filter(|_| pair[0] != from);
    std::iter::successors(reached_by.get(&to).copied(), earlier).cloned().collect()
}
