//! Stories and built-in modules as read-only files, since a file is the only document that every editor can open.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;

/// They are in a private folder, which is made when first needed and removed with this.
#[derive(Default)]
pub struct Copies(OnceCell<TempDir>);

impl Copies {
    /// A path never gets a second text, since an editor that has it open would go on showing the first.
    pub fn write(&self, name: &str, extension: &str, text: &str) -> io::Result<PathBuf> {
        let is_plain = |character: char| character.is_alphanumeric() || character == '_';
        let name: String = name.chars().take(50).map(|own| if is_plain(own) { own } else { '-' }).collect();
        let folder = self.folder()?;
        let mut path = folder.join(format!("{name}.{extension}"));
        for number in 2.. {
            match fs::read(&path) {
                Ok(known) if known == text.as_bytes() => return Ok(path),
                Ok(_) => path = folder.join(format!("{name}-{number}.{extension}")),
                Err(_) => break,
            }
        }
        fs::write(&path, text)?;
        let mut permissions = fs::metadata(&path)?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions)?;
        Ok(path)
    }

    pub fn includes(&self, path: &Path) -> bool {
        self.0
            .get()
            .is_some_and(|folder| super::disk::real_path(path).starts_with(super::disk::real_path(folder.path())))
    }

    fn folder(&self) -> io::Result<&Path> {
        if let Some(folder) = self.0.get() {
            return Ok(folder.path());
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.prefix("assay-").tempdir()?;
        Ok(self.0.get_or_init(|| folder).path())
    }
}
