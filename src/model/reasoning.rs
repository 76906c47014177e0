//! Questions about a definition itself: its faults, and whether two terms are equal.

use std::path::Path;

use super::{Error, Language, LoadOptions, on_deep_stack};
use crate::reason::equiv::{self, Answer, Effort};
use crate::reason::{Subject, lint};
use crate::source::Diagnostic;

/// Two terms, written as in the rules of a definition's main module.
#[derive(Clone, Copy, Debug)]
pub struct Equation<'a> {
    /// The terms.
    pub sides: [&'a str; 2],
    /// What may be assumed of their variables.
    pub condition: Option<&'a str>,
}

impl Language {
    fn subject(&self) -> Subject<'_> {
        let grammars = self.compiled.grammars.values().collect();
        Subject { core: self.core(), grammars, sources: self.sources(), printer: self.printer() }
    }

    /// Equations that disagree, missing cases of `total` functions, and rules that never apply.
    pub fn lint(&self) -> Vec<Diagnostic> {
        on_deep_stack(|| lint::lint(&self.subject()))
    }

    /// Loads a definition together with an equation, and looks for a proof of that. The language's
    /// warnings include the `simplification` rules that were found to be false.
    pub fn equiv(
        definition: &Path,
        options: &LoadOptions,
        equation: Equation,
        effort: Effort,
    ) -> Result<(Language, Answer), Error> {
        let goal = Some(equiv::goal::text(equation.sides, equation.condition));
        // The terms are compiled with the rules, so a cached entry would seldom be used again.
        let options = LoadOptions { goal, cache: None, ..options.clone() };
        let mut language = Language::load(definition, &options)?;
        let found = on_deep_stack(|| equiv::equiv(&language.subject(), effort));
        let (answer, warnings) = found.map_err(|error| Error::at(error, language.sources()))?;
        language.compiled.warnings.extend(warnings);
        Ok((language, answer))
    }
}
