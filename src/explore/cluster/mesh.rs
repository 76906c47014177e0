//! The one thing that the processes do together: each sends a message to each, as a timely dataflow.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::net::{Shutdown, TcpStream};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use timely::communication::Hooks;
use timely::communication::allocator::zero_copy::initialize::{
    CommsGuard, initialize_networking_from_sockets,
};
use timely::communication::allocator::{Allocator, ProcessBuilder};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::operators::{Exchange, Input, Inspect, Probe};
use timely::dataflow::{InputHandle, ProbeHandle};
use timely::worker::Worker;

use super::{Cluster, handshake, link};
use crate::explore::{Fault, Identity, Limit, Monitor, TransitionSystem};

/// How long a waiting process goes without looking for a lost peer.
const POLL: Duration = Duration::from_millis(20);

/// timely asks for buffers of a megabyte and keeps four for each peer, which would outweigh the
/// states. It batches letters by their size in memory, 8 kB at a time, so smaller ones do.
const USUAL_BUFFER: usize = 1 << 20;
const BUFFER: usize = 1 << 15;
const LETTER_WORDS: usize = 31;
const LETTER_BYTES: usize = 8 * LETTER_WORDS;

/// A part of a message, which ends with the first letter that is not full.
#[derive(Clone, Serialize, Deserialize)]
struct Letter {
    recipient: u16,
    sender: u16,
    length: u8,
    words: [u64; LETTER_WORDS],
}

/// What has come from one process.
#[derive(Clone, Default)]
struct Tray {
    /// In order, since a quick process may be an exchange ahead.
    messages: VecDeque<Vec<u8>>,
    unfinished: Vec<u8>,
}

impl Tray {
    fn add(&mut self, letter: &Letter) {
        let bytes = letter.words.map(u64::to_le_bytes);
        self.unfinished.extend(&bytes.as_flattened()[..LETTER_BYTES.min(letter.length.into())]);
        if usize::from(letter.length) < LETTER_BYTES {
            self.messages.push_back(std::mem::take(&mut self.unfinished));
        }
    }
}

/// Connections to all other processes. Dropping it before [`Mesh::leave`] tells them it is lost.
pub struct Mesh<'a> {
    /// This process's number.
    pub process: usize,
    /// How many there are.
    pub processes: usize,
    monitor: &'a Monitor<'a>,
    lost: Arc<AtomicBool>,
    // Fields are dropped in order: the peers must see the sockets break before timely says farewell.
    sockets: Sockets,
    input: InputHandle<u64, CapacityContainerBuilder<Vec<Letter>>>,
    probe: ProbeHandle<u64>,
    inbox: Rc<RefCell<Vec<Tray>>>,
    worker: Worker,
}

struct Sockets {
    streams: Vec<TcpStream>,
    threads: Option<CommsGuard>,
}

impl Drop for Sockets {
    fn drop(&mut self) {
        self.streams.iter().for_each(|stream| drop(stream.shutdown(Shutdown::Both)));
        // The threads of broken connections never end, so they cannot be waited for.
        std::mem::forget(self.threads.take());
    }
}

impl<'a> Mesh<'a> {
    /// Waits for the others. It fails if a limit comes first, or they have another key or identity.
    pub fn join(
        cluster: &Cluster,
        system: &dyn TransitionSystem,
        identity: Identity,
        monitor: &'a Monitor<'a>,
    ) -> Result<Mesh<'a>, Fault> {
        let streams = handshake::connect(cluster, cluster.identify(identity, system), monitor)?;
        Mesh::over(streams, cluster, monitor)
            .map_err(|cause| handshake::refusal(format!("cannot join the cluster: {cause}")))
    }

    fn over(
        streams: Vec<Option<TcpStream>>,
        cluster: &Cluster,
        monitor: &'a Monitor<'a>,
    ) -> io::Result<Mesh<'a>> {
        let (process, processes, lost) = (cluster.process, streams.len(), cluster.lost.clone());
        let spares =
            streams.iter().flatten().map(TcpStream::try_clone).collect::<Result<_, _>>()?;
        let links = link::open(streams, &lost)?;
        let mut hooks = Hooks::default();
        hooks.refill.logic =
            Arc::new(|size| Box::new(vec![0; if size == USUAL_BUFFER { BUFFER } else { size }]));
        let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
        let (mut builders, threads) =
            initialize_networking_from_sockets(local, links, process, 1, hooks)?;
        let allocator = Allocator::Tcp(builders.remove(0).build());
        // A worker with no clock never parks.
        let mut worker =
            Worker::new(timely::WorkerConfig::default(), allocator, Some(Instant::now()));
        let (mut input, probe) = (InputHandle::new(), ProbeHandle::new());
        let inbox = Rc::new(RefCell::new(vec![Tray::default(); processes]));
        let delivered = inbox.clone();
        worker.dataflow(|scope| {
            scope
                .input_from(&mut input)
                .exchange(|letter: &Letter| letter.recipient.into())
                .inspect(move |letter: &Letter| {
                    delivered.borrow_mut()[usize::from(letter.sender)].add(letter)
                })
                .probe_with(&probe);
        });
        let sockets = Sockets { streams: spares, threads: Some(threads) };
        Ok(Mesh { process, processes, monitor, lost, sockets, input, probe, inbox, worker })
    }

    /// Sends each process its message, and gives the message from each. Once a peer is lost it
    /// gives `None`, and the monitor has that as its limit.
    pub fn exchange(&mut self, messages: Vec<Vec<u8>>) -> Option<Vec<Vec<u8>>> {
        for (recipient, message) in (0..).zip(messages) {
            let (full, rest) = message.as_chunks::<LETTER_BYTES>();
            for part in full.iter().map(|part| &part[..]).chain([rest]) {
                let mut bytes = [[0; 8]; LETTER_WORDS];
                bytes.as_flattened_mut()[..part.len()].copy_from_slice(part);
                let (sender, length) = (self.process as u16, part.len() as u8);
                self.input.send(Letter {
                    recipient,
                    sender,
                    length,
                    words: bytes.map(u64::from_le_bytes),
                });
            }
        }
        self.input.advance_to(self.input.time() + 1);
        while self.probe.less_than(self.input.time()) {
            if self.lost.load(Relaxed) {
                return self.lose();
            }
            self.worker.step_or_park(Some(POLL));
        }
        let all: Option<_> =
            self.inbox.borrow_mut().iter_mut().map(|tray| tray.messages.pop_front()).collect();
        all.or_else(|| self.lose())
    }

    /// Tells all processes the same, and gives what each has told.
    pub fn share<T: Serialize + DeserializeOwned>(&mut self, news: &T) -> Option<Vec<T>> {
        let bytes = postcard::to_stdvec(news).expect("news is plain data");
        let all = self.exchange(vec![bytes; self.processes])?;
        let read: Option<_> = all.iter().map(|bytes| postcard::from_bytes(bytes).ok()).collect();
        read.or_else(|| self.lose())
    }

    /// Fails in every process if it has failed in one.
    pub fn together<T>(&mut self, own: Result<T, Fault>) -> Result<T, Fault> {
        let news = own.as_ref().err().map(|fault| (fault.clone(), self.monitor.limit()));
        let all = self.share(&news).ok_or(Fault::Stopped)?;
        let own = own?;
        let Some((fault, limit)) = all.into_iter().flatten().next() else { return Ok(own) };
        limit.into_iter().for_each(|limit| self.monitor.reach(limit));
        Err(fault)
    }

    /// Gives up on the cluster, as when a peer sends what makes no sense.
    pub fn lose<T>(&self) -> Option<T> {
        self.lost.store(true, Relaxed);
        self.monitor.reach(Limit::Peer);
        None
    }

    /// Waits until the others have all that was sent to them, or one is lost.
    pub fn leave(self) {
        if self.lost.load(Relaxed) {
            return;
        }
        let Mesh { lost, mut sockets, input, mut worker, .. } = self;
        let is_whole = || !lost.load(Relaxed);
        drop(input);
        while is_whole() && worker.has_dataflows() {
            worker.step_or_park(Some(POLL));
        }
        drop(worker);
        let threads = sockets.threads.take();
        let closing = std::thread::spawn(move || drop(threads));
        while is_whole() && !closing.is_finished() {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
