//! The value of a node, or of a typed-in expression, in an instance.

use super::evaluator::{Evaluator, Scope, equations, with_evaluator};
use super::{Flow, NamedInstance, Typed, Walk};
use crate::logic::{Cancel, Stop, Tuple};
use crate::model::{Op, TermId};
use crate::syntax::NodeId;

/// The most bindings for which a node is evaluated.
const MOST_CASES: usize = 5000;

#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub value: String,
    /// The binding that makes an `all` false, or a `some` true.
    pub witness: Option<String>,
    /// The bindings of the node's free variables that give this value; none if it has no free variable.
    pub cases: Vec<String>,
}

impl Reading {
    fn plain(value: String) -> Reading {
        Reading { value, witness: None, cases: Vec::new() }
    }

    /// What follows the value, with at most `most` cases.
    pub fn circumstances(&self, most: usize) -> String {
        let mut words = String::new();
        if !self.cases.is_empty() {
            words += &format!(" for {}", self.cases[..self.cases.len().min(most)].join("; "));
        }
        if self.cases.len() > most {
            words += &format!(" and {} more", self.cases.len() - most);
        }
        words + &self.witness.as_ref().map(|witness| format!(", witness {witness}")).unwrap_or_default()
    }
}

/// A node's values, `false` first, under the bindings with which the test and the facts come to it. In a predicate
/// or function that they do not use, the parameters take every value.
pub fn node_values(named: &NamedInstance, state: usize, node: NodeId, cancel: &Cancel) -> Result<Vec<Reading>, Stop> {
    let (model, now) = (named.model(), &named.instance.states[state]);
    let equation = |name: &str, tuples: &[Tuple]| Reading::plain(format!("{name} = {}", named.set(tuples)));
    let sigs = model.sig_ids().filter(|&sig| model[sig].node == node && !model[sig].meta).map(|sig| {
        equation(
            &model[sig].name,
            &Vec::from_iter(now.sigs[sig.index()].iter().map(|&atom| Tuple::from_slice(&[atom]))),
        )
    });
    let fields = model.field_ids().filter(|&field| model[field].node == node && !model[field].meta);
    let declared: Vec<Reading> =
        sigs.chain(fields.map(|id| equation(&model[id].name, &now.fields[id.index()]))).collect();
    if !declared.is_empty() {
        return Ok(declared);
    }
    let paragraph = model.paragraph_of(node);
    let target = if node == paragraph { model.body_of(node) } else { node };
    let (mut readings, mut visits, is_target) = (Vec::new(), 0, |id: TermId| model[id].node == target);
    with_evaluator(named, model.view(), &named.suite.settings.budget(cancel).start(), |evaluator| {
        let (mut walk, is_reached) = (Walk::everywhere(&is_target), std::cell::Cell::new(false));
        let mut visit = |evaluator: &mut Evaluator, id, scope: &Scope| {
            record(evaluator, id, scope, &mut readings)?;
            is_reached.set(true);
            visits += 1;
            Ok(if visits > MOST_CASES { Flow::Stop } else { Flow::Skip })
        };
        walk.all(evaluator, state, &mut visit)?;
        if is_reached.get() {
            return Ok(());
        }
        for assertion in model.assertions.iter().filter(|assertion| assertion.node == paragraph) {
            walk.term(evaluator, assertion.formula, &Scope::at(state), &mut visit)?;
        }
        for func in model.funcs.iter().filter(|func| func.node == paragraph) {
            let (parameters, scope) = (evaluator.variables(&func.declarations), Scope::at(state));
            evaluator.each_binding(&parameters, &scope, true, &mut |evaluator, scope| {
                walk.term(evaluator, func.body, scope, &mut visit)
            })?;
        }
        Ok(())
    })?;
    readings.sort_by_key(|reading| reading.value != "false");
    if visits > MOST_CASES {
        readings.push(Reading::plain(format!("(only the first {MOST_CASES} bindings were tried)")));
    }
    Ok(readings)
}

/// Adds a case to the reading that has its value.
fn record(evaluator: &mut Evaluator, id: TermId, scope: &Scope, readings: &mut Vec<Reading>) -> Result<(), Stop> {
    let term = evaluator.view.term(id);
    let id = if matches!(term.op, Op::Decl { .. }) { term.operands[0] } else { id };
    let (case, reading) = (equations(scope.used_by(evaluator.view, id)), evaluator.read(id, scope, &[])?);
    let same = |known: &Reading| (&known.value, &known.witness) == (&reading.value, &reading.witness);
    let group = readings.iter().position(same).unwrap_or_else(|| {
        readings.push(reading.clone());
        readings.len() - 1
    });
    if !case.is_empty() && !readings[group].cases.contains(&case) {
        readings[group].cases.push(case);
    }
    Ok(())
}

/// Evaluates any expression or formula. It may name the instance's atoms and witnesses.
pub fn evaluate(named: &NamedInstance, state: usize, text: &str, cancel: &Cancel) -> Result<Reading, Stop> {
    let model = named.model();
    let typed = Typed::new(model, Some(named), text)?;
    with_evaluator(named, model.under(&typed.overlay), &named.suite.settings.budget(cancel).start(), |evaluator| {
        let mut scope = Scope::at(state);
        for (name, (arity, value)) in typed.names.iter().zip(&typed.values) {
            if !evaluator.knows(value) {
                return Err(Stop::error(format!("`{name}` is in no signature of this instance")));
            }
            evaluator.bind(&mut scope, name, *arity, value);
        }
        evaluator.read(typed.term, &scope, &typed.declared)
    })
}
