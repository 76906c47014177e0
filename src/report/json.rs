//! The JSON report. `docs/reports.md` describes its fields.

use indexmap::IndexMap;
use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};

use super::Report;
use super::recording::Replay;
use crate::explore::{Incident, Limit, Trace};
use crate::logic::{Decision, Estimate, Evidence, Histogram, Outcome, Verdict};
use crate::source::Sources;

/// It changes only if a field goes, or changes its meaning.
const FORMAT: u32 = 1;

/// `S` is how the steps of a trace are written.
#[derive(Serialize)]
pub(super) struct Document<'a, S> {
    format: u32,
    command: &'a str,
    language: &'a str,
    program: Option<&'a str>,
    parameters: IndexMap<&'a str, &'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
    states: u64,
    transitions: u64,
    depth: u64,
    runs: u64,
    seconds: f64,
    memory: u64,
    complete: bool,
    limit: Option<Limit>,
    error: Option<Message<'a, S>>,
    warnings: Vec<Message<'a, S>>,
    properties: Vec<Property<'a, S>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    histograms: &'a [Histogram],
    #[serde(skip_serializing_if = "Option::is_none")]
    solutions: Option<Vec<Solution<'a, S>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<Execution<'a, S>>,
}

#[derive(Serialize)]
struct Path<S> {
    trace: S,
    #[serde(skip_serializing_if = "Option::is_none")]
    loop_start: Option<usize>,
}

#[derive(Serialize)]
struct Message<'a, S> {
    message: &'a str,
    /// `FILE:LINE:COLUMN`
    place: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
    #[serde(flatten)]
    path: Path<S>,
}

#[derive(Serialize)]
struct Property<'a, S> {
    name: &'a str,
    verdict: Verdict,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    remarks: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    estimate: Option<&'a Estimate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
    #[serde(flatten)]
    reason: Reason<'a, S>,
}

#[derive(Serialize)]
struct Reason<'a, S> {
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<usize>,
    #[serde(skip_serializing_if = "str::is_empty")]
    claim: &'a str,
    #[serde(flatten)]
    path: Path<S>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    strategy: &'a [Decision],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    branches: Vec<Reason<'a, S>>,
}

#[derive(Serialize)]
struct Solution<'a, S> {
    text: &'a str,
    #[serde(flatten)]
    path: Path<S>,
}

#[derive(Serialize)]
struct Execution<'a, S> {
    steps: u64,
    ending: &'a str,
    result: &'a str,
    #[serde(flatten)]
    path: Path<S>,
}

/// Lays a report out, given how to write steps.
struct Builder<'a, S> {
    steps: fn(&'a dyn Replay) -> S,
    sources: &'a Sources,
}

impl<'a, S> Builder<'a, S> {
    fn path(&self, trace: Option<&'a impl Replay>) -> Path<S> {
        static NONE: Trace = Trace { steps: Vec::new(), loop_start: None };
        let trace = trace.map_or(&NONE as &dyn Replay, |trace| trace);
        Path { trace: (self.steps)(trace), loop_start: trace.loop_start() }
    }

    fn message(&self, incident: &'a Incident) -> Message<'a, S> {
        let place = self.sources.position(incident.diagnostic.span);
        Message {
            message: &incident.diagnostic.message,
            place: place.map(|(file, line, column)| format!("{file}:{line}:{column}")),
            seed: incident.seed,
            path: self.path(Some(&incident.trace)),
        }
    }

    fn property(&self, outcome: &'a Outcome) -> Property<'a, S> {
        Property {
            name: &outcome.name,
            verdict: outcome.verdict,
            remarks: &outcome.remarks,
            estimate: outcome.estimate.as_ref(),
            seed: outcome.seed,
            reason: self.reason(None, outcome.evidence.as_ref()),
        }
    }

    fn reason(&self, from: Option<usize>, evidence: Option<&'a Evidence>) -> Reason<'a, S> {
        let branches = evidence.into_iter().flat_map(|evidence| &evidence.branches);
        Reason {
            from,
            claim: evidence.map_or("", |evidence| &evidence.claim),
            path: self.path(evidence.map(|evidence| &evidence.trace)),
            strategy: evidence.map_or(&[], |evidence| &evidence.strategy),
            branches: branches.map(|(at, branch)| self.reason(Some(*at), Some(branch))).collect(),
        }
    }
}

pub(super) fn document<'a, S>(
    report: &'a Report,
    steps: fn(&'a dyn Replay) -> S,
) -> Document<'a, S> {
    let builder = Builder { steps, sources: report.program.sources() };
    let (summary, counts) = (&report.summary, &report.summary.statistics);
    let solution = |(text, trace): &'a (String, Option<Trace>)| Solution {
        text,
        path: builder.path(trace.as_ref()),
    };
    Document {
        format: FORMAT,
        command: report.command,
        language: &report.program.language().manifest().name,
        program: report.program.file().map(|file| file.name.as_str()),
        parameters: report.parameters.iter().map(|(name, value)| (&**name, &**value)).collect(),
        seed: report.seed,
        states: counts.states,
        transitions: counts.transitions,
        depth: counts.depth,
        runs: counts.runs,
        seconds: counts.elapsed.as_secs_f64(),
        memory: counts.memory,
        complete: summary.complete,
        limit: summary.limit,
        error: summary.error.as_ref().map(|error| builder.message(error)),
        warnings: summary.warnings.iter().map(|warning| builder.message(warning)).collect(),
        properties: report.properties.iter().map(|outcome| builder.property(outcome)).collect(),
        histograms: &report.histograms,
        solutions: report.solutions.as_ref().map(|all| all.iter().map(solution).collect()),
        run: report.run.as_ref().map(|run| Execution {
            steps: run.steps,
            ending: &run.ending,
            result: &run.result,
            path: builder.path(Some(&run.trace)),
        }),
    }
}

pub(super) fn text(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string")
}

/// Each step with its whole state.
struct Whole<'a>(&'a dyn Replay);

impl Serialize for Whole<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut steps, mut written) = (serializer.serialize_seq(None)?, Ok(()));
        self.0.replay(&mut |_, step| {
            if written.is_ok() {
                written = steps.serialize_element(step);
            }
        });
        written.and_then(|()| steps.end())
    }
}

pub(super) fn render(report: &Report) -> String {
    text(&document(report, Whole)) + "\n"
}
