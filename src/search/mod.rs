//! Which changes mend the failing tests, and how likely is each to be the one that was meant?
//!
//! There is one search. It goes through its [`Stage`]s, the cheapest first, and each adds [`Candidate`]s. A ranking reads
//! the candidates that are there when it pauses, and a search for fixes lets it go on from that [`Checkpoint`].

mod agenda;
mod candidate;
mod chances;
mod cheats;
mod combine;
mod features;
mod finalists;
mod partial;
mod plan;
mod queue;
mod scenarios;
mod settle;
mod slice;
mod sources;
mod synthesis;
#[cfg(test)]
pub mod tests;
mod words;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

pub use candidate::{Candidate, CandidateId, Candidates, Cause, Origin, Subject, Unlisted};
pub use chances::{Chance, Chances, Focus, SHORTLIST, SURE};
pub use features::{Feature, Features, OMISSION, Sort, class};
pub use scenarios::is_whole;
pub use sources::says_what_it_must_mean;

use crate::health::Baseline;
use crate::hints::{Earlier, Hint};
use crate::logic::Budget;
use crate::suite::{Cancelled, Pool, PoolContents, Results};
use crate::syntax::NodeId;
use crate::trial::{QUICK, Trials};
use agenda::Agenda;
use features::Context;
use plan::Plan;
use settle::Reach;

/// In the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Asks of each failing proof by induction whether its invariant is false or only too weak.
    Inductions,
    /// Forces each formula to be true and false, which shows where some edit could help.
    Probes,
    /// Tries the likeliest single edits in those places.
    Edits,
    Hints,
    /// Where nothing likely mends a test: edits that exclude some of its counterexamples, and pairs of those.
    Partial,
    /// Looks harder at the few that will be shown. With this the ranking is complete.
    Finalists,
    /// Where the ranking has one doubtful fix or none: edits that are too unlikely to change it.
    Rivals,
    /// A new body, where a test says what a temporal formula must mean.
    TemporalBodies,
    UnlikelyEdits,
    Combinations,
    /// New expressions and bodies. Each round looks at four times as much as the one before.
    Synthesis(u32),
}

impl Stage {
    const SYNTHESIS_ROUNDS: u32 = 5;

    fn next(self) -> Option<Stage> {
        Some(match self {
            Stage::Inductions => Stage::Probes,
            Stage::Probes => Stage::Edits,
            Stage::Edits => Stage::Hints,
            Stage::Hints => Stage::Partial,
            Stage::Partial => Stage::Finalists,
            Stage::Finalists => Stage::Rivals,
            Stage::Rivals => Stage::TemporalBodies,
            Stage::TemporalBodies => Stage::UnlikelyEdits,
            Stage::UnlikelyEdits => Stage::Combinations,
            Stage::Combinations => Stage::Synthesis(0),
            Stage::Synthesis(round) if round + 1 < Stage::SYNTHESIS_ROUNDS => Stage::Synthesis(round + 1),
            Stage::Synthesis(_) => return None,
        })
    }
}

/// Why a search has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopReason {
    /// It has done what was asked, and can go on.
    Paused,
    /// It can go on, though the stage that was under way is lost.
    OutOfTime,
    Exhausted,
}

/// What a search tells while it runs.
#[derive(Clone, Debug)]
pub enum News {
    /// One that helps, or more about one that was told before.
    Candidate(CandidateId, Arc<Candidate>),
    /// A closer look has shown that it does not help.
    Withdrawn(CandidateId),
    Hint(Hint),
    /// The share of the ranking's work that is done.
    Progress(f64),
    /// A stage has left some question unanswered, for want of work or of time.
    GaveUp(Stage),
}

/// All that a search knows. It can go to another thread, and be continued there.
#[derive(Clone)]
pub struct Checkpoint {
    /// The stage that runs next.
    next: Option<Stage>,
    candidates: Candidates,
    agenda: Agenda,
    plan: Plan,
    instances: PoolContents,
    baseline: Option<Baseline>,
    /// Lines of facts that by themselves leave a signature or a field empty.
    stifling: BTreeSet<NodeId>,
    /// The candidates that have been given a number.
    numbered: usize,
}

pub struct Search<'a> {
    /// Without the tests that do not count.
    results: &'a Results,
    focus: &'a Focus,
    /// The most threads to use; 0 for one a processor.
    jobs: usize,
    listener: &'a (dyn Fn(News) + Sync),
    /// If it is known.
    earlier: Option<&'a Earlier>,
    trials: Trials<'a>,
    context: Context<'a>,
    known: Checkpoint,
    leftovers: synthesis::Leftovers,
}

impl<'a> Search<'a> {
    /// `results` has every test's outcome. With a checkpoint, it goes on from there.
    pub fn new(
        results: &'a Results,
        focus: &'a Focus,
        checkpoint: Option<Checkpoint>,
        jobs: usize,
        budget: &Budget,
        listener: &'a (dyn Fn(News) + Sync),
    ) -> Search<'a> {
        let budget = budget.allowing(QUICK);
        let mut trials = match &checkpoint {
            Some(known) => Trials::with_pool(results, &budget, Pool::of(&known.instances)),
            None => Trials::new(results, &budget),
        };
        let known = checkpoint.unwrap_or_else(|| Checkpoint {
            next: Some(Stage::Inductions),
            candidates: Candidates::new(),
            agenda: Agenda::default(),
            plan: Plan::new(results),
            instances: PoolContents::default(),
            baseline: None,
            stifling: BTreeSet::new(),
            numbered: 0,
        });
        trials.adopt(&PoolContents::default(), known.baseline.clone());
        let context = Context::new(results, known.stifling.clone());
        Search { results, focus, jobs, listener, earlier: None, trials, context, known, leftovers: Default::default() }
    }

    /// Lets it look for the cause among the changes since an earlier text.
    pub fn since(self, earlier: Option<&'a Earlier>) -> Search<'a> {
        Search { earlier, ..self }
    }

    /// Runs the stages up to and including `last`.
    pub fn run(&mut self, last: Stage, deadline: Option<Instant>) -> Result<StopReason, Cancelled> {
        self.trials.runner.budget.deadline = deadline;
        while let Some(stage) = self.known.next.filter(|&stage| stage <= last) {
            self.known.next = stage.next();
            let outcome = self.run_stage(stage);
            if std::mem::take(&mut self.trials.gave_up) || outcome.is_err() {
                (self.listener)(News::GaveUp(stage));
            }
            if self.has_run_out_of_time(outcome)? {
                return Ok(StopReason::OutOfTime);
            }
        }
        Ok(if self.known.next.is_some() { StopReason::Paused } else { StopReason::Exhausted })
    }

    /// Joins the likeliest edits where none mends every test, and looks at any new finalists.
    pub fn sum_up(&mut self, deadline: Option<Instant>) -> Result<Chances, Cancelled> {
        self.trials.runner.budget.deadline = deadline;
        self.trials.allowance = u64::MAX;
        let outcome = self.join_leaders().and_then(|()| self.examine_finalists());
        self.has_run_out_of_time(outcome)?;
        Ok(self.chances())
    }

    /// Work ends in the same way when it is cancelled and when its deadline passes. This tells the two apart.
    fn has_run_out_of_time(&self, outcome: Result<(), Cancelled>) -> Result<bool, Cancelled> {
        if self.trials.runner.budget.cancel.is_cancelled() { Err(Cancelled) } else { Ok(outcome.is_err()) }
    }

    /// Only the hints, for the techniques that try no edits of their own.
    pub fn run_hints(&mut self) -> Result<StopReason, Cancelled> {
        self.run(Stage::Inductions, None)?;
        self.known.next = self.known.next.and(Some(Stage::Hints));
        self.run(Stage::Hints, None)
    }

    fn run_stage(&mut self, stage: Stage) -> Result<(), Cancelled> {
        let _span = tracing::info_span!("search", ?stage).entered();
        if stage != Stage::Hints && self.results.failing().next().is_none() {
            return Ok(());
        }
        self.trials.allowance = u64::MAX;
        match stage {
            Stage::Inductions => self.examine_inductions(),
            Stage::Probes => self.probe(),
            Stage::Edits => self.try_edits(),
            Stage::Hints => self.find_hints(),
            Stage::Partial => self.try_partial_mends(),
            Stage::Finalists => self.examine_finalists(),
            Stage::Rivals => self.settle(Reach::Rivals),
            Stage::TemporalBodies => self.synthesize_temporal_bodies(),
            Stage::UnlikelyEdits => self.settle(Reach::FirstThatWorks),
            Stage::Combinations => self.combine(),
            Stage::Synthesis(round) => self.synthesize(round),
        }
    }

    pub fn next_stage(&self) -> Option<Stage> {
        self.known.next
    }

    fn chances(&self) -> Chances {
        Chances::of(&self.known.candidates, self.results, self.focus)
    }

    pub fn pause(self) -> Checkpoint {
        Checkpoint {
            instances: self.trials.pool.contents(),
            baseline: self.trials.known_baseline().cloned(),
            stifling: self.context.stifling,
            ..self.known
        }
    }

    /// Numbers are the same on every run, and break ties.
    fn number(&mut self) -> CandidateId {
        self.known.numbered += 1;
        CandidateId(self.known.numbered)
    }

    fn publish(&mut self, id: CandidateId, candidate: Candidate) {
        let candidate = Arc::new(candidate);
        self.known.candidates.insert(id, candidate.clone());
        (self.listener)(News::Candidate(id, candidate));
    }

    /// Gives a candidate that has been judged its features and its number, and publishes it.
    fn add(&mut self, mut candidate: Candidate) {
        self.context.describe(&mut candidate);
        let id = self.number();
        self.publish(id, candidate);
    }

    pub fn withdraw(&mut self, id: CandidateId) {
        if self.known.candidates.remove(&id).is_some() {
            (self.listener)(News::Withdrawn(id));
        }
    }
}
