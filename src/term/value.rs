//! Integers, booleans, strings, tokens and computations as terms.

use std::fmt;
use std::sync::LazyLock;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use parking_lot::RwLock;
use rustc_hash::FxHashMap;

use super::{Signature, SortId, SymbolId, Term};

/// The text of every token, under its payload. That is a hash of the text, moved on past any
/// collision, so that the order of tokens is the same in every run and on every thread.
static TOKEN_TEXTS: LazyLock<RwLock<FxHashMap<u64, &'static str>>> = LazyLock::new(RwLock::default);

fn token_payload(text: &str) -> u64 {
    const PAYLOADS: u64 = (1 << 40) - 1;
    let mut payload = 1 + xxhash_rust::xxh3::xxh3_64(text.as_bytes()) % PAYLOADS;
    loop {
        let known = TOKEN_TEXTS.read().get(&payload).copied();
        let add =
            || *TOKEN_TEXTS.write().entry(payload).or_insert_with(|| String::from(text).leak());
        if known.unwrap_or_else(add) == text {
            return payload;
        }
        payload = 1 + payload % PAYLOADS;
    }
}

impl Term {
    /// An integer.
    #[inline]
    pub fn int(value: i64) -> Term {
        Term::small(value).unwrap_or_else(|| Term::big(&value.into()))
    }

    /// An integer of any size.
    pub fn big(value: &BigInt) -> Term {
        let small = value.to_i64().and_then(Term::small);
        small.unwrap_or_else(|| Term::blob(SymbolId::INT, &value.to_signed_bytes_le()))
    }

    /// The integer that this is.
    pub fn as_big(&self) -> Option<BigInt> {
        match self.as_small() {
            Some(value) => Some(value.into()),
            None if self.head() == SymbolId::INT => {
                self.as_blob().map(BigInt::from_signed_bytes_le)
            }
            None => None,
        }
    }

    /// A boolean.
    #[inline(always)]
    pub fn bool(value: bool) -> Term {
        Term::immediate(SymbolId::BOOL, value.into())
    }

    /// Whether this is `true`.
    #[inline(always)]
    pub fn is_true(&self) -> bool {
        self.word() == Term::TRUE.word()
    }

    /// A string. K's strings are bytes.
    pub fn string(text: impl AsRef<[u8]>) -> Term {
        Term::blob(SymbolId::STRING, text.as_ref())
    }

    /// The string that this is, with any invalid UTF-8 replaced.
    pub fn as_string(&self) -> Option<std::borrow::Cow<'_, str>> {
        self.as_blob().filter(|_| self.head() == SymbolId::STRING).map(String::from_utf8_lossy)
    }

    /// A token of a sort with no builtin values, such as an identifier. `head` is the sort's
    /// [`value`](super::Sort::value).
    pub fn token(head: SymbolId, text: &str) -> Term {
        Term::immediate(head, token_payload(text))
    }

    /// The text of a [`Term::token`]. Check the head first if it could be another builtin value.
    pub fn token_text(&self) -> Option<&'static str> {
        TOKEN_TEXTS.read().get(&self.payload()?).copied()
    }

    /// `item ~> rest`
    #[inline]
    pub fn sequence(item: Term, rest: Term) -> Term {
        Term::apply(SymbolId::SEQUENCE, [item, rest])
    }

    /// Whether this is of sort `K` and no item.
    #[inline]
    pub fn is_computation(&self) -> bool {
        matches!(self.head(), SymbolId::SEQUENCE | SymbolId::EMPTY_K)
    }

    /// The items of a computation. Any other term is its own only item.
    pub fn items(&self) -> impl Iterator<Item = &Term> {
        let mut rest = Some(self);
        std::iter::from_fn(move || {
            let term = rest.take().filter(|term| term.head() != SymbolId::EMPTY_K)?;
            if term.head() != SymbolId::SEQUENCE {
                return Some(term);
            }
            rest = term.arguments().get(1);
            term.arguments().first()
        })
    }

    /// This term as it stands at a place of the given sort: at `K`, an item is followed by `.K`.
    pub fn at_sort(self, sort: SortId) -> Term {
        if sort == SortId::K && !self.is_computation() {
            Term::sequence(self, Term::EMPTY_K)
        } else {
            self
        }
    }
}

impl Signature {
    /// The least sort of a term.
    pub fn sort_of(&self, term: &Term) -> SortId {
        self[term.head()].sort
    }

    /// A constructor applied to arguments, as the most specific of its overloads that takes them.
    pub fn construct(&self, symbol: SymbolId, arguments: Vec<Term>) -> Term {
        let takes = |overload: &SymbolId| {
            let mut pairs = arguments.iter().zip(&self[*overload].arguments);
            pairs.all(|(argument, sort)| self.is_subsort(self.sort_of(argument), *sort))
        };
        Term::apply(self[symbol].overloads.iter().copied().find(takes).unwrap_or(symbol), arguments)
    }
}

/// Only the top of the term: printing the whole needs its signature.
impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.as_big(), self.as_string(), self.token_text()) {
            (Some(value), ..) => write!(formatter, "{value}"),
            (_, Some(text), _) => write!(formatter, "{text:?}"),
            (.., Some(text)) => formatter.write_str(text),
            _ => write!(formatter, "#{}/{}", self.head().0, super::children(self).count()),
        }
    }
}
