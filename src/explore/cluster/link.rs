//! Connections on which timely never sees an error, since its answer to one is to panic.
//!
//! Bytes travel in frames, and an empty frame is a farewell. Any other end raises `lost`. So does
//! silence, which is all that a frozen process or a cut cable gives: a living one sends heartbeats.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};
use std::time::Duration;

use parking_lot::Mutex;
use timely::communication::allocator::zero_copy::stream::Stream;

const BEAT: Duration = Duration::from_secs(1);
/// Silence is counted in waits and not by the clock, so that a whole cluster can be suspended.
const MOST_MISSED_BEATS: u32 = 15;
/// The length that marks a heartbeat, which has no bytes.
const HEARTBEAT: u32 = u32::MAX;
const MOST_FRAME: usize = 1 << 18;

/// The writing end of a connection, until the farewell.
type Outlet = Mutex<Option<TcpStream>>;

pub struct Link {
    inlet: TcpStream,
    outlet: Arc<Outlet>,
    /// What is left of the frame being read.
    unread: usize,
    lost: Arc<AtomicBool>,
}

/// Makes a link of each connection, and keeps their hearts beating while they last.
pub fn open(
    streams: Vec<Option<TcpStream>>,
    lost: &Arc<AtomicBool>,
) -> io::Result<Vec<Option<Link>>> {
    let link = |inlet: TcpStream| -> io::Result<Link> {
        inlet.set_read_timeout(Some(BEAT))?;
        let outlet = Arc::new(Mutex::new(Some(inlet.try_clone()?)));
        Ok(Link { inlet, outlet, unread: 0, lost: lost.clone() })
    };
    let links = streams.into_iter().map(|stream| stream.map(link).transpose());
    let links: Vec<Option<Link>> = links.collect::<Result<_, _>>()?;
    let outlets = links.iter().flatten().map(|link| Arc::downgrade(&link.outlet)).collect();
    let lost = lost.clone();
    std::thread::Builder::new().spawn(move || beat(outlets, &lost))?;
    Ok(links)
}

fn beat(mut outlets: Vec<Weak<Outlet>>, lost: &AtomicBool) {
    while !outlets.is_empty() && !lost.load(Relaxed) {
        std::thread::sleep(BEAT);
        outlets.retain(|outlet| outlet.strong_count() > 0);
        for outlet in outlets.iter().filter_map(Weak::upgrade) {
            // One that is being written to needs no heartbeat.
            if let Some(Some(stream)) = outlet.try_lock().as_deref_mut() {
                drop(stream.write_all(&HEARTBEAT.to_le_bytes()));
            }
        }
    }
}

impl Link {
    fn fill(&mut self, mut buffer: &mut [u8]) -> io::Result<()> {
        let mut missed = 0;
        while !buffer.is_empty() {
            match self.inlet.read(buffer) {
                Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
                Ok(count) => (buffer, missed) = (&mut buffer[count..], 0),
                Err(cause) => match cause.kind() {
                    ErrorKind::Interrupted => {}
                    ErrorKind::WouldBlock | ErrorKind::TimedOut
                        if missed + 1 < MOST_MISSED_BEATS =>
                    {
                        missed += 1
                    }
                    _ => return Err(cause),
                },
            }
        }
        Ok(())
    }

    fn read_framed(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread == 0 {
            let mut length = [0; 4];
            self.fill(&mut length)?;
            match u32::from_le_bytes(length) {
                0 => return Ok(0),
                HEARTBEAT => {}
                length => self.unread = length as usize,
            }
        }
        let wanted = self.unread.min(buffer.len());
        self.fill(&mut buffer[..wanted])?;
        self.unread -= wanted;
        Ok(wanted)
    }

    fn write_frame(&self, bytes: &[u8]) {
        let frame = [&(bytes.len() as u32).to_le_bytes()[..], bytes].concat();
        let mut outlet = self.outlet.lock();
        if outlet.as_mut().is_some_and(|stream| stream.write_all(&frame).is_err()) {
            self.lost.store(true, Relaxed);
        }
        outlet.take_if(|_| bytes.is_empty());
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
        bytes.chunks(MOST_FRAME).for_each(|frame| self.write_frame(frame));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Link> {
        let (outlet, lost) = (self.outlet.clone(), self.lost.clone());
        Ok(Link { inlet: self.inlet.try_clone()?, outlet, unread: 0, lost })
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.inlet.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, _: Shutdown) -> io::Result<()> {
        self.write_frame(&[]);
        Ok(())
    }
}
