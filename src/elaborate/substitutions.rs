//! Applies `anywhere` rules to what a substitution gives, since its hook only replaces variables.

use super::build::{head_symbol, replace, sequence, subterms, take};
use super::work::{Draft, Work};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{Signature, SortId, Symbol, SymbolId, SymbolKind};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let is_anywhere = |draft: &Draft| {
        let is_constructor = |id: SymbolId| work.signature[id].kind == SymbolKind::Constructor;
        draft.attributes.has("anywhere") && head_symbol(&draft.term).is_some_and(is_constructor)
    };
    let has_substitution =
        |draft: &Draft| draft.parts().flat_map(subterms).any(|it| substitutes(&work.signature, it));
    if !work.drafts.iter().any(is_anywhere) || !work.drafts.iter().any(has_substitution) {
        return Ok(());
    }
    let item = work.add_function("#rebuild", &[SortId::KITEM], SortId::KITEM, Span::NOWHERE)?;
    let computation = work.add_function("#rebuild", &[SortId::K], SortId::K, Span::NOWHERE)?;
    let rebuilder = Rebuilder { item, computation };
    work.each(|work, draft| {
        draft.parts_mut().for_each(|part| rebuilder.wrap(work, part));
        Ok(())
    });
    rebuilder.define(work)
}

fn substitutes(signature: &Signature, term: &Ast) -> bool {
    let AstKind::Apply(symbol, _) = term.kind else { return false };
    signature[symbol].hook().is_some_and(|hook| hook.starts_with("SUBSTITUTION."))
}

/// The functions that build a term again from its leaves up.
struct Rebuilder {
    item: SymbolId,
    computation: SymbolId,
}

impl Rebuilder {
    fn call(&self, work: &Work, term: &Ast) -> Ast {
        let function = if term.sort == SortId::K { self.computation } else { self.item };
        Ast { sort: term.sort, span: term.span, ..work.apply(function, vec![term.clone()]) }
    }

    fn wrap(&self, work: &Work, term: &mut Ast) {
        term.children_mut().into_iter().for_each(|child| self.wrap(work, child));
        if substitutes(&work.signature, term) {
            *term = self.call(work, &take(term));
        }
    }

    /// Adds the equation for a pattern, which rebuilds the subterms that are variables.
    fn equation(&self, work: &mut Work, pattern: Ast) {
        let mut rebuilt = pattern.clone();
        replace(&mut rebuilt, &mut |part| {
            matches!(part.kind, AstKind::Variable(_)).then(|| self.call(work, part))
        });
        work.drafts.push(Draft::equation(self.call(work, &pattern), rebuilt, Span::NOWHERE));
    }

    fn define(&self, work: &mut Work) -> Result<(), Diagnostic> {
        let has_parts = |(_, symbol): &(SymbolId, &Symbol)| {
            symbol.kind != SymbolKind::Function
                && !symbol.arguments.is_empty()
                && symbol.sort != SortId::K
        };
        let constructors = work.signature.symbols().filter(has_parts);
        for (id, sorts) in
            constructors.map(|(id, it)| (id, it.arguments.clone())).collect::<Vec<_>>()
        {
            let arguments = work.new_variables(&sorts);
            self.equation(work, work.apply(id, arguments));
        }
        for (family, sort, width) in
            [("MAP", SortId::MAP, 2), ("SET", SortId::SET, 1), ("LIST", SortId::LIST, 1)]
        {
            let parts = work.new_variables(&vec![SortId::KITEM; width]);
            let first = work.call(&format!("{family}.element"), parts, sort)?;
            let rest = work.new_variable(sort);
            let pattern = work.call(&format!("{family}.concat"), vec![first, rest], sort)?;
            self.equation(work, pattern);
        }
        let items = work.new_variables(&[SortId::KITEM, SortId::K]);
        self.equation(work, sequence(items));
        for leaf in work.new_variables(&[SortId::KITEM, SortId::K]) {
            let unchanged = Draft::equation(self.call(work, &leaf), leaf, Span::NOWHERE);
            work.drafts.push(unchanged.with_priority(200));
        }
        Ok(())
    }
}
