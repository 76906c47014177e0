//! Makes a function of each sort predicate that rules extend, or that is asked of a computation.
//! The others stay as they are, and cost the machine one bit test.

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::{boolean, fault, head, head_symbol, subterms, take};
use super::work::{Draft, Role, Work};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{SortId, SymbolId, SymbolKind};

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
    let extended =
        predicates.functions.iter().filter(|(sort, _)| predicates.extended.contains(sort));
    check_independent(work, extended.map(|(_, &function)| function).collect())
}

/// Rejects predicates that read the configuration: a term would change its sort as a run went on.
fn check_independent(work: &Work, mut reached: FxHashSet<SymbolId>) -> Result<(), Diagnostic> {
    let mut known = 0;
    while std::mem::replace(&mut known, reached.len()) < known {
        for draft in &work.drafts {
            let is_function = |&id: &SymbolId| work.signature[id].kind == SymbolKind::Function;
            if !head_symbol(&draft.term).is_some_and(|id| is_function(&id) && reached.contains(&id))
            {
                continue;
            }
            if let Some(cells) = &draft.configuration {
                return fault(cells, "a sort predicate depends on this, so it cannot read cells");
            }
            reached.extend(draft.parts().flat_map(subterms).filter_map(head_symbol));
        }
    }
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
