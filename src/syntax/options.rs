//! What steers the reading of a definition.

use std::path::PathBuf;

use crate::source::Span;

/// kompile's flags, and what else the caller asks of the reader.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// By default, the file's name in capitals.
    pub main_module: Option<String>,
    /// By default `MAIN-SYNTAX`, or without one the main module.
    pub syntax_module: Option<String>,
    /// A formula over the tags of a Markdown fence, which says whether it is code. By default `k`.
    pub md_selector: Option<String>,
    /// Where `requires` looks, after the folder of the file that holds it.
    pub include_folders: Vec<PathBuf>,
    /// Texts to parse like rules in the main module, such as the pattern of a search.
    pub queries: Vec<Span>,
    /// Whether to reject the older spellings that K 7 rejects, instead of warning about them.
    pub strict: bool,
}
