//! Defines each cell's `initXCell` function from the configuration, and lists its `$` variables.

use super::build::{cell, cells, fault, is_anonymous, name_of, project, replace, token, variable};
use super::core::ConfigurationVariable;
use super::work::{Draft, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::syntax::configuration::sort_name;
use crate::term::{CellContent, CellId, Multiplicity, SortId, SymbolId};

/// The map of the configuration's variables.
const GIVEN: &str = "Init";

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let in_state = work.signature.inside(work.layout.top);
    let has_content = |&id: &CellId| {
        let is_leaf = |&id: &CellId| matches!(work.signature[id].content, CellContent::Leaf(_));
        work.signature
            .inside(id)
            .into_iter()
            .filter(is_leaf)
            .all(|id| work.initial.contains_key(&id))
    };
    let all: Vec<CellId> = work.signature.cells().map(|(id, _)| id).filter(has_content).collect();
    for &id in &all {
        let Some(mut content) = work.initial.get(&id).cloned() else { continue };
        // Two configurations may give their anonymous variables the same names.
        replace(&mut content, &mut |term| {
            let name = name_of(term).filter(|name| is_anonymous(name))?;
            Some(Ast { kind: AstKind::Variable(work.renamed(name)), ..term.clone() })
        });
        let needed = work.variables.len();
        resolve(work, &mut content)?;
        if !in_state.contains(&id) {
            work.variables.truncate(needed);
        }
        work.initial.insert(id, content);
    }
    for &id in &all {
        name_parsers(work, id)?;
        let given = work.signature[id].reads_variables.then(|| variable(GIVEN, SortId::MAP));
        let left = work.apply(initializer(work, id), given.into_iter().collect());
        work.drafts.push(Draft::equation(left, initial(work, id), work.signature[id].span));
    }
    Ok(())
}

/// A cell's `initXCell`.
pub fn initializer(work: &Work, cell: CellId) -> SymbolId {
    work.companion(&format!("init{}", sort_name(&work.signature[cell].name)))
}

fn initial(work: &Work, id: CellId) -> Ast {
    let is_present = |&&child: &&CellId| {
        let child = &work.signature[child];
        child.multiplicity == Multiplicity::One
            || child.reads_variables
            || child.attributes.has("initial")
    };
    let children = work.signature[id].children().iter().filter(is_present);
    let content = work.initial.get(&id).cloned();
    cell(
        id,
        content.unwrap_or_else(|| cells(children.map(|&id| initial(work, id)).collect())),
        false,
    )
}

/// Replaces each `$NAME` by its lookup.
fn resolve(work: &mut Work, term: &mut Ast) -> Result<(), Diagnostic> {
    let AstKind::Variable(name) = &term.kind else {
        return term.children_mut().into_iter().try_for_each(|child| resolve(work, child));
    };
    if name.starts_with('!') && term.sort != SortId::INT {
        return fault(term, "a fresh value in a configuration must be an Int");
    }
    if let Some(bare) = name.strip_prefix('$') {
        if !work.variables.iter().any(|known| known.name == bare) {
            let (name, sort, span) = (bare.into(), term.sort, term.span);
            work.variables.push(ConfigurationVariable { name, sort, module: None, span });
        }
        let key = token(name, work.signature.add_sort("KConfigVar", term.span)?);
        // A variable of sort `K` is given as a computation, since it may be `.K`.
        let is_k = work.variables.iter().any(|known| known.name == bare && known.sort == SortId::K);
        let given = if is_k { SortId::K } else { SortId::KITEM };
        let lookup = work.hooked("MAP.lookup", &[SortId::MAP, SortId::KITEM], given)?;
        *term = project(term.sort, work.apply(lookup, vec![variable(GIVEN, SortId::MAP), key]));
    } else if name == GIVEN {
        term.sort = SortId::MAP;
    }
    Ok(())
}

/// Reads `parser="NAME, MODULE; NAME, MODULE"`.
fn name_parsers(work: &mut Work, id: CellId) -> Result<(), Diagnostic> {
    let cell = &work.signature[id];
    for pair in cell.attributes.get("parser").into_iter().flat_map(|pairs| pairs.split(';')) {
        let Some((name, module)) = pair.split_once(',') else {
            return Err(Diagnostic::error(cell.span, "write a cell's parser as \"NAME, MODULE\""));
        };
        if let Some(known) = work.variables.iter_mut().find(|known| known.name == name.trim()) {
            known.module = Some(module.trim().into());
        }
    }
    Ok(())
}
