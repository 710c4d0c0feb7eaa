use std::time::Duration;

use super::{Ending, Fix, Limits, Outcome, find_fixes};
use crate::locate::fx::Reasons;
use crate::locate::{Evidence, Method, rank};
use crate::logic::Cancel;
use crate::search::Subject;
use crate::search::tests::{LAMPS, evidence};

fn outcome(evidence: &Evidence, method: &Method) -> Outcome {
    find_fixes(evidence, method, Limits { time: Duration::from_secs(600), jobs: 1 }, &Cancel::default(), &|_| ())
        .unwrap()
}

fn text(evidence: &Evidence, fix: &Fix) -> String {
    let model = &evidence.suite.model;
    model.sources.edited_text(model.files[0].id, &fix.edits).unwrap()
}

/// The check calls the action that no step takes.
const LEFT_OUT: &str = "var sig Open, Shut {}
pred open_ { some Open' and Shut' = Shut }
pred shut { some Shut' and Open' = Open }
pred wait { Open' = Open and Shut' = Shut }
fact { no Open and no Shut and always (wait or open_) }
run { eventually some Shut } for 1 but 3 steps
check { always (shut implies after some Shut) } for 1 but 3 steps";

#[test]
fn whatever_a_ranking_shows_as_a_fix_is_offered() {
    for model in [LAMPS, LEFT_OUT] {
        let evidence = evidence(model);
        let method = Method::default();
        let reasons = Reasons::new(&evidence, &method);
        let shown = rank(&evidence, &method).into_iter().filter_map(|suspect| reasons.of(suspect.node));
        let shown = Vec::from_iter(shown.filter(|one| one.candidate.may_be_fix(&evidence)));
        let fixes = outcome(&evidence, &method).fixes;
        assert!(!shown.is_empty());
        for one in shown {
            assert!(fixes.iter().any(|fix| fix.members.contains(&one.id)), "{}", one.candidate.sentence(&evidence));
        }
    }
}

#[test]
fn a_test_that_is_left_out_does_not_count() {
    let evidence = evidence("sig A {}\nfact { no A }\nrun { some A }\nrun { some A and no A }");
    let method = Method { left_out: [1].into(), ..Method::default() };
    let found = outcome(&evidence, &method);
    assert!(found.fixes.iter().any(|fix| fix.subject == Subject::Model), "{:?}", found.ending);
    let method = Method { left_out: [0, 1].into(), ..Method::default() };
    assert_eq!(outcome(&evidence, &method).ending, Ending::NothingFails);
}

#[test]
fn failures_with_two_causes_get_one_fix_of_two_edits() {
    let evidence = evidence(
        "sig A { f: set A } sig B { g: set B }\nfact { no a: A | a in a.*f }\nfact { no b: B | b in b.*g }
        run { some f }\nrun { some g }\ncheck { no iden & ^f and no iden & ^g }",
    );
    let fixes = outcome(&evidence, &Method::default()).fixes;
    let mended = text(&evidence, &fixes[0]);
    assert!(mended.contains("a.^f") && mended.contains("b.^g"), "{mended}");
    assert!(fixes[0].edits.len() == 2 && !fixes[0].is_confident);
}

#[test]
fn a_body_that_no_edit_reaches_is_written_anew() {
    let source = "sig A { f, g: set A } pred mine { some A } pred theirs { all a: A | a.f in a.g.g }
        check { mine iff theirs } for 3";
    let suspect = globset::GlobSet::new([globset::Glob::new("mine").unwrap()]).ok();
    let suite = crate::suite::tests::suite(source, crate::suite::Settings { suspect, ..Default::default() });
    let evidence = crate::session::gather(suite.into(), Default::default(), 1, &Cancel::default()).unwrap();
    let fixes = outcome(&evidence, &Method::default()).fixes;
    assert_eq!(fixes[0].candidate.origin.code(), "NEW");
    assert!(fixes[0].is_confident && !fixes[0].edits[0].replacement.contains("theirs"));
}

#[test]
fn a_copy_of_the_assertion_says_that_it_is_one_and_is_never_confident() {
    let evidence = evidence(
        "sig Key {} sig Door { keys: set Key, spare: set Key }\ncheck { all d: Door | #d.keys > 1 => some d.spare }",
    );
    let fixes = outcome(&evidence, &Method::default()).fixes;
    let copy = fixes.iter().find(|fix| fix.candidate.origin.code() == "CPY").unwrap();
    assert!(!copy.is_confident && copy.remarks.iter().any(|remark| remark.contains("copy of the assertion")));
}

#[test]
fn a_correction_of_an_assertion_is_shown_and_never_applied() {
    let evidence = evidence("sig Car {} abstract sig Side {} one sig Left, Right extends Side {}\ncheck { #Side = 3 }");
    let found = outcome(&evidence, &Method::default());
    assert!(found.fixes[0].subject == Subject::Assertion && !found.fixes[0].is_confident);
    assert_eq!(found.applicable(), None);
}
