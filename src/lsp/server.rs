//! The loop: messages and results in, replies and marks out.

use std::collections::BTreeMap;
use std::io;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Select, TryRecvError};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response, ResponseError};
use serde_json::{Value, json};

use super::capabilities::Capabilities;
use super::disk::Check;
use super::pending::Pending;
use super::run::Stage;
use super::transport::{Incoming, listen, send, send_error};
use super::uri::uri_of;
use super::workspace::Workspace;
use super::{
    Answer, Options, Reply, actions, commands, completion, hover, lenses, marks, navigation, outline, page, parameter,
    refusal, turns,
};
use crate::session::Jobs;

enum Handler {
    Plain(fn(&Workspace, &Value) -> Answer),
    General(fn(&Workspace, &Value) -> Result<Reply, ResponseError>),
}

/// A new request takes a line here, and one in [`Capabilities::offer`].
const REQUESTS: &[(&str, Handler)] = &[
    ("textDocument/hover", Handler::Plain(hover::hover)),
    ("textDocument/definition", Handler::Plain(navigation::definition)),
    ("textDocument/references", Handler::Plain(navigation::references)),
    ("textDocument/prepareRename", Handler::Plain(navigation::prepare_rename)),
    ("textDocument/rename", Handler::Plain(navigation::rename)),
    ("textDocument/documentSymbol", Handler::Plain(outline::outline)),
    ("textDocument/completion", Handler::Plain(completion::completion)),
    ("textDocument/codeLens", Handler::Plain(lenses::lenses)),
    ("textDocument/codeAction", Handler::General(actions::actions)),
    ("workspace/executeCommand", Handler::General(commands::execute)),
    (page::REQUEST, Handler::General(page::page)),
];

/// The `MessageType`s of the protocol.
const ERROR: u8 = 1;
const INFORMATION: u8 = 3;

/// How often the disk, the editor's process and the turns are looked at when nothing else happens.
const TICK: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Starting,
    Serving,
    ShutDown,
}

#[derive(Default)]
struct Server {
    phase: Phase,
    /// The server ends when this process does.
    editor: Option<i32>,
    workspace: Workspace,
    jobs: Jobs,
    pending: Pending,
    /// The marks that the client has, by URI.
    published: BTreeMap<String, Vec<Value>>,
    has_news: bool,
    /// How many requests the client has been sent.
    asked: i32,
    /// The request to show the latest story, and the message to send if that fails.
    showing: Option<(RequestId, String)>,
}

/// Serves on standard input and output until the client leaves. Says whether it had asked for a shutdown.
pub fn serve(options: &Options) -> io::Result<bool> {
    let messages = listen()?;
    let mut server = Server::default();
    server.follow(options.editor);
    let mut next_tick = Instant::now() + TICK;
    loop {
        // Whatever is waiting is read first, so that a burst of keys costs one compilation.
        match messages.try_recv() {
            Ok(Incoming::Message(Message::Notification(note))) if note.method == "exit" => break,
            Ok(incoming) => server.receive(incoming, options)?,
            Err(TryRecvError::Disconnected) => break,
            Err(TryRecvError::Empty) => {
                if Instant::now() >= next_tick {
                    if server.editor.is_some_and(|process| !is_alive(process)) {
                        break;
                    }
                    server.workspace.check_disk(Check::Stamps);
                    next_tick = Instant::now() + TICK;
                }
                server.catch_up(options)?;
                server.wait(&messages, next_tick);
            }
        }
    }
    Ok(server.phase == Phase::ShutDown)
}

impl Server {
    /// A process that cannot be seen now is in another container, and says nothing about the editor.
    fn follow(&mut self, process: Option<i32>) {
        self.editor = self.editor.or(process.filter(|&process| is_alive(process)));
    }

    fn wait(&self, messages: &Receiver<Incoming>, deadline: Instant) {
        let mut select = Select::new();
        select.recv(messages);
        select.recv(&self.jobs.wakes);
        for run in self.workspace.projects.values().filter_map(|project| project.run.as_ref()) {
            if let Stage::Testing { session, .. } = &run.stage {
                select.recv(&session.events);
            }
        }
        let _ = select.ready_deadline(deadline);
    }

    fn receive(&mut self, incoming: Incoming, options: &Options) -> io::Result<()> {
        match incoming {
            Incoming::Message(Message::Notification(note)) => self.notice(&note),
            Incoming::Message(Message::Request(Request { id, method, params })) => {
                let reply = self.request(&method, &params, options);
                if self.phase == Phase::ShutDown {
                    self.give_up(ErrorCode::RequestCanceled, |_, _| true)?;
                }
                self.reply(id, reply)
            }
            Incoming::Message(Message::Response(response)) => {
                let Some((_, message)) = self.showing.take_if(|(id, _)| *id == response.id) else { return Ok(()) };
                let is_shown = response.response_result.is_ok_and(|result| result["success"] == true);
                if is_shown { Ok(()) } else { tell("window/showMessage", INFORMATION, &message) }
            }
            Incoming::TooLarge(_) if self.phase != Phase::Serving => Ok(()),
            Incoming::TooLarge(params) => log_failure("a large message", self.workspace.lose_text(&params)),
            Incoming::Invalid(id, error) => send_error(&id, &error),
        }
    }

    fn request(&mut self, method: &str, params: &Value, options: &Options) -> Result<Reply, ResponseError> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                self.follow(parameter(params, "/processId").ok());
                self.workspace.client.can = Capabilities::read(params);
                Ok(Reply::Value(self.workspace.client.can.offer()))
            }
            (Phase::Starting, _) => Err(refusal(ErrorCode::ServerNotInitialized, "`initialize` comes first")),
            (Phase::ShutDown, _) => Err(refusal(ErrorCode::InvalidRequest, "only `exit` can follow `shutdown`")),
            (_, "initialize") => Err(refusal(ErrorCode::InvalidRequest, "the server is initialized already")),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.workspace = Workspace::default();
                self.has_news = false;
                Ok(Reply::Value(Value::Null))
            }
            _ => {
                self.reread(options);
                match REQUESTS.iter().find(|(name, _)| *name == method) {
                    Some((_, Handler::Plain(answer))) => answer(&self.workspace, params).map(Reply::Value),
                    Some((_, Handler::General(reply))) => reply(&self.workspace, params),
                    None => Err(refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
                }
            }
        }
    }

    /// No answer may rest on an old text of a closed file: an edit for that would corrupt it.
    fn reread(&mut self, options: &Options) {
        self.workspace.check_disk(Check::Contents);
        self.has_news |= self.workspace.refresh(options);
    }

    fn reply(&mut self, id: RequestId, reply: Result<Reply, ResponseError>) -> io::Result<()> {
        let answer = match reply {
            Ok(Reply::Value(value)) => Ok(value),
            Ok(Reply::Later(task)) => {
                self.pending.push(id, task);
                return Ok(());
            }
            Ok(Reply::Story { name, text }) => {
                self.show_story(&name, &text)?;
                Ok(text.into())
            }
            Ok(Reply::Edit(edit)) => {
                self.ask("workspace/applyEdit", json!({"edit": edit}))?;
                Ok(Value::Null)
            }
            Err(error) => Err(error),
        };
        send(Response { id, response_result: answer })
    }

    /// Editors show nothing of a command's result, and most cut a message to its first line.
    fn show_story(&mut self, name: &str, text: &str) -> io::Result<()> {
        let Ok(path) = self.workspace.copies.write(name, "txt", &format!("{text}\n")) else {
            return tell("window/showMessage", INFORMATION, text);
        };
        let message = format!("The story is in {}\n{text}", path.display());
        if !self.workspace.client.can.shows_documents {
            return tell("window/showMessage", INFORMATION, &message);
        }
        let id = self.ask("window/showDocument", json!({"uri": uri_of(&path), "takeFocus": true}))?;
        self.showing = Some((id, message));
        Ok(())
    }

    fn ask(&mut self, method: &str, params: Value) -> io::Result<RequestId> {
        self.asked = self.asked.wrapping_add(1);
        send(Request { id: self.asked.into(), method: method.into(), params })?;
        Ok(self.asked.into())
    }

    fn notice(&mut self, Notification { method, params }: &Notification) -> io::Result<()> {
        let outcome = match method.as_str() {
            _ if self.phase != Phase::Serving => Ok(()),
            "initialized" => return self.register_watchers(),
            "textDocument/didOpen" => self.workspace.open(params),
            "textDocument/didChange" => self.workspace.change(params),
            "textDocument/didSave" => self.workspace.save(params),
            "textDocument/didClose" => self.workspace.close(params),
            "workspace/didChangeWatchedFiles" => {
                self.workspace.check_disk(Check::Contents);
                Ok(())
            }
            "$/cancelRequest" => {
                let id = parameter::<RequestId>(params, "/id").ok();
                return self.give_up(ErrorCode::RequestCanceled, |own, _| Some(own) == id.as_ref());
            }
            _ => Ok(()),
        };
        log_failure(method, outcome)
    }

    fn register_watchers(&mut self) -> io::Result<()> {
        if !self.workspace.client.can.watches_files {
            return Ok(());
        }
        let watchers = ["**/*.als", "**/*.ALS", "**/*.md"].map(|pattern| json!({"globPattern": pattern}));
        let method = "workspace/didChangeWatchedFiles";
        let registration = json!({"id": "models", "method": method, "registerOptions": {"watchers": watchers}});
        self.ask("client/registerCapability", json!({"registrations": [registration]})).map(drop)
    }

    fn give_up(&mut self, code: ErrorCode, is_meant: impl Fn(&RequestId, &str) -> bool) -> io::Result<()> {
        refuse_all(self.pending.cancel(is_meant), code)
    }

    /// Reads what has changed, collects results, starts the work that is due, and tells the client.
    fn catch_up(&mut self, options: &Options) -> io::Result<()> {
        self.has_news |= self.workspace.refresh(options);
        let mut is_job_ending = false;
        while let Ok(wake) = self.jobs.wakes.try_recv() {
            self.jobs.note(wake);
            is_job_ending = true;
        }
        if is_job_ending {
            self.reread(options);
        }
        let outdated = self.pending.cancel(|_, fingerprint| !self.workspace.is_current(fingerprint));
        refuse_all(outdated, ErrorCode::ContentModified)?;
        while let Some((id, reply)) = self.pending.next_outcome(&mut self.jobs) {
            self.reply(id, reply)?;
        }
        self.advance_runs(options)?;
        if std::mem::take(&mut self.has_news) { self.publish(options) } else { Ok(()) }
    }

    fn advance_runs(&mut self, options: &Options) -> io::Result<()> {
        let mut runs = Vec::new();
        for (path, project) in &mut self.workspace.projects {
            if let Some(run) = &mut project.run {
                self.has_news |= run.collect(&project.model.sources, options);
                if let Some(evidence) = &run.evidence {
                    self.workspace.earlier.insert(path.clone(), evidence.as_earlier());
                }
                runs.push((run, &project.request));
            }
        }
        turns::share_searches(&mut runs, options, &mut self.jobs);
        turns::share_tests(&mut runs, options)
            .or_else(|error| tell("window/showMessage", ERROR, &format!("the tests cannot be started: {error}")))
    }

    fn publish(&mut self, options: &Options) -> io::Result<()> {
        let client = &self.workspace.client;
        let old = std::mem::replace(&mut self.published, marks::all(&self.workspace, options));
        let cleared = old.keys().filter(|uri| !self.published.contains_key(*uri)).map(|uri| (uri, &[][..]));
        let changed = self.published.iter().filter(|(uri, marks)| old.get(*uri) != Some(marks));
        for (uri, marks) in changed.map(|(uri, marks)| (uri, &marks[..])).chain(cleared) {
            let mut params = json!({"uri": uri, "diagnostics": marks});
            if let Some(version) = client.version(uri).filter(|_| client.can.versioned_marks) {
                params["version"] = version.into();
            }
            send(Notification { method: "textDocument/publishDiagnostics".into(), params })?;
        }
        if client.can.shows_pages {
            send(Notification { method: page::CHANGED.into(), params: json!({}) })?;
        }
        if client.can.refreshes_lenses {
            self.ask("workspace/codeLens/refresh", Value::Null)?;
        }
        Ok(())
    }
}

fn refuse_all(requests: Vec<RequestId>, code: ErrorCode) -> io::Result<()> {
    for id in requests {
        send(Response { id, response_result: Err(refusal(code, "the answer is no longer needed")) })?;
    }
    Ok(())
}

/// A notification has no reply to carry its error.
fn log_failure(what: &str, outcome: Result<(), ResponseError>) -> io::Result<()> {
    outcome.or_else(|error| tell("window/logMessage", ERROR, &format!("{what}: {}", error.message)))
}

fn tell(method: &str, kind: u8, message: &str) -> io::Result<()> {
    send(Notification { method: method.into(), params: json!({"type": kind, "message": message}) })
}

#[cfg(unix)]
fn is_alive(process: i32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    Pid::from_raw(process.max(0)).is_some_and(|process| test_kill_process(process) != Err(rustix::io::Errno::SRCH))
}

/// Here the server only ends when its input does.
#[cfg(not(unix))]
fn is_alive(_: i32) -> bool {
    false
}
