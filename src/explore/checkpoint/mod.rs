//! Saving a search, so that it can go on after the process has ended.
//!
//! A search only ever appends to what it knows, so a save appends records to a journal, and then
//! replaces a small head that says how much of the journal counts. A kill or a full disk leaves the
//! old head. `docs/large-searches.md` has the format.

mod records;
#[cfg(test)]
mod tests;

use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::codec::{put, take};
use super::{Exploration, Identity, Plan, TransitionSystem};
use crate::source::{Diagnostic, Span};
use records::{Reader, Writer};

const MAGIC: &[u8] = b"karst checkpoint\n";
const VERSION: u64 = 1;
const HEAD: &str = "karst.head";
const JOURNAL: &str = "karst.journal";

/// Where and how often a search is saved.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// It is made if it is missing. If it holds a search, that one goes on.
    pub folder: PathBuf,
    /// The time between two saves. There is also one when the search stops.
    pub interval: Duration,
}

/// A prefix of the journal that is a whole exploration.
#[derive(Clone, Copy, Default)]
struct Save {
    /// The processes of a cluster give the same serial number to saves that belong together.
    serial: u64,
    length: u64,
    /// That of its last record, which depends on all before.
    checksum: u64,
}

/// An open checkpoint.
pub struct Journal<'a> {
    system: &'a dyn TransitionSystem,
    checkpoint: Checkpoint,
    identity: Identity,
    file: File,
    /// The last save that every process has, and then the last of this one.
    saves: [Save; 2],
    writer: Writer<'a>,
    last_attempt: Instant,
    /// Why the last save failed, if it did.
    pub failure: Option<Diagnostic>,
}

impl<'a> Journal<'a> {
    /// Opens a checkpoint or makes one. One that it refuses is left as it is.
    pub fn open(
        system: &'a dyn TransitionSystem,
        checkpoint: Checkpoint,
        identity: Identity,
    ) -> Result<Journal<'a>, Diagnostic> {
        let unusable = |cause: io::Error| refusal(&checkpoint, &format!("cannot be used: {cause}"));
        let (head, journal) = (checkpoint.folder.join(HEAD), checkpoint.folder.join(JOURNAL));
        fs::create_dir_all(&checkpoint.folder).map_err(unusable)?;
        let is_new = !head.exists();
        let file = File::options()
            .read(true)
            .write(true)
            .create(is_new)
            .open(journal)
            .map_err(unusable)?;
        // A process that was killed a moment ago may not have let go yet.
        let is_held = |_| {
            let is_held = matches!(file.try_lock(), Err(TryLockError::WouldBlock));
            std::thread::sleep(Duration::from_millis(if is_held { 100 } else { 0 }));
            is_held
        };
        if (0..30).all(is_held) {
            return Err(refusal(&checkpoint, "is in use by another process"));
        }
        let mut saves = [Save::default(); 2];
        if !is_new {
            saves = read_head(&fs::read(head).map_err(unusable)?, &identity)
                .map_err(|cause| refusal(&checkpoint, &cause))?;
        } else if file.metadata().map_err(unusable)?.len() > 0 {
            return Err(refusal(&checkpoint, &format!("is damaged: {HEAD} is missing")));
        }
        let (writer, last_attempt) = (Writer::new(system), Instant::now());
        Ok(Journal {
            system,
            checkpoint,
            identity,
            file,
            saves,
            writer,
            last_attempt,
            failure: None,
        })
    }

    /// The serial numbers of the saves that it holds. That of an empty search is 0.
    pub fn serials(&self) -> [u64; 2] {
        self.saves.map(|save| save.serial)
    }

    /// The latest save that every process of a cluster has, given the serial numbers of each.
    pub fn latest_among(&self, all: &[[u64; 2]]) -> Result<u64, Diagnostic> {
        let is_common = |serial: &u64| all.iter().all(|serials| serials.contains(serial));
        let latest = self.serials().into_iter().filter(is_common).max();
        latest.ok_or_else(|| {
            refusal(&self.checkpoint, "has no save in common with those of the other processes")
        })
    }

    /// Reads the save with a serial number, or gives an empty search for 0.
    pub fn restore(&mut self, serial: u64, plan: &Plan) -> Result<Exploration, Diagnostic> {
        let save = self.saves.into_iter().find(|save| save.serial == serial).unwrap_or_default();
        let mut reader = Reader::new(self.system, plan);
        let exploration = self.read_records(save, &mut reader).and_then(|()| reader.finish());
        let damaged = || {
            refusal(&self.checkpoint, &format!("is damaged: {JOURNAL} is not as it was written"))
        };
        let exploration = exploration.ok_or_else(damaged)?;
        self.writer.skip(&exploration);
        self.saves = [save; 2];
        Ok(exploration)
    }

    /// Forgets any save after the restored one, and so shows that the folder can be written.
    pub fn begin(&mut self) -> Result<(), Diagnostic> {
        self.last_attempt = Instant::now();
        let written = self.write_head(self.saves);
        written.map_err(|cause| refusal(&self.checkpoint, &format!("cannot be written: {cause}")))
    }

    fn read_records(&self, save: Save, reader: &mut Reader) -> Option<()> {
        let mut input = BufReader::new(&self.file).take(save.length);
        let (mut checksum, mut record) = (0, Vec::new());
        while input.limit() > 0 {
            let mut words = [[0; 8]; 2];
            input.read_exact(words.as_flattened_mut()).ok()?;
            let [length, expected] = words.map(u64::from_le_bytes);
            record.clear();
            input.by_ref().take(length).read_to_end(&mut record).ok()?;
            checksum = xxh3_64_with_seed(&record, checksum);
            (checksum == expected && record.len() as u64 == length).then_some(())?;
            reader.read(&record)?;
        }
        (checksum == save.checksum).then_some(())
    }

    /// Whether the interval has passed.
    pub fn is_due(&self) -> bool {
        self.last_attempt.elapsed() >= self.checkpoint.interval
    }

    /// Appends what is new. A failure is kept for the report, and the next save tries again.
    pub fn save(&mut self, exploration: &Exploration, serial: u64) {
        let written = self.writer.written();
        self.failure = self.append(exploration, serial).err().map(|cause| {
            self.writer = Writer::from(self.system, written);
            let folder = self.checkpoint.folder.display();
            Diagnostic::warning(
                Span::NOWHERE,
                format!("cannot save to the checkpoint {folder}: {cause}"),
            )
        });
        self.last_attempt = Instant::now();
    }

    /// Every process has made the last save, so the one before is no longer needed.
    pub fn agree(&mut self) {
        self.saves[0] = self.saves[1];
    }

    fn append(&mut self, exploration: &Exploration, serial: u64) -> io::Result<()> {
        let mut save = Save { serial, ..self.saves[1] };
        let mut file = &self.file;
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
        for Save { serial, length, checksum } in saves {
            [serial, length, checksum].into_iter().for_each(|number| put(&mut head, number));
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
        || Some(Save { serial: take(input)?, length: take(input)?, checksum: take(input)? });
    Ok([save().ok_or_else(damaged)?, save().ok_or_else(damaged)?])
}

fn refusal(checkpoint: &Checkpoint, cause: &str) -> Diagnostic {
    Diagnostic::error(
        Span::NOWHERE,
        format!("the checkpoint {} {cause}", checkpoint.folder.display()),
    )
    .with_note("it was left as it is; name another folder, or remove this one to start afresh")
}
