//! Writing files so that a failure loses nothing.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::file::display_name;
use super::{Diagnostic, Edit, SourceFile, Sources, identity};

impl Sources {
    /// Applies edits on disk. No file is replaced until all have been checked and written out beside their originals.
    ///
    /// What is known of the edits rests on every file that was read, so it refuses if any of them has changed.
    pub fn save(&self, edits: &[Edit]) -> Result<(), Diagnostic> {
        if let Some(reason) = self.outdated(edits) {
            return Err(Diagnostic::general(format!("nothing was written: {reason}")));
        }
        self.replace(edits, |file, edited| stage(file, file.text(), edited))
    }

    /// How the disk differs from what was read. The files that the edits change are checked as they are staged.
    fn outdated(&self, edits: &[Edit]) -> Option<String> {
        for (id, file) in self.iter() {
            let is_edited = edits.iter().any(|edit| edit.span.file == id);
            let Some(encoding) = file.encoding.filter(|_| !is_edited) else { continue };
            if fs::read(file.path()).ok() != encoding.encode(file.text()) {
                return Some(format!("{} has changed since it was read", file.name()));
            }
        }
        let was_read = |path: &Path| self.iter().any(|(_, file)| Sources::same_file(file.path(), path));
        let appeared = self.sought.iter().find(|path| path.is_file() && !was_read(path))?;
        Some(format!("{} has appeared since the model was read", display_name(appeared)))
    }

    /// Takes back what [`save`](Self::save) wrote, with the same care.
    pub fn restore(&self, edits: &[Edit]) -> Result<(), Diagnostic> {
        self.replace(edits, |file, edited| stage(file, edited, file.text()))
    }

    fn replace(&self, edits: &[Edit], stage: fn(&SourceFile, &str) -> io::Result<Staged>) -> Result<(), Diagnostic> {
        let mut staged = Vec::new();
        for (id, file) in self.iter() {
            if let Some(text) = self.edited_text(id, edits) {
                staged.push((file.path(), stage(file, &text).map_err(|error| refusal(file.path(), error))?));
            }
        }
        staged.into_iter().try_for_each(|(path, file)| file.commit(true).map_err(|error| refusal(path, error)))
    }
}

/// Writes UTF-8 text, wholly or not at all.
pub fn write_new(path: &Path, text: &str, overwrite: bool) -> Result<(), Diagnostic> {
    let written = match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => Err(io::Error::other("it is a folder")),
        // A pipe or a device must be written to, not replaced.
        Ok(metadata) if !metadata.is_file() => fs::write(path, text),
        _ if !overwrite && path.symlink_metadata().is_ok() => Err(ErrorKind::AlreadyExists.into()),
        _ => Staged::new(path, text.as_bytes()).and_then(|file| file.commit(overwrite)),
    };
    written.map_err(|error| refusal(path, error))
}

fn stage(file: &SourceFile, expected: &str, text: &str) -> io::Result<Staged> {
    let encoding = file.encoding.ok_or_else(|| io::Error::other("it is not a file on disk"))?;
    if Some(fs::read(file.path())?) != encoding.encode(expected) {
        return Err(io::Error::other("it has changed since it was read"));
    }
    let bytes = encoding.encode(text).ok_or_else(|| io::Error::other("its encoding cannot hold the new text"))?;
    Staged::new(file.path(), &bytes)
}

fn refusal(path: &Path, error: io::Error) -> Diagnostic {
    let reason = match error.kind() {
        ErrorKind::AlreadyExists => "it exists already".to_owned(),
        ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        ErrorKind::PermissionDenied => "permission denied".to_owned(),
        ErrorKind::StorageFull => "the disk is full".to_owned(),
        _ => error.to_string(),
    };
    Diagnostic::general(format!("cannot write {}: {reason}", display_name(path)))
}

/// New contents, complete in the destination's folder.
struct Staged {
    contents: NamedTempFile,
    destination: PathBuf,
    /// The old file, if a new one cannot take its place unnoticed, so that it must be written over.
    irreplaceable: Option<File>,
}

impl Staged {
    fn new(path: &Path, bytes: &[u8]) -> io::Result<Staged> {
        let destination = behind_links(path)?;
        let old = match fs::metadata(&destination) {
            Ok(metadata) if metadata.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            // A rename needs leave only from the folder, so this asks the file too.
            Ok(_) => Some(File::options().read(true).write(true).open(&destination)?),
            Err(_) => None,
        };
        let folder = destination.parent().unwrap_or(&destination);
        let mut contents = tempfile::Builder::new().prefix(".assay").make_in(folder, |path| File::create_new(path))?;
        if let Some(old) = &old {
            contents.as_file().set_permissions(old.metadata()?.permissions())?;
        }
        contents.write_all(bytes)?;
        let irreplaceable = old.filter(|old| identity::pass_on(old, contents.as_file()).is_err());
        contents.as_file().sync_all()?;
        Ok(Staged { contents, destination, irreplaceable })
    }

    fn commit(self, overwrite: bool) -> io::Result<()> {
        let Staged { contents, destination, irreplaceable } = self;
        let Some(mut file) = irreplaceable.filter(|_| overwrite) else {
            if overwrite { contents.persist(&destination) } else { contents.persist_noclobber(&destination) }?;
            sync_folder_of(&destination);
            return Ok(());
        };
        // The staged copy outlives the writing, so that even a crash leaves the whole text on disk.
        sync_folder_of(&destination);
        let old = fs::read(&destination)?;
        let new = fs::read(contents.path())?;
        let Err(error) = write_over(&mut file, &new) else { return Ok(()) };
        if write_over(&mut file, &old).is_ok() {
            return Err(error);
        }
        let (_, kept) = contents.keep()?;
        Err(io::Error::other(format!("{error}; it may be damaged, and its new text is in {}", display_name(&kept))))
    }
}

/// Where a path leads, though nothing may be there yet. Renaming over a symbolic link would replace the link instead.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;

    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// A new name survives a crash only once its folder is on disk. Some systems cannot sync a folder, and the file has been
/// written all the same, so a failure is no error.
fn sync_folder_of(path: &Path) {
    if let Some(Ok(folder)) = path.parent().map(File::open) {
        _ = folder.sync_all();
    }
}

/// Claims the room first, with spaces, so that a full disk stops it before any old byte has changed.
fn write_over(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    let length = file.seek(io::SeekFrom::End(0))? as usize;
    file.write_all(&vec![b' '; bytes.len().saturating_sub(length)])?;
    file.rewind()?;
    let mut padded = bytes.to_vec();
    padded.resize(length.max(bytes.len()), b' ');
    file.write_all(&padded)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Span;
    use crate::source::encoding::Encoding;

    fn replace_a(path: &Path, meanwhile: impl FnOnce()) -> Result<(), Diagnostic> {
        let mut sources = Sources::default();
        let file = sources.load(path)?;
        let at = sources[file].text().find('A').unwrap();
        meanwhile();
        sources.save(&[Edit { span: Span::new(file, at..at + 1), replacement: "B,\nC".into() }])
    }

    #[test]
    fn encoding_and_line_ends_survive() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m.als");
        let utf16 = Encoding::Utf16 { big_endian: true, marked: true };
        for (encoding, end) in
            [(Encoding::Utf8, "\n"), (utf16, "\r\n"), (Encoding::Windows1252 { marked: false }, "\r")]
        {
            fs::write(&path, encoding.encode(&format!("// é{end}sig A {{}}")).unwrap()).unwrap();
            replace_a(&path, || ()).unwrap();
            assert_eq!(fs::read(&path).ok(), encoding.encode(&format!("// é{end}sig B,{end}C {{}}")));
        }
    }

    #[test]
    fn a_changed_file_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m.als");
        fs::write(&path, "sig A {}").unwrap();
        let refusal = replace_a(&path, || fs::write(&path, "sig Z {}").unwrap()).unwrap_err();
        assert!(refusal.message.contains("has changed"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "sig Z {}");
    }

    #[test]
    fn nothing_is_written_once_another_file_has_changed_gone_or_appeared() {
        let folder = tempfile::tempdir().unwrap();
        let [model, tests, module] = ["m.als", "m.tests.als", "parts.als"].map(|name| folder.path().join(name));
        fs::write(&model, "sig A {}").unwrap();
        fs::write(&tests, "run {}").unwrap();
        let mut sources = Sources::default();
        let file = sources.load(&model).unwrap();
        sources.load(&tests).unwrap();
        sources.sought.push(module.clone());
        let save = || sources.save(&[Edit { span: Span::new(file, 4..5), replacement: "B".into() }]);

        fs::write(&tests, "run { no A }").unwrap();
        assert!(save().unwrap_err().message.contains("m.tests.als has changed"));
        fs::remove_file(&tests).unwrap();
        assert!(save().unwrap_err().message.contains("m.tests.als has changed"));
        fs::write(&tests, "run {}").unwrap();
        fs::write(&module, "").unwrap();
        assert!(save().unwrap_err().message.contains("parts.als has appeared"));
        assert_eq!(fs::read_to_string(&model).unwrap(), "sig A {}");
        fs::remove_file(&module).unwrap();
        save().unwrap();
    }

    #[cfg(unix)]
    #[test]
    fn a_dangling_link_is_written_through_and_a_loop_is_refused() {
        use std::os::unix::fs::symlink;
        let folder = tempfile::tempdir().unwrap();
        let [link, middle, target, ring] = ["link", "middle", "target", "ring"].map(|name| folder.path().join(name));
        symlink("middle", &link).unwrap();
        symlink(&target, &middle).unwrap();
        assert!(write_new(&link, "one", false).unwrap_err().message.contains("exists already"));
        write_new(&link, "two", true).unwrap();
        assert!(link.is_symlink() && middle.is_symlink());
        assert_eq!(fs::read_to_string(&target).unwrap(), "two");

        symlink("ring", &ring).unwrap();
        assert!(write_new(&ring, "three", true).unwrap_err().message.contains("loop"));
        assert!(ring.is_symlink());
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_are_respected() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (path, link) = (folder.path().join("m.als"), folder.path().join("link.als"));
        fs::write(&path, "sig A {}").unwrap();
        symlink(&path, &link).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o440)).unwrap();
        assert!(replace_a(&link, || ()).unwrap_err().message.contains("read-only"));

        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        replace_a(&link, || ()).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&path).unwrap(), "sig B,\nC {}");
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[cfg(unix)]
    #[test]
    fn hard_links_stay_one_file_as_it_grows_and_shrinks() {
        let folder = tempfile::tempdir().unwrap();
        let (path, twin) = (folder.path().join("m.als"), folder.path().join("twin.als"));
        fs::write(&path, "sig A {}").unwrap();
        fs::hard_link(&path, &twin).unwrap();
        replace_a(&path, || ()).unwrap();
        assert_eq!(fs::read_to_string(&twin).unwrap(), "sig B,\nC {}");
        write_new(&twin, "short", true).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "short");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    /// Only root can give a file away, and not every file system has attributes; what could be set must stay.
    #[cfg(target_os = "linux")]
    #[test]
    fn owner_group_and_extended_attributes_stay() {
        use std::os::unix::fs::{MetadataExt, chown};
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m.als");
        fs::write(&path, "sig A {}").unwrap();
        _ = chown(&path, Some(1234), Some(5678));
        _ = rustix::fs::setxattr(&path, "user.note", b"mine", rustix::fs::XattrFlags::empty());
        let identity = || {
            let (metadata, mut note) = (fs::metadata(&path).unwrap(), [0; 4]);
            _ = rustix::fs::getxattr(&path, "user.note", &mut note);
            (metadata.uid(), metadata.gid(), metadata.mode(), note)
        };
        let before = identity();
        replace_a(&path, || ()).unwrap();
        assert_eq!((identity(), fs::read_to_string(&path).unwrap().as_str()), (before, "sig B,\nC {}"));
    }

    #[test]
    fn a_new_file_replaces_an_old_one_only_on_request() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m.als");
        write_new(&path, "one", false).unwrap();
        assert!(write_new(&path, "two", false).unwrap_err().message.contains("exists already"));
        write_new(&path, "three", true).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "three");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
