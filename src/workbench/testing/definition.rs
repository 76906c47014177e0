//! Finds the definition that a test is for.

use std::path::{Component, Path, PathBuf};

use super::case::{Case, listing, or_here};
use crate::model::{Error, MANIFEST, Manifest, above};

/// The nearest language's folder or rule file that suits a test, looking as far as the folder above
/// the one that the user named.
pub fn of(case: &Case, named: &Path) -> Result<PathBuf, Error> {
    let named = if named.is_dir() { named } else { &case.folder };
    let depth = |path: &Path| path.components().filter(|part| *part != Component::CurDir).count();
    let folders = std::iter::successors(Some(case.folder.clone()), |folder| Some(above(folder)));
    let folders: Vec<PathBuf> = folders.take(depth(&case.folder) - depth(named) + 2).collect();
    let extensions: Vec<&str> =
        case.programs.iter().filter_map(|it| Some(it.rsplit_once('.')?.1)).collect();
    let reads = |manifest: &Manifest| {
        extensions
            .iter()
            .any(|it| manifest.extensions.iter().any(|own| own.eq_ignore_ascii_case(it)))
    };

    let mut lone = None;
    for folder in &folders {
        if folder.join(MANIFEST).is_file() {
            return Ok(or_here(folder).to_owned());
        }
        let mut files = listing(folder).map(|(files, _)| files).unwrap_or_default();
        files.retain(|file| is_rule_file(&folder.join(file)));
        let is_namesake =
            |file: &&String| file.rsplit_once('.').is_some_and(|it| extensions.contains(&it.0));
        if let Some(file) = files.iter().find(is_namesake) {
            return Ok(folder.join(file));
        }
        lone = lone.or((files.len() == 1).then(|| folder.join(&files[0])));
    }
    let bundled = Manifest::bundled()?.into_iter().find(reads).map(|it| it.folder);
    bundled.or(lone).ok_or_else(|| {
        let mut error =
            Error::plain(format!("cannot tell which definition {} is for", case.name()));
        let note = "name a rule file or a language's folder with --definition";
        error.diagnostics[0].notes.push(note.into());
        error
    })
}

fn is_rule_file(path: &Path) -> bool {
    let is_literate = || {
        !path.ends_with("README.md")
            && std::fs::read_to_string(path).is_ok_and(|text| text.contains("endmodule"))
    };
    path.extension().is_some_and(|it| it == "k" || (it == "md" && is_literate()))
}

/// The way from a folder to a file, so that what a test prints does not depend on where the
/// project is. A name that is no file's stays as it is.
pub fn seen_from(folder: &Path, target: &Path) -> PathBuf {
    let (Ok(folder), Ok(whole)) = (or_here(folder).canonicalize(), target.canonicalize()) else {
        return target.to_owned();
    };
    let shared = folder.components().zip(whole.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(whole.components().skip(shared)).collect();
    or_here(&way).to_owned()
}
