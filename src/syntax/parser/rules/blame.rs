//! What to say about a sentence that has no well-sorted reading, or several.

use fixedbitset::FixedBitSet;

use super::Sentence;
use super::inference::restrict;
use super::readings::{Readings, Shape, Term, TermId};
use super::syntax::{Form, Meta};
use crate::source::{Diagnostic, Span};
use crate::syntax::parser::chart::Chart;
use crate::syntax::parser::errors::{Attempt, Reading, ambiguity};
use crate::syntax::parser::forest::Phrase;
use crate::syntax::parser::table::Slot;
use crate::term::{Item, Signature, SortId};

/// How many tokens before a syntax error an unknown name is sought, since its pieces may parse.
const LOOK_BACK: usize = 30;

/// A terminal, sort or cell at the place of a syntax error that the module does not see.
pub(super) fn unknown_name(
    attempt: &Attempt<Form>,
    signature: &Signature,
    meta: &Meta,
    place: Span,
) -> Option<Diagnostic> {
    let index = attempt.tokens.partition_point(|token| token.span.start < place.start);
    let near = attempt.tokens.iter().take(index + 1).rev().take(LOOK_BACK + 1);
    near.into_iter().find_map(|token| {
        let rest = attempt.sources.text(Span { end: attempt.span.end, ..token.span });
        let (length, message) = hidden_terminal(attempt, signature, rest, token.span.range().len())
            .or_else(|| unknown_operator(attempt, signature, rest))
            .or_else(|| unknown_cell(attempt, rest))
            .or_else(|| unknown_sort(attempt, meta, rest))?;
        let span = Span { end: token.span.start + length as u32, ..token.span };
        // A name that was scanned in pieces may have misled the parser for a long way.
        let gap =
            attempt.sources.text(Span { start: span.end, end: place.start.max(span.end), ..span });
        let is_split = span.end > token.span.end && !rest.starts_with(':');
        (is_split || gap.trim().is_empty()).then(|| Diagnostic::error(span, message))
    })
}

fn hidden_terminal(
    attempt: &Attempt<Form>,
    signature: &Signature,
    text: &str,
    scanned: usize,
) -> Option<(usize, String)> {
    let is_hidden = |terminal: &str| {
        let rest = text.strip_prefix(terminal).filter(|_| terminal.len() >= scanned.max(2));
        rest.is_some_and(|rest| !rest.starts_with(|next: char| next.is_ascii_alphanumeric()))
            && !attempt.language.scanner.has_terminal(terminal)
    };
    signature.symbols().find_map(|(_, symbol)| {
        let terminal = symbol.items.iter().find_map(|item| match item {
            Item::Terminal(terminal) if is_hidden(terminal) => Some(terminal),
            _ => None,
        })?;
        let (file, line, _) = attempt.sources.position(symbol.span)?;
        let message = format!("`{terminal}` is not imported here: it is on line {line} of {file}");
        Some((terminal.len(), message))
    })
}

/// An operator such as `+Float`, from a builtin module that the definition never imports.
fn unknown_operator(
    attempt: &Attempt<Form>,
    signature: &Signature,
    text: &str,
) -> Option<(usize, String)> {
    let after = text.trim_start_matches(|next| "+-*/%^<>=&|~".contains(next));
    let name = after.split(|next: char| !next.is_ascii_alphanumeric()).next()?;
    let operator = &text[..text.len() - after.len() + name.len()];
    let is_builtin = signature.find_sort(name).is_some_and(|sort| sort <= SortId::LIST);
    let is_unknown =
        is_builtin && operator != name && !attempt.language.scanner.has_terminal(operator);
    let module = if name == "K" { "K-EQUAL".into() } else { name.to_uppercase() };
    let message = format!("this module sees no `{operator}`: does it import {module}?");
    // `=>K` is a rewrite to a variable.
    (is_unknown && (name != "K" || operator.ends_with("=K"))).then_some((operator.len(), message))
}

/// A word before a syntax error that the grammar could only take for a label.
pub(super) fn unknown_word(
    attempt: &Attempt<Form>,
    meta: &Meta,
    place: Span,
) -> Option<Diagnostic> {
    let before =
        &attempt.tokens[..attempt.tokens.partition_point(|it| it.span.start < place.start)];
    let word = before.last().filter(|token| meta.label_kinds.contains(&token.kind))?;
    let mut expected = Chart::expected(&attempt.language.table, before, attempt.start);
    expected.dedup();
    let message = format!("this module's syntax has no `{}`", attempt.sources.text(word.span));
    let error = Diagnostic::error(word.span, message).with_note("a variable begins with a capital");
    (expected.len() == 1).then_some(error)
}

fn unknown_cell(attempt: &Attempt<Form>, text: &str) -> Option<(usize, String)> {
    let (name, _) = text.strip_prefix('<')?.split_once('>')?;
    let is_unknown = text.contains(&format!("</{name}>"))
        && !attempt.language.scanner.has_terminal(&format!("<{name}>"));
    let message = format!("this module sees no cell `<{name}>`");
    (is_unknown && attempt.subject != "configuration").then_some((name.len() + 2, message))
}

fn unknown_sort(attempt: &Attempt<Form>, meta: &Meta, text: &str) -> Option<(usize, String)> {
    let after = [":>", "::", ":"].iter().find_map(|sign| text.strip_prefix(sign))?;
    let name = after.split(|next: char| !next.is_ascii_alphanumeric()).next()?;
    let is_unknown = name.starts_with(char::is_uppercase) && !meta.sorts.by_name.contains_key(name);
    // With a colon in the syntax, one letter after it is likelier a variable.
    let is_cast = name.len() > 2 || !attempt.language.scanner.has_terminal(":");
    let message = format!("this module sees no sort `{name}`");
    (is_unknown && is_cast).then_some((text.len() - after.len() + name.len(), message))
}

/// The fault of a reading that has only one, if that is in a term at or just before a place.
pub(super) fn sole_fault_near(sentence: Sentence, place: Span) -> Option<Diagnostic> {
    let readings = Readings::faulty(sentence).ok()??;
    let mut reading = likeliest(sentence, &readings);
    reading.retain(|term| term.fault.is_some());
    let [term] = reading[..] else { return None };
    let Phrase { start, end, .. } = term.phrase;
    let next = sentence.chart.tokens.get(end as usize).map_or(place, |token| token.span);
    let span = sentence.span(start, end);
    // Terms side by side with nothing between are far likelier to lack a token.
    let slots = &sentence.language.table.rule(term.phrase.rule).slots;
    let is_written = slots.iter().any(|slot| matches!(slot, Slot::Token(_)));
    let is_near = (span.start..=next.start).contains(&place.start);
    term.fault
        .as_ref()
        .filter(|_| is_written && is_near)
        .map(|fault| Diagnostic::error(span, fault))
}

/// The first fault of the reading that has the fewest.
pub(super) fn sort_error(sentence: Sentence) -> Diagnostic {
    let found = match Readings::faulty(sentence) {
        Ok(readings) => readings.and_then(|readings| first_fault(sentence, &readings)),
        Err(refusal) => Some(refusal),
    };
    found.unwrap_or_else(|| {
        Diagnostic::error(sentence.span, "no reading of this sentence is well-sorted")
    })
}

fn first_fault(sentence: Sentence, readings: &Readings) -> Option<Diagnostic> {
    let span = |term: &Term| sentence.span(term.phrase.start, term.phrase.end);
    let mut reading = likeliest(sentence, readings);
    if let Some((term, fault)) = reading.iter().find_map(|term| Some((term, term.fault.as_ref()?)))
    {
        return Some(Diagnostic::error(span(term), fault));
    }
    // A cast is what the author meant, so it is the other occurrence that is wrong.
    reading.sort_by_key(|term| !matches!(term.shape, Shape::Variable { exact: true, .. }));
    let names = &sentence.language.names;
    let mut known: Vec<(FixedBitSet, Option<&Term>)> =
        vec![(sentence.meta.sorts.inferable.clone(), None); readings.variables.len()];
    for term in reading {
        let Shape::Variable { index, exact } = term.shape else { continue };
        let (domain, cause) = &mut known[index];
        let before = domain.clone();
        restrict(domain, &sentence.language.table.order, term.expected, exact);
        if domain.is_clear() {
            let greatest = sentence.meta.sorts.greatness.maximal(&before);
            let (own, wanted) = (&names[greatest.first()?.index()], &names[term.expected.index()]);
            let name = &readings.variables[index];
            let message = format!("`{name}` has sort {own}, but {wanted} is expected here");
            let error = Diagnostic::error(span(term), message);
            return Some(match cause {
                Some(cause) => {
                    error.with_label(span(cause), format!("it has sort {own} because of this"))
                }
                None => error,
            });
        }
        if *domain != before {
            *cause = Some(term);
        }
    }
    None
}

/// The terms, from left to right, of the reading that least contradicts the sorts and casts.
fn likeliest<'a>(sentence: Sentence, readings: &'a Readings) -> Vec<&'a Term> {
    let mut casts = vec![None; readings.variables.len()];
    for term in &readings.terms {
        if let Shape::Variable { index, exact: true } = term.shape {
            casts[index].get_or_insert(term.expected);
        }
    }
    let order = &sentence.language.table.order;
    let mut faults: Vec<usize> = vec![];
    for term in &readings.terms {
        let children = term.children.iter().map(|&child| faults[child]);
        let count = match term.shape {
            Shape::Either => children.min().unwrap_or(0),
            Shape::Variable { index, .. } => {
                usize::from(casts[index].is_some_and(|sort| !order.holds(sort, term.expected)))
            }
            // An unknown label hides all of its arguments, so it is the last thing to suspect.
            Shape::Form(Form::ByLabel) => (term.phrase.end - term.phrase.start) as usize,
            Shape::Form(_) => children.sum::<usize>() + usize::from(term.fault.is_some()),
        };
        faults.push(count);
    }
    let (mut pending, mut reading) = (vec![readings.root], vec![]);
    while let Some(id) = pending.pop() {
        let term = &readings.terms[id];
        if term.shape == Shape::Either {
            pending.extend(term.children.iter().min_by_key(|&&child| faults[child]));
        } else {
            reading.push(term);
            pending.extend(term.children.iter().rev());
        }
    }
    reading
}

impl Readings {
    /// Shows some readings of one text, or of the part of it in which they differ.
    pub fn ambiguity(&self, sentence: Sentence, alternatives: &[TermId]) -> Diagnostic {
        let mut alternatives = alternatives.to_vec();
        while let Some(inner) = self.differing_arguments(&alternatives) {
            alternatives = inner;
        }
        let span = |phrase: Phrase| sentence.span(phrase.start, phrase.end);
        let describe = |&id: &TermId| {
            let term = &self.terms[id];
            let arguments = term.children.iter().map(|&child| self.terms[child].phrase);
            Reading {
                rule: sentence.language.table.rule(term.phrase.rule),
                sort: &sentence.language.names[term.sort.unwrap_or(term.expected).index()],
                groups: arguments.filter(|it| it.end > it.start + 1).map(span).collect(),
            }
        };
        let readings: Vec<_> = alternatives.iter().map(describe).collect();
        ambiguity(sentence.sources, span(self.terms[alternatives[0]].phrase), &readings)
    }

    /// If the readings are one production around the same texts, the first of those that they
    /// read with different productions.
    fn differing_arguments(&self, readings: &[TermId]) -> Option<Vec<TermId>> {
        let first = &self.terms[readings[0]];
        let phrase = |&id: &TermId| self.terms[id].phrase;
        let extent = |id: &TermId| (phrase(id).start, phrase(id).end);
        let is_alike = |&id: &TermId| {
            let other = &self.terms[id];
            other.phrase.rule == first.phrase.rule
                && other.children.iter().map(extent).eq(first.children.iter().map(extent))
        };
        readings.iter().all(is_alike).then_some(())?;
        let plain = |&id: &TermId| match self.terms[id].shape {
            Shape::Either => self.terms[id].children[0],
            _ => id,
        };
        let column = |index: usize| -> Vec<TermId> {
            readings.iter().map(|&id| plain(&self.terms[id].children[index])).collect()
        };
        (0..first.children.len())
            .map(column)
            .find(|column| column.iter().any(|id| phrase(id).rule != phrase(&column[0]).rule))
    }
}
