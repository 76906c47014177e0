//! Text to tokens. The longest match wins; then layout, then a terminal, then the highest `prec`.

use std::cmp::Reverse;

use parking_lot::Mutex;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::regex::translate;
use crate::source::{Diagnostic, Sources, Span};

/// White space and both of C's comments.
const DEFAULT_LAYOUT: [&str; 3] = [r"[ \n\r\t]+", r"//[^\n\r]*", r"/\*([^*]|\*+[^*/])*\*+/"];

/// The most memory that the compiled regular expressions may take.
const LARGEST_AUTOMATON: usize = 16 << 20;

/// What a token is to the parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Kind(pub u32);

impl Kind {
    /// The end of the input.
    pub const END: Kind = Kind(0);
    /// A character that begins no token. No production has it, so the parser stops there.
    pub const STRAY: Kind = Kind(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

struct Literal {
    text: String,
    kind: Kind,
    /// Whether it is no match if a letter or digit follows.
    whole_word: bool,
}

struct Pattern {
    expression: Hir,
    text: String,
    kind: Kind,
    precedence: i32,
    /// Whether K itself declares it, so that it wins a tie.
    is_builtin: bool,
}

/// The tokens of a grammar, while it is being put together.
pub(super) struct Vocabulary {
    /// What a message calls each kind.
    names: Vec<String>,
    terminals: FxHashMap<String, Kind>,
    words: Vec<Literal>,
    patterns: Vec<Pattern>,
}

impl Vocabulary {
    pub fn new() -> Vocabulary {
        let names = vec!["the end".into(), "a stray character".into()];
        Vocabulary { names, terminals: FxHashMap::default(), words: vec![], patterns: vec![] }
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// A kind that no text has yet.
    pub fn kind(&mut self, name: String) -> Kind {
        self.names.push(name);
        Kind(self.names.len() as u32 - 1)
    }

    pub fn find(&self, text: &str) -> Option<Kind> {
        self.terminals.get(text).copied()
    }

    pub fn terminal(&mut self, text: &str) -> Kind {
        self.find(text).unwrap_or_else(|| {
            let kind = self.kind(format!("`{}`", text.replace('\n', "\\n")));
            self.terminals.insert(text.into(), kind);
            kind
        })
    }

    /// Takes a terminal's text away, so that its tokens can only be inserted.
    pub fn withdraw(&mut self, text: &str, name: &str) -> Option<Kind> {
        let kind = self.terminals.remove(text)?;
        self.names[kind.index()] = name.into();
        Some(kind)
    }

    /// Gives a kind one more spelling, unless that is a terminal.
    pub fn word(&mut self, text: String, kind: Kind) {
        if self.find(&text).is_none() {
            self.words.push(Literal { text, kind, whole_word: true });
        }
    }

    /// The kind of a regular expression. Equal ones share a kind, however they are spelled.
    pub fn pattern(
        &mut self,
        text: &str,
        precedence: i32,
        name: &str,
        span: Span,
    ) -> Result<Kind, Diagnostic> {
        let expression = compile(text, span)?;
        let is_builtin = span == Span::NOWHERE;
        if let Some(known) = self.patterns.iter_mut().find(|known| known.expression == expression) {
            known.precedence = known.precedence.max(precedence);
            known.is_builtin |= is_builtin;
            return Ok(known.kind);
        }
        let kind = self.kind(name.into());
        self.patterns.push(Pattern { expression, text: text.into(), kind, precedence, is_builtin });
        Ok(kind)
    }

    pub fn finish(mut self, layout: Option<&[String]>) -> Result<Scanner, Diagnostic> {
        let layout = match layout {
            Some(layout) => layout.iter().map(String::as_str).collect(),
            None => DEFAULT_LAYOUT.to_vec(),
        };
        let layout = layout.iter().map(|text| compile(text, Span::NOWHERE));
        let mut expressions = layout.collect::<Result<Vec<_>, _>>()?;
        let mut patterns = vec![None; expressions.len()];
        self.patterns.sort_by_cached_key(|pattern| {
            (Reverse(pattern.precedence), !pattern.is_builtin, pattern.text.clone())
        });
        for pattern in self.patterns {
            expressions.push(pattern.expression);
            patterns.push(Some(pattern.kind));
        }
        let automaton = automaton(&expressions).ok_or_else(|| {
            Diagnostic::error(Span::NOWHERE, "the regular expressions of the tokens are too large")
        })?;
        let mut literals = self.words;
        let terminals = self.terminals.into_iter();
        literals.extend(terminals.map(|(text, kind)| Literal { text, kind, whole_word: false }));
        literals.sort_by(|first, second| first.text.cmp(&second.text));
        let cache = Mutex::new(automaton.create_cache());
        Ok(Scanner { names: self.names, literals, patterns, automaton, cache })
    }
}

fn compile(text: &str, span: Span) -> Result<Hir, Diagnostic> {
    translate(text).map_err(|cause| {
        Diagnostic::error(span, format!("the regular expression `{text}` is malformed: {cause}"))
    })
}

fn automaton(expressions: &[Hir]) -> Option<DFA> {
    let config = thompson::Config::new()
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(LARGEST_AUTOMATON));
    let states =
        thompson::Compiler::new().configure(config).build_many_from_hir(expressions).ok()?;
    let config = DFA::config().match_kind(MatchKind::All).skip_cache_capacity_check(true);
    DFA::builder().configure(config).build_from_nfa(states).ok()
}

pub(super) struct Scanner {
    names: Vec<String>,
    /// Sorted, so that those with a common prefix are a range, as in a trie.
    literals: Vec<Literal>,
    /// The kind of each of the automaton's patterns, best first. Layout has none.
    patterns: Vec<Option<Kind>>,
    automaton: DFA,
    cache: Mutex<Cache>,
}

impl Scanner {
    /// What a message calls a kind.
    pub fn name(&self, kind: Kind) -> &str {
        &self.names[kind.index()]
    }

    pub fn has_terminal(&self, text: &str) -> bool {
        self.literals.binary_search_by(|literal| literal.text.as_str().cmp(text)).is_ok()
    }

    /// The tokens of a text, up to its first stray character.
    pub fn scan(&self, sources: &Sources, span: Span) -> Vec<Token> {
        let text = sources.text(span);
        let cache = &mut self.cache.lock();
        let (mut tokens, mut at) = (vec![], 0);
        while let Some(first) = text[at..].chars().next() {
            let (length, kind) =
                self.longest(cache, text, at).unwrap_or((first.len_utf8(), Some(Kind::STRAY)));
            let start = span.start as usize + at;
            at += length;
            if let Some(kind) = kind {
                tokens.push(Token { kind, span: Span::new(span.file, start, start + length) });
                if kind == Kind::STRAY {
                    break;
                }
            }
        }
        tokens
    }

    fn longest(&self, cache: &mut Cache, text: &str, at: usize) -> Option<(usize, Option<Kind>)> {
        let pattern = self.longest_pattern(cache, text.as_bytes(), at);
        let Some(literal) = self.longest_literal(&text.as_bytes()[at..]) else { return pattern };
        let wins = |&(length, kind): &(usize, Option<Kind>)| {
            length > literal.text.len() || (length == literal.text.len() && kind.is_none())
        };
        pattern.filter(wins).or(Some((literal.text.len(), Some(literal.kind))))
    }

    fn longest_literal(&self, text: &[u8]) -> Option<&Literal> {
        let (mut range, mut best) = (&self.literals[..], None);
        for (depth, byte) in text.iter().enumerate() {
            let key = |literal: &Literal| literal.text.as_bytes().get(depth).copied();
            range = &range[range.partition_point(|literal| key(literal) < Some(*byte))..];
            range = &range[..range.partition_point(|literal| key(literal) == Some(*byte))];
            let Some(shortest) = range.first() else { break };
            let runs_on = || text.get(depth + 1).is_some_and(u8::is_ascii_alphanumeric);
            if shortest.text.len() == depth + 1 && !(shortest.whole_word && runs_on()) {
                best = Some(shortest);
            }
        }
        best
    }

    /// The automaton never gives up, as it has no quit bytes and may clear its cache freely.
    fn longest_pattern(
        &self,
        cache: &mut Cache,
        text: &[u8],
        start: usize,
    ) -> Option<(usize, Option<Kind>)> {
        let automaton = &self.automaton;
        let input = Input::new(text).range(start..).anchored(Anchored::Yes);
        let mut state = automaton.start_state_forward(cache, &input).ok()?;
        let mut best = None;
        for at in start..=text.len() {
            state = match text.get(at) {
                Some(&byte) => automaton.next_state(cache, state, byte).ok()?,
                None => automaton.next_eoi_state(cache, state).ok()?,
            };
            // A match shows one byte late.
            if state.is_match() && at > start {
                let matches = 0..automaton.match_len(cache, state);
                let first =
                    matches.map(|index| automaton.match_pattern(cache, state, index)).min()?;
                best = Some((at - start, self.patterns[first.as_usize()]));
            } else if state.is_dead() {
                break;
            }
        }
        best
    }
}
