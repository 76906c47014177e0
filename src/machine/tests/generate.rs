//! Random definitions and states over one small signature.

use fastrand::Rng;

use crate::elaborate::core::{Core, Origin, Pattern, Rule, Variable, VariableId};
use crate::source::Span;
use crate::term::{Item, Signature, SortId, Symbol, SymbolId, SymbolKind, Term, list, map, set};

const COLLECTIONS: [(SortId, &str); 3] =
    [(SortId::MAP, "MAP"), (SortId::SET, "SET"), (SortId::LIST, "LIST")];
const SLOTS: [SortId; 5] = [SortId::K, SortId::MAP, SortId::SET, SortId::LIST, SortId::KITEM];

fn signature() -> Signature {
    let mut signature = Signature::default();
    let value = signature.add_sort("Value", Span::NOWHERE).unwrap();
    let state = signature.add_sort("State", Span::NOWHERE).unwrap();
    signature.add_subsort(SortId::INT, value);
    let mut add = |label: &str, sort, arguments: &[SortId], kind| {
        let items = arguments.iter().map(|&sort| Item::NonTerminal(sort, None)).collect();
        let mut symbol = Symbol::new(label, sort, items, kind);
        if label.contains('.') {
            symbol.attributes.set("hook", label);
        }
        signature.add_symbol(symbol).unwrap()
    };
    let (item, constructor, function) =
        (SortId::KITEM, SymbolKind::Constructor, SymbolKind::Function);
    add("top", state, &SLOTS, constructor);
    add("nil", value, &[], constructor);
    add("wrap", item, &[item], constructor);
    let narrow = add("values", value, &[value, value], constructor);
    let wide = add("pair", item, &[item, item], constructor);
    add("f", item, &[item, item], function);
    add("KEQUAL.eq", SortId::BOOL, &[item, item], function);
    add("BOOL.not", SortId::BOOL, &[SortId::BOOL], function);
    add("BOOL.and", SortId::BOOL, &[SortId::BOOL; 2], function);
    add("BOOL.or", SortId::BOOL, &[SortId::BOOL; 2], function);
    for (sort, name) in COLLECTIONS {
        add(&format!("{name}.unit"), sort, &[], function);
        add(
            &format!("{name}.element"),
            sort,
            &[item; 2][..if sort == SortId::MAP { 2 } else { 1 }],
            function,
        );
        add(&format!("{name}.concat"), sort, &[sort; 2], function);
    }
    signature[wide].overloads.push(narrow);
    for (sort, hook) in
        [(SortId::MAP, "MAP.Map"), (SortId::SET, "SET.Set"), (SortId::LIST, "LIST.List")]
    {
        signature[sort].attributes.set("hook", hook);
    }
    signature
}

pub struct Generator {
    random: Rng,
    signature: Signature,
    variables: Vec<Variable>,
    /// The variables that are in scope.
    bound: Vec<VariableId>,
    may_call: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator {
            random: Rng::with_seed(seed),
            signature: signature(),
            variables: vec![],
            bound: vec![],
            may_call: false,
        }
    }

    fn symbol(&self, label: &str) -> SymbolId {
        self.signature.find_symbol(label).unwrap()
    }

    fn apply(&self, label: &str, arguments: Vec<Pattern>) -> Pattern {
        Pattern::Apply(self.symbol(label), arguments)
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(0..count) == 0
    }

    fn item(&mut self, depth: u8) -> Term {
        match self.random.u8(0..if depth == 0 { 3 } else { 5 }) {
            0 | 1 => Term::int(self.random.i64(0..3)),
            2 => Term::constant(self.symbol("nil")),
            3 => Term::apply(self.symbol("wrap"), [self.item(depth - 1)]),
            _ => {
                let arguments = vec![self.item(depth - 1), self.item(depth - 1)];
                self.signature.construct(self.symbol("pair"), arguments)
            }
        }
    }

    pub fn state(&mut self) -> Term {
        let [mut entries, mut members, mut items] =
            [SymbolId::MAP, SymbolId::SET, SymbolId::LIST].map(Term::constant);
        let mut computation = Term::EMPTY_K;
        for _ in 0..self.random.u8(0..5) {
            computation = Term::sequence(self.item(2), computation);
            map::insert(&mut entries, self.item(1), self.item(2));
            set::insert(&mut members, self.item(1));
            list::push_back(&mut items, self.item(1));
        }
        Term::apply(self.symbol("top"), [computation, entries, members, items, self.item(2)])
    }

    fn fresh(&mut self, sort: SortId) -> VariableId {
        self.variables.push(Variable { name: "_".into(), sort });
        self.bound.push(VariableId(self.variables.len() as u32 - 1));
        VariableId(self.variables.len() as u32 - 1)
    }

    fn known(&mut self, sort: SortId) -> Option<Pattern> {
        let is_item = |sort| !SLOTS[..4].contains(&sort);
        let fits = |id: &&VariableId| {
            let own = self.variables[id.0 as usize].sort;
            own == sort || (is_item(own) && is_item(sort))
        };
        let candidates: Vec<VariableId> = self.bound.iter().filter(fits).copied().collect();
        self.random.choice(candidates).map(Pattern::Variable)
    }

    /// A term of a sort around what `inner` makes, with a rest from `inner` if it is a collection.
    fn shape(
        &mut self,
        sort: SortId,
        depth: u8,
        inner: fn(&mut Generator, SortId, u8) -> Pattern,
    ) -> Pattern {
        let item = |this: &mut Generator| inner(this, SortId::KITEM, depth - 1);
        if sort == SortId::K {
            let items = (0..self.random.u8(1..3)).map(|_| item(self)).collect();
            return Pattern::Sequence(
                items,
                (!self.one_in(5)).then(|| Box::new(inner(self, sort, 0))),
            );
        }
        let Some((_, name)) = COLLECTIONS.into_iter().find(|(other, _)| *other == sort) else {
            let (label, arity) = [("nil", 0), ("wrap", 1), ("wrap", 1), ("pair", 2), ("pair", 2)]
                [self.random.usize(0..5)];
            let arguments = (0..arity).map(|_| item(self)).collect();
            return self.apply(label, arguments);
        };
        let mut whole = if self.one_in(6) {
            self.apply(&format!("{name}.unit"), vec![])
        } else {
            inner(self, sort, 0)
        };
        for _ in 0..self.random.u8(1..3) {
            let arguments =
                (0..if sort == SortId::MAP { 2 } else { 1 }).map(|_| item(self)).collect();
            let mut operands = vec![whole, self.apply(&format!("{name}.element"), arguments)];
            self.random.shuffle(&mut operands);
            whole = self.apply(&format!("{name}.concat"), operands);
        }
        whole
    }

    fn left(&mut self, sort: SortId, depth: u8) -> Pattern {
        if depth > 0 && !self.one_in(2) {
            let shape = self.shape(sort, depth, Generator::left);
            return if self.one_in(8) {
                Pattern::Both(Box::new(shape), Box::new(Pattern::Variable(self.fresh(sort))))
            } else {
                shape
            };
        }
        match self.random.u8(0..12) {
            0 if sort == SortId::KITEM => {
                Pattern::Token(SortId::INT, self.random.u8(0..3).to_string())
            }
            1 if sort == SortId::KITEM => {
                Pattern::Variable(self.fresh(self.signature.find_sort("Value").unwrap()))
            }
            2 | 3 if sort == SortId::KITEM => {
                self.known(sort).unwrap_or_else(|| self.left(sort, 0))
            }
            _ => Pattern::Variable(self.fresh(sort)),
        }
    }

    fn right(&mut self, sort: SortId, depth: u8) -> Pattern {
        match self.random.u8(0..if depth == 0 { 1 } else { 8 }) {
            0..=2 => self.known(sort).unwrap_or_else(|| {
                match COLLECTIONS.iter().find(|(other, _)| *other == sort) {
                    Some((_, name)) => self.apply(&format!("{name}.unit"), vec![]),
                    None if sort == SortId::K => Pattern::Sequence(vec![], None),
                    None => self.apply("nil", vec![]),
                }
            }),
            3 => Pattern::If(Box::new([
                self.condition(depth - 1),
                self.right(sort, depth - 1),
                self.right(sort, depth - 1),
            ])),
            4 => {
                let (value, local) =
                    (self.right(SortId::KITEM, depth - 1), self.fresh(SortId::KITEM));
                let body = self.right(sort, depth - 1);
                self.bound.retain(|&other| other != local);
                Pattern::Let(local, Box::new(value), Box::new(body))
            }
            5 if sort == SortId::KITEM && self.may_call => {
                let arguments = vec![self.right(sort, depth - 1), self.right(sort, depth - 1)];
                self.apply("f", arguments)
            }
            _ => self.shape(sort, depth, Generator::right),
        }
    }

    fn condition(&mut self, depth: u8) -> Pattern {
        let (label, count) = match self.random.u8(0..if depth == 0 { 2 } else { 5 }) {
            0 => return Pattern::IsSort(SortId::INT, Box::new(self.right(SortId::KITEM, depth))),
            1 => {
                let operands =
                    vec![self.right(SortId::KITEM, depth), self.right(SortId::KITEM, depth)];
                return self.apply("KEQUAL.eq", operands);
            }
            2 => ("BOOL.not", 1),
            3 => ("BOOL.and", 2),
            _ => ("BOOL.or", 2),
        };
        let operands = (0..count).map(|_| self.condition(depth - 1)).collect();
        self.apply(label, operands)
    }

    /// A right side that is the left one with a few parts replaced, as real rules are.
    fn edited(&mut self, left: &Pattern, sort: SortId) -> Pattern {
        match left {
            _ if sort != self.signature[self.symbol("top")].sort && self.one_in(5) => {
                self.right(sort, 2)
            }
            Pattern::Both(_, alias) => (**alias).clone(),
            Pattern::Sequence(items, rest) => Pattern::Sequence(
                items.iter().map(|item| self.edited(item, SortId::KITEM)).collect(),
                rest.as_ref().map(|rest| Box::new(self.edited(rest, SortId::K))),
            ),
            Pattern::Apply(symbol, arguments) => {
                let sorts = self.signature[*symbol].arguments.clone();
                Pattern::Apply(
                    *symbol,
                    arguments
                        .iter()
                        .zip(sorts)
                        .map(|(argument, sort)| self.edited(argument, sort))
                        .collect(),
                )
            }
            other => other.clone(),
        }
    }

    fn rule(&mut self, head: &str, priority: u32, is_catch_all: bool) -> Rule {
        self.bound.clear();
        self.may_call = head == "top";
        let declared = self.signature[self.symbol(head)].clone();
        let mut argument = |&sort: &SortId| match is_catch_all || self.one_in(3) {
            true => Pattern::Variable(self.fresh(sort)),
            false => self.left(sort, 2),
        };
        let arguments = declared.arguments.iter().map(&mut argument).collect();
        let left = self.apply(head, arguments);
        Rule {
            label: None,
            span: Span::NOWHERE,
            origin: Origin::Written,
            priority,
            is_transition: false,
            configuration: None,
            condition: (!is_catch_all && self.one_in(3)).then(|| self.condition(2)),
            right: if self.may_call {
                self.edited(&left, declared.sort)
            } else {
                self.right(SortId::KITEM, 3)
            },
            left,
            variables: std::mem::take(&mut self.variables),
        }
    }

    /// A definition with random steps and one random total function.
    pub fn core(&mut self) -> Core {
        let step = |_| {
            let priority = [50, 50, 50, 200][self.random.usize(0..4)];
            self.rule("top", priority, false)
        };
        Core {
            steps: (0..8).map(step).collect(),
            equations: (0..4).map(|priority| self.rule("f", priority, priority == 3)).collect(),
            signature: self.signature.clone(),
            top: self.symbol("top"),
            initializer: self.symbol("f"),
            variables: vec![],
            aliases: vec![],
            simplifications: vec![],
            queries: vec![],
            counter: None,
            exit: None,
            ghosts: vec![],
        }
    }
}
