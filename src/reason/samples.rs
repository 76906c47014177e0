//! Small values to try for variables. They are random, but the same in every run.

use fastrand::Rng;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::form::{Form, Head};
use super::oracle::{Absence, Assignment, Oracle};
use super::theory::Theory;
use crate::source::Span;
use crate::syntax::grammar::Builds;
use crate::term::{Item, SortId, SymbolId, SymbolKind};

/// The height of a symbol of which no value can be made.
const NONE: u32 = u32::MAX;
/// A search ends after this many evaluations that gave no answer.
const MOST_UNKNOWN: usize = 4;

struct Sampler<'a> {
    theory: &'a Theory<'a>,
    random: Rng,
    /// Some tokens or builtin values of each sort that has any, the simplest first.
    literals: FxHashMap<SortId, Vec<String>>,
    /// For each symbol, the least height of a value with that head.
    heights: Vec<u32>,
    /// For each sort, the heads of which values can be made, the lowest first.
    heads: FxHashMap<SortId, Vec<SymbolId>>,
    /// The constants of the rules in question, and the values that were just chosen.
    hints: Vec<(SortId, Form)>,
}

/// The oracle, with a source of values to ask it about.
pub struct Tester<'a> {
    pub theory: &'a Theory<'a>,
    pub oracle: Oracle<'a>,
    sampler: Sampler<'a>,
}

impl<'a> Tester<'a> {
    pub fn new(theory: &'a Theory<'a>) -> Tester<'a> {
        Tester { theory, oracle: Oracle::new(theory), sampler: Sampler::new(theory) }
    }

    /// Gives values to the variables of `open`, small ones first, until `test` finds something.
    /// The constants in `context`, and their neighbours, are likely choices.
    pub fn search<'f, T>(
        &mut self,
        open: &Form,
        context: impl IntoIterator<Item = &'f Form>,
        attempts: u32,
        mut test: impl FnMut(&mut Oracle<'a>, &mut Assignment) -> Result<Option<T>, Absence>,
    ) -> Option<T> {
        let Tester { oracle, sampler, .. } = self;
        sampler.start(context);
        let (constants, mut unknown) = (sampler.hints.len(), 0);
        let attempts = if open.variables().next().is_some() { attempts } else { 1 };
        'attempts: for attempt in 0..attempts {
            sampler.hints.truncate(constants);
            let mut assignment = Assignment::default();
            for (name, sort) in open.variables() {
                if assignment.contains_key(&name) {
                    continue;
                }
                let form = sampler.sample(sort, attempt.div_ceil(12).min(3))?;
                let Ok(value) = oracle.evaluate(&form, &mut assignment) else { continue 'attempts };
                sampler.hints.push((self.theory.signature.sort_of(&value), form));
                assignment.insert(name, value);
            }
            match test(oracle, &mut assignment) {
                Ok(Some(found)) => return Some(found),
                Err(Absence::Unknown) if unknown == MOST_UNKNOWN => return None,
                Err(Absence::Unknown) => unknown += 1,
                Ok(None) | Err(Absence::Undefined) => {}
            }
        }
        None
    }

    /// Whether a form holds only constructors that a user could have written.
    pub fn can_make(&self, form: &Form) -> bool {
        let mut symbols = form.parts.iter().flat_map(Form::all).filter_map(|it| it.head.symbol());
        symbols.all(|it| self.theory.is_function(it) || self.sampler.heights[it.index()] != NONE)
    }
}

fn literals(theory: &Theory) -> FxHashMap<SortId, Vec<String>> {
    let builtin: [(SortId, &[&str]); 6] = [
        (SortId::INT, &["0", "1", "-1", "2", "3", "-2"]),
        (SortId::BOOL, &["false", "true"]),
        (SortId::STRING, &["\"\"", "\"a\"", "\"b\"", "\"ab\""]),
        (SortId::BYTES, &["b\"\"", "b\"a\"", "b\"ab\""]),
        (SortId::FLOAT, &["0.0", "1.0", "-1.0", "0.5"]),
        (SortId::ID, &["x", "y", "z"]),
    ];
    let words = |texts: &[&str]| Vec::from_iter(texts.iter().map(|it| it.to_string()));
    let mut all = FxHashMap::from_iter(builtin.map(|(sort, texts)| (sort, words(texts))));
    let productions = theory.subject.grammars.iter().flat_map(|grammar| &grammar.productions);
    for token in productions.filter(|it| it.builds == Builds::Token && it.sort > SortId::LIST) {
        let texts = match &token.items[..] {
            [Item::Terminal(text)] => vec![text.clone()],
            _ => words(&["x", "y", "z"]),
        };
        all.entry(token.sort).or_default().extend(texts);
    }
    all.retain(|&sort, _| {
        let is_visible = theory.subject.grammars.iter().any(|it| it.sorts.contains(&sort));
        (is_visible || sort <= SortId::BOOL) && !theory.signature[sort].name.starts_with('#')
    });
    all
}

impl<'a> Sampler<'a> {
    fn new(theory: &'a Theory<'a>) -> Sampler<'a> {
        let (signature, literals) = (theory.signature, literals(theory));
        let mut heights = vec![NONE; signature.symbols().len()];
        let mut of_sort = vec![NONE; signature.sorts().len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (id, symbol) in signature.symbols() {
                let is_written = symbol.span != Span::NOWHERE || symbol.sort == SortId::K;
                let height = match symbol.kind {
                    SymbolKind::Value if literals.contains_key(&symbol.sort) => 0,
                    SymbolKind::Value if theory.join(symbol.sort, []).is_some() => 0,
                    SymbolKind::Value | SymbolKind::Function | SymbolKind::Fragment(_) => NONE,
                    _ if !is_written || theory.is_macro(id) => NONE,
                    _ if symbol.attributes.has("bracket") => NONE,
                    _ if signature[symbol.sort].is_parameter => NONE,
                    _ => (symbol.arguments.iter())
                        .map(|sort| of_sort[sort.index()].saturating_add(1))
                        .fold(0, u32::max),
                };
                heights[id.index()] = height;
                if height < of_sort[symbol.sort.index()] {
                    has_changed = true;
                    for (upper, _) in signature.sorts() {
                        if signature.is_subsort(symbol.sort, upper) {
                            of_sort[upper.index()] = height.min(of_sort[upper.index()]);
                        }
                    }
                }
            }
        }
        let (random, heads) = (Rng::with_seed(0), FxHashMap::default());
        Sampler { theory, random, literals, heights, heads, hints: vec![] }
    }

    fn start<'f>(&mut self, context: impl IntoIterator<Item = &'f Form>) {
        self.random.seed(0);
        self.hints.clear();
        for form in context.into_iter().flat_map(Form::all) {
            match &form.head {
                Head::Literal(SortId::INT, text) => {
                    let near = text.parse::<BigInt>().into_iter().flat_map(|it| [&it - 1, &it + 1]);
                    let near = near.map(|it: BigInt| Head::integer(it).of([]));
                    self.hints.extend(near.chain([form.clone()]).map(|it| (SortId::INT, it)));
                }
                Head::Literal(sort, _) => self.hints.push((*sort, form.clone())),
                &Head::Apply(symbol) if self.heights[symbol.index()] == 0 => {
                    self.hints.push((self.theory.signature[symbol].sort, form.clone()));
                }
                _ => {}
            }
        }
    }

    /// A value of a sort. At size 0 it is the simplest.
    fn sample(&mut self, sort: SortId, size: u32) -> Option<Form> {
        let (theory, signature) = (self.theory, self.theory.signature);
        if size > 0 && self.random.bool() {
            let range = theory.range(sort);
            let fitting =
                Vec::from_iter(self.hints.iter().filter(|it| range.contains(it.0.index())));
            if let Some((_, hint)) = self.random.choice(fitting) {
                return Some(hint.clone());
            }
        }
        let heights = &self.heights;
        let heads = self.heads.entry(sort).or_insert_with(|| {
            let mut heads = theory.heads(sort).to_vec();
            heads.retain(|head| heights[head.index()] != NONE);
            heads.sort_by_key(|head| heights[head.index()]);
            heads
        });
        // A wide sort has few builtin values among many constructors.
        let count = if size > 0 && self.random.bool() { heads.len() } else { heads.len().min(4) };
        let first = *heads.first()?;
        let head = if size == 0 { first } else { heads[self.random.usize(..count)] };
        let own = signature[head].sort;
        if signature[head].kind != SymbolKind::Value {
            return self.applied(head, size);
        }
        if let Some(texts) = self.literals.get(&own) {
            let text = &texts[if size == 0 { 0 } else { self.random.usize(..texts.len()) }];
            return Some(Head::Literal(own, text.as_str().into()).of([]));
        }
        // The key of a cell must repeat a part of it, so collections of cells are left empty.
        let most = if signature[own].attributes.has("cellCollection") { 0 } else { size };
        let (element, count) = (theory.builder_of(own, "element"), self.random.u32(..=most));
        let elements = (0..count).map(|_| self.applied(element?, size));
        theory.join(own, elements.collect::<Option<Vec<_>>>()?)
    }

    fn applied(&mut self, symbol: SymbolId, size: u32) -> Option<Form> {
        let (theory, mut parts) = (self.theory, vec![]);
        let is_leaf = |head: &SymbolId| theory.signature[*head].arguments.is_empty();
        for &sort in &theory.signature[symbol].arguments {
            // Where nothing can nest, a free choice makes the value no deeper.
            let is_flat = theory.signature[sort].collection().is_none()
                && sort != SortId::KITEM
                && theory.heads(sort).iter().all(is_leaf);
            parts.push(self.sample(sort, if is_flat { size } else { size.saturating_sub(1) })?);
        }
        Some(Form::apply(symbol, parts))
    }
}
