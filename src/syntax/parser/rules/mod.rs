//! Rules, contexts and configurations: the user's syntax together with K's own.
//!
//! Variables, casts, rewrites and the other forms that K has for every sort are one rule each, which
//! may stand anywhere. So the chart holds readings that are ill-sorted. `readings` drops those that
//! no sorts of the variables could mend, `inference` finds the greatest sorts that leave a reading,
//! and `assemble` chooses among what is left.

mod assemble;
mod blame;
mod inference;
mod literals;
mod readings;
mod sorts;
mod syntax;

use super::builder::Language;
use super::chart::Chart;
use super::errors::Attempt;
use super::order::Category;
use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::ast::Body;
use crate::syntax::grammar::Grammar;
use crate::term::{Attributes, Signature};

use readings::Readings;
use syntax::{Form, Meta};

/// Which notation for cells a [`RuleParser`] reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Declared cells, with dots.
    Rule,
    /// Declarations of cells, with their properties.
    Configuration,
}

/// Parses the sentences of one module, and infers their sorts.
pub struct RuleParser {
    language: Language<Form>,
    meta: Meta,
    mode: Mode,
}

/// One sentence that has been recognised.
#[derive(Clone, Copy)]
struct Sentence<'a> {
    language: &'a Language<Form>,
    meta: &'a Meta,
    signature: &'a Signature,
    sources: &'a Sources,
    chart: &'a Chart<'a>,
    span: Span,
    /// Whether its right side must have the sort of its left, whatever the head of that is.
    keeps_sort: bool,
}

impl RuleParser {
    /// Prepares a module's syntax. It fails if a token is malformed.
    pub fn new(
        signature: &Signature,
        grammar: &Grammar,
        mode: Mode,
    ) -> Result<RuleParser, Diagnostic> {
        let (language, meta) = syntax::language(signature, grammar, mode)?;
        Ok(RuleParser { language, meta, mode })
    }

    /// Parses a sentence's text, without its label and attributes. A term may nest 1,000 deep,
    /// which can take several megabytes of stack.
    pub fn parse(
        &self,
        signature: &Signature,
        sources: &Sources,
        span: Span,
        attributes: &Attributes,
    ) -> Result<Body, Diagnostic> {
        let RuleParser { language, meta, mode } = self;
        let subject = if *mode == Mode::Rule { "rule" } else { "configuration" };
        let tokens = &language.scanner.scan(sources, span);
        let start = meta.content.0;
        let keeps_sort = syntax::is_macro(attributes)
            || attributes.has("anywhere")
            || attributes.has("simplification");
        let sentence =
            |chart| Sentence { language, meta, signature, sources, chart, span, keeps_sort };
        let chart = &match Chart::parse(&language.table, tokens, start) {
            Ok(chart) => chart,
            Err(failure) => {
                let attempt = Attempt { language, sources, span, tokens, start, subject };
                let error = attempt.explain(failure, |kind| !meta.ubiquitous.contains(&kind));
                if let Some(unknown) = blame::unknown_name(&attempt, signature, meta, error.span) {
                    return Err(unknown);
                }
                // What stopped the parser may be a term of the wrong sort.
                let order = language.table.order.flattened(Category::K, &meta.sorts.inferable);
                let unsorted = language.table.reordered(order);
                let Ok(chart) = &Chart::parse(&unsorted, tokens, start) else { return Err(error) };
                return Err(blame::sole_fault_near(sentence(chart), error.span).unwrap_or(error));
            }
        };
        let sentence = Sentence { language, meta, signature, sources, chart, span, keeps_sort };
        let Some(readings) = Readings::well_sorted(sentence)? else {
            return Err(blame::sort_error(sentence));
        };
        let models = inference::infer(sentence, &readings)?;
        if models.is_empty() {
            return Err(blame::sort_error(sentence));
        }
        assemble::body(sentence, &readings, &models)
    }
}

impl<'a> Sentence<'a> {
    fn span(&self, start: u32, end: u32) -> Span {
        self.chart.span(start, end).unwrap_or(self.span)
    }

    fn token(&self, index: u32) -> &'a str {
        self.sources.text(self.span(index, index + 1))
    }
}
