//! Rejects sentences with a misplaced rewrite, `#as` or `[[ ]]`, or a variable that nothing binds.

use rustc_hash::FxHashSet;

use super::build::{Side, THIS_CONFIGURATION, fault, is_anonymous, name_of, side, take, variables};
use super::work::{Draft, Role, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    for mut draft in std::mem::take(&mut work.drafts) {
        if let AstKind::WithConfiguration(rule, cells) = &mut draft.term.kind {
            draft.configuration = Some(take(cells));
            draft.term = take(rule);
        }
        match check_shape(&draft).and_then(|()| check_variables(&draft)) {
            Ok(()) => work.drafts.push(draft),
            Err(error) => work.report(error, draft.span),
        }
    }
    Ok(())
}

/// What surrounds a subterm.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Around {
    Nothing,
    Rewrite(Side),
    /// Something in which no rewrite can stand, and whether it is matched or built.
    Fixed(&'static str, Side),
}

fn check_shape(draft: &Draft) -> Result<(), Diagnostic> {
    let around = match draft.role {
        Role::Query => Around::Fixed("a search pattern", Side::Left),
        _ => Around::Nothing,
    };
    let has_rewrite = shape(&draft.term, around)?;
    if !has_rewrite && !matches!(draft.role, Role::Query | Role::Context | Role::ContextAlias) {
        return fault(&draft.term, "a rule needs a rewrite, `=>`");
    }
    if let Some(cells) = &draft.configuration {
        shape(cells, Around::Fixed("the cells that a function reads", Side::Left))?;
    }
    for condition in draft.conditions.iter().chain(&draft.ensures) {
        shape(condition, Around::Fixed("a condition", Side::Right))?;
    }
    match draft.attributes.get("priority") {
        Some(text) if text.trim().parse::<u32>().is_err() => {
            Err(Diagnostic::error(draft.span, format!("the priority `{text}` is not a number")))
        }
        _ => Ok(()),
    }
}

/// Checks a term, and says whether it has a rewrite.
fn shape(term: &Ast, around: Around) -> Result<bool, Diagnostic> {
    match &term.kind {
        AstKind::Rewrite(left, right) => match around {
            Around::Nothing => {
                shape(left, Around::Rewrite(Side::Left))?;
                shape(right, Around::Rewrite(Side::Right)).map(|_| true)
            }
            Around::Rewrite(_) => fault(term, "a rewrite cannot stand inside another"),
            Around::Fixed(what, _) => fault(term, format!("a rewrite cannot stand in {what}")),
        },
        AstKind::As(pattern, alias) => {
            if matches!(around, Around::Rewrite(Side::Right) | Around::Fixed(_, Side::Right)) {
                return fault(term, "`#as` can only stand on the left of a rule");
            }
            if name_of(alias).is_none() {
                return fault(alias, "only a variable can follow `#as`");
            }
            shape(pattern, Around::Fixed("an `#as` pattern", Side::Left))
        }
        AstKind::Lambda(body, argument) => {
            if !shape(body, Around::Nothing)? {
                return fault(term, "a `#fun` needs a rewrite, `=>`");
            }
            shape(argument, around)
        }
        AstKind::Matches(_, pattern, subject) => {
            shape(pattern, Around::Fixed("the pattern of `:=K`", Side::Left))?;
            shape(subject, around)
        }
        AstKind::WithConfiguration(..) => {
            fault(term, "`[[ ]]` can only stand around the whole of a function's rule")
        }
        AstKind::CellDeclaration { .. } => fault(term, "a cell can only be declared by itself"),
        AstKind::Variable(name) if name.starts_with('?') => {
            let message = format!("the existential variable `{name}` needs symbolic execution");
            fault(term, message)
        }
        _ => {
            term.children().into_iter().try_fold(false, |any, part| Ok(shape(part, around)? || any))
        }
    }
}

fn check_variables(draft: &Draft) -> Result<(), Diagnostic> {
    let mut bound: FxHashSet<String> = FxHashSet::default();
    for pattern in draft.patterns() {
        let left = side(pattern, Side::Left);
        if let Some((name, fresh)) = variables(&left).find(|(name, _)| name.starts_with('!')) {
            return fault(fresh, format!("the fresh variable `{name}` cannot be matched"));
        }
        bound.extend(variables(&left).map(|(name, _)| name.into()));
    }
    bound.extend(draft.attributes.words("unboundVariables").map(String::from));
    bound.insert(THIS_CONFIGURATION.into());
    if draft.role == Role::ContextAlias {
        bound.insert("HOLE".into());
    }
    if draft.role == Role::Simplification {
        // The prover binds variables in conditions too.
        let mentioned = draft.conditions.iter().flat_map(variables);
        bound.extend(mentioned.map(|(name, _)| name.into()));
    }
    let right = side(&draft.term, Side::Right);
    let mut built = [&right].into_iter().chain(&draft.conditions).chain(&draft.ensures);
    built.try_for_each(|term| check_bound(term, &bound))
}

fn check_bound(term: &Ast, bound: &FxHashSet<String>) -> Result<(), Diagnostic> {
    let with = |binder: &Ast| {
        bound.iter().cloned().chain(variables(binder).map(|(name, _)| name.into())).collect()
    };
    match &term.kind {
        AstKind::Variable(name) if name.starts_with('!') || bound.contains(name) => Ok(()),
        AstKind::Variable(name) if is_anonymous(name) && bound.contains("_") => Ok(()),
        AstKind::Variable(name) => Err(unbound(name, term)),
        AstKind::Lambda(body, argument) => {
            check_bound(&side(body, Side::Right), &with(&side(body, Side::Left)))?;
            check_bound(argument, bound)
        }
        AstKind::Matches(_, _, subject) => check_bound(subject, bound),
        AstKind::Connective("#Exists" | "#Forall", parts) if parts.len() == 2 => {
            check_bound(&parts[1], &with(&parts[0]))
        }
        _ => term.children().into_iter().try_for_each(|child| check_bound(child, bound)),
    }
}

/// The error for a variable that is used but not matched.
pub fn unbound(name: &str, occurrence: &Ast) -> Diagnostic {
    let shown = if is_anonymous(name) { "_" } else { name };
    Diagnostic::error(occurrence.span, format!("the variable `{shown}` is not bound on the left"))
}
