//! Edits as unified diffs.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, DiffOp, capture_diff_slices, group_diff_ops};

use super::encoding::Encoding;
use super::{Diagnostic, Edit, SourceFile, Sources};

/// The unchanged lines around a change by which `patch` finds its place.
const CONTEXT: usize = 3;

/// How two lists of lines or tokens differ. Every diff goes through here, as bytes: `similar` is large, and would be
/// compiled again for each other type.
pub fn differences<T: AsRef<[u8]>>(old: &[T], new: &[T]) -> Vec<DiffOp> {
    let old: Vec<&[u8]> = old.iter().map(AsRef::as_ref).collect();
    let new: Vec<&[u8]> = new.iter().map(AsRef::as_ref).collect();
    capture_diff_slices(Algorithm::Myers, &old, &new)
}

impl Sources {
    /// The edits as text, which quotes the model and so is not yet printable.
    pub fn diff(&self, edits: &[Edit]) -> String {
        let diff = |(file, new): (&SourceFile, String)| unified(file, file.text().as_bytes(), new.as_bytes(), CONTEXT);
        self.changed(edits).map(|change| String::from_utf8_lossy(&diff(change)).into_owned()).collect()
    }

    /// The same for a person: shorter, and with lines as an editor shows them.
    pub fn short_diff(&self, edits: &[Edit]) -> String {
        let lines = |text: &str| text.replace("\r\n", "\n").replace('\r', "\n").into_bytes();
        let diff = |(file, new): (&SourceFile, String)| unified(file, &lines(file.text()), &lines(&new), 1);
        self.changed(edits).map(|change| String::from_utf8_lossy(&diff(change)).into_owned()).collect()
    }

    /// The edits in the bytes of the files, for `patch -p0`; and a warning for each file that it will not find.
    pub fn patch(&self, edits: &[Edit]) -> Result<(Vec<u8>, Vec<String>), Diagnostic> {
        let (mut patch, mut warnings) = (Vec::new(), Vec::new());
        for (file, new) in self.changed(edits) {
            let refuse = |why: &str| Diagnostic::general(format!("no patch can change {}: {why}", file.name()));
            let encoding = file.encoding.unwrap_or(Encoding::Utf8);
            if let Encoding::Utf16 { .. } = encoding {
                return Err(refuse("it is in UTF-16, which `patch` cannot read").note("--apply writes the fix"));
            }
            let bytes = |text| encoding.encode(text).ok_or_else(|| refuse("its encoding cannot hold the new text"));
            patch.extend(unified(file, &bytes(file.text())?, &bytes(&new)?, CONTEXT));
            if file.path_from_here().is_none() {
                let name = file.name();
                warnings
                    .push(format!("{name} is no file below this folder, so name it: `patch FILE`, not `patch -p0`"));
            }
        }
        Ok((patch, warnings))
    }

    fn changed(&self, edits: &[Edit]) -> impl Iterator<Item = (&SourceFile, String)> {
        self.iter().filter_map(|(id, file)| Some((file, self.edited_text(id, edits)?)))
    }
}

impl SourceFile {
    /// The way to the file from the working folder, through no link and no `..`, if it lies below that.
    pub fn path_from_here(&self) -> Option<PathBuf> {
        let (real, here) = (self.path().canonicalize().ok()?, Path::new(".").canonicalize().ok()?);
        real.strip_prefix(here).ok().filter(|_| self.on_disk()).map(Path::to_owned)
    }
}

/// As for `patch`, only a line feed ends a line.
fn unified(file: &SourceFile, old: &[u8], new: &[u8], context: usize) -> Vec<u8> {
    let [old, new] = [old, new].map(|bytes| Vec::from_iter(bytes.split_inclusive(|&byte| byte == b'\n')));
    let name = header_name(&file.path_from_here().unwrap_or_else(|| file.path().to_owned()));
    let mut diff = format!("--- {name}\n+++ {name}\n").into_bytes();
    for hunk in group_diff_ops(differences(&old, &new), context) {
        diff.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        for line in hunk.iter().flat_map(|step| step.iter_changes(&old, &new)) {
            diff.extend(line.tag().to_string().bytes().chain(line.value().iter().copied()));
            if !line.value().ends_with(b"\n") {
                diff.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    diff
}

/// As Git writes it: a tab ends a name that has a space, and an odder one is quoted as in C.
fn header_name(path: &Path) -> String {
    let is_plain =
        |name: &&str| name.trim() == *name && !name.contains(['"', '\t', '\n']) && super::printable(name) == *name;
    if let Some(name) = path.to_str().filter(is_plain) {
        return format!("{name}{}", if name.contains(' ') { "\t" } else { "" });
    }
    let mut quoted = String::from('"');
    for &byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b' '..=b'~' if !b"\"\\".contains(&byte) => quoted.push(byte.into()),
            _ => _ = write!(quoted, "\\{byte:03o}"),
        }
    }
    quoted + "\""
}
