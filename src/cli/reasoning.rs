//! `karst lint` and `karst equiv`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{Lint, Reading};
use super::{Exit, console, session};
use crate::model::{Equation, Error, Language, LoadOptions};
use crate::reason::equiv::{Answer, Effort};

const EXAMPLES: &str = "\
Examples:
  karst equiv -d lists.k 'length(cons(X, L))' 'length(L) +Int 1'
  karst equiv -d imp.k 'absInt(N)' 'N' --requires 'N >Int 0'

Exit codes:
  0  the terms are equal, and the proof is printed
  2  bad input or arguments
  3  they differ, or no proof was found within the limits";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Equiv {
    /// A term as a rule would write it, in which capitalised names are variables
    #[arg(value_name = "TERM", allow_hyphen_values = true)]
    left: String,
    /// The other term
    #[arg(value_name = "TERM", allow_hyphen_values = true)]
    right: String,
    /// A rule file, a language's folder or a bundled language
    #[arg(short, long, value_name = "DEFINITION")]
    definition: PathBuf,
    /// Prove them equal only where this is true
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    requires: Option<String>,
    /// The most rounds of rules in one case of a proof
    #[arg(long, value_name = "N", default_value_t = Effort::default().rounds)]
    max_rounds: usize,
    /// The most terms to hold for one case of a proof
    #[arg(long, value_name = "N", default_value_t = Effort::default().terms)]
    max_terms: usize,
    #[command(flatten)]
    reading: Reading,
}

pub fn equiv(arguments: &Equiv) -> Result<Exit, Error> {
    let Equiv { left, right, definition, requires, max_rounds, max_terms, reading } = arguments;
    let equation = Equation { sides: [left, right], condition: requires.as_deref() };
    let effort = Effort { rounds: *max_rounds, terms: *max_terms, ..Effort::default() };
    let (language, answer) = Language::equiv(definition, &reading.options(), equation, effort)?;
    console::diagnose(language.warnings(), language.sources());
    console::print(answer.to_string())?;
    Ok(if matches!(answer, Answer::Equal(..)) { Exit::SUCCESS } else { Exit::LIMIT })
}

pub fn lint(arguments: &Lint) -> Result<(), Error> {
    let options = LoadOptions { strict: true, cache: None, ..arguments.reading.options() };
    let language = session::load(Some(&arguments.definition), None, &options)?;
    language.check_manifest()?;
    // Each finding is what was asked for, so none is left out.
    language.lint().iter().for_each(|it| console::diagnose([it], language.sources()));
    Ok(())
}
