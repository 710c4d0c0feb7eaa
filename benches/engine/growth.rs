//! What ten times the facts, actions or commands cost `locate`, `health` and `review`.

use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use crate::locate::Technique;
use crate::logic::{Budget, Cancel};
use crate::model::Model;
use crate::review::{USUAL_COUNT, findings, review};
use crate::session::{Work, gather};
use crate::source::Sources;
use crate::suite::{Results, Settings, Suite};
use crate::trial::examine;
use crate::{millis, subjects, timed};

/// The best of this many runs counts.
const RUNS: usize = 3;

type Family = fn(usize) -> String;
type Verb = fn(Arc<Suite>);

/// Signatures that have nothing to do with each other, each with a fact. The first fact says too little.
fn facts(count: usize) -> String {
    let mut text = String::new();
    for index in 0..count {
        let _ = writeln!(text, "sig S{index} {{ f{index}: set S{index} }}");
        let _ = writeln!(text, "fact {{ all x: S{index} | x not in x.f{index} }}");
    }
    text + "check { no a: S0 | a in a.^f0 } for 2\nrun { some f0 } for 2\n"
}

/// Actions on five variables. Each adds an atom to one variable if it is in the one before, and the last forgets to ask.
fn actions(count: usize) -> String {
    const VARIABLES: usize = 5;
    let mut text = String::from("sig A {}\nvar sig V0, V1, V2, V3, V4 in A {}\nfact { no V0 + V1 + V2 + V3 + V4 }\n");
    for index in 0..count {
        let own = index % VARIABLES;
        let _ = writeln!(text, "pred a{index}[x: A] {{");
        if own > 0 && index + 1 < count {
            let _ = writeln!(text, "  x in V{}", own - 1);
        }
        for variable in 0..VARIABLES {
            let added = if variable == own { " + x" } else { "" };
            let _ = writeln!(text, "  V{variable}' = V{variable}{added}");
        }
        text += "}\n";
    }
    let calls: Vec<String> = (0..count).map(|index| format!("a{index}[x]")).collect();
    let _ = writeln!(text, "fact {{ always some x: A | {} }}", calls.join(" or "));
    text + "check { always V4 in V3 } for 2 but 7 steps\nrun { eventually some V1 } for 2 but 7 steps\n"
}

/// Checks of one small model, of which every other fails.
fn commands(count: usize) -> String {
    let mut text = String::from("sig N { link: set N }\nfact { all n: N | n not in n.link }\n");
    for index in 0..count {
        let reach = if index % 2 == 0 { "^link" } else { "link" };
        let _ = writeln!(text, "check c{index} {{ no n: N | n in n.{reach} }} for 3");
    }
    text
}

fn locate(suite: Arc<Suite>) {
    let work = Work { hints: true, ..Work::for_techniques(&[Technique::Fx]) };
    gather(suite, work, 1, &Cancel::default()).expect("nothing cancels");
}

fn health(suite: Arc<Suite>) {
    let results = Results::of(suite, &Budget::default()).expect("nothing cancels");
    examine(&results, &Budget::default()).expect("nothing cancels");
}

fn whole_review(suite: Arc<Suite>) {
    let results = Results::of(suite.clone(), &Budget::default()).expect("nothing cancels");
    findings(&results, &Budget::default()).expect("nothing cancels");
    review(&suite, USUAL_COUNT, &Budget::default()).expect("nothing cancels");
}

/// From the text, on one thread.
fn time(text: &str, verb: Verb) -> Duration {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let inputs = subjects::alone(folder.path().join("model.als"));
    std::fs::write(&inputs.model, text).expect("the model is written");
    let once = || {
        let model = Model::compile(Sources::default(), &inputs).expect("the model compiles");
        verb(Arc::new(Suite::new(Arc::new(model), Settings::default())));
    };
    (0..RUNS).map(|_| timed(once).1).min().unwrap_or_default()
}

pub fn run() {
    let families: [(&str, Family, usize); 3] =
        [("facts", facts, 25), ("actions", actions, 5), ("commands", commands, 10)];
    let verbs: [(&str, Verb); 3] = [("locate", locate), ("health", health), ("review", whole_review)];
    for (what, family, count) in families {
        for (name, verb) in verbs {
            let small = time(&family(count), verb);
            let large = time(&family(10 * count), verb);
            println!(
                "{count:3} and {:3} {what:8} {name}: {:6.1} and {:7.1} ms ({:.1} times)",
                10 * count,
                millis(small),
                millis(large),
                large.div_duration_f64(small)
            );
        }
    }
}
