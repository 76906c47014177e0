//! What to say about a sentence that has no well-sorted reading.

use fixedbitset::FixedBitSet;

use super::super::forest::Phrase;
use super::super::table::Slot;
use super::Sentence;
use super::inference::restrict;
use super::readings::{Readings, Shape, Term};
use super::syntax::Form;
use crate::source::{Diagnostic, Span};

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
