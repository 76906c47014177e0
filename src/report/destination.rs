//! A file that is replaced only by a whole one.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::model::Error;

/// Where a result will go.
#[derive(Debug)]
pub struct Destination {
    path: PathBuf,
}

impl Destination {
    /// Fails now if the file could not be written later. It changes nothing.
    pub fn new(path: &Path) -> Result<Destination, Error> {
        let destination = Destination { path: path.to_owned() };
        let refuse = |cause: &str| Err(destination.error(&io::Error::other(cause)));
        match path.metadata() {
            Ok(found) if found.is_dir() => return refuse("it is a folder"),
            Ok(found) if found.permissions().readonly() => return refuse("it is read-only"),
            _ if destination.is_stream() => {}
            _ if !destination.folder().is_dir() => return refuse("there is no such folder"),
            _ => _ = destination.draft().map_err(|cause| destination.error(&cause))?,
        }
        Ok(destination)
    }

    /// Writes a draft beside the file, and renames it.
    pub fn write(&self, text: impl AsRef<[u8]>) -> Result<(), Error> {
        let replace = || {
            if self.is_stream() {
                return std::fs::write(&self.path, text);
            }
            let mut draft = self.draft()?;
            draft.write_all(text.as_ref())?;
            if let Ok(old) = self.path.metadata() {
                draft.as_file().set_permissions(old.permissions())?;
            }
            draft.persist(self.target()).map(drop).map_err(|failure| failure.error)
        };
        replace().map_err(|cause| self.error(&cause))
    }

    /// A device or a pipe must be written to, not replaced.
    fn is_stream(&self) -> bool {
        self.path.metadata().is_ok_and(|found| !found.is_file())
    }

    /// The path, or what it is a link to.
    fn target(&self) -> PathBuf {
        self.path.canonicalize().unwrap_or_else(|_| self.path.clone())
    }

    fn folder(&self) -> PathBuf {
        let target = self.target();
        target.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")).into()
    }

    /// Created like any new file, so that it gets the usual permissions.
    fn draft(&self) -> io::Result<NamedTempFile> {
        tempfile::Builder::new().make_in(self.folder(), |path| std::fs::File::create_new(path))
    }

    fn error(&self, cause: &io::Error) -> Error {
        Error::plain(format!("cannot write {}: {cause}", self.path.display()))
    }
}
