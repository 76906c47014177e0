//! One process's part in a shared breadth-first search.

use std::ops::ControlFlow;

use super::status::{Status, View};
use super::{Cluster, Home, Mesh};
use crate::explore::breadth::{CHUNK_STATES, Observer};
use crate::explore::checkpoint::Journal;
use crate::explore::codec::{put, take};
use crate::explore::expansion::{Context, Expander, Harvest};
use crate::explore::start::Search;
use crate::explore::{Checkpoint, Decoder, Encoder, Exploration, Fault, State, Stored, reporter};
use crate::source::Diagnostic;

/// The steps that a process follows in a round.
const ROUND_STEPS: u64 = 1 << 15;

/// Takes part in a search. The result is the same in every process, and its history has only the
/// states that the report needs.
pub fn explore(
    search: Search,
    cluster: &Cluster,
    observer: &mut Observer,
) -> Result<Exploration, Diagnostic> {
    let Search { system, plan, monitor, .. } = search;
    let identity = plan.identity(system, monitor.limits);
    let mut journal = None;
    if let Some(Checkpoint { folder, interval }) = &monitor.limits.checkpoint {
        let folder = folder.join(format!("process-{}", cluster.process));
        let checkpoint = Checkpoint { folder, interval: *interval };
        journal = Some(Journal::open(system, checkpoint, cluster.identify(identity.clone()))?);
    }
    let options = [journal.is_some(), plan.traces].map(u8::from);
    let Some(mut mesh) = Mesh::join(cluster, identity.with("choice of options", options), monitor)?
    else {
        return Ok(Exploration::new(plan));
    };
    let (mut own, mut serial) = (Exploration::new(plan), 0);
    if let Some(journal) = &mut journal {
        let Some(all) = mesh.share(&journal.serials()) else { return Ok(own) };
        serial = journal.latest_among(&all)?;
        own = journal.restore(serial, plan)?;
        // Nobody writes until everybody has found its own checkpoint sound.
        if mesh.share(&()).is_none() {
            return Ok(Exploration::new(plan));
        }
        journal.begin()?;
    }
    let mut peer = Peer {
        search,
        own,
        view: View::new(search),
        sender: Expander::new(system.worker(monitor.stop())),
        receiver: Expander::new(reporter(system)),
        encoders: (0..mesh.processes).map(|_| system.encoder()).collect(),
        decoders: (0..mesh.processes).map(|_| system.decoder()).collect(),
        sent: 0,
        mesh,
        journal,
        serial,
    };
    let finished = peer.run(observer) == Some(true);
    let result = peer.view.conclude(&mut peer.mesh, &peer.own, finished);
    peer.mesh.leave();
    Ok(result)
}

/// Its methods give `None` once another process is lost.
struct Peer<'a> {
    search: Search<'a>,
    mesh: Mesh<'a>,
    /// The states that this process owns.
    own: Exploration,
    view: View<'a>,
    sender: Expander<'a>,
    /// No limit stops it, so that what one process has sent another has stored.
    receiver: Expander<'a>,
    encoders: Vec<Box<dyn Encoder + 'a>>,
    decoders: Vec<Box<dyn Decoder + 'a>>,
    sent: u64,
    journal: Option<Journal<'a>>,
    serial: u64,
}

/// The process that owns the state with a digest.
fn owner(digest: u64, processes: usize) -> usize {
    ((u128::from(digest) * processes as u128) >> 64) as usize
}

impl Peer<'_> {
    /// Whether every state was expanded.
    fn run(&mut self, observer: &mut Observer) -> Option<bool> {
        let (Search { system, monitor, .. }, Mesh { process, processes, .. }) =
            (self.search, &self.mesh);
        let digester = &mut self.encoders[*process];
        let owns = &mut |state| owner(digester.digest(state), *processes) == *process;
        let go_on = &mut |_: &mut Exploration| ControlFlow::Continue(());
        self.search.start(&mut *system.worker(monitor.stop()), &mut self.own, owns, go_on);
        if self.mesh.share(&self.own.started)?.contains(&false) {
            return self.confer().map(|_| false);
        }
        let finished = loop {
            let all = self.confer()?;
            let common = &mut self.view.common;
            if !all.in_level && (common.fault.is_some() || !all.unexpanded) {
                break common.fault.is_none();
            }
            if all.limit.is_some() || (!all.in_level && observer(common).is_break()) {
                break false;
            }
            if all.save_is_due {
                self.save()?;
            }
            if !all.in_level {
                self.own.descend();
            }
            self.round()?;
        };
        self.save()?;
        self.search.count_repeats(&mut self.own);
        self.confer().map(|_| finished)
    }

    fn confer(&mut self) -> Option<Status> {
        let save_is_due = self.journal.as_ref().is_some_and(Journal::is_due);
        let status = Status::of(&self.own, self.sent, save_is_due, self.search.monitor);
        self.view.confer(&mut self.mesh, &self.own, status)
    }

    fn round(&mut self) -> Option<()> {
        let Search { plan, monitor, visited, .. } = self.search;
        let [early_goals, late_goals] =
            [false, true].map(|late| self.search.goals(&self.view.common, late));
        let mut context = Context {
            plan,
            monitor,
            visited: None,
            most_states: u64::MAX,
            early_goals: &early_goals,
            late_goals: &late_goals,
            last_level: monitor.limits.depth == Some(self.own.depth()),
        };
        let mut harvests = self.expand(&context).unwrap_or_default();
        let messages = self.pack(&mut harvests);
        self.own.expanded = harvests.last().map_or(self.own.expanded, |last| last.parents.end);
        self.own.absorb(plan, harvests);
        context.visited = Some(visited);
        for (sender, message) in self.mesh.exchange(messages)?.into_iter().enumerate() {
            self.unpack(&context, sender, &message).or_else(|| self.mesh.lose())?;
        }
        Some(())
    }

    /// Expands the next slice of the level, unless a limit stops it.
    fn expand(&mut self, context: &Context) -> Result<Vec<Harvest>, Fault> {
        let first = self.own.expanded;
        let branching = self.own.transitions / first.max(1) + 1;
        let count = (ROUND_STEPS / branching).clamp(1, first + 1).min(self.own.level_end - first);
        let states: Vec<State> = self.own.history.states(first..first + count).collect();
        // Each owner keeps an origin for each chunk, so chunks grow with the number of owners.
        let size = CHUNK_STATES * self.mesh.processes;
        let chunks = (first..).step_by(size).zip(states.chunks(size));
        chunks.map(|(first, chunk)| self.sender.expand(context, first, chunk)).collect()
    }

    /// Takes the successors out of the harvests. A message is a list of batches, each of which is
    /// the first position of a chunk, its length, a number of states, and those states.
    fn pack(&mut self, harvests: &mut [Harvest]) -> Vec<Vec<u8>> {
        let Mesh { process, processes, .. } = self.mesh;
        let mut messages = vec![Vec::new(); processes];
        let mut batches = vec![Vec::new(); processes];
        for harvest in harvests {
            for state in harvest.new.drain(..) {
                batches[owner(self.encoders[process].digest(state), processes)].push(state);
            }
            for (recipient, batch) in
                batches.iter_mut().enumerate().filter(|(_, it)| !it.is_empty())
            {
                let (out, parents) = (&mut messages[recipient], &harvest.parents);
                for number in [parents.start, parents.end - parents.start, batch.len() as u64] {
                    put(out, number);
                }
                for state in batch.drain(..) {
                    match recipient == process {
                        true => put(out, state.0),
                        false => self.encoders[recipient].encode(Stored::State, state.0, out),
                    }
                }
            }
        }
        let all: usize = messages.iter().map(Vec::len).sum();
        self.sent += (all - messages[process].len()) as u64;
        messages
    }

    fn unpack(&mut self, context: &Context, sender: usize, mut message: &[u8]) -> Option<()> {
        let input = &mut message;
        while !input.is_empty() {
            let first = Home { process: sender, position: take(input)? }.pack();
            let parents = first..first + take(input)?;
            let states = (0..take(input)?).map(|_| match sender == self.mesh.process {
                true => take(input).map(State),
                false => self.decoders[sender].decode(Stored::State, input).map(State),
            });
            let states: Vec<State> = states.collect::<Option<_>>()?;
            let harvest = self.receiver.receive(context, parents, &states).ok()?;
            self.own.absorb(context.plan, vec![harvest]);
        }
        Some(())
    }

    fn save(&mut self) -> Option<()> {
        let common = &mut self.view.common;
        if let Some(journal) = self.journal.as_mut().filter(|_| common.fault.is_none()) {
            self.serial += 1;
            journal.save(&self.own, self.serial);
            common.unsaved = self.mesh.share(&journal.failure)?.into_iter().flatten().next();
            if common.unsaved.is_none() {
                journal.agree();
            }
        }
        Some(())
    }
}
