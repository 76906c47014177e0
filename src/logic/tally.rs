//! Adding up random runs, and what their sum says of a probability.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Estimate;
use crate::explore::{Fault, Limit, keep_first};
use crate::source::Diagnostic;

/// How many runs make an interval reach at most `precision` to each side, by Hoeffding's bound.
pub fn runs_for(precision: f64, confidence: f64) -> u64 {
    (surprise(confidence) / (2.0 * precision * precision)).ceil() as u64
}

/// The logarithm of one over the risk on each side of an interval.
fn surprise(confidence: f64) -> f64 {
    (2.0 / (1.0 - confidence)).ln()
}

/// The interval of Chernoff's bound, which keeps its confidence at any number of runs.
pub fn estimate(satisfied: u64, runs: u64, confidence: f64) -> Estimate {
    let share = satisfied as f64 / runs as f64;
    let term = |seen: f64, real: f64| if seen == 0.0 { 0.0 } else { seen * (seen / real).ln() };
    let divergence = |real: f64| term(share, real) + term(1.0 - share, 1.0 - real);
    let edge = |mut outside: f64| {
        let mut inside = share;
        for _ in 0..60 {
            let middle = (inside + outside) / 2.0;
            let plausible = runs as f64 * divergence(middle) <= surprise(confidence);
            *(if plausible { &mut inside } else { &mut outside }) = middle;
        }
        outside
    };
    Estimate { runs, satisfied, share, interval: (edge(0.0), edge(1.0)), confidence }
}

/// The part of a run that refutes a property.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Violation {
    pub steps: u64,
    pub loop_start: Option<usize>,
}

/// What one run showed.
#[derive(Default)]
pub struct Run {
    pub steps: u64,
    /// Whether the depth ended it.
    pub cut: bool,
    /// For each property, whether the run satisfies it, and whether it refutes it.
    /// It is empty if there was no initial state.
    pub judgements: Vec<(bool, Option<Violation>)>,
    /// The first of each, with the steps before it.
    pub warnings: Vec<(Diagnostic, u64)>,
    pub fault: Option<Fault>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Score {
    pub satisfied: u64,
    /// The first run that refutes the property.
    pub violation: Option<(u64, Violation)>,
    /// How many runs refute it after each number of steps.
    pub violations: BTreeMap<u64, u64>,
}

/// The sum of consecutive runs, so that it depends neither on the threads nor on how long each
/// run took.
#[derive(Default, Serialize, Deserialize)]
pub struct Tally {
    /// The index of the run after the last.
    pub next: u64,
    pub runs: u64,
    pub judged: u64,
    pub cut: u64,
    pub steps: u64,
    pub longest: u64,
    pub scores: Vec<Score>,
    /// How many runs had each length.
    pub lengths: BTreeMap<u64, u64>,
    /// The first of each, with its run and the steps before it.
    pub warnings: Vec<(Diagnostic, (u64, u64))>,
    /// What the next run met, and after how many steps.
    pub fault: Option<(Fault, u64)>,
    /// Why it was stopped, if that is the fault.
    pub limit: Option<Limit>,
    /// Later runs that are already finished.
    #[serde(skip)]
    waiting: BTreeMap<u64, Run>,
}

impl Tally {
    /// A tally of so many properties, whose first run has the index `first`.
    pub fn new(properties: usize, first: u64) -> Tally {
        Tally { next: first, scores: vec![Score::default(); properties], ..Tally::default() }
    }

    /// Takes in a run, which counts once all before it are in.
    pub fn add(&mut self, index: u64, run: Run) {
        self.waiting.insert(index, run);
        while let Some(run) = self.waiting.remove(&self.next) {
            if let Some(fault) = run.fault {
                self.fault = Some((fault, run.steps));
                return;
            }
            let score = |&(satisfied, violation): &(bool, Option<Violation>)| Score {
                satisfied: satisfied.into(),
                violation: violation.map(|found| (self.next, found)),
                violations: violation.iter().map(|found| (found.steps, 1)).collect(),
            };
            self.extend(Tally {
                next: self.next + 1,
                runs: 1,
                judged: (!run.judgements.is_empty()).into(),
                cut: run.cut.into(),
                steps: run.steps,
                longest: run.steps,
                lengths: BTreeMap::from([(run.steps, 1)]),
                scores: run.judgements.iter().map(score).collect(),
                warnings: run.warnings.into_iter().map(|(it, at)| (it, (self.next, at))).collect(),
                ..Tally::default()
            });
        }
    }

    /// Takes in the runs that come next, unless a fault came before them.
    pub fn extend(&mut self, later: Tally) {
        if self.fault.is_some() {
            return;
        }
        (self.next, self.fault, self.limit) = (later.next, later.fault, later.limit);
        self.runs += later.runs;
        self.judged += later.judged;
        self.cut += later.cut;
        self.steps += later.steps;
        self.longest = self.longest.max(later.longest);
        for (score, more) in self.scores.iter_mut().zip(later.scores) {
            score.satisfied += more.satisfied;
            score.violation = score.violation.or(more.violation);
            add_counts(&mut score.violations, more.violations);
        }
        add_counts(&mut self.lengths, later.lengths);
        later.warnings.into_iter().for_each(|(it, at)| keep_first(&mut self.warnings, it, at));
    }
}

fn add_counts(counts: &mut BTreeMap<u64, u64>, more: BTreeMap<u64, u64>) {
    more.into_iter().for_each(|(value, count)| *counts.entry(value).or_default() += count);
}
