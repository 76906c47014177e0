//! The grammar of a file, over the scanner's tokens.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::prelude::*;
use chumsky::util::MaybeRef;

use super::scanner::{Scanned, Token, scan};
use super::{
    Alternative, Associativity, Bubble, Declaration, Import, Level, Module, Name, Piece, SortName,
};
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::definition::SentenceKind;
use crate::syntax::findings::Findings;
use crate::term::Attributes;

/// A parsed file.
pub(super) struct File {
    pub requires: Vec<Name>,
    pub modules: Vec<Module>,
}

pub(super) fn parse(file: FileId, text: &str, findings: &mut Findings) -> Result<File, Diagnostic> {
    let scanned = scan(file, text, findings)?;
    let parsed = Grammar(&scanned).file().parse(&scanned.tokens).into_result();
    parsed.map_err(|errors| {
        errors[0].explain(&scanned, Span::new(file, text.len(), text.len()), text)
    })
}

type Tokens<'a> = &'a [Token<'a>];
type Part<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, extra::Err<Mismatch>>;

/// What could have stood at a token. One is made for each alternative that is tried, so it is
/// far cheaper than chumsky's `Rich`.
struct Mismatch {
    token: usize,
    expected: smallvec::SmallVec<[&'static str; 4]>,
}

impl<'a> Error<'a, Tokens<'a>> for Mismatch {
    fn merge(mut self, other: Mismatch) -> Mismatch {
        self.expected.extend(other.expected);
        self
    }
}

impl<'a> LabelError<'a, Tokens<'a>, DefaultExpected<'a, Token<'a>>> for Mismatch {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, Token<'a>>>>(
        _: E,
        _: Option<MaybeRef<'a, Token<'a>>>,
        span: SimpleSpan,
    ) -> Mismatch {
        Mismatch { token: span.start, expected: Default::default() }
    }
}

impl Mismatch {
    fn explain(&self, scanned: &Scanned, end: Span, text: &str) -> Diagnostic {
        let span = scanned.spans.get(self.token).copied();
        let found = match (scanned.tokens.get(self.token), span) {
            (Some(Token::Attributes(_)), _) => "attributes".into(),
            (_, Some(span)) => format!("`{}`", &text[span.range()]),
            _ => "the end of the file".into(),
        };
        let mut expected: Vec<String> = Vec::new();
        for &each in &self.expected {
            let each = match each {
                "imports" | "syntax" | "rule" | "claim" | "context" | "configuration" => {
                    "a new sentence".into()
                }
                _ if each.contains(' ') => each.into(),
                _ => format!("`{each}`"),
            };
            if !expected.contains(&each) {
                expected.push(each);
            }
        }
        let message = match expected.split_last() {
            None => format!("unexpected {found}"),
            Some((last, [])) => format!("expected {last}, but found {found}"),
            Some((last, rest)) => {
                format!("expected {} or {last}, but found {found}", rest.join(", "))
            }
        };
        Diagnostic::error(span.unwrap_or(end), message)
    }
}

/// One token that `select` accepts. `expected` is a mark, or a phrase with a space in it.
fn token<'a, T: 'a>(
    expected: &'static str,
    select: impl Fn(Token<'a>, usize) -> Option<T> + 'a,
) -> Part<'a, T> {
    custom(move |input| {
        let before = input.cursor();
        let found = input.next();
        let span: SimpleSpan = input.span_since(&before);
        let mismatch = || Mismatch { token: span.start, expected: smallvec::smallvec![expected] };
        found.and_then(|token| select(token, span.start)).ok_or_else(mismatch)
    })
    .boxed()
}

fn mark<'a>(text: &'static str) -> Part<'a, ()> {
    token(text, move |token, _| (token == Token::Mark(text)).then_some(()))
}

fn word<'a>(expected: &'static str, wanted: fn(&str) -> bool) -> Part<'a, String> {
    token(expected, move |token, _| match token {
        Token::Word(word) if wanted(word) => Some(word.to_owned()),
        _ => None,
    })
}

fn sort_word<'a>() -> Part<'a, String> {
    word("a sort", |word| !word.trim_start_matches('#').starts_with(char::is_lowercase))
}

fn associativity<'a>() -> Part<'a, Associativity> {
    token("an associativity", |token, _| match token {
        Token::Word(word) | Token::Mark(word) => {
            Associativity::WORDS.iter().find(|(name, _)| *name == word).map(|(_, kind)| *kind)
        }
        _ => None,
    })
}

/// One or more of something, with a mark between them.
fn several<'a, T: 'a>(part: Part<'a, T>, separator: &'static str) -> Part<'a, Vec<T>> {
    part.separated_by(mark(separator)).at_least(1).collect().boxed()
}

/// `{A, B}`, or nothing.
fn braced_sorts<'a>() -> Part<'a, Vec<String>> {
    let sorts = several(sort_word(), ",").delimited_by(mark("{"), mark("}"));
    sorts.or_not().map(Option::unwrap_or_default).boxed()
}

/// The pieces of `name(A, B)`, or of `(A, B)`.
fn call(name: Option<String>, arguments: Vec<Piece>) -> Vec<Piece> {
    let terminal = |text: &str| Piece::Terminal(text.into());
    let mut pieces: Vec<Piece> = name.map(Piece::Terminal).into_iter().collect();
    pieces.push(terminal("("));
    for (index, argument) in arguments.into_iter().enumerate() {
        pieces.extend((index > 0).then(|| terminal(",")));
        pieces.push(argument);
    }
    pieces.push(terminal(")"));
    pieces
}

enum Sentence {
    Import(Import),
    Declaration(Declaration),
    Configuration(Bubble),
    Other(SentenceKind, Bubble),
}

#[derive(Clone, Copy)]
struct Grammar<'a>(&'a Scanned<'a>);

impl<'a> Grammar<'a> {
    /// The text of a run of tokens, which is not empty.
    fn span(self, tokens: SimpleSpan) -> Span {
        self.0.spans[tokens.start].to(self.0.spans[tokens.end - 1])
    }

    fn name(self, expected: &'static str) -> Part<'a, Name> {
        token(expected, move |token, at| match token {
            Token::Name(text) => Some(Name { text: text.into(), span: self.0.spans[at] }),
            _ => None,
        })
    }

    fn text(self, expected: &'static str) -> Part<'a, Name> {
        token(expected, move |token, at| match token {
            Token::Text(index) => {
                Some(Name { text: self.0.texts[index].clone(), span: self.0.spans[at] })
            }
            _ => None,
        })
    }

    fn regex(self) -> Part<'a, String> {
        token("a regex", move |token, _| match token {
            Token::Regex(index) => Some(self.0.texts[index].clone()),
            _ => None,
        })
    }

    fn attributes(self) -> Part<'a, Attributes> {
        let list = token("[", move |token, _| match token {
            Token::Attributes(index) => Some(self.0.attributes[index].clone()),
            _ => None,
        });
        list.or_not().map(Option::unwrap_or_default).boxed()
    }

    fn sort(self) -> Part<'a, SortName> {
        (sort_word().then(braced_sorts()))
            .map_with(move |(head, arguments), extra| SortName {
                head,
                arguments,
                span: self.span(extra.span()),
            })
            .boxed()
    }

    fn argument(self) -> Part<'a, Piece> {
        // Looking ahead for the colon keeps an error at a stray word, rather than after it.
        let name = token("a sort", move |token, at| match (token, self.0.tokens.get(at + 1)) {
            (Token::Word(name), Some(Token::Mark(":"))) => Some(name.to_owned()),
            _ => None,
        });
        let name = name.then_ignore(mark(":")).or_not();
        name.then(self.sort()).map(|(name, sort)| Piece::Sort(name, sort)).boxed()
    }

    fn list(self) -> Part<'a, Piece> {
        let inside = self.sort().then_ignore(mark(",")).then(self.text("a quoted separator"));
        word("a sort", |word| word == "List" || word == "NeList")
            .then(inside.delimited_by(mark("{"), mark("}")))
            .map(|(kind, (element, separator))| Piece::List {
                element,
                separator: separator.text,
                non_empty: kind == "NeList",
            })
            .boxed()
    }

    fn alternative(self) -> Part<'a, Alternative> {
        let arguments = several(self.argument(), ",").or_not().delimited_by(mark("("), mark(")"));
        let prefix = (word("a name", |_| true).or_not().then(arguments))
            .map(|(name, arguments)| (name.clone(), call(name, arguments.unwrap_or_default())))
            .boxed();
        let terminal = self.text("a quoted terminal").map(|name| Piece::Terminal(name.text));
        let regex = self.regex().map(Piece::Regex);
        let piece = choice([terminal.boxed(), regex.boxed(), self.list(), self.argument()]);
        let mixfix = piece.repeated().at_least(1).collect().map(|pieces| (None, pieces));
        choice([prefix, mixfix.boxed()])
            .then(self.attributes())
            .map_with(move |((name, pieces), attributes), extra| Alternative {
                pieces,
                name,
                attributes,
                span: self.span(extra.span()),
            })
            .boxed()
    }

    fn levels(self) -> Part<'a, Vec<Level>> {
        let level = (associativity().then_ignore(mark(":")).or_not())
            .then(several(self.alternative(), "|"))
            .map(|(associativity, alternatives)| Level { associativity, alternatives });
        several(level.boxed(), ">")
    }

    fn declaration(self) -> Part<'a, Declaration> {
        let head = braced_sorts().then(self.sort()).boxed();
        let productions = (head.clone().then_ignore(mark("::=")).then(self.levels())).map(
            |((parameters, sort), levels)| Declaration::Productions { parameters, sort, levels },
        );
        let synonym = (self.sort().then_ignore(mark("=")).then(self.sort()))
            .then_ignore(self.attributes())
            .map(|(new, old)| Declaration::Synonym { new, old });
        let sort = (head.then(self.attributes())).map(|((parameters, sort), attributes)| {
            Declaration::Sort { parameters, sort, attributes }
        });
        let labels = self.name("a label or group").repeated().at_least(1).collect().boxed();
        let priority = mark("priority").ignore_then(several(labels.clone(), ">"));
        let grouping = (associativity().then(labels))
            .map(|(kind, labels)| Declaration::Associativity(kind, labels));
        let lexical = (mark("lexical").ignore_then(self.sort()).then_ignore(mark("=")))
            .then(self.regex())
            .map(|(SortName { head: text, span, .. }, regex)| Declaration::Lexical {
                name: Name { text, span },
                regex,
            });
        choice([
            productions.boxed(),
            synonym.boxed(),
            sort.boxed(),
            priority.map(Declaration::Priority).boxed(),
            grouping.boxed(),
            lexical.boxed(),
        ])
        .boxed()
    }

    fn sentence(self) -> Part<'a, Sentence> {
        let bubble = token("a term", move |token, _| match token {
            Token::Bubble(index) => Some(self.0.bubbles[index].clone()),
            _ => None,
        });
        let kind = choice([
            mark("rule").to(SentenceKind::Rule).boxed(),
            mark("claim").to(SentenceKind::Claim).boxed(),
            mark("context").then(mark("alias")).to(SentenceKind::ContextAlias).boxed(),
            mark("context").to(SentenceKind::Context).boxed(),
        ]);
        let visibility = mark("public").to(true).or(mark("private").to(false)).or_not();
        let import = (mark("imports").ignore_then(visibility).then(self.name("a module's name")))
            .map(|(is_public, module)| Sentence::Import(Import { module, is_public }));
        choice([
            mark("syntax").ignore_then(self.declaration()).map(Sentence::Declaration).boxed(),
            kind.then(bubble.clone()).map(|(kind, bubble)| Sentence::Other(kind, bubble)).boxed(),
            mark("configuration").ignore_then(bubble).map(Sentence::Configuration).boxed(),
            import.boxed(),
        ])
        .boxed()
    }

    fn module(self) -> Part<'a, Module> {
        (self.name("a module's name").then(self.attributes()))
            .then(self.sentence().repeated().collect())
            .delimited_by(mark("module"), mark("endmodule"))
            .map_with(move |((name, attributes), sentences), extra| {
                assemble(name, attributes, sentences, self.span(extra.span()))
            })
            .boxed()
    }

    fn file(self) -> Part<'a, File> {
        let requires = mark("requires").ignore_then(self.text("a quoted file name"));
        (requires.repeated().collect().then(self.module().repeated().collect()))
            .map(|(requires, modules)| File { requires, modules })
            .boxed()
    }
}

fn assemble(name: Name, attributes: Attributes, sentences: Vec<Sentence>, span: Span) -> Module {
    let mut module = Module {
        name,
        attributes,
        imports: vec![],
        declarations: vec![],
        configurations: vec![],
        sentences: vec![],
        is_builtin: false,
        span,
    };
    for sentence in sentences {
        match sentence {
            Sentence::Import(import) => module.imports.push(import),
            Sentence::Declaration(declaration) => module.declarations.push(declaration),
            Sentence::Configuration(bubble) => module.configurations.push(bubble),
            Sentence::Other(kind, bubble) => module.sentences.push((kind, bubble)),
        }
    }
    module
}

#[cfg(test)]
mod tests {
    use super::*;

    fn module(text: &str) -> Module {
        parse(FileId(0), text, &mut Findings::default()).unwrap().modules.remove(0)
    }

    fn error(text: &str) -> (String, &str) {
        let error = parse(FileId(0), text, &mut Findings::default()).err().unwrap();
        (error.message, &text[error.span.range()])
    }

    #[test]
    fn a_bubble_is_split_into_label_text_and_attributes() {
        let text = r#"module M
            rule [one]: f(X) => M[X] // the rule
            rule g(" rule [a]") => L[1] [priority(4), smt-hook((a [b]))]// no rule
            context alias [c]: HERE
        endmodule"#;
        let bubbles: Vec<_> = module(text).sentences.into_iter().map(|(_, each)| each).collect();
        let texts: Vec<_> = bubbles.iter().map(|bubble| &text[bubble.text.range()]).collect();
        assert_eq!(texts, ["f(X) => M[X]", r#"g(" rule [a]") => L[1]"#, "HERE"]);
        assert_eq!(bubbles[0].label.as_deref(), Some("one"));
        assert_eq!(bubbles[1].attributes.get("smt-hook"), Some("(a [b])"));
    }

    #[test]
    fn labels_are_those_of_k() {
        let module = module(
            r#"module M syntax S ::= Id "=" e: AExp ";" > left: f(S, S) | List{S, ","} endmodule"#,
        );
        let labels: Vec<_> =
            module.alternatives().map(|(_, sort, each)| each.label("M", sort)).collect();
        assert_eq!(labels, ["_=_;_M_S_Id_AExp", "f(_,_)_M_S_S_S", "_,__M_S_S_S"]);
    }

    #[test]
    fn an_error_is_at_the_first_token_that_cannot_stand() {
        let (message, culprit) = error("module M syntax S ::= f() g() endmodule");
        assert!(message.contains("`|`") && culprit == "g", "{message}");
        let (message, _) = error("module M rule a => b");
        assert!(message.ends_with("`endmodule`, but found the end of the file"), "{message}");
        assert!(error("module M syntax S ::= “a”").0.contains("U+201C"));
    }
}
