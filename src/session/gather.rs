//! Gathers evidence in the order that is of most use: verdicts, the search with its hints, mutants, cores.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Event, Mutation, Request, Work};
use crate::diagnose::clashing_test;
use crate::generate::with_default_command;
use crate::locate::{Evidence, Finding, Task, likeliest_first};
use crate::logic::{Budget, Cancel, Stop};
use crate::model::{Model, Rejection};
use crate::mutate::{self, Mutant, published};
use crate::search::{Focus, Search, Stage};
use crate::source::Sources;
use crate::suite::{Cancelled, Runner, Suite};
use crate::threads::Workers;
use crate::trial::{MutantRun, QUICK, Rewrite, Trials};

/// The work, in propagations, for one test of one mutant. Past it, the test has no verdict there.
const MUTANT_WORK: u64 = 10_000_000;

/// The tests for the solver are run in at most this many groups. Those of a group share their translation.
const MOST_GROUPS: usize = 32;

/// Answers a request on this thread and its workers. Once cancelled, it ends without `Done`.
pub fn analyse(request: &Request, cancel: &Cancel, emit: &(dyn Fn(Event) + Sync)) {
    let model = match compile(request) {
        Ok(model) => Arc::new(model),
        Err(rejection) => return emit(Event::Rejected(rejection.into())),
    };
    let suite = Arc::new(Suite::new(model, request.settings.clone()));
    let evidence = Evidence { earlier: request.earlier.clone(), ..Evidence::new(suite) };
    emit(Event::Compiled(evidence.clone()));
    if stream(evidence, request.work, request.jobs, cancel, &|finding| emit(Event::Found(finding))).is_ok() {
        emit(Event::Done);
    }
}

fn compile(request: &Request) -> Result<Model, Box<Rejection>> {
    let model = Model::compile(Sources::default(), &request.inputs)?;
    match request.answers.count() {
        0 if request.default_command && model.commands.is_empty() => with_default_command(&model),
        0 => Ok(model),
        _ => request.answers.compile(&model),
    }
}

/// The end of [`analyse`], for a caller that only watches the events go by.
pub fn conclude(request: &Request, watch: &(dyn Fn(&Event) + Sync)) -> Result<Evidence, Arc<Rejection>> {
    let answer = Mutex::new(None);
    analyse(request, &Cancel::default(), &|event| {
        watch(&event);
        match (event, &mut *answer.lock().unwrap_or_else(PoisonError::into_inner)) {
            (Event::Rejected(rejection), answer) => *answer = Some(Err(rejection)),
            (Event::Compiled(evidence), answer) => *answer = Some(Ok(evidence)),
            (Event::Found(finding), Some(Ok(evidence))) => evidence.add(finding),
            _ => {}
        }
    });
    answer.into_inner().unwrap_or_else(PoisonError::into_inner).expect("every request is compiled or rejected")
}

/// All the evidence at once, for a model that is compiled already.
pub fn gather(suite: Arc<Suite>, work: Work, jobs: usize, cancel: &Cancel) -> Result<Evidence, Cancelled> {
    let start = Evidence::new(suite);
    let all = Mutex::new(start.clone());
    stream(start, work, jobs, cancel, &|finding| all.lock().unwrap_or_else(PoisonError::into_inner).add(finding))?;
    Ok(all.into_inner().unwrap_or_else(PoisonError::into_inner))
}

type Emit<'a> = &'a (dyn Fn(Finding) + Sync);

fn stream(evidence: Evidence, work: Work, jobs: usize, cancel: &Cancel, emit: Emit) -> Result<(), Cancelled> {
    let budget = evidence.suite.settings.budget(cancel);
    let evidence = run_tests(evidence, jobs, &budget, emit)?;
    let mut cores: Vec<usize> = evidence.failing_unsatisfiable().filter(|_| work.cores).collect();
    if work.search {
        // The clash need not wait for the ranking.
        let workers = Workers { jobs, heavy: clashing_test(&evidence).is_some() };
        let (clash, searched) =
            workers.both(|| find_clash(&evidence, &budget, emit), || search(&evidence, work, jobs, &budget, emit));
        let clash = clash?;
        emit(searched?);
        cores.retain(|&test| Some(test) != clash);
    } else if work.hints {
        search(&evidence, work, jobs, &budget, emit)?;
    }

    let paragraphs = match work.mutants {
        Mutation::None => Vec::new(),
        Mutation::ForRanking | Mutation::OfFailures => likeliest_first(&evidence),
        Mutation::OfAllSuspects => evidence.suspects().to_vec(),
    };
    let mutants: Arc<[Mutant]> = mutate::mutants(&evidence.suite.model, &paragraphs, &published()).into();
    emit(Finding::Mutants(mutants.clone()));
    // With a timeout, the user has said how long a mutant may take.
    let bounded = if budget.timeout.is_some() { budget.clone() } else { budget.allowing(MUTANT_WORK) };
    let mut runner = MutantRunner { trials: Trials::new(&evidence, &bounded), mutants: &mutants, jobs, emit };
    let first: Vec<usize> = evidence.failing().filter(|_| work.mutants != Mutation::OfAllSuspects).collect();
    let idle = runner.run(&Vec::from_iter(0..mutants.len()), &first)?;

    let find = |(): &mut (), index: usize| find_core(&evidence.suite, cores[index], &budget).map(emit);
    Workers { jobs, heavy: true }.run(cores.len(), &mut (), || (), find)?;
    if work.mutants == Mutation::OfFailures {
        runner.run(&idle, &[])?;
    }
    Ok(())
}

/// Returns the evidence with every test's outcome.
fn run_tests(evidence: Evidence, jobs: usize, budget: &Budget, emit: Emit) -> Result<Evidence, Cancelled> {
    let suite = &*evidence.suite.clone();
    let known = Mutex::new(evidence);
    let found = |finding: Finding| {
        known.lock().unwrap_or_else(PoisonError::into_inner).add(finding.clone());
        emit(finding);
    };
    let make = || Runner::new(suite, budget.clone());
    let mut runner = make();
    let mut is_pinned = vec![false; suite.tests.len()];
    for (test, outcome) in runner.pinned_outcomes()? {
        is_pinned[test] = true;
        found(Finding::Outcome(test, outcome));
    }
    let unpinned: Vec<usize> = (0..suite.tests.len()).filter(|&test| !is_pinned[test]).collect();
    let groups: Vec<&[usize]> = unpinned.chunks(unpinned.len().div_ceil(MOST_GROUPS).max(1)).collect();
    Workers { jobs, heavy: true }.run(groups.len(), &mut runner, make, |runner, group| {
        // What a solver finds depends on what has been translated before, which must not depend on the threads.
        runner.forget();
        for &test in groups[group] {
            let outcome = runner.solve_telling(test, &|progress| emit(Finding::Proving(test, progress)))?;
            found(Finding::Outcome(test, outcome));
        }
        Ok(())
    })?;
    Ok(known.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// As far as a ranking needs it, or only its hints. Returns the finding that says where it has paused.
fn search(evidence: &Evidence, work: Work, jobs: usize, budget: &Budget, emit: Emit) -> Result<Finding, Cancelled> {
    let focus = Focus::default();
    let listener = |news| emit(Finding::Search(news));
    let mut search = Search::new(evidence, &focus, None, jobs, budget, &listener).since(evidence.earlier.as_ref());
    if work.search {
        search.run(Stage::Finalists, None)?;
    } else {
        search.run_hints()?;
    }
    Ok(Finding::Paused(Arc::new(search.pause())))
}

/// The core that a diagnosis shows, if that is quick to find. Returns its test.
pub(super) fn find_clash(evidence: &Evidence, budget: &Budget, emit: Emit) -> Result<Option<usize>, Cancelled> {
    let Some(test) = clashing_test(evidence) else { return Ok(None) };
    let finding = find_core(&evidence.suite, test, &budget.allowing(QUICK))?;
    let is_found = matches!(finding, Finding::Core(_, Ok(_)));
    if is_found {
        emit(finding);
    }
    Ok(is_found.then_some(test))
}

fn find_core(suite: &Suite, test: usize, budget: &Budget) -> Result<Finding, Cancelled> {
    let core = suite.cores(test, budget).and_then(|mut cores| cores.core(&[], budget));
    let has_instance = || Stop::error("the test has an instance once it is split into conjuncts");
    match core.and_then(|core| core.ok_or_else(has_instance)) {
        Err(Stop::Cancelled) => Err(Cancelled),
        core => Ok(Finding::Core(test, core)),
    }
}

/// Runs the tests on AlloyFL's mutants.
struct MutantRunner<'a> {
    trials: Trials<'a>,
    mutants: &'a [Mutant],
    jobs: usize,
    emit: Emit<'a>,
}

impl MutantRunner<'_> {
    /// Returns those that were idle: none of `first` kills them, so the other tests were not run.
    fn run(&mut self, indices: &[usize], first: &[usize]) -> Result<Vec<usize>, Cancelled> {
        let MutantRunner { trials, mutants, jobs, emit } = self;
        let results = trials.results;
        let budget = trials.runner.budget.clone();
        let heavy = (0..results.suite.tests.len()).any(|test| !results.suite.is_pinned(test));
        let idle = Mutex::new(Vec::new());
        let make = || Trials::new(results, &budget);
        Workers { jobs: *jobs, heavy }.run(indices.len(), trials, make, |trials, index| {
            let index = indices[index];
            let run = trials.run_mutant(&Rewrite::Tree(vec![mutants[index].change()]), first)?;
            if run == MutantRun::Idle {
                idle.lock().unwrap_or_else(PoisonError::into_inner).push(index);
            }
            emit(Finding::Run(index, run));
            if std::mem::take(&mut trials.gave_up) {
                emit(Finding::GaveUp(Task::Mutants));
            }
            Ok(())
        })?;
        Ok(idle.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
