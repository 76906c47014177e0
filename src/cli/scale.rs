//! Checkpoints and clusters, as the command line asks for them.
//!
//! For `--processes`, this process starts copies of its own command. Each opens a loopback port and
//! says which on its standard output, and then reads an [`Invitation`] from its standard input.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::arguments::Scale;
use super::{Exit, console};
use crate::explore::{Checkpoint, Cluster, Limits, Notice};
use crate::model::{Error, Inputs};
use crate::source::{Diagnostic, Sources, Span};

/// Tells a process which copy it is.
const COPY: &str = "KARST_COPY";
/// How long a copy may take to end by itself, once the original has gone.
const LAST_WORDS: Duration = Duration::from_secs(2);
const SHORTEST_KEY: usize = 16;

/// What a copy cannot learn from its arguments.
#[derive(Serialize, Deserialize)]
struct Invitation {
    addresses: Vec<String>,
    key: Vec<u8>,
    input: Option<Vec<u8>>,
    seed: Option<u64>,
}

/// A running copy. It ends when its input does, so it cannot outlive this process.
struct Replica {
    input: ChildStdin,
    /// Gives what it said, if it refused to work.
    ending: JoinHandle<Option<String>>,
}

/// This process's place among those that do the work.
pub struct Team {
    checkpoint: Option<Checkpoint>,
    cluster: Option<Cluster>,
    /// How many processes share this machine's memory.
    neighbours: u64,
    copies: Vec<Replica>,
    is_copy: bool,
}

impl Scale {
    /// Whether any of its flags is given.
    pub fn is_given(&self) -> bool {
        self.checkpoint.is_some() || self.processes.is_some() || self.hosts.is_some()
    }

    /// Starts or finds the other processes. A copy takes the input and the seed of the original.
    pub fn team(&self, inputs: &mut Inputs, seed: &mut Option<u64>) -> Result<Team, Error> {
        let interval = self.checkpoint_interval;
        let checkpoint = self.checkpoint.clone().map(|folder| Checkpoint { folder, interval });
        let neighbours = self.processes.unwrap_or(1).into();
        let mut team =
            Team { checkpoint, cluster: None, neighbours, copies: Vec::new(), is_copy: false };
        if let (Some(hosts), Some(process), Some(key)) = (&self.hosts, self.process, &self.key) {
            let addresses = read_hosts(hosts)?;
            let host = |process: usize| Some(addresses.get(process)?.rsplit_once(':')?.0);
            let neighbours = (0..addresses.len()).filter(|&other| host(other) == host(process));
            team.neighbours = neighbours.count().max(1) as u64;
            team.cluster = Some(Cluster::new(addresses, process, read_key(key)?));
        } else if neighbours > 1 {
            let copy = std::env::var(COPY).ok().and_then(|number| number.parse().ok());
            let started = match copy {
                Some(process) => team.accept(process, inputs, seed),
                None => team.invite(inputs, *seed),
            };
            started.map_err(|cause| {
                Error::plain(format!("cannot start {neighbours} processes: {cause}"))
            })?;
        }
        if team.cluster.is_some() {
            return_large_blocks();
        }
        Ok(team)
    }
}

/// Has the allocator give large freed blocks back to the system. A process has growing tables for
/// each of its peers, whose old copies would otherwise stay resident as holes in the heap.
fn return_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the setting may be changed at any time, and affects only later allocations.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 16);
    }
}

fn read_hosts(path: &Path) -> Result<Vec<String>, Error> {
    let mut sources = Sources::default();
    let file = sources.read(path).map_err(|error| Error::at(error, &sources))?;
    let (mut addresses, mut start) = (Vec::<String>::new(), 0);
    for line in sources.text(sources.whole(file)).split_inclusive('\n') {
        let span = Span::new(file, start, start + line.trim_end().len());
        start += line.len();
        let address = line.split('#').next().unwrap_or_default().trim();
        let port = address.rsplit_once(':').and_then(|(_, port)| port.parse::<u16>().ok());
        let mistake = match port {
            _ if address.is_empty() => continue,
            None | Some(0) => "write each process as HOST:PORT",
            _ if addresses.iter().any(|other| other == address) => {
                "two processes cannot share an address"
            }
            _ => {
                addresses.push(address.to_string());
                continue;
            }
        };
        return Err(Error::at(Diagnostic::error(span, mistake), &sources));
    }
    Ok(addresses)
}

fn read_key(path: &Path) -> Result<Vec<u8>, Error> {
    let refuse =
        |cause: String| Error::plain(format!("cannot use the key {}: {cause}", path.display()));
    let mut key = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut key));
    read.map_err(|cause| refuse(cause.to_string()))?;
    match key.trim_ascii() {
        key if key.len() < SHORTEST_KEY => {
            Err(refuse(format!("it has fewer than {SHORTEST_KEY} bytes")))
        }
        key => Ok(key.to_vec()),
    }
}

fn open_port() -> io::Result<(Arc<TcpListener>, String)> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let address = listener.local_addr()?.to_string();
    Ok((Arc::new(listener), address))
}

impl Team {
    fn invite(&mut self, inputs: &Inputs, seed: Option<u64>) -> io::Result<()> {
        let (listener, own) = open_port()?;
        let lost = Arc::new(AtomicBool::new(false));
        let mut outputs = Vec::new();
        for process in 1..self.neighbours {
            let mut command = Command::new(std::env::current_exe()?);
            command.args(std::env::args_os().skip(1)).env(COPY, process.to_string());
            let mut child = command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()?;
            let input = child.stdin.take().expect("it was piped");
            outputs.extend(child.stdout.take());
            let lost = lost.clone();
            let ending = std::thread::Builder::new().spawn(move || {
                let ended = child.wait_with_output().ok()?;
                lost.fetch_or(!ended.status.success(), Relaxed);
                let has_refused = ended.status.code() == Some(Exit::BAD_INPUT.0.into());
                has_refused.then(|| String::from_utf8_lossy(&ended.stderr).into_owned())
            })?;
            self.copies.push(Replica { input, ending });
        }
        let mut addresses = vec![own];
        for output in outputs {
            // A copy that has ended says nothing, and is then found to be lost.
            addresses.push(BufReader::new(output).lines().next().transpose()?.unwrap_or_default());
        }
        let (key, input) = (Cluster::random_key()?.to_vec(), inputs.input.clone());
        let invitation = Invitation { addresses, key, input, seed };
        let line = serde_json::to_string(&invitation)? + "\n";
        self.copies.iter_mut().for_each(|copy| drop(copy.input.write_all(line.as_bytes())));
        let cluster = Cluster::new(invitation.addresses, 0, invitation.key);
        self.cluster = Some(Cluster { listener: Some(listener), lost, ..cluster });
        Ok(())
    }

    fn accept(
        &mut self,
        process: usize,
        inputs: &mut Inputs,
        seed: &mut Option<u64>,
    ) -> io::Result<()> {
        let (listener, own) = open_port()?;
        writeln!(io::stdout(), "{own}")?;
        let mut line = String::new();
        io::stdin().read_line(&mut line)?;
        let invitation: Invitation = serde_json::from_str(&line)?;
        (inputs.input, *seed) = (invitation.input, invitation.seed);
        let cluster = Cluster::new(invitation.addresses, process, invitation.key);
        let lost = cluster.lost.clone();
        std::thread::Builder::new().spawn(move || {
            drop(io::copy(&mut io::stdin(), &mut io::sink()));
            lost.store(true, Relaxed);
            std::thread::sleep(LAST_WORDS);
            std::process::exit(Exit::LIMIT.0.into());
        })?;
        (self.cluster, self.is_copy) =
            (Some(Cluster { listener: Some(listener), ..cluster }), true);
        Ok(())
    }

    /// Does this process's part of some work. There is no result for a copy to report, nor for an
    /// original whose copy has refused the work, so those get their exit code instead.
    pub fn work<T>(
        self,
        limits: &Limits,
        work: impl FnOnce(&Limits) -> Result<T, Error>,
    ) -> Result<Result<T, Exit>, Error> {
        let Team { checkpoint, cluster, neighbours, copies, is_copy } = self;
        let max_memory = limits.max_memory.map(|all| all / neighbours);
        let notice: Notice = Arc::new(|warning| console::diagnose([warning], &Sources::default()));
        let notice = Some(notice);
        let result = work(&Limits { checkpoint, cluster, max_memory, notice, ..limits.clone() })?;
        if is_copy {
            return Ok(Err(Exit::SUCCESS));
        }
        let endings: Vec<_> = copies.into_iter().map(|copy| copy.ending).collect();
        // A copy that is frozen ends once it wakes, and is not waited for.
        let deadline = Instant::now() + 2 * LAST_WORDS;
        while Instant::now() < deadline && !endings.iter().all(JoinHandle::is_finished) {
            std::thread::sleep(Duration::from_millis(2));
        }
        let ended = endings.into_iter().filter(JoinHandle::is_finished);
        let refusals: Vec<String> = ended.filter_map(|ending| ending.join().ok()?).collect();
        Ok(refusals.first().map_or(Ok(result), |refusal| {
            console::tell(refusal);
            Err(Exit::BAD_INPUT)
        }))
    }
}

/// Whether standard input is for an [`Invitation`], and not for the program.
pub fn is_copy() -> bool {
    std::env::var_os(COPY).is_some()
}
