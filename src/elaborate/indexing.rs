//! Removes the pattern `List [ Index <- Item ]`, which matches an item by its position. It becomes
//! a variable for the list, with conditions on that position.

use rustc_hash::FxHashSet;

use super::build::{Side, integer, node, rewrite, side, substitute, take, variables};
use super::work::{Draft, Role, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::SortId;

/// A list that has been matched whole, an index, and the pattern of the item there.
type Lookup = [Ast; 3];

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    work.each(|work, draft| {
        let mut lookups = vec![];
        if draft.role != Role::Simplification {
            extract(work, &mut draft.term, true, &mut lookups);
        }
        if let Some(cells) = &mut draft.configuration {
            extract(work, cells, false, &mut lookups);
        }
        lookups.into_iter().try_for_each(|lookup| look_up(work, draft, lookup))
    });
    Ok(())
}

/// Takes the lookups out of a pattern, which may also be kept on the rule's right side.
fn extract(work: &mut Work, term: &mut Ast, is_kept: bool, lookups: &mut Vec<Lookup>) {
    match &mut term.kind {
        AstKind::Rewrite(pattern, _) | AstKind::As(pattern, _) => {
            extract(work, pattern, false, lookups);
        }
        AstKind::Apply(symbol, parts) if work.signature[*symbol].hook() == Some("LIST.update") => {
            let [list, index, item] = [0, 1, 2].map(|at| side(&parts[at], Side::Left));
            let whole = work.new_variable(term.sort);
            lookups.push([whole.clone(), index, item]);
            let mut pattern = node(AstKind::As(Box::new(list), Box::new(whole)), term.sort);
            extract(work, &mut pattern, false, lookups);
            *term =
                if is_kept { rewrite(pattern, side(&take(term), Side::Right)) } else { pattern };
        }
        _ => term.children_mut().into_iter().for_each(|part| extract(work, part, is_kept, lookups)),
    }
}

fn look_up(work: &mut Work, draft: &mut Draft, lookup: Lookup) -> Result<(), Diagnostic> {
    let [list, index, item] = lookup;
    let size = work.call("LIST.size", vec![list.clone()], SortId::INT)?;
    let found = Box::new(work.call("LIST.get", vec![list, index.clone()], SortId::KITEM)?);
    let left: Vec<Ast> = draft.patterns().map(|pattern| side(pattern, Side::Left)).collect();
    let bound: FxHashSet<&str> = left.iter().flat_map(variables).map(|(name, _)| name).collect();
    for (name, variable) in variables(&item).filter(|(name, _)| !bound.contains(name)) {
        let selector = Box::new(rewrite(item.clone(), variable.clone()));
        let value = node(AstKind::Lambda(selector, found.clone()), variable.sort);
        draft.parts_mut().for_each(|part| substitute(part, name, &value));
    }
    let tests = [
        work.call("INT.le", vec![integer(0), index.clone()], SortId::BOOL)?,
        work.call("INT.lt", vec![index, size], SortId::BOOL)?,
        node(AstKind::Matches(false, Box::new(item), found), SortId::BOOL),
    ];
    draft.conditions.splice(..0, tests);
    Ok(())
}
