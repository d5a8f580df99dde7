//! The classes of characters, on which the lexer and the writer must agree.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Layout,
    /// Starts an atom.
    Lower,
    /// Starts a variable.
    Upper,
    Digit,
    /// Runs of these are atoms, such as `=..`.
    Symbol,
    /// An atom by itself.
    Solo,
    /// Brackets, quotes, `,`, `|` and `%`.
    Punctuation,
    Illegal,
}

const ASCII: [Class; 128] = {
    let mut table = [Class::Illegal; 128];
    let mut byte = 0;
    while byte < 128 {
        table[byte as usize] = match byte {
            b' ' | 9..=13 => Class::Layout,
            b'a'..=b'z' => Class::Lower,
            b'A'..=b'Z' | b'_' => Class::Upper,
            b'0'..=b'9' => Class::Digit,
            b'!' | b';' => Class::Solo,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'|' | b'%' | b'\'' | b'"' | b'`' => Class::Punctuation,
            0..=31 | 127.. => Class::Illegal,
            _ => Class::Symbol,
        };
        byte += 1;
    }
    table
};

#[inline]
pub fn class(c: char) -> Class {
    ASCII.get(c as usize).copied().unwrap_or_else(|| wide_class(c))
}

fn wide_class(c: char) -> Class {
    match c {
        _ if c.is_whitespace() => Class::Layout,
        _ if unicode_ident::is_xid_start(c) && c.is_uppercase() => Class::Upper,
        _ if unicode_ident::is_xid_start(c) => Class::Lower,
        _ if decimal_digit(c).is_some() => Class::Digit,
        '\u{ad}' => Class::Solo,
        _ if c.is_numeric() => Class::Solo,
        _ if c.is_control() || is_invisible(c) => Class::Illegal,
        _ => Class::Symbol,
    }
}

/// Zero-width, direction and private-use characters.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}')
        || matches!(c, '\u{e000}'..='\u{f8ff}' | '\u{fffe}' | '\u{ffff}' | '\u{e0000}'..)
}

/// Whether `c` may continue an atom or a variable that starts with a letter.
#[inline]
pub fn is_alphanumeric(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphanumeric() || c == '_' } else { c != '·' && unicode_ident::is_xid_continue(c) }
}

/// The value of a decimal digit of any script. Unicode keeps each script's digits together, from zero up.
pub fn decimal_digit(c: char) -> Option<u32> {
    let is_digit = |c: char| c.is_numeric() && unicode_ident::is_xid_continue(c) && !unicode_ident::is_xid_start(c);
    is_digit(c).then(|| ('\0'..c).rev().take_while(|&before| is_digit(before)).count() as u32 % 10)
}
