//! Deciding a specification by exhaustive search.
//!
//! Invariants are tested as states are found, and need no graph. The other properties are tried on
//! the graph each time it has grown fourfold, so a counterexample near the start ends the search
//! early, even in a system with no end.

use std::ops::ControlFlow;
use std::time::Duration;

use super::evaluation::{Bound, Evaluator};
use super::proof::{Proof, quote};
use super::structure::{Extent, Moves, Structure};
use super::{Checked, Evidence, Outcome, Property, Specification, Verdict};
use crate::explore::{
    Condition, Exploration, Fault, Incident, Limit, Limits, Monitor, Plan, Recording,
    TransitionSystem, Worker, explore, reporter,
};
use crate::source::{Diagnostic, Span};

/// A graph with fewer rows is finished before it is looked at.
const FIRST_TRY: u64 = 1 << 12;
/// Where steps are slow, a limit may come before any try. So a graph with at most this many nodes
/// and edges gets one more, of this length.
const SMALL_GRAPH: usize = 1 << 17;
const LAST_TRY: Duration = Duration::from_millis(500);

/// Decides each property. It fails if the program turns out to be bad input.
pub fn check(
    system: &dyn TransitionSystem,
    specification: &Specification,
    limits: &Limits,
) -> Result<Checked, Diagnostic> {
    let (mut plan, goals) = plan(specification);
    if limits.cluster.is_some() {
        if let Some(index) = goals.iter().position(Option::is_none) {
            let name = &specification.properties[index].name;
            let message = format!("the property `{name}` needs the whole graph in one process");
            let note =
                "several processes can check invariants, which --property selects, or make --runs";
            return Err(Diagnostic::error(Span::NOWHERE, message).with_note(note));
        }
        // A graph would serve only remarks.
        plan.recording = None;
    }
    Monitor::watch(limits, |monitor| {
        let mut checker = Checker {
            specification,
            plan: &plan,
            goals,
            outcomes: specification.properties.iter().map(Outcome::unknown).collect(),
            worker: reporter(system),
            monitor,
            moves: Moves::default(),
            labels_read: 0,
        };
        let exploration = explore(system, &plan, monitor, &mut |so_far| checker.observe(so_far));
        checker.conclude(&exploration)
    })
}

pub(super) fn deadlock_warning() -> Diagnostic {
    Diagnostic::warning(Span::NOWHERE, "deadlock: a reachable state has no step")
}

/// What to explore, and for each property that is an invariant, the goal that refutes it.
fn plan(specification: &Specification) -> (Plan, Vec<Option<usize>>) {
    let names: Vec<&str> = specification.properties.iter().map(|it| it.name.as_str()).collect();
    let question = format!("check {}", names.join("\n"));
    let mut plan = Plan {
        question,
        traces: true,
        look_beyond: true,
        cut: specification.cut,
        ..Plan::default()
    };
    let mut on_graph = Vec::new();
    let mut goals = Vec::new();
    for property in &specification.properties {
        let invariant = specification.invariant(&property.formula);
        goals.push(invariant.is_some().then_some(plan.goals.len()));
        match invariant {
            Some(condition) => plan.goals.push(Condition::Not(Box::new(condition))),
            None => on_graph.push(&property.formula),
        }
        on_graph.extend(property.vacuous_if.as_ref().map(|(sign, _)| sign));
    }
    if specification.warn_of_deadlock {
        plan.goals.push(Condition::Deadlock);
    }
    if !on_graph.is_empty() {
        let mut recording =
            Recording { labels: specification.weak_fairness, ..Recording::default() };
        for formula in on_graph.into_iter().chain(&specification.fairness) {
            formula.record(&specification.players, &mut recording);
        }
        plan.recording = Some(recording);
    }
    (plan, goals)
}

struct Checker<'a> {
    specification: &'a Specification,
    plan: &'a Plan,
    goals: Vec<Option<usize>>,
    outcomes: Vec<Outcome>,
    worker: Box<dyn Worker + 'a>,
    monitor: &'a Monitor<'a>,
    moves: Moves,
    /// How many of the graph's edges have their label in `moves`.
    labels_read: usize,
}

impl Checker<'_> {
    fn observe(&mut self, exploration: &mut Exploration) -> ControlFlow<()> {
        if self.specification.exhaustive || self.outcomes.is_empty() {
            return ControlFlow::Continue(());
        }
        // This depends only on the levels' sizes, so a resumed search stops where an unbroken one does.
        let magnitude = |rows: u64| (rows / FIRST_TRY).checked_ilog(4);
        if magnitude(exploration.expanded)
            > exploration.levels.last().and_then(|&rows| magnitude(rows))
        {
            if self.try_graph(exploration, self.monitor).is_err() {
                return ControlFlow::Break(());
            }
            let decided = |&index: &usize| self.outcomes[index].verdict != Verdict::Unknown;
            exploration.decided = (0..self.outcomes.len()).filter(decided).collect();
        }
        let decided = |(index, goal): (usize, &Option<usize>)| match goal {
            Some(goal) => !exploration.hits[*goal].is_empty(),
            None => exploration.decided.contains(&index),
        };
        match self.goals.iter().enumerate().all(decided) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn conclude(mut self, exploration: &Exploration) -> Result<Checked, Diagnostic> {
        self.judge_invariants(exploration);
        let is_small = exploration.graph.as_ref().is_some_and(|graph| {
            graph.targets.len().max(exploration.history.len() as usize) <= SMALL_GRAPH
        });
        match self.monitor.limit() {
            _ if exploration.fault.is_some() => {}
            // Stopping here leaves the other verdicts unknown, and the monitor has the reason.
            None => drop(self.try_graph(exploration, self.monitor)),
            Some(Limit::States) => {
                let outer = self.monitor;
                let spent = outer.statistics().elapsed;
                let timeout = outer.limits.timeout.map(|most| most.saturating_sub(spent));
                let limits = Limits { timeout, progress: None, ..outer.limits.clone() };
                Monitor::watch(&limits, |monitor| drop(self.try_graph(exploration, monitor)));
            }
            Some(_) if is_small && !self.specification.exhaustive => {
                let limits = Limits { timeout: Some(LAST_TRY), ..Limits::default() };
                Monitor::watch(&limits, |monitor| drop(self.try_graph(exploration, monitor)));
            }
            Some(_) => {}
        }
        let mut summary = exploration.summary(&mut *self.worker, self.monitor)?;
        if self.outcomes.iter().any(|outcome| outcome.verdict == Verdict::Unknown) {
            summary.limit = self.monitor.limit();
        }
        let deadlocks = exploration.hits.last().filter(|_| self.specification.warn_of_deadlock);
        if let Some(&position) = deadlocks.and_then(|hits| hits.first()) {
            summary.warnings.push(Incident {
                diagnostic: deadlock_warning(),
                trace: exploration.trace_to(&mut *self.worker, position),
                seed: None,
            });
        }
        Ok(Checked { outcomes: self.outcomes, summary, histograms: Vec::new() })
    }

    fn judge_invariants(&mut self, exploration: &Exploration) {
        let properties = self.specification.properties.iter().zip(&self.goals);
        for ((property, goal), outcome) in properties.zip(&mut self.outcomes) {
            let Some(goal) = *goal else { continue };
            if let Some(&position) = exploration.hits[goal].first() {
                let formula = quote(&property.formula, &mut |named| self.worker.name(named));
                let trace = exploration.trace_to(&mut *self.worker, position);
                let claim = format!("{formula} is false");
                outcome.evidence = Some(Evidence { claim, trace, ..Evidence::default() });
                outcome.verdict = Verdict::Fails;
            } else if exploration.is_finished() {
                outcome.verdict =
                    if exploration.bounded { Verdict::HoldsToDepth } else { Verdict::Holds };
                if exploration.initial == 0 {
                    outcome.remarks.push("there is no initial state".to_string());
                }
            }
        }
    }

    /// Decides what the graph so far decides.
    fn try_graph(&mut self, exploration: &Exploration, monitor: &Monitor) -> Result<(), Fault> {
        let (Some(graph), Some(recording)) = (&exploration.graph, &self.plan.recording) else {
            return Ok(());
        };
        for &label in &graph.labels[self.labels_read..] {
            self.moves.entry(label).or_insert_with(|| self.worker.moves(label));
        }
        self.labels_read = graph.labels.len();
        let extent = Extent {
            nodes: exploration.history.len() as usize,
            initial: exploration.initial as usize,
            all_initial: exploration.started,
        };
        let Specification { properties, fairness, weak_fairness, stutter, .. } = self.specification;
        let structure = Structure::new(graph, recording, &self.moves, monitor, extent, *stutter);
        let evaluator = Evaluator::fair(&structure, fairness, *weak_fairness)?;
        let mut judge = Judge { evaluator: &evaluator, exploration, worker: &mut *self.worker };
        for ((property, goal), outcome) in
            properties.iter().zip(&self.goals).zip(&mut self.outcomes)
        {
            if goal.is_none() && outcome.verdict == Verdict::Unknown {
                judge.decide(property, outcome)?;
            }
            if exploration.is_finished() {
                judge.remark_on_vacuity(property, outcome)?;
            }
        }
        Ok(())
    }
}

/// Gives verdicts on one graph.
struct Judge<'a> {
    evaluator: &'a Evaluator<'a>,
    exploration: &'a Exploration,
    worker: &'a mut dyn Worker,
}

impl Judge<'_> {
    fn decide(&mut self, property: &Property, outcome: &mut Outcome) -> Result<(), Fault> {
        let (evaluator, formula) = (self.evaluator, &property.formula);
        let (structure, finished) = (evaluator.structure, self.exploration.is_finished());
        let refuted = evaluator.initially(formula, false)?;
        let mut proof = None;
        if let Some(&first) = refuted.first() {
            outcome.verdict = Verdict::Fails;
            proof = evaluator
                .prove(formula, false, &refuted)?
                .or(Some(Proof::at(first, formula, false)));
        } else if !finished && property.vacuous_if.is_some() {
            // Whether a pass would be vacuous is known only at the end.
        } else if evaluator.holds(formula)? {
            outcome.verdict = Verdict::Holds;
            proof = evaluator.prove(formula, true, &evaluator.initially(formula, true)?)?;
            if !evaluator.world(Bound::May).contains_any_in_range(..structure.initial) {
                let fair = if structure.initial == 0 { "" } else { " where a fair path starts" };
                outcome.remarks.push(format!("there is no initial state{fair}"));
            }
        } else if finished && formula.is_universal(true) {
            outcome.verdict = Verdict::HoldsToDepth;
        } else if finished {
            outcome.remarks.push("it depends on states beyond the bound".to_string());
        }
        outcome.evidence =
            proof.map(|proof| proof.evidence(structure, self.exploration, self.worker));
        Ok(())
    }

    fn remark_on_vacuity(
        &mut self,
        property: &Property,
        outcome: &mut Outcome,
    ) -> Result<(), Fault> {
        let passed = matches!(outcome.verdict, Verdict::Holds | Verdict::HoldsToDepth);
        let Some((sign, remark)) = property.vacuous_if.as_ref().filter(|_| passed) else {
            return Ok(());
        };
        if !self.evaluator.initially(sign, true)?.is_empty() {
            outcome.remarks.push(remark.clone());
        }
        Ok(())
    }
}
