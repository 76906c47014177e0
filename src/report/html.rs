//! The HTML report: one page that holds its data, style and script.

use std::hash::Hash;

use indexmap::IndexMap;
use serde::Serialize;

use super::json::{self, Document};
use super::recording::Replay;
use super::{Format, Report, text};
use crate::explore::{Part, Step};
use crate::model::StateGraph;

const STYLE: &str = include_str!("page/page.css");
/// Each module comes after those that it imports.
const MODULES: [&str; 11] = [
    include_str!("page/dom.js"),
    include_str!("page/scale.js"),
    include_str!("page/timeline.js"),
    include_str!("page/steps.js"),
    include_str!("page/state.js"),
    include_str!("page/arena.js"),
    include_str!("page/plots.js"),
    include_str!("page/walker.js"),
    include_str!("page/graph.js"),
    include_str!("page/sampling.js"),
    include_str!("page/main.js"),
];

/// `page/types.d.ts` declares this for the script.
#[derive(Serialize)]
struct Page<'a> {
    report: Document<'a, Changes>,
    statistics: String,
    limit: Option<&'static str>,
    source: Option<&'a str>,
    graph: Option<&'a StateGraph>,
}

/// A trace as what each step changes, so that a long one stays small.
#[derive(Serialize)]
struct Changes {
    parts: Vec<String>,
    /// Each with the index of its part.
    variables: Vec<(usize, String)>,
    steps: Vec<Change>,
}

/// Its description, its agent and its line; the new values of variables; the new positions of parts.
type Change =
    (String, Option<String>, Option<u32>, Vec<(usize, Option<String>)>, Vec<(usize, Vec<f64>)>);

/// The current position of each part and value of each variable, under their indices.
#[derive(Default)]
struct Tracker {
    positions: IndexMap<String, Vec<f64>>,
    values: IndexMap<(usize, String), Option<String>>,
}

/// The parts of a state that another does not have in the same place.
fn unlike<'a>(parts: &'a [Part], others: &'a [Part]) -> impl Iterator<Item = &'a Part> {
    let indexed = parts.iter().enumerate();
    indexed.filter(|(at, part)| others.get(*at) != Some(part)).map(|(_, part)| part)
}

impl Tracker {
    fn advance(&mut self, before: Option<&[Part]>, step: &Step) -> Change {
        let description = before.map(|before| text::description(before, step)).unwrap_or_default();
        let before = before.unwrap_or_default();
        // What the old parts had is gone, unless a new one has it too.
        let (mut values, mut moves) = (IndexMap::new(), IndexMap::new());
        let old = unlike(before, &step.state).map(|part| (part, false));
        for (part, is_new) in old.chain(unlike(&step.state, before).map(|part| (part, true))) {
            let owner = index(&mut self.positions, part.name.clone());
            moves.insert(owner, if is_new { part.position.clone() } else { Vec::new() });
            for (name, value) in &part.variables {
                let variable = index(&mut self.values, (owner, name.clone()));
                values.insert(variable, is_new.then(|| value.clone()));
            }
        }
        let (values, moves) =
            (update(&mut self.values, values), update(&mut self.positions, moves));
        (description, step.agent.clone(), step.line, values, moves)
    }
}

fn index<K: Hash + Eq, V: Default>(table: &mut IndexMap<K, V>, key: K) -> usize {
    let entry = table.entry(key);
    let index = entry.index();
    entry.or_default();
    index
}

/// Sets some entries of a table by their indices, and gives those that were not so already.
fn update<K, V: Clone + PartialEq>(
    table: &mut IndexMap<K, V>,
    entries: IndexMap<usize, V>,
) -> Vec<(usize, V)> {
    let is_news = |(at, new): &(usize, V)| std::mem::replace(&mut table[*at], new.clone()) != *new;
    entries.into_iter().filter(is_news).collect()
}

fn changes(trace: &dyn Replay) -> Changes {
    let (mut tracker, mut steps) = (Tracker::default(), Vec::new());
    trace.replay(&mut |before, step| steps.push(tracker.advance(before, step)));
    Changes {
        parts: tracker.positions.into_keys().collect(),
        variables: tracker.values.into_keys().collect(),
        steps,
    }
}

/// The modules as one script.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    let own = lines.filter(|line| !line.starts_with("import "));
    own.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect()
}

pub(super) fn render(report: &Report) -> String {
    let page = Page {
        report: json::document(report, changes),
        statistics: text::statistics(&report.summary.statistics),
        limit: report.summary.limit.map(text::limit),
        source: report.program.file().map(|file| &*file.text),
        graph: report.graph.as_ref().filter(|it| it.states.len() <= Format::Html.most_states()),
    };
    // The user's text is only in the data, where it cannot open or close a tag.
    let (data, script) = (json::text(&page).replace('<', "\\u003c"), script());
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>karst report</title>
<style>
{STYLE}</style>
<body>
<noscript>This report needs JavaScript.</noscript>
<script id="data" type="application/json">{data}</script>
<script type="module">
{script}</script>
</body>
</html>
"#
    )
}
