//! Tests that pass with more atoms or more steps.

use super::overflow::counts;
use super::scope_words::{limit, limit_in_words, rescoping, written};
use super::{Hint, Leads};
use crate::logic::{Instance, Scopes};
use crate::model::{Model, ScopeSpec, SigId, SigScope, Steps};
use crate::suite::Cancelled;
use crate::syntax::Mult;
use crate::trial::Trials;

/// How many atoms are added, one try after another. Steps grow three times as fast.
const GROWTH: [u32; 6] = [1, 2, 3, 4, 6, 9];

/// The steps that are added by themselves at first, and how many times a test's own work that question may take.
const MORE_STEPS: u32 = 3;
const AS_HARD: u64 = 4;

pub(super) fn find(trials: &mut Trials, leads: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let suite = &*results.suite;
    let model = &*suite.model;
    let mut hints = Vec::new();
    for test in results.failing_unsatisfiable().filter(|_| !leads.is_plain_slip) {
        let (old, Ok(scopes)) = (&suite.command(test).scope, &suite.tests[test].scopes) else { continue };
        if suite.pinned_instance(test).is_some_and(|instance| exceeded(model, instance, scopes).is_empty()) {
            continue;
        }
        if let Some(spec) = with_more_steps(trials, test, scopes, leads)? {
            let most = scopes.most_states();
            let passes = format!("{} passes in a larger scope: `{}`", results.name(&[test]), written(model, &spec));
            let message = format!("there are at most {most} states, which is what `steps` counts; {passes}");
            hints.push(Hint { is_common: true, ..rescoping(suite, test, &spec, "scope", message) });
            continue;
        }
        let mut find = |spec: &ScopeSpec| Ok(trials.instance_within(test, spec, suite.settings.semantics)?.flatten());
        // A child with a scope of its own takes that much from its siblings, so it is also tried as it is.
        let has_children = old.sigs.iter().any(|scope| !model[scope.sig].is_top_level());
        let ways = [false, true].into_iter().take(1 + usize::from(has_children));
        let larger = GROWTH
            .iter()
            .flat_map(|&more| ways.clone().map(move |only_tops| grown(model, old, scopes, more, only_tops)));
        // Counting more atoms may take another bit.
        let by_bits = counts(model.view(), suite.command(test).goal);
        let wider =
            larger.clone().filter(|_| by_bits).map(|spec| ScopeSpec { bitwidth: Some(scopes.bitwidth + 1), ..spec });
        let mut found = None;
        for spec in larger.chain(wider) {
            if find(&spec)?.is_some() {
                found = Some(least(spec, old, &mut find)?);
                break;
            }
        }
        let Some(mut spec) = found.filter(|spec| (ScopeSpec { bitwidth: old.bitwidth, ..spec.clone() }) != *old) else {
            continue;
        };
        let Some(instance) = find(&spec)? else { continue };
        let mut short = exceeded(model, &instance, scopes);
        // Where one signature is all that lacks room, only that one is raised.
        for &(sig, count) in short.clone().iter().filter(|_| spec.overall != old.overall && model.sig_ids().count() > 1)
        {
            let count = count.max(
                Scopes::new(model.view(), &spec, suite.command(test).goal).map_or(0, |found| found.atoms[sig.index()]),
            );
            let alone =
                ScopeSpec { overall: old.overall, ..spec.clone() }.with(SigScope { sig, count, exactly: false });
            if let Some(instance) = if model[sig].is_top_level() { find(&alone)? } else { None } {
                (short, spec) = (exceeded(model, &instance, scopes), alone);
                break;
            }
        }
        let is_telling = |sig: SigId| short.iter().all(|&(other, _)| model[other].parent != Some(sig));
        let mut limits: Vec<String> = short
            .iter()
            .filter(|(sig, _)| is_telling(*sig))
            .map(|&(sig, _)| limit_in_words(model, old, scopes, sig))
            .take(2)
            .collect();
        limits.extend(
            (instance.states.len() > scopes.most_states())
                .then(|| format!("at most {} states, which is what `steps` counts", scopes.most_states())),
        );
        let limits = if limits.is_empty() { String::new() } else { format!("there are {}; ", limits.join(", and ")) };
        let message =
            format!("{limits}{} passes in a larger scope: `{}`", results.name(&[test]), written(model, &spec));
        hints.push(Hint { is_common: true, ..rescoping(suite, test, &spec, "scope", message) });
    }
    Ok(hints)
}

/// The command's scope with the fewest steps that were found to give an instance, if steps alone do.
///
/// The solver has proved that there is no shorter trace, which is often the hard part. So it is asked for just one length,
/// and may work as hard on that as it did on the proof.
fn with_more_steps(
    trials: &mut Trials,
    test: usize,
    scopes: &Scopes,
    leads: &Leads,
) -> Result<Option<ScopeSpec>, Cancelled> {
    let suite = &*trials.results.suite;
    let old = &suite.command(test).scope;
    let Some((least, most)) = scopes.steps.filter(|_| suite.tests[test].pin.is_none()) else { return Ok(None) };
    let usual = trials.runner.budget.allowance;
    if !leads.is_sure {
        trials.runner.budget.allowance = usual.map(|usual| usual.max(AS_HARD * suite.work(test)));
        trials.allowance = trials.allowance.saturating_add(2 * AS_HARD * suite.work(test));
    }
    let mut has_instance = |length: u32| {
        let spec = ScopeSpec { steps: Some(Steps { least: length, most: Some(length) }), ..old.clone() };
        Ok(trials.instance_within(test, &spec, suite.settings.semantics)?.flatten().is_some())
    };
    let mut fewest = || {
        let mut enough = most + MORE_STEPS;
        if !has_instance(enough)? {
            return Ok(None);
        }
        while enough > most + 1 && has_instance(enough - 1)? {
            enough -= 1;
        }
        Ok(Some(ScopeSpec { steps: Some(Steps { least, most: Some(enough) }), ..old.clone() }))
    };
    let found = fewest();
    trials.runner.budget.allowance = usual;
    found
}

/// The signatures of which an instance has more atoms than the scopes allow, with how many it has.
fn exceeded(model: &Model, instance: &Instance, scopes: &Scopes) -> Vec<(SigId, u32)> {
    let count =
        |sig: SigId| (sig, instance.states.iter().map(|state| state.sigs[sig.index()].len() as u32).max().unwrap_or(0));
    let sigs = model.sig_ids().filter(|&sig| !model[sig].is_subset() && !model[sig].meta);
    sigs.map(count).filter(|&(sig, count)| count > limit(model, scopes, sig)).collect()
}

fn grown(model: &Model, spec: &ScopeSpec, scopes: &Scopes, more: u32, only_tops: bool) -> ScopeSpec {
    let mut spec = spec.clone();
    spec.overall = spec.overall.or(spec.sigs.is_empty().then_some(3)).map(|count| count + more);
    for scope in &mut spec.sigs {
        let fixed = scope.exactly
            || only_tops && !model[scope.sig].is_top_level()
            || matches!(model[scope.sig].mult, Some(Mult::One | Mult::Lone));
        scope.count += if fixed { 0 } else { more };
    }
    spec.sequence = spec.sequence.map(|length| (length + more).min(((1 << scopes.bitwidth) / 2u32).saturating_sub(1)));
    spec.steps = scopes.steps.map(|(least, most)| Steps { least, most: Some(most + 3 * more) });
    spec
}

/// `spec` with each bound that need not grow put back as it is in `old`, and no more steps than it takes.
fn least(
    mut spec: ScopeSpec,
    old: &ScopeSpec,
    find: &mut impl FnMut(&ScopeSpec) -> Result<Option<Instance>, Cancelled>,
) -> Result<ScopeSpec, Cancelled> {
    for part in 0..old.sigs.len() + 3 {
        let mut smaller = spec.clone();
        match part.checked_sub(old.sigs.len()) {
            None => smaller.sigs[part] = old.sigs[part],
            Some(0) => smaller.steps = old.steps,
            Some(1) => smaller.sequence = old.sequence,
            Some(_) => smaller.overall = old.overall,
        }
        if smaller != spec && smaller != *old && find(&smaller)?.is_some() {
            spec = smaller;
        }
    }
    while let Some(Steps { least, most: Some(most @ 2..) }) = spec.steps.filter(|_| spec.steps != old.steps) {
        let shorter = ScopeSpec { steps: Some(Steps { least, most: Some(most - 1) }), ..spec.clone() };
        if shorter == *old || find(&shorter)?.is_none() {
            break;
        }
        spec = shorter;
    }
    Ok(spec)
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn a_run_needs_more_atoms() {
        let model = |command: &str| format!("sig S {{}} {command}");
        assert_hint(&model("run { #S = 5 }"), "scope", "at most 3 S (the default)");
        assert_no_hint(&model("run { #S = 5 and lone S }"), "scope");
    }

    #[test]
    fn a_run_needs_more_steps() {
        let model = |command: &str| format!("var sig A {{}} fact {{ no A and always lone A' - A }} {command}");
        assert_hint(&model("run { eventually #A = 3 } for 3 but 2 steps"), "scope", "steps`");
        assert_no_hint(&model("run { some A } for 3 but 2 steps"), "scope");
    }
}
