//! Tries the changes of `fx`.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use super::Workers;
use crate::locate::fx::{Bench, Effect, Plan, SOLVER_WORK, is_probe};
use crate::locate::{Evidence, Finding};
use crate::logic::Budget;
use crate::suite::Cancelled;

/// Changes that go to the solver together. Its work is added up between batches, so threads change no result.
const BATCH: usize = 8;

/// Tries every change on lanes, and the most promising with the solver while its allowance lasts.
pub fn try_changes(
    evidence: &Evidence,
    jobs: usize,
    budget: &Budget,
    emit: &(dyn Fn(Finding) + Sync),
) -> Result<(), Cancelled> {
    let plan = &Plan::new(evidence, budget)?;
    emit(Finding::Changes(plan.changes.clone()));
    let make = || Bench::new(plan, budget.clone());
    let (bench, workers) = (&mut make(), Workers { jobs, heavy: false });
    let (waiting, known) = (Mutex::new(Vec::new()), Mutex::new(Vec::new()));
    let found = |change: usize, effect: Effect| {
        if is_probe(&plan.changes[change]) {
            known.lock().unwrap_or_else(PoisonError::into_inner).push((change, effect.clone()));
        }
        emit(Finding::Effect(change, effect));
    };
    workers.run(plan.changes.len(), bench, make, |bench, change| {
        match bench.screen(change)? {
            open if open.needs_solver => waiting.lock().unwrap_or_else(PoisonError::into_inner).push((change, open)),
            settled => found(change, settled.effect),
        }
        Ok(())
    })?;
    let waiting = waiting.into_inner().unwrap_or_else(PoisonError::into_inner);
    let (probes, edits): (Vec<_>, Vec<_>) =
        waiting.into_iter().partition(|(change, _)| is_probe(&plan.changes[*change]));
    for mut waiting in [probes, edits] {
        plan.prioritise(&mut waiting, &known.lock().unwrap_or_else(PoisonError::into_inner));
        let spent = AtomicU64::new(0);
        for batch in waiting.chunks(BATCH) {
            if spent.load(Ordering::Relaxed) > SOLVER_WORK {
                batch.iter().for_each(|(change, open)| found(*change, open.effect.clone()));
                continue;
            }
            workers.run(
                batch.len(),
                &mut (),
                || (),
                |(), index| {
                    let (change, open) = &batch[index];
                    let (effect, work) = plan.settle(*change, open.clone(), budget)?;
                    spent.fetch_add(work, Ordering::Relaxed);
                    found(*change, effect);
                    Ok(())
                },
            )?;
        }
    }
    Ok(())
}
