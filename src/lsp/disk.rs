//! What was on disk when a model was read. Not every editor tells of changes there, and none tells of all.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::source::{SourceFile, Sources};

#[derive(Clone, Copy, PartialEq)]
pub enum Check {
    /// Read only the files whose size or time has changed. It is cheap enough to repeat while idle.
    Stamps,
    /// Read every file, as a change can leave both the same.
    Contents,
}

/// The time of a file's last change, and its size.
type Stamp = Option<(SystemTime, u64)>;

struct Entry {
    path: PathBuf,
    real_path: PathBuf,
    stamp: Stamp,
    /// Absent if the file could not be read.
    text: Option<String>,
}

pub struct Snapshot(Vec<Entry>);

impl Snapshot {
    /// Of a model's files, and of `others` that would change the model if they appeared.
    pub fn take(sources: &Sources, others: impl IntoIterator<Item = PathBuf>) -> Snapshot {
        let own = sources.iter().map(|(_, file)| file.path().to_owned());
        let paths: BTreeSet<PathBuf> = own.chain(others).collect();
        let entry = |path: PathBuf| {
            // The text that was compiled counts, and the file may have changed since. So it gets no stamp yet.
            let compiled = sources.iter().find(|(_, file)| file.on_disk() && file.path() == path);
            let text = compiled.map_or_else(|| read(&path), |(_, file)| Some(file.text().to_owned()));
            Entry { real_path: real_path(&path), stamp: None, text, path }
        };
        Snapshot(paths.into_iter().map(entry).collect())
    }

    pub fn includes(&self, real_path: &Path) -> bool {
        self.0.iter().any(|entry| entry.real_path == real_path)
    }

    /// Whether the disk had this text for the file.
    pub fn has_saved(&self, file: &SourceFile) -> bool {
        let saved = self.0.iter().find(|entry| entry.path == file.path()).and_then(|entry| entry.text.as_deref());
        saved.is_some_and(|saved| reads_alike(saved, file.text()))
    }

    pub fn is_outdated(&mut self, check: Check) -> bool {
        self.0.iter_mut().any(|entry| {
            let stamp = stamp(&entry.path);
            if check == Check::Stamps && stamp == entry.stamp && stamp.is_some() {
                return false;
            }
            entry.stamp = stamp;
            read(&entry.path) != entry.text
        })
    }
}

/// With links followed. For a file that does not exist, those that lead to its folder.
pub fn real_path(path: &Path) -> PathBuf {
    let in_real_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}

pub fn read(path: &Path) -> Option<String> {
    // Reading a pipe could wait for ever.
    if !path.is_file() {
        return None;
    }
    let mut sources = Sources::default();
    let file = sources.load(path).ok()?;
    Some(sources[file].text().to_owned())
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// An editor may change the line ends, add one at the end, and drop a byte-order mark.
pub fn reads_alike(a: &str, b: &str) -> bool {
    fn lines(text: &str) -> impl Iterator<Item = &str> {
        text.trim_start_matches('\u{feff}')
            .lines()
            .flat_map(|line| line.split_terminator('\r').chain(line.is_empty().then_some("")))
    }
    lines(a).eq(lines(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_ends_do_not_count_but_lines_do() {
        for same in ["a\r\n\r\nb\r\n", "\u{feff}a\n\nb", "a\r\rb\r"] {
            assert!(reads_alike("a\n\nb\n", same), "{same:?}");
        }
        for other in ["a\nb\n", "a\n\nb \n", "\na\n\nb\n"] {
            assert!(!reads_alike("a\n\nb\n", other), "{other:?}");
        }
    }

    #[test]
    fn a_change_that_keeps_the_size_and_the_time_is_found_by_reading() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m.als");
        fs::write(&path, "sig A {}").unwrap();
        let mut snapshot = Snapshot::take(&Sources::default(), [path.clone()]);
        assert!(!snapshot.is_outdated(Check::Stamps));
        let time = fs::metadata(&path).unwrap().modified().unwrap();
        fs::write(&path, "sig B {}").unwrap();
        fs::File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
        assert!(!snapshot.is_outdated(Check::Stamps));
        assert!(snapshot.is_outdated(Check::Contents));
    }
}
