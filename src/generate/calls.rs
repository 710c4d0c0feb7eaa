//! Calls with unknown arguments, and instances that a test can spell out, as gates.

use super::Vocabulary;
use crate::logic::{Algebra, Bit, Circuit, Clock, Env, Eval, Gate, Matrix, Shape, Stop, Value, Witness};
use crate::model::{Flags, FuncId, Op, TermId, View};
use crate::solve::{Query, Solution, Space, Symmetry};
use crate::syntax::Mult;

/// Which of many solutions is wanted.
#[derive(Clone, Copy)]
pub enum Preference {
    /// One from which no atom or tuple can go.
    Smallest,
    /// One near a random instance, drawn from this seed.
    Random(u64),
}

/// A predicate or function, and the state in which it is called.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Callee {
    pub func: FuncId,
    pub time: usize,
}

#[derive(Clone)]
pub struct Arguments {
    pub values: Vec<Witness<Gate>>,
    /// They are as declared, and a test can name their atoms.
    pub fit: Gate,
}

/// A space, in which formulas of any view can be compared.
pub struct Comparison<'a> {
    pub space: &'a mut Space,
    pub vocabulary: &'a Vocabulary,
}

impl Comparison<'_> {
    /// No relation that a test gives holds an atom that it cannot name.
    fn is_nameable(&mut self, view: View) -> Gate {
        let model = view.model;
        let vocabulary = self.vocabulary;
        let mut written = Vec::new();
        for state in &self.space.frame().states {
            let sigs = model.sig_ids().filter(|&sig| model[sig].is_subset() && vocabulary.sig(sig).is_some());
            written.extend(sigs.map(|sig| state.sigs[sig.index()].clone()));
            let fields = model.field_ids().filter(|&id| vocabulary.field(id).is_some_and(|field| !field.drops_owner));
            written.extend(fields.map(|field| state.fields[field.index()].clone()));
        }
        self.can_name(&written)
    }

    pub fn circuit(&mut self) -> &mut Circuit {
        self.space.circuit()
    }

    pub fn can_name(&mut self, relations: &[Matrix<Gate>]) -> Gate {
        let universe = &self.space.frame().universe;
        let mut hidden = Vec::new();
        for relation in relations {
            let is_hidden =
                |tuple| !universe.unpack(tuple, relation.arity).iter().all(|&a| self.vocabulary.can_name(a));
            hidden.extend(relation.cells().iter().filter(|cell| is_hidden(cell.0)).map(|cell| cell.1));
        }
        !self.circuit().any(hidden)
    }

    /// Whether each of `formulas` holds.
    pub fn hold(
        &mut self,
        view: View,
        formulas: impl IntoIterator<Item = TermId>,
        clock: &Clock,
    ) -> Result<Vec<Gate>, Stop> {
        let mut eval = self.space.interpreter().eval(view, clock);
        formulas.into_iter().map(|formula| eval.holds(formula, &mut Env::default())).collect()
    }

    /// Unknown arguments within the parameters' bounds.
    pub fn arguments(&mut self, view: View, callee: Callee, clock: &Clock) -> Result<Arguments, Stop> {
        let model = view.model;
        let mut eval = self.space.interpreter().eval(view, clock);
        let mut env = Env::default();
        let mut matrices = Vec::new();
        let mut each = Vec::new();
        for decl in model[callee.func].declarations.iter().map(|&decl| &model[decl]) {
            let Op::Decl { count, disjoint } = decl.op else { continue };
            let possible = eval.relation_at(decl.operands[0], &mut env, callee.time)?;
            let first = matrices.len();
            let circuit = eval.algebra();
            for _ in 0..count {
                let unknown = |&(tuple, _): &(u64, Gate)| (tuple, circuit.unknown().unwrap_or(Gate::FALSE));
                let value = Matrix::new(possible.arity, possible.cells().iter().map(unknown));
                each.extend(value.bits().zip(possible.bits()).map(|(chosen, there)| circuit.implies(chosen, there)));
                let mult = if let Op::Mult(mult) = model[decl.operands[0]].op { mult } else { Mult::Set };
                each.extend(matches!(mult, Mult::One | Mult::Some).then(|| circuit.any(value.bits())));
                each.extend(matches!(mult, Mult::One | Mult::Lone).then(|| circuit.at_most_one(value.bits())));
                matrices.push(value);
            }
            for &(tuple, _) in possible.cells().iter().filter(|_| disjoint) {
                each.push(circuit.at_most_one(matrices[first..].iter().map(|value| value.get(tuple))));
            }
            matrices[first..].iter().for_each(|value| eval.bind(&mut env, value.clone()));
        }
        each.push(self.can_name(&matrices));
        let func = &model[callee.func];
        let witness =
            |(value, (name, _)): (_, &(smol_str::SmolStr, _))| Witness { name: name.clone(), node: func.node, value };
        let values = matrices.into_iter().zip(&func.parameters).map(witness).collect();
        Ok(Arguments { values, fit: self.circuit().all(each) })
    }

    /// Whether a predicate holds, and whether it fails. Where arithmetic overflows it may do neither.
    pub fn truth(
        &mut self,
        view: View,
        callee: Callee,
        arguments: &Arguments,
        clock: &Clock,
    ) -> Result<[Gate; 2], Stop> {
        let body = view.model[callee.func].body;
        let mut eval = self.space.interpreter().eval(view, clock);
        let env = &mut arguments.bind(&mut eval);
        let holds = match callee.time {
            0 => eval.holds(body, env)?,
            time => match eval.value_at(body, env, time)? {
                Value::Truth(holds) => holds,
                _ => Gate::FALSE,
            },
        };
        let is_plain = callee.time == 0 && !view.traits(body).flags.contains(Flags::HIGHER_ORDER);
        Ok([holds, if is_plain { eval.fails(body, env)? } else { !holds }])
    }

    /// A function's value, and whether it is free of overflow.
    pub fn value(
        &mut self,
        view: View,
        callee: Callee,
        arguments: &Arguments,
        clock: &Clock,
    ) -> Result<(Matrix<Gate>, Gate), Stop> {
        let body = view.model[callee.func].body;
        let mut eval = self.space.interpreter().eval(view, clock);
        let env = &mut arguments.bind(&mut eval);
        let overflows = match eval.value_at(body, env, callee.time)? {
            Value::Relation(_, overflow) | Value::Integer(_, overflow) => overflow.bit,
            Value::Truth(_) => Gate::FALSE,
        };
        Ok((eval.relation_at(body, env, callee.time)?, !overflows))
    }

    /// A solution of the declarations and a query.
    pub fn solve(
        &mut self,
        view: View,
        query: Query,
        preference: Preference,
        clock: &Clock,
    ) -> Result<Option<Solution>, Stop> {
        let query = query.and(self.is_nameable(view));
        let wishes = self.wishes(&query.witnesses, preference);
        self.space.nearest(&query, &wishes, Symmetry::Broken, clock)
    }

    /// What the preference would have of each atom, then of each tuple.
    fn wishes(&mut self, witnesses: &[Witness<Gate>], preference: Preference) -> Vec<Gate> {
        let interpreter = &*self.space.interpreter();
        let states = &interpreter.frame.states;
        let sigs = states.iter().flat_map(|state| &state.sigs);
        let others = states.iter().flat_map(|state| &state.fields).chain(witnesses.iter().map(|found| &found.value));
        let is_unknown = |&gate: &Gate| matches!(interpreter.algebra().shape(gate), Shape::Unknown);
        let mut seen = rustc_hash::FxHashSet::default();
        let mut is_new = |gate: &Gate| is_unknown(gate) && gate.node() != Gate::TRUE.node() && seen.insert(*gate);
        let atoms: Vec<Gate> = sigs.flat_map(Matrix::bits).filter(&mut is_new).collect();
        let tuples: Vec<Gate> = others.flat_map(Matrix::bits).filter(&mut is_new).collect();
        let Preference::Random(seed) = preference else {
            return atoms.into_iter().chain(tuples).map(|gate| !gate).collect();
        };
        let mut random = fastrand::Rng::with_seed(seed);
        let mut drawn = |mut gates: Vec<Gate>, least: f64| {
            let share = least + 0.45 * random.f64();
            random.shuffle(&mut gates);
            gates.into_iter().map(|gate| if random.f64() < share { gate } else { !gate }).collect::<Vec<_>>()
        };
        [drawn(atoms, 0.55), drawn(tuples, 0.1)].concat()
    }
}

impl Arguments {
    fn bind(&self, eval: &mut Eval<Circuit>) -> Env {
        let mut env = Env::default();
        self.values.iter().for_each(|argument| eval.bind(&mut env, argument.value.clone()));
        env
    }
}
