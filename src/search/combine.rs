//! Several edits together.

use std::collections::BTreeSet;

use super::plan::Promise;
use super::{Candidate, Search, Subject};
use crate::conjecture::Ruling;
use crate::suite::Cancelled;
use crate::syntax::NodeId;
use crate::trial::{Depth, Rewrite};

/// The combinations that are carried on to the next length, and the greatest length.
const WIDTH: usize = 5;
const LENGTH: usize = 4;

/// An edit, and roughly how many tests fail with it.
#[derive(Clone)]
pub struct Measured {
    pub candidate: Candidate,
    pub errors: f64,
}

impl Search<'_> {
    /// The likeliest edit for each failure, all together. That is a fix where the failures have different causes.
    pub(super) fn join_leaders(&mut self) -> Result<(), Cancelled> {
        let results = self.results;
        let model = &*results.suite.model;
        let chances = self.chances();
        let mut open: Vec<usize> = results.failing().collect();
        let mut joined: Option<Candidate> = None;
        for leader in chances.all.iter().map(|one| &*one.candidate) {
            let is_of_use = leader.is_edit() && leader.effect.is_harmless(results);
            let is_apart = joined.as_ref().is_none_or(|others| others.is_apart_from(leader, model));
            if is_of_use && is_apart && open.iter().any(|&test| leader.effect.is_settling(test)) {
                if leader.effect.works(results) {
                    return Ok(());
                }
                open.retain(|&test| !leader.effect.is_settling(test));
                joined = Some(joined.map_or_else(|| leader.clone(), |others| others.and(leader, model)));
            }
        }
        if let Some(joined) = joined.filter(|joined| open.is_empty() && joined.places.len() > 1) {
            self.offer(joined)?;
        }
        Ok(())
    }

    /// A beam search in which each further edit must leave fewer errors.
    pub(super) fn combine(&mut self) -> Result<(), Cancelled> {
        self.prepare_for_synthesis()?;
        let model = &*self.results.suite.model;
        self.leftovers.singles = self.measure_singles()?;
        let singles = self.leftovers.singles.clone();
        let unchanged = self.errors(&Rewrite::none())?.unwrap_or(0.0);
        let mut beam: Vec<Measured> = singles.iter().filter(|single| single.errors < unchanged).cloned().collect();
        let mut has_fix = false;
        for length in 1..=LENGTH {
            narrow(&mut beam);
            let is_better = |new: &&Measured| self.leftovers.nearest.as_ref().is_none_or(|old| new.errors < old.errors);
            if let Some(nearest) = beam.first().filter(is_better) {
                self.leftovers.nearest = Some(nearest.clone());
            }
            if length == LENGTH || has_fix {
                break;
            }
            for base in std::mem::take(&mut beam) {
                for single in singles.iter().filter(|single| base.candidate.is_apart_from(&single.candidate, model)) {
                    let rewrite = base.candidate.rewrite.and(&single.candidate.rewrite, model);
                    let Some(errors) = self.errors(&rewrite)?.filter(|&errors| errors < base.errors) else { continue };
                    let candidate = self.described(&base.candidate).and(&self.described(&single.candidate), model);
                    if errors == 0.0 && self.offer(candidate.clone())?.0 == Ruling::Accepted {
                        has_fix = true;
                        break;
                    }
                    beam.push(Measured { candidate, errors });
                }
            }
        }
        Ok(())
    }

    /// Every single edit of the model that type-checks, smallest first.
    fn measure_singles(&mut self) -> Result<Vec<Measured>, Cancelled> {
        let model = &*self.results.suite.model;
        let mut edits = self.shapes();
        for promise in [Promise::MayMend, Promise::Eases, Promise::Nothing] {
            edits.extend(self.edits(promise)?);
        }
        edits.retain(|edit| {
            edit.subject == Subject::Model && !self.focus.trusted.contains(&model.paragraph_of(edit.place()))
        });
        edits.sort_by_cached_key(|edit| edit.rewrite.size(model));
        let mut singles = Vec::new();
        for candidate in edits {
            if let Some(errors) = self.errors(&candidate.rewrite)? {
                singles.push(Measured { candidate, errors });
            }
        }
        Ok(singles)
    }

    /// `None` for an edit that does not compile.
    fn errors(&mut self, rewrite: &Rewrite) -> Result<Option<f64>, Cancelled> {
        Ok(self.trials.judge(rewrite, Depth::Instances)?.map(|effect| effect.errors(self.results)))
    }

    pub(super) fn described(&self, candidate: &Candidate) -> Candidate {
        let mut described = candidate.clone();
        self.context.describe(&mut described);
        described
    }
}

/// Keeps the best few, each in other places. One without known errors has been offered already, and turned down.
fn narrow(beam: &mut Vec<Measured>) {
    beam.retain(|one| one.errors > 0.0);
    beam.sort_by(|a, b| a.errors.total_cmp(&b.errors));
    let mut seen = BTreeSet::new();
    beam.retain(|one| {
        let places: BTreeSet<NodeId> = one.candidate.rewrite.changes().iter().map(|(node, _)| *node).collect();
        seen.len() < WIDTH && seen.insert(places)
    });
}
