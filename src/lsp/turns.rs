//! Whose work runs next. However many models are open, one is tested and one is searched for fixes at a time.
//!
//! The tests form a multilevel feedback queue. Those that outlast their turn while others wait are stopped, and start
//! again later with a turn twice as long. So an endless test holds up no other model, and every other test ends.

use std::cmp::Reverse;
use std::io;
use std::time::Duration;

use super::Options;
use super::run::{Run, Stage};
use crate::session::{Jobs, Request};

const FIRST_TURN: Duration = Duration::from_secs(3);

pub fn share_tests(runs: &mut [(&mut Run, &Request)], options: &Options) -> io::Result<()> {
    let waiting = runs.iter().enumerate().filter(|(_, (run, _))| matches!(run.stage, Stage::WaitingToTest));
    let next = waiting.min_by_key(|(_, (run, _))| (run.turns, Reverse(run.wanted_at)));
    let Some((next, turns)) = next.map(|(index, (run, _))| (index, run.turns)) else { return Ok(()) };
    for (run, _) in runs.iter_mut() {
        let Stage::Testing { since, .. } = run.stage else { continue };
        let is_over = since.elapsed() >= FIRST_TURN.saturating_mul(2u32.saturating_pow(run.turns));
        if !is_over && run.turns <= turns {
            return Ok(());
        }
        run.turns += u32::from(is_over);
        run.stage = Stage::WaitingToTest;
    }
    let (run, request) = &mut runs[next];
    run.start_tests(request, options)
}

/// A search ends by itself, so the model that was saved last simply goes first.
pub fn share_searches(runs: &mut [(&mut Run, &Request)], options: &Options, jobs: &mut Jobs) {
    let runs = runs.iter_mut().map(|(run, _)| run);
    let mut due: Vec<_> =
        runs.filter(|run| matches!(run.stage, Stage::WaitingToSearch | Stage::Searching(_))).collect();
    due.sort_by_key(|run| Reverse(run.wanted_at));
    let Some((latest, others)) = due.split_first_mut() else { return };
    for run in others {
        run.stage = Stage::WaitingToSearch;
    }
    if matches!(latest.stage, Stage::WaitingToSearch) {
        latest.start_search(options, jobs);
    }
}
