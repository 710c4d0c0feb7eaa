//! The instances among which surprises are looked for: those of one command's scope, and not the largest of them.

use std::sync::Arc;

use super::survey::Survey;
use crate::conjecture::{MOST_SIGS, Shape};
use crate::logic::{Algebra, Bit, Budget, Gate, Instance, Matrix, Scopes, Stop};
use crate::model::{Model, Overlay, Relation, SigId, TermId};
use crate::solve::{Engine, Query, Question, Space, Symmetry};
use crate::suite::{Cancelled, Suite, answered};
use crate::syntax::Draft;

/// The most atoms of a signature. The first number at which every signature can have atoms is taken. Surprises have
/// small instances, and a scope of 20 would take a hundred times as long.
const ATOMS: [u32; 4] = [4, 6, 10, 16];
/// Traces are this long, if the facts allow.
const STATES: usize = 5;
/// The solver's work for finding out whether a size will do, and for one smallest instance, in propagations.
const WORK: u64 = 4_000_000;

pub struct Arena<'a> {
    pub suite: &'a Arc<Suite>,
    pub budget: &'a Budget,
    pub test: usize,
    /// Present if the test's scope allows more.
    pub most_atoms: Option<u32>,
    scopes: Arc<Scopes>,
    states: usize,
    engine: Engine,
}

/// What a size has room for.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Room {
    Nothing,
    SomeInstance,
    EverySignature,
}

impl<'a> Arena<'a> {
    /// In the scope of the first test that has an instance of the facts. `run` commands come first, the largest first.
    pub fn choose(suite: &'a Arc<Suite>, budget: &'a Budget) -> Result<Option<Arena<'a>>, Cancelled> {
        let mut tests: Vec<usize> = (0..suite.tests.len()).filter(|&test| suite.tests[test].scopes.is_ok()).collect();
        tests.sort_by_key(|&test| {
            let own = &suite.tests[test];
            (own.pin.is_some(), !own.expects_instance, std::cmp::Reverse(own.size()))
        });
        let mut tried = Vec::new();
        for test in tests {
            let scope = &suite.command(test).scope;
            if tried.contains(&scope) {
                continue;
            }
            tried.push(scope);
            if let Some(arena) = answered(Arena::of_test(suite, test, budget))?.flatten() {
                return Ok(Some(arena));
            }
        }
        Ok(None)
    }

    fn of_test(suite: &'a Arc<Suite>, test: usize, budget: &'a Budget) -> Result<Option<Arena<'a>>, Stop> {
        let model = &*suite.model;
        // The command's own goal may bring in string literals, which a surprise run by itself would lack.
        let whole = Scopes::new(model.view(), &suite.command(test).scope, nothing(model))?;
        let least_states = whole.steps.map_or(1, |(least, _)| least as usize);
        let short = STATES.clamp(least_states, whole.most_states());
        let mut best: Option<(Room, Arena)> = None;
        for most in ATOMS.into_iter().chain([u32::MAX]) {
            let scopes = Arc::new(capped(model, &whole, most));
            let is_whole = *scopes == whole;
            let most_atoms = Some(most).filter(|_| !is_whole);
            let engine = Engine::new(suite.settings.semantics);
            let mut arena = Arena { suite, budget, test, most_atoms, scopes, states: short, engine };
            let mut room = answered(arena.room()).map_err(|Cancelled| Stop::Cancelled)?;
            if room == Some(Room::Nothing) && short < whole.most_states() {
                arena.states = whole.most_states();
                room = answered(arena.room()).map_err(|Cancelled| Stop::Cancelled)?;
            }
            let had_instance = best.is_some();
            if let Some(room) = room.filter(|&room| room > best.as_ref().map_or(Room::Nothing, |best| best.0)) {
                best = Some((room, arena));
            }
            // A signature may be empty at any size, so one more size is all that it gets.
            if is_whole || room == Some(Room::EverySignature) || had_instance {
                break;
            }
        }
        Ok(best.map(|(_, arena)| arena))
    }

    fn within<T>(&mut self, states: usize, work: impl FnOnce(&mut Space) -> Result<T, Stop>) -> Result<T, Stop> {
        let model = &*self.suite.model;
        let question = Question { view: model.view(), scopes: &self.scopes, goal: nothing(model) };
        self.engine.within(question, states, &self.budget.start(), work)
    }

    fn room(&mut self) -> Result<Room, Stop> {
        let model = &*self.suite.model;
        let clock = self.budget.allowing(WORK).start();
        let scopes = self.scopes.clone();
        let may_have_atoms = |&sig: &SigId| scopes.atoms[sig.index()] > 0 && !model[sig].meta;
        self.within(self.states, |space| {
            let facts = space.build(model.view(), &clock, |eval| Query::of(eval, facts(model)))?;
            if space.decide(&facts, &clock)?.is_none() {
                return Ok(Room::Nothing);
            }
            for sig in model.sig_ids().filter(may_have_atoms).take(MOST_SIGS) {
                let query = facts.and(has_tuples(space, Relation::Sig(sig)));
                if !matches!(space.decide(&query, &clock), Ok(Some(_))) {
                    return clock.check().map(|()| Room::SomeInstance);
                }
            }
            Ok(Room::EverySignature)
        })
    }

    /// Asks the solver about some shapes.
    pub fn survey<T>(
        &mut self,
        shapes: &[Shape],
        work: impl FnOnce(&mut Survey) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let model = &*self.suite.model;
        let budget = self.budget;
        self.within(self.states, |space| work(&mut Survey::new(model, shapes, space, budget)?))
    }

    /// An instance of the facts and a goal, as a command would find it: the shortest, and one from which nothing can go.
    pub fn smallest(&mut self, goal: &Draft) -> Result<Option<Instance>, Stop> {
        let model = &*self.suite.model;
        let (overlay, goal) = Overlay::expression(model, goal, &[])?;
        let least_states = self.scopes.steps.map_or(1, |(least, _)| least as usize);
        for states in least_states..=self.states {
            let clock = self.budget.allowing(WORK).start();
            let found = self.within(states, |space| {
                let query =
                    space.build(model.under(&overlay), &clock, |eval| Query::of(eval, facts(model).chain([goal])))?;
                let solution = space.nearest(&query, &absence(space), Symmetry::Kept, &clock)?;
                Ok(solution.map(|solution| space.instance(&solution, &[])))
            });
            match found {
                Ok(None) => {}
                Err(Stop::TooHard) if states < self.states => {}
                found => return found,
            }
        }
        Ok(None)
    }
}

/// The goal of an empty command: the model's last fact says nothing.
fn nothing(model: &Model) -> TermId {
    model.facts[model.facts.len() - 1].formula
}

pub fn facts(model: &Model) -> impl Iterator<Item = TermId> {
    model.facts.iter().map(|fact| fact.formula)
}

/// That a relation has a tuple in some state.
pub fn has_tuples(space: &mut Space, relation: Relation) -> Gate {
    let frame = space.frame();
    let bits: Vec<Gate> = (0..frame.states.len()).flat_map(|state| frame.value(relation, state).bits()).collect();
    space.circuit().any(bits)
}

/// That each atom is absent, and then each tuple.
pub fn absence(space: &Space) -> Vec<Gate> {
    let states = &space.frame().states;
    let sigs = states.iter().flat_map(|state| &state.sigs);
    let fields = states.iter().flat_map(|state| &state.fields);
    let mut seen = rustc_hash::FxHashSet::default();
    let bits = sigs.chain(fields).flat_map(Matrix::bits).filter(|&bit| bit != Gate::TRUE && seen.insert(bit));
    bits.map(|bit| !bit).collect()
}

/// Scopes with at most `most` atoms of each signature beyond what exact scopes demand. They allow no further instance.
fn capped(model: &Model, whole: &Scopes, most: u32) -> Scopes {
    /// Returns the atoms that the signature must have.
    fn cap(model: &Model, scopes: &mut Scopes, sig: SigId, most: u32) -> u32 {
        let children = &model[sig].children;
        let needed: u32 = children.iter().map(|&child| cap(model, scopes, child, most)).sum();
        let atoms = &mut scopes.atoms[sig.index()];
        if scopes.exact[sig.index()] {
            return *atoms;
        }
        // Each kind of child has room for an atom.
        *atoms = (*atoms).min(most.max(needed.saturating_add(most / 2)).max(children.len() as u32));
        needed
    }
    /// The children of an exact signature have to fill it.
    fn restore(model: &Model, scopes: &mut Scopes, whole: &Scopes, sig: SigId, is_below_exact: bool) {
        if is_below_exact {
            scopes.atoms[sig.index()] = whole.atoms[sig.index()];
        }
        let is_exact = is_below_exact || whole.exact[sig.index()];
        model[sig].children.iter().for_each(|&child| restore(model, scopes, whole, child, is_exact));
    }
    let mut scopes = whole.clone();
    for &top in model[SigId::UNIV].children.iter().filter(|top| !top.is_builtin()) {
        cap(model, &mut scopes, top, most);
        restore(model, &mut scopes, whole, top, false);
    }
    scopes
}
