use std::sync::Arc;

use crate::logic::Budget;
use crate::model::Model;
use crate::suite::{Runner, Settings, Suite, Verdict};

const MODEL: &str = "var sig A { var f: set A } sig B {} pred grows[x: set A] { some x' - x }";
const STATES: &str = "no B  A = a  no f  after { A = a + b  f = a->b }";

/// Whether the test is pinned, and whether it is satisfiable, on which lanes and the solver must agree.
fn run(body: &str, steps: &str) -> (bool, bool) {
    let text = format!("{MODEL} run {{ some disj a, b: A + A' {{ {body} }} }} for 3 but {steps} steps");
    let model = Arc::new(Model::from_text(&text).unwrap());
    let [lanes, solver] = [false, true].map(|solver_only| {
        let suite = Suite::new(model.clone(), Settings { solver_only, ..Settings::default() });
        (suite.is_pinned(0), Runner::new(&suite, Budget::default()).outcomes().unwrap()[0].verdict)
    });
    assert_eq!(lanes.1, solver.1, "{body}");
    (lanes.0, lanes.1 == Verdict::Sat)
}

#[test]
fn a_trace_is_pinned_by_its_states_and_its_loop() {
    let looped = format!("{STATES} always {{ A'' = A  f = f'' }}");
    assert_eq!(run(&looped, "2"), (true, true));
    assert_eq!(run(&looped, "3..3"), (true, true));
    assert_eq!(run(&looped, "1"), (true, false));
    assert_eq!(run(&format!("{looped} after after some f"), "4"), (true, false));
    assert_eq!(run(&format!("{looped} after {{ some f  before no f }}"), "4"), (true, true));
    assert_eq!(run(&format!("{looped} after some B"), "4"), (true, false));
}

#[test]
fn steps_count_the_shortest_lasso() {
    let unrolled = format!("{STATES} after after {{ A = a + b  f = a->b }} after always {{ A'' = A  f'' = f }}");
    assert_eq!(run(&unrolled, "2"), (true, true));
    assert_eq!(run(&unrolled, "1"), (true, false));
}

#[test]
fn an_argument_may_vary() {
    assert_eq!(run(&format!("{STATES} after always {{ A' = A  f' = f }} grows[A]"), "3"), (true, true));
    assert_eq!(run(&format!("{STATES} after always {{ A' = A  f' = f }} grows[a]"), "3"), (true, false));
}

#[test]
fn a_trace_with_a_gap_goes_to_the_solver() {
    for ending in ["", "always A'' = A", "always { A''' = A  f''' = f }", "always { A'' = A  f''' = f }"] {
        assert!(!run(&format!("{STATES} {ending}"), "4").0, "{ending}");
    }
}
