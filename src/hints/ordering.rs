//! `util/ordering` makes a scope exact, and its signature never empty.

use super::scope_words::{rescoping, written};
use super::{Blame, Hint, Leads, reached};
use crate::model::{Field, Model, Op, SigId, SigScope};
use crate::mutate::Site;
use crate::suite::Cancelled;
use crate::syntax::build::constant;
use crate::syntax::{Kind, Unary};
use crate::trial::{Depth, Rewrite, Trials};

pub(super) fn find(trials: &mut Trials, leads: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let mut hints = Vec::new();
    let suite = &*results.suite;
    let model = &*results.suite.model;
    let ordered = || model.orderings.iter().map(|ordering| ordering.element).filter(|&sig| !model[sig].is_enum);
    for (test, sig) in results.failing_unsatisfiable().flat_map(|test| ordered().map(move |sig| (test, sig))) {
        let Ok(scopes) = &suite.tests[test].scopes else { continue };
        if suite.tests[test].pin.is_some() {
            continue;
        }
        let name = model.sig_name(sig);
        let count = scopes.atoms[sig.index()];
        let lesson = format!("`util/ordering` makes the scope of `{name}` exact, so there are always {count} of them");
        if let Some(hint) = never_empty(trials, test, sig, &lesson)? {
            hints.push(hint);
            continue;
        }
        // A machine that gets stuck passes with fewer states too, and then an edit to it is the better guess.
        let is_time = model.state_machines().iter().any(|machine| machine.idiom.state_sig() == Some(sig));
        let is_worth_trying = !leads.is_sure && (!is_time || leads.spans.is_empty()) && !is_only_a_counter(model, sig);
        for fewer in (1..count).rev().filter(|_| is_worth_trying) {
            let spec = suite.command(test).scope.with(SigScope { sig, count: fewer, exactly: true });
            if trials.instance_within(test, &spec, suite.settings.semantics)?.flatten().is_some() {
                let message =
                    format!("{lesson}; {} passes with {fewer}: `{}`", results.name(&[test]), written(model, &spec));
                hints.push(Hint { is_common: true, ..rescoping(suite, test, &spec, "ordering", message) });
                break;
            }
        }
    }
    Ok(hints)
}

/// Whether the atoms are only values that a machine steps through. More of those cannot be in the way, and with fewer
/// a test can pass only by running off the end.
fn is_only_a_counter(model: &Model, sig: SigId) -> bool {
    let ends_in_it = |field: &&Field| field.ty.tuples().any(|row| row.last() == Some(&sig));
    let has_fields = model.fields.iter().any(|field| field.owner == sig && !model.is_library(field.node));
    !has_fields && model.fields.iter().filter(ends_in_it).any(|field| field.var)
}

/// A formula that asks for no atom of the signature, and is all that stands in the way.
fn never_empty(trials: &mut Trials, test: usize, sig: SigId, lesson: &str) -> Result<Option<Hint>, Cancelled> {
    let results = trials.results;
    let model = &*trials.results.suite.model;
    let asks_for_none = |site: &Site| {
        *site.kind == Kind::Unary(Unary::No) && site.child(0).checked().is_some_and(|set| set.op == Op::Sig(sig))
    };
    for site in reached(results).map(|node| Site::new(model, node)).filter(asks_for_none) {
        let without = trials.judge(&Rewrite::of(site.node, constant(true)), Depth::Instances)?;
        if without.is_some_and(|effect| effect.mends.contains(&test)) {
            let span = model.ast[site.node].span;
            let message = format!(
                "{lesson}, and `{}` is never true; {} passes without it",
                model.excerpt(span),
                results.name(&[test])
            );
            return Ok(Some(Hint::new("ordering", span, vec![test], message).blaming(Blame::Scope)));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn an_ordering_makes_its_scope_exact() {
        let model = |command: &str| format!("open util/ordering[R] sig R {{}} sig S {{}} {command}");
        assert_hint(&model("run { #R = 2 } for 4"), "ordering", "passes with 2");
        assert_no_hint(&model("run { some S and no S } for 4"), "ordering");
    }

    #[test]
    fn an_ordered_signature_is_never_empty() {
        let model = |command: &str| format!("open util/ordering[R] sig R {{}} sig S {{}} {command}");
        assert_hint(&model("run { no R }"), "ordering", "`no R` is never true");
        assert_no_hint(&model("run { no R and some S - S }"), "ordering");
    }
}
