//! A sentence's readings, with the sort that is asked of each term.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::syntax::{Form, is_macro};
use super::{Sentence, literals};
use crate::source::Diagnostic;
use crate::syntax::parser::choose::{keep_best, token_fits};
use crate::syntax::parser::errors::quote;
use crate::syntax::parser::forest::{Choice, Phrase, Split};
use crate::syntax::parser::order::Category;
use crate::syntax::parser::table::{Label, RuleId, Slot};
use crate::term::SymbolKind;

/// Every later pass over a rule recurses on its depth.
const DEEPEST_TERM: usize = 5000;
/// A sentence that takes more steps than this to read is hopelessly ambiguous.
const MOST_STEPS: usize = 5_000_000;

pub(super) type TermId = usize;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// Any one of its children.
    Either,
    /// A variable, whose sort is below the expected one or else exactly that.
    Variable {
        index: usize,
        exact: bool,
    },
    Form(Form),
}

pub(super) struct Term {
    pub shape: Shape,
    /// Its tokens. The rule is that of its production, even if it is written by label.
    pub phrase: Phrase,
    /// Its own sort, unless it has whichever is expected.
    pub sort: Option<Category>,
    pub expected: Category,
    pub children: Vec<TermId>,
    /// Why it cannot stand there.
    pub fault: Option<String>,
}

/// A graph in which each term follows its children.
pub(super) struct Readings {
    pub terms: Vec<Term>,
    pub root: TermId,
    pub variables: IndexSet<String, FxBuildHasher>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Exact {
    No,
    IfVariable,
    Yes,
}

/// Whether the head of the left side must be one whose sort the right side has to keep.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    Any,
    Keeps,
    Free,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Expected {
    sort: Category,
    exact: Exact,
    head: Head,
}

impl Expected {
    fn below(sort: Category) -> Expected {
        Expected { sort, exact: Exact::No, head: Head::Any }
    }
}

impl Readings {
    /// The readings that some sorts of the variables might make well-sorted.
    pub fn well_sorted(sentence: Sentence) -> Result<Option<Readings>, Diagnostic> {
        Reader::read_all(sentence, false)
    }

    /// Every reading, with its faults.
    pub fn faulty(sentence: Sentence) -> Result<Option<Readings>, Diagnostic> {
        Reader::read_all(sentence, true)
    }
}

struct Reader<'a> {
    sentence: Sentence<'a>,
    keeps_faults: bool,
    terms: Vec<Term>,
    variables: IndexSet<String, FxBuildHasher>,
    known: FxHashMap<(Phrase, Expected), Option<TermId>>,
    depth: usize,
    steps: usize,
    refusal: Option<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn read_all(sentence: Sentence, keeps_faults: bool) -> Result<Option<Readings>, Diagnostic> {
        let mut reader = Reader {
            sentence,
            keeps_faults,
            terms: vec![],
            variables: IndexSet::default(),
            known: FxHashMap::default(),
            depth: 0,
            steps: 0,
            refusal: None,
        };
        let root = reader.choice(&sentence.chart.root(), Expected::below(Category::K));
        let Reader { terms, variables, refusal, .. } = reader;
        refusal.map_or_else(|| Ok(root.map(|root| Readings { terms, root, variables })), Err)
    }

    fn form(&self, rule: RuleId) -> Form {
        *self.sentence.language.action(rule)
    }

    fn text(&self, phrase: Phrase) -> &'a str {
        self.sentence.sources.text(self.sentence.span(phrase.start, phrase.end))
    }

    fn push(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        self.terms.len() - 1
    }

    fn choice(&mut self, choice: &[Phrase], expected: Expected) -> Option<TermId> {
        let mut alternatives = vec![];
        for &phrase in choice {
            alternatives.extend(self.phrase(phrase, expected));
        }
        self.either(alternatives)
    }

    /// A rewrite, `~>` or `#let` on top of a text overrules its other readings.
    fn either(&mut self, alternatives: Vec<TermId>) -> Option<TermId> {
        if alternatives.len() <= 1 {
            return alternatives.first().copied();
        }
        let mut children = vec![];
        for id in alternatives {
            match self.terms[id].shape {
                Shape::Either => children.extend(&self.terms[id].children),
                _ => children.push(id),
            }
        }
        keep_best(&mut children, |&id: &TermId| {
            let label = self.sentence.language.table.rule(self.terms[id].phrase.rule).label;
            [Label::LET, Label::SEQUENCE, Label::REWRITE].iter().position(|&it| it == label)
        });
        if let [only] = children[..] {
            return Some(only);
        }
        let Term { phrase, expected, .. } = self.terms[children[0]];
        let shape = Shape::Either;
        Some(self.push(Term { shape, phrase, sort: None, expected, children, fault: None }))
    }

    fn phrase(&mut self, phrase: Phrase, expected: Expected) -> Option<TermId> {
        if !self.has_room(phrase) {
            return None;
        }
        if let Some(&known) = self.known.get(&(phrase, expected)) {
            return known;
        }
        // A reading that contains itself is none.
        self.known.insert((phrase, expected), None);
        self.depth += 1;
        let mut alternatives = vec![];
        for split in &self.sentence.chart.splits(phrase) {
            self.split(phrase, split, expected, &mut alternatives);
        }
        self.depth -= 1;
        let term = self.either(alternatives);
        self.known.insert((phrase, expected), term);
        term
    }

    fn has_room(&mut self, phrase: Phrase) -> bool {
        self.steps += 1;
        if self.refusal.is_none() && (self.depth > DEEPEST_TERM || self.steps > MOST_STEPS) {
            let message = match self.depth > DEEPEST_TERM {
                true => format!("a term in a rule can nest at most {DEEPEST_TERM} deep"),
                false => "this sentence has too many readings: add parentheses or casts".into(),
            };
            let span = self.sentence.span(phrase.start, phrase.end);
            self.refusal = Some(Diagnostic::error(span, message));
        }
        self.refusal.is_none()
    }

    fn split(&mut self, phrase: Phrase, split: &Split, expected: Expected, out: &mut Vec<TermId>) {
        match self.form(phrase.rule) {
            Form::Variable => out.extend(self.variable(phrase, expected)),
            Form::ByLabel => self.by_label(phrase, split, expected, out),
            Form::Record(rule) => self.record(Phrase { rule, ..phrase }, split, expected, out),
            _ => out.extend(self.apply(phrase, split, expected)),
        }
    }

    fn variable(&mut self, phrase: Phrase, expected: Expected) -> Option<TermId> {
        let mut name = self.text(phrase).to_owned();
        if name.trim_start_matches(['!', '?', '@']) == "_" {
            name += &phrase.start.to_string();
        }
        (expected.head != Head::Keeps).then(|| self.named(name, phrase, expected))
    }

    fn named(&mut self, name: String, phrase: Phrase, expected: Expected) -> TermId {
        let index = self.variables.insert_full(name).0;
        let shape = Shape::Variable { index, exact: expected.exact != Exact::No };
        let expected = expected.sort;
        self.push(Term { shape, phrase, sort: None, expected, children: vec![], fault: None })
    }

    /// A production with these arguments. One with no choices is a field that was left out.
    fn apply(
        &mut self,
        phrase: Phrase,
        arguments: &[Choice],
        expected: Expected,
    ) -> Option<TermId> {
        let (sort, fault) = self.check(phrase, expected)?;
        let form = self.form(phrase.rule);
        let mut children = Vec::with_capacity(arguments.len());
        let slots = &self.sentence.language.table.rule(phrase.rule).slots;
        let declared = slots.iter().filter_map(|slot| match slot {
            Slot::Phrase(category, _) => Some(*category),
            Slot::Token(_) => None,
        });
        for (index, (choice, declared)) in arguments.iter().zip(declared).enumerate() {
            let wanted = self.argument(form, index, declared, sort, expected);
            children.push(match form {
                Form::Content { .. } if index == 0 => self.body(choice)?,
                _ if choice.is_empty() => self.omitted(phrase, index, wanted),
                _ => self.choice(choice, wanted)?,
            });
        }
        let (shape, expected) = (Shape::Form(form), expected.sort);
        Some(self.push(Term { shape, phrase, sort, expected, children, fault }))
    }

    fn omitted(&mut self, record: Phrase, index: usize, expected: Expected) -> TermId {
        let name = format!("_{}_{index}", record.start);
        self.named(name, Phrase { start: record.end - 1, ..record }, expected)
    }

    /// What is asked of an argument of a form that has the sort `own`.
    fn argument(
        &self,
        form: Form,
        index: usize,
        declared: Category,
        own: Option<Category>,
        whole: Expected,
    ) -> Expected {
        let is_inherited = declared == self.sentence.meta.sorts.same;
        let plain = Expected::below(if is_inherited { whole.sort } else { declared });
        match form {
            Form::Cast { strict } => {
                let exact = match (strict, self.sentence.casts_are_exact) {
                    (true, _) => Exact::Yes,
                    (false, true) => Exact::IfVariable,
                    (false, false) => Exact::No,
                };
                Expected { sort: own.unwrap_or(declared), exact, head: Head::Any }
            }
            _ if index == 0 && leads_to_head(form) => Expected { head: whole.head, ..plain },
            _ => plain,
        }
    }

    /// A term's own sort and any fault, or `None` if the reading is to be dropped.
    #[inline(never)]
    fn check(
        &self,
        phrase: Phrase,
        expected: Expected,
    ) -> Option<(Option<Category>, Option<String>)> {
        if expected.head != Head::Any && !leads_to_head(self.form(phrase.rule)) {
            let wanted = (expected.head == Head::Keeps).then_some(expected.sort);
            if self.kept_sort(phrase) != wanted {
                return None;
            }
        }
        let meta = self.sentence.meta;
        let sort = match self.own_sort(phrase) {
            Ok(_) if self.form(phrase.rule) == Form::Unit => {
                let has_unit =
                    expected.sort == meta.sorts.bag || meta.units.contains_key(&expected.sort);
                Some(if has_unit { expected.sort } else { Category::K })
            }
            Ok(sort) => sort,
            Err(fault) => return self.keeps_faults.then_some((None, Some(fault))),
        };
        let language = self.sentence.language;
        let misfit = sort.filter(|&sort| match expected.exact {
            Exact::Yes => sort != expected.sort,
            _ => !language.table.order.holds(sort, expected.sort),
        });
        let Some(misfit) = misfit else { return Some((sort, None)) };
        self.keeps_faults.then(|| {
            let (own, wanted) =
                (&language.names[misfit.index()], &language.names[expected.sort.index()]);
            let exactly = if expected.exact == Exact::Yes { "exactly " } else { "" };
            let text = quote(self.text(phrase));
            (sort, Some(format!("`{text}` has sort {own}, but {exactly}{wanted} is expected here")))
        })
    }

    fn own_sort(&self, phrase: Phrase) -> Result<Option<Category>, String> {
        let Sentence { meta, signature, language, .. } = self.sentence;
        let named = |name: &str| {
            meta.sorts
                .by_name
                .get(name)
                .copied()
                .ok_or_else(|| format!("there is no sort `{name}`"))
        };
        let category = language.table.rule(phrase.rule).category;
        match self.form(phrase.rule) {
            Form::Content { .. } | Form::WithConfiguration => Ok(None),
            Form::Cast { .. } | Form::OuterCast => {
                named(literals::cast_sort(self.sentence.token(phrase.end - 1))).map(Some)
            }
            Form::TokenLiteral => {
                let (_, name) =
                    literals::token(self.text(phrase)).ok_or("an escape is malformed")?;
                named(&name).map(Some)
            }
            Form::Token(sort) if !token_fits(signature, sort, self.text(phrase)) => {
                let (text, name) = (self.text(phrase), &signature[sort].name);
                Err(format!("`{text}` does not have the width of {name}"))
            }
            _ => Ok((category != meta.sorts.any).then_some(category)),
        }
    }

    /// The sort that a rule's right side must keep if this heads its left side.
    fn kept_sort(&self, head: Phrase) -> Option<Category> {
        let Sentence { signature, keeps_sort, .. } = self.sentence;
        let keeps = match self.form(head.rule) {
            Form::Apply(symbol) => {
                let symbol = &signature[symbol];
                keeps_sort || symbol.kind == SymbolKind::Function || is_macro(&symbol.attributes)
            }
            Form::Token(_) | Form::TokenLiteral | Form::Cast { .. } => keeps_sort,
            Form::IsSort(_) | Form::Project => true,
            _ => false,
        };
        let sort = if keeps { self.own_sort(head).ok()?? } else { return None };
        // An older K let a function of sort `KItem` give any computation.
        let is_wider = self.sentence.meta.is_older
            && sort == Category::KITEM
            && matches!(self.form(head.rule), Form::Apply(id) if signature[id].kind == SymbolKind::Function);
        Some(if is_wider { Category::K } else { sort })
    }

    /// What stands before a sentence's conditions: once for each sort that its head may impose.
    #[inline(never)]
    fn body(&mut self, choice: &Choice) -> Option<TermId> {
        let (mut pending, mut seen, mut sorts) = (choice.to_vec(), vec![], vec![]);
        while let Some(phrase) = pending.pop() {
            match self.form(phrase.rule) {
                Form::Record(rule) => sorts.extend(self.kept_sort(Phrase { rule, ..phrase })),
                Form::ByLabel => {
                    sorts.extend(
                        self.labelled(phrase)
                            .iter()
                            .filter_map(|&it| self.kept_sort(Phrase { rule: it, ..phrase })),
                    );
                }
                form if !leads_to_head(form) => sorts.extend(self.kept_sort(phrase)),
                _ if seen.contains(&phrase) || seen.len() > DEEPEST_TERM => {}
                _ => {
                    seen.push(phrase);
                    let splits = self.sentence.chart.splits(phrase);
                    pending.extend(splits.iter().flat_map(|split| split[0].iter()));
                }
            }
        }
        sorts.sort_unstable();
        sorts.dedup();
        let heads = sorts.into_iter().map(|sort| (sort, Head::Keeps));
        let mut alternatives = vec![];
        for (sort, head) in heads.chain([(Category::K, Head::Free)]) {
            alternatives.extend(self.choice(choice, Expected { sort, exact: Exact::No, head }));
        }
        self.either(alternatives)
    }

    fn labelled(&self, phrase: Phrase) -> &'a [RuleId] {
        let label = literals::label(self.sentence.token(phrase.start));
        self.sentence.meta.labels.get(&label).map_or(&[], Vec::as_slice)
    }

    #[inline(never)]
    fn by_label(
        &mut self,
        phrase: Phrase,
        split: &Split,
        expected: Expected,
        out: &mut Vec<TermId>,
    ) {
        let mut is_applicable = false;
        for &rule in self.labelled(phrase) {
            let slots = &self.sentence.language.table.rule(rule).slots;
            let arity = slots.iter().filter(|slot| matches!(slot, Slot::Phrase(..))).count();
            let lists = self.elements(split.first(), arity);
            for arguments in lists.iter().filter(|arguments| arguments.len() == arity) {
                is_applicable = true;
                out.extend(self.apply(Phrase { rule, ..phrase }, arguments, expected));
            }
        }
        if !is_applicable {
            let label = literals::label(self.sentence.token(phrase.start));
            let fault = match self.labelled(phrase) {
                [] => format!("no production has the name or label `{label}`"),
                _ => format!("`{label}` takes another number of arguments"),
            };
            out.extend(self.faulty(phrase, expected, fault));
        }
    }

    #[inline(never)]
    fn record(&mut self, phrase: Phrase, split: &Split, expected: Expected, out: &mut Vec<TermId>) {
        let slots = &self.sentence.language.table.rule(phrase.rule).slots;
        let arity = slots.iter().filter(|slot| matches!(slot, Slot::Phrase(..))).count();
        let before = out.len();
        let mut is_repeated = true;
        for fields in self.elements(split.first(), arity) {
            let mut arguments = vec![Choice::new(); arity];
            for field in fields.iter().map(|choice| choice[0]) {
                if let Form::Field(index) = self.form(field.rule) {
                    arguments[index] = self.sentence.chart.splits(field).remove(0).remove(0);
                }
            }
            if arguments.iter().filter(|choice| !choice.is_empty()).count() == fields.len() {
                is_repeated = false;
                out.extend(self.apply(phrase, &arguments, expected));
            }
        }
        if is_repeated && out.len() == before {
            out.extend(self.faulty(phrase, expected, "a field is given twice".into()));
        }
    }

    /// The ways to cut a list with commas into no more than `most` elements.
    fn elements(&mut self, list: Option<&Choice>, most: usize) -> Vec<Vec<Choice>> {
        let Some(list) = list else { return vec![vec![]] };
        let mut found = vec![];
        let mut pending: Vec<_> = list.iter().map(|&phrase| (phrase, vec![])).collect();
        while let Some((phrase, later)) = pending.pop() {
            if later.len() == most || !self.has_room(phrase) {
                continue;
            }
            for mut split in self.sentence.chart.splits(phrase) {
                let elements: Vec<_> = split.pop().into_iter().chain(later.clone()).collect();
                match split.pop() {
                    Some(earlier) => {
                        pending.extend(earlier.iter().map(|&it| (it, elements.clone())))
                    }
                    None => found.push(elements),
                }
            }
        }
        found
    }

    fn faulty(&mut self, phrase: Phrase, expected: Expected, fault: String) -> Option<TermId> {
        let (shape, fault) = (Shape::Form(Form::ByLabel), Some(fault));
        let term =
            Term { shape, phrase, sort: None, expected: expected.sort, children: vec![], fault };
        self.keeps_faults.then(|| self.push(term))
    }
}

/// Whether the head of a form's left side is that of its first argument.
pub(super) fn leads_to_head(form: Form) -> bool {
    matches!(form, Form::Bracket | Form::Rewrite | Form::WithConfiguration)
}
