//! The paragraphs that have nothing to do with the failing checks: no chain of facts and fields leads from their
//! signatures to those of an assertion. An edit there excludes a counterexample only by excluding every instance.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Model, Op, SigId, TermId};
use crate::suite::Results;
use crate::syntax::NodeId;

/// There are none where a test finds no instance, since a contradiction anywhere is enough for that.
pub fn unrelated_paragraphs(results: &Results) -> FxHashSet<NodeId> {
    let suite = &*results.suite;
    let model = &*suite.model;
    if results.failing_unsatisfiable().next().is_some() {
        return FxHashSet::default();
    }
    let goals = results.failing().map(|test| mentioned(model, suite.command(test).goal));
    let Some(checked) = goals.collect::<Option<Vec<_>>>().filter(|all| all.iter().all(|sigs| !sigs.is_empty())) else {
        return FxHashSet::default();
    };
    let Some(facts) = model.facts.iter().map(|fact| mentioned(model, fact.formula)).collect::<Option<Vec<_>>>() else {
        return FxHashSet::default();
    };
    let mut links = facts.clone();
    links.extend(model.sig_ids().map(|sig| tops(model, sig).collect()));
    let related = reached(checked.concat(), &links);

    let is_unrelated = |sigs: &[SigId]| !sigs.is_empty() && sigs.iter().all(|sig| !related.contains(sig));
    let mut verdicts = FxHashMap::<NodeId, bool>::default();
    for (fact, sigs) in model.facts.iter().zip(&facts) {
        *verdicts.entry(model.paragraph_of(fact.node)).or_insert(true) &= is_unrelated(sigs);
    }
    for sig in model.sig_ids().filter(|sig| !sig.is_builtin()) {
        let own: Vec<SigId> = tops(model, sig).collect();
        *verdicts.entry(model.paragraph_of(model[sig].node)).or_insert(true) &= is_unrelated(&own);
    }
    verdicts.into_iter().filter(|&(_, is_unrelated)| is_unrelated).map(|(paragraph, _)| paragraph).collect()
}

/// The top-level signatures whose atoms a signature can have.
fn tops(model: &Model, sig: SigId) -> impl Iterator<Item = SigId> {
    let columns = model[sig].ty.tuples().flatten().filter(|column| !column.is_builtin());
    columns.map(|&column| model.hierarchy().top(column))
}

/// The top-level signatures that a formula speaks of, also through calls. `None` if it speaks of all, by `univ`.
fn mentioned(model: &Model, formula: TermId) -> Option<Vec<SigId>> {
    let bodies = model.called_by([formula]).into_iter().map(|func| model[func].body);
    let mut sigs = Vec::new();
    for term in bodies.chain([formula]).flat_map(|root| model.subterms(root)) {
        match term.op {
            Op::Sig(SigId::UNIV) => return None,
            Op::Sig(_) | Op::Field(_) => {
                sigs.extend(term.ty.tuples().flatten().flat_map(|&column| tops(model, column)));
            }
            _ => {}
        }
    }
    sigs.sort_unstable();
    sigs.dedup();
    Some(sigs)
}

/// The signatures that chains of links lead to.
fn reached(mut open: Vec<SigId>, links: &[Vec<SigId>]) -> FxHashSet<SigId> {
    let mut links_of = FxHashMap::<SigId, Vec<&[SigId]>>::default();
    for link in links {
        for &sig in link {
            links_of.entry(sig).or_default().push(link);
        }
    }
    let mut reached = FxHashSet::default();
    while let Some(sig) = open.pop() {
        if reached.insert(sig) {
            open.extend(links_of.get(&sig).into_iter().flatten().copied().flatten());
        }
    }
    reached
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::logic::Budget;
    use crate::mutate::{mutants, published};
    use crate::suite::Settings;
    use crate::suite::tests::suite;
    use crate::trial::{Depth, Rewrite, Trials};

    const TOWN: &str = "sig Road { joins: set Road }
        sig Bus { uses: set Road }
        sig Book { cites: set Book }
        fact { all b: Bus | some b.uses }
        fact { all b: Book | b not in b.cites }
        check { no r: Road | r in r.joins }";

    fn results(text: &str) -> Results {
        Results::of(Arc::new(suite(text, Settings::default())), &Budget::default()).unwrap()
    }

    fn unrelated_lines(text: &str) -> Vec<usize> {
        let results = results(text);
        let model = &results.suite.model;
        let line = |paragraph: NodeId| model.sources.position(model.ast[paragraph].span).line;
        let mut lines = Vec::from_iter(unrelated_paragraphs(&results).into_iter().map(line));
        lines.sort_unstable();
        lines
    }

    #[test]
    fn what_no_field_or_fact_ties_to_the_assertion_is_unrelated() {
        assert_eq!(unrelated_lines(TOWN), [3, 5]);
    }

    #[test]
    fn a_fact_about_both_or_about_univ_or_a_run_without_an_instance_ties_everything() {
        for more in ["fact { #Book = #Bus }", "fact { some univ - Int }", "run { some Bus and no Road }"] {
            assert!(unrelated_lines(&format!("{TOWN}\n{more}")).is_empty(), "{more}");
        }
    }

    #[test]
    fn no_mutant_of_an_unrelated_paragraph_is_a_fix() {
        let results = results(TOWN);
        let paragraphs = Vec::from_iter(unrelated_paragraphs(&results));
        let mut trials = Trials::new(&results, &Budget::default());
        let all = mutants(&results.suite.model, &paragraphs, &published());
        assert!(all.len() > 10);
        for mutant in all {
            let effect = trials.judge(&Rewrite::Tree(vec![mutant.change()]), Depth::Proof).unwrap();
            assert!(effect.is_none_or(|effect| !effect.works(&results)));
        }
    }
}
