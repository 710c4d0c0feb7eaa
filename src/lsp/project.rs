//! One model with its modules and tests, as it stands in the editor.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::client::{Client, Origin};
use super::disk::Snapshot;
use super::run::Run;
use super::workspace::Texts;
use crate::locate::Evidence;
use crate::model::{Model, Rejection, Role};
use crate::session::Request;
use crate::source::limits::MAX_FILE_BYTES;
use crate::source::{Diagnostic, FileId, Sources, Span};

pub struct Project {
    pub request: Request,
    pub origin: Origin,
    /// If it has errors, the part that could be read.
    pub model: Arc<Model>,
    pub has_errors: bool,
    /// The errors that a quick fix could mend.
    pub rejection: Option<Arc<Rejection>>,
    /// The errors, or else the warnings.
    pub diagnostics: Vec<Diagnostic>,
    pub disk: Snapshot,
    /// The same for any two readings of the same texts.
    pub fingerprint: String,
    /// Present while the editor shows what is saved. Dropping it cancels its work.
    pub run: Option<Run>,
}

/// `m.tests.als` belongs to `m.als` or `m.md`.
pub fn owners_of(path: &Path) -> Vec<PathBuf> {
    let Some(stem) = path.to_str().and_then(|path| path.strip_suffix(".tests.als")) else { return Vec::new() };
    vec![format!("{stem}.als").into(), format!("{stem}.md").into()]
}

impl Project {
    /// The `texts` take the place of the files on disk.
    pub fn read(request: Request, client: &Client, texts: &Texts) -> Project {
        let (model, mut rejection) = compile(&request, client, texts);
        let mut diagnostics = rejection.as_ref().map_or_else(|| model.warnings(), |rejection| rejection.errors.clone());
        let mut has_errors = rejection.is_some();
        if let Some(error) = size_error(&model.sources, client, texts) {
            has_errors = true;
            diagnostics = vec![error];
            rejection = None;
        }

        let inputs = &request.inputs;
        let mut others = owners_of(&inputs.model);
        others.extend([inputs.model.clone(), inputs.tests_beside()]);
        others.extend(inputs.tests.iter().chain(&model.sources.sought).cloned());
        let disk = Snapshot::take(&model.sources, others);

        let origin = client.documents.get(&inputs.model).map_or(Origin::File, |document| document.origin);
        let mut own_files = model.files.iter().filter(|file| file.role != Role::Library);
        let is_saved = own_files.all(|file| disk.has_saved(&model.sources[file.id]));
        let can_run = origin == Origin::File && is_saved && !has_errors && !model.commands.is_empty();
        let run = can_run.then(Run::new);
        let fingerprint = fingerprint(&model.sources);
        Project { request, origin, model, has_errors, rejection, diagnostics, disk, fingerprint, run }
    }

    pub fn file(&self, path: &Path) -> Option<FileId> {
        let files = || self.model.sources.iter();
        let spelled_alike = files().find(|(_, file)| file.path() == path);
        spelled_alike.or_else(|| files().find(|(_, file)| Sources::same_file(file.path(), path))).map(|(id, _)| id)
    }

    pub fn evidence(&self) -> Option<&Arc<Evidence>> {
        self.run.as_ref()?.evidence.as_ref()
    }
}

/// The text of a document, unless it is too large.
fn usable<'a>(texts: &'a Texts, path: &Path) -> Option<&'a str> {
    texts.get(path)?.as_deref().filter(|text| text.len() <= MAX_FILE_BYTES)
}

fn compile(request: &Request, client: &Client, texts: &Texts) -> (Arc<Model>, Option<Arc<Rejection>>) {
    let mut buffers = Sources::default();
    for path in texts.keys() {
        buffers.add(path, usable(texts, path).unwrap_or_default());
    }
    loop {
        let (model, rejection) = match Model::compile(buffers.edited(&[]), &request.inputs) {
            Ok(model) => (Arc::new(model), None),
            Err(rejection) => (rejection.partial.clone(), Some(rejection.into())),
        };
        // A file that was read from disk through a link may be open under its other name, with another text.
        let mut is_complete = true;
        for (_, file) in model.sources.iter().filter(|(_, file)| file.on_disk()) {
            let is_new = buffers.iter().all(|(_, buffer)| buffer.path() != file.path());
            if let Some((open, _)) = client.document(file.path()).filter(|_| is_new) {
                buffers.add(file.path(), usable(texts, open).unwrap_or_default());
                is_complete = false;
            }
        }
        if is_complete {
            return (model, rejection);
        }
    }
}

/// A document that is too large was compiled as if it were empty, so any other error would be false.
fn size_error(sources: &Sources, client: &Client, texts: &Texts) -> Option<Diagnostic> {
    let is_too_large = |path: &Path| client.document(path).is_some_and(|(open, _)| usable(texts, open).is_none());
    let (id, file) = sources.iter().find(|(_, file)| is_too_large(file.path()))?;
    let message =
        format!("cannot read {}: it is over the file size limit of {} MiB", file.name(), MAX_FILE_BYTES >> 20);
    Some(Diagnostic::error(Span::new(id, 0..0), message))
}

fn fingerprint(sources: &Sources) -> String {
    let mut hasher = DefaultHasher::new();
    for (_, file) in sources.iter() {
        file.path().hash(&mut hasher);
        file.text().hash(&mut hasher);
    }
    format!("{:016x}", hasher.finish())
}
