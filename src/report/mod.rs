//! Results as text, JSON, HTML and DOT.

mod destination;
mod dot;
mod html;
mod json;
mod recording;
mod runs;
pub mod text;

use std::path::Path;

pub use destination::Destination;
pub use recording::Recording;
pub use runs::Execution;

use crate::explore::{Summary, Trace};
use crate::logic::{Histogram, Outcome};
use crate::model::{Error, Program, StateGraph};

/// The kinds of report file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// For scripts.
    Json,
    /// One page for a browser, which needs no network.
    Html,
    /// For Graphviz.
    Dot,
}

impl Format {
    /// The most states of a graph that it draws.
    pub(crate) fn most_states(self) -> usize {
        match self {
            Format::Json => 0,
            Format::Html => 120,
            Format::Dot => 1000,
        }
    }

    /// The format that a file's extension asks for.
    pub fn of(path: &Path) -> Result<Format, Error> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("json") => Ok(Format::Json),
            Some("html" | "htm") => Ok(Format::Html),
            Some("dot" | "gv") => Ok(Format::Dot),
            _ => Err(Error::plain(format!(
                "cannot tell the format of the report {}: end its name in .json, .html or .dot",
                path.display()
            ))),
        }
    }
}

/// All that one command found out about a program.
pub struct Report<'a> {
    command: &'static str,
    program: &'a Program<'a>,
    parameters: Vec<(String, String)>,
    /// The seed of the run, or of the first of many.
    pub seed: Option<u64>,
    /// How the work went.
    pub summary: Summary,
    /// The verdicts of a check.
    pub properties: Vec<Outcome>,
    /// What random runs did, and when.
    pub histograms: Vec<Histogram>,
    /// The solutions of a search, as they are printed, each perhaps with a way there.
    pub solutions: Option<Vec<(String, Option<Trace>)>>,
    /// A single run, or the first of many.
    pub run: Option<Execution>,
    /// Every state, if there are few.
    pub graph: Option<StateGraph>,
}

impl<'a> Report<'a> {
    /// A report with nothing found yet.
    pub fn new(
        command: &'static str,
        program: &'a Program<'a>,
        parameters: &[(String, String)],
    ) -> Report<'a> {
        Report {
            command,
            program,
            parameters: parameters.to_vec(),
            seed: None,
            summary: Summary::default(),
            properties: Vec::new(),
            histograms: Vec::new(),
            solutions: None,
            run: None,
            graph: None,
        }
    }

    /// The text of a report file.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Json => json::render(self),
            Format::Html => html::render(self),
            Format::Dot => dot::render(self),
        }
    }
}
