//! Gives a rule with `#Or` patterns one copy for each choice among them.

use super::build::subterms;
use super::work::{Draft, Role, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};

/// How many copies one rule may have.
const MOST_COPIES: usize = 4096;

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    work.expand(|_, draft| {
        let is_choice = |term: &Ast| matches!(term.kind, AstKind::Connective("#Or", _));
        if draft.role == Role::Simplification || !draft.patterns().flat_map(subterms).any(is_choice)
        {
            return Ok(vec![draft]);
        }
        let span = draft.span;
        let (mut open, mut done) = (vec![draft], vec![]);
        while let Some(mut draft) = open.pop() {
            let Some(choice) = first_choice(&mut draft) else {
                done.push(draft);
                continue;
            };
            for alternative in choice.clone().children().into_iter().rev() {
                let mut copy = draft.clone();
                first_choice(&mut copy).into_iter().for_each(|place| *place = alternative.clone());
                open.push(copy);
            }
            if open.len() + done.len() > MOST_COPIES {
                let message = format!("this rule's `#Or`s make more than {MOST_COPIES} patterns");
                return Err(Diagnostic::error(span, message));
            }
        }
        Ok(done)
    });
    Ok(())
}

fn first_choice(draft: &mut Draft) -> Option<&mut Ast> {
    fn search(term: &mut Ast) -> Option<&mut Ast> {
        let searched = match term.kind {
            AstKind::Connective("#Or", _) => return Some(term),
            AstKind::Rewrite(..) => 1,
            _ => usize::MAX,
        };
        term.children_mut().into_iter().take(searched).find_map(search)
    }
    [&mut draft.term].into_iter().chain(&mut draft.configuration).find_map(search)
}
