//! Time and memory of whole localizations: as they are, on two threads, and on ten times the input.

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use crate::locate::{Method, Technique, rank};
use crate::logic::Cancel;
use crate::model::{Inputs, Model};
use crate::session::{Work, gather};
use crate::source::Sources;
use crate::suite::{Settings, Suite};
use crate::{millis, mutation, subjects, timed};

/// Makes this program localize one model and print its time and peak memory.
pub const CHILD: &str = "--localize";

fn from_text(inputs: &Inputs, technique: Option<Technique>, jobs: usize) -> Duration {
    let localize = || {
        let model = Model::compile(Sources::default(), inputs).expect("the model compiles");
        let suite = Arc::new(Suite::new(Arc::new(model), Settings::default()));
        let evidence = gather(suite, Work::for_techniques(technique.as_slice()), jobs, &Cancel::default())
            .expect("nothing cancels");
        technique.map(|technique| rank(&evidence, &Method { technique, ..Method::default() }))
    };
    timed(localize).1
}

pub fn demos() {
    for inputs in subjects::demos() {
        let best =
            |technique| millis((0..10).map(|_| from_text(&inputs, Some(technique), 0)).min().unwrap_or_default());
        println!(
            "{:10} hy {:6.1} ms   fx {:6.1} ms",
            subjects::name(&inputs),
            best(Technique::Hy),
            best(Technique::Fx)
        );
    }
}

pub fn threads() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    for inputs in subjects::solver_bound() {
        let planted = mutation::planted(&inputs, folder.path());
        let [one, two] = [1, 2].map(|jobs| mutation::localize(&planted, jobs).1);
        let name = subjects::name(&inputs);
        println!(
            "{name:16} one thread {:7.0} ms   two {:7.0} ms   {:.2} times",
            millis(one),
            millis(two),
            one.div_duration_f64(two)
        );
    }
}

/// The arguments are the technique, or `test` for verdicts alone, then the model and its test files.
pub fn child(arguments: &[String]) {
    let technique = <Technique as clap::ValueEnum>::value_variants()
        .iter()
        .copied()
        .into_iter()
        .find(|technique| format!("{technique:?}").to_lowercase() == arguments[0]);
    let inputs = Inputs {
        tests: arguments[2..].iter().map(PathBuf::from).collect(),
        ..subjects::alone(arguments[1].clone().into())
    };
    let time = from_text(&inputs, technique, if arguments[0] == "hy" { 1 } else { 0 });
    println!("{} {}", millis(time), peak_megabytes());
}

/// Of this process so far. It is known on Linux only.
pub fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
    peak.unwrap_or(f64::NAN) / 1024.0
}

/// Milliseconds and megabytes, in a process of its own.
fn in_child(technique: &str, inputs: &Inputs) -> (f64, f64) {
    let mut command = Command::new(std::env::current_exe().expect("the benchmark has a path"));
    let output =
        command.args([CHILD, technique]).arg(&inputs.model).args(&inputs.tests).output().expect("the benchmark runs");
    let figures: Vec<f64> =
        String::from_utf8_lossy(&output.stdout).split_whitespace().filter_map(|word| word.parse().ok()).collect();
    (figures[0], figures[1])
}

pub fn scaling() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let measure = |(tests, bystanders): (usize, usize)| {
        let inputs = subjects::alone(folder.path().join("model.als"));
        std::fs::write(&inputs.model, subjects::synthetic(tests, bystanders)).expect("the model is written");
        (0..5)
            .map(|_| in_child("hy", &inputs))
            .fold((f64::MAX, f64::MAX), |best, run| (best.0.min(run.0), best.1.min(run.1)))
    };
    for (what, sizes) in [
        ("1,000 and 10,000 tests", [(1_000, 0), (10_000, 0)]),
        ("1,000 and 10,000 paragraphs", [(50, 1_000), (50, 10_000)]),
    ] {
        let [small, large] = sizes.map(measure);
        let time = large.0 / small.0;
        let memory = large.1 / small.1;
        println!(
            "{what}: {:.0} and {:.0} ms ({time:.1} times), {:.0} and {:.0} MB ({memory:.1} times)",
            small.0, large.0, small.1, large.1
        );
    }
}

pub fn memory() {
    let report = |what: &str, technique: &str, all: &[Inputs]| {
        let peaks = all.iter().map(|inputs| (in_child(technique, inputs).1, subjects::name(inputs)));
        if let Some((peak, name)) = peaks.max_by(|a, b| a.0.total_cmp(&b.0)) {
            println!("{what}, {technique}: at most {peak:.0} MB ({name})");
        }
    };
    report("demos", "fx", &subjects::demos().collect::<Vec<_>>());
    let Some(corpus) = subjects::corpus() else { return };
    ["hy", "fx"].iter().for_each(|technique| report("real faults", technique, &subjects::faults(&corpus)));
    let large = std::fs::read_dir(corpus.join("large")).expect("the corpus has large models");
    report("large models", "test", &large.flatten().map(|entry| subjects::alone(entry.path())).collect::<Vec<_>>());
}
