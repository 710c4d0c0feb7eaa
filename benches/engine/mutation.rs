//! The full `mu` ranking where tests need the solver, against solving each mutant's tests from scratch.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::locate::{Evidence, Finding, Method, MutantRun, Technique, rank};
use crate::logic::{Budget, Cancel};
use crate::model::{Inputs, Model};
use crate::mutate::{mutants, published};
use crate::session::{Event, Request, Work, analyse, gather};
use crate::source::Sources;
use crate::suite::{Runner, Settings, Suite, suspects};
use crate::trial::Trials;
use crate::{millis, subjects, timed};

/// The baseline solves this many mutants, evenly spread, and is scaled up to all of them.
const SAMPLE: usize = 60;

/// The head of the ranking whose settling is timed.
const TOP: usize = 3;

pub fn run() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    println!(
        "{:16} {:>7} {:>11} {:>9} {:>6}  top {TOP} settled at",
        "one thread", "mutants", "scratch ms", "mu ms", "ratio"
    );
    let mut ratios = Vec::new();
    for inputs in &subjects::solver_bound() {
        let (evidence, time, settled) = localize(&planted(inputs, folder.path()), 1);
        let (count, scratch) = from_scratch(&evidence);
        let (name, ratio) = (subjects::name(inputs), time.div_duration_f64(scratch));
        let share = 100.0 * settled.div_duration_f64(time);
        println!(
            "{name:16} {count:7} {:11.0} {:9.0} {ratio:6.3}  {:.0} ms ({share:.0}%)",
            millis(scratch),
            millis(time),
            millis(settled)
        );
        ratios.push(ratio);
    }
    println!("geometric mean {:.3}", (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp());
}

fn by_solver() -> Settings {
    Settings { solver_only: true, ..Settings::default() }
}

/// Writes the model into `folder` with the first mutant, in a seeded order, that makes a passing test fail.
pub fn planted(inputs: &Inputs, folder: &Path) -> Inputs {
    let suite =
        Suite::new(Arc::new(Model::compile(Sources::default(), inputs).expect("the model compiles")), by_solver());
    let results = gather(Arc::new(suite), Work::default(), 1, &Cancel::default()).expect("nothing cancels").results;
    let (suite, mut trials) = (&*results.suite, Trials::new(&results, &Budget::default()));
    let mut candidates = mutants(&suite.model, &suspects(suite), &published());
    fastrand::Rng::with_seed(1).shuffle(&mut candidates);
    let breaks_a_test = |mutant: &&crate::mutate::Mutant| {
        let killers = trials.killers(&[mutant.change()]).expect("nothing cancels");
        killers.iter().any(|&test| results.passes(test) == Some(true))
    };
    let mutant = candidates.iter().find(breaks_a_test).expect("some mutant breaks a test");
    let text = suite
        .model
        .sources
        .edited_text(suite.model.files[0].id, &[mutant.edit(&suite.model)])
        .expect("the edit applies");
    let model = folder.join("planted.als");
    std::fs::write(&model, text).expect("the model is written");
    Inputs { model, ..inputs.clone() }
}

/// The evidence, the time that it took, and when the head of the ranking last changed.
pub fn localize(inputs: &Inputs, jobs: usize) -> (Evidence, Duration, Duration) {
    let request = Request {
        inputs: inputs.clone(),
        settings: by_solver(),
        work: Work::for_techniques(&[Technique::Mu]),
        jobs,
        ..Request::default()
    };
    follow(&request, Technique::Mu, TOP)
}

/// The evidence, the time that it took, and when the first `top` suspects last changed.
pub fn follow(request: &Request, technique: Technique, top: usize) -> (Evidence, Duration, Duration) {
    let (log, start) = (Mutex::new(Vec::new()), Instant::now());
    analyse(request, &Cancel::default(), &|event| log.lock().expect("no thread panics").push((start.elapsed(), event)));
    let (time, mut log) = (start.elapsed(), log.into_inner().expect("no thread panics").into_iter());
    let Some((_, Event::Compiled(mut evidence))) = log.next() else { panic!("the planted model does not compile") };
    let method = Method { technique, ..Method::default() };
    let (mut head, mut settled) = (Vec::new(), Duration::ZERO);
    for (when, event) in log {
        let Event::Found(finding) = event else { continue };
        let is_idle = top == 0 || matches!(finding, Finding::Search(crate::search::News::Progress(_)));
        evidence.add(finding);
        if is_idle {
            continue;
        }
        let now: Vec<_> = rank(&evidence, &method).iter().take(top).map(|suspect| suspect.node).collect();
        if now != head {
            (head, settled) = (now, when);
        }
    }
    (evidence, time, settled)
}

/// The number of valid mutants, and the time to translate and solve every test of each with nothing kept.
fn from_scratch(evidence: &Evidence) -> (usize, Duration) {
    let suite = &evidence.suite;
    let valid = |index: &usize| matches!(evidence.runs[*index], Some(MutantRun::Ran(_) | MutantRun::Idle));
    let valid: Vec<usize> = (0..evidence.mutants.len()).filter(valid).collect();
    let sample: Vec<_> = valid
        .iter()
        .step_by(valid.len().div_ceil(SAMPLE))
        .filter_map(|&index| evidence.mutants[index].overlay(&suite.model))
        .collect();
    let (_, time) = timed(|| {
        for (overlay, test) in sample.iter().flat_map(|overlay| (0..suite.tests.len()).map(move |test| (overlay, test)))
        {
            let _ = Runner::new(suite, Budget::default()).find(suite.model.under(overlay), test);
        }
    });
    (valid.len(), time.mul_f64(valid.len() as f64 / sample.len() as f64))
}
