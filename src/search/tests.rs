use std::collections::BTreeSet;
use std::sync::Arc;

use super::plan::Promise;
use super::{Candidate, Cause, Chance, Checkpoint, Focus, Origin, Search, Stage, StopReason, Subject};
use crate::locate::{Evidence, Method, Technique, rank};
use crate::logic::{Budget, Cancel};
use crate::session::{Work, gather};
use crate::suite::tests::{random, suite};
use crate::suite::{Results, Settings};

/// `light` lacks its guard.
pub const LAMPS: &str = "sig Lamp {}
var sig Lit, Wired in Lamp {}
fact { no Lit and no Wired }
pred wire[l: Lamp] {
  Wired' = Wired + l
  Lit' = Lit
}
pred light[l: Lamp] {
  Lit' = Lit + l
  Wired' = Wired
}
fact { always some l: Lamp | wire[l] or light[l] }
check safe { always Lit in Wired } for 3 but 5 steps
";

pub fn evidence_on(text: &str, jobs: usize) -> Evidence {
    let work = Work::for_techniques(&[Technique::Fx]);
    gather(Arc::new(suite(text, Settings::default())), work, jobs, &Cancel::default()).unwrap()
}

pub fn evidence(text: &str) -> Evidence {
    evidence_on(text, 1)
}

fn lines(evidence: &Evidence) -> Vec<usize> {
    let model = &evidence.suite.model;
    rank(evidence, &Method::default()).iter().map(|it| model.sources.position(model.ast[it.node].span).line).collect()
}

fn fixes(evidence: &Evidence) -> Vec<Chance> {
    Method::default().chances(evidence).fixes(evidence).cloned().collect()
}

/// The model's text with an edit.
fn edited(evidence: &Evidence, candidate: &Candidate) -> String {
    let model = &evidence.suite.model;
    model.sources.edited_text(model.files[0].id, &candidate.rewrite.edits(model)).unwrap()
}

fn has_fix(evidence: &Evidence, text: &str) -> bool {
    fixes(evidence).iter().any(|fix| edited(evidence, &fix.candidate).contains(text))
}

#[test]
fn a_missing_guard_is_blamed_on_its_action_and_proved() {
    let evidence = evidence(LAMPS);
    assert!((8..=11).contains(&lines(&evidence)[0]), "{:?}", lines(&evidence));
    assert!(has_fix(&evidence, "l in Wired"));
    assert_eq!(fixes(&evidence)[0].candidate.effect.mends, [0]);
}

#[test]
fn an_edit_that_kills_an_action_is_no_fix_and_is_less_likely_than_the_best() {
    let evidence = evidence(LAMPS);
    let chances = Method::default().chances(&evidence);
    let killers = Vec::from_iter(chances.all.iter().filter(|one| one.candidate.effect.kills(&evidence.suite.model)));
    assert!(!killers.is_empty());
    for killer in killers {
        assert!(!killer.candidate.effect.works(&evidence));
        assert!(killer.probability < fixes(&evidence)[0].probability, "{}", edited(&evidence, &killer.candidate));
    }
}

#[test]
fn the_chances_of_one_failure_leave_room_for_none_of_these() {
    let total: f64 = Method::default().chances(&evidence(LAMPS)).all.iter().map(|one| one.probability).sum();
    assert!(total > 0.0 && total < 1.0, "{total}");
}

#[test]
fn an_effect_that_lost_its_prime_comes_first() {
    let text =
        LAMPS.replace("  Lit' = Lit\n", "  Lit = Lit\n").replace("  Lit' = Lit + l", "  l in Wired\n  Lit' = Lit + l");
    assert_eq!(lines(&evidence(&text))[0], 6);
}

/// `lend` should add to `lent`, which no action changes.
const TOOLS: &str = "open util/ordering[Day]
sig Day {} sig Hand { holds: Tool -> Day } sig Tool { lent: set Day }
fact { no holds.first and no lent.first }
pred lend[d, e: Day, h: Hand, t: Tool] {
  t not in lent.d
  holds.e = holds.d + h->t
  lent.e = lent.d
}
fact { all d: Day - last | some h: Hand, t: Tool | lend[d, d.next, h, t] }
check { all d: Day, t: Tool | lone holds.d.t } for 3
";

#[test]
fn a_variable_that_nothing_changes_gets_its_effect_and_the_transition_is_left_alone() {
    let evidence = evidence(TOOLS);
    assert_eq!(lines(&evidence)[0], 7);
    assert!(edited(&evidence, &fixes(&evidence)[0].candidate).contains("lent.e = lent.d + t"));
}

#[test]
fn where_two_formulas_disagree_what_they_share_is_not_blamed() {
    // Making `r` symmetric would mend the check too.
    let text = "sig N { r: set N }\npred joined { all a, b: N | a = b or b in a.r + a.r.r }
        check { joined iff (all n: N | N in n.*(r + ~r)) }";
    assert_eq!(lines(&evidence(text))[0], 2);
}

#[test]
fn failures_with_different_causes_each_get_a_suspect_near_the_top() {
    let text = "sig A { f: set A } sig B { g: set B }\nfact { no a: A | a in a.*f }\nfact { no b: B | b in b.*g }
        run { some f }\nrun { some g }";
    let mut first = lines(&evidence(text))[..2].to_vec();
    first.sort_unstable();
    assert_eq!(first, [2, 3]);
}

#[test]
fn the_number_of_threads_changes_no_score() {
    let text = format!("{LAMPS}run {{ eventually some Lit }} for 3 but 5 steps");
    let one = rank(&evidence_on(&text, 1), &Method::default());
    for jobs in [2, 3] {
        assert_eq!(rank(&evidence_on(&text, jobs), &Method::default()), one);
    }
}

#[test]
fn an_initial_condition_that_nothing_calls_is_called_and_a_scenario_is_not() {
    let text = LAMPS
        .replace("fact { no Lit and no Wired }", "pred init { no Lit and no Wired } pred done { eventually no Lit }")
        .replace("  Lit' = Lit + l", "  l in Wired and Lit' = Lit + l");
    let evidence = evidence(&text);
    let model = &evidence.suite.model;
    assert_eq!(lines(&evidence)[0], 12);
    assert_eq!(fixes(&evidence)[0].candidate.action(model), "adding `init`");
    assert!(evidence.candidates.values().all(|candidate| !candidate.action(model).contains("done")));
}

#[test]
fn a_field_that_a_signature_lacks_and_a_parent_that_it_lacks_are_candidates() {
    let lacks_field = "sig Team {} sig Cup { entrants: set Team } sig League {}
        fact { all l: League | some l.entrants }  run { some League }";
    assert!(has_fix(&evidence(lacks_field), "sig League { entrants: set Team }"));
    let lacks_parent = "sig Event {} sig Stop {} one sig Log { events: set Event }
        fact { some Log.events & Stop }  run {}";
    assert!(has_fix(&evidence(lacks_parent), "sig Stop extends Event {}"));
}

#[test]
fn no_declaration_is_retyped_where_the_types_fit_and_a_check_fails() {
    assert!(evidence(LAMPS).candidates.values().all(|candidate| !matches!(candidate.origin, Origin::Retyping)));
}

#[test]
fn an_assertion_is_doubted_in_the_model_and_never_in_a_pinned_test() {
    let evidence = evidence("sig A { f: one A }\ncheck { some A.f }");
    let of_assertion = Vec::from_iter(evidence.candidates.values().filter(|one| one.subject == Subject::Assertion));
    assert!(of_assertion.iter().any(|one| edited(&evidence, one).contains("some A => some A.f")));
    assert!(of_assertion.iter().all(|one| one.cause == Cause::Assertion));

    let pinned = self::evidence("sig A { f: set A } fact { no f } run { some a: A | A = a and f = a->a }");
    assert!(!pinned.candidates.is_empty() && pinned.candidates.values().all(|one| one.subject == Subject::Model));
}

/// Both `ship` and `bill` lack their guards, and either lets the check fail.
const ORDERS: &str = "sig Order {}
var sig Paid, Shipped, Billed in Order {}
fact { no Paid + Shipped + Billed }
pred pay[o: Order] { Paid' = Paid + o and Shipped' = Shipped and Billed' = Billed }
pred ship[o: Order] { Shipped' = Shipped + o and Paid' = Paid and Billed' = Billed }
pred bill[o: Order] { Billed' = Billed + o and Paid' = Paid and Shipped' = Shipped }
fact { always some o: Order | pay[o] or ship[o] or bill[o] }
check { always Shipped + Billed in Paid } for 2 but 4 steps
run { eventually some Shipped & Billed } for 2 but 4 steps
";

#[test]
fn two_faults_behind_one_test_are_mended_kind_by_kind() {
    let evidence = evidence(ORDERS);
    let is_both_guards = |fix: &Chance| edited(&evidence, &fix.candidate).matches("o in Paid").count() == 2;
    assert!(fixes(&evidence).iter().any(is_both_guards));
    let first_three = &lines(&evidence)[..3];
    assert!(first_three.contains(&5) && first_three.contains(&6), "{:?}", lines(&evidence));
}

#[test]
fn a_search_that_is_paused_and_continued_repeats_no_work() {
    let results = Results::of(Arc::new(suite(LAMPS, Settings::default())), &Budget::default()).unwrap();
    let focus = Focus::default();
    let run = |checkpoint: Option<Checkpoint>, last: Stage| {
        let mut search = Search::new(&results, &focus, checkpoint, 1, &Budget::default(), &|_| ());
        assert_eq!(search.run(last, None), Ok(StopReason::Paused));
        search.pause()
    };
    let paused = run(None, Stage::Finalists);
    let again = run(Some(paused.clone()), Stage::Finalists);
    let waiting = |checkpoint: &Checkpoint| BTreeSet::from_iter(checkpoint.agenda.all().map(|one| one.id));
    assert_eq!(again.numbered, paused.numbered);
    assert_eq!(waiting(&again), waiting(&paused));

    // Going on only takes edits off the agenda: none is made again, and none is put to the solver twice.
    let continued = run(Some(paused.clone()), Stage::Rivals);
    assert_eq!(continued.numbered, paused.numbered);
    assert!(waiting(&continued).is_subset(&waiting(&paused)));
    assert!(continued.candidates.keys().all(|id| !waiting(&continued).contains(id)));
    assert!(paused.candidates.iter().all(|(id, candidate)| Arc::ptr_eq(candidate, &continued.candidates[id])));
}

#[test]
fn a_search_past_its_deadline_says_so() {
    let results = Results::of(Arc::new(suite(LAMPS, Settings::default())), &Budget::default()).unwrap();
    let focus = Focus::default();
    let mut search = Search::new(&results, &focus, None, 1, &Budget::default(), &|_| ());
    assert_eq!(search.run(Stage::Finalists, Some(std::time::Instant::now())), Ok(StopReason::OutOfTime));
}

#[test]
fn no_edit_comes_to_weigh_more_than_it_seemed_to_at_best() {
    let random = (0..6).map(|seed| random::model(seed, seed % 2 == 0));
    let forgetful = LAMPS.replace("  Wired' = Wired\n", "");
    let mut compared = 0;
    for text in [LAMPS, TOOLS, ORDERS, &forgetful].map(str::to_owned).into_iter().chain(random) {
        let results = Results::of(Arc::new(suite(&text, Settings::default())), &Budget::default()).unwrap();
        let focus = Focus::default();
        let search = Search::new(&results, &focus, None, 1, &Budget::default(), &|_| ());
        let model = &results.suite.model;
        for mut edit in search.edits(Promise::MayMend).unwrap().into_iter().step_by(5) {
            if edit.rewrite.overlay(model).is_some() {
                let weight = search.described(&edit).features.weight();
                search.context.describe_at_best(&mut edit);
                assert!(weight <= 1.001 * edit.features.weight(), "{} in {text}", edit.action(model));
                compared += 1;
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn a_field_that_only_its_siblings_have_is_added_where_the_join_reads_as_none() {
    let text = "sig Team {} one sig Cup { entrants: set Team } one sig Shield { entrants: set Team } one sig League {}
        fact { #League.entrants > 1 }  run {}";
    assert!(has_fix(&evidence(text), "one sig League { entrants: set Team }"));
}

#[test]
fn a_guard_that_nothing_holds_an_atom_yet_is_a_candidate() {
    let text = "sig Ship { var berth: lone Berth } sig Berth {}
        pred moor[s: Ship, b: Berth] { no s.berth and berth' = berth + s -> b }
        pred idle { berth' = berth }
        fact { no berth and always (idle or some s: Ship, b: Berth | moor[s, b]) }
        check { always all b: Berth | lone berth.b } for 3 but 4 steps";
    assert!(has_fix(&evidence(text), "no berth.b"));
}
