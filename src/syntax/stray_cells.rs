//! kompile ignores a cell that a rule writes inside one that is no higher in the configuration, if
//! a cell that belongs there stands beside it. Definitions rely on that unawares.

use rustc_hash::FxHashMap;

use super::ast::{Ast, AstKind};
use super::definition::Sentence;
use super::findings::Findings;
use crate::source::Diagnostic;
use crate::term::{CellId, Signature};

/// Takes such cells out of the sentences, with a warning for each.
pub(super) fn remove(signature: &Signature, sentences: &mut [Sentence], findings: &mut Findings) {
    let mut parents = FxHashMap::default();
    for (id, cell) in signature.cells() {
        parents.extend(cell.children().iter().map(|&child| (child, id)));
    }
    let depth = |cell: CellId| std::iter::successors(Some(&cell), |it| parents.get(it)).count();
    let mut pending: Vec<&mut Ast> = sentences.iter_mut().map(|it| &mut it.body.term).collect();
    while let Some(term) = pending.pop() {
        if let AstKind::Cell { cell: outer, ref mut body, .. } = term.kind
            && let AstKind::Cells(items) = &mut body.kind
            && items.iter().filter_map(cell_of).any(|cell| depth(cell) > depth(outer))
            && !signature[outer].children().is_empty()
        {
            items.retain(|item| {
                let Some(stray) = cell_of(item).filter(|&cell| depth(cell) <= depth(outer)) else {
                    return true;
                };
                let (stray, outer) = (&signature[stray].name, &signature[outer].name);
                let message = format!("the configuration has no <{stray}> inside <{outer}>");
                let note = format!("as in K, the rule runs without it: move it out of <{outer}>");
                findings.warnings.push(Diagnostic::warning(item.span, message).with_note(note));
                false
            });
        }
        pending.extend(term.children_mut());
    }
}

fn cell_of(term: &Ast) -> Option<CellId> {
    match term.kind {
        AstKind::Cell { cell, .. } => Some(cell),
        _ => None,
    }
}
