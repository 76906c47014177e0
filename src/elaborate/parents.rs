//! Adds the cells that a rule leaves out between one that it names and another inside it.

use indexmap::IndexMap;

use super::build::{self, cells, fault};
use super::work::Work;
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{CellContent, CellId, Multiplicity};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    work.each(|work, draft| draft.parts_mut().try_for_each(|part| complete(work, part)));
    Ok(())
}

fn complete(work: &Work, term: &mut Ast) -> Result<(), Diagnostic> {
    term.children_mut().into_iter().try_for_each(|child| complete(work, child))?;
    let AstKind::Cell { cell, left_dots, body, right_dots } = &mut term.kind else { return Ok(()) };
    if matches!(work.signature[*cell].content, CellContent::Leaf(_)) {
        return Ok(());
    }
    // Each item with the cell that it must stand directly in.
    let mut items = vec![];
    for item in work.layout.items(&work.signature, body) {
        items.push((parent(work, item, *cell)?, item.clone()));
    }
    let depth = |cell: CellId| work.layout.depth(cell);
    while let Some(deepest) = items.iter().map(|(parent, _)| depth(*parent)).max()
        && deepest > depth(*cell)
    {
        let mut groups: IndexMap<CellId, Vec<Ast>> = IndexMap::new();
        for (parent, item) in items.extract_if(.., |(parent, _)| depth(*parent) == deepest) {
            groups.entry(parent).or_default().push(item);
        }
        for (parent, children) in groups {
            let outer = work.layout.parent(parent).unwrap_or(*cell);
            for group in share_out(work, parent, children)? {
                let body = Ast { span: group[0].span, ..cells(group) };
                items.push((outer, build::cell(parent, body, *left_dots || *right_dots)));
            }
        }
    }
    body.kind = AstKind::Cells(items.into_iter().map(|(_, item)| item).collect());
    Ok(())
}

/// The parent of the cells in an item that stands in `outer`.
fn parent(work: &Work, item: &Ast, outer: CellId) -> Result<CellId, Diagnostic> {
    let mut found = None;
    for part in work.layout.sides(&work.signature, item).into_iter().flatten() {
        let Some(cell) = work.layout.cell_of(part) else { continue };
        let parent = work.layout.parent(cell);
        if !std::iter::successors(parent, |&cell| work.layout.parent(cell)).any(|it| it == outer) {
            let (inner, outer) = (&work.signature[cell].name, &work.signature[outer].name);
            return fault(part, format!("the configuration has no <{inner}> inside <{outer}>"));
        }
        if found.is_some() && found != parent {
            return fault(item, "the cells of one rewrite must have the same parent");
        }
        found = parent;
    }
    Ok(found.unwrap_or(outer))
}

/// Puts items in one parent if they fit, or each in its own if no two could share one.
fn share_out(work: &Work, parent: CellId, items: Vec<Ast>) -> Result<Vec<Vec<Ast>>, Diagnostic> {
    let singles = |item: &Ast| {
        work.layout.sides(&work.signature, item).map(|side| {
            let cells = side.into_iter().filter_map(|part| work.layout.cell_of(part));
            let is_single = |cell: &CellId| {
                !matches!(work.signature[*cell].multiplicity, Multiplicity::Many(..))
            };
            cells.filter(is_single).collect::<Vec<_>>()
        })
    };
    let used: Vec<[Vec<CellId>; 2]> = items.iter().map(singles).collect();
    let clash = |(first, second): (usize, usize)| {
        (0..2).any(|side| used[first][side].iter().any(|cell| used[second][side].contains(cell)))
    };
    let mut pairs =
        (0..items.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    if !pairs.clone().any(clash) {
        Ok(vec![items])
    } else if pairs.all(clash) {
        Ok(items.into_iter().map(|item| vec![item]).collect())
    } else {
        let name = &work.signature[parent].name;
        fault(&items[0], format!("it is not clear which cells share a <{name}>: write those out"))
    }
}
