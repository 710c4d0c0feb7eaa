//! Arithmetic that leaves the bit width: it fails a test, or hides a counterexample.

use std::sync::Arc;

use super::scope_words::{rescoping, written};
use super::{Hint, Leads, look_through};
use crate::inspect::{Evaluator, Scope};
use crate::logic::{Atom, Bit, Instance, Lane, Scopes, Semantics, Stop};
use crate::model::{Flags, Model, Op, ScopeSpec, SigId, TermId, View};
use crate::suite::{Cancelled, Page, answered};
use crate::syntax::{Binary, NodeId, Quantifier, Unary};
use crate::trial::Trials;

const MORE_BITS: u32 = 4;
const MOST_BITS: u32 = 10;

/// The evaluations of arithmetic that are looked at in one instance.
const MOST_SEEN: usize = 2_000;

/// One evaluation of an operation.
struct Sighting {
    term: TermId,
    /// What overflows, and on what; `None` if it does not.
    overflow: Option<String>,
}

pub(super) fn find(trials: &mut Trials, _: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let mut hints = Vec::<Hint>::new();
    let suite = &*results.suite;
    let nothing_fails = results.failing().next().is_none();
    for (test, own) in suite.tests.iter().enumerate() {
        let Some(scopes) = own.scopes.as_ref().ok().filter(|_| counts(suite.model.view(), suite.command(test).goal))
        else {
            continue;
        };
        let hint = match results.passes(test) {
            Some(false) => of_failure(trials, test, scopes)?,
            Some(true) if nothing_fails && own.is_check && !own.expects_instance => of_pass(trials, test, scopes)?,
            _ => None,
        };
        hints.extend(hint.filter(|hint| hints.iter().all(|known| known.span != hint.span)));
    }
    Ok(hints)
}

/// Whether the width of integers can matter to a goal.
pub(super) fn counts(view: View, goal: TermId) -> bool {
    let has_int = |ty: &crate::model::Type| ty.rows().flatten().any(|&sig| sig == SigId::INT);
    view.roots(goal).any(|root| view.traits(root).flags.contains(Flags::ARITHMETIC))
        || view.model.fields.iter().any(|field| has_int(&field.ty))
}

fn range(scopes: &Scopes) -> String {
    let half = (1i64 << scopes.bitwidth) / 2;
    format!("integers run from {} to {} here", -half, half - 1)
}

fn of_failure(trials: &mut Trials, test: usize, scopes: &Scopes) -> Result<Option<Hint>, Cancelled> {
    let results = trials.results;
    let suite = &*trials.results.suite;
    let model = &*suite.model;
    let name = results.name(&[test]);
    let own = &suite.tests[test];
    let pinned = suite.pinned_instance(test);
    let known = match pinned.or(results.instance(test)) {
        Some(instance) => Some((**instance).clone()),
        None => trials.instance_within(test, &suite.command(test).scope, excusing(suite.settings.semantics))?.flatten(),
    };
    let seen = known.as_ref().map(|instance| sightings(trials, test, instance)).transpose()?.unwrap_or_default();
    let first = seen.iter().find_map(|sighting| Some((sighting.term, sighting.overflow.clone()?)));
    // Suites have many pinned tests, and most are told apart here without the solver.
    let is_worth_solving = match pinned {
        Some(instance) => {
            has_large_literal(model.view(), suite.command(test).goal, scopes)
                || is_found_with_more_bits(trials, test, instance)? == Some(own.expects_instance)
        }
        None => true,
    };
    for bits in (scopes.bitwidth + 1..=(scopes.bitwidth + MORE_BITS).min(MOST_BITS)).filter(|_| is_worth_solving) {
        // Without a sighting, two more bits are enough to tell whether a field needs a larger integer.
        if first.is_none() && pinned.is_none() && bits > scopes.bitwidth + 2 {
            break;
        }
        let spec = ScopeSpec { bitwidth: Some(bits), ..suite.command(test).scope.clone() };
        if trials.instance_within(test, &spec, suite.settings.semantics)?.map(|found| found.is_some())
            == Some(own.expects_instance)
        {
            let cause = first.as_ref().map_or(String::new(), |(_, words)| format!(", so {words}"));
            let message =
                format!("{}{cause}; {name} passes with {bits} bits: `{}`", range(scopes), written(model, &spec));
            let core = Vec::from_iter(first.map(|(term, _)| model[term].node));
            return Ok(Some(Hint { core, ..rescoping(suite, test, &spec, "bitwidth", message) }));
        }
    }
    let Some((term, words)) = first else { return Ok(None) };
    let Some(instance) = known else { return Ok(None) };
    if pinned.is_some() {
        return Ok(None);
    }
    let consequence = if own.expects_instance {
        // A real contradiction can be excused by overflow too, but then its operation never works.
        let is_only_one = seen.iter().all(|sighting| sighting.overflow.is_none() || sighting.term == term);
        let works = seen.iter().any(|sighting| sighting.term == term && sighting.overflow.is_none());
        (is_only_one && (works && is_closure_rule(model, model[term].node) || counts_integers(model, term)))
            .then(|| format!("that alone leaves {name} no instance, and more bits do not help"))
    } else {
        let is_real = is_found_with_more_bits(trials, test, &Arc::new(instance))?;
        (is_real == Some(false) || counts_integers(model, term))
            .then(|| format!("the counterexample of {name} rests on that, and with more bits there are others"))
    };
    Ok(consequence.map(|consequence| {
        Hint::new(
            "overflow",
            model.view().span(term),
            vec![test],
            format!("{}, so {words}; {consequence}", range(scopes)),
        )
        .blaming(super::Blame::Scope)
    }))
}

/// A counterexample within the scope, which is one only to those who can count that far.
fn of_pass(trials: &mut Trials, test: usize, scopes: &Arc<Scopes>) -> Result<Option<Hint>, Cancelled> {
    let results = trials.results;
    let suite = &*trials.results.suite;
    let own = &suite.command(test).scope;
    let semantics = suite.settings.semantics;
    let Some(excused) = trials.instance_within(test, own, excusing(semantics))?.flatten() else { return Ok(None) };
    let wider = ScopeSpec { bitwidth: Some((scopes.bitwidth + 1).min(MOST_BITS)), ..own.clone() };
    let half = (1i32 << scopes.bitwidth) / 2;
    let fits = |instance: &Instance| {
        let tuples = instance
            .states
            .iter()
            .flat_map(|state| state.fields.iter().flatten())
            .chain(instance.witnesses.iter().flat_map(|found| &found.2));
        let mut atoms = tuples.flatten().chain(instance.states.iter().flat_map(|state| state.sigs.iter().flatten()));
        atoms.all(|atom| !matches!(*atom, Atom::Int(value) if !(-half..half).contains(&value)))
    };
    let Some(wide) = trials.instance_within(test, &wider, semantics)?.flatten() else { return Ok(None) };
    for instance in [excused, wide].into_iter().filter(fits) {
        let instance = Arc::new(Instance { scopes: scopes.clone(), ..instance });
        let first = sightings(trials, test, &instance)?
            .into_iter()
            .find_map(|sighting| Some((sighting.term, sighting.overflow?)));
        if let (Some((term, words)), Some(true)) = (first, is_found_with_more_bits(trials, test, &instance)?) {
            let model = &*suite.model;
            let name = results.name(&[test]);
            let message = format!(
                "{name} passes only because overflow hides a counterexample: {}, so {words}. It fails with `{}`",
                range(scopes),
                written(model, &wider)
            );
            let hint = Hint::new("overflow", model.ast[suite.command(test).node].span, vec![test], message);
            return Ok(Some(Hint { core: vec![model[term].node], ..hint }));
        }
    }
    Ok(None)
}

fn excusing(semantics: Semantics) -> Semantics {
    Semantics { allow_overflow: false, excuses_overflow: true, ..semantics }
}

/// Whether a test finds the same instance if integers are wider.
fn is_found_with_more_bits(trials: &Trials, test: usize, instance: &Arc<Instance>) -> Result<Option<bool>, Cancelled> {
    let suite = &*trials.results.suite;
    let Ok(scopes) = &trials.results.suite.tests[test].scopes else {
        return Ok(None);
    };
    let wider =
        Arc::new(Scopes { bitwidth: (scopes.bitwidth + 2).min(MOST_BITS).max(scopes.bitwidth), ..(**scopes).clone() });
    let ran = Page::new(&wider, [instance.clone()]).run(suite, suite.model.view(), test, &trials.runner.budget.start());
    Ok(answered(ran)?.flatten().map(|[_, found]| found != Lane::FALSE))
}

fn has_large_literal(view: View, goal: TermId, scopes: &Scopes) -> bool {
    let half = (1i64 << scopes.bitwidth) / 2;
    view.reach(view.roots(goal), Flags::ARITHMETIC)
        .any(|term| matches!(term.op, Op::Number(value) if !(-half..half).contains(&value)))
}

/// `#Int` or `#univ`, which no width can hold.
fn counts_integers(model: &Model, term: TermId) -> bool {
    model[term].op == Op::Unary(Unary::Cardinality)
        && matches!(model[model[term].operands[0]].op, Op::Sig(SigId::INT | SigId::UNIV) | Op::Iden)
}

/// Whether the operation stands under a universal quantifier, as in "every stop has one three floors up".
fn is_closure_rule(model: &Model, node: NodeId) -> bool {
    use crate::syntax::Kind;
    model.ast.ancestors(node).any(|above| {
        matches!(
            model.ast[above].kind,
            Kind::Quantified(Quantifier::All) | Kind::Unary(Unary::Always) | Kind::SigFact | Kind::Func(_)
        )
    })
}

fn sightings(trials: &Trials, test: usize, instance: &Instance) -> Result<Vec<Sighting>, Cancelled> {
    let model = &*trials.results.suite.model;
    let calculates = |id: TermId| {
        model[id].op.is_number()
            || matches!(model[id].op, Op::Call(_)) && model.own_callee(id).is_none() && model[id].ty.is_int()
    };
    let look = |evaluator: &mut Evaluator, term: TermId, scope: &Scope| -> Result<Option<Sighting>, Stop> {
        let operands = if matches!(model[term].op, Op::Quantified(..)) { &[][..] } else { &model[term].operands };
        let mut inherits = false;
        for &operand in operands {
            inherits |= evaluator.overflows(operand, scope)?;
        }
        if inherits || !evaluator.overflows(term, scope)? {
            return Ok((!inherits).then_some(Sighting { term, overflow: None }));
        }
        let values: Vec<String> =
            operands.iter().map(|&operand| evaluator.show(operand, scope)).collect::<Result<_, _>>()?;
        let on = match model[term].op {
            Op::Number(_) | Op::Quantified(..) => String::new(),
            Op::Unary(Unary::Cardinality) => format!(" at {}", evaluator.tuples(operands[0], scope)?.len()),
            Op::Binary(Binary::Arithmetic(_)) | Op::Call(_) | Op::Unary(_) => format!(" on {}", values.join(" and ")),
            _ => String::new(),
        };
        let words = format!(
            "`{}` overflows{on}{}",
            model.excerpt(model.view().span(term)),
            evaluator.circumstances(term, scope)
        );
        Ok(Some(Sighting { term, overflow: Some(words) }))
    };
    look_through(trials, test, instance, &calculates, &look, MOST_SEEN)
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn a_count_needs_more_bits() {
        let model = |command: &str| format!("sig S {{}} {command}");
        assert_hint(&model("run { #S = 9 } for 10"), "bitwidth", "passes with 5 bits");
        assert_no_hint(&model("run { #S = 2 and #S = 3 } for 10"), "bitwidth");
    }

    #[test]
    fn overflow_hides_a_counterexample() {
        let model = |command: &str| format!("sig S {{}} {command}");
        assert_hint(&model("check { #S <= 7 } for 9"), "overflow", "hides a counterexample");
        assert_no_hint(&model("check { #S <= 3 } for 9"), "overflow");
    }
}
