//! Models with only their authors' commands: the wait, and the cost of health.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use crate::diagnose::{Trouble, diagnose};
use crate::locate::{Finding, Method, Technique};
use crate::logic::{Budget, Cancel};
use crate::model::Model;
use crate::session::{Event, Request, Work, analyse};
use crate::source::Sources;
use crate::suite::{Results, Settings, Suite};
use crate::trial::examine;
use crate::{millis, mutation, resources, subjects, timed};

#[derive(serde::Deserialize)]
struct Case {
    model: PathBuf,
    correct: PathBuf,
    /// Faults that were planted in one model share this.
    base: String,
}

fn cases() -> Vec<Case> {
    let Some(path) = std::env::var_os("ASSAY_ORDINARY").map(PathBuf::from) else {
        println!("This needs ASSAY_ORDINARY.");
        return Vec::new();
    };
    let manifest = std::fs::read_to_string(&path).expect("it can be read");
    let folder = path.parent().unwrap_or(Path::new(""));
    let cases = manifest.lines().map(|line| serde_json::from_str::<Case>(line).expect("the manifest is sound"));
    cases.map(|case| Case { model: folder.join(&case.model), correct: folder.join(&case.correct), ..case }).collect()
}

/// One case of each model.
fn distinct() -> Vec<Case> {
    let mut seen = BTreeSet::new();
    cases().into_iter().filter(|case| seen.insert(case.base.clone())).collect()
}

fn request(case: &Case, jobs: usize) -> Request {
    let work = Work { hints: true, ..Work::for_techniques(&[Technique::Fx]) };
    Request { inputs: subjects::alone(case.model.clone()), work, jobs, ..Request::default() }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

pub fn health() {
    let mut ratios = Vec::new();
    for case in distinct() {
        let inputs = subjects::alone(case.correct);
        let model = Arc::new(Model::compile(Sources::default(), &inputs).expect("the model compiles"));
        let lines = model.sources[model.files[0].id].text().lines().count();
        let suite = Arc::new(Suite::new(model, Settings::default()));
        let (results, tests) = timed(|| Results::of(suite, &Budget::default()).expect("nothing cancels"));
        let (_, health) = timed(|| examine(&results, &Budget::default()));
        let name = subjects::name(&inputs);
        let ratio = health.div_duration_f64(tests);
        println!(
            "{name:30} {lines:4} lines   tests {:7.1} ms   health {:7.1} ms   {ratio:.1} times",
            millis(tests),
            millis(health)
        );
        ratios.push((lines, ratio));
    }
    let over = |least| median(ratios.iter().filter(|(lines, _)| *lines >= least).map(|(_, ratio)| *ratio).collect());
    println!("median: {:.1} times; of the models with 150 lines or more: {:.1} times", over(0), over(150));
}

/// When the debugger could show the story of a failure, and then a first diagnosis, as multiples of that test's time.
pub fn diagnosis() {
    let mut stories = Vec::new();
    let mut diagnoses = Vec::new();
    for case in cases() {
        let log = Mutex::new(Vec::new());
        let start = Instant::now();
        let record = |event| log.lock().expect("no thread panics").push((start.elapsed(), event));
        analyse(&request(&case, 0), &Cancel::default(), &record);
        let whole = start.elapsed();
        let mut log = log.into_inner().expect("no thread panics").into_iter();
        let Some((_, Event::Compiled(mut evidence))) = log.next() else { continue };
        let mut failure = None;
        let mut diagnosed = whole;
        for (when, event) in log {
            let Event::Found(finding) = event else { continue };
            let outcome =
                if let Finding::Outcome(test, outcome) = &finding { Some((*test, outcome.elapsed)) } else { None };
            evidence.add(finding);
            if let Some((_, own)) = outcome.filter(|&(test, _)| evidence.passes(test) == Some(false)) {
                failure.get_or_insert((when, own));
            }
            if diagnose(&evidence, &Method::default()).is_some_and(|diagnosis| diagnosis.kind != Trouble::Unknown) {
                diagnosed = when;
                break;
            }
        }
        let Some((told, own)) = failure else { continue };
        let [own_ms, told_ms, diagnosed_ms, whole_ms] = [own, told, diagnosed, whole].map(millis);
        let name = subjects::name(&subjects::alone(case.model));
        println!(
            "{name:24} test {own_ms:6.0} ms   story {told_ms:6.0}   diagnosis {diagnosed_ms:6.0}   all {whole_ms:6.0}"
        );
        stories.push(told.div_duration_f64(own));
        diagnoses.push(diagnosed.div_duration_f64(own));
    }
    println!("medians: the story at {:.1} times the test, a diagnosis at {:.1}", median(stories), median(diagnoses));
}

pub fn waiting() {
    let mut shares = Vec::new();
    let mut gains = Vec::new();
    for case in distinct() {
        let [(_, one, _), (_, two, settled)] =
            [1, 2].map(|jobs| mutation::follow(&request(&case, jobs), Technique::Fx, 1));
        let name = subjects::name(&subjects::alone(case.model));
        let [one_ms, two_ms, settled_ms] = [one, two, settled].map(millis);
        println!(
            "{name:30} one thread {one_ms:6.0} ms   two {two_ms:6.0} ms   first suspect final at {settled_ms:6.0} ms"
        );
        shares.push(settled.div_duration_f64(two));
        gains.push(one.div_duration_f64(two));
    }
    println!(
        "medians: two threads are {:.2} times as fast; the first suspect is final at {:.2}",
        median(gains),
        median(shares)
    );
    println!("peak memory over all: {:.0} MB", resources::peak_megabytes());
}
