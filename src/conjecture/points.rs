//! A point is an instance with an atom for each variable. Each has a lane, so that a formula is evaluated at all at once.

use std::collections::BTreeSet;
use std::ops::Range;

use smol_str::SmolStr;

use super::Setting;
use crate::logic::{Atom, Bit, Instance, Interpreter, Lane, Lanes, Matrix};
use crate::model::{Model, SigId};
use crate::mutate::Site;
use crate::mutate::names::{Meaning, Named, fresh_names};
use crate::syntax::build::{declaration, name};
use crate::syntax::{Draft, Kind, Quantifier};

/// A set of points.
pub type Points = Lane<8>;
pub type Value = Matrix<Points>;
pub type World = Interpreter<Lanes<8>>;

/// The instances at some points, of which there must be at least one.
pub fn world(setting: Setting, instances: &[&Instance]) -> Option<World> {
    Interpreter::of_instances(setting.model, instances.first()?.scopes.clone(), instances, setting.semantics).ok()
}

pub fn lanes(range: Range<usize>) -> Points {
    range.fold(Points::FALSE, |all, lane| all | Points::only(lane))
}

pub fn union(sets: &[Points]) -> Points {
    sets.iter().fold(Points::FALSE, |all, &points| all | points)
}

/// Variables that each range over a signature, and the points that have been laid out for them.
pub struct Prefix<'a> {
    model: &'a Model,
    pub sigs: &'a [SigId],
    pub names: Vec<SmolStr>,
    points: Vec<(&'a Instance, Vec<Atom>)>,
}

impl<'a> Prefix<'a> {
    pub fn new(model: &'a Model, sigs: &'a [SigId]) -> Prefix<'a> {
        Prefix { model, sigs, names: top_names(model, sigs), points: Vec::new() }
    }

    /// Gives a lane to each binding in an instance, unless that would take more than `room` lanes in all.
    pub fn add(&mut self, instance: &'a Instance, room: usize) -> Option<Points> {
        let mut bindings: Vec<Vec<Atom>> = vec![Vec::new()];
        for sig in self.sigs {
            let atoms: BTreeSet<Atom> =
                instance.states.iter().flat_map(|state| &state.sigs[sig.index()]).copied().collect();
            let extend = |front: &Vec<Atom>| Vec::from_iter(atoms.iter().map(|&atom| [&front[..], &[atom]].concat()));
            bindings = bindings.iter().flat_map(extend).collect();
        }
        let taken = self.points.len()..self.points.len() + bindings.len();
        if taken.end > room {
            return None;
        }
        self.points.extend(bindings.into_iter().map(|atoms| (instance, atoms)));
        Some(lanes(taken))
    }

    /// The instances at the points, and the value of each variable there.
    pub fn load(&self, setting: Setting) -> Option<(World, Vec<(Named, Value)>)> {
        let instances: Vec<&Instance> = self.points.iter().map(|(instance, _)| *instance).collect();
        let mut world = world(setting, &instances)?;
        let mut variables = Vec::new();
        for (column, (name, &sig)) in self.names.iter().zip(self.sigs).enumerate() {
            let atoms = self.points.iter().map(|(_, atoms)| world.frame.universe.pack(&[atoms[column]]));
            let cells: Vec<(u64, Points)> = atoms.zip((0..self.points.len()).map(Points::only)).collect();
            let named = Named { name: name.clone(), ty: self.model[sig].ty.clone(), meaning: Meaning::Atom };
            variables.push((named, world.matrix(1, cells)));
        }
        Some((world, variables))
    }

    /// `body` under a quantifier over the variables, if there are any.
    pub fn quantify(&self, quantifier: Quantifier, body: Draft) -> Draft {
        if self.sigs.is_empty() {
            return body;
        }
        let mut parts = Vec::new();
        let mut done = 0;
        for same in self.sigs.chunk_by(|a, b| a == b) {
            parts.push(declare(self.model, &self.names[done..done + same.len()], same[0]));
            done += same.len();
        }
        parts.push(body);
        Draft::New(Kind::Quantified(quantifier), parts)
    }
}

pub fn declare(model: &Model, names: &[SmolStr], sig: SigId) -> Draft {
    declaration(names, name(model[sig].name.clone()), model.ast[model.files[0].root].span)
}

/// Names for variables at the top of the model.
pub fn top_names(model: &Model, sigs: &[SigId]) -> Vec<SmolStr> {
    fresh_names(&Site::new(model, model.files[0].root), sigs)
}
