//! Files as editors save them.

use horntype_syntax::{DecodeError, decode};

const TEXT: &str = "drink(café).\r\n";

#[test]
fn every_encoding_gives_the_same_text() {
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{TEXT}");
    let saved = [
        TEXT.into(),
        marked.clone().into(),
        TEXT.chars().map(|it| it as u8).collect(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(TEXT, u16::to_le_bytes),
        wide(TEXT, u16::to_be_bytes),
    ];
    for bytes in saved {
        assert_eq!(decode(bytes).as_deref(), Ok(TEXT));
    }
}

#[test]
fn a_declared_encoding_holds_from_the_next_line() {
    let text = decode("é.\n:- encoding(iso_latin_1).\né.\n".into());
    assert_eq!(text.as_deref(), Ok("é.\n:- encoding(iso_latin_1).\nÃ©.\n"));
}

#[test]
fn a_binary_file_is_refused() {
    assert_eq!(decode([0, 1, 2].repeat(99)), Err(DecodeError::Binary));
}

#[test]
fn bare_carriage_returns_end_lines() {
    assert_eq!(decode("% a\rb.\r".into()).as_deref(), Ok("% a\nb.\n"));
}
