//! From candidates to probabilities, by one formula: a conditional logit.
//!
//! Each candidate that helps has the weight `exp(sum of its features times their weights)`, "none of these" has the
//! weight 1, and a probability is a share of all the weight. So a lone far-fetched edit gets little, and not 1.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Candidate, CandidateId, Candidates, Cause, Feature, Features, Origin};
use crate::model::Model;
use crate::source::FileId;
use crate::suite::{Counts, Formula, Results};
use crate::syntax::NodeId;

/// Assay is sure of what has this probability, if it [can be](Candidate::can_be_sure). Such causes are right far more
/// often than that, since much of the remaining weight is on stand-ins and on "none of these".
pub const SURE: f64 = 0.6;

/// The most edits that are shown as fixes, and the least share of the best one's probability that each must have.
pub const SHORTLIST: usize = 5;
const LEAST_SHARE: f64 = 0.1;

/// The faults that are looked for one after another.
const ROUNDS: usize = 4;

/// A true repair breaks next to nothing, even while other faults remain, so each broken test counts this often.
/// It counts half as often against a forced formula, which is cruder than the edit that it stands for.
const BROKEN: u32 = 4;

/// What the user has said should count.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Focus {
    /// Paragraphs that are not blamed, besides those that the suite's settings name.
    pub trusted: BTreeSet<NodeId>,
    pub formula: Formula,
}

#[derive(Clone)]
pub struct Chance {
    pub id: CandidateId,
    pub candidate: Arc<Candidate>,
    /// That it is the correction of one of the model's faults.
    pub probability: f64,
    /// The edits of its line that mend every test, if it is one of them, and otherwise 1.
    crowd: usize,
}

impl Chance {
    /// All of them, were `open` the only failing tests. It has none if it does nothing for those.
    pub fn features(&self, results: &Results, open: &[usize], formula: Formula) -> Option<Features> {
        let mut features = self.candidate.all_features(results, open, formula)?;
        features[Feature::Crowding] = (self.crowd as f64).ln();
        Some(features)
    }
}

pub(super) type Line = (FileId, usize);

/// `None` for a missing fact, which has no line of its own.
pub(super) fn line_of(model: &Model, candidate: &Candidate) -> Option<Line> {
    let span = model.ast[candidate.place()].span;
    (candidate.cause != Cause::MissingFact).then(|| (span.file, model.sources.position(span).line))
}

pub struct Chances {
    /// The likeliest first.
    pub all: Vec<Chance>,
}

impl Chances {
    /// `results` has only the tests that count.
    ///
    /// The tests that the likeliest edit mends are set aside, and the candidates compete again for the rest. So a
    /// failure with another cause gets its own.
    pub fn of(candidates: &Candidates, results: &Results, focus: &Focus) -> Chances {
        let model = &*results.suite.model;
        let is_blamed = |candidate: &Candidate| {
            candidate.places.iter().all(|&place| !focus.trusted.contains(&model.paragraph_of(place)))
        };
        let counted = candidates.iter().filter(|(_, candidate)| is_blamed(candidate));
        let mut crowds = FxHashMap::<_, usize>::default();
        for candidate in candidates.values().filter(|candidate| candidate.may_be_fix(results)) {
            *crowds.entry(line_of(model, candidate)).or_default() += 1;
        }
        let chance = |(&id, candidate): (_, &Arc<Candidate>)| {
            let is_one_of_many = candidate.may_be_fix(results) && !candidate.is_named_cause();
            let crowd = if is_one_of_many { crowds[&line_of(model, candidate)] } else { 1 };
            Chance { id, candidate: candidate.clone(), probability: 0.0, crowd }
        };
        let mut all: Vec<Chance> = counted.map(chance).collect();
        let mut open: Vec<usize> = results.failing().collect();
        // The probability that the tests which are still open have a cause of their own.
        let mut further = 1.0;
        for _ in 0..ROUNDS {
            let weight =
                |one: &Chance| one.features(results, &open, focus.formula).map_or(0.0, |features| features.weight());
            let weights: Vec<f64> = all.iter().map(weight).collect();
            let total = 1.0 + weights.iter().sum::<f64>();
            for (one, weight) in all.iter_mut().zip(&weights) {
                one.probability = one.probability.max(further * weight / total);
            }
            let settles_some = |&index: &usize| open.iter().any(|&test| all[index].candidate.effect.is_settling(test));
            let leader = (0..all.len()).filter(settles_some).min_by(|&a, &b| weights[b].total_cmp(&weights[a]));
            let Some(leader) = leader else { break };
            open.retain(|&test| !all[leader].candidate.effect.is_settling(test));
            if open.is_empty() {
                break;
            }
            let leaves_some = |one: &Chance| open.iter().any(|&test| one.candidate.worth_to(test) < 1.0);
            let leaving = all.iter().zip(&weights).filter(|(one, _)| leaves_some(one));
            further *= leaving.map(|(_, weight)| weight).sum::<f64>() / total;
        }
        all.retain(|one| one.probability > 0.0);
        all.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        Chances { all }
    }

    /// The edits with which every test that counts passes, the likeliest first.
    pub fn fixes<'a>(&'a self, results: &'a Results) -> impl Iterator<Item = &'a Chance> {
        self.all.iter().filter(|one| one.candidate.is_edit() && one.candidate.effect.works(results))
    }

    /// The few edits that settle every failing test and are worth a reader's time. A ranking shows no other as a fix,
    /// and a search for fixes offers each of these that it can confirm.
    pub fn shortlist(&self, results: &Results) -> Vec<&Chance> {
        let mut fixes: Vec<&Chance> =
            self.all.iter().filter(|one| one.candidate.may_be_fix(results)).take(SHORTLIST).collect();
        let least = fixes.first().map_or(0.0, |best| LEAST_SHARE * best.probability);
        fixes.retain(|one| one.probability >= least);
        fixes
    }
}

impl Candidate {
    /// Whether it is an edit that settles every failing test, and nothing is known against it.
    pub fn may_be_fix(&self, results: &Results) -> bool {
        self.is_edit()
            && self.effect.is_harmless(results)
            && results.failing().all(|test| self.effect.is_settling(test))
    }

    /// Loosening any member of a clash mends it, so that is no evidence by itself. It takes a reason in the text, or tests
    /// that spell out instances.
    pub fn can_be_sure(&self, results: &Results) -> bool {
        let has_clash = results.failing_unsatisfiable().next().is_some();
        let has_pinned_tests = results.finished().any(|(_, test, _)| test.pin.is_some());
        let has_reason = self.features[Feature::Oddity] < 0.0
            || self.features[Feature::Enabling] > 0.0
            || self.is_named_cause() && self.cause != Cause::Scope;
        !has_clash || has_pinned_tests || has_reason
    }

    /// From 0 to 1: how much it does for a failing test.
    pub fn worth_to(&self, test: usize) -> f64 {
        match self.effect.eased(test) {
            _ if self.effect.is_settling(test) => 1.0,
            // One that excludes every known counterexample may yet mend the test.
            Some(eased) if self.effect.undecided.contains(&test) => eased.share,
            Some(eased) => eased.share / 2.0,
            None => 0.0,
        }
    }

    /// Its weight by itself, were `open` the only failing tests. It is 0 if it does nothing for them.
    pub fn weight(&self, results: &Results, open: &[usize], formula: Formula) -> f64 {
        self.all_features(results, open, formula).map_or(0.0, |features| features.weight())
    }

    /// Those of the text, and those of what the tests have shown.
    fn all_features(&self, results: &Results, open: &[usize], formula: Formula) -> Option<Features> {
        let worths = open.iter().map(|&test| self.worth_to(test)).filter(|&worth| worth > 0.0);
        let helped = worths.clone().count() as u32;
        if helped == 0 {
            return None;
        }
        let broken = self.effect.breaks.iter().filter(|&&test| results.passes(test) == Some(true)).count() as u32;
        let times = if matches!(self.origin, Origin::Unlisted(_)) { BROKEN / 2 } else { BROKEN };
        let tests = Counts { failing: open.len() as u32, passing: BROKEN * results.passing().count() as u32 };
        let best = formula.score(Counts { passing: 0, ..tests }, tests);
        let own = formula.score(Counts { failing: helped, passing: times * broken }, tests);
        let fit = own / best * worths.sum::<f64>() / f64::from(helped);

        let mut features = self.features.clone();
        features[Feature::Shortfall] = f64::from(fit < 1.0);
        features[Feature::Misfit] = -fit.ln() * (1.0 + f64::from(tests.failing + tests.passing / BROKEN).ln());
        features[Feature::Breaks] = f64::from(broken > 0);
        features[Feature::Loss] = self.effect.loses;
        if let Some(health) = &self.effect.health {
            let model = &*results.suite.model;
            let weakened = health.lost.iter().filter(|check| check.is_of_vigour()).count();
            let may_kill = health.unseen.iter().any(|check| check.is_vital(model));
            features[Feature::Kill] = f64::from(health.kills(model).is_some());
            features[Feature::Weakening] = f64::from(weakened > 0 || may_kill);
            features[Feature::Harm] = ((health.lost.len() - weakened) as f64).ln_1p();
            if results.failing_unsatisfiable().next().is_none() {
                features[Feature::Revival] = health.revival;
            }
        }
        Some(features)
    }
}
