//! The models that are measured.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::model::Inputs;

/// Models of the corpus whose tests all need the solver. The last three are temporal.
const EXAMPLES: [&str; 10] = [
    "alloy/book/chapter2/addressBook3c.als",
    "alloy/book/chapter6/mediaAssets.als",
    "alloy/book/chapter6/ringElection2.als",
    "alloy/examples/algorithms/dijkstra.als",
    "alloy/examples/algorithms/peterson.als",
    "alloy/examples/systems/marksweepgc.als",
    "practical/structural-modeling/verifying-assertions/filesystem.als",
    "alloy/examples/temporal/leader.als",
    "practical/behavioral-topics/scenarios/instance_01_02_03/filesharing.als",
    "practical/protocol-design/instance_15_16/leaderelection.als",
];

pub fn corpus() -> Option<PathBuf> {
    std::env::var_os("ASSAY_CORPUS").map(PathBuf::from)
}

pub fn alone(model: PathBuf) -> Inputs {
    Inputs { model, ..Inputs::default() }
}

pub fn demos() -> impl Iterator<Item = Inputs> {
    let file = |name: String| Path::new(env!("CARGO_MANIFEST_DIR")).join("demo").join(name);
    let demo =
        move |name| Inputs { tests: vec![file(format!("{name}.tests.als"))], ..alone(file(format!("{name}.als"))) };
    ["library", "folders", "timetable", "canal"].into_iter().map(demo)
}

/// The examples of the corpus, or without it the demos.
pub fn solver_bound() -> Vec<Inputs> {
    let examples = |corpus: PathBuf| EXAMPLES.iter().map(|path| alone(corpus.join("examples").join(path))).collect();
    corpus().map_or_else(|| demos().collect(), examples)
}

pub fn faults(corpus: &Path) -> Vec<Inputs> {
    let manifest = std::fs::read_to_string(corpus.join("faults.jsonl")).expect("the corpus has faults.jsonl");
    let case = |line: &str| {
        let case: serde_json::Value = serde_json::from_str(line).ok()?;
        Some(Inputs {
            tests: vec![corpus.join(case["tests"].as_str()?)],
            ..alone(corpus.join(case["model"].as_str()?))
        })
    };
    manifest.lines().filter_map(case).collect()
}

pub fn name(inputs: &Inputs) -> String {
    inputs.model.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// A faulty model of lists with so many pinned tests, and so many more predicates that only a passing test uses.
pub fn synthetic(tests: usize, bystanders: usize) -> String {
    let mut text = String::from(
        "sig Node { link: lone Node, key: Int }
        fact { all n: Node | lone link.n and n !in n.^link }
        pred sorted { all n: Node | some n.link => n.key < n.link.key }\n",
    );
    let mut rng = fastrand::Rng::with_seed(1);
    for test in 0..tests {
        let keys = [0; 3].map(|_| rng.i8(0..4));
        let ([a, b, c], expect) = (keys, u8::from(keys.is_sorted()));
        let valuation = format!("Node = a + b + c  link = a->b + b->c  key = a->{a} + b->{b} + c->{c}");
        let _ =
            writeln!(text, "run test{test} {{ some disj a, b, c: Node {{ {valuation}  sorted }} }} expect {expect}");
    }
    for index in 0..bystanders {
        let _ =
            writeln!(text, "pred other{index}[m: Node] {{ all n: m.^link | n.key != {} or m in n.*link }}", index % 7);
    }
    let calls: Vec<String> = (0..bystanders).map(|index| format!("other{index}[a]")).collect();
    text + &format!("run rest {{ some a: Node {{ Node = a  no link  key = a->0  {} }} }}\n", calls.join(" "))
}
