//! An editor's end of the pipes.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

pub const ASSAY: &str = env!("CARGO_BIN_EXE_assay");

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    server: Child,
    messages: Receiver<Value>,
    folder: TempDir,
    count: i64,
    /// The latest diagnostics, by URI.
    marks: BTreeMap<String, Vec<Value>>,
    /// What the server has asked to be shown or logged.
    pub told: Vec<String>,
    /// The server's own requests.
    asked: Vec<Value>,
}

pub fn usual_capabilities() -> Value {
    let kinds = json!({"codeActionKind": {"valueSet": ["quickfix"]}});
    json!({
        "window": {"showDocument": {"support": true}},
        "textDocument": {
            "codeAction": {"codeActionLiteralSupport": kinds, "isPreferredSupport": true},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "rename": {"prepareSupport": true},
        },
    })
}

fn read(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    input.read_line(&mut header).and_then(|_| input.read_line(&mut header)).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.trim().parse().unwrap();
    Some(serde_json::from_reader(input.take(length)).unwrap())
}

impl Client {
    pub fn uninitialized() -> Client {
        Client::of(Command::new(ASSAY).args(["lsp", "--budget", "100"]))
    }

    pub fn of(command: &mut Command) -> Client {
        let folder = tempfile::tempdir().unwrap();
        command.env("ASSAY_CONFIG", "").env("TMPDIR", folder.path());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, messages) = channel();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|message| sender.send(message))
        });
        Client { server, messages, folder, count: 0, marks: BTreeMap::new(), told: Vec::new(), asked: Vec::new() }
    }

    /// With the capabilities of a usual editor.
    pub fn usual() -> Client {
        Client::start(usual_capabilities())
    }

    pub fn start(capabilities: Value) -> Client {
        Client::uninitialized().initialized(capabilities)
    }

    pub fn initialized(mut self, capabilities: Value) -> Client {
        self.request("initialize", json!({"capabilities": capabilities}));
        self.notify("initialized", json!({}));
        self
    }

    pub fn process(&self) -> u32 {
        self.server.id()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.path(name).display()).replace(' ', "%20")
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).unwrap_or_else(|error| panic!("{error}: {:#?}", self.marks));
        let params = &message["params"];
        if let Some(marks) = params["diagnostics"].as_array() {
            self.marks.insert(params["uri"].as_str().unwrap().to_owned(), marks.clone());
        }
        self.told.extend(params["message"].as_str().map(str::to_owned));
        if message.get("method").is_some() && message.get("id").is_some() {
            self.asked.push(message.clone());
        }
        message
    }

    /// Waits for a request from the server.
    pub fn asked(&mut self, method: &str) -> Value {
        loop {
            if let Some(index) = self.asked.iter().position(|request| request["method"] == method) {
                return self.asked.remove(index);
            }
            self.receive();
        }
    }

    /// The marks of a URI, once the server has dealt with all that it has been sent.
    pub fn settled_marks(&mut self, uri: &str) -> Vec<Value> {
        self.count += 1;
        let name = format!("flag{}.als", self.count);
        self.open(&name, "nonsense");
        self.marks(&name, |marks| !marks.is_empty());
        self.request("flush", Value::Null);
        self.marks.get(uri).cloned().unwrap_or_default()
    }

    pub fn rename(&mut self, name: &str, (line, character): (u32, u32), new_name: &str) -> Value {
        let position = json!({"line": line, "character": character});
        let params = json!({"textDocument": {"uri": self.uri(name)}, "position": position, "newName": new_name});
        self.request("textDocument/rename", params)
    }

    /// The next reply, whole.
    pub fn reply(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|message| message.get("method").is_none()).unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        self.send(&json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": params}).to_string());
        let reply = self.reply();
        assert_eq!(reply["id"], self.count);
        reply
    }

    /// A request about a place in a document. The parameters suit any of them.
    pub fn ask(&mut self, method: &str, name: &str, (line, character): (u32, u32)) -> Value {
        let position = json!({"line": line, "character": character});
        let params = json!({"textDocument": {"uri": self.uri(name)}, "position": position,
            "range": {"start": position, "end": position}, "context": {"includeDeclaration": true}});
        let reply = self.request(&format!("textDocument/{method}"), params);
        reply.get("result").unwrap_or_else(|| panic!("{reply}")).clone()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
        self.open_uri(&self.uri(name), text);
    }

    pub fn open_uri(&mut self, uri: &str, text: &str) {
        self.notify("textDocument/didOpen", json!({"textDocument": {"uri": uri, "version": 0, "text": text}}));
    }

    pub fn change(&mut self, name: &str, change: Value) {
        self.count += 1;
        let document = json!({"uri": self.uri(name), "version": self.count});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
    }

    pub fn save(&mut self, name: &str, text: &str) {
        self.change(name, json!({"text": text}));
        std::fs::write(self.path(name), text).unwrap();
        self.notify("textDocument/didSave", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// Waits until a document's marks are as wanted.
    pub fn marks(&mut self, name: &str, are_wanted: impl Fn(&[Value]) -> bool) -> Vec<Value> {
        loop {
            match self.marks.get(&self.uri(name)) {
                Some(marks) if are_wanted(marks) => return marks.clone(),
                _ => self.receive(),
            };
        }
    }

    /// The exit status.
    pub fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.wait()
    }

    pub fn wait(&mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
