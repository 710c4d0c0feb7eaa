//! How long a step takes to answer, on random walks: all that the debugger shows of the next state.

use std::path::PathBuf;
use std::sync::Arc;

use crate::logic::Budget;
use crate::model::Model;
use crate::source::Sources;
use crate::step::{Position, Rules, Walk};
use crate::suite::{Settings, Suite};
use crate::{millis, subjects, timed};

const WALKS: u64 = 5;
const STEPS: usize = 30;

/// On the lockers demo, and on the model that ASSAY_MACHINE names.
pub fn run() {
    let demo = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("demo/lockers.als");
    for path in [demo].into_iter().chain(std::env::var_os("ASSAY_MACHINE").map(PathBuf::from)) {
        let model = Model::compile(Sources::default(), &subjects::alone(path.clone())).expect("the model compiles");
        let suite = Arc::new(Suite::new(model.into(), Settings::default()));
        let rules = Arc::new(Rules::new(&suite, None).expect("the model has a machine"));
        let (first, starting) = timed(|| Walk::start(rules, &[], None, &Budget::default()));
        let first = first.ok().flatten().expect("the machine has a first state");
        let mut times: Vec<f64> = (0..WALKS).flat_map(|seed| times_of_walk(first.clone(), seed)).collect();
        times.sort_by(f64::total_cmp);
        println!(
            "{}: {:.0} ms to the first state; of {} steps, the median takes {:.1} ms and the slowest {:.1} ms",
            path.display(),
            millis(starting),
            times.len(),
            times[times.len() / 2],
            times[times.len() - 1]
        );
    }
}

fn times_of_walk(mut walk: Walk, seed: u64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut times = Vec::new();
    for _ in 0..STEPS {
        let (position, time) = timed(|| Position::new(walk.clone(), &[], &Budget::default()));
        times.push(millis(time));
        let position = position.expect("nothing limits the solver");
        let Some(enabled) = random.choice(&position.choices.enabled) else { break };
        walk = walk.take(&enabled.call, &enabled.outcomes[0]);
    }
    times
}
