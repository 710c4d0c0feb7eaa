//! Tries many edits on lanes, which settles most of them without the solver.

use std::sync::{Mutex, PoisonError};

use super::agenda::Waiting;
use super::plan::Promise;
use super::settle::Reach;
use super::{Candidate, News, Search};
use crate::suite::{Cancelled, Pool};
use crate::threads::Workers;
use crate::trial::{Depth, Effect, Rewrite, Trials};

/// The share of the progress bar that the work on lanes gets.
pub const ON_LANES: f64 = 0.4;

impl Search<'_> {
    pub(super) fn try_edits(&mut self) -> Result<(), Cancelled> {
        let results = self.results;
        let mut edits = self.edits(Promise::MayMend)?;
        edits.extend(self.shapes());
        edits.extend(self.premises());
        let may_mend = |effect: &Effect| results.failing().any(|test| effect.undecided.contains(&test));
        let mut open = Vec::new();
        for candidate in self.screen(edits, Depth::Glance, &|effect| effect.helps() || may_mend(effect))? {
            let is_pinned = |&test: &usize| results.suite.tests[test].pin.is_some();
            if candidate.effect.undecided.is_empty() && candidate.effect.mends.iter().all(is_pinned) {
                let id = self.number();
                self.publish(id, candidate);
            } else {
                open.push(candidate);
            }
        }
        for stand_in in self.mistyped_declarations() {
            self.add(stand_in);
        }
        for mut candidate in self.retypings() {
            self.context.describe(&mut candidate, &self.known.stifling);
            open.push(candidate);
        }
        self.await_solver(open);
        self.settle(Reach::Ranking)
    }

    /// Puts candidates that have their features on the agenda.
    pub(super) fn await_solver(&mut self, candidates: Vec<Candidate>) {
        let model = &*self.results.suite.model;
        let has_dead_part = self.trials.known_baseline().is_some_and(|baseline| baseline.dead_parts(model) > 0);
        let can_revive = has_dead_part && self.results.failing_unsatisfiable().next().is_none();
        let mut waiting = Vec::new();
        for mut candidate in candidates {
            let is_untried = !candidate.effect.helps() && candidate.effect.undecided.is_empty();
            if is_untried || matches!(candidate.rewrite, Rewrite::Text(_)) {
                candidate.effect.undecided = self.results.failing().collect();
            }
            waiting.push(Waiting::new(self.number(), candidate, can_revive));
        }
        self.known.agenda.extend(waiting);
    }

    /// The candidates whose effect is wanted, in their order, each with that effect and its features.
    ///
    /// `depth` must not ask the solver. Every thread then starts from the same pool and adds nothing to it, so it does
    /// not matter which thread gets which edit.
    pub(super) fn screen(
        &mut self,
        candidates: Vec<Candidate>,
        depth: Depth,
        is_wanted: &(dyn Fn(&Effect) -> bool + Sync),
    ) -> Result<Vec<Candidate>, Cancelled> {
        let _span = tracing::info_span!("screen", edits = candidates.len()).entered();
        let Search { results, context, listener, known, .. } = &*self;
        let contents = self.trials.pool.contents();
        let budget = self.trials.runner.budget.clone();
        let make = || Trials::with_pool(results, &budget, Pool::of(&contents));
        let wanted = Mutex::new(Vec::new());
        Workers { jobs: self.jobs, heavy: false }.run(candidates.len(), &mut make(), make, |trials, index| {
            if depth == Depth::Glance && index % 64 == 0 {
                listener(News::Progress(ON_LANES * index as f64 / candidates.len() as f64));
            }
            if let Some(effect) = trials.judge(&candidates[index].rewrite, depth)?.filter(is_wanted) {
                let mut candidate = Candidate { effect, ..candidates[index].clone() };
                context.describe(&mut candidate, &known.stifling);
                wanted.lock().unwrap_or_else(PoisonError::into_inner).push((index, candidate));
            }
            Ok(())
        })?;
        let mut wanted = wanted.into_inner().unwrap_or_else(PoisonError::into_inner);
        wanted.sort_by_key(|&(index, _)| index);
        Ok(wanted.into_iter().map(|(_, candidate)| candidate).collect())
    }
}
