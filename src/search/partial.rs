//! Two faults behind one test. Each correction excludes one kind of counterexample, and leaves the test failing.

use super::agenda::Explained;
use super::plan::Promise;
use super::settle::Reach;
use super::{Candidate, Origin, Search, Subject};
use crate::conjecture::Form;
use crate::logic::{Bit, Lane};
use crate::mutate::Family;
use crate::suite::Cancelled;
use crate::trial::{Depth, Effect};

/// The solver's work on what such edits cost, in propagations.
const HARM_WORK: u64 = 12_000_000;

/// The most of them that are weighed in one paragraph, so that another paragraph's get their turn.
const MOST_IN_A_PARAGRAPH: usize = 6;

/// The harmless ones that are kept, and tried two at a time.
const MOST_KEPT: usize = 30;

impl Search<'_> {
    pub(super) fn try_partial_mends(&mut self) -> Result<(), Cancelled> {
        let results = self.results;
        let model = &*results.suite.model;
        let explained = Explained::new(results, &self.known.candidates);
        let has_counterexamples =
            |test: usize| results.suite.tests[test].pin.is_none() && results.instance(test).is_some();
        if !results.failing().any(|test| has_counterexamples(test) && !explained.is_plain(test)) {
            return Ok(());
        }
        let mut edits = [self.edits(Promise::MayMend)?, self.edits(Promise::Eases)?, self.shapes()].concat();
        edits.retain(|edit| edit.subject == Subject::Model && !is_one_of_very_many(edit));
        let only_eases =
            |effect: &Effect| effect.eases.iter().any(|eased| eased.share < 1.0) && effect.mends.is_empty();
        let mut easing = self.screen(edits, Depth::Pool, &only_eases)?;
        let failing: Vec<usize> = results.failing().collect();
        let weight = |candidate: &Candidate| candidate.weight(results, &failing, self.focus.formula);
        let mut weighed: Vec<(f64, Candidate)> = easing.drain(..).map(|one| (weight(&one), one)).collect();
        weighed.sort_by(|a, b| b.0.total_cmp(&a.0));

        let harmless = self.without_harm(weighed.into_iter().map(|(_, candidate)| candidate))?;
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
        self.await_solver(pairs);
        self.trials.allowance = u64::MAX;
        self.settle(Reach::Rivals)
    }

    /// The first few that break no run and kill no part of the model, each with its health.
    fn without_harm(&mut self, candidates: impl Iterator<Item = Candidate>) -> Result<Vec<Candidate>, Cancelled> {
        let model = &*self.results.suite.model;
        let end = self.trials.spent() + HARM_WORK;
        let mut harmless: Vec<Candidate> = Vec::new();
        for mut candidate in candidates {
            if harmless.len() == MOST_KEPT || self.trials.spent() >= end {
                break;
            }
            let paragraph = model.paragraph_of(candidate.place());
            if harmless.iter().filter(|other| model.paragraph_of(other.place()) == paragraph).count()
                == MOST_IN_A_PARAGRAPH
            {
                continue;
            }
            let Some(harm) = self.trials.judge(&candidate.rewrite, Depth::Harm)? else { continue };
            if harm.is_harmless(self.results) && harm.health.is_some() {
                candidate.effect.health = harm.health;
                harmless.push(candidate);
            }
        }
        Ok(harmless)
    }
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
