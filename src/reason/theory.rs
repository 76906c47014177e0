//! What is known of a definition before any question is asked: its equations by symbol, which
//! functions have a fixed value, and what the values of each sort look like.

use std::cell::{Cell, OnceCell};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Subject;
use super::clause::{Clause, parts};
use super::form::{Form, Head, Name};
use crate::elaborate::core::{Pattern, Rule};
use crate::term::builtins::{self, literal, literal_text};
use crate::term::{CollectionKind, Signature, SortId, SymbolId, SymbolKind, Term, children};

/// What a value depends on besides the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purity {
    /// Nothing, so it can be evaluated here.
    Closed,
    /// The configuration, which stays the same throughout a term.
    Reading,
    /// It may differ from one evaluation to the next, or has an effect.
    Impure,
}

/// One operand of a collection's concatenation.
#[derive(Clone, Copy)]
pub enum Piece<T> {
    Element(T),
    Rest(T),
}

pub struct Theory<'a> {
    pub subject: &'a Subject<'a>,
    pub signature: &'a Signature,
    /// One for each of the core's equations.
    pub equations: Vec<Clause<'a>>,
    /// For each symbol, its equations in the order in which the machine tries them.
    order: FxHashMap<SymbolId, Vec<usize>>,
    /// The hook that evaluates each symbol, or the empty text.
    hooks: Vec<&'a str>,
    hooked: FxHashMap<(&'a str, SortId), SymbolId>,
    purity: Vec<Purity>,
    below: Vec<OnceCell<FixedBitSet>>,
    heads: Vec<OnceCell<Vec<SymbolId>>>,
    /// The sorts that may have tokens or builtin values.
    valued: FixedBitSet,
    /// The sorts that have no values but those of their subsorts.
    unions: FixedBitSet,
    names: Cell<Name>,
}

impl<'a> Theory<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Theory<'a> {
        let (core, names) = (subject.core, Cell::new(0));
        let signature = &core.signature;
        let is_known = |hook: &&str| {
            builtins::hook(hook).is_some()
                || ["CHOICE.", "MESSAGES.", "KEQUAL.ite"].iter().any(|own| hook.starts_with(own))
        };
        let hooks = Vec::from_iter(signature.symbols().map(|(_, symbol)| {
            let hook = symbol.hook().filter(|_| symbol.kind == SymbolKind::Function);
            hook.filter(is_known).unwrap_or("")
        }));
        let mut hooked = FxHashMap::default();
        for (id, symbol) in signature.symbols() {
            hooked.entry((hooks[id.index()], symbol.sort)).or_insert(id);
        }
        let mut order = FxHashMap::<SymbolId, Vec<usize>>::default();
        for (index, rule) in core.equations.iter().enumerate() {
            let Pattern::Apply(head, _) = rule.left else { continue };
            let is_constructor = signature[head].kind != SymbolKind::Function;
            let lower = signature[head].overloads.iter().filter(|_| is_constructor);
            for &symbol in lower.chain([&head]).filter(|it| hooks[it.index()].is_empty()) {
                order.entry(symbol).or_default().push(index);
            }
        }
        order.values_mut().for_each(|all| all.sort_by_key(|&it| core.equations[it].priority));
        let sorts = signature.sorts().len();
        let mut theory = Theory {
            equations: core.equations.iter().map(|it| Clause::new(signature, it, &names)).collect(),
            purity: vec![],
            below: vec![OnceCell::new(); sorts],
            heads: vec![OnceCell::new(); sorts],
            valued: FixedBitSet::with_capacity(sorts),
            unions: FixedBitSet::new(),
            subject,
            signature,
            order,
            hooks,
            hooked,
            names,
        };
        theory.find_purity();
        theory.find_valued_sorts();
        theory.find_unions();
        theory
    }

    fn find_purity(&mut self) {
        let own = |id: SymbolId| match self.hook(id).split_once('.') {
            // These only ever fail, which is to have no value.
            Some(("MESSAGES", "reject" | "rejectPart" | "fail" | "failAt")) => Purity::Closed,
            Some(("IO" | "CHOICE" | "MESSAGES" | "SUBSTITUTION", _))
            | Some((
                "KREFLECTION",
                "argv" | "getenv" | "fresh" | "kompiledDir" | "configuration",
            ))
            | Some(("INT", "rand" | "srand") | ("STRING", "uuid")) => Purity::Impure,
            _ if self.signature[id].attributes.has("impure") => Purity::Impure,
            _ => Purity::Closed,
        };
        self.purity = self.signature.symbols().map(|(id, _)| own(id)).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (&symbol, indices) in &self.order {
                let rules = indices.iter().map(|&index| self.equations[index].rule);
                let all = rules.map(|it| self.purity_of_match(it).max(self.purity_of(&it.right)));
                let all = all.fold(self.purity[symbol.index()], Purity::max);
                has_changed |= std::mem::replace(&mut self.purity[symbol.index()], all) != all;
            }
        }
    }

    fn find_valued_sorts(&mut self) {
        let (core, signature) = (self.subject.core, self.signature);
        let declared = signature.sorts().filter(|(id, sort)| {
            *id <= SortId::LIST || sort.attributes.has("hook") || sort.attributes.has("token")
        });
        self.valued.extend(declared.map(|(id, _)| id.index()));
        let made = signature.symbols().filter(|(_, symbol)| symbol.hook().is_some());
        self.valued.extend(made.map(|(_, symbol)| symbol.sort.index()));
        let rules = core.equations.iter().chain(&core.steps);
        let mut waiting = Vec::from_iter(rules.map(|rule| &rule.right));
        while let Some(pattern) = waiting.pop() {
            match pattern {
                Pattern::Token(sort, _) => self.valued.insert(sort.index()),
                _ => waiting.extend(parts(pattern)),
            }
        }
        self.valued.remove_range(..SortId::INT.index());
    }

    fn find_unions(&mut self) {
        let mut own = self.valued.clone();
        let is_built = |kind| !matches!(kind, SymbolKind::Function | SymbolKind::Value);
        let built = self.signature.symbols().filter(|(_, symbol)| is_built(symbol.kind));
        own.extend(built.map(|(_, symbol)| symbol.sort.index()));
        let sorts = self.signature.sorts().map(|(id, _)| id);
        let is_union = |&id: &SortId| !own[id.index()] && self.below(id).count_ones(..) > 1;
        self.unions = sorts.filter(is_union).map(SortId::index).collect();
    }

    pub fn clause(&self, rule: &'a Rule) -> Clause<'a> {
        Clause::new(self.signature, rule, &self.names)
    }

    /// A variable that is unlike any other.
    pub fn variable(&self, sort: SortId) -> Form {
        let sort = if self.signature[sort].is_parameter { SortId::KITEM } else { sort };
        Head::Variable(self.names.replace(self.names.get() + 1), sort).of([])
    }

    /// A symbol applied to new variables.
    pub fn general(&self, symbol: SymbolId) -> Form {
        let sorts = self.signature[symbol].arguments.iter();
        Form::apply(symbol, Vec::from_iter(sorts.map(|&sort| self.variable(sort))))
    }

    /// The indices of a symbol's equations, in the order in which they are tried.
    pub fn equations_of(&self, symbol: SymbolId) -> &[usize] {
        self.order.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// The hook that evaluates a symbol, or the empty text.
    pub fn hook(&self, symbol: SymbolId) -> &'a str {
        self.hooks[symbol.index()]
    }

    pub fn hook_of(&self, head: &Head) -> &'a str {
        head.symbol().map_or("", |symbol| self.hook(symbol))
    }

    /// The symbol with a hook and a result, if the definition imports one.
    pub fn hooked(&self, hook: &str, sort: SortId) -> Option<SymbolId> {
        self.hooked.get(&(hook, sort)).copied()
    }

    pub fn is_function(&self, symbol: SymbolId) -> bool {
        self.signature[symbol].kind == SymbolKind::Function
    }

    pub fn is_declared_total(&self, symbol: SymbolId) -> bool {
        ["total", "functional"].iter().any(|key| self.signature[symbol].attributes.has(key))
    }

    pub fn is_macro(&self, symbol: SymbolId) -> bool {
        let keys = ["macro", "macro-rec", "alias", "alias-rec"];
        keys.iter().any(|key| self.signature[symbol].attributes.has(key))
    }

    /// The heads that a constructor's applications can have: itself, and what it overloads.
    pub fn family(&self, symbol: SymbolId) -> impl Iterator<Item = SymbolId> {
        [symbol].into_iter().chain(self.signature[symbol].overloads.iter().copied())
    }

    /// Whether a pattern with one symbol matches whatever the other builds.
    pub fn admits(&self, pattern: SymbolId, built: SymbolId) -> bool {
        pattern == built
            || (!self.is_function(pattern) && self.family(pattern).any(|it| it == built))
    }

    /// Whether two constructors can build the same head.
    pub fn are_related(&self, first: SymbolId, second: SymbolId) -> bool {
        self.family(first).any(|head| self.admits(second, head))
    }

    /// Whether a symbol is a constructor that no equation rewrites.
    pub fn is_free(&self, symbol: SymbolId) -> bool {
        !self.is_function(symbol) && self.family(symbol).all(|it| !self.order.contains_key(&it))
    }

    /// For `andBool` and its like: the first operand that makes the second needless, and the result.
    pub fn shortcut(&self, head: &Head) -> Option<(bool, bool)> {
        match self.hook_of(head) {
            "BOOL.and" | "BOOL.andThen" => Some((false, false)),
            "BOOL.or" | "BOOL.orElse" => Some((true, true)),
            "BOOL.implies" => Some((false, true)),
            _ => None,
        }
    }

    /// Whether only a head's first operand is sure to be evaluated.
    pub fn is_lazy(&self, head: &Head) -> bool {
        *head == Head::If || self.shortcut(head).is_some()
    }

    /// Whether a form has no value whenever a variable's term has none.
    pub fn forces(&self, form: &Form, name: Name) -> bool {
        let forces = |part: &Form| self.forces(part, name);
        match (&form.head, &form.parts[..]) {
            (Head::Variable(found, _), _) => *found == name,
            (Head::If, [test, yes, no]) => forces(test) || (forces(yes) && forces(no)),
            (head, [first, ..]) if self.is_lazy(head) => forces(first),
            (_, parts) => parts.iter().any(forces),
        }
    }

    pub fn purity(&self, symbol: SymbolId) -> Purity {
        self.family(symbol).map(|it| self.purity[it.index()]).fold(Purity::Closed, Purity::max)
    }

    pub fn purity_of(&self, pattern: &Pattern) -> Purity {
        let own = match pattern {
            Pattern::Apply(symbol, _) => self.purity(*symbol),
            Pattern::Fresh => Purity::Impure,
            Pattern::Configuration => Purity::Reading,
            _ => Purity::Closed,
        };
        parts(pattern).into_iter().map(|part| self.purity_of(part)).fold(own, Purity::max)
    }

    /// That of finding out whether a rule applies.
    pub fn purity_of_match(&self, rule: &Rule) -> Purity {
        let own = if rule.configuration.is_some() { Purity::Reading } else { Purity::Closed };
        let tested = parts(&rule.left).into_iter().chain(&rule.condition);
        tested.map(|pattern| self.purity_of(pattern)).fold(own, Purity::max)
    }

    /// A sort and all below it.
    pub fn below(&self, sort: SortId) -> &FixedBitSet {
        self.below[sort.index()].get_or_init(|| {
            let lower = self.signature.sorts().map(|(id, _)| id);
            lower.filter(|&id| self.signature.is_subsort(id, sort)).map(SortId::index).collect()
        })
    }

    /// The least sorts that a value at a place of this sort can have.
    pub fn range(&self, sort: SortId) -> FixedBitSet {
        match sort {
            SortId::K => [sort.index()].into_iter().collect(),
            _ if self.signature[sort].is_parameter => self.below(SortId::K).clone(),
            _ => self.below(sort).difference(&self.unions).collect(),
        }
    }

    /// Every head that a value at a place of this sort can have.
    pub fn heads(&self, sort: SortId) -> &[SymbolId] {
        self.heads[sort.index()].get_or_init(|| {
            let range = self.range(sort);
            let all = self.signature.symbols().filter(|(_, symbol)| {
                let is_anywhere = self.signature[symbol.sort].is_parameter && sort != SortId::K;
                let is_head = match symbol.kind {
                    SymbolKind::Function => false,
                    SymbolKind::Value => self.valued.contains(symbol.sort.index()),
                    _ => !symbol.attributes.has("bracket"),
                };
                is_head && (is_anywhere || range.contains(symbol.sort.index()))
            });
            all.map(|(id, _)| id).collect()
        })
    }

    /// The collection that a head builds, and whether it is its `unit`, `element` or `concat`.
    pub fn builder(&self, head: &Head) -> Option<(CollectionKind, &'a str)> {
        let (_, operation) = self.hook_of(head).split_once('.')?;
        let kind = self.signature[self.signature[head.symbol()?].sort].collection()?;
        matches!(operation, "unit" | "element" | "concat").then_some((kind, operation))
    }

    /// The symbol that is the `unit`, `element` or `concat` of a sort of collections.
    pub fn builder_of(&self, sort: SortId, operation: &str) -> Option<SymbolId> {
        let family = match self.signature[sort].collection()? {
            CollectionKind::Map => "MAP",
            CollectionKind::Set => "SET",
            CollectionKind::List => "LIST",
        };
        self.hooked(&format!("{family}.{operation}"), sort)
    }

    /// The operands of a collection, however they are grouped.
    pub fn pieces<'f>(&self, form: &'f Form) -> Vec<Piece<&'f Form>> {
        match self.builder(&form.head) {
            Some((_, "element")) => vec![Piece::Element(form)],
            Some(_) => form.parts.iter().flat_map(|part| self.pieces(part)).collect(),
            None => vec![Piece::Rest(form)],
        }
    }

    /// The collection of some operands.
    pub fn join(&self, sort: SortId, operands: impl IntoIterator<Item = Form>) -> Option<Form> {
        let (unit, concat) = (self.builder_of(sort, "unit")?, self.builder_of(sort, "concat")?);
        let joined = operands.into_iter().reduce(|front, last| Form::apply(concat, [front, last]));
        Some(joined.unwrap_or(Form::apply(unit, [])))
    }

    /// A value as a form, unless it has more than `room` parts or cannot be written.
    pub fn form_of(&self, term: &Term, room: &mut usize) -> Option<Form> {
        *room = room.checked_sub(1)?;
        let symbol = &self.signature[term.head()];
        let mut parts = || children(term).map(|part| self.form_of(part, room)).collect();
        let (sort, is_value) = (symbol.sort, symbol.kind == SymbolKind::Value);
        if is_value && self.signature[sort].collection().is_none() {
            let text = literal_text(self.signature, term)?;
            let reads_back = literal(self.signature, sort, &text).is_ok_and(|it| it == *term);
            return reads_back.then(|| Head::Literal(sort, text.into()).of([]));
        }
        let parts: Option<Vec<Form>> = parts();
        if !is_value {
            return Some(Form::apply(term.head(), parts?));
        }
        let element = self.builder_of(sort, "element")?;
        let width = self.signature[element].arguments.len().max(1);
        self.join(sort, parts?.chunks(width).map(|parts| Form::apply(element, parts)))
    }
}

impl<T> Piece<T> {
    pub fn is_element(&self) -> bool {
        matches!(self, Piece::Element(_))
    }

    pub fn inner(self) -> T {
        let (Piece::Element(inner) | Piece::Rest(inner)) = self;
        inner
    }
}
