//! Exit statuses, and what is said when there is nothing to rank.

use crate::{FAULTY, Folder, assay_on};

#[track_caller]
fn check(model: &str, arguments: &str, status: i32, said: &str) {
    let run = assay_on(&[("m.als", model)], arguments);
    assert!(run.out.contains(said) || run.err.contains(said), "{}{}", run.out, run.err);
    assert_eq!(run.status, status);
}

#[test]
fn nothing_to_rank_gets_a_short_reason() {
    check("", "locate gone.als", 2, "gone.als");
    check("", "m.als", 0, "m.als is empty");
    check("sig A {}", "m.als", 0, "has no `run` or `check` command");
    check("some sig A {}", "instance m.als", 0, "Instance found by Default");
    check("sig A {} fact { #A = 3 }", "instance m.als", 0, "Instance found by Default");
    check("sig A {} fact { #A = 4 }", "instance m.als", 2, "instance");
    check("sig A {} run {} run {}", "m.als", 0, "No test fails, so nothing is suspect.\nAll 2 tests pass.");
    check("sig A {} run a {}", "test m.als --only b*", 0, "--only matches none of the 1 command of m.als");
    check("sig A {} check { no A }", "locate m.als --technique un", 1, "no core to rank by");
    check("sig A {} check { no A }", "locate m.als --trust A", 1, "The assertion may claim too much");
}

#[test]
fn a_log_is_kept_on_request_and_never_in_a_model() {
    let folder = Folder::with(&[("m.als", FAULTY)]);
    assert_eq!(folder.assay("test m.als --log out.log").out, folder.assay("test m.als").out);
    folder.assay("m.als --log out.log");
    assert_eq!(folder.read("out.log").matches("started").count(), 2);
    assert!(folder.read("out.log").contains("time.busy"));
    folder.assay("test m.als --log m.als").is_refused_with("it is named as a model is");
    folder.assay("test m.als --log absent/out.log").is_refused_with("cannot write the log absent/out.log");
}

#[test]
fn a_failure_outranks_a_missing_verdict() {
    let undecided = "sig A {} run { all s: set A | some s }";
    check(undecided, "test m.als", 3, "cannot be skolemized");
    check(
        &format!("{undecided} check {{ no A }}"),
        "test m.als",
        1,
        "2 tests: 1 failing, 0 passing, 1 without a verdict.",
    );
}

#[test]
fn a_timeout_is_a_verdict_of_its_own() {
    let pigeons = "open util/ordering[P] open util/ordering[H] sig H {} sig P { h: disj H } run {} for 30 P, 29 H";
    check(pigeons, "test m.als --timeout 0.05", 3, "timeout: run run$1: timed out");
}

#[test]
fn an_error_shows_its_place_and_line() {
    let run = assay_on(&[("m.als", "sig A {}\nfact { some B }\n")], "test m.als");
    assert_eq!((run.status, run.out.as_str()), (2, ""));
    assert!(
        run.err.contains("m.als:2:13") && run.err.contains("2 | fact { some B }\n  |             ^"),
        "{}",
        run.err
    );
}

#[test]
fn bad_usage_says_what_is_wanted() {
    check("", "locate m.als --weight 2", 2, "from 0 to 1");
    check("", "test m.als --timeout 0", 2, "seconds above 0");
    check("", "test m.als --only [", 2, "--only");
}

#[test]
fn the_dialect_is_found_and_said() {
    let old = "sig S {} pred step[s, s': S] { s != s' } run step";
    check(old, "test m.als", 0, "Read as Alloy 5.");
    check(old, "test m.als --dialect 6", 2, "m.als:1:");
}

#[test]
fn overflow_can_be_allowed() {
    check("run { plus[7, 1] = -8 }", "test m.als", 1, "found none");
    check("run { plus[7, 1] = -8 }", "test m.als --allow-overflow", 0, "The only test passes.");
}
