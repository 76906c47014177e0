//! The terms of module `LOGIC`, read into a specification.

use crate::explore::{Agent, Atom};
use crate::logic::{Formula, Knowledge, Property, Specification, Temporal};
use crate::source::{Diagnostic, Span};
use crate::term::{CollectionKind, Item, Signature, Term, list};

/// How deep a formula may nest. A chain of `#and` or of `#or` counts once.
pub(super) const MOST_NESTING: usize = 200;
/// How many operators all formulas may have together, with each `#iff` written out.
pub(super) const MOST_OPERATORS: usize = 1 << 20;

/// What a system calls the terms that stand for atoms and agents.
pub(super) trait Vocabulary {
    fn atom(&mut self, term: &Term) -> Atom;
    fn agent(&mut self, term: &Term) -> Agent;
    /// A term on one line, for an error.
    fn show(&mut self, term: &Term) -> String;
}

/// Reads the value of `#properties`.
pub(super) fn specification(
    signature: &Signature,
    items: &Term,
    vocabulary: &mut dyn Vocabulary,
) -> Result<Specification, Diagnostic> {
    let mut reader = Reader { signature, vocabulary, operators: 0 };
    let mut specification = Specification::default();
    for item in reader.list(items)? {
        reader.item(item, &mut specification)?;
    }
    Ok(specification)
}

struct Reader<'a> {
    signature: &'a Signature,
    vocabulary: &'a mut dyn Vocabulary,
    operators: usize,
}

impl<'a> Reader<'a> {
    /// The first word of a term's production, and its arguments.
    fn parts<'t>(&self, term: &'t Term) -> (&'a str, &'t [Term]) {
        match self.signature[term.head()].items.first() {
            Some(Item::Terminal(word)) => (word, term.arguments()),
            _ => ("", &[]),
        }
    }

    fn unexpected(&mut self, wanted: &str, term: &Term) -> Diagnostic {
        let found = self.vocabulary.show(term);
        Diagnostic::error(
            Span::NOWHERE,
            format!("#properties has `{found}` where {wanted} belongs"),
        )
    }

    fn list<'t>(&mut self, term: &'t Term) -> Result<Vec<&'t Term>, Diagnostic> {
        match self.signature[self.signature.sort_of(term)].collection() {
            Some(CollectionKind::List) => Ok(list::iter(term).collect()),
            _ => Err(self.unexpected("a List", term)),
        }
    }

    fn text(&mut self, term: &Term) -> Result<String, Diagnostic> {
        term.as_string().map(String::from).ok_or_else(|| self.unexpected("a String", term))
    }

    fn group(&mut self, term: &Term) -> Result<Vec<Agent>, Diagnostic> {
        Ok(self.list(term)?.into_iter().map(|agent| self.vocabulary.agent(agent)).collect())
    }

    fn item(&mut self, item: &Term, into: &mut Specification) -> Result<(), Diagnostic> {
        match self.parts(item) {
            ("#property", [name, formula, rest @ ..]) => {
                let vacuous_if = match rest {
                    [sign, remark] => Some((self.formula(sign, 0)?, self.text(remark)?)),
                    _ => None,
                };
                let (name, formula) = (self.text(name)?, self.formula(formula, 0)?);
                into.properties.push(Property { name, formula, vacuous_if });
            }
            ("#fair", [constraint]) => into.fairness.push(self.formula(constraint, 0)?),
            ("#players", [players]) => into.players = self.group(players)?,
            ("#failure", [name, text]) => into.failures.push((self.text(name)?, self.text(text)?)),
            ("#stutter", []) => into.stutter = true,
            ("#weakFairness", []) => into.weak_fairness = true,
            ("#exhaustive", []) => into.exhaustive = true,
            ("#warnOfDeadlock", []) => into.warn_of_deadlock = true,
            ("#checkRuns", []) => into.check_runs = true,
            _ => return Err(self.unexpected("a LogicProperty or a LogicOption", item)),
        }
        Ok(())
    }

    fn formula(&mut self, term: &Term, depth: usize) -> Result<Formula, Diagnostic> {
        self.count(depth)?;
        let depth = depth + 1;
        Ok(match self.parts(term) {
            ("#true", []) => Formula::Constant(true),
            ("#false", []) => Formula::Constant(false),
            ("#deadlock", []) => Formula::Deadlock,
            ("#atom", [atom]) => Formula::Atom(self.vocabulary.atom(atom)),
            ("#not", [operand]) => !self.formula(operand, depth)?,
            ("#and", [_, _]) => Formula::And(self.chain("#and", term, depth)?),
            ("#or", [_, _]) => Formula::Or(self.chain("#or", term, depth)?),
            ("#implies", [left, right]) => {
                Formula::Or(vec![!self.formula(left, depth)?, self.formula(right, depth)?])
            }
            ("#iff", [left, right]) => {
                let mut implies = |left, right| -> Result<Formula, Diagnostic> {
                    Ok(Formula::Or(vec![!self.formula(left, depth)?, self.formula(right, depth)?]))
                };
                Formula::And(vec![implies(left, right)?, implies(right, left)?])
            }
            ("#A", [path]) => Formula::All(Box::new(self.formula(path, depth)?)),
            ("#E", [path]) => Formula::Exists(Box::new(self.formula(path, depth)?)),
            ("#X" | "#F" | "#G" | "#U", _) => Formula::Path(self.temporal(term, depth)?),
            ("#ax" | "#af" | "#ag" | "#au", _) => Formula::Inevitably(self.temporal(term, depth)?),
            ("#ex" | "#ef" | "#eg" | "#eu", _) => Formula::Possibly(self.temporal(term, depth)?),
            ("#enforce", [group, goal]) => match self.formula(goal, depth)? {
                Formula::Path(temporal) => Formula::Enforce(self.group(group)?, temporal),
                _ => return Err(self.unexpected("an #X, #F, #G or #U formula", goal)),
            },
            _ => self.knowledge(term, depth)?,
        })
    }

    fn count(&mut self, depth: usize) -> Result<(), Diagnostic> {
        self.operators += 1;
        check_size(depth, self.operators, Span::NOWHERE)
    }

    /// The operands of a chain of one associative operator, in order.
    fn chain(
        &mut self,
        operator: &str,
        term: &Term,
        depth: usize,
    ) -> Result<Vec<Formula>, Diagnostic> {
        let (mut operands, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            match self.parts(term) {
                (word, [left, right]) if word == operator => pending.extend([right, left]),
                _ => operands.push(self.formula(term, depth)?),
            }
        }
        // A quantifier that is written out ends in its unit, which says nothing.
        operands.retain(|operand| *operand != Formula::Constant(operator == "#and"));
        Ok(operands)
    }

    fn temporal(&mut self, term: &Term, depth: usize) -> Result<Box<Temporal>, Diagnostic> {
        let (word, operands) = self.parts(term);
        let mut operand = |term| self.formula(term, depth);
        Ok(Box::new(match (word.chars().last().map(|last| last.to_ascii_uppercase()), operands) {
            (Some('X'), [only]) => Temporal::Next(operand(only)?),
            (Some('F'), [only]) => Temporal::Eventually(operand(only)?),
            (Some('G'), [only]) => Temporal::Always(operand(only)?),
            (Some('U'), [left, right]) => Temporal::Until(operand(left)?, operand(right)?),
            _ => return Err(self.unexpected("a LogicFormula", term)),
        }))
    }

    fn knowledge(&mut self, term: &Term, depth: usize) -> Result<Formula, Diagnostic> {
        let (kind, group, fact) = match self.parts(term) {
            ("#knows", [agent, fact]) => {
                (Knowledge::Everybody, vec![self.vocabulary.agent(agent)], fact)
            }
            ("#everybodyKnows", [group, fact]) => (Knowledge::Everybody, self.group(group)?, fact),
            ("#distributedKnowledge", [group, fact]) => {
                (Knowledge::Distributed, self.group(group)?, fact)
            }
            ("#commonKnowledge", [group, fact]) => (Knowledge::Common, self.group(group)?, fact),
            ("#everywhere", [fact]) => (Knowledge::Distributed, Vec::new(), fact),
            _ => return Err(self.unexpected("a LogicFormula", term)),
        };
        Ok(Formula::Knows(kind, group, Box::new(self.formula(fact, depth)?)))
    }
}

/// Refuses a formula that would exhaust the stack or the memory.
pub(super) fn check_size(depth: usize, operators: usize, span: Span) -> Result<(), Diagnostic> {
    if depth > MOST_NESTING {
        return Err(Diagnostic::error(
            span,
            format!("a formula nests more than {MOST_NESTING} deep"),
        ));
    }
    if operators > MOST_OPERATORS {
        return Err(Diagnostic::error(
            span,
            format!("the formulas have more than {MOST_OPERATORS} operators"),
        ));
    }
    Ok(())
}
