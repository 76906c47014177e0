//! The text of `--formula` for a definition with no notation of its own: CTL* over K patterns.

use serde::{Deserialize, Serialize};

use super::properties::check_size;
use crate::elaborate::core::Core;
use crate::explore::Atom;
use crate::logic::{Formula, Property, Temporal};
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::syntax::ast::{Ast, AstKind};
use crate::syntax::definition::Definition;
use crate::term::SortId;

/// Each operator's spellings. The first is the one that the parser asks for.
const SPELLINGS: &[&[&str]] = &[
    &["<->", "<=>", "↔"],
    &["->", "=>", "implies", "→"],
    &["and", "&&", "&", "/\\", "∧"],
    &["or", "||", "|", "\\/", "∨"],
    &["!", "not", "~", "¬"],
    &["G", "[]", "always", "□"],
    &["F", "<>", "eventually", "◇"],
    &["X", "next"],
    &["U", "until"],
    &["W"],
    &["R"],
    &["A"],
    &["E"],
    &["(", "["],
    &[")", "]"],
    &["true"],
    &["false"],
    &["deadlock"],
];

const PATTERN: &str = "{";
const END: &str = "";

/// A formula whose atoms are compiled with the definition, as its queries.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct PatternFormula {
    file: FileId,
    /// The text of each atom, for [`ReadOptions::queries`](crate::syntax::ReadOptions::queries).
    pub patterns: Vec<Span>,
}

impl PatternFormula {
    /// Adds the text to the sources, checks it and finds its atoms.
    pub fn read(sources: &mut Sources, text: &str) -> Result<PatternFormula, Diagnostic> {
        let (file, mut patterns) = (sources.add("--formula", text), Vec::new());
        parse(sources, file, &mut |pattern| {
            patterns.push(pattern);
            Formula::Deadlock
        })?;
        Ok(PatternFormula { file, patterns })
    }

    /// Turns each atom that is a Boolean expression into the pattern of any state where it is true.
    pub fn wrap_booleans(&self, definition: &mut Definition) {
        for query in &mut definition.queries {
            let Ast { sort, span, .. } = query.term;
            if span.file == self.file && sort == SortId::BOOL && query.requires.is_none() {
                let any = Ast { kind: AstKind::Cells(Vec::new()), sort: SortId::K, span };
                query.requires = Some(std::mem::replace(&mut query.term, any));
            }
        }
    }

    /// The formula as a property. `atom` is given the indices of the core's queries that a
    /// pattern became, with its text.
    pub fn property(
        &self,
        sources: &Sources,
        core: &Core,
        atom: &mut dyn FnMut(Vec<usize>, &str) -> Atom,
    ) -> Result<Property, Diagnostic> {
        let formula = parse(sources, self.file, &mut |pattern| {
            // A pattern with `#Or` is several queries.
            let inside = |span: Span| {
                span.file == self.file && pattern.range().contains(&span.range().start)
            };
            let queries = core.queries.iter().enumerate().filter(|(_, query)| inside(query.span));
            Formula::Atom(atom(
                queries.map(|(index, _)| index).collect(),
                sources.text(pattern).trim(),
            ))
        })?;
        Ok(Property { name: "formula".to_string(), formula, vacuous_if: None })
    }
}

/// Reads a formula. `pattern` gives the meaning of the text between a pair of braces.
fn parse(
    sources: &Sources,
    file: FileId,
    pattern: &mut dyn FnMut(Span) -> Formula,
) -> Result<Formula, Diagnostic> {
    let tokens = tokens(sources.text(sources.whole(file)), file)?;
    let mut parser = Parser { tokens: &tokens, pattern, depth: 0, operators: 0 };
    let formula = parser.equivalence()?;
    parser.expect(END, "an operator or the end of the formula")?;
    Ok(formula)
}

fn tokens(text: &str, file: FileId) -> Result<Vec<(&'static str, Span)>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let span = |length| Span::new(file, start, start + length);
        let word = &rest[..rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len())];
        // `AG` and `GF` are two operators each.
        let word = if word.chars().all(|c| "AEXFG".contains(c)) {
            word.get(..1).unwrap_or("")
        } else {
            word
        };
        let spelled = SPELLINGS.iter().flat_map(|all| all.iter().map(|each| (all[0], *each)));
        let here = |each: &str| if word.is_empty() { rest.starts_with(each) } else { each == word };
        let length = match spelled.filter(|(_, each)| here(each)).max_by_key(|(_, each)| each.len())
        {
            Some((token, spelling)) => {
                tokens.push((token, span(spelling.len())));
                spelling.len()
            }
            None if first == '{' => {
                let end = closing_brace(rest);
                let end =
                    end.ok_or_else(|| Diagnostic::error(span(1), "this brace is never closed"))?;
                tokens.push((PATTERN, Span::new(file, start + 1, start + end)));
                end + 1
            }
            None => {
                let length = word.len().max(first.len_utf8());
                let message = format!("`{}` is no part of a formula", &rest[..length]);
                let note =
                    "a pattern or a Boolean expression goes in braces: G !{<k> error ...</k>}";
                return Err(Diagnostic::error(span(length), message).with_note(note));
            }
        };
        rest = rest[length..].trim_start();
    }
    tokens.push((END, Span::new(file, text.len(), text.len())));
    Ok(tokens)
}

/// Where the brace that opens a text is closed. Those in string literals do not count.
fn closing_brace(text: &str) -> Option<usize> {
    let (mut depth, mut quoted) = (0, false);
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match (character, quoted) {
            ('"', _) => quoted = !quoted,
            ('\\', true) => drop(characters.next()),
            ('{', false) => depth += 1,
            ('}', false) if depth == 1 => return Some(at),
            ('}', false) => depth -= 1,
            _ => {}
        }
    }
    None
}

struct Parser<'a> {
    /// Those still to read, of which the last is [`END`].
    tokens: &'a [(&'static str, Span)],
    pattern: &'a mut dyn FnMut(Span) -> Formula,
    depth: usize,
    operators: usize,
}

type Parsed = Result<Formula, Diagnostic>;

fn path(temporal: Temporal) -> Formula {
    Formula::Path(Box::new(temporal))
}

impl Parser<'_> {
    fn take(&mut self, token: &str) -> bool {
        let found = self.tokens[0].0 == token;
        self.tokens = &self.tokens[usize::from(found && token != END)..];
        found
    }

    fn expect(&mut self, token: &str, wanted: &str) -> Result<(), Diagnostic> {
        if self.take(token) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        Diagnostic::error(self.tokens[0].1, format!("expected {wanted}"))
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Parsed) -> Parsed {
        self.depth += 1;
        self.operators += 1;
        check_size(self.depth, self.operators, self.tokens[0].1)?;
        let formula = inner(self);
        self.depth -= 1;
        formula
    }

    /// Counts again what was read since the count was `before`, as it is about to be copied.
    fn copying(&mut self, before: usize) -> Result<(), Diagnostic> {
        self.operators += self.operators - before;
        check_size(self.depth, self.operators, self.tokens[0].1)
    }

    fn equivalence(&mut self) -> Parsed {
        let before = self.operators;
        let left = self.implication()?;
        if !self.take("<->") {
            return Ok(left);
        }
        let right = self.nested(Self::equivalence)?;
        self.copying(before)?;
        let forth = Formula::Or(vec![!left.clone(), right.clone()]);
        Ok(Formula::And(vec![forth, Formula::Or(vec![!right, left])]))
    }

    fn implication(&mut self) -> Parsed {
        let left =
            self.chain("or", Formula::Or, |parser| parser.chain("and", Formula::And, Self::until))?;
        match self.take("->") {
            true => Ok(Formula::Or(vec![!left, self.nested(Self::implication)?])),
            false => Ok(left),
        }
    }

    fn chain(
        &mut self,
        operator: &str,
        join: fn(Vec<Formula>) -> Formula,
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed {
        let mut operands = vec![operand(self)?];
        while self.take(operator) {
            self.operators += 1;
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { join(operands) })
    }

    fn until(&mut self) -> Parsed {
        let left = self.prefixed()?;
        let Some(operator) = ["U", "R", "W"].into_iter().find(|operator| self.take(operator))
        else {
            return Ok(left);
        };
        let before = self.operators;
        let right = self.nested(Self::until)?;
        Ok(match operator {
            "U" => path(Temporal::Until(left, right)),
            "R" => !path(Temporal::Until(!left, !right)),
            _ => {
                self.copying(before)?;
                !path(Temporal::Until(!right.clone(), Formula::And(vec![!left, !right])))
            }
        })
    }

    fn prefixed(&mut self) -> Parsed {
        let Some(operator) = ["!", "X", "F", "G", "A", "E"].into_iter().find(|it| self.take(it))
        else {
            return self.primary();
        };
        let operand = self.nested(Self::prefixed)?;
        Ok(match operator {
            "!" => !operand,
            "X" => path(Temporal::Next(operand)),
            "F" => path(Temporal::Eventually(operand)),
            "G" => path(Temporal::Always(operand)),
            quantifier => operand.quantified(quantifier == "A"),
        })
    }

    fn primary(&mut self) -> Parsed {
        let (token, span) = self.tokens[0];
        let formula = match token {
            "true" | "false" => Formula::Constant(token == "true"),
            "deadlock" => Formula::Deadlock,
            PATTERN => (self.pattern)(span),
            _ => {
                self.expect("(", "a formula, such as a pattern in braces")?;
                let inner = self.nested(Self::equivalence)?;
                return self.expect(")", "a closing bracket").map(|()| inner);
            }
        };
        self.take(token);
        Ok(formula)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each pattern is the atom of its length.
    fn read(text: &str) -> Parsed {
        let mut sources = Sources::default();
        let file = sources.add("--formula", text);
        parse(&sources, file, &mut |span| Formula::Atom(Atom(span.end - span.start)))
    }

    #[test]
    fn prefixes_bind_tightest_and_arrows_loosest() {
        let bracketed = "((G (F {a})) or (((!{bb}) U {a}) and true)) -> (false -> deadlock)";
        assert_eq!(read("GF{a} or !{bb} U {a} and true -> false -> deadlock"), read(bracketed));
        assert_eq!(
            read("[]<>{a} || ~{bb} until {a} /\\ true => false => deadlock"),
            read(bracketed)
        );
        assert!(read(bracketed).is_ok());
    }

    #[test]
    fn a_pattern_may_hold_braces_and_strings() {
        assert_eq!(read(r#"{ {} "}\"}" }"#), Ok(Formula::Atom(Atom(11))));
    }

    #[test]
    fn mistakes_are_shown_at_their_place() {
        let place = |text| read(text).unwrap_err().span.range();
        assert_eq!(
            [place("G safe"), place("G ({a}"), place("F {a"), place("")],
            [2..6, 6..6, 2..3, 0..0]
        );
        assert!(
            crate::model::on_deep_stack(|| read(&"(".repeat(100_000)))
                .unwrap_err()
                .message
                .contains("nests")
        );
        assert!(read(&["{a}"; 60].join(" <-> ")).unwrap_err().message.contains("operators"));
    }
}
