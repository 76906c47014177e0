//! Compiled definitions on disk. The cache is disposable: whatever goes wrong here, the definition
//! is compiled again.

use std::ffi::OsString;
use std::hash::Hash;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

const EXTENSION: &str = "karst-cache";
/// Past this many entries, the older half is removed.
const MOST_ENTRIES: usize = 200;

/// The user's cache folder: `KARST_CACHE`, or else `karst` in the system's. If `KARST_CACHE` is
/// `off` there is none.
pub fn default_cache_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value: &OsString| !value.is_empty());
    if let Some(folder) = variable("KARST_CACHE") {
        return (folder != "off").then(|| folder.into());
    }
    let in_home = || Some(Path::new(&variable("HOME")?).join(".cache"));
    Some(variable("XDG_CACHE_HOME").map(PathBuf::from).or_else(in_home)?.join("karst"))
}

/// The file for one key. It holds a checksum and then the value.
pub(super) struct Entry(PathBuf);

impl Entry {
    /// Another build of karst has other entries, since it may compile differently.
    pub fn new(folder: &Path, key: impl Hash) -> Option<Entry> {
        let binary = env::current_exe().ok()?;
        let metadata = binary.metadata().ok()?;
        let mut hasher = Xxh3::new();
        (key, binary, metadata.len(), metadata.modified().ok()?).hash(&mut hasher);
        Some(Entry(folder.join(format!("{:032x}.{EXTENSION}", hasher.digest128()))))
    }

    pub fn read<T: DeserializeOwned>(&self) -> Option<T> {
        let bytes = fs::read(&self.0).ok()?;
        let (checksum, value) = bytes.split_first_chunk()?;
        (u128::from_le_bytes(*checksum) == xxh3_128(value)).then_some(())?;
        postcard::from_bytes(value).ok()
    }

    pub fn write(&self, value: &impl Serialize) -> Option<()> {
        let (folder, bytes) = (self.0.parent()?, postcard::to_stdvec(value).ok()?);
        fs::create_dir_all(folder).ok()?;
        let mut file = tempfile::NamedTempFile::new_in(folder).ok()?;
        file.write_all(&xxh3_128(&bytes).to_le_bytes()).ok()?;
        file.write_all(&bytes).ok()?;
        file.persist(&self.0).ok()?;
        prune(folder)
    }
}

fn prune(folder: &Path) -> Option<()> {
    let paths = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    let mut ours: Vec<PathBuf> =
        paths.filter(|path| path.extension().is_some_and(|it| it == EXTENSION)).collect();
    if ours.len() > MOST_ENTRIES {
        ours.sort_by_cached_key(|path| path.metadata().and_then(|it| it.modified()).ok());
        ours[..ours.len() / 2].iter().for_each(|path| _ = fs::remove_file(path));
    }
    Some(())
}
