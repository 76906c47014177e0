//! Turns `strict` and `seqstrict` into contexts, and `hybrid` into a rule for `isKResult`.

use super::build::{boolean, is_sort, node, rewrite, substitute, variable};
use super::contexts::{HOLE, is_result};
use super::core::Origin;
use super::work::{Draft, MACRO_KINDS, Role, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{SortId, Symbol, SymbolId, SymbolKind};

/// Where a context alias puts the production.
const HERE: &str = "HERE";

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let drafts = std::mem::take(&mut work.drafts).into_iter();
    let aliases: Vec<Draft>;
    (aliases, work.drafts) = drafts.partition(|draft| draft.role == Role::ContextAlias);
    let is_strict = |symbol: &Symbol| {
        symbol.kind == SymbolKind::Constructor
            && ["strict", "seqstrict"].iter().any(|key| symbol.attributes.has(key))
            && !MACRO_KINDS.iter().any(|key| symbol.attributes.has(key))
    };
    let strict = work.signature.symbols().filter(|(_, symbol)| is_strict(symbol));
    for (id, symbol) in strict.map(|(id, symbol)| (id, symbol.clone())).collect::<Vec<_>>() {
        if let Err(error) = (Strict { id, symbol: &symbol, aliases: &aliases }).add_to(work) {
            work.report(error, symbol.span);
        }
    }
    Ok(())
}

struct Strict<'a> {
    id: SymbolId,
    symbol: &'a Symbol,
    aliases: &'a [Draft],
}

impl Strict<'_> {
    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.symbol.span, message)
    }

    fn arguments(&self) -> Vec<Ast> {
        let sorts = self.symbol.arguments.iter().enumerate();
        sorts.map(|(index, &sort)| variable(format!("K{index}"), sort)).collect()
    }

    fn add_to(&self, work: &mut Work) -> Result<(), Diagnostic> {
        let mut all = vec![];
        for (key, is_sequential) in [("strict", false), ("seqstrict", true)] {
            let Some(value) = self.symbol.attributes.get(key) else { continue };
            for (labels, positions) in self.groups(value)? {
                let aliases = self.named_aliases(labels)?;
                for position in self.positions(positions)? {
                    let earlier = if is_sequential { &all[..] } else { &[] };
                    for alias in &aliases {
                        let context = self.context(work, alias.clone(), position, earlier)?;
                        work.drafts.push(context);
                    }
                    all.push(position);
                }
            }
        }
        self.hybrid(work, &all)
    }

    /// The attribute's pairs of alias labels and positions, either of which may be empty.
    fn groups<'v>(&self, value: &'v str) -> Result<Vec<(&'v str, &'v str)>, Diagnostic> {
        match value.split(';').map(str::trim).collect::<Vec<_>>()[..] {
            [only] if only.starts_with(|first: char| first.is_ascii_digit()) => {
                Ok(vec![("", only)])
            }
            [only] => Ok(vec![(only, "")]),
            ref parts if parts.len() % 2 == 0 => {
                Ok(parts.chunks(2).map(|pair| (pair[0], pair[1])).collect())
            }
            _ => Err(self.error("write strictness as `aliases; positions; aliases; positions`")),
        }
    }

    fn positions(&self, text: &str) -> Result<Vec<usize>, Diagnostic> {
        let arity = self.symbol.arguments.len();
        // A list's attributes are on its terminator too.
        if text.is_empty() || (arity == 0 && self.symbol.attributes.has("userList")) {
            return Ok((0..arity).collect());
        }
        let position = |word: &str| match word.trim().parse::<usize>() {
            Ok(number) if (1..=arity).contains(&number) => Ok(number - 1),
            _ => Err(self.error(format!(
                "`{}` is no strict position: this production has {arity} arguments",
                word.trim()
            ))),
        };
        text.split(',').map(position).collect()
    }

    fn named_aliases(&self, labels: &str) -> Result<Vec<Draft>, Diagnostic> {
        if labels.is_empty() {
            return Ok(vec![Draft::new(
                Role::Context,
                variable(HERE, SortId::K),
                self.symbol.span,
            )]);
        }
        let last = |label: &str| label.rsplit('.').next().map(String::from);
        let mut named = vec![];
        for label in labels.split(',').map(str::trim) {
            let has_label = |alias: &&Draft| alias.label.as_deref().and_then(last) == last(label);
            let before = named.len();
            named.extend(self.aliases.iter().filter(has_label).cloned());
            if named.len() == before {
                return Err(self.error(format!("no context alias is labelled `{label}`")));
            }
        }
        Ok(named)
    }

    fn context(
        &self,
        work: &mut Work,
        mut alias: Draft,
        position: usize,
        earlier: &[usize],
    ) -> Result<Draft, Diagnostic> {
        let mut arguments = self.arguments();
        let hole = variable(HOLE, arguments[position].sort);
        if hole.sort == SortId::K {
            return Err(self.error("an argument of sort K cannot be strict: use KItem"));
        }
        if let Some(result) = self.symbol.attributes.get("result")
            && !alias.attributes.has("result")
        {
            alias.attributes.set("result", result);
        }
        let mut conditions = vec![];
        for &done in earlier {
            conditions.push(is_result(work, &alias.attributes, arguments[done].clone())?);
        }
        arguments[position] = match alias.attributes.get("context") {
            Some(label) => {
                let has_label = |symbol: &Symbol| {
                    symbol.label == label || symbol.attributes.get("klabel") == Some(label)
                };
                let fits = |(_, it): &(SymbolId, &Symbol)| has_label(it) && it.arguments.len() == 1;
                let unary = work.signature.symbols().find(fits).map(|(id, _)| id);
                let message = format!("no production of one argument has the symbol `{label}`");
                let wrapper = unary.ok_or_else(|| Diagnostic::error(alias.span, message))?;
                rewrite(hole.clone(), work.apply(wrapper, vec![hole.clone()]))
            }
            None => hole.clone(),
        };
        alias.parts_mut().for_each(|part| substitute(part, HOLE, &hole));
        substitute(&mut alias.term, HERE, &work.apply(self.id, arguments));
        conditions.append(&mut alias.conditions);
        let (role, origin, span) = (Role::Context, Origin::Generated, self.symbol.span);
        Ok(Draft { role, origin, span, label: None, conditions, ..alias })
    }

    fn hybrid(&self, work: &mut Work, positions: &[usize]) -> Result<(), Diagnostic> {
        let Some(results) = self.symbol.attributes.get("hybrid") else { return Ok(()) };
        for name in results.split(',').map(str::trim) {
            let name = if name.is_empty() { "KResult" } else { name };
            let result = work.signature.find_sort(name);
            let result = result.ok_or_else(|| self.error(format!("there is no sort `{name}`")))?;
            let arguments = self.arguments();
            let conditions = positions.iter().map(|&at| is_sort(result, arguments[at].clone()));
            let conditions = conditions.collect();
            let whole = node(AstKind::Apply(self.id, arguments), self.symbol.sort);
            let rule = Draft::equation(is_sort(result, whole), boolean(true), self.symbol.span);
            work.drafts.push(Draft { conditions, ..rule });
        }
        Ok(())
    }
}
