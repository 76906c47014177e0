//! `karst new`: a folder with a small language, an example and its tests.

use std::fs;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use crate::model::{Error, Language, LoadOptions, Manifest};

/// Its files say `mylang` for the name, and `MYLANG` for the module.
static TEMPLATE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/workbench/template");

/// The extensions that mean something else in a language's folder.
const RESERVED: [&str; 7] = ["k", "md", "toml", "out", "in", "args", "err"];

/// Makes the folder, whose last part is the language's name, and gives its files.
pub fn create(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let refuse =
        |reason| Err(Error::plain(format!("a language cannot be called `{name}`: {reason}")));
    let is_word = |word: &str| {
        word.starts_with(|first: char| first.is_ascii_alphabetic())
            && word.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
    };
    if !name.split('-').all(is_word) {
        return refuse("use words of letters and digits that begin with a letter, joined by `-`");
    }
    let lower = name.to_lowercase();
    let is_taken = |it: &Manifest| it.name == lower || it.extensions.contains(&lower);
    if RESERVED.contains(&&*lower) || Manifest::bundled()?.iter().any(is_taken) {
        return refuse("karst has another use for that extension");
    }
    if folder.exists() && !fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Error::plain(format!(
            "{} exists already; choose another name",
            folder.display()
        )));
    }
    let failed = |cause| Error::plain(format!("cannot make {}: {cause}", folder.display()));
    // The name becomes that of a file and of two modules, any of which K's library may have.
    let draft = tempfile::tempdir().map_err(failed)?;
    write(draft.path(), &name).map_err(failed)?;
    if Language::load(draft.path(), &LoadOptions::default()).is_err() {
        return refuse("K's library has a file or a module of that name");
    }
    write(folder, &name).map_err(failed)
}

fn write(folder: &Path, name: &str) -> std::io::Result<Vec<PathBuf>> {
    let named = |text: &str| {
        let pieces = text.split("mylang").map(|it| it.replace("MYLANG", &name.to_uppercase()));
        pieces.collect::<Vec<_>>().join(name)
    };
    let mut paths = Vec::new();
    for inner in [&TEMPLATE].into_iter().chain(TEMPLATE.dirs()) {
        fs::create_dir_all(folder.join(inner.path()))?;
        for file in inner.files() {
            let path = folder.join(named(&file.path().to_string_lossy()));
            fs::write(&path, named(&String::from_utf8_lossy(file.contents())))?;
            paths.push(path);
        }
    }
    Ok(paths)
}
