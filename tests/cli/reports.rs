//! What `test`, `locate` and `core` print.

use serde_json::json;

use crate::{assay_on, column};

const MODEL: &str = "sig N { e: set N }\r\nfact short {\r\n  lone e\r\n  no e.e\r\n}\r\n";
const TESTS: &str = "run two { some disj a, b, c: N { N = a + b + c  e = a->b + a->c } }
run one_ { some disj a, b: N { N = a + b  e = a->b } }
run loop { some a: N { N = a  e = a->a } } expect 0";

fn files() -> [(&'static str, &'static str); 2] {
    [("m.als", MODEL), ("m.tests.als", TESTS)]
}

#[test]
fn json_has_the_documented_fields_and_byte_offsets() {
    let report = assay_on(&files(), "locate m.als --technique mu --format json").json();
    assert_eq!(report["schema"], 1);
    let test = &report["tests"][0];
    let fields = ["name", "kind", "expected", "verdict", "passed"].map(|field| &test[field]);
    assert_eq!(json!(fields), json!(["two", "run", "sat", "unsat", false]));
    let first = &report["ranking"][0];
    let start = MODEL.find("lone e").unwrap();
    let expected = json!({"file": "m.als", "start": start, "end": start + 6, "line": 3, "column": 3, "score": 1.0, "text": "lone e"});
    assert!(expected.as_object().unwrap().iter().all(|(field, value)| first[field] == *value), "{first}");
}

#[test]
fn each_technique_ranks_as_published() {
    let top = |technique: &str| {
        let report = assay_on(&files(), &format!("locate m.als --technique {technique} --format json")).json();
        (
            column(&report["ranking"], "text")[0].to_owned(),
            (report["ranking"][0]["score"].as_f64().unwrap() * 1000.0).round(),
        )
    };
    assert_eq!(top("co"), ("sig N { e: set N }".into(), 577.0));
    assert_eq!(top("un"), ("lone e".into(), 1000.0));
    assert_eq!(top("su"), ("lone e".into(), 1000.0));
    assert_eq!(top("hy"), ("lone e".into(), 789.0));
    assert_eq!(top("hy --weight 0.4"), ("lone e".into(), 746.0));
}

#[test]
fn an_omitted_constraint_is_blamed_on_the_empty_body() {
    let model =
        "sig N { e: set N } pred acyclic {} run { some e } run loop { some n: N | n in n.e and acyclic } expect 0";
    let report = assay_on(&[("m.als", model)], "locate m.als --technique hy --format json").json();
    assert_eq!(column(&report["ranking"], "text")[0], "{}");
}

#[test]
fn a_core_lists_its_members() {
    let report = assay_on(&files(), "core m.als --format json").json();
    assert_eq!(column(&report["cores"], "test"), ["two"]);
    assert_eq!(column(&report["cores"][0]["members"], "text"), ["lone e", "e = a->b + a->c"]);
}

#[test]
fn nodes_of_other_modules_and_of_markdown_are_ranked() {
    let main =
        ("app/main.md", "# Title\n\n```alloy\nmodule app/main\nopen lib/rules[N]\nsig N {}\nrun { #N = 2 }\n```\n");
    let rules = ("lib/rules.als", "module lib/rules[T]\nfact { lone T }\n");
    let report = assay_on(&[main, rules], "locate app/main.md --technique mu --format json").json();
    assert_eq!(
        (&report["ranking"][0]["file"], &report["ranking"][0]["text"]),
        (&json!("lib/rules.als"), &json!("lone T"))
    );
    assert_eq!(report["tests"][0]["line"], 7);
}

#[test]
fn a_bare_run_shows_every_field_and_any_other_only_what_it_asks_for() {
    let shown = |command: &str| {
        let model = format!("sig Room {{}} sig Guest {{ key: lone Room }} {command}");
        assay_on(&[("m.als", &model)], "instance m.als --evaluate #key").out
    };
    assert!(shown("run {}").ends_with("is 1\n") && shown("").ends_with("is 1\n"), "{}", shown("run {}"));
    assert!(shown("run { some Room }").ends_with("is 0\n"));
}
