//! Gives each `!` variable a value from the counter, through its sort's `freshGenerator`.

use indexmap::IndexMap;

use super::build::{FRESH, bind, fault, node, substitute, take, variables};
use super::work::Work;
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{SortId, SymbolId};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let generators = work.signature.symbols().filter(|(_, symbol)| {
        symbol.attributes.has("freshGenerator") && symbol.arguments == [SortId::INT]
    });
    let generators: IndexMap<SortId, SymbolId> = generators.map(|(id, it)| (it.sort, id)).collect();
    let is_fresh = |(name, _): &(&str, &Ast)| name.starts_with('!');
    work.each(|work, draft| {
        if let Some((_, found)) = draft.conditions.iter().flat_map(variables).find(is_fresh) {
            return fault(found, "a fresh value cannot be made in a condition");
        }
        let (_, right) = draft.sides_mut();
        let fresh = variables(right).filter(is_fresh).map(|(name, it)| (name.into(), it.clone()));
        for (name, found) in fresh.collect::<IndexMap<String, Ast>>().into_iter().rev() {
            let next = node(AstKind::Connective(FRESH, vec![]), SortId::INT);
            let value = match generators.get(&found.sort) {
                _ if found.sort == SortId::INT => next,
                Some(&generator) => work.apply(generator, vec![next]),
                None => {
                    let sort = &work.signature[found.sort].name;
                    return fault(&found, format!("the sort {sort} has no `freshGenerator`"));
                }
            };
            let named = work.new_variable(found.sort);
            substitute(right, &name, &named);
            *right = bind(named, value, take(right));
        }
        Ok(())
    });
    Ok(())
}
