//! Saving a search, so that it can go on after the process has ended.
//!
//! A search only ever appends to what it knows, so a save appends records to a journal, and then
//! replaces a small head that says how much of the journal counts. A kill or a full disk leaves the
//! old head. `docs/checkpoint-format.md` has the format.

mod records;
#[cfg(test)]
mod tests;

use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::codec::{put, put_all, take};
use super::{Exploration, Fault, Identity, Monitor, Plan, TransitionSystem};
use crate::source::{Diagnostic, Span};
use records::{Reader, Writer};

const MAGIC: &[u8] = b"karst checkpoint\n";
const VERSION: u64 = 1;
const HEAD: &str = "karst.head";
const JOURNAL: &str = "karst.journal";
const SHORTEST_SLICE: Duration = Duration::from_millis(20);
const LONGEST_SLICE: Duration = Duration::from_secs(1);

/// Where and how often a search is saved.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// It is made if it is missing. If it holds a search, that one goes on.
    pub folder: PathBuf,
    /// The time between two saves. There is also one when the search stops.
    pub interval: Duration,
}

impl Checkpoint {
    /// That of one process of a cluster, or of the only one. It fails if the folder has the other
    /// kind, which would otherwise be passed over in silence.
    pub(super) fn of_process(&self, process: Option<usize>) -> Result<Checkpoint, Fault> {
        let part = |process: usize| self.folder.join(format!("process-{process}"));
        let (own, others) = match process {
            Some(process) => (part(process), vec![self.folder.clone()]),
            None => {
                let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
                let parts =
                    entries.filter(|it| it.file_name().to_string_lossy().starts_with("process-"));
                (self.folder.clone(), parts.map(|entry| entry.path()).collect())
            }
        };
        if others.iter().any(|folder| folder.join(HEAD).exists()) {
            return Err(self.refusal("is of another number of processes"));
        }
        Ok(Checkpoint { folder: own, interval: self.interval })
    }

    fn refusal(&self, cause: &str) -> Fault {
        let message = format!("the checkpoint {} {cause}", self.folder.display());
        let note = "it was left as it is; name another folder, or remove this one to start afresh";
        Fault::Rejected(Box::new(Diagnostic::error(Span::NOWHERE, message).with_note(note)))
    }

    /// Opens the journal, and keeps other processes from it.
    fn lock(&self, create: bool) -> io::Result<File> {
        let path = self.folder.join(JOURNAL);
        let file = File::options().read(true).write(true).create(create).open(path)?;
        // A process that was killed a moment ago may not have let go yet.
        for _ in 0..80 {
            if !matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
                return Ok(file);
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        Err(io::Error::other("another process is using it"))
    }
}

/// A prefix of the journal that is a whole exploration.
#[derive(Clone, Copy, Default)]
struct Save {
    /// A random number, which the saves that a cluster makes together share. It is 0 for none.
    mark: u64,
    length: u64,
    /// That of its last record, which depends on all before.
    checksum: u64,
}

/// An open checkpoint.
pub struct Journal<'a> {
    system: &'a dyn TransitionSystem,
    checkpoint: Checkpoint,
    identity: Identity,
    /// A new checkpoint has none until it [begins](Journal::begin).
    file: Option<File>,
    /// The last save that every process has, and then the last of this one.
    saves: [Save; 2],
    writer: Writer<'a>,
    last_attempt: Instant,
    /// The most states for the next slice of the search.
    pub slice_states: u64,
    /// Why the last save failed, if it did.
    pub failure: Option<Diagnostic>,
}

impl<'a> Journal<'a> {
    /// Opens a checkpoint, which need not exist. Nothing is written until it begins.
    pub fn open(
        system: &'a dyn TransitionSystem,
        checkpoint: Checkpoint,
        identity: Identity,
    ) -> Result<Journal<'a>, Fault> {
        let unusable = |cause: io::Error| checkpoint.refusal(&format!("cannot be used: {cause}"));
        let missing = |name| checkpoint.refusal(&format!("is damaged: {name} is missing"));
        let file = unless_missing(checkpoint.lock(false)).map_err(unusable)?;
        let head = unless_missing(fs::read(checkpoint.folder.join(HEAD))).map_err(unusable)?;
        let saves = match (head, &file) {
            (Some(_), None) => return Err(missing(JOURNAL)),
            (Some(head), _) => read_head(&head, &identity).map_err(|it| checkpoint.refusal(&it))?,
            (None, Some(file)) if file.metadata().map_err(unusable)?.len() > 0 => {
                return Err(missing(HEAD));
            }
            (None, _) => [Save::default(); 2],
        };
        Ok(Journal {
            system,
            checkpoint,
            identity,
            file,
            saves,
            writer: Writer::new(system),
            last_attempt: Instant::now(),
            slice_states: 1,
            failure: None,
        })
    }

    /// The marks of the saves that it holds, the latest last.
    pub fn marks(&self) -> [u64; 2] {
        self.saves.map(|save| save.mark)
    }

    /// Reads the latest save that every process has, given the marks of each.
    pub fn restore(
        &mut self,
        all: &[[u64; 2]],
        plan: &Plan,
        monitor: &Monitor,
    ) -> Result<Exploration, Fault> {
        let is_common = |save: &Save| all.iter().all(|marks| marks.contains(&save.mark));
        let save = self.saves.into_iter().rfind(is_common).ok_or_else(|| {
            self.checkpoint.refusal("has no save in common with those of the other processes")
        })?;
        let mut reader = Reader::new(self.system, plan);
        if let Some(file) = &self.file {
            self.read_records(file, save, &mut reader, monitor)?;
        }
        let exploration = reader.finish().ok_or_else(|| self.disagreement())?;
        self.writer.skip(&exploration);
        self.saves = [save; 2];
        Ok(exploration)
    }

    /// The refusal of a checkpoint that is whole, and yet not a search of this system.
    pub fn disagreement(&self) -> Fault {
        self.checkpoint
            .refusal("has states or steps that this karst does not get from the definition")
    }

    fn read_records(
        &self,
        file: &File,
        save: Save,
        reader: &mut Reader,
        monitor: &Monitor,
    ) -> Result<(), Fault> {
        let damaged =
            || self.checkpoint.refusal(&format!("is damaged: {JOURNAL} is not as it was written"));
        let mut input = BufReader::new(file).take(save.length);
        let (mut checksum, mut record) = (0, Vec::new());
        while input.limit() > 0 {
            monitor.proceed()?;
            checksum = read_record(&mut input, checksum, &mut record).ok_or_else(damaged)?;
            reader.read(&record).ok_or_else(|| self.disagreement())?;
        }
        if checksum == save.checksum { Ok(()) } else { Err(damaged()) }
    }

    /// Makes a new checkpoint, or forgets any save after the restored one. Either way it shows that
    /// the folder can be written.
    pub fn begin(&mut self) -> Result<(), Fault> {
        self.last_attempt = Instant::now();
        let mut write = || {
            if self.file.is_none() {
                fs::create_dir_all(&self.checkpoint.folder)?;
                self.file = Some(self.checkpoint.lock(true)?);
            }
            self.write_head(self.saves)
        };
        write().map_err(|cause| self.checkpoint.refusal(&format!("cannot be written: {cause}")))
    }

    /// Whether the interval has passed.
    pub fn is_due(&self) -> bool {
        self.last_attempt.elapsed() >= self.checkpoint.interval
    }

    /// Takes note of how long some states took to expand. A save must wait for the end of a slice,
    /// so each is given a small part of the interval, at the speed of the one before.
    pub fn pace(&mut self, states: u64, taken: Duration) {
        let time = (self.checkpoint.interval / 4).clamp(SHORTEST_SLICE, LONGEST_SLICE);
        if states > 0 {
            self.slice_states = ((states as f64 * time.div_duration_f64(taken)) as u64).max(1);
        }
    }

    /// Appends what is new. After a failure the last save stands, and the next one tries again.
    pub fn save(&mut self, exploration: &Exploration, mark: u64) {
        let written = self.writer.written();
        self.failure = self.append(exploration, mark).err().map(|cause| {
            self.writer = Writer::from(self.system, written);
            // Others may need the room that the unfinished save took.
            self.file.iter().for_each(|file| drop(file.set_len(self.saves[1].length)));
            let folder = self.checkpoint.folder.display();
            let message = format!("cannot save to the checkpoint {folder}: {cause}");
            Diagnostic::warning(Span::NOWHERE, message)
                .with_note("it keeps its last save, and each later one tries again")
        });
        self.last_attempt = Instant::now();
    }

    /// Every process has made the last save, so the one before is no longer needed.
    pub fn agree(&mut self) {
        self.saves[0] = self.saves[1];
    }

    fn append(&mut self, exploration: &Exploration, mark: u64) -> io::Result<()> {
        let mut save = Save { mark, ..self.saves[1] };
        let mut file = self.file.as_ref().ok_or(io::ErrorKind::NotFound)?;
        file.set_len(save.length)?;
        file.seek(SeekFrom::End(0))?;
        self.writer.write(exploration, &mut |record| {
            save.checksum = xxh3_64_with_seed(record, save.checksum);
            save.length += 16 + record.len() as u64;
            file.write_all(
                [record.len() as u64, save.checksum].map(u64::to_le_bytes).as_flattened(),
            )?;
            file.write_all(record)
        })?;
        file.sync_data()?;
        self.write_head([self.saves[0], save])?;
        self.saves[1] = save;
        Ok(())
    }

    fn write_head(&self, saves: [Save; 2]) -> io::Result<()> {
        let mut head = MAGIC.to_vec();
        put(&mut head, VERSION);
        self.identity.write(&mut head);
        for Save { mark, length, checksum } in saves {
            put_all(&mut head, [mark, length, checksum]);
        }
        head.extend(xxh3_64_with_seed(&head, 0).to_le_bytes());
        let folder = &self.checkpoint.folder;
        let draft = folder.join(HEAD).with_extension("new");
        let mut file = File::create(&draft)?;
        file.write_all(&head)?;
        file.sync_data()?;
        fs::rename(draft, folder.join(HEAD))?;
        // Not every system can open a folder. The rename is then as durable as it makes it.
        drop(File::open(folder).and_then(|folder| folder.sync_all()));
        Ok(())
    }
}

/// The saves that a head lists, or the rest of a sentence that says why it is refused.
fn read_head(head: &[u8], identity: &Identity) -> Result<[Save; 2], String> {
    let damaged = || format!("is damaged: {HEAD} is not as it was written");
    let (body, checksum) = head.split_last_chunk().ok_or_else(damaged)?;
    let intact = xxh3_64_with_seed(body, 0) == u64::from_le_bytes(*checksum);
    let input = &mut body.strip_prefix(MAGIC).filter(|_| intact).ok_or_else(damaged)?;
    match take(input).ok_or_else(damaged)? {
        VERSION => {}
        version => {
            return Err(format!("has format {version}, and this karst reads format {VERSION}"));
        }
    }
    if let Some(part) = identity.difference(&Identity::read(input).ok_or_else(damaged)?) {
        return Err(format!("is of another {part}"));
    }
    let mut save =
        || Some(Save { mark: take(input)?, length: take(input)?, checksum: take(input)? });
    Ok([save().ok_or_else(damaged)?, save().ok_or_else(damaged)?])
}

/// Reads the record after one with a checksum, and gives its own.
fn read_record(input: &mut impl Read, before: u64, record: &mut Vec<u8>) -> Option<u64> {
    let mut words = [[0; 8]; 2];
    input.read_exact(words.as_flattened_mut()).ok()?;
    let [length, checksum] = words.map(u64::from_le_bytes);
    record.clear();
    input.take(length).read_to_end(record).ok()?;
    (record.len() as u64 == length && xxh3_64_with_seed(record, before) == checksum)
        .then_some(checksum)
}

fn unless_missing<T>(opened: io::Result<T>) -> io::Result<Option<T>> {
    match opened {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

/// The mark of a new save.
pub fn new_mark() -> u64 {
    getrandom::u64().unwrap_or_else(|_| fastrand::u64(..)).max(1)
}
