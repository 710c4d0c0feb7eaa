//! The project's own models. Each command in `tests/models` expects what the Analyzer answers.

use crate::{assay, assay_in, column, project};

#[track_caller]
fn all_pass(folder: &str, flags: &[&str]) {
    let models =
        std::fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let mut count = 0;
    for model in models {
        let run = assay_in(&project(""), ["test", model.to_str().unwrap()].iter().chain(flags));
        assert!(run.status == 0 && run.out.contains(": pass: "), "{}{}", run.out, run.err);
        count += 1;
    }
    assert!(count > 0);
}

#[test]
fn the_library_means_what_the_analyzers_does() {
    all_pass("tests/models", &[]);
}

#[test]
fn the_corners_of_the_language_hold() {
    all_pass("tests/models/corners", &[]);
}

#[test]
fn each_demo_fails_the_same_way_on_any_engine_and_threads() {
    for demo in ["library", "folders", "timetable", "canal"] {
        let locate = |flags: &str| assay(&format!("locate demo/{demo}.als --technique hy --format json {flags}"));
        let run = locate("--jobs 1");
        assert!(
            run.status == 1 && run.err.is_empty() && !column(&run.json()["ranking"], "text").is_empty(),
            "{demo}: {}",
            run.err
        );
        assert_eq!(run.json()["ranking"], locate("--jobs 3 --engine sat").json()["ranking"], "{demo}");
    }
}
