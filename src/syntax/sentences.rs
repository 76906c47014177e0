//! Parses each module's rules in that module's grammar, on several threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::ast::Body;
use super::configuration::Declared;
use super::definition::{Sentence, SentenceKind};
use super::findings::Findings;
use super::modules::{ModuleId, Purpose, Syntax};
use super::outer::{Bubble, MACROS};
use super::parser::{Mode, RuleParser};
use crate::source::{Diagnostic, Severity, Sources, Span};
use crate::term::Attributes;

/// How many sentences a thread takes at once: enough to repay building their module's parser.
const BATCH: usize = 64;
const MOST_THREADS: usize = 8;
const STACK_BYTES: usize = 64 << 20;

type Batch<'a> = (ModuleId, &'a [(SentenceKind, Bubble)]);
type Parsed = Result<Sentence, Diagnostic>;

pub(super) struct Parser<'a> {
    pub syntax: &'a Syntax<'a>,
    pub sources: &'a Sources,
    /// The generated cells, which every module sees.
    pub top: &'a Declared,
}

impl Parser<'_> {
    /// The rules and contexts of some modules, in order.
    pub fn sentences(&self, modules: &[ModuleId], findings: &mut Findings) -> Vec<Sentence> {
        let mut batches: Vec<Batch> = Vec::new();
        for &module in modules {
            let sentences = &self.syntax.graph[module].sentences;
            batches.extend(sentences.chunks(BATCH).map(|batch| (module, batch)));
            if let Some((_, claim)) = sentences.iter().find(|each| each.0 == SentenceKind::Claim) {
                let note = Diagnostic::warning(claim.span, "claims are for K's prover: left out");
                findings.once(Diagnostic { severity: Severity::Note, ..note });
            }
        }
        let next = AtomicUsize::new(0);
        let work = || self.work(&batches, &next);
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let mut parsed = std::thread::scope(|scope| {
            let spawn =
                |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
            let others: Vec<_> =
                (1..threads.min(MOST_THREADS).min(batches.len())).flat_map(spawn).collect();
            let mut parsed = work();
            for other in others {
                parsed
                    .extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            parsed
        });
        parsed.sort_by_key(|(batch, _)| *batch);
        parsed.into_iter().filter_map(|(_, sentence)| findings.keep(sentence)).collect()
    }

    /// Parses batches until none is left, and gives each sentence with its batch's number.
    fn work(&self, batches: &[Batch], next: &AtomicUsize) -> Vec<(usize, Parsed)> {
        let mut parsed = Vec::new();
        let mut current = None;
        loop {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let Some(&(module, batch)) = batches.get(number) else { return parsed };
            current.take_if(|(other, _)| *other != module);
            match &current.get_or_insert_with(|| (module, self.rule_parser(module))).1 {
                Err(error) => parsed.push((number, Err(error.clone()))),
                Ok(parser) => parsed.extend(
                    (batch.iter().filter(|(kind, _)| *kind != SentenceKind::Claim)).map(
                        |(kind, bubble)| (number, self.sentence(parser, module, *kind, bubble)),
                    ),
                ),
            }
        }
    }

    fn rule_parser(&self, module: ModuleId) -> Result<RuleParser, Diagnostic> {
        let mut grammar = self.syntax.grammar(module, Purpose::Rules)?;
        grammar.cells.extend(&self.top.cells);
        grammar.productions.extend(self.top.productions.iter().cloned());
        grammar.sorts.extend(&self.top.sorts);
        grammar.sorts.sort();
        grammar.sorts.dedup();
        RuleParser::new(&self.syntax.signature, &grammar, Mode::Rule)
    }

    fn sentence(
        &self,
        parser: &RuleParser,
        module: ModuleId,
        kind: SentenceKind,
        bubble: &Bubble,
    ) -> Parsed {
        let Bubble { label, text, attributes, span } = bubble;
        let parse =
            |attributes| parser.parse(&self.syntax.signature, self.sources, *text, attributes);
        // While `macro` stood on rules, their right side could be of a larger sort than their left.
        let mut plain = attributes.clone();
        MACROS.iter().for_each(|key| plain.remove(key));
        let body = match parse(attributes) {
            Err(error) if plain != *attributes => parse(&plain).or(Err(error))?,
            body => body?,
        };
        Ok(Sentence {
            kind,
            module: self.syntax.graph[module].name.text.clone(),
            label: label.clone().or_else(|| attributes.get("label").map(String::from)),
            body,
            attributes: attributes.clone(),
            span: *span,
        })
    }

    /// Texts that are written like the rules of a module.
    pub fn queries(&self, module: ModuleId, texts: &[Span]) -> Result<Vec<Body>, Diagnostic> {
        if texts.is_empty() {
            return Ok(vec![]);
        }
        let (parser, none) = (self.rule_parser(module)?, Attributes::default());
        texts
            .iter()
            .map(|&text| parser.parse(&self.syntax.signature, self.sources, text, &none))
            .collect()
    }
}
