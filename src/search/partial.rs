//! Two faults behind one test. Each correction excludes one kind of counterexample, and leaves the test failing.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::agenda::Explained;
use super::plan::Promise;
use super::{Candidate, Cause, Origin, Search, Subject};
use crate::conjecture::Form;
use crate::logic::{Bit, Lane};
use crate::mutate::Family;
use crate::suite::{Cancelled, Pool};
use crate::syntax::NodeId;
use crate::threads::Workers;
use crate::trial::{Depth, Effect, Trials};

/// The likeliest edits that are evaluated on all known counterexamples.
const MOST_SCREENED: usize = 3_000;

/// The work on what such edits cost, in propagations.
const HARM_WORK: u64 = 4_000_000;

/// The most of them that are weighed in one paragraph, so that another paragraph's get their turn.
const MOST_IN_A_PARAGRAPH: usize = 10;

/// The harmless ones that are kept, and tried two at a time.
const MOST_KEPT: usize = 16;

/// The work on pairs, and the most fixes that are looked for among them.
const PAIR_WORK: u64 = 6_000_000;
const MOST_PAIRS: usize = 3;

impl Search<'_> {
    pub(super) fn try_partial_mends(&mut self) -> Result<(), Cancelled> {
        let results = self.results;
        let model = &*results.suite.model;
        let explained = Explained::new(results, &self.known.candidates);
        let has_counterexamples =
            |test: usize| results.suite.tests[test].pin.is_none() && results.instance(test).is_some();
        let is_named = |test: usize| {
            self.known.candidates.values().any(|known| known.is_named_cause() && known.effect.is_settling(test))
        };
        if !results.failing().any(|test| has_counterexamples(test) && !explained.is_plain(test) && !is_named(test)) {
            return Ok(());
        }
        let mut edits = [self.edits(Promise::MayMend)?, self.edits(Promise::Eases)?, self.shapes()].concat();
        let has_steps = !model.state_machines().is_empty();
        // Half a change of what a machine is checked against is no half of a correction.
        let is_of_the_system =
            |edit: &Candidate| !(has_steps && self.context.is_property(model.paragraph_of(edit.place())));
        edits.retain(|edit| edit.subject == Subject::Model && !is_one_of_very_many(edit) && is_of_the_system(edit));
        self.describe_at_best(&mut edits)?;
        edits.sort_by_cached_key(|edit| Reverse(edit.features.weight().to_bits()));
        edits.truncate(MOST_SCREENED);
        let mut easing = self.easing(edits)?;
        let failing: Vec<usize> = results.failing().collect();
        easing.sort_by_cached_key(|candidate| {
            (Reverse(promise(candidate, &failing).to_bits()), candidate.rewrite.size(model))
        });
        // A new line lets in no counterexample that lanes have not seen, so those get their own share of the work.
        let (lines, others): (Vec<_>, Vec<_>) = easing.into_iter().partition(|one| one.cause != Cause::Slip);
        let harmless = [self.without_harm(lines)?, self.without_harm(others)?].concat();
        let mut pairs = Vec::new();
        for (place, second) in harmless.iter().enumerate() {
            let completes =
                |first: &&Candidate| first.is_apart_from(second, model) && leave_none(first, second, &failing);
            pairs.extend(harmless[..place].iter().filter(completes).map(|first| first.and(second, model)));
        }
        for candidate in harmless {
            let id = self.number();
            self.publish(id, candidate);
        }
        self.try_pairs(pairs)
    }

    fn try_pairs(&mut self, mut pairs: Vec<Candidate>) -> Result<(), Cancelled> {
        pairs.sort_by_cached_key(|pair| Reverse(pair.features.weight().to_bits()));
        let end = self.trials.spent() + PAIR_WORK;
        let mut fixes = 0;
        for pair in pairs {
            if fixes == MOST_PAIRS || self.trials.spent() >= end {
                break;
            }
            let effect = self.trials.judge(&pair.rewrite, Depth::Search)?;
            if let Some(effect) = effect.filter(|effect| effect.settles().next().is_some()) {
                fixes += usize::from(effect.works(self.results));
                let id = self.number();
                self.publish(id, Candidate { effect, ..pair });
            }
        }
        Ok(())
    }

    /// The edits that exclude some of a test's known counterexamples but not all, in their order, with their features.
    ///
    /// Every thread starts from the same pool and adds nothing to it, so it does not matter which gets which edit.
    fn easing(&self, edits: Vec<Candidate>) -> Result<Vec<Candidate>, Cancelled> {
        let Search { results, context, .. } = self;
        let contents = self.trials.pool.contents();
        let budget = self.trials.runner.budget.clone();
        let make = || Trials::with_pool(results, &budget, Pool::of(&contents));
        let only_eases =
            |effect: &Effect| effect.eases.iter().any(|eased| eased.share < 1.0) && effect.mends.is_empty();
        let found = Mutex::new(Vec::new());
        Workers { jobs: self.jobs, heavy: false }.run(edits.len(), &mut make(), make, |trials, index| {
            if let Some(effect) = trials.judge(&edits[index].rewrite, Depth::Pool)?.filter(only_eases) {
                let mut candidate = Candidate { effect, ..edits[index].clone() };
                context.describe(&mut candidate);
                found.lock().unwrap_or_else(PoisonError::into_inner).push((index, candidate));
            }
            Ok(())
        })?;
        let mut found = found.into_inner().unwrap_or_else(PoisonError::into_inner);
        found.sort_by_key(|&(index, _)| index);
        Ok(found.into_iter().map(|(_, candidate)| candidate).collect())
    }

    /// The first few that break no run and kill no part of the model, each with its health.
    fn without_harm(&mut self, candidates: Vec<Candidate>) -> Result<Vec<Candidate>, Cancelled> {
        let model = &*self.results.suite.model;
        let end = self.trials.spent() + HARM_WORK;
        let mut harmless: Vec<Candidate> = Vec::new();
        let mut weighed = FxHashMap::<NodeId, usize>::default();
        for mut candidate in candidates {
            if harmless.len() == MOST_KEPT || self.trials.spent() >= end {
                break;
            }
            let in_its_paragraph = weighed.entry(model.paragraph_of(candidate.place())).or_default();
            if *in_its_paragraph == MOST_IN_A_PARAGRAPH {
                continue;
            }
            *in_its_paragraph += 1;
            let Some(harm) = self.trials.judge(&candidate.rewrite, Depth::Harm)? else { continue };
            if harm.is_harmless(self.results) && harm.health.is_some() {
                candidate.effect.health = harm.health;
                harmless.push(candidate);
            }
        }
        Ok(harmless)
    }
}

/// Half of a correction excludes many counterexamples and few other instances, and it is likely as an edit.
fn promise(candidate: &Candidate, failing: &[usize]) -> f64 {
    let shares = failing.iter().filter_map(|&test| candidate.effect.eased(test)).map(|eased| eased.share);
    let excluded = shares.sum::<f64>() / failing.len() as f64;
    candidate.features.weight() * excluded * (1.0 - candidate.effect.loses)
}

fn is_one_of_very_many(edit: &Candidate) -> bool {
    match edit.origin {
        Origin::Operator(operator) => operator.family() == Family::Longer,
        Origin::Conjecture(form) => matches!(form, Form::Borrowed | Form::Effect),
        _ => false,
    }
}

/// Whether each known counterexample is excluded by one of two edits.
fn leave_none(first: &Candidate, second: &Candidate, failing: &[usize]) -> bool {
    let left = |candidate: &Candidate, test: usize| candidate.effect.eased(test).map_or(Lane::TRUE, |eased| eased.left);
    failing.iter().all(|&test| left(first, test) & left(second, test) == Lane::FALSE)
}
