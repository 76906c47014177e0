//! Expands macros and aliases in the other rules.

use rustc_hash::FxHashMap;

use super::build::{
    LET, Side, THIS_CONFIGURATION, fault, name_of, replace, side, subterms, variables,
};
use super::core::Origin;
use super::work::{Draft, MACRO_KINDS, Role, Work};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{Signature, SymbolId};

/// How many expansions may be under way inside one another.
const DEEPEST: usize = 500;
/// How many nodes may be visited while one rule's macros are expanded.
const MOST_WORK: usize = 5_000_000;

struct Macro {
    left: Ast,
    right: Ast,
    is_recursive: bool,
}

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let mut rules: Vec<&Draft> = work.drafts.iter().filter(|it| it.role == Role::Macro).collect();
    rules.sort_by_key(|rule| rule.priority());
    let (mut macros, mut by_head) = (vec![], FxHashMap::<SymbolId, Vec<usize>>::default());
    for rule in rules {
        if let Some(condition) = rule.conditions.first() {
            return fault(condition, "a macro cannot have a condition");
        }
        let (left, right) = (side(&rule.term, Side::Left), side(&rule.term, Side::Right));
        let Some(head) = head(&work.signature, &left) else {
            return fault(&left, "a macro's left side must be a production or a token");
        };
        for &symbol in [head].iter().chain(&work.signature[head].overloads) {
            by_head.entry(symbol).or_default().push(macros.len());
        }
        let is_recursive = rule.attributes.has("macro-rec") || rule.attributes.has("alias-rec");
        macros.push(Macro { left, right, is_recursive });
    }
    work.expand(|work, mut draft| {
        if draft.role == Role::Macro {
            return Ok(if applies_to_programs(&draft) { vec![draft] } else { vec![] });
        }
        let mut expander =
            Expander { work, macros: &macros, by_head: &by_head, active: vec![], spent: 0 };
        draft.parts_mut().try_for_each(|part| expander.expand(part))?;
        let is_macro = |term: &&Ast| match term.kind {
            AstKind::Apply(symbol, _) => {
                MACRO_KINDS.iter().any(|key| work.signature[symbol].attributes.has(key))
            }
            _ => false,
        };
        if draft.origin == Origin::Written
            && let Some(left) = draft.parts().flat_map(subterms).find(is_macro)
        {
            return fault(left, "no rule of this macro applies here");
        }
        Ok(vec![Draft { ensures: None, ..draft }])
    });
    Ok(())
}

/// Whether a macro gives a plain term, and not a pattern, so that the machine can apply it too.
fn applies_to_programs(rule: &Draft) -> bool {
    let (left, right) = (side(&rule.term, Side::Left), side(&rule.term, Side::Right));
    let is_pattern = |term: &Ast| match &term.kind {
        AstKind::Connective(name, _) => *name != LET,
        AstKind::Cell { .. } | AstKind::Cells(_) | AstKind::As(..) => true,
        _ => false,
    };
    let is_open = rule.attributes.has("unboundVariables")
        && variables(&right).any(|(name, _)| variables(&left).all(|(bound, _)| bound != name));
    matches!(left.kind, AstKind::Apply(..)) && !is_open && !subterms(&right).any(is_pattern)
}

fn head(signature: &Signature, term: &Ast) -> Option<SymbolId> {
    match term.kind {
        AstKind::Apply(symbol, _) => Some(symbol),
        AstKind::Token(_) => Some(signature[term.sort].value),
        _ => None,
    }
}

struct Expander<'a> {
    work: &'a mut Work,
    macros: &'a [Macro],
    by_head: &'a FxHashMap<SymbolId, Vec<usize>>,
    /// The macros whose expansions are being expanded.
    active: Vec<usize>,
    spent: usize,
}

impl Expander<'_> {
    fn expand(&mut self, term: &mut Ast) -> Result<(), Diagnostic> {
        self.spent += 1;
        if self.active.len() > DEEPEST || self.spent > MOST_WORK {
            return fault(term, "the expansion of this macro does not end");
        }
        term.children_mut().into_iter().try_for_each(|child| self.expand(child))?;
        let candidates = head(&self.work.signature, term).and_then(|head| self.by_head.get(&head));
        for &index in candidates.into_iter().flatten() {
            let rule = &self.macros[index];
            let mut bindings = FxHashMap::default();
            let may_apply = rule.is_recursive || !self.active.contains(&index);
            if may_apply && matches(&self.work.signature, &rule.left, term, &mut bindings) {
                *term = self.instance(&rule.right, term.span, bindings);
                self.active.push(index);
                self.expand(term)?;
                self.active.pop();
                break;
            }
        }
        Ok(())
    }

    /// A macro's right side for one use. Its own variables are new each time.
    fn instance(&mut self, right: &Ast, usage: Span, mut bindings: FxHashMap<String, Ast>) -> Ast {
        let mut result = right.clone();
        relocate(&mut result, usage);
        replace(&mut result, &mut |found| {
            let name = name_of(found).filter(|&name| name != THIS_CONFIGURATION)?;
            let own = || {
                let kind = AstKind::Variable(self.work.renamed(name));
                Ast { kind, ..found.clone() }
            };
            Some(bindings.entry(name.into()).or_insert_with(own).clone())
        });
        result
    }
}

/// Makes errors in an expansion point at the macro's use.
fn relocate(expansion: &mut Ast, usage: Span) {
    expansion.span = usage;
    expansion.children_mut().into_iter().for_each(|child| relocate(child, usage));
}

fn matches(
    signature: &Signature,
    pattern: &Ast,
    subject: &Ast,
    bindings: &mut FxHashMap<String, Ast>,
) -> bool {
    let heads_agree = match (&pattern.kind, &subject.kind) {
        (AstKind::Variable(name), _) => {
            return match bindings.get(name) {
                Some(earlier) => same(earlier, subject),
                None => {
                    bindings.insert(name.clone(), subject.clone());
                    fits(signature, subject, pattern)
                }
            };
        }
        (AstKind::Token(_), _) => same(pattern, subject),
        (AstKind::Apply(general, _), AstKind::Apply(special, _)) => {
            general == special || signature[*general].overloads.contains(special)
        }
        (AstKind::Sequence(wanted), AstKind::Sequence(found)) => wanted.len() == found.len(),
        _ => false,
    };
    let mut pairs = pattern.children().into_iter().zip(subject.children());
    heads_agree && pairs.all(|(pattern, subject)| matches(signature, pattern, subject, bindings))
}

/// Whether all that a subject can be is of a variable's sort.
fn fits(signature: &Signature, subject: &Ast, variable: &Ast) -> bool {
    let fit = |parts: &[&Ast]| parts.iter().all(|part| fits(signature, part, variable));
    signature.is_subsort(subject.sort, variable.sort)
        || match &subject.kind {
            AstKind::Rewrite(left, right) => fit(&[left, right]),
            AstKind::As(pattern, _) => fit(&[pattern]),
            AstKind::Connective("#Or", _) => fit(&subject.children()),
            _ => false,
        }
}

/// Whether two terms are written alike.
fn same(first: &Ast, second: &Ast) -> bool {
    let [mut first, mut second] = [first.clone(), second.clone()];
    relocate(&mut first, Span::NOWHERE);
    relocate(&mut second, Span::NOWHERE);
    first == second
}
