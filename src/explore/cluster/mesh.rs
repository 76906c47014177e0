//! The one thing that the processes do together: each sends a message to each, as a timely dataflow.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use timely::communication::Hooks;
use timely::communication::allocator::zero_copy::initialize::{
    CommsGuard, initialize_networking_from_sockets,
};
use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::allocator::{Allocator, ProcessBuilder};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::operators::{Exchange, Input, Inspect, Probe};
use timely::dataflow::{InputHandle, ProbeHandle};
use timely::worker::Worker;

use super::{Cluster, handshake};
use crate::explore::{Identity, Limit, Monitor};
use crate::source::{Diagnostic, Span};

/// How long a waiting process goes without looking for a lost peer.
const POLL: Duration = Duration::from_millis(20);

/// Its recipient, its sender and its bytes.
type Letter = (usize, usize, Vec<u8>);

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
    /// From each process in order, since a quick one may be an exchange ahead.
    inbox: Rc<RefCell<Vec<VecDeque<Vec<u8>>>>>,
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
    /// Waits for the others. It gives `None` if a limit comes first, and fails if they have
    /// another key or identity.
    pub fn join(
        cluster: &Cluster,
        identity: Identity,
        monitor: &'a Monitor<'a>,
    ) -> Result<Option<Mesh<'a>>, Diagnostic> {
        let Some(streams) = handshake::connect(cluster, cluster.identify(identity), monitor)?
        else {
            return Ok(None);
        };
        let failed =
            |cause| Diagnostic::error(Span::NOWHERE, format!("cannot join the cluster: {cause}"));
        Mesh::over(streams, cluster, monitor).map(Some).map_err(failed)
    }

    fn over(
        streams: Vec<Option<TcpStream>>,
        cluster: &Cluster,
        monitor: &'a Monitor<'a>,
    ) -> io::Result<Mesh<'a>> {
        let (process, processes, lost) = (cluster.process, streams.len(), cluster.lost.clone());
        let spares =
            streams.iter().flatten().map(TcpStream::try_clone).collect::<Result<_, _>>()?;
        let link = |stream| Link { stream, unread: 0, lost: lost.clone() };
        let links = streams.into_iter().map(|stream| stream.map(link)).collect();
        let hooks = Hooks::default();
        let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
        let (mut builders, threads) =
            initialize_networking_from_sockets(local, links, process, 1, hooks)?;
        let allocator = Allocator::Tcp(builders.remove(0).build());
        let mut worker = Worker::new(timely::WorkerConfig::default(), allocator, None);
        let (mut input, probe) = (InputHandle::new(), ProbeHandle::new());
        let inbox = Rc::new(RefCell::new(vec![VecDeque::new(); processes]));
        let delivered = inbox.clone();
        worker.dataflow(|scope| {
            scope
                .input_from(&mut input)
                .exchange(|letter: &Letter| letter.0 as u64)
                .inspect(move |(_, sender, bytes): &Letter| {
                    delivered.borrow_mut()[*sender].push_back(bytes.clone())
                })
                .probe_with(&probe);
        });
        let sockets = Sockets { streams: spares, threads: Some(threads) };
        Ok(Mesh { process, processes, monitor, lost, sockets, input, probe, inbox, worker })
    }

    /// Sends each process its message, and gives the message from each. Once a peer is lost it
    /// gives `None`, and the monitor has that as its limit.
    pub fn exchange(&mut self, messages: Vec<Vec<u8>>) -> Option<Vec<Vec<u8>>> {
        for (recipient, bytes) in messages.into_iter().enumerate() {
            self.input.send((recipient, self.process, bytes));
        }
        self.input.advance_to(self.input.time() + 1);
        while self.probe.less_than(self.input.time()) {
            if self.lost.load(Relaxed) {
                return self.lose();
            }
            self.worker.step_or_park(Some(POLL));
        }
        let all: Option<_> = self.inbox.borrow_mut().iter_mut().map(VecDeque::pop_front).collect();
        all.or_else(|| self.lose())
    }

    /// Tells all processes the same, and gives what each has told.
    pub fn share<T: Serialize + DeserializeOwned>(&mut self, news: &T) -> Option<Vec<T>> {
        let bytes = postcard::to_stdvec(news).expect("news is plain data");
        let all = self.exchange(vec![bytes; self.processes])?;
        let read: Option<_> = all.iter().map(|bytes| postcard::from_bytes(bytes).ok()).collect();
        read.or_else(|| self.lose())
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

/// A connection on which timely never sees an error, since its answer to one is to panic.
///
/// Bytes travel in frames, and an empty frame is a farewell. Any other end raises `lost`.
struct Link {
    stream: TcpStream,
    /// What is left of the frame being read.
    unread: usize,
    lost: Arc<AtomicBool>,
}

impl Link {
    fn read_framed(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread == 0 {
            let mut length = [0; 4];
            self.stream.read_exact(&mut length)?;
            self.unread = u32::from_le_bytes(length) as usize;
        }
        let wanted = self.unread.min(buffer.len());
        self.stream.read_exact(&mut buffer[..wanted])?;
        self.unread -= wanted;
        Ok(wanted)
    }

    fn write_frame(&self, bytes: &[u8]) {
        let frame = [&(bytes.len() as u32).to_le_bytes()[..], bytes].concat();
        if (&self.stream).write_all(&frame).is_err() {
            self.lost.store(true, Relaxed);
        }
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_framed(buffer).or_else(|_| {
            self.lost.store(true, Relaxed);
            loop {
                std::thread::park();
            }
        })
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const MOST_FRAME: usize = 1 << 18;
        bytes.chunks(MOST_FRAME).for_each(|frame| self.write_frame(frame));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Link> {
        Ok(Link { stream: self.stream.try_clone()?, unread: 0, lost: self.lost.clone() })
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.stream.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, _: Shutdown) -> io::Result<()> {
        self.write_frame(&[]);
        Ok(())
    }
}
