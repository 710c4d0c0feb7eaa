//! Formulas on the beginning of a trace, of which the rest is left open.
//!
//! What depends only on the states up to the last has its usual value. What depends on later ones takes whichever
//! value helps. So a formula that cannot hold here holds in no trace that begins in this way.

use rustc_hash::FxHashSet;

use super::context::Polarity;
use super::quantifier::inside;
use super::{Context, Env, Eval, Outcome};
use crate::logic::{Algebra, Atom, Bit, Matrix};
use crate::model::machine::Lookahead;
use crate::model::{FuncId, Op, Term, TermId};
use crate::syntax::{Binary, NodeId, Quantifier, Unary, deeper};

/// A place in a formula.
#[derive(Clone)]
struct Place {
    env: Env,
    /// For the slots of `env`. Those past its end have none.
    lookaheads: Vec<Lookahead>,
    context: Context,
    /// The last state that is known.
    last: usize,
}

impl Place {
    fn with(&self, context: Context) -> Place {
        Place { context: context.uncached(), ..self.clone() }
    }

    fn at(&self, state: usize) -> Place {
        self.with(self.context.at(state, 0))
    }

    fn negated(&self) -> Place {
        self.with(self.context.under_not())
    }

    fn state(&self) -> usize {
        self.context.time.state.into()
    }

    /// The value that is wanted of the formula here.
    fn wants(&self) -> bool {
        self.context.polarity == Polarity::Positive
    }
}

/// One place and binding at which a step may be an action.
pub struct Occurrence<B> {
    pub action: TermId,
    pub arguments: Vec<Matrix<B>>,
    /// The step comes to it, and it holds.
    pub bit: B,
    /// The conjuncts of the action.
    pub lines: Vec<(NodeId, B)>,
}

/// What to look for in one step.
pub struct Wanted<'a> {
    /// The formulas that hold at every step. An `all` over the states comes with its slot and the atom for this step.
    pub transitions: Vec<(TermId, Option<(usize, Atom)>)>,
    /// Each with the number of its parameters.
    pub actions: Vec<(TermId, usize)>,
    /// The terms that lead to some action.
    pub leading: &'a FxHashSet<TermId>,
    /// The state before the step.
    pub state: usize,
}

impl<A: Algebra> Eval<'_, A> {
    /// Whether a formula may have `value` in `state`, in some trace that begins with the states up to `last`.
    /// Nothing is asked of the step from the last state, so that a dead end can be come to.
    pub fn may_be(&mut self, formula: TermId, value: bool, env: &Env, state: usize, last: usize) -> Outcome<A::Bit> {
        let root = self.root(formula);
        let context = if state == 0 { root } else { root.at(state, 0) };
        let place = Place { env: env.clone(), lookaheads: Vec::new(), context, last };
        self.may(formula, &if value { place } else { place.negated() })
    }

    /// Whether a formula may have the value that its place wants.
    fn may(&mut self, id: TermId, place: &Place) -> Outcome<A::Bit> {
        self.poll()?;
        let term = self.view.term(id);
        match self.view.lookahead(id, &place.lookaheads) {
            Lookahead::Steps(steps) if place.state() + steps <= place.last => {
                let truth = self.formula(id, &mut place.env.clone(), place.context)?;
                Ok(if place.wants() { truth } else { !truth })
            }
            Lookahead::Steps(_) if place.state() == place.last && !is_conjunction(term, place) => Ok(A::Bit::TRUE),
            _ => deeper(|| self.may_by_parts(term, place)),
        }
    }

    fn may_by_parts(&mut self, term: &Term, place: &Place) -> Outcome<A::Bit> {
        let wants = place.wants();
        match (term.op, &term.operands[..]) {
            (Op::Unary(Unary::Not), &[operand]) => self.may(operand, &place.negated()),
            (Op::And | Op::Or, operands) => {
                let inner = place.with(place.context.under_list(term.op == Op::And));
                let each = operands.iter().map(|&operand| self.may(operand, &inner)).collect::<Outcome<_>>()?;
                Ok(self.joined(each, wants == (term.op == Op::And)))
            }
            (Op::Binary(Binary::Implies), &[left, right]) => {
                let premise = self.may(left, &place.with(place.context.premise()))?;
                let conclusion = self.may(right, &place.with(place.context.under_list(false)))?;
                Ok(self.joined(vec![premise, conclusion], !wants))
            }
            (Op::Binary(Binary::Iff), &[left, right]) => {
                let if_so = self.may_together([(left, true), (right, wants)], place)?;
                let if_not = self.may_together([(left, false), (right, !wants)], place)?;
                Ok(self.algebra().or(if_so, if_not))
            }
            (Op::IfElse, &[condition, then, otherwise]) => {
                let if_so = self.may_together([(condition, true), (then, wants)], place)?;
                let if_not = self.may_together([(condition, false), (otherwise, wants)], place)?;
                Ok(self.algebra().or(if_so, if_not))
            }
            (Op::Let(_) | Op::Call(_), _) => match self.enter(term, place)? {
                Some((body, inner)) => self.may(body, &inner),
                None => Ok(A::Bit::TRUE),
            },
            (Op::Quantified(quantifier @ (Quantifier::All | Quantifier::Some | Quantifier::No), _), _)
                if self.has_known_bindings(term, place) =>
            {
                let needs_all = wants != (quantifier == Quantifier::Some);
                let mut each = Vec::new();
                for (present, inner) in self.places_inside(term, place)? {
                    let body = self.may(term.binder().1, &inner)?;
                    each.push(self.joined(vec![if needs_all { !present } else { present }, body], !needs_all));
                }
                Ok(self.joined(each, needs_all))
            }
            _ => self.may_in_time(term, place),
        }
    }

    fn may_in_time(&mut self, term: &Term, place: &Place) -> Outcome<A::Bit> {
        let states = place.state()..=place.last;
        match (term.op, &term.operands[..]) {
            (Op::Unary(Unary::After), &[operand]) if place.state() < place.last => {
                self.may(operand, &place.at(place.state() + 1))
            }
            (Op::Invariant | Op::Unary(Unary::Always | Unary::Eventually), &[operand])
                if place.wants() != (term.op == Op::Unary(Unary::Eventually)) =>
            {
                let each = states.map(|state| self.may(operand, &place.at(state))).collect::<Outcome<_>>()?;
                Ok(self.joined(each, true))
            }
            (Op::Binary(op @ (Binary::Until | Binary::Releases)), &[left, right]) => {
                let waits_for_right = place.wants() == (op == Binary::Until);
                let mut further = A::Bit::TRUE;
                for state in states.rev() {
                    let meanwhile = self.may(left, &place.at(state))?;
                    let goes_on = self.joined(vec![meanwhile, further], waits_for_right);
                    let here = self.may(right, &place.at(state))?;
                    further = self.joined(vec![here, goes_on], !waits_for_right);
                }
                Ok(further)
            }
            _ => Ok(A::Bit::TRUE),
        }
    }

    fn may_together(&mut self, formulas: [(TermId, bool); 2], place: &Place) -> Outcome<A::Bit> {
        let place = place.with(Context { top: false, ..place.context });
        let mut each = Vec::new();
        for (formula, value) in formulas {
            each.push(self.may(formula, &if value == place.wants() { place.clone() } else { place.negated() })?);
        }
        Ok(self.joined(each, true))
    }

    fn joined(&mut self, bits: Vec<A::Bit>, needs_all: bool) -> A::Bit {
        if needs_all { self.algebra().all(bits) } else { self.algebra().any(bits) }
    }

    /// The body of a `let` or of a call that is not recursive.
    fn enter(&mut self, term: &Term, place: &Place) -> Outcome<Option<(TermId, Place)>> {
        let mut inner = place.with(place.context);
        if let Op::Call(func) = term.op {
            if self.view.model.is_recursive(func) {
                return Ok(None);
            }
            let Some((env, context)) = self.enter_call(func, term, &mut inner.env, place.context)? else {
                return Ok(None);
            };
            let lookaheads = term.operands.iter().map(|&argument| self.view.lookahead(argument, &place.lookaheads));
            let inner = Place { env, lookaheads: lookaheads.collect(), context, last: place.last };
            return Ok(Some((self.view.model[func].body, inner)));
        }
        inner.lookaheads.resize(place.env.0.len(), Lookahead::NONE);
        for &value in term.binder().0 {
            inner.lookaheads.push(self.view.lookahead(value, &inner.lookaheads));
        }
        let body = self.enter_let(term, &mut inner.env, place.context)?;
        Ok(Some((body, inner)))
    }

    /// Whether a quantifier ranges over atoms, within bounds that the known states settle.
    fn has_known_bindings(&self, term: &Term, place: &Place) -> bool {
        let known = Lookahead::Steps(place.last - place.state());
        let is_known = |&decl: &TermId| self.view.lookahead(decl, &place.lookaheads) <= known;
        self.is_first_order(term) && term.binder().0.iter().all(is_known)
    }

    /// The place of a quantifier's body at each binding, with the condition that the binding exists.
    fn places_inside(&mut self, term: &Term, place: &Place) -> Outcome<Vec<(A::Bit, Place)>> {
        let mut env = place.env.clone();
        if !self.is_first_order(term) {
            let present = self.choose_bindings(term.op, term.binder().0, &mut env, place.context)?;
            return Ok(vec![(present, Place { env, ..place.with(inside(term.op, place.context)) })]);
        }
        let mut places = Vec::new();
        self.each_binding(term, &mut env, place.context, &mut |_, env, present, context| {
            places.push((present, Place { env: env.clone(), ..place.with(context) }));
            Ok(true)
        })?;
        Ok(places)
    }

    /// Where the transitions within `formulas` come to an action, in one step.
    pub fn occurrences(&mut self, formulas: &[TermId], wanted: &Wanted) -> Outcome<Vec<Occurrence<A::Bit>>> {
        let mut found = Vec::new();
        for &formula in formulas {
            let last = self.frame().states.len() - 1;
            let place = Place { env: Env::default(), lookaheads: Vec::new(), context: self.root(formula), last };
            self.look_for(formula, &place, None, wanted, &mut found)?;
        }
        Ok(found)
    }

    /// A predicate in a state, with any arguments that its declarations allow.
    pub fn any_call(&mut self, func: FuncId, state: usize) -> Outcome<Occurrence<A::Bit>> {
        let func = &self.view.model[func];
        let context = self.root(func.body).at(state, 0);
        let last = self.frame().states.len() - 1;
        let mut place = Place { env: Env::default(), lookaheads: Vec::new(), context, last };
        let some = Op::Quantified(Quantifier::Some, 0);
        let declared = self.choose_bindings(some, &func.declarations, &mut place.env, context)?;
        self.occurrence(func.body, func.parameters.len(), &place, declared)
    }

    /// Gives the variables of a declaration values that the solver chooses, and adds those to `values`. Returns whether
    /// they are within its bound.
    pub fn bind_any(&mut self, decl: TermId, env: &mut Env, values: &mut Vec<Matrix<A::Bit>>) -> Outcome<A::Bit> {
        let context = self.root(decl);
        let some = Op::Quantified(Quantifier::Some, 0);
        let declared = self.bind_witnesses(some, &[decl], env, context, &mut |this, decl, _, possible| {
            let value = this.pooled_unknowns(this.view.term(decl).node, possible)?;
            values.push(value.clone());
            Some(value)
        })?;
        Ok(self.algebra().all(declared))
    }

    /// `given` is the condition that the step comes here, and `None` outside a transition.
    fn look_for(
        &mut self,
        id: TermId,
        place: &Place,
        given: Option<A::Bit>,
        wanted: &Wanted,
        found: &mut Vec<Occurrence<A::Bit>>,
    ) -> Outcome<()> {
        if !wanted.leading.contains(&id) || given == Some(A::Bit::FALSE) {
            return Ok(());
        }
        if let (Some(given), Some(&(_, parameters))) = (given, wanted.actions.iter().find(|action| action.0 == id)) {
            found.push(self.occurrence(id, parameters, place, given)?);
            return Ok(());
        }
        let transition = wanted.transitions.iter().find(|transition| transition.0 == id);
        let mut given = given;
        if transition.is_some() {
            given = given.or(Some(A::Bit::TRUE));
        }
        let term = self.view.term(id);
        // Each part, with its place and the condition that the step comes from here to there.
        let mut parts: Vec<(TermId, Place, A::Bit)> = Vec::new();
        match (term.op, &term.operands[..]) {
            (Op::Unary(Unary::Always), &[step]) if transition.is_some() => {
                parts.push((step, place.at(wanted.state), A::Bit::TRUE));
            }
            (Op::And, operands) if given.is_some() => {
                for &part in operands.iter().filter(|part| wanted.leading.contains(part)) {
                    let others = operands.iter().filter(|&&other| other != part);
                    let others = others.map(|&other| self.may(other, place)).collect::<Outcome<_>>()?;
                    parts.push((part, place.clone(), self.joined(others, true)));
                }
            }
            (Op::And | Op::Or, operands) => {
                let inner = place.with(place.context.under_list(term.op == Op::And));
                parts.extend(operands.iter().map(|&part| (part, inner.clone(), A::Bit::TRUE)));
            }
            (Op::Binary(Binary::Implies) | Op::IfElse, &[condition, then, ref otherwise @ ..]) => {
                let inner = place.with(place.context.under_list(false));
                parts.push((then, inner.clone(), self.may(condition, &inner)?));
                for &otherwise in otherwise {
                    parts.push((otherwise, inner.clone(), self.may(condition, &inner.negated())?));
                }
            }
            (Op::Let(_) | Op::Call(_), _) => {
                parts.extend(self.enter(term, place)?.map(|(body, inner)| (body, inner, A::Bit::TRUE)));
            }
            (Op::Quantified(Quantifier::All | Quantifier::Some | Quantifier::One, _), _) => {
                let universe = self.frame().universe.clone();
                let is_due = |inner: &Place| match transition {
                    Some(&(_, Some((slot, atom)))) => {
                        inner.env.atom_at(slot, universe.size) == Some(universe.number(atom))
                    }
                    _ => true,
                };
                // The body of `one` is read both ways, but an action in it is wanted to hold.
                let context = Context { top: false, ..place.context };
                for (present, inner) in self.places_inside(term, place)?.into_iter().filter(|inner| is_due(&inner.1)) {
                    parts.push((term.binder().1, inner.with(context), present));
                }
            }
            _ => {}
        }
        for (part, inner, condition) in parts {
            let given = given.map(|given| self.algebra().and(given, condition));
            deeper(|| self.look_for(part, &inner, given, wanted, found))?;
        }
        Ok(())
    }

    fn occurrence(
        &mut self,
        action: TermId,
        parameters: usize,
        place: &Place,
        given: A::Bit,
    ) -> Outcome<Occurrence<A::Bit>> {
        let mut arguments = Vec::new();
        for slot in 0..parameters {
            let value = self.read(place.env.0[slot], place.context.opaque())?;
            let relation = self.as_relation(value).ok_or_else(|| self.refuse(action, "an argument is no relation"))?;
            arguments.push(relation.0);
        }
        let mut lines = Vec::new();
        self.lines_of(action, place, &mut lines)?;
        let bit = self.algebra().all(lines.iter().map(|line| line.1).chain([given]));
        Ok(Occurrence { action, arguments, bit, lines })
    }

    fn lines_of(&mut self, id: TermId, place: &Place, lines: &mut Vec<(NodeId, A::Bit)>) -> Outcome<()> {
        let term = self.view.term(id);
        if term.op == Op::And {
            return term.operands.iter().try_for_each(|&line| deeper(|| self.lines_of(line, place, lines)));
        }
        if matches!(term.op, Op::Let(_))
            && let Some((body, inner)) = self.enter(term, place)?
        {
            return deeper(|| self.lines_of(body, &inner, lines));
        }
        lines.push((term.node, self.may(id, place)?));
        Ok(())
    }
}

/// Whether each part of a term must have the value that is wanted of the whole.
fn is_conjunction(term: &Term, place: &Place) -> bool {
    match term.op {
        Op::Let(_) => true,
        Op::And | Op::Quantified(Quantifier::All, _) => place.wants(),
        _ => false,
    }
}
