//! Why a run is stuck, why a rule does not apply, and why a function has no value.

mod reasons;

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::cells::{Occurrence, main_cell, occurrences};
use super::matcher::{Affinity, Attempt, Cause, Evaluator, Matcher, Site, admits};
use super::notation::{Notation, clip};
use super::trail::Trail;
use crate::elaborate::core::{Core, Origin, Pattern, Rule};
use crate::machine::RuleId;
use crate::model::Program;
use crate::report::text::count;
use crate::term::{Signature, SortId, SymbolKind, Term};

/// The most computations that are explained, and the most rules for each.
const MOST_COMPUTATIONS: usize = 4;
const MOST_RULES: usize = 4;
/// The most lines that are quoted of a rule.
const MOST_LINES: usize = 8;

/// Whether a term is a result: a `KResult`, or a builtin value if the definition has no such sort.
fn is_result(signature: &Signature, term: &Term) -> bool {
    match signature.find_sort("KResult") {
        Some(result) => signature.is_subsort(signature.sort_of(term), result),
        None => is_builtin(signature, term),
    }
}

fn is_builtin(signature: &Signature, term: &Term) -> bool {
    signature[term.head()].kind == SymbolKind::Value && signature.sort_of(term) != SortId::ID
}

/// The main cells that hold more than nothing or a result.
fn unfinished<'t>(core: &Core, configuration: &'t Term) -> Vec<Occurrence<'t>> {
    let signature = &core.signature;
    let mut all =
        main_cell(core).map_or(vec![], |main| occurrences(signature, configuration, main));
    all.retain(|cell| {
        let [content] = cell.slots else { return false };
        let mut items = content.items();
        let is_work = |front| !is_result(signature, front) && !is_builtin(signature, front);
        content.is_computation()
            && items.next().is_some_and(|it| is_work(it) || items.next().is_some())
    });
    all
}

/// Whether a configuration that has no step still has work in a main cell.
pub fn is_stuck(core: &Core, configuration: &Term) -> bool {
    !unfinished(core, configuration).is_empty()
}

fn indented(text: &str) -> String {
    text.lines()
        .map(|line| if line.is_empty() { "\n".into() } else { format!("  {line}\n") })
        .collect()
}

/// Explains one configuration. Each answer is whole lines.
pub struct Explainer<'a> {
    program: &'a Program<'a>,
    notation: Notation<'a>,
    evaluator: Evaluator<'a>,
}

impl<'a> Explainer<'a> {
    pub fn new(program: &'a Program<'a>, configuration: Term) -> Explainer<'a> {
        let language = program.language();
        let evaluator = Evaluator::new(language.core(), program.machine(), configuration);
        Explainer { program, notation: Notation::new(language), evaluator }
    }

    /// Lets explanations from here on be about another configuration.
    pub fn turn_to(&mut self, configuration: &Term) {
        self.evaluator.configuration = configuration.clone();
    }

    /// Whether a query matches the configuration.
    pub fn matches(&mut self, query: &Rule) -> bool {
        let state = self.evaluator.configuration.clone();
        Matcher::new(&mut self.evaluator, &state, None).exact(query).is_some()
    }

    fn attempts(&mut self, rules: &[&'a Rule], focus: Option<&Occurrence>) -> Vec<Attempt<'a>> {
        let state = self.evaluator.configuration.clone();
        let focus = focus.map(|main| (main.cell, &main.slots[0]));
        let mut matcher = Matcher::new(&mut self.evaluator, &state, focus);
        closest_first(rules.iter().filter_map(|rule| matcher.closest(rule)).collect())
    }

    /// What each unfinished computation waits for, or if there is none, what the rules do.
    pub fn state(&mut self) -> String {
        let (core, state) = (self.notation.core, self.evaluator.configuration.clone());
        let computations = unfinished(core, &state);
        let shown = computations.iter().take(MOST_COMPUTATIONS);
        let mut parts: Vec<String> = shown.map(|cell| self.computation(cell)).collect();
        if let Some(first) = computations.get(MOST_COMPUTATIONS) {
            let more = (computations.len() - MOST_COMPUTATIONS) as u64;
            let tag = self.notation.tag(first.cell);
            parts
                .push(format!("and {} with work left\n", count(more, &format!("more {tag} cell"))));
        }
        if parts.is_empty() { self.rest() } else { parts.join("\n") }
    }

    /// The front of a computation, and what stands around it.
    fn heading(&self, main: &Occurrence, verb: &str) -> String {
        let notation = &self.notation;
        let of = if main.owners.is_empty() {
            String::new()
        } else {
            format!(" of {}", notation.owners(&main.owners))
        };
        let mut items = main.slots[0].items().peekable();
        let front = notation.items(items.next().into_iter());
        let mut text = format!("{}{of} {verb} `{front}`\n", notation.tag(main.cell));
        let contexts = std::iter::from_fn(|| items.next_if(|it| notation.thawed(it).is_some()));
        text.extend(contexts.take(3).map(|it| format!("  inside `{}`\n", notation.term(it))));
        if items.peek().is_some() {
            text += &format!("  before `{}`\n", notation.items(items));
        }
        text
    }

    fn computation(&mut self, main: &Occurrence) -> String {
        let rules: Vec<&Rule> = self.notation.core.steps.iter().collect();
        let all = self.attempts(&rules, Some(main));
        let (matching, missing): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|it| it.misses.is_empty());
        if let Some(enabled) = matching.iter().find(|it| self.obstacle(it.rule).is_none()) {
            let title = self.notation.title(enabled.rule);
            return self.heading(main, "is at") + &format!("  and {title} applies\n");
        }
        let (mut written, generated): (Vec<_>, Vec<_>) =
            missing.into_iter().partition(|it| it.rule.origin == Origin::Written);
        written.splice(..0, matching);
        let is_named = written.iter().any(|it| it.affinity == Affinity::Named);
        written.retain(|it| it.affinity == Affinity::Named || !is_named);

        let mut text = self.heading(main, "is stuck at");
        let nothing = Term::EMPTY_K;
        let front = main.slots[0].items().next().unwrap_or(&nothing);
        if !is_named {
            let tag = self.notation.tag(main.cell);
            text += &format!("\n  no rule names {} at the front of {tag}\n", self.kind(front));
        }
        let is_cooling =
            |it: &&Attempt| it.rule.origin == Origin::Cool && it.affinity == Affinity::Named;
        if let Some(cooling) = generated.iter().find(is_cooling)
            && (!is_named || is_builtin(self.notation.signature, front))
        {
            text += &indented(&self.cooling(cooling, front));
        }
        text + &self.listing(&written)
    }

    /// A term's production, or the sort of a token.
    fn kind(&self, term: &Term) -> String {
        let symbol = &self.notation.signature[term.head()];
        let sort = &self.notation.signature[symbol.sort].name;
        match self.notation.place(symbol.span) {
            Some(place) if symbol.kind != SymbolKind::Value => {
                format!("this {sort} (declared at {place})")
            }
            _ => format!("a term of sort {sort}"),
        }
    }

    /// Why a term is not put back into the one that it was taken from.
    fn cooling(&mut self, attempt: &Attempt<'a>, front: &Term) -> String {
        let signature = self.notation.signature;
        let Some(&Cause::Sort(wanted)) = attempt.misses.first().map(|miss| &miss.cause) else {
            return format!("it is not put back, since:\n{}", indented(&self.reasons(attempt, 0)));
        };
        let (own, wanted) = (&signature[signature.sort_of(front)].name, &signature[wanted].name);
        let mut text =
            format!("it is not put back, since its sort is {own} and the hole takes {wanted}\n");
        if wanted == "KResult" && is_builtin(signature, front) {
            text += &format!("hint: if it is a result, declare `syntax KResult ::= {own}`\n");
        }
        text
    }

    /// The rules that need no work in a main cell.
    fn rest(&mut self) -> String {
        let (core, main) = (self.notation.core, self.notation.main);
        let written: Vec<&Rule> =
            core.steps.iter().filter(|it| it.origin == Origin::Written).collect();
        let mut attempts = self.attempts(&written, None);
        attempts
            .retain(|it| it.misses.iter().all(|miss| Some(miss.goal.site) != main.map(Site::Cell)));
        // Eager rules tidy up after a step, so it is the usual thing for them not to apply.
        if attempts.iter().any(|it| it.rule.is_transition) {
            attempts.retain(|it| it.rule.is_transition);
        }
        let done = main.map(|main| format!("{} has no work left\n", self.notation.tag(main)));
        let closest = if attempts.is_empty() { "" } else { "the rules that come closest:\n" };
        done.unwrap_or_default() + closest + &self.listing(&attempts)
    }

    fn listing(&mut self, attempts: &[Attempt<'a>]) -> String {
        let shown = attempts.iter().take(MOST_RULES);
        let mut text: String =
            shown.map(|it| format!("\n{}", indented(&self.account(it)))).collect();
        if attempts.len() > MOST_RULES {
            let more = count((attempts.len() - MOST_RULES) as u64, "more rule");
            text += &format!("\n  and {more}, no closer\n");
        }
        text
    }

    /// A rule as it is written, and why it does or does not apply.
    fn account(&mut self, attempt: &Attempt<'a>) -> String {
        let verdict = match attempt.misses.is_empty() {
            true => self.obstacle(attempt.rule).unwrap_or_else(|| "it applies\n".into()),
            false => self.reasons(attempt, 0),
        };
        format!(
            "{}\n{}",
            self.notation.title(attempt.rule),
            indented(&(self.quoted(attempt.rule) + &verdict))
        )
    }

    fn quoted(&self, rule: &Rule) -> String {
        let sources = self.notation.sources;
        let margin = sources.position(rule.span).map_or(0, |(_, _, column)| column - 1);
        let lines: Vec<&str> = sources.text(rule.span).lines().collect();
        let line = |line: &&str| {
            let blanks = line.len() - line.trim_start_matches([' ', '\t']).len();
            format!("| {}\n", clip(line[blanks.min(margin)..].trim_end()))
        };
        let more = (lines.len() > MOST_LINES).then(|| "| …\n".to_owned());
        lines.iter().take(MOST_LINES).map(line).chain(more).collect()
    }

    /// Why a rule that matches gives no step, if it gives none.
    fn obstacle(&mut self, rule: &Rule) -> Option<String> {
        let (core, state) = (self.notation.core, self.evaluator.configuration.clone());
        let mut machine = self.program.machine();
        let trail = Trail::new(machine.instance().clone());
        let mut matcher = Matcher::new(&mut self.evaluator, &state, None);
        let goes_first =
            |other: &&Rule| other.priority < rule.priority && matcher.exact(other).is_some();
        if let Some(other) = core.steps.iter().find(goes_first) {
            return Some(format!("it matches, but {} has priority\n", self.notation.title(other)));
        }
        let own = RuleId::Step(core.steps.iter().position(|it| std::ptr::eq(it, rule))? as u32);
        let heard = Rc::new(RefCell::new((trail, own)));
        let hearing = heard.clone();
        machine.observe(Box::new(move |rule, state| {
            let (trail, last) = &mut *hearing.borrow_mut();
            trail.note(rule, state);
            if state.is_some() && trail.opener() == Some(own) {
                *last = rule;
            }
        }));
        let mut has_outcome = false;
        let listed = machine.successors(&state, &mut |_, _| {
            has_outcome = heard.borrow().0.opener() == Some(own);
            Ok(if has_outcome { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        });
        let last = heard.borrow().1;
        let by = if last == own {
            "the rule itself".into()
        } else {
            self.notation.title(last.rule(core))
        };
        (listed.is_ok() && !has_outcome)
            .then(|| format!("it matches, but its step is discarded by {by}\n"))
    }

    /// Why one written rule, which may have become several, does or does not apply.
    pub fn rule(&mut self, rules: &[RuleId]) -> String {
        let (core, state) = (self.notation.core, self.evaluator.configuration.clone());
        let steps = rules.iter().filter(|it| matches!(it, RuleId::Step(_)));
        let steps: Vec<&Rule> = steps.map(|it| it.rule(core)).collect();
        let anywhere = self.attempts(&steps, None);
        let Some(best) = anywhere.first() else {
            let equation = |it: &RuleId| {
                let (title, text) =
                    (self.notation.title(it.rule(core)), self.quoted(it.rule(core)));
                format!(
                    "{title}\n{}  it is an equation, which applies inside other rules\n",
                    indented(&text)
                )
            };
            return rules.first().map(equation).unwrap_or_default();
        };
        // Of several computations, those that it is about tell more than the closest does.
        let mut reasons = String::new();
        let computations = unfinished(core, &state);
        let is_open = !best.misses.is_empty() && computations.len() > 1;
        let mut shown = 0;
        for main in computations.iter().filter(|_| is_open) {
            if shown < MOST_COMPUTATIONS
                && let Some(attempt) = self.attempts(&steps, Some(main)).first()
            {
                let owners = self.notation.owners(&main.owners);
                reasons += &format!("for {owners}:\n{}", indented(&self.reasons(attempt, 0)));
                shown += 1;
            }
        }
        if reasons.is_empty() {
            return self.account(best);
        }
        format!(
            "{}\n{}",
            self.notation.title(best.rule),
            indented(&(self.quoted(best.rule) + &reasons))
        )
    }

    /// How close each equation of a function comes to a call. Those that apply come first.
    fn equations(&mut self, call: &Term) -> Vec<Attempt<'a>> {
        let core = self.notation.core;
        let has_state = self.evaluator.configuration.head() == core.top;
        let is_own = |rule: &&Rule| {
            matches!(rule.left, Pattern::Apply(head, _) if admits(&core.signature, head, call))
                && (has_state || rule.configuration.is_none())
        };
        let mut matcher = Matcher::new(&mut self.evaluator, call, None);
        closest_first(
            core.equations.iter().filter(is_own).filter_map(|it| matcher.closest(it)).collect(),
        )
    }

    /// Why no equation gives a call a value. There is nothing to say of a builtin.
    pub fn call(&mut self, call: &Term) -> String {
        let mut attempts = self.equations(call);
        attempts.retain(|it| it.rule.origin == Origin::Written && !it.misses.is_empty());
        if attempts.is_empty() {
            return String::new();
        }
        format!(
            "no equation applies to `{}`\n{}",
            self.notation.term(call),
            self.listing(&attempts)
        )
    }

    /// The rule that a run was in, or had just applied, when it failed.
    pub fn last_rule(&self, rule: RuleId) -> String {
        let rule = rule.rule(self.notation.core);
        format!(
            "the last rule to rewrite the configuration was the {}\n{}",
            self.notation.title(rule),
            indented(&self.quoted(rule))
        )
    }
}

/// The attempts in order, with one for each written rule.
fn closest_first(mut attempts: Vec<Attempt>) -> Vec<Attempt> {
    attempts.sort_by_key(|it| {
        (!it.misses.is_empty(), it.misses.is_empty().then_some(it.rule.priority), it.distance())
    });
    let mut seen = Vec::new();
    attempts.retain(|it| {
        let is_new = it.rule.origin != Origin::Written || !seen.contains(&it.rule.span);
        seen.extend((it.rule.origin == Origin::Written).then_some(it.rule.span));
        is_new
    });
    attempts
}
