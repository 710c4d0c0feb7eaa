//! Gathers evidence in the order that is of most use: verdicts, the changes of `fx`, hints, mutants, cores.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Event, Mutation, Request, Work, Workers};
use crate::locate::fx::{Bench, Effect, Plan, SOLVER_WORK, is_probe};
use crate::locate::{Evidence, Finding, Trial, hints};
use crate::logic::{Budget, Cancel, Stop};
use crate::model::Model;
use crate::mutate::{self, Mutant, OPERATORS};
use crate::source::Sources;
use crate::suite::{Cancelled, Runner, Suite, Verdict};

/// Answers a request on this thread and its workers. Once cancelled, it ends without `Done`.
pub fn analyse(request: &Request, cancel: &Cancel, emit: &(dyn Fn(Event) + Sync)) {
    let model = match Model::compile(Sources::default(), &request.inputs) {
        Ok(model) => Arc::new(model),
        Err(rejection) => return emit(Event::Rejected(rejection.into())),
    };
    let evidence = Evidence::new(Arc::new(Suite::new(model, request.settings.clone())));
    emit(Event::Compiled(evidence.clone()));
    if stream(evidence, request.work, request.jobs, cancel, &|finding| emit(Event::Found(finding))).is_ok() {
        emit(Event::Done);
    }
}

/// All the evidence at once, for a model that is compiled already.
pub fn gather(suite: Arc<Suite>, work: Work, jobs: usize, cancel: &Cancel) -> Result<Evidence, Cancelled> {
    let start = Evidence::new(suite);
    let all = Mutex::new(start.clone());
    stream(start, work, jobs, cancel, &|finding| all.lock().unwrap_or_else(PoisonError::into_inner).add(finding))?;
    Ok(all.into_inner().unwrap_or_else(PoisonError::into_inner))
}

fn stream(
    evidence: Evidence,
    work: Work,
    jobs: usize,
    cancel: &Cancel,
    emit: &(dyn Fn(Finding) + Sync),
) -> Result<(), Cancelled> {
    let suite = &*evidence.suite.clone();
    let budget = suite.settings.budget(cancel);
    let make = || Runner::new(suite, budget.clone());
    let runner = &mut make();

    let known = Mutex::new(evidence);
    let found = |test, outcome: crate::suite::Outcome| {
        known.lock().unwrap_or_else(PoisonError::into_inner).add(Finding::Outcome(test, outcome.clone()));
        emit(Finding::Outcome(test, outcome));
    };
    let mut unpinned = vec![true; suite.tests.len()];
    for (test, outcome) in runner.pinned_outcomes()? {
        unpinned[test] = false;
        found(test, outcome);
    }
    let unpinned: Vec<usize> = (0..unpinned.len()).filter(|&test| unpinned[test]).collect();
    Workers { jobs, heavy: true }.run(unpinned.len(), runner, make, |runner, index| {
        runner.solve(unpinned[index]).map(|outcome| found(unpinned[index], outcome))
    })?;
    let evidence = known.into_inner().unwrap_or_else(PoisonError::into_inner);

    if work.changes {
        try_changes(&evidence, jobs, &budget, emit)?;
    }

    if work.hints {
        hints(&evidence, &budget, &|hint| emit(Finding::Hint(hint)))?;
    }

    let paragraphs = match work.mutants {
        Mutation::None => Vec::new(),
        Mutation::OfFailures => evidence.covered_by_failures(),
        Mutation::OfAllSuspects => evidence.suspects().to_vec(),
    };
    let mutants: Arc<[Mutant]> = mutate::mutants(&suite.model, &paragraphs, OPERATORS).into();
    emit(Finding::Mutants(mutants.clone()));
    let verdicts: Vec<Verdict> = evidence.outcomes.iter().flatten().map(|outcome| outcome.verdict).collect();
    Workers { jobs, heavy: !unpinned.is_empty() }.run(mutants.len(), runner, make, |runner, index| {
        let ran =
            mutants[index].overlay(&suite.model).map(|overlay| runner.verdicts(&overlay, &verdicts)).transpose()?;
        emit(Finding::Trial(index, ran.map_or(Trial::Invalid, Trial::Ran)));
        Ok(())
    })?;

    let wanted: Vec<usize> = evidence.failing_unsatisfiable().filter(|_| work.cores).collect();
    Workers { jobs, heavy: true }.run(
        wanted.len(),
        &mut (),
        || (),
        |(), index| {
            let core = suite.cores(wanted[index], &budget).and_then(|mut cores| cores.core(&[], &budget));
            match core.and_then(|core| {
                core.ok_or_else(|| Stop::error("the test has an instance once it is split into conjuncts"))
            }) {
                Err(Stop::Cancelled) => return Err(Cancelled),
                core => emit(Finding::Core(wanted[index], core)),
            }
            Ok(())
        },
    )
}

/// Changes that go to the solver together. Its work is added up between batches, so threads change no result.
const BATCH: usize = 8;

/// Tries every change on lanes, and the most promising with the solver while its allowance lasts.
fn try_changes(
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
