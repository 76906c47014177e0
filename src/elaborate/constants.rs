//! Computes the arithmetic, logic and text operations whose arguments are all literals.
//!
//! This is what lets a macro such as `rule size => 2 ^Int 8` stand in a pattern.

use std::io;

use super::build::fault;
use super::work::{Role, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::builtins::{Call, Host, hook, literal, literal_text};
use crate::term::{Signature, SortId, Term};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let mut host = Host::new(io::empty(), io::sink(), io::sink());
    work.each(|work, draft| {
        if draft.role == Role::Simplification {
            return Ok(());
        }
        let patterns = draft.patterns().count();
        let mut parts = draft.parts_mut().enumerate();
        parts
            .try_for_each(|(index, part)| fold(&work.signature, &mut host, part, index >= patterns))
    });
    Ok(())
}

fn fold(
    signature: &Signature,
    host: &mut Host,
    term: &mut Ast,
    is_built: bool,
) -> Result<(), Diagnostic> {
    if let AstKind::Rewrite(_, right) = &mut term.kind {
        return fold(signature, host, right, true);
    }
    term.children_mut().into_iter().try_for_each(|part| fold(signature, host, part, is_built))?;
    let AstKind::Apply(id, arguments) = &term.kind else { return Ok(()) };
    let symbol = &signature[*id];
    let is_pure = |name: &&str| {
        matches!(name.split_once('.'), Some(("INT" | "BOOL" | "STRING", _)))
            && matches!(symbol.sort, SortId::INT | SortId::BOOL | SortId::STRING)
            && !symbol.attributes.has("impure")
            && !symbol.arguments.contains(&SortId::K)
    };
    let Some(function) = symbol.hook().filter(|name| is_built && is_pure(name)).and_then(hook)
    else {
        return Ok(());
    };
    let value = |argument: &Ast| match &argument.kind {
        AstKind::Token(text) => literal(signature, argument.sort, text).ok(),
        _ => None,
    };
    let Some(mut values) = arguments.iter().map(value).collect::<Option<Vec<Term>>>() else {
        return Ok(());
    };
    if is_costly(symbol.hook().unwrap_or_default(), &values) {
        return Ok(());
    }
    match function(&mut Call { signature, symbol: *id, host }, &mut values) {
        Ok(result) => {
            if let Some(text) = literal_text(signature, &result) {
                term.kind = AstKind::Token(text);
            }
            Ok(())
        }
        Err(reason) => fault(term, format!("this constant has no value: {reason}")),
    }
}

/// Whether the result would be so large that it is better left until a rule needs it.
fn is_costly(hook: &str, values: &[Term]) -> bool {
    const MOST_BITS: u64 = 1 << 16;
    let integer = |index: usize| values.get(index).and_then(Term::as_big).unwrap_or_default();
    match hook {
        "INT.pow" => integer(1) * integer(0).bits() > MOST_BITS.into(),
        "INT.shl" => integer(1) > MOST_BITS.into(),
        _ => false,
    }
}
