//! From modules as written to one signature, and to the grammar that each module sees.

mod declare;
mod dialect;
mod imports;
mod lexical;
mod overloads;
mod visible;

pub(super) use dialect::Dialect;
pub(super) use imports::{Graph, ModuleId};
pub(super) use visible::Purpose;

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::configuration::Declared;
use super::findings::Findings;
use super::grammar::{Precedence, Production, UserList};
use super::outer::{Associativity, Name};
use crate::term::{CellId, Signature, SortId, SymbolId};

/// The syntax of the modules that have been asked for. The others cost nothing.
pub(super) struct Syntax<'a> {
    pub graph: &'a Graph<'a>,
    pub signature: Signature,
    /// What each of those modules declares, imported modules first.
    pub parts: IndexMap<ModuleId, Part>,
    /// The arguments with which each parametric sort is declared: `MInt` has `8` and `64`.
    instances: IndexMap<String, IndexSet<String>>,
    labels: FxHashMap<String, SymbolId>,
    /// The symbols that each word of a `syntax priority` stands for.
    tags: FxHashMap<String, Vec<SymbolId>>,
    /// The same for the words of an older K, which count only where those above do not.
    older_tags: FxHashMap<String, Vec<SymbolId>>,
    synonyms: FxHashMap<String, SortId>,
    lexicals: FxHashMap<String, String>,
}

/// What one module declares itself.
#[derive(Default)]
pub(super) struct Part {
    pub sorts: Vec<SortId>,
    pub token_sorts: Vec<SortId>,
    pub productions: Vec<Entry>,
    pub cells: Vec<CellId>,
    synonyms: Vec<(String, SortId)>,
    /// The regexes of `#Layout`, if the module declares that sort.
    layout: Option<Vec<String>>,
    /// Chains of groups, each tighter than the next.
    priorities: Vec<Vec<Group>>,
    associativities: Vec<(Associativity, Group)>,
}

/// A production, with what decides who sees it.
pub(super) struct Entry {
    pub production: Production,
    /// The list whose elements it joins, if it does.
    pub list: Option<UserList>,
    is_public: bool,
    /// The instances of parametric sorts that it was made for.
    instances: Vec<SortId>,
}

enum Group {
    Symbols(Vec<SymbolId>),
    /// Looked up last, since a later module can add to a group.
    Tags(Vec<Name>),
}

impl<'a> Syntax<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Syntax<'a> {
        Syntax {
            graph,
            signature: Signature::default(),
            parts: IndexMap::new(),
            instances: declare::instances(graph),
            labels: FxHashMap::default(),
            tags: FxHashMap::from_iter([("defaultBracket".into(), vec![Precedence::PARENTHESES])]),
            older_tags: FxHashMap::default(),
            synonyms: FxHashMap::default(),
            lexicals: FxHashMap::default(),
        }
    }

    /// Declares the syntax of some modules, which come after those that they import.
    pub fn add(&mut self, modules: &[ModuleId], findings: &mut Findings) {
        let before = self.parts.len();
        for &module in modules {
            if !self.parts.contains_key(&module) {
                let part = declare::module(self, module, findings);
                self.parts.insert(module, part);
            }
        }
        if self.parts.len() > before {
            if self.graph.dialect == Dialect::K4 {
                overloads::nest_lists(self);
            }
            overloads::link(&mut self.signature);
        }
    }

    /// For each module, some of its sorts together with those of all that it imports.
    pub fn inherited(&self, own: fn(&Part) -> &[SortId]) -> IndexMap<ModuleId, FixedBitSet> {
        let mut all: IndexMap<ModuleId, FixedBitSet> = IndexMap::new();
        for (&module, part) in &self.parts {
            let mut sorts: FixedBitSet = own(part).iter().map(|sort| sort.index()).collect();
            self.graph.imported(module).for_each(|import| sorts.union_with(&all[&import]));
            all.insert(module, sorts);
        }
        all
    }

    /// Makes what a configuration declares part of its module.
    pub fn add_cells(&mut self, module: ModuleId, declared: &Declared) {
        let part = &mut self.parts[&module];
        part.sorts.extend(&declared.sorts);
        part.cells.extend(&declared.cells);
        part.productions.extend(declared.productions.iter().map(|production| Entry {
            production: production.clone(),
            list: None,
            is_public: true,
            instances: vec![],
        }));
    }
}
