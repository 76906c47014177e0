//! The hooks of `BYTES`.

use num_bigint::{BigInt, Sign};
use num_traits::Zero;

use super::argument::{byte, bytes, check_length, integer, natural, signed, size, text, within};
use super::machine_int::{self, unsigned};
use super::string::{concat, slice};
use super::{Call, Outcome};
use crate::term::{SymbolId, Term};

hooks! { call;
    "empty"() => array(&[]),
    "concat"(left, right) => concat(left, right)?,
    "length"(array) => size(bytes(array)?.len()),
    "lengthMInt"(array) => machine_int::result(call, &size(bytes(array)?.len()))?,
    "get"(array, index) => get(array, index)?,
    "getMInt"(array, index) => machine_int::result(call, &get(array, &unsigned(index))?)?,
    "substr"(array, start, end) => slice(array, natural(start)?, natural(end)?)?,
    "substrMInt"(array, start, end) =>
        slice(array, natural(&unsigned(start))?, natural(&unsigned(end))?)?,
    "update"(array, index, value) => overwrite(array, index, &[byte(value)?])?,
    "updateMInt"(array, index, value) =>
        overwrite(array, &unsigned(index), &[byte(&unsigned(value))?])?,
    "replaceAt"(array, index, source) => overwrite(array, index, bytes(source)?)?,
    "replaceAtMInt"(array, index, source) => overwrite(array, &unsigned(index), bytes(source)?)?,
    "memset"(array, index, count, value) => {
        // Here a byte may also be given as signed.
        let value = i8::try_from(signed(value)?).map_or_else(|_| byte(value), |low| Ok(low as u8))?;
        part(array, index, natural(count)?)?.fill(value);
        array.take()
    },
    "padLeft"(array, length, value) => pad_left(array, length, value)?,
    "padLeftMInt"(array, length, value) => pad_left(array, &unsigned(length), &unsigned(value))?,
    "padRight"(array, length, value) => pad_right(array, length, value)?,
    "padRightMInt"(array, length, value) => pad_right(array, &unsigned(length), &unsigned(value))?,
    "reverse"(array) => {
        array.as_blob_mut().ok_or("expected Bytes")?.reverse();
        array.take()
    },
    "int2bytes"(length, value, order) =>
        array(&in_order(call, order, twos_complement(&integer(value)?, natural(length)?)?)),
    "int2fewestBytes"(value, order, sign) =>
        array(&in_order(call, order, fewest(&integer(value)?, is_signed(call, sign))?)),
    "bytes2int"(array, order, sign) => {
        let digits = in_order(call, order, bytes(array)?.to_vec());
        Term::big(&if is_signed(call, sign) {
            BigInt::from_signed_bytes_le(&digits)
        } else {
            BigInt::from_bytes_le(Sign::Plus, &digits)
        })
    },
    "string2bytes"(string) => array(bytes(string)?),
    "bytes2string"(array) => Term::string(bytes(array)?),
    "bytes2hex"(array) =>
        Term::string(bytes(array)?.iter().map(|byte| format!("{byte:02x}")).collect::<String>()),
    "encodeBytes"(encoding, string) => array(&encode(&text(encoding)?, bytes(string)?)?),
    "decodeBytes"(encoding, array) => Term::string(decode(&text(encoding)?, bytes(array)?)?),
}

fn array(contents: &[u8]) -> Term {
    Term::blob(SymbolId::BYTES, contents)
}

fn get(array: &Term, index: &Term) -> Outcome {
    let contents = bytes(array)?;
    Ok(Term::int(contents[within(natural(index)?, 1, contents.len())?.start].into()))
}

fn part<'a>(array: &'a mut Term, index: &Term, count: usize) -> Outcome<&'a mut [u8]> {
    let range = within(natural(index)?, count, bytes(array)?.len())?;
    Ok(&mut array.as_blob_mut().ok_or("expected Bytes")?[range])
}

fn overwrite(array: &mut Term, index: &Term, source: &[u8]) -> Outcome {
    part(array, index, source.len())?.copy_from_slice(source);
    Ok(array.take())
}

fn padding(contents: &Term, length: &Term, value: &Term) -> Outcome {
    match check_length(natural(length)?)?.saturating_sub(bytes(contents)?.len()) {
        0 => Ok(array(&[])),
        missing => Ok(array(&vec![byte(value)?; missing])),
    }
}

fn pad_left(array: &Term, length: &Term, value: &Term) -> Outcome {
    concat(&mut padding(array, length, value)?, array)
}

fn pad_right(array: &mut Term, length: &Term, value: &Term) -> Outcome {
    let padding = padding(array, length, value)?;
    concat(array, &padding)
}

fn is_signed(call: &Call<'_>, signedness: &Term) -> bool {
    call.signature[signedness.head()].label == "signedBytes"
}

/// Turns little-endian bytes into the given order, and back.
fn in_order(call: &Call<'_>, endianness: &Term, mut digits: Vec<u8>) -> Vec<u8> {
    if call.signature[endianness.head()].label == "bigEndianBytes" {
        digits.reverse();
    }
    digits
}

/// Little-endian, and cut or extended to a length.
pub(super) fn twos_complement(value: &BigInt, length: usize) -> Outcome<Vec<u8>> {
    let mut digits = value.to_signed_bytes_le();
    digits.resize(check_length(length)?, if value.sign() == Sign::Minus { 0xff } else { 0 });
    Ok(digits)
}

fn fewest(value: &BigInt, signed: bool) -> Outcome<Vec<u8>> {
    match value.sign() {
        _ if value.is_zero() => Ok(Vec::new()),
        _ if signed => Ok(value.to_signed_bytes_le()),
        Sign::Minus => Err("a negative integer has no unsigned form".into()),
        _ => Ok(value.to_bytes_le().1),
    }
}

/// The bytes in a unit of an encoding, and whether the most significant is first.
fn unit(encoding: &str) -> Outcome<(usize, bool)> {
    match encoding {
        "UTF-8" => Ok((1, true)),
        "UTF-16LE" | "UTF-16BE" => Ok((2, encoding.ends_with("BE"))),
        "UTF-32LE" | "UTF-32BE" => Ok((4, encoding.ends_with("BE"))),
        _ => Err(format!("`{encoding}` is not UTF-8, nor UTF-16 or UTF-32 with LE or BE").into()),
    }
}

fn encode(encoding: &str, string: &[u8]) -> Outcome<Vec<u8>> {
    let (width, big_endian) = unit(encoding)?;
    let string = str::from_utf8(string).map_err(|_| "the string is not UTF-8")?;
    let units: Vec<u32> = match width {
        1 => string.bytes().map(u32::from).collect(),
        2 => string.encode_utf16().map(u32::from).collect(),
        _ => string.chars().map(u32::from).collect(),
    };
    let place = move |index| 8 * if big_endian { width - 1 - index } else { index };
    let split = |unit: u32| (0..width).map(move |index| (unit >> place(index)) as u8);
    Ok(units.into_iter().flat_map(split).collect())
}

fn decode(encoding: &str, array: &[u8]) -> Outcome<String> {
    let (width, big_endian) = unit(encoding)?;
    let append = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = array.chunks(width).map(|chunk| {
        if big_endian { chunk.iter().fold(0, append) } else { chunk.iter().rfold(0, append) }
    });
    let string = match width {
        _ if !array.len().is_multiple_of(width) => None,
        1 => String::from_utf8(array.to_vec()).ok(),
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    string.ok_or_else(|| format!("the bytes are not {encoding}").into())
}
