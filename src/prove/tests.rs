//! Against a search of the state graph, on random machines and formulas; and against bounded search on random models.

use fastrand::Rng;

use super::cases::Cases;
use super::certificate;
use super::ic3::{Ic3, Outcome};
use super::system::{Literal, System};
use crate::logic::{Budget, Clock, Gate, Stop};
use crate::suite::tests::{random, suite};
use crate::suite::{Results, Settings, Suite, Verdict};
use crate::syntax::{Draft, Kind};
use crate::trial::{Depth, Rewrite, Trials};

/// The longest lasso that the search of the graph tries.
const LONGEST: usize = 26;

enum Formula {
    /// The node after so many steps is one of these.
    At(usize, u32),
    Unary(&'static str, Box<Formula>),
    Binary(Box<Formula>, &'static str, Box<Formula>),
}

fn set(nodes: u32) -> String {
    let names: Vec<String> = (0..32).filter(|node| nodes >> node & 1 == 1).map(|node| format!("N{node}")).collect();
    if names.is_empty() { "none".to_owned() } else { names.join(" + ") }
}

impl Formula {
    fn random(rng: &mut Rng, nodes: usize, depth: usize) -> Formula {
        const UNARY: [&str; 7] = ["not", "after", "always", "eventually", "before", "once", "historically"];
        const BINARY: [&str; 8] = ["and", "or", "implies", "iff", "until", "releases", "since", "triggered"];
        let part = |rng: &mut Rng| Box::new(Formula::random(rng, nodes, depth - 1));
        match if depth == 0 { 0 } else { rng.u8(..6) } {
            0 if rng.bool() => Formula::At(rng.usize(..3), 1 << rng.usize(..nodes)),
            0 => Formula::At(0, rng.u32(..1 << nodes)),
            1..=3 => Formula::Unary(UNARY[rng.usize(..UNARY.len())], part(rng)),
            _ => Formula::Binary(part(rng), BINARY[rng.usize(..BINARY.len())], part(rng)),
        }
    }

    fn text(&self) -> String {
        match self {
            Formula::At(steps, nodes) => format!("(M.at{} in {})", "'".repeat(*steps), set(*nodes)),
            Formula::Unary(op, operand) => format!("({op} {})", operand.text()),
            Formula::Binary(left, op, right) => format!("({} {op} {})", left.text(), right.text()),
        }
    }

    /// At each point of a lasso whose loop has been written out often enough for the past to repeat itself.
    fn values(&self, trace: &[usize], back: usize) -> Vec<bool> {
        let next = |time: usize| if time + 1 < trace.len() { time + 1 } else { back };
        let each = |value: &dyn Fn(usize) -> bool| (0..trace.len()).map(value).collect::<Vec<bool>>();
        let future = |time: usize| (time..trace.len()).chain(back..time.max(back));
        match self {
            Formula::At(steps, nodes) => {
                each(&|time| nodes >> trace[(0..*steps).fold(time, |at, _| next(at))] & 1 == 1)
            }
            Formula::Unary(op, operand) => {
                let own = operand.values(trace, back);
                each(&|time| match *op {
                    "not" => !own[time],
                    "after" => own[next(time)],
                    "always" => future(time).all(|then| own[then]),
                    "eventually" => future(time).any(|then| own[then]),
                    "before" => time > 0 && own[time - 1],
                    "once" => own[..=time].contains(&true),
                    _ => !own[..=time].contains(&false),
                })
            }
            Formula::Binary(left, op, right) => {
                let left = left.values(trace, back);
                let right = right.values(trace, back);
                let ends_wait = |then: &usize| right[*then] || !left[*then];
                let ends_duty = |then: &usize| !right[*then] || left[*then];
                each(&|time| match *op {
                    "and" => left[time] && right[time],
                    "or" => left[time] || right[time],
                    "implies" => !left[time] || right[time],
                    "iff" => left[time] == right[time],
                    "until" => future(time).find(ends_wait).is_some_and(|then| right[then]),
                    "releases" => future(time).find(ends_duty).is_none_or(|then| right[then]),
                    "since" => (0..=time).rev().find(ends_wait).is_some_and(|then| right[then]),
                    _ => (0..=time).rev().find(ends_duty).is_none_or(|then| right[then]),
                })
            }
        }
    }

    fn holds_of(&self, path: &[usize], back: usize) -> bool {
        let trace = [path, &path[back..].repeat(5)].concat();
        self.values(&trace, trace.len() - (path.len() - back))[0]
    }
}

/// Mostly a chain, so that traces are long, with a few other edges and perhaps a dead end.
fn graph(rng: &mut Rng) -> Vec<u32> {
    let nodes = rng.usize(3..=14);
    let mut edges: Vec<u32> = (1..nodes).map(|next| 1 << next).collect();
    edges.push(if rng.u8(..4) == 0 { 0 } else { 1 << rng.usize(..nodes) });
    for _ in 0..rng.usize(..3) {
        let from = rng.usize(nodes / 2..nodes);
        edges[from] |= 1 << rng.usize(..nodes);
    }
    edges
}

/// The states of the shortest lasso of the graph in which the formula holds.
fn shortest_lasso(edges: &[u32], formula: &Formula) -> Option<usize> {
    let mut paths = vec![vec![0]];
    while !paths.is_empty() && paths[0].len() <= LONGEST {
        let after = |path: &[usize]| edges[path[path.len() - 1]];
        let closes = |path: &Vec<usize>| {
            (0..path.len()).any(|back| after(path) >> path[back] & 1 == 1 && formula.holds_of(path, back))
        };
        if paths.iter().any(closes) {
            return Some(paths[0].len());
        }
        let longer = |path: &Vec<usize>| {
            let nexts = (0..edges.len()).filter(|next| after(path) >> next & 1 == 1);
            nexts.map(|next| [&path[..], &[next]].concat()).collect::<Vec<_>>()
        };
        paths = paths.iter().flat_map(longer).take(200).collect();
    }
    None
}

fn results(text: &str) -> Results {
    Results::of(suite(text, Settings::default()).into(), &Budget::default()).unwrap()
}

/// Whether IC3 claims a proof within a few rounds, with no search for an instance to forestall it.
fn is_proved(suite: &Suite, test: usize) -> Result<bool, Stop> {
    let clock = Budget::default().start();
    let (system, rounds) = System::new(suite.question(test)?, suite.settings.semantics, &clock)?;
    is_bounded(&system, &rounds, &clock)
}

fn is_bounded(system: &System, rounds: &[Gate], clock: &Clock) -> Result<bool, Stop> {
    let mut ic3 = Ic3::new(system, clock)?;
    for &bad in &rounds[..3] {
        let mut outcome = None;
        while outcome.is_none() {
            outcome = ic3.advance(bad)?;
        }
        if let Some(Outcome::Invariant(cubes)) = outcome {
            assert!(certificate::holds(system, &cubes, bad, clock)?);
            return Ok(true);
        }
    }
    Ok(false)
}

#[test]
fn verdicts_agree_with_a_search_of_the_state_graph() {
    let [mut proofs, mut instances, mut long_ones, mut dead_ends] = [0; 4];
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let edges = graph(rng);
        let formula = Formula::random(rng, edges.len(), 3);
        let names = set((1 << edges.len()) - 1).replace(" +", ",");
        let steps: Vec<String> =
            edges.iter().enumerate().map(|(from, &to)| format!("N{from}->({})", set(to))).collect();
        let text = format!(
            "enum Node {{ {names} }} one sig M {{ var at: Node }}
            fact {{ M.at = N0 and always M.at' in M.at.({}) }}
            run {{ {} }} for 1.. steps",
            steps.join(" + "),
            formula.text()
        );
        let results = results(&text);
        let shortest = shortest_lasso(&edges, &formula);
        if let Some(instance) = results.instance(0) {
            let model = &*results.suite.model;
            let at = model.field_ids().find(|&field| model[field].name == "at").unwrap();
            let node = |state: &crate::logic::State| match state.fields[at.index()][0][1] {
                crate::logic::Atom::Of(_, index) => index as usize,
                other => panic!("{other:?} is no node"),
            };
            let path: Vec<usize> = instance.states.iter().map(node).collect();
            let is_edge = |time: usize| edges[path[time]] >> path[instance.successor(time)] & 1 == 1;
            assert!((0..path.len()).all(is_edge) && formula.holds_of(&path, instance.loop_start), "{text}");
            assert_eq!(is_proved(&results.suite, 0), Ok(false), "{text}");
            instances += 1;
            long_ones += usize::from(shortest > Some(10));
        } else {
            assert_eq!((results.verdict(0), shortest), (Some(Verdict::Unsat), None), "{text}");
            proofs += 1;
        }
        dead_ends += usize::from(edges.contains(&0));
    }
    let counts = [proofs, instances, long_ones, dead_ends];
    println!("proofs, instances, those of more than ten states, machines with a dead end: {counts:?}");
    assert!(proofs > 50 && instances > 50 && long_ones > 10 && dead_ends > 20, "{counts:?}");
}

#[test]
fn nothing_is_proved_of_a_random_model_that_has_a_short_instance() {
    let [mut proofs, mut instances] = [0; 2];
    for seed in 0..40 {
        let text = random::model(seed, true);
        let results = results(&text);
        let is_temporal = |&test: &usize| results.suite.question(test).is_ok_and(|it| it.scopes.steps.is_some());
        for test in (0..results.outcomes.len()).filter(is_temporal) {
            let Ok(is_proved) = is_proved(&results.suite, test) else { continue };
            assert!(!(is_proved && results.verdict(test) == Some(Verdict::Sat)), "test {test} of\n{text}");
            proofs += usize::from(is_proved);
            instances += usize::from(results.verdict(test) == Some(Verdict::Sat));
        }
    }
    assert!(proofs > 20 && instances > 20, "{proofs} and {instances}");
}

/// A token starts at the first node and follows `link`, which may be any function.
const ROUTES: &str = "enum Node { A, B, C } one sig M { link: Node -> one Node, var at: Node }
    fact { M.at = A and always M.at' = M.link[M.at] } run { eventually M.at = C } for 1.. steps";

#[test]
fn each_configuration_is_one_case_with_its_own_verdict() {
    let suite = suite(ROUTES, Settings::default());
    let clock = &Budget::default().start();
    let (system, rounds) = System::new(suite.question(0).unwrap(), suite.settings.semantics, clock).unwrap();
    let mut cases = Cases::new(&system, clock).unwrap();
    let mut proved = Vec::new();
    while let Some((case, rounds)) = cases.next(&rounds, clock).unwrap() {
        proved.push(is_bounded(&case, &rounds, clock).unwrap());
    }
    // Of the 27 functions, 9 lead from A to C, and 3 from A to B to C.
    assert_eq!((proved.len(), proved.iter().filter(|&&is_proved| !is_proved).count()), (27, 12));
}

#[test]
fn a_proof_that_is_given_up_has_no_verdict() {
    let suite = suite(&format!("{COUNTER}check {{ always C.n >= 0 }} for 1.. steps"), Settings::default());
    suite.tests[0].give_up.cancel();
    assert_eq!(crate::suite::tests::verdicts(&suite), [Verdict::Timeout]);
}

#[test]
fn an_edit_that_only_puts_a_counterexample_off_mends_nothing() {
    let results = results(
        "one sig C { var n: Int } fact { C.n = 0 and always (C.n' = C.n or C.n' = plus[C.n, 1]) }
        check { always C.n < 3 } for 5 Int, 1.. steps",
    );
    let model = &*results.suite.model;
    let mut nodes = model.ast.subtree(results.suite.command(0).node);
    let three = nodes.find(|&node| model.ast[node].kind == Kind::Number(3)).unwrap();
    let later = Rewrite::of(three, Draft::New(Kind::Number(14), Vec::new()));
    let judged = |depth| Trials::new(&results, &Budget::default()).judge(&later, depth).unwrap().unwrap();
    assert_eq!((judged(Depth::Search).mends, judged(Depth::Search).unrefuted), (vec![], vec![0]));
    assert!(!judged(Depth::Proof).is_settling(0));
}

const COUNTER: &str = "one sig C { var n: Int } fact { C.n = 0 and always (C.n' = C.n or C.n' = plus[C.n, 1]) }\n";

#[test]
fn a_deep_counterexample_is_found_and_becomes_the_scope_of_its_test() {
    let results = results(&format!(
        "{COUNTER}check {{ always C.n < 14 }} for 5 Int, 1.. steps check {{ always C.n >= 0 }} for 5 Int, 1.. steps"
    ));
    assert_eq!([results.verdict(0), results.verdict(1)], [Some(Verdict::Sat), Some(Verdict::Unsat)]);
    assert!(results.suite.question(0).unwrap().scopes.most_states() >= 15);
    let story = crate::inspect::NamedInstance::shown(&results, 0, &Budget::default()).unwrap().unwrap();
    assert_eq!(story.instance.states.len(), 15);
}

#[test]
fn a_bad_state_that_cannot_be_continued_is_no_counterexample() {
    let rising = COUNTER.replace("C.n' = C.n or ", "(C.n = 0 and C.n' = 0) or ");
    assert_eq!(results(&format!("{rising}check {{ always C.n < 3 }} for 1.. steps")).verdict(0), Some(Verdict::Unsat));
}

#[test]
fn liveness_is_proved_under_fairness_and_refuted_without() {
    let model = "sig Job {} var sig Done in Job {} pred finish[j: Job] { Done' = Done + j }
        fact { no Done and always (Done' = Done or some j: Job | finish[j]) }
        check { (all j: Job | always eventually finish[j]) implies eventually always Done = Job } for 3 but 1.. steps
        check { eventually Done = Job } for 3 but 1.. steps";
    let results = results(model);
    assert_eq!([results.verdict(0), results.verdict(1)], [Some(Verdict::Unsat), Some(Verdict::Sat)]);
}

#[test]
fn a_set_that_is_read_over_time_is_refused_and_one_that_is_read_in_a_step_is_not() {
    let model = "sig A {} var sig B in A {} fact { no B and always some s: set A | B' = B + s }
        check { always B in B' } for 1.. steps
        check { all s: set A | always (s in B implies always s in B) } for 1.. steps";
    let results = results(model);
    assert_eq!([results.verdict(0), results.verdict(1)], [Some(Verdict::Unsat), Some(Verdict::Error)]);
}

#[test]
fn an_invariant_that_is_not_inductive_is_no_certificate() {
    let suite = suite(&format!("{COUNTER}run {{ eventually C.n = 3 }} for 1.. steps"), Settings::default());
    let clock = Budget::default().start();
    let (system, rounds) = System::new(suite.question(0).unwrap(), suite.settings.semantics, &clock).unwrap();
    let never = |latch: usize| vec![Literal { latch, value: true }];
    let too_strong: Vec<_> = (0..system.latches.len()).map(never).collect();
    for cubes in [&too_strong[..], &[]] {
        assert_eq!(certificate::holds(&system, cubes, rounds[1], &clock), Ok(false));
    }
}
