use serde_json::{Value, json};

use super::{Folder, LIST};

/// A correct model, a faulty one, tests for both, and a manifest of each.
fn experiment() -> Folder {
    let faulty = LIST.replace('^', "*");
    let start = faulty.find('*').unwrap();
    let fault = json!({"model": "bad.als", "tests": "t.als", "correct": "good.als", "faults": [[[start, start + 5]]]});
    let folder = Folder::with(&[
        ("good.als", LIST),
        ("bad.als", &format!("{faulty}run {{ some none }}")),
        ("faults.jsonl", &format!("{fault}\n")),
        ("models.jsonl", r#"{"model": "good.als", "tests": "t.als"}"#),
    ]);
    assert_eq!(folder.assay("generate good.als --output t.als").status, 0);
    folder
}

pub fn row<'a>(report: &'a Value, technique: &str, formula: &str) -> &'a Value {
    let mut rows = report["table"].as_array().unwrap().iter();
    rows.find(|row| row["technique"] == technique && row["formula"] == formula).unwrap()
}

fn without_times(report: &Value) -> Value {
    let mut table = report["table"].clone();
    table.as_array_mut().unwrap().iter_mut().for_each(|row| row["ms"] = Value::Null);
    table
}

#[test]
fn a_known_fault_is_measured_in_each_format() {
    let folder = experiment();
    let report = folder.assay("eval faults.jsonl --format json").json();
    let mu = row(&report, "mu", "ochiai");
    assert_eq!([&mu["nnud1"], &mu["nnd"], &mu["top1"], &mu["faults5"]], [1.0; 4]);
    assert_eq!(row(&report, "co", "ochiai")["top10"], 0.0);
    let csv = folder.assay("eval faults.jsonl --technique mu --format csv").out;
    assert!(csv.starts_with("technique,formula,nnud1,") && csv.contains("\nmu,ochiai,1.000,"), "{csv}");
    assert_eq!(csv.lines().count(), 6);
    assert!(folder.assay("eval faults.jsonl").out.contains("1 faulty model."));
}

#[test]
fn shards_merge_into_the_whole_whatever_the_threads() {
    let folder = experiment();
    let run = |more: &str| folder.assay(&format!("eval models.jsonl --second-order 10 --format json {more}"));
    let whole = run("--seed 5 --jobs 1").json();
    assert_eq!((&whole["models"][0]["cases"], &whole["models"][0]["without_failures"]), (&json!(10), &json!(0)));
    for shard in 1..=3 {
        std::fs::write(folder.path(&shard.to_string()), run(&format!("--seed 5 --jobs 2 --shard {shard}/3")).out)
            .unwrap();
    }
    assert_eq!(without_times(&folder.assay("eval --format json --merge 3 1 2").json()), without_times(&whole));

    let other = run("--seed 6");
    assert_ne!(without_times(&other.json()), without_times(&whole));
    std::fs::write(folder.path("other"), other.out).unwrap();
    folder.assay("eval --merge 1 other").is_refused_with("other options");
    folder.assay("eval --merge 1 2 1").is_refused_with("shard 1/3 is counted already");
    folder.assay("eval --merge good.als").is_refused_with("not a report");
    assert!(folder.assay("eval --merge 1 2").out.contains("only shard 1, 2 of 3"));
}

#[test]
fn a_model_with_few_mutants_gives_all_that_it_has() {
    let report = experiment().assay("eval models.jsonl --second-order 100000 --technique co --format json").json();
    assert!((10..1000).contains(&report["models"][0]["cases"].as_u64().unwrap()));
}

#[test]
fn the_correct_model_answers_the_questions() {
    let interview = &experiment().assay("eval faults.jsonl --questions --format json").json()["models"][0]["interview"];
    assert_eq!(interview["found"], true);
    assert!(interview["first_failure"].as_u64().unwrap() <= interview["questions"].as_u64().unwrap());
}

#[test]
fn a_bad_manifest_is_refused_with_its_line() {
    let folder = experiment();
    for (line, words) in [
        ("{", "m.jsonl:2: EOF"),
        ("{}", "m.jsonl:2: missing field `model`"),
        (r#"{"model": "good.als"}"#, "--second-order"),
        (r#"{"model": "gone.als", "faults": [[[0, 1]]]}"#, "no such file"),
        (r#"{"model": "good.als", "faults": [[[0, 9999]]]}"#, "not a span"),
        (r#"{"model": "good.als", "faults": [[[0, 1]]]}"#, "no test to rank by"),
    ] {
        std::fs::write(folder.path("m.jsonl"), format!("\n{line}\n")).unwrap();
        folder.assay("eval m.jsonl").is_refused_with(words);
    }
    folder.assay("eval faults.jsonl --second-order 5").is_refused_with("need a correct model");
    folder.assay("eval models.jsonl --questions").is_refused_with("`correct`");
    folder.assay("eval faults.jsonl --shard 3/2").is_refused_with("K from 1 to N");
}
