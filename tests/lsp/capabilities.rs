//! A client gets only what it has said that it can take.

use serde_json::{Value, json};

use crate::client::{Client, usual_capabilities};
use crate::{FAULTY, column, says};

fn with_failing_test(capabilities: Value) -> Client {
    let mut client = Client::start(capabilities);
    client.open("m.als", FAULTY);
    client.marks("m.als", |marks| says(marks, "there is a quick fix"));
    client
}

fn ask_for_story(client: &mut Client) -> String {
    let command = client.ask("codeLens", "m.als", (0, 0))[0]["command"].clone();
    client.request("workspace/executeCommand", command)["result"].as_str().unwrap().to_owned()
}

#[test]
fn options_are_offered_only_to_a_client_that_knows_them() {
    let offer = |capabilities: Value| {
        let reply = Client::uninitialized().request("initialize", json!({"capabilities": capabilities}));
        ["renameProvider", "codeActionProvider"].map(|name| reply["result"]["capabilities"][name].clone())
    };
    assert_eq!(offer(json!({})), [true, true]);
    assert_eq!(
        offer(usual_capabilities()),
        [json!({"prepareProvider": true}), json!({"codeActionKinds": ["quickfix"]})]
    );
}

#[test]
fn a_plain_client_gets_commands_flat_symbols_and_the_first_kinds() {
    let hover = json!({"hover": {"contentFormat": ["markdown"]}});
    let mut client = with_failing_test(json!({"workspace": {"applyEdit": true}, "textDocument": hover}));
    let actions = client.ask("codeAction", "m.als", (2, 0));
    let commands = column(&actions, "command");
    assert_eq!([&commands[0], commands.last().unwrap()], ["assay.apply", "assay.explain"]);
    client.request("workspace/executeCommand", actions[0].clone());
    let edit = client.asked("workspace/applyEdit")["params"]["edit"].clone();
    assert_eq!(edit["changes"][client.uri("m.als")][0]["newText"], "^");

    let symbols = client.ask("documentSymbol", "m.als", (0, 0));
    assert_eq!(column(&symbols, "name"), ["Node", "link", "fact", "run pair", "check loopless"].map(String::from));
    assert_eq!(symbols[1]["containerName"], "Node");
    assert_eq!(symbols[1]["location"]["uri"], client.uri("m.als"));
    assert_eq!(client.ask("hover", "m.als", (1, 15))["contents"]["kind"], "markdown");

    client.change("m.als", json!({"text": "enum E { X }\nassert a {}\ncheck a\n"}));
    for method in ["documentSymbol", "completion"] {
        let items = client.ask(method, "m.als", (2, 6));
        assert!(items.as_array().unwrap().iter().all(|item| item["kind"].as_u64().unwrap() <= 18), "{items}");
    }
}

#[test]
fn only_the_kinds_of_action_that_are_asked_for_are_given() {
    let mut client = with_failing_test(usual_capabilities());
    let mut kinds = |only: Value| {
        let position = json!({"line": 2, "character": 0});
        let range = json!({"start": position, "end": position});
        let params = json!({"textDocument": {"uri": client.uri("m.als")}, "range": range, "context": {"only": only}});
        let reply = client.request("textDocument/codeAction", params);
        let mut kinds = Vec::from_iter(reply["result"].as_array().unwrap().iter().map(|action| action["kind"].clone()));
        kinds.dedup();
        Value::from(kinds)
    };
    assert_eq!(kinds(Value::Null), json!(["quickfix", null]));
    assert_eq!(kinds(json!([""])), json!(["quickfix", null]));
    assert_eq!(kinds(json!(["refactor", "quickfix"])), json!(["quickfix"]));
    assert_eq!(kinds(json!(["source.fixAll", "quickfix.other"])), json!([]));
}

#[test]
fn a_story_is_shown_as_a_document_or_else_its_file_is_named() {
    let mut client = with_failing_test(usual_capabilities());
    let story = ask_for_story(&mut client);
    let request = client.asked("window/showDocument");
    let path = request["params"]["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
    assert_eq!(std::fs::read_to_string(path).unwrap().trim_end(), story.trim_end());
    assert_eq!(client.told, [] as [String; 0]);
    client.send(&json!({"jsonrpc": "2.0", "id": request["id"], "result": {"success": false}}).to_string());
    client.request("flush", Value::Null);
    assert_eq!(client.told, [format!("The story is in {path}\n{story}")]);

    let mut client = with_failing_test(json!({}));
    ask_for_story(&mut client);
    assert!(client.told[0].starts_with("The story is in "), "{:?}", client.told);

    let mut helix = Client::uninitialized();
    helix.request("initialize", json!({"clientInfo": {"name": "helix"}, "capabilities": {}}));
    helix.open("m.als", FAULTY);
    helix.marks("m.als", |marks| says(marks, "run pair"));
    ask_for_story(&mut helix);
    assert_eq!(helix.asked("window/showDocument")["params"]["takeFocus"], true);
}
