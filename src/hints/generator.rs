//! An assertion that takes for granted that some atom exists, though no generator axiom says that it must.

use super::{Blame, Hint, Leads};
use crate::inspect::{Aim, NamedInstance, Origin, reasons, variant};
use crate::model::{Model, Op, SigId};
use crate::mutate::Site;
use crate::suite::{Cancelled, answered};
use crate::syntax::build::EQUAL;
use crate::syntax::{Binary, Kind, Mult, NodeId, Quantifier};
use crate::trial::Trials;

pub(super) fn find(trials: &mut Trials, leads: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let budget = &trials.runner.budget;
    let mut hints = Vec::<Hint>::new();
    let suite = &*results.suite;
    let model = &*results.suite.model;
    for test in results.failing().filter(|&test| suite.tests[test].is_check && !leads.is_plain_slip) {
        let mut nodes = results.coverage()[test].iter().flat_map(|&paragraph| model.ast.subtree(paragraph));
        let wants_atom = nodes.any(|node| wanted_sig(model, node).is_some());
        let named = if wants_atom { answered(NamedInstance::shown(results, test, budget))? } else { None };
        let Some(named) = named.flatten().filter(|named| named.origin == Origin::Found) else { continue };
        let Some(tree) = answered(reasons(&named, &budget.start()))? else { continue };
        for (culprit, sig) in
            tree.culprits().into_iter().filter_map(|culprit| Some((culprit, wanted_sig(model, culprit.node)?)))
        {
            let span = model.ast[culprit.node].span;
            if hints.iter().all(|hint| hint.span != span)
                && answered(variant(&named, Aim::Extended(sig), budget))?.flatten().is_some()
            {
                let name = model.sig_name(sig);
                let sentence = culprit.sentence(&named);
                let message = format!(
                    "a signature need not have an atom for every combination of its fields: {sentence}, though one more `{name}` would. \
                    Add a generator axiom that says that it exists, or put the quantifier in the premise"
                );
                hints.push(Hint::new("generator", span, vec![test], message).blaming(Blame::Omission));
            }
        }
    }
    Ok(hints)
}

/// The `S` of `some x: S | …`, where the body spells out a field of `x`, here or in a predicate that it calls.
fn wanted_sig(model: &Model, node: NodeId) -> Option<SigId> {
    let site = Site::new(model, node);
    let term = site.checked().filter(|_| *site.kind == Kind::Quantified(Quantifier::Some))?;
    let (&[decl], body) = term.binder() else { return None };
    let bound = &model[model[decl].operands[0]];
    let Op::Sig(sig) = model[*bound.operands.first()?].op else { return None };
    let called = model.called_by([body]).into_iter().map(|func| model[func].body);
    let is_own_field = |side: &crate::model::Term| {
        matches!((side.op, &side.operands[..]), (Op::Binary(Binary::Join), &[atom, field])
            if matches!((model[atom].op, model[field].op), (Op::Variable(_), Op::Field(field)) if model.hierarchy().extends(sig, model[field].owner)))
    };
    let mut terms = [body].into_iter().chain(called).flat_map(|root| model.subterms(root));
    let spells_out =
        terms.any(|term| term.op == Op::Binary(EQUAL) && term.operands.iter().any(|&side| is_own_field(&model[side])));
    (spells_out
        && bound.op == Op::Mult(Mult::One)
        && model[sig].mult.is_none()
        && !model[sig].forced_exact
        && !model[sig].is_subset())
    .then_some(sig)
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn not_every_combination_has_an_atom() {
        let model = |command: &str| format!("sig E {{}} sig Bag {{ has: set E }} {command}");
        assert_hint(
            &model("check { all a, b: Bag | some c: Bag | c.has = a.has + b.has }"),
            "generator",
            "generator axiom",
        );
        let impossible =
            "fact { all b: Bag | lone b.has } check { all a, b: Bag | some c: Bag | c.has = a.has + b.has }";
        assert_no_hint(&model(impossible), "generator");
        assert_no_hint(&model("check { lone Bag and all a: Bag | some c: Bag | c.has = a.has }"), "generator");
    }
}
