//! A definition on its way through the passes.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::build::{head_symbol, node, rewrite, variable};
use super::core::{ConfigurationVariable, Origin};
use super::layout::Layout;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind, Body};
use crate::syntax::configuration::{TOP_CELL, complete};
use crate::syntax::definition::{Definition, Sentence, SentenceKind};
use crate::term::{Attributes, CellId, Item, Signature, SortId, Symbol, SymbolId, SymbolKind};

/// The attributes that make a rule, or every rule of a production, a macro.
pub const MACRO_KINDS: [&str; 4] = ["macro", "macro-rec", "alias", "alias-rec"];

/// What a sentence is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It rewrites a state. Until [`roles`](super::roles) has run, it may yet be an equation.
    Step,
    /// It defines a function, or applies anywhere.
    Equation,
    /// It is applied to other rules and to programs.
    Macro,
    /// No execution uses it, so it is dropped if it cannot be elaborated.
    Simplification,
    /// It is a pattern of the caller's.
    Query,
    /// It will be a heating and a cooling rule.
    Context,
    /// It is a template for contexts.
    ContextAlias,
}

/// A sentence on its way to being a plain rule.
#[derive(Clone, Debug)]
pub struct Draft {
    pub role: Role,
    pub label: Option<String>,
    pub span: Span,
    pub origin: Origin,
    pub attributes: Attributes,
    pub term: Ast,
    /// The cells after `[[ ]]`.
    pub configuration: Option<Ast>,
    /// What must all be true.
    pub conditions: Vec<Ast>,
    /// It is checked, but means nothing in concrete execution.
    pub ensures: Option<Ast>,
}

impl Draft {
    /// A generated sentence.
    pub fn new(role: Role, term: Ast, span: Span) -> Draft {
        Draft {
            role,
            label: None,
            span,
            origin: Origin::Generated,
            attributes: Attributes::default(),
            term,
            configuration: None,
            conditions: vec![],
            ensures: None,
        }
    }

    /// A generated equation.
    pub fn equation(left: Ast, right: Ast, span: Span) -> Draft {
        Draft::new(Role::Equation, rewrite(left, right), span)
    }

    fn written(role: Role, body: Body, span: Span) -> Draft {
        let conditions = body.requires.into_iter().collect();
        let draft = Draft::new(role, body.term, span);
        Draft { origin: Origin::Written, conditions, ensures: body.ensures, ..draft }
    }

    pub fn with_priority(mut self, priority: u32) -> Draft {
        self.attributes.set("priority", priority.to_string());
        self
    }

    pub fn requiring(mut self, condition: Ast) -> Draft {
        self.conditions.push(condition);
        self
    }

    pub fn priority(&self) -> u32 {
        let given = self.attributes.get("priority").and_then(|text| text.trim().parse().ok());
        given.unwrap_or(if self.attributes.has("owise") { 200 } else { 50 })
    }

    /// The terms that are matched, at least in part.
    pub fn patterns(&self) -> impl Iterator<Item = &Ast> {
        [&self.term].into_iter().chain(&self.configuration)
    }

    /// Every term.
    pub fn parts(&self) -> impl Iterator<Item = &Ast> {
        self.patterns().chain(&self.conditions).chain(&self.ensures)
    }

    /// Every term, to be changed.
    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Ast> {
        let patterns = [&mut self.term].into_iter().chain(&mut self.configuration);
        patterns.chain(&mut self.conditions).chain(&mut self.ensures)
    }

    /// Its two sides, once [`rewrites`](super::rewrites) has run.
    pub fn sides_mut(&mut self) -> (&mut Ast, &mut Ast) {
        match &mut self.term.kind {
            AstKind::Rewrite(left, right) => (left, right),
            _ => unreachable!("every rewrite has been moved to the top"),
        }
    }
}

/// Everything that the passes read and change.
pub struct Work {
    pub signature: Signature,
    pub layout: Layout,
    pub drafts: Vec<Draft>,
    /// The initial content of each leaf cell.
    pub initial: IndexMap<CellId, Ast>,
    pub variables: Vec<ConfigurationVariable>,
    pub errors: Vec<Diagnostic>,
    labels: FxHashMap<String, SymbolId>,
    hooks: FxHashMap<(String, Vec<SortId>, SortId), SymbolId>,
    projections: FxHashMap<(SortId, SortId, Span), SymbolId>,
    names: usize,
}

impl Work {
    pub fn new(definition: Definition) -> Result<Work, Diagnostic> {
        let Definition { mut signature, sentences, roots, mut initial, queries, .. } = definition;
        let top = match signature.find_cell(TOP_CELL) {
            Some(top) => top,
            None => {
                let declared = complete(&mut signature, &roots)?;
                initial.extend(declared.initial);
                declared.roots[0]
            }
        };
        let mut drafts: Vec<Draft> =
            sentences.into_iter().filter_map(|sentence| draft(&signature, sentence)).collect();
        drafts.extend(queries.into_iter().map(|body| {
            let span = body.term.span;
            Draft::written(Role::Query, body, span)
        }));
        let (mut labels, mut hooks) = (FxHashMap::default(), FxHashMap::default());
        for (id, symbol) in signature.symbols().filter(|(_, found)| found.kind != SymbolKind::Value)
        {
            labels.entry(symbol.label.clone()).or_insert(id);
            if let Some(hook) = symbol.hook() {
                hooks.entry((hook.into(), symbol.arguments.clone(), symbol.sort)).or_insert(id);
            }
        }
        let layout = Layout::new(&signature, top);
        let (variables, errors) = (vec![], vec![]);
        Ok(Work {
            signature,
            layout,
            drafts,
            initial,
            variables,
            errors,
            labels,
            hooks,
            projections: FxHashMap::default(),
            names: 0,
        })
    }

    /// Replaces each draft, and then each that this adds to [`Work::drafts`], by those it gives.
    pub fn expand(
        &mut self,
        mut pass: impl FnMut(&mut Work, Draft) -> Result<Vec<Draft>, Diagnostic>,
    ) {
        let mut done = Vec::with_capacity(self.drafts.len());
        while !self.drafts.is_empty() {
            for draft in std::mem::take(&mut self.drafts) {
                let (role, span) = (draft.role, draft.span);
                match pass(self, draft) {
                    Ok(drafts) => done.extend(drafts),
                    Err(_) if role == Role::Simplification => {}
                    Err(error) => self.report(error, span),
                }
            }
        }
        self.drafts = done;
    }

    /// Changes each draft in place, and drops those that have errors.
    pub fn each(&mut self, mut pass: impl FnMut(&mut Work, &mut Draft) -> Result<(), Diagnostic>) {
        self.expand(|work, mut draft| pass(work, &mut draft).map(|()| vec![draft]));
    }

    /// Notes an error, at its sentence if it is about a generated term.
    pub fn report(&mut self, error: Diagnostic, sentence: Span) {
        let span = if error.span == Span::NOWHERE { sentence } else { error.span };
        self.errors.push(Diagnostic { span, ..error });
    }

    /// A variable that is unlike any other.
    pub fn new_variable(&mut self, sort: SortId) -> Ast {
        variable(self.renamed(""), sort)
    }

    /// A name that is unlike any other, and is that of a fresh variable if `name` is.
    pub fn renamed(&mut self, name: &str) -> String {
        self.names += 1;
        format!("{}_#{}", if name.starts_with('!') { "!" } else { "" }, self.names)
    }

    pub fn new_variables(&mut self, sorts: &[SortId]) -> Vec<Ast> {
        sorts.iter().map(|&sort| self.new_variable(sort)).collect()
    }

    pub fn apply(&self, symbol: SymbolId, arguments: Vec<Ast>) -> Ast {
        node(AstKind::Apply(symbol, arguments), self.signature[symbol].sort)
    }

    /// The symbol with a label.
    pub fn find(&self, label: &str) -> Option<SymbolId> {
        self.labels.get(label).copied()
    }

    /// The symbol with a label that was declared together with a cell.
    pub fn companion(&self, label: &str) -> SymbolId {
        self.find(label).expect("a cell's symbols are declared with it")
    }

    pub fn add_symbol(&mut self, symbol: Symbol) -> Result<SymbolId, Diagnostic> {
        let label = symbol.label.clone();
        let id = self.signature.add_symbol(symbol)?;
        self.labels.entry(label).or_insert(id);
        Ok(id)
    }

    /// Adds a symbol that is written `label(A, B)`.
    pub fn add_prefix(
        &mut self,
        label: &str,
        arguments: &[SortId],
        sort: SortId,
        kind: SymbolKind,
    ) -> Result<SymbolId, Diagnostic> {
        self.add_symbol(Symbol::new(label, sort, Item::call(label, arguments), kind))
    }

    /// Adds a function, which is reported at `span` when none of its equations applies.
    pub fn add_function(
        &mut self,
        label: &str,
        arguments: &[SortId],
        sort: SortId,
        span: Span,
    ) -> Result<SymbolId, Diagnostic> {
        let symbol = self.add_prefix(label, arguments, sort, SymbolKind::Function)?;
        self.signature[symbol].span = span;
        Ok(symbol)
    }

    /// The builtin with this hook and these sorts, whether or not the definition imports it.
    pub fn hooked(
        &mut self,
        hook: &str,
        arguments: &[SortId],
        sort: SortId,
    ) -> Result<SymbolId, Diagnostic> {
        let key = (hook.to_string(), arguments.to_vec(), sort);
        if let Some(&symbol) = self.hooks.get(&key) {
            return Ok(symbol);
        }
        let symbol = self.add_function(hook, arguments, sort, Span::NOWHERE)?;
        self.signature[symbol].attributes.set("hook", hook);
        self.hooks.insert(key, symbol);
        Ok(symbol)
    }

    /// A call of a builtin whose parameters have the sorts of these arguments.
    pub fn call(
        &mut self,
        hook: &str,
        arguments: Vec<Ast>,
        sort: SortId,
    ) -> Result<Ast, Diagnostic> {
        let sorts: Vec<SortId> = arguments.iter().map(|argument| argument.sort).collect();
        let symbol = self.hooked(hook, &sorts, sort)?;
        Ok(self.apply(symbol, arguments))
    }

    pub fn not(&mut self, condition: Ast) -> Result<Ast, Diagnostic> {
        self.call("BOOL.not", vec![condition], SortId::BOOL)
    }

    /// The function that narrows a `K` or a `KItem` to a sort. Anything else is an error at `span`.
    pub fn projection(
        &mut self,
        from: SortId,
        to: SortId,
        span: Span,
    ) -> Result<SymbolId, Diagnostic> {
        if let Some(&symbol) = self.projections.get(&(from, to, span)) {
            return Ok(symbol);
        }
        let name = format!("project:{}", self.signature[to].name);
        let symbol = self.add_function(&name, &[from], to, span)?;
        self.projections.insert((from, to, span), symbol);
        let value = self.new_variable(to);
        let left = self.apply(symbol, vec![value.clone()]);
        self.drafts.push(Draft::equation(left, value, Span::NOWHERE));
        Ok(symbol)
    }
}

fn draft(signature: &Signature, sentence: Sentence) -> Option<Draft> {
    let Sentence { kind, label, body, mut attributes, span, .. } = sentence;
    let is_simplification = attributes.has("simplification");
    if let Some(symbol) = head_symbol(&body.term).filter(|_| !is_simplification) {
        for key in MACRO_KINDS.into_iter().filter(|key| signature[symbol].attributes.has(key)) {
            attributes.set(key, "");
        }
    }
    let role = match kind {
        SentenceKind::Claim => return None,
        SentenceKind::Context => Role::Context,
        SentenceKind::ContextAlias => Role::ContextAlias,
        SentenceKind::Rule if is_simplification => Role::Simplification,
        SentenceKind::Rule if attributes.has("non-executable") => return None,
        SentenceKind::Rule if MACRO_KINDS.iter().any(|key| attributes.has(key)) => Role::Macro,
        SentenceKind::Rule => Role::Step,
    };
    Some(Draft { label, attributes, ..Draft::written(role, body, span) })
}
