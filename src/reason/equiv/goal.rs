//! The two terms of a question. They are parsed as one sentence, so that a variable has one sort,
//! and then go through the passes as a `simplification` rule, so that macros are expanded.

use indexmap::IndexMap;

use crate::elaborate::core::{Pattern, Rule};
use crate::reason::form::{Form, Name};
use crate::reason::show::Names;
use crate::reason::theory::Theory;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind, Body};
use crate::syntax::definition::{Definition, Sentence, SentenceKind};
use crate::term::{Attributes, Item, SortId, Symbol, SymbolKind};

/// No production can have this label.
const LABEL: &str = "the terms";

/// The text to parse as a query.
pub fn text(sides: [&str; 2], condition: Option<&str>) -> String {
    let [left, right] = sides;
    let condition = condition.map(|text| format!("\nrequires {text}")).unwrap_or_default();
    format!("{{ ( {left} )\n#Equals ( {right} ) }}{condition}")
}

/// Turns a definition's last query, which was parsed from [`text`], into a rule.
pub fn state(definition: &mut Definition) -> Result<(), Diagnostic> {
    let Some(Body { term, requires, ensures }) = definition.queries.pop() else { return Ok(()) };
    let span = term.span;
    let (AstKind::Connective("#Equals", sides), None) = (term.kind, ensures) else {
        return Err(Diagnostic::error(span, "give two terms, each with its brackets closed"));
    };
    let mut variables = IndexMap::new();
    sides.iter().chain(&requires).for_each(|it| free_variables(it, &[], &mut variables));
    let mut apply = |arguments: Vec<Ast>, sorts: &[SortId]| {
        let symbol =
            Symbol::new(LABEL, SortId::KITEM, Item::call(LABEL, sorts), SymbolKind::Function);
        let kind = AstKind::Apply(definition.signature.add_symbol(symbol)?, arguments);
        Ok::<_, Diagnostic>(Box::new(Ast { kind, sort: SortId::KITEM, span }))
    };
    let sorts = Vec::from_iter(variables.values().map(|variable| variable.sort));
    let left = apply(variables.into_values().collect(), &sorts)?;
    let kind = AstKind::Rewrite(left, apply(sides, &[SortId::K; 2])?);
    let mut attributes = Attributes::default();
    attributes.set("simplification", "");
    definition.sentences.push(Sentence {
        kind: SentenceKind::Rule,
        module: definition.main_module.clone(),
        label: None,
        body: Body { term: Ast { kind, sort: SortId::KITEM, span }, requires, ensures: None },
        attributes,
        span,
    });
    Ok(())
}

fn free_variables(term: &Ast, bound: &[String], found: &mut IndexMap<String, Ast>) {
    match &term.kind {
        AstKind::Variable(name) if !bound.contains(name) => {
            found.entry(name.clone()).or_insert_with(|| term.clone());
        }
        AstKind::Rewrite(pattern, body) => {
            let mut own = IndexMap::new();
            free_variables(pattern, &[], &mut own);
            free_variables(body, &Vec::from_iter(own.into_keys().chain(bound.to_vec())), found);
        }
        AstKind::Matches(_, _, subject) => free_variables(subject, bound, found),
        _ => term.children().into_iter().for_each(|part| free_variables(part, bound, found)),
    }
}

/// Whether a rule is the one that [`state`] made.
pub fn is_goal(theory: &Theory, rule: &Rule) -> bool {
    matches!(rule.left, Pattern::Apply(symbol, _) if theory.signature[symbol].label == LABEL)
}

pub struct Goal {
    /// A form that holds each variable once.
    pub variables: Form,
    pub names: Names,
    pub sides: [Form; 2],
    pub condition: Option<Form>,
}

impl Goal {
    pub fn find(theory: &Theory) -> Result<Goal, Diagnostic> {
        let refusal = || {
            let note = "a term holds productions, tokens and variables, and no cells, \
                        connectives, or macros that no rule expands";
            Diagnostic::error(Span::NOWHERE, "these terms cannot be evaluated").with_note(note)
        };
        let rule = theory.subject.core.simplifications.iter().find(|it| is_goal(theory, it));
        let clause = theory.clause(rule.ok_or_else(refusal)?);
        let right = clause.right.filter(|_| clause.is_exact).ok_or_else(refusal)?;
        let sides = match &right.parts[..] {
            [left, right] => left.only_item().zip(right.only_item()).unwrap_or((left, right)),
            _ => return Err(refusal()),
        };
        let names = (clause.first..).zip(&clause.rule.variables);
        let names = names.map(|(name, it): (Name, _)| (name, it.name.clone())).collect();
        let sides = [sides.0.clone(), sides.1.clone()];
        let (variables, condition) = (clause.left, clause.condition);
        Ok(Goal { variables, names, sides, condition })
    }
}
