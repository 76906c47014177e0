//! The one reading that the inferred sorts, overloads, `prefer` and `avoid` leave.

use std::cmp::Reverse;

use super::inference::Model;
use super::readings::{Readings, Shape, Term, TermId, leads_to_head};
use super::syntax::Form;
use super::{Sentence, literals};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind, Body};
use crate::syntax::parser::choose::{keep_best, keep_favoured, least_overload};
use crate::syntax::parser::errors::either;
use crate::syntax::parser::order::{Category, members};
use crate::syntax::parser::table::{Rule, Slot};
use crate::term::{SortId, SymbolId, SymbolKind};

/// A set of models, one bit each.
type Models = u128;

/// A boxed error keeps the frames of the recursion small.
type Built<T> = Result<T, Box<Diagnostic>>;

pub(super) fn body(
    sentence: Sentence,
    readings: &Readings,
    models: &[Model],
) -> Result<Body, Diagnostic> {
    let valid = validity(sentence, readings, models);
    let alive = valid[readings.root];
    let mut assembler = Assembler { sentence, readings, models, valid, alive };
    if models.len() > 1 {
        assembler.narrow();
    }
    let root = assembler.candidates(readings.root);
    let [root] = root[..] else { return Err(readings.ambiguity(sentence, &root)) };
    let root = &readings.terms[root];
    let mut parts = assembler.arguments(root).map_err(|error| *error)?;
    assembler.check_unique()?;
    let mut clause = |is_there: bool| if is_there { parts.pop() } else { None };
    let ensures = clause(matches!(root.shape, Shape::Form(Form::Content { ensures: true, .. })));
    let requires = clause(matches!(root.shape, Shape::Form(Form::Content { requires: true, .. })));
    Ok(Body { term: parts.remove(0), requires, ensures })
}

/// For each term, the models in which it has a reading.
fn validity(sentence: Sentence, readings: &Readings, models: &[Model]) -> Vec<Models> {
    let order = &sentence.language.table.order;
    let mut valid: Vec<Models> = Vec::with_capacity(readings.terms.len());
    for term in &readings.terms {
        let children = term.children.iter().map(|&child| valid[child]);
        let all = Models::MAX >> (Models::BITS as usize - models.len());
        let own = match term.shape {
            Shape::Either => children.fold(0, |union, child| union | child),
            Shape::Form(_) => children.fold(all, |common, child| common & child),
            Shape::Variable { index, exact } => {
                let fits =
                    |sort| sort == term.expected || (!exact && order.holds(sort, term.expected));
                let fitting = models.iter().enumerate().filter(|(_, model)| fits(model[index]));
                fitting.map(|(bit, _)| 1 << bit).sum()
            }
        };
        valid.push(own);
    }
    valid
}

struct Assembler<'a> {
    sentence: Sentence<'a>,
    readings: &'a Readings,
    models: &'a [Model],
    valid: Vec<Models>,
    /// The models that the choices so far have left.
    alive: Models,
}

impl<'a> Assembler<'a> {
    fn term(&self, id: TermId) -> &'a Term {
        &self.readings.terms[id]
    }

    fn rule(&self, id: TermId) -> &'a Rule {
        self.sentence.language.table.rule(self.term(id).phrase.rule)
    }

    fn span(&self, term: &Term) -> Span {
        self.sentence.span(term.phrase.start, term.phrase.end)
    }

    fn sort(&self, category: Category) -> SortId {
        self.sentence.meta.sorts.sort(self.sentence.signature, category)
    }

    /// The readings of a term that nothing rules out.
    fn candidates(&self, id: TermId) -> Vec<TermId> {
        if self.term(id).shape != Shape::Either {
            return vec![id];
        }
        let mut left = self.term(id).children.clone();
        left.retain(|&child| self.valid[child] & self.alive != 0);
        if left.len() == 1 {
            return left;
        }
        keep_favoured(self.sentence.signature, &mut left, |&child| self.rule(child));
        if left.len() > 1
            && left.iter().all(|&it| self.term(it).phrase == self.term(left[0]).phrase)
        {
            keep_favoured(self.sentence.signature, &mut left, |&child| self.rule(self.head(child)));
        }
        // Connectives and `#as` bind more loosely than the user's operators, and cells side by side
        // are not the concatenation of their collection.
        keep_best(&mut left, |&child| {
            matches!(
                self.term(child).shape,
                Shape::Form(Form::Connective(_) | Form::As | Form::Cells)
            ) && self.rule(child).is_open()
                && self.is_about_cells(child)
        });
        let all = left.clone();
        keep_best(&mut left, |&one| !all.iter().any(|&other| self.borrows_parentheses(one, other)));
        if left.len() > 1 {
            keep_best(&mut left, |&one| Reverse(self.empty_texts(one)));
        }
        left
    }

    /// How many productions with no text a reading has, down to the arguments of its arguments.
    fn empty_texts(&self, id: TermId) -> usize {
        let arguments = &self.term(id).children;
        let near = arguments.iter().chain(arguments.iter().flat_map(|&it| &self.term(it).children));
        near.map(|&it| self.term(it).phrase).filter(|phrase| phrase.start == phrase.end).count()
    }

    /// Whether a reading brackets an argument with what are another reading's own terminals.
    fn borrows_parentheses(&self, reading: TermId, other: TermId) -> bool {
        let arguments = |id| self.term(id).children.iter().map(|&child| self.term(child));
        let is_terminal =
            |at| arguments(other).all(|it| !(it.phrase.start..it.phrase.end).contains(&at));
        arguments(reading)
            .any(|it| it.shape == Shape::Form(Form::Bracket) && is_terminal(it.phrase.start))
    }

    fn is_about_cells(&self, id: TermId) -> bool {
        let term = self.term(id);
        let is_cell =
            |&child: &TermId| matches!(self.term(child).shape, Shape::Form(Form::Cell { .. }));
        term.shape != Shape::Form(Form::Cells) || term.children.iter().any(is_cell)
    }

    fn head(&self, mut id: TermId) -> TermId {
        loop {
            id = match self.term(id).shape {
                Shape::Form(form) if leads_to_head(form) => self.term(id).children[0],
                Shape::Either => {
                    self.candidates(id).first().copied().unwrap_or(self.term(id).children[0])
                }
                _ => return id,
            };
        }
    }

    /// Drops the models that only the disfavoured readings have.
    fn narrow(&mut self) {
        let mut pending = vec![self.readings.root];
        while let Some(id) = pending.pop() {
            let candidates = self.candidates(id);
            self.alive &= candidates.iter().fold(0, |union, &one| union | self.valid[one]);
            if let [only] = candidates[..] {
                pending.extend(self.term(only).children.iter().rev());
            }
        }
    }

    fn inferred(&self, variable: usize) -> impl Iterator<Item = Category> {
        let alive = self.models.iter().enumerate().filter(|(bit, _)| self.alive >> bit & 1 == 1);
        alive.map(move |(_, model)| model[variable])
    }

    fn check_unique(&self) -> Result<(), Diagnostic> {
        if self.alive.count_ones() == 1 {
            return Ok(());
        }
        for term in &self.readings.terms {
            let Shape::Variable { index, .. } = term.shape else { continue };
            let mut sorts: Vec<_> = self.inferred(index).collect();
            sorts.sort_unstable();
            sorts.dedup();
            if sorts.len() > 1 {
                let name = |sort: &Category| self.sentence.language.names[sort.index()].clone();
                let names: Vec<_> = sorts.iter().map(name).collect();
                let variable = self.sentence.token(term.phrase.start);
                let message = format!("the sort of `{variable}` is ambiguous: {}", either(&names));
                let fix = format!("say which with a cast, as in `{variable}:{}`", names[0]);
                return Err(Diagnostic::error(self.span(term), message).with_note(fix));
            }
        }
        Ok(())
    }

    /// A term at its own sort: a lone element is not yet a list.
    fn build(&self, id: TermId) -> Built<Ast> {
        let term = self.term(id);
        match term.shape {
            Shape::Either => self.choose(id),
            Shape::Variable { index, .. } => Ok(self.variable(term, index)),
            Shape::Form(form) => self.arguments(term).and_then(|all| self.node(term, form, all)),
        }
    }

    #[inline(never)]
    fn variable(&self, term: &Term, index: usize) -> Ast {
        let sort = self.sort(self.inferred(index).next().unwrap_or(term.expected));
        let kind = AstKind::Variable(self.readings.variables[index].clone());
        Ast { kind, sort, span: self.span(term) }
    }

    /// Readings that differ only in brackets or casts are one.
    #[inline(never)]
    fn choose(&self, id: TermId) -> Built<Ast> {
        let mut candidates = self.candidates(id);
        let first = self.build(candidates[0]);
        for index in 1..candidates.len() {
            let other = candidates[index];
            if !first
                .as_ref()
                .is_ok_and(|it| self.build(other).is_ok_and(|other| alike(it, &other)))
            {
                candidates.swap(1, index);
                return Err(self.readings.ambiguity(self.sentence, &candidates).into());
            }
        }
        first
    }

    fn arguments(&self, term: &Term) -> Built<Vec<Ast>> {
        let mut arguments = Vec::with_capacity(term.children.len());
        for &child in &term.children {
            arguments.push(self.build(child)?);
        }
        Ok(arguments)
    }

    /// Brings each argument to the sort of its place, and gives the sort of the whole.
    fn settle(&self, term: &Term, arguments: Vec<Ast>) -> (Vec<Ast>, SortId) {
        let slots = &self.sentence.language.table.rule(term.phrase.rule).slots;
        let is_inherited: Vec<bool> = (slots.iter())
            .filter_map(|slot| match slot {
                Slot::Phrase(category, _) => Some(*category == self.sentence.meta.sorts.same),
                Slot::Token(_) => None,
            })
            .collect();
        let inheriting =
            arguments.iter().zip(&is_inherited).filter(|(_, is_inherited)| **is_inherited);
        let sorts: Vec<_> = inheriting.map(|(argument, _)| argument.sort).collect();
        let sort = term.sort.map_or_else(|| self.join(&sorts, term.expected), |own| self.sort(own));
        let is_call = matches!(*self.sentence.language.action(term.phrase.rule), Form::Apply(symbol)
            if self.sentence.signature[symbol].kind == SymbolKind::Function);
        let is_list = |place| self.sentence.meta.sorts.lists.iter().any(|list| list.sort == place);
        let settled = arguments.into_iter().zip(&term.children).zip(is_inherited);
        let settled = settled.map(|((ast, &child), is_inherited)| {
            let place = if is_inherited { sort } else { self.sort(self.term(child).expected) };
            // As in K, a function on a wider sort is given the element itself. One that recurses
            // on the elements of a list would otherwise never end.
            if is_call && !is_list(place) { ast } else { self.listed(ast, place) }
        });
        (settled.collect(), sort)
    }

    /// The least sort that fits a place and is above all of some sorts.
    fn join(&self, sorts: &[SortId], expected: Category) -> SortId {
        let Sentence { signature, language, meta, .. } = self.sentence;
        let (order, place) = (&language.table.order, self.sort(expected));
        let Some(&first) = sorts.first() else { return place };
        if sorts.iter().all(|&sort| sort == first) {
            return first;
        }
        let needs_lists = !sorts.iter().all(|&sort| signature.is_subsort(sort, place));
        let is_above = |upper: &Category| {
            let holds = |&sort: &SortId| {
                order.holds(Category::of(sort), *upper)
                    && (needs_lists || signature.is_subsort(sort, self.sort(*upper)))
            };
            sorts.iter().all(holds) && meta.sorts.inferable.contains(upper.index())
        };
        match order.least(members(order.below(expected)).filter(is_above)) {
            Some(least) => self.sort(least),
            None if place == SortId::K && !sorts.contains(&SortId::K) => SortId::KITEM,
            None => place,
        }
    }

    /// Makes a lone element a list, if its place needs one.
    fn listed(&self, element: Ast, place: SortId) -> Ast {
        let Sentence { signature, language, meta, .. } = self.sentence;
        if signature.is_subsort(element.sort, place) {
            return element;
        }
        let order = &language.table.order;
        let holds = |lower, upper| order.holds(Category::of(lower), Category::of(upper));
        let mut lists: Vec<_> = meta.sorts.lists.iter().collect();
        lists.retain(|list| holds(element.sort, list.element) && holds(list.sort, place));
        lists.retain(|list| !holds(list.sort, element.sort));
        keep_best(&mut lists, |list| signature.is_subsort(list.sort, place));
        let least = order.least(lists.iter().map(|list| Category::of(list.sort)));
        let wanted = least.unwrap_or(Category::of(place));
        keep_best(&mut lists, |list| Category::of(list.sort) == wanted);
        let Some(list) = lists.first() else { return element };
        let span = element.span;
        let arguments = vec![self.listed(element, list.element), self.constant(list.nil, span)];
        self.listed(
            Ast { kind: AstKind::Apply(list.cons, arguments), sort: list.sort, span },
            place,
        )
    }

    fn constant(&self, symbol: SymbolId, span: Span) -> Ast {
        let signature = self.sentence.signature;
        let symbol = least_overload(signature, symbol);
        Ast { kind: AstKind::Apply(symbol, vec![]), sort: signature[symbol].sort, span }
    }

    #[inline(never)]
    fn node(&self, term: &Term, form: Form, arguments: Vec<Ast>) -> Built<Ast> {
        let span = self.span(term);
        let text = self.sentence.sources.text(span);
        let (mut arguments, sort) = self.settle(term, arguments);
        let ast = |kind| Ast { kind, sort, span };
        let mut take =
            |index| Box::new(std::mem::replace(&mut arguments[index], ast(AstKind::Cells(vec![]))));
        Ok(ast(match form {
            Form::Apply(symbol) if term.children.is_empty() && term.sort.is_some() => {
                return Ok(self.constant(symbol, span));
            }
            Form::Apply(symbol) => AstKind::Apply(symbol, arguments),
            Form::Token(_) => AstKind::Token(text.into()),
            Form::TokenLiteral => AstKind::Token(literals::token(text).unwrap_or_default().0),
            Form::OuterCast | Form::Project => AstKind::Project(take(0)),
            Form::IsSort(tested) => AstKind::IsSort(self.sort(tested), take(0)),
            Form::Rewrite => AstKind::Rewrite(take(0), take(1)),
            Form::As => AstKind::As(take(0), take(1)),
            Form::Lambda => AstKind::Lambda(take(0), take(1)),
            Form::Function | Form::Let => {
                let (result, argument) = if form == Form::Let { (2, 1) } else { (1, 2) };
                // The pattern and the argument share a sort, so either may be a list's lone element.
                let (pattern, argument) = (take(0), take(argument));
                let pattern = Box::new(self.listed(*pattern, argument.sort));
                let argument = Box::new(self.listed(*argument, pattern.sort));
                let body = AstKind::Rewrite(pattern, take(result));
                AstKind::Lambda(Box::new(ast(body)), argument)
            }
            Form::Matches { negated } => AstKind::Matches(negated, take(0), take(1)),
            Form::Connective(name) => AstKind::Connective(name, arguments),
            Form::WithConfiguration => AstKind::WithConfiguration(take(0), take(1)),
            Form::Sequence => AstKind::Sequence(flatten(form, arguments)),
            Form::Cells => AstKind::Cells(flatten(form, arguments)),
            Form::Unit => match self.sentence.meta.units.get(&term.expected) {
                Some(&unit) => return Ok(self.constant(unit, span)),
                None if term.sort == Some(Category::K) => AstKind::Sequence(vec![]),
                None => AstKind::Cells(vec![]),
            },
            Form::Cell { cell, left_dots, right_dots } => {
                let body = arguments.pop().unwrap_or(ast(AstKind::Cells(vec![])));
                AstKind::Cell { cell, left_dots, body: Box::new(body), right_dots }
            }
            Form::CellDeclaration => self.declaration(term, arguments.pop())?,
            _ => return Ok(*take(0)),
        }))
    }

    /// A cell's sort is that of its initial content as written, so a cast there is kept.
    fn declaration(&self, term: &Term, body: Option<Ast>) -> Built<AstKind> {
        let tag = |index| {
            let span = self.sentence.span(index, index + 1);
            literals::tag(self.sentence.token(index))
                .map(|(name, attributes)| (name, attributes, span))
                .ok_or_else(|| Diagnostic::error(span, "an escape in this tag is malformed"))
        };
        let (name, attributes, open) = tag(term.phrase.start)?;
        let (closing, _, close) = tag(term.phrase.end - 1)?;
        if closing != name {
            let error = Diagnostic::error(close, format!("`<{name}>` is closed by `</{closing}>`"));
            return Err(error.with_label(open, "it is opened here").into());
        }
        let body = body.map(|body| {
            let written = self.term(self.head(term.children[0])).sort.map(|sort| self.sort(sort));
            match written.filter(|&sort| sort != body.sort) {
                Some(sort) => Ast { span: body.span, kind: AstKind::Project(Box::new(body)), sort },
                None => body,
            }
        });
        Ok(AstKind::CellDeclaration { name: name.into(), attributes, body: body.map(Box::new) })
    }
}

/// The items of nested sequences, or of nested cells side by side.
fn flatten(form: Form, arguments: Vec<Ast>) -> Vec<Ast> {
    let mut flat = vec![];
    for argument in arguments {
        match (form, argument.kind) {
            (Form::Sequence, AstKind::Sequence(items)) | (Form::Cells, AstKind::Cells(items)) => {
                flat.extend(items);
            }
            (_, kind) => flat.push(Ast { kind, ..argument }),
        }
    }
    flat
}

/// Whether two terms are equal but for their spans.
fn alike(first: &Ast, second: &Ast) -> bool {
    let [mut first, mut second] = [first.clone(), second.clone()];
    let mut pending = vec![&mut first, &mut second];
    while let Some(ast) = pending.pop() {
        ast.span = Span::NOWHERE;
        pending.extend(ast.children_mut());
    }
    first == second
}
