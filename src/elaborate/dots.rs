//! Replaces each `...` by a variable, or in a new cell by the defaults of its other children.

use rustc_hash::FxHashMap;

use super::build::{Side, cells, fault, head_symbol, sequence, side, take};
use super::core::Origin;
use super::initializers::initializer;
use super::work::Work;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{CellContent, CellId, CollectionKind, Multiplicity, SortId, SymbolId};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let mut closer = Closer::default();
    for draft in work.drafts.iter().filter(|draft| draft.origin == Origin::Generated) {
        let is_initializer =
            |&symbol: &SymbolId| work.signature[symbol].attributes.has("initializer");
        if let Some(symbol) = head_symbol(&draft.term).filter(is_initializer) {
            closer.defaults.insert(symbol, side(&draft.term, Side::Right));
        }
    }
    for (id, symbol) in work.signature.symbols() {
        let joins = symbol.attributes.has("assoc")
            || symbol.hook().is_some_and(|hook| hook.ends_with(".concat"));
        if joins && symbol.arguments == [symbol.sort; 2] {
            closer.joins.entry(symbol.sort).or_insert(id);
        }
    }
    work.each(|work, draft| {
        let patterns = draft.patterns().count();
        draft
            .parts_mut()
            .enumerate()
            .try_for_each(|(index, part)| closer.close(work, part, index >= patterns))
    });
    Ok(())
}

#[derive(Default)]
struct Closer {
    /// What each cell's initializer gives, with its macros expanded.
    defaults: FxHashMap<SymbolId, Ast>,
    /// Each sort's associative operation.
    joins: FxHashMap<SortId, SymbolId>,
}

impl Closer {
    fn close(&self, work: &mut Work, term: &mut Ast, is_built: bool) -> Result<(), Diagnostic> {
        if let AstKind::Rewrite(left, right) = &mut term.kind {
            self.close(work, left, false)?;
            return self.close(work, right, true);
        }
        term.children_mut().into_iter().try_for_each(|child| self.close(work, child, is_built))?;
        let span = term.span;
        let AstKind::Cell { cell, left_dots, body, right_dots } = &mut term.kind else {
            return Ok(());
        };
        let dots = [std::mem::take(left_dots), std::mem::take(right_dots)];
        if dots == [false; 2] {
            return Ok(());
        }
        **body = match work.signature[*cell].content {
            CellContent::Children(_) if is_built => {
                self.with_defaults(work, *cell, take(body), span)?
            }
            CellContent::Children(_) => cells(vec![take(body), work.new_variable(SortId::KITEM)]),
            CellContent::Leaf(_) if is_built => {
                return fault(
                    term,
                    "a cell that a rule makes must have all its content, and no `...`",
                );
            }
            CellContent::Leaf(sort) => self.with_rest(work, take(body), sort, dots, span)?,
        };
        Ok(())
    }

    fn with_defaults(
        &self,
        work: &Work,
        cell: CellId,
        body: Ast,
        span: Span,
    ) -> Result<Ast, Diagnostic> {
        let given = work.layout.items(&work.signature, &body);
        if given.iter().any(|item| work.layout.is_fragment_variable(item)) {
            return Ok(body);
        }
        let mut items = vec![];
        for &id in work.signature[cell].children() {
            let child = &work.signature[id];
            let is_given = given.iter().any(|item| work.layout.cell_of(item) == Some(id));
            if is_given || child.multiplicity != Multiplicity::One {
                continue;
            }
            let default =
                self.defaults.get(&initializer(work, id)).filter(|_| !child.reads_variables);
            let message = format!("give <{}> here: its default needs a `$` variable", child.name);
            items.push(default.ok_or_else(|| Diagnostic::error(span, message))?.clone());
        }
        items.push(body);
        Ok(cells(items))
    }

    fn with_rest(
        &self,
        work: &mut Work,
        body: Ast,
        sort: SortId,
        [mut before, mut after]: [bool; 2],
        span: Span,
    ) -> Result<Ast, Diagnostic> {
        if matches!(&body.kind, AstKind::Cells(items) if items.is_empty()) {
            return Ok(work.new_variable(sort));
        }
        if sort == SortId::K {
            if before {
                return Err(Diagnostic::error(span, "`...` can only follow a computation"));
            }
            return Ok(sequence(vec![body, work.new_variable(sort)]));
        }
        let Some(&join) = self.joins.get(&sort) else {
            let message =
                format!("`...` means nothing in a cell of sort {}", work.signature[sort].name);
            return Err(Diagnostic::error(span, message));
        };
        let is_unordered = matches!(
            work.signature[sort].collection(),
            Some(CollectionKind::Map | CollectionKind::Set)
        );
        if is_unordered || work.signature[join].attributes.has("comm") {
            (before, after) = (false, true);
        }
        let mut joined = body;
        if after {
            let rest = work.new_variable(sort);
            joined = work.apply(join, vec![joined, rest]);
        }
        if before {
            let rest = work.new_variable(sort);
            joined = work.apply(join, vec![rest, joined]);
        }
        Ok(joined)
    }
}
