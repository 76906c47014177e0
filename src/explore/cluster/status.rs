//! What the processes tell each other after a round, and the common view that they build from it.

use serde::{Deserialize, Serialize};

use super::{Home, Mesh, routes};
use crate::explore::expansion::keep_first;
use crate::explore::start::Search;
use crate::explore::{Exploration, Fault, Limit, Monitor, State, Stored};
use crate::source::Diagnostic;

/// How a process stands, or all of them together.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Status {
    states: u64,
    initial: u64,
    transitions: u64,
    reach: u64,
    sent: u64,
    memory: u64,
    bounded: bool,
    /// Whether states of this level are left to expand.
    pub in_level: bool,
    /// Whether any are.
    pub unexpanded: bool,
    pub save_is_due: bool,
    pub limit: Option<Limit>,
}

impl Status {
    pub fn of(own: &Exploration, sent: u64, save_is_due: bool, monitor: &Monitor) -> Status {
        Status {
            states: own.history.len() - own.repeated,
            initial: own.initial,
            transitions: own.transitions,
            reach: own.reach(),
            sent,
            memory: monitor.statistics().memory,
            bounded: own.bounded,
            in_level: own.expanded < own.level_end,
            unexpanded: own.expanded < own.history.len(),
            save_is_due,
            limit: monitor.limit(),
        }
    }

    fn add(&mut self, other: &Status) {
        self.states += other.states;
        self.initial += other.initial;
        self.transitions += other.transitions;
        self.reach = self.reach.max(other.reach);
        self.sent += other.sent;
        self.memory = self.memory.max(other.memory);
        self.bounded |= other.bounded;
        self.in_level |= other.in_level;
        self.unexpanded |= other.unexpanded;
        self.save_is_due |= other.save_is_due;
        self.limit = self.limit.or(other.limit);
    }
}

/// What a process has not told before.
#[derive(Serialize, Deserialize)]
struct News {
    /// Each with its depth and position.
    findings: Vec<(u64, u64, Finding)>,
    /// The states of the findings, as one stream.
    states: Vec<u8>,
    /// An error that came before any state.
    early_fault: Option<Fault>,
}

#[derive(Serialize, Deserialize)]
enum Finding {
    Hit(usize),
    Warning(Diagnostic),
    Fault(Fault),
}

/// What all processes know.
pub struct View<'a> {
    search: Search<'a>,
    /// Its history has only the states of findings.
    pub common: Exploration,
    /// Where each of those is stored.
    homes: Vec<Home>,
    /// How many of its hits of each goal, and of its warnings, this process has told.
    told_hits: Vec<usize>,
    told_warnings: usize,
}

impl<'a> View<'a> {
    pub fn new(search: Search<'a>) -> View<'a> {
        let (common, told_hits) = (Exploration::new(search.plan), vec![0; search.plan.goals.len()]);
        View { search, common, homes: Vec::new(), told_hits, told_warnings: 0 }
    }

    fn news(&mut self, own: &Exploration) -> News {
        let mut findings = Vec::new();
        for (goal, (hits, told)) in own.hits.iter().zip(&mut self.told_hits).enumerate() {
            let new = &hits[std::mem::replace(told, hits.len())..];
            findings.extend(new.iter().map(|&position| (position, Finding::Hit(goal))));
        }
        let warnings =
            &own.warnings[std::mem::replace(&mut self.told_warnings, own.warnings.len())..];
        findings
            .extend(warnings.iter().map(|(warning, at)| (*at, Finding::Warning(warning.clone()))));
        let mut early_fault = None;
        match own.fault.clone().filter(|_| self.common.fault.is_none()) {
            Some((fault, Some(position))) => findings.push((position, Finding::Fault(fault))),
            other => early_fault = other.map(|(fault, _)| fault),
        }
        let (mut states, mut encoder) = (Vec::new(), self.search.system.encoder());
        for &(position, _) in &findings {
            encoder.encode(Stored::State, own.history.state(position).0, &mut states);
        }
        let depth = |at| {
            own.levels.partition_point(|&end| end <= at) as u64 + u64::from(at >= own.level_end)
        };
        let findings = findings.into_iter().map(|(at, finding)| (depth(at), at, finding)).collect();
        News { findings, states, early_fault }
    }

    /// Brings the view up to date, and gives the sum of all statuses.
    pub fn confer(&mut self, mesh: &mut Mesh, own: &Exploration, status: Status) -> Option<Status> {
        let (mut all, mut found) = (Status::default(), Vec::new());
        for (process, (status, news)) in
            mesh.share(&(status, self.news(own)))?.into_iter().enumerate()
        {
            all.add(&status);
            let (mut decoder, mut input) = (self.search.system.peer_decoder(), &news.states[..]);
            for (depth, position, finding) in news.findings {
                let state = decoder.decode(Stored::State, &mut input).or_else(|| mesh.lose())?;
                found.push((depth, Home { process, position }, State(state), finding));
            }
            self.common.fault =
                self.common.fault.take().or(news.early_fault.map(|fault| (fault, None)));
        }
        found.sort_by_key(|(depth, ..)| *depth);
        found.into_iter().for_each(|(_, home, state, finding)| self.note(home, state, finding));
        (self.common.initial, self.common.bounded) = (all.initial, all.bounded);
        let monitor = self.search.monitor;
        // Another process may have been given no such limit, so it takes effect with the next status.
        let too_many = monitor.limits.max_states.is_some_and(|most| all.states > most);
        if let Some(limit) = all.limit.or(too_many.then_some(Limit::States)) {
            monitor.reach(limit);
        }
        monitor.count(|counts| {
            (counts.states, counts.transitions) = (all.states, all.transitions);
            (counts.depth, counts.sent, counts.memory) = (all.reach, all.sent, all.memory);
        });
        Some(all)
    }

    fn note(&mut self, home: Home, state: State, finding: Finding) {
        let (common, position) = (&mut self.common, self.homes.len() as u64);
        common.history.push(state);
        self.homes.push(home);
        match finding {
            Finding::Hit(goal) if self.search.plan.every_hit || common.hits[goal].is_empty() => {
                common.hits[goal].push(position);
            }
            Finding::Warning(warning) => keep_first(&mut common.warnings, warning, position),
            Finding::Fault(fault) if common.fault.is_none() => {
                common.fault = Some((fault, Some(position)))
            }
            Finding::Hit(_) | Finding::Fault(_) => {}
        }
    }

    /// The result of the search, with the path to each finding.
    pub fn conclude(self, mesh: &mut Mesh, own: &Exploration, finished: bool) -> Exploration {
        let View { search, mut common, homes, .. } = self;
        let hits = common.hits.iter().flatten().copied().filter(|_| search.plan.traces);
        let warnings = common.warnings.iter().map(|&(_, position)| position);
        let wanted: Vec<u64> =
            hits.chain(warnings).chain(common.fault.as_ref().and_then(|it| it.1)).collect();
        let ends: Vec<Home> = wanted.iter().map(|&position| homes[position as usize]).collect();
        common.routes =
            wanted.into_iter().zip(routes::trace(search.system, mesh, own, &ends)).collect();
        (common.started, common.expanded) = (finished, common.history.len());
        common
    }
}
