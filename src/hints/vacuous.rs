//! Checks that pass for no good reason: the facts have no instance, or a premise, a range or an action is dead.

use std::sync::Arc;

use super::{Hint, Leads};
use crate::health::{Check, Setting, because_of};
use crate::logic::{Instance, Scopes};
use crate::model::Overlay;
use crate::solve::{Cores, Question};
use crate::source::Span;
use crate::suite::{Cancelled, Verdict, answered};
use crate::syntax::build::{binary, builtin, constant, name, unary};
use crate::syntax::{Binary, Builtin, Kind, Unary};
use crate::trial::Trials;

pub(super) fn find(trials: &mut Trials, leads: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let suite = &*trials.results.suite;
    let holds = |&test: &usize| {
        let own = &suite.tests[test];
        let scope = &suite.command(test).scope;
        let asks_for_nothing = scope.overall == Some(0) || scope.sigs.iter().any(|scope| scope.count == 0);
        !own.is_unbounded
            && own.is_check
            && !own.expects_instance
            && results.verdict(test) == Some(Verdict::Unsat)
            && !asks_for_nothing
    };
    let proofs: Vec<usize> = (0..suite.tests.len()).filter(holds).collect();
    let hints = contradictions(trials, &proofs, leads)?;
    if !hints.is_empty() || proofs.is_empty() || results.failing().next().is_some() {
        Ok(hints)
    } else {
        dead_parts(trials, &proofs)
    }
}

fn dead_parts(trials: &mut Trials, proofs: &[usize]) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let model = &*trials.results.suite.model;
    let mut hints = Vec::new();
    for defect in trials.defects(|check, model| matches!(check, Check::Plays(..)) && check.is_vital(model))? {
        let Some(Check::Plays(setting, node, _)) = defect.check else { continue };
        let tests: Vec<usize> =
            proofs.iter().copied().filter(|&test| results.covers(test, model.paragraph_of(node))).collect();
        let verb = if tests.len() == 1 { "says" } else { "say" };
        let extent = if setting == Setting::Facts { "nothing about it" } else { "nothing there" };
        let message = format!("{}, so {} {verb} {extent}", defect.message, results.name(&tests));
        if !tests.is_empty() {
            hints.push(Hint { core: defect.core, ..Hint::new("vacuous", defect.span, tests, message) });
        }
    }
    Ok(hints)
}

fn contradictions(trials: &mut Trials, proofs: &[usize], leads: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let mut hints = Vec::<Hint>::new();
    let suite = &*results.suite;
    let model = &*results.suite.model;
    let mut groups: Vec<(&Arc<Scopes>, Vec<usize>)> = Vec::new();
    for &index in proofs {
        let Ok(scopes) = &suite.tests[index].scopes else { continue };
        match groups.iter_mut().find(|(known, _)| *known == scopes) {
            Some((_, tests)) => tests.push(index),
            None => groups.push((scopes, vec![index])),
        }
    }
    let has_atom =
        |instance: &Instance| instance.states.iter().flat_map(|state| &state.sigs).any(|sig| !sig.is_empty());
    groups.sort_by_key(|(_, tests)| suite.tests[tests[0]].size());
    for (scopes, tests) in groups {
        // Beside a failing test, one contradiction says enough, and proving it in larger scopes can take long.
        if !hints.is_empty() && results.failing().next().is_some() {
            break;
        }
        let found = |test: usize| {
            results.instance(test).is_some_and(|instance| instance.scopes == *scopes && has_atom(instance))
        };
        if (0..suite.tests.len()).any(found) {
            continue;
        }
        let atoms = binary(Binary::Difference, builtin(Builtin::Univ), builtin(Builtin::Int));
        let some_atom = unary(Unary::Some, binary(Binary::Difference, atoms, name("String")));
        let some_atom = if scopes.steps.is_some() { unary(Unary::Eventually, some_atom) } else { some_atom };
        let has_room = scopes.atoms.iter().any(|&count| count > 0);
        let goals = [(some_atom, "no instance but the empty one"), (constant(true), "no instance")];
        let mut found = None;
        for (goal, what) in goals.iter().skip(usize::from(!has_room)) {
            let Ok((overlay, goal)) = Overlay::expression(model, goal, &[]) else { break };
            match trials.find(model.under(&overlay), scopes, goal)? {
                Some(None) => found = Some((overlay, goal, what)),
                _ => break,
            }
        }
        let Some((overlay, goal, what)) = found else { continue };
        let question = Question { view: model.under(&overlay), scopes, goal };
        let cores = Cores::new(question, &[], suite.settings.semantics, &trials.runner.budget);
        let core = answered(cores.and_then(|mut cores| cores.core(&[], &trials.runner.budget)))?.flatten();
        let is_cause_known = core.is_some();
        let mut core: Vec<_> = core.iter().flat_map(|core| &core.members).map(|member| member.node).collect();
        core.retain(|&node| model.ast[node].parent.is_some());
        core.sort_unstable();
        core.dedup();
        // Facts are mostly added at the end, so the last of the core is the likeliest to have broken the model.
        let members = core.iter().copied();
        let is_formula = |node| !matches!(model.ast[model.paragraph_of(node)].kind, Kind::Sig(_));
        let last = members.max_by_key(|&node| (is_formula(node), model.ast[node].span));
        let in_core = |lead: &&Span| {
            core.iter().map(|&node| model.ast[node].span).any(|span| span.contains(**lead) || lead.contains(span))
        };
        let span = leads.spans.iter().find(in_core).or(leads.spans.first()).copied();
        let span = span.unwrap_or(model.ast[last.unwrap_or(suite.command(tests[0]).node)].span);
        // One contradiction is told once, whatever the scopes.
        let same =
            hints.iter().position(|hint| hint.span == span || hint.core == core).map(|index| hints.remove(index));
        let tests = [same.map(|hint| hint.tests).unwrap_or_default(), tests].concat();
        let verb = if tests.len() == 1 { "proves" } else { "prove" };
        let message = format!(
            "the facts have {what} in this scope{}, so {} {verb} nothing",
            if is_cause_known { because_of(model, &core) } else { String::new() },
            results.name(&tests)
        );
        hints.push(Hint { core, ..Hint::new("vacuous", span, tests, message) });
    }
    Ok(hints)
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn a_check_passes_since_the_facts_have_no_instance() {
        assert_hint("sig A {} fact { some A } fact { no A } check { lone A }", "vacuous", "the facts have no instance");
        assert_no_hint("sig A {} fact { lone A } check { #A < 2 } check { no A }", "vacuous");
    }

    #[test]
    fn a_check_passes_since_its_premise_never_holds() {
        let model = "sig A { r: set A } fact { no r & iden } check { all a: A | a in a.r implies no a.r }";
        assert_hint(model, "vacuous", "never holds");
    }
}
