//! The misses of an attempt, in words.

use indexmap::IndexSet;

use super::{Explainer, indented, is_builtin, is_result};
use crate::elaborate::core::{Origin, Pattern};
use crate::machine::{Fault, parts};
use crate::term::{CollectionKind, SortId, SymbolKind, Term, children};
use crate::workbench::matcher::{Attempt, Cause, Goal, Miss, Site};
use crate::workbench::notation::{bare, clip};

const MOST_MISSES: usize = 3;
/// The most values that are shown for one condition.
const MOST_VALUES: usize = 8;
/// How far an explanation follows functions into their equations.
const DEEPEST: usize = 2;

impl<'a> Explainer<'a> {
    /// `depth` is the number of calls that the explanation has followed to get here.
    pub(super) fn reasons(&mut self, attempt: &Attempt<'a>, depth: usize) -> String {
        let shown = attempt.misses.iter().take(MOST_MISSES);
        shown.map(|miss| self.reason(attempt, miss, depth)).collect()
    }

    fn reason(&mut self, attempt: &Attempt<'a>, miss: &Miss<'a>, depth: usize) -> String {
        let (Miss { goal, cause }, signature) = (miss, self.notation.signature);
        let (found, wanted) =
            (self.notation.term(&goal.term), self.notation.pattern(attempt.rule, goal.pattern));
        let sort = &signature[signature.sort_of(&goal.term)];
        let site = match goal.site {
            Site::Cell(cell) => self.notation.tag(cell),
            Site::Argument(index) => format!("argument {}", index + 1),
            Site::Whole => "the configuration".into(),
        };
        let is_cells = sort.attributes.has("cellCollection");
        let holding = match children(&goal.term).next() {
            _ if is_cells => String::new(),
            None => "  it is empty\n".into(),
            Some(_) => format!("  it holds `{found}`\n"),
        };
        match cause {
            Cause::Shape if is_cells => {
                format!("the rule needs other {site} cells than there are\n")
            }
            Cause::Shape => {
                format!("{site} has `{found}` where the rule needs `{wanted}`\n")
                    + &self.strictness(attempt, goal)
            }
            Cause::Sort(needed) => {
                let (own, needed) = (&sort.name, &signature[*needed].name);
                format!(
                    "{site} has `{found}`, of sort {own}, where the rule needs `{wanted}:{needed}`\n"
                ) + &self.strictness(attempt, goal)
            }
            Cause::Unequal(value) => {
                let value = self.notation.term(value);
                format!(
                    "{site} has `{found}` where the rule needs `{wanted}`, which is `{value}`\n"
                )
            }
            Cause::NoKey(key) => {
                let key = self.notation.term(key);
                let origin = if key == wanted {
                    String::new()
                } else {
                    format!(", the value of `{wanted}`")
                };
                match sort.collection() {
                    _ if is_cells => format!("there is no {site} for `{key}`{origin}\n"),
                    Some(CollectionKind::Map) => {
                        format!("{site} has no key `{key}`{origin}\n{holding}")
                    }
                    _ => format!("{site} has no element `{key}`{origin}\n{holding}"),
                }
            }
            Cause::NoElement if is_cells => {
                format!("there is no {site} left to match `{wanted}`\n")
            }
            Cause::NoElement => {
                let known = self.values(attempt, goal.pattern, false);
                format!("nothing in {site} matches `{wanted}`\n{known}{holding}")
            }
            Cause::Surplus => {
                let hint = match goal.site {
                    Site::Cell(_) => "  hint: `...` stands for the rest of a cell\n",
                    _ => "",
                };
                match is_cells {
                    true => format!("there are more {site} cells than the rule names\n{hint}"),
                    false => format!(
                        "{site} also has `{found}`, where the rule needs nothing more\n{hint}"
                    ),
                }
            }
            Cause::False => {
                let values = self.values(attempt, goal.pattern, true);
                let inner = self.decision(attempt, goal.pattern, depth);
                format!("the condition `{wanted}` is false\n{values}{}", indented(&inner))
            }
            Cause::Undefined(fault) => {
                let cause = match fault {
                    Fault::Error(failure) => failure.call.as_ref(),
                    _ => None,
                };
                let inner = cause.map(|call| format!("  in `{}`\n", self.notation.term(call)));
                let values = self.values(attempt, goal.pattern, false);
                format!(
                    "`{wanted}` has no value: {}\n{}{values}",
                    clip(&fault.to_string()),
                    inner.unwrap_or_default()
                )
            }
        }
    }

    /// A hint, if the rule needs a result in an argument that nothing evaluates.
    fn strictness(&self, attempt: &Attempt, goal: &Goal) -> String {
        let signature = self.notation.signature;
        let needed = match bare(goal.pattern) {
            Pattern::Variable(id) => attempt.rule.variables[id.0 as usize].sort,
            Pattern::Token(sort, _) => *sort,
            _ => return String::new(),
        };
        let needs_result =
            matches!(needed, SortId::INT | SortId::BOOL | SortId::STRING | SortId::FLOAT)
                || signature
                    .find_sort("KResult")
                    .is_some_and(|it| signature.is_subsort(needed, it));
        let is_work = !is_result(signature, &goal.term) && !is_builtin(signature, &goal.term);
        let is_main = self.notation.main.map(Site::Cell) == Some(goal.site);
        match goal.parent {
            Some((symbol, at))
                if needs_result && is_work && is_main && !self.notation.is_strict(symbol, at) =>
            {
                let place =
                    self.notation.place(signature[symbol].span).map(|it| format!(" at {it}"));
                let (place, number) = (place.unwrap_or_default(), at + 1);
                format!(
                    "  hint: nothing evaluates argument {number}; the production{place} may need `strict({number})`\n"
                )
            }
            _ => String::new(),
        }
    }

    /// A line for each named variable in a pattern, and perhaps for each call inside it.
    fn values(&mut self, attempt: &Attempt, whole: &Pattern, with_calls: bool) -> String {
        let mut inner = IndexSet::new();
        subpatterns(whole, &mut inner);
        let signature = self.notation.signature;
        let is_named = |it: &Pattern| matches!(it, Pattern::Variable(id) if !attempt.rule.variables[id.0 as usize].name.starts_with('_'));
        let is_call = |it: &Pattern| {
            with_calls
                && it != whole
                && matches!(it, Pattern::Apply(symbol, _) if signature[*symbol].kind == SymbolKind::Function)
        };
        let variables = inner.iter().filter(|it| is_named(it));
        let mut lines = IndexSet::new();
        for pattern in variables.chain(inner.iter().filter(|it| is_call(it))).take(4 * MOST_VALUES)
        {
            // A call that the condition itself would skip may have no value.
            let Ok(value) = self.evaluator.value(pattern, &attempt.bindings) else { continue };
            let (text, value) =
                (self.notation.pattern(attempt.rule, pattern), self.notation.term(&value));
            lines.extend((text != value).then(|| format!("  `{text}` is `{value}`\n")));
        }
        lines.into_iter().take(MOST_VALUES).collect()
    }

    /// The equation that decided a condition which is one of the definition's own functions.
    fn decision(&mut self, attempt: &Attempt<'a>, condition: &Pattern, depth: usize) -> String {
        let Pattern::Apply(symbol, arguments) = condition else { return String::new() };
        if self.notation.signature[*symbol].hook() == Some("BOOL.not") {
            return self.decision(attempt, &arguments[0], depth);
        }
        let values = self.evaluator.values(arguments, &attempt.bindings);
        let (Ok(values), true) = (values, depth < DEEPEST) else { return String::new() };
        let mut equations = self.equations(&Term::apply(*symbol, values));
        equations.retain(|it| it.rule.origin == Origin::Written);
        let Some(applied) = equations.first().filter(|it| it.misses.is_empty()) else {
            return String::new();
        };
        let mut text = format!("by the {}\n", self.notation.title(applied.rule));
        if !matches!(applied.rule.right, Pattern::Token(..)) {
            let result = self.notation.pattern(applied.rule, &applied.rule.right);
            text += &format!(
                "  which gives `{result}`\n{}",
                self.values(applied, &applied.rule.right, true)
            );
            text += &indented(&self.decision(applied, &applied.rule.right, depth + 1));
        }
        // An `owise` rule says nothing by itself: the reason is with those that it comes after.
        for other in equations.iter().filter(|it| it.rule.priority < applied.rule.priority).take(2)
        {
            let reasons = indented(&self.reasons(other, depth + 1));
            text +=
                &format!("and not by the {}, since\n{reasons}", self.notation.title(other.rule));
        }
        text
    }
}

/// Each part of a pattern, after those inside it.
fn subpatterns<'p>(pattern: &'p Pattern, found: &mut IndexSet<&'p Pattern>) {
    parts(pattern).for_each(|part| subpatterns(part, found));
    found.insert(pattern);
}
