//! The rules and patterns that a command names.

use std::path::Path;

use crate::elaborate::core::{Core, Origin, Pattern, Rule};
use crate::machine::RuleId;
use crate::model::{Error, Language, suggest};
use crate::source::bundled;
use crate::term::{Signature, SortId, Symbol, SymbolId};
use crate::workbench::notation::Notation;

fn all_rules(core: &Core) -> impl Iterator<Item = (RuleId, &Rule)> {
    let steps = (0..).map(RuleId::Step).zip(&core.steps);
    steps.chain((0..).map(RuleId::Equation).zip(&core.equations))
}

/// The labels of a definition's rules.
pub fn labels(core: &Core) -> impl Iterator<Item = &str> {
    all_rules(core).filter_map(|(_, rule)| rule.label.as_deref())
}

/// Whether a text is meant as the name of a rule, and not as a pattern.
pub fn is_name(text: &str) -> bool {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_.:/[]".contains(letter);
    text.chars().all(is_plain)
}

/// The rules with a label, or on a line, which is written `LINE` or `FILE:LINE`.
pub fn rules(notation: &Notation, name: &str) -> Result<Vec<RuleId>, Error> {
    let (core, sources) = (notation.core, notation.sources);
    let label = name.trim_start_matches('[').trim_end_matches([']', ':']);
    let (file, line) = name.rsplit_once(':').unwrap_or(("", name));
    let line = line.parse::<usize>().ok();
    let is_named = |rule: &Rule| match (line, sources.get(rule.span.file)) {
        (Some(line), Some(source)) => {
            let path = Path::new(&source.name);
            let is_in_file = if file.is_empty() {
                !path.starts_with(bundled::semantics())
            } else {
                path.ends_with(file)
            };
            let first = || sources.position(rule.span).map_or(0, |(_, first, _)| first);
            let length = sources.text(rule.span).lines().count();
            is_in_file && line.checked_sub(first()).is_some_and(|offset| offset < length)
        }
        _ => rule
            .label
            .as_deref()
            .is_some_and(|own| own == label || own.rsplit('.').next() == Some(label)),
    };
    let mut found: Vec<_> = all_rules(core).filter(|(_, rule)| is_named(rule)).collect();
    if found.iter().any(|(_, rule)| rule.origin == Origin::Written) {
        found.retain(|(_, rule)| rule.origin == Origin::Written);
    }
    let Some((_, first)) = found.first() else {
        let mut known: Vec<&str> = labels(core).collect();
        known.dedup();
        return Err(Error::plain(match line {
            Some(_) => format!("there is no rule on line {name}"),
            None if known.is_empty() => format!("no rule is labelled `{label}`; give its line"),
            None => format!("no rule is labelled `{label}`{}", suggest(label, known)),
        }));
    };
    if line.is_some() && found.iter().any(|(_, rule)| rule.span.file != first.span.file) {
        let place = notation.place(first.span).unwrap_or_default();
        return Err(Error::plain(format!(
            "several files have a rule there; name one, as in {place}"
        )));
    }
    Ok(found.into_iter().map(|(id, _)| id).collect())
}

/// A pattern as rules, any of which may match a state of the language.
pub fn queries(language: &Language, pattern: &str) -> Result<Vec<Rule>, Error> {
    // A pattern is compiled with the rules, which can number their symbols differently then.
    let other = language.with_pattern(pattern)?;
    let translator = Translator { from: &other.core().signature, to: &language.core().signature };
    let all = other.core().queries.iter().map(|query| translator.rule(query.clone()));
    let refusal = "a pattern here cannot use `#fun`, `:=K` or a list's index; use `requires`";
    all.collect::<Option<_>>().ok_or_else(|| Error::plain(refusal))
}

struct Translator<'a> {
    from: &'a Signature,
    to: &'a Signature,
}

impl Translator<'_> {
    fn rule(&self, mut rule: Rule) -> Option<Rule> {
        rule.variables.iter_mut().try_for_each(|variable| self.sort(&mut variable.sort))?;
        [&mut rule.left]
            .into_iter()
            .chain(&mut rule.condition)
            .try_for_each(|it| self.pattern(it))?;
        Some(rule)
    }

    fn sort(&self, sort: &mut SortId) -> Option<()> {
        self.to.find_sort(&self.from[*sort].name).map(|own| *sort = own)
    }

    fn symbol(&self, id: &mut SymbolId) -> Option<()> {
        fn sorts<'s>(
            signature: &'s Signature,
            symbol: &'s Symbol,
        ) -> impl Iterator<Item = &'s str> {
            symbol.arguments.iter().chain([&symbol.sort]).map(|&sort| &*signature[sort].name)
        }
        // The pattern is a file too, so the others have different numbers.
        let place = |symbol: &Symbol| (symbol.span.start, symbol.span.end);
        let wanted = &self.from[*id];
        let is_same = |(_, own): &(SymbolId, &Symbol)| {
            (&own.label, place(own), own.hook()) == (&wanted.label, place(wanted), wanted.hook())
                && sorts(self.to, own).eq(sorts(self.from, wanted))
        };
        let mut all = self.to.symbols().skip(id.index()).take(1).chain(self.to.symbols());
        all.find(is_same).map(|(own, _)| *id = own)
    }

    fn pattern(&self, pattern: &mut Pattern) -> Option<()> {
        let parts: Vec<&mut Pattern> = match pattern {
            Pattern::Token(sort, _) => return self.sort(sort),
            Pattern::Apply(symbol, arguments) => {
                self.symbol(symbol).map(|()| arguments.iter_mut().collect())?
            }
            Pattern::IsSort(sort, tested) => self.sort(sort).map(|()| vec![&mut **tested])?,
            Pattern::Sequence(items, rest) => items.iter_mut().chain(rest.as_deref_mut()).collect(),
            Pattern::If(branches) => branches.iter_mut().collect(),
            Pattern::Both(first, second)
            | Pattern::Append(first, second)
            | Pattern::Let(_, first, second) => {
                vec![first, second]
            }
            Pattern::Variable(_) | Pattern::Fresh | Pattern::Configuration => vec![],
        };
        parts.into_iter().try_for_each(|part| self.pattern(part))
    }
}
