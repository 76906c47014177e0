//! The texts that spans refer to.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::bundled::{Place, locate};
use super::decode::text_of;
use super::{Diagnostic, FileId, Span};

/// The size of the largest file that is read, in MiB.
const MOST_MEBIBYTES: u64 = 64;

/// One decoded text.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SourceFile {
    /// The path as the user gave it, or a description such as `--pattern`.
    pub name: String,
    /// The text, with `\n` line ends.
    pub text: Arc<str>,
}

/// Every text read so far.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sources {
    files: Vec<SourceFile>,
    /// Each path that was read, with the hash of its bytes, or looked for in vain.
    seen: Vec<(PathBuf, Option<u128>)>,
}

impl Sources {
    /// Reads and decodes a file, on disk or [`bundled`](super::bundled).
    pub fn read(&mut self, path: impl AsRef<Path>) -> Result<FileId, Diagnostic> {
        let path = path.as_ref();
        let refuse = |cause: &str| {
            Diagnostic::error(Span::NOWHERE, format!("cannot read {}: {cause}", path.display()))
        };
        let bytes = bytes_of(path).map_err(|cause| refuse(&cause))?;
        let text = text_of(&bytes).map_err(|cause| refuse(&cause))?;
        self.seen.push((path.to_owned(), Some(xxh3_128(&bytes))));
        Ok(self.add(path.to_string_lossy(), text))
    }

    /// Whether there is a file at a path. If not, [`Sources::is_current`] watches for one.
    pub fn exists(&mut self, path: &Path) -> bool {
        let found = is_file(path);
        if !found {
            self.seen.push((path.to_owned(), None));
        }
        found
    }

    /// Whether every file that was read is unchanged, and none that was missing has appeared.
    pub fn is_current(&self) -> bool {
        self.seen.iter().all(|(path, hash)| match hash {
            Some(hash) => {
                is_file(path) && bytes_of(path).is_ok_and(|bytes| xxh3_128(&bytes) == *hash)
            }
            None => !is_file(path),
        })
    }

    /// Adds a text that is already decoded.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<Arc<str>>) -> FileId {
        self.files.push(SourceFile { name: name.into(), text: text.into() });
        FileId(self.files.len() as u32 - 1)
    }

    /// Replaces a file's text by one in which every byte that matters has kept its place.
    pub(crate) fn replace(&mut self, file: FileId, text: String) {
        self.files[file.0 as usize].text = text.into();
    }

    /// A file, or `None` for that of [`Span::NOWHERE`].
    pub fn get(&self, file: FileId) -> Option<&SourceFile> {
        self.files.get(file.0 as usize)
    }

    /// The span of a whole file.
    pub fn whole(&self, file: FileId) -> Span {
        Span::new(file, 0, self.get(file).map_or(0, |file| file.text.len()))
    }

    /// The text that a span covers.
    pub fn text(&self, span: Span) -> &str {
        self.get(span.file).and_then(|file| file.text.get(span.range())).unwrap_or("")
    }

    /// The file name, line and column where a span starts, counted from 1.
    pub fn position(&self, span: Span) -> Option<(&str, usize, usize)> {
        let file = self.get(span.file)?;
        let before = file.text.get(..span.start as usize)?;
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        Some((&file.name, line, before[line_start..].chars().count() + 1))
    }
}

fn is_file(path: &Path) -> bool {
    match locate(path) {
        Place::Disk(path) => path.is_file(),
        Place::Embedded(bytes) => bytes.is_some(),
    }
}

/// A file's bytes, or the reason why they cannot be had.
fn bytes_of(path: &Path) -> Result<Vec<u8>, String> {
    const MISSING: &str = "there is no such file";
    let path = match locate(path) {
        Place::Disk(path) => path,
        Place::Embedded(bytes) => return bytes.map(Vec::from).ok_or_else(|| MISSING.into()),
    };
    if path.is_dir() {
        return Err("it is a folder, not a file".into());
    }
    // The limit is on what is read, since a pipe or a device reports no size.
    let most = MOST_MEBIBYTES << 20;
    let mut bytes = Vec::new();
    match std::fs::File::open(path).and_then(|file| file.take(most + 1).read_to_end(&mut bytes)) {
        Ok(size) if size as u64 > most => Err(format!("it is larger than {MOST_MEBIBYTES} MiB")),
        Ok(_) => Ok(bytes),
        Err(error) if error.kind() == ErrorKind::NotFound => Err(MISSING.into()),
        Err(error) => Err(error.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_changed_or_new_file_makes_the_sources_stale() {
        let folder = tempfile::tempdir().unwrap();
        let (present, absent) = (folder.path().join("a.k"), folder.path().join("b.k"));
        std::fs::write(&present, "one").unwrap();
        let mut sources = Sources::default();
        sources.read(&present).unwrap();
        assert!(!sources.exists(&absent) && sources.is_current());
        std::fs::write(&present, "two").unwrap();
        assert!(!sources.is_current());
        std::fs::write(&present, "one").unwrap();
        assert!(sources.is_current());
        std::fs::write(&absent, "").unwrap();
        assert!(!sources.is_current());
    }

    #[test]
    fn what_is_not_a_file_is_named_in_the_error() {
        let folder = tempfile::tempdir().unwrap();
        let cause = |path: &Path| Sources::default().read(path).unwrap_err().message;
        assert!(cause(folder.path()).ends_with("it is a folder, not a file"));
        assert!(cause(&folder.path().join("a.k")).ends_with("a.k: there is no such file"));
    }
}
