//! The shortest way from a walk's last state to one in which an action is enabled, or a formula holds.

use super::Walk;
use super::stage::{Past, Stage};
use super::start::wishes_for_atoms;
use crate::inspect::Typed;
use crate::logic::{Budget, Clock, Env, Gate, Stop};
use crate::model::machine::Lookahead;
use crate::source::plural;

/// The longest way that is looked for.
const MOST_STEPS: usize = 20;

/// The propagations for all lengths together.
const WORK: u64 = 15_000_000;

#[derive(Clone, Debug)]
pub enum Goal {
    /// An index into the machine's actions.
    Enabled(usize),
    /// As the user typed it. It may name the walk's atoms.
    Formula(String),
}

impl Goal {
    /// The name of an action, or else a formula.
    pub fn of(walk: &Walk, text: &str) -> Goal {
        let rules = &walk.rules;
        let action = rules.machine().actions.iter().position(|action| rules.action_name(action) == text.trim());
        action.map_or_else(|| Goal::Formula(text.to_owned()), Goal::Enabled)
    }
}

enum Target {
    Enabled(usize),
    Formula(Box<Typed>),
}

impl Walk {
    /// The walk with as few more steps as lead to the goal, or else a sentence that says how far the search went.
    /// A walk that has no step yet may be given another first state, if its own leads nowhere.
    pub fn route(&self, goal: &Goal, budget: &Budget) -> Result<Result<Walk, String>, Stop> {
        let model = self.rules.model();
        let target = match goal {
            Goal::Enabled(action) => Target::Enabled(*action),
            Goal::Formula(text) => {
                let typed = Typed::formula(model, Some(&self.named), text)?;
                if model.under(&typed.overlay).lookahead(typed.term, &[]) != Lookahead::NONE {
                    return Err(Stop::error("a goal speaks of one state, and this formula looks at later ones"));
                }
                Target::Formula(typed.into())
            }
        };
        let from_here = self.search(&target, self.past(), budget)?;
        let names_atoms = matches!(&target, Target::Formula(typed) if !typed.values.is_empty());
        let searched = match from_here {
            Ok(walk) => return Ok(Ok(walk)),
            Err(searched) => searched,
        };
        if self.calls.is_empty()
            && self.starts_at_first()
            && !names_atoms
            && let Ok(walk) = self.search(&target, Past::default(), budget)?
        {
            return Ok(Ok(walk));
        }
        Ok(Err(match searched {
            0 => "The solver gave up before it found a way there.".to_owned(),
            lengths => format!("No way of up to {} leads there from here.", plural(lengths - 1, "step")),
        }))
    }

    /// If there is no way, the number of lengths from 0 up that have none.
    fn search(&self, target: &Target, past: Past, budget: &Budget) -> Result<Result<Walk, usize>, Stop> {
        let clock = budget.allowing(WORK).start();
        for steps in 0..=MOST_STEPS {
            match self.way_of(steps, target, past, &clock) {
                Ok(Some(walk)) => return Ok(Ok(walk)),
                Ok(None) => {}
                Err(Stop::TooHard | Stop::TimedOut) => return Ok(Err(steps)),
                Err(stop) => return Err(stop),
            }
        }
        Ok(Err(MOST_STEPS + 1))
    }

    fn way_of(&self, steps: usize, target: &Target, past: Past, clock: &Clock) -> Result<Option<Walk>, Stop> {
        let end = self.now() + steps;
        let moments = end + 1 + usize::from(matches!(target, Target::Enabled(_)));
        let mut stage = Stage::new(&self.rules, past, moments, clock)?;
        let arrives = match target {
            Target::Enabled(action) => stage.is_action(end, *action)?,
            Target::Formula(typed) => {
                let view = self.rules.model().under(&typed.overlay);
                let mut env = Env::default();
                stage.bind(&typed.values, view, &mut env);
                let last = stage.path.frame().states.len() - 1;
                stage.path.eval(view, clock).may_be(typed.term, true, &env, last, last)?
            }
        };
        if stage.solve(&[arrives])?.is_none() {
            return Ok(None);
        }
        let mut wishes: Vec<Gate> =
            (self.now()..end).map(|step| stage.is_any_action(step)).collect::<Result<_, _>>()?;
        wishes.extend(wishes_for_atoms(&mut stage));
        wishes.extend(stage.wishes_for_little());
        let Some(solution) = stage.nearest(&[arrives], &wishes)? else { return Ok(None) };
        let mut calls = self.calls.clone();
        for step in self.now()..end {
            calls.push(stage.call_at(step, &solution)?);
        }
        let named = stage.named(&solution, past.instance.map(|_| &*self.named));
        Ok(Some(Walk { named, calls, ..self.clone() }.up_to(end)))
    }
}
