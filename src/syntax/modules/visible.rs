//! The grammar that a module sees.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::{Dialect, Entry, Group, ModuleId, Part, Syntax};
use crate::source::Diagnostic;
use crate::syntax::grammar::{Builds, Grammar, Precedence};
use crate::syntax::outer::{Associativity, Name};
use crate::term::{Item, SortId, SymbolId};

/// What a grammar is used to parse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::syntax) enum Purpose {
    Rules,
    Programs,
}

impl Syntax<'_> {
    /// The grammar of a module, whose syntax has been added with all that it sees.
    pub fn grammar(&self, module: ModuleId, purpose: Purpose) -> Result<Grammar, Diagnostic> {
        let mut modules = self.graph.seen_from(module, purpose == Purpose::Programs);
        let own = modules[0];
        modules.sort_by_key(|module| self.parts.get_index_of(module));
        let parts: Vec<&Part> = modules.iter().map(|module| &self.parts[module]).collect();

        let mut sorts = FixedBitSet::with_capacity(self.signature.sorts().len());
        sorts.extend([SortId::K, SortId::KITEM].map(SortId::index));
        if purpose == Purpose::Rules {
            sorts.extend([SortId::BOOL, SortId::INT].map(SortId::index));
        }
        sorts.extend(parts.iter().flat_map(|part| &part.sorts).map(|sort| sort.index()));
        let hidden = if purpose == Purpose::Rules { "notInRules" } else { "notInPrograms" };
        let is_seen = |module: ModuleId, entry: &Entry| {
            (entry.is_public || module == own)
                && entry.instances.iter().all(|sort| sorts.contains(sort.index()))
                && !entry.production.attributes.has(hidden)
        };

        let is_older = self.graph.dialect != Dialect::K7 && !self.graph[module].is_builtin;
        let mut grammar =
            Grammar { precedence: self.precedence(&parts)?, is_older, ..Grammar::default() };
        let mut distinct = FxHashSet::default();
        for (&module, part) in modules.iter().zip(parts) {
            for entry in part.productions.iter().filter(|entry| is_seen(module, entry)) {
                let production = &entry.production;
                let symbol = match production.builds {
                    Builds::Symbol(symbol) => Ok(symbol),
                    other => Err(std::mem::discriminant(&other)),
                };
                if distinct.insert((production.sort, &production.items, symbol)) {
                    grammar.productions.push(production.clone());
                    grammar.lists.extend(entry.list.clone());
                }
            }
            grammar.cells.extend(&part.cells);
            grammar.synonyms.extend(part.synonyms.iter().cloned());
            if let Some(regexes) = &part.layout {
                grammar.layout.get_or_insert_default().extend(regexes.iter().cloned());
            }
        }
        // A public production can mention a sort from a private import.
        for production in &grammar.productions {
            sorts.insert(production.sort.index());
            sorts.extend(production.items.iter().filter_map(|item| match item {
                Item::NonTerminal(sort, _) => Some(sort.index()),
                _ => None,
            }));
        }
        let sorts = sorts.ones().map(|index| SortId(index as u16));
        grammar.sorts = sorts.filter(|&sort| !self.signature[sort].is_parameter).collect();
        Ok(grammar)
    }

    fn members(&self, group: &Group) -> Vec<SymbolId> {
        match group {
            Group::Symbols(symbols) => symbols.clone(),
            Group::Tags(tags) => {
                let named =
                    |tag: &Name| self.tags.get(&tag.text).or(self.older_tags.get(&tag.text));
                tags.iter().filter_map(named).flatten().copied().collect()
            }
        }
    }

    fn precedence(&self, parts: &[&Part]) -> Result<Precedence, Diagnostic> {
        let mut precedence = Precedence { tighter: self.tighter(parts)?, ..Precedence::default() };
        for (kind, group) in parts.iter().flat_map(|part| &part.associativities) {
            let members = self.members(group);
            let pairs =
                members.iter().flat_map(|&one| members.iter().map(move |&other| (one, other)));
            if *kind != Associativity::Right {
                precedence.left.extend(pairs.clone());
            }
            if *kind != Associativity::Left {
                precedence.right.extend(pairs);
            }
        }
        Ok(precedence)
    }

    /// The transitive closure of the priorities.
    fn tighter(&self, parts: &[&Part]) -> Result<FxHashSet<(SymbolId, SymbolId)>, Diagnostic> {
        let mut levels: Vec<Vec<SymbolId>> = Vec::new();
        let mut next_levels: IndexMap<SymbolId, Vec<usize>> = IndexMap::new();
        for chain in parts.iter().flat_map(|part| &part.priorities) {
            let first = levels.len();
            for group in chain {
                let members = self.members(group);
                // Tags with no symbol here, such as those of K's own syntax, do not break a chain.
                if members.is_empty() && matches!(group, Group::Tags(_)) {
                    continue;
                }
                for &symbol in levels[first..].last().into_iter().flatten() {
                    next_levels.entry(symbol).or_default().push(levels.len());
                }
                levels.push(members);
            }
        }
        let mut tighter = FxHashSet::default();
        let mut reached = FixedBitSet::with_capacity(levels.len());
        for (&parent, next) in &next_levels {
            reached.clear();
            let mut waiting = next.clone();
            while let Some(level) = waiting.pop() {
                for &child in if reached.put(level) { &[] } else { &levels[level][..] } {
                    tighter.insert((parent, child));
                    waiting.extend(next_levels.get(&child).into_iter().flatten());
                }
            }
            if tighter.contains(&(parent, parent)) && parent != Precedence::PARENTHESES {
                let message =
                    "the priorities form a circle, in which this binds tighter than itself";
                return Err(Diagnostic::error(self.signature[parent].span, message));
            }
        }
        Ok(tighter)
    }
}
