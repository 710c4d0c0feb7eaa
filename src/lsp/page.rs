//! The story and the pictures of one test as HTML, for an editor that can show a page beside the text.
//!
//! Such an editor says `showsPages` in its `initializationOptions`. It is then told [`CHANGED`] whenever a page may
//! have changed, and asks for one with [`REQUEST`] and the argument of a lens.

use lsp_server::{ErrorCode, ResponseError};
use serde_json::{Map, Value, json};

use super::pending::Task;
use super::project::Project;
use super::workspace::Workspace;
use super::{Reply, parameter, refusal};
use crate::picture::{self, Chapter, Remark, Report, ThemeFile, page};
use crate::source::Span;
use crate::suite::Suite;

pub const REQUEST: &str = "assay/page";
pub const CHANGED: &str = "assay/changed";

/// Answers with the `html` and the `files` that it links to, or with a `note` that says why there is no page now.
pub fn page(workspace: &Workspace, params: &Value) -> Result<Reply, ResponseError> {
    let note = |text: &str| Ok(Reply::Value(json!({"note": text})));
    let name: &str = parameter(params, "/name")?;
    let Ok((project, _)) = workspace.file(params) else { return note("The model has been closed.") };
    let Some((run, evidence)) = project.run.as_ref().zip(project.evidence().cloned()) else {
        return note(why_untested(project));
    };
    let Some(test) = find_test(&evidence.suite, name, parameter(params, "/test")?) else {
        return note("The model no longer has this command.");
    };
    if evidence.verdict(test).is_none() {
        return note(RUNNING);
    }
    // What is found about a failure would be out of place on the page of a test that passes.
    let is_about_test = evidence.passes(test) == Some(false) || evidence.failing().next().is_none();
    let ranked_by = run.ranked_by.clone().filter(|_| is_about_test);
    let sources = &evidence.suite.model.sources;
    let uris = sources.iter().filter_map(|(file, _)| {
        let (uri, _) = workspace.client.place(sources, Span::new(file, 0..0))?;
        Some((file.0.to_string(), uri.into()))
    });
    let files: Map<String, Value> = uris.collect();
    Ok(Reply::Later(Task::new(&project.fingerprint, move |cancel| {
        let theme = ThemeFile::read(&evidence.suite.model, None).outcome;
        let options = picture::Options { theme: theme.clone().unwrap_or_default().0, ..Default::default() };
        let mut chapter = Chapter::of_test(&evidence, test, None, &options, &evidence.suite.settings.budget(cancel))
            .map_err(|stop| refusal(ErrorCode::RequestFailed, stop.to_string()))?;
        if evidence.passes(test) == Some(true) && evidence.instance(test).is_none() {
            chapter.cause = Some(Remark { span: None, text: "The test passes. This is why there is none:".to_owned() });
        }
        let mut report = Report::new(&evidence, vec![chapter]);
        if let Some(method) = ranked_by {
            report = report.with_findings(&evidence, &method);
        }
        if let Err(error) = theme {
            report.causes.push(Remark { span: None, text: format!("The theme is not used: {}.", error.message) });
        }
        Ok(Reply::Value(json!({"html": page::write(&report), "files": files})))
    })))
}

const RUNNING: &str = "The tests are running…";

fn why_untested(project: &Project) -> &'static str {
    if project.has_errors {
        "The model has errors."
    } else if project.model.commands.is_empty() {
        "The model has no command."
    } else if project.run.is_none() {
        "The model has changed. Save it to run its tests."
    } else {
        RUNNING
    }
}

/// Commands may have come or gone since the lens was made, so it is the nearest of that name.
fn find_test(suite: &Suite, name: &str, index: usize) -> Option<usize> {
    (0..suite.tests.len()).filter(|&test| suite.tests[test].name == name).min_by_key(|test| test.abs_diff(index))
}
