//! Evaluates terms in a frame, caching by term, free variables and context.

mod bindings;
mod conjuncts;
mod context;
mod declarations;
mod expression;
mod formula;
mod integers;
mod monitor;
mod multiplicity;
mod open;
mod quantifier;
mod reliance;
mod temporal;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use bindings::{Binding, Bound, Dependence};
pub use bindings::{Env, recursion};
pub use conjuncts::{Conjunct, Grain, Witness};
use context::Context;
pub use monitor::{Latch, Monitor};
pub use open::{Occurrence, Wanted};
pub use reliance::{Reliance, Role};

use super::forecast::Usage;
use super::matrix::Relations;
use super::memory::ensure_memory;
use super::{Algebra, Bit, Clock, Frame, Matrix, Stop};
use crate::model::{Flags, FuncId, Op, TermId, View};
use crate::syntax::{NodeId, deeper};

/// Terms evaluated between two looks at the clock.
const POLL_INTERVAL: usize = 1024;

/// Gates and tuples made between two looks at the limits, give or take one operator's.
const POLL_GROWTH: usize = 1 << 15;

/// Cached results past which an interpreter starts afresh, so that a long run of mutants keeps its memory flat.
const CACHE_LIMIT: usize = 400_000;

/// The choices that change what a model means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Semantics {
    pub allow_overflow: bool,
    /// A comparison that overflows has whichever value helps. It gives no verdict, only a way to find an overflow.
    pub excuses_overflow: bool,
    /// How often a predicate or function may call itself; without it, recursion is an error.
    pub unroll: Option<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value<B> {
    Truth(B),
    Relation(Matrix<B>, Overflow<B>),
    Integer(Rc<[B]>, Overflow<B>),
}

/// Whether the arithmetic behind a value overflowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Overflow<B> {
    pub bit: B,
    /// The [`rank`](Binding::rank) of the innermost integer variable that the arithmetic read.
    rank: u8,
}

impl<B: Bit> Overflow<B> {
    const NONE: Self = Overflow { bit: B::FALSE, rank: 0 };
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    term: TermId,
    context: u64,
    bindings: SmallVec<[Binding; 3]>,
}

struct Cache<B> {
    results: FxHashMap<Key, Value<B>>,
    bound: Vec<Bound<B>>,
    thunks: FxHashMap<Key, u32>,
}

impl<B> Default for Cache<B> {
    fn default() -> Self {
        Cache { results: FxHashMap::default(), bound: Vec::new(), thunks: FxHashMap::default() }
    }
}

/// A frame, with all that has been computed in it. It outlives overlays: what they do not change stays cached.
pub struct Interpreter<A: Algebra> {
    pub(super) relations: Relations<A>,
    pub frame: Frame<A::Bit>,
    semantics: Semantics,
    /// Values matter only where the declarations hold.
    pub(super) trusts_declarations: bool,
    /// For what no overlay changes, and for what the current one does.
    caches: [Cache<A::Bit>; 2],
    values: FxHashMap<Value<A::Bit>, u32>,
    atoms: Vec<Matrix<A::Bit>>,
    /// Each is a recursive call and the index of the stack below it, plus one.
    call_stacks: Vec<(FuncId, u32)>,
    /// The unknowns of witnesses, by declaration, occurrence and tuple. Mutants reuse them, and so share gates.
    witness_bits: FxHashMap<(NodeId, u32, u64), A::Bit>,
}

impl<A: Algebra> Interpreter<A> {
    pub(super) fn new(relations: Relations<A>, frame: Frame<A::Bit>, semantics: Semantics) -> Self {
        let atoms = (0..frame.universe.size).map(|atom| Matrix::singleton(1, atom.into())).collect();
        Interpreter {
            relations,
            frame,
            semantics,
            trusts_declarations: false,
            caches: Default::default(),
            values: FxHashMap::default(),
            atoms,
            call_stacks: Vec::new(),
            witness_bits: FxHashMap::default(),
        }
    }

    pub fn algebra(&self) -> &A {
        &self.relations.algebra
    }

    pub fn algebra_mut(&mut self) -> &mut A {
        &mut self.relations.algebra
    }

    /// The union of cells in any order.
    pub fn matrix(&mut self, arity: u8, cells: impl IntoIterator<Item = (u64, A::Bit)>) -> Matrix<A::Bit> {
        self.relations.collect(arity, cells)
    }

    /// Starts on one question. An overlay that adds or removes `var` needs an interpreter made for it.
    pub fn eval<'a>(&'a mut self, view: View<'a>, clock: &'a Clock) -> Eval<'a, A> {
        let changed = &mut self.caches[1];
        changed.results.clear();
        changed.bound.clear();
        changed.thunks.clear();
        if self.caches[0].results.len() + self.values.len() > CACHE_LIMIT {
            (self.caches[0], self.values) = Default::default();
        }
        let assumed = if view.changes_mutability() { Flags::VARYING } else { Flags::empty() };
        let (earlier_requests, polled_at) = (self.algebra().requests(), self.relations.work());
        Eval {
            interpreter: self,
            view,
            clock,
            assumed,
            evaluations: 0,
            earlier_requests,
            polled_at,
            occurrences: FxHashMap::default(),
            monitor: None,
        }
    }

    pub(super) fn check(&self, clock: &Clock) -> Result<(), Stop> {
        let values = self.remembered();
        // A table that is nearly full will move to one of twice the size.
        let tables = self.caches.iter().map(|cache| &cache.results);
        let moving = tables.filter(|table| table.len() + 2 * POLL_INTERVAL > table.capacity()).map(|table| table.len());
        let entry = size_of::<(Key, Value<A::Bit>)>();
        let growth = (moving.sum::<usize>() * 5 / 2 + self.values.len() * 2) * entry + values * 8;
        check(Usage::new(self.algebra().size(), 0, values), growth + self.relations.next_need(), clock)
    }

    fn remembered(&self) -> usize {
        self.caches.iter().map(|cache| cache.results.len()).sum()
    }
}

/// Whether a translation may go on, and take up to `need` more bytes before it asks again.
fn check(usage: Usage, need: usize, clock: &Clock) -> Result<(), Stop> {
    usage.check()?;
    clock.make_room(usage.size())?;
    ensure_memory(need)?;
    clock.check()
}

pub struct Eval<'a, A: Algebra> {
    interpreter: &'a mut Interpreter<A>,
    view: View<'a>,
    clock: &'a Clock,
    /// Flags that every term is taken to have.
    assumed: Flags,
    evaluations: usize,
    earlier_requests: usize,
    /// The [work](Relations::work) at the last look at the limits.
    polled_at: usize,
    /// How often each declaration has had witnesses so far.
    occurrences: FxHashMap<NodeId, u32>,
    /// While it is there, temporal operators go to it, and not round the frame's loop.
    monitor: Option<Monitor<A::Bit>>,
}

type Outcome<T> = Result<T, Stop>;

type Relation<B> = (Matrix<B>, Overflow<B>);

impl<A: Algebra> Eval<'_, A> {
    pub fn algebra(&mut self) -> &mut A {
        &mut self.interpreter.relations.algebra
    }

    fn relations(&mut self) -> &mut Relations<A> {
        &mut self.interpreter.relations
    }

    /// How many terms have been evaluated or looked up so far.
    pub fn evaluations(&self) -> usize {
        self.evaluations
    }

    pub fn frame(&self) -> &Frame<A::Bit> {
        &self.interpreter.frame
    }

    fn root(&self, term: TermId) -> Context {
        Context::root(self.view.traits(term).past)
    }

    /// Whether a formula holds at the start of the trace, as a fact or as part of a command's goal.
    pub fn holds(&mut self, formula: TermId, env: &mut Env) -> Outcome<A::Bit> {
        self.formula(formula, env, self.root(formula))
    }

    /// Whether a formula fails at the start of the trace, as the assertion of a `check`. Where arithmetic
    /// overflows, a formula may neither hold nor fail.
    pub fn fails(&mut self, formula: TermId, env: &mut Env) -> Outcome<A::Bit> {
        Ok(!self.formula(formula, env, self.root(formula).under_not())?)
    }

    /// The value of any term in a state, on the first lap. `env` gives its free variables.
    pub fn value_at(&mut self, term: TermId, env: &mut Env, state: usize) -> Outcome<Value<A::Bit>> {
        self.value(term, env, self.root(term).at(state, 0))
    }

    /// Like [`value_at`](Self::value_at), with an integer as the set that holds it.
    pub fn relation_at(&mut self, term: TermId, env: &mut Env, state: usize) -> Outcome<Matrix<A::Bit>> {
        Ok(self.relation(term, env, self.root(term).at(state, 0))?.0)
    }

    fn poll(&mut self) -> Outcome<()> {
        self.evaluations += 1;
        let work = self.interpreter.relations.work();
        if !self.evaluations.is_multiple_of(POLL_INTERVAL) && work - self.polled_at < POLL_GROWTH {
            return Ok(());
        }
        self.polled_at = work;
        self.usage().check()?;
        self.interpreter.check(self.clock)
    }

    fn usage(&self) -> Usage {
        let algebra = self.interpreter.algebra();
        let evaluations = self.evaluations + (algebra.requests() - self.earlier_requests);
        Usage::new(algebra.size(), evaluations, self.interpreter.remembered())
    }

    /// Whether a value can depend on the polarity of its place.
    fn is_sensitive(&self, flags: Flags) -> bool {
        flags.contains(Flags::HIGHER_ORDER)
            || flags.contains(Flags::FORMULA | Flags::ARITHMETIC) && !self.interpreter.semantics.allow_overflow
    }

    fn value(&mut self, id: TermId, env: &mut Env, context: Context) -> Outcome<Value<A::Bit>> {
        let term = self.view.term(id);
        let state = &self.interpreter.frame.states[usize::from(context.time.state)];
        match term.op {
            Op::Variable(slot) => return self.read(env.0[usize::from(slot)], context),
            Op::Sig(sig) => return Ok(Value::Relation(state.sigs[sig.index()].clone(), Overflow::NONE)),
            Op::Field(field) if !self.view.model[field].meta => {
                return Ok(Value::Relation(state.fields[field.index()].clone(), Overflow::NONE));
            }
            _ => self.poll()?,
        }
        let Dependence { free, flags, .. } = self.dependence(id, env);
        let signature = Some((free, flags & (Flags::VARYING | Flags::PAST | Flags::CHANGED)));
        if signature == context.cached_above {
            return deeper(|| self.compute(term, env, context));
        }
        let key =
            Key { term: id, context: context.key(flags, self.is_sensitive(flags)), bindings: env.used(free).collect() };
        let cache = usize::from(flags.contains(Flags::CHANGED));
        if let Some(known) = self.interpreter.caches[cache].results.get(&key) {
            return Ok(known.clone());
        }
        let value = deeper(|| self.compute(term, env, Context { cached_above: signature, ..context }))?;
        self.interpreter.caches[cache].results.insert(key, value.clone());
        Ok(value)
    }

    fn formula(&mut self, id: TermId, env: &mut Env, context: Context) -> Outcome<A::Bit> {
        match self.value(id, env, context)? {
            Value::Truth(bit) => Ok(bit),
            _ => Err(self.refuse(id, "a formula belongs here")),
        }
    }

    fn relation(&mut self, id: TermId, env: &mut Env, context: Context) -> Outcome<Relation<A::Bit>> {
        let value = self.value(id, env, context)?;
        self.as_relation(value).ok_or_else(|| self.refuse(id, "a set or a relation belongs here"))
    }

    fn refuse(&self, term: TermId, why: &str) -> Stop {
        crate::source::Diagnostic::error(self.view.span(term), why).into()
    }
}
