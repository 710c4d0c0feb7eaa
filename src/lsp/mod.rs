//! The language server: what the other layers know about a model, as an editor asks for it. It never writes a user's file.

mod actions;
mod capabilities;
mod client;
mod commands;
mod completion;
mod copies;
mod disk;
mod hover;
mod lenses;
mod marks;
mod navigation;
mod outline;
mod page;
mod pending;
mod positions;
mod project;
mod run;
mod server;
mod transport;
mod turns;
mod uri;
mod workspace;

use std::path::Path;
use std::time::Duration;

use lsp_server::{ErrorCode, ResponseError};
use serde_json::Value;

use crate::locate::Method;
use crate::session::Request;

pub use server::serve;

/// What the command line and the configuration say.
pub struct Options<'a> {
    /// How to read and test the model at a path.
    pub request: &'a dyn Fn(&Path) -> Request,
    pub method: Method,
    /// For one search for fixes.
    pub budget: Duration,
    /// The editor's process.
    pub editor: Option<i32>,
}

type Answer = Result<Value, ResponseError>;

/// What a request leads to.
enum Reply {
    Value(Value),
    Later(pending::Task),
    /// To be shown as a document.
    Story {
        name: String,
        text: String,
    },
    /// A `WorkspaceEdit` that the client is to make.
    Edit(Value),
}

fn refusal(code: ErrorCode, message: impl AsRef<str>) -> ResponseError {
    ResponseError { code: code as i32, message: crate::source::printable(message.as_ref()).into_owned(), data: None }
}

/// A member of a message's parameters, by its JSON pointer.
fn parameter<'a, T: serde::Deserialize<'a>>(params: &'a Value, pointer: &str) -> Result<T, ResponseError> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| refusal(ErrorCode::InvalidParams, format!("{pointer}: {error}")))
}
