//! Enters one module's declarations in the signature.

use indexmap::{IndexMap, IndexSet};

use super::{Dialect, Entry, Graph, Group, ModuleId, Part, Syntax, lexical};
use crate::source::{Diagnostic, Span};
use crate::syntax::findings::Findings;
use crate::syntax::grammar::{Builds, Production, UserList};
use crate::syntax::outer::{
    Alternative, Associativity, Declaration, Level, Module, Piece, SortName,
};
use crate::term::{Attributes, Item, SortId, Symbol, SymbolId, SymbolKind};

/// The arguments with which each parametric sort is declared anywhere.
pub(super) fn instances(graph: &Graph) -> IndexMap<String, IndexSet<String>> {
    let mut instances: IndexMap<String, IndexSet<String>> = IndexMap::new();
    for declaration in graph.all().flat_map(|(_, module)| &module.declarations) {
        if let Declaration::Sort { parameters, sort, .. }
        | Declaration::Productions { parameters, sort, .. } = declaration
            && let [argument] = &sort.arguments[..]
            && !parameters.contains(argument)
        {
            instances.entry(sort.head.clone()).or_default().insert(argument.clone());
        }
    }
    instances
}

pub(super) fn module(syntax: &mut Syntax, id: ModuleId, findings: &mut Findings) -> Part {
    let module = &syntax.graph[id];
    let mut declarer = Declarer { syntax, module, part: Part::default() };
    // A name can be used above its declaration.
    for pass in [Declarer::name, Declarer::declaration] {
        for declaration in &module.declarations {
            findings.keep(pass(&mut declarer, declaration));
        }
    }
    findings.keep(declarer.selectors());
    declarer.part
}

/// What the parameters of a declaration stand for in one of its instances.
#[derive(Clone, Default)]
struct Scope<'a> {
    /// Those that fill a sort's argument, with their values.
    filled: Vec<(&'a str, String)>,
    /// Those that stand for any sort.
    free: Vec<&'a str>,
}

struct Declarer<'a, 'b> {
    syntax: &'a mut Syntax<'b>,
    module: &'b Module,
    part: Part,
}

impl Declarer<'_, '_> {
    fn name(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        match declaration {
            Declaration::Synonym { new, old } => {
                let sort = self.sort(old, &Scope::default())?;
                self.syntax.synonyms.insert(new.to_string(), sort);
                self.part.synonyms.push((new.to_string(), sort));
            }
            Declaration::Lexical { name, regex } => {
                self.syntax.lexicals.insert(name.text.clone(), regex.clone());
            }
            _ => {}
        }
        Ok(())
    }

    fn declaration(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        match declaration {
            Declaration::Sort { sort, .. } if sort.head == "#Layout" => {
                self.part.layout.get_or_insert_default();
            }
            Declaration::Productions { sort, levels, .. } if sort.head == "#Layout" => {
                self.layout(levels)?;
            }
            Declaration::Sort { parameters, sort, attributes } => {
                for scope in self.scopes(parameters, &[sort]) {
                    let id = self.declared_sort(sort, &scope)?;
                    self.part.token_sorts.extend(attributes.has("token").then_some(id));
                    for (key, value) in attributes.iter() {
                        self.syntax.signature[id].attributes.set(key, value);
                    }
                }
            }
            Declaration::Productions { parameters, sort, levels } => {
                let chain = levels.iter().map(|level| self.level(parameters, sort, level));
                let chain = chain.collect::<Result<Vec<_>, _>>()?;
                self.part.priorities.extend((chain.len() > 1).then_some(chain));
            }
            Declaration::Priority(groups) => {
                self.part.priorities.push(groups.iter().cloned().map(Group::Tags).collect());
            }
            Declaration::Associativity(kind, tags) => {
                self.part.associativities.push((*kind, Group::Tags(tags.clone())));
            }
            Declaration::Lexical { name, regex } => _ = self.regex(regex, name.span)?,
            Declaration::Synonym { .. } => {}
        }
        Ok(())
    }

    /// Declares `field(Sort)` for each named argument of a constructor. Its rule comes later.
    fn selectors(&mut self) -> Result<(), Diagnostic> {
        for index in 0..self.part.productions.len() {
            let Entry { production, is_public, instances, .. } = &self.part.productions[index];
            let Builds::Symbol(symbol) = production.builds else { continue };
            let is_named = |item: &Item| matches!(item, Item::NonTerminal(_, Some(_)));
            let is_constructor = ["function", "macro", "macro-rec", "alias", "alias-rec"]
                .iter()
                .all(|key| !production.attributes.has(key));
            if !is_constructor
                || !production.parameters.is_empty()
                || !production.items.iter().any(is_named)
            {
                continue;
            }
            let (record, is_public, instances) =
                (production.clone(), *is_public, instances.clone());
            for item in &record.items {
                let Item::NonTerminal(sort, Some(name)) = item else { continue };
                let label = format!("project:{}:{name}", self.syntax.signature[symbol].label);
                let [word, open, close] = [name, "(", ")"].map(|text| Item::Terminal(text.into()));
                let items = vec![word, open, Item::NonTerminal(record.sort, None), close];
                let mut attributes = Attributes::default();
                attributes.set("function", "");
                attributes.set("avoid", "");
                let mut production =
                    Production { sort: *sort, items, attributes, ..record.clone() };
                production.builds = Builds::Symbol(self.symbol(label, &production)?);
                let instances = instances.clone();
                self.part.productions.push(Entry { production, list: None, is_public, instances });
            }
        }
        Ok(())
    }

    fn regex(&self, regex: &str, span: Span) -> Result<String, Diagnostic> {
        lexical::expand(regex, &self.syntax.lexicals)
            .map_err(|cause| Diagnostic::error(span, cause))
    }

    fn layout(&mut self, levels: &[Level]) -> Result<(), Diagnostic> {
        for alternative in levels.iter().flat_map(|level| &level.alternatives) {
            let [Piece::Regex(regex)] = &alternative.pieces[..] else {
                let message = "a production of #Layout must be one regex";
                return Err(Diagnostic::error(alternative.span, message));
            };
            let regex = self.regex(regex, alternative.span)?;
            self.part.layout.get_or_insert_default().push(regex);
        }
        Ok(())
    }

    /// Every way to fill those parameters that are an argument of one of the sorts.
    fn scopes<'a>(&self, parameters: &'a [String], sorts: &[&SortName]) -> Vec<Scope<'a>> {
        let mut scopes = vec![Scope::default()];
        for parameter in parameters {
            let Some(sort) = sorts.iter().find(|sort| sort.arguments.contains(parameter)) else {
                scopes.iter_mut().for_each(|scope| scope.free.push(parameter));
                continue;
            };
            let values = self.syntax.instances.get(&sort.head).into_iter().flatten();
            let with = |value: &String, mut scope: Scope<'a>| {
                scope.filled.push((parameter, value.clone()));
                scope
            };
            // More could not be given symbols, which is then reported.
            scopes = (values.flat_map(|value| scopes.iter().map(|each| with(value, each.clone()))))
                .take(1 << 16)
                .collect();
        }
        scopes
    }

    fn sort(&mut self, name: &SortName, scope: &Scope) -> Result<SortId, Diagnostic> {
        let signature = &mut self.syntax.signature;
        if scope.free.contains(&name.head.as_str()) {
            let sort = signature.add_sort(&format!("{{{}}}", name.head), name.span)?;
            signature[sort].is_parameter = true;
            return Ok(sort);
        }
        let mut name = name.clone();
        for argument in &mut name.arguments {
            if let Some((_, value)) = scope.filled.iter().find(|(each, _)| each == argument) {
                argument.clone_from(value);
            }
        }
        let text = name.to_string();
        self.syntax
            .synonyms
            .get(&text)
            .map_or_else(|| signature.add_sort(&text, name.span), |&id| Ok(id))
    }

    /// The sort on the left of a declaration. A parametric one declares none of its instances.
    fn declared_sort(&mut self, name: &SortName, scope: &Scope) -> Result<SortId, Diagnostic> {
        let sort = self.sort(name, scope)?;
        let is_instance = !name.arguments.is_empty() && !scope.filled.is_empty();
        if !is_instance && !self.syntax.signature[sort].is_parameter {
            self.part.sorts.push(sort);
        }
        Ok(sort)
    }

    fn level(
        &mut self,
        parameters: &[String],
        sort: &SortName,
        level: &Level,
    ) -> Result<Group, Diagnostic> {
        let mut group = Vec::new();
        for alternative in &level.alternatives {
            let sorts: Vec<&SortName> = [sort].into_iter().chain(alternative.sorts()).collect();
            let mut symbols = Vec::new();
            for scope in self.scopes(parameters, &sorts) {
                symbols.extend(self.alternative(sort, alternative, &scope)?);
            }
            for tag in alternative.tags(&self.module.name.text) {
                self.syntax.tags.entry(tag).or_default().extend(&symbols);
            }
            if !self.module.is_builtin {
                self.syntax.older_tags.entry(alternative.older_tag()).or_default().extend(&symbols);
            }
            let own = Associativity::WORDS.iter().find(|(key, _)| alternative.attributes.has(key));
            if let Some(&(_, kind)) = own {
                self.part.associativities.push((kind, Group::Symbols(symbols.clone())));
            }
            group.extend(symbols);
        }
        let shared = level.associativity.map(|kind| (kind, Group::Symbols(group.clone())));
        self.part.associativities.extend(shared);
        Ok(Group::Symbols(group))
    }

    /// Declares one instance of a production, and gives the symbol that priorities know it by.
    fn alternative(
        &mut self,
        sort_name: &SortName,
        alternative: &Alternative,
        scope: &Scope,
    ) -> Result<Option<SymbolId>, Diagnostic> {
        let Alternative { attributes, span, .. } = alternative;
        let sort = self.declared_sort(sort_name, scope)?;
        let label = alternative.label(&self.module.name.text, sort_name);
        let mut production = Production {
            parameters: self.parameters(scope, *span)?,
            sort,
            items: self.items(sort, alternative, scope)?,
            builds: Builds::Token,
            attributes: attributes.clone(),
            span: *span,
        };
        let is_named = alternative.declared_label().is_some() || attributes.has("klabel");
        let is_plain = !is_named && !attributes.has("overload") && !self.module.is_builtin;
        let overloads = match self.syntax.graph.dialect {
            Dialect::K7 => false,
            Dialect::K5 => alternative.name.is_some(),
            Dialect::K4 => true,
        };
        if overloads && is_plain {
            production.attributes.set("overload", alternative.shape(""));
        }
        match (&alternative.pieces[..], &production.items[..]) {
            ([Piece::List { separator, non_empty, .. }], &[Item::NonTerminal(element, _), ..]) => {
                return self.list(label, production, element, separator, *non_empty).map(Some);
            }
            _ if attributes.has("token") => {
                self.syntax.signature[sort].attributes.set("token", "");
                self.part.token_sorts.push(sort);
            }
            _ if attributes.has("bracket") => {
                production.builds = Builds::Bracket(self.symbol(label, &production)?);
            }
            (_, &[Item::NonTerminal(lower, _)]) if !is_named => {
                self.subsort(lower, sort, *span)?;
                production.builds = Builds::Subsort;
            }
            _ => production.builds = Builds::Symbol(self.symbol(label, &production)?),
        }
        let symbol = match production.builds {
            Builds::Symbol(symbol) | Builds::Bracket(symbol) => Some(symbol),
            Builds::Subsort | Builds::Token => None,
        };
        let mut instances = Vec::new();
        for name in [sort_name].into_iter().chain(alternative.sorts()) {
            if !name.arguments.is_empty() && !scope.filled.is_empty() {
                instances.push(self.sort(name, scope)?);
            }
        }
        self.enter(production, None, instances);
        Ok(symbol)
    }

    fn parameters(&mut self, scope: &Scope, span: Span) -> Result<Vec<SortId>, Diagnostic> {
        let name = |head: &str| SortName { head: head.into(), arguments: vec![], span };
        scope.free.iter().map(|head| self.sort(&name(head), scope)).collect()
    }

    fn items(
        &mut self,
        sort: SortId,
        alternative: &Alternative,
        scope: &Scope,
    ) -> Result<Vec<Item>, Diagnostic> {
        let mut items = Vec::with_capacity(alternative.pieces.len());
        for piece in &alternative.pieces {
            match piece {
                Piece::Terminal(text) => items.push(Item::Terminal(text.clone())),
                Piece::Regex(regex) => {
                    items.push(Item::Regex(self.regex(regex, alternative.span)?))
                }
                Piece::Sort(name, sort) => {
                    items.push(Item::NonTerminal(self.sort(sort, scope)?, name.clone()));
                }
                Piece::List { element, separator, .. } if alternative.is_list() => items.extend([
                    Item::NonTerminal(self.sort(element, scope)?, None),
                    Item::Terminal(separator.clone()),
                    Item::NonTerminal(sort, None),
                ]),
                Piece::List { element, .. } => {
                    let message = "a list must be a whole production: give it a sort of its own";
                    return Err(Diagnostic::error(element.span, message));
                }
            }
        }
        Ok(items)
    }

    fn enter(&mut self, production: Production, list: Option<UserList>, instances: Vec<SortId>) {
        let is_public = if self.module.attributes.has("private") {
            production.attributes.has("public")
        } else {
            !production.attributes.has("private")
        };
        self.part.productions.push(Entry { production, list, is_public, instances });
    }

    fn subsort(&mut self, lower: SortId, upper: SortId, span: Span) -> Result<(), Diagnostic> {
        let signature = &mut self.syntax.signature;
        if signature[lower].is_parameter || signature[upper].is_parameter {
            return Ok(());
        }
        if signature.is_subsort(upper, lower) {
            let (lower, upper) = (&signature[lower].name, &signature[upper].name);
            let message = format!("the subsorts form a circle: every {upper} is already a {lower}");
            return Err(Diagnostic::error(span, message));
        }
        signature.add_subsort(lower, upper);
        Ok(())
    }

    fn list(
        &mut self,
        label: String,
        mut joins: Production,
        element: SortId,
        separator: &str,
        non_empty: bool,
    ) -> Result<SymbolId, Diagnostic> {
        let sort = joins.sort;
        let name = self.syntax.signature[sort].name.clone();
        if ["K", "KItem", "KResult", "KList", "KLabel", "Bag"].contains(&name.as_str()) {
            return Err(Diagnostic::error(joins.span, format!("{name} cannot be made a list")));
        }
        joins.attributes.set("userList", if non_empty { "+" } else { "*" });
        let end_label = terminator_label(&label, &name, &joins.attributes);
        let mut ends =
            Production { items: vec![Item::Terminal(format!(".{name}"))], ..joins.clone() };
        for key in ["format", "strict", "seqstrict", "terminator-symbol", "symbol", "colors"] {
            ends.attributes.remove(key);
        }
        let (cons, nil) = (self.symbol(label, &joins)?, self.symbol(end_label, &ends)?);
        (joins.builds, ends.builds) = (Builds::Symbol(cons), Builds::Symbol(nil));
        let list = UserList { sort, element, separator: separator.into(), cons, nil, non_empty };
        self.enter(joins, Some(list), vec![]);
        self.enter(ends, None, vec![]);
        Ok(cons)
    }

    /// A production's symbol. One that repeats a label and its sorts is a further notation for the
    /// same symbol, as when programs spell it differently from rules.
    fn symbol(&mut self, label: String, production: &Production) -> Result<SymbolId, Diagnostic> {
        let Production { sort, items, attributes, span, .. } = production.clone();
        let is_function = attributes.has("function");
        let kind = if is_function { SymbolKind::Function } else { SymbolKind::Constructor };
        let symbol = Symbol { attributes, span, ..Symbol::new(&label, sort, items, kind) };
        if let Some(&first) = self.syntax.labels.get(&label) {
            let other = &self.syntax.signature[first];
            if (other.sort, &other.arguments) == (sort, &symbol.arguments) {
                return Ok(first);
            }
        }
        let id = self.syntax.signature.add_symbol(symbol)?;
        self.syntax.labels.entry(label).or_insert(id);
        Ok(id)
    }
}

fn terminator_label(cons: &str, sort: &str, attributes: &Attributes) -> String {
    match attributes.get("terminator-symbol") {
        Some(label) => label.replace(' ', ""),
        None if attributes.has("symbol") => format!(".List{{{cons:?}}}"),
        None => format!(".List{{{cons:?}}}_{sort}"),
    }
}
