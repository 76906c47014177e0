//! The grammar of rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Mode;
use super::sorts::Sorts;
use crate::source::{Diagnostic, Span};
use crate::syntax::grammar::{Builds, Grammar, Precedence, Production};
use crate::syntax::parser::builder::{Builder, Language, Side, phrase};
use crate::syntax::parser::order::Category;
use crate::syntax::parser::scanner::Kind;
use crate::syntax::parser::table::{Favour, Label, Rule, RuleId, Slot};
use crate::term::{
    Attributes, CellContent, CellId, Item, Multiplicity, Signature, SortId, SymbolId,
};

/// What binds more loosely than any production of the user's.
const LOOSE: [Label; 3] = [Label::REWRITE, Label::SEQUENCE, Label::LET];
/// The infix and binding connectives, tightest first.
const CONNECTIVES: [Label; 4] = [Label::AND, Label::OR, Label::IMPLIES, Label::QUANTIFIER];

const BLANK: &str = r"[ \n\r\t]*";
const STRING: &str = r#""([^"\\\n]|\\.)*""#;
const CELL_NAME: &str = r"[a-zA-Z][a-zA-Z0-9\-]*";

/// What a rule of the grammar builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// A whole sentence.
    Content {
        requires: bool,
        ensures: bool,
    },
    Apply(SymbolId),
    Token(SortId),
    Bracket,
    Variable,
    /// `#token("text", "Sort")`
    TokenLiteral,
    /// `:Sort`, or if strict `::Sort`.
    Cast {
        strict: bool,
    },
    /// `{Term}:>Sort`
    OuterCast,
    /// `project:Sort(Term)`
    Project,
    IsSort(Category),
    /// `label(A, B)`
    ByLabel,
    /// `name(... field: A)`, for the production with this rule.
    Record(RuleId),
    Field(usize),
    /// Arguments or fields, with commas between.
    Commas,
    Rewrite,
    Sequence,
    /// An older `.`, which is the unit of whichever sort is asked of it.
    Unit,
    As,
    /// `#fun(Body)(Argument)`, where the body has rewrites inside.
    Lambda,
    /// `#fun(Pattern => Result)(Argument)`
    Function,
    Let,
    Matches {
        negated: bool,
    },
    Connective(&'static str),
    WithConfiguration,
    Cells,
    Cell {
        cell: CellId,
        left_dots: bool,
        right_dots: bool,
    },
    CellDeclaration,
}

/// What is known of a rule grammar besides its rules.
pub(super) struct Meta {
    pub sorts: Sorts,
    pub content: Category,
    /// The rules of the productions that have each label.
    pub labels: FxHashMap<String, Vec<RuleId>>,
    /// The tokens that can follow any term, and so say nothing when listed as expected.
    pub ubiquitous: FxHashSet<Kind>,
    /// The tokens that can name a production.
    pub label_kinds: Vec<Kind>,
    /// Whether the notation of K 4 and K 5 is read too.
    pub is_older: bool,
    /// The empty collection or list of each sort that has one, if `.` can stand for it.
    pub units: FxHashMap<Category, SymbolId>,
}

pub(super) fn is_macro(attributes: &Attributes) -> bool {
    ["macro", "macro-rec", "alias", "alias-rec"].iter().any(|key| attributes.has(key))
}

pub(super) fn language(
    signature: &Signature,
    grammar: &Grammar,
    mode: Mode,
) -> Result<(Language<Form>, Meta), Diagnostic> {
    let mut builder = Builder::new(signature, grammar);
    let sorts = Sorts::new(&mut builder);
    let content = builder.category("a term");
    let meta = Meta {
        sorts,
        content,
        labels: FxHashMap::default(),
        ubiquitous: FxHashSet::default(),
        label_kinds: vec![],
        is_older: grammar.is_older,
        units: FxHashMap::default(),
    };
    let mut syntax = Syntax { builder, meta };
    // This comes first because it predicts every term, which cuts the other predictions short.
    let (any, same) = (syntax.meta.sorts.any, syntax.meta.sorts.same);
    let edge = || Slot::Phrase(same, LOOSE.to_vec());
    syntax.add_labelled(any, Label::AS, "_ #as _", [edge(), edge()], Form::As);
    syntax.add_user_syntax()?;
    syntax.add_sort_functions();
    syntax.add_sentences();
    syntax.add_atoms()?;
    syntax.add_casts();
    syntax.add_operators();
    syntax.add_connectives();
    match mode {
        Mode::Rule => grammar.cells.iter().for_each(|&cell| syntax.add_cell(cell)),
        Mode::Configuration => syntax.add_cell_declarations()?,
    }
    for text in ["=>", "~>", "#as", "#And", "#Or", "#Implies", ":=K", ":/=K", "when", "ensures"] {
        syntax.meta.ubiquitous.extend(syntax.builder.vocabulary.find(text));
    }
    let language = syntax.builder.finish(None)?;
    language.table.foresee(0);
    Ok((language, syntax.meta))
}

struct Syntax<'a> {
    builder: Builder<'a, Form>,
    meta: Meta,
}

impl Syntax<'_> {
    /// A rule from a picture of it: terminals, and a `_` for each of some slots.
    fn rule(
        &mut self,
        category: Category,
        picture: &str,
        slots: impl IntoIterator<Item = Slot>,
    ) -> Rule {
        let mut slots = slots.into_iter();
        let slot =
            |word| if word == "_" { slots.next() } else { Some(self.builder.terminal(word)) };
        Rule::new(category, picture.split(' ').filter_map(slot).collect())
    }

    fn add<const N: usize>(
        &mut self,
        category: Category,
        picture: &str,
        slots: [Slot; N],
        form: Form,
    ) {
        self.add_labelled(category, Label::NONE, picture, slots, form);
    }

    fn add_labelled<const N: usize>(
        &mut self,
        category: Category,
        label: Label,
        picture: &str,
        slots: [Slot; N],
        form: Form,
    ) {
        let rule = self.rule(category, picture, slots);
        self.builder.add(Rule { label, ..rule }, form);
    }

    fn add_avoided<const N: usize>(
        &mut self,
        category: Category,
        picture: &str,
        slots: [Slot; N],
        form: Form,
    ) {
        let rule = self.rule(category, picture, slots);
        self.builder.add(Rule { favour: Favour::Avoid, ..rule }, form);
    }

    fn pattern(&mut self, text: &str, precedence: i32, name: &str) -> Result<Slot, Diagnostic> {
        Ok(Slot::Token(self.builder.vocabulary.pattern(text, precedence, name, Span::NOWHERE)?))
    }

    fn add_user_syntax(&mut self) -> Result<(), Diagnostic> {
        self.builder.add_tokens(Form::Token)?;
        let Sorts { any, same, .. } = self.meta.sorts;
        for production in &self.builder.grammar.productions {
            let form = match production.builds {
                Builds::Symbol(symbol) => Form::Apply(symbol),
                Builds::Bracket(_) if !is_parentheses(production) => Form::Bracket,
                _ => continue,
            };
            let category = |sort| match production.parameters.contains(&sort) {
                true if sort == production.sort => same,
                true => Category::K,
                false => Category::of(sort),
            };
            let mut rule = self.builder.rule(production, category, &LOOSE)?;
            if rule.category == same {
                rule.category = any;
            }
            // A production with no terminal must not hide a connective from priorities.
            if let [Slot::Phrase(_, excluded)] = &mut rule.slots[..] {
                excluded.extend(CONNECTIVES);
            }
            // Nor may `A . B` be three collections side by side.
            if let [Slot::Phrase(_, left), Slot::Phrase(_, right)] = &mut rule.slots[..]
                && self.meta.is_older
            {
                left.push(Label::UNIT);
                right.push(Label::UNIT);
            }
            let id = self.builder.add(rule.clone(), form);
            if let Form::Apply(symbol) = form {
                let label = self.builder.signature[symbol].label.as_str();
                let older = production.attributes.get("klabel").filter(|&older| older != label);
                for name in [label].into_iter().chain(older) {
                    self.meta.labels.entry(name.into()).or_default().push(id);
                }
                self.add_record(production, rule, id);
            }
        }
        Ok(())
    }

    /// `name(... field: A, other: B)`, for a production that is written like a call.
    fn add_record(&mut self, production: &Production, rule: Rule, id: RuleId) {
        let Some(prefix) = call_prefix(production) else { return };
        let record = |syntax: &mut Self, fields: Option<Slot>| {
            let mut slots = rule.slots[..prefix].to_vec();
            slots.push(syntax.builder.terminal("..."));
            slots.extend(fields);
            slots.push(syntax.builder.terminal(")"));
            syntax.builder.add(Rule { slots, ..rule.clone() }, Form::Record(id));
        };
        record(self, None);
        let names = production.items.iter().filter_map(|item| match item {
            Item::NonTerminal(_, name) => Some(name),
            _ => None,
        });
        if names.clone().all(Option::is_none) {
            return;
        }
        let field = self.builder.category("a field");
        let arguments = rule.slots.iter().filter(|slot| matches!(slot, Slot::Phrase(..)));
        for (index, (name, argument)) in names.zip(arguments).enumerate() {
            if let Some(name) = name {
                let name = self.builder.terminal(name);
                self.add(field, "_ : _", [name, argument.clone()], Form::Field(index));
            }
        }
        let fields = self.commas(field);
        record(self, Some(fields));
    }

    fn commas(&mut self, element: Category) -> Slot {
        let name = self.builder.names[element.index()].clone();
        let list = self.builder.category(&name);
        self.add(list, "_", [phrase(element)], Form::Commas);
        self.add(list, "_ , _", [phrase(list), phrase(element)], Form::Commas);
        phrase(list)
    }

    /// `isSort(_)` and `project:Sort(_)`, which give way to the user's own.
    fn add_sort_functions(&mut self) {
        for index in self.meta.sorts.inferable.ones().collect::<Vec<_>>() {
            let (sort, name) = (Category(index as u32), self.builder.names[index].clone());
            if index >= self.builder.signature.sorts().len() {
                continue;
            }
            let functions = [
                (format!("is{name}"), Category::BOOL, Form::IsSort(sort)),
                (format!("project:{name}"), sort, Form::Project),
            ];
            for (name, result, form) in functions {
                let name = self.builder.terminal(&name);
                self.add_avoided(result, "_ ( _ )", [name, phrase(Category::K)], form);
            }
        }
    }

    fn add_sentences(&mut self) {
        let (content, sorts) = (self.meta.content, &self.meta.sorts);
        let (same, bag) = (sorts.same, sorts.bag);
        let body = self.builder.category("a term");
        self.builder.subsorts.push((Category::K, body));
        let context = [phrase(same), Slot::Phrase(bag, LOOSE.to_vec())];
        self.add_avoided(body, "[ [ _ ] ] _", context, Form::WithConfiguration);
        let mut pictures = vec!["_", "_ requires _", "_ ensures _", "_ requires _ ensures _"];
        if self.builder.vocabulary.find("when").is_none() {
            pictures.extend(["_ when _", "_ when _ ensures _"]);
        }
        for picture in pictures {
            let requires = picture.contains("requires") || picture.contains("when");
            let form = Form::Content { requires, ensures: picture.contains("ensures") };
            self.add(content, picture, [body, Category::BOOL, Category::BOOL].map(phrase), form);
        }
    }

    /// Variables, `#token` and labels. Names of only letters and digits are kinds of their own,
    /// which a definition shares when it imports `#UpperId` and `#LowerId`.
    fn add_atoms(&mut self) -> Result<(), Diagnostic> {
        let any = self.meta.sorts.any;
        // An older K had no set variables, and left `@` to the definition.
        let has_at = self.meta.is_older && self.builder.vocabulary.find("@").is_some();
        let prefixed = format!("[!?{}]?(_|_?[A-Z][A-Za-z0-9'_]*)", if has_at { "" } else { "@" });
        let variables = [("[A-Z][a-zA-Z0-9]*", 2), (&prefixed, 1), (r"\$[A-Z][A-Za-z0-9'_]*", 1)];
        for (text, precedence) in variables {
            let name = self.pattern(text, precedence, "a variable")?;
            self.add(any, "_", [name], Form::Variable);
        }
        let text = ["#token", r"\(", STRING, ",", STRING, r"\)"].join(BLANK);
        let literal = self.pattern(&text, 0, "`#token`")?;
        self.add(any, "_", [literal], Form::TokenLiteral);
        let arguments = self.commas(Category::K);
        let labels =
            [("[a-z][a-zA-Z0-9]*", 2), ("[#a-z][a-zA-Z0-9]*", 1), (r"`(\\[`\\]|[^`\\\n\r])+`", 0)];
        for (text, precedence) in labels {
            let kind =
                self.builder.vocabulary.pattern(text, precedence, "a label", Span::NOWHERE)?;
            self.meta.label_kinds.push(kind);
            let label = Slot::Token(kind);
            self.add(any, "_ ( _ )", [label.clone(), arguments.clone()], Form::ByLabel);
            self.add(any, "_ ( .KList )", [label.clone()], Form::ByLabel);
            self.add_avoided(any, "_ ( )", [label], Form::ByLabel);
        }
        Ok(())
    }

    fn add_casts(&mut self) {
        let [semantic, strict, outer] = [":", "::", ":>"].map(|sign| {
            let kind = self.builder.vocabulary.kind(format!("`{sign}Sort`"));
            for name in self.meta.sorts.by_name.keys() {
                self.builder.vocabulary.word(format!("{sign}{name}"), kind);
            }
            self.meta.ubiquitous.insert(kind);
            Slot::Token(kind)
        });
        let any = self.meta.sorts.any;
        let closed = || Slot::Phrase(Category::K, vec![Label::OPEN]);
        self.add(any, "_ _", [closed(), semantic], Form::Cast { strict: false });
        self.add(any, "_ _", [closed(), strict.clone()], Form::Cast { strict: true });
        self.add(any, "{ _ } _", [phrase(Category::K), strict], Form::Cast { strict: true });
        if self.meta.is_older {
            // In `{X}:>Sort` the braces are the cast's, even if the definition has blocks.
            self.add_avoided(any, "_ _", [closed(), outer.clone()], Form::OuterCast);
        }
        self.add(any, "{ _ } _", [phrase(Category::K), outer], Form::OuterCast);
    }

    fn add_operators(&mut self) {
        let Sorts { any, same, bag, .. } = self.meta.sorts;
        let k = Category::K;
        let without = |category, labels: &[Label]| Slot::Phrase(category, labels.to_vec());
        let inside = without(same, &self.builder.banned(Precedence::PARENTHESES, Side::Middle));
        self.add(any, "( _ )", [inside], Form::Bracket);
        let side = || without(same, &LOOSE[..1]);
        self.add_labelled(any, Label::REWRITE, "_ => _", [side(), side()], Form::Rewrite);
        let items = [without(k, &LOOSE[..1]), without(k, &LOOSE[..2])];
        self.add_labelled(k, Label::SEQUENCE, "_ ~> _", items, Form::Sequence);
        self.add(k, ".K", [], Form::Sequence);
        self.add_dot();

        let mut looser = [&LOOSE[..], &[Label::UNIT]].concat();
        looser.extend(self.cell_concatenations());
        let cells = [without(bag, &looser), without(bag, &[&looser[..], &[Label::CELLS]].concat())];
        self.add_labelled(bag, Label::CELLS, "_ _", cells, Form::Cells);
        self.add(bag, ".Bag", [], Form::Cells);
        self.add(bag, ".::Bag", [], Form::Cells);

        self.add_avoided(any, "#fun ( _ ) ( _ )", [same, same].map(phrase), Form::Lambda);
        let parts = [without(k, &LOOSE[..1]), side(), phrase(k)];
        self.add(any, "#fun ( _ => _ ) ( _ )", parts, Form::Function);
        let parts = [phrase(k), phrase(k), without(same, &LOOSE[..2])];
        self.add_labelled(any, Label::LET, "#let _ = _ #in _", parts, Form::Let);

        let mut looser = [&LOOSE[..], &CONNECTIVES, &[Label::MATCHES]].concat();
        looser.extend(self.builder.grammar.productions.iter().filter_map(boolean_operator));
        for (picture, negated) in [("_ :=K _", false), ("_ :/=K _", true)] {
            let sides = [without(k, &looser), without(k, &looser)];
            self.add_labelled(
                Category::BOOL,
                Label::MATCHES,
                picture,
                sides,
                Form::Matches { negated },
            );
        }
    }

    fn add_dot(&mut self) {
        if !self.meta.is_older {
            return self.add_avoided(Category::K, ".", [], Form::Sequence);
        }
        let rule = self.rule(self.meta.sorts.any, ".", []);
        self.builder.add(Rule { label: Label::UNIT, favour: Favour::Avoid, ..rule }, Form::Unit);
        let grammar = self.builder.grammar;
        self.meta
            .units
            .extend(grammar.lists.iter().map(|list| (Category::of(list.sort), list.nil)));
        for production in &grammar.productions {
            if let Builds::Symbol(unit) = production.builds
                && production.attributes.get("hook").is_some_and(|hook| hook.ends_with(".unit"))
            {
                self.meta.units.insert(Category::of(production.sort), unit);
            }
        }
    }

    /// The productions that join collections of cells, which look just like cells side by side.
    fn cell_concatenations(&self) -> Vec<Label> {
        let Builder { signature, grammar, .. } = self.builder;
        let collection = |&cell: &CellId| match signature[cell].multiplicity {
            Multiplicity::Many(_, collection) => Some(collection),
            _ => None,
        };
        let collections: Vec<SortId> = grammar.cells.iter().filter_map(collection).collect();
        let joins = |production: &Production| match (production.builds, &production.items[..]) {
            (Builds::Symbol(symbol), [Item::NonTerminal(..), Item::NonTerminal(..)]) => {
                collections.contains(&production.sort).then_some(Label::of(symbol))
            }
            _ => None,
        };
        grammar.productions.iter().filter_map(joins).collect()
    }

    fn add_connectives(&mut self) {
        let Sorts { any, same, .. } = self.meta.sorts;
        let k = Category::K;
        for (text, name) in
            [("#Top", "#Top"), ("#True", "#Top"), ("#Bottom", "#Bottom"), ("#False", "#Bottom")]
        {
            self.add_avoided(any, text, [], Form::Connective(name));
        }
        let unary = [
            ("#Not", same),
            ("#Ceil", k),
            ("#Floor", k),
            ("#AG", same),
            ("#wEF", same),
            ("#wAF", same),
        ];
        for (name, argument) in unary {
            self.add(any, &format!("{name} ( _ )"), [phrase(argument)], Form::Connective(name));
        }
        self.add(any, "{ _ #Equals _ }", [k, k].map(phrase), Form::Connective("#Equals"));
        let from = |level: usize| Slot::Phrase(same, [&LOOSE[..], &CONNECTIVES[level..]].concat());
        for (level, name) in ["#And", "#Or", "#Implies"].into_iter().enumerate() {
            let (picture, sides) = (format!("_ {name} _"), [from(level + 1), from(level)]);
            self.add_labelled(any, CONNECTIVES[level], &picture, sides, Form::Connective(name));
        }
        for name in ["#Exists", "#Forall"] {
            let (picture, parts) = (format!("{name} _ . _"), [phrase(k), from(CONNECTIVES.len())]);
            self.add_labelled(any, Label::QUANTIFIER, &picture, parts, Form::Connective(name));
        }
    }

    fn add_cell(&mut self, cell: CellId) {
        let signature = self.builder.signature;
        let name = &signature[cell].name;
        let sort = Category::of(signature[signature[cell].symbol].sort);
        let body = match signature[cell].content {
            CellContent::Leaf(sort) => Category::of(sort),
            CellContent::Children(_) => self.meta.sorts.bag,
        };
        for (inside, left_dots, right_dots) in [
            ("_", false, false),
            ("... _", true, false),
            ("_ ...", false, true),
            ("... _ ...", true, true),
            ("...", false, true),
        ] {
            let form = Form::Cell { cell, left_dots, right_dots };
            self.add(sort, &format!("<{name}> {inside} </{name}>"), [phrase(body)], form);
        }
    }

    /// Each tag is one token, so that a cell can have the name of a keyword.
    fn add_cell_declarations(&mut self) -> Result<(), Diagnostic> {
        let property = format!("({BLANK}{CELL_NAME}{BLANK}={BLANK}{STRING})*");
        let open = self.pattern(&["<", CELL_NAME, &property, ">"].join(BLANK), 0, "a cell")?;
        let close = self.pattern(&["</", CELL_NAME, ">"].join(BLANK), 0, "a closing tag")?;
        let external = self.pattern(&["<", CELL_NAME, "/>"].join(BLANK), 0, "a cell")?;
        let bag = self.meta.sorts.bag;
        self.add(bag, "_ _ _", [open, phrase(Category::K), close], Form::CellDeclaration);
        self.add(bag, "_", [external], Form::CellDeclaration);
        Ok(())
    }
}

/// Whether a bracket is the one that rules have at every sort anyway.
fn is_parentheses(production: &Production) -> bool {
    matches!(
        &production.items[..],
        [Item::Terminal(open), Item::NonTerminal(inner, _), Item::Terminal(close)]
            if open == "(" && close == ")" && *inner == production.sort
    )
}

/// The number of terminals up to the `(` of a production like `name(A, B)`.
fn call_prefix(production: &Production) -> Option<usize> {
    let is = |item: &Item, text: &str| matches!(item, Item::Terminal(own) if own == text);
    let open = production.items.iter().position(|item| is(item, "("))?;
    let (name, rest) = production.items.split_at(open + 1);
    let (close, arguments) = rest.split_last()?;
    let is_word = |item: &Item| matches!(item, Item::Terminal(text) if !text.is_empty());
    let in_place = |(index, item): (usize, &Item)| match index % 2 {
        0 => matches!(item, Item::NonTerminal(..)),
        _ => is(item, ","),
    };
    let is_call = name.iter().all(is_word)
        && is(close, ")")
        && arguments.len() % 2 == 1
        && arguments.iter().enumerate().all(in_place);
    is_call.then_some(open + 1)
}

fn boolean_operator(production: &Production) -> Option<Label> {
    let Builds::Symbol(symbol) = production.builds else { return None };
    let attributes = &production.attributes;
    let is_boolean = attributes.get("hook").is_some_and(|hook| hook.starts_with("BOOL."));
    (is_boolean || attributes.in_group("boolOperation")).then_some(Label::of(symbol))
}
