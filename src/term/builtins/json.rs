//! The hooks of `JSON`.
//!
//! serde_json reads and writes the strings. It would round large integers, merge repeated keys
//! and limit the nesting, so the structure around them is handled here.

use super::argument::{bytes, text};
use super::literal::parse_integer;
use super::{Call, Outcome, float};
use crate::term::{SymbolId, Term};

hooks! { call;
    "string2json"(string) => Reader { symbols: Symbols::of(call)?, rest: bytes(string)? }.document()?,
    "json2string"(value) => Term::string(write(&Symbols::of(call)?, value)?),
}

struct Symbols {
    null: SymbolId,
    array: SymbolId,
    object: SymbolId,
    entry: SymbolId,
    cons: SymbolId,
    nil: SymbolId,
}

impl Symbols {
    fn of(call: &Call<'_>) -> Outcome<Symbols> {
        let cons = call.symbol("JSONs")?;
        let nil = call.signature.symbols().find(|(_, symbol)| {
            symbol.sort == call.signature[cons].sort && symbol.label.starts_with(".List{")
        });
        Ok(Symbols {
            null: call.symbol("JSONnull")?,
            array: call.symbol("JSONList")?,
            object: call.symbol("JSONObject")?,
            entry: call.symbol("JSONEntry")?,
            cons,
            nil: nil.ok_or("the definition must import JSON")?.0,
        })
    }
}

/// An array or object that has begun, with the key of the member being read.
struct Open {
    head: SymbolId,
    members: Vec<Term>,
    key: Option<Term>,
}

struct Reader<'a> {
    symbols: Symbols,
    rest: &'a [u8],
}

impl Reader<'_> {
    fn document(&mut self) -> Outcome {
        let value = self.value().filter(|_| self.rest.trim_ascii().is_empty());
        let near = String::from_utf8_lossy(&self.rest[..self.rest.len().min(20)]);
        value.ok_or_else(|| format!("not JSON, before `{near}`").into())
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(token.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    fn value(&mut self) -> Option<Term> {
        let mut stack: Vec<Open> = Vec::new();
        loop {
            if let Some(open) = stack.last_mut().filter(|open| open.head == self.symbols.object) {
                open.key = Some(self.string().filter(|_| self.eat(":"))?);
            }
            let kinds = [("[", self.symbols.array), ("{", self.symbols.object)];
            let mut value = match kinds.into_iter().find(|(bracket, _)| self.eat(bracket)) {
                Some((_, head)) if self.closes(head) => self.container(head, Vec::new()),
                Some((_, head)) => {
                    stack.push(Open { head, members: Vec::new(), key: None });
                    continue;
                }
                None => self.scalar()?,
            };
            loop {
                let Some(open) = stack.last_mut() else { return Some(value) };
                open.members.push(match open.key.take() {
                    Some(key) => Term::apply(self.symbols.entry, [key, value]),
                    None => value,
                });
                if self.eat(",") {
                    break;
                }
                let open = stack.pop().filter(|open| self.closes(open.head))?;
                value = self.container(open.head, open.members);
            }
        }
    }

    fn closes(&mut self, head: SymbolId) -> bool {
        self.eat(if head == self.symbols.array { "]" } else { "}" })
    }

    fn container(&self, head: SymbolId, members: Vec<Term>) -> Term {
        let cons = |rest, member| Term::apply(self.symbols.cons, [member, rest]);
        Term::apply(head, [members.into_iter().rfold(Term::constant(self.symbols.nil), cons)])
    }

    fn string(&mut self) -> Option<Term> {
        let mut strings = serde_json::Deserializer::from_slice(self.rest).into_iter::<String>();
        let string = strings.next()?.ok()?;
        self.rest = &self.rest[strings.byte_offset()..];
        Some(Term::string(string))
    }

    fn scalar(&mut self) -> Option<Term> {
        let null = Term::constant(self.symbols.null);
        let words = [("true", Term::TRUE), ("false", Term::FALSE), ("null", null)];
        if let Some((_, value)) = words.into_iter().find(|(word, _)| self.eat(word)) {
            return Some(value);
        }
        let length = self.rest.iter().take_while(|byte| b"+-.eE0123456789".contains(byte)).count();
        if length == 0 {
            return self.string();
        }
        let (number, rest) = self.rest.split_at(length);
        serde_json::from_slice::<serde::de::IgnoredAny>(number).ok()?;
        self.rest = rest;
        match parse_integer(number, 10) {
            Some(value) => Some(Term::big(&value)),
            None => float::parse(str::from_utf8(number).ok()?),
        }
    }
}

fn write(symbols: &Symbols, value: &Term) -> Outcome<String> {
    enum Piece<'a> {
        Text(&'static str),
        Term(&'a Term),
    }
    let (mut json, mut pending) = (String::new(), vec![Piece::Term(value)]);
    while let Some(piece) = pending.pop() {
        let term = match piece {
            Piece::Term(term) => term,
            Piece::Text(more) => {
                json.push_str(more);
                continue;
            }
        };
        let pieces = match (term.head(), term.arguments()) {
            (head, [members]) if head == symbols.array => {
                [Piece::Text("["), Piece::Term(members), Piece::Text("]")]
            }
            (head, [members]) if head == symbols.object => {
                [Piece::Text("{"), Piece::Term(members), Piece::Text("}")]
            }
            (head, [key, value]) if head == symbols.entry => {
                [Piece::Term(key), Piece::Text(":"), Piece::Term(value)]
            }
            (head, [first, rest]) if head == symbols.cons => {
                let comma = if rest.head() == symbols.nil { "" } else { "," };
                [Piece::Term(first), Piece::Text(comma), Piece::Term(rest)]
            }
            _ => {
                json.push_str(&scalar(symbols, term)?);
                continue;
            }
        };
        pending.extend(pieces.into_iter().rev());
    }
    Ok(json)
}

fn scalar(symbols: &Symbols, term: &Term) -> Outcome<String> {
    let json = match term.head() {
        head if head == symbols.nil => Some(String::new()),
        head if head == symbols.null => Some("null".into()),
        SymbolId::BOOL => Some(term.is_true().to_string()),
        SymbolId::INT => term.as_big().map(|value| value.to_string()),
        SymbolId::STRING => serde_json::to_string(&text(term)?).ok(),
        SymbolId::FLOAT => {
            serde_json::Number::from_f64(float::double(term)?).map(|n| n.to_string())
        }
        _ => None,
    };
    json.ok_or_else(|| "a part of the term has no form in JSON".into())
}
