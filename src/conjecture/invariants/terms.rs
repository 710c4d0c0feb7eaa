//! The expressions that literals are made of: the model's names, and what they give for the variables.

use super::{Language, Variable};
use crate::model::{FieldId, Flags, Func, Op, TermId, Type};
use crate::mutate::names::{Meaning, Named, globals};
use crate::syntax::build::{binary, name};
use crate::syntax::{Binary, Draft, Kind, Mult};

#[derive(Clone)]
pub(super) struct Term {
    pub draft: Draft,
    pub ty: Type,
    pub cost: usize,
    /// A bit for each variable in it.
    pub variables: u8,
    pub varies: bool,
    /// Its last column has at most one atom for each tuple of the others.
    pub is_lone: bool,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Variable(usize),
    /// The name of one atom.
    Constant,
    Other,
}

impl Term {
    pub fn is_set(&self) -> bool {
        self.ty.arity() == 1
    }

    /// Whether it is one atom, or at most one.
    pub fn is_scalar(&self) -> bool {
        self.is_set() && self.is_lone
    }
}

impl Language<'_> {
    /// The signatures, fields and functions without parameters, as they are in one state.
    pub(super) fn relations(&self) -> Vec<Term> {
        let named = globals(self.model).into_iter().filter_map(|named| self.relation(named));
        let functions = self.callable().filter(|func| self.other_parameters(func).is_empty());
        named.chain(functions.filter_map(|func| self.value_of(func, &[]))).collect()
    }

    fn relation(&self, named: Named) -> Option<Term> {
        let model = self.model;
        let mut term = Term {
            draft: name(named.name),
            ty: named.ty,
            cost: 1,
            variables: 0,
            varies: false,
            is_lone: false,
            form: Form::Other,
        };
        match named.meaning {
            Meaning::Global(Op::Sig(sig)) => {
                term.varies = model[sig].var;
                term.is_lone = matches!(model[sig].mult, Some(Mult::One | Mult::Lone));
                if model[sig].mult == Some(Mult::One) && !term.varies {
                    term.form = Form::Constant;
                }
            }
            Meaning::Global(Op::Field(field)) => term = self.field(field, term)?,
            _ => {}
        }
        let has_states = self.state_variable().is_some_and(|(_, states)| {
            term.ty.tuples().flatten().any(|&column| model.hierarchy().overlap(&model[column].ty, &states))
        });
        (!has_states && term.ty.has_tuples()).then_some(term)
    }

    /// A field without its column of states, and without its owner if there is just one.
    fn field(&self, field: FieldId, mut term: Term) -> Option<Term> {
        let model = self.model;
        let types = model.hierarchy();
        let is_single = |mult| matches!(mult, Mult::One | Mult::Lone);
        let (left, right) = match model[model[field].bound].op {
            Op::Arrow(left, right) => (is_single(left), is_single(right)),
            _ => (false, model.view().is_lone(field)),
        };
        term.varies = model[field].var;
        term.is_lone = right;
        if let Some((sig, state)) = &self.state
            && let Some(column) = model.column_of(field, *sig)
        {
            term.varies = true;
            if column == 0 {
                term.ty = types.join(&model[*sig].ty, &term.ty);
                term.draft = binary(Binary::Join, name(state.clone()), term.draft);
                return Some(term);
            }
            if column + 1 < term.ty.arity() {
                return None;
            }
            term.is_lone = left && term.ty.arity() == 3;
            term.ty = types.join(&term.ty, &model[*sig].ty);
            term.draft = binary(Binary::Join, term.draft, name(state.clone()));
        }
        let owner = &model[model[field].owner];
        if owner.mult == Some(Mult::One) && !owner.var && term.ty.arity() > 1 {
            term.ty = types.join(&owner.ty, &term.ty);
            term.draft = self.joined(name(owner.name.clone()), term.draft);
        }
        Some(term)
    }

    /// `atom.relation`, as authors write it.
    fn joined(&self, atom: Draft, relation: Draft) -> Draft {
        let is_state = |draft: &Draft| self.state.as_ref().is_some_and(|(_, state)| *draft == name(state.clone()));
        match &relation {
            Draft::New(Kind::Binary(Binary::Join), parts) if is_state(&parts[1]) => {
                binary(Binary::Join, self.joined(atom, parts[0].clone()), parts[1].clone())
            }
            Draft::New(Kind::Name(_), _) => binary(Binary::Join, atom, relation),
            _ => Draft::New(Kind::Apply, vec![relation, atom]),
        }
    }

    /// The user's predicates and functions that are about one state, and that a conjecture may call.
    pub(super) fn callable(&self) -> impl Iterator<Item = &Func> {
        let model = self.model;
        let is_callable = move |func: &&Func| {
            let excluded = Flags::TEMPORAL_OPERATOR | Flags::HIGHER_ORDER | Flags::RECURSIVE;
            !model.is_library(func.node)
                && !model.view().traits(func.body).flags.intersects(excluded)
                && func.parameters.len() <= self.other_parameters(func).len() + 1
                && !self.barred.contains(&func.node)
                && self.may_call_all_in(func.body)
        };
        model.funcs.iter().filter(is_callable)
    }

    pub(super) fn may_call_all_in(&self, term: TermId) -> bool {
        self.model.called_by([term]).into_iter().all(|func| !self.barred.contains(&self.model[func].node))
    }

    fn is_state(&self, ty: &Type) -> bool {
        self.state.as_ref().is_some_and(|(sig, _)| *ty == self.model[*sig].ty)
    }

    /// The types of the parameters, but for that of the state.
    pub(super) fn other_parameters<'f>(&self, func: &'f Func) -> Vec<&'f Type> {
        func.parameters.iter().map(|(_, ty)| ty).filter(|ty| !self.is_state(ty)).collect()
    }

    /// With the state where it belongs.
    pub(super) fn call(&self, func: &Func, arguments: &[&Term]) -> Draft {
        let mut arguments = arguments.iter().map(|argument| argument.draft.clone());
        let mut parts = vec![name(func.name.clone())];
        for (_, ty) in &func.parameters {
            parts.extend(if self.is_state(ty) {
                self.state_variable().map(|(own, _)| name(own))
            } else {
                arguments.next()
            });
        }
        if parts.len() == 1 { parts.remove(0) } else { Draft::New(Kind::Apply, parts) }
    }

    /// `None` for a predicate.
    fn value_of(&self, func: &Func, arguments: &[&Term]) -> Option<Term> {
        let model = self.model;
        let result = &model[func.result?];
        let takes_state = func.parameters.len() > arguments.len();
        (result.ty.has_tuples() && !self.is_state(&result.ty)).then(|| Term {
            draft: self.call(func, arguments),
            ty: result.ty.clone(),
            cost: 1 + arguments.iter().map(|argument| argument.cost).sum::<usize>(),
            variables: arguments.iter().fold(0, |all, argument| all | argument.variables),
            varies: takes_state || model.view().traits(func.body).flags.contains(Flags::VARYING),
            is_lone: result.ty.arity() == 1 && matches!(result.op, Op::Mult(Mult::One | Mult::Lone)),
            form: Form::Other,
        })
    }

    /// The variables, the relations, and what up to two joins or one call make of those.
    pub(super) fn terms(&self, variables: &[Variable]) -> Vec<Term> {
        let as_term = |(index, variable): (usize, &Variable)| Term {
            draft: name(variable.name.clone()),
            ty: variable.ty.clone(),
            cost: 1,
            variables: 1 << index,
            varies: false,
            is_lone: true,
            form: Form::Variable(index),
        };
        let relations = self.relations();
        let mut all: Vec<Term> = variables.iter().enumerate().map(as_term).chain(relations.iter().cloned()).collect();
        let scalars: Vec<Term> = all.iter().filter(|term| term.is_scalar()).cloned().collect();
        let near = self.joins(&scalars, &relations);
        let further = [self.joins(&near, &relations), self.joins(&scalars, &near)].concat();
        all.extend(near);
        all.extend(further);
        for relation in relations.iter().filter(|relation| relation.varies && relation.ty.arity() == 2) {
            all.extend(self.ends(relation));
        }
        for func in self.callable() {
            let [parameter] = self.other_parameters(func)[..] else { continue };
            let fitting = scalars
                .iter()
                .filter(|term| term.variables != 0 && self.model.hierarchy().overlap(&term.ty, parameter));
            all.extend(fitting.filter_map(|argument| self.value_of(func, &[argument])));
        }
        all
    }

    /// `x.r` and `r.x`, for the scalars and the relations among those given.
    fn joins(&self, scalars: &[Term], relations: &[Term]) -> Vec<Term> {
        let types = self.model.hierarchy();
        let mut found = Vec::new();
        for atom in scalars.iter().filter(|term| term.is_scalar()) {
            for relation in relations.iter().filter(|term| !term.is_set()) {
                let joined = |draft: Draft, ty: Type, is_lone: bool| Term {
                    draft,
                    ty,
                    cost: atom.cost + relation.cost,
                    variables: atom.variables | relation.variables,
                    varies: atom.varies || relation.varies,
                    is_lone,
                    form: Form::Other,
                };
                let forward = self.joined(atom.draft.clone(), relation.draft.clone());
                found.push(joined(forward, types.join(&atom.ty, &relation.ty), relation.is_lone));
                if relation.ty.arity() == 2 && atom.cost == 1 {
                    let backward = binary(Binary::Join, relation.draft.clone(), atom.draft.clone());
                    found.push(joined(backward, types.join(&relation.ty, &atom.ty), false));
                }
            }
        }
        found.retain(|term| term.ty.has_tuples() && (term.varies || term.variables != 0));
        found
    }

    /// The domain and the range of a binary relation.
    fn ends(&self, relation: &Term) -> Vec<Term> {
        let model = self.model;
        let mut rows = relation.ty.tuples();
        let (Some(&[left, right]), None) = (rows.next(), rows.next()) else { return Vec::new() };
        let end = |draft: Draft, ty: &Type| Term { draft, ty: ty.clone(), cost: 2, is_lone: false, ..relation.clone() };
        let range = self.joined(name(model[left].name.clone()), relation.draft.clone());
        let domain = binary(Binary::Join, relation.draft.clone(), name(model[right].name.clone()));
        vec![end(range, &model[right].ty), end(domain, &model[left].ty)]
    }
}
