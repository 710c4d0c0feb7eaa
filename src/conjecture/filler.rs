//! Expressions and formulas over the names in scope at a node, smallest first.
//!
//! Variables get random values in the known instances, which serve only to tell formulas apart. So this works in a
//! predicate with parameters and under any quantifier.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Setting;
use super::atoms::each_atom;
use super::expressions::Expressions;
use super::points::{Points, Value, World, world};
use crate::logic::{Bit, Instance, Lanes, Matrix, Relations};
use crate::model::Type;
use crate::mutate::names::{Meaning, Named, variables};
use crate::suite::Cancelled;
use crate::syntax::{Draft, NodeId};

/// The most tuples of a random relation.
const LARGEST_VALUE: usize = 8;

pub struct Filler<'a> {
    setting: Setting<'a>,
    world: World,
    /// How many expressions or formulas it gives at one node.
    count: usize,
    /// The expressions over the variables that were last in scope. Neighbouring nodes share them.
    latest: Option<(Vec<Named>, Expressions<'a>)>,
}

impl<'a> Filler<'a> {
    /// `None` without an instance. A trace gives one of its steps at a time.
    pub fn new(setting: Setting<'a>, instances: &[Arc<Instance>], count: usize) -> Option<Filler<'a>> {
        let scopes = &instances.first()?.scopes;
        let is_alike =
            |other: &&Arc<Instance>| other.scopes.bitwidth == scopes.bitwidth && other.scopes.strings == scopes.strings;
        let known: Vec<&Arc<Instance>> = instances.iter().filter(is_alike).collect();
        let snapshot = |point: usize| {
            let instance = known[point % known.len()];
            let time = point / known.len();
            let times = time..=time + usize::from(setting.model.has_var());
            let states: Vec<_> = times.map(|time| instance.state_at(time).clone()).collect();
            Instance { scopes: scopes.clone(), loop_start: states.len() - 1, states, witnesses: Vec::new() }
        };
        let snapshots: Vec<Instance> = (0..Points::WIDTH).map(snapshot).collect();
        let world = world(setting, &Vec::from_iter(&snapshots))?;
        Some(Filler { setting, world, count, latest: None })
    }

    /// Those whose type overlaps `ty`.
    pub fn expressions(&mut self, node: NodeId, ty: &Type) -> Result<Vec<Draft>, Cancelled> {
        let types = self.setting.model.hierarchy();
        let count = self.count;
        let known = self.known_at(node)?;
        let fitting = (0..known.all.len()).filter(|&index| types.overlap(&known.all[index].ty, ty));
        Ok(fitting.take(count).map(|index| known.draft(index)).collect())
    }

    /// Comparisons and counts. None is true at every point, or at none.
    pub fn formulas(&mut self, node: NodeId) -> Result<Vec<Draft>, Cancelled> {
        let budget = self.setting.budget;
        let count = self.count;
        let known = self.known_at(node)?;
        let mut formulas = Vec::new();
        let mut seen = FxHashSet::from_iter([Points::TRUE, Points::FALSE]);
        each_atom(known, 8 * count, budget, |atom, holds| {
            for (atom, holds) in [(atom, holds), (atom.negation(), !holds)] {
                if seen.insert(holds) {
                    formulas.push(atom.draft(known));
                }
            }
            if formulas.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(formulas)
    }

    fn known_at(&mut self, node: NodeId) -> Result<&Expressions<'a>, Cancelled> {
        let names = variables(self.setting.model, node);
        let known = match self.latest.take() {
            Some((same, known)) if same == names => known,
            _ => {
                let mut random = fastrand::Rng::with_seed(0);
                let with_value = |variable: &Named| (variable.clone(), any_value(&self.world, variable, &mut random));
                let values = names.iter().map(with_value).collect();
                let mut known = Expressions::new(self.setting.model, &mut self.world, values);
                known.grow(4 * self.count, self.setting.budget)?;
                known
            }
        };
        Ok(&self.latest.insert((names, known)).1)
    }
}

/// A random value of a variable's type at each point.
fn any_value(world: &World, variable: &Named, random: &mut fastrand::Rng) -> Value {
    let mut relations = Relations::new(Lanes, world.frame.universe.atom_bits);
    let sigs = &world.frame.states[0].sigs;
    let rows = variable.ty.tuples().filter_map(|row| {
        row.iter().try_fold(Matrix::singleton(0, 0), |front, sig| relations.product(&front, &sigs[sig.index()]).ok())
    });
    let possible: Vec<(u64, Points)> = rows.flat_map(|row| row.cells().to_vec()).collect();
    let mut cells = Vec::new();
    for lane in 0..Points::WIDTH {
        let present: Vec<u64> = possible.iter().filter(|(_, bit)| bit.get(lane)).map(|&(tuple, _)| tuple).collect();
        let is_atom = variable.meaning == Meaning::Atom;
        let count = if is_atom { 1 } else { random.usize(..=present.len().min(LARGEST_VALUE)) };
        cells.extend(random.choose_multiple(present, count).into_iter().map(|tuple| (tuple, Points::only(lane))));
    }
    relations.collect(variable.ty.arity() as u8, cells)
}
