//! One search on several processes, each of which stores only the states whose hash it owns.
//!
//! The processes work in rounds. In each, all expand a slice of the level, send every successor to
//! its owner, and then tell each other how they stand. So all know the same, and all make the same
//! decisions: to go on, to save, or to stop.

mod handshake;
mod link;
mod mesh;
mod rounds;
mod routes;
mod status;
#[cfg(test)]
mod tests;

use std::fmt;
use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Identity, TransitionSystem};

pub use mesh::Mesh;
pub(super) use rounds::explore;

/// The processes that share a piece of work, as one of them sees them.
#[derive(Clone)]
pub struct Cluster {
    /// The `host:port` of each process.
    pub addresses: Vec<String>,
    /// Which of them this is.
    pub process: usize,
    /// The secret that all must hold. It is never sent.
    pub key: Vec<u8>,
    /// This process's socket, if it is open already. Otherwise its address is bound.
    pub listener: Option<Arc<TcpListener>>,
    /// Raised once another process is known to be lost, which ends the work.
    pub lost: Arc<AtomicBool>,
}

/// Leaves out the key.
impl fmt::Debug for Cluster {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "process {} of {:?}", self.process, self.addresses)
    }
}

impl Cluster {
    /// The most processes in a cluster.
    pub const MOST_PROCESSES: usize = 1 << 12;

    /// A process's place in a cluster, for one piece of work.
    pub fn new(addresses: Vec<String>, process: usize, key: Vec<u8>) -> Cluster {
        Cluster { addresses, process, key, listener: None, lost: Arc::default() }
    }

    /// A key that nobody can guess.
    pub fn random_key() -> std::io::Result<[u8; 32]> {
        let mut key = [0; 32];
        getrandom::fill(&mut key).map_err(|cause| std::io::Error::other(cause.to_string()))?;
        Ok(key)
    }

    /// Adds what else the processes must have in common.
    fn identify(&self, work: Identity, system: &dyn TransitionSystem) -> Identity {
        Identity::default()
            .with("version of karst", env!("CARGO_PKG_VERSION"))
            .with("number of processes", self.addresses.len().to_string())
            .and(work)
            .and(system.build())
    }
}

/// A position in the history of one process. Origins keep it as one number.
#[derive(Clone, Copy)]
struct Home {
    process: usize,
    position: u64,
}

impl Home {
    const POSITION_BITS: u32 = 48;

    fn pack(self) -> u64 {
        ((self.process as u64) << Home::POSITION_BITS) | self.position
    }

    fn unpack(number: u64) -> Home {
        let position = number & ((1 << Home::POSITION_BITS) - 1);
        Home { process: (number >> Home::POSITION_BITS) as usize, position }
    }
}
