//! How one symbol is printed: its `format`, and where its arguments stand.

use crate::syntax::configuration::{COUNTER_CELL, TOP_CELL};
use crate::term::{Attributes, CellContent, CellId, Item, Signature, SortId, SymbolId, SymbolKind};

/// One instruction of a `format`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Text(String),
    Argument(usize),
    Newline,
    Indent,
    Dedent,
}

/// Where an argument stands in its production.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub sort: SortId,
    /// There is a terminal on each side.
    pub is_enclosed: bool,
    pub is_first: bool,
    pub is_last: bool,
}

#[derive(Debug)]
pub(super) struct Form {
    pub pieces: Vec<Piece>,
    pub places: Vec<Place>,
    pub is_associative: bool,
}

pub(super) fn is_shown(signature: &Signature, cell: CellId) -> bool {
    signature[cell].name != COUNTER_CELL
}

impl Form {
    pub fn of(signature: &Signature, id: SymbolId) -> Form {
        let symbol = &signature[id];
        match symbol.kind {
            SymbolKind::Cell(cell) => Form::of_cell(signature, cell),
            _ => {
                let mut form = Form::of_production(&symbol.items, &symbol.attributes);
                form.is_associative |= id == SymbolId::SEQUENCE;
                form
            }
        }
    }

    pub fn of_production(items: &[Item], attributes: &Attributes) -> Form {
        let is_terminal = |at: usize| !matches!(items.get(at), None | Some(Item::NonTerminal(..)));
        let place = |(at, item): (usize, &Item)| match item {
            Item::NonTerminal(sort, _) => Some(Place {
                sort: *sort,
                is_enclosed: at > 0 && is_terminal(at - 1) && is_terminal(at + 1),
                is_first: at == 0,
                is_last: at + 1 == items.len(),
            }),
            _ => None,
        };
        let format = attributes.get("format").map_or_else(|| default_format(items), str::to_owned);
        Form {
            pieces: pieces(&format, items),
            places: items.iter().enumerate().filter_map(place).collect(),
            is_associative: attributes.has("assoc"),
        }
    }

    /// A cell's arguments are its children, not its slots, and none of them needs brackets.
    fn of_cell(signature: &Signature, id: CellId) -> Form {
        let cell = &signature[id];
        let count = match &cell.content {
            CellContent::Leaf(_) => 1,
            CellContent::Children(children) => {
                children.iter().filter(|&&child| is_shown(signature, child)).count()
            }
        };
        let mut items = vec![Item::Terminal(format!("<{}>", cell.name))];
        items.extend(vec![Item::NonTerminal(SortId::K, None); count]);
        items.push(Item::Terminal(format!("</{}>", cell.name)));
        let format = match cell.attributes.get("format") {
            Some(format) => format.to_owned(),
            None if cell.name == TOP_CELL && count == 1 => "%2".to_owned(),
            None => {
                let children: String = (2..count + 2).map(|item| format!("%n%{item}")).collect();
                format!("%1%i{children}%d%n%{}", count + 2)
            }
        };
        let place = Place { sort: SortId::K, is_enclosed: true, is_first: false, is_last: false };
        Form { pieces: pieces(&format, &items), places: vec![place; count], is_associative: false }
    }

    /// The first argument, if no terminal comes before it.
    pub fn open_left(&self) -> Option<&Place> {
        self.places.first().filter(|place| place.is_first)
    }

    /// The last argument, if no terminal comes after it.
    pub fn open_right(&self) -> Option<&Place> {
        self.places.last().filter(|place| place.is_last)
    }
}

/// The items with spaces between them, and the names of the arguments if it is a record.
fn default_format(items: &[Item]) -> String {
    let is_record = is_record(items);
    let part = |(at, item): (usize, &Item)| match item {
        Item::Terminal(text) if is_record && text == "(" => format!("%{}...", at + 1),
        Item::NonTerminal(_, Some(name)) if is_record => format!("{name}: %{}", at + 1),
        _ => format!("%{}", at + 1),
    };
    items.iter().enumerate().map(part).collect::<Vec<_>>().join(" ")
}

/// Whether a production is like `name(first: A, second: B)`, with every argument named.
fn is_record(items: &[Item]) -> bool {
    let is = |item: &Item, wanted: &str| matches!(item, Item::Terminal(text) if text == wanted);
    let Some(open) = items.iter().position(|item| is(item, "(")) else { return false };
    let (name, fields) = (&items[..open], &items[open + 1..]);
    let is_field = |(at, pair): (usize, &[Item])| {
        let after = if 2 * at + 2 == fields.len() { ")" } else { "," };
        matches!(pair, [Item::NonTerminal(_, Some(_)), next] if is(next, after))
    };
    name.iter().all(|item| matches!(item, Item::Terminal(_)))
        && !fields.is_empty()
        && fields.chunks(2).enumerate().all(is_field)
}

fn pieces(format: &str, items: &[Item]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut letters = format.chars().peekable();
    while let Some(letter) = letters.next() {
        let piece = match (letter == '%').then(|| letters.next()).flatten() {
            None => Piece::Text(letter.into()),
            Some('n') => Piece::Newline,
            Some('i') => Piece::Indent,
            Some('d') => Piece::Dedent,
            Some('c' | 'r') => continue,
            Some(digit @ '0'..='9') => {
                let mut number = String::from(digit);
                number.extend(std::iter::from_fn(|| letters.next_if(char::is_ascii_digit)));
                let Some(piece) = number.parse().ok().and_then(|number| item(items, number)) else {
                    continue;
                };
                piece
            }
            Some(other) => Piece::Text(other.into()),
        };
        match (pieces.last_mut(), piece) {
            (Some(Piece::Text(before)), Piece::Text(text)) => before.push_str(&text),
            (_, piece) => pieces.push(piece),
        }
    }
    pieces
}

/// What `%number` stands for.
fn item(items: &[Item], number: usize) -> Option<Piece> {
    let before = items.get(..number.checked_sub(1)?)?;
    Some(match items.get(before.len())? {
        Item::Terminal(text) | Item::Regex(text) => Piece::Text(text.clone()),
        Item::NonTerminal(..) => Piece::Argument(
            before.iter().filter(|item| matches!(item, Item::NonTerminal(..))).count(),
        ),
    })
}
