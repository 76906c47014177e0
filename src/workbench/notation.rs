//! Rules, patterns and computations, quoted in the definition's own syntax.

use rustc_hash::FxHashMap;

use super::cells::{main_cell, slot_cells};
use crate::elaborate::core::{Core, Origin, Pattern, Rule};
use crate::machine::parts;
use crate::model::Language;
use crate::report::text::printable;
use crate::source::{Sources, Span};
use crate::syntax::print::Printer;
use crate::term::{CellId, Multiplicity, Signature, SymbolId, SymbolKind, Term};

/// The most characters in a quoted term.
const MOST_CHARACTERS: usize = 120;
/// What stands for the argument that is being evaluated.
const HOLE: &str = "□";

/// The term that a freezer keeps, from the rule that puts a result back into it.
struct Context<'a> {
    rule: &'a Rule,
    hole: &'a Pattern,
    frozen: &'a [Pattern],
    whole: &'a Pattern,
}

pub struct Notation<'a> {
    pub core: &'a Core,
    pub signature: &'a Signature,
    pub sources: &'a Sources,
    pub printer: Printer<'a>,
    pub main: Option<CellId>,
    contexts: FxHashMap<SymbolId, Context<'a>>,
}

/// Text that is printed as it is, among terms.
fn word(text: &str) -> Term {
    Term::token(SymbolId::ID, text)
}

/// The start of a text, which is safe to show on a terminal.
pub fn clip(text: &str) -> String {
    let mut start: String = text.chars().take(MOST_CHARACTERS).collect();
    start.extend((start.len() < text.len()).then_some('…'));
    printable(&start)
}

/// A pattern without its aliases and added sort tests.
pub fn bare(pattern: &Pattern) -> &Pattern {
    match pattern {
        Pattern::Both(first, second) => match (bare(first), bare(second)) {
            (Pattern::Variable(_), specific) if !matches!(specific, Pattern::Variable(_)) => {
                specific
            }
            (first, _) => first,
        },
        _ => pattern,
    }
}

/// The first part of a pattern for which there is an answer.
fn find<'p, T>(pattern: &'p Pattern, ask: &impl Fn(&'p Pattern) -> Option<T>) -> Option<T> {
    ask(pattern).or_else(|| parts(pattern).find_map(|part| find(part, ask)))
}

impl<'a> Context<'a> {
    fn of(signature: &Signature, rule: &'a Rule) -> Option<(SymbolId, Context<'a>)> {
        let (hole, freezer, frozen, rest) = find(&rule.left, &|pattern| {
            let Pattern::Sequence(items, rest) = pattern else { return None };
            let [hole, Pattern::Apply(freezer, frozen)] = &items[..] else { return None };
            let is_freezer = signature[*freezer].label.starts_with("#freezer");
            is_freezer.then_some((bare(hole), *freezer, frozen, rest))
        })?;
        let whole = find(&rule.right, &|pattern| match pattern {
            Pattern::Sequence(items, same) if same == rest => items.first(),
            _ => None,
        })?;
        Some((freezer, Context { rule, hole, frozen, whole }))
    }
}

impl<'a> Notation<'a> {
    pub fn new(language: &'a Language) -> Notation<'a> {
        let core = language.core();
        let cooling = core.steps.iter().filter(|rule| rule.origin == Origin::Cool);
        Notation {
            core,
            signature: &core.signature,
            sources: language.sources(),
            printer: language.printer(),
            main: main_cell(core),
            contexts: cooling.filter_map(|rule| Context::of(&core.signature, rule)).collect(),
        }
    }

    /// A rule's kind, label and line.
    pub fn title(&self, rule: &Rule) -> String {
        let kind = match rule.origin {
            Origin::Written => "rule",
            Origin::Heat => "heating",
            Origin::Cool => "cooling",
            Origin::Generated => "generated rule",
        };
        let label = rule.label.as_ref().map(|label| format!(" [{label}]")).unwrap_or_default();
        let place = self.place(rule.span).map(|place| format!(" at {place}"));
        format!("{kind}{label}{}", place.unwrap_or_default())
    }

    /// `FILE:LINE`
    pub fn place(&self, span: Span) -> Option<String> {
        let (file, line, _) = self.sources.position(span)?;
        Some(printable(&format!("{}:{line}", file.strip_prefix("./").unwrap_or(file))))
    }

    /// A cell's name, in angle brackets.
    pub fn tag(&self, cell: CellId) -> String {
        format!("<{}>", self.signature[cell].name)
    }

    /// Which of the cells with a multiplicity something is in, such as `<thread> 1`.
    pub fn owners(&self, owners: &[(CellId, Term)]) -> String {
        let owner =
            |(cell, key): &(CellId, Term)| format!("{} {}", self.tag(*cell), self.term(key));
        owners.iter().map(owner).collect::<Vec<_>>().join(", ")
    }

    /// The start of a term on one line, with each freezer as the term that waits in it.
    pub fn term(&self, term: &Term) -> String {
        self.items(term.items())
    }

    /// The start of a computation.
    pub fn items<'t>(&self, items: impl Iterator<Item = &'t Term>) -> String {
        let mut text = String::new();
        for item in items {
            if text.len() > 4 * MOST_CHARACTERS {
                break;
            }
            text += if text.is_empty() { "" } else { " ~> " };
            text += &self.printer.clipped(&self.thawed(item).unwrap_or_else(|| item.clone()));
        }
        if text.is_empty() { ".K".into() } else { clip(&text) }
    }

    /// A cell's content, with each freezer as the term that waits in it.
    pub fn all_thawed(&self, content: &Term) -> Term {
        if !content.is_computation() {
            return content.clone();
        }
        let items: Vec<Term> =
            content.items().map(|it| self.thawed(it).unwrap_or(it.clone())).collect();
        items.into_iter().rfold(Term::EMPTY_K, |rest, item| Term::sequence(item, rest))
    }

    /// The term that a freezer keeps, with a mark in its hole.
    pub fn thawed(&self, freezer: &Term) -> Option<Term> {
        let context = self.contexts.get(&freezer.head())?;
        let hole = word(HOLE);
        let mut values = vec![None; context.rule.variables.len()];
        let arguments = context.frozen.iter().zip(freezer.arguments());
        for (pattern, value) in arguments.chain([(context.hole, &hole)]) {
            if let Pattern::Variable(variable) = bare(pattern) {
                values[variable.0 as usize] = Some(value.clone());
            }
        }
        Some(self.printable(context.rule, context.whole, &values))
    }

    /// Whether an argument of a constructor is ever taken out to be evaluated.
    pub fn is_strict(&self, symbol: SymbolId, position: usize) -> bool {
        self.contexts.values().any(|context| {
            let is_hole = |part| (part == context.hole).then_some(());
            matches!(bare(context.whole), Pattern::Apply(head, arguments)
                if *head == symbol && find(&arguments[position], &is_hole).is_some())
        })
    }

    /// A part of a rule, with its variables by name.
    pub fn pattern(&self, rule: &Rule, pattern: &Pattern) -> String {
        clip(&self.printer.clipped(&self.printable(rule, pattern, &[])))
    }

    /// A term that prints like a pattern, with a value in place of each variable that has one.
    fn printable(&self, rule: &Rule, pattern: &Pattern, values: &[Option<Term>]) -> Term {
        let term = |pattern| self.printable(rule, pattern, values);
        let text = |pattern| self.printer.clipped(&term(pattern));
        match bare(pattern) {
            Pattern::Variable(id) => {
                values.get(id.0 as usize).cloned().flatten().unwrap_or_else(|| {
                    let name = &rule.variables[id.0 as usize].name;
                    word(if name.starts_with('_') { "_" } else { name })
                })
            }
            Pattern::Token(_, token) => word(token),
            Pattern::Apply(symbol, arguments) => match self.signature[*symbol].kind {
                SymbolKind::Cell(cell) => word(&self.record(rule, cell, arguments)),
                _ if self.signature[*symbol].label.starts_with("project:") => {
                    arguments.first().map_or(Term::EMPTY_K, term)
                }
                _ => Term::apply(*symbol, arguments.iter().map(term).collect::<Vec<_>>()),
            },
            Pattern::Sequence(..) | Pattern::Append(..) => {
                let items = parts(bare(pattern)).map(term).collect::<Vec<_>>().into_iter();
                items.rev().reduce(|rest, item| Term::sequence(item, rest)).unwrap_or(Term::EMPTY_K)
            }
            Pattern::If(branches) => {
                let [test, yes, no] = branches.each_ref().map(text);
                word(&format!("#if {test} #then {yes} #else {no} #fi"))
            }
            Pattern::IsSort(sort, tested) => {
                word(&format!("is{} ( {} )", self.signature[*sort].name, text(tested)))
            }
            Pattern::Let(variable, value, body) => {
                let mut values = values.to_vec();
                values.resize(rule.variables.len(), None);
                values[variable.0 as usize] = Some(term(value));
                self.printable(rule, body, &values)
            }
            Pattern::Fresh => word("!_"),
            Pattern::Configuration | Pattern::Both(..) => word("#configuration"),
        }
    }

    /// The pattern of a cell, with only the cells inside it that it says something about.
    fn record(&self, rule: &Rule, cell: CellId, slots: &[Pattern]) -> String {
        let wrap = |cell: CellId, text| format!("<{0}> {text} </{0}>", self.signature[cell].name);
        let slot = |(inner, pattern): (CellId, &Pattern)| match self.pattern(rule, pattern) {
            text if text == "_" => None,
            text if inner == cell || self.signature[inner].multiplicity != Multiplicity::One => {
                Some(text)
            }
            text => Some(wrap(inner, text)),
        };
        let texts: Vec<_> =
            slot_cells(self.signature, cell).into_iter().zip(slots).filter_map(slot).collect();
        wrap(cell, if texts.is_empty() { "...".into() } else { texts.join(" ") })
    }
}
