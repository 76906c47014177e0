//! States outside the process that stored them: in a checkpoint, or on their way to a peer.

/// What a number stands for, inside one process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stored {
    /// A [`State`](super::State).
    State,
    /// A [`Label`](super::Label).
    Label,
    /// An agent's observation.
    Observation,
    /// The [`FileId`](crate::source::FileId) of a warning.
    File,
}

/// Writes one stream. What it has written once it may later refer to, so that states stay short.
pub trait Encoder {
    /// Appends what a number stands for.
    fn encode(&mut self, kind: Stored, number: u64, out: &mut Vec<u8>);

    /// A well-mixed hash of what a state is, the same in every process and every release.
    fn digest(&mut self, state: super::State) -> u64;

    /// How many things it may refer to. Past some number, a new stream is better than the memory.
    fn remembered(&self) -> u64 {
        0
    }
}

/// How many things the encoders of a process that stores so many states may remember together.
pub(super) fn most_remembered(states: u64) -> u64 {
    (states / 4).max(1 << 20)
}

/// Reads the stream of one [`Encoder`], from its start.
pub trait Decoder {
    /// Takes the next item off the input, and gives its number in this process.
    /// `None` means that the bytes are not what an encoder of this system writes.
    fn decode(&mut self, kind: Stored, input: &mut &[u8]) -> Option<u64>;
}

/// What must be the same for work to be continued or shared, as a digest for each named part.
///
/// Checkpoints hold it. So no part may change its name or its content, and a new one must be left
/// out while it has the value that it always had.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Identity(Vec<(String, u128)>);

impl Identity {
    /// Adds a part. Its name completes "another ...".
    pub fn with(mut self, name: &str, content: impl AsRef<[u8]>) -> Identity {
        self.0.push((name.to_string(), xxhash_rust::xxh3::xxh3_128(content.as_ref())));
        self
    }

    /// Adds the parts of another.
    pub(super) fn and(mut self, other: Identity) -> Identity {
        self.0.extend(other.0);
        self
    }

    /// The name of the first part that the other does not have.
    pub(super) fn difference(&self, other: &Identity) -> Option<String> {
        let missing = |one: &Identity, other: &Identity| {
            one.0.iter().find(|part| !other.0.contains(part)).map(|(name, _)| name.clone())
        };
        missing(self, other).or_else(|| missing(other, self))
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        put(out, self.0.len() as u64);
        for (name, digest) in &self.0 {
            put_bytes(out, name.as_bytes());
            out.extend(digest.to_le_bytes());
        }
    }

    pub(super) fn read(input: &mut &[u8]) -> Option<Identity> {
        let parts = (0..take(input)?).map(|_| {
            let name = take_text(input)?.to_string();
            Some((name, u128::from_le_bytes(input.split_off(..16)?.try_into().ok()?)))
        });
        parts.collect::<Option<_>>().map(Identity)
    }
}

/// Appends a number, seven bits a byte from the lowest up (LEB128).
#[inline]
pub fn put(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

/// Appends each of some numbers.
pub fn put_all(out: &mut Vec<u8>, numbers: impl IntoIterator<Item = u64>) {
    numbers.into_iter().for_each(|number| put(out, number));
}

/// Takes off a number that [`put`] wrote.
#[inline]
pub fn take(input: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *input.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

/// Appends a length and then the bytes.
pub fn put_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    put(out, bytes.len() as u64);
    out.extend(bytes);
}

/// Takes off what [`put_bytes`] wrote.
pub fn take_bytes<'a>(input: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = usize::try_from(take(input)?).ok()?;
    input.split_off(..length)
}

/// The same, if it is text.
pub fn take_text<'a>(input: &mut &'a [u8]) -> Option<&'a str> {
    str::from_utf8(take_bytes(input)?).ok()
}

/// A signed number as one that is small if it is near zero.
pub fn zigzag(number: i64) -> u64 {
    ((number << 1) ^ (number >> 63)) as u64
}

/// The inverse of [`zigzag`].
pub fn unzigzag(number: u64) -> i64 {
    (number >> 1) as i64 ^ -((number & 1) as i64)
}
