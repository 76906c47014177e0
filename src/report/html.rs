//! The HTML report: one page that holds its data, style and script.

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::json::{self, Document};
use super::{Report, text};
use crate::explore::{Part, Step};
use crate::model::StateGraph;

const STYLE: &str = include_str!("page/page.css");
/// Each module comes after those that it imports.
const MODULES: [&str; 9] = [
    include_str!("page/dom.js"),
    include_str!("page/timeline.js"),
    include_str!("page/steps.js"),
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
    report: Document<'a, Changes<'a>>,
    statistics: String,
    limit: Option<&'static str>,
    source: Option<&'a str>,
    graph: Option<&'a StateGraph>,
}

/// A trace as what each step changes, so that a long one stays small.
#[derive(Default, Serialize)]
struct Changes<'a> {
    parts: Vec<&'a str>,
    /// Each with the index of its part.
    variables: Vec<(usize, &'a str)>,
    steps: Vec<Change<'a>>,
}

/// Its description, its agent and its line; the new values of variables; the new positions of parts.
type Change<'a> =
    (String, Option<&'a str>, Option<u32>, Vec<(usize, Option<&'a str>)>, Vec<(usize, &'a [f64])>);

/// The current value of each variable and the position of each part, under their indices.
#[derive(Default)]
struct Tracker<'a> {
    positions: IndexMap<&'a str, &'a [f64]>,
    values: IndexMap<(usize, &'a str), Option<&'a str>>,
}

impl<'a> Tracker<'a> {
    fn advance(&mut self, before: &'a [Part], step: &'a Step, description: String) -> Change<'a> {
        let (mut values, mut moves) = (Vec::new(), Vec::new());
        let differs = |parts: &'a [Part], others: &'a [Part]| {
            let indexed = parts.iter().enumerate();
            indexed.filter(move |(at, part)| others.get(*at) != Some(part)).map(|(_, part)| part)
        };
        let mut gone = IndexSet::new();
        for part in differs(before, &step.state) {
            let index = self.positions.get_index_of(part.name.as_str());
            gone.extend(
                part.variables.iter().filter_map(|(name, _)| Some((index?, name.as_str()))),
            );
        }
        for part in differs(&step.state, before) {
            let (index, old) = self.positions.insert_full(&part.name, &part.position);
            moves.extend(
                (old.unwrap_or_default() != part.position).then_some((index, &*part.position)),
            );
            for (name, value) in &part.variables {
                gone.swap_remove(&(index, name.as_str()));
                let (variable, old) = self.values.insert_full((index, name), Some(value));
                values.extend((old.flatten() != Some(value)).then_some((variable, Some(&**value))));
            }
        }
        values.extend(gone.into_iter().map(|key| (self.values.insert_full(key, None).0, None)));
        (description, step.agent.as_deref(), step.line, values, moves)
    }
}

fn changes(trace: &[Step]) -> Changes<'_> {
    let (mut tracker, mut steps) = (Tracker::default(), Vec::new());
    let mut before: Option<&[Part]> = None;
    for step in trace {
        let description = before.map(|before| text::description(before, step)).unwrap_or_default();
        steps.push(tracker.advance(before.unwrap_or_default(), step, description));
        before = Some(&step.state);
    }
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
        graph: report.graph.as_ref(),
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
