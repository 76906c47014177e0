//! `alias` rules, applied backwards.

use super::layout::Layout;
use super::outline::{Content, NodeId, Outline};
use crate::term::{SortId, SymbolId};

/// One side of an [`Alias`].
#[derive(Clone, Debug)]
pub enum Template {
    /// Any term of this sort, under a number.
    Variable(u32, SortId),
    /// A token of a sort, as it is printed.
    Token(SortId, String),
    /// A symbol with its arguments.
    Apply(SymbolId, Vec<Template>),
}

/// A term that is printed in place of another.
#[derive(Clone, Debug)]
pub struct Alias {
    /// What is printed: the rule's left side.
    pub name: Template,
    /// What it stands for: the rule's right side.
    pub meaning: Template,
}

type Bindings = Vec<(u32, NodeId)>;

fn lookup(bindings: &Bindings, variable: u32) -> Option<NodeId> {
    bindings.iter().find(|(bound, _)| *bound == variable).map(|(_, id)| *id)
}

impl Outline<'_> {
    /// Applies each alias at most once, at the top of a node whose children are done.
    pub(super) fn restore_aliases(&mut self, mut id: NodeId) -> NodeId {
        let mut unused: Vec<&Alias> = self.printer.aliases.iter().collect();
        while let Some((at, renamed)) = unused.iter().enumerate().find_map(|(at, alias)| {
            let mut bindings = Bindings::new();
            self.matches(&alias.meaning, id, &mut bindings).then_some(())?;
            Some((at, self.instantiate(&alias.name, &bindings)?))
        }) {
            unused.remove(at);
            id = renamed;
        }
        id
    }

    fn matches(&self, template: &Template, id: NodeId, bindings: &mut Bindings) -> bool {
        let (signature, node) = (self.printer.signature, self.node(id));
        match (template, &node.content) {
            (&Template::Variable(variable, sort), _) => match lookup(bindings, variable) {
                Some(other) => Layout::LINE.render(self, other) == Layout::LINE.render(self, id),
                None => {
                    bindings.push((variable, id));
                    signature.is_subsort(signature[node.symbol].sort, sort)
                }
            },
            (Template::Token(sort, wanted), Content::Text(text)) => {
                signature[*sort].value == node.symbol && **wanted == **text
            }
            (Template::Apply(symbol, arguments), Content::Arguments(_)) => {
                let mut pairs = arguments.iter().zip(self.children(id));
                (*symbol == node.symbol || signature[*symbol].overloads.contains(&node.symbol))
                    && pairs.all(|(argument, &child)| self.matches(argument, child, bindings))
            }
            _ => false,
        }
    }

    fn instantiate(&mut self, template: &Template, bindings: &Bindings) -> Option<NodeId> {
        match template {
            Template::Variable(variable, _) => lookup(bindings, *variable),
            Template::Token(sort, text) => {
                let symbol = self.printer.signature[*sort].value;
                Some(self.add(symbol, Content::Text(text.as_str().into())))
            }
            Template::Apply(symbol, arguments) => {
                let arguments =
                    arguments.iter().map(|argument| self.instantiate(argument, bindings));
                let arguments: Vec<NodeId> = arguments.collect::<Option<_>>()?;
                Some(self.add_application(*symbol, &arguments))
            }
        }
    }
}
