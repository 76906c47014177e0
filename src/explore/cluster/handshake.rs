//! Connecting each process to each other, once both have proved that they belong.
//!
//! A process calls those with lower numbers. Each side sends a fresh challenge, and answers with
//! an HMAC-SHA256 of both challenges, both numbers and its own role. The caller answers first, so a
//! stranger learns nothing. Only then do they compare what they are working on.

use std::collections::BTreeSet;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{IpAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};

use hmac_sha256::HMAC;

use super::Cluster;
use crate::explore::{Fault, Identity, Limit, Monitor};
use crate::source::{Diagnostic, Span};

const GREETING: &[u8; 16] = b"karst cluster 1\n";
/// How long a process waits for the others to start.
const GATHERING: Duration = Duration::from_secs(120);
/// How long it waits once the work cannot go on, so that the others too can learn why.
const LINGERING: Duration = Duration::from_secs(3);
/// How long either side waits for the other's next words.
const REPLY: Duration = Duration::from_secs(5);
const RETRY: Duration = Duration::from_millis(10);
/// More callers than this that have not yet proved themselves are turned away.
const MOST_STRANGERS: usize = 256;

/// What each thread that greets a peer needs.
struct Credentials {
    cluster: Cluster,
    identity: Identity,
    /// The first caller that spoke our words and had another key.
    impostor: OnceLock<IpAddr>,
}

/// A peer, with its connection or why the work cannot go on with it.
type Greeted = (usize, Result<TcpStream, String>);

pub fn refusal(message: String) -> Fault {
    Fault::Rejected(Box::new(Diagnostic::error(Span::NOWHERE, message)))
}

/// A connection to each other process.
pub fn connect(
    cluster: &Cluster,
    identity: Identity,
    monitor: &Monitor,
) -> Result<Vec<Option<TcpStream>>, Fault> {
    let listener = listen(cluster).map_err(refusal)?;
    // The other threads may outlive this call, and must not keep the socket open.
    let credentials = Arc::new(Credentials {
        cluster: Cluster { listener: None, ..cluster.clone() },
        identity,
        impostor: OnceLock::new(),
    });
    let (sender, greeted) = mpsc::channel::<Greeted>();
    // The callers give up once this is dropped.
    let waiting = Arc::new(());
    for peer in 0..cluster.process {
        let (credentials, sender, waiting) =
            (credentials.clone(), sender.clone(), Arc::downgrade(&waiting));
        let call = move || {
            sender.send((peer, credentials.keep_calling(peer, || waiting.strong_count() > 0)?)).ok()
        };
        std::thread::Builder::new().spawn(call).map_err(|cause| refusal(cause.to_string()))?;
    }
    let mut streams: Vec<Option<TcpStream>> = cluster.addresses.iter().map(|_| None).collect();
    let mut absent: BTreeSet<usize> = (0..streams.len()).collect();
    absent.remove(&cluster.process);
    let (mut deadline, mut refused, mut is_told) = (Instant::now() + GATHERING, None, false);
    while !absent.is_empty() && Instant::now() < deadline && monitor.proceed().is_ok() {
        for stream in listener.incoming().take(MOST_STRANGERS).map_while(Result::ok) {
            if Arc::strong_count(&credentials) <= MOST_STRANGERS + cluster.process {
                let (credentials, sender) = (credentials.clone(), sender.clone());
                let answer = move || sender.send(credentials.answer(stream).ok()?).ok();
                drop(std::thread::Builder::new().spawn(answer));
            }
        }
        if let Ok((peer, outcome)) = greeted.recv_timeout(RETRY) {
            absent.remove(&peer);
            match outcome {
                Ok(stream) => streams[peer] = Some(stream),
                Err(cause) => _ = refused.get_or_insert(cause),
            }
        }
        if refused.is_some() || streams.iter().flatten().any(has_hung_up) {
            deadline = deadline.min(Instant::now() + LINGERING);
        }
        if let Some(from) = credentials.impostor.get().filter(|_| !is_told) {
            let message = format!("a caller at {from} has another key, and was turned away");
            monitor.notify(&Diagnostic::warning(Span::NOWHERE, message));
            is_told = true;
        }
    }
    refused.map_or(Ok(()), |cause| Err(refusal(cause)))?;
    let Some(&peer) = absent.first() else { return Ok(streams) };
    let message = format!("process {peer} at {} has not come", cluster.addresses[peer]);
    monitor.notify(&Diagnostic::warning(Span::NOWHERE, message));
    monitor.reach(Limit::Peer);
    Err(Fault::Stopped)
}

fn has_hung_up(stream: &TcpStream) -> bool {
    let peeked = stream.set_nonblocking(true).and_then(|()| stream.peek(&mut [0]));
    let is_open =
        peeked.map_or_else(|cause| cause.kind() == ErrorKind::WouldBlock, |count| count > 0);
    stream.set_nonblocking(false).is_err() || !is_open
}

fn listen(cluster: &Cluster) -> Result<Arc<TcpListener>, String> {
    let (process, count) = (cluster.process, cluster.addresses.len());
    if count > Cluster::MOST_PROCESSES {
        return Err(format!("a cluster has at most {} processes", Cluster::MOST_PROCESSES));
    }
    let address = cluster.addresses.get(process);
    let address = address
        .ok_or(format!("there is no process {process} among {count} hosts, which count from 0"))?;
    let open = || {
        let bind = || TcpListener::bind(address).map(Arc::new);
        let listener = cluster.listener.clone().map_or_else(bind, Ok)?;
        listener.set_nonblocking(true).map(|()| listener)
    };
    open().map_err(|cause| format!("process {process} cannot listen on {address}: {cause}"))
}

impl Credentials {
    /// Calls a peer until it answers, while it is still `wanted`.
    fn keep_calling(
        &self,
        peer: usize,
        wanted: impl Fn() -> bool,
    ) -> Option<Result<TcpStream, String>> {
        let address = &self.cluster.addresses[peer];
        let mut pause = RETRY;
        while wanted() {
            let sockets = match address.to_socket_addrs() {
                Ok(sockets) => sockets,
                Err(cause) => {
                    return Some(Err(format!("cannot find process {peer} at {address}: {cause}")));
                }
            };
            for socket in sockets {
                let stream = TcpStream::connect_timeout(&socket, REPLY);
                if let Ok(greeted) = stream.and_then(|stream| self.call(peer, stream)) {
                    return Some(greeted);
                }
            }
            std::thread::sleep(pause);
            pause = (pause * 2).min(Duration::from_millis(500));
        }
        None
    }

    fn call(&self, peer: usize, mut stream: TcpStream) -> io::Result<Result<TcpStream, String>> {
        // A call to a free port of the same machine can be answered by itself.
        if stream.local_addr()? == stream.peer_addr()? {
            return Err(ErrorKind::ConnectionRefused.into());
        }
        stream.set_read_timeout(Some(REPLY))?;
        let (number, ours) = ((self.cluster.process as u32).to_le_bytes(), Cluster::random_key()?);
        stream.write_all(&[&GREETING[..], &number, &ours].concat())?;
        let theirs = read::<32>(&mut stream)?;
        let transcript =
            |role: &[u8]| [role, &number, &(peer as u32).to_le_bytes(), &ours, &theirs].concat();
        stream.write_all(&HMAC::mac(transcript(b"caller"), &self.cluster.key))?;
        if !HMAC::verify(transcript(b"answer"), &self.cluster.key, &read(&mut stream)?) {
            let address = &self.cluster.addresses[peer];
            return Ok(Err(format!(
                "process {peer} at {address} has another key, or another number"
            )));
        }
        self.compare(peer, stream)
    }

    /// An error is a stranger, who is simply dropped.
    fn answer(&self, mut stream: TcpStream) -> io::Result<Greeted> {
        stream.set_nonblocking(false)?;
        stream.set_read_timeout(Some(REPLY))?;
        if read(&mut stream)? != *GREETING {
            return Err(ErrorKind::InvalidData.into());
        }
        let (number, theirs, ours) =
            (read::<4>(&mut stream)?, read::<32>(&mut stream)?, Cluster::random_key()?);
        stream.write_all(&ours)?;
        let own = (self.cluster.process as u32).to_le_bytes();
        let transcript = |role: &[u8]| [role, &number, &own, &theirs, &ours].concat();
        if !HMAC::verify(transcript(b"caller"), &self.cluster.key, &read(&mut stream)?) {
            _ = self.impostor.set(stream.peer_addr()?.ip());
            // This tells a peer with the wrong key not to try again.
            stream.write_all(&[0; 32])?;
            return Err(ErrorKind::PermissionDenied.into());
        }
        stream.write_all(&HMAC::mac(transcript(b"answer"), &self.cluster.key))?;
        let peer = u32::from_le_bytes(number) as usize;
        Ok((peer, self.compare(peer, stream)?))
    }

    fn compare(&self, peer: usize, mut stream: TcpStream) -> io::Result<Result<TcpStream, String>> {
        let mut ours = Vec::new();
        self.identity.write(&mut ours);
        stream.write_all(&[&(ours.len() as u16).to_le_bytes()[..], &ours].concat())?;
        let mut theirs = vec![0; u16::from_le_bytes(read(&mut stream)?).into()];
        stream.read_exact(&mut theirs)?;
        let theirs = Identity::read(&mut &theirs[..]).ok_or(ErrorKind::InvalidData)?;
        if let Some(part) = self.identity.difference(&theirs) {
            return Ok(Err(format!("process {peer} has another {part}")));
        }
        if peer == self.cluster.process || peer >= self.cluster.addresses.len() {
            return Err(ErrorKind::InvalidData.into());
        }
        stream.set_nodelay(true)?;
        Ok(Ok(stream))
    }
}

fn read<const N: usize>(stream: &mut TcpStream) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    stream.read_exact(&mut bytes).map(|()| bytes)
}
