//! Terms to text, as krun prints them.
//!
//! A term is first copied into an [`Outline`], where cells are nested, collections are sorted and
//! aliases are restored. The outline is then laid out. Neither pass recurses on a term's depth.

mod alias;
mod brackets;
mod form;
mod layout;
mod order;
mod outline;
mod tree;

use std::sync::OnceLock;

pub use alias::{Alias, Template};
use form::Form;
use layout::Layout;
pub use order::natural_order;
use outline::{Collection, Outline};

use super::grammar::Grammar;
use super::tree::Tree;
use crate::term::builtins::name_apart;
use crate::term::{CellContent, CellId, Multiplicity, Signature, SymbolId, SymbolKind, Term};

/// The most characters in a term that is quoted in a message.
const CLIPPED_LENGTH: usize = 200;

/// How the lists that a definition declares are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lists {
    /// With their terminator, as rules write them.
    #[default]
    Terminated,
    /// Without it, as programs write them.
    Bare,
}

/// Prints the terms of one definition in its own syntax.
pub struct Printer<'a> {
    signature: &'a Signature,
    grammar: &'a Grammar,
    aliases: Vec<Alias>,
    forms: Vec<OnceLock<Form>>,
    collections: Vec<OnceLock<Option<Collection>>>,
}

impl<'a> Printer<'a> {
    /// A printer that takes its priorities and brackets from `grammar`.
    pub fn new(signature: &'a Signature, grammar: &'a Grammar, aliases: Vec<Alias>) -> Printer<'a> {
        let forms = signature.symbols().map(|_| OnceLock::new()).collect();
        let collections = signature.sorts().map(|_| OnceLock::new()).collect();
        Printer { signature, grammar, aliases, forms, collections }
    }

    /// A term on several lines, with indentation.
    pub fn pretty(&self, term: &Term) -> String {
        self.pretty_with(term, Lists::Terminated)
    }

    /// Like [`Printer::pretty`], with a choice of how lists end.
    pub fn pretty_with(&self, term: &Term, lists: Lists) -> String {
        self.outline(term).text(Layout { lists, ..Layout::PAGE })
    }

    /// A whole term on one line.
    pub fn line(&self, term: &Term) -> String {
        self.outline(term).text(Layout::LINE)
    }

    /// The start of a term, on one short line. It is quick even if the term is huge.
    pub fn clipped(&self, term: &Term) -> String {
        let outline = Outline::of_term(self, term, 10 * CLIPPED_LENGTH);
        let mut text = outline.text(Layout { most_bytes: 4 * CLIPPED_LENGTH, ..Layout::LINE });
        if let Some((end, _)) = text.char_indices().nth(CLIPPED_LENGTH) {
            text.truncate(end);
            text.push('…');
        }
        text
    }

    /// A parsed program in concrete syntax, with the brackets that it needs.
    pub fn program(&self, tree: &Tree, lists: Lists) -> String {
        Outline::of_tree(self, tree).text(Layout { lists, ..Layout::PAGE })
    }

    /// The name and content of each leaf cell of a configuration. A cell that has a multiplicity
    /// counts as a leaf.
    pub fn cells(&self, configuration: &Term) -> Vec<(String, String)> {
        let SymbolKind::Cell(top) = self.signature[configuration.head()].kind else {
            return vec![(String::new(), self.line(configuration))];
        };
        let mut cells = Vec::new();
        self.leaves(top, configuration.arguments(), &mut cells);
        cells
    }

    fn leaves(&self, parent: CellId, slots: &[Term], cells: &mut Vec<(String, String)>) {
        for (id, slots) in self.shown_children(parent, slots) {
            let cell = &self.signature[id];
            match (&cell.content, cell.multiplicity, slots) {
                (CellContent::Children(_), Multiplicity::One, _) => self.leaves(id, slots, cells),
                (.., [content]) => cells.push((cell.name.clone(), self.line(content))),
                _ => {}
            }
        }
    }

    /// The children of a cell, each with its slots. The counter of fresh values is left out.
    fn shown_children<'t>(&self, parent: CellId, slots: &'t [Term]) -> Vec<(CellId, &'t [Term])> {
        let mut rest = slots;
        let with_slots = self.signature[parent].children().iter().map_while(|&id| {
            let cell = &self.signature[id];
            let width = match cell.multiplicity {
                Multiplicity::One => self.signature[cell.symbol].arguments.len(),
                _ => 1,
            };
            Some((id, rest.split_off(..width)?))
        });
        with_slots.filter(|&(id, _)| form::is_shown(self.signature, id)).collect()
    }

    fn outline(&self, term: &Term) -> Outline<'_> {
        Outline::of_term(self, &name_apart(self.signature, term), usize::MAX)
    }

    fn form(&self, symbol: SymbolId) -> &Form {
        self.forms[symbol.index()].get_or_init(|| Form::of(self.signature, symbol))
    }
}
