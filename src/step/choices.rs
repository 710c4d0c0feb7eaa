//! The calls that can be taken next, each with the states that it can lead to.

use std::sync::Arc;

use super::stage::Stage;
use super::walk::changes_in_words;
use super::why_not::why_not;
use super::{Rules, Walk};
use crate::inspect::NamedInstance;
use crate::logic::{Clock, Gate, Stop, Tuple};
use crate::syntax::NodeId;

/// The calls of one action that are listed.
const MOST_CALLS: usize = 200;

/// An action with its arguments.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Call {
    /// An index into the machine's actions; `None` for a step that the facts allow and that is none of them.
    pub action: Option<usize>,
    /// For each parameter, states included.
    pub arguments: Vec<Vec<Tuple>>,
}

pub struct Enabled {
    pub call: Call,
    /// As a story writes it.
    pub text: String,
    /// There is at least one. Those that change least come first.
    pub outcomes: Vec<Outcome>,
    pub has_more_outcomes: bool,
}

pub struct Outcome {
    pub(super) named: Arc<NamedInstance>,
    /// What changes, in words.
    pub changes: String,
    pub changes_nothing: bool,
}

/// An action with no call that can be taken.
pub struct Disabled {
    pub action: usize,
    pub name: String,
    /// A line that stops it.
    pub node: NodeId,
    pub message: String,
}

#[derive(Default)]
pub struct Choices {
    pub enabled: Vec<Enabled>,
    pub disabled: Vec<Disabled>,
    /// The actions that have more calls than are listed.
    pub cut_short: Vec<String>,
}

impl Call {
    /// `light[Lamp0]`, without the states.
    pub fn text(&self, rules: &Rules, named: &NamedInstance) -> String {
        let Some(action) = self.action.map(|action| &rules.machine().actions[action]) else {
            return "(no action)".to_owned();
        };
        let is_state = |slot: usize| action.states.is_some_and(|(before, after)| slot == before || slot == after);
        let shown = (0..self.arguments.len()).filter(|&slot| !is_state(slot));
        let shown: Vec<String> = shown.map(|slot| named.set(&self.arguments[slot])).collect();
        let name = rules.action_name(action);
        if shown.is_empty() { name } else { format!("{name}[{}]", shown.join(", ")) }
    }

    /// The action's text in the model.
    pub fn node(&self, rules: &Rules) -> Option<NodeId> {
        Some(rules.model()[rules.machine().actions[self.action?].formula].node)
    }
}

impl Enabled {
    pub fn can_change_something(&self) -> bool {
        self.has_more_outcomes || self.outcomes.iter().any(|outcome| !outcome.changes_nothing)
    }
}

impl Choices {
    /// What to say if nothing can happen any more.
    pub fn deadlock(&self) -> Option<&'static str> {
        if self.enabled.is_empty() {
            Some("Deadlock: no step can be taken, so no trace goes through this state.")
        } else if !self.enabled.iter().any(Enabled::can_change_something) {
            Some("Deadlock: no step that can be taken changes anything.")
        } else {
            None
        }
    }
}

impl Walk {
    /// Each call comes with up to `most_outcomes` of its outcomes.
    pub fn choices(&self, most_outcomes: usize, clock: &Clock) -> Result<Choices, Stop> {
        let mut stage = self.stage(1, clock)?;
        let mut choices = self.enabled_on(&mut stage, most_outcomes)?;
        for action in 0..self.rules.machine().actions.len() {
            if choices.enabled.iter().all(|enabled| enabled.call.action != Some(action)) {
                choices.disabled.extend(why_not(self, &mut stage, action, None)?);
            }
        }
        Ok(choices)
    }

    /// Like [`choices`](Self::choices), without the actions that are disabled.
    pub(super) fn enabled_on(&self, stage: &mut Stage, most_outcomes: usize) -> Result<Choices, Stop> {
        let mut choices = Choices::default();
        let mut calls = Vec::new();
        for action in &self.rules.machine().actions {
            let mut own = self.calls_of(stage, action.formula)?;
            if own.len() > MOST_CALLS {
                own.truncate(MOST_CALLS);
                choices.cut_short.push(self.rules.action_name(action));
            }
            own.sort();
            calls.extend(own);
        }
        calls.push(Call::default());
        let wishes = stage.wishes_for_little();
        for call in calls {
            choices.enabled.extend(self.outcomes(stage, call, &wishes, most_outcomes)?);
        }
        Ok(choices)
    }

    /// It stops at one more than [`MOST_CALLS`].
    fn calls_of(&self, stage: &mut Stage, action: crate::model::TermId) -> Result<Vec<Call>, Stop> {
        let mut calls = Vec::new();
        for occurrence in stage.occurrences(self.now())?.iter().filter(|occurrence| occurrence.action == action) {
            let mut demands = vec![occurrence.bit];
            while calls.len() <= MOST_CALLS
                && let Some(solution) = stage.solve(&demands)?
            {
                let call = stage.call_in(occurrence, &solution);
                demands.push(!stage.has_arguments(occurrence, &call));
                if !calls.contains(&call) {
                    calls.push(call);
                }
            }
        }
        Ok(calls)
    }

    /// `None` if the call cannot be taken.
    fn outcomes(&self, stage: &mut Stage, call: Call, wishes: &[Gate], most: usize) -> Result<Option<Enabled>, Stop> {
        let mut demands = vec![stage.is_call(self.now(), &call)?];
        let mut outcomes: Vec<Outcome> = Vec::new();
        let mut found = 0;
        // Most calls have one outcome, and then nothing need be wished for.
        let Some(any) = stage.solve(&demands)? else { return Ok(None) };
        let is_other = !stage.is_as_in(&any, self.now() + 1, None);
        let has_open_cells = stage.cells.iter().any(|cell| cell.moment.is_none());
        let is_only = !has_open_cells && stage.solve(&[demands[0], is_other])?.is_none();
        let mut next = if is_only { Some(any) } else { stage.nearest(&demands, wishes)? };
        while let Some(solution) = next.take_if(|_| found < most) {
            let named = stage.named(&solution, Some(&self.named));
            let moments = &named.projection.moments;
            let changes_nothing =
                crate::inspect::changes(&named, &moments[self.now()], &moments[self.now() + 1]).is_empty();
            let changes = changes_in_words(&named, self.now());
            // Outcomes that differ only in which unused atom they bring in read the same.
            if outcomes.iter().all(|outcome| outcome.changes != changes) {
                outcomes.push(Outcome { named, changes, changes_nothing });
            }
            found += 1;
            if !is_only {
                demands.push(!stage.is_as_in(&solution, self.now() + 1, None));
                next = stage.nearest(&demands, wishes)?;
            }
        }
        let Some(first) = outcomes.first() else { return Ok(None) };
        let text = call.text(&self.rules, &first.named);
        Ok(Some(Enabled { call, text, outcomes, has_more_outcomes: next.is_some() }))
    }
}
