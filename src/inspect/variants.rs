//! Instances near a known one: a smaller one, one that parts from it somewhere, or one that just misses the goal.

use std::sync::Arc;

use super::NamedInstance;
use crate::logic::{Algebra, Atom, Bit, Budget, Clock, Env, Gate, Instance, Scopes, Stop, Tuple};
use crate::model::{Relation, SigId};
use crate::solve::{Engine, Query, Question, Space, Symmetry};

/// The solver's work on one variant, in propagations. Once it is spent, the best so far is taken.
const WORK: u64 = 10_000_000;

/// The random wishes that lead the search for an instance of another kind astray.
const DETOURS: usize = 4;

/// The states of a trace in which what starts empty is given time to fill.
const STATES_TO_FILL: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// The fewest states, then the earliest failure, and few atoms, changes and tuples.
    Smallest,
    /// A small one in which as many signatures and fields as can be have a tuple.
    Populated,
    /// A small one, with a few things in it that are drawn from this seed.
    Other(u64),
    /// What never changes is different.
    Configuration,
    /// It is the same before this moment, and different at it.
    Fork(usize),
    /// The closest in which the goal fails, so that an assertion holds.
    NearMiss,
    /// The same with one more atom of a signature, in which the goal no longer holds for the same witnesses.
    Extended(SigId),
}

/// One unknown tuple.
struct Cell {
    gate: Gate,
    relation: Relation,
    tuple: Tuple,
    /// `None` if it never changes.
    moment: Option<usize>,
    /// The same tuple at the moment before.
    earlier: Option<Gate>,
    /// Whether the known instance has it.
    was: bool,
}

impl Cell {
    fn as_it_was(&self) -> Gate {
        if self.was { self.gate } else { !self.gate }
    }
}

/// `None` if there is no such instance in the test's scope.
pub fn variant(known: &NamedInstance, aim: Aim, budget: &Budget) -> Result<Option<Instance>, Stop> {
    let (suite, clock) = (&*known.suite, &budget.allowing(WORK).start());
    let (question, mut engine) = (suite.question(known.test)?, Engine::new(suite.settings.semantics));
    let scopes = &Arc::new(if let Aim::Extended(sig) = aim {
        with_room(known, question.scopes, sig)
    } else {
        (**question.scopes).clone()
    });
    let (least, own, most) =
        (scopes.steps.map_or(1, |steps| steps.0 as usize), known.instance.states.len(), scopes.most_states());
    let lengths = match aim {
        Aim::Smallest => least..=own,
        Aim::Populated => own.max(STATES_TO_FILL).min(most)..=most,
        Aim::Other(seed) => (own + seed as usize % 3).min(most)..=most,
        Aim::Configuration => own..=most,
        Aim::Fork(moment) => own.max(moment + 1).min(most)..=most,
        Aim::NearMiss | Aim::Extended(_) => own..=own,
    };
    let question = Question { scopes, ..question };
    for length in lengths {
        if let found @ Some(_) =
            engine.within(question, length, clock, |space| search(space, known, question, aim, clock))?
        {
            return Ok(found);
        }
    }
    Ok(None)
}

fn with_room(known: &NamedInstance, scopes: &Scopes, sig: SigId) -> Scopes {
    let mut scopes = scopes.clone();
    let above = std::iter::successors(Some(sig), |&sig| known.model()[sig].parent).filter(|sig| !sig.is_builtin());
    above.for_each(|sig| scopes.atoms[sig.index()] += 1);
    scopes
}

fn search(
    space: &mut Space,
    known: &NamedInstance,
    question: Question,
    aim: Aim,
    clock: &Clock,
) -> Result<Option<Instance>, Stop> {
    let (Question { view, goal, .. }, cells) = (question, cells(space, known));
    let (mut query, goal) = space.build(view, clock, |eval| {
        let facts = Query::of(eval, view.model.facts.iter().map(|fact| fact.formula))?;
        Ok((
            facts,
            if aim == Aim::NearMiss {
                Query::default().and(eval.fails(goal, &mut Env::default())?)
            } else {
                Query::of(eval, [goal])?
            },
        ))
    })?;
    let same =
        |keep: &dyn Fn(&Cell) -> bool| Vec::from_iter(cells.iter().filter(|cell| keep(cell)).map(Cell::as_it_was));
    let mut wishes = Vec::new();
    match aim {
        Aim::Smallest => {
            for &atom in known.projection.atoms.iter().rev() {
                let late = space.frame().universe.pack(&[atom]);
                wishes.extend(
                    goal.witnesses.iter().filter(|found| found.value.arity == 1).map(|found| !found.value.get(late)),
                );
            }
        }
        Aim::Populated => {
            for relation in Relation::all(view.model) {
                let tuples = cells.iter().filter(|cell| cell.relation == relation);
                wishes.push(space.circuit().any(tuples.map(|cell| cell.gate)));
            }
        }
        Aim::Other(seed) => {
            let mut random = fastrand::Rng::with_seed(seed);
            wishes.extend(random.choose_multiple(cells.iter(), DETOURS).into_iter().map(|cell| !cell.as_it_was()));
        }
        Aim::Configuration => {
            // One more atom or tuple cannot be a mere renaming, so that is wished for first.
            let fixed = same(&|cell| cell.moment.is_none());
            query.conjuncts.push(!space.circuit().all(fixed));
            wishes = same(&|cell| cell.moment.is_none() && cell.was);
        }
        Aim::Fork(moment) => {
            query.conjuncts.extend(same(&|cell| cell.moment < Some(moment)));
            query.conjuncts.push(!space.circuit().all(same(&|cell| cell.moment == Some(moment))));
        }
        Aim::NearMiss => wishes = same(&|_| true),
        Aim::Extended(_) => {
            let is_old = |atom: &Atom| !matches!(atom, Atom::Of(..)) || known.atoms.contains_key(atom);
            query.conjuncts.extend(same(&|cell| cell.tuple.iter().all(is_old)));
            for (found, (.., value)) in goal.witnesses.iter().rev().zip(known.instance.witnesses.iter().rev()) {
                // A witness that gained the new atom would be no single atom, and fail the goal for that alone.
                let had: Vec<u64> = value.iter().map(|tuple| space.frame().universe.pack(tuple)).collect();
                let as_it_was = |&(tuple, gate): &(u64, Gate)| if had.contains(&tuple) { gate } else { !gate };
                query.conjuncts.extend(found.value.cells().iter().map(as_it_was));
            }
        }
    }
    if let Aim::Extended(_) = aim {
        query.conjuncts.push(!space.circuit().all(goal.conjuncts));
    } else {
        query.conjuncts.extend(goal.conjuncts);
        query.witnesses.extend(goal.witnesses);
    }
    if aim != Aim::NearMiss {
        let is_atom = |cell: &&Cell| matches!(cell.relation, Relation::Sig(sig) if !view.model[sig].is_subset());
        wishes.extend(cells.iter().filter(is_atom).rev().map(|cell| !cell.gate));
        wishes.extend(cells.iter().filter_map(|cell| Some(!space.circuit().xor(cell.gate, cell.earlier?))));
        wishes.extend(cells.iter().map(|cell| !cell.gate));
    }
    let symmetry =
        if matches!(aim, Aim::Smallest | Aim::Populated | Aim::Other(_)) { Symmetry::Broken } else { Symmetry::Kept };
    Ok(space.nearest(&query, &wishes, symmetry, clock)?.map(|solution| space.instance(&solution, &query.witnesses)))
}

/// What never changes comes first, and then each moment in turn.
fn cells(space: &Space, known: &NamedInstance) -> Vec<Cell> {
    let (frame, projection, mut cells) = (space.frame(), &known.projection, Vec::new());
    for relation in Relation::all(known.model()) {
        let is_var = relation.is_var(known.model().view());
        let column = if let Relation::Field(field) = relation { projection.columns[field.index()] } else { None };
        for state in 0..if is_var { frame.states.len() } else { 1 } {
            let matrix = frame.value(relation, state);
            let had = rustc_hash::FxHashSet::from_iter(known.instance.state_at(state).tuples(relation));
            for &(packed, gate) in matrix.cells().iter().filter(|cell| cell.1 != Gate::TRUE) {
                let tuple = frame.universe.unpack(packed, matrix.arity);
                let moment = column.map_or(is_var.then_some(state), |column| {
                    projection.atoms.iter().position(|&atom| atom == tuple[column])
                });
                let earlier = moment.and_then(|moment| moment.checked_sub(1)).map(|before| {
                    let Some(column) = column else { return frame.value(relation, before).get(packed) };
                    let mut tuple = tuple.clone();
                    tuple[column] = projection.atoms[before];
                    matrix.get(frame.universe.pack(&tuple))
                });
                cells.push(Cell { gate, relation, was: had.contains(&tuple), tuple, moment, earlier });
            }
        }
    }
    cells.sort_by_key(|cell| cell.moment);
    cells
}
