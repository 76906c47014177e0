//! The Graphviz report: the state graph if it is small, and each trace as a chain.

use std::fmt::Write;

use super::recording::Replay;
use super::{Report, text};
use crate::explore::Part;
use crate::logic::Evidence;
use crate::model::StateGraph;

/// Graphviz would take too long over a longer chain, so only its end is drawn.
const MOST_STEPS: usize = 500;
const WIDTH: usize = 56;
const MOST_LINES: usize = 40;

/// A line in pieces of at most [`WIDTH`] characters, broken at spaces where it has any.
fn wrapped(line: String) -> impl Iterator<Item = String> {
    let (line, mut start) = (text::printable(&line), 0);
    std::iter::from_fn(move || {
        let rest = Some(&line[start..]).filter(|rest| !rest.is_empty())?;
        let end = rest
            .char_indices()
            .nth(WIDTH)
            .map_or(rest.len(), |(end, _)| rest[..end].rfind(' ').map_or(end, |space| space + 1));
        let indent = if start > 0 { "  " } else { "" };
        start += end;
        Some(format!("{indent}{}", rest[..end].trim_end()))
    })
}

/// A label of left-aligned lines, in which nothing has a meaning to Graphviz.
fn label(lines: impl IntoIterator<Item = String>) -> String {
    let mut label = String::from('"');
    for (index, line) in lines.into_iter().flat_map(wrapped).enumerate().take(MOST_LINES + 1) {
        let line = if index == MOST_LINES { "…" } else { &line };
        label += &line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        label += "\\l";
    }
    label + "\""
}

fn state(parts: &[Part]) -> String {
    label(parts.iter().map(text::part))
}

#[derive(Default)]
struct Drawing {
    text: String,
    clusters: usize,
}

impl Drawing {
    fn open(&mut self, title: String) -> usize {
        self.clusters += 1;
        let (id, title) = (self.clusters, label([title]));
        _ = writeln!(self.text, "  subgraph cluster_{id} {{\n    label={title}; color=gray");
        id
    }

    fn graph(&mut self, graph: &StateGraph) {
        self.open("every reachable state".into());
        for (index, parts) in graph.states.iter().enumerate() {
            let border = if index < graph.initial { " penwidth=2" } else { "" };
            _ = writeln!(self.text, "    s{index} [label={}{border}]", state(parts));
        }
        for (from, to, description) in &graph.steps {
            let description = label([description.clone()]);
            _ = writeln!(self.text, "    s{from} -> s{to} [label={description}]");
        }
        self.text += "  }\n";
    }

    fn trace(&mut self, mut title: String, trace: &dyn Replay) {
        let Some(last) = trace.length().checked_sub(1) else { return };
        let (first, loop_start) = (last.saturating_sub(MOST_STEPS), trace.loop_start());
        title.extend((first > 0).then(|| format!(" (steps {first} to {last})")));
        let id = self.open(title);
        // A loop's last state is drawn as the earlier one that it equals.
        let back = loop_start.filter(|start| (first..last).contains(start));
        let mut indices = 0..;
        trace.replay(&mut |before, step| {
            let Some(index) = indices.next().filter(|index| *index >= first) else { return };
            let target = back.filter(|_| index == last).unwrap_or(index);
            if target == index {
                _ = writeln!(self.text, "    t{id}_{index} [label={}]", state(&step.state));
            }
            let Some(before) = before.filter(|_| index > first) else { return };
            let description = label([format!("{index} {}", text::description(before, step))]);
            let colour = if loop_start.is_some_and(|at| index > at) { "red" } else { "black" };
            let ends = format!("t{id}_{} -> t{id}_{target}", index - 1);
            _ = writeln!(self.text, "    {ends} [label={description} color={colour}]");
        });
        if loop_start == Some(last) {
            _ = writeln!(
                self.text,
                "    t{id}_{last} -> t{id}_{last} [label=\"no step\" color=red]"
            );
        }
        self.text += "  }\n";
    }

    fn evidence(&mut self, title: &str, evidence: &Evidence) {
        self.trace(format!("{title}: {}", evidence.claim), &evidence.trace);
        for (index, branch) in &evidence.branches {
            self.evidence(&format!("{title}, after step {index}"), branch);
        }
    }
}

pub(super) fn render(report: &Report) -> String {
    let mut drawing = Drawing::default();
    let mut heading = vec![text::statistics(&report.summary.statistics)];
    for outcome in &report.properties {
        let title = format!("{} {}", outcome.name, text::verdict(outcome.verdict));
        outcome.evidence.iter().for_each(|evidence| drawing.evidence(&title, evidence));
        heading.push(title);
    }
    for (index, (_, trace)) in report.solutions.iter().flatten().enumerate() {
        trace.iter().for_each(|trace| drawing.trace(format!("solution {}", index + 1), trace));
    }
    for incident in report.summary.error.iter().chain(&report.summary.warnings) {
        drawing.trace(incident.diagnostic.message.clone(), &incident.trace);
    }
    match (&report.run, &report.graph) {
        (Some(run), _) => drawing.trace(run.ending.clone(), &run.trace),
        (None, Some(graph)) => drawing.graph(graph),
        (None, None) if report.summary.statistics.runs > 0 => {}
        (None, None) if report.summary.complete => {
            heading.push("the state graph is too large to draw".into());
        }
        (None, None) => heading.push("not every state was reached".into()),
    }
    format!(
        "digraph karst {{\n  graph [label={} labelloc=t labeljust=l fontname=monospace]\n  \
         node [shape=box style=rounded fontname=monospace fontsize=10]\n  \
         edge [fontname=monospace fontsize=9]\n{}}}\n",
        label(heading),
        drawing.text
    )
}
