//! K's dialect of regular expressions.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Dot, Hir, Look, Repetition};

/// Groups nest no deeper than this, so that compiling them cannot overflow the stack.
const DEEPEST_GROUP: usize = 100;

/// Translates a regular expression, or says what is wrong with it.
pub(super) fn translate(pattern: &str) -> Result<Hir, String> {
    let mut reader = Reader { rest: pattern, depth: 0 };
    let expression = reader.union()?;
    if reader.rest.is_empty() { Ok(expression) } else { Err("a `)` closes nothing".into()) }
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl Reader<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn union(&mut self) -> Result<Hir, String> {
        let mut alternatives = vec![self.sequence()?];
        while self.eat("|") {
            alternatives.push(self.sequence()?);
        }
        Ok(Hir::alternation(alternatives))
    }

    fn sequence(&mut self) -> Result<Hir, String> {
        let mut parts = vec![];
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            let mut part = self.atom()?;
            let mut stacked = 0;
            while let Some((min, max)) = self.bounds()? {
                stacked += 1;
                if stacked > 2 {
                    return Err("a repetition is repeated".into());
                }
                part = Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(part) });
            }
            parts.push(part);
        }
        Ok(Hir::concat(parts))
    }

    fn bounds(&mut self) -> Result<Option<(u32, Option<u32>)>, String> {
        for (sign, min, max) in [("?", 0, Some(1)), ("*", 0, None), ("+", 1, None)] {
            if self.eat(sign) {
                return Ok(Some((min, max)));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let (inside, rest) = self.rest.split_once('}').ok_or("a `{` is never closed")?;
        self.rest = rest;
        let number = |text: &str| {
            text.parse::<u32>().map_err(|_| format!("`{{{inside}}}` is not a repetition count"))
        };
        let (min, max) = match inside.split_once(',') {
            None => (number(inside)?, Some(number(inside)?)),
            Some((min, "")) => (number(min)?, None),
            Some((min, max)) => (number(min)?, Some(number(max)?)),
        };
        if max.is_some_and(|max| max < min) {
            return Err(format!("the counts in `{{{inside}}}` are in the wrong order"));
        }
        Ok(Some((min, max)))
    }

    fn atom(&mut self) -> Result<Hir, String> {
        let character = match self.next() {
            Some('(') => return self.group(),
            Some('[') => return self.class(),
            Some('.') => return Ok(Hir::dot(Dot::AnyCharExceptLF)),
            Some('^') => return Ok(Hir::look(Look::StartLF)),
            Some('$') => return Ok(Hir::look(Look::EndLF)),
            Some(sign @ ('?' | '*' | '+' | '{')) => {
                return Err(format!("`{sign}` repeats nothing"));
            }
            Some('\\') => self.escape()?,
            Some(character) => character,
            None => return Ok(Hir::empty()),
        };
        Ok(Hir::literal(character.to_string().into_bytes()))
    }

    fn group(&mut self) -> Result<Hir, String> {
        if self.depth == DEEPEST_GROUP {
            return Err(format!("groups nest more than {DEEPEST_GROUP} deep"));
        }
        // Older definitions guard tokens with look-arounds, which longest match makes needless.
        let looks_around = self.eat("?<!") || self.eat("?!");
        self.depth += 1;
        let inside = self.union()?;
        self.depth -= 1;
        if !self.eat(")") {
            return Err("a `(` is never closed".into());
        }
        Ok(if looks_around { Hir::empty() } else { inside })
    }

    fn class(&mut self) -> Result<Hir, String> {
        let negated = self.eat("^");
        let mut ranges = vec![];
        while ranges.is_empty() || !self.eat("]") {
            let low = self.member()?;
            let is_range = !self.rest.starts_with("-]") && self.eat("-");
            let high = if is_range { self.member()? } else { low };
            if high < low {
                return Err(format!("the range `{low}-{high}` is in the wrong order"));
            }
            ranges.push(ClassUnicodeRange::new(low, high));
        }
        let mut class = ClassUnicode::new(ranges);
        if negated {
            class.negate();
        }
        Ok(Hir::class(Class::Unicode(class)))
    }

    fn member(&mut self) -> Result<char, String> {
        match self.next().ok_or("a `[` is never closed")? {
            '\\' => self.escape(),
            character => Ok(character),
        }
    }

    fn escape(&mut self) -> Result<char, String> {
        Ok(match self.next().ok_or("it ends in a backslash")? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'f' => '\x0c',
            character => character,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backslash_makes_any_character_literal() {
        assert_eq!(translate(r"[\_\-a]\d\."), translate(r"[-_a]d[.]"));
    }

    #[test]
    fn malformed_expressions_are_refused() {
        for pattern in ["(a", "a)", "[a", "[z-a]", "a{3,2}", "*", "a\\", &"(".repeat(100_000)] {
            assert!(translate(pattern).is_err());
        }
    }
}
