//! Keeps the user's text from steering a terminal.

/// A visible stand-in for a character that moves the cursor, starts an escape sequence or turns the text around.
pub(crate) fn visible(c: char) -> char {
    match c {
        '\t' | '\n' => c,
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f'..='\u{9f}' | '\u{200b}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => c,
    }
}

/// The text with visible stand-ins for all control characters but tabs and newlines.
pub fn harmless(text: &str) -> String {
    text.chars().map(visible).collect()
}

pub(crate) fn one_line(text: &str) -> String {
    harmless(text).replace('\n', " ")
}
