//! The Graphviz report: the state graph if it is small, and each trace as a chain.

use std::fmt::Write;

use super::{Report, text};
use crate::explore::{Part, Trace};
use crate::logic::Evidence;
use crate::model::StateGraph;

/// Graphviz would take too long over a longer chain, so only its end is drawn.
const MOST_STEPS: usize = 500;
const LONGEST_LINE: usize = 120;
const MOST_LINES: usize = 40;

/// A label of left-aligned lines, in which nothing has a meaning to Graphviz.
fn label(lines: impl IntoIterator<Item = String>) -> String {
    let mut label = String::from('"');
    for (index, line) in lines.into_iter().enumerate().take(MOST_LINES + 1) {
        let line = if index == MOST_LINES { "…".into() } else { text::printable(&line) };
        let mut clipped: String = line.chars().take(LONGEST_LINE).collect();
        clipped.extend((clipped.len() < line.len()).then_some('…'));
        label += &clipped.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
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
            let description = label(Some(description.clone()).filter(|it| !it.is_empty()));
            _ = writeln!(self.text, "    s{from} -> s{to} [label={description}]");
        }
        self.text += "  }\n";
    }

    fn trace(&mut self, mut title: String, trace: &Trace) {
        let Some(last) = trace.steps.len().checked_sub(1) else { return };
        let first = last.saturating_sub(MOST_STEPS);
        title.extend((first > 0).then(|| format!(" (from step {first} on)")));
        let id = self.open(title);
        // A loop's last state is drawn as the earlier one that it equals.
        let back = trace.loop_start.filter(|start| (first..last).contains(start));
        for (index, step) in trace.steps.iter().enumerate().skip(first) {
            let target = back.filter(|_| index == last).unwrap_or(index);
            if target == index {
                _ = writeln!(self.text, "    t{id}_{index} [label={}]", state(&step.state));
            }
            if index > first {
                let description = text::description(&trace.steps[index - 1].state, step);
                let (from, description) = (index - 1, label([format!("{index} {description}")]));
                let colour =
                    if trace.loop_start.is_some_and(|at| index > at) { "red" } else { "black" };
                _ = writeln!(
                    self.text,
                    "    t{id}_{from} -> t{id}_{target} [label={description} color={colour}]"
                );
            }
        }
        if trace.loop_start == Some(last) {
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
        (None, None) => heading.push("the state graph is too large to draw".into()),
    }
    format!(
        "digraph karst {{\n  graph [label={} labelloc=t labeljust=l fontname=monospace]\n  \
         node [shape=box style=rounded fontname=monospace fontsize=10]\n  \
         edge [fontname=monospace fontsize=9]\n{}}}\n",
        label(heading),
        drawing.text
    )
}
