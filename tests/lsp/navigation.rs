//! Hover, definitions, references, renaming, the outline and completion.

use serde_json::{Value, json};

use crate::client::Client;
use crate::{column, place};

const MODEL: &str = "\
sig Dir { name: lone Dir, parent: lone Dir }
sig File { name: one Dir } { some name }
pred root[d: Dir] { no d.parent and some d.name or d in File.name }
fact tidy { all d: Dir | d.root }
run root for 2 Dir, 2 File
";

fn open() -> Client {
    let mut client = Client::usual();
    client.open("m.als", MODEL);
    client
}

fn places(list: &Value) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| place(&item["range"])).collect()
}

#[test]
fn hover_gives_the_type_and_the_reading() {
    let mut client = open();
    let expected = "parent: Dir -> Dir\ndeclared as parent: lone Dir\n\
        read as\npred root[d: one Dir] {\n  (no d.parent and some d.(Dir <: name)) or d in File.(File <: name)\n}";
    assert_eq!(client.ask("hover", "m.als", (2, 26))["contents"]["value"], expected);
    assert!(client.ask("hover", "m.als", (3, 28))["contents"]["value"].to_string().contains("pred root[d: Dir]"));
    assert!(client.ask("hover", "m.als", (1, 34))["contents"]["value"].to_string().contains("all thisFile: one File"));
    assert_eq!(client.ask("hover", "m.als", (5, 0)), Value::Null);
}

#[test]
fn overloads_and_variables_lead_to_their_own_declarations() {
    let mut client = open();
    for (from, to) in [((2, 44), "0:10-14"), ((2, 62), "1:11-15"), ((3, 25), "3:16-17"), ((4, 5), "2:5-9")] {
        assert_eq!(place(&client.ask("definition", "m.als", from)["range"]), to);
    }
    assert_eq!(places(&client.ask("references", "m.als", (1, 12))), ["1:11-15", "1:34-38", "2:61-65"]);
    assert_eq!(places(&client.ask("references", "m.als", (1, 5))), ["1:4-8", "2:56-60", "4:22-26"]);
}

#[test]
fn renaming_reaches_the_tests_and_never_changes_a_meaning() {
    let mut client = open();
    client.open("m.tests.als", "run { some d: Dir | this/root[d] }\n");
    let mut rename = |at: (u32, u32), name: &str| client.rename("m.als", at, name);
    let changes = rename((2, 6), "top")["result"]["changes"].clone();
    let files = Vec::from_iter(changes.as_object().unwrap().values().map(places));
    assert_eq!(files, [&["2:5-9", "3:27-31", "4:4-8"][..], &["0:25-29"]]);
    for (at, name, why) in [
        ((2, 10), "File", "clash"),
        ((0, 5), "File", "clash"),
        ((0, 5), "sig", "cannot be"),
        ((0, 1), "x", "no declared"),
    ] {
        assert!(rename(at, name)["error"]["message"].to_string().contains(why), "{name}");
    }
}

#[test]
fn a_rename_is_prepared_only_where_it_can_be_done() {
    let mut client = open();
    let prepared = client.ask("prepareRename", "m.als", (3, 28));
    assert_eq!(place(&prepared["range"]), "3:27-31");
    assert_eq!(prepared["placeholder"], "root");
    assert_eq!(client.ask("prepareRename", "m.als", (0, 1)), Value::Null);
    for (text, why) in [("fact { plus[1, 1] = 2 }", "built-in"), ("pred   root { some Nothing }", "has errors")] {
        client.change("m.als", json!({"text": text}));
        let params = json!({"textDocument": {"uri": client.uri("m.als")}, "position": {"line": 0, "character": 8}});
        let reply = client.request("textDocument/prepareRename", params);
        assert!(reply["error"]["message"].to_string().contains(why), "{reply}");
    }
}

#[test]
fn a_name_of_the_library_leads_to_a_copy_that_goes_when_the_server_does() {
    let mut client = Client::usual();
    client.open("m.als", "open util/ordering[A]\nsig A {}\nfact { some nexts[first] }\n");
    let target = client.ask("definition", "m.als", (2, 13));
    let uri = target["uri"].as_str().unwrap();
    assert_eq!(client.ask("definition", "m.als", (0, 8))["uri"], uri);
    let path = std::path::Path::new(uri.strip_prefix("file://").unwrap());
    let text = std::fs::read_to_string(path).unwrap();
    let start = |part: &str| target["range"]["start"][part].as_u64().unwrap() as usize;
    assert!(text.lines().nth(start("line")).unwrap()[start("character")..].starts_with("nexts"));
    client.open_uri(uri, &text);
    assert_eq!(client.settled_marks(uri), [] as [Value; 0]);
    client.exit();
    assert!(!path.exists());
}

#[test]
fn the_outline_and_completion_outlive_a_syntax_error() {
    let mut client = open();
    let whole = column(&client.ask("completion", "m.als", (3, 25)), "label");
    assert!(["d", "Dir", "root", "plus", "some"].iter().all(|name| whole.contains(&name.to_string())));
    assert!(!column(&client.ask("completion", "m.als", (3, 11)), "label").contains(&"d".to_owned()));
    client.change("m.als", json!({"text": MODEL.replace("all d: Dir | d.root }", "all d, e: Dir, f: File | d.")}));
    let outline = client.ask("documentSymbol", "m.als", (0, 0));
    assert_eq!(column(&outline, "name"), ["Dir", "File", "root", "fact tidy", "run root"]);
    assert_eq!(column(&outline[0]["children"], "name"), ["name", "parent"]);
    let mut items = client.ask("completion", "m.als", (3, 39));
    items.as_array_mut().unwrap().sort_by_key(|item| item["sortText"].to_string());
    assert_eq!(column(&items, "label")[..6], ["name", "parent", "d", "e", "f", "Dir"]);
}
