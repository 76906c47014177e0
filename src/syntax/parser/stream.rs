//! A program's tokens, after its [`Lexical`] options.

use std::path::{Path, PathBuf};

use super::lexical::{Include, Indentation, Lexical, Place};
use super::scanner::{Kind, Scanner, Token, Vocabulary};
use crate::source::{Diagnostic, Sources, Span};

/// Files that include each other repeatedly can stand for exponentially many tokens.
const MOST_INCLUDED_TOKENS: usize = 20_000_000;
const MOST_INCLUSIONS: usize = 10_000;

/// The options, with the kinds of the tokens that they name.
pub(super) struct Stream {
    include: Option<Includer>,
    indentation: Option<Indenter>,
}

impl Stream {
    pub fn new(lexical: &Lexical, vocabulary: &mut Vocabulary) -> Result<Stream, Diagnostic> {
        let include = lexical.include.as_ref().map(|include| Includer::new(include, vocabulary));
        let indentation = lexical.indentation.as_ref();
        let indentation = indentation.map(|options| Indenter::new(options, vocabulary));
        Ok(Stream { include, indentation: indentation.transpose()? })
    }

    pub fn tokens(
        &self,
        scanner: &Scanner,
        sources: &mut Sources,
        span: Span,
        folders: &[PathBuf],
    ) -> Result<Vec<Token>, Diagnostic> {
        let scan = |sources: &Sources, span| {
            let tokens = scanner.scan(sources, span);
            match &self.indentation {
                Some(indenter) => indenter.mark_blocks(sources, tokens),
                None => tokens,
            }
        };
        match &self.include {
            Some(includer) => includer.expand(scanner, sources, span, folders, scan),
            None => Ok(scan(sources, span)),
        }
    }
}

struct Includer {
    keyword: Kind,
    terminator: Option<Kind>,
    search: Vec<Place>,
}

/// A file that is being read.
struct OpenFile {
    path: PathBuf,
    identity: Option<PathBuf>,
    tokens: std::vec::IntoIter<Token>,
}

impl Includer {
    fn new(options: &Include, vocabulary: &mut Vocabulary) -> Includer {
        Includer {
            keyword: vocabulary.terminal(&options.keyword),
            terminator: options.terminator.as_ref().map(|text| vocabulary.terminal(text)),
            search: options.search.clone(),
        }
    }

    fn expand(
        &self,
        scanner: &Scanner,
        sources: &mut Sources,
        span: Span,
        folders: &[PathBuf],
        scan: impl Fn(&Sources, Span) -> Vec<Token>,
    ) -> Result<Vec<Token>, Diagnostic> {
        let path = sources.get(span.file).map(|file| PathBuf::from(&file.name)).unwrap_or_default();
        let tokens = scan(sources, span).into_iter();
        let mut open = vec![OpenFile { identity: path.canonicalize().ok(), path, tokens }];
        let (mut expanded, mut inclusions) = (vec![], 0);
        while let Some(file) = open.last_mut() {
            let Some(token) = file.tokens.next() else {
                open.pop();
                continue;
            };
            if token.kind != self.keyword {
                expanded.push(token);
                continue;
            }
            let name = self.file_name(scanner, sources, token, &mut file.tokens)?;
            let path = self.find(sources, name, &file.path, folders)?;
            let identity = path.canonicalize().ok();
            if identity.is_some() && open.iter().any(|file| file.identity == identity) {
                continue;
            }
            inclusions += 1;
            if inclusions > MOST_INCLUSIONS || expanded.len() > MOST_INCLUDED_TOKENS {
                let message = format!(
                    "a program can include at most {MOST_INCLUSIONS} files \
                     and {MOST_INCLUDED_TOKENS} tokens"
                );
                return Err(Diagnostic::error(name, message));
            }
            let file = sources.read(&path).map_err(|error| Diagnostic { span: name, ..error })?;
            let tokens = scan(sources, sources.whole(file)).into_iter();
            open.push(OpenFile { path, identity, tokens });
        }
        Ok(expanded)
    }

    /// Reads the rest of a directive, and gives the place of the name with its quotes.
    fn file_name(
        &self,
        scanner: &Scanner,
        sources: &Sources,
        keyword: Token,
        tokens: &mut impl Iterator<Item = Token>,
    ) -> Result<Span, Diagnostic> {
        let name = tokens.next().map_or(keyword.span, |token| token.span);
        if unquote(sources.text(name)).is_none() {
            let keyword = scanner.name(self.keyword);
            return Err(Diagnostic::error(name, format!("expected a quoted file after {keyword}")));
        }
        let Some(terminator) = self.terminator else { return Ok(name) };
        match tokens.next() {
            Some(token) if token.kind == terminator => Ok(name),
            other => {
                let message = format!("expected {} after the file", scanner.name(terminator));
                Err(Diagnostic::error(other.map_or(name, |token| token.span), message))
            }
        }
    }

    fn find(
        &self,
        sources: &Sources,
        span: Span,
        includer: &Path,
        folders: &[PathBuf],
    ) -> Result<PathBuf, Diagnostic> {
        let name = unquote(sources.text(span)).unwrap_or("");
        let mut tried = vec![];
        for place in &self.search {
            match place {
                Place::Current => tried.push(PathBuf::from(name)),
                Place::IncludeFolders => tried.extend(folders.iter().map(|path| path.join(name))),
                Place::Beside => tried.push(includer.parent().unwrap_or(Path::new("")).join(name)),
            }
        }
        tried.dedup();
        tried.iter().find(|path| path.is_file()).cloned().ok_or_else(|| {
            let tried: Vec<_> = tried.iter().map(|path| path.display().to_string()).collect();
            Diagnostic::error(span, format!("cannot find the included file `{name}`"))
                .with_note(format!("tried {}; -I adds a folder", tried.join(", ")))
        })
    }
}

fn unquote(text: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
}

struct Indenter {
    headers: Vec<Kind>,
    opener: Kind,
    open: Kind,
    close: Kind,
    brackets: Vec<(Kind, Kind)>,
    tab: usize,
}

impl Indenter {
    fn new(options: &Indentation, vocabulary: &mut Vocabulary) -> Result<Indenter, Diagnostic> {
        let mut inserted = |text: &str, name| {
            vocabulary.withdraw(text, name).ok_or_else(|| {
                let message = format!("indentation inserts `{text}`, but no production has it");
                Diagnostic::error(Span::NOWHERE, message)
            })
        };
        let open = inserted(&options.open, "an indented block")?;
        let close = inserted(&options.close, "the end of an indented block")?;
        let mut kind = |text: &String| vocabulary.terminal(text);
        Ok(Indenter {
            headers: options.headers.iter().map(&mut kind).collect(),
            opener: kind(&options.opener),
            brackets: options.brackets.iter().map(|pair| (kind(&pair.0), kind(&pair.1))).collect(),
            open,
            close,
            tab: options.tab.max(1),
        })
    }

    fn mark_blocks(&self, sources: &Sources, tokens: Vec<Token>) -> Vec<Token> {
        let file = tokens.first().and_then(|token| sources.get(token.span.file));
        let text = file.map_or("", |file| &file.text);
        let mut marked = Vec::with_capacity(tokens.len());
        // Each of these holds the indentation of a header's line.
        let (mut blocks, mut header, mut opened) = (vec![], None, None::<usize>);
        let (mut line, mut depth, mut previous) = (0, 0_usize, None::<Span>);
        for &token in &tokens {
            let here = Span { end: token.span.start, ..token.span };
            let gap = previous.map_or(0, |span| span.end as usize)..token.span.start as usize;
            let newline = text[gap.clone()].rfind('\n').map(|at| gap.start + at + 1);
            if let Some(start) = newline.or(previous.is_none().then_some(0)).filter(|_| depth == 0)
            {
                line = self.width(&text[start..]);
                if let Some(header) = opened.filter(|&header| line > header) {
                    blocks.push(header);
                    marked.push(Token { kind: self.open, span: here });
                }
                while blocks.pop_if(|header| line <= *header).is_some() {
                    marked.push(Token { kind: self.close, span: here });
                }
            }
            marked.push(token);
            previous = Some(token.span);
            if self.brackets.iter().any(|&(open, _)| open == token.kind) {
                depth += 1;
            } else if self.brackets.iter().any(|&(_, close)| close == token.kind) {
                depth = depth.saturating_sub(1);
            } else if depth == 0 && (self.headers.is_empty() || self.headers.contains(&token.kind))
            {
                header = Some(line);
            }
            opened = header.take_if(|_| depth == 0 && token.kind == self.opener);
        }
        if let Some(last) = previous {
            let close = Token { kind: self.close, span: Span { start: last.end, ..last } };
            marked.extend(blocks.iter().map(|_| close));
        }
        marked
    }

    /// The column at which a line's leading white space ends.
    fn width(&self, line: &str) -> usize {
        let blanks = line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t'));
        blanks.fold(0, |column, byte| match byte {
            b'\t' => (column / self.tab + 1) * self.tab,
            _ => column + 1,
        })
    }
}
