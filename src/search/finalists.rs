//! A closer look at the few edits that will be shown.

use super::{Candidate, Chance, News, Search, Subject, cheats, scenarios};
use crate::suite::Cancelled;
use crate::trial::Depth;

/// The most that are looked at to find those.
const MOST_EXAMINED: usize = 12;

/// The solver's work for all of them, in propagations.
const WORK: u64 = 30_000_000;

impl Search<'_> {
    /// Goes on until the likeliest edits that settle every failing test have all been looked at.
    pub(super) fn examine_finalists(&mut self) -> Result<(), Cancelled> {
        let results = self.results;
        self.trials.allowance = self.trials.spent() + WORK;
        for _ in 0..MOST_EXAMINED {
            let chances = self.chances();
            let finalists = chances.shortlist(results);
            let is_due = |one: &&Chance| !one.candidate.is_finalist || !one.candidate.effect.is_complete;
            let Some(place) = finalists.iter().position(is_due) else { break };
            let id = finalists[place].id;
            match self.examine(Candidate::clone(&finalists[place].candidate), place == 0)? {
                Some(candidate) => self.publish(id, candidate),
                None => self.withdraw(id),
            }
        }
        (self.listener)(News::Progress(1.0));
        Ok(())
    }

    /// `None` if it turns out not to help. Only the leader gets a proof, and has its health weighed where every test is pinned.
    fn examine(&mut self, mut candidate: Candidate, is_leader: bool) -> Result<Option<Candidate>, Cancelled> {
        let results = self.results;
        let effect = &candidate.effect;
        let lacks_proof = effect.unrefuted.iter().any(|&test| results.smallest_twin(test) == test);
        let lacks_health = effect.health.is_none() && candidate.subject != Subject::Command;
        if !effect.is_complete || is_leader && (lacks_proof || lacks_health) {
            let depth = if is_leader { Depth::Proof } else { Depth::Search };
            let Some(effect) = self.trials.judge(&candidate.rewrite, depth)? else { return Ok(None) };
            // What it loses was measured on the same samples as for all the others.
            candidate.effect = crate::trial::Effect { loses: candidate.effect.loses.max(effect.loses), ..effect };
            let is_unfinished = !candidate.effect.is_complete && candidate.effect.is_harmless(results);
            if candidate.effect.settles().next().is_none() || is_unfinished {
                return Ok(None);
            }
        }
        if candidate.effect.works(results) {
            if cheats::is_cheat(&mut self.trials, &candidate)? {
                return Ok(None);
            }
            candidate.takes_away = scenarios::lost(&mut self.trials, &candidate)?;
        }
        candidate.is_finalist = true;
        Ok(Some(candidate))
    }
}
