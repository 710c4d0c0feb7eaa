//! A path whose first moments are known, with the rules built on it. It hides the differences between the idioms.

use std::sync::Arc;

use super::{Call, Rules};
use crate::inspect::NamedInstance;
use crate::logic::{Algebra, Atom, Bit, Clock, Env, Gate, Instance, Matrix, Occurrence, Scopes, Stop, Tuple, Wanted};
use crate::model::machine::Idiom;
use crate::model::{FuncId, Relation, SigId, TermId};
use crate::solve::{Path, Solution};

/// What is known of a path.
#[derive(Clone, Copy, Default)]
pub struct Past<'a> {
    /// It gives what never changes, and the known moments.
    pub instance: Option<&'a Instance>,
    pub moments: usize,
    /// Rules that are not in force.
    pub waived: &'a [TermId],
    /// Atoms that the instance lacks may be there all the same, within these scopes.
    pub room: Option<&'a Scopes>,
}

/// One tuple that is not known.
pub struct Cell {
    pub gate: Gate,
    pub relation: Relation,
    pub tuple: Tuple,
    /// `None` if it never changes.
    pub moment: Option<usize>,
    /// The same tuple at the moment before.
    earlier: Gate,
}

pub struct Stage<'a> {
    pub rules: &'a Rules,
    pub clock: &'a Clock,
    pub path: Path,
    pub cells: Vec<Cell>,
    /// Each rule that is in force, and whether it may hold.
    pub in_force: Vec<(TermId, Gate)>,
    /// For each step, where it may be an action.
    occurrences: Vec<Option<Arc<[Occurrence<Gate>]>>>,
    /// For a machine with no transition: that each new step is an action.
    are_actions: Vec<Gate>,
}

impl<'a> Stage<'a> {
    pub fn new(rules: &'a Rules, past: Past, moments: usize, clock: &'a Clock) -> Result<Stage<'a>, Stop> {
        let view = rules.model().view();
        let scopes = Arc::new(past.room.cloned().map_or_else(|| rules.scopes(moments), Ok)?);
        let length = if rules.state_sig().is_some() { 1 } else { moments };
        let known = known(rules, past);
        let mut path = Path::new(view, &scopes, length, &known, rules.suite.settings.semantics, clock)?;
        let mut eval = path.eval(view, clock);
        let mut in_force = Vec::new();
        for &formula in rules.formulas.iter().filter(|formula| !past.waived.contains(formula)) {
            in_force.push((formula, eval.may_be(formula, true, &Env::default(), 0, length - 1)?));
        }
        let cells = cells(rules, &path);
        let occurrences = vec![None; moments - 1];
        let mut stage = Stage { rules, clock, path, cells, in_force, occurrences, are_actions: Vec::new() };
        if !rules.has_steps() {
            for step in past.moments.saturating_sub(1)..moments - 1 {
                let is_action = stage.is_any_action(step)?;
                stage.are_actions.push(is_action);
            }
        }
        if let Some(constructor) = constructor(rules).filter(|_| past.moments == 0) {
            let call = stage.calls_of(constructor, &[0])?.remove(0);
            stage.in_force.push((call.action, call.bit));
        }
        Ok(stage)
    }

    /// The rules, and then `more`.
    pub fn assuming(&self, more: &[Gate]) -> Vec<Gate> {
        let rules = self.in_force.iter().map(|rule| rule.1).chain(self.are_actions.iter().copied());
        rules.filter(|&gate| gate != Gate::TRUE).chain(more.iter().copied()).collect()
    }

    /// A solution of the rules and `more`.
    pub fn solve(&mut self, more: &[Gate]) -> Result<Option<Solution>, Stop> {
        self.nearest(more, &[])
    }

    pub fn nearest(&mut self, more: &[Gate], wishes: &[Gate]) -> Result<Option<Solution>, Stop> {
        if more.contains(&Gate::FALSE) {
            return Ok(None);
        }
        self.path.nearest(&self.assuming(more), wishes, self.clock)
    }

    /// That nothing changes from one moment to the next, and that what is new is empty.
    pub fn wishes_for_little(&mut self) -> Vec<Gate> {
        self.cells.iter().map(|cell| self.path.circuit().iff(cell.gate, cell.earlier)).collect()
    }

    /// That the variables are at a moment as in a solution. With `only`, just that one.
    pub fn is_as_in(&mut self, solution: &Solution, moment: usize, only: Option<Relation>) -> Gate {
        let cells = self.cells.iter().filter(|cell| cell.moment == Some(moment));
        let cells = cells.filter(|cell| only.is_none_or(|only| only == cell.relation));
        self.path.circuit().all(cells.map(|cell| if solution.holds(cell.gate) { cell.gate } else { !cell.gate }))
    }

    /// Where the step from a moment may be an action.
    pub fn occurrences(&mut self, step: usize) -> Result<Arc<[Occurrence<Gate>]>, Stop> {
        if self.occurrences[step].is_none() {
            self.occurrences[step] = Some(self.find_occurrences(step)?.into());
        }
        Ok(self.occurrences[step].clone().unwrap_or_default())
    }

    fn find_occurrences(&mut self, step: usize) -> Result<Vec<Occurrence<Gate>>, Stop> {
        let rules = self.rules;
        let model = rules.model();
        let machine = rules.machine();
        if !rules.has_steps() {
            // The unknown arguments of all steps are made together, since each evaluation reuses those of the last.
            let mut by_step: Vec<Vec<Occurrence<Gate>>> = self.occurrences.iter().map(|_| Vec::new()).collect();
            let steps: Vec<usize> = (0..by_step.len()).collect();
            for func in machine.actions.iter().filter_map(|action| action.func) {
                for (all, call) in by_step.iter_mut().zip(self.calls_of(func, &steps)?) {
                    all.push(call);
                }
            }
            let own = std::mem::take(&mut by_step[step]);
            self.occurrences = by_step.into_iter().map(|all| Some(all.into())).collect();
            return Ok(own);
        }
        let formulas: Vec<TermId> = machine.actions.iter().map(|action| action.formula).collect();
        let leading = model.leading_to(&rules.formulas, &formulas);
        let binding = |(slot, is_after): (usize, bool)| Some((slot, rules.state_atom(step + usize::from(is_after))?));
        let parameters = |func: Option<FuncId>| func.map_or(0, |func| model[func].parameters.len());
        let wanted = Wanted {
            transitions: machine.transitions.iter().map(|it| (it.formula, it.state.and_then(binding))).collect(),
            actions: machine.actions.iter().map(|action| (action.formula, parameters(action.func))).collect(),
            leading: &leading,
            state: if rules.state_sig().is_some() { 0 } else { step },
        };
        self.path.eval(model.view(), self.clock).occurrences(&rules.formulas, &wanted)
    }

    /// A predicate at each of some moments, with any arguments but for its states.
    fn calls_of(&mut self, func: FuncId, moments: &[usize]) -> Result<Vec<Occurrence<Gate>>, Stop> {
        let rules = self.rules;
        let model = rules.model();
        let action = rules.machine().actions.iter().find(|action| action.func == Some(func));
        let states: Vec<usize> = match (action.and_then(|action| action.states), rules.state_sig()) {
            (Some((before, after)), _) => vec![before, after],
            (None, Some(sig)) => Vec::from_iter(model[func].parameters.iter().position(|it| it.1 == model[sig].ty)),
            (None, None) => Vec::new(),
        };
        let mut eval = self.path.eval(model.view(), self.clock);
        let mut calls = Vec::new();
        for &moment in moments {
            let mut call = eval.any_call(func, if rules.state_sig().is_some() { 0 } else { moment })?;
            for (offset, &slot) in states.iter().enumerate() {
                let atom = rules.state_atom(moment + offset).map(|atom| eval.frame().universe.pack(&[atom]));
                let is_passed = atom.map_or(Gate::TRUE, |atom| call.arguments[slot].get(atom));
                call.bit = eval.algebra().and(call.bit, is_passed);
            }
            calls.push(call);
        }
        Ok(calls)
    }

    pub fn is_any_action(&mut self, step: usize) -> Result<Gate, Stop> {
        let occurrences = self.occurrences(step)?;
        Ok(self.path.circuit().any(occurrences.iter().map(|occurrence| occurrence.bit)))
    }

    pub fn is_action(&mut self, step: usize, action: usize) -> Result<Gate, Stop> {
        let formula = self.rules.machine().actions[action].formula;
        let occurrences = self.occurrences(step)?;
        let own = occurrences.iter().filter(|occurrence| occurrence.action == formula);
        Ok(self.path.circuit().any(own.map(|occurrence| occurrence.bit)))
    }

    pub fn is_call(&mut self, step: usize, call: &Call) -> Result<Gate, Stop> {
        let Some(action) = call.action else { return Ok(!self.is_any_action(step)?) };
        let formula = self.rules.machine().actions[action].formula;
        let mut ways = Vec::new();
        for occurrence in self.occurrences(step)?.iter().filter(|occurrence| occurrence.action == formula) {
            let is_passed = self.has_arguments(occurrence, call);
            ways.push(self.path.circuit().and(occurrence.bit, is_passed));
        }
        Ok(self.path.circuit().any(ways))
    }

    pub fn has_arguments(&mut self, occurrence: &Occurrence<Gate>, call: &Call) -> Gate {
        let mut each = Vec::new();
        for (matrix, value) in occurrence.arguments.iter().zip(&call.arguments) {
            let packed: Vec<u64> = value.iter().map(|tuple| self.path.frame().universe.pack(tuple)).collect();
            each.extend(packed.iter().map(|&tuple| matrix.get(tuple)));
            each.extend(matrix.cells().iter().filter(|cell| !packed.contains(&cell.0)).map(|cell| !cell.1));
        }
        self.path.circuit().all(each)
    }

    pub fn call_in(&self, occurrence: &Occurrence<Gate>, solution: &Solution) -> Call {
        let value = |matrix: &Matrix<Gate>| self.path.frame().tuples(matrix, |gate| solution.holds(gate));
        let action = self.rules.machine().actions.iter().position(|action| action.formula == occurrence.action);
        Call { action, arguments: occurrence.arguments.iter().map(value).collect() }
    }

    /// What a step of a solution is. An action that does something comes before one that only waits.
    pub fn call_at(&mut self, step: usize, solution: &Solution) -> Result<Call, Stop> {
        let actions = &self.rules.machine().actions;
        let occurrences = self.occurrences(step)?;
        let taken = occurrences.iter().filter(|occurrence| solution.holds(occurrence.bit));
        let calls = taken.map(|occurrence| self.call_in(occurrence, solution));
        let is_idle = |call: &Call| call.action.is_some_and(|action| actions[action].is_idle());
        Ok(calls.min_by_key(is_idle).unwrap_or_default())
    }

    /// Binds variables to known values.
    pub fn bind(&mut self, values: &[(usize, Vec<Tuple>)], view: crate::model::View, env: &mut Env) {
        let mut eval = self.path.eval(view, self.clock);
        for (arity, tuples) in values {
            let mut cells: Vec<u64> = tuples.iter().map(|tuple| eval.frame().universe.pack(tuple)).collect();
            cells.sort_unstable();
            eval.bind(env, Matrix::new(*arity as u8, cells.into_iter().map(|cell| (cell, Gate::TRUE))));
        }
    }

    pub fn named(&self, solution: &Solution, earlier: Option<&NamedInstance>) -> Arc<NamedInstance> {
        super::walk::named(self.rules, self.path.instance(solution), earlier)
    }
}

/// The predicate that gives the first state of a machine of operations.
fn constructor(rules: &Rules) -> Option<FuncId> {
    let model = rules.model();
    let line = rules.machine().initial.first().filter(|_| matches!(rules.machine().idiom, Idiom::Operations(_)))?;
    let paragraph = model.paragraph_of(model[line.formula].node);
    model.func_ids().find(|&func| model[func].node == paragraph && !model[func].parameters.is_empty())
}

/// The top-level signatures whose atoms point at states, as events do. Such atoms come about as a walk goes on.
pub fn event_sigs(rules: &Rules) -> Vec<SigId> {
    let model = rules.model();
    let Some(state) = rules.state_sig() else { return Vec::new() };
    let points = |field: &crate::model::FieldId| {
        !rules.machine().variables.contains(&Relation::Field(*field))
            && !model.is_library(model[*field].node)
            && model[*field].ty.tuples().any(|row| row[1..].contains(&state))
    };
    let owners = model.field_ids().filter(points).map(|field| model.hierarchy().top(model[field].owner));
    owners.filter(|&owner| owner != state).collect()
}

/// Whether a relation has a tuple in a state, if the past settles that.
fn known<'a>(rules: &'a Rules, past: Past<'a>) -> impl Fn(Relation, usize, &[Atom]) -> Option<bool> + 'a {
    let events = event_sigs(rules);
    let atoms = past.instance.map(|instance| instance.atoms(rules.model())).unwrap_or_default();
    move |relation, state, tuple| {
        let instance = past.instance?;
        let is_open = |&atom: &Atom| match (atom, rules.moment_of(atom)) {
            (_, Some(moment)) => moment >= past.moments,
            (Atom::Of(top, _), None) => !atoms.contains_key(&atom) && (past.room.is_some() || events.contains(&top)),
            _ => false,
        };
        let is_known = match relation.is_var(rules.model().view()) {
            true => state < past.moments,
            false => !tuple.iter().any(is_open),
        };
        if !is_known {
            return None;
        }
        Some(match relation {
            Relation::Sig(sig) => instance.states[state].sigs[sig.index()].contains(&tuple[0]),
            Relation::Field(field) => instance.states[state].fields[field.index()].iter().any(|own| own[..] == *tuple),
        })
    }
}

/// What never changes comes first, and then each moment in turn.
fn cells(rules: &Rules, path: &Path) -> Vec<Cell> {
    let model = rules.model();
    let frame = path.frame();
    let mut cells = Vec::new();
    for relation in Relation::all(model) {
        let is_var = relation.is_var(model.view());
        let column = match (relation, rules.state_sig()) {
            (Relation::Field(field), Some(sig)) => model.column_of(field, sig),
            _ => None,
        };
        for state in 0..if is_var { frame.states.len() } else { 1 } {
            let matrix = frame.value(relation, state);
            for &(packed, gate) in matrix.cells().iter().filter(|cell| cell.1 != Gate::TRUE) {
                let tuple = frame.universe.unpack(packed, matrix.arity);
                let moment = column.map_or(is_var.then_some(state), |column| rules.moment_of(tuple[column]));
                let earlier = match (moment.and_then(|moment| moment.checked_sub(1)), column) {
                    (None, _) => Gate::FALSE,
                    (Some(before), None) => frame.value(relation, before).get(packed),
                    (Some(before), Some(column)) => {
                        let mut tuple = tuple.clone();
                        tuple[column] = rules.state_atom(before).unwrap_or(tuple[column]);
                        matrix.get(frame.universe.pack(&tuple))
                    }
                };
                cells.push(Cell { gate, relation, tuple, moment, earlier });
            }
        }
    }
    cells.sort_by_key(|cell| cell.moment);
    cells
}
