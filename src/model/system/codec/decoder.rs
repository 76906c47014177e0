//! Reading a stream.

use super::{
    APPLICATION, BYTES, CELL, CONSTRUCTOR, FIRST_REFERENCE, INTEGER, PIECE, RECORD, SORT, TOKEN,
    collection, file_digest, slot_cells, sort_names,
};
use crate::explore::codec::{take, take_bytes, take_text, unzigzag};
use crate::explore::{Decoder, State, Stored};
use crate::model::system::System;
use crate::model::system::store::{self, Store};
use crate::source::{FileId, Span};
use crate::syntax::configuration::COUNTER_CELL;
use crate::term::builtins::literal;
use crate::term::{
    CellId, CollectionKind, Interned, Signature, SymbolId, SymbolKind, Term, list, map, set,
};

/// Some slots of a record, each with its content or a part of it.
type Fields = Vec<(usize, Interned)>;

pub struct TermDecoder<'a> {
    system: &'a System<'a>,
    signature: &'a Signature,
    store: Store,
    /// The cell of each slot of a state.
    cells: Vec<CellId>,
    /// `None` is the counter of fresh values, where this build keeps none.
    symbols: Vec<Option<SymbolId>>,
    terms: Vec<Interned>,
    pieces: Pieces,
}

enum Pieces {
    /// The writer cuts a state as our store does, so each piece is a half of a key.
    Halves(Vec<u32>),
    /// It may cut and sort in any way, so each state is put together and stored again.
    Foreign(Vec<Fields>),
}

impl<'a> TermDecoder<'a> {
    pub fn new(system: &'a System<'a>, is_of_this_build: bool) -> TermDecoder<'a> {
        let core = &system.instance.core;
        TermDecoder {
            system,
            signature: &core.signature,
            store: system.store(),
            cells: slot_cells(&core.signature, core.top),
            symbols: Vec::new(),
            terms: Vec::new(),
            pieces: match is_of_this_build {
                true => Pieces::Halves(Vec::new()),
                false => Pieces::Foreign(Vec::new()),
            },
        }
    }

    /// Takes in definitions, up to a reference. A piece among them is for this side of a state.
    #[inline]
    fn reference(&mut self, side: usize, input: &mut &[u8]) -> Option<usize> {
        loop {
            match take(input)? {
                number @ FIRST_REFERENCE.. => return Some((number - FIRST_REFERENCE) as usize),
                kind => self.define(kind, side, input)?,
            }
        }
    }

    #[cold]
    fn define(&mut self, kind: u64, side: usize, input: &mut &[u8]) -> Option<()> {
        match kind {
            SORT | CONSTRUCTOR | CELL => {
                let name = take_text(input)?;
                let symbol = self.find_symbol(kind, name, input);
                (symbol.is_some() || (kind, name) == (CELL, COUNTER_CELL)).then_some(())?;
                self.symbols.push(symbol);
            }
            PIECE => {
                let fields = self.fields(&self.cells, input)?;
                match &mut self.pieces {
                    Pieces::Halves(halves) => halves.push(self.store.half(side, &fields)?),
                    Pieces::Foreign(pieces) => pieces.push(fields),
                }
            }
            _ => self.terms.push(self.build(kind, input)?.intern()),
        }
        Some(())
    }

    fn find_symbol(&self, kind: u64, name: &str, input: &mut &[u8]) -> Option<SymbolId> {
        let signature = self.signature;
        match kind {
            SORT => return Some(signature[signature.find_sort(name)?].value),
            CELL => return Some(signature[signature.find_cell(name)?].symbol),
            _ => {}
        }
        let sorts: Vec<&str> =
            (0..=take(input)?).map(|_| take_text(input)).collect::<Option<_>>()?;
        let alike = signature.symbols().filter(|(_, symbol)| {
            symbol.label == name
                && symbol.arguments.len() + 1 == sorts.len()
                && !matches!(symbol.kind, SymbolKind::Value | SymbolKind::Cell(_))
        });
        let mut alike: Vec<SymbolId> = alike.map(|(id, _)| id).collect();
        if alike.len() > 1 {
            alike.retain(|&id| sort_names(signature, id).eq(sorts.iter().copied()));
        }
        (alike.len() == 1).then(|| alike[0])
    }

    fn term(&self, input: &mut &[u8]) -> Option<Interned> {
        self.terms.get(take(input)? as usize).copied()
    }

    /// The fields of a record whose slots have these cells.
    fn fields(&self, cells: &[CellId], input: &mut &[u8]) -> Option<Fields> {
        let mut fields = Vec::new();
        for _ in 0..take(input)? {
            let (symbol, content) = (*self.symbols.get(take(input)? as usize)?, self.term(input)?);
            if let Some(symbol) = symbol {
                let slot = cells.iter().position(|&cell| self.signature[cell].symbol == symbol)?;
                fields.push((slot, content));
            }
        }
        Some(fields)
    }

    fn build(&self, kind: u64, input: &mut &[u8]) -> Option<Term> {
        let number = take(input)?;
        if kind == INTEGER {
            return Some(Term::int(unzigzag(number)));
        }
        let head = (*self.symbols.get(number as usize)?)?;
        match kind {
            TOKEN => literal(self.signature, self.signature[head].sort, take_text(input)?).ok(),
            BYTES => Some(Term::blob(head, take_bytes(input)?)),
            RECORD => {
                let cells = slot_cells(self.signature, head);
                let mut slots = vec![None; cells.len()];
                self.fill(&mut slots, &self.fields(&cells, input)?)?;
                Some(Term::apply(head, slots.into_iter().collect::<Option<Vec<_>>>()?))
            }
            APPLICATION => {
                let parts = (0..take(input)?).map(|_| Some(self.term(input)?.term()));
                self.apply(head, parts.collect::<Option<_>>()?)
            }
            _ => None,
        }
    }

    /// A collection is built element by element, which puts it in this build's order.
    fn apply(&self, head: SymbolId, parts: Vec<Term>) -> Option<Term> {
        let mut whole = Term::constant(head);
        match collection(self.signature, head) {
            Some(CollectionKind::List) => whole = list::collect(head, parts),
            Some(CollectionKind::Set) => {
                parts.into_iter().for_each(|part| set::insert(&mut whole, part))
            }
            Some(CollectionKind::Map) => {
                for [key, value] in parts.as_chunks().0 {
                    map::insert(&mut whole, key.clone(), value.clone());
                }
            }
            None => {
                let fits = parts.len() == self.signature[head].arguments.len();
                return fits.then(|| Term::apply(head, parts));
            }
        }
        Some(whole)
    }

    /// Puts fields into their slots. A collection is joined to what its slot has already.
    fn fill(&self, slots: &mut [Option<Term>], fields: &Fields) -> Option<()> {
        for &(slot, content) in fields {
            slots[slot] = Some(match slots[slot].take() {
                None => content.term(),
                Some(first) => match collection(self.signature, first.head())? {
                    _ if first.head() != content.head() => return None,
                    CollectionKind::List => list::concat(first, content.term()),
                    CollectionKind::Set => set::union(first, content.term()),
                    CollectionKind::Map => map::union(first, content.term()).ok()?,
                },
            });
        }
        Some(())
    }

    #[inline]
    fn half(&mut self, side: usize, input: &mut &[u8]) -> Option<u32> {
        let reference = self.reference(side, input)?;
        let Pieces::Halves(halves) = &self.pieces else { return None };
        halves.get(reference / 2).copied().filter(|_| reference % 2 == side)
    }

    fn foreign_state(&mut self, input: &mut &[u8]) -> Option<State> {
        let mut slots = vec![None; self.cells.len()];
        loop {
            let reference = self.reference(0, input)?;
            let Pieces::Foreign(pieces) = &self.pieces else { return None };
            self.fill(&mut slots, pieces.get(reference / 2)?)?;
            if reference % 2 == 1 {
                break;
            }
        }
        let core = &self.system.instance.core;
        core.ghosts.iter().for_each(|&slot| slots[slot] = Some(Term::EMPTY_K));
        if let Some(counter) = core.counter {
            slots[counter].get_or_insert(Term::int(0));
        }
        let mut configuration =
            Term::apply(core.top, slots.into_iter().collect::<Option<Vec<_>>>()?);
        if let Some(symmetry) = &self.system.symmetry {
            symmetry.canonicalise(&mut configuration);
        }
        Some(self.store.pack(&configuration))
    }

    /// The file with a digest. One of the K library may have changed, and is then no place.
    fn file(&self, digest: u64) -> FileId {
        let mut all = (0..).map(FileId).map_while(|id| Some((id, file_digest(self.system, id)?)));
        all.find(|&(_, own)| own == digest).map_or(Span::NOWHERE.file, |(id, _)| id)
    }
}

impl Decoder for TermDecoder<'_> {
    fn decode(&mut self, kind: Stored, input: &mut &[u8]) -> Option<u64> {
        Some(match kind {
            Stored::State if matches!(self.pieces, Pieces::Halves(_)) => {
                store::whole([self.half(0, input)?, self.half(1, input)?]).0
            }
            Stored::State => self.foreign_state(input)?.0,
            Stored::File => self.file(take(input)?).0.into(),
            Stored::Label | Stored::Observation => {
                let reference = self.reference(0, input)?;
                let term = *self.terms.get(reference)?;
                if kind == Stored::Label {
                    self.system.labels.number(term).into()
                } else {
                    term.word()
                }
            }
        })
    }
}
