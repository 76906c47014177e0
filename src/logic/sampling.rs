//! Statistical checking: judging properties on many random runs.
//!
//! A run is a graph with one path, so the ordinary evaluator judges it, twice. For the estimate the
//! run stays in its last state for ever. For a verdict its states may have other steps, and so only
//! what no other step could mend counts as a violation.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

use super::evaluation::Evaluator;
use super::proof::{Proof, quote};
use super::structure::{Extent, Moves, Structure};
use super::{Checked, Estimate, Evidence, Formula, Histogram, Outcome, Specification, Verdict};
use crate::explore::{
    Fault, Graph, Incident, Limits, Monitor, Node, Recording, Simulator, Steps, Summary, Trace,
    TransitionSystem, or_apology, reporter, worker_thread,
};
use crate::source::Diagnostic;

/// Where a run is cut if no depth is given.
const DEFAULT_DEPTH: u64 = 1000;

/// Which runs to make.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampling {
    /// How many.
    pub runs: u64,
    /// The seed from which each run's own seed is derived.
    pub seed: u64,
    /// The confidence of the intervals, strictly between 0 and 1.
    pub confidence: f64,
}

impl Sampling {
    /// The seed of a run. It has 48 bits, so that any reader of JSON keeps it exact.
    pub fn seed_of(&self, run: u64) -> u64 {
        xxhash_rust::xxh3::xxh3_64_with_seed(&run.to_le_bytes(), self.seed) >> 16
    }
}

/// How many runs make an interval reach at most `precision` to each side, by Hoeffding's bound.
pub fn runs_for(precision: f64, confidence: f64) -> u64 {
    (surprise(confidence) / (2.0 * precision * precision)).ceil() as u64
}

/// The logarithm of one over the risk on each side of an interval.
fn surprise(confidence: f64) -> f64 {
    (2.0 / (1.0 - confidence)).ln()
}

/// The interval of Chernoff's bound, which keeps its confidence at any number of runs.
fn estimate(satisfied: u64, runs: u64, confidence: f64) -> Estimate {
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

/// Judges each property on random runs, of at most `limits.depth` steps or else 1000.
/// No verdict is `holds`. It fails if the program turns out to be bad input.
pub fn sample(
    system: &dyn TransitionSystem,
    specification: &Specification,
    sampling: &Sampling,
    limits: &Limits,
) -> Result<Checked, Diagnostic> {
    let mut recording = Recording::default();
    let formulas = specification.properties.iter().map(|property| &property.formula);
    let judged: Vec<Option<&Formula>> =
        formulas.map(|formula| formula.speaks_of_runs().then_some(formula)).collect();
    judged.iter().flatten().for_each(|formula| formula.record(&[], &mut recording));
    Monitor::watch(limits, |monitor| {
        let tally = Tally { scores: vec![Score::default(); judged.len()], ..Tally::default() };
        let sampler = Sampler {
            system,
            specification,
            sampling,
            monitor,
            judged,
            recording,
            next_run: AtomicU64::new(0),
            end: AtomicU64::new(sampling.runs),
            tally: Mutex::new(tally),
        };
        std::thread::scope(|scope| {
            for _ in 1..(monitor.threads() as u64).min(sampling.runs) {
                // A thread that cannot start leaves its runs to the others.
                drop(worker_thread().spawn_scoped(scope, || sampler.work()));
            }
            sampler.work();
        });
        sampler.conclude()
    })
}

/// The part of a run that refutes a property.
#[derive(Clone, Copy)]
struct Violation {
    steps: u64,
    loop_start: Option<usize>,
}

/// What one run showed.
#[derive(Default)]
struct Run {
    steps: u64,
    /// Whether the depth ended it.
    cut: bool,
    /// For each property, whether the run satisfies it, and whether it refutes it.
    /// It is empty if there was no initial state.
    judgements: Vec<(bool, Option<Violation>)>,
    fault: Option<Fault>,
}

#[derive(Clone, Default)]
struct Score {
    satisfied: u64,
    /// The first run that refutes the property.
    violation: Option<(u64, Violation)>,
    /// How many runs refute it after each number of steps.
    violations: BTreeMap<u64, u64>,
}

/// The sum of the first so many runs, so that it depends neither on the threads nor on how long
/// each run took.
#[derive(Default)]
struct Tally {
    runs: u64,
    judged: u64,
    cut: u64,
    scores: Vec<Score>,
    /// How many runs had each length.
    lengths: BTreeMap<u64, u64>,
    /// The run after the last, and its steps, if it met a fault.
    fault: Option<(Fault, u64)>,
    /// Later runs that are already finished.
    waiting: BTreeMap<u64, Run>,
}

impl Tally {
    fn add(&mut self, index: u64, run: Run, monitor: &Monitor) {
        self.waiting.insert(index, run);
        while let Some(run) = self.waiting.remove(&self.runs) {
            if let Some(fault) = run.fault {
                self.fault = Some((fault, run.steps));
                return;
            }
            self.judged += u64::from(!run.judgements.is_empty());
            self.cut += u64::from(run.cut);
            for (score, (satisfied, violation)) in self.scores.iter_mut().zip(run.judgements) {
                score.satisfied += u64::from(satisfied);
                violation.inspect(|found| *score.violations.entry(found.steps).or_default() += 1);
                score.violation = score.violation.or(violation.map(|found| (self.runs, found)));
            }
            self.runs += 1;
            *self.lengths.entry(run.steps).or_default() += 1;
            monitor.count(|counts| {
                counts.runs += 1;
                counts.transitions += run.steps;
                counts.depth = counts.depth.max(run.steps);
            });
        }
    }
}

struct Sampler<'a> {
    system: &'a dyn TransitionSystem,
    specification: &'a Specification,
    sampling: &'a Sampling,
    monitor: &'a Monitor<'a>,
    /// The formula of each property on which a run has a say.
    judged: Vec<Option<&'a Formula>>,
    recording: Recording,
    next_run: AtomicU64,
    /// No run from this one on is needed.
    end: AtomicU64,
    tally: Mutex<Tally>,
}

impl Sampler<'_> {
    fn depth(&self) -> u64 {
        self.monitor.limits.depth.unwrap_or(DEFAULT_DEPTH)
    }

    fn work(&self) {
        let mut simulator = self.system.simulator(self.monitor.stop());
        loop {
            let index = self.next_run.fetch_add(1, Relaxed);
            if index >= self.end.load(Relaxed) {
                return;
            }
            let mut run = Run::default();
            run.fault = self.run(&mut *simulator, self.sampling.seed_of(index), &mut run).err();
            if run.fault.is_some() {
                self.end.fetch_min(index, Relaxed);
            }
            self.tally.lock().add(index, run, self.monitor);
        }
    }

    fn run(&self, simulator: &mut dyn Simulator, seed: u64, run: &mut Run) -> Result<(), Fault> {
        self.monitor.proceed()?;
        if !simulator.start(seed, false)? {
            return Ok(());
        }
        let mut graph = Graph::new(&self.recording);
        let blocked = loop {
            self.monitor.proceed()?;
            for (column, &atom) in graph.atoms.iter_mut().zip(&self.recording.atoms) {
                column.push(simulator.holds(atom)?);
            }
            run.cut = run.steps >= self.depth().min(u64::from(Node::MAX - 1));
            match simulator.step() {
                Ok(false) => {
                    run.cut = false;
                    break !self.specification.cut.map_or(Ok(false), |cut| simulator.holds(cut))?;
                }
                // A step beyond the depth is tried only to see that there is one.
                Ok(true) | Err(Fault::Error(_)) if run.cut => break false,
                outcome => outcome?,
            };
            run.steps += 1;
        };
        run.judgements = self.judge(graph, run.steps as Node, blocked)?;
        Ok(())
    }

    fn judge(
        &self,
        mut graph: Graph,
        last: Node,
        blocked: bool,
    ) -> Result<Vec<(bool, Option<Violation>)>, Fault> {
        let nodes = last as usize + 1;
        graph.targets = (1..=last).chain((!blocked).then_some(last)).collect();
        graph.ends = (1..nodes).chain([graph.targets.len()]).collect();
        graph.steps = vec![Steps::Listed; nodes];
        graph.steps[nodes - 1] = if blocked { Steps::None } else { Steps::Listed };
        let mut judgements = Vec::new();
        self.evaluate(&graph, true, |evaluator| {
            for formula in &self.judged {
                judgements
                    .push((formula.map_or(Ok(true), |formula| evaluator.holds(formula))?, None));
            }
            Ok(())
        })?;
        // No finite run shows that a path which meets the fairness constraints goes the same way.
        if judgements.iter().all(|&(satisfied, _)| satisfied)
            || !self.specification.fairness.is_empty()
        {
            return Ok(judgements);
        }
        graph.targets.truncate(nodes - 1);
        graph.ends[nodes - 1] = nodes - 1;
        graph.steps[..nodes - usize::from(blocked)].fill(Steps::Open);
        self.evaluate(&graph, false, |evaluator| {
            for (formula, (satisfied, violation)) in self.judged.iter().zip(&mut judgements) {
                let Some(formula) = formula.filter(|_| !*satisfied) else { continue };
                if !evaluator.initially(formula, false)?.is_empty() {
                    let proof = evaluator.prove(formula, false, &[0])?.unwrap_or_default();
                    *violation =
                        Some(Violation { steps: reach(&proof), loop_start: proof.loop_start });
                }
            }
            Ok(())
        })?;
        Ok(judgements)
    }

    fn evaluate(
        &self,
        graph: &Graph,
        all_initial: bool,
        with: impl FnOnce(&Evaluator) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let extent = Extent { nodes: graph.ends.len(), initial: 1, all_initial };
        let (moves, stutter) = (Moves::default(), self.specification.stutter);
        let structure =
            Structure::new(graph, &self.recording, &moves, self.monitor, extent, stutter);
        with(&Evaluator::plain(&structure))
    }

    /// The first steps of a run, described.
    fn replay(&self, seed: u64, length: u64) -> Trace {
        let never = std::sync::Arc::default();
        let mut simulator = self.system.simulator(&never);
        let mut steps = Vec::new();
        // A run that could not even start has nothing to show.
        if simulator.start(seed, true) == Ok(true) {
            let described = (0..=length).map(|step| {
                if step > 0 {
                    simulator.step()?;
                }
                simulator.describe()
            });
            steps = or_apology(described.collect());
        }
        Trace { steps, loop_start: None }
    }

    fn conclude(&self) -> Result<Checked, Diagnostic> {
        let tally = self.tally.lock();
        let mut summary = Summary::default();
        match &tally.fault {
            Some((Fault::Rejected(diagnostic), _)) => return Err(Diagnostic::clone(diagnostic)),
            Some((Fault::Error(diagnostic), steps)) => {
                let seed = self.sampling.seed_of(tally.runs);
                let (diagnostic, trace) =
                    (Diagnostic::clone(diagnostic), self.replay(seed, *steps));
                summary.error = Some(Incident { diagnostic, trace, seed: Some(seed) });
            }
            Some((Fault::Stopped, _)) => summary.limit = self.monitor.limit(),
            None => {}
        }
        let outcomes = (0..self.judged.len()).map(|index| self.outcome(index, &tally)).collect();
        summary.statistics = self.monitor.statistics();
        Ok(Checked { outcomes, summary, histograms: self.histograms(&tally) })
    }

    fn histograms(&self, tally: &Tally) -> Vec<Histogram> {
        let violations = (self.specification.properties.iter().zip(&tally.scores))
            .map(|(property, score)| (format!("violate {}", property.name), &score.violations));
        let all = violations.chain([("end".to_string(), &tally.lengths)]);
        all.filter(|(_, counts)| !counts.is_empty())
            .map(|(event, counts)| Histogram {
                event,
                counts: counts.clone().into_iter().collect(),
            })
            .collect()
    }

    fn outcome(&self, index: usize, tally: &Tally) -> Outcome {
        let mut outcome = Outcome::unknown(&self.specification.properties[index]);
        let Some(formula) = self.judged[index] else {
            outcome.remarks.push("runs cannot judge knowledge or strategies".to_string());
            return outcome;
        };
        let score = &tally.scores[index];
        if tally.judged > 0 {
            outcome.estimate =
                Some(estimate(score.satisfied, tally.judged, self.sampling.confidence));
        }
        if tally.judged < tally.runs {
            outcome
                .remarks
                .push(format!("{} runs found no initial state", tally.runs - tally.judged));
        }
        if tally.cut > 0 && self.monitor.limits.depth.is_none() {
            let cut = tally.cut;
            outcome
                .remarks
                .push(format!("{cut} runs were cut at the default depth of {DEFAULT_DEPTH}"));
        }
        if !self.specification.fairness.is_empty() {
            outcome
                .remarks
                .push("runs ignore fairness, so none of them is a counterexample".to_string());
        }
        if let Some((run, Violation { steps, loop_start })) = score.violation {
            let seed = self.sampling.seed_of(run);
            let mut worker = reporter(self.system);
            let claim = format!("{} is false", quote(formula, &mut |named| worker.name(named)));
            let trace = Trace { loop_start, ..self.replay(seed, steps) };
            outcome.evidence = Some(Evidence { claim, trace, ..Evidence::default() });
            (outcome.verdict, outcome.seed) = (Verdict::Fails, Some(seed));
        }
        outcome
    }
}

/// How far along a run a proof looks.
fn reach(proof: &Proof) -> u64 {
    let branches = proof.branches.iter().map(|(at, branch)| *at as u64 + reach(branch));
    branches.fold(proof.edges.len() as u64, u64::max)
}
