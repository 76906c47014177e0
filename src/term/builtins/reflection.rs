//! The hooks of `K-REFLECTION`, and terms written in KORE.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use super::argument::{bytes, only_item};
use super::literal::quote;
use super::literal_text;
use crate::term::{CollectionKind, Signature, SortId, SymbolId, SymbolKind, Term, children, list};

hooks! { call;
    "sort"(term) => Term::string(&call.signature[call.signature.sort_of(only_item(term))].name),
    "getKLabel"(term) => match &call.signature[only_item(term).head()] {
        symbol if symbol.kind == SymbolKind::Value => return Err("a value has no symbol".into()),
        symbol => Term::string(&symbol.label),
    },
    "printKORE"(term) => Term::string(kore(call.signature, term, call.signature.sort_of(term))),
    "isConcrete"(_term) => Term::bool(true),
    "isVariable"(_term) => Term::bool(false),
    "getenv"(name) => match std::env::var_os(OsStr::from_bytes(bytes(name)?)) {
        Some(value) => Term::string(value.as_bytes()).at_sort(call.sort()),
        None => Term::EMPTY_K,
    },
    "argv"() => list::collect(call.head(), call.host.arguments.iter().map(Term::string)),
}

enum Piece<'a> {
    Text(String),
    /// A term at a place of this sort.
    Term(&'a Term, SortId),
}

/// A term at a place of some sort as K's backends write it, with every injection.
pub(super) fn kore(signature: &Signature, term: &Term, place: SortId) -> String {
    let (mut text, mut pending) = (String::new(), vec![Piece::Term(term, place)]);
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(more) => text.push_str(&more),
            Piece::Term(term, place) => {
                pending.extend(pieces(signature, term, place).drain(..).rev())
            }
        }
    }
    text
}

fn pieces<'a>(signature: &Signature, term: &'a Term, place: SortId) -> Vec<Piece<'a>> {
    let (symbol, sort) = (&signature[term.head()], signature.sort_of(term));
    let sort_name = |sort: SortId| match signature[sort].name.split_once('{') {
        Some((name, width)) => format!("Sort{name}{{Sort{}{{}}}}", width.trim_end_matches('}')),
        None => format!("Sort{}{{}}", mangle(&signature[sort].name)),
    };
    if sort != place {
        let injection = format!("inj{{{}, {}}}", sort_name(sort), sort_name(place));
        return application(&injection, [vec![Piece::Term(term, sort)]]);
    }
    let name = match term.head() {
        SymbolId::EMPTY_K => "dotk{}".to_owned(),
        SymbolId::SEQUENCE => "kseq{}".to_owned(),
        _ if symbol.kind != SymbolKind::Value => label(&symbol.label),
        _ => {
            let Some(text) = literal_text(signature, term) else {
                return collection(signature, term);
            };
            let is_text = matches!(sort, SortId::STRING | SortId::BYTES);
            let contents = term.as_blob().filter(|_| is_text).unwrap_or(text.as_bytes());
            return vec![Piece::Text(format!("\\dv{{{}}}({})", sort_name(sort), quote(contents)))];
        }
    };
    let arguments = term.arguments().iter().enumerate().map(|(index, argument)| {
        // The slots of a cell do not line up with its production.
        let declared =
            symbol.arguments.get(index).filter(|_| symbol.kind == SymbolKind::Constructor);
        vec![Piece::Term(argument, declared.copied().unwrap_or(signature.sort_of(argument)))]
    });
    application(&name, arguments)
}

fn collection<'a>(signature: &Signature, term: &'a Term) -> Vec<Piece<'a>> {
    let sort = &signature[signature.sort_of(term)];
    let (element, arity) = match sort.collection() {
        Some(CollectionKind::Map) => ("_|->_".to_owned(), 2),
        _ => (format!("{}Item", sort.name), 1),
    };
    let parts: Vec<&Term> = children(term).collect();
    let mut elements = parts.chunks(arity).map(|parts| {
        application(
            &label(&element),
            parts.iter().map(|part| vec![Piece::Term(part, SortId::KITEM)]),
        )
    });
    match elements.len() {
        0 => application(&label(&format!(".{}", sort.name)), []),
        1 => elements.next().unwrap_or_default(),
        _ => {
            let all = application(&label(&format!("_{}_", sort.name)), elements);
            application("\\left-assoc{}", [all])
        }
    }
}

fn application<'a>(
    name: &str,
    arguments: impl IntoIterator<Item = Vec<Piece<'a>>>,
) -> Vec<Piece<'a>> {
    let mut pieces = vec![Piece::Text(format!("{name}("))];
    for (index, argument) in arguments.into_iter().enumerate() {
        pieces.extend((index > 0).then(|| Piece::Text(",".into())));
        pieces.extend(argument);
    }
    pieces.push(Piece::Text(")".into()));
    pieces
}

fn label(name: &str) -> String {
    format!("Lbl{}{{}}", mangle(name))
}

/// KORE spells each other character with four letters, and puts a run of those in apostrophes.
fn mangle(name: &str) -> String {
    const SIGNS: &str = " !\"#$%&'()*+,./:;<=>?@[\\]^_`{|}~";
    const WORDS: &str = "SpceBangQuotHashDolrPercAnd-AposLParRParStarPlusCommStopSlshColnSCln\
                         -LT-Eqls-GT-Ques-AT-LSqBBashRSqBXor-UndsBQuoLBraPipeRBraTild";
    let (mut text, mut quoted) = (String::new(), false);
    for character in name.chars() {
        let plain = character.is_ascii_alphanumeric() || character == '-';
        if plain == quoted {
            text.push('\'');
            quoted = !quoted;
        }
        match SIGNS.find(character) {
            _ if plain => text.push(character),
            Some(index) => text.push_str(&WORDS[4 * index..][..4]),
            None => text.push_str(&format!("{:04x}", u32::from(character))),
        }
    }
    text.extend(quoted.then_some('\''));
    text
}
