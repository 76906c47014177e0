//! Writing a stream.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::digest::Digester;
use super::{
    APPLICATION, BYTES, CELL, CONSTRUCTOR, FIRST_REFERENCE, INTEGER, PIECE, RECORD, SORT, TOKEN,
    file_digest, parts, slot_cells, sort_names, upwards,
};
use crate::explore::codec::{put, put_all, put_bytes, zigzag};
use crate::explore::{Encoder, State, Stored};
use crate::model::system::System;
use crate::model::system::store::{self, Store};
use crate::source::FileId;
use crate::term::builtins::literal_text;
use crate::term::{CellId, Interned, Signature, SymbolId, SymbolKind, Term};

pub struct TermEncoder<'a> {
    system: &'a System<'a>,
    store: Store,
    /// The cell of each slot of a state.
    cells: Vec<CellId>,
    names: Names<'a>,
    terms: FxHashMap<Interned, u32>,
    /// For each side of a state, the piece that each half of a key was written as.
    pieces: [FxHashMap<u32, u32>; 2],
    digester: Option<Digester<'a>>,
}

/// The symbols that a stream has defined.
struct Names<'a> {
    signature: &'a Signature,
    symbols: IndexSet<SymbolId, FxBuildHasher>,
}

impl Names<'_> {
    /// The number of a symbol, which is defined first if it is new.
    fn number(&mut self, id: SymbolId, out: &mut Vec<u8>) -> u64 {
        let (signature, (number, is_new)) = (self.signature, self.symbols.insert_full(id));
        let symbol = &signature[id];
        let mut begin = |kind, name: &str| {
            put(out, kind);
            put_bytes(out, name.as_bytes());
        };
        match symbol.kind {
            _ if !is_new => {}
            SymbolKind::Value => begin(SORT, &signature[symbol.sort].name),
            SymbolKind::Cell(cell) => begin(CELL, &signature[cell].name),
            _ => {
                begin(CONSTRUCTOR, &symbol.label);
                put(out, symbol.arguments.len() as u64);
                sort_names(signature, id).for_each(|name| put_bytes(out, name.as_bytes()));
            }
        }
        number as u64
    }

    /// A count, and each cell with the term in it.
    fn fields(
        &mut self,
        fields: impl Iterator<Item = (CellId, u32)>,
        out: &mut Vec<u8>,
    ) -> Vec<u64> {
        let mut numbers = vec![0];
        for (cell, term) in fields {
            numbers[0] += 1;
            numbers.extend([self.number(self.signature[cell].symbol, out), term.into()]);
        }
        numbers
    }

    /// Defines a term whose parts are `known`.
    fn define(&mut self, term: Interned, known: &FxHashMap<Interned, u32>, out: &mut Vec<u8>) {
        if let Some(value) = term.as_small() {
            return put_all(out, [INTEGER, zigzag(value)]);
        }
        let (signature, head) = (self.signature, self.number(term.head(), out));
        let inside = || parts(&term).map(|part| known[&part]);
        if let Some(text) = literal_text(signature, &term) {
            let raw = term.as_blob().filter(|_| text.ends_with('"'));
            put_all(out, [if raw.is_some() { BYTES } else { TOKEN }, head]);
            put_bytes(out, raw.unwrap_or(text.as_bytes()));
        } else if matches!(signature[term.head()].kind, SymbolKind::Cell(_)) {
            let fields =
                self.fields(slot_cells(signature, term.head()).into_iter().zip(inside()), out);
            put_all(out, [RECORD, head].into_iter().chain(fields));
        } else {
            put_all(out, [APPLICATION, head, parts(&term).count() as u64]);
            put_all(out, inside().map(u64::from));
        }
    }
}

impl<'a> TermEncoder<'a> {
    pub fn new(system: &'a System<'a>) -> TermEncoder<'a> {
        let core = &system.instance.core;
        TermEncoder {
            system,
            store: system.store(),
            cells: slot_cells(&core.signature, core.top),
            names: Names { signature: &core.signature, symbols: IndexSet::default() },
            terms: FxHashMap::default(),
            pieces: Default::default(),
            digester: None,
        }
    }

    /// The number of a term, which is defined first if it is new.
    fn term(&mut self, root: Interned, out: &mut Vec<u8>) -> u32 {
        upwards(&mut self.terms, root, |known, term| {
            self.names.define(term, known, out);
            known.len() as u32
        })
    }

    #[cold]
    fn define_piece(&mut self, side: usize, half: u32, out: &mut Vec<u8>) -> u32 {
        let mut fields = Vec::new();
        for (slot, content) in self.store.contents(side, half) {
            fields.push((self.cells[slot], self.term(content, out)));
        }
        let fields = self.names.fields(fields.into_iter(), out);
        put_all(out, [PIECE].into_iter().chain(fields));
        let piece = (self.pieces[0].len() + self.pieces[1].len()) as u32;
        self.pieces[side].insert(half, piece);
        piece
    }
}

impl Encoder for TermEncoder<'_> {
    fn encode(&mut self, kind: Stored, number: u64, out: &mut Vec<u8>) {
        let term = match kind {
            Stored::State => {
                for (side, half) in store::halves(State(number)).into_iter().enumerate() {
                    let known = self.pieces[side].get(&half).copied();
                    let piece = known.unwrap_or_else(|| self.define_piece(side, half, out));
                    // The lowest bit marks a state's last piece.
                    put(out, FIRST_REFERENCE + 2 * u64::from(piece) + side as u64);
                }
                return;
            }
            Stored::File => {
                return put(out, file_digest(self.system, FileId(number as u32)).unwrap_or(0));
            }
            Stored::Label => self.system.labels.term(number as u32).intern(),
            // SAFETY: an observation is the word of an interned term, which one of our workers gave.
            Stored::Observation => unsafe { Term::from_word(number) }.intern(),
        };
        let term = self.term(term, out);
        put(out, FIRST_REFERENCE + u64::from(term));
    }

    fn digest(&mut self, state: State) -> u64 {
        self.digester.get_or_insert_with(|| Digester::new(self.system)).state(state)
    }

    fn remembered(&self) -> u64 {
        (self.terms.len() + self.pieces[0].len() + self.pieces[1].len()) as u64
    }
}
