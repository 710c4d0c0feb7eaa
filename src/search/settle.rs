//! Tries the edits on the agenda, the likeliest first, until the rest could not change the odds. Each goes on lanes,
//! and to the solver if those leave it open.

use std::sync::Arc;

use super::agenda::{Bar, Explained, Next, Waiting};
use super::features::Context;
use super::{Candidate, CandidateId, News, Search};
use crate::health::Baseline;
use crate::suite::{Cancelled, Pool, PoolContents};
use crate::threads::in_pairs;
use crate::trial::{Depth, Trials};

/// The work, in propagations, for each worker between two exchanges of what they have found.
const ROUND_WORK: u64 = 200_000;

/// What it counts for to type-check an edit and to describe it, and to get it ready for the solver.
const SCREEN_WORK: u64 = 400;
const SOLVE_WORK: u64 = 2_000;

/// The edits that a worker is given for one round.
const BATCH: usize = 128;

/// How far down the agenda to go.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Ranking,
    Rivals,
    FirstThatWorks,
}

impl Reach {
    /// A lower bar for the ranking finds more edits, and puts no more faults first.
    fn bar(self) -> Bar {
        match self {
            Reach::Ranking => Bar { share: 0.15, fixes_on_a_line: 3 },
            Reach::Rivals => Bar { share: 0.03, fixes_on_a_line: 5 },
            Reach::FirstThatWorks => Bar { share: 0.0, fixes_on_a_line: usize::MAX },
        }
    }

    /// The work in all, and the most that is added once every failure has a likely explanation.
    fn work(self) -> (u64, u64) {
        match self {
            Reach::Ranking => (20_000_000, 3_000_000),
            Reach::Rivals => (24_000_000, 10_000_000),
            Reach::FirstThatWorks => (80_000_000, 80_000_000),
        }
    }
}

/// What both workers go by.
struct Rules<'a> {
    context: &'a Context<'a>,
    bar: Bar,
    can_revive: bool,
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
    left_over: Vec<Waiting>,
    instances: PoolContents,
    work: u64,
    gave_up: bool,
    /// The time has run out.
    is_cut_short: bool,
}

/// What has come of one step with an edit.
enum Fate {
    Useless,
    Helpful(Box<Candidate>),
    Open(Waiting),
}

impl Search<'_> {
    pub(super) fn settle(&mut self, reach: Reach) -> Result<(), Cancelled> {
        let can_revive = self.can_revive();
        let Search { results, trials, known, listener, jobs, context, .. } = self;
        let results = *results;
        let bar = reach.bar();
        let rules = Rules { context, bar, can_revive };
        let mut explained = Explained::new(results, &known.candidates);
        known.agenda.reopen();
        let at_first = known.agenda.count(&explained, bar);
        if at_first == 0 {
            return Ok(());
        }
        let contents = trials.pool.contents();
        let mut baselines = [None, trials.known_baseline().cloned()];
        let budget = trials.runner.budget.clone();
        let make = || Trials::with_pool(results, &budget, Pool::of(&contents));
        let (mut allowance, further) = reach.work();
        let mut work = 0;
        let mut gave_up = false;
        let mut found = [PoolContents::default(), PoolContents::default()];
        let outcome = in_pairs(*jobs, trials, &make, &|trials, job| rules.work_through(trials, job), |round| {
            loop {
                if results.failing().all(|test| explained.is_plain(test)) {
                    allowance = allowance.min(work + further);
                }
                if work >= allowance {
                    // What is left is worth a word only if it could still be the likeliest of all.
                    gave_up |= known.agenda.count(&explained, Bar { share: 1.0, ..bar }) > 0;
                    return Ok(());
                }
                if reach == Reach::Ranking {
                    let left = known.agenda.count(&explained, bar);
                    let done = f64::max(1.0 - left as f64 / at_first as f64, work as f64 / allowance as f64);
                    listener(News::Progress(0.95 * done));
                }
                let mut hands = known.agenda.deal(&explained, bar, BATCH);
                if hands[0].is_empty() {
                    return Ok(());
                }
                let jobs = [0, 1].map(|worker| Job {
                    edits: std::mem::take(&mut hands[worker]),
                    explained: explained.clone(),
                    instances: std::mem::take(&mut found[1 - worker]),
                    baseline: baselines[worker].take(),
                });
                let mut has_fix = false;
                let mut is_cut_short = false;
                for (worker, answer) in round(jobs).into_iter().enumerate() {
                    found[worker] = answer.instances;
                    work += answer.work;
                    gave_up |= answer.gave_up;
                    is_cut_short |= answer.is_cut_short;
                    known.agenda.extend(answer.left_over);
                    for (id, candidate) in answer.helpful {
                        explained.learn(results, &candidate);
                        has_fix |= candidate.effect.works(results);
                        let candidate = Arc::new(candidate);
                        known.candidates.insert(id, candidate.clone());
                        listener(News::Candidate(id, candidate));
                    }
                }
                if is_cut_short {
                    return Err(Cancelled);
                }
                if has_fix && reach == Reach::FirstThatWorks {
                    return Ok(());
                }
            }
        });
        trials.adopt(&found[1], None);
        trials.gave_up |= gave_up;
        outcome
    }
}

impl Rules<'_> {
    /// One worker's round.
    fn work_through(&self, trials: &mut Trials, mut job: Job) -> Answer {
        trials.adopt(&job.instances, job.baseline);
        let start = trials.spent();
        let known_instances = trials.pool.count();
        // An edit that falls behind the whole hand waits for its turn on the agenda.
        let least_hope = job.edits.last().map_or(0.0, Waiting::hope);
        let mut hand = std::collections::BinaryHeap::from(job.edits);
        let mut answer = Answer::default();
        while let Some(waiting) = hand.pop() {
            let is_over = answer.is_cut_short || trials.spent() - start >= ROUND_WORK;
            if is_over || waiting.is_behind(least_hope) || !job.explained.has_room_for(&waiting, self.bar) {
                answer.left_over.push(waiting);
                continue;
            }
            let id = waiting.id;
            let fate = match waiting.next {
                Next::Screen => self.screen(trials, waiting),
                Next::Solve => solve(trials, waiting),
            };
            match fate {
                Ok(Fate::Useless) => {}
                Ok(Fate::Open(waiting)) => hand.push(waiting),
                Ok(Fate::Helpful(candidate)) => {
                    job.explained.learn(trials.results, &candidate);
                    answer.helpful.push((id, *candidate));
                }
                Err(Cancelled) => answer.is_cut_short = true,
            }
        }
        answer.instances = trials.pool.contents_after(known_instances);
        answer.work = trials.spent() - start;
        answer.gave_up = std::mem::take(&mut trials.gave_up);
        answer
    }

    fn screen(&self, trials: &mut Trials, waiting: Waiting) -> Result<Fate, Cancelled> {
        let results = trials.results;
        let mut candidate = waiting.candidate;
        trials.charge(SCREEN_WORK);
        let Some(effect) = trials.judge(&candidate.rewrite, Depth::Glance)? else { return Ok(Fate::Useless) };
        if !effect.helps() && !results.failing().any(|test| effect.undecided.contains(&test)) {
            return Ok(Fate::Useless);
        }
        let is_pinned = |&test: &usize| results.suite.tests[test].pin.is_some();
        let is_settled = effect.undecided.is_empty() && effect.mends.iter().all(is_pinned);
        candidate.effect = effect;
        self.context.describe(&mut candidate);
        if is_settled {
            return Ok(Fate::Helpful(candidate));
        }
        Ok(Fate::Open(Waiting::new(results, waiting.id, *candidate, Next::Solve, self.can_revive)))
    }
}

fn solve(trials: &mut Trials, waiting: Waiting) -> Result<Fate, Cancelled> {
    let mut candidate = waiting.candidate;
    trials.charge(SOLVE_WORK);
    match trials.judge(&candidate.rewrite, Depth::Search)? {
        Some(effect) if effect.settles().next().is_some() => {
            candidate.effect = effect;
            Ok(Fate::Helpful(candidate))
        }
        _ => Ok(Fate::Useless),
    }
}
