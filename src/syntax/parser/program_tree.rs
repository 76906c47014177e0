//! The one tree that a program's chart stands for. No depth of tree needs recursion.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Language;
use super::chart::Chart;
use super::choose::{keep_best, keep_favoured, least_overload, token_fits};
use super::errors::{Reading, ambiguity, quote};
use super::forest::{Choice, Phrase, Split};
use super::order::Category;
use super::program::Action;
use super::table::{Favour, Rule, Slot};
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::syntax::tree::{Node, Tree};
use crate::term::{Signature, SortId, SymbolId};

enum Task {
    /// Builds one of some phrases, which are inside these others with the same tokens.
    Enter(Choice, Category, Vec<Phrase>),
    /// Notes where an element of a list starts.
    Element(u32),
    Apply(SymbolId, Phrase),
    /// Ends a list, whose elements are those noted after this many.
    List {
        cons: SymbolId,
        nil: SymbolId,
        phrase: Phrase,
        before: usize,
    },
    Locate(SymbolId, Phrase),
}

struct TreeBuilder<'a> {
    language: &'a Language<Action>,
    signature: &'a Signature,
    sources: &'a Sources,
    chart: &'a Chart<'a>,
    whole: Span,
    /// `#location`, if any sort asks for it.
    location: Option<SymbolId>,
    line_starts: FxHashMap<FileId, Vec<u32>>,
    tasks: Vec<Task>,
    elements: Vec<u32>,
    nodes: Vec<(Node, Span)>,
}

pub(super) fn build_tree(
    language: &Language<Action>,
    signature: &Signature,
    sources: &Sources,
    chart: &Chart,
    whole: Span,
) -> Result<Tree, Diagnostic> {
    let locates = signature.sorts().any(|(_, sort)| sort.attributes.has("locations"));
    let mut builder = TreeBuilder {
        language,
        signature,
        sources,
        chart,
        whole,
        location: locates.then(|| signature.find_symbol("#location")).flatten(),
        line_starts: FxHashMap::default(),
        tasks: vec![Task::Enter(chart.root(), chart.table.category(chart.start), vec![])],
        elements: vec![],
        nodes: vec![],
    };
    while let Some(task) = builder.tasks.pop() {
        match task {
            Task::Enter(choice, expected, around) => builder.enter(choice, expected, around)?,
            Task::Element(start) => builder.elements.push(start),
            Task::Apply(symbol, phrase) => builder.apply(symbol, phrase.start, phrase.end),
            Task::Locate(symbol, phrase) => builder.locate(symbol, phrase),
            Task::List { cons, nil, phrase, before } => {
                builder.apply(least_overload(signature, nil), phrase.end, phrase.end);
                for start in builder.elements.split_off(before).into_iter().rev() {
                    builder.apply(cons, start, phrase.end);
                }
            }
        }
    }
    Ok(Tree { nodes: builder.nodes })
}

impl<'a> TreeBuilder<'a> {
    fn rule(&self, phrase: Phrase) -> &'a Rule {
        self.language.table.rule(phrase.rule)
    }

    fn action(&self, phrase: Phrase) -> Action {
        *self.language.action(phrase.rule)
    }

    fn span(&self, start: u32, end: u32) -> Span {
        self.chart.span(start, end).unwrap_or(self.whole)
    }

    fn text(&self, phrase: Phrase) -> &'a str {
        self.sources.text(self.span(phrase.start, phrase.end))
    }

    fn apply(&mut self, symbol: SymbolId, start: u32, end: u32) {
        self.nodes.push((Node::Apply(symbol), self.span(start, end)));
    }

    fn enter(
        &mut self,
        choice: Choice,
        expected: Category,
        mut around: Vec<Phrase>,
    ) -> Result<(), Diagnostic> {
        let (phrase, split) = self.choose(choice, &around)?;
        let (rule, action) = (self.rule(phrase), self.action(phrase));
        let is_located = self.asks_location(rule.category) || self.asks_location(expected);
        if is_located && !matches!(action, Action::Bracket | Action::Elements) {
            self.tasks.extend(self.location.map(|symbol| Task::Locate(symbol, phrase)));
        }
        match action {
            Action::Token(sort) => {
                let span = self.span(phrase.start, phrase.end);
                self.nodes.push((Node::Token(sort, self.text(phrase).into()), span));
                return Ok(());
            }
            Action::Apply(constant) if split.is_empty() => {
                self.tasks.push(Task::Apply(least_overload(self.signature, constant), phrase));
            }
            Action::Apply(symbol) => self.tasks.push(Task::Apply(symbol, phrase)),
            Action::List { cons, nil } => {
                self.tasks.push(Task::List { cons, nil, phrase, before: self.elements.len() });
            }
            Action::Elements => {
                self.tasks.extend(split.last().map(|last| Task::Element(last[0].start)));
            }
            Action::Bracket => {}
        }
        let categories = rule.slots.iter().rev().filter_map(|slot| match slot {
            Slot::Phrase(category, _) => Some(*category),
            Slot::Token(_) => None,
        });
        for (choice, category) in split.into_iter().rev().zip(categories) {
            let mut outer = vec![];
            if (choice[0].start, choice[0].end) == (phrase.start, phrase.end) {
                outer = std::mem::take(&mut around);
                outer.push(phrase);
            }
            self.tasks.push(Task::Enter(choice, category, outer));
        }
        Ok(())
    }

    fn choose(&self, choice: Choice, around: &[Phrase]) -> Result<(Phrase, Split), Diagnostic> {
        let first = choice[0];
        if choice.len() == 1 && self.fits(first, around) {
            let mut splits = self.chart.splits(first);
            if splits.len() == 1 {
                return Ok((first, splits.remove(0)));
            }
        }
        let span = self.span(first.start, first.end);
        let mut phrases: Vec<_> = choice.into_iter().filter(|&it| self.fits(it, around)).collect();
        keep_favoured(self.signature, &mut phrases, |&phrase| self.rule(phrase));
        let splits = |phrase| self.chart.splits(phrase).into_iter().map(move |it| (phrase, it));
        let mut readings: Vec<_> = phrases.into_iter().flat_map(splits).collect();
        self.merge_alike(&mut readings);
        if readings.len() > 1 {
            keep_best(&mut readings, |(_, split)| self.reach(split).map(Reverse));
        }
        match readings.len() {
            1 => Ok(readings.remove(0)),
            0 if around.contains(&first) => {
                let message = format!("`{}` has endlessly many readings", quote(self.text(first)));
                Err(Diagnostic::error(span, message))
            }
            0 => {
                let message = format!("no declared sort has the width of `{}`", self.text(first));
                Err(Diagnostic::error(span, message))
            }
            _ => Err(self.ambiguity(span, &readings)),
        }
    }

    fn fits(&self, phrase: Phrase, around: &[Phrase]) -> bool {
        match self.action(phrase) {
            Action::Token(sort) => token_fits(self.signature, sort, self.text(phrase)),
            _ => !around.contains(&phrase),
        }
    }

    /// Brackets leave no node, so those of several sorts around one text are a single reading.
    fn merge_alike(&self, readings: &mut Vec<(Phrase, Split)>) {
        let inside = |(phrase, split): &(Phrase, Split)| match (self.action(*phrase), &split[..]) {
            (Action::Bracket, [only]) => Some((only[0].start, only[0].end)),
            _ => None,
        };
        let Some(first) = readings.first().and_then(inside) else { return };
        if readings.iter().all(|reading| inside(reading) == Some(first)) {
            for inner in readings.split_off(1).into_iter().flat_map(|(_, split)| split).flatten() {
                let merged = &mut readings[0].1[0];
                if !merged.contains(&inner) {
                    merged.push(inner);
                }
            }
        }
    }

    /// The first token from which a `prefer` production can run on to the end of a split.
    fn reach(&self, split: &Split) -> Option<u32> {
        let mut pending = split.last()?.to_vec();
        let (mut seen, mut earliest) = (FxHashSet::default(), None);
        while let Some(phrase) = pending.pop() {
            let rule = self.rule(phrase);
            if !rule.is_open() || earliest.is_some_and(|best| best <= phrase.start) {
                continue;
            }
            if rule.favour == Favour::Prefer {
                earliest = Some(phrase.start);
            } else if seen.insert(phrase) {
                pending.extend(self.chart.last_arguments(phrase));
            }
        }
        earliest
    }

    fn ambiguity(&self, span: Span, readings: &[(Phrase, Split)]) -> Diagnostic {
        let describe = |(phrase, split): &(Phrase, Split)| {
            let rule = self.rule(*phrase);
            let long = split.iter().map(|choice| choice[0]).filter(|it| it.end > it.start + 1);
            let groups = long.map(|argument| self.span(argument.start, argument.end)).collect();
            Reading { rule, sort: &self.language.names[rule.category.index()], groups }
        };
        ambiguity(self.sources, span, &readings.iter().map(describe).collect::<Vec<_>>())
    }

    fn asks_location(&self, category: Category) -> bool {
        self.location.is_some()
            && category.index() < self.signature.sorts().len()
            && self.signature[SortId(category.0 as u16)].attributes.has("locations")
    }

    /// Wraps the last tree with its file, and the lines and columns of its two ends.
    fn locate(&mut self, location: SymbolId, phrase: Phrase) {
        let span = self.span(phrase.start, phrase.end);
        let (name, text) =
            self.sources.get(span.file).map_or(("", ""), |file| (&file.name, &file.text));
        let starts = self.line_starts.entry(span.file).or_insert_with(|| {
            let later = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            [0].into_iter().chain(later).collect()
        });
        let name = format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""));
        self.nodes.push((Node::Token(SortId::STRING, name.into()), span));
        for at in [span.start, span.end] {
            let line = starts.partition_point(|&start| start <= at);
            let before = text.get(starts[line - 1] as usize..at as usize).unwrap_or("");
            for number in [line, before.chars().count() + 1] {
                self.nodes.push((Node::Token(SortId::INT, number.to_string().into()), span));
            }
        }
        self.nodes.push((Node::Apply(location), span));
    }
}
