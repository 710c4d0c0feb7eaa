//! The relations that the Analyzer adds to an instance under a `$` name: witnesses, and functions without parameters.

use smol_str::SmolStr;

use super::NamedInstance;
use super::evaluator::{Scope, with_evaluator};
use crate::logic::{Atom, Clock, Stop, Tuple};
use crate::model::{Func, Model, ModuleId, Op, SigId, TermId, Type};
use crate::syntax::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// A variable of the test, or of something that it calls.
    TestWitness,
    FactWitness,
    Function {
        is_private: bool,
    },
}

pub struct Derived {
    /// As the Analyzer's themes have it: `$acyclic_n`, or `$roots`.
    pub label: String,
    /// As the model has it.
    pub name: SmolStr,
    pub derivation: Derivation,
    pub ty: Type,
    /// For each state.
    pub values: Vec<Vec<Tuple>>,
}

/// The Analyzer names one after the predicate that is called around it, or else after the command. It takes the facts
/// first, and adds primes to a name that is taken.
pub fn witnesses(named: &NamedInstance) -> Vec<Derived> {
    let model = named.model();
    let command = (named.test < named.suite.tests.len()).then(|| named.suite.command(named.test));
    let called = model.called_by(command.map(|command| command.goal));
    let mut all = Vec::new();
    for (name, node, value) in &named.instance.witnesses {
        let is_known = |atom: &Atom| !matches!(atom, Atom::Of(..)) || named.atoms.contains_key(atom);
        let Some(ty) = declared_type(model, *node, value).filter(|_| value.iter().flatten().all(is_known)) else {
            continue;
        };
        let paragraph = model.paragraph_of(*node);
        let is_own = command.is_some_and(|command| paragraph == command.node || Some(paragraph) == command.target);
        let callee = model.funcs.iter().find(|func| func.node == paragraph && !is_own);
        let owner = callee.map(|func| &func.name).or(command.map(|command| &command.name));
        let label = match owner.filter(|owner| !owner.contains('$')) {
            Some(owner) => format!("${owner}_{name}"),
            None => format!("${name}"),
        };
        let is_of_test = is_own || called.iter().any(|&func| model[func].node == paragraph);
        let derivation = if is_of_test { Derivation::TestWitness } else { Derivation::FactWitness };
        let values = vec![value.clone(); named.instance.states.len()];
        all.push(Derived { label, name: name.clone(), derivation, ty, values });
    }
    all.sort_by_key(|witness| witness.derivation == Derivation::TestWitness);
    for index in 0..all.len() {
        while all[..index].iter().any(|earlier| earlier.label == all[index].label) {
            all[index].label.push('\'');
        }
    }
    all
}

fn declared_type(model: &Model, node: NodeId, value: &[Tuple]) -> Option<Type> {
    let terms = (0..).map(TermId).take_while(|&id| model.has_term(id)).map(|id| &model[id]);
    let declaration = terms.filter(|term| term.node == node && matches!(term.op, Op::Decl { .. })).last();
    let declared = declaration.map(|declaration| model[declaration.operands[0]].ty.clone());
    // A module that is opened twice has two terms for the node, which may differ in type.
    let fits = |ty: &Type| value.iter().all(|tuple| has_room_for(model, ty, tuple));
    declared.filter(fits).or_else(|| Some(Type::of(&vec![SigId::UNIV; value.first()?.len()])))
}

fn has_room_for(model: &Model, ty: &Type, tuple: &Tuple) -> bool {
    let fits = |(&sig, atom): (&SigId, &Atom)| match *atom {
        Atom::Of(pool, _) => model.hierarchy().meet(sig, pool) != SigId::NONE,
        _ => sig.is_builtin(),
    };
    ty.tuples().any(|row| row.len() == tuple.len() && row.iter().zip(tuple).all(fits))
}

/// The model's own, as far as their types are wanted. One that cannot be evaluated is left out.
pub fn functions(
    named: &NamedInstance,
    is_wanted: impl Fn(&Type) -> bool,
    clock: &Clock,
) -> Result<Vec<Derived>, Stop> {
    let model = named.model();
    let is_plain = |func: &&Func| func.module == ModuleId::ROOT && func.parameters.is_empty();
    let typed = model.funcs.iter().filter(is_plain).filter_map(|func| Some((func, &model[func.result?].ty)));
    let wanted: Vec<_> = typed.filter(|(_, ty)| is_wanted(ty)).collect();
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    with_evaluator(named, model.view(), clock, |evaluator| {
        let mut all = Vec::new();
        for (func, declared) in wanted {
            let states = 0..named.instance.states.len();
            let values: Vec<_> = match states.map(|state| evaluator.tuples(func.body, &Scope::at(state))).collect() {
                Ok(values) => values,
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                Err(_) => continue,
            };
            // Nothing holds a function to its declaration.
            let is_true = values.iter().flatten().all(|tuple| has_room_for(model, declared, tuple));
            all.push(Derived {
                label: format!("${}", func.name),
                name: func.name.clone(),
                derivation: Derivation::Function { is_private: func.private },
                ty: if is_true { declared.clone() } else { model[func.body].ty.clone() },
                values,
            });
        }
        Ok(all)
    })
}
