//! How close a formula comes to holding: its false lines, at the alternative and the binding that have fewest.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::evaluator::{Evaluator, Scope};
use crate::logic::{Atom, Stop};
use crate::model::{Op, TermId, Traits};
use crate::syntax::{Binary, Mult, Quantifier, deeper};

/// What a quantifier with no binding counts for. Any binding is nearer.
const NO_BINDING: usize = 1_000;

#[derive(Clone, Default)]
pub struct Miss {
    pub false_lines: usize,
    pub true_lines: usize,
    /// The first line that is in the way, and the value that it has.
    pub obstacle: Option<(TermId, Scope, bool)>,
    /// The scope of the [action](Guards::action).
    pub call: Option<Scope>,
}

impl Miss {
    /// Less is nearer.
    pub fn distance(&self) -> impl Ord + use<> {
        (self.false_lines, Reverse(self.true_lines))
    }

    /// Of a way that does not come to the call that is asked about.
    fn astray() -> Miss {
        Miss { false_lines: 2 * NO_BINDING, ..Miss::default() }
    }

    fn and(self, later: Miss) -> Miss {
        Miss {
            false_lines: self.false_lines + later.false_lines,
            true_lines: self.true_lines + later.true_lines,
            obstacle: self.obstacle.or(later.obstacle),
            call: self.call.or(later.call),
        }
    }
}

/// For looking only at the guards on the way to one action and in it, where the next state is not known.
pub struct Guards<'a> {
    pub action: TermId,
    /// The terms that lead to it.
    pub leading: &'a FxHashSet<TermId>,
    /// Whether a term reads the next state, its variables aside.
    pub reads_next: &'a dyn Fn(TermId) -> bool,
    /// Whether the action's arguments are those that are asked about.
    pub accepts: &'a dyn Fn(&Scope) -> bool,
    /// The atom that is the next state, if states are atoms.
    pub next: Option<Atom>,
}

/// Without `guards`, every line counts.
pub fn nearest(evaluator: &mut Evaluator, id: TermId, scope: &Scope, guards: Option<&Guards>) -> Result<Miss, Stop> {
    let place = Place { scope: scope.clone(), of_next: Vec::new(), is_on_the_way: guards.is_some() };
    Nearest { guards }.miss(evaluator, id, &place)
}

#[derive(Clone)]
struct Place {
    scope: Scope,
    /// The slots of arguments and `let`s that read the next state.
    of_next: Vec<usize>,
    /// The action is yet to come.
    is_on_the_way: bool,
}

struct Nearest<'a> {
    guards: Option<&'a Guards<'a>>,
}

impl Nearest<'_> {
    fn miss(&self, evaluator: &mut Evaluator, id: TermId, place: &Place) -> Result<Miss, Stop> {
        let model = evaluator.view.model;
        if let Some(guards) = self.guards.filter(|guards| place.is_on_the_way && guards.action == id) {
            if !(guards.accepts)(&place.scope) {
                return Ok(Miss::astray());
            }
            let miss = self.miss(evaluator, id, &Place { is_on_the_way: false, ..place.clone() })?;
            return Ok(Miss { call: Some(place.scope.clone()), ..miss });
        }
        // A guard is one line, however it is made, since that is where its reader looks.
        let is_guard = self.guards.is_some() && !place.is_on_the_way && !self.reads_next(evaluator, id, place);
        deeper(|| match (model[id].op, &model[id].operands[..]) {
            (Op::And, parts) => self.all_of(evaluator, parts, place),
            (Op::Let(_), parts) => {
                let mut inner = place.clone();
                for (&part, scope) in parts.iter().zip(evaluator.inside_let(id, &place.scope)?) {
                    inner.scope = scope;
                    if part != model[id].binder().1 && self.reads_next(evaluator, part, &inner) {
                        inner.of_next.push(inner.scope.slots.len());
                    }
                }
                self.miss(evaluator, model[id].binder().1, &inner)
            }
            _ if is_guard => self.line(evaluator, id, place, true),
            (Op::Call(func), arguments) if model.own_callee(id).is_some() && !model.is_recursive(func) => {
                let of_next =
                    (0..arguments.len()).filter(|&at| self.reads_next(evaluator, arguments[at], place)).collect();
                let scope = evaluator.inside_call(func, id, &place.scope)?;
                self.miss(evaluator, model[func].body, &Place { scope, of_next, ..*place })
            }
            (Op::Or, parts) => {
                let mut misses = Vec::new();
                for &part in parts.iter().filter(|&&part| !place.is_on_the_way || self.leads(part)) {
                    misses.push(self.miss(evaluator, part, place)?);
                }
                Ok(misses.into_iter().min_by_key(Miss::distance).unwrap_or_default())
            }
            (Op::Quantified(quantifier, _), _) if quantifier == Quantifier::Some || place.is_on_the_way => {
                self.any_binding(evaluator, id, place)
            }
            (Op::Binary(Binary::Implies) | Op::IfElse, &[condition, ref branches @ ..]) if place.is_on_the_way => {
                let Some(taken) = branches.iter().position(|&branch| self.leads(branch)) else {
                    return Ok(Miss::astray());
                };
                let condition = self.line(evaluator, condition, place, taken == 0)?;
                Ok(condition.and(self.miss(evaluator, branches[taken], place)?))
            }
            _ if place.is_on_the_way => Ok(Miss::astray()),
            _ => self.line(evaluator, id, place, true),
        })
    }

    fn leads(&self, id: TermId) -> bool {
        self.guards.is_some_and(|guards| guards.leading.contains(&id))
    }

    fn all_of(&self, evaluator: &mut Evaluator, parts: &[TermId], place: &Place) -> Result<Miss, Stop> {
        let mut all = Miss::default();
        for &part in parts {
            // Once the action has been come to, a further use of it is a line like any other.
            let is_on_the_way = place.is_on_the_way && all.call.is_none() && self.leads(part);
            let inner = Place { is_on_the_way, ..place.clone() };
            all = all.and(self.miss(evaluator, part, &inner)?);
        }
        Ok(all)
    }

    fn any_binding(&self, evaluator: &mut Evaluator, id: TermId, place: &Place) -> Result<Miss, Stop> {
        let model = evaluator.view.model;
        let (decls, body) = model[id].binder();
        let is_plain = |&decl: &TermId| {
            model[model[decl].operands[0]].op == Op::Mult(Mult::One)
                && (place.is_on_the_way && self.guards.is_some_and(|guards| guards.next.is_some())
                    || !self.reads_next(evaluator, decl, place))
        };
        if !decls.iter().all(is_plain) {
            return self.line(evaluator, id, place, true);
        }
        let mut best: Option<Miss> = None;
        evaluator.each_binding(&evaluator.variables(decls), &place.scope, false, &mut |evaluator, scope| {
            let miss = self.miss(evaluator, body, &Place { scope: scope.clone(), ..place.clone() })?;
            if best.as_ref().is_none_or(|best| miss.distance() < best.distance()) {
                best = Some(miss);
            }
            Ok(true)
        })?;
        let obstacle = Some((id, place.scope.clone(), false));
        Ok(best.unwrap_or(Miss { false_lines: NO_BINDING, obstacle, ..Miss::default() }))
    }

    fn line(&self, evaluator: &mut Evaluator, id: TermId, place: &Place, wanted: bool) -> Result<Miss, Stop> {
        if self.reads_next(evaluator, id, place) {
            return Ok(Miss::default());
        }
        if evaluator.truth(id, &place.scope)? != Some(!wanted) {
            return Ok(Miss { true_lines: 1, ..Miss::default() });
        }
        Ok(Miss { false_lines: 1, obstacle: Some((id, place.scope.clone(), !wanted)), ..Miss::default() })
    }

    fn reads_next(&self, evaluator: &Evaluator, id: TermId, place: &Place) -> bool {
        let Some(guards) = self.guards else { return false };
        let free = evaluator.view.traits(id).free;
        let is_next = |slot: usize| {
            let is_next_atom = |next: Atom| place.scope.slots[slot].value.iter().any(|tuple| tuple[..] == [next]);
            place.of_next.contains(&slot) || guards.next.is_some_and(is_next_atom)
        };
        let mut used = (0..place.scope.slots.len()).filter(|&slot| free & Traits::slot_bit(slot) != 0);
        used.any(is_next) || (guards.reads_next)(id)
    }
}
