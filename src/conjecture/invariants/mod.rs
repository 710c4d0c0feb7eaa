//! Conjectures about every state that a machine can reach: short clauses under `all`.
//!
//! A [`Language`] has a [`Vocabulary`] of literals for each few variables. Its caller evaluates those in the states
//! that it knows, and keeps the [`Observations`]. They give the shortest [`Clause`] that is true of them all and false
//! in some other state.

mod literals;
mod observations;
mod terms;
#[cfg(test)]
mod tests;
mod writing;

use smol_str::SmolStr;

pub use observations::{Clause, Observations, Row};

use crate::model::{Model, SigId, TermId, Type};
use crate::mutate::Site;
use crate::mutate::names::fresh_names;
use crate::source::Span;
use crate::syntax::{Draft, Kind, Mult, NodeId, deeper};
use terms::Term;

pub struct Language<'a> {
    model: &'a Model,
    /// Where states are atoms: their signature, and the name that conjectures have for the one that they are about.
    state: Option<(SigId, SmolStr)>,
    /// Where conjectures are to be written.
    place: NodeId,
    /// The formulas of the steps, whose guards are literals too.
    steps: Vec<TermId>,
    /// The paragraphs that no conjecture may call.
    barred: Vec<NodeId>,
}

/// A formula without connectives.
#[derive(Clone)]
pub struct Literal {
    pub draft: Draft,
    /// About its length.
    cost: usize,
    /// A bit for each variable in it.
    variables: u8,
    /// If it says that a variable is in a set that has no variable: the variable, and the set.
    membership: Option<(usize, Draft)>,
}

/// The literals over some variables that stand for different atoms.
pub struct Vocabulary {
    variables: Vec<Variable>,
    /// The cheapest first.
    pub literals: Vec<Literal>,
    /// Any span will do for a draft.
    span: Span,
}

struct Variable {
    name: SmolStr,
    sig: SmolStr,
    ty: Type,
}

impl Vocabulary {
    pub fn variables(&self) -> impl Iterator<Item = (SmolStr, Type)> {
        self.variables.iter().map(|variable| (variable.name.clone(), variable.ty.clone()))
    }
}

impl<'a> Language<'a> {
    pub fn new(model: &'a Model, state: Option<SigId>, place: NodeId, steps: &[TermId], barred: &[NodeId]) -> Self {
        // No name of the model can have a space.
        let state = state.map(|sig| (sig, SmolStr::new_static("the state")));
        Language { model, state, place, steps: steps.to_vec(), barred: barred.to_vec() }
    }

    pub fn state_variable(&self) -> Option<(SmolStr, Type)> {
        self.state.as_ref().map(|(sig, name)| (name.clone(), self.model[*sig].ty.clone()))
    }

    /// The signatures that so many variables can range over.
    pub fn prefixes(&self, variables: usize) -> Vec<Vec<SigId>> {
        let sigs = self.sorts();
        let mut all: Vec<Vec<SigId>> = vec![Vec::new()];
        for _ in 0..variables {
            let longer = |shorter: &Vec<SigId>| {
                let later = sigs.iter().filter(|&sig| shorter.last().is_none_or(|last| last <= sig));
                later.map(|&sig| [&shorter[..], &[sig]].concat()).collect::<Vec<_>>()
            };
            all = all.iter().flat_map(longer).collect();
        }
        all
    }

    /// The top-level signatures, but for those whose atoms all have names and own nothing that varies.
    fn sorts(&self) -> Vec<SigId> {
        let model = self.model;
        let relations = self.relations();
        let owns_state = |sig: SigId| {
            let is_first =
                |own: &Term| own.ty.tuples().any(|row| row.len() > 1 && model.hierarchy().top(row[0]) == sig);
            relations.iter().any(|relation| relation.varies && is_first(relation))
        };
        let is_sort = |&sig: &SigId| {
            let own = &model[sig];
            let are_all_named =
                own.is_covered() && own.children.iter().all(|&child| model[child].mult == Some(Mult::One));
            let is_written = !sig.is_builtin() && !own.meta && !model.is_library(own.node);
            let is_state = self.state.as_ref().is_some_and(|(state, _)| *state == sig);
            is_written && !is_state && own.mult != Some(Mult::One) && (!are_all_named || owns_state(sig))
        };
        model[SigId::UNIV].children.iter().copied().filter(is_sort).collect()
    }

    pub fn vocabulary(&self, sigs: &[SigId]) -> Vocabulary {
        let model = self.model;
        let names = fresh_names(&Site::new(model, self.place), sigs);
        let variable = |(name, &sig): (SmolStr, &SigId)| Variable {
            name,
            sig: model[sig].name.clone(),
            ty: model[sig].ty.clone(),
        };
        let variables: Vec<Variable> = names.into_iter().zip(sigs).map(variable).collect();
        let literals = self.literals(&variables);
        Vocabulary { variables, literals, span: model.ast[self.place].span }
    }
}

/// A formula with expressions in the place of some names.
pub fn renamed(draft: &Draft, names: &[(SmolStr, Draft)]) -> Draft {
    let Draft::New(kind, parts) = draft else { return draft.clone() };
    match names.iter().find(|(name, _)| matches!(kind, Kind::Name(own) if own == name)) {
        Some((_, new)) => new.clone(),
        None => Draft::New(kind.clone(), parts.iter().map(|part| deeper(|| renamed(part, names))).collect()),
    }
}
