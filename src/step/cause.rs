//! Why a check about a machine fails, where the cause is not in its false formula: fairness, atoms, a refinement
//! or an invariant that is not inductive.

use std::sync::Arc;

use super::rules::{conjuncts, premise};
use super::{Rules, exhaustion, fairness, refinement};
use crate::induction::{self, Finding, Reach};
use crate::inspect::{NamedInstance, Origin, reasons};
use crate::logic::{Budget, Stop};
use crate::model::machine::Idiom;
use crate::model::{Model, Op, TermId};
use crate::suite::Results;
use crate::syntax::NodeId;

#[derive(Clone, Debug, PartialEq)]
pub enum CauseKind {
    /// Something that could happen never does. The solver has confirmed that the check passes if these closed
    /// formulas are assumed, and that some trace satisfies them.
    Fairness(Vec<String>),
    /// The trace runs out of the atoms of a signature.
    Scope,
    /// What the check waits for does not come about, and no assumption of fairness was found that changes that.
    Stuck,
    /// A step matches none of several alternatives.
    Refinement,
    /// A proof by induction fails, from states that can be reached or not.
    Induction(Reach),
}

impl CauseKind {
    /// As JSON has it.
    pub fn name(&self) -> &'static str {
        match self {
            CauseKind::Fairness(_) => "fairness",
            CauseKind::Scope => "scope",
            CauseKind::Stuck => "stuck",
            CauseKind::Refinement => "refinement",
            CauseKind::Induction(reach) => reach.name(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Cause {
    pub kind: CauseKind,
    /// Where to look.
    pub node: NodeId,
    /// Whole sentences. They quote the model, so they are not yet printable.
    pub message: String,
}

/// Of a check that has a counterexample. `None` if it has no such cause, or the solver gave up on finding it.
pub fn cause(results: &Results, test: usize, budget: &Budget) -> Result<Option<Cause>, Stop> {
    match induction::examine(results, test, budget).map_err(|_| Stop::Cancelled)? {
        Some(Finding { reach, node, message, .. }) => {
            Ok(Some(Cause { kind: CauseKind::Induction(reach), node, message }))
        }
        None => cause_in_trace(results, test, budget),
    }
}

/// The same, of the causes that the counterexample itself shows.
pub fn cause_in_trace(results: &Results, test: usize, budget: &Budget) -> Result<Option<Cause>, Stop> {
    let suite = &results.suite;
    let model = &*suite.model;
    let is_due = suite.tests[test].is_check && suite.tests[test].pin.is_none() && !model.state_machines().is_empty();
    if !is_due
        || results.passes(test) != Some(false)
        || !may_have_one(model, model[suite.command(test).goal].operands[0])
    {
        return Ok(None);
    }
    let search = || {
        let Some(named) = NamedInstance::shown(results, test, budget)?.filter(|it| it.origin == Origin::Found) else {
            return Ok(None);
        };
        let reason = reasons(&named, &budget.start())?;
        if reason.awaited(model).is_none() {
            return refinement::cause(&named, &reason, &budget.start());
        }
        let Some(rules) = rules_of_check(results, test) else { return Ok(None) };
        match exhaustion::cause(&rules, &named, budget)? {
            Some(cause) => Ok(Some(cause)),
            None => fairness::cause(&rules, named, budget),
        }
    };
    search().or_else(|stop| if stop == Stop::Cancelled { Err(stop) } else { Ok(None) })
}

/// Whether an assertion waits for something, or has a choice among steps.
fn may_have_one(model: &Model, assertion: TermId) -> bool {
    let (_, conclusion) = model.premise_and_conclusion(assertion);
    let is_choice = |&id: &TermId| model[id].op == Op::Or && model.is_about_a_step(id);
    model.has_eventuality(conclusion) || model.reachable([conclusion]).iter().any(is_choice)
}

/// The facts and all of the check's own premise, if those have a machine with primes.
fn rules_of_check(results: &Results, test: usize) -> Option<Arc<Rules>> {
    let mut rules = Rules::new(&results.suite, Some(test)).ok()?;
    let model = &*results.suite.model;
    let others = std::mem::take(&mut rules.premises);
    rules.formulas.retain(|formula| !others.contains(formula));
    if let Some(premise) = premise(&results.suite, test) {
        conjuncts(model, premise, &mut rules.premises);
    }
    rules.formulas.extend(&rules.premises);
    (rules.machine().idiom == Idiom::Primes && rules.has_steps()).then(|| Arc::new(rules))
}
