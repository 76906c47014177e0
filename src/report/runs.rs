//! What a report keeps of one run, or of many in a row.

use super::{Recording, Report, text};
use crate::explore::{Incident, Trace};
use crate::logic::Histogram;
use crate::model::{End, Run};

const MOST_WARNINGS: usize = 64;

/// A single run, as a report shows it.
#[derive(Clone, Debug)]
pub struct Execution {
    /// How many steps it took.
    pub steps: u64,
    /// The same in words, and why it ended.
    pub ending: String,
    /// Its last configuration, or the language's own last words.
    pub result: String,
    /// Its steps, or the first of them.
    pub trace: Recording,
}

impl Report<'_> {
    /// Counts a run. The steps and the result of the first are kept, and the first of each message.
    pub fn add_run(&mut self, run: &Run, seed: Option<u64>, trace: Recording, result: String) {
        if self.run.is_none() {
            self.seed = seed;
            self.run =
                Some(Execution { steps: run.steps, ending: text::ending(run), result, trace });
        }
        let (summary, own) = (&mut self.summary, &run.statistics);
        let all = &mut summary.statistics;
        all.runs += 1;
        all.transitions += run.steps;
        all.elapsed += own.elapsed;
        (all.depth, all.memory) = (all.depth.max(run.steps), all.memory.max(own.memory));
        let incident = |diagnostic| Incident { diagnostic, trace: Trace::default(), seed };
        match &run.end {
            End::Limit(limit) => summary.limit = Some(*limit),
            End::Error(error) => _ = summary.error.get_or_insert_with(|| incident(error.clone())),
            _ => {}
        }
        for warning in &run.warnings {
            if summary.warnings.len() < MOST_WARNINGS
                && !summary.warnings.iter().any(|known| known.diagnostic == *warning)
            {
                summary.warnings.push(incident(warning.clone()));
            }
        }
    }

    /// Adds a run to the histogram of those that end in the same way.
    pub fn tally(&mut self, run: &Run) {
        let event = match &run.end {
            End::Finished | End::Depth => "end".into(),
            End::Error(_) => "hit an error".into(),
            End::Violation(name) => format!("violate {name}"),
            End::NoInitialState | End::Limit(_) | End::OutputClosed => return,
        };
        let index = self.histograms.iter().position(|it| it.event == event).unwrap_or_else(|| {
            self.histograms.push(Histogram { event, counts: Vec::new() });
            self.histograms.len() - 1
        });
        let counts = &mut self.histograms[index].counts;
        match counts.binary_search_by_key(&run.steps, |(steps, _)| *steps) {
            Ok(at) => counts[at].1 += 1,
            Err(at) => counts.insert(at, (run.steps, 1)),
        }
    }
}
