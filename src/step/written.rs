//! A call as a user writes it: `light[Lamp0]`, or `light[Lamp0]#2` for its second outcome.

use super::Walk;
use super::why_not::why_not;
use crate::logic::{Clock, Stop};
use crate::source::plural;
use crate::syntax::NodeId;

/// The last outcome that can be asked for by its number.
const LAST_OUTCOME: usize = 100;

/// Why a call cannot be taken.
pub struct Refusal {
    /// A line that stops it.
    pub node: Option<NodeId>,
    pub message: String,
}

/// Whether two texts are of one call. Spaces and the Analyzer's `$` do not matter.
pub(super) fn is_same_call(one: &str, other: &str) -> bool {
    let plain = |text: &str| text.replace(|letter: char| letter.is_whitespace() || letter == '$', "").replace("[]", "");
    plain(one) == plain(other)
}

impl Walk {
    pub fn take_written(&self, written: &str, clock: &Clock) -> Result<Result<Walk, Refusal>, Stop> {
        let numbered = written.rsplit_once('#').and_then(|(call, number)| Some((call, number.trim().parse().ok()?)));
        let (text, number): (&str, usize) = numbered.unwrap_or((written, 1));
        let refuse = |node, reason: String| {
            Ok(Err(Refusal { node, message: format!("`{}` cannot be taken: {reason}.", written.trim()) }))
        };
        let mut stage = self.stage(1, clock)?;
        let choices = self.enabled_on(&mut stage, number.clamp(1, LAST_OUTCOME))?;
        if let Some(enabled) = choices.enabled.iter().find(|enabled| is_same_call(&enabled.text, text)) {
            return match number.checked_sub(1).and_then(|index| enabled.outcomes.get(index)) {
                Some(outcome) => Ok(Ok(self.take(&enabled.call, outcome))),
                None if number == 0 => refuse(None, "outcomes are numbered from 1".to_owned()),
                None if enabled.has_more_outcomes => refuse(None, format!("only {LAST_OUTCOME} outcomes are numbered")),
                None => refuse(None, format!("it has {}", plural(enabled.outcomes.len(), "outcome"))),
            };
        }
        let name = text.split('[').next().unwrap_or_default().trim();
        let names: Vec<String> = self.rules.machine().actions.iter().map(|it| self.rules.action_name(it)).collect();
        let Some(action) = names.iter().position(|other| other == name || is_same_call(other, text)) else {
            return refuse(None, format!("there is no such action; the machine has {}", names.join(", ")));
        };
        if let Some(disabled) = why_not(self, &mut stage, action, Some(text))? {
            return refuse(Some(disabled.node), disabled.message);
        }
        let other = choices.enabled.iter().find(|enabled| enabled.call.action == Some(action));
        match other {
            Some(other) => refuse(None, format!("the machine never passes those arguments here; try `{}`", other.text)),
            None => {
                let disabled = why_not(self, &mut stage, action, None)?;
                let reason = disabled.as_ref().map_or("", |disabled| &disabled.message);
                refuse(disabled.as_ref().map(|it| it.node), format!("no call of `{name}` is enabled: {reason}"))
            }
        }
    }
}
