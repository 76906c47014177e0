//! Mutations of whole words. A changed byte seldom gets past a scanner, and these often do.

use fastrand::Rng;

/// Runs of letters and digits, runs of other marks, and single brackets or spaces.
fn words(text: &[u8]) -> Vec<&[u8]> {
    let class = |byte: &u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"#_".contains(byte) => Some(true),
        _ if byte.is_ascii_whitespace() || b"()[]{},;\"".contains(byte) => None,
        _ => Some(false),
    };
    text.chunk_by(|left, right| class(left).is_some() && class(left) == class(right)).collect()
}

/// Drops, copies or replaces a few words, and leaves one time in five to libFuzzer's own mutations.
/// `extra` has more words to try, with spaces between them.
pub fn mutate(data: &mut [u8], size: usize, most: usize, seed: u32, extra: &str) -> usize {
    let mut random = Rng::with_seed(seed.into());
    let mut words = words(&data[..size]);
    let visible: Vec<usize> =
        (0..words.len()).filter(|&at| !words[at][0].is_ascii_whitespace()).collect();
    if visible.is_empty() || random.u8(..5) == 0 {
        return libfuzzer_sys::fuzzer_mutate(data, size, most);
    }
    let mut pick = || visible[random.usize(..visible.len())];
    let (at, from) = (pick(), pick());
    let mut stretch = |start: usize| start..words.len().min(start + random.usize(1..12));
    let (target, source) = (stretch(at), stretch(from));
    let (copy, extra) = (words[source].to_vec(), Vec::from_iter(extra.split(' ')));
    let other = extra[random.usize(..extra.len())].as_bytes();
    let is_capital = |word: &[u8]| (word[0].is_ascii_alphabetic(), word[0].is_ascii_uppercase());
    let alike =
        visible.iter().map(|&it| words[it]).filter(|it| is_capital(it) == is_capital(words[at]));
    let alike = Vec::from_iter(alike);
    match random.u8(..8) {
        0 => _ = words.remove(at),
        1 => _ = words.drain(target),
        2 => _ = words.splice(at..at, copy),
        3 => _ = words.splice(at..at, [b" ", other, b" "]),
        4 => words[at] = other,
        _ => words[at] = alike[random.usize(..alike.len())],
    }
    let text = words.concat();
    let size = text.len().min(most);
    data[..size].copy_from_slice(&text[..size]);
    size
}
