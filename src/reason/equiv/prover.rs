//! Looks for a proof by saturation, and by cases where that leaves an equation undecided.

use rustc_hash::FxHashSet;

use super::goal::Goal;
use super::{Effort, Proof};
use crate::reason::cases::alternatives;
use crate::reason::form::{Form, Head};
use crate::reason::graph::{Ending, Graph, Lemma, Link, Rewriter, Split};
use crate::reason::oracle::Oracle;
use crate::reason::show::Names;
use crate::reason::theory::Theory;
use crate::term::SymbolId;

/// How many times a case may be split again.
const DEEPEST: usize = 6;
/// The most cases in all.
const MOST_CASES: usize = 200;
/// The most cases for one variable.
const MOST_ALTERNATIVES: usize = 32;

/// A condition with its value.
type Assumption = (Form, bool);

pub struct Prover<'p, 'a> {
    theory: &'a Theory<'a>,
    oracle: &'p mut Oracle<'a>,
    lemmas: &'p [Lemma<'a>],
    total: &'p FxHashSet<SymbolId>,
    goal: &'p Goal,
    effort: Effort,
    names: Names,
    assumptions: Vec<Assumption>,
    cases: usize,
    /// The symbols that the graphs have held.
    used: FxHashSet<SymbolId>,
}

enum Attempt {
    /// A chain, and whether it is whole.
    Proved(Vec<Link>, bool),
    Failed(Ending, Vec<Split>),
}

impl<'p, 'a> Prover<'p, 'a> {
    pub fn new(
        theory: &'a Theory<'a>,
        oracle: &'p mut Oracle<'a>,
        lemmas: &'p [Lemma<'a>],
        total: &'p FxHashSet<SymbolId>,
        goal: &'p Goal,
        effort: Effort,
    ) -> Self {
        let assumptions = goal.condition.iter().map(|it| (it.clone(), true)).collect();
        let (names, used) = (goal.names.clone(), FxHashSet::default());
        Prover { theory, oracle, lemmas, total, goal, effort, names, assumptions, cases: 0, used }
    }

    /// A proof with the symbols that it may rest on, or why there is none.
    pub fn prove(mut self) -> Result<(Proof, FxHashSet<SymbolId>), String> {
        Ok((self.case(0)?, self.used))
    }

    fn case(&mut self, depth: usize) -> Result<Proof, String> {
        self.cases += 1;
        let (ending, splits) = match self.attempt(false)? {
            Attempt::Proved(links, true) => return Ok(self.chain(links, true)),
            // Evaluating calls on constants in one step may give a chain that can be printed whole.
            Attempt::Proved(links, false) => {
                return Ok(match self.attempt(true)? {
                    Attempt::Proved(links, true) => self.chain(links, true),
                    _ => self.chain(links, false),
                });
            }
            Attempt::Failed(ending, splits) => (ending, splits),
        };
        let reason = match ending {
            Ending::Rounds => format!("none within {} rounds (--max-rounds)", self.effort.rounds),
            Ending::Terms => format!("none within {} terms (--max-terms)", self.effort.terms),
            Ending::Contradiction => {
                return Err("the condition or the `simplification` rules are contradictory".into());
            }
            _ => "the rules do not lead from one term to the other".into(),
        };
        let may_split = depth < DEEPEST && self.cases < MOST_CASES;
        let cases = splits.into_iter().filter(|_| may_split).find_map(|it| self.cases_of(it));
        let mut proofs = vec![];
        for assumption in cases.ok_or_else(|| reason.clone())? {
            let shown = self.show_assumption(&assumption);
            self.assumptions.push(assumption);
            proofs.push((shown, self.case(depth + 1).map_err(|_| reason.clone())?));
            self.assumptions.pop();
        }
        Ok(Proof::Cases(proofs))
    }

    fn attempt(&mut self, is_hurried: bool) -> Result<Attempt, String> {
        let mut graph = Graph::new(self.theory, self.total);
        let sides = self.goal.sides.each_ref().map(|side| graph.insert(side));
        let is_assumed = self.assumptions.iter().all(|(it, value)| graph.assume(it, *value));
        let ([Some(left), Some(right)], true) = (sides, is_assumed) else {
            return Err("a `#let` names a term that may have no value".into());
        };
        let mut rewriter = Rewriter::new(graph, self.oracle, self.lemmas, is_hurried);
        let ending = rewriter.saturate([left, right], self.effort.rounds, self.effort.terms);
        self.used.extend(rewriter.graph.symbols());
        if ending != Ending::Equal {
            return Ok(Attempt::Failed(
                ending,
                rewriter.splits().take(MOST_ALTERNATIVES).collect(),
            ));
        }
        let (links, is_whole) = rewriter.graph.explain([left, right]);
        Ok(Attempt::Proved(links, is_whole))
    }

    /// Assumptions of which one always holds.
    fn cases_of(&mut self, split: Split) -> Option<Vec<Assumption>> {
        let variable = match split {
            Split::Condition(it) => return Some(vec![(it.clone(), true), (it, false)]),
            Split::Variable(variable) => variable,
        };
        let (name, sort) = variable.variables().next()?;
        let all = alternatives(self.theory, sort);
        let is_same = |form: &Form| matches!(form.head, Head::Variable(_, own) if own == sort);
        (!all.is_empty() && all.len() <= MOST_ALTERNATIVES && !all.iter().any(is_same))
            .then_some(())?;
        let stem = self.names.get(&name)?.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
        for (part, _) in all.iter().flat_map(Form::variables) {
            let mut names = (1..).map(|number| format!("{stem}{number}"));
            let new = names.find(|name| !self.names.values().any(|taken| taken == name))?;
            self.names.insert(part, new);
        }
        Some(all.into_iter().map(|it| (Head::Equal.of([variable.clone(), it]), true)).collect())
    }

    fn show(&self, form: &Form) -> String {
        self.theory.show(form, &self.names)
    }

    fn show_assumption(&self, (condition, value): &Assumption) -> String {
        match (&condition.head, &condition.parts[..], value) {
            (Head::Equal, [one, other], _) => {
                let sort = match other.head {
                    Head::Variable(name, sort) if !self.goal.names.contains_key(&name) => {
                        format!(":{}", self.theory.signature[sort].name)
                    }
                    _ => String::new(),
                };
                let verb = if *value { "is" } else { "is not" };
                format!("{} {verb} {}{sort}", self.show(one), self.show(other))
            }
            (.., true) => self.show(condition),
            (.., false) => format!("notBool ( {} )", self.show(condition)),
        }
    }

    fn chain(&self, links: Vec<Link>, is_whole: bool) -> Proof {
        let [first, last] = self.goal.sides.each_ref().map(|side| self.show(side));
        let mut lines: Vec<(String, String)> = vec![];
        for Link { term, mut reason, condition, is_backwards } in links {
            reason += if is_backwards { ", backwards" } else { "" };
            reason.extend(condition.map(|it| format!(", as {}", self.show(&it))));
            // A step between overloads cannot be seen, and a detour need not be.
            let term = self.show(&term);
            match lines.iter().position(|(earlier, _)| *earlier == term) {
                _ if term == first => lines.clear(),
                Some(at) => lines.truncate(at + 1),
                None => lines.push((term, reason)),
            }
        }
        lines.extend((!is_whole).then(|| (last, "more steps than can be printed".into())));
        Proof::Chain(first, lines)
    }
}
