//! A trace from a JSON report, found again among a program's states.
//!
//! A report has only what the language shows of each state, so the states are sought by their looks.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::Value;

use super::Stepper;
use super::walk::{Stop, Walk};
use crate::machine::Order;
use crate::model::{Error, suggest};
use crate::source::Sources;

/// The most states that are kept in mind because they look like one of the trace's.
const MOST_ALIKE: usize = 2000;

/// What is needed of a report.
#[derive(Deserialize)]
pub struct Report {
    pub command: String,
    pub program: Option<PathBuf>,
    pub parameters: IndexMap<String, String>,
    seed: Option<u64>,
    error: Option<Execution>,
    warnings: Vec<Execution>,
    properties: Vec<Execution>,
    solutions: Option<Vec<Execution>>,
    run: Option<Execution>,
}

#[derive(Deserialize)]
struct Execution {
    name: Option<String>,
    verdict: Option<String>,
    seed: Option<u64>,
    trace: Vec<Shown>,
    loop_start: Option<usize>,
}

#[derive(Deserialize)]
struct Shown {
    description: String,
    state: Value,
}

impl Report {
    pub fn read(path: &Path) -> Result<Report, Error> {
        let mut sources = Sources::default();
        let file = sources.read(path).map_err(|error| Error::at(error, &sources))?;
        serde_json::from_str(sources.text(sources.whole(file))).map_err(|cause| {
            let path = path.display();
            Error::plain(format!("{path} is not what `--report FILE.json` writes: {cause}"))
        })
    }

    /// The trace of this name, or else the first counterexample, or else the first of any kind.
    fn execution(&self, wanted: &str) -> Result<(String, &Execution), Error> {
        fn named<'e>(kind: &str, all: &'e [Execution]) -> Vec<(String, &'e Execution)> {
            let name = |(it, number): (&'e Execution, usize)| match &it.name {
                Some(name) => (name.clone(), it),
                None if all.len() == 1 => (kind.to_owned(), it),
                None => (format!("{kind} {number}"), it),
            };
            all.iter().zip(1..).map(name).collect()
        }
        let kinds = [
            ("error", self.error.as_slice()),
            ("property", &self.properties),
            ("solution", self.solutions.as_deref().unwrap_or_default()),
            ("run", self.run.as_slice()),
            ("warning", &self.warnings),
        ];
        let mut all: Vec<_> = kinds.into_iter().flat_map(|(kind, all)| named(kind, all)).collect();
        all.retain(|(_, it)| !it.trace.is_empty());
        all.sort_by_key(|(_, it)| it.verdict.as_deref().is_some_and(|it| it != "fails"));
        match all.iter().position(|(name, _)| wanted.is_empty() || name == wanted) {
            Some(index) => Ok(all.swap_remove(index)),
            None if all.is_empty() => Err(Error::plain("the report has no trace")),
            None => {
                let nearest = suggest(wanted, all.iter().map(|(name, _)| name.as_str()));
                Err(Error::plain(format!("the report has no trace for `{wanted}`{nearest}")))
            }
        }
    }
}

impl Stepper<'_> {
    /// Makes one of a report's traces the path, and gives its name.
    pub(super) fn replay(&mut self, report: &Report, wanted: &str) -> Result<String, Error> {
        let (name, execution) = report.execution(wanted)?;
        let seed = execution.seed.or(report.seed);
        let rerun = match seed.is_some() || report.run.is_some() {
            true => self.rerun(&execution.trace, seed)?,
            false => None,
        };
        let stops = rerun.map_or_else(|| self.seek(&execution.trace), Ok)?;
        self.walk = Walk { stops, at: 0, loop_start: execution.loop_start };
        Ok(name)
    }

    /// The states of a run, if they look like the trace's. Its choices may be too many to list.
    fn rerun(&mut self, trace: &[Shown], seed: Option<u64>) -> Result<Option<Vec<Stop>>, Error> {
        let order = if seed.is_some() { Order::Random } else { Order::First };
        let mut stops: Vec<Stop> = Vec::new();
        for shown in trace {
            let next = match stops.last() {
                None => self.mover.start(seed.unwrap_or(0)),
                Some(last) => self.mover.step(&last.state, order),
            };
            match next.map_err(|fault| self.program.failure(fault))? {
                Some(stop) if looks_like(&mut self.looks, &stop, shown) => stops.push(stop),
                _ => return Ok(None),
            }
        }
        Ok(Some(stops))
    }

    fn seek(&mut self, trace: &[Shown]) -> Result<Vec<Stop>, Error> {
        // A search resets the ghost cells of its first state.
        let declared = self.mover.machine().declared_configuration().ok().flatten();
        let ghosts = &self.notation.core.ghosts;
        // For each step of the trace, the states that look like it, each with its predecessor.
        let mut levels: Vec<Vec<(Stop, usize)>> = Vec::new();
        for (number, shown) in trace.iter().enumerate() {
            let mut level = IndexMap::new();
            let sources: Vec<_> = match levels.last() {
                Some(last) => last.iter().map(|(stop, _)| Some(&stop.state)).collect(),
                None => vec![None],
            };
            for (index, from) in sources.into_iter().enumerate() {
                let listed = self.mover.visit(from, &mut |mut stop| {
                    if let (None, Some(declared)) = (from, &declared) {
                        let slots = stop.state.arguments_mut();
                        ghosts.iter().for_each(|&at| slots[at] = declared.arguments()[at].clone());
                    }
                    if looks_like(&mut self.looks, &stop, shown) {
                        level.entry(stop.state.intern()).or_insert((stop, index));
                    }
                    if level.len() < MOST_ALIKE {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                });
                // A run-time error on another branch is no reason to give up this one.
                if let Err(fault @ crate::machine::Fault::Stopped) = listed {
                    return Err(self.program.failure(fault));
                }
            }
            if level.is_empty() {
                let what =
                    if number == 0 { "first state".into() } else { format!("step {number}") };
                let mut error =
                    Error::plain(format!("this program does not have the trace's {what}"));
                let note = "the report is for other rules, parameters or input, or another program";
                error.diagnostics[0].notes.push(note.into());
                return Err(error);
            }
            levels.push(level.into_values().collect());
        }
        let mut index = 0;
        let mut pick = |mut level: Vec<(Stop, usize)>| {
            let stop;
            (stop, index) = level.swap_remove(index);
            stop
        };
        let mut stops: Vec<Stop> = levels.into_iter().rev().map(&mut pick).collect();
        stops.reverse();
        Ok(stops)
    }
}

fn looks_like(looks: &mut super::Looks, stop: &Stop, shown: &Shown) -> bool {
    let Ok(step) = looks(stop) else { return false };
    // Its numbers go through text, as the report's did.
    let state =
        serde_json::to_string(&step.state).and_then(|it| serde_json::from_str::<Value>(&it));
    state.is_ok_and(|state| state == shown.state)
        && (step.description.is_empty() || step.description == shown.description)
}
