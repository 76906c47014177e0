//! Which modules import which.

use std::ops::Index;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;

use super::dialect::{Dialect, Implied};
use crate::source::{Diagnostic, Span};
use crate::syntax::findings::{Findings, suggest};
use crate::syntax::outer::{Module, displaced};

/// The builtin modules that K no longer has, each with the one that takes its place.
const RETIRED: [(&str, &str); 15] = [
    ("BYTES-IN-K", "BYTES"),
    ("BYTES-SYMBOLIC-CEIL", "BYTES"),
    ("ID-PROGRAM-PARSING", "ID-SYNTAX"),
    ("ID-SYMBOLIC", "ID"),
    ("INT-KAST", "INT"),
    ("K-EQUAL-KAST", "K-EQUAL"),
    ("K-REFLECTION-SYMBOLIC", "K-REFLECTION"),
    ("K-RESULT", "BASIC-K"),
    ("KVAR-SYMBOLIC", "KVAR"),
    ("MAP-JAVA-SYMBOLIC", "MAP"),
    ("RAT-KAST", "RAT"),
    ("STRICTNESS", "BASIC-K"),
    ("STRING-BUFFER-IN-K", "STRING-BUFFER"),
    ("STRING-BUFFER-SYNTAX", "STRING-BUFFER"),
    ("STRING-KAST", "STRING"),
];

/// A module of a [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::syntax) struct ModuleId(pub(super) usize);

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub module: ModuleId,
    pub is_public: bool,
    span: Span,
}

/// Every loaded module, with its imports resolved.
pub(in crate::syntax) struct Graph<'a> {
    modules: &'a IndexMap<String, Module>,
    imports: Vec<Vec<Edge>>,
    pub dialect: Dialect,
}

impl Index<ModuleId> for Graph<'_> {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.modules[id.0]
    }
}

impl<'a> Graph<'a> {
    /// Resolves the imports, and reports those that are missing or circular.
    pub fn new(
        modules: &'a IndexMap<String, Module>,
        dialect: Dialect,
        findings: &mut Findings,
    ) -> Graph<'a> {
        let implied = Implied::new(modules, dialect);
        let mut graph = Graph { modules, imports: vec![], dialect };
        graph.imports = modules.values().map(|each| graph.edges(each, implied, findings)).collect();
        if let Err(cycle) = graph.sorted(graph.all().map(|(id, _)| id)) {
            findings.errors.push(cycle);
        }
        graph
    }

    fn edges(&self, module: &Module, implied: Implied, findings: &mut Findings) -> Vec<Edge> {
        let mut edges = Vec::new();
        for import in &module.imports {
            let (name, span) = (import.module.text.as_str(), import.module.span);
            let is_public = import.is_public.unwrap_or(!module.attributes.has("private"));
            let found = match name {
                _ if module.is_builtin => self.builtin(name),
                "MINT" if implied.has_plain_mint => self.builtin("K4-MINT"),
                _ => self.find(name).or_else(|| self.successor(name, span, findings)),
            };
            match found {
                Some(id) if self[id].is_excluded() => {}
                Some(module) => edges.push(Edge { module, is_public, span }),
                None => findings.errors.push(self.missing(span, "module", name)),
            }
        }
        let implied = implied.by(module).into_iter().filter_map(|name| self.builtin(name));
        edges.extend(implied.map(|id| Edge { module: id, is_public: true, span: module.span }));
        edges
    }

    /// The builtin that stands for a module which K no longer has.
    fn successor(&self, name: &str, span: Span, findings: &mut Findings) -> Option<ModuleId> {
        let (_, modern) = RETIRED.iter().find(|(old, _)| *old == name)?;
        let module = self.builtin(modern)?;
        // These two are still in K 7, for its prover.
        if !matches!(name, "BYTES-SYMBOLIC-CEIL" | "STRING-BUFFER-IN-K") {
            findings.obsolete(span, &format!("the module {name}"), &format!("import {modern}"));
        }
        Some(module)
    }

    /// A builtin module, even if the definition has one of its own by that name.
    pub fn builtin(&self, name: &str) -> Option<ModuleId> {
        self.find(&displaced(name)).or_else(|| self.find(name))
    }

    /// The error for a module that is not there.
    pub fn missing(&self, span: Span, role: &str, name: &str) -> Diagnostic {
        if matches!(name, "STRATEGY" | "BASIC-STRATEGY" | "DEFAULT-STRATEGY") {
            return Diagnostic::error(span, format!("karst does not support {name}: strategies"))
                .with_note("K 7 has none either: order rules with `priority(N)`");
        }
        let error = Diagnostic::error(span, format!("there is no {role} {name}"));
        suggest(error, name, self.modules.keys().map(String::as_str))
    }

    pub fn find(&self, name: &str) -> Option<ModuleId> {
        self.modules.get_index_of(name).map(ModuleId)
    }

    pub fn all(&self) -> impl ExactSizeIterator<Item = (ModuleId, &'a Module)> + use<'a> {
        self.modules.values().enumerate().map(|(index, module)| (ModuleId(index), module))
    }

    /// Makes one module import another, which does not lead back to it.
    pub fn import(&mut self, importer: ModuleId, module: ModuleId) {
        self.imports[importer.0].push(Edge { module, is_public: true, span: Span::NOWHERE });
    }

    pub fn imported(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> {
        self.imports[module.0].iter().map(|edge| edge.module)
    }

    /// Some modules with all that they import, each after its imports.
    pub fn closure(&self, roots: impl IntoIterator<Item = ModuleId>) -> Vec<ModuleId> {
        self.sorted(roots).unwrap_or_default()
    }

    fn sorted(
        &self,
        roots: impl IntoIterator<Item = ModuleId>,
    ) -> Result<Vec<ModuleId>, Diagnostic> {
        let mut order = Vec::new();
        let mut entered = FixedBitSet::with_capacity(self.modules.len());
        let mut left = entered.clone();
        for root in roots {
            let mut path = if entered.put(root.0) { vec![] } else { vec![(root, 0)] };
            while let Some((module, next)) = path.pop() {
                let Some(edge) = self.imports[module.0].get(next) else {
                    left.insert(module.0);
                    order.push(module);
                    continue;
                };
                path.push((module, next + 1));
                if !entered.put(edge.module.0) {
                    path.push((edge.module, 0));
                } else if !left.contains(edge.module.0) {
                    let cycle = path.iter().map(|step| step.0).skip_while(|&id| id != edge.module);
                    let names: Vec<&str> =
                        cycle.chain([edge.module]).map(|id| &*self[id].name.text).collect();
                    let message = format!("the imports form a circle: {}", names.join(" imports "));
                    return Err(Diagnostic::error(edge.span, message));
                }
            }
        }
        Ok(order)
    }

    /// What stands for a module when programs are parsed, if that is another module.
    pub fn for_programs(&self, module: ModuleId) -> Option<ModuleId> {
        self.find(&format!("{}-PROGRAM-PARSING", self[module].name.text))
    }

    /// A module and those whose public syntax it sees. In a program, `M-PROGRAM-PARSING` takes the
    /// place of `M`, except in what such a module imports.
    pub fn seen_from(&self, root: ModuleId, in_programs: bool) -> Vec<ModuleId> {
        let replace = |module, replacing: bool| match replacing.then(|| self.for_programs(module)) {
            Some(Some(other)) => (other, false),
            _ => (module, replacing),
        };
        let first = replace(root, in_programs);
        let mut reached = indexmap::IndexSet::from([first]);
        let mut next = 0;
        while let Some(&(module, replacing)) = reached.get_index(next) {
            let edges = self.imports[module.0].iter().filter(|edge| edge.is_public || next == 0);
            reached.extend(edges.map(|edge| replace(edge.module, replacing)));
            next += 1;
        }
        let modules: indexmap::IndexSet<_> = reached.into_iter().map(|(id, _)| id).collect();
        modules.into_iter().collect()
    }
}
