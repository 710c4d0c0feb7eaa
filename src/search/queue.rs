//! Puts single edits on the agenda, each with the most weight that it could have.

use std::sync::{Mutex, PoisonError};

use super::agenda::{Next, Waiting};
use super::plan::Promise;
use super::settle::Reach;
use super::{Candidate, Search};
use crate::suite::{Cancelled, in_time};
use crate::threads::Workers;
use crate::trial::Depth;

/// The edits that a thread describes at a time.
const CHUNK: usize = 64;

/// The premises that are tried whatever their odds.
const MOST_TAUGHT: usize = 8;

impl Search<'_> {
    pub(super) fn try_edits(&mut self) -> Result<(), Cancelled> {
        let mut edits = self.edits(Promise::MayMend)?;
        edits.extend(self.shapes());
        // A premise with a lesson is one of few, and worth telling however unlikely it is.
        let (taught, premises): (Vec<_>, Vec<_>) = self.premises().into_iter().partition(|one| one.lesson.is_some());
        for premise in taught.into_iter().take(MOST_TAUGHT) {
            let effect = self.trials.judge(&premise.rewrite, Depth::Search)?;
            if let Some(effect) = effect.filter(|effect| effect.settles().next().is_some()) {
                self.add(Candidate { effect, ..premise });
            }
        }
        edits.extend(premises);
        self.describe_at_best(&mut edits)?;
        self.enqueue(edits, Next::Screen);

        for stand_in in self.mistyped_declarations() {
            self.add(stand_in);
        }
        let retypings = self.retypings().iter().map(|retyping| self.described(retyping)).collect();
        self.enqueue(retypings, Next::Solve);
        self.settle(Reach::Ranking)
    }

    pub(super) fn describe_at_best(&self, edits: &mut [Candidate]) -> Result<(), Cancelled> {
        let _span = tracing::info_span!("describe", edits = edits.len()).entered();
        let context = &self.context;
        let budget = &self.trials.runner.budget;
        let chunks: Vec<Mutex<&mut [Candidate]>> = edits.chunks_mut(CHUNK).map(Mutex::new).collect();
        let describe = |(): &mut (), index: usize| {
            for edit in chunks[index].lock().unwrap_or_else(PoisonError::into_inner).iter_mut() {
                context.describe_at_best(edit);
            }
            in_time(budget)
        };
        Workers { jobs: self.jobs, heavy: false }.run(chunks.len(), &mut (), || (), describe)
    }

    /// The candidates have their features, and have not been tried.
    fn enqueue(&mut self, candidates: Vec<Candidate>, next: Next) {
        let results = self.results;
        let can_revive = self.can_revive();
        for mut candidate in candidates {
            candidate.effect.undecided = results.failing().collect();
            let waiting = Waiting::new(results, self.number(), candidate, next, can_revive);
            self.known.agenda.extend([waiting]);
        }
    }

    /// Whether the model has a dead part, and bringing it to life would speak for an edit.
    pub(super) fn can_revive(&self) -> bool {
        let model = &*self.results.suite.model;
        let has_dead_part = self.trials.known_baseline().is_some_and(|baseline| baseline.dead_parts(model) > 0);
        has_dead_part && self.results.failing_unsatisfiable().next().is_none()
    }
}
