//! The first state of a walk: one with many atoms, from which much can happen.

use std::sync::Arc;

use super::stage::{Past, Stage, event_sigs};
use super::{Rules, Walk};
use crate::inspect::Typed;
use crate::logic::{Algebra, Budget, Clock, Env, Gate, Stop};
use crate::model::Relation;
use crate::solve::Solution;

/// The steps that are looked ahead, to choose a first state that leaves few actions impossible. A shorter look is for
/// a machine that stops sooner.
const LOOKAHEADS: [usize; 3] = [5, 2, 1];

/// The propagations for that. Once they are spent, the best so far is taken.
const LOOKAHEAD_WORK: u64 = 2_000_000;

/// The states that are passed over for being seen already, at most.
const MOST_RENAMINGS: usize = 500;

impl Walk {
    /// At a first state that is none of `seen`, and in which `condition` holds. `None` if there is no such state.
    pub fn start(
        rules: Arc<Rules>,
        seen: &[Walk],
        condition: Option<&str>,
        budget: &Budget,
    ) -> Result<Option<Walk>, Stop> {
        let condition = condition.map(|text| Typed::formula(rules.model(), None, text)).transpose()?;
        let clock = budget.start();
        let mut stage = Stage::new(&rules, Past::default(), 1, &clock)?;
        let mut demands = Vec::new();
        if let Some(condition) = &condition {
            demands.push(holds_at_first(&mut stage, condition)?);
        }
        let for_atoms = wishes_for_atoms(&mut stage);
        let wishes = [for_atoms.clone(), stage.wishes_for_little()].concat();
        for _ in 0..MOST_RENAMINGS {
            let Some(solution) = stage.nearest(&demands, &wishes)? else { break };
            let named = stage.named(&solution, None);
            if seen.iter().any(|old| old.named.instance.is_renaming_of(&named.instance)) {
                demands.push(differs_from(&mut stage, &solution));
                continue;
            }
            let plain = Walk { rules: rules.clone(), named, calls: Vec::new(), waived: Vec::new() };
            // Where states are atoms, a condition or an event would speak of the later ones too.
            let is_bound_to_one_moment =
                condition.is_some() && rules.state_sig().is_some() || !event_sigs(&rules).is_empty();
            if !seen.is_empty() || is_bound_to_one_moment {
                return Ok(Some(plain));
            }
            let granted: Vec<bool> = for_atoms.iter().map(|&wish| solution.holds(wish)).collect();
            return match livelier(&plain, &granted, condition.as_ref(), &budget.allowing(LOOKAHEAD_WORK).start()) {
                Ok(Some(livelier)) => Ok(Some(livelier)),
                Err(Stop::Cancelled) => Err(Stop::Cancelled),
                _ => Ok(Some(plain)),
            };
        }
        Ok(None)
    }
}

fn differs_from(stage: &mut Stage, solution: &Solution) -> Gate {
    let changed = stage.cells.iter().map(|cell| if solution.holds(cell.gate) { !cell.gate } else { cell.gate });
    stage.path.circuit().any(changed)
}

fn holds_at_first(stage: &mut Stage, condition: &Typed) -> Result<Gate, Stop> {
    let last = stage.path.frame().states.len() - 1;
    let view = stage.rules.model().under(&condition.overlay);
    stage.path.eval(view, stage.clock).may_be(condition.term, true, &Env::default(), 0, last)
}

/// That each signature has an atom, and then that it has all that it can. The same for any number of moments.
pub(super) fn wishes_for_atoms(stage: &mut Stage) -> Vec<Gate> {
    let model = stage.rules.model();
    let mut later = event_sigs(stage.rules);
    later.extend(stage.rules.state_sig());
    let mut wishes = Vec::new();
    let mut each_atom = Vec::new();
    for relation in Relation::all(model) {
        let Relation::Sig(sig) = relation else { continue };
        if model[sig].is_subset() || later.contains(&model.hierarchy().top(sig)) {
            continue;
        }
        let atoms: Vec<Gate> = stage.path.frame().value(relation, 0).bits().collect();
        wishes.push(stage.path.circuit().any(atoms.iter().copied()));
        // A `var` signature is left room to grow.
        if model[sig].is_top_level() && !model[sig].var {
            each_atom.extend(atoms);
        }
    }
    [wishes, each_atom].concat()
}

/// A first state from which some action can soon happen that cannot from `plain`, with the atoms that were `granted`.
fn livelier(plain: &Walk, granted: &[bool], condition: Option<&Typed>, clock: &Clock) -> Result<Option<Walk>, Stop> {
    let rules = &*plain.rules;
    for steps in LOOKAHEADS {
        let mut stage = Stage::new(rules, Past::default(), steps + 1, clock)?;
        let for_atoms = wishes_for_atoms(&mut stage).into_iter().zip(granted);
        let mut demands: Vec<Gate> = for_atoms.filter(|(_, is_granted)| **is_granted).map(|(wish, _)| wish).collect();
        if let Some(condition) = condition {
            demands.push(holds_at_first(&mut stage, condition)?);
        }
        if stage.solve(&demands)?.is_none() {
            continue;
        }
        let mut from_plain = plain.stage(steps, clock)?;
        let mut missing = Vec::new();
        for action in 0..rules.machine().actions.len() {
            let happens = happens_within(&mut from_plain, action, steps)?;
            if from_plain.solve(&[happens])?.is_none() {
                missing.push(happens_within(&mut stage, action, steps)?);
            }
        }
        demands.push(stage.path.circuit().any(missing.iter().copied()));
        let at_first = stage.cells.iter().filter(|cell| cell.moment <= Some(0));
        let wishes: Vec<Gate> = missing.into_iter().chain(at_first.map(|cell| !cell.gate)).collect();
        let Some(solution) = stage.nearest(&demands, &wishes)? else { return Ok(None) };
        let ahead = Walk { named: stage.named(&solution, None), ..plain.clone() }.up_to(0);
        // Atoms are numbered afresh, as if the later moments had never been.
        let named = super::walk::named(rules, (*ahead.named.instance).clone(), None);
        return Ok(Some(Walk { named, ..ahead }));
    }
    Ok(None)
}

fn happens_within(stage: &mut Stage, action: usize, steps: usize) -> Result<Gate, Stop> {
    let each: Vec<Gate> = (0..steps).map(|step| stage.is_action(step, action)).collect::<Result<_, _>>()?;
    Ok(stage.path.circuit().any(each))
}
