//! An instance of a test with names for its atoms.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::projection::in_order;
use super::{Aim, Projection, Row, variant};
use crate::logic::{Atom, AtomNames, Budget, Instance, Stop, Tuple, atom_name};
use crate::model::{FieldId, Model, Op, Relation, SigId};
use crate::suite::{Results, Suite, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It satisfies the model and the test.
    Found,
    /// The test spells it out, and finds that it is no instance.
    Rejected,
    /// It is an instance once some members of a core are off.
    Freed,
    /// It belongs to no test: the user is asked about it.
    Question,
}

pub struct NamedInstance {
    pub suite: Arc<Suite>,
    pub test: usize,
    pub instance: Arc<Instance>,
    pub origin: Origin,
    /// Each atom's most specific signature.
    pub atoms: BTreeMap<Atom, SigId>,
    pub names: AtomNames,
    pub projection: Projection,
}

impl NamedInstance {
    /// The atoms of a pinned test go by the test's own variables.
    pub fn new(suite: Arc<Suite>, test: usize, instance: Arc<Instance>, origin: Origin) -> NamedInstance {
        let model = &*suite.model;
        let atoms = instance.atoms(model);
        let mut names = short_names(model, &instance, &atoms);
        let pin = suite.tests.get(test).and_then(|test| test.pin.as_ref());
        let (given, mut used) = (pin.map_or(&[][..], |pin| &pin.given), FxHashSet::default());
        for (name, _, value) in
            instance.witnesses.iter().filter(|(name, ..)| given.iter().any(|given| given.2 == *name))
        {
            if let [tuple] = &value[..]
                && let [atom] = tuple[..]
                && used.insert(name)
            {
                names.insert(atom, name.to_string());
            }
        }
        let goal = (test < suite.tests.len()).then(|| suite.command(test).goal);
        let projection = Projection::new(model, &instance, Projection::usual_sig(model, goal));
        let names = AtomNames::new(instance.scopes.clone(), names);
        NamedInstance { names, suite, test, instance, origin, atoms, projection }
    }

    /// With the atoms of another signature as its moments, or with none.
    pub fn projected_over(self, sig: Option<SigId>) -> NamedInstance {
        NamedInstance { projection: Projection::new(self.model(), &self.instance, sig), ..self }
    }

    /// Another instance of the same test, projected in the same way.
    pub fn with_instance(&self, instance: Arc<Instance>) -> NamedInstance {
        NamedInstance::new(self.suite.clone(), self.test, instance, self.origin).projected_over(self.projection.sig)
    }

    /// The one instance that stands for a test wherever a user sees it: as small as an allowance of work makes it.
    /// A bare `run {}` asks to see the model, and its smallest instance would show nothing of it.
    pub fn shown(results: &Results, test: usize, budget: &Budget) -> Result<Option<NamedInstance>, Stop> {
        let Some(found) = NamedInstance::of(results, test) else { return Ok(None) };
        if results.suite.pinned_instance(test).is_some() {
            return Ok(Some(found));
        }
        let model = found.model();
        let goal = &model[results.suite.command(test).goal];
        let is_bare = goal.op == Op::And && goal.operands.is_empty();
        match variant(&found, if is_bare { Aim::Populated } else { Aim::Smallest }, budget) {
            Ok(Some(small)) => Ok(Some(found.with_instance(small.into()))),
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            _ => Ok(Some(found)),
        }
    }

    /// What the solver happened to find for a test, or else the valuation that the test spells out.
    pub fn of(results: &Results, test: usize) -> Option<NamedInstance> {
        let (instance, origin) = NamedInstance::source(results, test)?;
        Some(NamedInstance::new(results.suite.clone(), test, instance.clone(), origin))
    }

    pub fn exists(results: &Results, test: usize) -> bool {
        NamedInstance::source(results, test).is_some()
    }

    fn source(results: &Results, test: usize) -> Option<(&Arc<Instance>, Origin)> {
        let outcome = results.outcomes[test].as_ref()?;
        match outcome.verdict {
            Verdict::Unsat => Some((results.suite.pinned_instance(test)?, Origin::Rejected)),
            _ => Some((outcome.instance.as_ref()?, Origin::Found)),
        }
    }

    pub fn model(&self) -> &Model {
        &self.suite.model
    }

    /// What follows the word "instance".
    pub fn title(&self) -> String {
        let Some(test) = self.suite.tests.get(self.test) else { return String::new() };
        match self.origin {
            Origin::Found if test.is_check => format!("that refutes {}", test.name),
            Origin::Found => format!("found by {}", test.name),
            Origin::Rejected => format!("spelled out by {}, and not allowed", test.name),
            Origin::Question => "to be judged".to_owned(),
            Origin::Freed => format!("of {}, with core members off", test.name),
        }
    }

    pub fn is_trace(&self) -> bool {
        self.instance.scopes.steps.is_some()
    }

    /// The signatures that are the user's concern.
    pub fn sigs(&self) -> impl Iterator<Item = SigId> {
        let model = self.model();
        model.sig_ids().filter(|&sig| !(model[sig].meta || model[sig].private && model.is_library(model[sig].node)))
    }

    pub fn fields_of(&self, sig: SigId) -> impl Iterator<Item = FieldId> {
        let model = self.model();
        model.field_ids().filter(move |&field| model[field].owner == sig && !model[field].meta)
    }

    pub fn relations(&self) -> impl Iterator<Item = Relation> {
        let fields = self.sigs().flat_map(|sig| self.fields_of(sig));
        self.sigs().map(Relation::Sig).chain(fields.map(Relation::Field))
    }

    /// Every moment as plain text, by [`tables`](super::tables) or [`graphs`](super::graphs).
    pub fn rows(&self, picture: fn(&NamedInstance, usize, usize) -> Vec<Row>, width: usize) -> Vec<String> {
        let mut rows = Vec::new();
        for moment in 0..self.projection.moments.len() {
            rows.extend(self.is_trace().then(|| format!("-- {} --", self.state_name(moment))));
            rows.extend(self.projection.sig.map(|_| format!("-- {} --", self.moment_name(moment))));
            rows.extend(
                picture(self, moment, width).into_iter().map(|row| row.into_iter().map(|cell| cell.0).collect()),
            );
        }
        rows
    }

    /// `state 2`, or `Time2`.
    pub fn moment_name(&self, moment: usize) -> String {
        self.projection.atoms.get(moment).map_or_else(|| format!("state {moment}"), |&atom| self.names.of(atom))
    }

    /// The last state's name tells where the trace goes from there.
    pub fn state_name(&self, state: usize) -> String {
        match state + 1 == self.instance.states.len() {
            true => format!("state {state}, then state {}", self.instance.loop_start),
            false => format!("state {state}"),
        }
    }

    /// `a->b`.
    pub fn tuple(&self, tuple: &[Atom]) -> String {
        tuple.iter().map(|&atom| self.names.of(atom)).collect::<Vec<_>>().join("->")
    }

    /// `{a->b, b->c}`, or a lone atom without braces.
    pub fn set(&self, tuples: &[Tuple]) -> String {
        match tuples {
            [only] if only.len() == 1 => self.tuple(only),
            _ => format!("{{{}}}", tuples.iter().map(|tuple| self.tuple(tuple)).collect::<Vec<_>>().join(", ")),
        }
    }
}

/// An ordered signature's atoms are numbered in their order.
fn short_names(model: &Model, instance: &Instance, atoms: &BTreeMap<Atom, SigId>) -> BTreeMap<Atom, String> {
    let ordered = model.orderings.iter().flat_map(|ordering| in_order(model, &instance.states[0], ordering.element));
    let (mut names, mut counts) = (BTreeMap::new(), vec![0; model.sigs.len()]);
    for atom in ordered.chain(atoms.keys().copied()) {
        let Some(&sig) = atoms.get(&atom).filter(|_| !names.contains_key(&atom)) else { continue };
        names.insert(atom, atom_name(model, sig, counts[sig.index()]));
        counts[sig.index()] += 1;
    }
    names
}
