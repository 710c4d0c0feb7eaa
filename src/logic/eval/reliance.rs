//! Which parts of a formula an instance relies on: the disjunct that holds, the premise that applies, the branch taken.
//!
//! The walk goes from the top down. It carries, for each truth value, the condition under which the term has that
//! value and the formula around it depends on it. Like all evaluation it works on gates and on lanes alike.

use rustc_hash::{FxHashMap, FxHashSet};

use super::quantifier::inside;
use super::{Context, Env, Eval, Outcome};
use crate::logic::{Algebra, Bit, Matrix};
use crate::model::{Flags, FuncId, Op, Term, TermId, Type};
use crate::syntax::{Binary, Comparison, NodeId, Quantifier, Unary, deeper};

/// Something that a part of a formula can do in an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    /// It has this value.
    Is(bool),
    /// It has this value and its neighbours do not, so that it alone settles the formula around it.
    Decides(bool),
    /// It is a quantifier, and has a binding.
    Binds,
    /// It is a comparison that holds, and not for want of anything to compare: in `a in b` there is some `a`, and in
    /// `x = y + z`, `y - z` or `y ++ z` the right side is not just `y`.
    Bites,
}

/// For false and for true, where a term is relied on to have that value; `None` if it never is, by its place.
type Relied<B> = [Option<B>; 2];

/// What a walk looks for, and what it has found.
pub struct Reliance<'a, B> {
    /// Only the roles of these nodes are recorded, if there are any.
    wanted: Option<&'a FxHashSet<NodeId>>,
    enters_calls: bool,
    is_worth_entering: FxHashMap<TermId, bool>,
    found: FxHashMap<(NodeId, Role), Vec<B>>,
    postponed: Vec<Postponed<B>>,
}

/// An operand that is relied on in any state. Many ways may lead to it, so it is entered once, when they are all known.
struct Postponed<B> {
    operand: TermId,
    env: Env,
    context: Context,
    reached: B,
}

impl<'a, B: Bit> Reliance<'a, B> {
    pub fn new(wanted: Option<&'a FxHashSet<NodeId>>) -> Self {
        let is_worth_entering = FxHashMap::default();
        Reliance { wanted, enters_calls: true, is_worth_entering, found: FxHashMap::default(), postponed: Vec::new() }
    }

    fn wants(&self, node: NodeId) -> bool {
        self.wanted.is_none_or(|wanted| wanted.contains(&node))
    }

    fn record(&mut self, node: NodeId, role: Role, bit: Option<B>) {
        if let Some(bit) = bit.filter(|_| self.wants(node)) {
            self.found.entry((node, role)).or_default().extend((bit != B::FALSE).then_some(bit));
        }
    }
}

fn only<B>(value: bool, bit: Option<B>) -> Relied<B> {
    if value { [None, bit] } else { [bit, None] }
}

impl<A: Algebra> Eval<'_, A> {
    /// Each role that the walk came to, with the condition that it is played somewhere, in a fixed order.
    pub fn roles(&mut self, mut found: Reliance<A::Bit>) -> Outcome<Vec<(NodeId, Role, A::Bit)>> {
        while !found.postponed.is_empty() {
            let postponed = std::mem::take(&mut found.postponed);
            for Postponed { operand, mut env, context, reached } in self.merged(postponed) {
                for (visited, then) in self.future(operand, &env, context) {
                    let truth = self.formula(operand, &mut env, then)?;
                    let reached = self.both(Some(reached), visited);
                    let relied = self.where_it_is(truth, [reached; 2]);
                    self.rely(operand, &mut env, then, relied, &mut found)?;
                }
            }
        }
        let mut roles: Vec<_> = found.found.into_iter().collect();
        roles.sort_unstable_by_key(|(key, _)| *key);
        Ok(roles.into_iter().map(|((node, role), ways)| (node, role, self.algebra().any(ways))).collect())
    }

    /// One for each operand, with its bindings and its context.
    fn merged(&mut self, postponed: Vec<Postponed<A::Bit>>) -> Vec<Postponed<A::Bit>> {
        let mut merged: Vec<Postponed<A::Bit>> = Vec::new();
        let mut places = FxHashMap::default();
        for one in postponed {
            let key = (one.operand, one.env.0.clone(), one.context.key(Flags::all(), true));
            let place = *places.entry(key).or_insert(merged.len());
            match merged.get_mut(place) {
                Some(known) => known.reached = self.algebra().or(known.reached, one.reached),
                None => merged.push(one),
            }
        }
        merged
    }

    /// The roles in a formula that is known to hold, as a fact is.
    pub fn rely_on_fact(&mut self, fact: TermId, found: &mut Reliance<A::Bit>) -> Outcome<()> {
        self.rely(fact, &mut Env::default(), self.root(fact), only(true, Some(A::Bit::TRUE)), found)
    }

    /// The roles in a command's goal, where it has `value` for some binding of its outermost variables.
    pub fn rely_on_goal(&mut self, goal: TermId, value: bool, found: &mut Reliance<A::Bit>) -> Outcome<()> {
        self.rely_on_case(goal, &mut Env::default(), self.root(goal), (value, A::Bit::TRUE), found)
    }

    /// The roles in a fact on its own, whether it holds or not.
    pub fn rely_on_fact_alone(&mut self, fact: TermId, found: &mut Reliance<A::Bit>) -> Outcome<()> {
        found.enters_calls = false;
        self.rely_both_ways(fact, &mut Env::default(), self.root(fact), Some(A::Bit::TRUE), found)
    }

    /// The roles in a predicate on its own, whether it holds or not, at any point of a trace and for any arguments.
    /// The parameters of a declaration that has a type in `unchecked` may be any relations of that type.
    pub fn rely_on_predicate(
        &mut self,
        func: FuncId,
        unchecked: &[Option<Type>],
        found: &mut Reliance<A::Bit>,
    ) -> Outcome<()> {
        let func = &self.view.model[func];
        let start = self.root(func.body);
        // Without a past operator, what can happen later can happen at the start of another trace.
        let has_past = self.view.traits(func.body).flags.contains(Flags::PAST);
        let points =
            if has_past { self.future(func.body, &Env::default(), start) } else { vec![(A::Bit::TRUE, start)] };
        found.enters_calls = false;
        for (visited, context) in points {
            let env = &mut Env::default();
            let mut conditions = vec![visited];
            for (&decl, ty) in func.declarations.iter().zip(unchecked) {
                conditions.push(match ty {
                    Some(ty) => self.choose_relations(decl, ty, env)?,
                    None => self.choose_bindings(Op::Quantified(Quantifier::Some, 0), &[decl], env, context)?,
                });
            }
            let reached = self.algebra().all(conditions);
            self.rely_both_ways(func.body, env, context, Some(reached), found)?;
        }
        Ok(())
    }

    /// Binds a declaration's variables to relations that the solver chooses. Returns whether they have the type.
    fn choose_relations(&mut self, decl: TermId, ty: &Type, env: &mut Env) -> Outcome<A::Bit> {
        let mut possible = Matrix::empty(self.relations().arity(ty.arity())?);
        for row in ty.tuples() {
            let mut tuples = self.ever(row[0]);
            for &sig in &row[1..] {
                let column = self.ever(sig);
                tuples = self.relations().product(&tuples, &column)?;
            }
            possible = self.relations().union(&possible, &tuples);
        }
        let term = self.view.term(decl);
        let count = if let Op::Decl { count, .. } = term.op { count } else { 0 };
        let mut each = Vec::new();
        for _ in 0..count {
            let value = self.pooled_unknowns(term.node, &possible);
            let value = value.ok_or_else(|| self.refuse(decl, "only a solver can choose a relation"))?;
            each.push(self.relations().subset(&value, &possible));
            self.bind(env, value);
        }
        Ok(self.algebra().all(each))
    }

    /// Binds variables to values that the solver chooses. Returns whether they are within their bounds.
    pub(super) fn choose_bindings(
        &mut self,
        op: Op,
        decls: &[TermId],
        env: &mut Env,
        context: Context,
    ) -> Outcome<A::Bit> {
        let declared = self.bind_witnesses(op, decls, env, context, &mut |this, decl, _, possible| {
            this.pooled_unknowns(this.view.term(decl).node, possible)
        })?;
        Ok(self.algebra().all(declared))
    }

    /// Picks one binding and one state for the outermost quantifiers, which spares writing out all the others.
    fn rely_on_case(
        &mut self,
        id: TermId,
        env: &mut Env,
        context: Context,
        (value, given): (bool, A::Bit),
        found: &mut Reliance<A::Bit>,
    ) -> Outcome<()> {
        let term = self.view.term(id);
        let slots = env.0.len();
        let mut enter = |this: &mut Self, id, env: &mut Env, context, case| {
            deeper(|| this.rely_on_case(id, env, context, case, found))
        };
        match (term.op, &term.operands[..]) {
            (Op::Unary(Unary::Not), &[operand]) => enter(self, operand, env, context.under_not(), (!value, given))?,
            (Op::And | Op::Or, &[only]) => enter(self, only, env, context, (value, given))?,
            (Op::Let(_), _) => {
                let body = self.enter_let(term, env, context)?;
                enter(self, body, env, context, (value, given))?;
            }
            (Op::Call(func), _) if self.is_plain_call(func) => {
                if let Some((mut arguments, context)) = self.enter_call(func, term, env, context)? {
                    enter(self, self.view.model[func].body, &mut arguments, context, (value, given))?;
                }
            }
            (Op::Unary(Unary::Always | Unary::Eventually), &[operand]) => {
                for (visited, then) in self.future(operand, env, context) {
                    let given = self.algebra().and(given, visited);
                    enter(self, operand, env, then, (value, given))?;
                }
            }
            (Op::Quantified(quantifier @ (Quantifier::All | Quantifier::Some | Quantifier::No), _), _) => {
                let (value, (decls, body)) = (value != (quantifier == Quantifier::No), term.binder());
                let mut case = |this: &mut Self, env: &mut Env, present, context: Context| {
                    let given = this.algebra().and(given, present);
                    found.record(term.node, Role::Binds, Some(given));
                    deeper(|| this.rely_on_case(body, env, context.uncached(), (value, given), found)).map(|()| true)
                };
                if self.algebra().has_solver() {
                    let present = self.choose_bindings(term.op, decls, env, context)?;
                    case(self, env, present, inside(term.op, context))?;
                } else if self.is_first_order(term) {
                    self.each_binding(term, env, context, &mut case)?;
                }
            }
            _ => {
                let truth = self.formula(id, env, context)?;
                let relied = self.where_it_is(truth, only(value, Some(given)));
                self.rely(id, env, context, relied, found)?;
            }
        }
        env.0.truncate(slots);
        Ok(())
    }

    fn is_plain_call(&self, func: FuncId) -> bool {
        let model = self.view.model;
        !model.is_library(model[func].node) && !model.is_recursive(func)
    }

    /// Whether some role that is wanted lies in the term, or in what it calls.
    fn is_worth_entering(&self, id: TermId, found: &mut Reliance<A::Bit>) -> bool {
        if let Some(&known) = found.is_worth_entering.get(&id) {
            return known;
        }
        let term = self.view.term(id);
        let mut formulas = term.operands.iter().copied().filter(|&operand| self.view.term(operand).ty.is_formula());
        let is_worth = match term.op {
            Op::Call(func) => {
                found.enters_calls
                    && self.is_plain_call(func)
                    && deeper(|| self.is_worth_entering(self.view.model[func].body, found))
            }
            Op::Quantified(..) | Op::Binary(Binary::Compare(..)) if found.wants(term.node) => true,
            _ => formulas.any(|operand| {
                found.wants(self.view.term(operand).node) || deeper(|| self.is_worth_entering(operand, found))
            }),
        };
        found.is_worth_entering.insert(id, is_worth);
        is_worth
    }

    fn both(&mut self, relied: Option<A::Bit>, bit: A::Bit) -> Option<A::Bit> {
        relied.map(|relied| self.algebra().and(relied, bit))
    }

    fn either_way(&mut self, relied: Relied<A::Bit>) -> Option<A::Bit> {
        relied.into_iter().flatten().reduce(|a, b| self.algebra().or(a, b))
    }

    /// Each of the two conditions, where a formula has that value.
    fn where_it_is(&mut self, truth: A::Bit, [fails, holds]: Relied<A::Bit>) -> Relied<A::Bit> {
        [self.both(fails, !truth), self.both(holds, truth)]
    }

    /// For an operand of which either value may matter.
    fn rely_both_ways(
        &mut self,
        id: TermId,
        env: &mut Env,
        context: Context,
        reached: Option<A::Bit>,
        found: &mut Reliance<A::Bit>,
    ) -> Outcome<()> {
        let truth = self.formula(id, env, context)?;
        let relied = self.where_it_is(truth, [reached; 2]);
        for value in [false, true] {
            found.record(self.view.term(id).node, Role::Is(value), relied[usize::from(value)]);
        }
        self.rely(id, env, context, relied, found)
    }

    fn rely(
        &mut self,
        id: TermId,
        env: &mut Env,
        context: Context,
        relied: Relied<A::Bit>,
        found: &mut Reliance<A::Bit>,
    ) -> Outcome<()> {
        let relied = relied.map(|bit| bit.filter(|&bit| bit != A::Bit::FALSE));
        if relied == [None, None] || !self.is_worth_entering(id, found) {
            return Ok(());
        }
        self.poll()?;
        let slots = env.0.len();
        deeper(|| self.rely_on_parts(self.view.term(id), env, context.uncached(), relied, found))?;
        env.0.truncate(slots);
        Ok(())
    }

    fn rely_on_parts(
        &mut self,
        term: &Term,
        env: &mut Env,
        context: Context,
        relied @ [fails, holds]: Relied<A::Bit>,
        found: &mut Reliance<A::Bit>,
    ) -> Outcome<()> {
        match (term.op, &term.operands[..]) {
            (Op::And | Op::Or, &[only]) => self.rely(only, env, context, relied, found),
            (Op::Unary(Unary::Not), &[operand]) => self.rely(operand, env, context.under_not(), [holds, fails], found),
            (Op::And | Op::Or, operands) => {
                self.rely_on_list(term.op == Op::And, operands, env, context, relied, found)
            }
            (Op::Binary(Binary::Implies), &[left, right]) => {
                let before = context.premise();
                let after = context.under_list(false);
                let premise = self.formula(left, env, before)?;
                let conclusion = self.formula(right, env, after)?;
                let reached = self.either_way(relied);
                let excused = self.both(holds, !premise);
                let applies = self.both(reached, premise);
                let concludes = self.both(holds, premise);
                let node = self.view.term(left).node;
                let needed = self.both(excused, !conclusion);
                found.record(node, Role::Is(true), applies);
                found.record(node, Role::Is(false), excused);
                found.record(node, Role::Decides(false), needed);
                self.rely(left, env, before, [excused, applies], found)?;
                self.rely(right, env, after, [fails, concludes], found)
            }
            (Op::IfElse, &[condition, then, otherwise]) => {
                let reached = self.either_way(relied);
                let context = Context { top: false, ..context };
                self.rely_both_ways(condition, env, context.opaque(), reached, found)?;
                let (yes, no) = self.branch_conditions(condition, env, context)?;
                [(then, yes), (otherwise, no)].into_iter().try_for_each(|(branch, taken)| {
                    let relied = relied.map(|bit| self.both(bit, taken));
                    self.rely(branch, env, context, relied, found)
                })
            }
            (Op::Binary(Binary::Iff), operands) => {
                let reached = self.either_way(relied);
                operands.iter().try_for_each(|&side| self.rely_both_ways(side, env, context.opaque(), reached, found))
            }
            (Op::Binary(Binary::Compare(comparison, negated)), &[left, right]) => {
                if let Some(holds) = holds.filter(|_| !negated && found.enters_calls) {
                    let bites = self.bites(comparison, [left, right], env, context.opaque())?;
                    found.record(term.node, Role::Bites, self.both(bites, holds));
                }
                Ok(())
            }
            (Op::Let(_), _) => {
                let body = self.enter_let(term, env, context)?;
                self.rely(body, env, context, relied, found)
            }
            (Op::Call(func), _) => match self.enter_call(func, term, env, context)? {
                Some((mut inner, context)) => self.rely(self.view.model[func].body, &mut inner, context, relied, found),
                None => Ok(()),
            },
            (Op::Quantified(quantifier, _), _) => self.rely_on_bindings(quantifier, term, env, context, relied, found),
            (Op::Invariant | Op::Unary(Unary::Always | Unary::Eventually), &[operand]) => {
                let universal = term.op != Op::Unary(Unary::Eventually);
                self.future(operand, env, context).into_iter().try_for_each(|(visited, then)| {
                    self.rely_on_one_of_many(operand, env, then, (universal, visited), relied, found)
                })
            }
            // The other temporal operators are taken to rely on their operands in any state, either way.
            (Op::Unary(_) | Op::Binary(_), operands) => {
                if let Some(reached) = self.either_way(relied) {
                    let context = context.at(0, 0);
                    let postponed = |&operand| Postponed { operand, env: env.clone(), context, reached };
                    found.postponed.extend(operands.iter().map(postponed));
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// See [`Role::Bites`]. It is `None` for a comparison of another form.
    fn bites(
        &mut self,
        comparison: Comparison,
        [left, right]: [TermId; 2],
        env: &mut Env,
        context: Context,
    ) -> Outcome<Option<A::Bit>> {
        let update = self.view.term(right);
        Ok(match (comparison, update.op) {
            (Comparison::In, _) if !matches!(self.view.term(left).op, Op::Variable(_)) => {
                let (subset, _) = self.relation(left, env, context)?;
                Some(self.algebra().any(subset.bits()))
            }
            (Comparison::Equal, Op::Binary(Binary::Union | Binary::Difference | Binary::Override)) => {
                let new = self.relation(right, env, context)?;
                let old = self.relation(update.operands[0], env, context)?;
                Some(!self.relations().equal(&new.0, &old.0))
            }
            _ => None,
        })
    }

    fn rely_on_list(
        &mut self,
        and: bool,
        operands: &[TermId],
        env: &mut Env,
        context: Context,
        relied: Relied<A::Bit>,
        found: &mut Reliance<A::Bit>,
    ) -> Outcome<()> {
        // One operand is enough to give the list this value. For the other value, each must have it.
        let enough = !and;
        let context = context.under_list(and);
        let Some(settled) = relied[usize::from(enough)] else {
            return operands.iter().try_for_each(|&operand| self.rely(operand, env, context, relied, found));
        };
        let settles =
            |&operand: &TermId| self.formula(operand, env, context).map(|bit| if enough { bit } else { !bit });
        let settles: Vec<A::Bit> = operands.iter().map(settles).collect::<Outcome<_>>()?;
        let just_one = self.algebra().at_most_one(settles.iter().copied());
        for (&operand, settles) in operands.iter().zip(settles) {
            let node = self.view.term(operand).node;
            let mut relied = relied;
            let own = self.both(Some(settled), settles);
            found.record(node, Role::Is(enough), own);
            found.record(node, Role::Decides(enough), self.both(own, just_one));
            relied[usize::from(enough)] = own;
            self.rely(operand, env, context, relied, found)?;
        }
        Ok(())
    }

    /// For the body of a quantifier at one binding, or the operand of `always` or `eventually` in one state.
    fn rely_on_one_of_many(
        &mut self,
        id: TermId,
        env: &mut Env,
        context: Context,
        (universal, present): (bool, A::Bit),
        relied: Relied<A::Bit>,
        found: &mut Reliance<A::Bit>,
    ) -> Outcome<()> {
        let mut relied = relied.map(|bit| self.both(bit, present));
        // Where `all` holds, so does each case. Where it fails, only the cases that fail are relied on.
        let by_one = usize::from(!universal);
        if relied[by_one].is_some() && self.is_worth_entering(id, found) {
            let truth = self.formula(id, env, context)?;
            relied[by_one] = self.both(relied[by_one], if universal { !truth } else { truth });
        }
        self.rely(id, env, context, relied, found)
    }

    fn rely_on_bindings(
        &mut self,
        quantifier: Quantifier,
        term: &Term,
        env: &mut Env,
        context: Context,
        relied @ [fails, holds]: Relied<A::Bit>,
        found: &mut Reliance<A::Bit>,
    ) -> Outcome<()> {
        let (reached, (decls, body)) = (self.either_way(relied), term.binder());
        let mut visit = |this: &mut Self, env: &mut Env, present: A::Bit, context: Context| {
            let bound = this.both(reached, present);
            found.record(term.node, Role::Binds, bound);
            let mut case =
                |universal, relied| this.rely_on_one_of_many(body, env, context, (universal, present), relied, found);
            match quantifier {
                Quantifier::All => case(true, relied)?,
                Quantifier::Some => case(false, relied)?,
                Quantifier::No => case(false, [holds, fails])?,
                _ => case(false, [reached; 2])?,
            }
            Ok(true)
        };
        if self.is_first_order(term) {
            self.each_binding(term, env, context, &mut visit)?;
        } else if self.algebra().has_solver() {
            let present = self.choose_bindings(term.op, decls, env, context)?;
            visit(self, env, present, inside(term.op, context).uncached())?;
        }
        // A quantifier with no binding at all is listed too.
        found.record(term.node, Role::Binds, Some(A::Bit::FALSE));
        Ok(())
    }
}
