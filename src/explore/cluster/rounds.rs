//! One process's part in a shared breadth-first search.

use std::ops::ControlFlow;
use std::time::Instant;

use super::status::{Status, View};
use super::{Cluster, Home, Mesh};
use crate::explore::breadth::{CHUNK_STATES, Observer};
use crate::explore::checkpoint::{Journal, new_mark};
use crate::explore::codec::{most_remembered, put, put_all, take};
use crate::explore::expansion::{Context, Expander, Harvest};
use crate::explore::start::Search;
use crate::explore::{Checkpoint, Decoder, Encoder, Exploration, Fault, State, Stored, reporter};

/// The steps that a process follows in a round.
const ROUND_STEPS: u64 = 1 << 15;

/// Takes part in a search. The result is the same in every process, and its history has only the
/// states that the report needs.
pub fn explore(
    search: Search,
    cluster: &Cluster,
    observer: &mut Observer,
) -> Result<Exploration, Fault> {
    let Search { system, plan, monitor, .. } = search;
    let options = [monitor.limits.checkpoint.is_some(), plan.traces].map(u8::from);
    let identity = plan.identity(system, monitor.limits).with("choice of options", options);
    let mut mesh = Mesh::join(cluster, system, identity, monitor)?;
    let mut owners = Owners { digester: system.encoder(), processes: mesh.processes };
    let (journal, own) = match &monitor.limits.checkpoint {
        None => (None, Exploration::new(plan)),
        Some(checkpoint) => match resume(search, checkpoint, &mut mesh, &mut owners) {
            Ok((journal, own)) => (Some(journal), own),
            Err(fault) => {
                mesh.leave();
                return Err(fault);
            }
        },
    };
    let mut peer = Peer {
        search,
        own,
        view: View::new(search),
        goals: Default::default(),
        sender: Expander::new(system.worker(monitor.stop())),
        receiver: Expander::new(reporter(system)),
        owners,
        encoders: (0..mesh.processes).map(|_| system.encoder()).collect(),
        decoders: (0..mesh.processes).map(|_| system.peer_decoder()).collect(),
        sent: 0,
        mesh,
        journal,
    };
    let finished = peer.run(observer) == Some(true);
    let result = peer.view.conclude(&mut peer.mesh, &peer.own, finished);
    peer.mesh.leave();
    Ok(result)
}

/// Takes up this process's part of a checkpoint. Nobody writes until all have found theirs sound.
fn resume<'a>(
    search: Search<'a>,
    checkpoint: &Checkpoint,
    mesh: &mut Mesh,
    owners: &mut Owners,
) -> Result<(Journal<'a>, Exploration), Fault> {
    let (Search { system, plan, monitor, .. }, process) = (search, mesh.process);
    let identity = (plan.identity(system, monitor.limits))
        .with("number of processes", mesh.processes.to_string())
        .with("process", process.to_string());
    let own = checkpoint.of_process(Some(process));
    let mut journal = mesh.together(own.and_then(|own| Journal::open(system, own, identity)))?;
    let marks = mesh.share(&journal.marks()).ok_or(Fault::Stopped)?;
    let resumed = search.resume(&mut journal, &marks, &mut |state| owners.of(state) == process);
    let exploration = mesh.together(resumed)?;
    mesh.together(journal.begin())?;
    Ok((journal, exploration))
}

/// Says which process stores a state.
struct Owners<'a> {
    digester: Box<dyn Encoder + 'a>,
    processes: usize,
}

impl Owners<'_> {
    fn of(&mut self, state: State) -> usize {
        ((u128::from(self.digester.digest(state)) * self.processes as u128) >> 64) as usize
    }
}

/// Its methods give `None` once another process is lost.
struct Peer<'a> {
    search: Search<'a>,
    mesh: Mesh<'a>,
    /// The states that this process owns.
    own: Exploration,
    view: View<'a>,
    /// The early and the late goals of this level.
    goals: [Vec<usize>; 2],
    sender: Expander<'a>,
    /// No limit stops it, so that what one process has sent another has stored.
    receiver: Expander<'a>,
    owners: Owners<'a>,
    encoders: Vec<Box<dyn Encoder + 'a>>,
    decoders: Vec<Box<dyn Decoder + 'a>>,
    sent: u64,
    journal: Option<Journal<'a>>,
}

impl Peer<'_> {
    /// Whether every state was expanded.
    fn run(&mut self, observer: &mut Observer) -> Option<bool> {
        let Search { system, monitor, .. } = self.search;
        let owns = &mut |state| self.owners.of(state) == self.mesh.process;
        let go_on = &mut |_: &mut Exploration| ControlFlow::Continue(());
        self.search.start(&mut *system.worker(monitor.stop()), &mut self.own, owns, go_on);
        if self.mesh.share(&self.own.started)?.contains(&false) {
            return self.confer().map(|_| false);
        }
        let mut is_first = true;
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
            if std::mem::take(&mut is_first) || !all.in_level {
                self.goals = [false, true].map(|late| self.search.goals(&self.view.common, late));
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
        let [early_goals, late_goals] = self.goals.clone();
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
        let count = self.journal.as_ref().map_or(count, |it| it.slice_states.min(count));
        let began = Instant::now();
        let states: Vec<State> = self.own.history.states(first..first + count).collect();
        // Each owner keeps an origin for each chunk, so chunks grow with the number of owners.
        let size = CHUNK_STATES * self.mesh.processes;
        let chunks = (first..).step_by(size).zip(states.chunks(size));
        let harvests =
            chunks.map(|(first, chunk)| self.sender.expand(context, first, chunk)).collect();
        self.journal.iter_mut().for_each(|journal| journal.pace(count, began.elapsed()));
        harvests
    }

    /// Takes the successors out of the harvests. A message is 1 if a new stream begins, or else 0,
    /// and a list of batches: the first position of a chunk, its length, a count and those states.
    fn pack(&mut self, harvests: &mut [Harvest]) -> Vec<Vec<u8>> {
        let Mesh { process, processes, .. } = self.mesh;
        let mut messages = vec![vec![0]; processes];
        for (encoder, message) in self.encoders.iter_mut().zip(&mut messages) {
            if encoder.remembered() > most_remembered(self.own.history.len()) / processes as u64 {
                (*encoder, message[0]) = (self.search.system.encoder(), 1);
            }
        }
        let mut batches = vec![Vec::new(); processes];
        for harvest in harvests {
            for state in harvest.new.drain(..) {
                batches[self.owners.of(state)].push(state);
            }
            for (recipient, batch) in
                batches.iter_mut().enumerate().filter(|(_, it)| !it.is_empty())
            {
                let (out, parents) = (&mut messages[recipient], &harvest.parents);
                put_all(out, [parents.start, parents.end - parents.start, batch.len() as u64]);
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
        if take(input)? == 1 {
            self.decoders[sender] = self.search.system.peer_decoder();
        }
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
            journal.save(&self.own, self.mesh.share(&new_mark())?[0]);
            let failure = self.mesh.share(&journal.failure)?.into_iter().flatten().next();
            common.note_save(failure, self.search.monitor);
            if common.unsaved.is_none() {
                journal.agree();
            }
        }
        Some(())
    }
}
