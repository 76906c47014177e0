//! Options for what a grammar alone cannot say about a program's tokens.

use serde::{Deserialize, Serialize};

/// How a program's tokens are changed before they are parsed. By default they are not.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lexical {
    /// Files that include other files.
    pub include: Option<Include>,
    /// Blocks that are marked by indentation.
    pub indentation: Option<Indentation>,
}

/// A keyword followed by a quoted file name stands for that file's tokens, each time it appears.
/// A file that is already being read is skipped. The grammar needs a token for the quoted name,
/// but no production for the directive.
///
/// ```toml
/// [include]
/// keyword = "use"
/// terminator = ";"
/// search = ["beside", "include-folders"]
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Include {
    /// The word that begins the directive. It is reserved.
    pub keyword: String,
    /// A token that must follow the file name.
    #[serde(default)]
    pub terminator: Option<String>,
    /// Where the file is sought, in order. By default: beside the includer, then the `-I` folders.
    #[serde(default = "default_search")]
    pub search: Vec<Place>,
}

/// Somewhere to look for an included file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Place {
    /// The current folder.
    Current,
    /// Each `-I` folder.
    IncludeFolders,
    /// The folder of the including file.
    Beside,
}

/// Two terminals are inserted around each indented block.
///
/// A block may begin after the first `opener` that follows one of the `headers` outside brackets.
/// It does if the next token starts a line that is indented more than the header's line, and it
/// then runs up to the first line that is not. Otherwise nothing is inserted, so a grammar can
/// offer `syntax Block ::= "INDENT" Stmts "DEDENT" | Stmt`. Lines with no token, and lines that
/// start inside brackets, do not count.
///
/// ```toml
/// [indentation]
/// headers = ["if", "else", "while"]
/// opener = ":"
/// open = "INDENT"
/// close = "DEDENT"
/// brackets = [["(", ")"], ["[", "]"]]
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Indentation {
    /// The keywords that head a block. With none, every `opener` outside brackets heads one.
    #[serde(default)]
    pub headers: Vec<String>,
    /// The token that ends a header.
    pub opener: String,
    /// The grammar's terminal for the start of a block. A program cannot spell it.
    pub open: String,
    /// The grammar's terminal for the end of a block. A program cannot spell it.
    pub close: String,
    /// Opening and closing brackets.
    #[serde(default)]
    pub brackets: Vec<(String, String)>,
    /// The distance between tab stops: by default 8.
    #[serde(default = "default_tab")]
    pub tab: usize,
}

fn default_search() -> Vec<Place> {
    vec![Place::Beside, Place::IncludeFolders]
}

fn default_tab() -> usize {
    8
}
