//! Lines from a terminal, with editing, history and completion.

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::MemHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Helper};

use super::{COMMANDS, targets};
use crate::elaborate::core::Core;
use crate::model::Error;

/// The words that can be completed.
struct Words {
    cells: Vec<String>,
    labels: Vec<String>,
}

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..at].rfind(' ').map_or(0, |blank| blank + 1);
        let mut words = match line[..start].trim() {
            "" => COMMANDS.iter().map(|(name, ..)| name.to_string()).collect(),
            "show" => self.cells.clone(),
            "why" | "run" => self.labels.clone(),
            _ => vec![],
        };
        words.retain(|word| word.starts_with(&line[start..at]));
        words.sort();
        words.dedup();
        Ok((start, words))
    }
}

impl Hinter for Words {
    type Hint = String;
}

impl Highlighter for Words {}
impl Validator for Words {}
impl Helper for Words {}

pub struct Editor(rustyline::Editor<Words, MemHistory>);

fn broken(cause: ReadlineError) -> Error {
    Error::plain(format!("cannot read from the terminal: {cause}"))
}

impl Editor {
    pub fn new(core: &Core) -> Result<Editor, Error> {
        let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
        let editor = rustyline::Editor::with_history(config.build(), MemHistory::new());
        let mut editor = editor.map_err(broken)?;
        let cells = core.signature.cells().map(|(_, cell)| cell.name.clone()).collect();
        editor.set_helper(Some(Words {
            cells,
            labels: targets::labels(core).map(String::from).collect(),
        }));
        Ok(Editor(editor))
    }

    /// The next line, or none at the end of input. An interrupt only drops what has been typed.
    pub fn line(&mut self, prompt: &str) -> Result<Option<String>, Error> {
        loop {
            match self.0.readline(prompt) {
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(None),
                line => return line.map(Some).map_err(broken),
            }
        }
    }
}
