//! A language's `language.toml`.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Error;
use crate::source::{Diagnostic, Sources, Span, bundled};
use crate::syntax::parser::{Include, Indentation, Lexical};

/// The name of the file that makes a folder a language.
pub const MANIFEST: &str = "language.toml";

/// What a language says about itself. `docs/languages.md` describes the file.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Manifest {
    /// The folder that holds it.
    #[serde(skip)]
    pub folder: PathBuf,
    /// The language's name.
    pub name: String,
    /// One line about it.
    pub summary: String,
    /// Its programs' extensions, without the dot.
    #[serde(default)]
    pub extensions: Vec<String>,
    /// Its main rule file, relative to the folder.
    pub main: PathBuf,
    /// Its main module.
    pub main_module: Option<String>,
    /// The module in which its programs are parsed.
    pub syntax_module: Option<String>,
    /// What `-c` can set.
    #[serde(default, rename = "parameter")]
    pub parameters: Vec<Parameter>,
    /// Where other `-c` names go.
    pub other_parameters: Option<OtherParameters>,
    /// Where `--formula` goes.
    pub formula: Option<FormulaVariable>,
    /// What a single run does.
    #[serde(default)]
    pub run: RunHabits,
    include: Option<Include>,
    indentation: Option<Indentation>,
}

/// A value that the user can set with `-c`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Parameter {
    /// What the user types.
    pub name: String,
    /// The configuration variable that it sets, without the `$`.
    pub variable: String,
    /// One line about it.
    pub help: String,
    /// Its value when the user gives none. Without one the variable is `.K`.
    pub default: Option<String>,
    /// Its default in a single run.
    pub run_default: Option<String>,
    /// The sort at which it is read, by default the variable's.
    pub sort: Option<String>,
    /// The only values allowed, if there are any.
    #[serde(default)]
    pub words: Vec<String>,
    /// The least number that the user may give.
    pub minimum: Option<f64>,
    /// The greatest number that the user may give.
    pub maximum: Option<f64>,
}

/// The map that takes the `-c` names which only a program can declare.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OtherParameters {
    /// The configuration variable, without the `$`.
    pub variable: String,
    /// The sort at which each value is read.
    pub sort: String,
    /// One line about them.
    pub help: String,
    /// Whether a program's name can hide one of the language's parameters.
    #[serde(default)]
    pub shadowing: bool,
}

/// The variable that takes the text of `--formula`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FormulaVariable {
    /// The configuration variable, without the `$`.
    pub variable: String,
    /// The sort at which the text is read.
    pub sort: String,
}

/// What `karst run` does unless it is told otherwise.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RunHabits {
    /// Whether it chooses among the enabled steps at random.
    pub random: bool,
    /// Where it narrates its steps.
    pub steps: Narration,
    /// Whether it prints the last configuration, if the language has no epilogue.
    pub configuration: bool,
    /// The number of steps after which it ends.
    pub depth: Option<u64>,
}

impl Default for RunHabits {
    fn default() -> RunHabits {
        RunHabits { random: false, steps: Narration::None, configuration: true, depth: None }
    }
}

/// Where the steps of a run are told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Narration {
    /// Nowhere.
    None,
    /// On standard output.
    Stdout,
    /// On standard error.
    Stderr,
}

impl Manifest {
    /// Reads the manifest in a folder.
    pub fn read(folder: &Path) -> Result<Manifest, Error> {
        let mut sources = Sources::default();
        let file = sources.read(folder.join(MANIFEST));
        let whole = sources.whole(file.map_err(|missing| Error::at(missing, &sources))?);
        match toml::from_str::<Manifest>(sources.text(whole)) {
            Ok(manifest) => Ok(Manifest { folder: folder.to_owned(), ..manifest }),
            Err(error) => {
                let span = error.span().map_or(whole, |at| Span::new(whole.file, at.start, at.end));
                Err(Error::at(Diagnostic::error(span, error.message()), &sources))
            }
        }
    }

    /// Those of the languages that come with karst, in order of name.
    pub fn bundled() -> Result<Vec<Manifest>, Error> {
        let has_one = |folder: &PathBuf| Sources::default().exists(&folder.join(MANIFEST));
        bundled::languages().into_iter().filter(has_one).map(|it| Manifest::read(&it)).collect()
    }

    /// A stand-in for a rule file that has no manifest.
    pub(super) fn plain(main: &Path) -> Manifest {
        let name = main.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Manifest { name, main: main.to_owned(), ..Manifest::default() }
    }

    pub(super) fn lexical(&self) -> Lexical {
        Lexical { include: self.include.clone(), indentation: self.indentation.clone() }
    }
}
