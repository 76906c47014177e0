//! An outline as text.

use super::Lists;
use super::brackets::Neighbours;
use super::form::{Piece, Place};
use super::outline::{Content, NodeId, Outline};
use crate::term::SymbolId;

/// Indentation stops growing here, so that the text stays linear in the term's size.
const DEEPEST_INDENT: isize = 40;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub one_line: bool,
    pub brackets: bool,
    pub lists: Lists,
    /// The text ends with the token that reaches this length.
    pub most_bytes: usize,
}

/// A node whose text is being written.
struct Frame<'o> {
    symbol: SymbolId,
    children: &'o [NodeId],
    role: Role,
    /// The next piece or element.
    next: usize,
    neighbours: Neighbours,
    /// How far its own format has indented so far.
    indent: isize,
    /// What to add to the page's indentation when it is done.
    restore: isize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Application,
    Concatenation,
    /// One of the definition's brackets, whose child needs no others.
    Bracket,
    /// The closing half of `( )`.
    Parenthesis,
}

impl Layout {
    pub const PAGE: Layout = Layout {
        one_line: false,
        brackets: true,
        lists: Lists::Terminated,
        most_bytes: usize::MAX,
    };
    pub const LINE: Layout = Layout { one_line: true, ..Layout::PAGE };

    pub fn render(self, outline: &Outline, root: NodeId) -> String {
        let mut page =
            Page { layout: self, outline, frames: vec![], text: String::new(), indent: 0 };
        page.enter(root, Neighbours::default(), 0);
        while !page.frames.is_empty() && page.text.len() < self.most_bytes {
            page.advance();
        }
        page.text
    }
}

struct Page<'o> {
    layout: Layout,
    outline: &'o Outline<'o>,
    frames: Vec<Frame<'o>>,
    text: String,
    indent: isize,
}

impl<'o> Page<'o> {
    fn write(&mut self, text: &str) {
        if self.text.ends_with('\n') {
            let width = 2 * self.indent.clamp(0, DEEPEST_INDENT) as usize;
            self.text.extend(std::iter::repeat_n(' ', width));
        }
        // An empty terminal would leave two spaces.
        let doubled = text == "  " || (self.text.ends_with(' ') && text.starts_with(' '));
        self.text.push_str(if doubled { &text[1..] } else { text });
    }

    fn newline(&mut self) {
        if self.layout.one_line { self.write(" ") } else { self.text.push('\n') }
    }

    fn push(&mut self, symbol: SymbolId, children: &'o [NodeId], role: Role) -> &mut Frame<'o> {
        let (at, neighbours) = (self.frames.len(), Neighbours::default());
        self.frames.push(Frame {
            symbol,
            children,
            role,
            next: 0,
            neighbours,
            indent: 0,
            restore: 0,
        });
        &mut self.frames[at]
    }

    fn enter(&mut self, mut id: NodeId, neighbours: Neighbours, outdent: isize) {
        let outline = self.outline;
        loop {
            if self.layout.lists != Lists::Bare {
                break;
            }
            let lists = &outline.printer.grammar.lists;
            let is_nil = |id: NodeId| lists.iter().any(|list| list.nil == outline.node(id).symbol);
            let is_cons = lists.iter().any(|list| list.cons == outline.node(id).symbol);
            match *outline.children(id) {
                [] if is_nil(id) => return,
                [last, rest] if is_cons && is_nil(rest) => id = last,
                _ => break,
            }
        }
        let node = outline.node(id);
        let role = match &node.content {
            Content::Text(text) => return self.write(text),
            Content::Arguments(_) => Role::Application,
            Content::Elements(_) => Role::Concatenation,
        };
        self.indent -= outdent;
        let frame = self.push(node.symbol, outline.children(id), role);
        (frame.neighbours, frame.restore) = (neighbours, outdent);
    }

    /// Writes the next piece of the innermost node.
    fn advance(&mut self) {
        let Some(frame) = self.frames.last_mut() else { return };
        let (at, form) = (frame.next, self.outline.printer.form(frame.symbol));
        frame.next += 1;
        match (frame.role, form.pieces.get(at)) {
            (Role::Parenthesis, _) => {
                self.frames.pop();
                self.write(" )");
            }
            (Role::Concatenation, _) if at < frame.children.len() => {
                let (element, symbol) = (frame.children[at], Some(frame.symbol));
                let neighbours = Neighbours {
                    left: if at == 0 { frame.neighbours.left } else { symbol },
                    right: if at + 1 == frame.children.len() {
                        frame.neighbours.right
                    } else {
                        symbol
                    },
                };
                if at > 0 {
                    self.newline();
                }
                self.enter(element, neighbours, 0);
            }
            (Role::Concatenation, _) | (_, None) => {
                self.indent += frame.restore;
                self.frames.pop();
            }
            (_, Some(Piece::Text(text))) => self.write(text),
            (_, Some(Piece::Newline)) => self.newline(),
            (_, Some(piece @ (Piece::Indent | Piece::Dedent))) => {
                let change = if *piece == Piece::Indent { 1 } else { -1 };
                frame.indent += change;
                self.indent += change;
            }
            (_, Some(&Piece::Argument(index))) => {
                let children = frame.children;
                if let Some((child, place)) = children.get(index).zip(form.places.get(index)) {
                    self.argument(child, place);
                }
            }
        }
    }

    fn argument(&mut self, child: &'o NodeId, place: &Place) {
        let Some(frame) = self.frames.last() else { return };
        let (printer, node) = (self.outline.printer, self.outline.node(*child));
        let neighbours = frame.neighbours.inside(frame.symbol, place);
        let is_bracketed = self.layout.brackets
            && frame.role != Role::Bracket
            && !matches!(node.content, Content::Text(_))
            && printer.needs_brackets(frame.symbol, place, node.symbol, neighbours);
        if !is_bracketed {
            let continues = node.symbol == frame.symbol && printer.form(node.symbol).is_associative;
            return self.enter(*child, neighbours, if continues { frame.indent } else { 0 });
        }
        match printer.bracket(printer.signature[node.symbol].sort, place.sort) {
            Some(bracket) => _ = self.push(bracket, std::slice::from_ref(child), Role::Bracket),
            None => {
                self.write("( ");
                self.push(node.symbol, &[], Role::Parenthesis);
                self.enter(*child, Neighbours::default(), 0);
            }
        }
    }
}
