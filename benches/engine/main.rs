//! How fast the engine is, and how it scales: `cargo bench -F internals --bench engine [-- SECTION]`.
//!
//! It runs on the project's own models, and on real ones too where ASSAY_CORPUS names the corpus. The
//! sections on ordinary models take theirs from the manifest in ASSAY_ORDINARY.

use assay::internals::*;

mod growth;
mod mutation;
mod ordinary;
mod resources;
mod stepping;
mod subjects;

use std::time::{Duration, Instant};

const SECTIONS: [(&str, fn()); 10] = [
    ("demos", resources::demos),
    ("mutation", mutation::run),
    ("threads", resources::threads),
    ("scaling", resources::scaling),
    ("growth", growth::run),
    ("memory", resources::memory),
    ("stepping", stepping::run),
    ("health", ordinary::health),
    ("diagnosis", ordinary::diagnosis),
    ("waiting", ordinary::waiting),
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, rest @ ..] = &arguments[..]
        && flag == resources::CHILD
    {
        return resources::child(rest);
    }
    let named: Vec<&String> = arguments.iter().filter(|argument| !argument.starts_with('-')).collect();
    for (name, run) in SECTIONS {
        if arguments.iter().any(|flag| flag == "--bench")
            && (named.is_empty() || named.iter().any(|wanted| *wanted == name))
        {
            println!("\n== {name}");
            run();
        }
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

fn millis(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}
