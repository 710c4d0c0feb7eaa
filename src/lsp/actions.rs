//! Quick fixes for errors, hints, failing tests and surprises. The client makes the edits.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lsp_server::ResponseError;
use serde_json::{Value, json};

use super::client::{Client, Origin};
use super::commands::{apply_command, explain_command};
use super::pending::Task;
use super::positions::Range;
use super::project::Project;
use super::workspace::Workspace;
use super::{Reply, parameter};
use crate::generate::TestNames;
use crate::logic::Budget;
use crate::model::Rejection;
use crate::repair::Fix;
use crate::review::{forbid, review};
use crate::search::Subject;
use crate::source::{Edit, FileId, Sources, Span, instruction, printable};
use crate::typos::suggestions;

/// For all the errors of one request, since a menu is waiting.
const PATIENCE: Duration = Duration::from_secs(2);

/// The `CodeActionTriggerKind` of a request that the user did not make.
const AUTOMATIC: u8 = 2;
/// Of the whole model, and on one menu.
const MOST_SURPRISES: usize = 20;
const MOST_SURPRISES_HERE: usize = 4;

/// The code actions of one request, in the form that the client takes.
struct Menu {
    client: Client,
    fingerprint: String,
    file: FileId,
    lines: Range,
    actions: Vec<Value>,
    edits: Vec<Value>,
}

impl Menu {
    fn is_here(&self, sources: &Sources, span: Span) -> bool {
        span.file == self.file && self.client.range(sources, span).shares_a_line_with(self.lines)
    }

    fn add_fix(&mut self, sources: &Sources, edits: &[Edit], purpose: &str, is_confident: bool) {
        let sureness = if is_confident { "Fix" } else { "Guess" };
        self.add_edit(sources, edits, &format!("{sureness}: {}{purpose}", instruction(sources, edits)), is_confident);
    }

    /// An edit that is on the menu already is left out.
    fn add_edit(&mut self, sources: &Sources, edits: &[Edit], title: &str, is_confident: bool) {
        let edit = self.client.edit(edits.iter().map(|edit| (sources, edit)));
        if self.edits.contains(&edit) {
            return;
        }
        self.edits.push(edit.clone());
        let title = printable(title).into_owned();
        let can = &self.client.can;
        if can.action_literals {
            let mut action = json!({"title": title, "kind": "quickfix", "edit": edit});
            if can.preferred_actions {
                action["isPreferred"] = is_confident.into();
            }
            self.actions.push(action);
        } else if can.applies_edits {
            self.actions.push(apply_command(&self.fingerprint, edit, &title));
        }
    }

    fn add_command(&mut self, command: Value) {
        let literal = json!({"title": command["title"], "command": command});
        self.actions.push(if self.client.can.action_literals { literal } else { command });
    }
}

/// Those for whatever is marked on the lines of the request.
pub fn actions(workspace: &Workspace, params: &Value) -> Result<Reply, ResponseError> {
    let (project, file) = workspace.file(params)?;
    let lines: Range = parameter(params, "/range")?;
    let only: Option<Vec<&str>> = parameter(params, "/context/only")?;
    // The empty kind takes in every other.
    let wants = |kind: &str| only.as_ref().is_none_or(|only| only.contains(&kind) || only.contains(&""));
    if !wants("quickfix") || project.origin == Origin::Copy {
        return Ok(Reply::Value(json!([])));
    }
    let client = workspace.client.clone();
    let fingerprint = project.fingerprint.clone();
    let mut menu = Menu { client, fingerprint, file, lines, actions: Vec::new(), edits: Vec::new() };
    if let Some(rejection) = project.rejection.clone() {
        return Ok(for_errors(menu, project, rejection));
    }
    let failing = add_fixes_for_tests(&mut menu, project);
    if let Some(evidence) = project.evidence().filter(|_| wants("")) {
        for test in failing {
            let title = format!("Explain why {} fails", evidence.name(&[test]));
            menu.add_command(explain_command(&workspace.client, project, file, test, &title));
        }
    }
    // An editor also asks whenever the cursor moves, and a review is too much work and too much noise for that.
    let is_asked_for = parameter::<Option<u8>>(params, "/context/triggerKind")? != Some(AUTOMATIC);
    Ok(if is_asked_for { with_surprises(menu, project) } else { Reply::Value(menu.actions.into()) })
}

/// Adds, for each surprise about the menu's lines, the edit that forbids it and the test that accepts it.
fn with_surprises(mut menu: Menu, project: &Project) -> Reply {
    let Some(evidence) = project.evidence().filter(|evidence| evidence.failing().next().is_none()).cloned() else {
        return Reply::Value(menu.actions.into());
    };
    Reply::Later(Task::new(&project.fingerprint, move |cancel| {
        let suite = &evidence.suite;
        let model = &*suite.model;
        let patient = || Budget { deadline: Instant::now().checked_add(PATIENCE), ..suite.settings.budget(cancel) };
        let mut surprises = review(suite, MOST_SURPRISES, &patient()).unwrap_or_default().surprises;
        let budget = patient();
        surprises.retain(|surprise| menu.is_here(&model.sources, surprise.span));
        for surprise in surprises.iter().take(MOST_SURPRISES_HERE) {
            let message = surprise.message();
            if let Ok(Some(prohibition)) = forbid(&evidence, surprise, &budget) {
                let title = format!("Forbid: {message} ({})", prohibition.summary());
                menu.add_edit(&model.sources, &prohibition.edits, &title, false);
            }
            let test = surprise.script.test(&TestNames::new(model).fresh(), true);
            let file = model.files[0].id;
            // The code of a Markdown file ends before its last fence.
            let end = model.sources[file].code().trim_end().len();
            let edit = Edit { span: Span::new(file, end..end), replacement: format!("\n\n{}", test.trim_end()) };
            menu.add_edit(&model.sources, &[edit], &format!("That is fine, keep it as a test: {message}"), false);
        }
        Ok(Reply::Value(menu.actions.into()))
    }))
}

fn for_errors(mut menu: Menu, project: &Project, rejection: Arc<Rejection>) -> Reply {
    let is_here = |error: &usize| rejection.errors[*error].span.is_some_and(|at| menu.is_here(&rejection.sources, at));
    let errors: Vec<usize> = (0..rejection.errors.len()).filter(is_here).collect();
    if errors.is_empty() {
        return Reply::Value(json!([]));
    }
    let settings = project.request.settings.clone();
    Reply::Later(Task::new(&project.fingerprint, move |cancel| {
        let budget = Budget { deadline: Instant::now().checked_add(PATIENCE), ..settings.budget(cancel) };
        for error in errors {
            for fix in suggestions(&rejection, error, &settings, &budget).unwrap_or_default() {
                let purpose = format!(" ({})", fix.reasons.join("; "));
                menu.add_fix(&rejection.sources, &fix.edits, &purpose, fix.is_confident);
            }
        }
        Ok(Reply::Value(menu.actions.into()))
    }))
}

/// A menu has no room for a fix's remarks, but must not hide what speaks against it.
fn effect(fix: &Fix) -> &str {
    if fix.subject == Subject::Assertion {
        return "changes what a test says, and not the model";
    }
    let doubt = fix.remarks.iter().find_map(|remark| remark.strip_prefix("but "));
    doubt.unwrap_or("every test then passes")
}

/// Returns the failing tests on the menu's lines.
fn add_fixes_for_tests(menu: &mut Menu, project: &Project) -> Vec<usize> {
    let Some((run, evidence)) = project.run.as_ref().zip(project.evidence()) else { return Vec::new() };
    let model = &evidence.suite.model;
    let is_here = |span: Span| menu.is_here(&model.sources, span);
    let is_at = |node| is_here(model.ast[node].span);
    let failing = Vec::from_iter(evidence.failing().filter(|&test| is_at(evidence.suite.command(test).node)));
    let is_marked = !failing.is_empty() || run.suspects.iter().any(|suspect| is_at(suspect.node));
    let fixes =
        Vec::from_iter(run.fixes.iter().filter(|fix| is_marked || fix.edits.iter().any(|edit| is_here(edit.span))));
    let hints = evidence.hints.iter().filter(|hint| !hint.edits.is_empty());
    let hints =
        Vec::from_iter(hints.filter(|hint| is_here(hint.span) || hint.tests.iter().any(|test| failing.contains(test))));
    let line = |edits: &[Edit]| edits.first().map_or(0, |edit| model.sources.position(edit.span).line);
    for fix in fixes {
        let purpose = format!(" on line {} ({})", line(&fix.edits), effect(fix));
        menu.add_fix(&model.sources, &fix.edits, &purpose, fix.is_confident);
    }
    for hint in hints {
        let purpose = format!(" on line {} (mends {})", line(&hint.edits), evidence.name(&hint.tests));
        // A hint's edit is known to mend its own tests, and no more.
        menu.add_fix(&model.sources, &hint.edits, &purpose, false);
    }
    failing
}
