//! The world outside a definition: standard streams, open files and a source of random numbers.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, IsTerminal, Read, Write};

/// What the hooks with side effects act on. The default is this process's own streams.
pub struct Host {
    /// Whether the hooks of `K-IO` may touch streams and files. If not, calling one is an error.
    pub io: bool,
    /// Whether `#system` may start a process.
    pub allow_processes: bool,
    /// What `#argv()` gives.
    pub arguments: Vec<String>,
    pub(super) random: fastrand::Rng,
    pub(super) files: BTreeMap<i64, File>,
    input: BufReader<Box<dyn Read + Send>>,
    output: BufWriter<Box<dyn Write + Send>>,
    errors: Box<dyn Write + Send>,
    /// Whether someone is watching the output, and so wants each piece at once.
    interactive: bool,
    closed: bool,
}

impl Default for Host {
    fn default() -> Host {
        let mut host = Host::new(io::stdin(), io::stdout(), io::stderr());
        host.interactive = io::stdout().is_terminal();
        host
    }
}

impl Host {
    /// A host with these for standard input, output and error.
    pub fn new(
        input: impl Read + Send + 'static,
        output: impl Write + Send + 'static,
        errors: impl Write + Send + 'static,
    ) -> Host {
        Host {
            io: true,
            allow_processes: false,
            arguments: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            files: BTreeMap::new(),
            input: BufReader::new(Box::new(input)),
            output: BufWriter::new(Box::new(output)),
            errors: Box::new(errors),
            interactive: false,
            closed: false,
        }
    }

    /// Restarts the numbers that `randInt` draws.
    pub fn seed(&mut self, seed: u64) {
        self.random.seed(seed);
    }

    /// Writes to standard output (1), standard error (2) or an open file. Output to a pipe that
    /// its reader has closed is dropped.
    pub fn write(&mut self, descriptor: i64, bytes: &[u8]) -> io::Result<()> {
        match descriptor {
            1 if self.closed => Ok(()),
            1 => {
                let written = self.output.write_all(bytes);
                self.forgive_closed_pipe(written)?;
                if self.interactive { self.flush() } else { Ok(()) }
            }
            2 => {
                self.flush()?;
                match self.errors.write_all(bytes) {
                    Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                    written => written,
                }
            }
            _ => self.file(descriptor)?.write_all(bytes),
        }
    }

    /// Sends on the buffered standard output. Dropping the host does so too.
    pub fn flush(&mut self) -> io::Result<()> {
        let flushed = if self.closed { Ok(()) } else { self.output.flush() };
        self.forgive_closed_pipe(flushed)
    }

    /// Whether the reader of standard output has gone, so that a run may as well stop.
    pub fn output_is_closed(&self) -> bool {
        self.closed
    }

    /// Up to `length` bytes from standard input (0) or an open file: none only at the end.
    pub fn read(&mut self, descriptor: i64, length: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if descriptor != 0 {
            self.file(descriptor)?.take(length as u64).read_to_end(&mut bytes)?;
            return Ok(bytes);
        }
        // A prompt must be seen before the wait for its answer.
        if self.input.buffer().is_empty() {
            self.flush()?;
        }
        let ready = self.input.fill_buf()?;
        bytes.extend_from_slice(&ready[..length.min(ready.len())]);
        self.input.consume(bytes.len());
        Ok(bytes)
    }

    pub(super) fn file(&self, descriptor: i64) -> io::Result<&File> {
        let code = if (0..=2).contains(&descriptor) { libc::ESPIPE } else { libc::EBADF };
        self.files.get(&descriptor).ok_or_else(|| io::Error::from_raw_os_error(code))
    }

    fn forgive_closed_pipe(&mut self, result: io::Result<()>) -> io::Result<()> {
        self.closed |= result.as_ref().is_err_and(|e| e.kind() == io::ErrorKind::BrokenPipe);
        if self.closed { Ok(()) } else { result }
    }
}
