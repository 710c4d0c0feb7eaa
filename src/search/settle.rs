//! Puts the edits that lanes leave open to the solver, the likeliest first, until the rest could not change the odds.

use super::agenda::{Explained, Waiting};
use super::screen::ON_LANES;
use super::{Candidate, CandidateId, News, Search};
use crate::health::Baseline;
use crate::suite::{Cancelled, Pool, PoolContents};
use crate::threads::in_pairs;
use crate::trial::{Depth, Trials};

/// The solver's work, in propagations, for each worker between two exchanges of what they have found.
const ROUND_WORK: u64 = 400_000;

/// What an edit counts for, though lanes alone may settle it.
const LEAST_WORK: u64 = 2_000;

/// The edits that a worker is given for one round.
const BATCH: usize = 48;

/// How far down the agenda to go.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Ranking,
    Rivals,
    FirstThatWorks,
}

impl Reach {
    /// An edit is tried if it could come to have this share of the weight.
    fn share(self) -> f64 {
        match self {
            Reach::Ranking => 0.02,
            Reach::Rivals => 0.005,
            Reach::FirstThatWorks => 0.0,
        }
    }

    /// The solver's work in all, and the most that is added once every failure has a likely explanation.
    fn work(self) -> (u64, u64) {
        match self {
            Reach::Ranking => (30_000_000, 4_000_000),
            Reach::Rivals => (16_000_000, 8_000_000),
            Reach::FirstThatWorks => (60_000_000, 60_000_000),
        }
    }
}

/// What a worker is told.
struct Job {
    edits: Vec<Waiting>,
    explained: Explained,
    /// Those that the other worker has found.
    instances: PoolContents,
    baseline: Option<Baseline>,
}

/// What it tells.
#[derive(Default)]
struct Answer {
    helpful: Vec<(CandidateId, Candidate)>,
    tried: usize,
    left_over: Vec<Waiting>,
    instances: PoolContents,
    work: u64,
    gave_up: bool,
    /// The time has run out.
    is_cut_short: bool,
}

impl Search<'_> {
    pub(super) fn settle(&mut self, reach: Reach) -> Result<(), Cancelled> {
        let Search { results, trials, known, listener, jobs, .. } = self;
        let results = *results;
        let share = reach.share();
        let mut explained = Explained::new(results, &known.candidates);
        let at_first = known.agenda.count(&explained, share);
        if at_first == 0 {
            return Ok(());
        }
        let contents = trials.pool.contents();
        let baseline = trials.known_baseline().cloned();
        let budget = trials.runner.budget.clone();
        let make = || Trials::with_pool(results, &budget, Pool::of(&contents));
        let (mut allowance, further) = reach.work();
        let mut work = 0;
        let mut gave_up = false;
        let mut found = [PoolContents::default(), PoolContents::default()];
        let outcome = in_pairs(*jobs, trials, &make, &|trials, job| work_through(trials, job, share), |round| {
            while let left @ 1.. = known.agenda.count(&explained, share) {
                let is_plain = results.failing().all(|test| explained.is_plain(test));
                if is_plain {
                    allowance = allowance.min(work + further);
                }
                if work >= allowance {
                    // What is left is worth a word only if it could still be the likeliest of all.
                    gave_up |= known.agenda.count(&explained, 1.0) > 0;
                    break;
                }
                if reach == Reach::Ranking {
                    let done = f64::max(1.0 - left as f64 / at_first as f64, work as f64 / allowance as f64);
                    listener(News::Progress(ON_LANES + (0.99 - ON_LANES) * done));
                }
                found.reverse();
                let mut news = std::mem::take(&mut found).into_iter();
                let job = |edits| Job {
                    edits,
                    explained: explained.clone(),
                    instances: news.next().unwrap_or_default(),
                    baseline: baseline.clone(),
                };
                let mut has_fix = false;
                let mut is_cut_short = false;
                for (worker, answer) in
                    round(known.agenda.deal(&explained, share, BATCH).map(job)).into_iter().enumerate()
                {
                    found[worker] = answer.instances;
                    work += answer.work;
                    gave_up |= answer.gave_up;
                    is_cut_short |= answer.is_cut_short;
                    known.settled += answer.tried;
                    known.agenda.extend(answer.left_over);
                    for (id, candidate) in answer.helpful {
                        explained.learn(results, &candidate);
                        has_fix |= candidate.effect.works(results);
                        let candidate = std::sync::Arc::new(candidate);
                        known.candidates.insert(id, candidate.clone());
                        listener(News::Candidate(id, candidate));
                    }
                }
                if is_cut_short {
                    return Err(Cancelled);
                }
                if has_fix && reach == Reach::FirstThatWorks {
                    break;
                }
            }
            Ok(())
        });
        trials.adopt(&found[1], None);
        trials.gave_up |= gave_up;
        outcome
    }
}

/// One worker's round.
fn work_through(trials: &mut Trials, mut job: Job, share: f64) -> Answer {
    trials.adopt(&job.instances, job.baseline);
    let results = trials.results;
    let start = trials.spent();
    let known_instances = trials.pool.count();
    let mut answer = Answer::default();
    for waiting in job.edits {
        let is_over = answer.is_cut_short || trials.spent() - start >= ROUND_WORK;
        if is_over || !job.explained.has_room_for(&waiting, share) {
            answer.left_over.push(waiting);
            continue;
        }
        trials.charge(LEAST_WORK);
        answer.tried += 1;
        match trials.judge(&waiting.candidate.rewrite, Depth::Search) {
            Ok(Some(effect)) if effect.settles().next().is_some() => {
                let candidate = Candidate { effect, ..waiting.candidate };
                job.explained.learn(results, &candidate);
                answer.helpful.push((waiting.id, candidate));
            }
            Ok(_) => {}
            Err(Cancelled) => answer.is_cut_short = true,
        }
    }
    answer.instances = trials.pool.contents_after(known_instances);
    answer.work = trials.spent() - start;
    answer.gave_up = std::mem::take(&mut trials.gave_up);
    answer
}
