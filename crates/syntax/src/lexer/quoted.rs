//! Quoted text and its escapes.

use super::Lexer;
use crate::SyntaxError;
use crate::chars::{Class, class};
use crate::error::{Parsed, excerpt};

impl Lexer<'_> {
    /// Reads into [`Lexer::content`] up to the closing quote, even past a bad escape.
    pub(super) fn read_quoted(&mut self, quote: char, start: usize) -> Parsed<()> {
        self.content.clear();
        let mut outcome = Ok(());
        loop {
            let rest = self.rest();
            let Some(plain) = rest.bytes().position(|byte| byte == quote as u8 || byte == b'\\' || byte == b'\r')
            else {
                self.at = start + 1;
                return Err(SyntaxError::unclosed_quote(self.text, start));
            };
            self.content.push_str(&rest[..plain]);
            self.at += plain + 1;
            match rest.as_bytes()[plain] {
                b'\r' if self.byte(0) == b'\n' => {}
                b'\\' if self.flags.character_escapes => match self.escape() {
                    Ok(c) => self.content.extend(c),
                    Err(error) => outcome = outcome.and(Err(error)),
                },
                byte if byte != quote as u8 => self.content.push(byte.into()),
                byte if byte == self.byte(0) => {
                    self.at += 1;
                    self.content.push(quote);
                }
                _ => return outcome,
            }
        }
    }

    /// What follows a backslash. Some escapes stand for no character.
    pub(super) fn escape(&mut self) -> Parsed<Option<char>> {
        let start = self.at - 1;
        if self.rest().starts_with("\r\n") {
            self.at += 1;
        }
        let code = match self.bump() {
            Some('a') => 7,
            Some('b') => 8,
            Some('t') => 9,
            Some('n') => 10,
            Some('v') => 11,
            Some('f') => 12,
            Some('r') => 13,
            Some('e') => 27,
            Some('s') => 32,
            Some(c @ ('\\' | '\'' | '"' | '`')) => c as u32,
            Some(skipper @ ('c' | '\n')) => {
                self.skip_while(|c| class(c) == Class::Layout && (skipper == 'c' || c != '\n'));
                return Ok(None);
            }
            Some('0'..='7') => {
                self.at -= 1;
                self.delimited_code(8)
            }
            Some('x') if self.byte(0).is_ascii_hexdigit() => self.delimited_code(16),
            Some(letter @ ('u' | 'U')) => {
                let (wanted, digits) = (if letter == 'u' { 4 } else { 8 }, self.at);
                let code = self.code(16, wanted);
                if self.at - digits < wanted {
                    let message = format!("`\\{letter}` needs {wanted} hexadecimal digits");
                    return Err(SyntaxError::at(self.since(start), message).with_help(BACKSLASH_HELP));
                }
                code
            }
            _ => {
                let message = format!("unknown escape `{}`", excerpt(&self.text[start..self.at]));
                return Err(SyntaxError::at(self.since(start), message).with_help(BACKSLASH_HELP));
            }
        };
        char::from_u32(code).map(Some).ok_or_else(|| SyntaxError::at(self.since(start), "no character has this code"))
    }

    fn delimited_code(&mut self, radix: u32) -> u32 {
        let code = self.code(radix, usize::MAX);
        self.at += usize::from(self.byte(0) == b'\\');
        code
    }

    fn code(&mut self, radix: u32, most_digits: usize) -> u32 {
        let digits = self.rest().chars().map_while(|c| c.to_digit(radix)).take(most_digits);
        digits.fold(0, |code: u32, digit| {
            self.at += 1;
            code.saturating_mul(radix).saturating_add(digit)
        })
    }
}

const BACKSLASH_HELP: &str = "a backslash itself is written `\\\\`";
