//! Statistical checking: judging properties on many random runs.
//!
//! A run is a graph with one path, so the ordinary evaluator judges it, twice. For the estimate the
//! run stays in its last state for ever. For a verdict its states may have other steps, and so only
//! what no other step could mend counts as a violation.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::check::deadlock_warning;
use super::evaluation::Evaluator;
use super::proof::{Proof, quote};
use super::structure::{Extent, Moves, Structure};
use super::tally::{Run, Tally, Violation, estimate};
use super::{Checked, Evidence, Formula, Histogram, Outcome, Specification, Verdict};
use crate::explore::{
    Cluster, Fault, Graph, Incident, Limits, Mesh, Monitor, Node, Recording, Simulator, Steps,
    Summary, Trace, TransitionSystem, keep_first, or_apology, reporter, worker_thread,
};
use crate::source::{Diagnostic, Span};

/// Where a run is cut if no depth is given.
const DEFAULT_DEPTH: u64 = 1000;
/// The runs of each process in a cluster's first round.
const FIRST_SHARE: u64 = 16;
/// A round that takes less is followed by one twice its size.
const QUICK_ROUND: Duration = Duration::from_millis(500);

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
    if limits.checkpoint.is_some() {
        return Err(Diagnostic::error(
            Span::NOWHERE,
            "random runs store no states, so they take no checkpoint",
        ));
    }
    Monitor::watch(limits, |monitor| {
        let sampler = Sampler { system, specification, sampling, monitor, judged, recording };
        let tally = match &limits.cluster {
            Some(cluster) => sampler.share(cluster)?,
            None => sampler.tally(0..sampling.runs, |tally| sampler.publish(tally)),
        };
        sampler.conclude(&tally)
    })
}

struct Sampler<'a> {
    system: &'a dyn TransitionSystem,
    specification: &'a Specification,
    sampling: &'a Sampling,
    monitor: &'a Monitor<'a>,
    /// The formula of each property on which a run has a say.
    judged: Vec<Option<&'a Formula>>,
    recording: Recording,
}

impl Sampler<'_> {
    fn depth(&self) -> u64 {
        self.monitor.limits.depth.unwrap_or(DEFAULT_DEPTH)
    }

    /// Makes some of the runs, on all threads.
    fn tally(&self, runs: Range<u64>, progress: impl Fn(&Tally) + Sync) -> Tally {
        let tally = Mutex::new(Tally::new(self.judged.len(), runs.start));
        // No run after one that met a fault is needed.
        let (next, end) = (AtomicU64::new(runs.start), AtomicU64::new(runs.end));
        let work = || {
            let mut simulator = self.system.simulator(self.monitor.stop());
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            for index in indices.take_while(|&index| index < end.load(Relaxed)) {
                let mut run = Run::default();
                run.fault = self.run(&mut *simulator, self.sampling.seed_of(index), &mut run).err();
                if run.fault.is_some() {
                    end.fetch_min(index, Relaxed);
                }
                let mut tally = tally.lock();
                tally.add(index, run);
                progress(&tally);
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..(self.monitor.threads() as u64).min(runs.end - runs.start) {
                // A thread that cannot start leaves its runs to the others.
                drop(worker_thread().spawn_scoped(scope, work));
            }
            work();
        });
        let mut tally = tally.into_inner();
        tally.limit =
            self.monitor.limit().filter(|_| matches!(tally.fault, Some((Fault::Stopped, _))));
        tally
    }

    /// Makes the runs with the other processes, in rounds, so that a limit in one soon stops all.
    fn share(&self, cluster: &Cluster) -> Result<Tally, Diagnostic> {
        let Sampling { runs, seed, .. } = *self.sampling;
        let names: Vec<&str> = self.specification.properties.iter().map(|it| &*it.name).collect();
        let identity = (self.system.identity())
            .with("question", format!("sample {}", names.join("\n")))
            .with("depth", self.depth().to_string())
            .with("seed or number of runs", format!("{seed} {runs}"));
        let mut all = Tally::new(self.judged.len(), 0);
        match Mesh::join(cluster, self.system, identity, self.monitor) {
            Err(Fault::Rejected(refusal) | Fault::Error(refusal)) => return Err(*refusal),
            Err(Fault::Stopped) => {}
            Ok(mut mesh) => {
                let mut each = FIRST_SHARE;
                while all.next < runs && all.fault.is_none() {
                    let Some(was_quick) = self.round(&mut mesh, each, &mut all) else { break };
                    each *= if was_quick { 2 } else { 1 };
                }
                mesh.leave();
            }
        }
        if all.next < runs && all.fault.is_none() {
            all.limit = self.monitor.limit();
        }
        Ok(all)
    }

    /// Has `each` process make so many more runs, and says whether all were quick.
    fn round(&self, mesh: &mut Mesh, each: u64, all: &mut Tally) -> Option<bool> {
        let count = each.saturating_mul(mesh.processes as u64).min(self.sampling.runs - all.next);
        let first = |process: usize| {
            all.next + (u128::from(count) * process as u128 / mesh.processes as u128) as u64
        };
        let began = Instant::now();
        let own = self.tally(first(mesh.process)..first(mesh.process + 1), |_| {});
        let mut were_quick = true;
        for (part, was_quick) in mesh.share(&(own, began.elapsed() < QUICK_ROUND))? {
            all.extend(part);
            were_quick &= was_quick;
        }
        self.publish(all);
        Some(were_quick)
    }

    fn publish(&self, tally: &Tally) {
        self.monitor.count(|counts| {
            (counts.runs, counts.transitions, counts.depth) =
                (tally.runs, tally.steps, tally.longest);
        });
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
            let stepped = simulator.step();
            for warning in simulator.warnings().into_iter().filter(|_| !run.cut) {
                keep_first(&mut run.warnings, warning, run.steps);
            }
            match stepped {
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
        if blocked && self.specification.warn_of_deadlock {
            run.warnings.push((deadlock_warning(), run.steps));
        }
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

    fn conclude(&self, tally: &Tally) -> Result<Checked, Diagnostic> {
        let mut summary = Summary { limit: tally.limit, ..Summary::default() };
        let incident = |diagnostic: &Diagnostic, (run, steps)| {
            let seed = self.sampling.seed_of(run);
            Incident {
                diagnostic: diagnostic.clone(),
                trace: self.replay(seed, steps),
                seed: Some(seed),
            }
        };
        summary.warnings = tally.warnings.iter().map(|(it, at)| incident(it, *at)).collect();
        match &tally.fault {
            Some((Fault::Rejected(diagnostic), _)) => return Err(Diagnostic::clone(diagnostic)),
            Some((Fault::Error(diagnostic), steps)) => {
                summary.error = Some(incident(diagnostic, (tally.next, *steps)))
            }
            Some((Fault::Stopped, _)) | None => {}
        }
        let outcomes = (0..self.judged.len()).map(|index| self.outcome(index, tally)).collect();
        summary.statistics = self.monitor.statistics();
        Ok(Checked { outcomes, summary, histograms: self.histograms(tally) })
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
