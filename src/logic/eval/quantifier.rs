//! Quantifiers and comprehensions: written out over the atoms, or given witnesses for a solver to choose.

use super::context::Polarity;
use super::{Binding, Context, Env, Eval, Outcome, Overflow, Value};
use crate::logic::forecast::Rounds;
use crate::logic::{Algebra, Bit, Bits, Matrix, Stop};
use crate::model::{Op, SigId, Term, TermId, Traits};
use crate::source::Diagnostic;
use crate::syntax::{Mult, Quantifier, deeper};

/// Called with the variables bound and the condition that their atoms are in the bounds. `false` stops the walk.
pub(super) type Visit<'v, E, B> = &'v mut dyn FnMut(&mut E, &mut Env, B, Context) -> Outcome<bool>;

/// Gives the value of a witness from its declaration, its position there, and what it may hold.
pub(super) type Choose<'c, E, B> = &'c mut dyn FnMut(&mut E, TermId, u16, &Matrix<B>) -> Option<Matrix<B>>;

const HIGHER_ORDER: &str = "this quantifies over all sets or relations, which cannot be skolemized here";

/// Whether a quantifier asks for some binding, once negations are pushed in.
pub(super) fn is_existential(op: Op, context: Context) -> bool {
    match op {
        Op::Quantified(Quantifier::Some, _) => context.polarity == Polarity::Positive,
        Op::Quantified(Quantifier::All | Quantifier::No, _) => context.polarity == Polarity::Negative,
        _ => false,
    }
}

/// The context of a binder's body.
pub(super) fn inside(op: Op, context: Context) -> Context {
    let context = Context { top: context.top && is_existential(op, context), ..context };
    match op {
        Op::Quantified(Quantifier::All | Quantifier::Some, _) => context,
        Op::Quantified(Quantifier::No, _) => context.under_not(),
        _ => Context { negated: false, ..context.opaque() },
    }
}

/// Gets each binding with the condition that it exists, and says whether to go on.
type Then<'a, E, B> = &'a mut dyn FnMut(&mut E, &mut Env, B) -> Outcome<bool>;

impl<A: Algebra> Eval<'_, A> {
    pub(super) fn is_first_order(&self, binder: &Term) -> bool {
        binder.binder().0.iter().all(|&decl| self.view.term(self.view.term(decl).operands[0]).op == Op::Mult(Mult::One))
    }

    /// A variable of `op` over `bound`.
    fn variable(&self, op: Op, bound: TermId, env: &Env, context: Context) -> Binding {
        let over_int =
            self.view.term(bound).operands.first().is_some_and(|&set| self.view.term(set).op == Op::Sig(SigId::INT));
        let skolemized = context.top && is_existential(op, context);
        if !over_int || skolemized {
            return Binding::variable(0, skolemized);
        }
        let universal = match op {
            Op::Quantified(Quantifier::All | Quantifier::No, _) => !context.negated,
            Op::Quantified(Quantifier::Some, _) => context.negated,
            _ => false,
        };
        let depth = env.0.iter().map(|binding| binding.rank / 2).max().unwrap_or(0).min(126) + 1;
        Binding::variable(2 * depth + u8::from(universal), false)
    }

    /// Visits each way to bind the variables of a first-order binder, in order unless that is very dear.
    pub(super) fn each_binding(
        &mut self,
        binder: &Term,
        env: &mut Env,
        context: Context,
        visit: Visit<Self, A::Bit>,
    ) -> Outcome<()> {
        self.bind_from(binder.op, binder.binder().0, env, (A::Bit::TRUE, 1), context, visit).map(drop)
    }

    /// The earlier declarations have `bindings` in all, and the one at hand exists if `present`.
    fn bind_from(
        &mut self,
        op: Op,
        decls: &[TermId],
        env: &mut Env,
        (present, bindings): (A::Bit, usize),
        context: Context,
        visit: Visit<Self, A::Bit>,
    ) -> Outcome<bool> {
        let Some((&decl, rest)) = decls.split_first() else { return visit(self, env, present, inside(op, context)) };
        let decl = self.view.term(decl);
        let Op::Decl { count, disjoint } = decl.op else { unreachable!("a binder starts with declarations") };
        let (atoms, overflow) = self.relation(decl.operands[0], env, context.opaque())?;
        // A skolemized variable is compared with its bound, and so feels its overflow.
        let present = if context.top && is_existential(op, context) {
            self.algebra().and(present, !overflow.bit)
        } else {
            present
        };
        let (first, variable) = (env.0.len(), self.variable(op, decl.operands[0], env, context));
        let new_slots = Traits::slots_below(first + usize::from(count)) & !Traits::slots_below(first.min(63));
        let context =
            Context { cached_above: context.cached_above.map(|(free, flags)| (free | new_slots, flags)), ..context };
        // On lanes most bindings exist in no instance and cost nothing, so only those that exist in all are counted.
        let has_solver = self.algebra().has_solver();
        let counted = atoms.bits().filter(|&member| has_solver || member == A::Bit::TRUE).count();
        let choices = |earlier: u16| counted.saturating_sub(if disjoint { earlier.into() } else { 0 });
        let bindings = (0..count).map(choices).fold(bindings, usize::saturating_mul);
        let names = Names { atoms: &atoms, first, end: first + usize::from(count), disjoint, variable };
        self.bind_names(&names, env, present, &mut |this, env, present| {
            this.usage().check_bindings(bindings)?;
            this.bind_from(op, rest, env, (present, bindings), context, visit)
        })
    }

    fn bind_names(
        &mut self,
        names: &Names<A::Bit>,
        env: &mut Env,
        present: A::Bit,
        then: Then<'_, Self, A::Bit>,
    ) -> Outcome<bool> {
        if env.0.len() == names.end {
            return deeper(|| then(self, env, present));
        }
        let mut rounds = Rounds::new(names.atoms.cells().len());
        while let Some(round) = rounds.next(self.usage())? {
            self.poll()?;
            let (atom, member) = names.atoms.cells()[round];
            let binding = names.variable.with_atom(atom);
            if names.disjoint && env.0[names.first..].contains(&binding) {
                continue;
            }
            let present = self.algebra().and(present, member);
            if present != A::Bit::FALSE {
                env.0.push(binding);
                let goes_on = deeper(|| self.bind_names(names, env, present, then));
                env.0.pop();
                if !goes_on? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        term: &Term,
        env: &mut Env,
        context: Context,
    ) -> Outcome<A::Bit> {
        let (decls, body) = term.binder();
        // `all` looks for a binding that makes its body false; the others for those that make it true.
        let wanted = |truth: A::Bit| if quantifier == Quantifier::All { !truth } else { truth };
        let counts = matches!(quantifier, Quantifier::One | Quantifier::Lone);
        let mut found = Bits::new();
        if self.is_first_order(term) {
            self.each_binding(term, env, context, &mut |this, env, present, context| {
                let truth = this.formula(body, env, context)?;
                found.push(this.algebra().and(present, wanted(truth)));
                Ok(counts || found.last() != Some(&A::Bit::TRUE))
            })?;
        } else if is_existential(term.op, context) {
            let first = env.0.len();
            let declared = self.bind_witnesses(term.op, decls, env, context, &mut |this, _, _, possible| {
                let cells = possible.cells().iter().map(|&(tuple, _)| Some((tuple, this.algebra().unknown()?)));
                Some(Matrix::new(possible.arity, cells.collect::<Option<Vec<_>>>()?))
            })?;
            let truth = self.formula(body, env, inside(term.op, context).uncached())?;
            env.0.truncate(first);
            found.push(self.algebra().all(declared.into_iter().chain([wanted(truth)])));
        } else {
            return Err(self.refuse_higher_order(decls[0]));
        }
        Ok(match quantifier {
            Quantifier::Some => self.algebra().any(found),
            Quantifier::All | Quantifier::No => !self.algebra().any(found),
            Quantifier::Lone => self.has(Mult::Lone, found.iter().copied()),
            _ => self.has(Mult::One, found.iter().copied()),
        })
    }

    fn refuse_higher_order(&self, declaration: TermId) -> Stop {
        let error = Diagnostic::error(self.view.span(declaration), HIGHER_ORDER);
        Diagnostic { notes: self.view.advice_on_higher_order(declaration), ..error }.into()
    }

    /// Binds each variable to a witness. Returns, for each declaration, whether its witnesses obey it.
    pub(super) fn bind_witnesses(
        &mut self,
        op: Op,
        decls: &[TermId],
        env: &mut Env,
        context: Context,
        choose: Choose<Self, A::Bit>,
    ) -> Outcome<Bits<A::Bit>> {
        let mut declared = Bits::new();
        for &id in decls {
            let Op::Decl { count, disjoint } = self.view.term(id).op else {
                unreachable!("a binder starts with declarations")
            };
            let (bound, inner) = (self.view.term(id).operands[0], context.opaque().uncached());
            let (possible, overflow) = self.relation(bound, env, inner)?;
            let mut values = Vec::new();
            let mut each = vec![if context.top { !overflow.bit } else { A::Bit::TRUE }];
            for position in 0..count {
                let value = choose(self, id, position, &possible).ok_or_else(|| self.refuse_higher_order(id))?;
                each.push(self.fits(&value, &possible, bound, env, inner)?);
                values.push(value);
            }
            if disjoint {
                each.push(self.relations().disjoint(&values));
            }
            declared.push(self.algebra().all(each));
            let variable = self.variable(op, bound, env, context).chosen_if(self.monitor.is_some());
            for value in values {
                env.0.push(self.intern(Value::Relation(value, Overflow::NONE), variable));
            }
        }
        Ok(declared)
    }

    pub(super) fn comprehension(&mut self, term: &Term, env: &mut Env, context: Context) -> Outcome<Matrix<A::Bit>> {
        let (arity, first, body) = (self.relations().arity(term.ty.arity())?, env.0.len(), term.binder().1);
        let (atoms, atom_bits) = (self.frame().universe.size, self.frame().universe.atom_bits);
        let mut cells = Vec::new();
        self.each_binding(term, env, context, &mut |this, env, present, context| {
            let columns = (first..env.0.len()).filter_map(|slot| env.atom_at(slot, atoms));
            let tuple = columns.fold(0, |tuple, atom| tuple << atom_bits | u64::from(atom));
            let truth = this.formula(body, env, context)?;
            cells.push((tuple, this.algebra().and(present, truth)));
            if cells.len().is_multiple_of(1 << 10) {
                this.relations().has_room(cells.len())?;
            }
            Ok(true)
        })?;
        Ok(self.relations().collect(arity, cells))
    }
}

/// The variables of one declaration, which take the slots from `first` to `end`.
struct Names<'a, B> {
    atoms: &'a Matrix<B>,
    first: usize,
    end: usize,
    disjoint: bool,
    variable: Binding,
}
