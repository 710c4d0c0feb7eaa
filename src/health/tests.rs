//! The survey against brute force: random models whose every instance is enumerated and evaluated on bit masks.

use std::rc::Rc;

use fastrand::Rng;

use super::survey::{Status, Survey};
use super::{Check, Examination, Setting};
use crate::logic::{Budget, Role};
use crate::model::Relation;
use crate::suite::tests::suite;
use crate::suite::{Pool, Results, Runner, Settings};

/// An instance of `sig N { e: set N }  var sig S in N {}` with two states. A set has a bit for each atom.
#[derive(Clone, Copy)]
struct World {
    nodes: u8,
    edges: [u8; 3],
    marked: [u8; 2],
    loop_start: usize,
}

/// In a state.
type Meaning<T> = Rc<dyn Fn(&World, usize) -> T>;

fn worlds(atoms: usize, temporal: bool) -> Vec<World> {
    let mut all = Vec::new();
    for count in 0..=atoms {
        let nodes = (1u8 << count) - 1;
        for bits in 0..1u32 << (count * count) {
            let edges = [0, 1, 2].map(|atom| if atom < count { (bits >> (atom * count)) as u8 & nodes } else { 0 });
            for (first, second) in (0..=nodes).flat_map(|first| (0..=nodes).map(move |second| (first, second))) {
                let starts = if temporal { 0..2 } else { 0..usize::from(first == second) };
                all.extend(starts.map(|loop_start| World { nodes, edges, marked: [first, second], loop_start }));
            }
        }
    }
    all
}

fn set(rng: &mut Rng, depth: u8, temporal: bool) -> (String, Meaning<u8>) {
    match rng.u8(..if depth == 0 { 3 } else { 7 }) {
        0 => ("N".into(), Rc::new(|world, _| world.nodes)),
        1 if temporal => ("S'".into(), Rc::new(|world, state| world.marked[[1, world.loop_start][state]])),
        1 | 2 => ("S".into(), Rc::new(|world, state| world.marked[state])),
        3 => {
            let (text, from) = set(rng, depth - 1, temporal);
            let image = move |world: &World, state| {
                (0..3).filter(|atom| from(world, state) >> atom & 1 == 1).fold(0, |all, atom| all | world.edges[atom])
            };
            (format!("({text}).e"), Rc::new(image))
        }
        choice => {
            let ((left, a), (right, b)) = (set(rng, depth - 1, temporal), set(rng, depth - 1, temporal));
            type Meaning = fn(u8, u8) -> u8;
            let operators: [(&str, Meaning); 3] = [("+", |a, b| a | b), ("&", |a, b| a & b), ("-", |a, b| a & !b)];
            let (sign, apply) = operators[usize::from(choice - 4)];
            (format!("({left} {sign} {right})"), Rc::new(move |world, state| apply(a(world, state), b(world, state))))
        }
    }
}

fn formula(rng: &mut Rng, temporal: bool) -> (String, Meaning<bool>) {
    let ((left, a), (right, b)) = (set(rng, 2, temporal), set(rng, 1, temporal));
    match rng.u8(..4) {
        0 => (format!("no {left}"), Rc::new(move |world, state| a(world, state) == 0)),
        1 => (format!("one {left}"), Rc::new(move |world, state| a(world, state).count_ones() == 1)),
        2 => (format!("{left} in {right}"), Rc::new(move |world, state| a(world, state) & !b(world, state) == 0)),
        _ => (format!("{left} != {right}"), Rc::new(move |world, state| a(world, state) != b(world, state))),
    }
}

/// Returns how many checks hold, and how many fail.
fn compare(seed: u64, temporal: bool) -> [usize; 2] {
    let (rng, atoms) = (&mut Rng::with_seed(seed), if temporal { 2 } else { 3 });
    let [(a, either), (b, or), (c, premise), (d, conclusion), (p, first), (q, second)] =
        std::array::from_fn(|_| formula(rng, temporal));
    let (bound, range) = set(rng, 2, temporal);
    let (argument, passed) = set(rng, 2, temporal);
    let (earlier, was) = formula(rng, temporal);
    let past = if temporal { "before" } else { "" };
    let more = format!(
        "pred later {{\n{past} ({earlier})\n}}\npred given[x: N] {{\none x\n}}\npred caller {{ given[{argument}] }}"
    );
    let (var, always, steps) = if temporal { ("var", "always", " but 2 steps") } else { ("", "", "") };
    let text = format!(
        "sig N {{ e: set N }} {var} sig S in N {{}}\nfact {{ {always} (\n{a} or\n{b}) }}\nfact {{ {always} (\n{c} implies {d}) }}
        fact {{ {always} (\nall x: {bound} | some x.e) }}\npred both {{\n{p}\n{q}\n}}\nrun {{}} for {atoms}{steps}\n{more}"
    );
    let suite = suite(&text, Settings::default());
    let model = &*suite.model;
    // The outermost node of a line, leaving out the operator that goes on past it.
    let node = |line: usize, text: &str| {
        let bare = |text: &str| text.replace(['(', ')'], "");
        let is_it = |&node: &_| {
            let span = model.ast[node].span;
            model.sources.position(span).line == line && bare(model.sources.text(span)) == bare(text)
        };
        model.ast.subtree(model.files[0].root).find(is_it).unwrap()
    };

    let all = worlds(atoms, temporal);
    let obeys = |world: &&World| {
        (0..2).all(|state| {
            (either(world, state) || or(world, state))
                && (!premise(world, state) || conclusion(world, state))
                && (0..3).all(|atom| range(world, state) >> atom & 1 == 0 || world.edges[atom] != 0)
        })
    };
    let ever = |holds: &dyn Fn(&World, usize) -> bool| {
        all.iter().filter(obeys).any(|world| holds(world, 0) || holds(world, 1))
    };
    let alone = |holds: &dyn Fn(&World) -> bool| all.iter().any(holds);
    let relation = |name: &str| Relation::all(model).find(|relation| relation.name(model) == name).unwrap();
    let plays = |line, text: &str, role| Check::Plays(Setting::Facts, node(line, text), role);
    let mut in_facts = vec![
        (Check::Consistent, ever(&|_, _| true)),
        (Check::Populated(relation("N")), ever(&|world, _| world.nodes != 0)),
        (Check::Populated(relation("e")), ever(&|world, _| world.edges != [0; 3])),
        (Check::Populated(relation("S")), ever(&|world, state| world.marked[state] != 0)),
        (plays(3, &a, Role::Is(true)), ever(&*either)),
        (plays(4, &b, Role::Decides(true)), ever(&|world, state| or(world, state) && !either(world, state))),
        (plays(6, &c, Role::Is(true)), ever(&*premise)),
        (plays(8, &format!("all x: {bound} | some x.e"), Role::Binds), ever(&|world, state| range(world, state) != 0)),
    ];
    in_facts.extend(temporal.then(|| (Check::Changes(relation("S")), ever(&|it, _| it.marked[0] != it.marked[1]))));
    let line = |role| Check::Plays(Setting::Alone, node(10, &p), role);
    let body = |name: &str, value: bool| {
        let func = model.funcs.iter().find(|func| func.name == name).unwrap();
        Check::Plays(Setting::Alone, model[func.body].node, Role::Is(value))
    };
    let mut by_itself = vec![
        (body("later", true), alone(&|world| was(world, 0) || was(world, 1))),
        (line(Role::Is(false)), alone(&|world| !first(world, 0))),
        (line(Role::Decides(false)), alone(&|world| !first(world, 0) && second(world, 0))),
    ];
    if alone(&|world| passed(world, 0).count_ones() != 1) {
        by_itself.push((body("given", false), true));
    }

    let (runner, pool, mut counts) = (&mut Runner::new(&suite, Budget::default()), &mut Pool::default(), [0; 2]);
    // The second time round, lanes show what the solver showed the first time.
    for (setting, expected) in [(Setting::Facts, &in_facts), (Setting::Facts, &in_facts), (Setting::Alone, &by_itself)]
    {
        let (statuses, is_whole) = Survey::new(model.view(), 0, &[setting]).run(runner, pool).unwrap();
        assert!(is_whole, "{text}");
        for &(check, is_possible) in expected {
            // A part that the walk never comes to has no status.
            let status = statuses.get(&check).copied().unwrap_or(Status::Impossible);
            assert_eq!(status, if is_possible { Status::Shown } else { Status::Impossible }, "{check:?} in\n{text}");
            counts[usize::from(!is_possible)] += 1;
        }
    }
    counts
}

#[test]
fn checks_agree_with_enumeration() {
    for temporal in [false, true] {
        let counts = (0..120).map(|seed| compare(seed, temporal));
        let [held, failed] = counts.fold([0; 2], |all, one| [all[0] + one[0], all[1] + one[1]]);
        assert!(held > 500 && failed > 200, "the models are too alike to tell anything: {held} and {failed}");
    }
}

/// What a core blames is enough, and no line of it can go. Returns the number of cores.
fn compare_causes(seed: u64) -> usize {
    let rng = &mut Rng::with_seed(seed);
    let [(a, first), (c, premise), (d, conclusion), (b, last)] = std::array::from_fn(|_| formula(rng, false));
    // The premise is a line of a predicate, and the last fact has the only string that `name` can take.
    let text = format!(
        "sig N {{ e: set N, name: String }} sig S in N {{}} pred premise {{ {c} }}
        fact {{ {a} }}
        fact {{ premise implies {d} }}
        fact {{ {b} or no \"x\" }}
        run {{}} for 3"
    );
    let holds = |line: usize, world: &World| match line {
        2 => first(world, 0),
        3 => !premise(world, 0) || conclusion(world, 0),
        4 => last(world, 0),
        _ => panic!("line {line} is no fact of\n{text}"),
    };
    let results = &Results::of(suite(&text, Settings::default()).into(), &Budget::default()).unwrap();
    let model = &*results.suite.model;
    let runner = &mut Runner::new(&results.suite, Budget::default());
    let mut examination =
        Examination { results, runner, pool: &mut Pool::default(), allowance: u64::MAX, gave_up: false };
    let defects = examination.defects(|check, _| matches!(check, Check::Consistent | Check::Populated(_))).unwrap();
    let all = worlds(3, false);
    for defect in &defects {
        let shows = |world: &World| match defect.check {
            Some(Check::Populated(relation)) if relation.name(model) == "e" => world.edges != [0; 3],
            Some(Check::Populated(relation)) if relation.name(model) == "S" => world.marked[0] != 0,
            Some(Check::Populated(_)) => world.nodes != 0,
            _ => true,
        };
        let is_enough =
            |lines: &[usize]| !all.iter().any(|world| shows(world) && lines.iter().all(|&line| holds(line, world)));
        let lines: Vec<usize> =
            defect.core.iter().map(|&node| model.sources.position(model.ast[node].span).line).collect();
        assert!(is_enough(&lines), "{} in\n{text}", defect.message);
        for index in 0..lines.len() {
            assert!(!is_enough(&[&lines[..index], &lines[index + 1..]].concat()), "{} in\n{text}", defect.message);
        }
    }
    defects.len()
}

#[test]
fn causes_agree_with_enumeration() {
    assert!((0..80).map(compare_causes).sum::<usize>() > 40);
}

fn messages(text: &str) -> Vec<String> {
    let results = Results::of(suite(text, Settings::default()).into(), &Budget::default()).unwrap();
    let (defects, _) = crate::trial::examine(&results, &Budget::default()).unwrap();
    defects.into_iter().map(|defect| defect.message).collect()
}

#[test]
fn a_predicate_is_judged_with_what_its_calls_may_pass() {
    let model = "sig A { var f: lone A } sig B extends A {} run {}";
    for silent in [
        "pred p[a: A] { some a } pred q[a: A] { p[a.f] }",
        "pred p[b: B] { b in B } pred q[a: A] { p[a] }",
        "pred p[a: A] { lone a } pred q[a: A] { p[a] } pred r { q[A] }",
        "pred p[disj a, b: A] { a != b } pred q[a, b: A] { p[a, b] }",
        "pred p[s: set A] { s' != s } pred q { p[A.f] }",
    ] {
        assert_eq!(messages(&format!("{model} {silent}")), [""; 0], "{silent}");
    }
    let obeyed = messages(&format!("{model} pred p[a: A] {{ some a }} pred q {{ some b: B | p[b] }}"));
    assert_eq!(obeyed, ["`p` is always true where it stands"]);
}

#[test]
fn empty_braces_are_no_finding() {
    assert_eq!(messages("sig A {} { } fact { } pred p { { } } pred q { some A  { } } run { }"), [""; 0]);
}

/// The messages of a model's defects.
fn defects_of(text: &str) -> Vec<String> {
    let results = Results::of(std::sync::Arc::new(suite(text, Settings::default())), &Budget::default()).unwrap();
    let (defects, gave_up) = crate::trial::examine(&results, &Budget::default()).unwrap();
    assert!(!gave_up);
    let without_lines = |message: &str| message.split(", because").next().unwrap_or_default().to_owned();
    defects.iter().map(|defect| without_lines(&defect.message)).collect()
}

#[test]
fn a_model_of_many_independent_parts_has_just_the_defects_that_each_has_alone() {
    let mut rng = Rng::with_seed(5);
    let lines = ["x not in x.f", "no x.f", "some x.f implies x in x.f", "x in x.f and no x.f", "lone x.f or some x.f"];
    let mut part = |number: usize| {
        let line = lines[rng.usize(..lines.len())].replace(".f", &format!(".f{number}"));
        format!("sig S{number} {{ f{number}: set S{number} }} fact {{ all x: S{number} | {line} }}\n")
    };
    let parts: Vec<String> = (0..20).map(&mut part).collect();
    let run = "run {} for 2";
    let alone: Vec<String> = parts.iter().flat_map(|part| defects_of(&format!("{part}{run}"))).collect();
    assert!(alone.len() > 5);
    assert_eq!(defects_of(&format!("{}{run}", parts.concat())), alone);
}

#[test]
fn a_long_scenario_is_looked_through_once_and_not_once_for_each_way() {
    let scenario = ["some A", "no A"].repeat(12).join("; ");
    assert!(defects_of(&format!("var sig A {{}} run {{ {scenario} }} for 1 but 6 steps")).is_empty());
}
