//! A parsed program as an indented tree, with one node on each line.

use std::fmt::Write;

use super::Printer;
use super::outline::{Content, NodeId, Outline};
use crate::syntax::tree::Tree;
use crate::term::{Item, SymbolId};

/// Indentation stops growing here, so that the text stays linear in the program's size.
const DEEPEST_INDENT: usize = 60;

impl Printer<'_> {
    /// Each node's sort and production, with its children below it. A list is a single node.
    pub fn tree(&self, tree: &Tree) -> String {
        let outline = Outline::of_tree(self, tree);
        let mut text = String::new();
        let mut waiting = Vec::from_iter((tree.nodes.len() as NodeId).checked_sub(1).zip(Some(0)));
        while let Some((id, depth)) = waiting.pop() {
            let node = outline.node(id);
            // A place that the parser added is nothing that the program says.
            if self.signature[node.symbol].label == "#location" {
                waiting.extend(outline.children(id).first().map(|&located| (located, depth)));
                continue;
            }
            let (label, children) = match &node.content {
                Content::Text(token) => (token.replace('\n', "\\n"), vec![]),
                _ if self.is_list(node.symbol) => ("list".into(), self.elements(&outline, id)),
                _ => (self.production(node.symbol), outline.children(id).to_vec()),
            };
            let sort = &self.signature[self.signature[node.symbol].sort].name;
            let width = 2 * DEEPEST_INDENT.min(depth);
            _ = writeln!(text, "{:width$}{sort}: {label}", "");
            waiting.extend(children.into_iter().rev().map(|child| (child, depth + 1)));
        }
        text
    }

    fn is_list(&self, symbol: SymbolId) -> bool {
        self.grammar.lists.iter().any(|list| list.cons == symbol || list.nil == symbol)
    }

    fn elements(&self, outline: &Outline, mut list: NodeId) -> Vec<NodeId> {
        let mut elements = Vec::new();
        while self.is_list(outline.node(list).symbol) {
            let &[first, rest] = outline.children(list) else { return elements };
            elements.push(first);
            list = rest;
        }
        elements.push(list);
        elements
    }

    fn production(&self, symbol: SymbolId) -> String {
        let words = self.signature[symbol].items.iter().filter_map(|item| match item {
            Item::Terminal(text) | Item::Regex(text) => (!text.is_empty()).then_some(text.as_str()),
            Item::NonTerminal(..) => Some("_"),
        });
        words.collect::<Vec<_>>().join(" ")
    }
}
