use std::sync::Arc;

use super::{Diagnosis, Trouble, diagnose};
use crate::hints::Earlier;
use crate::locate::{Evidence, Method};
use crate::logic::{Budget, Cancel};
use crate::model::Model;
use crate::search::tests::{LAMPS, evidence};
use crate::search::{Focus, Search, Stage};
use crate::suite::Settings;
use crate::suite::tests::suite;

/// The diagnosis, and the line that it points at.
fn diagnosed(evidence: &Evidence) -> (Diagnosis, Option<usize>) {
    let diagnosis = diagnose(evidence, &Method::default()).unwrap();
    let line = diagnosis.span.map(|span| evidence.suite.model.sources.position(span).line);
    (diagnosis, line)
}

#[test]
fn there_is_none_while_every_test_that_counts_passes() {
    assert!(diagnose(&evidence("sig A {} run { some A }"), &Method::default()).is_none());
    assert!(diagnose(&evidence(LAMPS), &Method { left_out: [0].into(), ..Method::default() }).is_none());
}

#[test]
fn a_constraint_that_is_left_out_is_told_by_what_it_allows() {
    let (diagnosis, line) = diagnosed(&evidence(
        "sig Course {\n  prereq: set Course\n}\ncheck { all a, b: Course | a in b.prereq implies b not in a.prereq }",
    ));
    assert_eq!((diagnosis.kind, line), (Trouble::Missing, Some(2)));
    assert!(diagnosis.message.starts_with("Nothing stops a `Course` from reaching itself"), "{}", diagnosis.message);
}

#[test]
fn a_clash_is_shown_with_its_declarations_and_scopes() {
    let text = "sig Invoice {}\nsig Order { invoice: disj one Invoice }\nrun { #Order = 4 } for 3 but 4 Order";
    let evidence = evidence(text);
    let (diagnosis, _) = diagnosed(&evidence);
    let clash = diagnosis.clash.unwrap();
    let model = &evidence.suite.model;
    let members = Vec::from_iter(clash.members.iter().map(|&node| model.excerpt(model.ast[node].span)));
    assert_eq!(members, ["invoice: disj one Invoice", "#Order = 4"]);
    assert!(clash.scopes.iter().any(|scope| scope.starts_with("at most 3 Invoice")), "{:?}", clash.scopes);
}

#[test]
fn an_assertion_that_no_fact_could_make_true_is_the_fault() {
    let (diagnosis, line) = diagnosed(&evidence(
        "sig Car {} abstract sig Side {} one sig Left, Right extends Side {}\ncheck { #Side = 3 }",
    ));
    assert_eq!((diagnosis.kind, line), (Trouble::Assertion, Some(2)));
}

#[test]
fn two_lines_that_contradict_each_other_leave_it_unsure() {
    let (diagnosis, _) =
        diagnosed(&evidence("sig A {} sig B in A {}\nfact { some B }\nfact { lone A }\nrun { some A - B }"));
    assert!(!diagnosis.is_confident && diagnosis.clash.is_some());
}

/// Each action does what it should. But a write that was sent under a lease may arrive after that has expired.
const LEASE: &str = include_str!("../../tests/models/designs/lease.als");

#[test]
fn a_flawed_design_is_not_taken_for_a_slip() {
    let (diagnosis, line) = diagnosed(&evidence(LEASE));
    assert_eq!((diagnosis.kind, line, diagnosis.is_confident), (Trouble::Design, None, false));
}

#[test]
fn a_missing_guard_and_a_missing_frame_are_no_flawed_design() {
    assert_ne!(diagnosed(&evidence(LAMPS)).0.kind, Trouble::Design);
    let (diagnosis, line) =
        diagnosed(&evidence(&LEASE.replace("holder' = holder and Believes' = Believes\n", "Believes' = Believes\n")));
    assert_ne!(diagnosis.kind, Trouble::Design, "{line:?}");
}

fn since(earlier: &str, text: &str) -> Evidence {
    let known =
        crate::session::gather(Arc::new(suite(text, Settings::default())), Default::default(), 1, &Cancel::default());
    let known = known.unwrap();
    let earlier = Earlier(Arc::new(Model::from_text(earlier).unwrap()));
    let all = std::sync::Mutex::new(known.clone());
    let listener = |news| all.lock().unwrap().add(crate::locate::Finding::Search(news));
    let focus = Focus::default();
    Search::new(&known, &focus, None, 1, &Budget::default(), &listener)
        .since(Some(&earlier))
        .run(Stage::Finalists, None)
        .unwrap();
    all.into_inner().unwrap()
}

#[test]
fn of_several_changes_the_one_that_broke_a_test_is_named() {
    let earlier = "sig A { f: set A }\nfact { some A }\nsig B {}\nfact { lone f }\nrun { some f }\n";
    let text = earlier.replace("some A }", "#A > 1 }").replace("lone f", "no f");
    let evidence = since(earlier, &text);
    let (diagnosis, line) = diagnosed(&evidence);
    assert!(line == Some(4) && diagnosis.message.contains("passed before this change"), "{diagnosis:?}");
    let model = &evidence.suite.model;
    let undone = model.sources.edited_text(model.files[0].id, &evidence.hints[0].edits).unwrap();
    assert_eq!(undone, earlier.replace("some A }", "#A > 1 }"));
}

#[test]
fn a_test_that_is_new_or_failed_before_blames_no_change() {
    let text = "sig A { f: set A }\nfact { no f }\nrun wanted { some f }\n";
    for earlier in [text.replace("run wanted { some f }", ""), text.replace("no f", "no A")] {
        assert!(since(&earlier, text).hints.iter().all(|hint| hint.kind != "change"));
    }
}

#[test]
fn a_clash_is_not_sure_merely_because_one_line_is_all_of_it() {
    let evidence = evidence("sig A {}\nfact { #A > 1 and #A < 1 }\nrun {}");
    let (diagnosis, line) = diagnosed(&evidence);
    assert_eq!((line, diagnosis.is_confident), (Some(2), false));
}
