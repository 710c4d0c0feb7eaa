//! What a lens or a code action asks the server to do.

use lsp_server::{ErrorCode, ResponseError};
use serde_json::{Value, json};

use super::client::Client;
use super::pending::Task;
use super::project::Project;
use super::workspace::Workspace;
use super::{Reply, parameter, refusal};
use crate::inspect::{Explanation, explain};
use crate::source::{FileId, printable};

pub const EXPLAIN: &str = "assay.explain";
pub const APPLY: &str = "assay.apply";

pub fn explain_command(client: &Client, project: &Project, file: FileId, test: usize, title: &str) -> Value {
    let uri = client.uri(project.model.sources[file].path());
    let name = project.evidence().map(|evidence| &*evidence.suite.tests[test].name);
    let argument = json!({"textDocument": {"uri": uri}, "test": test, "name": name});
    json!({"title": printable(title), "command": EXPLAIN, "arguments": [argument]})
}

/// A quick fix, for a client whose code actions cannot carry an edit.
pub fn apply_command(fingerprint: &str, edit: Value, title: &str) -> Value {
    json!({"title": title, "command": APPLY, "arguments": [{"fingerprint": fingerprint, "edit": edit}]})
}

pub fn execute(workspace: &Workspace, params: &Value) -> Result<Reply, ResponseError> {
    match parameter(params, "/command")? {
        EXPLAIN => story(workspace, &params["arguments"][0]),
        APPLY => apply(workspace, &params["arguments"][0]),
        _ => Err(refusal(ErrorCode::InvalidParams, format!("the commands are `{EXPLAIN}` and `{APPLY}`"))),
    }
}

fn apply(workspace: &Workspace, argument: &Value) -> Result<Reply, ResponseError> {
    if !workspace.is_current(parameter(argument, "/fingerprint")?) {
        return Err(refusal(ErrorCode::RequestFailed, "the model has changed since this fix was offered"));
    }
    Ok(Reply::Edit(argument["edit"].clone()))
}

/// What happens in a test's instance, or what forbids one, as text.
fn story(workspace: &Workspace, argument: &Value) -> Result<Reply, ResponseError> {
    let (project, _) = workspace.file(argument)?;
    let test: usize = parameter(argument, "/test")?;
    let name: String = parameter(argument, "/name")?;
    let evidence = project.evidence().filter(|known| known.suite.tests.get(test).is_some_and(|own| *own.name == name));
    let Some(evidence) = evidence.cloned() else {
        return Err(refusal(ErrorCode::RequestFailed, "the model has changed; save it to run its tests"));
    };
    Ok(Reply::Later(Task::new(&project.fingerprint, move |cancel| {
        let passages = match explain(&evidence, test, None, &evidence.suite.settings.budget(cancel)) {
            Ok(Explanation::Story(story)) => story.passages(),
            Ok(Explanation::Obstacle(obstacle)) => obstacle.passages(&evidence.suite.model),
            Err(stop) => return Err(refusal(ErrorCode::RequestFailed, format!("it cannot be explained: {stop}"))),
        };
        let rows = passages.into_iter().map(|passage| String::from_iter(passage.row.into_iter().map(|cell| cell.0)));
        let lines = Vec::from_iter(std::iter::once(evidence.name(&[test])).chain(rows));
        Ok(Reply::Story { name, text: printable(&lines.join("\n")).into_owned() })
    })))
}
