//! Messages on standard input and output. The reader of `lsp-server` ends at the first bad one, so this has its own.

use std::io::{self, BufRead, Read, Write};

use crossbeam_channel::{Receiver, unbounded};
use lsp_server::{ErrorCode, Message, ResponseError};
use serde::Deserialize;
use serde_json::{Value, json};

use super::refusal;
use crate::session::spawn;
use crate::source::limits::MAX_FILE_BYTES;

/// Room for the largest file, with its escapes.
const MAX_MESSAGE_BYTES: u64 = 4 * MAX_FILE_BYTES as u64;
const MAX_HEADER_BYTES: u64 = 1 << 10;

/// No editor holds a document this large, so such a length is a mistake and is not waited for.
const MAX_LENGTH: u64 = 4 << 30;

pub enum Incoming {
    Message(Message),
    /// A document was opened or changed, but its text is too large to keep. These are the other parameters.
    TooLarge(Value),
    /// The id to reply to, and what is wrong.
    Invalid(Value, ResponseError),
}

/// The channel closes when standard input does.
pub fn listen() -> io::Result<Receiver<Incoming>> {
    let (sender, messages) = unbounded();
    spawn("input", move || {
        let mut input = io::stdin().lock();
        while let Ok(Some(message)) = read(&mut input)
            && sender.send(message).is_ok()
        {}
    })?;
    Ok(messages)
}

fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let mut length = None;
    let mut has_header = false;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && has_header {
            break;
        }
        has_header |= !line.trim().is_empty();
        // The rest of a message with a wrong length may stand before the next header.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length.filter(|&length| length <= MAX_LENGTH) else {
        return Ok(Some(unreadable(format!("a message needs a Content-Length of at most {MAX_MESSAGE_BYTES}"))));
    };
    let mut body = input.take(length);
    if length > MAX_MESSAGE_BYTES {
        let incoming = skim(&mut body);
        io::copy(&mut body, &mut io::sink())?;
        return Ok(Some(incoming));
    }
    let mut bytes = Vec::new();
    body.read_to_end(&mut bytes)?;
    Ok(Some(parse(&bytes)))
}

fn unreadable(why: String) -> Incoming {
    Incoming::Invalid(Value::Null, refusal(ErrorCode::ParseError, why))
}

fn parse(body: &[u8]) -> Incoming {
    let value: Value = match serde_json::from_slice(body) {
        Ok(value) => value,
        Err(error) => return unreadable(format!("this is not JSON: {error}")),
    };
    let id = value.get("id").cloned();
    let is_object = value.is_object();
    match (serde_json::from_value(value), id) {
        (Ok(message @ (Message::Request(_) | Message::Response(_))), _) | (Ok(message), None) if is_object => {
            Incoming::Message(message)
        }
        (_, id) => invalid(id.unwrap_or_default(), "this is no request, response or notification"),
    }
}

fn invalid(id: Value, why: &str) -> Incoming {
    let id = if id.is_number() || id.is_string() { id } else { Value::Null };
    Incoming::Invalid(id, refusal(ErrorCode::InvalidRequest, why))
}

/// Finds out what a message is about, without keeping the text in it.
fn skim(body: impl Read) -> Incoming {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Outline {
        id: Value,
        method: String,
        params: Params,
    }
    #[derive(Default, Deserialize)]
    #[serde(default, rename_all = "camelCase")]
    struct Params {
        text_document: Document,
    }
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Document {
        uri: Value,
        version: Value,
    }
    let outline: Outline = serde_json::from_reader(io::BufReader::new(body)).unwrap_or_default();
    if !matches!(outline.method.as_str(), "textDocument/didOpen" | "textDocument/didChange") {
        return invalid(outline.id, &format!("a message can have at most {MAX_MESSAGE_BYTES} bytes"));
    }
    let Document { uri, version } = outline.params.text_document;
    Incoming::TooLarge(json!({"textDocument": {"uri": uri, "version": version}}))
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

/// For a message with no id that a [`lsp_server::Response`] could hold.
pub fn send_error(id: &Value, error: &ResponseError) -> io::Result<()> {
    let text = json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string();
    let mut out = io::stdout().lock();
    write!(out, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    out.flush()
}
