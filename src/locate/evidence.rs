//! All that has been found out about a model so far. It only grows, and any part of it gives a ranking.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::hints::{CHANGE, Earlier, Hint};
use crate::logic::Stop;
use crate::mutate::Mutant;
use crate::prove::Progress;
use crate::search::{Candidates, Checkpoint, News, Stage};
use crate::solve::Core;
use crate::suite::{Counts, Outcome, Results, Suite};
use crate::trial::MutantRun;

/// One piece of evidence.
#[derive(Clone)]
pub enum Finding {
    Outcome(usize, Outcome),
    /// Of a test with no bound on its steps, on the way to its outcome.
    Proving(usize, Progress),
    /// The mutants that will be tried.
    Mutants(Arc<[Mutant]>),
    Run(usize, MutantRun),
    Core(usize, Result<Core, Stop>),
    Search(News),
    /// The search has all that a ranking needs.
    Paused(Arc<Checkpoint>),
    GaveUp(Task),
}

/// A part of the analysis whose work is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Task {
    Hints,
    Ranking,
    Mutants,
}

impl Task {
    pub fn name(self) -> &'static str {
        match self {
            Task::Hints => "hints",
            Task::Ranking => "ranking",
            Task::Mutants => "mutants",
        }
    }

    /// What it means for the reader that the task gave up on some question.
    pub fn caveat(self) -> &'static str {
        match self {
            Task::Hints => "Some questions were too hard for the solver, so a hint may be missing.",
            Task::Ranking => "Some edits were too hard for the solver, so a suspect may be missing or too low.",
            Task::Mutants => "Some mutants were too hard for the solver. With --timeout, each gets that long.",
        }
    }
}

#[derive(Clone)]
pub struct Evidence {
    pub results: Results,
    /// By test, how far the search for its proof had come when it last told.
    pub proofs: BTreeMap<usize, Progress>,
    /// By test, for those that fail for want of an instance.
    pub cores: BTreeMap<usize, Result<Core, Stop>>,
    pub mutants: Arc<[Mutant]>,
    /// For each mutant.
    pub runs: Vec<Option<MutantRun>>,
    pub candidates: Candidates,
    /// The share of the search's work that is done, once it has begun.
    pub progress: Option<f64>,
    /// Where a search for fixes can go on from.
    pub checkpoint: Option<Arc<Checkpoint>>,
    pub earlier: Option<Earlier>,
    pub hints: Vec<Hint>,
    /// The tasks that left something undecided.
    pub unfinished: BTreeSet<Task>,
}

impl std::ops::Deref for Evidence {
    type Target = Results;

    fn deref(&self) -> &Results {
        &self.results
    }
}

impl Evidence {
    pub fn new(suite: Arc<Suite>) -> Evidence {
        Evidence {
            results: Results::new(suite),
            proofs: BTreeMap::new(),
            cores: BTreeMap::new(),
            mutants: Arc::new([]),
            runs: Vec::new(),
            candidates: Candidates::new(),
            progress: None,
            checkpoint: None,
            earlier: None,
            hints: Vec::new(),
            unfinished: BTreeSet::new(),
        }
    }

    pub fn add(&mut self, finding: Finding) {
        match finding {
            Finding::Outcome(test, outcome) => self.results.outcomes[test] = Some(outcome),
            Finding::Proving(test, progress) => drop(self.proofs.insert(test, progress)),
            Finding::Mutants(mutants) => {
                self.runs = vec![None; mutants.len()];
                self.mutants = mutants;
            }
            Finding::Run(mutant, run) => self.runs[mutant] = Some(run),
            Finding::Core(test, core) => drop(self.cores.insert(test, core)),
            Finding::Search(news) => self.hear(news),
            Finding::Paused(checkpoint) => self.checkpoint = Some(checkpoint),
            Finding::GaveUp(task) => drop(self.unfinished.insert(task)),
        }
    }

    /// What to compare the model with after its next change. While some change is known to have broken a test, that
    /// stays the text before it.
    pub fn as_earlier(&self) -> Earlier {
        let is_broken = self.hints.iter().any(|hint| hint.kind == CHANGE);
        let is_unfinished = self.checkpoint.is_none() && self.passing().count() < self.outcomes.len();
        self.earlier.clone().filter(|_| is_broken || is_unfinished).unwrap_or_else(|| Earlier(self.suite.model.clone()))
    }

    fn hear(&mut self, news: News) {
        match news {
            News::Candidate(id, candidate) => drop(self.candidates.insert(id, candidate)),
            News::Withdrawn(id) => drop(self.candidates.remove(&id)),
            News::Hint(hint) => self.hints.push(hint),
            News::Progress(share) => self.progress = Some(share.max(self.progress.unwrap_or(0.0))),
            News::GaveUp(Stage::Hints) => drop(self.unfinished.insert(Task::Hints)),
            News::GaveUp(stage) if stage <= Stage::Finalists => drop(self.unfinished.insert(Task::Ranking)),
            // A search for fixes says how it ended.
            News::GaveUp(_) => {}
        }
    }

    /// The tests whose verdict a mutant changes.
    pub fn killers(&self, mutant: usize) -> impl Iterator<Item = usize> {
        let verdicts = if let Some(MutantRun::Ran(verdicts)) = &self.runs[mutant] { &verdicts[..] } else { &[] };
        self.changed_by(verdicts)
    }

    /// How many of `tests` fail and pass.
    pub fn count(&self, tests: impl IntoIterator<Item = usize>) -> Counts {
        tests.into_iter().fold(Counts::default(), |Counts { failing, passing }, test| match self.passes(test) {
            Some(true) => Counts { failing, passing: passing + 1 },
            Some(false) => Counts { failing: failing + 1, passing },
            None => Counts { failing, passing },
        })
    }
}
