//! Deciding a program's properties, on every state or on random runs.

use super::error::suggest;
use super::properties::{self, Vocabulary};
use super::system::System;
use super::{Error, Program};
use crate::explore::{Agent, Atom, Fault, Limits};
use crate::logic::{self, Checked, Property, Sampling, Specification, Verdict};
use crate::source::{Diagnostic, Span};
use crate::term::Term;

/// What to check, and how. The default is every property, on every state.
#[derive(Clone, Debug, Default)]
pub struct CheckOptions {
    /// If there are any, only the properties of these names.
    pub properties: Vec<String>,
    /// Random runs to judge, in place of a search.
    pub sampling: Option<Sampling>,
    /// Whether to keep apart the states that differ only by swapping interchangeable agents.
    pub without_symmetry: bool,
}

impl Program<'_> {
    /// Decides the program's properties, or the formula that its language was loaded with.
    pub fn check(&self, options: &CheckOptions, limits: &Limits) -> Result<Checked, Error> {
        let prepared = self.prepare(limits, |mut system| {
            let mut specification = self.specification(&system)?;
            select(&mut specification.properties, &options.properties)?;
            // Patterns, fairness, knowledge and strategies all tell agents apart.
            let is_blind = self.language.compiled.formula.is_none()
                && !specification.weak_fairness
                && specification.players.is_empty()
                && !specification.names_agents();
            if is_blind && !options.without_symmetry && options.sampling.is_none() {
                system.reduce_by_symmetry()?;
            }
            Ok((system, specification))
        });
        let ((system, specification), ref limits) = match prepared? {
            Ok(prepared) => prepared,
            Err(summary) => return Ok(Checked { summary, ..Checked::default() }),
        };
        let checked = match &options.sampling {
            Some(sampling) => logic::sample(&system, &specification, sampling, limits),
            None => logic::check(&system, &specification, limits),
        };
        let mut checked = checked.map_err(|rejection| self.refuse(rejection))?;
        for outcome in checked.outcomes.iter_mut().filter(|it| it.verdict == Verdict::Fails) {
            let worded = specification.failures.iter().find(|(name, _)| *name == outcome.name);
            if let (Some(evidence), Some((_, text))) = (&mut outcome.evidence, worded) {
                evidence.claim.clone_from(text);
            }
        }
        Ok(checked)
    }

    fn specification(&self, system: &System) -> Result<Specification, Fault> {
        let own = system.properties()?.map(|items| system.specification(&items)).transpose()?;
        let rejected = |diagnostic| Fault::Rejected(Box::new(diagnostic));
        let Some(formula) = &self.language.compiled.formula else {
            let message =
                "the definition gives no rule for `#properties`, so there is nothing to check";
            let note = "state a property with --formula, such as 'G !{<k> error ...</k>}'";
            return own.ok_or_else(|| {
                rejected(Diagnostic::error(Span::NOWHERE, message).with_note(note))
            });
        };
        let mut atom = |queries, text: &str| system.pattern_atom(queries, format!("{{{text}}}"));
        let property = formula.property(self.sources(), self.language.core(), &mut atom);
        let properties = vec![property.map_err(rejected)?];
        // The notation has its own meaning at a deadlock, whatever the language's has.
        Ok(Specification { properties, stutter: true, ..own.unwrap_or_default() })
    }
}

impl System<'_> {
    /// Reads the value of `#properties`.
    pub(super) fn specification(&self, items: &Term) -> Result<Specification, Fault> {
        let read = properties::specification(&self.instance().core.signature, items, &mut &*self);
        let specification = read.map_err(|error| Fault::Rejected(Box::new(error)))?;
        Ok(Specification { cut: self.cut_atom(), ..specification })
    }
}

impl Vocabulary for &System<'_> {
    fn atom(&mut self, term: &Term) -> Atom {
        System::atom(self, term)
    }

    fn agent(&mut self, term: &Term) -> Agent {
        System::agent(self, term)
    }

    fn show(&mut self, term: &Term) -> String {
        self.printer.clipped(term)
    }
}

fn select(properties: &mut Vec<Property>, names: &[String]) -> Result<(), Fault> {
    let known = || properties.iter().map(|property| property.name.as_str());
    if let Some(name) = names.iter().find(|name| !known().any(|known| known == *name)) {
        let message = format!("unknown property `{name}`{}", suggest(name, known()));
        return Err(Fault::Rejected(Box::new(Diagnostic::error(Span::NOWHERE, message))));
    }
    properties.retain(|property| names.is_empty() || names.contains(&property.name));
    Ok(())
}
