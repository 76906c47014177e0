//! Forms and rules as the user reads them.

use rustc_hash::FxHashMap;

use super::form::{Form, Head, Name};
use super::oracle::Value;
use super::theory::Theory;
use crate::elaborate::core::{Pattern, Rule};
use crate::source::Span;
use crate::term::builtins::literal;
use crate::term::{Item, SortId, SymbolId, Term};

/// What variables are called. Any other is printed as `_`.
pub type Names = FxHashMap<Name, String>;

impl Theory<'_> {
    pub fn show(&self, form: &Form, names: &Names) -> String {
        self.subject.printer.line(&self.printable(form, names))
    }

    pub fn show_term(&self, term: &Term) -> String {
        let bare = match term.arguments() {
            [item, rest] if term.head() == SymbolId::SEQUENCE && *rest == Term::EMPTY_K => item,
            _ => term,
        };
        self.subject.printer.clipped(bare)
    }

    /// A symbol with its arguments, unevaluated.
    pub fn show_call(&self, symbol: SymbolId, arguments: &[Term]) -> String {
        self.show_term(&Term::apply(symbol, arguments.iter().cloned()))
    }

    /// A value in a sentence, as in "this gives ...".
    pub fn show_value(&self, value: &Value) -> String {
        value.as_ref().map_or("no value".into(), |term| format!("`{}`", self.show_term(term)))
    }

    /// A function as its production begins, or with `_` for its operands.
    pub fn show_symbol(&self, symbol: SymbolId) -> String {
        let word = |item: &Item| match item {
            Item::Terminal(text) | Item::Regex(text) => text.clone(),
            Item::NonTerminal(..) => "_".into(),
        };
        match &self.signature[symbol].items[..] {
            [Item::Terminal(name), Item::Terminal(open), ..] if open == "(" => name.clone(),
            items => Vec::from_iter(items.iter().map(word)).join(" "),
        }
    }

    pub fn show_rule(&self, kind: &str, rule: &Rule) -> String {
        let label = rule.label.as_ref().map(|label| format!(" [{label}]")).unwrap_or_default();
        match (self.subject.sources.position(rule.span), &rule.left) {
            (Some((file, line, _)), _) => format!("{kind}{label} at {file}:{line}"),
            (None, Pattern::Apply(symbol, _)) => {
                format!("the meaning of {}", self.show_symbol(*symbol))
            }
            (None, _) => format!("a generated {kind}"),
        }
    }

    /// A term that only the printer may see: it can hold calls, and any text as a token.
    fn printable(&self, form: &Form, names: &Names) -> Term {
        let text = |text: &str| Term::token(SymbolId::ID, text);
        let parts = || form.parts.iter().map(|part| self.printable(part, names));
        let shown = |index: usize| self.show(&form.parts[index], names);
        let hooked = |hook: &str| {
            let mut symbols = self.signature.symbols();
            let found = symbols.find(|(_, it)| it.hook() == Some(hook) && it.span != Span::NOWHERE);
            found.map(|(symbol, _)| Term::apply(symbol, parts()))
        };
        if let Some(item) = form.only_item() {
            return self.printable(item, names);
        }
        match &form.head {
            Head::Variable(name, _) => text(names.get(name).map_or("_", String::as_str)),
            Head::Literal(sort @ (SortId::INT | SortId::BOOL | SortId::STRING), written) => {
                literal(self.signature, *sort, written).unwrap_or_else(|_| text(written))
            }
            Head::Literal(_, written) => text(written),
            Head::Apply(symbol) => Term::apply(*symbol, parts()),
            Head::Append => Term::apply(SymbolId::SEQUENCE, parts()),
            Head::IsSort(sort) => {
                text(&format!("is{} ( {} )", self.signature[*sort].name, shown(0)))
            }
            Head::Equal => hooked("KEQUAL.eq")
                .unwrap_or_else(|| text(&format!("{} ==K {}", shown(0), shown(1)))),
            Head::If => hooked("KEQUAL.ite").unwrap_or_else(|| {
                text(&format!("#if {} #then {} #else {} #fi", shown(0), shown(1), shown(2)))
            }),
            Head::Let(name) => {
                let name = names.get(name).map_or("_", String::as_str);
                text(&format!("( #let {name} = {} #in {} )", shown(0), shown(1)))
            }
        }
    }
}
