//! Any bytes are decoded or refused, and a text is the same in each encoding that marks itself.
#![no_main]

use horntype_syntax::decode;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes.to_vec()) else { return };
    if text.contains(['\0', '\u{feff}']) {
        return;
    }
    let marked = format!("\u{feff}{text}");
    let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for encoded in [little, big, marked.into_bytes()] {
        assert_eq!(decode(encoded).ok().as_ref(), Some(&text));
    }
});
