//! The page of a test, for an editor that shows it beside the text.

use serde_json::{Value, json};

use crate::client::{Client, usual_capabilities};
use crate::{FAULTY, says};

fn page(client: &mut Client, name: &str) -> Value {
    client.request("assay/page", json!({"textDocument": {"uri": client.uri("m.als")}, "test": 0, "name": name}))["result"].take()
}

#[track_caller]
fn assert_has(answer: &Value, field: &str, words: &str) {
    assert!(answer[field].as_str().is_some_and(|text| text.contains(words)), "{answer}");
}

#[test]
fn a_page_follows_its_test_by_name_and_says_why_it_cannot() {
    let mut client = Client::uninitialized();
    let options = json!({"showsPages": true});
    client.request("initialize", json!({"capabilities": usual_capabilities(), "initializationOptions": options}));
    client.open("m.als", FAULTY);
    client.marks("m.als", |marks| says(marks, "suspect #1"));
    let failing = page(&mut client, "pair");
    assert_has(&failing, "html", "run pair: expected an instance, found none");
    assert_has(&failing, "html", "Diagnosis");
    assert!(failing["files"].as_object().unwrap().values().any(|uri| *uri == client.uri("m.als")), "{failing}");
    let proof = page(&mut client, "loopless");
    assert_has(&proof, "html", "The test passes");
    assert!(!proof["html"].as_str().unwrap().contains("Diagnosis"));
    assert_has(&page(&mut client, "other"), "note", "no longer has");

    client.change("m.als", json!({"text": "sig {"}));
    assert_has(&page(&mut client, "pair"), "note", "errors");
    let mended = FAULTY.replace('*', "^").replace("run pair", "check first { no Node } run pair");
    client.change("m.als", json!({"text": mended}));
    assert_has(&page(&mut client, "pair"), "note", "Save it");
    client.save("m.als", &mended);
    client.marks("m.als", |marks| says(marks, "check first"));
    let passing = std::iter::repeat_with(|| page(&mut client, "pair")).take(10_000).find(|it| it["note"].is_null());
    assert_has(&passing.unwrap(), "html", "<svg");
}
