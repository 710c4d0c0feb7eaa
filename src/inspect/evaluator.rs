//! Evaluates terms in one instance.

use smol_str::SmolStr;

use super::{NamedInstance, Reading};
use crate::logic::Bit as _;
use crate::logic::{Atom, Clock, Env, Eval, Interpreter, Lane, Lanes, Stop, Tuple, Value};
use crate::model::{Flags, FuncId, Op, TermId, Traits, View};
use crate::syntax::{Kind, Mult, Quantifier, deeper};

/// The variables in reach, and the state.
#[derive(Clone, Default)]
pub struct Scope {
    env: Env,
    pub slots: Vec<Slot>,
    pub state: usize,
}

#[derive(Clone, Debug)]
pub struct Slot {
    pub name: SmolStr,
    /// It is empty for a `let` of a formula.
    pub value: Vec<Tuple>,
    pub shown: String,
    pub arity: usize,
    /// Its value is a relation, and the same in every state.
    pub is_fixed: bool,
    /// What a `let` says that it is.
    pub definition: Option<TermId>,
}

impl Scope {
    pub fn at(state: usize) -> Scope {
        Scope { state, ..Scope::default() }
    }

    pub fn moved_to(&self, state: usize) -> Scope {
        Scope { state, ..self.clone() }
    }

    /// The variables that a term reads.
    pub fn used_by(&self, view: View, term: TermId) -> impl Iterator<Item = &Slot> + use<'_> {
        let free = view.traits(term).free;
        self.slots.iter().enumerate().filter(move |&(slot, _)| free & Traits::slot_bit(slot) != 0).map(|(_, slot)| slot)
    }
}

/// One variable of a binder.
pub struct Variable {
    pub name: SmolStr,
    decl: TermId,
    /// How many variables just before it must differ from it.
    apart: usize,
}

/// Gets each scope in turn, and says whether to go on.
pub type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Evaluator<'a>, &Scope) -> Result<bool, Stop>;

pub struct Evaluator<'a> {
    eval: Eval<'a, Lanes<1>>,
    pub view: View<'a>,
    pub named: &'a NamedInstance,
    clock: &'a Clock,
}

pub fn with_evaluator<T>(
    named: &NamedInstance,
    view: View,
    clock: &Clock,
    work: impl FnOnce(&mut Evaluator) -> Result<T, Stop>,
) -> Result<T, Stop> {
    let (instance, semantics) = (&*named.instance, named.suite.settings.semantics);
    let mut interpreter = Interpreter::of_instances(view.model, instance.scopes.clone(), &[instance], semantics)?;
    work(&mut Evaluator { eval: interpreter.eval(view, clock), view, named, clock })
}

impl<'a> Evaluator<'a> {
    pub fn tuples(&mut self, term: TermId, scope: &Scope) -> Result<Vec<Tuple>, Stop> {
        let matrix = self.eval.relation_at(term, &mut scope.env.clone(), scope.state)?;
        Ok(self.eval.frame().tuples(&matrix, |lane| lane.get(0)))
    }

    /// `None` for a formula that only a solver can tell, since it quantifies over relations.
    pub fn truth(&mut self, term: TermId, scope: &Scope) -> Result<Option<bool>, Stop> {
        match self.eval.value_at(term, &mut scope.env.clone(), scope.state) {
            Ok(Value::Truth(lane)) => Ok(Some(lane.get(0))),
            Ok(_) | Err(Stop::Error(_)) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// Whether a closed formula may hold in some trace that begins with this one's states up to `last`.
    pub fn may_hold(&mut self, term: TermId, last: usize) -> Result<bool, Stop> {
        match self.eval.may_be(term, true, &Env::default(), 0, last) {
            Err(Stop::Error(_)) => Ok(true),
            lane => Ok(lane?.get(0)),
        }
    }

    pub fn overflows(&mut self, term: TermId, scope: &Scope) -> Result<bool, Stop> {
        Ok(match self.eval.value_at(term, &mut scope.env.clone(), scope.state)? {
            Value::Truth(_) => false,
            Value::Relation(_, overflow) | Value::Integer(_, overflow) => overflow.bit.get(0),
        })
    }

    pub fn show(&mut self, term: TermId, scope: &Scope) -> Result<String, Stop> {
        if let Value::Truth(lane) = self.eval.value_at(term, &mut scope.env.clone(), scope.state)? {
            return Ok(lane.get(0).to_string());
        }
        Ok(self.named.set(&self.tuples(term, scope)?) + if self.overflows(term, scope)? { " (overflowed)" } else { "" })
    }

    /// ` for v = Visitor0 in state 2`, with only the variables that the term reads.
    pub fn circumstances(&self, term: TermId, scope: &Scope) -> String {
        let bindings = equations(scope.used_by(self.view, term));
        let bindings = if bindings.is_empty() { bindings } else { format!(" for {bindings}") };
        if self.named.instance.states.len() > 1 { format!("{bindings} in state {}", scope.state) } else { bindings }
    }

    /// A term's value, and for a quantified formula the binding that decides it. `names` are for variables that
    /// the model's text does not have.
    pub fn read(&mut self, mut term: TermId, scope: &Scope, names: &[SmolStr]) -> Result<Reading, Stop> {
        let value = self.show(term, scope)?;
        while let (Op::And, &[only]) = (self.view.term(term).op, &self.view.term(term).operands[..]) {
            term = only;
        }
        let (term, mut witness) = (self.view.term(term), None);
        let wanted = match (term.op, &*value) {
            (Op::Quantified(Quantifier::All, _), "false") => Some(false),
            (Op::Quantified(Quantifier::Some | Quantifier::One, _), "true") => Some(true),
            (Op::Quantified(Quantifier::No, _), "false") => Some(true),
            _ => None,
        };
        if let Some(wanted) = wanted {
            let (decls, body) = term.binder();
            let mut variables = self.variables(decls);
            variables.iter_mut().zip(names).for_each(|(variable, name)| variable.name = name.clone());
            self.each_binding(&variables, scope, false, &mut |evaluator, inner| {
                witness = (evaluator.truth(body, inner)? == Some(wanted))
                    .then(|| equations(&inner.slots[scope.slots.len()..]));
                Ok(witness.is_none())
            })?;
        }
        Ok(Reading { value, witness, cases: Vec::new() })
    }

    /// Whether a value from outside is made of atoms that the instance has.
    pub fn knows(&self, value: &[Tuple]) -> bool {
        value.iter().flatten().all(|atom| !matches!(atom, Atom::Of(..)) || self.named.atoms.contains_key(atom))
    }

    pub fn bind(&mut self, scope: &mut Scope, name: &SmolStr, arity: usize, value: &[Tuple]) {
        let mut cells: Vec<u64> = value.iter().map(|tuple| self.eval.frame().universe.pack(tuple)).collect();
        cells.sort_unstable();
        let matrix = crate::logic::Matrix::new(arity as u8, cells.into_iter().map(|cell| (cell, Lane::TRUE)));
        self.eval.bind(&mut scope.env, matrix);
        let shown = self.named.set(value);
        scope.slots.push(Slot {
            name: name.clone(),
            value: value.to_vec(),
            shown,
            arity,
            is_fixed: true,
            definition: None,
        });
    }

    /// The scope that `slots` were of in another instance, with each `let` worked out afresh. `None` if this instance
    /// lacks one of their atoms, or an argument may have another value here.
    pub fn scope_like(&mut self, slots: &[Slot], state: usize) -> Result<Option<Scope>, Stop> {
        let mut scope = Scope::at(state);
        for slot in slots {
            match slot.definition {
                Some(term) => {
                    let outer = scope.clone();
                    self.bind_term(&mut scope, slot.name.clone(), term, &outer)?;
                }
                None if slot.is_fixed && self.knows(&slot.value) => {
                    self.bind(&mut scope, &slot.name, slot.arity, &slot.value)
                }
                None => return Ok(None),
            }
        }
        Ok(Some(scope))
    }

    /// Binds an argument, or the value of a `let`, that is written in `outer`.
    fn bind_term(&mut self, scope: &mut Scope, name: SmolStr, term: TermId, outer: &Scope) -> Result<(), Stop> {
        let value = if self.view.term(term).ty.is_formula() { Vec::new() } else { self.tuples(term, outer)? };
        let ty = &self.view.term(term).ty;
        let is_fixed = !ty.is_formula()
            && !self.view.traits(term).flags.contains(Flags::VARYING)
            && outer.used_by(self.view, term).all(|slot| slot.is_fixed);
        let shown = self.show(term, outer)?;
        scope.slots.push(Slot { name, value, shown, arity: ty.arity().max(1), is_fixed, definition: None });
        self.eval.bind_term(&mut scope.env, term, &mut outer.env.clone())
    }

    pub fn inside_call(&mut self, func: FuncId, call: TermId, outer: &Scope) -> Result<Scope, Stop> {
        let (model, mut inner) = (self.view.model, Scope::at(outer.state));
        for ((name, _), &argument) in model[func].parameters.iter().zip(&model[call].operands) {
            self.bind_term(&mut inner, name.clone(), argument, outer)?;
        }
        Ok(inner)
    }

    /// The scope of each value of a `let`, and then that of its body.
    pub fn inside_let(&mut self, id: TermId, outer: &Scope) -> Result<Vec<Scope>, Stop> {
        let (model, mut inner, mut scopes) = (self.view.model, outer.clone(), Vec::new());
        let mut names = model.ast[model[id].node].children.iter().filter_map(|&child| match &model.ast[child].kind {
            Kind::Binding(name) => Some(name.text.clone()),
            _ => None,
        });
        for &value in model[id].binder().0 {
            let before = inner.clone();
            self.bind_term(&mut inner, names.next().unwrap_or("_".into()), value, &before)?;
            inner.slots[before.slots.len()].definition = Some(value);
            scopes.push(before);
        }
        scopes.push(inner);
        Ok(scopes)
    }

    pub fn variables(&self, decls: &[TermId]) -> Vec<Variable> {
        let (ast, mut variables) = (&self.view.model.ast, Vec::new());
        for &decl in decls {
            let term = self.view.term(decl);
            let Op::Decl { count, disjoint } = term.op else { continue };
            // The checker makes up a declaration of `this` for a field, and gives it the field's node.
            let is_written = term.node.index() < ast.len()
                && ast[term.node].parent.is_some_and(|parent| !matches!(ast[parent].kind, Kind::Sig(_)));
            let names = match is_written.then(|| &ast[term.node].kind) {
                Some(Kind::Decl(written)) => &written.names[..],
                _ => &[],
            };
            variables.extend((0..usize::from(count)).map(|position| Variable {
                name: names.get(position).map_or("this".into(), |name| name.text.clone()),
                decl,
                apart: if disjoint { position } else { 0 },
            }));
        }
        variables
    }

    /// Visits each way to bind variables, until told to stop. With `as_solved`, a variable for which the solver
    /// chose a value has just that. One that ranges over sets has no other.
    pub fn each_binding(
        &mut self,
        variables: &[Variable],
        scope: &Scope,
        as_solved: bool,
        visit: Visit<'_, 'a>,
    ) -> Result<bool, Stop> {
        self.clock.check()?;
        let Some((variable, rest)) = variables.split_first() else { return visit(self, scope) };
        let decl = self.view.term(variable.decl);
        let bound = self.view.term(decl.operands[0]);
        let possible = self.tuples(decl.operands[0], scope)?;
        let chosen = self.named.instance.witnesses.iter().filter(|(name, node, value)| {
            as_solved
                && (name, *node) == (&variable.name, decl.node)
                && value.iter().all(|tuple| possible.contains(tuple))
        });
        let mut values: Vec<Vec<Tuple>> = chosen.map(|(.., value)| value.clone()).collect();
        if values.is_empty() && bound.op == Op::Mult(Mult::One) {
            values = possible.into_iter().map(|tuple| vec![tuple]).collect();
        }
        for value in values {
            let (mut inner, earlier) = (scope.clone(), &scope.slots[scope.slots.len() - variable.apart..]);
            if !value.is_empty() && earlier.iter().any(|other| other.value == value) {
                continue;
            }
            self.bind(&mut inner, &variable.name, bound.ty.arity(), &value);
            if !deeper(|| self.each_binding(rest, &inner, as_solved, visit))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// `n = a, m = b`.
pub fn equations<'s>(slots: impl IntoIterator<Item = &'s Slot>) -> String {
    slots.into_iter().map(|slot| format!("{} = {}", slot.name, slot.shown)).collect::<Vec<_>>().join(", ")
}
