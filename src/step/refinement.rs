//! A step that matches none of several alternatives: the nearest one, and its line that is false.

use super::{Cause, CauseKind};
use crate::inspect::{NamedInstance, Reason, timeline};
use crate::logic::{Clock, Stop};

pub(super) fn cause(named: &NamedInstance, reason: &Reason, clock: &Clock) -> Result<Option<Cause>, Stop> {
    let model = named.model();
    let path: Vec<&Reason> = reason.path().collect();
    let Some(nearest) = path.iter().rposition(|part| part.is_nearest) else { return Ok(None) };
    let [culprit] = path[nearest].culprits()[..] else { return Ok(None) };
    let quote = |part: &Reason| format!("`{}`", model.excerpt(model.ast[part.node].span));
    let from = culprit.step_from.or(path[nearest].moment.filter(|_| named.is_trace()));
    let steps = timeline(named, clock)?;
    let step = steps.iter().find(|step| Some(step.from) == from);
    let subject = match step.map(|step| (step.actions.first(), named.moment_name(step.from))) {
        Some((Some(action), from)) => format!("The step `{}` from {from}", action.text),
        Some((None, from)) => format!("The step from {from}"),
        None => "A step".to_owned(),
    };
    let message = format!(
        "{subject} matches none of the alternatives. The nearest is {}, where {}.",
        quote(path[nearest]),
        culprit.statement(named)
    );
    Ok(Some(Cause { kind: CauseKind::Refinement, node: culprit.node, message }))
}
