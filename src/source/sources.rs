//! The files of one model.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file::{STANDARD_INPUT, display_name};
use super::limits::MAX_FILE_BYTES;
use super::{Diagnostic, Edit, FileId, Position, SourceFile, Span, encoding};

/// Cheap to clone: the texts are shared.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<SourceFile>>,
    /// Files without an id yet, which `load` prefers to the disk.
    remembered: Vec<Arc<SourceFile>>,
    /// Where modules and tests were looked for. A file that appears there may change the model.
    pub sought: Vec<PathBuf>,
}

impl Sources {
    /// Adds text that has no file on disk. `load` and `exists` know it by `path` from then on.
    pub fn add(&mut self, path: impl Into<PathBuf>, text: impl Into<String>) -> FileId {
        self.push(Arc::new(SourceFile::new(path.into(), text.into(), None)))
    }

    /// Reads a file, or standard input for `-`. A file that is here already keeps its id.
    pub fn load(&mut self, path: &Path) -> Result<FileId, Diagnostic> {
        if let Some(index) = find(&self.files, path) {
            return Ok(FileId(index as u32));
        }
        let file = match find(&self.remembered, path) {
            Some(index) => Arc::clone(&self.remembered[index]),
            None => Arc::new(read(path)?),
        };
        Ok(self.push(file))
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.files.iter().chain(&self.remembered).any(|file| file.path() == path) || path.is_file()
    }

    /// Whether two paths lead to one file, through links and `..`.
    pub fn same_file(a: &Path, b: &Path) -> bool {
        a == b || fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
    }

    /// The folder `levels` above that of a file, once symbolic links are followed. It is spelled like the file's own
    /// path where that leads to the same place.
    pub fn folder_above(&self, file: FileId, levels: usize) -> PathBuf {
        let above = |path: &Path| {
            let mut folder = path.parent().unwrap_or(Path::new("")).to_owned();
            for _ in 0..levels {
                if folder.file_name().is_some() {
                    folder.pop();
                } else {
                    folder.push("..");
                }
            }
            folder
        };
        let (path, spelled) = (self[file].path(), above(self[file].path()));
        let real = self[file].on_disk().then(|| fs::canonicalize(path).ok()).flatten().map(|real| above(&real));
        match real.filter(|real| !Sources::same_file(real, &Path::new(".").join(&spelled))) {
            Some(real) => {
                let here = fs::canonicalize(".").ok().filter(|_| path.is_relative());
                here.and_then(|here| real.strip_prefix(here).ok()).unwrap_or(&real).to_owned()
            }
            None => spelled,
        }
    }

    /// Sources with no ids, in which every file known here loads from memory with the edits applied.
    pub fn edited(&self, edits: &[Edit]) -> Sources {
        let changed = self.files.iter().zip(0..).map(|(file, id)| match self.edited_text(FileId(id), edits) {
            Some(text) => Arc::new(SourceFile::new(file.path().to_owned(), text, file.encoding)),
            None => Arc::clone(file),
        });
        Sources { remembered: changed.chain(self.remembered.iter().cloned()).collect(), ..Sources::default() }
    }

    /// Like [`edited`](Self::edited), but the text stays and only the parser sees a change: each span is blank, or
    /// an empty pair of braces where its flag says so.
    pub fn masked(&self, masks: &[(Span, bool)]) -> Sources {
        let mut sources = self.edited(&[]);
        for (id, file) in self.iter().filter(|(id, _)| masks.iter().any(|(span, _)| span.file == *id)) {
            let mut code = file.code().to_owned();
            for &(span, braces) in masks.iter().filter(|(span, _)| span.file == id) {
                let blank = " ".repeat(span.range().len() - if braces { 2 } else { 0 });
                code.replace_range(span.range(), &if braces { format!("{{{blank}}}") } else { blank });
            }
            let mut file = SourceFile::new(file.path().to_owned(), file.text().to_owned(), file.encoding);
            file.masked_code = Some(code);
            sources.remembered[id.0 as usize] = Arc::new(file);
        }
        sources
    }

    /// The same files under the same ids, with nothing hidden from the parser.
    pub fn unmasked(&self) -> Sources {
        let plain = |file: &Arc<SourceFile>| match file.masked_code {
            Some(_) => Arc::new(SourceFile::new(file.path().to_owned(), file.text().to_owned(), file.encoding)),
            None => Arc::clone(file),
        };
        let [files, remembered] = [&self.files, &self.remembered].map(|files| files.iter().map(plain).collect());
        Sources { files, remembered, sought: self.sought.clone() }
    }

    /// The text of a file after those of the edits that concern it; `None` if none does.
    pub fn edited_text(&self, file: FileId, edits: &[Edit]) -> Option<String> {
        let own: Vec<&Edit> = edits.iter().filter(|edit| edit.span.file == file).collect();
        (!own.is_empty()).then(|| self[file].with_edits(own))
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        self.files.iter().zip(0..).map(|(file, id)| (FileId(id), &**file))
    }

    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text()[span.range()]
    }

    /// The stretch that takes in a span and an edit of its file, without the edit and with it.
    pub fn before_and_after(&self, span: Span, edit: &Edit) -> (&str, String) {
        let (start, end) = (span.start.min(edit.span.start) as usize, span.end.max(edit.span.end) as usize);
        let text = self[span.file].text();
        (
            &text[start..end],
            [&text[start..edit.span.start as usize], &edit.replacement, &text[edit.span.end as usize..end]].concat(),
        )
    }

    /// Where the span starts.
    pub fn position(&self, span: Span) -> Position {
        self[span.file].position(span.start as usize)
    }

    /// A line, counted from 1, without its line end.
    pub fn line(&self, file: FileId, number: usize) -> Span {
        Span::new(file, self[file].line(number))
    }

    fn push(&mut self, file: Arc<SourceFile>) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }
}

impl std::ops::Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }
}

fn find(files: &[Arc<SourceFile>], path: &Path) -> Option<usize> {
    let spelled_alike = files.iter().position(|file| file.path() == path);
    spelled_alike.or_else(|| files.iter().position(|file| file.on_disk() && Sources::same_file(file.path(), path)))
}

fn read(path: &Path) -> Result<SourceFile, Diagnostic> {
    let refuse = |reason: &str| Diagnostic::general(format!("cannot read {}: {reason}", display_name(path)));
    let (bytes, regular) = read_bytes(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => refuse("there is no such file"),
        _ if path.is_dir() => refuse("it is a folder, not a model"),
        ErrorKind::PermissionDenied => refuse("permission denied"),
        _ => refuse(&error.to_string()),
    })?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(refuse(&format!("it is over the file size limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    let (text, encoding) = encoding::decode(bytes).ok_or_else(|| refuse("it is a binary file, not text"))?;
    Ok(SourceFile::new(path.to_owned(), text, regular.then_some(encoding)))
}

/// At most one byte over the limit, and whether they came from a regular file.
fn read_bytes(path: &Path) -> io::Result<(Vec<u8>, bool)> {
    let most = MAX_FILE_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    if path == Path::new(STANDARD_INPUT) {
        io::stdin().lock().take(most).read_to_end(&mut bytes)?;
        return Ok((bytes, false));
    }
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    bytes.reserve(metadata.len().min(most) as usize + 1);
    file.take(most).read_to_end(&mut bytes)?;
    Ok((bytes, metadata.is_file()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_cannot_be_read_is_explained() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("binary"), [0, 0, 0, 1, 2]).unwrap();
        File::create(folder.path().join("huge")).unwrap().set_len(MAX_FILE_BYTES as u64 + 1).unwrap();
        for (name, reason) in
            [("gone", "no such file"), ("", "a folder"), ("binary", "binary file"), ("huge", "16 MiB")]
        {
            let message = Sources::default().load(&folder.path().join(name)).unwrap_err().message;
            assert!(message.contains(reason), "{message}");
        }
    }

    #[test]
    fn edited_sources_answer_from_memory() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m.als");
        fs::write(&path, "sig A {}").unwrap();
        let mut sources = Sources::default();
        let file = sources.load(&path).unwrap();
        assert_eq!(sources.load(&folder.path().join("./m.als")), Ok(file));
        fs::remove_file(&path).unwrap();

        let mut edited = sources.edited(&[Edit { span: Span::new(file, 4..5), replacement: "Bee".into() }]);
        assert_eq!(edited.iter().count(), 0);
        assert!(edited.exists(&path));
        let file = edited.load(&path).unwrap();
        assert_eq!(edited[file].text(), "sig Bee {}");
    }
}
