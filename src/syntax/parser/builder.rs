//! What the grammars of rules and of programs have in common.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::order::{Category, Order};
use super::scanner::{Scanner, Vocabulary};
use super::table::{Favour, Label, Rule, RuleId, Slot, Table};
use crate::source::Diagnostic;
use crate::syntax::grammar::{Builds, Grammar, Production};
use crate::term::{Item, Signature, SortId, SymbolId};

/// An edge of a production.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Left,
    Right,
    /// Between terminals, where priorities apply only if `applyPriority` says so.
    Middle,
}

/// A grammar that is ready to parse with. `A` says what each rule builds.
pub(super) struct Language<A> {
    pub scanner: Scanner,
    pub table: Table,
    /// What a message calls each category.
    pub names: Vec<String>,
    pub actions: Vec<A>,
}

impl<A> Language<A> {
    pub fn action(&self, rule: RuleId) -> &A {
        &self.actions[rule as usize]
    }
}

pub(super) struct Builder<'a, A> {
    pub signature: &'a Signature,
    pub grammar: &'a Grammar,
    pub vocabulary: Vocabulary,
    pub names: Vec<String>,
    /// Pairs `(lower, upper)`, at first the grammar's own.
    pub subsorts: Vec<(Category, Category)>,
    /// The visible sorts that are below `KItem`. Those that begin with `#` only name tokens.
    pub items: Vec<SortId>,
    rules: Vec<Rule>,
    actions: Vec<A>,
    banned: FxHashMap<(SymbolId, Side), Vec<Label>>,
}

impl<'a, A> Builder<'a, A> {
    pub fn new(signature: &'a Signature, grammar: &'a Grammar) -> Self {
        let mut subsorts = vec![(Category::KITEM, Category::K)];
        for production in &grammar.productions {
            if let (Builds::Subsort, [Item::NonTerminal(lower, _)]) =
                (production.builds, &production.items[..])
            {
                subsorts.push((Category::of(*lower), Category::of(production.sort)));
            }
        }
        let mut visible = FixedBitSet::with_capacity(signature.sorts().len());
        visible.extend(grammar.sorts.iter().map(|sort| sort.index()));
        visible.insert(SortId::BOOL.index());
        let items = visible.ones().map(|index| SortId(index as u16)).filter(|&sort| {
            let is_top = sort == SortId::K || sort == SortId::KITEM;
            !is_top && !signature[sort].is_parameter && !signature[sort].name.starts_with('#')
        });
        let mut banned: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let precedence = &grammar.precedence;
        let relations = [
            (&precedence.tighter, Side::Middle),
            (&precedence.left, Side::Right),
            (&precedence.right, Side::Left),
        ];
        for (pairs, side) in relations {
            for &(parent, child) in pairs {
                banned.entry((parent, side)).or_default().push(Label::of(child));
            }
        }
        Builder {
            signature,
            grammar,
            vocabulary: Vocabulary::new(),
            names: signature.sorts().map(|(_, sort)| sort.name.clone()).collect(),
            subsorts,
            items: items.collect(),
            rules: vec![],
            actions: vec![],
            banned,
        }
    }

    /// A new category, which is no sort.
    pub fn category(&mut self, name: &str) -> Category {
        self.names.push(name.into());
        Category(self.names.len() as u32 - 1)
    }

    pub fn terminal(&mut self, text: &str) -> Slot {
        Slot::Token(self.vocabulary.terminal(text))
    }

    pub fn add(&mut self, rule: Rule, action: A) -> RuleId {
        self.rules.push(rule);
        self.actions.push(action);
        self.rules.len() as RuleId - 1
    }

    /// The labels that may not stand bare at one side of a symbol.
    pub fn banned(&self, parent: SymbolId, side: Side) -> Vec<Label> {
        let at = |side| self.banned.get(&(parent, side)).into_iter().flatten().copied();
        let mut labels: Vec<Label> = at(Side::Middle).chain(at(side)).collect();
        labels.sort_unstable();
        labels.dedup();
        labels
    }

    /// A production's rule. Its sorts become `category(sort)`, and `loose` is banned at its edges.
    pub fn rule(
        &mut self,
        production: &Production,
        category: impl Fn(SortId) -> Category,
        loose: &[Label],
    ) -> Result<Rule, Diagnostic> {
        let symbol = match production.builds {
            Builds::Symbol(symbol) | Builds::Bracket(symbol) => Some(symbol),
            Builds::Subsort | Builds::Token => None,
        };
        let (mut slots, mut arguments) = (vec![], 0);
        for (index, item) in production.items.iter().enumerate() {
            let Item::NonTerminal(sort, _) = item else {
                slots.extend(self.token(item, production)?);
                continue;
            };
            arguments += 1;
            let mut excluded = vec![];
            if let (Some(symbol), Some(side)) = (symbol, guarded(production, index, arguments)) {
                excluded = self.banned(symbol, side);
                excluded.extend(if side == Side::Middle { &[] } else { loose });
            }
            slots.push(Slot::Phrase(category(*sort), excluded));
        }
        Ok(Rule {
            label: symbol.map_or(Label::NONE, Label::of),
            favour: favour(production),
            span: production.span,
            ..Rule::new(category(production.sort), slots)
        })
    }

    /// The slot of a terminal or regular expression, unless it is empty.
    fn token(&mut self, item: &Item, production: &Production) -> Result<Option<Slot>, Diagnostic> {
        Ok(match item {
            Item::Terminal(text) if !text.is_empty() => Some(self.terminal(text)),
            Item::Regex(text) => {
                let precedence = production.attributes.get("prec").unwrap_or("0");
                let precedence = precedence.trim().parse().map_err(|_| {
                    Diagnostic::error(production.span, "`prec` needs a whole number")
                })?;
                let name = &self.signature[production.sort].name;
                Some(Slot::Token(self.vocabulary.pattern(
                    text,
                    precedence,
                    name,
                    production.span,
                )?))
            }
            _ => None,
        })
    }

    /// Adds the token productions. One that names another sort gets that sort's tokens, so that
    /// nothing but a token can stand for it.
    pub fn add_tokens(&mut self, action: impl Fn(SortId) -> A) -> Result<(), Diagnostic> {
        let productions = self.grammar.productions.iter();
        let sources: Vec<&Production> = productions
            .filter(|production| matches!(production.builds, Builds::Token | Builds::Subsort))
            .collect();
        let mut known = FxHashSet::default();
        for &token in sources.iter().filter(|production| production.builds == Builds::Token) {
            let (mut pending, mut seen) = (vec![token], vec![token.sort]);
            while let Some(source) = pending.pop() {
                if let [Item::NonTerminal(inner, _)] = source.items[..] {
                    if !seen.contains(&inner) {
                        seen.push(inner);
                        pending.extend(sources.iter().filter(|other| other.sort == inner));
                    }
                    continue;
                }
                let slots = self.rule(source, Category::of, &[])?.slots;
                if known.insert((token.sort, slots.clone())) {
                    let rule = Rule::new(Category::of(token.sort), slots);
                    let rule = Rule { favour: favour(token), span: token.span, ..rule };
                    self.add(rule, action(token.sort));
                }
            }
        }
        Ok(())
    }

    pub fn finish(self, layout: Option<&[String]>) -> Result<Language<A>, Diagnostic> {
        let categories = self.names.len();
        let order = Order::new(categories, self.subsorts);
        let table = Table::new(self.rules, order, categories, self.vocabulary.len());
        let scanner = self.vocabulary.finish(layout)?;
        Ok(Language { scanner, table, names: self.names, actions: self.actions })
    }
}

/// Where priorities apply to a production's item, which is its `number`th argument.
fn guarded(production: &Production, index: usize, number: usize) -> Option<Side> {
    let side = match (index == 0, index + 1 == production.items.len()) {
        (true, true) => return None,
        (true, false) => Side::Left,
        (false, true) => Side::Right,
        (false, false) => Side::Middle,
    };
    let attributes = &production.attributes;
    let applies = match attributes.has("applyPriority") {
        true => attributes.words("applyPriority").any(|word| word.parse() == Ok(number)),
        false => side != Side::Middle,
    };
    applies.then_some(side)
}

pub(super) fn favour(production: &Production) -> Favour {
    if production.attributes.has("prefer") {
        Favour::Prefer
    } else if production.attributes.has("avoid") {
        Favour::Avoid
    } else {
        Favour::Neutral
    }
}

pub(super) fn phrase(category: Category) -> Slot {
    Slot::Phrase(category, vec![])
}
