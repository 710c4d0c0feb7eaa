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

/// The signatures whose limits a hint names.
const MOST_LIMITS: usize = 2;

/// The steps that are added by themselves at first, and how many times a test's own work that question may take.
const MORE_STEPS: u32 = 3;
const AS_HARD: u64 = 4;

pub(super) fn find(trials: &mut Trials, leads: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let suite = &*results.suite;
    let model = &*suite.model;
    let mut hints = Vec::new();
    for test in results.failing_unsatisfiable().filter(|_| !leads.is_plain_slip) {
        let Ok(scopes) = &suite.tests[test].scopes else { continue };
        if suite.pinned_instance(test).is_some_and(|instance| exceeded(model, instance, scopes).is_empty()) {
            continue;
        }
        let remedy = match with_more_steps(trials, test, scopes, leads)? {
            Some(spec) => Some(Remedy { spec, limits: vec![states_in_words(scopes)] }),
            None => with_more_atoms(trials, test, scopes)?,
        };
        let Some(Remedy { spec, limits }) = remedy else { continue };
        let mut message = format!("{} passes in a larger scope: `{}`", results.name(&[test]), written(model, &spec));
        if !limits.is_empty() {
            message = format!("there are {}; {message}", limits.join(", and "));
        }
        hints.push(Hint { is_common: true, ..rescoping(suite, test, &spec, "scope", message) });
    }
    Ok(hints)
}

/// A scope in which a test passes.
struct Remedy {
    spec: ScopeSpec,
    /// The bounds of the test's own scope that stood in the way, in words.
    limits: Vec<String>,
}

fn states_in_words(scopes: &Scopes) -> String {
    format!("at most {} states, which is what `steps` counts", scopes.most_states())
}

fn instance_within(trials: &mut Trials, test: usize, spec: &ScopeSpec) -> Result<Option<Instance>, Cancelled> {
    let semantics = trials.results.suite.settings.semantics;
    Ok(trials.instance_within(test, spec, semantics)?.flatten())
}

fn with_more_atoms(trials: &mut Trials, test: usize, scopes: &Scopes) -> Result<Option<Remedy>, Cancelled> {
    let suite = &*trials.results.suite;
    let model = &*suite.model;
    let command = suite.command(test);
    let old = &command.scope;
    let Some(mut spec) = large_enough(trials, test, scopes)? else { return Ok(None) };
    let needs_only_bits = ScopeSpec { bitwidth: old.bitwidth, ..spec.clone() } == *old;
    if needs_only_bits {
        return Ok(None);
    }
    let Some(mut instance) = instance_within(trials, test, &spec)? else { return Ok(None) };

    // Where one signature is all that lacks room, only that one is raised.
    if spec.overall != old.overall {
        let larger = Scopes::new(model.view(), &spec, command.goal).ok();
        for (sig, count) in exceeded(model, &instance, scopes) {
            if !model[sig].is_top_level() {
                continue;
            }
            let count = larger.as_ref().map_or(count, |larger| count.max(larger.atoms[sig.index()]));
            let raised = SigScope { sig, count, exactly: false };
            let alone = ScopeSpec { overall: old.overall, ..spec.clone() }.with(raised);
            if let Some(found) = instance_within(trials, test, &alone)? {
                instance = found;
                spec = alone;
                break;
            }
        }
    }

    let short: Vec<SigId> = exceeded(model, &instance, scopes).into_iter().map(|(sig, _)| sig).collect();
    let has_no_short_child = |&&sig: &&SigId| short.iter().all(|&other| model[other].parent != Some(sig));
    let telling = short.iter().filter(has_no_short_child).take(MOST_LIMITS);
    let mut limits: Vec<String> = telling.map(|&sig| limit_in_words(model, old, scopes, sig)).collect();
    if instance.states.len() > scopes.most_states() {
        limits.push(states_in_words(scopes));
    }
    Ok(Some(Remedy { spec, limits }))
}

/// The first of ever larger scopes that has an instance, less what need not grow.
fn large_enough(trials: &mut Trials, test: usize, scopes: &Scopes) -> Result<Option<ScopeSpec>, Cancelled> {
    let suite = &*trials.results.suite;
    let model = &*suite.model;
    let old = &suite.command(test).scope;
    let mut larger = Vec::new();
    for more in GROWTH {
        larger.push(grown(model, old, scopes, more, Growing::All));
        // A child with a scope of its own takes that much from its siblings, so it is also tried as it is.
        if old.sigs.iter().any(|scope| !model[scope.sig].is_top_level()) {
            larger.push(grown(model, old, scopes, more, Growing::TopLevel));
        }
    }
    // Counting more atoms may take another bit.
    if counts(model.view(), suite.command(test).goal) {
        let wider = |spec: &ScopeSpec| ScopeSpec { bitwidth: Some(scopes.bitwidth + 1), ..spec.clone() };
        larger.extend(Vec::from_iter(larger.iter().map(wider)));
    }
    for spec in larger {
        if instance_within(trials, test, &spec)?.is_some() {
            return least(trials, test, spec).map(Some);
        }
    }
    Ok(None)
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
    let fewest = fewest_steps(trials, test, most);
    trials.runner.budget.allowance = usual;
    Ok(fewest?.map(|enough| ScopeSpec { steps: Some(Steps { least, most: Some(enough) }), ..old.clone() }))
}

/// The length of the shortest trace found, a little above `too_few`.
fn fewest_steps(trials: &mut Trials, test: usize, too_few: u32) -> Result<Option<u32>, Cancelled> {
    let old = &trials.results.suite.command(test).scope;
    let mut fewest = None;
    for length in (too_few + 1..=too_few + MORE_STEPS).rev() {
        let spec = ScopeSpec { steps: Some(Steps { least: length, most: Some(length) }), ..old.clone() };
        if instance_within(trials, test, &spec)?.is_none() {
            break;
        }
        fewest = Some(length);
    }
    Ok(fewest)
}

/// The signatures of which an instance has more atoms than the scopes allow, with how many it has.
fn exceeded(model: &Model, instance: &Instance, scopes: &Scopes) -> Vec<(SigId, u32)> {
    let most_atoms = |sig: SigId| instance.states.iter().map(|state| state.sigs[sig.index()].len() as u32).max();
    let sigs = model.sig_ids().filter(|&sig| !model[sig].is_subset() && !model[sig].meta);
    let counts = sigs.filter_map(|sig| Some((sig, most_atoms(sig)?)));
    counts.filter(|&(sig, count)| count > limit(model, scopes, sig)).collect()
}

/// Which of the signatures that a command names get more atoms.
#[derive(Clone, Copy, PartialEq)]
enum Growing {
    All,
    TopLevel,
}

fn grown(model: &Model, spec: &ScopeSpec, scopes: &Scopes, more: u32, growing: Growing) -> ScopeSpec {
    let mut spec = spec.clone();
    if spec.overall.is_some() || spec.sigs.is_empty() {
        spec.overall = Some(spec.overall.unwrap_or(3) + more);
    }
    for scope in &mut spec.sigs {
        let sig = &model[scope.sig];
        let is_fixed = scope.exactly || matches!(sig.mult, Some(Mult::One | Mult::Lone));
        if !is_fixed && (growing == Growing::All || sig.is_top_level()) {
            scope.count += more;
        }
    }
    let largest_integer = ((1u32 << scopes.bitwidth) / 2).saturating_sub(1);
    spec.sequence = spec.sequence.map(|length| (length + more).min(largest_integer));
    spec.steps = scopes.steps.map(|(least, most)| Steps { least, most: Some(most + 3 * more) });
    spec
}

/// `spec` with each bound that need not grow put back as the test has it, and no more steps than it takes.
fn least(trials: &mut Trials, test: usize, mut spec: ScopeSpec) -> Result<ScopeSpec, Cancelled> {
    let old = &trials.results.suite.command(test).scope;
    // Takes the changed scope if it still has an instance.
    let mut try_change = |spec: &mut ScopeSpec, change: &dyn Fn(&mut ScopeSpec)| {
        let mut smaller = spec.clone();
        change(&mut smaller);
        let will_do = smaller != *spec && smaller != *old && instance_within(trials, test, &smaller)?.is_some();
        if will_do {
            *spec = smaller;
        }
        Ok::<bool, Cancelled>(will_do)
    };
    for index in 0..old.sigs.len() {
        try_change(&mut spec, &|spec| spec.sigs[index] = old.sigs[index])?;
    }
    try_change(&mut spec, &|spec| spec.steps = old.steps)?;
    try_change(&mut spec, &|spec| spec.sequence = old.sequence)?;
    try_change(&mut spec, &|spec| spec.overall = old.overall)?;
    while let Some(Steps { least, most: Some(most @ 2..) }) = spec.steps.filter(|_| spec.steps != old.steps) {
        if !try_change(&mut spec, &|spec| spec.steps = Some(Steps { least, most: Some(most - 1) }))? {
            break;
        }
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
