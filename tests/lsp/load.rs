//! Many models at once, work that does not end, and an editor that does.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::client::{ASSAY, Client, usual_capabilities};
use crate::{ENDLESS, FAULTY, says};

#[cfg(target_os = "linux")]
#[test]
fn sixty_open_models_are_all_tested_in_two_gigabytes_and_on_few_threads() {
    let script = "ulimit -v 2097152; exec \"$0\" lsp --jobs 2";
    let mut client = Client::of(Command::new("sh").args(["-c", script, ASSAY])).initialized(usual_capabilities());
    let names = Vec::from_iter((0..60).map(|number| format!("m{number}.als")));
    for name in &names {
        client.open(name, FAULTY);
    }
    for name in names.iter().rev() {
        client.marks(name, |marks| says(marks, "run pair"));
        let threads = std::fs::read_dir(format!("/proc/{}/task", client.process())).unwrap().count();
        assert!(threads < 20, "{threads}");
    }
}

fn open_endless(client: &mut Client) -> Value {
    client.open("endless.als", ENDLESS);
    loop {
        let command = client.ask("codeLens", "endless.als", (0, 0))[0]["command"].clone();
        if command["title"] == "running…" {
            return command;
        }
    }
}

#[test]
fn an_endless_test_does_not_keep_another_model_from_its_turn() {
    let mut client = Client::usual();
    open_endless(&mut client);
    client.open("m.als", FAULTY);
    client.marks("m.als", |marks| says(marks, "there is a quick fix"));
}

#[test]
fn a_change_fails_only_the_requests_about_its_own_model() {
    let mut client = Client::usual();
    client.open("other.als", "sig A {}\n");
    client.open("m.als", "sig Node {}\nfact { some Nod }\n");
    let position = json!({"line": 1, "character": 0});
    let params = json!({"textDocument": {"uri": client.uri("m.als")}, "range": {"start": position, "end": position}});
    let request = json!({"jsonrpc": "2.0", "id": "fixes", "method": "textDocument/codeAction", "params": params});
    // In one write, so that the change arrives while the request is pending.
    let mut ask_and_change = |name: &str| {
        let document = json!({"uri": client.uri(name), "version": 1});
        let params = json!({"textDocument": document, "contentChanges": [{"text": "sig B {}\n"}]});
        let change = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
        let framed = [&request, &change]
            .map(Value::to_string)
            .map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
        client.send_bytes(framed.concat().as_bytes());
        client.reply()
    };
    let reply = ask_and_change("other.als");
    assert!(reply["result"][0]["title"].to_string().contains("Node"), "{reply}");

    let story = open_endless(&mut client);
    client.send(
        &json!({"jsonrpc": "2.0", "id": "story", "method": "workspace/executeCommand", "params": story}).to_string(),
    );
    client.change("endless.als", json!({"text": ""}));
    assert_eq!(client.reply()["error"]["code"], -32801);
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_editor() {
    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let option = format!("--clientProcessId={}", editor.id());
    let mut by_option = Client::of(Command::new(ASSAY).args(["lsp", "--stdio", &option])).initialized(json!({}));
    let mut by_message = Client::uninitialized();
    by_message.request("initialize", json!({"processId": editor.id(), "capabilities": {}}));
    editor.wait().unwrap();
    assert_eq!([by_option.wait(), by_message.wait()], [Some(1); 2]);
}
