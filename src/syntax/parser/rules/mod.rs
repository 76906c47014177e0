//! Rules, contexts and configurations: the user's syntax together with K's own.
//!
//! Variables, casts, rewrites and the other forms that K has for every sort are one rule each,
//! which may stand anywhere. So the chart holds readings that are ill-sorted. `readings` drops
//! those that no sorts of the variables could mend, `inference` finds the greatest sorts that leave
//! a reading, and `assemble` chooses among what is left.

mod assemble;
mod blame;
mod inference;
mod literals;
mod readings;
mod sorts;
mod syntax;

use super::builder::Language;
use super::chart::{Chart, Failure};
use super::errors::Attempt;
use super::order::Category;
use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::ast::Body;
use crate::syntax::grammar::Grammar;
use crate::term::{Attributes, Signature};

use readings::Readings;
use syntax::{Form, Meta};

/// Any term can be the start of `Term #as X`, which makes a chain of operators quadratic. So a
/// sentence with more tokens than this gets a table of its own, with only the rules it can use.
const LONG_SENTENCE: usize = 400;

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
    /// Whether `X:Sort` gives `X` that very sort. If that leaves no reading, it is only a bound.
    casts_are_exact: bool,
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

    /// Parses a sentence's text, without its label and attributes. A term may nest 5,000 deep,
    /// which can take tens of megabytes of stack.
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
        let attempt = Attempt { language, sources, span, tokens, start, subject };
        let context = Context { attempt: &attempt, meta, signature, attributes };
        let restricted = (tokens.len() > LONG_SENTENCE).then(|| language.table.restricted(tokens));
        let chart = match restricted.as_ref().map(|table| Chart::parse(table, tokens, start)) {
            Some(Err(Failure::Unexpected(_))) | None => {
                Chart::parse(&language.table, tokens, start)
            }
            Some(outcome) => outcome,
        };
        let chart = chart.map_err(|failure| context.syntax_error(failure))?;
        let sentence = context.sentence(&chart);
        for sentence in [sentence, Sentence { casts_are_exact: false, ..sentence }] {
            let Some(readings) = Readings::well_sorted(sentence)? else { break };
            let models = inference::infer(sentence, &readings)?;
            if !models.is_empty() {
                return assemble::body(sentence, &readings, &models);
            }
        }
        Err(blame::sort_error(sentence))
    }
}

/// A sentence before it is recognised.
struct Context<'a> {
    attempt: &'a Attempt<'a, Form>,
    meta: &'a Meta,
    signature: &'a Signature,
    attributes: &'a Attributes,
}

impl<'a> Context<'a> {
    fn sentence(&self, chart: &'a Chart<'a>) -> Sentence<'a> {
        let Context { attempt, meta, signature, attributes } = *self;
        let Attempt { language, sources, span, .. } = *attempt;
        let keeps_sort = syntax::is_macro(attributes)
            || attributes.has("anywhere")
            || attributes.has("simplification");
        Sentence {
            language,
            meta,
            signature,
            sources,
            chart,
            span,
            keeps_sort,
            casts_are_exact: true,
        }
    }

    /// What stopped the parser may be an unknown name, or a term of the wrong sort.
    fn syntax_error(&self, failure: Failure) -> Diagnostic {
        let Context { attempt, meta, signature, .. } = *self;
        let is_stuck = matches!(failure, Failure::Unexpected(_));
        let error = attempt.explain(failure, |kind| !meta.ubiquitous.contains(&kind));
        let misplaced = || {
            let table = &attempt.language.table;
            let unsorted =
                table.reordered(table.order.flattened(Category::K, &meta.sorts.inferable));
            let chart = Chart::parse(&unsorted, attempt.tokens, attempt.start).ok()?;
            blame::sole_fault_near(self.sentence(&chart), error.span)
        };
        let cause = || {
            blame::unknown_name(attempt, signature, meta, error.span)
                .or_else(|| blame::unknown_word(attempt, meta, error.span))
                .or_else(misplaced)
        };
        is_stuck.then(cause).flatten().unwrap_or(error)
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
