//! Standard output and standard error. A closed pipe is no error.

use std::io::{self, IsTerminal, Write};

use crate::explore::Incident;
use crate::model::Error;
use crate::report::text;
use crate::source::{Diagnostic, Sources};
use crate::workbench::testing::journal;

const MOST_DIAGNOSTICS: usize = 20;

/// Whether a stream is a terminal whose user has not set `NO_COLOR`.
pub fn wants_colour(stream: impl IsTerminal) -> bool {
    let is = |name, test: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| test(&value));
    stream.is_terminal()
        && !is("NO_COLOR", |value| !value.is_empty())
        && !is("TERM", |value| value == "dumb")
}

pub fn print(text: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_ref()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::plain(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints text that comes from a user's file. A terminal gets nothing that would steer it.
pub fn show(text: &str) -> Result<(), Error> {
    if !io::stdout().is_terminal() {
        return print(text);
    }
    print(text.split('\n').map(text::printable).collect::<Vec<_>>().join("\n"))
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn tell(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

pub fn diagnose<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>, sources: &Sources) {
    let mut diagnostics = diagnostics.into_iter();
    for diagnostic in diagnostics.by_ref().take(MOST_DIAGNOSTICS) {
        journal::note(diagnostic, sources);
        tell(&diagnostic.render(sources, wants_colour(io::stderr())));
    }
    let more = diagnostics.count();
    if more > 0 {
        tell(&format!("and {more} more\n"));
    }
}

/// An error or a warning, with the execution that leads to it.
pub fn incident(incident: &Incident, sources: &Sources) {
    diagnose([&incident.diagnostic], sources);
    tell(&text::incident(incident));
}
