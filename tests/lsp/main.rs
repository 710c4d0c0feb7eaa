//! The language server, driven over its pipes and from a real editor.

mod capabilities;
mod client;
mod documents;
mod load;
mod navigation;
mod page;
mod protocol;

use std::process::Command;

use client::{ASSAY, Client};
use serde_json::{Value, json};

/// Its first test fails, and `*link` is the fault.
const FAULTY: &str = "sig Node { link: lone Node }\nfact { all n: Node | n not in n.*link }\n\
    run pair { some disj a, b: Node | link = a->b }\ncheck loopless { no ^link & iden }\n";

const ENDLESS: &str =
    "open util/ordering[P] open util/ordering[H] sig H {} sig P { h: disj H }\nrun {} for 30 P, 29 H\n";

/// As `line:column-column`.
fn place(range: &Value) -> String {
    format!("{}:{}-{}", range["start"]["line"], range["start"]["character"], range["end"]["character"])
}

fn column(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap().to_owned()).collect()
}

fn says(marks: &[Value], words: &str) -> bool {
    marks.iter().any(|mark| mark["message"].as_str().unwrap().contains(words))
}

#[test]
fn an_error_in_an_unsaved_buffer_is_marked_fixed_and_cleared() {
    let mut capabilities = client::usual_capabilities();
    capabilities["workspace"] = json!({"workspaceEdit": {"documentChanges": true}});
    let mut client = Client::start(capabilities);
    let saved = "sig Node {}\n";
    client.open("my model.als", saved);
    client.change("my model.als", json!({"text": "sig Node {}\nfact { some Nod }\nfact { Node }\n"}));
    let marks = client.marks("my model.als", |marks| marks.len() == 2);
    assert_eq!(place(&marks[0]["range"]), "1:12-15");
    let guesses = client.ask("codeAction", "my model.als", (2, 0));
    assert!(column(&guesses, "title")[0].starts_with("Guess: add `some`"), "{guesses}");
    let fix = &client.ask("codeAction", "my model.als", (1, 0))[0];
    assert!(fix["title"].as_str().unwrap().starts_with("Fix: write `Node` for `Nod`") && fix["isPreferred"] == true);
    let (fix, guess) = (&fix["edit"]["documentChanges"][0], &guesses[0]["edit"]["documentChanges"][0]);
    assert_eq!(fix["textDocument"]["version"], 2);
    for edit in [&fix["edits"][0], &guess["edits"][0]] {
        client.change("my model.als", json!({"range": edit["range"], "text": edit["newText"]}));
    }
    client.marks("my model.als", <[_]>::is_empty);
    assert_eq!(std::fs::read_to_string(client.path("my model.als")).unwrap(), saved);
}

#[test]
fn a_quick_fix_that_only_copies_the_assertion_says_so() {
    let mut client = Client::usual();
    let text = "sig Task { needs: set Task }\nfact { all t: Task | t not in t.needs }\nrun { some needs.needs }\n\
        check { some Task implies some t: Task | no t.needs }\n";
    client.open("m.als", text);
    client.marks("m.als", |marks| says(marks, "there is a quick fix"));
    let titles = column(&client.ask("codeAction", "m.als", (3, 0)), "title");
    assert!(titles.iter().any(|title| title.ends_with("(every test then passes)")), "{titles:?}");
    let mut copies = titles.iter().filter(|title| title.contains("`fact { some Task implies"));
    assert!(copies.all(|title| title.contains("copy of the assertion")), "{titles:?}");
}

#[test]
fn saving_runs_the_tests_typing_clears_their_marks_and_undoing_brings_them_back() {
    let mut client = Client::usual();
    client.open("m.als", "sig Node {}");
    client.save("m.als", FAULTY);
    let marks = client.marks("m.als", |marks| says(marks, "there is a quick fix"));
    assert!(
        says(&marks, "run pair") && says(&marks, "suspect #1") && says(&marks, "mends the failing test"),
        "{marks:#?}"
    );
    let lenses = client.ask("codeLens", "m.als", (0, 0));
    let titles = [0, 1].map(|index| lenses[index]["command"]["title"].as_str().unwrap());
    assert!(titles[0].starts_with("✗ fails") && titles[1].starts_with("✓ passes"), "{titles:?}");
    let story = client.request("workspace/executeCommand", lenses[0]["command"].clone());
    assert!(story["result"].as_str().unwrap().contains("n.*link"), "{story}");
    let actions = client.ask("codeAction", "m.als", (2, 0));
    assert_eq!(column(&actions, "title").last().unwrap(), "Explain why `pair` fails");
    let edit = &actions[0]["edit"]["changes"][client.uri("m.als")][0];
    assert_eq!((place(&edit["range"]).as_str(), &edit["newText"]), ("1:32-33", &json!("^")), "{actions:#}");
    client.change("m.als", json!({"range": edit["range"], "text": edit["newText"]}));
    client.marks("m.als", <[_]>::is_empty);
    assert_eq!(client.ask("codeLens", "m.als", (0, 0)), json!([]));
    assert_eq!(client.request("workspace/executeCommand", lenses[0]["command"].clone())["error"]["code"], -32803);
    assert_eq!(std::fs::read_to_string(client.path("m.als")).unwrap(), FAULTY);

    client.change("m.als", json!({"range": edit["range"], "text": "*"}));
    client.marks("m.als", |marks| says(marks, "run pair"));
}

#[test]
fn a_hint_has_a_mark_and_a_quick_fix() {
    let mut client = Client::usual();
    client.open("m.als", "sig A {}\nrun many { #A = 4 } for 3\n");
    client.marks("m.als", |marks| marks.iter().any(|mark| mark["severity"] == 2));
    let actions = client.ask("codeAction", "m.als", (1, 0));
    assert!(actions[0]["edit"].to_string().contains('4'), "{actions:#}");
}

#[test]
fn a_surprise_has_quick_fixes_on_request_and_no_mark() {
    let mut client = Client::usual();
    client.open("m.als", "sig Node { link: lone Node }\nrun {}\n");
    while !client.ask("codeLens", "m.als", (0, 0))[0]["command"]["title"].to_string().contains("passes") {}
    let actions = client.ask("codeAction", "m.als", (0, 12));
    let titles = column(&actions, "title");
    assert!(titles[0].starts_with("Forbid: ") && titles[1].starts_with("That is fine"), "{titles:?}");
    assert!(titles[0].ends_with("(no test starts to fail)"), "{titles:?}");
    assert!(actions[1]["edit"].to_string().contains("expect 1"), "{actions:#}");
    let start = json!({"line": 0, "character": 12});
    let unasked = json!({
        "textDocument": {"uri": client.uri("m.als")},
        "range": {"start": start, "end": start},
        "context": {"diagnostics": [], "triggerKind": 2},
    });
    assert_eq!(client.request("textDocument/codeAction", unasked)["result"], json!([]));
}

#[test]
fn an_endless_test_does_not_hold_up_typing() {
    let mut client = Client::usual();
    client.open("m.als", ENDLESS);
    while client.ask("codeLens", "m.als", (0, 0))[0]["command"]["title"] != "running…" {}
    client.change("m.als", json!({"text": format!("{ENDLESS}fact {{ no Q }}")}));
    assert!(says(&client.marks("m.als", |marks| marks.len() == 1), "`Q` is not declared"));
    client.request("shutdown", Value::Null);
    assert_eq!(client.exit(), Some(0));
}

#[test]
fn markdown_modules_and_test_files_belong_together() {
    let mut client = Client::usual();
    client.open("m.md", "---\n---\n# Nodes (\n```alloy\nopen parts\nfact { some Part }\n```\n");
    assert!(says(&client.marks("m.md", |marks| marks.len() == 1), "there is no module `parts`"));
    client.open("parts.als", "sig Part {}\n");
    client.marks("m.md", <[_]>::is_empty);
    client.open("m.tests.als", "\ncheck bare { no Part }\n");
    client.marks("m.tests.als", |marks| says(marks, "check bare"));
    client.change("parts.als", json!({"text": "sig Piece {}\n"}));
    assert_eq!(place(&client.marks("m.md", |marks| says(marks, "not declared"))[0]["range"]), "5:12-16");
    client.marks("m.tests.als", |marks| marks.len() == 1 && says(marks, "not declared"));
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": client.uri("parts.als")}}));
    client.marks("m.tests.als", |marks| says(marks, "check bare"));
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_a_mark_and_its_quick_fix_clears_it() {
    let folder = tempfile::tempdir().unwrap();
    let model = "sig Node { link: lone Node }\r\nfact { /* 😀 */ no Node.lnik }\r\n";
    std::fs::write(folder.path().join("m.als"), model).unwrap();
    let (_, setup) = include_str!("../../docs/editors.md").split_once("```lua").unwrap();
    std::fs::write(folder.path().join("init.lua"), setup.split("```").next().unwrap()).unwrap();
    let binaries = std::path::Path::new(ASSAY).parent().unwrap().to_owned();
    let path = std::env::var_os("PATH").unwrap();
    let script = concat!("luafile ", env!("CARGO_MANIFEST_DIR"), "/tests/lsp/neovim.lua");
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-u", "init.lua", "-n", "m.als", "-c", script]).current_dir(&folder);
    neovim
        .env("PATH", std::env::join_paths(std::iter::once(binaries).chain(std::env::split_paths(&path))).unwrap())
        .env("ASSAY_CONFIG", "")
        .env("XDG_CACHE_HOME", folder.path())
        .env("XDG_STATE_HOME", folder.path());
    let output = neovim.output().expect("`nvim` is not installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(std::fs::read_to_string(folder.path().join("m.als")).unwrap(), model.replace("lnik", "link"));
}
