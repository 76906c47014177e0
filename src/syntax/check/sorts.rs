//! Sorts must be declared, and a list's sort must be its own.

use rustc_hash::FxHashMap;

use crate::source::{Diagnostic, Span};
use crate::syntax::findings::{Findings, suggest};
use crate::syntax::modules::{ModuleId, Syntax};
use crate::syntax::outer::{Declaration, Module, SortName};
use crate::term::SortId;

/// The module to import for a builtin sort.
const HOMES: [(&str, &str); 12] = [
    ("Int", "INT-SYNTAX"),
    ("Bool", "BOOL-SYNTAX"),
    ("String", "STRING-SYNTAX"),
    ("Id", "ID-SYNTAX"),
    ("Float", "FLOAT-SYNTAX"),
    ("Bytes", "BYTES-SYNTAX"),
    ("Map", "MAP"),
    ("Set", "SET"),
    ("List", "LIST"),
    ("Array", "ARRAY"),
    ("#LowerId", "BUILTIN-ID-TOKENS"),
    ("#UpperId", "BUILTIN-ID-TOKENS"),
];

/// Checks that each sort that a module mentions is declared in it or in an import. The sorts of
/// cells are checked apart from the others, once the configurations have declared them.
pub(in crate::syntax) fn exist(syntax: &Syntax, of_cells: bool, findings: &mut Findings) {
    let signature = &syntax.signature;
    for (id, mut known) in syntax.inherited(|part| &part.sorts) {
        known.extend([SortId::K, SortId::KITEM].map(SortId::index));
        let module = &syntax.graph[id];
        let arguments = module.alternatives().flat_map(|(parameters, _, alternative)| {
            let is_fixed = |sort: &&SortName| {
                !parameters.iter().any(|each| *each == sort.head || sort.arguments.contains(each))
            };
            alternative.sorts().filter(is_fixed)
        });
        let renamed = module.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Synonym { old, .. } => Some(old),
            _ => None,
        });
        for sort in arguments.chain(renamed).filter(|_| !module.is_builtin) {
            let name = sort.to_string();
            // A synonym has no sort of its own.
            let is_known = signature.find_sort(&name).is_none_or(|id| known.contains(id.index()));
            if !is_known && name.contains("Cell") == of_cells {
                let names = known.ones().map(|index| &*signature[SortId(index as u16)].name);
                findings.errors.push(undeclared(sort, &module.name.text, names));
            }
        }
    }
}

fn undeclared<'a>(
    sort: &SortName,
    module: &str,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let message = format!("the sort {sort} is not declared in {module} or in what it imports");
    let error = Diagnostic::error(sort.span, message);
    match HOMES.iter().find(|(name, _)| *name == sort.head) {
        Some((_, home)) => error.with_note(format!("add `imports {home}`")),
        None if !sort.arguments.is_empty() => error.with_note(format!("add `syntax {sort}`")),
        None if sort.head == "MInt" => error.with_note("a machine integer has a width: `MInt{32}`"),
        None => suggest(error, &sort.head, known),
    }
}

/// Checks that no sort but `MInt` has a parameter.
pub(super) fn parameters(module: &Module, findings: &mut Findings) {
    for sort in module.sorts() {
        if sort.arguments.len() > usize::from(sort.head == "MInt") {
            let message = format!("K has no sort like {sort}: only MInt has a parameter");
            findings.error(sort.span, message);
        } else if sort.head == "KVariable" && !findings.strict {
            findings.obsolete(sort.span, "`KVariable`", "give bound variables the sort `KVar`");
        }
    }
}

/// Checks that a sort is one list at most, and is not among its own elements.
pub(super) fn lists(syntax: &Syntax, executed: &[ModuleId], findings: &mut Findings) {
    let signature = &syntax.signature;
    let mut first: FxHashMap<SortId, Span> = FxHashMap::default();
    for entry in executed.iter().flat_map(|module| &syntax.parts[module].productions) {
        let Some(list) = &entry.list else { continue };
        let (name, span) = (&signature[list.sort].name, entry.production.span);
        if let Some(earlier) = first.insert(list.sort, span) {
            let error = Diagnostic::error(span, format!("{name} is already a list"));
            findings.errors.push(error.with_label(earlier, "declared here"));
        }
        let is_top = matches!(list.element, SortId::K | SortId::KITEM);
        if signature.is_subsort(list.sort, list.element) && !is_top {
            let element = &signature[list.element].name;
            findings.error(span, format!("{name} is a list of {element}, so it cannot be one too"));
        }
    }
}
