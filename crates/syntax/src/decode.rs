//! Turns the bytes of a file into text, however an editor saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, mem::decode_latin1};

/// Decoding at most doubles the size, and a [`crate::Span`] has 32 bits.
const MAX_BYTES: usize = 1 << 30;
/// How many bytes at the start decide whether a file is text, and of which width.
const SAMPLE: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("this is a binary file, not text")]
    Binary,
    #[error("the file is larger than the limit of 1 GiB")]
    TooLarge,
}

/// Goes by a byte-order mark, the zero bytes of UTF-16, or `:- encoding(..)`. Otherwise the text is UTF-8 if it can
/// be, and else Latin-1. Line ends are kept unless all are bare carriage returns, and the byte-order mark is not.
pub fn decode(mut bytes: Vec<u8>) -> Result<String, DecodeError> {
    if bytes.len() > MAX_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, length)| {
        bytes.drain(..length);
        encoding
    });
    let text = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => encoding.decode_without_bom_handling(&bytes).0.into_owned(),
        None if bytes.is_ascii() => utf8_or_latin1(bytes),
        None => as_declared(bytes),
    };
    if is_binary(&text) {
        return Err(DecodeError::Binary);
    }
    // Otherwise the first comment of a file with old Mac line ends would hide all the rest.
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

/// Source code is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    let mostly_ascii =
        |low: usize| units.clone().filter(|unit| unit[1 - low] == 0 && unit[low] != 0).count() * 2 > units.len();
    match () {
        () if !bytes.len().is_multiple_of(2) => None,
        () if mostly_ascii(0) => Some(UTF_16LE),
        () if mostly_ascii(1) => Some(UTF_16BE),
        () => None,
    }
}

fn utf8_or_latin1(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| decode_latin1(error.as_bytes()).into_owned())
}

/// Each `:- encoding(..)` holds from the next line on.
fn as_declared(bytes: Vec<u8>) -> String {
    let part = |bytes: &[u8], encoding: Option<&[u8]>| match encoding {
        Some(b"iso_latin_1" | b"octet" | b"ISO-8859-1" | b"iso-8859-1") => decode_latin1(bytes).into_owned(),
        Some(b"utf8" | b"UTF-8" | b"utf-8") => UTF_8.decode_without_bom_handling(bytes).0.into_owned(),
        _ => utf8_or_latin1(bytes.to_vec()),
    };
    let (mut text, mut start, mut end, mut encoding) = (String::new(), 0, 0, None);
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        end += line.len();
        if let Some(declared) = declared_encoding(line) {
            text += &part(&bytes[start..end], encoding);
            (start, encoding) = (end, Some(declared));
        }
    }
    if encoding.is_none() { utf8_or_latin1(bytes) } else { text + &part(&bytes[start..], encoding) }
}

fn declared_encoding(line: &[u8]) -> Option<&[u8]> {
    let rest = line.trim_ascii_start().strip_prefix(b":-")?.trim_ascii_start().strip_prefix(b"encoding(")?;
    let name = rest[..rest.iter().position(|&byte| byte == b')')?].trim_ascii();
    Some(name.strip_prefix(b"'").and_then(|name| name.strip_suffix(b"'")).unwrap_or(name))
}

/// A stray control character is the lexer's to report; many of them mean that this is no text at all.
fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=6 | 14..=25 | 28..=31)).count();
    controls > 2 && controls * 50 > sample.len()
}
