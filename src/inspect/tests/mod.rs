mod stories;

use std::sync::Arc;

use super::*;
use crate::locate::Evidence;
use crate::logic::{Budget, Cancel};
use crate::model::Model;
use crate::session::{Work, gather};
use crate::suite::{Settings, Suite};

const LIST: &str = "sig Node { link: set Node, size: lone Int }
sig Marked in Node {}
pred above[n: Node, m: Node] { let reach = n.^link, same = (n = m) | m in reach or same }
pred unused[x: Node] { no x.link }
fact { all n: Node | n in Marked implies some n.link }
run { some disj a, b, c: Node {
  Node = a + b + c  link = a->b + b->a + b->c  size = a->7  Marked = a
  above[b, c]
} }";

const TRACE: &str = "one sig Lamp { var on: lone Lamp }
pred flips[s: set Lamp] { s' != s }
run { no on and always flips[Lamp.on] } for 2 steps";

fn evidence(text: &str) -> Evidence {
    let suite = Suite::new(Arc::new(Model::from_text(text).unwrap()), Settings::default());
    gather(Arc::new(suite), Work { cores: true, ..Work::default() }, 1, &Cancel::default()).unwrap()
}

fn named(text: &str) -> NamedInstance {
    NamedInstance::of(&evidence(text), 0).unwrap()
}

fn told(reading: &Reading) -> String {
    format!("{}{}", reading.value, reading.circumstances(9))
}

fn values(named: &NamedInstance, state: usize, text: &str) -> Vec<String> {
    let model = named.model();
    let node = model.ast.subtree(model.files[0].root).find(|&node| model.sources.text(model.ast[node].span) == text);
    node_values(named, state, node.unwrap(), &Cancel::default()).unwrap().iter().map(told).collect()
}

fn value(named: &NamedInstance, text: &str) -> String {
    evaluate(named, 0, text, &Cancel::default()).as_ref().map_or_else(ToString::to_string, told)
}

#[test]
fn a_node_is_read_under_the_bindings_that_reach_it() {
    let list = named(LIST);
    assert_eq!(values(&list, 0, "n.^link"), ["{a, b, c} for n = b"]);
    assert_eq!(values(&list, 0, "m in reach or same"), ["true for m = c, reach = {a, b, c}, same = false"]);
    assert_eq!(values(&list, 0, "some n.link"), ["false for n = c", "true for n = a; n = b"]);
    assert_eq!(values(&list, 0, "no x.link"), ["false for x = a; x = b", "true for x = c"]);
    assert_eq!(values(&list, 0, "sig Marked in Node {}"), ["Marked = a"]);
    assert_eq!(values(&list, 0, "size: lone Int"), ["size = {a->7}"]);
}

#[test]
fn every_node_of_a_model_can_be_asked_about() {
    for named in [named(LIST), named(TRACE)] {
        let model = named.model();
        for node in model.ast.subtree(model.files[0].root) {
            let readings = node_values(&named, 0, node, &Cancel::default());
            assert!(readings.is_ok(), "{}: {readings:?}", model.excerpt(model.ast[node].span));
        }
    }
}

#[test]
fn an_argument_is_read_in_the_state_of_each_use() {
    let trace = named(TRACE);
    assert_eq!(values(&trace, 0, "s'"), ["Lamp for s = {}"]);
    assert_eq!(values(&trace, 1, "s'"), ["{} for s = Lamp"]);
}

#[test]
fn the_evaluator_knows_atoms_and_finds_witnesses() {
    let list = named(LIST);
    assert_eq!(value(&list, "b.link - Marked"), "c");
    assert_eq!(value(&list, "#link"), "3");
    assert_eq!(value(&list, "plus[a.size, 1]"), "{} (overflowed)");
    assert_eq!(value(&list, "all x: Node | some x.link"), "false, witness x = c");
    assert_eq!(value(&list, "some disj x, y: Node | above[x, y] and not above[y, x]"), "true, witness x = a, y = c");
    assert!(value(&list, "lnk").contains("lnk"));
    assert!(value(&list, "a +").contains("expected"));
    assert!(value(&list, "\"new\"").contains("not in this instance"));
    assert_eq!(value(&named(TRACE), "after Lamp$0.on = Lamp$0"), "true");
}

#[test]
fn pictures_show_cycles_and_changes() {
    let list = named(LIST);
    let table = ["Node │ link │ size", "a    │ b    │ 7", "b    │ a, c │ -", "c    │ -    │ -", "Marked = {a}"];
    assert_eq!(list.rows(tables, 40), table);
    assert_eq!(list.rows(tables, 9)[..3], ["Node a", "  link: b", "  size: 7"]);
    assert_eq!(list.rows(graphs, 40)[..3], ["Node.link", "  a ──▶ b ─┬▶ a ↺", "           └▶ c"]);
    assert_eq!(list.rows(graphs, 12)[1..3], ["  a ──▶ b ↓", "  b ─┬▶ a ↑"]);
    assert_eq!(named(TRACE).rows(tables, 40)[3..], ["-- state 1, then state 0 --", "Lamp │ on", "Lamp │ Lamp*"]);
}

#[test]
fn instances_come_once_each() {
    let first = named("sig A {} run {} for 2");
    let (enumerator, cancel) = (crate::session::Enumerator::after(&first).unwrap(), Cancel::default());
    let rest = std::iter::from_fn(|| enumerator.next(&cancel).unwrap());
    let mut sizes: Vec<usize> =
        rest.chain([(*first.instance).clone()]).map(|found| found.atoms(first.model()).len()).collect();
    sizes.sort_unstable();
    assert_eq!(sizes, [0, 1, 2]);
}

#[test]
fn every_core_is_found_and_switching_all_off_frees_an_instance() {
    let evidence = evidence("sig A {} sig B {} fact { no A } fact { no B } run { some A and some B } run { some A }");
    let (suite, budget) = (&*evidence.suite, Budget::default());
    let text = |node| suite.model.excerpt(suite.model.ast[node].span);
    let mut cores = Vec::new();
    while let Some(core) = another_core(suite, 0, &[], &cores, &budget).unwrap() {
        cores.push(core);
    }
    let mut texts: Vec<Vec<String>> =
        cores.iter().map(|core| core.members.iter().map(|member| text(member.node)).collect()).collect();
    texts.sort();
    assert_eq!(texts, [["no A", "some A"], ["no B", "some B"]]);

    let off = [Off::Member(cores[0].members[0].index), Off::Node(cores[1].members[0].node)];
    assert!(matches!(solve_without(suite, 0, &off[..1], &budget), Ok(Remainder::Core(core)) if core == cores[1]));
    assert!(matches!(solve_without(suite, 0, &off, &budget), Ok(Remainder::Instance(_))));
}

#[test]
fn cores_of_two_tests_share_the_fact() {
    let evidence = evidence("sig A {} fact { no A } run { one A } run { some A }");
    let (model, shared) = (&evidence.suite.model, shared_members(&evidence.suite.model, &evidence.cores));
    assert_eq!((&*model.excerpt(model.ast[shared[0].0].span), &*shared[0].1), ("no A", &[0, 1][..]));
    assert!(shared[1..].iter().all(|(_, tests)| tests.len() == 1));
}

#[test]
fn exports_keep_text_as_text() {
    let named = named("one sig A { name: String } run { A.name = \"<&\\\"];\" }");
    assert!(dot(&named).contains(r#"[label="\"<&amp;\\\"];\""];"#), "{}", dot(&named));
    let xml = xml(&named).unwrap();
    assert!(xml.contains(r#"<atom label="&quot;&lt;&amp;&quot;];&quot;"/>"#), "{xml}");
    let mut reader = quick_xml::Reader::from_str(&xml);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
}

#[test]
fn a_renaming_of_the_instance_shown_is_no_other_instance() {
    let evidence = evidence("sig A { f: lone A } run { #A = 2 and one f } for 3");
    let first = NamedInstance::shown(&evidence, 0, &Budget::default()).unwrap().unwrap();
    let enumerator = crate::session::Enumerator::after(&first).unwrap();
    let rest = std::iter::from_fn(|| enumerator.next(&Cancel::default()).unwrap());
    assert_eq!(rest.count(), 1, "the tuple is a loop, or it is not");
}

#[test]
fn a_core_that_is_too_hard_to_shrink_is_shown_as_it_is() {
    let pigeons = "sig P { at: H } sig H {} fact { all h: H | lone at.h } run {} for exactly 12 P, exactly 11 H";
    let suite = Suite::new(Arc::new(Model::from_text(pigeons).unwrap()), Settings::default());
    let budget = Budget::default().allowing(200_000);
    let core = suite.cores(0, &budget).unwrap().core(&[], &budget).unwrap().unwrap();
    assert!(core.is_unfinished);
    let texts = places(&suite, &core).into_iter().map(|(node, _)| suite.model.excerpt(suite.model.ast[node].span));
    assert_eq!(Vec::from_iter(texts), ["at: H", "lone at.h"]);
}
