//! Places and edits, as the client names them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::capabilities::Capabilities;
use super::disk::real_path;
use super::positions::Range;
use super::uri::{path_of, uri_of};
use crate::source::{Edit, Sources, Span};

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    File,
    /// New text, which has no folder yet.
    Untitled,
    /// Text to be read only, away from the files that it needs: an old version from `git:`, or a built-in module.
    Copy,
}

/// An open document, apart from its text.
#[derive(Clone)]
pub struct Document {
    /// As the client spells it.
    pub uri: String,
    pub version: Option<i64>,
    pub origin: Origin,
    /// Its path with links followed.
    pub real_path: PathBuf,
}

/// A job can take a copy to its thread.
#[derive(Clone, Default)]
pub struct Client {
    pub can: Capabilities,
    pub documents: BTreeMap<PathBuf, Document>,
}

impl Client {
    pub fn path(&self, uri: &str) -> PathBuf {
        let open = self.documents.iter().find(|(_, document)| document.uri == uri);
        open.map_or_else(|| path_of(uri), |(path, _)| path.clone())
    }

    /// The open document that a path leads to, even through a link, with the path that it was opened by.
    pub fn document(&self, path: &Path) -> Option<(&PathBuf, &Document)> {
        self.documents.get_key_value(path).or_else(|| {
            let real = real_path(path);
            self.documents.iter().find(|(_, document)| document.real_path == real)
        })
    }

    pub fn uri(&self, path: &Path) -> String {
        self.document(path).map_or_else(|| uri_of(path), |(_, document)| document.uri.clone())
    }

    pub fn version(&self, uri: &str) -> Option<i64> {
        self.documents.get(&self.path(uri))?.version
    }

    pub fn range(&self, sources: &Sources, span: Span) -> Range {
        self.can.encoding.range(sources, span)
    }

    /// `None` in the built-in library.
    pub fn place(&self, sources: &Sources, span: Span) -> Option<(String, Range)> {
        let file = &sources[span.file];
        let is_reachable = file.on_disk() || self.document(file.path()).is_some();
        is_reachable.then(|| (self.uri(file.path()), self.range(sources, span)))
    }

    /// A `WorkspaceEdit`. An edit that several models share is made once.
    pub fn edit<'a>(&self, edits: impl IntoIterator<Item = (&'a Sources, &'a Edit)>) -> Value {
        let mut files = BTreeMap::<String, Vec<Value>>::new();
        // A closed file that two models reach by different links must still have one name.
        let mut uris = BTreeMap::<PathBuf, String>::new();
        for (sources, edit) in edits {
            let file = &sources[edit.span.file];
            let Some((mut uri, range)) = self.place(sources, edit.span) else { continue };
            if file.on_disk() {
                uri = uris.entry(real_path(file.path())).or_insert(uri).clone();
            }
            let edit = json!({"range": range, "newText": file.with_own_line_ends(&edit.replacement)});
            let known = files.entry(uri).or_default();
            if !known.contains(&edit) {
                known.push(edit);
            }
        }
        if !self.can.versioned_edits {
            return json!({"changes": files});
        }
        let changes = files.iter().map(|(uri, edits)| {
            let document = json!({"uri": uri, "version": self.version(uri)});
            json!({"textDocument": document, "edits": edits})
        });
        json!({"documentChanges": Vec::from_iter(changes)})
    }
}
