//! From a file's bytes to its text.

/// Windows-1252's characters for the bytes from 0x80 on, where Latin-1 has only controls.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
const BINARY: &str = "it is a binary file, not text";

/// The text with `\n` line ends and no byte-order mark, or `None` if the bytes are not text.
///
/// UTF-16 is known by its mark or by its zero bytes, and UTF-32 by its mark. Otherwise the text is
/// UTF-8, in which any stray byte is read as Windows-1252, and so as Latin-1.
pub fn decode(bytes: &[u8]) -> Option<String> {
    text_of(bytes).ok()
}

/// Like [`decode`], with the reason why the bytes are not text.
pub(super) fn text_of(bytes: &[u8]) -> Result<String, String> {
    let broken = |encoding| format!("its {encoding} is cut short or damaged");
    let mut text = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => Ok(utf8(rest)),
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes).ok_or(broken("UTF-32")),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes).ok_or(broken("UTF-32")),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes).ok_or(broken("UTF-16")),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes).ok_or(broken("UTF-16")),
        [1..0x80, 0, ..] => utf16(bytes, u16::from_le_bytes).ok_or(BINARY.into()),
        [0, 1..0x80, ..] => utf16(bytes, u16::from_be_bytes).ok_or(BINARY.into()),
        _ => Ok(utf8(bytes)),
    }?;
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    let Some((before, _)) = text.split_once('\0') else { return Ok(text) };
    let controls = text.chars().filter(|letter| letter.is_control() && !letter.is_whitespace());
    Err(match controls.count() <= text.len() / 50 {
        true => format!("it has a NUL byte on line {}", before.split('\n').count()),
        false => BINARY.into(),
    })
}

fn utf8(bytes: &[u8]) -> String {
    let stray = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS.chars().nth(usize::from(byte) - 0x80).unwrap_or_default(),
        _ => char::from(byte),
    };
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(stray));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for bytes in [
            "a\né\n".into(),
            "\u{feff}a\r\né\r\n".into(),
            b"a\r\xe9\r".to_vec(),
            wide("\u{feff}a\r\né\r\n", u16::to_le_bytes),
            wide("\u{feff}a\né\n", u16::to_be_bytes),
            wide("a\né\n", u16::to_le_bytes),
        ] {
            assert_eq!(decode(&bytes).as_deref(), Some("a\né\n"), "{bytes:?}");
        }
    }

    #[test]
    fn a_binary_file_is_no_text() {
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0"), None);
    }
}
