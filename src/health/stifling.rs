//! Whether one line by itself leaves a part of the model empty, as `all a, b: A | a != b` does.

use std::collections::BTreeSet;

use crate::logic::Algebra;
use crate::model::{Relation, TermId};
use crate::solve::Query;
use crate::suite::{Cancelled, Runner, answered};

/// A signature or a field that a closed formula speaks of, which the declarations let have a tuple in a test's scope,
/// but not together with that formula.
pub fn emptied_by(runner: &mut Runner, formula: TermId, test: usize) -> Result<Option<Relation>, Cancelled> {
    let model = &*runner.suite.model;
    let Ok(question) = runner.suite.question(test) else { return Ok(None) };
    let spoken_of: BTreeSet<Relation> = model.subterms(formula).filter_map(|term| Relation::of(term.op)).collect();
    let declarations = model.facts.iter().filter(|fact| fact.field.is_some()).map(|fact| fact.formula);
    let clock = &runner.budget.start();
    let found = runner.engine.within(question, question.scopes.most_states(), clock, |space| {
        let declared = space.build(model.view(), clock, |eval| Query::of(eval, declarations.clone()))?;
        let with_formula = space.build(model.view(), clock, |eval| Query::of(eval, declarations.chain([formula])))?;
        for &relation in &spoken_of {
            let states = 0..space.frame().states.len();
            let tuples = Vec::from_iter(states.flat_map(|state| space.frame().value(relation, state).bits()));
            let is_populated = space.circuit().any(tuples);
            if space.decide(&with_formula.and(is_populated), clock)?.is_none()
                && space.decide(&declared.and(is_populated), clock)?.is_some()
            {
                return Ok(Some(relation));
            }
        }
        Ok(None)
    });
    Ok(answered(found)?.flatten())
}
