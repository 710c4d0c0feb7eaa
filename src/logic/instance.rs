//! Instances: the atoms of each signature and the tuples of each field, in each state of a lasso.

use std::collections::BTreeMap;
use std::sync::Arc;

use smallvec::SmallVec;
use smol_str::SmolStr;

use super::{Atom, Scopes};
use crate::model::{Model, Relation, SigId};
use crate::syntax::{Mult, NodeId};

pub type Tuple = SmallVec<[Atom; 3]>;

/// Tuples and atoms are sorted. Built-in signatures and meta fields are left empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub sigs: Vec<Vec<Atom>>,
    pub fields: Vec<Vec<Tuple>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    pub scopes: Arc<Scopes>,
    /// A model that is not temporal has one state.
    pub states: Vec<State>,
    /// The state that follows the last.
    pub loop_start: usize,
    /// What the solver chose for the outermost existential variables: name, declaration and value.
    pub witnesses: Vec<(SmolStr, NodeId, Vec<Tuple>)>,
}

impl State {
    pub fn tuples(&self, relation: Relation) -> Vec<Tuple> {
        match relation {
            Relation::Sig(sig) => self.sigs[sig.index()].iter().map(|&atom| Tuple::from_slice(&[atom])).collect(),
            Relation::Field(field) => self.fields[field.index()].clone(),
        }
    }
}

impl Instance {
    pub fn successor(&self, state: usize) -> usize {
        if state + 1 < self.states.len() { state + 1 } else { self.loop_start }
    }

    /// The state at any point of the endless trace.
    pub fn state_at(&self, time: usize) -> &State {
        match time.checked_sub(self.loop_start) {
            Some(looped) => &self.states[self.loop_start + looped % (self.states.len() - self.loop_start)],
            None => &self.states[time],
        }
    }

    /// Each atom that some state has, with the most specific signature that it extends.
    pub fn atoms(&self, model: &Model) -> BTreeMap<Atom, SigId> {
        let mut owners = BTreeMap::new();
        for sig in model.sig_ids().filter(|&sig| !model[sig].is_subset()) {
            for &atom in self.states.iter().flat_map(|state| &state.sigs[sig.index()]) {
                let owner = owners.entry(atom).or_insert(sig);
                if model.hierarchy().extends(sig, *owner) {
                    *owner = sig;
                }
            }
        }
        owners
    }

    /// Names each atom after its signature, with `separator` before its number: `Node$0`, or `Node0`.
    pub fn names(&self, model: &Model, separator: &str) -> AtomNames {
        let mut counts = vec![0; model.sigs.len()];
        let name = |(atom, sig): (Atom, SigId)| {
            counts[sig.index()] += 1;
            (atom, format!("{}{separator}{}", model.sig_name(sig), counts[sig.index()] - 1))
        };
        AtomNames::new(self.scopes.clone(), self.atoms(model).into_iter().map(name))
    }
}

/// What a user sees an atom called: `Node0`, or just `Root` for a `one sig`, or `Node$0` where `Node0` would mislead.
pub fn atom_name(model: &Model, sig: SigId, number: usize) -> String {
    let stem = model.sig_name(sig);
    if model[sig].mult == Some(Mult::One) && !model[sig].var && number == 0 {
        return stem;
    }
    let short = format!("{stem}{number}");
    let is_unclear = stem.ends_with(|last: char| last.is_ascii_digit())
        || model.sigs.iter().any(|sig| sig.name == short)
        || model.fields.iter().any(|field| field.name == short);
    if is_unclear { format!("{stem}${number}") } else { short }
}

#[derive(Clone, Debug)]
pub struct AtomNames {
    scopes: Arc<Scopes>,
    names: BTreeMap<Atom, String>,
}

impl AtomNames {
    pub fn new(scopes: Arc<Scopes>, names: impl IntoIterator<Item = (Atom, String)>) -> AtomNames {
        AtomNames { scopes, names: names.into_iter().collect() }
    }

    /// Integers and strings are written as their literals.
    pub fn of(&self, atom: Atom) -> String {
        match atom {
            Atom::Int(value) => value.to_string(),
            Atom::Text(index) => {
                let text = &self.scopes.strings[index as usize];
                format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
            }
            Atom::Of(_, index) => self.names.get(&atom).cloned().unwrap_or_else(|| format!("unused${index}")),
        }
    }
}
