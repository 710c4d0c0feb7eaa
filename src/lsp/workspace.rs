//! The documents that are open, and the models that they belong to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_server::{ErrorCode, ResponseError};
use serde_json::Value;

use super::client::{Client, Document, Origin};
use super::copies::Copies;
use super::disk::{self, Check, real_path};
use super::positions::{Position, Range};
use super::project::{Project, owners_of};
use super::uri::{is_file, path_of};
use super::{Options, parameter, refusal};
use crate::hints::Earlier;
use crate::source::{FileId, Sources, Span};

/// The text of each open document. It is absent once a message about it has been too large to read.
pub type Texts = BTreeMap<PathBuf, Option<String>>;

#[derive(Default)]
pub struct Workspace {
    pub client: Client,
    pub copies: Copies,
    texts: Texts,
    /// By the path of the model's own file. Those that are outdated are missing until [`Workspace::refresh`].
    /// For each model, the text that a save is compared with.
    pub earlier: BTreeMap<PathBuf, Earlier>,
    pub projects: BTreeMap<PathBuf, Project>,
    is_outdated: bool,
}

impl Workspace {
    pub fn open(&mut self, params: &Value) -> Result<(), ResponseError> {
        let text = parameter(params, "/textDocument/text")?;
        self.add(params, Some(text))
    }

    /// For a document that was opened or changed by a message that is too large to read.
    pub fn lose_text(&mut self, params: &Value) -> Result<(), ResponseError> {
        self.add(params, None)
    }

    fn add(&mut self, params: &Value, text: Option<String>) -> Result<(), ResponseError> {
        let uri: String = parameter(params, "/textDocument/uri")?;
        let version = parameter(params, "/textDocument/version")?;
        let mut path = self.client.path(&uri);
        let origin = self.origin_of(&uri);
        if !is_file(&uri) && params["textDocument"]["languageId"] == "markdown" {
            path = path_of(&format!("{uri}.md"));
        }
        self.client.documents.insert(path.clone(), Document { uri, version, origin, real_path: real_path(&path) });
        self.outdate(&path);
        self.texts.insert(path, text);
        Ok(())
    }

    fn origin_of(&self, uri: &str) -> Origin {
        if is_file(uri) && !self.copies.includes(&path_of(uri)) {
            Origin::File
        } else if uri.starts_with("untitled:") && !uri.ends_with(".tests.als") {
            Origin::Untitled
        } else {
            Origin::Copy
        }
    }

    pub fn change(&mut self, params: &Value) -> Result<(), ResponseError> {
        #[derive(serde::Deserialize)]
        struct Change {
            range: Option<Range>,
            text: String,
        }
        let path = self.path(params)?;
        let changes: Vec<Change> = parameter(params, "/contentChanges")?;
        let version = parameter(params, "/textDocument/version")?;
        self.client.documents.get_mut(&path).ok_or_else(not_open)?.version = version;
        let known = self.texts.get_mut(&path).ok_or_else(not_open)?;
        for change in changes {
            match (change.range, known.as_mut()) {
                (None, _) => *known = Some(change.text),
                (Some(range), Some(text)) => {
                    let mut sources = Sources::default();
                    let file = sources.add("", text.as_str());
                    let start = self.client.can.encoding.offset(&sources[file], range.start);
                    let end = self.client.can.encoding.offset(&sources[file], range.end);
                    text.replace_range(start..end.max(start), &change.text);
                }
                (Some(_), None) => {}
            }
        }
        self.outdate(&path);
        Ok(())
    }

    pub fn save(&mut self, params: &Value) -> Result<(), ResponseError> {
        let path = self.path(params)?;
        if let Some(lost @ None) = self.texts.get_mut(&path) {
            *lost = disk::read(&path);
            self.outdate(&path);
        }
        self.check_disk(Check::Contents);
        Ok(())
    }

    pub fn close(&mut self, params: &Value) -> Result<(), ResponseError> {
        let path = self.path(params)?;
        self.texts.remove(&path);
        self.client.documents.remove(&path);
        self.outdate(&path);
        Ok(())
    }

    /// Outdates the models of which a file has changed, come or gone.
    pub fn check_disk(&mut self, check: Check) {
        let count = self.projects.len();
        self.projects.retain(|_, project| !project.disk.is_outdated(check));
        self.is_outdated |= self.projects.len() < count;
    }

    fn outdate(&mut self, path: &Path) {
        let real = real_path(path);
        self.projects.retain(|model, project| model != path && !project.disk.includes(&real));
        self.is_outdated = true;
    }

    /// Reads the models that are outdated. Says whether there were any changes.
    pub fn refresh(&mut self, options: &Options) -> bool {
        if !std::mem::take(&mut self.is_outdated) {
            return false;
        }
        let models: BTreeSet<PathBuf> = self.texts.keys().map(|path| self.model_of(path)).collect();
        self.projects.retain(|model, _| models.contains(model));
        self.earlier.retain(|model, _| models.contains(model));
        for model in models {
            if self.projects.contains_key(&model) {
                continue;
            }
            let mut request = (options.request)(&model);
            request.earlier = self.earlier.get(&model).cloned();
            let beside = request.inputs.tests_beside();
            if request.inputs.tests.is_empty() && self.texts.contains_key(&beside) {
                request.inputs.tests.push(beside);
            }
            self.projects.insert(model, Project::read(request, &self.client, &self.texts));
        }
        true
    }

    /// A file that belongs to no other is a model of its own.
    fn model_of(&self, path: &Path) -> PathBuf {
        let exists = |model: &PathBuf| self.texts.contains_key(model) || model.is_file();
        owners_of(path).into_iter().find(exists).unwrap_or_else(|| path.to_owned())
    }

    /// Whether a model still has the text that gave it this [`Project::fingerprint`].
    pub fn is_current(&self, fingerprint: &str) -> bool {
        self.projects.values().any(|project| project.fingerprint == fingerprint)
    }

    /// The document that a message is about.
    fn path(&self, params: &Value) -> Result<PathBuf, ResponseError> {
        parameter(params, "/textDocument/uri").map(|uri| self.client.path(uri))
    }

    /// The document that a request is about, in its model.
    pub fn file(&self, params: &Value) -> Result<(&Project, FileId), ResponseError> {
        let path = self.path(params)?;
        let project = self.projects.get(&self.model_of(&path)).filter(|_| self.texts.contains_key(&path));
        project.and_then(|project| Some((project, project.file(&path)?))).ok_or_else(not_open)
    }

    /// The position that a request is about, as an empty span.
    pub fn cursor(&self, params: &Value) -> Result<(&Project, Span), ResponseError> {
        let (project, file) = self.file(params)?;
        let position: Position = parameter(params, "/position")?;
        let offset = self.client.can.encoding.offset(&project.model.sources[file], position);
        Ok((project, Span::new(file, offset..offset)))
    }
}

fn not_open() -> ResponseError {
    refusal(ErrorCode::InvalidParams, "this document is not open")
}
