//! Files that change behind the editor's back, documents that are no files, and those that are too large.

use std::fs;

use serde_json::{Value, json};

use crate::client::Client;
use crate::{place, says};

const MODEL: &str = "open parts\nfact { some A }\ncheck few { lone A }\n";

fn with_closed_module(capabilities: Value) -> Client {
    let mut client = Client::start(capabilities);
    fs::write(client.path("parts.als"), "sig A {}\n").unwrap();
    client.open("m.als", MODEL);
    client.marks("m.als", |marks| says(marks, "check few"));
    client
}

fn places_of_edits(reply: &Value, uri: &str) -> Vec<String> {
    let edits = reply["result"]["changes"][uri].as_array().unwrap_or_else(|| panic!("{reply}"));
    edits.iter().map(|edit| place(&edit["range"])).collect()
}

#[test]
fn a_rename_is_for_the_text_that_a_closed_module_has_now() {
    let mut client = with_closed_module(json!({}));
    fs::write(client.path("parts.als"), "sig Other {}\nsig A {}\n").unwrap();
    let reply = client.rename("m.als", (1, 12), "Zed");
    assert_eq!(places_of_edits(&reply, &client.uri("parts.als")), ["1:4-5"]);

    fs::write(client.path("m.tests.als"), "run { no A }\n").unwrap();
    let reply = client.rename("m.als", (1, 12), "Zed");
    assert_eq!(places_of_edits(&reply, &client.uri("m.tests.als")), ["0:9-10"]);
}

#[test]
fn a_quick_fix_that_was_offered_for_an_older_text_is_not_made() {
    let mut client = Client::start(json!({"workspace": {"applyEdit": true}}));
    fs::write(client.path("parts.als"), "sig Node {}\n").unwrap();
    client.open("m.als", "open parts\nfact { some Nod }\n");
    let command = client.ask("codeAction", "m.als", (1, 0))[0].clone();
    fs::write(client.path("parts.als"), "sig Nod {}\n").unwrap();
    let reply = client.request("workspace/executeCommand", command);
    assert!(reply["error"]["message"].to_string().contains("has changed"), "{reply}");
}

#[cfg(unix)]
#[test]
fn a_module_that_is_open_under_another_name_is_read_from_the_editor() {
    let mut client = Client::usual();
    client.open("real.als", "sig A {}\n");
    std::os::unix::fs::symlink(client.path("real.als"), client.path("parts.als")).unwrap();
    client.open("m.als", MODEL);
    client.marks("m.als", |marks| says(marks, "check few"));
    client.change("real.als", json!({"text": "sig Other {}\nsig A {}\n"}));
    let reply = client.rename("m.als", (1, 12), "Zed");
    assert_eq!(places_of_edits(&reply, &client.uri("real.als")), ["1:4-5"]);
    assert_eq!(reply["result"]["changes"].as_object().unwrap().len(), 2);
}

#[test]
fn verdicts_follow_the_disk_even_if_the_editor_says_nothing() {
    let mut client = with_closed_module(json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}}));
    let registration = &client.asked("client/registerCapability")["params"]["registrations"][0];
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
    assert_eq!(registration["registerOptions"]["watchers"][0]["globPattern"], "**/*.als");

    fs::remove_file(client.path("parts.als")).unwrap();
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": client.uri("parts.als"), "type": 3}]}));
    assert!(says(&client.settled_marks(&client.uri("m.als")), "there is no module"));

    fs::write(client.path("parts.als"), "sig A {}\n").unwrap();
    client.marks("m.als", |marks| says(marks, "check few"));
}

#[test]
fn a_document_that_is_no_file_gets_no_false_errors() {
    let mut client = Client::usual();
    for uri in ["git:/shop/m.als?%7B%22ref%22%3A%22~%22%7D", "git:/shop/m.tests.als", "untitled:/shop/m.tests.als"] {
        client.open_uri(uri, MODEL);
        assert_eq!(client.settled_marks(uri), [] as [Value; 0], "{uri}");
    }
    client.open_uri("untitled:1", MODEL);
    let marks = client.settled_marks("untitled:1");
    assert!(marks.len() == 1 && marks[0]["severity"] == 3 && says(&marks, "save this document"), "{marks:?}");

    client.open_uri("untitled:2", "open util/orderin[A]\nsig A {}\n");
    assert!(says(&client.settled_marks("untitled:2"), "there is no module"));

    let text = "# Notes (\n```alloy\nfact { some B }\n```\n";
    let document = json!({"uri": "untitled:3", "languageId": "markdown", "version": 0, "text": text});
    client.notify("textDocument/didOpen", json!({"textDocument": document}));
    let marks = client.settled_marks("untitled:3");
    assert!(marks.len() == 1 && says(&marks, "`B` is not declared"), "{marks:?}");
}

#[test]
fn a_document_past_the_size_limit_is_marked_until_it_is_smaller() {
    let mut client = with_closed_module(json!({}));
    // The second is past the limit on a message too.
    for mebibytes in [17, 65] {
        let document = json!({"uri": client.uri("parts.als"), "version": 0, "text": "TEXT"});
        let message = json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument": document}});
        client.send(&message.to_string().replace("TEXT", &" ".repeat(mebibytes << 20)));
        client.marks("parts.als", |marks| marks.len() == 1 && says(marks, "size limit of 16 MiB"));
        client.marks("m.als", <[_]>::is_empty);
        assert_eq!(client.ask("codeAction", "m.als", (1, 12)), json!([]));
        client.change("parts.als", json!({"text": "sig A {}\n"}));
        client.marks("m.als", |marks| says(marks, "check few"));
        client.marks("parts.als", |marks| !says(marks, "size limit"));
    }
}
