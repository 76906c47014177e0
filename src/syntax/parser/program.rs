//! The grammar of programs.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::builder::{Builder, Language, Side, favour, phrase};
use super::chart::Chart;
use super::errors::Attempt;
use super::lexical::Lexical;
use super::order::Category;
use super::program_tree::build_tree;
use super::stream::Stream;
use super::table::{Favour, Label, Rule, Slot};
use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::grammar::{Builds, Grammar, Production, UserList};
use crate::syntax::tree::Tree;
use crate::term::{Signature, SortId, SymbolId};

/// What a rule of a program's grammar builds.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Apply(SymbolId),
    Token(SortId),
    Bracket,
    /// A list's elements, side by side.
    Elements,
    /// A list, from its elements if it has any.
    List {
        cons: SymbolId,
        nil: SymbolId,
    },
}

/// Parses programs in one module's syntax.
pub struct ProgramParser {
    pub(super) language: Language<Action>,
    stream: Stream,
}

impl ProgramParser {
    /// Prepares a module's syntax. It fails if a token or a lexical option is malformed.
    pub fn new(
        signature: &Signature,
        grammar: &Grammar,
        lexical: &Lexical,
    ) -> Result<ProgramParser, Diagnostic> {
        let mut builder = Builder::new(signature, grammar);
        // A lone element would otherwise be ambiguous wherever any sort may stand.
        let lists: FxHashSet<SortId> = grammar.lists.iter().map(|list| list.sort).collect();
        let items = builder.items.iter().filter(|sort| !lists.contains(sort));
        builder.subsorts.extend(items.map(|&sort| (Category::of(sort), Category::KITEM)));
        builder.add_tokens(Action::Token)?;
        let listed: FxHashSet<SymbolId> = grammar.lists.iter().map(|list| list.nil).collect();
        for production in &grammar.productions {
            match production.builds {
                Builds::Symbol(symbol) if listed.contains(&symbol) => {}
                Builds::Symbol(symbol) => match grammar.lists.iter().find(|it| it.cons == symbol) {
                    Some(list) => add_list(&mut builder, list, production),
                    None => add_production(&mut builder, production, Action::Apply(symbol))?,
                },
                Builds::Bracket(_) => add_production(&mut builder, production, Action::Bracket)?,
                Builds::Subsort | Builds::Token => {}
            }
        }
        let stream = Stream::new(lexical, &mut builder.vocabulary)?;
        Ok(ProgramParser { language: builder.finish(grammar.layout.as_deref())?, stream })
    }

    /// Parses a text at a sort. Included files are added to `sources`.
    ///
    /// Where `prefer` and `avoid` leave several readings, a `prefer` production that ends in an
    /// argument reaches as far right as it can.
    pub fn parse(
        &self,
        signature: &Signature,
        sources: &mut Sources,
        span: Span,
        sort: SortId,
        include_folders: &[PathBuf],
    ) -> Result<Tree, Diagnostic> {
        let language = &self.language;
        let tokens = &self.stream.tokens(&language.scanner, sources, span, include_folders)?;
        let start = Category::of(sort).0;
        let chart = Chart::parse(&language.table, tokens, start).map_err(|failure| {
            let attempt = Attempt { language, sources, span, tokens, start, subject: "program" };
            attempt.explain(failure, |_| true)
        })?;
        build_tree(language, signature, sources, &chart, span)
    }
}

/// A parametric production has an instance for each sort, which stands only at that very sort.
fn add_production(
    builder: &mut Builder<Action>,
    production: &Production,
    action: Action,
) -> Result<(), Diagnostic> {
    let exact = production.parameters.contains(&production.sort);
    let mut sorts = vec![production.sort];
    if exact {
        sorts = [SortId::K, SortId::KITEM].iter().chain(&builder.items).copied().collect();
    }
    for instance in sorts {
        let category = |sort| match production.parameters.contains(&sort) {
            true if sort == production.sort => Category::of(instance),
            true => Category::K,
            false => Category::of(sort),
        };
        let rule = builder.rule(production, category, &[])?;
        builder.add(Rule { exact, ..rule }, action);
    }
    Ok(())
}

/// Programs leave out a list's terminator. Its elements are gathered from the left, which is
/// linear whatever follows the list.
fn add_list(builder: &mut Builder<Action>, list: &UserList, cons: &Production) {
    let name = builder.names[list.element.index()].clone();
    let elements = builder.category(&name);
    let element = Slot::Phrase(Category::of(list.element), builder.banned(list.cons, Side::Left));
    let mut longer = vec![phrase(elements)];
    longer.extend((!list.separator.is_empty()).then(|| builder.terminal(&list.separator)));
    longer.push(element.clone());
    for slots in [vec![element], longer] {
        builder.add(Rule { span: cons.span, ..Rule::new(elements, slots) }, Action::Elements);
    }
    let action = Action::List { cons: list.cons, nil: list.nil };
    let whole = |symbol, slots, favour| {
        let rule = Rule::new(Category::of(list.sort), slots);
        Rule { label: Label::of(symbol), favour, span: cons.span, ..rule }
    };
    builder.add(whole(list.cons, vec![phrase(elements)], favour(cons)), action);
    if !list.non_empty {
        builder.add(whole(list.nil, vec![], Favour::Neutral), action);
    }
}
