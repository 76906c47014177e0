//! Turns the drafts into core rules: numbers their variables, and makes each place of sort `K`
//! hold a computation and each other place an item.

use rustc_hash::FxHashMap;

use super::build::{FRESH, LET, THIS_CONFIGURATION, fault, name_of};
use super::check::unbound;
use super::core::{Core, Pattern, Rule, Variable, VariableId};
use super::initializers::initializer;
use super::sort_tests::absorb;
use super::work::{Draft, Role, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::syntax::configuration::COUNTER_CELL;
use crate::term::{Cell, CellContent, CellId, Multiplicity, SortId};

type Lowered<T = Pattern> = Result<T, Diagnostic>;

pub fn run(work: &mut Work) -> Lowered<Core> {
    let [mut steps, mut equations, mut aliases, mut simplifications, mut queries] =
        [const { vec![] }; 5];
    let mut counts = false;
    work.expand(|work, mut draft| {
        let mut lowering = Lowering::new(work);
        let rule = lowering.rule(&mut draft)?;
        counts |= lowering.makes_fresh;
        if draft.attributes.has("alias") || draft.attributes.has("alias-rec") {
            aliases.push(rule.clone());
        }
        match draft.role {
            Role::Step => steps.push(rule),
            Role::Equation | Role::Macro => equations.push(rule),
            Role::Simplification => simplifications.push(rule),
            Role::Query => queries.push(rule),
            Role::Context | Role::ContextAlias => unreachable!("contexts have become rules"),
        }
        Ok(vec![])
    });
    let counter =
        slots(work, "counter", |cell| cell.name == COUNTER_CELL)?.pop().filter(|_| counts);
    Ok(Core {
        top: work.signature[work.layout.top].symbol,
        initializer: initializer(work, work.layout.top),
        variables: std::mem::take(&mut work.variables),
        steps,
        equations,
        aliases,
        simplifications,
        queries,
        counter,
        exit: exit(work)?,
        ghosts: slots(work, "ghost", |cell| cell.attributes.in_group("ghost"))?,
        signature: std::mem::take(&mut work.signature),
    })
}

fn exit(work: &Work) -> Lowered<Option<usize>> {
    let is_exit = |cell: &Cell| cell.attributes.has("exit");
    let holds_integer = |cell: &Cell| {
        cell.multiplicity == Multiplicity::One
            && matches!(cell.content, CellContent::Leaf(sort) if work.signature.is_subsort(SortId::INT, sort))
    };
    if let Some((_, cell)) =
        work.signature.cells().find(|(_, cell)| is_exit(cell) && !holds_integer(cell))
    {
        return Err(Diagnostic::error(cell.span, "an `exit` cell must hold one Int"));
    }
    Ok(slots(work, "exit", is_exit)?.first().copied())
}

/// The state's slots that some cells take.
fn slots(work: &Work, what: &str, is_wanted: impl Fn(&Cell) -> bool) -> Lowered<Vec<usize>> {
    let cells: Vec<CellId> = work.signature.inside(work.layout.top);
    let mut slots = vec![];
    for id in cells.into_iter().filter(|&id| is_wanted(&work.signature[id])) {
        let Some(first) = work.layout.slot(&work.signature, id) else {
            let cell = &work.signature[id];
            let message = format!(
                "the {what} cell <{}> cannot be inside a cell with a multiplicity",
                cell.name
            );
            return Err(Diagnostic::error(cell.span, message));
        };
        slots.extend(first..first + work.signature.slots_in_parent(id).len());
    }
    slots.sort_unstable();
    slots.dedup();
    Ok(slots)
}

struct Lowering<'a> {
    work: &'a mut Work,
    variables: Vec<Variable>,
    names: FxHashMap<String, VariableId>,
    is_left: bool,
    /// Whether a variable of sort `K` was found where only an item can be.
    narrowed: bool,
    makes_fresh: bool,
}

impl<'a> Lowering<'a> {
    fn new(work: &'a mut Work) -> Lowering<'a> {
        let (variables, names) = (vec![], FxHashMap::default());
        Lowering { work, variables, names, is_left: true, narrowed: false, makes_fresh: false }
    }

    fn rule(&mut self, draft: &mut Draft) -> Lowered<Rule> {
        let cells = draft.configuration.take();
        let (left, right) = draft.sides_mut();
        let place = if self.is_computation(left) { SortId::K } else { SortId::KITEM };
        let (left, configuration) = loop {
            let cells = cells.as_ref().map(|cells| self.item(cells)).transpose()?;
            let left = self.at(left, place)?;
            if !std::mem::take(&mut self.narrowed) {
                break (left, cells);
            }
        };
        self.is_left = false;
        let right = self.at(right, place)?;
        let mut conjuncts = vec![];
        draft
            .conditions
            .iter()
            .try_for_each(|condition| self.conjuncts(condition, &mut conjuncts))?;
        let mut rule = Rule {
            label: draft.label.take(),
            span: draft.span,
            origin: draft.origin,
            priority: draft.priority(),
            is_transition: draft.attributes.in_group("transition"),
            variables: std::mem::take(&mut self.variables),
            left,
            configuration,
            condition: None,
            right,
        };
        // A query's solutions show each variable with the sort that was written.
        if draft.role != Role::Query {
            let kept =
                conjuncts.into_iter().filter_map(|it| absorb(&self.work.signature, &mut rule, it));
            conjuncts = kept.collect();
        }
        let and = self.work.hooked("BOOL.and", &[SortId::BOOL; 2], SortId::BOOL)?;
        rule.condition = conjuncts
            .into_iter()
            .rev()
            .reduce(|rest, first| Pattern::Apply(and, vec![first, rest]));
        Ok(rule)
    }

    fn conjuncts(&mut self, condition: &Ast, found: &mut Vec<Pattern>) -> Lowered<()> {
        match &condition.kind {
            AstKind::Apply(symbol, parts)
                if self.work.signature[*symbol].hook() == Some("BOOL.and") =>
            {
                parts.iter().try_for_each(|part| self.conjuncts(part, found))?;
            }
            AstKind::Token(text) if text == "true" => {}
            _ => found.push(self.item(condition)?),
        }
        Ok(())
    }

    fn declare(&mut self, name: &str, sort: SortId) -> VariableId {
        let id = VariableId(self.variables.len() as u32);
        let declared = &self.work.signature[sort];
        let sort = match sort {
            _ if declared.is_parameter => SortId::K,
            _ if declared.name == "Bag" && declared.collection().is_none() => SortId::KITEM,
            sort => sort,
        };
        self.variables.push(Variable { name: name.into(), sort });
        self.names.insert(name.into(), id);
        id
    }

    fn wildcard(&mut self, sort: SortId) -> Pattern {
        let name = self.work.renamed("");
        Pattern::Variable(self.declare(&name, sort))
    }

    fn variable(&mut self, name: &str, term: &Ast) -> Lowered<VariableId> {
        match self.names.get(name) {
            Some(&id) => Ok(id),
            None if self.is_left => Ok(self.declare(name, term.sort)),
            None => Err(unbound(name, term)),
        }
    }

    /// Whether a term's value is a computation, and not an item.
    fn is_computation(&self, term: &Ast) -> bool {
        match &term.kind {
            AstKind::Sequence(_) => true,
            AstKind::Variable(name) => match self.names.get(name) {
                Some(id) => self.variables[id.0 as usize].sort == SortId::K,
                None if name == THIS_CONFIGURATION => false,
                None => term.sort == SortId::K || self.work.signature[term.sort].is_parameter,
            },
            AstKind::Apply(symbol, parts)
                if self.work.signature[*symbol].hook() == Some("KEQUAL.ite") =>
            {
                parts[1..].iter().any(|branch| self.is_computation(branch))
            }
            AstKind::Apply(symbol, _) => self.work.signature[*symbol].sort == SortId::K,
            AstKind::As(..) | AstKind::Connective("#And", _) => {
                term.children().into_iter().all(|part| self.is_computation(part))
            }
            AstKind::Connective(LET, parts) => self.is_computation(&parts[2]),
            AstKind::Connective(..) => term.sort == SortId::K,
            AstKind::Project(inner) => term.sort == SortId::K && self.is_computation(inner),
            _ => false,
        }
    }

    fn at(&mut self, term: &Ast, place: SortId) -> Lowered {
        if place == SortId::K { self.computation(term) } else { self.item(term) }
    }

    fn computation(&mut self, term: &Ast) -> Lowered {
        fn flatten<'t>(term: &'t Ast, parts: &mut Vec<&'t Ast>) {
            match &term.kind {
                AstKind::Sequence(items) => items.iter().for_each(|item| flatten(item, parts)),
                _ => parts.push(term),
            }
        }
        let mut parts = vec![];
        flatten(term, &mut parts);
        // Each part, with whether it is a computation. Only the last can be matched as one.
        let mut lowered = vec![];
        for (index, part) in parts.iter().enumerate() {
            let is_whole = self.is_computation(part) && (!self.is_left || index + 1 == parts.len());
            lowered.push((
                if is_whole { self.plain(part, SortId::K)? } else { self.item(part)? },
                is_whole,
            ));
        }
        let join = |items: Vec<Pattern>, rest: Option<Pattern>| match rest {
            Some(rest) if items.is_empty() => rest,
            rest => Pattern::Sequence(items.into_iter().rev().collect(), rest.map(Box::new)),
        };
        let (mut items, mut rest) = (vec![], None);
        for (pattern, is_whole) in lowered.into_iter().rev() {
            if !is_whole {
                items.push(pattern);
            } else if items.is_empty() && rest.is_none() {
                rest = Some(pattern);
            } else {
                let tail = join(std::mem::take(&mut items), rest);
                rest = Some(Pattern::Append(Box::new(pattern), Box::new(tail)));
            }
        }
        Ok(join(items, rest))
    }

    fn item(&mut self, term: &Ast) -> Lowered {
        match &term.kind {
            _ if !self.is_computation(term) => self.plain(term, SortId::KITEM),
            AstKind::Sequence(items) if items.len() == 1 => self.item(&items[0]),
            AstKind::Variable(name) if self.is_left => {
                let id = self.variable(name, term)?;
                self.variables[id.0 as usize].sort = SortId::KITEM;
                self.narrowed = true;
                Ok(Pattern::Variable(id))
            }
            AstKind::As(..) | AstKind::Connective(..) => self.plain(term, SortId::KITEM),
            AstKind::Sequence(_) if self.is_left => {
                fault(term, "only one item can be matched here")
            }
            _ => {
                let projection = self.work.projection(SortId::K, SortId::KITEM, term.span)?;
                Ok(Pattern::Apply(projection, vec![self.computation(term)?]))
            }
        }
    }

    /// A term that is no sequence. Those that pass on a subterm's value give it for this place.
    fn plain(&mut self, term: &Ast, place: SortId) -> Lowered {
        match &term.kind {
            AstKind::Variable(name) if name == THIS_CONFIGURATION && !self.is_left => {
                Ok(Pattern::Configuration)
            }
            AstKind::Variable(name) => Ok(Pattern::Variable(self.variable(name, term)?)),
            AstKind::Token(text) => Ok(Pattern::Token(term.sort, text.clone())),
            AstKind::Apply(id, arguments) => match self.work.signature[*id].hook() {
                Some("KEQUAL.ite") => {
                    let condition = self.item(&arguments[0])?;
                    let [yes, no] =
                        [self.at(&arguments[1], place)?, self.at(&arguments[2], place)?];
                    Ok(Pattern::If(Box::new([condition, yes, no])))
                }
                Some("KREFLECTION.configuration") if place == SortId::K => {
                    Ok(Pattern::Sequence(vec![Pattern::Configuration], None))
                }
                _ => {
                    let places = self.work.signature[*id].arguments.clone();
                    let lowered =
                        arguments.iter().zip(places).map(|(it, place)| self.at(it, place));
                    Ok(Pattern::Apply(*id, lowered.collect::<Lowered<_>>()?))
                }
            },
            AstKind::As(..) | AstKind::Connective("#And", _) if self.is_left => {
                let parts: Lowered<Vec<_>> =
                    term.children().into_iter().map(|it| self.at(it, place)).collect();
                let both = parts?
                    .into_iter()
                    .reduce(|first, second| Pattern::Both(Box::new(first), Box::new(second)));
                Ok(both.unwrap_or_else(|| self.wildcard(place)))
            }
            AstKind::Project(inner) => self.projection(inner, term.sort, place),
            AstKind::IsSort(sort, inner) if !self.is_left => {
                Ok(Pattern::IsSort(*sort, Box::new(self.item(inner)?)))
            }
            AstKind::Connective(name, parts) => self.connective(term, name, parts, place),
            _ => fault(
                term,
                if self.is_left { "this cannot be matched" } else { "this can only be matched" },
            ),
        }
    }

    fn projection(&mut self, inner: &Ast, sort: SortId, place: SortId) -> Lowered {
        let from = if self.is_computation(inner) { SortId::K } else { SortId::KITEM };
        let is_wider = self.work.signature.is_subsort(inner.sort, sort) && from != SortId::K;
        if is_wider || sort == SortId::K {
            self.at(inner, place)
        } else if self.is_left {
            Ok(Pattern::Both(Box::new(self.item(inner)?), Box::new(self.wildcard(sort))))
        } else {
            Ok(Pattern::Apply(
                self.work.projection(from, sort, inner.span)?,
                vec![self.at(inner, from)?],
            ))
        }
    }

    fn connective(&mut self, term: &Ast, name: &str, parts: &[Ast], place: SortId) -> Lowered {
        match (name, parts) {
            ("#Top", _) if self.is_left => Ok(self.wildcard(place)),
            (LET, _) if self.is_left => fault(term, "`#let` and `#fun` cannot be matched"),
            (LET, [variable, value, body]) => {
                let sort = if self.is_computation(variable) { SortId::K } else { variable.sort };
                let value = self.at(value, sort)?;
                let id = self.declare(name_of(variable).unwrap_or_default(), sort);
                Ok(Pattern::Let(id, Box::new(value), Box::new(self.at(body, place)?)))
            }
            (FRESH, _) => {
                self.makes_fresh = true;
                Ok(Pattern::Fresh)
            }
            // It has no value, like a function that has no equation.
            ("#Bottom", _) if !self.is_left => {
                Ok(Pattern::Apply(self.work.add_function(name, &[], place, term.span)?, vec![]))
            }
            _ => fault(
                term,
                format!("`{name}` here needs symbolic execution, which karst does not do"),
            ),
        }
    }
}
