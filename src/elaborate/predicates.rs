//! Makes a function of each sort predicate that rules extend, or that is asked of a computation.
//! The others stay as they are, and cost the machine one bit test.

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::{boolean, head, take};
use super::work::{Draft, Role, Work};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{SortId, SymbolId};

/// A predicate is false only after all of the user's rules, `owise` among them.
const LAST_PRIORITY: u32 = u32::MAX;

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let mut predicates = Predicates::default();
    for draft in
        work.drafts.iter().filter(|draft| matches!(draft.role, Role::Step | Role::Equation))
    {
        if let AstKind::IsSort(sort, _) = head(&draft.term).kind {
            predicates.extended.insert(sort);
        }
    }
    work.each(|work, draft| draft.parts_mut().try_for_each(|part| predicates.resolve(work, part)));
    Ok(())
}

#[derive(Default)]
struct Predicates {
    extended: FxHashSet<SortId>,
    functions: FxHashMap<SortId, SymbolId>,
}

impl Predicates {
    fn resolve(&mut self, work: &mut Work, term: &mut Ast) -> Result<(), Diagnostic> {
        term.children_mut().into_iter().try_for_each(|child| self.resolve(work, child))?;
        if let AstKind::IsSort(sort, argument) = &mut term.kind
            && (self.extended.contains(sort) || argument.sort == SortId::K)
        {
            term.kind = AstKind::Apply(self.function(work, *sort)?, vec![take(argument)]);
        }
        Ok(())
    }

    fn function(&mut self, work: &mut Work, sort: SortId) -> Result<SymbolId, Diagnostic> {
        if let Some(&function) = self.functions.get(&sort) {
            return Ok(function);
        }
        let label = format!("is{}", work.signature[sort].name);
        let function = work.add_function(&label, &[SortId::K], SortId::BOOL, Span::NOWHERE)?;
        for (matched, answer, priority) in [(sort, true, 50), (SortId::K, false, LAST_PRIORITY)] {
            let argument = work.new_variable(matched);
            let left = work.apply(function, vec![argument]);
            let equation = Draft::equation(left, boolean(answer), Span::NOWHERE);
            work.drafts.push(equation.with_priority(priority));
        }
        self.functions.insert(sort, function);
        Ok(function)
    }
}
