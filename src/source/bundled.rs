//! The `semantics/` and `languages/` folders, which are embedded in the binary.
//!
//! They appear under the folder `<karst>`, and [`Sources`](super::Sources) reads them like any
//! file. If the environment variable `KARST_LIBRARY` names a checkout, its two folders are read
//! instead, so that they can be edited without a rebuild.

use std::path::{Component, Path, PathBuf};

use include_dir::{Dir, include_dir};

static SEMANTICS: Dir = include_dir!("$CARGO_MANIFEST_DIR/semantics");
static LANGUAGES: Dir = include_dir!("$CARGO_MANIFEST_DIR/languages");

const ROOT: &str = "<karst>";

/// The path of the bundled K library.
pub fn semantics() -> PathBuf {
    Path::new(ROOT).join("semantics")
}

/// The path of each bundled language's folder, in order of name.
pub fn languages() -> Vec<PathBuf> {
    let folder = Path::new(ROOT).join("languages");
    let mut paths: Vec<PathBuf> = match locate(&folder) {
        Place::Disk(checkout) => (std::fs::read_dir(checkout).into_iter().flatten().flatten())
            .filter(|entry| entry.path().is_dir())
            .map(|entry| folder.join(entry.file_name()))
            .collect(),
        Place::Embedded(_) => LANGUAGES.dirs().map(|dir| folder.join(dir.path())).collect(),
    };
    paths.sort();
    paths
}

/// One spelling for all the paths of a file, to tell whether it has been read before.
pub fn identity(path: &Path) -> PathBuf {
    match inside(path) {
        Some(inner) => Path::new(ROOT).join(inner),
        None => path.canonicalize().unwrap_or_else(|_| path.to_owned()),
    }
}

/// Where a path's bytes are.
pub(super) enum Place {
    Disk(PathBuf),
    Embedded(Option<&'static [u8]>),
}

pub(super) fn locate(path: &Path) -> Place {
    let Some(inner) = inside(path) else { return Place::Disk(path.to_owned()) };
    if let Some(checkout) = std::env::var_os("KARST_LIBRARY").filter(|name| !name.is_empty()) {
        return Place::Disk(Path::new(&checkout).join(inner));
    }
    let file = [("semantics", &SEMANTICS), ("languages", &LANGUAGES)]
        .into_iter()
        .find_map(|(name, folder)| embedded(folder, inner.strip_prefix(name).ok()?));
    Place::Embedded(file)
}

/// A file's content. `Dir::get_file` would look through every folder, and the tests in them.
fn embedded(folder: &'static Dir<'static>, path: &Path) -> Option<&'static [u8]> {
    match folder.entries().iter().find(|entry| path.starts_with(entry.path()))? {
        include_dir::DirEntry::Dir(inner) => embedded(inner, path),
        include_dir::DirEntry::File(file) => (file.path() == path).then(|| file.contents()),
    }
}

/// What follows `<karst>/` in a path, without `.` and `..`.
fn inside(path: &Path) -> Option<PathBuf> {
    let mut inner = PathBuf::new();
    for component in path.strip_prefix(ROOT).ok()?.components() {
        match component {
            Component::Normal(name) => inner.push(name),
            Component::ParentDir => _ = inner.pop(),
            _ => {}
        }
    }
    Some(inner)
}
