//! Writes a walk as a test. It gives the configuration and the calls, and leaves the values to the model.

use super::script::{Writer, atom_names};
use super::{Call, Script, Vocabulary};
use crate::logic::{Stop, Tuple};
use crate::model::machine::Action;
use crate::model::{Relation, Steps};
use crate::step::Record;

impl Script {
    /// The tests that say that a walk must be possible, or that its last step must not be, each with whether its
    /// instance is allowed. The second takes two, or forbidding an earlier step would satisfy it as well.
    pub fn of_walk(record: &Record, is_allowed: bool) -> Result<Vec<(Script, bool)>, Stop> {
        let walk = &record.walk;
        let mut tests = Vec::new();
        if !is_allowed && walk.now() > 0 {
            let before = Record { walk: walk.up_to(walk.now() - 1), open: record.open.clone() };
            tests.push((script(&before)?, true));
        }
        tests.push((script(record)?, is_allowed));
        Ok(tests)
    }
}

fn script(record: &Record) -> Result<Script, Stop> {
    let walk = &record.walk;
    let rules = &*walk.rules;
    let model = rules.model();
    let vocabulary = &Vocabulary::new(model);
    let instance = &*walk.named.instance;
    let writer =
        Writer { model, vocabulary, instance, names: atom_names(model, vocabulary, instance, Some(&walk.named)) };
    let mut lines: Vec<String> =
        rules.written_premises.iter().flat_map(|text| text.lines()).map(str::to_owned).collect();
    lines.extend(writer.configuration(&rules.machine().variables));
    lines.extend(values(&writer, record, 0));
    for step in 0..walk.now() {
        let mut parts = Vec::from_iter(call(&writer, record, step)?);
        parts.extend(values(&writer, record, step + 1));
        let line = parts.join(" and ");
        lines.push(match (rules.state_sig(), step + 1 == walk.now()) {
            (Some(_), _) => line,
            (None, _) if walk.now() == 1 => line,
            (None, false) if step == 0 => format!("({line};"),
            (None, false) => format!(" {line};"),
            (None, true) => format!(" {line})"),
        });
    }
    let mut scope = rules.scope(walk.now() + 1);
    if rules.state_sig().is_none() {
        // The trace must go on to a loop, which takes no more states if the machine can wait.
        let can_wait = rules.machine().actions.iter().any(|action| action.is_idle() && !has_guard(action));
        let usual = rules.suite.tests[rules.test].scopes.as_ref().map_or(10, |scopes| scopes.most_states());
        let states = walk.now() + 1 + if can_wait { 0 } else { usual };
        scope.steps = Some(Steps { least: 1, most: Some(states as u32) });
    }
    Ok(Script { variables: writer.variables(), valuation: lines, call: None, scope: writer.scope(&scope) })
}

fn has_guard(action: &Action) -> bool {
    action.lines.iter().any(|line| line.purpose == crate::model::machine::Purpose::Guard)
}

/// `None` for a step that no predicate names.
fn call(writer: &Writer, record: &Record, step: usize) -> Result<Option<String>, Stop> {
    let walk = &record.walk;
    let taken = &walk.calls[step];
    let Some(func) = taken.action.and_then(|action| walk.rules.machine().actions[action].func) else { return Ok(None) };
    let call = Call { func, arguments: taken.arguments.clone(), time: 0, holds: true, result: None };
    let name = &writer.model[func].name;
    writer.call(&call).map(Some).ok_or_else(|| Stop::error(format!("a test cannot call `{name}`, which is private")))
}

/// An equation for each variable that is open at a moment. With primes, it stands in the step before that moment.
fn values(writer: &Writer, record: &Record, moment: usize) -> Vec<String> {
    let walk = &record.walk;
    let equation = |&relation: &Relation| {
        let name = match relation {
            Relation::Sig(sig) => writer.vocabulary.sig(sig)?,
            Relation::Field(field) => &writer.vocabulary.field(field)?.text,
        };
        let name = if name.contains(' ') { format!("({name})") } else { name.to_owned() };
        let mut tuples: Vec<Tuple> = walk.named.projection.moments[moment].tuples(relation);
        let subject = match (relation, walk.rules.state_atom(moment)) {
            (Relation::Field(field), Some(atom)) => {
                let column = walk.named.projection.columns[field.index()]?;
                let arity = writer.model[field].ty.arity();
                let state = writer.names.of(atom);
                if column == 0 {
                    format!("{state}.{name}")
                } else if column + 1 == arity {
                    format!("{name}.{state}")
                } else {
                    for tuple in &mut tuples {
                        tuple.insert(column, atom);
                    }
                    let slice: Vec<&str> = (0..arity).map(|at| if at == column { &state } else { "univ" }).collect();
                    format!("{name} & {}", slice.join("->"))
                }
            }
            _ if moment > 0 => format!("{name}'"),
            _ => name,
        };
        Some(writer.equation(&subject, &tuples).concat())
    };
    record.open[moment].iter().filter_map(equation).collect()
}
