//! Results for a terminal.

use std::fmt::Write;

use crate::explore::{Incident, Limit, Part, Statistics, Step, Trace};
use crate::logic::{Estimate, Evidence, Outcome, Verdict};
use crate::model::{End, Run};
use crate::syntax::print::natural_order;

/// A count with its noun, such as `1 step` or `12,000 steps`.
pub fn count(number: u64, noun: &str) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    format!("{} {noun}{}", groups.collect::<Vec<_>>().join(","), if number == 1 { "" } else { "s" })
}

/// How much work was done, in a line.
pub fn statistics(counts: &Statistics) -> String {
    let work = if counts.runs > 0 {
        format!("{}, {}", count(counts.runs, "run"), count(counts.transitions, "step"))
    } else {
        let (states, steps) =
            (count(counts.states, "state"), count(counts.transitions, "transition"));
        format!("{states}, {steps}, depth {}", counts.depth)
    };
    let sent = if counts.sent > 0 {
        format!(", {} sent", count(counts.sent, "byte"))
    } else {
        String::new()
    };
    format!("{work}, {:.2} s, {} MB{sent}", counts.elapsed.as_secs_f64(), counts.memory >> 20)
}

/// What follows "stopped".
pub fn limit(limit: Limit) -> &'static str {
    match limit {
        Limit::States => "at the limit on states (--max-states)",
        Limit::Memory => "at the limit on memory (--max-memory)",
        Limit::Timeout => "at the limit on time (--timeout)",
        Limit::Interrupt => "by an interrupt",
        Limit::Peer => "without another process of the cluster",
    }
}

/// How many steps a run took, and why it ended.
pub fn ending(run: &Run) -> String {
    let steps = count(run.steps, "step");
    match &run.end {
        End::NoInitialState => "there is no initial state".into(),
        End::Finished => format!("{steps}, and no other is enabled"),
        End::Depth | End::OutputClosed => steps,
        End::Limit(reached) => format!("{steps}, stopped {}", limit(*reached)),
        End::Error(_) => format!("{steps}, and then an error"),
        End::Violation(name) => format!("{steps}, and {} is false", printable(name)),
    }
}

/// Text from a user's file, on one line, with nothing that would steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    let stand_in = |letter: char| match letter {
        '\n' | '\t' => ' ',
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if letter.is_control() => char::REPLACEMENT_CHARACTER,
        _ => letter,
    };
    text.chars().map(stand_in).collect()
}

fn indented(text: &str, levels: usize) -> String {
    text.lines().map(|line| format!("{:1$}{line}\n", "", 2 * levels)).collect()
}

/// One solution of a search, from each variable and the text of its value.
pub fn substitution<'a>(bindings: impl Iterator<Item = (&'a str, String)>) -> String {
    let equation =
        |(name, value): (&str, String)| format!("{{\n  {name}\n#Equals\n{}}}", indented(&value, 1));
    let mut equations: Vec<String> = bindings.map(equation).collect();
    equations.sort_by(|left, right| natural_order(left, right));
    if equations.is_empty() { "#Top".into() } else { equations.join("\n#And\n") }
}

/// All the solutions of a search.
pub fn disjunction(solutions: &[String]) -> String {
    match solutions {
        [] => "#Bottom\n".into(),
        [only] => format!("{only}\n"),
        _ => solutions.iter().map(|it| indented(it, 1)).collect::<Vec<_>>().join("#Or\n"),
    }
}

/// One part of a state, such as `Worker 0: count = 1`.
pub(crate) fn part(part: &Part) -> String {
    let variables = part.variables.iter().map(|(name, value)| format!("{name} = {value}"));
    let mut name = part.name.clone();
    if !part.position.is_empty() && part.variables.is_empty() {
        let coordinates: Vec<String> = part.position.iter().map(f64::to_string).collect();
        name += &format!(" at ({})", coordinates.join(", "));
    }
    let separator = if name.is_empty() || part.variables.is_empty() { "" } else { ": " };
    printable(&format!("{name}{separator}{}", variables.collect::<Vec<_>>().join(", ")))
}

/// What differs from one state to the next.
pub(super) fn changes(before: &[Part], after: &[Part]) -> String {
    let changed = after.iter().enumerate().filter_map(|(at, new)| {
        let old = before.get(at).filter(|old| old.name == new.name);
        let is_new = |variable: &&_| !old.is_some_and(|old| old.variables.contains(variable));
        let variables = new.variables.iter().filter(is_new).cloned().collect();
        (old != Some(new)).then(|| part(&Part { variables, ..new.clone() }))
    });
    let text = changed.collect::<Vec<_>>().join("; ");
    if text.is_empty() { "nothing changes".into() } else { text }
}

/// Tells an execution, one step at a time.
#[derive(Debug)]
pub struct Narrator {
    start: &'static str,
    steps: u64,
    /// The last state, if there was one.
    state: Option<Vec<Part>>,
}

impl Default for Narrator {
    fn default() -> Narrator {
        Narrator { start: "init", steps: 0, state: None }
    }
}

impl Narrator {
    /// A line for each part of the first state, and then a numbered line for each step.
    pub fn tell(&mut self, step: &Step) -> String {
        let Some(before) = self.state.replace(step.state.clone()) else {
            return step.state.iter().map(|it| format!("{} {}\n", self.start, part(it))).collect();
        };
        self.steps += 1;
        format!("{} {}\n", self.steps, description(&before, step))
    }
}

pub(crate) fn description(before: &[Part], step: &Step) -> String {
    match step.description.as_str() {
        "" => changes(before, &step.state),
        text => match text.strip_suffix(':') {
            Some(text) if before == step.state => printable(text),
            Some(text) => format!("{}: {}", printable(text), changes(before, &step.state)),
            None => printable(text),
        },
    }
}

/// A path, and its loop if it has one, at a depth of indentation.
pub fn trace(trace: &Trace, levels: usize) -> String {
    narrate(Narrator::default(), trace, levels)
}

fn narrate(mut narrator: Narrator, trace: &Trace, levels: usize) -> String {
    let mut text = String::new();
    for (index, step) in trace.steps.iter().enumerate() {
        text += &narrator.tell(step);
        match trace.loop_start {
            Some(start) if start != index => {}
            Some(_) if index + 1 == trace.steps.len() => text += "no step is enabled, for ever\n",
            Some(_) => text += "and then, again and again:\n",
            None => {}
        }
    }
    indented(&text, levels)
}

/// What follows the diagnostic of an error or a warning.
pub fn incident(incident: &Incident) -> String {
    trace(&incident.trace, 1) + &incident.seed.map(replay).unwrap_or_default()
}

fn replay(seed: u64) -> String {
    format!("  `karst run --seed {seed}` replays this run\n")
}

/// A verdict as reports spell it.
pub fn verdict(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "holds",
        Verdict::Fails => "fails",
        Verdict::HoldsToDepth => "holds-to-depth",
        Verdict::Unknown => "unknown",
    }
}

/// A property's verdict, with its counterexample, and if `witness` also with why it holds.
pub fn outcome(outcome: &Outcome, witness: bool, colour: bool) -> String {
    let tint = match outcome.verdict {
        Verdict::Holds | Verdict::HoldsToDepth => ariadne::Color::Green,
        Verdict::Fails => ariadne::Color::Red,
        Verdict::Unknown => ariadne::Color::Yellow,
    };
    let word = ariadne::Fmt::fg(verdict(outcome.verdict), colour.then_some(tint));
    let mut text = format!("{}: {word}\n", printable(&outcome.name));
    text.extend(outcome.estimate.iter().map(estimate));
    text.extend(outcome.remarks.iter().map(|remark| format!("  note: {}\n", printable(remark))));
    if let Some(found) =
        outcome.evidence.as_ref().filter(|_| witness || outcome.verdict == Verdict::Fails)
    {
        evidence(found, None, 1, &mut text);
    }
    text.extend(outcome.seed.map(replay));
    text
}

fn estimate(estimate: &Estimate) -> String {
    let Estimate { runs, satisfied, share, interval: (low, high), confidence } = *estimate;
    let (runs, percent) = (count(runs, "run"), (confidence * 1e8).round() / 1e6);
    format!(
        "  true in {satisfied} of {runs}: {share:.4}, in [{low:.4}, {high:.4}] with {percent}% confidence\n"
    )
}

fn evidence(found: &Evidence, after: Option<usize>, levels: usize, text: &mut String) {
    let place = after.map(|index| format!("after step {index}, ")).unwrap_or_default();
    *text += &indented(&format!("{place}{}", printable(&found.claim)), levels);
    let start = if after.is_some() { "from" } else { "init" };
    *text += &narrate(Narrator { start, ..Narrator::default() }, &found.trace, levels + 1);
    for decision in &found.strategy {
        let state: Vec<String> = decision.state.iter().map(part).collect();
        let actions =
            decision.actions.iter().map(|(agent, action)| format!("{agent} does {action}"));
        let actions = printable(&actions.collect::<Vec<_>>().join(", "));
        let actions = if actions.is_empty() { "any choice that leads nowhere" } else { &actions };
        _ = writeln!(
            text,
            "{:width$}at {}: {actions}",
            "",
            state.join("; "),
            width = 2 * levels + 2
        );
    }
    for (index, branch) in &found.branches {
        evidence(branch, Some(*index), levels + 1, text);
    }
}
