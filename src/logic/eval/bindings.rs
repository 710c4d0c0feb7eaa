//! What variables stand for.
//!
//! An argument or a `let` is a substitution: it is read in the state, and under the polarity, of each use. Where
//! neither can matter it is evaluated at once, and equal values share one binding, and so their cached results.

use smallvec::SmallVec;

use super::{Context, Eval, Key, Outcome, Overflow, Value};
use crate::logic::{Algebra, Bit, Matrix};
use crate::model::{Flags, FuncId, Op, Term, TermId, Traits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Binding {
    /// An atom's number, or past the atoms an index into a cache's `bound`.
    id: u32,
    flags: Flags,
    /// 0, unless it depends on variables declared over `Int` itself. Then twice the depth of the innermost, plus 1
    /// if that one is universal: an overflow passes over a universal binding, and spoils any other.
    pub rank: u8,
}

impl Binding {
    /// A variable that has no value yet.
    pub fn variable(rank: u8, skolemized: bool) -> Binding {
        Binding { id: 0, flags: if skolemized { Flags::SKOLEM } else { Flags::empty() }, rank }
    }

    pub fn chosen_if(self, is_chosen: bool) -> Binding {
        if is_chosen { Binding { flags: self.flags | Flags::CHOSEN, ..self } } else { self }
    }

    pub fn with_atom(self, atom: u64) -> Binding {
        Binding { id: atom as u32, ..self }
    }
}

#[derive(Clone)]
pub(super) enum Bound<B> {
    Value(Value<B>),
    Thunk { term: TermId, env: Env, calls: u32 },
}

/// The binding of each slot. It is good for one [`Eval`].
#[derive(Clone, Default)]
pub struct Env(pub(super) SmallVec<[Binding; 8]>);

impl Env {
    pub(super) fn used(&self, free: u64) -> impl Iterator<Item = Binding> + '_ {
        let mut near = free & (u64::MAX >> 1);
        let far = self.0.get(63..).filter(|_| near != free).unwrap_or_default();
        let near = std::iter::from_fn(move || {
            let slot = (near != 0).then(|| near.trailing_zeros() as usize)?;
            near &= near - 1;
            Some(self.0[slot])
        });
        near.chain(far.iter().copied())
    }

    pub(super) fn atom_at(&self, slot: usize, atoms: u32) -> Option<u32> {
        Some(self.0[slot].id).filter(|&id| id < atoms)
    }
}

/// A term's traits, with those of the bindings that it reads.
pub(super) struct Dependence {
    pub free: u64,
    pub flags: Flags,
    pub rank: u8,
}

impl<A: Algebra> Eval<'_, A> {
    pub(super) fn dependence(&self, term: TermId, env: &Env) -> Dependence {
        let traits = self.view.traits(term);
        let free = traits.free & Traits::slots_below(env.0.len());
        let start = Dependence { free, flags: traits.flags | self.assumed, rank: 0 };
        env.used(free).fold(start, |all, binding| Dependence {
            free,
            flags: all.flags | binding.flags,
            rank: all.rank.max(binding.rank),
        })
    }

    /// Gives the next slot a value.
    pub fn bind(&mut self, env: &mut Env, value: Matrix<A::Bit>) {
        env.0.push(self.intern(Value::Relation(value, Overflow::NONE), Binding::variable(0, false)));
    }

    /// Like [`bind`](Self::bind), for a value that comes from a command's own existential variables.
    pub fn bind_witness(&mut self, env: &mut Env, value: Matrix<A::Bit>) {
        env.0.push(self.intern(Value::Relation(value, Overflow::NONE), Binding::variable(0, true)));
    }

    /// Gives the next slot an argument or the value of a `let`, whose own variables are in `outer`.
    pub fn bind_term(&mut self, env: &mut Env, term: TermId, outer: &mut Env) -> Outcome<()> {
        env.0.push(self.substitute(term, outer, self.root(term))?);
        Ok(())
    }

    pub(super) fn intern(&mut self, value: Value<A::Bit>, variable: Binding) -> Binding {
        let overflows = match &value {
            Value::Truth(_) => false,
            Value::Relation(matrix, overflow) => {
                if let (1, &[(atom, bit)]) = (matrix.arity, matrix.cells())
                    && bit == A::Bit::TRUE
                    && *overflow == Overflow::NONE
                {
                    return variable.with_atom(atom);
                }
                overflow.bit != A::Bit::FALSE
            }
            Value::Integer(_, overflow) => overflow.bit != A::Bit::FALSE,
        };
        let interpreter = &mut *self.interpreter;
        let index = *interpreter.values.entry(value).or_insert_with_key(|value| {
            interpreter.caches[0].bound.push(Bound::Value(value.clone()));
            interpreter.caches[0].bound.len() as u32 - 1
        });
        let flags = if overflows { variable.flags | Flags::ARITHMETIC } else { variable.flags };
        Binding { id: interpreter.frame.universe.size + index, flags, ..variable }
    }

    pub(super) fn substitute(&mut self, term: TermId, env: &mut Env, context: Context) -> Outcome<Binding> {
        if let Op::Variable(slot) = self.view.term(term).op {
            return Ok(env.0[usize::from(slot)]);
        }
        let Dependence { free, flags, rank } = self.dependence(term, env);
        if !flags.contains(Flags::VARYING) && !self.is_sensitive(flags) {
            let value = self.value(term, env, context)?;
            let variable = Binding::variable(rank, flags.contains(Flags::SKOLEM));
            return Ok(self.intern(value, variable.chosen_if(flags.contains(Flags::CHOSEN))));
        }
        let key = Key { term, context: context.calls.into(), bindings: env.used(free).collect() };
        let cache = &mut self.interpreter.caches[usize::from(flags.contains(Flags::CHANGED))];
        let index = *cache.thunks.entry(key).or_insert_with(|| {
            cache.bound.push(Bound::Thunk { term, env: env.clone(), calls: context.calls });
            cache.bound.len() as u32 - 1
        });
        Ok(Binding { id: self.interpreter.frame.universe.size + index, flags, rank })
    }

    pub(super) fn read(&mut self, binding: Binding, context: Context) -> Outcome<Value<A::Bit>> {
        let Some(index) = binding.id.checked_sub(self.interpreter.frame.universe.size) else {
            return Ok(Value::Relation(self.interpreter.atoms[binding.id as usize].clone(), Overflow::NONE));
        };
        match self.interpreter.caches[usize::from(binding.flags.contains(Flags::CHANGED))].bound[index as usize].clone()
        {
            Bound::Value(value) => Ok(value),
            Bound::Thunk { term, mut env, calls } => {
                self.value(term, &mut env, Context { calls, ..context.uncached() })
            }
        }
    }

    /// Binds the values of a `let` and returns its body. The caller drops the bindings.
    pub(super) fn enter_let(&mut self, term: &Term, env: &mut Env, context: Context) -> Outcome<TermId> {
        let (values, body) = term.binder();
        for &value in values {
            let binding = self.substitute(value, env, context)?;
            env.0.push(binding);
        }
        Ok(body)
    }

    /// The environment and context of a call's body; `None` once recursion has been unrolled as far as allowed.
    pub(super) fn enter_call(
        &mut self,
        func: FuncId,
        call: &Term,
        env: &mut Env,
        context: Context,
    ) -> Outcome<Option<(Env, Context)>> {
        let mut context = context;
        let arguments = call.operands.iter().map(|&argument| self.substitute(argument, env, context));
        let arguments = Env(arguments.collect::<Outcome<_>>()?);
        if self.view.model.is_recursive(func) {
            let stacks = &mut self.interpreter.call_stacks;
            let below = |stack: u32| stack.checked_sub(1).map(|index| stacks[index as usize]);
            let depth = std::iter::successors(below(context.calls), |&(_, rest)| below(rest))
                .filter(|call| call.0 == func)
                .count();
            match self.interpreter.semantics.unroll {
                None if depth > 0 => return Err(recursion(self.view.model, func)),
                Some(most) if depth > usize::from(most) => return Ok(None),
                _ => {}
            }
            let known = stacks.iter().position(|&stack| stack == (func, context.calls));
            context.calls = 1 + known.unwrap_or_else(|| {
                stacks.push((func, context.calls));
                stacks.len() - 1
            }) as u32;
        }
        Ok(Some((arguments, context.uncached())))
    }
}

pub fn recursion(model: &crate::model::Model, func: FuncId) -> crate::logic::Stop {
    let message = format!("`{}` calls itself", model[func].name);
    let span = model.ast[model[func].node].span;
    crate::source::Diagnostic::error(span, message)
        .note(model.advice_on_recursion(func))
        .note("recursion is an error unless `--unroll N` bounds its depth")
        .into()
}
