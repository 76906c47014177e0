//! Finds the tests in a folder, by the names of its files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::model::Error;

/// The extensions of the files that make a test.
const MARKS: [&str; 3] = ["out", "err", "args"];

/// One test.
#[derive(Clone, Debug)]
pub struct Case {
    /// Where its files are. The current folder is the empty path.
    pub folder: PathBuf,
    /// The name of its files without their last extension: `sum.imp` for `sum.imp.out`.
    pub stem: String,
    /// The files beside it that could be its program. There should be one at most.
    pub programs: Vec<String>,
}

impl Case {
    /// One of its own files.
    pub fn file(&self, extension: &str) -> PathBuf {
        self.folder.join(format!("{}.{extension}", self.stem))
    }

    /// What the results call it.
    pub fn name(&self) -> String {
        self.folder.join(&self.stem).display().to_string()
    }
}

/// A path that the system takes, where the empty one stands for the current folder.
pub fn or_here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// The names of a folder's files and of its folders, in order, without the hidden ones.
pub fn listing(folder: &Path) -> Result<(Vec<String>, Vec<String>), Error> {
    let entries =
        std::fs::read_dir(or_here(folder)).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let refuse = |cause| Error::plain(format!("cannot read {}: {cause}", folder.display()));
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for entry in entries.map_err(refuse)? {
        match entry.file_name().to_string_lossy().into_owned() {
            name if name.starts_with('.') => {}
            // A link to a folder is not followed, since it could lead back here.
            name if entry.file_type().is_ok_and(|kind| kind.is_dir()) => folders.push(name),
            name => files.extend(entry.path().is_file().then_some(name)),
        }
    }
    files.sort();
    folders.sort();
    Ok((files, folders))
}

/// The tests in a folder and below it, or those of one program, or the one that a file is part of.
pub fn find(path: &Path) -> Result<Vec<Case>, Error> {
    if path.is_dir() {
        let cases = below(if path == Path::new(".") { Path::new("") } else { path })?;
        if cases.is_empty() {
            let mut error = Error::plain(format!("there is no test in {}", path.display()));
            let note =
                "`karst test --update PROGRAM` makes one, with an .out file beside the program";
            error.diagnostics[0].notes.push(note.into());
            return Err(error);
        }
        return Ok(cases);
    }
    let folder = path.parent().unwrap_or(path);
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut cases = inside(folder, &listing(folder)?.0);
    cases.retain(|case| {
        case.stem == stem(&name, &MARKS).unwrap_or(&name) || case.programs.contains(&name)
    });
    if !cases.is_empty() {
        Ok(cases)
    } else if path.is_file() {
        let short = name.rsplit_once('.').map_or(&*name, |(short, _)| short);
        let has_input = folder.join(format!("{short}.in")).is_file();
        let stem = if has_input { short.to_owned() } else { name.clone() };
        Ok(vec![Case { folder: folder.to_owned(), stem, programs: vec![name] }])
    } else {
        Err(Error::plain(format!(
            "cannot read {}: there is no such file or folder",
            path.display()
        )))
    }
}

fn below(folder: &Path) -> Result<Vec<Case>, Error> {
    let (files, folders) = listing(folder)?;
    let mut cases = inside(folder, &files);
    // What kompile leaves behind holds no tests.
    for inner in folders.iter().filter(|name| !name.ends_with("-kompiled")) {
        cases.extend(below(&folder.join(inner))?);
    }
    Ok(cases)
}

fn stem<'a>(file: &'a str, extensions: &[&str]) -> Option<&'a str> {
    file.rsplit_once('.').filter(|(_, last)| extensions.contains(last)).map(|(stem, _)| stem)
}

fn inside(folder: &Path, files: &[String]) -> Vec<Case> {
    let stems: BTreeSet<&str> = files.iter().filter_map(|file| stem(file, &MARKS)).collect();
    let case = |stem: &str| Case {
        folder: folder.to_owned(),
        stem: stem.to_owned(),
        programs: programs(stem, files),
    };
    stems.into_iter().map(case).collect()
}

/// The test `sum.big` runs `sum.big` or `sum.big.imp`, or if there is neither `sum` or `sum.imp`.
fn programs(mut name: &str, files: &[String]) -> Vec<String> {
    let others =
        || files.iter().filter(|file| stem(file, &MARKS).or(stem(file, &["in"])).is_none());
    loop {
        if others().any(|file| file == name) {
            return vec![name.to_owned()];
        }
        let extends = |file: &&String| file.rsplit_once('.').is_some_and(|(stem, _)| stem == name);
        let found: Vec<String> = others().filter(extends).cloned().collect();
        match name.rsplit_once('.') {
            Some((shorter, _)) if found.is_empty() => name = shorter,
            _ => return found,
        }
    }
}
