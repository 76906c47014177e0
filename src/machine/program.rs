//! Makes terms of parsed programs, and remembers where each part of them stands.

use rustc_hash::FxHashMap;

use super::{Fault, Machine};
use crate::source::{Diagnostic, Span};
use crate::syntax::tree::{Node, Tree};
use crate::term::{SortId, SymbolId, SymbolKind, Term, builtins, map};

/// Every part of the programs built so far. Holding them keeps their addresses meaningful.
#[derive(Default)]
pub struct Places {
    parts: Vec<(Term, Span)>,
    /// The first `indexed` parts, by their words.
    by_word: FxHashMap<u64, Span>,
    indexed: usize,
}

impl Places {
    /// Where this very term stands, or else the first that is equal to it.
    pub fn of(&mut self, term: &Term) -> Span {
        for (part, span) in &self.parts[self.indexed..] {
            self.by_word.entry(part.word()).or_insert(*span);
        }
        self.indexed = self.parts.len();
        let equal = || self.parts.iter().find(|(part, _)| part == term).map(|(_, span)| *span);
        self.by_word.get(&term.word()).copied().or_else(equal).unwrap_or(Span::NOWHERE)
    }

    /// Where `part` first stands inside `whole`, or else where either does.
    pub fn of_part(&mut self, whole: &Term, part: &Term) -> Span {
        let outer = self.of(whole);
        let is_inside = |span: &Span| {
            span.file == outer.file && outer.start <= span.start && span.end <= outer.end
        };
        match self.parts.iter().find(|(term, span)| is_inside(span) && term == part) {
            Some((_, span)) => *span,
            None if outer == Span::NOWHERE => self.of(part),
            None => outer,
        }
    }
}

impl Machine {
    /// The term of a parsed program, with its macros expanded and its functions evaluated.
    pub fn build(&mut self, tree: &Tree) -> Result<Term, Fault> {
        let core = self.instance.core.clone();
        let mut done: Vec<Term> = Vec::new();
        for (node, span) in &tree.nodes {
            let term = match *node {
                Node::Token(sort, ref text) => builtins::literal(&core.signature, sort, text)
                    .map_err(|reason| {
                        Fault::Rejected(Box::new(Diagnostic::error(*span, reason.to_string())))
                    })?,
                Node::Apply(symbol) => {
                    let declared = &core.signature[symbol];
                    let arguments =
                        done.drain(done.len().saturating_sub(declared.arguments.len())..);
                    let arguments =
                        arguments.zip(&declared.arguments).map(|(term, &sort)| term.at_sort(sort));
                    if declared.kind == SymbolKind::Function
                        || self.compiler.planner.is_normalised(&core.signature, symbol)
                    {
                        self.call(symbol, arguments.collect(), &Term::EMPTY_K)?
                    } else {
                        Term::apply(symbol, arguments)
                    }
                }
            };
            if *span != Span::NOWHERE {
                self.places.parts.push((term.clone(), *span));
            }
            done.push(term);
        }
        Ok(done.pop().unwrap_or(Term::EMPTY_K))
    }

    /// Builds the inputs only to know their places, for a machine that starts from a stored state.
    /// A fault in them is reported by the machine that lists the initial states.
    pub(crate) fn learn_places(&mut self) {
        _ = self.inputs();
    }

    /// The initializer's argument: each configuration variable with its value.
    pub(super) fn inputs(&mut self) -> Result<Term, Fault> {
        if let Some(inputs) = &self.inputs {
            return Ok(inputs.clone());
        }
        let instance = self.instance.clone();
        let signature = &instance.core.signature;
        let head =
            signature.find_sort("KConfigVar").map_or(SymbolId::ID, |sort| signature[sort].value);
        let mut inputs = Term::constant(SymbolId::MAP);
        for (name, tree) in &instance.inputs {
            let variable = instance.core.variables.iter().find(|known| known.name == *name);
            let value = self.build(tree)?.at_sort(variable.map_or(SortId::KITEM, |it| it.sort));
            map::insert(&mut inputs, Term::token(head, &format!("${name}")), value);
        }
        Ok(self.inputs.insert(inputs).clone())
    }
}
